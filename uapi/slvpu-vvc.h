/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * The coded format and the control payloads for stateless decoding of VVC (H.266), version 1.
 *
 * A decoder reads slice data and nothing else, so the client resolves all inference and inheritance:
 * an absent syntax element has its inferred value, and what either the picture header or the slice
 * header may carry is given with each slice. A flag FOO of the SPS stands for sps_foo_enabled_flag
 * or sps_foo_flag, and likewise elsewhere. Variables of the standard are spelt in lower case.
 */
#ifndef _UAPI_SLVPU_VVC_H
#define _UAPI_SLVPU_VVC_H

#include <linux/types.h>

/* The fourcc "S266": the VCL NAL units of a picture, as V4L2_PIX_FMT_HEVC_SLICE has them. */
#define SLVPU_PIX_FMT_VVC_SLICE 0x36363253

/* Level 6.3 (table A.1). */
#define SLVPU_VVC_MAX_TILE_COLUMNS 30
#define SLVPU_VVC_MAX_TILES 990
#define SLVPU_VVC_MAX_SLICES 1000

/* Bytes in SLVPU_CID_VVC_HEADERS. */
#define SLVPU_VVC_MAX_HEADERS (256 << 10)

#define SLVPU_VVC_MAX_LAYER_ID 55
#define SLVPU_VVC_MAX_SUB_LAYERS 7
#define SLVPU_VVC_DPB_SIZE 16
#define SLVPU_VVC_MAX_ACTIVE_REFS 15
#define SLVPU_VVC_CHROMA_QP_TABLE_SIZE 112

#define SLVPU_VVC_SPS_FLAG_ENTROPY_CODING_SYNC (1ULL << 0)
#define SLVPU_VVC_SPS_FLAG_QTBTT_DUAL_TREE_INTRA (1ULL << 1)
#define SLVPU_VVC_SPS_FLAG_MAX_LUMA_TRANSFORM_SIZE_64 (1ULL << 2)
#define SLVPU_VVC_SPS_FLAG_TRANSFORM_SKIP (1ULL << 3)
#define SLVPU_VVC_SPS_FLAG_BDPCM (1ULL << 4)
#define SLVPU_VVC_SPS_FLAG_MTS (1ULL << 5)
#define SLVPU_VVC_SPS_FLAG_EXPLICIT_MTS_INTRA (1ULL << 6)
#define SLVPU_VVC_SPS_FLAG_EXPLICIT_MTS_INTER (1ULL << 7)
#define SLVPU_VVC_SPS_FLAG_LFNST (1ULL << 8)
#define SLVPU_VVC_SPS_FLAG_JOINT_CBCR (1ULL << 9)
#define SLVPU_VVC_SPS_FLAG_SAO (1ULL << 10)
#define SLVPU_VVC_SPS_FLAG_ALF (1ULL << 11)
#define SLVPU_VVC_SPS_FLAG_CCALF (1ULL << 12)
#define SLVPU_VVC_SPS_FLAG_LMCS (1ULL << 13)
#define SLVPU_VVC_SPS_FLAG_TEMPORAL_MVP (1ULL << 14)
#define SLVPU_VVC_SPS_FLAG_SBTMVP (1ULL << 15)
#define SLVPU_VVC_SPS_FLAG_AMVR (1ULL << 16)
#define SLVPU_VVC_SPS_FLAG_BDOF (1ULL << 17)
#define SLVPU_VVC_SPS_FLAG_SMVD (1ULL << 18)
#define SLVPU_VVC_SPS_FLAG_DMVR (1ULL << 19)
#define SLVPU_VVC_SPS_FLAG_MMVD (1ULL << 20)
#define SLVPU_VVC_SPS_FLAG_SBT (1ULL << 21)
#define SLVPU_VVC_SPS_FLAG_AFFINE (1ULL << 22)
#define SLVPU_VVC_SPS_FLAG_6PARAM_AFFINE (1ULL << 23)
#define SLVPU_VVC_SPS_FLAG_AFFINE_AMVR (1ULL << 24)
#define SLVPU_VVC_SPS_FLAG_AFFINE_PROF (1ULL << 25)
#define SLVPU_VVC_SPS_FLAG_BCW (1ULL << 26)
#define SLVPU_VVC_SPS_FLAG_CIIP (1ULL << 27)
#define SLVPU_VVC_SPS_FLAG_GPM (1ULL << 28)
#define SLVPU_VVC_SPS_FLAG_ISP (1ULL << 29)
#define SLVPU_VVC_SPS_FLAG_MRL (1ULL << 30)
#define SLVPU_VVC_SPS_FLAG_MIP (1ULL << 31)
#define SLVPU_VVC_SPS_FLAG_CCLM (1ULL << 32)
#define SLVPU_VVC_SPS_FLAG_CHROMA_HORIZONTAL_COLLOCATED (1ULL << 33)
#define SLVPU_VVC_SPS_FLAG_CHROMA_VERTICAL_COLLOCATED (1ULL << 34)
#define SLVPU_VVC_SPS_FLAG_PALETTE (1ULL << 35)
#define SLVPU_VVC_SPS_FLAG_ACT (1ULL << 36)
#define SLVPU_VVC_SPS_FLAG_IBC (1ULL << 37)
#define SLVPU_VVC_SPS_FLAG_LADF (1ULL << 38)
#define SLVPU_VVC_SPS_FLAG_EXPLICIT_SCALING_LIST (1ULL << 39)
#define SLVPU_VVC_SPS_FLAG_SCALING_MATRIX_FOR_LFNST_DISABLED (1ULL << 40)
#define SLVPU_VVC_SPS_FLAG_SCALING_MATRIX_FOR_ALTERNATIVE_COLOUR_SPACE_DISABLED (1ULL << 41)
#define SLVPU_VVC_SPS_FLAG_SCALING_MATRIX_DESIGNATED_COLOUR_SPACE (1ULL << 42)
#define SLVPU_VVC_SPS_FLAG_DEP_QUANT (1ULL << 43)
#define SLVPU_VVC_SPS_FLAG_SIGN_DATA_HIDING (1ULL << 44)
#define SLVPU_VVC_SPS_FLAG_REF_PIC_RESAMPLING (1ULL << 45)
#define SLVPU_VVC_SPS_FLAGS ((1ULL << 46) - 1)

