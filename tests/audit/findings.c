// SPDX-License-Identifier: MIT
/* What the audit says, which habits are only notes, and what each board makes of them. */
#include <string.h>

#include "tests/audit/requests.h"
#include "uapi/slvpu-hevc-rps.h"
#include "userspace/lib/vvc/vvc.h"

/* Declares the variable "slice". */
#define for_each_slice(sent)                                                 \
	for (struct v4l2_ctrl_hevc_slice_params *slice = SENT(sent, SLICES); \
	     slice < end_of_slices(sent); slice++)

static struct v4l2_ctrl_hevc_slice_params *end_of_slices(const struct sent *sent)
{
	struct v4l2_ctrl_hevc_slice_params *first = SENT(sent, SLICES);

	return first + sent->payloads[HEVC_CONTROL_SLICES].size / sizeof(*first);
}

static struct report audit(const char *sample, void (*change)(struct sent *), uint32_t board)
{
	const bool is_cedrus = board == ON_BOARD(CEDRUS);

	return audit_samples(sample, (struct client){ is_cedrus, is_cedrus, board, change });
}

static void assert_note(struct report report, const char *words)
{
	assert_says_only(report, "audit: note: ");
	assert_says(report, words);
	assert_false(report.failed);
	assert_int_equal(report.refusals, 0);
}

static void assert_error(struct report report, const char *words)
{
	assert_says_only(report, words);
	assert_says_only(report, "audit: error: ");
	assert_true(report.failed);
}

static void assert_refused(struct report report, const char *words)
{
	assert_says(report, words);
	assert_true(report.failed);
	assert_int_not_equal(report.refusals, 0);
}

static void offset_the_last_slice(struct sent *sent)
{
	struct v4l2_ctrl_hevc_slice_params *slices = SENT(sent, SLICES);

	if (sent->job->picture->frame.number == 6 || sent->job->picture->frame.number == 7)
		slices[2].slice_cb_qp_offset = -3;
}

/* Picture 6 is the second IDR picture. */
static void a_finding_is_one_line_with_its_repeats_counted(void **state)
{
	assert_string_equal(
		audit("slices.hevc", offset_the_last_slice, 0).text,
		"slvpu: audit: error: picture 6 (order count 0, at 7000 ns), slice 2: "
		"v4l2_ctrl_hevc_slice_params.slice_cb_qp_offset is -3, but should be 0. "
		"It is read by cedrus and hevc_dec (rpi5). Seen 2 times.\n");
}

static void count_offsets_from_buffer(struct sent *sent)
{
	uint32_t start = 0;

	for_each_slice(sent) {
		slice->data_byte_offset += start;
		start += slice->bit_size / 8;
	}
}

static void count_as_ffmpeg(struct sent *sent)
{
	uint32_t start = 0;

	for_each_slice(sent) {
		slice->bit_size -= 8 * slice->data_byte_offset;
		slice->data_byte_offset += start;
		start = slice->data_byte_offset + slice->bit_size / 8;
	}
}

static void other_ways_to_count_are_notes(void **state)
{
	const struct client bare = { .no_start_codes = true, .change = count_as_ffmpeg };

	assert_note(audit("slices.hevc", count_offsets_from_buffer, 0), "data_byte_offset is");
	assert_note(audit("slices.hevc", count_as_ffmpeg, 0), "without the slice header");
	assert_note(audit_samples("slices.hevc", bare), "from the start of the buffer");
}

static void the_pi_needs_offsets_from_the_buffer(void **state)
{
	assert_says(audit("slices.hevc", NULL, ON_BOARD(RPI5)),
		    "error: picture 0 (order count 0, "
		    "at 1000 ns), slice 1: v4l2_ctrl_hevc_slice_params.data_byte_offset is");
	assert_note(audit("slices.hevc", count_as_ffmpeg, ON_BOARD(RPI5)), "bit_size is");
}

static void fill_unused_fields(struct sent *sent)
{
	for_each_slice(sent) {
		slice->ref_idx_l0[15] = 0xff;
		slice->pred_weight_table.luma_offset_l1[15] = 9;
		if (slice->slice_type != V4L2_HEVC_SLICE_TYPE_B) {
			slice->num_ref_idx_l1_active_minus1 = 2;
			slice->flags ^= V4L2_HEVC_SLICE_PARAMS_FLAG_MVD_L1_ZERO;
		}
		if (slice->slice_type == V4L2_HEVC_SLICE_TYPE_I)
			slice->collocated_ref_idx = 1;
	}
}

static void a_field_that_a_slice_does_not_use_may_hold_anything(void **state)
{
	assert_silent(audit("*.hevc", fill_unused_fields, 0));
}

