// SPDX-License-Identifier: MIT
/*
 * The fields of HEVC's controls that the stream decides, and the drivers that read each. That is from
 * their source: Linux 7.2, and hevc_dec in the Raspberry Pi's kernel. MediaTek's driver counts as
 * reading what it passes to its firmware.
 */
#include "firmware/board/audit/hevc.h"

/* Those that take slice parameters. RK3399 reads the rest of a header for itself. */
#define ALL_THREE (RK3399 | CEDRUS | RPI5)
#define HEADERLESS (CEDRUS | RPI5)

#define SLICE v4l2_ctrl_hevc_slice_params
#define RANGE slvpu_ctrl_hevc_range_slice_params
#define DECODE v4l2_ctrl_hevc_decode_params
#define ENTRY v4l2_hevc_dpb_entry
#define PPS v4l2_ctrl_hevc_pps

static const struct field slice[] = {
	NUMBER(SLICE, bit_size, RPI5),
	NUMBER(SLICE, data_byte_offset, HEADERLESS),
	NUMBER(SLICE, num_entry_point_offsets, CEDRUS),
	NUMBER(SLICE, nal_unit_type, HEADERLESS),
	NUMBER(SLICE, nuh_temporal_id_plus1, HEADERLESS),
	NUMBER(SLICE, slice_type, ALL_THREE),
	NUMBER(SLICE, colour_plane_id, CEDRUS),
	NUMBER(SLICE, slice_pic_order_cnt, ALL_THREE),
	NUMBER(SLICE, num_ref_idx_l0_active_minus1, ALL_THREE),
	NUMBER(SLICE, num_ref_idx_l1_active_minus1, ALL_THREE),
	NUMBER(SLICE, collocated_ref_idx, HEADERLESS),
	NUMBER(SLICE, five_minus_max_num_merge_cand, HEADERLESS),
	NUMBER(SLICE, slice_qp_delta, HEADERLESS),
	NUMBER(SLICE, slice_cb_qp_offset, HEADERLESS),
	NUMBER(SLICE, slice_cr_qp_offset, HEADERLESS),
	NUMBER(SLICE, slice_act_y_qp_offset, NO_BOARD),
	NUMBER(SLICE, slice_act_cb_qp_offset, NO_BOARD),
	NUMBER(SLICE, slice_act_cr_qp_offset, NO_BOARD),
	NUMBER(SLICE, slice_beta_offset_div2, HEADERLESS),
	NUMBER(SLICE, slice_tc_offset_div2, HEADERLESS),
	NUMBER(SLICE, pic_struct, CEDRUS),
	ARRAY(SLICE, reserved0, NO_BOARD),
	NUMBER(SLICE, slice_segment_addr, HEADERLESS),
	ARRAY(SLICE, ref_idx_l0, ALL_THREE),
	ARRAY(SLICE, ref_idx_l1, ALL_THREE),
	NUMBER(SLICE, short_term_ref_pic_set_size, RK3399),
	NUMBER(SLICE, long_term_ref_pic_set_size, RK3399),
	ARRAY(SLICE, pred_weight_table.delta_luma_weight_l0, HEADERLESS),
	ARRAY(SLICE, pred_weight_table.luma_offset_l0, HEADERLESS),
	ARRAY_2D(SLICE, pred_weight_table.delta_chroma_weight_l0, HEADERLESS),
	ARRAY_2D(SLICE, pred_weight_table.chroma_offset_l0, HEADERLESS),
	ARRAY(SLICE, pred_weight_table.delta_luma_weight_l1, HEADERLESS),
	ARRAY(SLICE, pred_weight_table.luma_offset_l1, HEADERLESS),
	ARRAY_2D(SLICE, pred_weight_table.delta_chroma_weight_l1, HEADERLESS),
	ARRAY_2D(SLICE, pred_weight_table.chroma_offset_l1, HEADERLESS),
	NUMBER(SLICE, pred_weight_table.luma_log2_weight_denom, HEADERLESS),
	NUMBER(SLICE, pred_weight_table.delta_chroma_log2_weight_denom, HEADERLESS),
	ARRAY(SLICE, reserved1, NO_BOARD),
	FLAG(SLICE, V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_SAO_LUMA, HEADERLESS),
	FLAG(SLICE, V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_SAO_CHROMA, HEADERLESS),
	FLAG(SLICE, V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_TEMPORAL_MVP_ENABLED, HEADERLESS),
	FLAG(SLICE, V4L2_HEVC_SLICE_PARAMS_FLAG_MVD_L1_ZERO, HEADERLESS),
	FLAG(SLICE, V4L2_HEVC_SLICE_PARAMS_FLAG_CABAC_INIT, HEADERLESS),
	FLAG(SLICE, V4L2_HEVC_SLICE_PARAMS_FLAG_COLLOCATED_FROM_L0, HEADERLESS),
	FLAG(SLICE, V4L2_HEVC_SLICE_PARAMS_FLAG_USE_INTEGER_MV, NO_BOARD),
	FLAG(SLICE, V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_DEBLOCKING_FILTER_DISABLED, HEADERLESS),
	FLAG(SLICE, V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED,
	     HEADERLESS),
	FLAG(SLICE, V4L2_HEVC_SLICE_PARAMS_FLAG_DEPENDENT_SLICE_SEGMENT, HEADERLESS),
	OTHER_FLAGS(SLICE, 2 * V4L2_HEVC_SLICE_PARAMS_FLAG_DEPENDENT_SLICE_SEGMENT - 1),
	{},
};

