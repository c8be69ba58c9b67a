// SPDX-License-Identifier: MIT
/* The audit is silent on the library's controls. If one field is spoilt, it names that and no other. */
#include <stdlib.h>
#include <string.h>

#include "tests/audit/requests.h"
#include "userspace/lib/vvc/vvc.h"

struct member {
	const char *name;
	size_t offset;
	size_t size;
};

/* clang-format off */
#define MEMBER(tag, name) { #name, offsetof(struct tag, name), sizeof(((struct tag *)NULL)->name) }
#define SLICE(name) MEMBER(v4l2_ctrl_hevc_slice_params, name)
#define WEIGHTS(name) SLICE(pred_weight_table.name)
#define DECODE(name) MEMBER(v4l2_ctrl_hevc_decode_params, name)
#define VVC_SLICE(name) MEMBER(slvpu_ctrl_vvc_slice_params, name)
#define VVC_WEIGHTS(name) VVC_SLICE(pred_weight_table.name)
#define VVC_DECODE(name) MEMBER(slvpu_ctrl_vvc_decode_params, name)

static const struct member hevc_slice[] = {
	SLICE(bit_size), SLICE(data_byte_offset), SLICE(num_entry_point_offsets),
	SLICE(nal_unit_type), SLICE(nuh_temporal_id_plus1), SLICE(slice_type),
	SLICE(colour_plane_id), SLICE(slice_pic_order_cnt), SLICE(num_ref_idx_l0_active_minus1),
	SLICE(num_ref_idx_l1_active_minus1), SLICE(collocated_ref_idx),
	SLICE(five_minus_max_num_merge_cand), SLICE(slice_qp_delta), SLICE(slice_cb_qp_offset),
	SLICE(slice_cr_qp_offset), SLICE(slice_act_y_qp_offset), SLICE(slice_act_cb_qp_offset),
	SLICE(slice_act_cr_qp_offset), SLICE(slice_beta_offset_div2), SLICE(slice_tc_offset_div2),
	SLICE(pic_struct), SLICE(reserved0), SLICE(slice_segment_addr), SLICE(ref_idx_l0),
	SLICE(ref_idx_l1), SLICE(short_term_ref_pic_set_size), SLICE(long_term_ref_pic_set_size),
	WEIGHTS(delta_luma_weight_l0), WEIGHTS(luma_offset_l0), WEIGHTS(delta_chroma_weight_l0),
	WEIGHTS(chroma_offset_l0), WEIGHTS(delta_luma_weight_l1), WEIGHTS(luma_offset_l1),
	WEIGHTS(delta_chroma_weight_l1), WEIGHTS(chroma_offset_l1), WEIGHTS(luma_log2_weight_denom),
	WEIGHTS(delta_chroma_log2_weight_denom), SLICE(reserved1), SLICE(flags),
};

static const struct member hevc_decode[] = {
	DECODE(pic_order_cnt_val), DECODE(short_term_ref_pic_set_size),
	DECODE(long_term_ref_pic_set_size), DECODE(num_poc_st_curr_before),
	DECODE(num_poc_st_curr_after), DECODE(num_poc_lt_curr), DECODE(poc_st_curr_before),
	DECODE(poc_st_curr_after), DECODE(dpb[0].timestamp), DECODE(dpb[0].flags),
	DECODE(dpb[0].pic_order_cnt_val), DECODE(flags),
};

static const struct member vvc_slice[] = {
	VVC_SLICE(bit_size), VVC_SLICE(data_byte_offset), VVC_SLICE(flags), VVC_SLICE(rect.x),
	VVC_SLICE(rect.y), VVC_SLICE(rect.width), VVC_SLICE(rect.height), VVC_SLICE(first_tile),
	VVC_SLICE(num_tiles), VVC_SLICE(subpic_idx), VVC_SLICE(sh_slice_type), VVC_SLICE(slice_qp_y),
	VVC_SLICE(sh_cb_qp_offset), VVC_SLICE(sh_cr_qp_offset), VVC_SLICE(sh_joint_cbcr_qp_offset),
	VVC_SLICE(beta_offset_div2), VVC_SLICE(tc_offset_div2), VVC_SLICE(sh_num_alf_aps_ids_luma),
	VVC_SLICE(sh_alf_aps_id_luma), VVC_SLICE(sh_alf_aps_id_chroma), VVC_SLICE(sh_alf_cc_aps_id),
	VVC_SLICE(sh_collocated_ref_idx), VVC_SLICE(num_ref_idx_active), VVC_SLICE(ref_idx),
	VVC_SLICE(long_term), VVC_WEIGHTS(luma_log2_weight_denom),
	VVC_WEIGHTS(chroma_log2_weight_denom), VVC_WEIGHTS(luma_weight_flags),
	VVC_WEIGHTS(chroma_weight_flags), VVC_WEIGHTS(luma_weight), VVC_WEIGHTS(luma_offset),
	VVC_WEIGHTS(chroma_weight), VVC_WEIGHTS(chroma_offset),
};

