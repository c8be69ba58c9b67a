// SPDX-License-Identifier: MIT
/* The sequence parameter set (7.3.2.4). */
#include <string.h>

#include "firmware/headers/vvc/sets.h"

#define READ_TOOL(b, sps, name) READ_FLAG(b, (sps)->ctrl.flags, SPS_FLAG(name))
#define HAS_TOOL(sps, name) ((sps)->ctrl.flags & SPS_FLAG(name))

bool vvc_scale_window(struct slvpu_vvc_window *window, const uint32_t offsets[4],
		      int chroma_format_idc, uint32_t width, uint32_t height)
{
	uint64_t x = vvc_sub_width(chroma_format_idc), y = vvc_sub_height(chroma_format_idc);

	*window = (struct slvpu_vvc_window){ x * offsets[0], x * offsets[1], y * offsets[2],
					     y * offsets[3] };
	return x * offsets[0] + x * offsets[1] < width && y * offsets[2] + y * offsets[3] < height;
}

static void parse_size(struct bits *b, struct vvc_sps *sps)
{
	struct slvpu_vvc_window window;

	sps->width = UE(b, sps_pic_width_max_in_luma_samples, UE_MAX);
	sps->height = UE(b, sps_pic_height_max_in_luma_samples, UE_MAX);
	if (bits_flag(b)) /* sps_conformance_window_flag */
		parse_window(b, sps->conformance_window);
	if (!vvc_scale_window(&window, sps->conformance_window, sps->ctrl.sps_chroma_format_idc,
			      sps->width, sps->height))
		bits_fail(b, "the conformance window is empty");
	sps->refusal = slvpu_vvc_check_limits(sps->width, sps->height, 8);
	sps->ctrl.sps_pic_width_max_in_luma_samples = sps->width;
	sps->ctrl.sps_pic_height_max_in_luma_samples = sps->height;
}

/* The last subpicture reaches the picture's corner. */
static void parse_subpic_rect(struct bits *b, struct slvpu_vvc_rect *rect, int columns, int rows,
			      bool first, bool last)
{
	if (!first) {
		rect->x = INDEX(b, sps_subpic_ctu_top_left_x, columns);
		rect->y = INDEX(b, sps_subpic_ctu_top_left_y, rows);
	}
	rect->width = last ? columns - rect->x : INDEX(b, sps_subpic_width_minus1, columns) + 1;
	rect->height = last ? rows - rect->y : INDEX(b, sps_subpic_height_minus1, rows) + 1;
}

static void parse_subpic_layout(struct bits *b, struct vvc_sps *sps)
{
	int columns = slvpu_vvc_ctbs(&sps->ctrl, sps->width);
	int rows = slvpu_vvc_ctbs(&sps->ctrl, sps->height);
	bool sps_independent_subpics_flag = bits_flag(b);
	bool sps_subpic_same_size_flag = bits_flag(b);

	for (int i = 0; i < sps->num_subpics; i++) {
		struct slvpu_ctrl_vvc_subpic *subpic = &sps->subpics[i];
		struct slvpu_vvc_rect *rect = &subpic->rect;

		if (i && sps_subpic_same_size_flag) {
			*rect = sps->subpics[0].rect;
			rect->x = i % (columns / rect->width) * rect->width;
			rect->y = MIN(i / (columns / rect->width) * rect->height, rows);
		} else {
			parse_subpic_rect(b, rect, columns, rows, !i, i == sps->num_subpics - 1);
		}
		if (sps_independent_subpics_flag) {
			subpic->flags = SLVPU_VVC_SUBPIC_FLAG_TREATED_AS_PIC;
		} else {
			READ_FLAG(b, subpic->flags, SLVPU_VVC_SUBPIC_FLAG_TREATED_AS_PIC);
			READ_FLAG(b, subpic->flags, SLVPU_VVC_SUBPIC_FLAG_LOOP_FILTER_ACROSS);
		}
	}
}

