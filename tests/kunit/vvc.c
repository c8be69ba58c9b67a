// SPDX-License-Identifier: GPL-2.0
/* Validation of VVC controls: one valid request, and one field of it spoilt at a time. */

#include "driver/vvc.h"
#include "tests/kunit/fault.h"
#include "uapi/slvpu-controls.h"

#define SPS_FLAG(name) SLVPU_VVC_SPS_FLAG_##name
#define PPS_FLAG(name) SLVPU_VVC_PPS_FLAG_##name
#define PH_FLAG(name) SLVPU_VVC_PH_FLAG_##name
#define SLICE_FLAG(name) SLVPU_VVC_SLICE_FLAG_##name

#define TOOLS                                                                        \
	(SPS_FLAG(ALF) | SPS_FLAG(CCALF) | SPS_FLAG(LMCS) | SPS_FLAG(TEMPORAL_MVP) | \
	 SPS_FLAG(EXPLICIT_SCALING_LIST))
#define NO_REFINEMENT (PH_FLAG(BDOF_DISABLED) | PH_FLAG(DMVR_DISABLED) | PH_FLAG(PROF_DISABLED))

struct controls {
	struct slvpu_ctrl_vvc_vps vps;
	struct slvpu_ctrl_vvc_ols olss[2];
	struct slvpu_ctrl_vvc_sps sps;
	struct slvpu_ctrl_vvc_pps pps;
	struct slvpu_ctrl_vvc_tiles tiles;
	struct slvpu_ctrl_vvc_subpic subpics[2];
	struct slvpu_ctrl_vvc_picture_header ph;
	struct slvpu_ctrl_vvc_decode_params decode;
	struct slvpu_ctrl_vvc_alf alf;
	struct slvpu_ctrl_vvc_lmcs lmcs;
	struct slvpu_ctrl_vvc_scaling_list scaling;
	struct slvpu_ctrl_vvc_slice_params slices[2];
	s32 mode;
	s32 start_code;
};

/* clang-format off */

#define DPB_ENTRY(_timestamp, _width, _flags) {						\
	.timestamp = (_timestamp), .flags = (_flags),					\
	.pps_pic_width_in_luma_samples = (_width), .pps_pic_height_in_luma_samples = 128 }

/*
 * 256x128 in 64x64 CTBs, under a VPS of two layers. Each half is a tile, a subpicture and a slice:
 * an I slice with ALF, and a weighted B slice with a reference of half the width.
 */
static const struct controls valid = {
	.vps = {
		.layers = 0x5,
		.direct_ref_layers[2] = 0x1,
		.total_num_olss = 2,
		.target_temporal_id = 1,
		.vps_video_parameter_set_id = 1,
		.vps_max_sublayers_minus1 = 2,
	},
	.olss = { { .layers = 0x1, .output_layers = 0x1 },
		  { .layers = 0x5, .output_layers = 0x4 } },
	.sps = {
		.flags = TOOLS,
		.sps_pic_width_max_in_luma_samples = 512,
		.sps_pic_height_max_in_luma_samples = 128,
		.sps_chroma_format_idc = 1,
		.sps_bitdepth_minus8 = 2,
		.sps_log2_ctu_size_minus5 = 1,
		.max_num_merge_cand = 6,
	},
	.pps = {
		.flags = PPS_FLAG(RECT_SLICE) | PPS_FLAG(WEIGHTED_BIPRED) |
			 PPS_FLAG(REF_WRAPAROUND),
		.pps_pic_width_in_luma_samples = 256,
		.pps_pic_height_in_luma_samples = 128,
		.ref_wraparound_offset = 256,
		.pps_cb_qp_offset = 5,
	},
	.tiles = { .num_tile_columns = 2, .num_tile_rows = 1,
		   .col_width = { 2, 2 }, .row_height = { 2 } },
	.subpics = { { .rect = { 0, 0, 2, 2 } }, { .rect = { 2, 0, 2, 2 } } },
	.ph = {
		.flags = PH_FLAG(LMCS) | PH_FLAG(TEMPORAL_MVP) | NO_REFINEMENT,
		.intra_slice_luma = { 3, 5, 5, 2 },
		.inter_slice = { 3, 6, 6, 3 },
		.num_ver_virtual_boundaries = 2,
		.virtual_boundary_pos_x = { 64, 128 },
	},
	.decode = {
		.num_active_dpb_entries = 3,
		.temporal_id = 1,
		.dpb = { DPB_ENTRY(10, 128, 0), DPB_ENTRY(20, 256, 0),
			 DPB_ENTRY(0, 256, SLVPU_VVC_DPB_FLAG_UNAVAILABLE) },
	},
	.alf = {
		.present = BIT(7),
		.aps[7] = { .flags = SLVPU_VVC_ALF_FLAG_LUMA_FILTER_SIGNAL, .num_chroma_filters = 1,
			    .num_cc_filters = { 0, 1 } },
	},
	.lmcs = { .lmcs_min_bin_idx = 1 },
	.slices[0] = {
		.bit_size = 800,
		.data_byte_offset = 5,
		.flags = SLICE_FLAG(ALF) | SLICE_FLAG(ALF_CB) | SLICE_FLAG(ALF_CC_CR),
		.rect = { 0, 0, 2, 2 },
		.sh_slice_type = SLVPU_VVC_SLICE_TYPE_I,
		.sh_num_alf_aps_ids_luma = 1,
		.sh_alf_aps_id_luma = { 7 },
		.sh_alf_aps_id_chroma = 7,
		.sh_alf_cc_aps_id = { 0, 7 },
	},
	.slices[1] = {
		.bit_size = 800,
		.data_byte_offset = 5,
		.rect = { 2, 0, 2, 2 },
		.subpic_idx = 1,
		.sh_slice_type = SLVPU_VVC_SLICE_TYPE_B,
		.num_ref_idx_active = { 1, 1 },
		.ref_idx = { { 0, 1 }, { 2 } },
	},
	.mode = V4L2_STATELESS_HEVC_DECODE_MODE_FRAME_BASED,
};

