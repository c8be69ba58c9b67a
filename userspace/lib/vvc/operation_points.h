/* SPDX-License-Identifier: MIT */
/*
 * Operation points (H.266 7.4.3.3, C.6). One is an output layer set, which the VPS lists, and a
 * highest temporal id.
 */
#ifndef USERSPACE_LIB_VVC_OPERATION_POINTS_H
#define USERSPACE_LIB_VVC_OPERATION_POINTS_H

#include "userspace/lib/vvc/params.h"

struct vvc_operation_point {
	uint64_t layers; /* a bit for each nuh_layer_id; 0 for all */
	unsigned int max_temporal_id;
};

/* Returns NULL, or what is wrong with a VPS. If it cannot be parsed, it has no output layer set. */
const char *vvc_reread_vps(struct vvc_vps *vps, const struct param_set *set,
			   struct buffer *schedules);

/*
 * Parses a VPS that has been sent, and logs an error for a rule that it breaks and a warning for
 * what it says twice. Returns false if it cannot be parsed.
 */
bool vvc_review_vps(struct vvc_vps *vps, const struct param_set *set, const struct slvpu_log *log);

/* Returns NULL, or why the SPS of a layer does not fit a sound VPS. */
const char *vvc_vps_conflict(const struct vvc_vps *vps, const struct vvc_sps *sps,
			     unsigned int layer_id);

/* C.6: whether a unit stays when @target is extracted from a stream that has @all_layers. */
bool vvc_operation_point_keeps(const struct vvc_operation_point *target, uint64_t all_layers,
			       const struct nal *nal, const struct nal_header *header);

#endif
