// SPDX-License-Identifier: MIT
/* The fields of VVC's controls. No board decodes VVC. The driver itself refuses reserved fields. */
#include "firmware/board/audit/vvc.h"

#define SPS slvpu_ctrl_vvc_sps
#define PPS slvpu_ctrl_vvc_pps
#define TILES slvpu_ctrl_vvc_tiles
#define SUBPIC slvpu_ctrl_vvc_subpic
#define PH slvpu_ctrl_vvc_picture_header
#define DECODE slvpu_ctrl_vvc_decode_params
#define ENTRY slvpu_vvc_dpb_entry
#define SLICE slvpu_ctrl_vvc_slice_params
#define ALF slvpu_vvc_alf_aps
#define LMCS slvpu_ctrl_vvc_lmcs
#define SCALING slvpu_ctrl_vvc_scaling_list

static const struct field sps[] = {
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_ENTROPY_CODING_SYNC, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_QTBTT_DUAL_TREE_INTRA, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_MAX_LUMA_TRANSFORM_SIZE_64, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_TRANSFORM_SKIP, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_BDPCM, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_MTS, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_EXPLICIT_MTS_INTRA, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_EXPLICIT_MTS_INTER, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_LFNST, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_JOINT_CBCR, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_SAO, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_ALF, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_CCALF, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_LMCS, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_TEMPORAL_MVP, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_SBTMVP, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_AMVR, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_BDOF, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_SMVD, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_DMVR, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_MMVD, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_SBT, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_AFFINE, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_6PARAM_AFFINE, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_AFFINE_AMVR, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_AFFINE_PROF, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_BCW, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_CIIP, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_GPM, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_ISP, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_MRL, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_MIP, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_CCLM, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_CHROMA_HORIZONTAL_COLLOCATED, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_CHROMA_VERTICAL_COLLOCATED, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_PALETTE, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_ACT, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_IBC, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_LADF, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_EXPLICIT_SCALING_LIST, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_SCALING_MATRIX_FOR_LFNST_DISABLED, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_SCALING_MATRIX_FOR_ALTERNATIVE_COLOUR_SPACE_DISABLED,
	     NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_SCALING_MATRIX_DESIGNATED_COLOUR_SPACE, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_DEP_QUANT, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_SIGN_DATA_HIDING, NO_BOARD),
	FLAG(SPS, SLVPU_VVC_SPS_FLAG_REF_PIC_RESAMPLING, NO_BOARD),
	NUMBER(SPS, sps_pic_width_max_in_luma_samples, NO_BOARD),
	NUMBER(SPS, sps_pic_height_max_in_luma_samples, NO_BOARD),
	NUMBER(SPS, sps_chroma_format_idc, NO_BOARD),
	NUMBER(SPS, sps_bitdepth_minus8, NO_BOARD),
	NUMBER(SPS, sps_log2_ctu_size_minus5, NO_BOARD),
	NUMBER(SPS, sps_log2_min_luma_coding_block_size_minus2, NO_BOARD),
	NUMBER(SPS, sps_log2_transform_skip_max_size_minus2, NO_BOARD),
	NUMBER(SPS, sps_log2_parallel_merge_level_minus2, NO_BOARD),
	NUMBER(SPS, sps_min_qp_prime_ts, NO_BOARD),
	NUMBER(SPS, max_num_merge_cand, NO_BOARD),
	NUMBER(SPS, max_num_gpm_merge_cand, NO_BOARD),
	NUMBER(SPS, max_num_ibc_merge_cand, NO_BOARD),
	NUMBER(SPS, sps_num_ladf_intervals_minus2, NO_BOARD),
	NUMBER(SPS, sps_ladf_lowest_interval_qp_offset, NO_BOARD),
	ARRAY(SPS, sps_ladf_qp_offset, NO_BOARD),
	ARRAY(SPS, ladf_interval_lower_bound, NO_BOARD),
	ARRAY_2D(SPS, chroma_qp_table, NO_BOARD),
	{},
};

