// SPDX-License-Identifier: GPL-2.0
/* Validation of HEVC controls: one valid request, and one field of it spoilt at a time. */

#include "driver/hevc.h"
#include "tests/kunit/fault.h"
#include "uapi/slvpu-controls.h"
#include "uapi/slvpu-hevc-rps.h"

struct controls {
	struct v4l2_ctrl_hevc_sps sps;
	struct v4l2_ctrl_hevc_pps pps;
	struct v4l2_ctrl_hevc_decode_params decode;
	struct v4l2_ctrl_hevc_scaling_matrix scaling;
	struct v4l2_ctrl_hevc_slice_params slices[2];
	s32 mode;
	s32 start_code;
	struct slvpu_ctrl_hevc_vps vps;
	struct slvpu_ctrl_hevc_layer_set sets[3];
	struct slvpu_ctrl_hevc_hrd hrd[2];
	struct slvpu_ctrl_hevc_cpb cpbs[2];
	struct slvpu_ctrl_hevc_range_params range;
	struct slvpu_ctrl_hevc_range_slice_params range_slice;
};

/* clang-format off */

/* An I slice and a B slice of 128x64 in two CTBs, under a VPS of two layers and two sub-layers. */
static const struct controls valid = {
	.sps = {
		.pic_width_in_luma_samples = 128,
		.pic_height_in_luma_samples = 64,
		.chroma_format_idc = 1,
		.bit_depth_chroma_minus8 = 2,
		.log2_diff_max_min_luma_coding_block_size = 3,
		.sps_max_sub_layers_minus1 = 1,
		.sps_max_dec_pic_buffering_minus1 = 4,
		.sps_max_num_reorder_pics = 2,
	},
	.decode = {
		.num_active_dpb_entries = 3,
		.dpb = { { .timestamp = 10 }, { .timestamp = 20 }, { .timestamp = 30 } },
	},
	.slices[0] = {
		.bit_size = 800,
		.data_byte_offset = 5,
		.nuh_temporal_id_plus1 = 2,
		.slice_type = V4L2_HEVC_SLICE_TYPE_I,
		.ref_idx_l0 = { 1 },
	},
	.slices[1] = {
		.bit_size = 800,
		.data_byte_offset = 5,
		.nuh_temporal_id_plus1 = 2,
		.slice_type = V4L2_HEVC_SLICE_TYPE_B,
		.slice_segment_addr = 1,
		.num_ref_idx_l0_active_minus1 = 1,
		.ref_idx_l0 = { 0xff, 0, 1 },
		.ref_idx_l1 = { 2 },
		.flags = V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_TEMPORAL_MVP_ENABLED,
	},
	.mode = V4L2_STATELESS_HEVC_DECODE_MODE_FRAME_BASED,
	.start_code = V4L2_STATELESS_HEVC_START_CODE_ANNEX_B,
	.vps = {
		.flags = SLVPU_HEVC_VPS_FLAG_TIMING_INFO_PRESENT,
		.vps_num_units_in_tick = 1,
		.vps_time_scale = 25,
		.vps_max_dec_pic_buffering_minus1 = { 2, 4 },
		.vps_max_num_reorder_pics = { 0, 2 },
		.vps_max_layers_minus1 = 1,
		.vps_max_sub_layers_minus1 = 1,
		.vps_max_layer_id = 1,
		.num_layer_sets = 3,
		.vps_num_hrd_parameters = 2,
		.target_temporal_id = 1,
	},
	.sets = { { 0x1 }, { 0x3 }, { 0x2 } },
	.hrd = { { .flags = SLVPU_HEVC_HRD_FLAG_NAL_PARAMETERS_PRESENT },
		 { .hrd_layer_set_idx = 1 } },
};

/* clang-format on */