static const struct member vvc_decode[] = {
	VVC_DECODE(flags), VVC_DECODE(pic_order_cnt_val), VVC_DECODE(nuh_layer_id),
	VVC_DECODE(temporal_id), VVC_DECODE(dpb[0].timestamp), VVC_DECODE(dpb[0].pic_order_cnt_val),
	VVC_DECODE(dpb[0].pps_pic_width_in_luma_samples), VVC_DECODE(dpb[0].scaling_win.top),
	VVC_DECODE(dpb[0].flags),
};

/* clang-format on */

static const struct client modes[] = {
	{},
	{ .no_start_codes = true },
	{ .slice_based = true, .no_start_codes = true },
};

/* The bits to flip, in one byte of each element of a control. */
static struct {
	unsigned int control;
	size_t offset;
	uint8_t bits;
} fault;

static void flip_bits(struct sent *sent)
{
	const size_t size = job_codec->v4l2->controls[fault.control].element_size;
	struct buffer *payload = &sent->payloads[fault.control];

	for (size_t at = fault.offset; at < payload->size; at += size)
		((uint8_t *)payload->data)[at] ^= fault.bits;
}

static struct client spoiling(struct client client, unsigned int control, size_t offset, int bits)
{
	fault = (typeof(fault)){ control, offset, bits };
	client.change = flip_bits;
	return client;
}

static void assert_names(struct report report, const char *structure, const char *member)
{
	const size_t length = strlen(structure) + 1 + strlen(member);
	char name[120];

	snprintf(name, sizeof(name), "%s.%s", structure, member);
	assert_says_only(report, name);
	assert_true(report.failed);
	assert_non_null(strchr(" [", strstr(report.text, name)[length]));
}

static size_t sum_of_sizes(const struct member *members, size_t count)
{
	return count ? members->size + sum_of_sizes(members + 1, count - 1) : 0;
}

static void the_samples_are_sound(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		assert_silent(audit_samples("*.hevc", modes[i]));
		assert_silent(audit_samples("*.266", modes[i]));
	}
}

static void the_vectors_are_sound(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		assert_silent(audit_vectors("hevc/main/*", modes[i]));
		assert_silent(audit_vectors("hevc/rext/*", modes[i]));
		assert_silent(audit_vectors("vvc/conformance/*", modes[i]));
	}
}

static void each_field_of_an_hevc_slice_is_named(void **state)
{
	assert_int_equal(sum_of_sizes(hevc_slice, ARRAY_SIZE(hevc_slice)),
			 sizeof(struct v4l2_ctrl_hevc_slice_params));
	for (const struct member *m = hevc_slice; m < hevc_slice + ARRAY_SIZE(hevc_slice); m++) {
		/* Only an SEI message could tell the valid values of pic_struct apart. */
		const int lowest = strcmp(m->name, "pic_struct") ? 0 : 4;

		for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
			for (int bit = lowest; bit < 8; bit += 3)
				assert_names(audit_samples("[dst]*.hevc",
							   spoiling(modes[i], HEVC_CONTROL_SLICES,
								    m->offset, 1 << bit)),
					     "v4l2_ctrl_hevc_slice_params", m->name);
	}
}

static void each_flag_of_an_hevc_slice_is_named(void **state)
{
	static const char *const names[] = {
		"FLAG_SLICE_SAO_LUMA is",
		"FLAG_SLICE_SAO_CHROMA is",
		"FLAG_SLICE_TEMPORAL_MVP_ENABLED is",
		"FLAG_MVD_L1_ZERO is",
		"FLAG_CABAC_INIT is",
		"FLAG_COLLOCATED_FROM_L0 is",
		"FLAG_USE_INTEGER_MV is",
		"FLAG_SLICE_DEBLOCKING_FILTER_DISABLED is",
		"FLAG_SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED is",
		"FLAG_DEPENDENT_SLICE_SEGMENT is",
		"flags has the unknown bits 0x400",
	};
	const size_t flags = offsetof(struct v4l2_ctrl_hevc_slice_params, flags);

	for (size_t bit = 0; bit < ARRAY_SIZE(names); bit++)
		assert_says_only(audit_samples("demo.hevc",
					       spoiling(*modes, HEVC_CONTROL_SLICES,
							flags + bit / 8, 1 << bit % 8)),
				 names[bit]);
}

static void each_field_of_the_decode_parameters_is_named(void **state)
{
	for (const struct member *m = hevc_decode; m < hevc_decode + ARRAY_SIZE(hevc_decode); m++)
		assert_names(audit_samples("open-gop.hevc",
					   spoiling(*modes, HEVC_CONTROL_DECODE, m->offset, 1)),
			     "v4l2_ctrl_hevc_decode_params", m->name);
	for (const struct member *m = vvc_decode; m < vvc_decode + ARRAY_SIZE(vvc_decode); m++)
		assert_names(audit_samples("random-access.266",
					   spoiling(*modes, VVC_CONTROL_DECODE, m->offset, 1)),
			     "slvpu_ctrl_vvc_decode_params", m->name);
}

