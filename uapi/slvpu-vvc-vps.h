/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * Control payloads for the VVC video parameter set (H.266 7.4.3.3) and the operation point being
 * decoded. Both are optional, and no sample depends on them. A set of layers has a bit for each
 * nuh_layer_id.
 */
#ifndef _UAPI_SLVPU_VVC_VPS_H
#define _UAPI_SLVPU_VVC_VPS_H

#include <linux/types.h>

#define SLVPU_VVC_MAX_LAYERS 64
#define SLVPU_VVC_MAX_OLSS 257

/**
 * struct slvpu_ctrl_vvc_vps - SLVPU_CID_VVC_VPS; all zeroes mean that there is no VPS
 * @layers: the set of every vps_layer_id
 * @direct_ref_layers: by nuh_layer_id, the set of layers that vps_direct_ref_layer_flag names
 * @num_units_in_tick: the length of a clock tick, in units of 1 / @time_scale seconds, or 0
 * @time_scale: time units in a second, or 0
 * @total_num_olss: TotalNumOlss: elements of SLVPU_CID_VVC_OLS
 * @target_ols_idx: TargetOlsIdx: the output layer set of the operation point
 * @target_temporal_id: Htid: the highest temporal id of the operation point
 * @vps_video_parameter_set_id: from 1 to 15
 * @vps_max_sublayers_minus1: the highest temporal id in the stream
 * @reserved: must be zero
 */
struct slvpu_ctrl_vvc_vps {
	__aligned_u64 layers;
	__aligned_u64 direct_ref_layers[SLVPU_VVC_MAX_LAYERS];
	__u32 num_units_in_tick;
	__u32 time_scale;
	__u16 total_num_olss;
	__u16 target_ols_idx;
	__u8 target_temporal_id;
	__u8 vps_video_parameter_set_id;
	__u8 vps_max_sublayers_minus1;
	__u8 reserved[9];
};

/**
 * struct slvpu_ctrl_vvc_ols - an element of SLVPU_CID_VVC_OLS, a dynamic array: an output layer set
 * @layers: LayerIdInOls. Element 0 holds the lowest layer alone.
 * @output_layers: OutputLayerIdInOls
 * @general_profile_idc: of its profile_tier_level()
 * @general_tier_flag: of the same
 * @general_level_idc: of the same
 * @vps_ptl_max_tid: the highest temporal id for which that level is given
 * @reserved: must be zero
 */
struct slvpu_ctrl_vvc_ols {
	__aligned_u64 layers;
	__aligned_u64 output_layers;
	__u8 general_profile_idc;
	__u8 general_tier_flag;
	__u8 general_level_idc;
	__u8 vps_ptl_max_tid;
	__u8 reserved[12];
};

#endif
