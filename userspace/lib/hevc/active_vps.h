/* SPDX-License-Identifier: MIT */
/* The VPS during decoding. No sample depends on it, so one that is at fault is just left out. */
#ifndef USERSPACE_LIB_HEVC_ACTIVE_VPS_H
#define USERSPACE_LIB_HEVC_ACTIVE_VPS_H

#include "userspace/lib/hevc/operation_points.h"
#include "userspace/lib/stream/frontend.h"

/**
 * struct hevc_active_vps - the VPS that the active SPS refers to
 * @vps: as parsed
 * @vps_version: of the parameter set that it came from, or 0
 * @sps_version: of the SPS that it was last checked against
 * @sound: it breaks no rule of its own
 * @usable: and the SPS fits it, so that a driver will take it
 */
struct hevc_active_vps {
	struct hevc_vps vps;
	uint64_t vps_version;
	uint64_t sps_version;
	bool sound;
	bool usable;
};

/* Warns of a fault once. Returns 0, or -EBADMSG if the caller asked for strictness. */
int hevc_activate_vps(struct hevc_active_vps *active, const struct hevc_params *params,
		      const struct hevc_sps *sps, const struct frontend *f);

/* Returns 0 or -ENOMEM. */
int hevc_set_vps_controls(const struct hevc_active_vps *active, struct backend_job *job,
			  unsigned int temporal_id);

#endif
