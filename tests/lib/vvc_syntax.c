// SPDX-License-Identifier: MIT
/* The derivations of H.266 clauses 6.5.1 and 7.4 that the bundled samples do not reach. */
#include <errno.h>
#include <string.h>

#include "firmware/headers/vvc/headers.h"
#include "firmware/headers/vvc/nal_types.h"
#include "tests/lib/messages.h"
#include "tests/lib/writer.h"
#include "userspace/lib/vvc/active_vps.h"

static struct vvc_pps pps;

/* The start of a layout in CTBs of 32, with one tile size sent for each direction. */
static struct writer begin_layout(int columns, int rows, int tile_width, int tile_height)
{
	struct writer w = {};

	pps = (struct vvc_pps){ .ctrl.pps_pic_width_in_luma_samples = 32 * columns,
				.ctrl.pps_pic_height_in_luma_samples = 32 * rows };
	put_u(&w, 2, 0);
	put_ue(&w, 0);
	put_ue(&w, 0);
	put_ue(&w, tile_width - 1);
	put_ue(&w, tile_height - 1);
	put_u(&w, 3, 2); /* rectangular slices, listed here */
	return w;
}

static const char *end_layout(struct writer *w)
{
	struct bits b;

	put_u(w, 1, 0);
	b = finish(w);
	vvc_parse_layout(&b, &pps);
	return b.fault ?: pps.refusal ?: parse_trailing_bits(&b);
}

/* Tiles of 3x5 CTBs in 7x8: columns of 3, 3 and 1, rows of 5 and 3. */
static void slices_divide_a_tile_and_the_last_takes_what_is_left(void **state)
{
	static const struct slvpu_vvc_rect expected[] = {
		{ 0, 0, 3, 2 }, { 0, 2, 3, 2 }, { 0, 4, 3, 1 }, { 3, 0, 4, 5 }, { 0, 5, 7, 3 },
	};
	struct writer w = begin_layout(7, 8, 3, 5);

	put_ue(&w, 4);
	put_u(&w, 1, 0); /* in raster order */
	put_ue(&w, 0); /* one tile, */
	put_ue(&w, 0);
	put_ue(&w, 1); /* in slices of two rows */
	put_ue(&w, 1);
	put_ue(&w, 1); /* two tiles, as high as the slice before */

	assert_null(end_layout(&w));
	assert_int_equal(pps.num_slices, ARRAY_SIZE(expected));
	assert_memory_equal(pps.slices, expected, sizeof(expected));
}

static void slices_follow_their_tile_deltas(void **state)
{
	static const struct slvpu_vvc_rect expected[] = { { 0, 0, 1, 1 },
							  { 0, 1, 1, 1 },
							  { 1, 0, 1, 2 } };
	struct writer w = begin_layout(2, 2, 1, 1);

	put_ue(&w, 2);
	put_u(&w, 1, 1);
	put_ue(&w, 0);
	put_ue(&w, 0);
	put_se(&w, 2);
	put_ue(&w, 0);
	put_se(&w, -1);

	assert_null(end_layout(&w));
	assert_memory_equal(pps.slices, expected, sizeof(expected));
}

static void more_slices_than_tiles_are_a_fault(void **state)
{
	struct writer w = begin_layout(2, 1, 1, 1);

	put_ue(&w, 2);
	put_u(&w, 1, 0);
	put_ue(&w, 0);
	assert_string_equal(end_layout(&w), "a slice is outside the picture");
}

static void a_layout_past_level_6_3_is_refused(void **state)
{
	struct writer w = begin_layout(31, 1, 1, 1);

	assert_non_null(strstr(end_layout(&w), "30 tile columns"));
	w = begin_layout(30, 34, 1, 1);
	assert_non_null(strstr(end_layout(&w), "990 tiles"));
	w = begin_layout(30, 33, 1, 1);
	put_ue(&w, 1000);
	assert_non_null(strstr(end_layout(&w), "1000 slices"));
}