/**
 * struct slvpu_ctrl_vvc_sps - SLVPU_CID_VVC_SPS: the sequence parameter set (7.4.3.4)
 * @flags: SLVPU_VVC_SPS_FLAG_*
 * @sps_pic_width_max_in_luma_samples: no picture of the sequence is wider
 * @sps_pic_height_max_in_luma_samples: no picture of the sequence is higher
 * @sps_chroma_format_idc: 0 to 3 for 4:0:0, 4:2:0, 4:2:2 and 4:4:4
 * @sps_bitdepth_minus8: bits in a luma or chroma sample, less eight
 * @sps_log2_ctu_size_minus5: CtbLog2SizeY - 5
 * @sps_log2_min_luma_coding_block_size_minus2: MinCbLog2SizeY - 2
 * @sps_log2_transform_skip_max_size_minus2: the largest block that may skip the transform
 * @sps_log2_parallel_merge_level_minus2: Log2ParMrgLevel - 2
 * @sps_min_qp_prime_ts: QpPrimeTsMin is 4 + 6 times this
 * @max_num_merge_cand: MaxNumMergeCand
 * @max_num_gpm_merge_cand: MaxNumGpmMergeCand; 0 without GPM
 * @max_num_ibc_merge_cand: MaxNumIbcMergeCand; 0 without IBC
 * @sps_num_ladf_intervals_minus2: luma intervals of the adaptive deblocking filter, less two
 * @sps_ladf_lowest_interval_qp_offset: the QP offset of the first interval
 * @sps_ladf_qp_offset: the QP offsets of the others
 * @ladf_interval_lower_bound: element i is SpsLadfIntervalLowerBound[i + 1]
 * @chroma_qp_table: ChromaQpTable[i][qp] for Cb, Cr and joint CbCr, at index qp + QpBdOffset
 * @reserved: must be zero
 */