static const struct field pps[] = {
	FLAG(PPS, SLVPU_VVC_PPS_FLAG_RECT_SLICE, NO_BOARD),
	FLAG(PPS, SLVPU_VVC_PPS_FLAG_LOOP_FILTER_ACROSS_TILES, NO_BOARD),
	FLAG(PPS, SLVPU_VVC_PPS_FLAG_LOOP_FILTER_ACROSS_SLICES, NO_BOARD),
	FLAG(PPS, SLVPU_VVC_PPS_FLAG_WEIGHTED_PRED, NO_BOARD),
	FLAG(PPS, SLVPU_VVC_PPS_FLAG_WEIGHTED_BIPRED, NO_BOARD),
	FLAG(PPS, SLVPU_VVC_PPS_FLAG_REF_WRAPAROUND, NO_BOARD),
	FLAG(PPS, SLVPU_VVC_PPS_FLAG_CU_QP_DELTA, NO_BOARD),
	FLAG(PPS, SLVPU_VVC_PPS_FLAG_CU_CHROMA_QP_OFFSET_LIST, NO_BOARD),
	NUMBER(PPS, pps_pic_width_in_luma_samples, NO_BOARD),
	NUMBER(PPS, pps_pic_height_in_luma_samples, NO_BOARD),
	NUMBER(PPS, scaling_win.left, NO_BOARD),
	NUMBER(PPS, scaling_win.right, NO_BOARD),
	NUMBER(PPS, scaling_win.top, NO_BOARD),
	NUMBER(PPS, scaling_win.bottom, NO_BOARD),
	NUMBER(PPS, ref_wraparound_offset, NO_BOARD),
	NUMBER(PPS, pps_cb_qp_offset, NO_BOARD),
	NUMBER(PPS, pps_cr_qp_offset, NO_BOARD),
	NUMBER(PPS, pps_joint_cbcr_qp_offset_value, NO_BOARD),
	NUMBER(PPS, pps_chroma_qp_offset_list_len_minus1, NO_BOARD),
	ARRAY(PPS, pps_cb_qp_offset_list, NO_BOARD),
	ARRAY(PPS, pps_cr_qp_offset_list, NO_BOARD),
	ARRAY(PPS, pps_joint_cbcr_qp_offset_list, NO_BOARD),
	{},
};

static const struct field tiles[] = {
	NUMBER(TILES, num_tile_columns, NO_BOARD),
	NUMBER(TILES, num_tile_rows, NO_BOARD),
	ARRAY(TILES, col_width, NO_BOARD),
	ARRAY(TILES, row_height, NO_BOARD),
	{},
};

static const struct field subpic[] = {
	NUMBER(SUBPIC, rect.x, NO_BOARD),
	NUMBER(SUBPIC, rect.y, NO_BOARD),
	NUMBER(SUBPIC, rect.width, NO_BOARD),
	NUMBER(SUBPIC, rect.height, NO_BOARD),
	FLAG(SUBPIC, SLVPU_VVC_SUBPIC_FLAG_TREATED_AS_PIC, NO_BOARD),
	FLAG(SUBPIC, SLVPU_VVC_SUBPIC_FLAG_LOOP_FILTER_ACROSS, NO_BOARD),
	{},
};

