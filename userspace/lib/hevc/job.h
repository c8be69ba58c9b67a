/* SPDX-License-Identifier: MIT */
/* The parts of a job that our firmware has no use for, but that other decoders read. */
#ifndef USERSPACE_LIB_HEVC_JOB_H
#define USERSPACE_LIB_HEVC_JOB_H

#include "firmware/headers/hevc/lists.h"
#include "firmware/headers/hevc/tiles.h"
#include "userspace/lib/hevc/hevc.h"

/* These return 0 or -ENOMEM. */
int hevc_set_sps_rps(struct backend_job *job, const struct v4l2_ctrl_hevc_sps *sps,
		     const struct hevc_sps_rps *rps);
int hevc_add_entry_points(struct backend_job *job, const struct hevc_slice *slice);

#endif
