/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * Control payloads for the HEVC range extensions, whose fields mainline's controls lack. Both are
 * optional: all zeroes mean version 1 of the standard.
 */
#ifndef _UAPI_SLVPU_HEVC_RANGE_H
#define _UAPI_SLVPU_HEVC_RANGE_H

#include <linux/types.h>
#include <linux/v4l2-controls.h>

#define SLVPU_HEVC_RANGE_FLAG_TRANSFORM_SKIP_ROTATION 0x001
#define SLVPU_HEVC_RANGE_FLAG_TRANSFORM_SKIP_CONTEXT 0x002
#define SLVPU_HEVC_RANGE_FLAG_IMPLICIT_RDPCM 0x004
#define SLVPU_HEVC_RANGE_FLAG_EXPLICIT_RDPCM 0x008
#define SLVPU_HEVC_RANGE_FLAG_EXTENDED_PRECISION_PROCESSING 0x010
#define SLVPU_HEVC_RANGE_FLAG_INTRA_SMOOTHING_DISABLED 0x020
#define SLVPU_HEVC_RANGE_FLAG_HIGH_PRECISION_OFFSETS 0x040
#define SLVPU_HEVC_RANGE_FLAG_PERSISTENT_RICE_ADAPTATION 0x080
#define SLVPU_HEVC_RANGE_FLAG_CABAC_BYPASS_ALIGNMENT 0x100
#define SLVPU_HEVC_RANGE_FLAG_CROSS_COMPONENT_PREDICTION 0x200
#define SLVPU_HEVC_RANGE_FLAG_CHROMA_QP_OFFSET_LIST 0x400
#define SLVPU_HEVC_RANGE_FLAGS 0x7ff

/**
 * struct slvpu_ctrl_hevc_range_params - sps_range_extension() and pps_range_extension()
 * @flags: SLVPU_HEVC_RANGE_FLAG_*, one for each flag of the two structures
 * @log2_max_transform_skip_block_size_minus2: largest block that may skip the transform
 * @diff_cu_chroma_qp_offset_depth: size of a chroma quantisation group, below the CTB's
 * @chroma_qp_offset_list_len_minus1: entries in the two lists, less one
 * @log2_sao_offset_scale_luma: left shift of luma SAO offsets
 * @log2_sao_offset_scale_chroma: left shift of chroma SAO offsets
 * @cb_qp_offset_list: Cb offsets that a coding unit can choose from
 * @cr_qp_offset_list: Cr offsets that a coding unit can choose from
 * @reserved: must be zero
 */
struct slvpu_ctrl_hevc_range_params {
	__u32 flags;
	__u8 log2_max_transform_skip_block_size_minus2;
	__u8 diff_cu_chroma_qp_offset_depth;
	__u8 chroma_qp_offset_list_len_minus1;
	__u8 log2_sao_offset_scale_luma;
	__u8 log2_sao_offset_scale_chroma;
	__s8 cb_qp_offset_list[6];
	__s8 cr_qp_offset_list[6];
	__u8 reserved[11];
};

#define SLVPU_HEVC_RANGE_SLICE_FLAG_CU_CHROMA_QP_OFFSET 0x1
#define SLVPU_HEVC_RANGE_SLICE_FLAGS 0x1

/**
 * struct slvpu_ctrl_hevc_range_slice_params - what the range extensions add to a slice header
 * @flags: SLVPU_HEVC_RANGE_SLICE_FLAG_*
 * @luma_offset: luma_offset_l0 and luma_offset_l1
 * @chroma_offset: ChromaOffsetL0 and ChromaOffsetL1, Cb then Cr
 * @reserved: must be zero
 *
 * There is one element for each element of V4L2_CID_STATELESS_HEVC_SLICE_PARAMS. With
 * SLVPU_HEVC_RANGE_FLAG_HIGH_PRECISION_OFFSETS the offsets here replace the 8-bit ones of
 * &struct v4l2_hevc_pred_weight_table; without it they are ignored.
 */
struct slvpu_ctrl_hevc_range_slice_params {
	__u32 flags;
	__s16 luma_offset[2][V4L2_HEVC_DPB_ENTRIES_NUM_MAX];
	__s16 chroma_offset[2][V4L2_HEVC_DPB_ENTRIES_NUM_MAX][2];
	__u8 reserved[12];
};

#endif