static void parse_subpics(struct bits *b, struct vvc_sps *sps)
{
	struct vvc_subpic_ids *ids = &sps->subpic_ids;
	uint32_t count = UE(b, sps_num_subpics_minus1, UINT16_MAX) + 1;

	if (count > SLVPU_VVC_MAX_SLICES) {
		sps->refusal = "the picture is above the limit of 1000 subpictures";
		return;
	}
	sps->num_subpics = count;
	if (count > 1)
		parse_subpic_layout(b, sps);
	ids->length = UE(b, sps_subpic_id_len_minus1, 15) + 1;
	sps->sps_subpic_id_mapping_explicitly_signalled_flag = bits_flag(b);
	if (sps->sps_subpic_id_mapping_explicitly_signalled_flag && bits_flag(b))
		for (; ids->count < count; ids->count++)
			ids->id[ids->count] = bits_u(b, ids->length);
}

static int parse_extra_bits(struct bits *b)
{
	return __builtin_popcount(bits_u(b, 8 * bits_u(b, 2)));
}

static void parse_header_lengths(struct bits *b, struct vvc_sps *sps)
{
	sps->poc_lsb_bits = INDEX(b, sps_log2_max_pic_order_cnt_lsb_minus4, 13) + 4;
	if (bits_flag(b)) /* sps_poc_msb_cycle_flag */
		sps->poc_msb_cycle_bits =
			UE(b, sps_poc_msb_cycle_len_minus1, 31 - sps->poc_lsb_bits) + 1;
	sps->num_extra_ph_bits = parse_extra_bits(b);
	sps->num_extra_sh_bits = parse_extra_bits(b);
}

void vvc_parse_partition(struct bits *b, const struct slvpu_ctrl_vvc_sps *sps,
			 struct slvpu_vvc_partition *partition, bool chroma)
{
	int min_cb = slvpu_vvc_log2_min_cb_size(sps);
	int vpdu = slvpu_vvc_log2_vpdu_size(sps);
	int ctb = slvpu_vvc_log2_ctb_size(sps);
	int min_qt = min_cb + UE(b, log2_diff_min_qt_min_cb, vpdu - min_cb);

	*partition = (struct slvpu_vvc_partition){ min_qt, min_qt, min_qt, 0 };
	if (READ_UE(b, partition, max_mtt_hierarchy_depth, 2 * (ctb - min_cb))) {
		partition->max_bt_log2_size +=
			UE(b, log2_diff_max_bt_min_qt, (chroma ? vpdu : ctb) - min_qt);
		partition->max_tt_log2_size += UE(b, log2_diff_max_tt_min_qt, vpdu - min_qt);
	}
}

static void parse_coding_trees(struct bits *b, struct vvc_sps *sps)
{
	struct slvpu_ctrl_vvc_sps *c = &sps->ctrl;

	READ_UE(b, c, sps_log2_min_luma_coding_block_size_minus2, slvpu_vvc_log2_vpdu_size(c) - 2);
	sps->sps_partition_constraints_override_enabled_flag = bits_flag(b);
	vvc_parse_partition(b, c, &sps->intra_slice_luma, false);
	if (c->sps_chroma_format_idc && READ_TOOL(b, sps, QTBTT_DUAL_TREE_INTRA))
		vvc_parse_partition(b, c, &sps->intra_slice_chroma, true);
	vvc_parse_partition(b, c, &sps->inter_slice, false);
}

static void parse_transform_tools(struct bits *b, struct vvc_sps *sps)
{
	if (sps->ctrl.sps_log2_ctu_size_minus5)
		READ_TOOL(b, sps, MAX_LUMA_TRANSFORM_SIZE_64);
	if (READ_TOOL(b, sps, TRANSFORM_SKIP)) {
		READ_UE(b, &sps->ctrl, sps_log2_transform_skip_max_size_minus2, 3);
		READ_TOOL(b, sps, BDPCM);
	}
	if (READ_TOOL(b, sps, MTS)) {
		READ_TOOL(b, sps, EXPLICIT_MTS_INTRA);
		READ_TOOL(b, sps, EXPLICIT_MTS_INTER);
	}
	READ_TOOL(b, sps, LFNST);
}