static const char *check(const struct controls *c, struct slvpu_request *request)
{
	const struct slvpu_payload payloads[SLVPU_HEVC_NUM_CONTROLS] = {
		[SLVPU_HEVC_SPS] = ONE(c->sps),
		[SLVPU_HEVC_PPS] = ONE(c->pps),
		[SLVPU_HEVC_DECODE] = ONE(c->decode),
		[SLVPU_HEVC_SCALING] = ONE(c->scaling),
		[SLVPU_HEVC_SLICES] = ALL(c->slices),
		[SLVPU_HEVC_DECODE_MODE] = ONE(c->mode),
		[SLVPU_HEVC_START_CODE] = ONE(c->start_code),
		[SLVPU_HEVC_VPS] = ONE(c->vps),
		[SLVPU_HEVC_LAYER_SETS] = ALL(c->sets),
		[SLVPU_HEVC_HRD] = ALL(c->hrd),
		[SLVPU_HEVC_CPB] = ALL(c->cpbs),
		[SLVPU_HEVC_RANGE] = ONE(c->range),
		[SLVPU_HEVC_RANGE_SLICES] = ONE(c->range_slice),
	};

	return check_payloads(&slvpu_hevc_codec, payloads, request);
}

static int hevc_init(struct kunit *test)
{
	return copy_request(test, &valid, sizeof(valid));
}

static void a_valid_request_is_read(struct kunit *test)
{
	struct slvpu_request request;

	KUNIT_ASSERT_STREQ(test, check(&valid, &request) ?: "", "");
	KUNIT_EXPECT_EQ(test, request.sequence.width, 128);
	KUNIT_EXPECT_EQ(test, request.sequence.height, 64);
	KUNIT_EXPECT_EQ(test, request.sequence.sampling, SLVPU_SAMPLING_420);
	KUNIT_EXPECT_EQ(test, request.sequence.depth, 10);
	KUNIT_EXPECT_EQ(test, request.dpb_size, 3);
	KUNIT_EXPECT_EQ(test, request.dpb[2], 30);
	KUNIT_EXPECT_EQ(test, request.dpb_used, BIT(0) | BIT(2));
	KUNIT_EXPECT_TRUE(test, request.start_codes);
}

static void without_slices_the_current_sets_count_as_used(struct kunit *test)
{
	struct controls *c = test->priv;
	const struct slvpu_payload payloads[SLVPU_HEVC_NUM_CONTROLS] = {
		[SLVPU_HEVC_SPS] = ONE(c->sps),
		[SLVPU_HEVC_PPS] = ONE(c->pps),
		[SLVPU_HEVC_DECODE] = ONE(c->decode),
		[SLVPU_HEVC_DECODE_MODE] = ONE(c->mode),
		[SLVPU_HEVC_START_CODE] = ONE(c->start_code),
	};
	struct slvpu_request request;

	c->decode.num_poc_st_curr_after = 2;
	c->decode.poc_st_curr_after[0] = 0xff;
	c->decode.poc_st_curr_after[1] = 1;
	c->decode.num_poc_lt_curr = 1;
	c->decode.poc_lt_curr[0] = 2;
	KUNIT_ASSERT_NULL(test, check_payloads(&slvpu_hevc_codec, payloads, &request));
	KUNIT_EXPECT_EQ(test, request.dpb_used, BIT(1) | BIT(2));
	KUNIT_EXPECT_EQ(test, request.send,
			BIT(SLVPU_HEVC_SPS) | BIT(SLVPU_HEVC_PPS) | BIT(SLVPU_HEVC_DECODE));

	c->sps.chroma_format_idc = 4;
	KUNIT_EXPECT_NOT_NULL(test, check_payloads(&slvpu_hevc_codec, payloads, &request));
}

static void the_sets_of_the_sps_are_sent_once_a_client_has_set_them(struct kunit *test)
{
	struct v4l2_ctrl_hevc_ext_sps_st_rps short_term = {};
	struct v4l2_ctrl_hevc_ext_sps_lt_rps long_term = {};
	struct controls *c = test->priv;
	struct slvpu_payload payloads[SLVPU_HEVC_NUM_CONTROLS] = {
		[SLVPU_HEVC_SPS] = ONE(c->sps),
		[SLVPU_HEVC_PPS] = ONE(c->pps),
		[SLVPU_HEVC_DECODE] = ONE(c->decode),
		[SLVPU_HEVC_SLICES] = { .elem_size = sizeof(*c->slices) },
		[SLVPU_HEVC_DECODE_MODE] = ONE(c->mode),
		[SLVPU_HEVC_START_CODE] = ONE(c->start_code),
		[SLVPU_HEVC_ST_RPS] = ONE(short_term),
		[SLVPU_HEVC_LT_RPS] = ONE(long_term),
	};
	struct slvpu_request request;

	KUNIT_ASSERT_NULL(test, check_payloads(&slvpu_hevc_codec, payloads, &request));
	KUNIT_EXPECT_FALSE(test, request.send & BIT(SLVPU_HEVC_ST_RPS));
	long_term.lt_ref_pic_poc_lsb_sps = 1;
	KUNIT_ASSERT_NULL(test, check_payloads(&slvpu_hevc_codec, payloads, &request));
	KUNIT_EXPECT_TRUE(test, request.send & BIT(SLVPU_HEVC_ST_RPS));

	c->start_code = V4L2_STATELESS_HEVC_START_CODE_NONE;
	KUNIT_EXPECT_NOT_NULL(test, check_payloads(&slvpu_hevc_codec, payloads, &request));
}