/* clang-format on */

static const char *check(const struct controls *c, struct slvpu_request *request)
{
	const struct slvpu_payload payloads[SLVPU_VVC_NUM_CONTROLS] = {
		[SLVPU_VVC_DECODE_MODE] = ONE(c->mode),
		[SLVPU_VVC_START_CODE] = ONE(c->start_code),
		[SLVPU_VVC_VPS] = ONE(c->vps),
		[SLVPU_VVC_OLS] = ALL(c->olss),
		[SLVPU_VVC_SPS] = ONE(c->sps),
		[SLVPU_VVC_PPS] = ONE(c->pps),
		[SLVPU_VVC_TILES] = ONE(c->tiles),
		[SLVPU_VVC_SUBPICS] = ALL(c->subpics),
		[SLVPU_VVC_PH] = ONE(c->ph),
		[SLVPU_VVC_DECODE] = ONE(c->decode),
		[SLVPU_VVC_ALF] = ONE(c->alf),
		[SLVPU_VVC_LMCS] = ONE(c->lmcs),
		[SLVPU_VVC_SCALING] = ONE(c->scaling),
		[SLVPU_VVC_SLICES] = ALL(c->slices),
	};

	return check_payloads(&slvpu_vvc_codec, payloads, request);
}

static int vvc_init(struct kunit *test)
{
	return copy_request(test, &valid, sizeof(valid));
}

static void a_valid_request_is_read(struct kunit *test)
{
	struct slvpu_request request;

	KUNIT_ASSERT_STREQ(test, check(&valid, &request) ?: "", "");
	KUNIT_EXPECT_EQ(test, request.sequence.sampling, SLVPU_SAMPLING_420);
	KUNIT_EXPECT_EQ(test, request.sequence.depth, 10);
	KUNIT_EXPECT_EQ(test, request.dpb_size, 3);
	KUNIT_EXPECT_EQ(test, request.dpb[1], 20);
	KUNIT_EXPECT_EQ(test, request.dpb_used, BIT(0) | BIT(2));
	KUNIT_EXPECT_EQ(test, request.dpb_unavailable, BIT(2));
	KUNIT_EXPECT_FALSE(test, request.start_codes);
}

static void buffers_have_the_largest_size_of_the_sequence(struct kunit *test)
{
	struct slvpu_request request;

	KUNIT_ASSERT_NULL(test, check(&valid, &request));
	KUNIT_EXPECT_EQ(test, request.sequence.width, 512);
	KUNIT_EXPECT_EQ(test, request.sequence.height, 128);
}

static void an_aps_is_sent_only_when_in_use(struct kunit *test)
{
	const unsigned long aps = BIT(SLVPU_VVC_ALF) | BIT(SLVPU_VVC_LMCS) | BIT(SLVPU_VVC_SCALING);
	struct controls *c = test->priv;
	struct slvpu_request request;

	KUNIT_ASSERT_NULL(test, check(c, &request));
	KUNIT_EXPECT_EQ(test, request.send & aps, BIT(SLVPU_VVC_ALF) | BIT(SLVPU_VVC_LMCS));
	c->ph.flags = PH_FLAG(EXPLICIT_SCALING_LIST) | NO_REFINEMENT;
	c->slices[0].flags = 0;
	c->slices[0].sh_num_alf_aps_ids_luma = 0;
	KUNIT_ASSERT_NULL(test, check(c, &request));
	KUNIT_EXPECT_EQ(test, request.send & aps, BIT(SLVPU_VVC_SCALING));
}