/* (57): straight lines between the pivot points, and a slope of 1 outside them. */
static void parse_chroma_qp_table(struct bits *b, int8_t *entries, int qp_bd_offset)
{
	int8_t *table = entries + qp_bd_offset;
	int in = 26 + SE(b, sps_qp_table_start_minus26, -26 - qp_bd_offset, 36);
	int points = UE(b, sps_num_points_in_qp_table_minus1, 62 - in) + 1;
	int out = in;

	for (int qp = -qp_bd_offset; qp <= in; qp++)
		table[qp] = qp;
	while (points--) {
		int run = UE(b, sps_delta_qp_in_val_minus1, UINT8_MAX) + 1;
		int rise = (run - 1) ^ UE(b, sps_delta_qp_diff_val, UINT8_MAX);

		if (in + run > 63 || out + rise > 63) {
			bits_fail(b, "a chroma QP table is out of range");
			return;
		}
		for (int m = 1; m <= run; m++)
			table[in + m] = out + (rise * m + run / 2) / run;
		in += run;
		out += rise;
	}
	for (int qp = in + 1; qp <= 63; qp++)
		table[qp] = MIN(out + qp - in, 63);
}

static void parse_chroma_qp_tables(struct bits *b, struct vvc_sps *sps)
{
	struct slvpu_ctrl_vvc_sps *c = &sps->ctrl;
	bool joint_cbcr = READ_TOOL(b, sps, JOINT_CBCR);
	int count = bits_flag(b) ? 1 : 2 + joint_cbcr; /* sps_same_qp_table_for_chroma_flag */

	for (int i = 0; i < 3; i++) {
		if (i < count)
			parse_chroma_qp_table(b, c->chroma_qp_table[i], 6 * c->sps_bitdepth_minus8);
		else
			memcpy(c->chroma_qp_table[i], c->chroma_qp_table[0],
			       sizeof(c->chroma_qp_table[i]));
	}
}

static void parse_reference_lists(struct bits *b, struct vvc_sps *sps)
{
	bool sps_rpl1_same_as_rpl0_flag;

	sps->sps_weighted_pred_flag = bits_flag(b);
	sps->sps_weighted_bipred_flag = bits_flag(b);
	sps->sps_long_term_ref_pics_flag = bits_flag(b);
	sps->sps_inter_layer_prediction_enabled_flag = sps->sps_video_parameter_set_id &&
						       bits_flag(b);
	sps->sps_idr_rpl_present_flag = bits_flag(b);
	sps_rpl1_same_as_rpl0_flag = bits_flag(b);
	for (int x = 0; x < 2 - sps_rpl1_same_as_rpl0_flag; x++) {
		sps->sps_num_ref_pic_lists[x] = UE(b, sps_num_ref_pic_lists, VVC_MAX_SPS_RPLS);
		for (int i = 0; i < sps->sps_num_ref_pic_lists[x]; i++)
			vvc_parse_rpl(b, sps, &sps->rpls[x][i], true);
	}
	if (sps_rpl1_same_as_rpl0_flag) {
		sps->sps_num_ref_pic_lists[1] = sps->sps_num_ref_pic_lists[0];
		memcpy(sps->rpls[1], sps->rpls[0], sizeof(sps->rpls[1]));
	}
}

static void parse_affine_tools(struct bits *b, struct vvc_sps *sps)
{
	READ_UE(b, sps, sps_five_minus_max_num_subblock_merge_cand, HAS_TOOL(sps, SBTMVP) ? 4 : 5);
	READ_TOOL(b, sps, 6PARAM_AFFINE);
	if (HAS_TOOL(sps, AMVR))
		READ_TOOL(b, sps, AFFINE_AMVR);
	sps->sps_prof_control_present_in_ph_flag = READ_TOOL(b, sps, AFFINE_PROF) && bits_flag(b);
}