static void places_may_count_from_the_buffer(struct kunit *test)
{
	struct controls *c = test->priv;
	struct slvpu_request request;

	c->slices[1].data_byte_offset = 105;
	KUNIT_EXPECT_NULL(test, check(c, &request));
	c->slices[1].bit_size = 8 * 200;
	KUNIT_EXPECT_NULL(test, check(c, &request));
	c->slices[1].bit_size = 8 * 201;
	KUNIT_EXPECT_NOT_NULL(test, check(c, &request));
}

static void scaling_lists_are_sent_only_when_enabled(struct kunit *test)
{
	struct controls *c = test->priv;
	struct slvpu_request request;

	KUNIT_ASSERT_NULL(test, check(c, &request));
	KUNIT_EXPECT_FALSE(test, request.send & BIT(SLVPU_HEVC_SCALING));
	c->sps.flags |= V4L2_HEVC_SPS_FLAG_SCALING_LIST_ENABLED;
	KUNIT_ASSERT_NULL(test, check(c, &request));
	KUNIT_EXPECT_TRUE(test, request.send & BIT(SLVPU_HEVC_SCALING));
}

static void a_zeroed_vps_constrains_nothing(struct kunit *test)
{
	struct controls *c = test->priv;
	struct slvpu_request request;

	c->sps.video_parameter_set_id = 9;
	memset(&c->vps, 0, sizeof(c->vps));
	KUNIT_EXPECT_NULL(test, check(c, &request));
}

