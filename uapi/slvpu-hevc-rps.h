/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * Mainline's two controls for the reference picture sets of an HEVC SPS, for kernel headers that
 * lack them. A decoder that reads slice headers needs them, unless it is told how long each set is.
 */
#ifndef _UAPI_SLVPU_HEVC_RPS_H
#define _UAPI_SLVPU_HEVC_RPS_H

#include <linux/types.h>
#include <linux/v4l2-controls.h>

#ifndef V4L2_CID_STATELESS_HEVC_EXT_SPS_ST_RPS

#define V4L2_CID_STATELESS_HEVC_EXT_SPS_ST_RPS (V4L2_CID_CODEC_STATELESS_BASE + 408)
#define V4L2_CID_STATELESS_HEVC_EXT_SPS_LT_RPS (V4L2_CID_CODEC_STATELESS_BASE + 409)

/* In newer headers, these belong to enum v4l2_ctrl_type in videodev2.h. */
#define V4L2_CTRL_TYPE_HEVC_EXT_SPS_ST_RPS 0x0275
#define V4L2_CTRL_TYPE_HEVC_EXT_SPS_LT_RPS 0x0276

#define V4L2_HEVC_EXT_SPS_ST_RPS_FLAG_INTER_REF_PIC_SET_PRED 0x1

/**
 * struct v4l2_ctrl_hevc_ext_sps_st_rps - one st_ref_pic_set() of an SPS (7.3.7)
 * @delta_idx_minus1: in a predicted set, how far back its source is; an SPS implies 0
 * @delta_rps_sign: in a predicted set, 1 if the source is shifted to lower order counts
 * @num_negative_pics: pictures that come before the current one in output order
 * @num_positive_pics: pictures that come after it
 * @used_by_curr_pic: a bit for each picture that the current one may predict from, the negative
 *	ones first; in a predicted set, a bit for each used_by_curr_pic_flag
 * @use_delta_flag: in a predicted set, a bit for each, with those that are inferred
 * @abs_delta_rps_minus1: in a predicted set, the size of the shift, less one
 * @delta_poc_s0_minus1: the step to each negative picture from the one before it, less one
 * @delta_poc_s1_minus1: likewise for the positive pictures
 * @flags: V4L2_HEVC_EXT_SPS_ST_RPS_FLAG_*
 */
struct v4l2_ctrl_hevc_ext_sps_st_rps {
	__u8 delta_idx_minus1;
	__u8 delta_rps_sign;
	__u8 num_negative_pics;
	__u8 num_positive_pics;
	__u32 used_by_curr_pic;
	__u32 use_delta_flag;
	__u16 abs_delta_rps_minus1;
	__u16 delta_poc_s0_minus1[16];
	__u16 delta_poc_s1_minus1[16];
	__u16 flags;
};

#define V4L2_HEVC_EXT_SPS_LT_RPS_FLAG_USED_LT 0x1

/**
 * struct v4l2_ctrl_hevc_ext_sps_lt_rps - one long-term candidate of an SPS
 * @lt_ref_pic_poc_lsb_sps: the low bits of its order count
 * @flags: V4L2_HEVC_EXT_SPS_LT_RPS_FLAG_USED_LT is used_by_curr_pic_lt_sps_flag
 */
struct v4l2_ctrl_hevc_ext_sps_lt_rps {
	__u16 lt_ref_pic_poc_lsb_sps;
	__u16 flags;
};

#endif
#endif