static void parse_inter_tools(struct bits *b, struct vvc_sps *sps)
{
	struct slvpu_ctrl_vvc_sps *c = &sps->ctrl;

	bits_skip(b, 1); /* sps_ref_wraparound_enabled_flag, which the PPS repeats */
	if (READ_TOOL(b, sps, TEMPORAL_MVP))
		READ_TOOL(b, sps, SBTMVP);
	READ_TOOL(b, sps, AMVR);
	sps->sps_bdof_control_present_in_ph_flag = READ_TOOL(b, sps, BDOF) && bits_flag(b);
	READ_TOOL(b, sps, SMVD);
	sps->sps_dmvr_control_present_in_ph_flag = READ_TOOL(b, sps, DMVR) && bits_flag(b);
	sps->sps_mmvd_fullpel_only_enabled_flag = READ_TOOL(b, sps, MMVD) && bits_flag(b);
	c->max_num_merge_cand = 6 - UE(b, sps_six_minus_max_num_merge_cand, 5);
	READ_TOOL(b, sps, SBT);
	if (READ_TOOL(b, sps, AFFINE))
		parse_affine_tools(b, sps);
	READ_TOOL(b, sps, BCW);
	READ_TOOL(b, sps, CIIP);
	if (c->max_num_merge_cand >= 2 && READ_TOOL(b, sps, GPM)) {
		c->max_num_gpm_merge_cand = c->max_num_merge_cand;
		if (c->max_num_merge_cand >= 3)
			c->max_num_gpm_merge_cand -=
				UE(b, sps_max_num_merge_cand_minus_max_num_gpm_cand,
				   c->max_num_merge_cand - 2);
	}
	READ_UE(b, c, sps_log2_parallel_merge_level_minus2, slvpu_vvc_log2_ctb_size(c) - 2);
}

static void parse_intra_tools(struct bits *b, struct vvc_sps *sps)
{
	struct slvpu_ctrl_vvc_sps *c = &sps->ctrl;

	READ_TOOL(b, sps, ISP);
	READ_TOOL(b, sps, MRL);
	READ_TOOL(b, sps, MIP);
	if (c->sps_chroma_format_idc)
		READ_TOOL(b, sps, CCLM);
	if (c->sps_chroma_format_idc == VVC_CHROMA_420) {
		READ_TOOL(b, sps, CHROMA_HORIZONTAL_COLLOCATED);
		READ_TOOL(b, sps, CHROMA_VERTICAL_COLLOCATED);
	} else {
		c->flags |= SPS_FLAG(CHROMA_HORIZONTAL_COLLOCATED) |
			    SPS_FLAG(CHROMA_VERTICAL_COLLOCATED);
	}
	READ_TOOL(b, sps, PALETTE);
	if (c->sps_chroma_format_idc == VVC_CHROMA_444 &&
	    !HAS_TOOL(sps, MAX_LUMA_TRANSFORM_SIZE_64))
		READ_TOOL(b, sps, ACT);
	if (HAS_TOOL(sps, TRANSFORM_SKIP) || HAS_TOOL(sps, PALETTE))
		READ_UE(b, c, sps_min_qp_prime_ts, 8);
	if (READ_TOOL(b, sps, IBC))
		c->max_num_ibc_merge_cand = 6 - UE(b, sps_six_minus_max_num_ibc_merge_cand, 5);
}

static void parse_ladf(struct bits *b, struct slvpu_ctrl_vvc_sps *c)
{
	uint32_t bound = 0;

	c->sps_num_ladf_intervals_minus2 = bits_u(b, 2);
	READ_SE(b, c, sps_ladf_lowest_interval_qp_offset, -63, 63);
	for (int i = 0; i <= c->sps_num_ladf_intervals_minus2; i++) {
		c->sps_ladf_qp_offset[i] = SE(b, sps_ladf_qp_offset, -63, 63);
		bound +=
			UE(b, sps_ladf_delta_threshold_minus1, (256 << c->sps_bitdepth_minus8) - 3);
		c->ladf_interval_lower_bound[i] = ++bound;
	}
}

static void parse_quantisation_tools(struct bits *b, struct vvc_sps *sps)
{
	if (READ_TOOL(b, sps, EXPLICIT_SCALING_LIST)) {
		if (HAS_TOOL(sps, LFNST))
			READ_TOOL(b, sps, SCALING_MATRIX_FOR_LFNST_DISABLED);
		if (HAS_TOOL(sps, ACT) &&
		    READ_TOOL(b, sps, SCALING_MATRIX_FOR_ALTERNATIVE_COLOUR_SPACE_DISABLED))
			READ_TOOL(b, sps, SCALING_MATRIX_DESIGNATED_COLOUR_SPACE);
	}
	READ_TOOL(b, sps, DEP_QUANT);
	READ_TOOL(b, sps, SIGN_DATA_HIDING);
}

