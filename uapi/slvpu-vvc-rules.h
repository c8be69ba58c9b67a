/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * What the accelerator accepts as VVC controls. The driver applies these rules to refuse a request
 * early, and the firmware applies them again because it trusts no guest.
 *
 * Each check returns NULL, or a constant string that names the field at fault. A check may rely on
 * the checks of the structures that come before its own in &struct slvpu_vvc_controls. Ranges are
 * those of H.266 clause 7.4, unless a comment says otherwise.
 */
#ifndef _UAPI_SLVPU_VVC_RULES_H
#define _UAPI_SLVPU_VVC_RULES_H

#include <linux/types.h>

#include "slvpu-rules.h"
#include "slvpu-vvc.h"

/* The picture size is that of level 6.2 (table A.1), the bit depth that of version 1. */
#define SLVPU_VVC_MIN_SIZE 8
#define SLVPU_VVC_MAX_SIZE 16888
#define SLVPU_VVC_MAX_LUMA_SAMPLES 35651584
#define SLVPU_VVC_MAX_BIT_DEPTH 10

/**
 * struct slvpu_vvc_controls - the control payloads of one request
 * @sps: SLVPU_CID_VVC_SPS
 * @pps: SLVPU_CID_VVC_PPS
 * @tiles: SLVPU_CID_VVC_TILES
 * @subpics: SLVPU_CID_VVC_SUBPICS
 * @ph: SLVPU_CID_VVC_PICTURE_HEADER
 * @decode: SLVPU_CID_VVC_DECODE_PARAMS
 * @alf: SLVPU_CID_VVC_ALF; may be NULL unless a slice names an APS
 * @lmcs: SLVPU_CID_VVC_LMCS; may be NULL unless the picture header enables it
 * @scaling: SLVPU_CID_VVC_SCALING_LIST; may be NULL unless the picture header enables it
 * @slices: SLVPU_CID_VVC_SLICE_PARAMS, in decoding order
 * @num_subpics: elements in @subpics
 * @num_slices: elements in @slices
 */
struct slvpu_vvc_controls {
	const struct slvpu_ctrl_vvc_sps *sps;
	const struct slvpu_ctrl_vvc_pps *pps;
	const struct slvpu_ctrl_vvc_tiles *tiles;
	const struct slvpu_ctrl_vvc_subpic *subpics;
	const struct slvpu_ctrl_vvc_picture_header *ph;
	const struct slvpu_ctrl_vvc_decode_params *decode;
	const struct slvpu_ctrl_vvc_alf *alf;
	const struct slvpu_ctrl_vvc_lmcs *lmcs;
	const struct slvpu_ctrl_vvc_scaling_list *scaling;
	const struct slvpu_ctrl_vvc_slice_params *slices;
	__u32 num_subpics;
	__u32 num_slices;
};

#endif