struct slvpu_ctrl_vvc_sps {
	__aligned_u64 flags;
	__u16 sps_pic_width_max_in_luma_samples;
	__u16 sps_pic_height_max_in_luma_samples;
	__u8 sps_chroma_format_idc;
	__u8 sps_bitdepth_minus8;
	__u8 sps_log2_ctu_size_minus5;
	__u8 sps_log2_min_luma_coding_block_size_minus2;
	__u8 sps_log2_transform_skip_max_size_minus2;
	__u8 sps_log2_parallel_merge_level_minus2;
	__u8 sps_min_qp_prime_ts;
	__u8 max_num_merge_cand;
	__u8 max_num_gpm_merge_cand;
	__u8 max_num_ibc_merge_cand;
	__u8 sps_num_ladf_intervals_minus2;
	__s8 sps_ladf_lowest_interval_qp_offset;
	__s8 sps_ladf_qp_offset[4];
	__u32 ladf_interval_lower_bound[4];
	__s8 chroma_qp_table[3][SLVPU_VVC_CHROMA_QP_TABLE_SIZE];
	__u8 reserved[20];
};

/**
 * struct slvpu_vvc_window - a scaling window, as distances from the picture's edges
 * @left: pps_scaling_win_left_offset * SubWidthC: luma samples, negative outside the picture
 * @right: pps_scaling_win_right_offset * SubWidthC
 * @top: pps_scaling_win_top_offset * SubHeightC
 * @bottom: pps_scaling_win_bottom_offset * SubHeightC
 */
struct slvpu_vvc_window {
	__s32 left;
	__s32 right;
	__s32 top;
	__s32 bottom;
};

#define SLVPU_VVC_PPS_FLAG_RECT_SLICE (1U << 0)
#define SLVPU_VVC_PPS_FLAG_LOOP_FILTER_ACROSS_TILES (1U << 1)
#define SLVPU_VVC_PPS_FLAG_LOOP_FILTER_ACROSS_SLICES (1U << 2)
#define SLVPU_VVC_PPS_FLAG_WEIGHTED_PRED (1U << 3)
#define SLVPU_VVC_PPS_FLAG_WEIGHTED_BIPRED (1U << 4)
#define SLVPU_VVC_PPS_FLAG_REF_WRAPAROUND (1U << 5)
#define SLVPU_VVC_PPS_FLAG_CU_QP_DELTA (1U << 6)
#define SLVPU_VVC_PPS_FLAG_CU_CHROMA_QP_OFFSET_LIST (1U << 7)
#define SLVPU_VVC_PPS_FLAGS ((1U << 8) - 1)

/**
 * struct slvpu_ctrl_vvc_pps - SLVPU_CID_VVC_PPS: the picture parameter set (7.4.3.5)
 * @flags: SLVPU_VVC_PPS_FLAG_*
 * @pps_pic_width_in_luma_samples: the picture's width
 * @pps_pic_height_in_luma_samples: the picture's height
 * @scaling_win: the scaling window
 * @ref_wraparound_offset: PpsRefWraparoundOffset * MinCbSizeY: luma samples
 * @pps_cb_qp_offset: added to the QP of Cb
 * @pps_cr_qp_offset: added to the QP of Cr
 * @pps_joint_cbcr_qp_offset_value: added to the QP of a joint chroma residual
 * @pps_chroma_qp_offset_list_len_minus1: entries in the three lists, less one
 * @pps_cb_qp_offset_list: Cb offsets that a coding unit can choose from
 * @pps_cr_qp_offset_list: the same for Cr
 * @pps_joint_cbcr_qp_offset_list: the same for a joint chroma residual
 * @reserved: must be zero
 */