void vvc_parse_boundaries(struct bits *b, struct vvc_boundaries *boundaries, int width, int height)
{
	for (int axis = 0; axis < 2; axis++) {
		int places = ((axis ? height : width) + 7) / 8 - 1;

		boundaries->count[axis] = UE(b, num_virtual_boundaries, places ? 3 : 0);
		for (int i = 0; i < boundaries->count[axis]; i++)
			boundaries->position[axis][i] =
				8 * (UE(b, virtual_boundary_pos_minus1, places - 1) + 1);
	}
}

static void parse_tools(struct bits *b, struct vvc_sps *sps)
{
	bool chroma = sps->ctrl.sps_chroma_format_idc;

	parse_coding_trees(b, sps);
	parse_transform_tools(b, sps);
	if (chroma)
		parse_chroma_qp_tables(b, sps);
	READ_TOOL(b, sps, SAO);
	if (READ_TOOL(b, sps, ALF) && chroma)
		READ_TOOL(b, sps, CCALF);
	READ_TOOL(b, sps, LMCS);
	parse_reference_lists(b, sps);
	parse_inter_tools(b, sps);
	parse_intra_tools(b, sps);
	if (READ_TOOL(b, sps, LADF))
		parse_ladf(b, &sps->ctrl);
	parse_quantisation_tools(b, sps);
	if (bits_flag(b)) { /* sps_virtual_boundaries_enabled_flag */
		sps->virtual_boundaries_in_ph = !bits_flag(b);
		if (!sps->virtual_boundaries_in_ph)
			vvc_parse_boundaries(b, &sps->virtual_boundaries, sps->width, sps->height);
	}
}

/* An SPS leaves these to the VPS only in a layer that is never decoded alone. */
static void parse_dpb_parameters(struct bits *b, struct vvc_sps *sps)
{
	const struct dpb_limits loosest = { SLVPU_VVC_DPB_SIZE - 1, SLVPU_VVC_DPB_SIZE - 1, 0 };
	int highest = sps->sps_max_sublayers_minus1;

	if (sps->sps_ptl_dpb_hrd_params_present_flag)
		parse_dpb_limits(b, sps->limits, highest && bits_flag(b), highest);
	else
		for (int i = 0; i <= highest; i++)
			sps->limits[i] = loosest;
}

static void parse_start(struct bits *b, struct vvc_sps *sps)
{
	struct slvpu_ctrl_vvc_sps *c = &sps->ctrl;

	sps->sps_seq_parameter_set_id = bits_u(b, 4);
	sps->sps_video_parameter_set_id = bits_u(b, 4);
	sps->sps_max_sublayers_minus1 =
		INDEX(b, sps_max_sublayers_minus1, SLVPU_VVC_MAX_SUB_LAYERS);
	c->sps_chroma_format_idc = bits_u(b, 2);
	c->sps_log2_ctu_size_minus5 = INDEX(b, sps_log2_ctu_size_minus5, 3);
	sps->sps_ptl_dpb_hrd_params_present_flag = bits_flag(b);
	if (sps->sps_ptl_dpb_hrd_params_present_flag)
		vvc_parse_ptl(b, &sps->ptl, true, sps->sps_max_sublayers_minus1);
	bits_skip(b, 1); /* sps_gdr_enabled_flag */
	sps->sps_res_change_in_clvs_allowed_flag = READ_TOOL(b, sps, REF_PIC_RESAMPLING) &&
						   bits_flag(b);
	parse_size(b, sps);
}

bool vvc_parse_sps(struct bits *b, struct vvc_sps *sps)
{
	int depth;

	memset(sps, 0, sizeof(*sps));
	parse_start(b, sps);
	sps->num_subpics = 1;
	sps->sps_subpic_info_present_flag = bits_flag(b);
	if (sps->sps_subpic_info_present_flag && !sps->refusal)
		parse_subpics(b, sps);
	if (sps->refusal)
		return false;

	depth = READ_UE(b, &sps->ctrl, sps_bitdepth_minus8, 8) + 8;
	READ_TOOL(b, sps, ENTROPY_CODING_SYNC);
	sps->sps_entry_point_offsets_present_flag = bits_flag(b);
	parse_header_lengths(b, sps);
	parse_dpb_parameters(b, sps);
	parse_tools(b, sps);

	sps->refusal = slvpu_vvc_check_limits(sps->width, sps->height, depth);
	if (!sps->refusal)
		bits_fail(b, slvpu_vvc_check_sps(&sps->ctrl));
	return true;
}
