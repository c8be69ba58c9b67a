// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdint.h>
#include <sys/param.h>

#include "firmware/headers/hevc/tiles.h"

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