struct slvpu_ctrl_vvc_pps {
	__u32 flags;
	__u16 pps_pic_width_in_luma_samples;
	__u16 pps_pic_height_in_luma_samples;
	struct slvpu_vvc_window scaling_win;
	__u16 ref_wraparound_offset;
	__s8 pps_cb_qp_offset;
	__s8 pps_cr_qp_offset;
	__s8 pps_joint_cbcr_qp_offset_value;
	__u8 pps_chroma_qp_offset_list_len_minus1;
	__s8 pps_cb_qp_offset_list[6];
	__s8 pps_cr_qp_offset_list[6];
	__s8 pps_joint_cbcr_qp_offset_list[6];
	__u8 reserved[16];
};

/**
 * struct slvpu_ctrl_vvc_tiles - SLVPU_CID_VVC_TILES: the picture's tiles (6.5.1)
 * @num_tile_columns: NumTileColumns, at least 1
 * @num_tile_rows: NumTileRows, at least 1
 * @col_width: ColWidthVal: CTBs, which add up to the picture's width
 * @row_height: RowHeightVal: CTBs, which add up to the picture's height
 * @reserved: must be zero
 */
struct slvpu_ctrl_vvc_tiles {
	__u16 num_tile_columns;
	__u16 num_tile_rows;
	__u16 col_width[SLVPU_VVC_MAX_TILE_COLUMNS];
	__u16 row_height[SLVPU_VVC_MAX_TILES];
	__u8 reserved[4];
};

/**
 * struct slvpu_vvc_rect - a rectangle of CTBs
 * @x: its first column
 * @y: its first row
 * @width: its columns
 * @height: its rows
 */
struct slvpu_vvc_rect {
	__u16 x;
	__u16 y;
	__u16 width;
	__u16 height;
};

#define SLVPU_VVC_SUBPIC_FLAG_TREATED_AS_PIC (1U << 0)
#define SLVPU_VVC_SUBPIC_FLAG_LOOP_FILTER_ACROSS (1U << 1)
#define SLVPU_VVC_SUBPIC_FLAGS ((1U << 2) - 1)

/**
 * struct slvpu_ctrl_vvc_subpic - an element of SLVPU_CID_VVC_SUBPICS, a dynamic array
 * @rect: its place in the picture
 * @flags: SLVPU_VVC_SUBPIC_FLAG_*
 * @reserved: must be zero
 *
 * A picture that is not divided has one element, which covers it and has no flags.
 */
struct slvpu_ctrl_vvc_subpic {
	struct slvpu_vvc_rect rect;
	__u32 flags;
	__u8 reserved[4];
};

/**
 * struct slvpu_vvc_partition - the constraints on one kind of coding tree
 * @min_qt_log2_size: MinQtLog2Size: the smallest leaf of the quadtree, in luma samples
 * @max_bt_log2_size: log2 of MaxBtSize: the largest block that may be split in two
 * @max_tt_log2_size: log2 of MaxTtSize: the largest block that may be split in three
 * @max_mtt_hierarchy_depth: how deep such splits may nest
 */
struct slvpu_vvc_partition {
	__u8 min_qt_log2_size;
	__u8 max_bt_log2_size;
	__u8 max_tt_log2_size;
	__u8 max_mtt_hierarchy_depth;
};

#define SLVPU_VVC_PH_FLAG_NON_REF_PIC (1U << 0)
#define SLVPU_VVC_PH_FLAG_LMCS (1U << 1)
#define SLVPU_VVC_PH_FLAG_CHROMA_RESIDUAL_SCALE (1U << 2)
#define SLVPU_VVC_PH_FLAG_EXPLICIT_SCALING_LIST (1U << 3)
#define SLVPU_VVC_PH_FLAG_TEMPORAL_MVP (1U << 4)
#define SLVPU_VVC_PH_FLAG_MMVD_FULLPEL_ONLY (1U << 5)
#define SLVPU_VVC_PH_FLAG_MVD_L1_ZERO (1U << 6)
#define SLVPU_VVC_PH_FLAG_BDOF_DISABLED (1U << 7)
#define SLVPU_VVC_PH_FLAG_DMVR_DISABLED (1U << 8)
#define SLVPU_VVC_PH_FLAG_PROF_DISABLED (1U << 9)
#define SLVPU_VVC_PH_FLAG_JOINT_CBCR_SIGN (1U << 10)
#define SLVPU_VVC_PH_FLAGS ((1U << 11) - 1)