static void drop_slice_params(struct sent *sent)
{
	sent->payloads[HEVC_CONTROL_SLICES].size = 0;
	sent->payloads[HEVC_CONTROL_RANGE_SLICES].size = 0;
}

static void drop_slice_params_and_a_bit(struct sent *sent)
{
	struct v4l2_ctrl_hevc_decode_params *decode = SENT(sent, DECODE);

	drop_slice_params(sent);
	decode->long_term_ref_pic_set_size++;
}

static void a_frame_without_slice_parameters_is_audited(void **state)
{
	assert_silent(audit("*.hevc", drop_slice_params, 0));
	assert_error(audit("slices.hevc", drop_slice_params_and_a_bit, ON_BOARD(MT8195)),
		     "decode_params.long_term_ref_pic_set_size is 1, but should be 0");
}

static void drop_a_slice(struct sent *sent)
{
	sent->payloads[HEVC_CONTROL_SLICES].size -= sizeof(struct v4l2_ctrl_hevc_slice_params);
	sent->payloads[HEVC_CONTROL_RANGE_SLICES].size = 0;
}

static void each_slice_needs_its_parameters(void **state)
{
	assert_error(audit("slices.hevc", drop_a_slice, 0),
		     "SLICE_PARAMS has 2 elements, but should have 3");
}

static void zero_tile_sizes(struct sent *sent)
{
	struct v4l2_ctrl_hevc_pps *pps = SENT(sent, PPS);

	memset(pps->column_width_minus1, 0, sizeof(pps->column_width_minus1));
	memset(pps->row_height_minus1, 0, sizeof(pps->row_height_minus1));
}

static void leave_tiles_as_chromium(struct sent *sent)
{
	zero_tile_sizes(sent);
	drop_slice_params(sent);
}

static void uniform_tiles_need_sizes_only_with_slice_parameters(void **state)
{
	static const char stream[] = "hevc/main/tiles-uniform.hevc";
	struct report report = audit_vectors(stream, (struct client){ .change = zero_tile_sizes });

	assert_error(report, "_minus1[");
	assert_says(report, "v4l2_ctrl_hevc_pps.column_width_minus1[");
	assert_note(audit_vectors(stream, (struct client){ .change = leave_tiles_as_chromium }),
		    "zeros under uniform spacing");
}

static void drop_sets(struct sent *sent)
{
	sent->payloads[HEVC_CONTROL_ST_RPS].size = 0;
	sent->payloads[HEVC_CONTROL_LT_RPS].size = 0;
}

static void spoil_sets(struct sent *sent)
{
	struct v4l2_ctrl_hevc_ext_sps_st_rps *sets = SENT(sent, ST_RPS);

	sets->used_by_curr_pic ^= 1;
}

static void the_sets_of_the_sps_are_audited_but_optional(void **state)
{
	struct client client = { .change = drop_sets };

	assert_note(audit_vectors("hevc/main/*", client), "It breaks rkvdec (rk3588).");
	client.change = spoil_sets;
	assert_says(audit_vectors("hevc/main/ltrp-sps.hevc", client),
		    "unless EXT_SPS_ST_RPS or EXT_SPS_LT_RPS is wrong");
}

static void leave_the_minus1(struct sent *sent)
{
	uint32_t *offsets = SENT(sent, ENTRY_POINTS);

	--*offsets;
}

static void add_an_entry_point(struct sent *sent)
{
	const uint32_t offset = 1;

	assert_int_equal(buffer_append(&sent->payloads[HEVC_CONTROL_ENTRY_POINTS], &offset, 4), 0);
}

static void entry_points_are_compared_with_the_header(void **state)
{
	assert_error(audit("open-gop.hevc", leave_the_minus1, 0), "ENTRY_POINT_OFFSETS[0] is");
	assert_error(audit("open-gop.hevc", add_an_entry_point, 0),
		     "ENTRY_POINT_OFFSETS has 4 elements, but should have 3");
}

static void forget_a_reference(struct sent *sent)
{
	struct v4l2_ctrl_hevc_decode_params *decode = SENT(sent, DECODE);

	if (sent->job->picture->frame.number == 1)
		decode->num_active_dpb_entries = 0;
}

static void a_reference_must_be_in_the_dpb(void **state)
{
	assert_error(
		audit("low-delay.hevc", forget_a_reference, 0),
		"num_active_dpb_entries is 0, but should take in the reference with order count 0");
}

static void invent_a_reference(struct sent *sent)
{
	struct v4l2_ctrl_hevc_decode_params *decode = SENT(sent, DECODE);

	decode->dpb[decode->num_active_dpb_entries++].pic_order_cnt_val = -99;
}

