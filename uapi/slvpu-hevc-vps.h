/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * Control payloads for the HEVC video parameter set (H.265 7.3.2.1 and E.2.2). Its three lists are
 * dynamic arrays, of which &struct slvpu_ctrl_hevc_vps says how many elements count. Values that
 * the bitstream leaves out are given as the standard infers them.
 */
#ifndef _UAPI_SLVPU_HEVC_VPS_H
#define _UAPI_SLVPU_HEVC_VPS_H

#include <linux/types.h>

#define SLVPU_HEVC_MAX_SUB_LAYERS 7
#define SLVPU_HEVC_MAX_LAYER_SETS 1024
#define SLVPU_HEVC_MAX_CPBS 4096

#define SLVPU_HEVC_VPS_FLAG_TEMPORAL_ID_NESTING 0x1
#define SLVPU_HEVC_VPS_FLAG_TIMING_INFO_PRESENT 0x2
#define SLVPU_HEVC_VPS_FLAG_POC_PROPORTIONAL_TO_TIMING 0x4
#define SLVPU_HEVC_VPS_FLAGS 0x7

/**
 * struct slvpu_ctrl_hevc_vps - SLVPU_CID_HEVC_VPS; all zeroes mean that there is no VPS
 * @flags: SLVPU_HEVC_VPS_FLAG_*
 * @vps_num_units_in_tick: the length of a clock tick, in units of 1 / @vps_time_scale seconds
 * @vps_time_scale: time units in a second
 * @vps_num_ticks_poc_diff_one_minus1: clock ticks in one step of picture order count, less one
 * @vps_max_latency_increase_plus1: for each highest temporal id
 * @vps_max_dec_pic_buffering_minus1: for each highest temporal id
 * @vps_max_num_reorder_pics: for each highest temporal id
 * @vps_video_parameter_set_id: the id by which an SPS refers to this VPS
 * @vps_max_layers_minus1: the most layers in the stream, less one
 * @vps_max_sub_layers_minus1: the highest temporal id in the stream
 * @vps_max_layer_id: the highest nuh_layer_id in the stream
 * @num_layer_sets: vps_num_layer_sets_minus1 + 1: elements of SLVPU_CID_HEVC_LAYER_SETS
 * @vps_num_hrd_parameters: elements of SLVPU_CID_HEVC_HRD
 * @target_layer_set: the layer set of the operation point being decoded
 * @target_temporal_id: the highest temporal id of that operation point
 * @reserved: must be zero
 */
struct slvpu_ctrl_hevc_vps {
	__u32 flags;
	__u32 vps_num_units_in_tick;
	__u32 vps_time_scale;
	__u32 vps_num_ticks_poc_diff_one_minus1;
	__u32 vps_max_latency_increase_plus1[SLVPU_HEVC_MAX_SUB_LAYERS];
	__u8 vps_max_dec_pic_buffering_minus1[SLVPU_HEVC_MAX_SUB_LAYERS];
	__u8 vps_max_num_reorder_pics[SLVPU_HEVC_MAX_SUB_LAYERS];
	__u8 vps_video_parameter_set_id;
	__u8 vps_max_layers_minus1;
	__u8 vps_max_sub_layers_minus1;
	__u8 vps_max_layer_id;
	__u16 num_layer_sets;
	__u16 vps_num_hrd_parameters;
	__u16 target_layer_set;
	__u8 target_temporal_id;
	__u8 reserved[11];
};

/**
 * struct slvpu_ctrl_hevc_layer_set - an element of SLVPU_CID_HEVC_LAYER_SETS
 * @layer_id_included: bit j is layer_id_included_flag[i][j]. Element 0 is layer set 0, which
 *	holds the base layer alone.
 */
struct slvpu_ctrl_hevc_layer_set {
	__aligned_u64 layer_id_included;
};

#define SLVPU_HEVC_HRD_SUB_LAYER_FLAG_FIXED_PIC_RATE_GENERAL 0x1
#define SLVPU_HEVC_HRD_SUB_LAYER_FLAG_FIXED_PIC_RATE_WITHIN_CVS 0x2
#define SLVPU_HEVC_HRD_SUB_LAYER_FLAG_LOW_DELAY 0x4
#define SLVPU_HEVC_HRD_SUB_LAYER_FLAGS 0x7