/**
 * struct slvpu_ctrl_vvc_picture_header - SLVPU_CID_VVC_PICTURE_HEADER (7.4.3.8)
 * @flags: SLVPU_VVC_PH_FLAG_*. BDOF, DMVR and PROF are disabled here if the SPS lacks them.
 * @intra_slice_luma: for I slices: the single tree, or the luma tree of two
 * @intra_slice_chroma: for I slices: the chroma tree of two
 * @inter_slice: for P and B slices
 * @ph_cu_qp_delta_subdiv_intra_slice: CuQpDeltaSubdiv in I slices
 * @ph_cu_qp_delta_subdiv_inter_slice: CuQpDeltaSubdiv in P and B slices
 * @ph_cu_chroma_qp_offset_subdiv_intra_slice: CuChromaQpOffsetSubdiv in I slices
 * @ph_cu_chroma_qp_offset_subdiv_inter_slice: CuChromaQpOffsetSubdiv in P and B slices
 * @virtual_boundary_pos_x: VirtualBoundaryPosX: luma samples, from the SPS or the picture header
 * @virtual_boundary_pos_y: VirtualBoundaryPosY
 * @num_ver_virtual_boundaries: NumVerVirtualBoundaries: elements of @virtual_boundary_pos_x
 * @num_hor_virtual_boundaries: NumHorVirtualBoundaries: elements of @virtual_boundary_pos_y
 * @max_num_subblock_merge_cand: MaxNumSubblockMergeCand
 * @reserved: must be zero
 */
struct slvpu_ctrl_vvc_picture_header {
	__u32 flags;
	struct slvpu_vvc_partition intra_slice_luma;
	struct slvpu_vvc_partition intra_slice_chroma;
	struct slvpu_vvc_partition inter_slice;
	__u8 ph_cu_qp_delta_subdiv_intra_slice;
	__u8 ph_cu_qp_delta_subdiv_inter_slice;
	__u8 ph_cu_chroma_qp_offset_subdiv_intra_slice;
	__u8 ph_cu_chroma_qp_offset_subdiv_inter_slice;
	__u16 virtual_boundary_pos_x[3];
	__u16 virtual_boundary_pos_y[3];
	__u8 num_ver_virtual_boundaries;
	__u8 num_hor_virtual_boundaries;
	__u8 max_num_subblock_merge_cand;
	__u8 reserved[13];
};

/* The decoder makes the picture up as 8.3.4.2 says: mid-grey and intra. That is no error. */
#define SLVPU_VVC_DPB_FLAG_UNAVAILABLE (1U << 0)
#define SLVPU_VVC_DPB_FLAGS ((1U << 1) - 1)

/**
 * struct slvpu_vvc_dpb_entry - a picture that the reference picture lists name
 * @timestamp: of its capture buffer, in nanoseconds; ignored if the picture is unavailable
 * @pic_order_cnt_val: its PicOrderCntVal. Parsing depends on it even if the picture is unavailable.
 * @pps_pic_width_in_luma_samples: its width
 * @pps_pic_height_in_luma_samples: its height
 * @scaling_win: its scaling window
 * @flags: SLVPU_VVC_DPB_FLAG_*
 * @reserved: must be zero
 */
struct slvpu_vvc_dpb_entry {
	__aligned_u64 timestamp;
	__s32 pic_order_cnt_val;
	__u16 pps_pic_width_in_luma_samples;
	__u16 pps_pic_height_in_luma_samples;
	struct slvpu_vvc_window scaling_win;
	__u32 flags;
	__u8 reserved[4];
};

#define SLVPU_VVC_DECODE_FLAG_IRAP_PIC (1U << 0)
#define SLVPU_VVC_DECODE_FLAG_GDR_PIC (1U << 1)
#define SLVPU_VVC_DECODE_FLAGS ((1U << 2) - 1)