static void zero_the_offset(struct sent *sent)
{
	for_each_slice(sent)
		slice->data_byte_offset = 0;
}

static void move_the_slices(struct sent *sent)
{
	for_each_slice(sent)
		slice->slice_segment_addr++;
}

static void a_board_refuses_what_its_driver_would(void **state)
{
	assert_silent(audit("open-gop.hevc", NULL, ON_BOARD(CEDRUS)));
	assert_silent(audit("low-delay.hevc", NULL, ON_BOARD(IMX8M)));
	assert_silent(audit("low-delay.hevc", invent_a_reference, ON_BOARD(MT8195)));
	assert_refused(audit("low-delay.hevc", invent_a_reference, ON_BOARD(IMX8M)),
		       "an order count that no picture at hand has. It breaks hantro (imx8m).");
	assert_refused(audit("open-gop.hevc", add_an_entry_point, ON_BOARD(CEDRUS)),
		       "refused: the slice has another number of entry points");
	assert_refused(audit("still.hevc", zero_the_offset, ON_BOARD(CEDRUS)),
		       "refused: the byte before the slice data is zero");
	assert_refused(audit("still.hevc", move_the_slices, ON_BOARD(RPI5)),
		       "refused: its first slice does not begin the picture");
	assert_int_equal(audit("still.hevc", move_the_slices, ON_BOARD(RK3399)).refusals, 0);
}

static void add_wavefronts(struct sent *sent)
{
	struct v4l2_ctrl_hevc_pps *pps = SENT(sent, PPS);

	pps->flags |= V4L2_HEVC_PPS_FLAG_ENTROPY_CODING_SYNC_ENABLED;
}

static void the_pi_refuses_wavefronts_in_tiles(void **state)
{
	const struct client client = { .board = ON_BOARD(RPI5), .change = add_wavefronts };

	assert_refused(audit_vectors("hevc/main/tiles-uniform.hevc", client),
		       "both wavefronts and tiles");
}

static void refuse(struct sent *sent)
{
	strcpy(sent->seen.refusal, "some cause");
}

static void refuse_for_the_slice_type(struct sent *sent)
{
	refuse(sent);
	for_each_slice(sent)
		slice->slice_type = 7;
}

static void the_drivers_refusal_is_told_unless_a_field_explains_it(void **state)
{
	assert_error(audit("still.hevc", refuse, 0), "the driver refuses the request: some cause");
	assert_error(audit("still.hevc", refuse_for_the_slice_type, 0),
		     "slice_type is 7, but should be 2");
}

static void drop_headers(struct sent *sent)
{
	sent->payloads[VVC_CONTROL_HEADERS].size = 1;
}

static void drop_headers_and_raise_the_layer(struct sent *sent)
{
	struct slvpu_ctrl_vvc_decode_params *decode = sent->payloads[VVC_CONTROL_DECODE].data;

	drop_headers(sent);
	decode->nuh_layer_id++;
}

static void cut_the_headers(struct sent *sent)
{
	sent->payloads[VVC_CONTROL_HEADERS].size = 12;
}

static void vvc_without_its_headers_is_audited_in_part(void **state)
{
	assert_note(audit("*.266", drop_headers, 0), "SLVPU_CID_VVC_HEADERS is not set");
	assert_says(audit("grey.266", drop_headers_and_raise_the_layer, 0),
		    "nuh_layer_id is 1, but should be 0");
	assert_error(audit("grey.266", cut_the_headers, 0), "SLVPU_CID_VVC_HEADERS cannot be used");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_finding_is_one_line_with_its_repeats_counted),
		cmocka_unit_test(other_ways_to_count_are_notes),
		cmocka_unit_test(the_pi_needs_offsets_from_the_buffer),
		cmocka_unit_test(a_field_that_a_slice_does_not_use_may_hold_anything),
		cmocka_unit_test(a_frame_without_slice_parameters_is_audited),
		cmocka_unit_test(each_slice_needs_its_parameters),
		cmocka_unit_test(uniform_tiles_need_sizes_only_with_slice_parameters),
		cmocka_unit_test(the_sets_of_the_sps_are_audited_but_optional),
		cmocka_unit_test(entry_points_are_compared_with_the_header),
		cmocka_unit_test(a_reference_must_be_in_the_dpb),
		cmocka_unit_test(a_board_refuses_what_its_driver_would),
		cmocka_unit_test(the_pi_refuses_wavefronts_in_tiles),
		cmocka_unit_test(the_drivers_refusal_is_told_unless_a_field_explains_it),
		cmocka_unit_test(vvc_without_its_headers_is_audited_in_part),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
