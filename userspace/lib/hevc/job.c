// SPDX-License-Identifier: MIT
#include <errno.h>

#include "userspace/lib/hevc/job.h"

int hevc_set_sps_rps(struct backend_job *job, const struct v4l2_ctrl_hevc_sps *sps,
		     const struct hevc_sps_rps *rps)
{
	struct buffer *short_term = &job->controls[HEVC_CONTROL_ST_RPS];

	short_term->size = 0;
	for (int i = 0; i < sps->num_short_term_ref_pic_sets; i++)
		if (buffer_append(short_term, &rps->st_rps[i].ctrl, sizeof(rps->st_rps[i].ctrl)))
			return -ENOMEM;
	return buffer_set(&job->controls[HEVC_CONTROL_LT_RPS], rps->lt,
			  sps->num_long_term_ref_pics_sps * sizeof(*rps->lt));
}

int hevc_add_entry_points(struct backend_job *job, const struct hevc_slice *slice)
{
	size_t count = slice->ctrl.num_entry_point_offsets;
	uint32_t *offsets;

	if (!count)
		return 0;
	offsets =
		buffer_extend(&job->controls[HEVC_CONTROL_ENTRY_POINTS], count * sizeof(*offsets));
	if (!offsets)
		return -ENOMEM;
	hevc_read_entry_points(slice, offsets);
	return 0;
}