/**
 * struct slvpu_ctrl_vvc_decode_params - SLVPU_CID_VVC_DECODE_PARAMS: the picture and its references
 * @flags: SLVPU_VVC_DECODE_FLAG_*
 * @pic_order_cnt_val: PicOrderCntVal
 * @num_active_dpb_entries: elements of @dpb in use
 * @nuh_layer_id: the picture's layer
 * @temporal_id: its TemporalId
 * @reserved: must be zero
 * @dpb: every picture that is marked as used for reference
 */
struct slvpu_ctrl_vvc_decode_params {
	__u32 flags;
	__s32 pic_order_cnt_val;
	__u8 num_active_dpb_entries;
	__u8 nuh_layer_id;
	__u8 temporal_id;
	__u8 reserved[5];
	struct slvpu_vvc_dpb_entry dpb[SLVPU_VVC_DPB_SIZE];
};

/**
 * struct slvpu_vvc_pred_weight_table - pred_weight_table() (7.4.9), indexed by list and entry
 * @luma_log2_weight_denom: the denominator of the luma weights
 * @chroma_log2_weight_denom: ChromaLog2WeightDenom
 * @luma_weight_flags: bit i is luma_weight_lX_flag[i]
 * @chroma_weight_flags: bit i is chroma_weight_lX_flag[i]
 * @luma_weight: LumaWeightLX, also where the flag is 0
 * @luma_offset: luma_offset_lX, on the scale of 8-bit samples
 * @chroma_weight: ChromaWeightLX for Cb and Cr, also where the flag is 0
 * @chroma_offset: ChromaOffsetLX for Cb and Cr, on the scale of 8-bit samples
 */
struct slvpu_vvc_pred_weight_table {
	__u8 luma_log2_weight_denom;
	__u8 chroma_log2_weight_denom;
	__u16 luma_weight_flags[2];
	__u16 chroma_weight_flags[2];
	__s16 luma_weight[2][SLVPU_VVC_MAX_ACTIVE_REFS];
	__s16 luma_offset[2][SLVPU_VVC_MAX_ACTIVE_REFS];
	__s16 chroma_weight[2][SLVPU_VVC_MAX_ACTIVE_REFS][2];
	__s16 chroma_offset[2][SLVPU_VVC_MAX_ACTIVE_REFS][2];
};

#define SLVPU_VVC_SLICE_TYPE_B 0
#define SLVPU_VVC_SLICE_TYPE_P 1
#define SLVPU_VVC_SLICE_TYPE_I 2

#define SLVPU_VVC_SLICE_FLAG_ALF (1U << 0)
#define SLVPU_VVC_SLICE_FLAG_ALF_CB (1U << 1)
#define SLVPU_VVC_SLICE_FLAG_ALF_CR (1U << 2)
#define SLVPU_VVC_SLICE_FLAG_ALF_CC_CB (1U << 3)
#define SLVPU_VVC_SLICE_FLAG_ALF_CC_CR (1U << 4)
#define SLVPU_VVC_SLICE_FLAG_LMCS_USED (1U << 5)
#define SLVPU_VVC_SLICE_FLAG_EXPLICIT_SCALING_LIST_USED (1U << 6)
#define SLVPU_VVC_SLICE_FLAG_CABAC_INIT (1U << 7)
#define SLVPU_VVC_SLICE_FLAG_COLLOCATED_FROM_L0 (1U << 8)
#define SLVPU_VVC_SLICE_FLAG_CU_CHROMA_QP_OFFSET (1U << 9)
#define SLVPU_VVC_SLICE_FLAG_SAO_LUMA_USED (1U << 10)
#define SLVPU_VVC_SLICE_FLAG_SAO_CHROMA_USED (1U << 11)
#define SLVPU_VVC_SLICE_FLAG_DEBLOCKING_FILTER_DISABLED (1U << 12)
#define SLVPU_VVC_SLICE_FLAG_DEP_QUANT_USED (1U << 13)
#define SLVPU_VVC_SLICE_FLAG_SIGN_DATA_HIDING_USED (1U << 14)
#define SLVPU_VVC_SLICE_FLAG_TS_RESIDUAL_CODING_DISABLED (1U << 15)
#define SLVPU_VVC_SLICE_FLAGS ((1U << 16) - 1)