static const struct field range_slice[] = {
	FLAG(RANGE, SLVPU_HEVC_RANGE_SLICE_FLAG_CU_CHROMA_QP_OFFSET, NO_BOARD),
	ARRAY_2D(RANGE, luma_offset, NO_BOARD),
	ARRAY_3D(RANGE, chroma_offset, NO_BOARD),
	{},
};

static const struct field decode[] = {
	NUMBER(DECODE, pic_order_cnt_val, RK3588 | IMX8M | CEDRUS | MT8195),
	NUMBER(DECODE, short_term_ref_pic_set_size, IMX8M | MT8195),
	NUMBER(DECODE, long_term_ref_pic_set_size, IMX8M | MT8195),
	NUMBER(DECODE, num_poc_st_curr_before, RK3399 | IMX8M | MT8195),
	NUMBER(DECODE, num_poc_st_curr_after, RK3399 | IMX8M | MT8195),
	NUMBER(DECODE, num_poc_lt_curr, RK3399 | IMX8M | MT8195),
	ARRAY(DECODE, poc_st_curr_before, IMX8M | MT8195),
	ARRAY(DECODE, poc_st_curr_after, IMX8M | MT8195),
	ARRAY(DECODE, poc_lt_curr, IMX8M | MT8195),
	NUMBER(DECODE, num_delta_pocs_of_ref_rps_idx, MT8195),
	FLAG(DECODE, V4L2_HEVC_DECODE_PARAM_FLAG_IRAP_PIC, IMX8M | MT8195),
	FLAG(DECODE, V4L2_HEVC_DECODE_PARAM_FLAG_IDR_PIC, RK3399 | RK3588 | IMX8M | MT8195),
	{},
};

static const struct field entry[] = {
	NUMBER(ENTRY, timestamp, ALL_BOARDS & ~IMX8M),
	FLAG(ENTRY, V4L2_HEVC_DPB_ENTRY_LONG_TERM_REFERENCE, ALL_BOARDS & ~RK3588),
	NUMBER(ENTRY, pic_order_cnt_val, ALL_BOARDS),
	{},
};

static const struct field pps[] = {
	NUMBER(PPS, pic_parameter_set_id, RK3399 | RK3588 | MT8195),
	ARRAY(PPS, column_width_minus1, ALL_THREE | MT8195),
	ARRAY(PPS, row_height_minus1, ALL_THREE | MT8195),
	{},
};

const struct structure hevc_slice_fields = { "v4l2_ctrl_hevc_slice_params", slice };
const struct structure hevc_range_slice_fields = { "slvpu_ctrl_hevc_range_slice_params",
						   range_slice };
const struct structure hevc_decode_fields = { "v4l2_ctrl_hevc_decode_params", decode };
const struct structure hevc_dpb_fields = { "v4l2_ctrl_hevc_decode_params.dpb", entry };
const struct structure hevc_pps_fields = { "v4l2_ctrl_hevc_pps", pps };
