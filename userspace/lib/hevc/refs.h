/* SPDX-License-Identifier: MIT */
/* The reference picture set (8.3.2 and 8.3.3). */
#ifndef USERSPACE_LIB_HEVC_REFS_H
#define USERSPACE_LIB_HEVC_REFS_H

#include "userspace/lib/hevc/syntax/syntax.h"
#include "userspace/lib/stream/frontend.h"

/**
 * struct hevc_refs - the reference picture set of the current picture
 * @ctrl: its DPB, and the sets as indices into that
 * @pictures: the picture behind each entry; the DPB keeps them alive
 */
struct hevc_refs {
	struct v4l2_ctrl_hevc_decode_params ctrl;
	struct picture *pictures[HEVC_MAX_REFS];
};

/*
 * 8.3.2: marks the pictures of the DPB. A picture that the current one needs and the DPB lacks is
 * added as missing, with @stand_in in its place, or else the nearest picture. Returns 0 or -ENOMEM.
 */
int hevc_apply_rps(struct frontend *f, struct hevc_refs *refs, const struct hevc_sps *sps,
		   const struct hevc_slice *slice, int32_t order_count, struct picture *stand_in);

#endif