/**
 * struct slvpu_hevc_hrd_sub_layer - the part of hrd_parameters() for one highest temporal id
 * @flags: SLVPU_HEVC_HRD_SUB_LAYER_FLAG_*
 * @cpb_cnt_minus1: alternative CPB specifications, less one
 * @elemental_duration_in_tc_minus1: clock ticks between pictures at a fixed rate, less one
 */
struct slvpu_hevc_hrd_sub_layer {
	__u8 flags;
	__u8 cpb_cnt_minus1;
	__u16 elemental_duration_in_tc_minus1;
};

#define SLVPU_HEVC_HRD_FLAG_NAL_PARAMETERS_PRESENT 0x1
#define SLVPU_HEVC_HRD_FLAG_VCL_PARAMETERS_PRESENT 0x2
#define SLVPU_HEVC_HRD_FLAG_SUB_PIC_PARAMS_PRESENT 0x4
#define SLVPU_HEVC_HRD_FLAG_SUB_PIC_CPB_PARAMS_IN_PIC_TIMING_SEI 0x8
#define SLVPU_HEVC_HRD_FLAGS 0xf

/**
 * struct slvpu_ctrl_hevc_hrd - an element of SLVPU_CID_HEVC_HRD: one hrd_parameters()
 * @flags: SLVPU_HEVC_HRD_FLAG_*
 * @hrd_layer_set_idx: the layer set to which it applies
 * @tick_divisor_minus2: clock sub-ticks in a tick, less two
 * @du_cpb_removal_delay_increment_length_minus1: bits in that SEI field, less one
 * @dpb_output_delay_du_length_minus1: bits in that SEI field, less one
 * @bit_rate_scale: the exponent of the bit rates
 * @cpb_size_scale: the exponent of the CPB sizes
 * @cpb_size_du_scale: the exponent of the CPB sizes for decoding units
 * @initial_cpb_removal_delay_length_minus1: bits in that SEI field, less one
 * @au_cpb_removal_delay_length_minus1: bits in that SEI field, less one
 * @dpb_output_delay_length_minus1: bits in that SEI field, less one
 * @reserved: must be zero
 * @sub_layers: for each highest temporal id
 */
struct slvpu_ctrl_hevc_hrd {
	__u32 flags;
	__u16 hrd_layer_set_idx;
	__u8 tick_divisor_minus2;
	__u8 du_cpb_removal_delay_increment_length_minus1;
	__u8 dpb_output_delay_du_length_minus1;
	__u8 bit_rate_scale;
	__u8 cpb_size_scale;
	__u8 cpb_size_du_scale;
	__u8 initial_cpb_removal_delay_length_minus1;
	__u8 au_cpb_removal_delay_length_minus1;
	__u8 dpb_output_delay_length_minus1;
	__u8 reserved[5];
	struct slvpu_hevc_hrd_sub_layer sub_layers[SLVPU_HEVC_MAX_SUB_LAYERS];
};

#define SLVPU_HEVC_CPB_FLAG_CBR 0x1
#define SLVPU_HEVC_CPB_FLAGS 0x1

/**
 * struct slvpu_ctrl_hevc_cpb - an element of SLVPU_CID_HEVC_CPB: one CPB specification
 * @flags: SLVPU_HEVC_CPB_FLAG_*
 * @bit_rate_value_minus1: the mantissa of the bit rate, less one
 * @cpb_size_value_minus1: the mantissa of the CPB size, less one
 * @cpb_size_du_value_minus1: the same for decoding units
 * @bit_rate_du_value_minus1: the same for decoding units
 *
 * The elements come in the bitstream's order: by hrd_parameters(), then by sub-layer, then the NAL
 * HRD's cpb_cnt_minus1 + 1 before the VCL HRD's.
 */
struct slvpu_ctrl_hevc_cpb {
	__u32 flags;
	__u32 bit_rate_value_minus1;
	__u32 cpb_size_value_minus1;
	__u32 cpb_size_du_value_minus1;
	__u32 bit_rate_du_value_minus1;
};

#endif