/* No sample has weights or slices in raster order. */
static bool needs_vectors(const struct member *m)
{
	return strstr(m->name, "weight") || strstr(m->name, "_tile");
}

static void spoil_vvc_slices(typeof(audit_samples) audit, const char *pattern, bool of_vectors)
{
	for (const struct member *m = vvc_slice; m < vvc_slice + ARRAY_SIZE(vvc_slice); m++)
		for (size_t i = 0; i < ARRAY_SIZE(modes) && needs_vectors(m) == of_vectors; i++)
			assert_names(audit(pattern,
					   spoiling(modes[i], VVC_CONTROL_SLICES, m->offset, 1)),
				     "slvpu_ctrl_vvc_slice_params", m->name);
}

/* The driver refuses the reserved fields, in its own words. */
static void each_field_of_a_vvc_slice_is_named(void **state)
{
	const struct slvpu_ctrl_vvc_slice_params s;

	assert_int_equal(sum_of_sizes(vvc_slice, ARRAY_SIZE(vvc_slice)),
			 sizeof(s) - sizeof(s.reserved0) - sizeof(s.reserved));
	spoil_vvc_slices(audit_samples, "*.266", false);
}

static void the_vvc_fields_that_no_sample_uses_are_named(void **state)
{
	spoil_vvc_slices(audit_vectors, "vvc/conformance/[SW][LP][I_][CA]*", true);
	assert_says_only(audit_vectors("vvc/conformance/LMCS_B*",
				       spoiling(*modes, VVC_CONTROL_LMCS,
						offsetof(struct slvpu_ctrl_vvc_lmcs,
							 lmcs_delta_cw[8]),
						1)),
			 "slvpu_ctrl_vvc_lmcs.lmcs_delta_cw[8] is");
	assert_says_only(audit_vectors("vvc/conformance/SCALING_[AB]*",
				       spoiling(*modes, VVC_CONTROL_SCALING, 27 * 64 + 9, 1)),
			 "slvpu_ctrl_vvc_scaling_list.scaling_matrix_rec[27][9] is");
}

static void each_other_control_of_vvc_is_audited(void **state)
{
	static const struct {
		unsigned int control;
		const char *structure;
		struct member member;
	} cases[] = {
#define CASE(control, tag, name) { VVC_CONTROL_##control, #tag, MEMBER(tag, name) }
		CASE(SPS, slvpu_ctrl_vvc_sps, flags),
		CASE(SPS, slvpu_ctrl_vvc_sps, chroma_qp_table[1][30]),
		CASE(PPS, slvpu_ctrl_vvc_pps, pps_cr_qp_offset),
		CASE(TILES, slvpu_ctrl_vvc_tiles, row_height[0]),
		CASE(PICTURE_HEADER, slvpu_ctrl_vvc_picture_header, inter_slice.max_bt_log2_size),
		CASE(ALF, slvpu_ctrl_vvc_alf, aps[7].luma_coeff[24][11]),
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_names(audit_samples("*.266", spoiling(*modes, cases[i].control,
							     cases[i].member.offset, 1)),
			     cases[i].structure, cases[i].member.name);
	assert_says_only(audit_samples("*.266", spoiling(*modes, VVC_CONTROL_SUBPICS, 0, 1)),
			 "slvpu_ctrl_vvc_subpic[0].rect.x is 1, but should be 0");
}

static void spoil_at_random(struct sent *sent)
{
	static unsigned int seed = 1;

	for (int n = rand_r(&seed) % 8; n; n--) {
		int index = rand_r(&seed) % (JOB_MAX_CONTROLS + 4);
		struct buffer *b = index < JOB_MAX_CONTROLS ? &sent->payloads[index] :
							      &sent->bitstream;
		size_t reach = rand_r(&seed) % 2 ? b->size : MIN(b->size, 48);

		if (reach)
			((uint8_t *)b->data)[rand_r(&seed) % reach] ^= 1 << rand_r(&seed) % 8;
	}
}

/* The sanitizers watch over this one. */
static void random_damage_is_reported(void **state)
{
	for (int round = 0; round < 90; round++) {
		struct client client = modes[round % ARRAY_SIZE(modes)];

		client.board = round % (SLVPU_NUM_BOARDS + 1);
		client.change = spoil_at_random;
		assert_true(audit_samples("*.hevc", client).failed);
		assert_true(audit_samples("*.266", client).failed);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_samples_are_sound),
		cmocka_unit_test(the_vectors_are_sound),
		cmocka_unit_test(each_field_of_an_hevc_slice_is_named),
		cmocka_unit_test(each_flag_of_an_hevc_slice_is_named),
		cmocka_unit_test(each_field_of_the_decode_parameters_is_named),
		cmocka_unit_test(each_field_of_a_vvc_slice_is_named),
		cmocka_unit_test(the_vvc_fields_that_no_sample_uses_are_named),
		cmocka_unit_test(each_other_control_of_vvc_is_audited),
		cmocka_unit_test(random_damage_is_reported),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