/* Luma alone: ids 2, 5, 8, 11, 14, 17, 20, 23, 26 and 27. */
static void scaling_matrices_are_predicted_and_scanned_diagonally(void **state)
{
	static const uint8_t expected[16] = { 9,  11, 14, 18, 10, 13, 17, 21,
					      12, 16, 20, 23, 15, 19, 22, 24 };
	struct slvpu_ctrl_vvc_scaling_list list;
	struct writer w = {};
	struct bits b;

	put_u(&w, 2, 0); /* 2: sent, from 8 */
	for (int i = 0; i < 16; i++)
		put_se(&w, 1);
	put_u(&w, 1, 1); /* 5: a copy of 2 */
	put_ue(&w, 3);
	put_u(&w, 1, 1); /* 8: flat */
	for (int id = 11; id <= 23; id += 3)
		put_u(&w, 2, 3); /* flat */
	put_u(&w, 3, 3); /* 26: from flat, with a DC and 48 coefficients */
	put_se(&w, -20);
	put_se(&w, 25);
	for (int i = 1; i < 48; i++)
		put_se(&w, 0);
	put_u(&w, 1, 1); /* 27: a copy of 26 */
	put_ue(&w, 1);
	b = finish(&w);
	vvc_parse_scaling_list(&b, &list, false);

	assert_null(b.fault ?: parse_trailing_bits(&b));
	assert_memory_equal(list.scaling_matrix_rec[5], expected, sizeof(expected));
	assert_int_equal(list.scaling_matrix_rec[3][0], 16);
	assert_int_equal(list.scaling_matrix_rec[27][63], 21);
	assert_int_equal(list.scaling_matrix_dc_rec[27 - 14], (16 - 20) & 255);
}

/* Layers 0, 2 and 5, of which 5 refers to 2 and 2 to 0. */
static void an_output_layer_set_takes_in_its_reference_layers(void **state)
{
	static struct vvc_vps vps;
	struct writer w = {};
	struct bits b;

	put_u(&w, 4 + 6 + 3 + 1, 1 << 10 | 2 << 4);
	put_u(&w, 6, 0);
	put_u(&w, 6 + 3, 2 << 3 | 1);
	put_u(&w, 6 + 4, 5 << 4 | 1);
	put_u(&w, 2 + 8 + 3, 2 << 11 | 1); /* one explicit set, with layer 5 as its output */
	put_u(&w, 8, 0);
	put_u(&w, -w.pending_bits % 8, 0);
	put_u(&w, 32, 17 << 25 | 35 << 16); /* Multilayer Main 10, level 2.1 */
	for (int i = 0; i < 4; i++) /* one dpb_parameters() */
		put_ue(&w, 0);
	put_ue(&w, 64);
	put_ue(&w, 64);
	put_u(&w, 2 + 1 + 2, 1 << 3 | 1 << 2);
	b = finish(&w);
	vvc_parse_vps(&b, &vps, NULL);

	assert_null(b.fault ?: vps.violation);
	assert_int_equal(vps.ctrl.total_num_olss, 2);
	assert_int_equal(vps.olss[0].layers, 0x01);
	assert_int_equal(vps.olss[1].layers, 0x25);
	assert_int_equal(vps.olss[1].output_layers, 0x20);
	assert_int_equal(vps.olss[1].general_level_idc, 35);
}

/* Layers 0 and 1, and a second output layer set that has layer 0 alone, as the first does. */
static int activate_repeating_vps(uint32_t flags, struct messages *messages, bool *usable)
{
	static const struct vvc_sps sps = { .sps_video_parameter_set_id = 1 };
	struct writer w = { .bytes = { 0, VVC_VPS_NUT << 3 | 1 }, .size = 2 };
	struct slvpu_log log = log_to(messages);
	struct vvc_params params = { .store.log = &log };
	struct vvc_active_vps active = {};
	int ret;

	put_u(&w, 4 + 6 + 3 + 1, 1 << 10 | 1 << 4 | 1);
	put_u(&w, 6 + 6, 1);
	put_u(&w, 1 + 8 + 2, 2); /* one explicit set */
	put_u(&w, 8, 0);
	put_u(&w, -w.pending_bits % 8, 0);
	put_u(&w, 32, 17 << 25 | 35 << 16);
	for (int i = 0; i < 4; i++) /* one dpb_parameters() */
		put_ue(&w, 0);
	put_u(&w, 2, 0);
	finish(&w);
	assert_int_equal(vvc_params_add(&params, &(struct nal){ .data = w.bytes, .size = w.size },
					VVC_VPS_NUT),
			 0);
	ret = vvc_activate_vps(&active, &params, &sps,
			       &(struct frontend){ .log = &log, .flags = flags });
	*usable = active.usable;
	vvc_params_free(&params);
	return ret;
}

