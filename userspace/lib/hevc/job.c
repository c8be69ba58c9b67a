// SPDX-License-Identifier: MIT
#include <errno.h>

#include "userspace/lib/hevc/job.h"

/*
 * 6.5.1. A size above the control's limit of 256 CTBs is cut to that. The decoders that take such
 * large pictures work it out for themselves.
 */
static void fill_sizes(uint8_t *size_minus1, int count, int ctbs, bool uniform)
{
	int rest = ctbs;

	for (int i = 0; i < count; i++) {
		int size = size_minus1[i] + 1;

		if (uniform)
			size = (i + 1) * ctbs / count - i * ctbs / count;
		else if (i == count - 1)
			size = rest;
		size_minus1[i] = MIN(size - 1, UINT8_MAX);
		rest -= size;
	}
}

void hevc_fill_tile_sizes(struct v4l2_ctrl_hevc_pps *pps, const struct v4l2_ctrl_hevc_sps *sps)
{
	bool uniform = pps->flags & V4L2_HEVC_PPS_FLAG_UNIFORM_SPACING;

	if (!(pps->flags & V4L2_HEVC_PPS_FLAG_TILES_ENABLED))
		return;
	fill_sizes(pps->column_width_minus1, pps->num_tile_columns_minus1 + 1,
		   slvpu_hevc_ctbs(sps, sps->pic_width_in_luma_samples), uniform);
	fill_sizes(pps->row_height_minus1, pps->num_tile_rows_minus1 + 1,
		   slvpu_hevc_ctbs(sps, sps->pic_height_in_luma_samples), uniform);
}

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