static const struct fault faults[] = {
	FAULT(sps.pic_width_in_luma_samples, 0, "width or height"),
	FAULT(sps.pic_height_in_luma_samples, 16896, "width or height"),
	FAULT(sps.pic_width_in_luma_samples, 132, "no multiple"),
	FAULT(sps.chroma_format_idc, 4, "chroma_format_idc"),
	FAULT(sps.bit_depth_luma_minus8, 9, "bit depth"),
	FAULT(sps.log2_diff_max_min_luma_coding_block_size, 4, "CTB size"),
	FAULT(pps.init_qp_minus26, -27, "init_qp_minus26"),
	FAULT(pps.pps_beta_offset_div2, 7, "pps_beta_offset_div2"),
	FAULT(pps.pps_tc_offset_div2, -7, "pps_tc_offset_div2"),
	FAULT(decode.num_active_dpb_entries, 17, "num_active_dpb_entries"),

	FAULT(mode, 0, "several slices"),
	FAULT(slices[1].bit_size, 808, "past the end of the payload"),
	FAULT(slices[1].data_byte_offset, 100, "data_byte_offset"),
	FAULT(slices[1].slice_segment_addr, 2, "slice_segment_addr"),
	FAULT(slices[1].slice_type, 3, "slice_type"),
	FAULT(slices[1].slice_qp_delta, 26, "slice_qp_delta"),
	FAULT(slices[1].slice_qp_delta, -27, "slice_qp_delta"),
	FAULT(slices[1].slice_cb_qp_offset, 13, "slice_cb_qp_offset"),
	FAULT(slices[1].slice_cr_qp_offset, -13, "slice_cr_qp_offset"),
	FAULT(slices[1].slice_beta_offset_div2, -7, "slice_beta_offset_div2"),
	FAULT(slices[1].slice_tc_offset_div2, 7, "slice_tc_offset_div2"),
	FAULT(slices[1].num_ref_idx_l1_active_minus1, 15, "num_ref_idx_active_minus1"),
	FAULT(slices[1].ref_idx_l0[1], 16, "reference list entry"),
	FAULT(slices[1].ref_idx_l1[0], 254, "reference list entry"),
	FAULT(slices[1].collocated_ref_idx, 1, "collocated_ref_idx"),
	FAULT(slices[1].five_minus_max_num_merge_cand, 5, "five_minus_max_num_merge_cand"),

	FAULT(range.reserved[10], 1, "reserved"),
	FAULT(range.flags, 0x40, "differ in number"),
	FAULT(range.flags, 0x200, "needs 4:4:4"),
	FAULT(range_slice.flags, 2, "reserved"),

	FAULT(vps.reserved[0], 1, "reserved"),
	FAULT(vps.vps_max_sub_layers_minus1, 7, "vps_max_sub_layers_minus1"),
	FAULT(vps.vps_max_layer_id, 64, "vps_max_layer_id"),
	FAULT(vps.vps_max_layer_id, 0, "above vps_max_layer_id"),
	FAULT(vps.vps_max_dec_pic_buffering_minus1[0], 5, "vps_max_dec_pic_buffering_minus1"),
	FAULT(vps.vps_max_num_reorder_pics[1], 5, "vps_max_num_reorder_pics"),
	FAULT(vps.vps_time_scale, 0, "timing"),
	FAULT(vps.flags, 0, "no timing"),
	FAULT(vps.num_layer_sets, 0, "number of layer sets"),
	FAULT(vps.num_layer_sets, 4, "than are given"),
	FAULT(vps.vps_num_hrd_parameters, 3, "than are given"),
	FAULT(vps.target_layer_set, 3, "not in the VPS"),
	FAULT(vps.target_layer_set, 2, "lacks the base layer"),
	FAULT(vps.target_temporal_id, 2, "not in the VPS"),
	FAULT(sets[0].layer_id_included, 5, "layer set 0"),
	FAULT(sets[2].layer_id_included, 0, "empty"),
	FAULT(sets[2].layer_id_included, 3, "a layer set is repeated"),
	FAULT(hrd[1].hrd_layer_set_idx, 0, "hrd_layer_set_idx is repeated"),
	FAULT(hrd[1].hrd_layer_set_idx, 3, "hrd_layer_set_idx is out of range"),
	FAULT(hrd[1].hrd_layer_set_idx, 1024, "hrd_layer_set_idx is out of range"),
	FAULT(hrd[0].bit_rate_scale, 16, "scale"),
	FAULT(hrd[0].sub_layers[1].cpb_cnt_minus1, 32, "cpb_cnt_minus1"),
	FAULT(hrd[0].sub_layers[1].cpb_cnt_minus1, 1, "more CPB specifications"),
	FAULT(cpbs[1].bit_rate_value_minus1, U32_MAX, "bit rate"),

	FAULT(sps.video_parameter_set_id, 1, "another VPS"),
	FAULT(sps.sps_max_sub_layers_minus1, 2, "more sub-layers"),
	FAULT(sps.sps_max_dec_pic_buffering_minus1, 5, "larger DPB"),
	FAULT(sps.sps_max_num_reorder_pics, 3, "reorders more"),
	FAULT(vps.target_temporal_id, 0, "temporal id"),
	FAULT(slices[1].nuh_temporal_id_plus1, 0, "temporal id"),
};

KUNIT_ARRAY_PARAM_DESC(fault, faults, name);

static void a_fault_is_refused_by_name(struct kunit *test)
{
	struct slvpu_request request;

	apply_fault(test, &valid);
	expect_refusal(test, check(test->priv, &request));
}

static struct kunit_case hevc_cases[] = {
	KUNIT_CASE(a_valid_request_is_read),
	KUNIT_CASE(without_slices_the_current_sets_count_as_used),
	KUNIT_CASE(the_sets_of_the_sps_are_sent_once_a_client_has_set_them),
	KUNIT_CASE(places_may_count_from_the_buffer),
	KUNIT_CASE(scaling_lists_are_sent_only_when_enabled),
	KUNIT_CASE(a_zeroed_vps_constrains_nothing),
	KUNIT_CASE_PARAM(a_fault_is_refused_by_name, fault_gen_params),
	{}
};

static struct kunit_suite hevc_suite = {
	.name = "slvpu-hevc",
	.init = hevc_init,
	.test_cases = hevc_cases,
};

kunit_test_suite(hevc_suite);