static void a_repeated_output_layer_set_is_a_warning_and_if_strict_a_failure(void **state)
{
	struct messages lenient = {}, strict = {};
	bool usable;

	assert_int_equal(activate_repeating_vps(0, &lenient, &usable), 0);
	assert_said(&lenient, SLVPU_LOG_WARNING, "layer set 1 repeats layer set 0");
	assert_true(usable);
	assert_int_equal(activate_repeating_vps(SLVPU_STRICT, &strict, &usable), -EBADMSG);
	assert_said(&strict, SLVPU_LOG_FATAL, "layer set 1 repeats layer set 0");
}

static void long_term_cycles_add_up_along_a_list(void **state)
{
	static struct vvc_active a = { .sps.poc_lsb_bits = 4,
				       .sps.sps_long_term_ref_pics_flag = true };
	struct vvc_rpl rpls[2];
	struct writer w = {};
	struct bits b;

	put_ue(&w, 4);
	put_u(&w, 4, 0x7); /* long-term, then short-term at -1 */
	put_u(&w, 1, 0); /* long-term */
	put_u(&w, 5, 0x16); /* short-term, three later */
	for (int i = 0; i < 2; i++) {
		put_u(&w, 5, (9 + i) << 1 | 1);
		put_ue(&w, 2 + i);
	}
	put_ue(&w, 0);
	b = finish(&w);
	vvc_parse_ref_pic_lists(&b, &a, rpls);

	assert_null(b.fault ?: parse_trailing_bits(&b));
	assert_int_equal(rpls[0].entries[1].value, -1);
	assert_int_equal(rpls[0].entries[3].value, 2);
	assert_int_equal(rpls[0].entries[2].value, 10);
	assert_int_equal(rpls[0].entries[2].msb_cycle, 5);
}

/* 7.4.8: the flag that would disable the filter again is not sent. */
static void a_slice_overrides_a_pps_that_disables_deblocking(void **state)
{
	static struct vvc_active a = { .pps.deblocking.disabled = true };
	struct vvc_slice slice = { .ctrl.flags = SLICE_FLAG(DEBLOCKING_FILTER_DISABLED) };
	struct writer w = {};
	struct bits b;

	put_u(&w, 1, 1);
	put_se(&w, -3);
	put_se(&w, 4);
	b = finish(&w);
	vvc_parse_deblocking_override(&b, &a, &slice);

	assert_int_equal(slice.ctrl.flags, 0);
	assert_int_equal(slice.ctrl.beta_offset_div2[2], -3);
	assert_int_equal(slice.ctrl.tc_offset_div2[1], 4);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(slices_divide_a_tile_and_the_last_takes_what_is_left),
		cmocka_unit_test(slices_follow_their_tile_deltas),
		cmocka_unit_test(more_slices_than_tiles_are_a_fault),
		cmocka_unit_test(a_layout_past_level_6_3_is_refused),
		cmocka_unit_test(scaling_matrices_are_predicted_and_scanned_diagonally),
		cmocka_unit_test(an_output_layer_set_takes_in_its_reference_layers),
		cmocka_unit_test(a_repeated_output_layer_set_is_a_warning_and_if_strict_a_failure),
		cmocka_unit_test(long_term_cycles_add_up_along_a_list),
		cmocka_unit_test(a_slice_overrides_a_pps_that_disables_deblocking),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
