/* SPDX-License-Identifier: MIT */
/* Reference picture lists, marking, and pictures that are not there (8.3.2 to 8.3.4). */
#ifndef USERSPACE_LIB_VVC_REFS_H
#define USERSPACE_LIB_VVC_REFS_H

#include "firmware/headers/vvc/headers.h"
#include "userspace/lib/stream/frontend.h"

/**
 * struct vvc_refs - the references of the current picture
 * @ctrl: its order count and its DPB
 * @pictures: the picture behind each entry; the DPB keeps them alive
 * @generate_below: a missing picture with a lower order count is from before the point of random
 *	access, and so no damage
 * @stand_in: optional: takes the place of a lost picture if the DPB has nothing
 */
struct vvc_refs {
	struct slvpu_ctrl_vvc_decode_params ctrl;
	struct picture *pictures[SLVPU_VVC_DPB_SIZE];
	int64_t generate_below;
	struct picture *stand_in;
};

/* Starts a picture: keeps the references that its first slice lists, and drops the others. */
void vvc_mark_references(struct dpb *dpb, struct vvc_refs *refs, const struct vvc_active *a,
			 const struct vvc_slice *slice, int32_t order_count);

/*
 * Fills in a slice's lists, and gives the open picture their references. One that the DPB lacks is
 * added as missing. Returns 0; -ERANGE if the picture would have too many; or -ENOMEM.
 */
int vvc_build_lists(struct frontend *f, struct vvc_refs *refs, const struct vvc_active *a,
		    struct vvc_slice *slice);

/* Lets later pictures know how to resample this one. */
void vvc_keep_scaling_window(struct picture *picture, const struct slvpu_vvc_window *window);

/* Whether all the references of a slice are pictures that did arrive. */
bool vvc_finds_references(const struct dpb *dpb, const struct vvc_active *a,
			  const struct vvc_slice *slice, int32_t order_count);

#endif
