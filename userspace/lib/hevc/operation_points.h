/* SPDX-License-Identifier: MIT */
/*
 * Operation points (H.265 7.4.3.1, clause 10). One is a set of layer ids and a highest temporal id.
 * The VPS lists the layer sets and their HRD parameters, and should say nothing twice.
 */
#ifndef USERSPACE_LIB_HEVC_OPERATION_POINTS_H
#define USERSPACE_LIB_HEVC_OPERATION_POINTS_H

#include "userspace/lib/hevc/params.h"

struct hevc_operation_point {
	uint64_t layers; /* a bit for each nuh_layer_id */
	unsigned int max_temporal_id;
};

static inline uint64_t hevc_layer_set(const struct hevc_vps *vps, unsigned int index)
{
	const struct slvpu_ctrl_hevc_layer_set *sets = vps->layer_sets.data;

	return sets[index].layer_id_included;
}

/*
 * Parses a VPS that has been sent, and logs an error for each rule that it breaks and a warning for
 * what it says twice. Returns false if it cannot be parsed, which leaves it with no layer set.
 */
bool hevc_review_vps(struct hevc_vps *vps, const struct param_set *set,
		     const struct slvpu_log *log);

/* Returns NULL, or why an SPS does not fit a VPS that has been parsed. */
const char *hevc_vps_conflict(const struct hevc_vps *vps, const struct hevc_sps *sps);

/*
 * The format of an SPS, with the picture rate that it or its VPS fixes for the sub-layers up to
 * @max_temporal_id. Where neither does, the rate is that of all sub-layers.
 */
struct slvpu_format hevc_format(const struct hevc_sps *sps, const struct hevc_vps *vps,
				unsigned int max_temporal_id);

/* Clause 10: whether a unit stays when @target is extracted from a stream that holds @whole. */
bool hevc_operation_point_keeps(const struct hevc_operation_point *target,
				const struct hevc_operation_point *whole, const struct nal *nal,
				const struct nal_header *header);

#endif
