/* SPDX-License-Identifier: MIT */
/* Fills the open job's controls from the parameter sets and headers of its picture. */
#ifndef USERSPACE_LIB_VVC_JOB_H
#define USERSPACE_LIB_VVC_JOB_H

#include "firmware/headers/vvc/headers.h"
#include "userspace/lib/stream/frontend.h"
#include "userspace/lib/vvc/params.h"

/* All return 0 or -ENOMEM. An APS that is missing is damage to the picture, and is made up for. */

/* The controls that do not depend on the slices. */
int vvc_job_set_picture(struct frontend *f, const struct vvc_params *params,
			const struct vvc_active *a, const struct vvc_picture_header *ph);

/* Adds the ALF APSs that a slice names, and clears its flags for the APSs that the job lacks. */
int vvc_job_add_aps_of(struct frontend *f, const struct vvc_params *params,
		       struct slvpu_ctrl_vvc_slice_params *slice);

/* Adds an ALF APS, if there is one and the job lacks it, so that a later one cannot replace it. */
int vvc_job_pin_alf(struct backend_job *job, const struct vvc_params *params, unsigned int id);

/* Adds a unit to those that an audit reads. One that is empty or has no room is left out. */
int vvc_job_add_unit(struct backend_job *job, const struct buffer *nal);

#endif