static const struct field ph[] = {
	FLAG(PH, SLVPU_VVC_PH_FLAG_NON_REF_PIC, NO_BOARD),
	FLAG(PH, SLVPU_VVC_PH_FLAG_LMCS, NO_BOARD),
	FLAG(PH, SLVPU_VVC_PH_FLAG_CHROMA_RESIDUAL_SCALE, NO_BOARD),
	FLAG(PH, SLVPU_VVC_PH_FLAG_EXPLICIT_SCALING_LIST, NO_BOARD),
	FLAG(PH, SLVPU_VVC_PH_FLAG_TEMPORAL_MVP, NO_BOARD),
	FLAG(PH, SLVPU_VVC_PH_FLAG_MMVD_FULLPEL_ONLY, NO_BOARD),
	FLAG(PH, SLVPU_VVC_PH_FLAG_MVD_L1_ZERO, NO_BOARD),
	FLAG(PH, SLVPU_VVC_PH_FLAG_BDOF_DISABLED, NO_BOARD),
	FLAG(PH, SLVPU_VVC_PH_FLAG_DMVR_DISABLED, NO_BOARD),
	FLAG(PH, SLVPU_VVC_PH_FLAG_PROF_DISABLED, NO_BOARD),
	FLAG(PH, SLVPU_VVC_PH_FLAG_JOINT_CBCR_SIGN, NO_BOARD),
	NUMBER(PH, intra_slice_luma.min_qt_log2_size, NO_BOARD),
	NUMBER(PH, intra_slice_luma.max_bt_log2_size, NO_BOARD),
	NUMBER(PH, intra_slice_luma.max_tt_log2_size, NO_BOARD),
	NUMBER(PH, intra_slice_luma.max_mtt_hierarchy_depth, NO_BOARD),
	NUMBER(PH, intra_slice_chroma.min_qt_log2_size, NO_BOARD),
	NUMBER(PH, intra_slice_chroma.max_bt_log2_size, NO_BOARD),
	NUMBER(PH, intra_slice_chroma.max_tt_log2_size, NO_BOARD),
	NUMBER(PH, intra_slice_chroma.max_mtt_hierarchy_depth, NO_BOARD),
	NUMBER(PH, inter_slice.min_qt_log2_size, NO_BOARD),
	NUMBER(PH, inter_slice.max_bt_log2_size, NO_BOARD),
	NUMBER(PH, inter_slice.max_tt_log2_size, NO_BOARD),
	NUMBER(PH, inter_slice.max_mtt_hierarchy_depth, NO_BOARD),
	NUMBER(PH, ph_cu_qp_delta_subdiv_intra_slice, NO_BOARD),
	NUMBER(PH, ph_cu_qp_delta_subdiv_inter_slice, NO_BOARD),
	NUMBER(PH, ph_cu_chroma_qp_offset_subdiv_intra_slice, NO_BOARD),
	NUMBER(PH, ph_cu_chroma_qp_offset_subdiv_inter_slice, NO_BOARD),
	ARRAY(PH, virtual_boundary_pos_x, NO_BOARD),
	ARRAY(PH, virtual_boundary_pos_y, NO_BOARD),
	NUMBER(PH, num_ver_virtual_boundaries, NO_BOARD),
	NUMBER(PH, num_hor_virtual_boundaries, NO_BOARD),
	NUMBER(PH, max_num_subblock_merge_cand, NO_BOARD),
	{},
};

static const struct field decode[] = {
	FLAG(DECODE, SLVPU_VVC_DECODE_FLAG_IRAP_PIC, NO_BOARD),
	FLAG(DECODE, SLVPU_VVC_DECODE_FLAG_GDR_PIC, NO_BOARD),
	NUMBER(DECODE, pic_order_cnt_val, NO_BOARD),
	NUMBER(DECODE, nuh_layer_id, NO_BOARD),
	NUMBER(DECODE, temporal_id, NO_BOARD),
	{},
};

static const struct field dpb[] = {
	NUMBER(ENTRY, timestamp, NO_BOARD),
	NUMBER(ENTRY, pic_order_cnt_val, NO_BOARD),
	NUMBER(ENTRY, pps_pic_width_in_luma_samples, NO_BOARD),
	NUMBER(ENTRY, pps_pic_height_in_luma_samples, NO_BOARD),
	NUMBER(ENTRY, scaling_win.left, NO_BOARD),
	NUMBER(ENTRY, scaling_win.right, NO_BOARD),
	NUMBER(ENTRY, scaling_win.top, NO_BOARD),
	NUMBER(ENTRY, scaling_win.bottom, NO_BOARD),
	FLAG(ENTRY, SLVPU_VVC_DPB_FLAG_UNAVAILABLE, NO_BOARD),
	{},
};