static void a_zeroed_vps_constrains_nothing(struct kunit *test)
{
	struct controls *c = test->priv;
	struct slvpu_request request;

	c->decode.nuh_layer_id = 9;
	memset(&c->vps, 0, sizeof(c->vps));
	KUNIT_EXPECT_NULL(test, check(c, &request));
}

static const struct fault faults[] = {
	FAULT(sps.sps_pic_width_max_in_luma_samples, 0, "width or height"),
	FAULT(sps.sps_pic_height_max_in_luma_samples, 16896, "width or height"),
	FAULT(sps.sps_pic_width_max_in_luma_samples, 516, "no multiple"),
	FAULT(sps.sps_bitdepth_minus8, 4, "bit depth"),
	FAULT(sps.sps_chroma_format_idc, 4, "sps_chroma_format_idc"),
	FAULT(sps.sps_chroma_format_idc, 0, "chroma tool"),
	FAULT(sps.sps_log2_ctu_size_minus5, 3, "CTB size"),
	FAULT(sps.sps_log2_min_luma_coding_block_size_minus2, 5, "min_luma_coding_block"),
	FAULT(sps.sps_log2_transform_skip_max_size_minus2, 4, "transform_skip_max"),
	FAULT(sps.sps_log2_parallel_merge_level_minus2, 5, "parallel_merge"),
	FAULT(sps.sps_min_qp_prime_ts, 9, "sps_min_qp_prime_ts"),
	FAULT(sps.flags, TOOLS | SPS_FLAG(ACT), "colour transform"),
	FAULT(sps.flags, TOOLS | SPS_FLAG(BDPCM), "builds on"),
	FAULT(sps.flags, TOOLS | SPS_FLAG(GPM), "merge candidates"),
	FAULT(sps.flags, BIT_ULL(62), "reserved"),
	FAULT(sps.max_num_merge_cand, 7, "merge candidates"),
	FAULT(sps.sps_num_ladf_intervals_minus2, 4, "luma-adaptive"),
	FAULT(sps.chroma_qp_table[2][75], 64, "chroma_qp_table"),
	FAULT(sps.chroma_qp_table[0][0], -13, "chroma_qp_table"),

	FAULT(pps.pps_pic_width_in_luma_samples, 520, "picture size"),
	FAULT(pps.scaling_win.left, 256, "scaling window"),
	FAULT(pps.scaling_win.top, 1, "scaling window"),
	FAULT(pps.scaling_win.right, -1024, "scaling ratio"),
	FAULT(pps.scaling_win.bottom, 66, "scaling ratio"),
	FAULT(pps.ref_wraparound_offset, 68, "wrap-around"),
	FAULT(pps.ref_wraparound_offset, 260, "wrap-around"),
	FAULT(pps.pps_joint_cbcr_qp_offset_value, 13, "chroma QP offset"),
	FAULT(pps.pps_chroma_qp_offset_list_len_minus1, 6, "list_len"),
	FAULT(pps.pps_cr_qp_offset_list[0], -13, "list of chroma"),
	FAULT(pps.flags, 0, "rectangular slices"),
	FAULT(pps.reserved[15], 1, "reserved"),

	FAULT(tiles.num_tile_columns, 31, "30 tile columns"),
	FAULT(tiles.num_tile_rows, 496, "990 tiles"),
	FAULT(tiles.num_tile_rows, 2, "do not fill"),
	FAULT(tiles.col_width[1], 3, "do not fill"),
	FAULT(subpics[1].rect.width, 3, "outside the picture"),
	FAULT(subpics[0].rect.width, 1, "across tiles"),
	FAULT(subpics[0].rect.width, 4, "overlap"),
	FAULT(subpics[0].rect.height, 1, "do not fill"),

	FAULT(ph.flags, 0, "that the SPS does not"),
	FAULT(ph.intra_slice_luma.min_qt_log2_size, 1, "partition"),
	FAULT(ph.inter_slice.max_bt_log2_size, 7, "partition"),
	FAULT(ph.inter_slice.max_tt_log2_size, 2, "partition"),
	FAULT(ph.inter_slice.max_mtt_hierarchy_depth, 9, "partition"),
	FAULT(ph.ph_cu_qp_delta_subdiv_intra_slice, 11, "quantisation group"),
	FAULT(ph.num_hor_virtual_boundaries, 4, "virtual boundaries"),
	FAULT(ph.virtual_boundary_pos_x[1], 120, "virtual boundaries"),
	FAULT(ph.virtual_boundary_pos_x[1], 256, "virtual boundaries"),
	FAULT(ph.max_num_subblock_merge_cand, 1, "subblock_merge"),

	FAULT(decode.num_active_dpb_entries, 17, "num_active_dpb_entries"),
	FAULT(decode.num_active_dpb_entries, 2, "list entry"),
	FAULT(decode.dpb[1].pps_pic_height_in_luma_samples, 136, "DPB entry's size"),
	FAULT(decode.dpb[0].pps_pic_width_in_luma_samples, 24, "scaling ratio"),

	FAULT(alf.present, 0, "luma filters"),
	FAULT(alf.aps[7].num_chroma_filters, 0, "chroma filters"),
	FAULT(alf.aps[7].num_chroma_filters, 9, "too many filters"),
	FAULT(alf.aps[7].num_cc_filters[1], 0, "cross-component"),
	FAULT(alf.aps[7].luma_clip_idx[24][11], 4, "clip_idx"),
	FAULT(alf.aps[7].cc_coeff[1][0][6], 65, "CC-ALF"),
	FAULT(lmcs.lmcs_delta_max_bin_idx, 15, "bins are out of range"),
	FAULT(lmcs.lmcs_min_bin_idx, 0, "bins have too many"),
	FAULT(lmcs.lmcs_delta_cw[3], -57, "too few"),
	FAULT(lmcs.lmcs_delta_crs, 8, "lmcs_delta_crs"),

	FAULT(slices[0].bit_size, 808, "end of the payload"),
	FAULT(slices[0].data_byte_offset, 100, "data_byte_offset"),
	FAULT(slices[0].sh_slice_type, 3, "sh_slice_type"),
	FAULT(slices[0].slice_qp_y, -13, "slice_qp_y"),
	FAULT(slices[0].sh_cb_qp_offset, 8, "chroma QP offset"),
	FAULT(slices[0].tc_offset_div2[2], 13, "tc_offset_div2"),
	FAULT(slices[0].sh_num_alf_aps_ids_luma, 8, "sh_num_alf_aps_ids_luma"),
	FAULT(slices[0].sh_alf_aps_id_luma[0], 8, "luma filters"),
	FAULT(slices[0].num_ref_idx_active[0], 1, "num_ref_idx_active"),
	FAULT(slices[1].flags, SLICE_FLAG(DEP_QUANT_USED), "not enabled"),
	FAULT(slices[1].subpic_idx, 2, "subpic_idx"),
	FAULT(slices[1].subpic_idx, 0, "outside its subpicture"),
	FAULT(slices[1].rect.width, 1, "across tiles"),
	FAULT(slices[1].num_ref_idx_active[1], 0, "num_ref_idx_active"),
	FAULT(slices[1].num_ref_idx_active[0], 16, "num_ref_idx_active"),
	FAULT(slices[1].ref_idx[1][0], 0xff, "list entry"),
	FAULT(slices[1].sh_collocated_ref_idx, 1, "collocated"),
	FAULT(slices[1].pred_weight_table.luma_log2_weight_denom, 8, "weight"),
	FAULT(slices[1].pred_weight_table.chroma_offset[1][0][1], 128, "weight"),
	FAULT(mode, V4L2_STATELESS_HEVC_DECODE_MODE_SLICE_BASED, "several slices"),

	FAULT(vps.vps_video_parameter_set_id, 0, "vps_video_parameter_set_id"),
	FAULT(vps.direct_ref_layers[0], 0x4, "not below it"),
	FAULT(vps.time_scale, 50, "num_units_in_tick"),
	FAULT(vps.total_num_olss, 3, "fewer output layer sets"),
	FAULT(vps.target_ols_idx, 2, "target operation point"),
	FAULT(vps.target_temporal_id, 0, "temporal id"),
	FAULT(olss[0].layers, 0x5, "lowest layer alone"),
	FAULT(olss[1].layers, 0x4, "lacks a reference layer"),
	FAULT(olss[1].output_layers, 0, "no output layer"),
	FAULT(decode.nuh_layer_id, 2, "target output layer set"),
};

KUNIT_ARRAY_PARAM_DESC(fault, faults, name);

static void a_fault_is_refused_by_name(struct kunit *test)
{
	struct slvpu_request request;

	apply_fault(test, &valid);
	expect_refusal(test, check(test->priv, &request));
}

static struct kunit_case vvc_cases[] = {
	KUNIT_CASE(a_valid_request_is_read),
	KUNIT_CASE(buffers_have_the_largest_size_of_the_sequence),
	KUNIT_CASE(an_aps_is_sent_only_when_in_use),
	KUNIT_CASE(a_zeroed_vps_constrains_nothing),
	KUNIT_CASE_PARAM(a_fault_is_refused_by_name, fault_gen_params),
	{},
};

static struct kunit_suite vvc_suite = {
	.name = "slvpu-vvc",
	.init = vvc_init,
	.test_cases = vvc_cases,
};

kunit_test_suite(vvc_suite);