/**
 * struct slvpu_ctrl_vvc_slice_params - an element of SLVPU_CID_VVC_SLICE_PARAMS (7.4.8)
 * @bit_size: of the slice's NAL unit in the buffer, with its start code if it has one
 * @data_byte_offset: from there to slice_data(), not counting emulation prevention bytes
 * @flags: SLVPU_VVC_SLICE_FLAG_*
 * @rect: with SLVPU_VVC_PPS_FLAG_RECT_SLICE: whole tiles, or whole CTB rows of one tile
 * @first_tile: without that flag: sh_slice_address, a tile's index in raster order
 * @num_tiles: without that flag: sh_num_tiles_in_slice_minus1 + 1
 * @subpic_idx: CurrSubpicIdx: an element of SLVPU_CID_VVC_SUBPICS
 * @sh_slice_type: SLVPU_VVC_SLICE_TYPE_*
 * @slice_qp_y: SliceQpY
 * @sh_cb_qp_offset: added to pps_cb_qp_offset
 * @sh_cr_qp_offset: added to pps_cr_qp_offset
 * @sh_joint_cbcr_qp_offset: added to pps_joint_cbcr_qp_offset_value
 * @beta_offset_div2: sh_luma_beta_offset_div2, sh_cb_beta_offset_div2, sh_cr_beta_offset_div2
 * @tc_offset_div2: sh_luma_tc_offset_div2, sh_cb_tc_offset_div2, sh_cr_tc_offset_div2
 * @sh_num_alf_aps_ids_luma: elements of @sh_alf_aps_id_luma
 * @sh_alf_aps_id_luma: the APSs that luma CTBs can choose from
 * @sh_alf_aps_id_chroma: the APS of the chroma filters
 * @sh_alf_cc_aps_id: sh_alf_cc_cb_aps_id and sh_alf_cc_cr_aps_id
 * @sh_collocated_ref_idx: the collocated picture's entry in its list
 * @num_ref_idx_active: NumRefIdxActive; 0 for a list that the slice type lacks
 * @ref_idx: the active entries of RefPicList, as indices below num_active_dpb_entries
 * @reserved0: must be zero
 * @long_term: for each list, bit i is set if entry i is a long-term reference
 * @pred_weight_table: used if the PPS enables weighted prediction for the slice's type
 * @reserved: must be zero
 */
struct slvpu_ctrl_vvc_slice_params {
	__u32 bit_size;
	__u32 data_byte_offset;
	__u32 flags;
	struct slvpu_vvc_rect rect;
	__u16 first_tile;
	__u16 num_tiles;
	__u16 subpic_idx;
	__u8 sh_slice_type;
	__s8 slice_qp_y;
	__s8 sh_cb_qp_offset;
	__s8 sh_cr_qp_offset;
	__s8 sh_joint_cbcr_qp_offset;
	__s8 beta_offset_div2[3];
	__s8 tc_offset_div2[3];
	__u8 sh_num_alf_aps_ids_luma;
	__u8 sh_alf_aps_id_luma[7];
	__u8 sh_alf_aps_id_chroma;
	__u8 sh_alf_cc_aps_id[2];
	__u8 sh_collocated_ref_idx;
	__u8 num_ref_idx_active[2];
	__u8 ref_idx[2][SLVPU_VVC_MAX_ACTIVE_REFS];
	__u8 reserved0;
	__u16 long_term[2];
	struct slvpu_vvc_pred_weight_table pred_weight_table;
	__u8 reserved[8];
};

#define SLVPU_VVC_ALF_APS_COUNT 8
#define SLVPU_VVC_ALF_CLASSES 25
#define SLVPU_VVC_ALF_MAX_CHROMA_FILTERS 8
#define SLVPU_VVC_ALF_MAX_CC_FILTERS 4