static const struct field slice[] = {
	NUMBER(SLICE, bit_size, NO_BOARD),
	NUMBER(SLICE, data_byte_offset, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_ALF, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_ALF_CB, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_ALF_CR, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_ALF_CC_CB, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_ALF_CC_CR, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_LMCS_USED, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_EXPLICIT_SCALING_LIST_USED, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_CABAC_INIT, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_COLLOCATED_FROM_L0, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_CU_CHROMA_QP_OFFSET, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_SAO_LUMA_USED, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_SAO_CHROMA_USED, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_DEBLOCKING_FILTER_DISABLED, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_DEP_QUANT_USED, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_SIGN_DATA_HIDING_USED, NO_BOARD),
	FLAG(SLICE, SLVPU_VVC_SLICE_FLAG_TS_RESIDUAL_CODING_DISABLED, NO_BOARD),
	NUMBER(SLICE, rect.x, NO_BOARD),
	NUMBER(SLICE, rect.y, NO_BOARD),
	NUMBER(SLICE, rect.width, NO_BOARD),
	NUMBER(SLICE, rect.height, NO_BOARD),
	NUMBER(SLICE, first_tile, NO_BOARD),
	NUMBER(SLICE, num_tiles, NO_BOARD),
	NUMBER(SLICE, subpic_idx, NO_BOARD),
	NUMBER(SLICE, sh_slice_type, NO_BOARD),
	NUMBER(SLICE, slice_qp_y, NO_BOARD),
	NUMBER(SLICE, sh_cb_qp_offset, NO_BOARD),
	NUMBER(SLICE, sh_cr_qp_offset, NO_BOARD),
	NUMBER(SLICE, sh_joint_cbcr_qp_offset, NO_BOARD),
	ARRAY(SLICE, beta_offset_div2, NO_BOARD),
	ARRAY(SLICE, tc_offset_div2, NO_BOARD),
	NUMBER(SLICE, sh_num_alf_aps_ids_luma, NO_BOARD),
	ARRAY(SLICE, sh_alf_aps_id_luma, NO_BOARD),
	NUMBER(SLICE, sh_alf_aps_id_chroma, NO_BOARD),
	ARRAY(SLICE, sh_alf_cc_aps_id, NO_BOARD),
	NUMBER(SLICE, sh_collocated_ref_idx, NO_BOARD),
	ARRAY(SLICE, num_ref_idx_active, NO_BOARD),
	ARRAY_2D(SLICE, ref_idx, NO_BOARD),
	ARRAY(SLICE, long_term, NO_BOARD),
	NUMBER(SLICE, pred_weight_table.luma_log2_weight_denom, NO_BOARD),
	NUMBER(SLICE, pred_weight_table.chroma_log2_weight_denom, NO_BOARD),
	ARRAY(SLICE, pred_weight_table.luma_weight_flags, NO_BOARD),
	ARRAY(SLICE, pred_weight_table.chroma_weight_flags, NO_BOARD),
	ARRAY_2D(SLICE, pred_weight_table.luma_weight, NO_BOARD),
	ARRAY_2D(SLICE, pred_weight_table.luma_offset, NO_BOARD),
	ARRAY_3D(SLICE, pred_weight_table.chroma_weight, NO_BOARD),
	ARRAY_3D(SLICE, pred_weight_table.chroma_offset, NO_BOARD),
	{},
};

static const struct field alf[] = {
	FLAG(ALF, SLVPU_VVC_ALF_FLAG_LUMA_FILTER_SIGNAL, NO_BOARD),
	NUMBER(ALF, num_chroma_filters, NO_BOARD),
	ARRAY(ALF, num_cc_filters, NO_BOARD),
	ARRAY_2D(ALF, luma_coeff, NO_BOARD),
	ARRAY_2D(ALF, luma_clip_idx, NO_BOARD),
	ARRAY_2D(ALF, chroma_coeff, NO_BOARD),
	ARRAY_2D(ALF, chroma_clip_idx, NO_BOARD),
	ARRAY_3D(ALF, cc_coeff, NO_BOARD),
	{},
};

static const struct field lmcs[] = {
	NUMBER(LMCS, lmcs_min_bin_idx, NO_BOARD),
	NUMBER(LMCS, lmcs_delta_max_bin_idx, NO_BOARD),
	NUMBER(LMCS, lmcs_delta_crs, NO_BOARD),
	ARRAY(LMCS, lmcs_delta_cw, NO_BOARD),
	{},
};

static const struct field scaling[] = {
	ARRAY_2D(SCALING, scaling_matrix_rec, NO_BOARD),
	ARRAY(SCALING, scaling_matrix_dc_rec, NO_BOARD),
	{},
};

const struct structure vvc_sps_fields = { "slvpu_ctrl_vvc_sps", sps };
const struct structure vvc_pps_fields = { "slvpu_ctrl_vvc_pps", pps };
const struct structure vvc_tiles_fields = { "slvpu_ctrl_vvc_tiles", tiles };
const struct structure vvc_subpic_fields = { "slvpu_ctrl_vvc_subpic", subpic };
const struct structure vvc_ph_fields = { "slvpu_ctrl_vvc_picture_header", ph };
const struct structure vvc_decode_fields = { "slvpu_ctrl_vvc_decode_params", decode };
const struct structure vvc_dpb_fields = { "slvpu_ctrl_vvc_decode_params.dpb", dpb };
const struct structure vvc_slice_fields = { "slvpu_ctrl_vvc_slice_params", slice };
const struct structure vvc_alf_fields = { "slvpu_ctrl_vvc_alf.aps", alf };
const struct structure vvc_lmcs_fields = { "slvpu_ctrl_vvc_lmcs", lmcs };
const struct structure vvc_scaling_fields = { "slvpu_ctrl_vvc_scaling_list", scaling };