#define SLVPU_VVC_ALF_FLAG_LUMA_FILTER_SIGNAL (1U << 0)
#define SLVPU_VVC_ALF_FLAGS ((1U << 1) - 1)

/**
 * struct slvpu_vvc_alf_aps - alf_data() (7.4.3.18)
 * @flags: SLVPU_VVC_ALF_FLAG_*
 * @num_chroma_filters: alf_chroma_num_alt_filters_minus1 + 1, or 0 if none is signalled
 * @num_cc_filters: alf_cc_cb_filters_signalled_minus1 + 1, or 0; then the same for Cr
 * @luma_coeff: AlfCoeffL, for each class
 * @luma_clip_idx: alf_luma_clip_idx, for each class
 * @chroma_coeff: AlfCoeffC, for each alternative
 * @chroma_clip_idx: alf_chroma_clip_idx, for each alternative
 * @cc_coeff: CcAlfApsCoeffCb and CcAlfApsCoeffCr
 * @reserved: must be zero
 */
struct slvpu_vvc_alf_aps {
	__u8 flags;
	__u8 num_chroma_filters;
	__u8 num_cc_filters[2];
	__s8 luma_coeff[SLVPU_VVC_ALF_CLASSES][12];
	__u8 luma_clip_idx[SLVPU_VVC_ALF_CLASSES][12];
	__s8 chroma_coeff[SLVPU_VVC_ALF_MAX_CHROMA_FILTERS][6];
	__u8 chroma_clip_idx[SLVPU_VVC_ALF_MAX_CHROMA_FILTERS][6];
	__s8 cc_coeff[2][SLVPU_VVC_ALF_MAX_CC_FILTERS][7];
	__u8 reserved[4];
};

/**
 * struct slvpu_ctrl_vvc_alf - SLVPU_CID_VVC_ALF: the adaptive loop filter's parameter sets
 * @present: bit i is set if @aps[i] is given
 * @reserved: must be zero
 * @aps: by aps_adaptation_parameter_set_id
 */
struct slvpu_ctrl_vvc_alf {
	__u8 present;
	__u8 reserved[7];
	struct slvpu_vvc_alf_aps aps[SLVPU_VVC_ALF_APS_COUNT];
};

#define SLVPU_VVC_LMCS_BINS 16

/**
 * struct slvpu_ctrl_vvc_lmcs - SLVPU_CID_VVC_LMCS: the picture's lmcs_data() (7.4.3.19)
 * @lmcs_min_bin_idx: the first bin that has codewords
 * @lmcs_delta_max_bin_idx: the last one is 15 less this
 * @lmcs_delta_crs: lmcsDeltaCrs, with its sign
 * @reserved: must be zero
 * @lmcs_delta_cw: lmcsDeltaCW, with its sign; ignored outside those bins
 */
struct slvpu_ctrl_vvc_lmcs {
	__u8 lmcs_min_bin_idx;
	__u8 lmcs_delta_max_bin_idx;
	__s8 lmcs_delta_crs;
	__u8 reserved[5];
	__s16 lmcs_delta_cw[SLVPU_VVC_LMCS_BINS];
};

#define SLVPU_VVC_SCALING_MATRICES 28
#define SLVPU_VVC_FIRST_SCALING_DC 14

/**
 * struct slvpu_ctrl_vvc_scaling_list - SLVPU_CID_VVC_SCALING_LIST: the picture's (7.4.3.20)
 * @scaling_matrix_rec: ScalingMatrixRec[id][x][y] at index y * matrixSize + x, where matrixSize is
 *	2 for ids 0 and 1, 4 up to id 7 and 8 from there on
 * @scaling_matrix_dc_rec: ScalingMatrixDcRec[id - 14]
 * @reserved: must be zero
 */
struct slvpu_ctrl_vvc_scaling_list {
	__u8 scaling_matrix_rec[SLVPU_VVC_SCALING_MATRICES][64];
	__u8 scaling_matrix_dc_rec[SLVPU_VVC_SCALING_MATRICES - SLVPU_VVC_FIRST_SCALING_DC];
	__u8 reserved[2];
};

#endif
