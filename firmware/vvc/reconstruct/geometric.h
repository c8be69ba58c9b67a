/* SPDX-License-Identifier: MIT */
/* The line that divides a block in geometric partitioning mode (8.5.7). */
#ifndef FIRMWARE_VVC_RECONSTRUCT_GEOMETRIC_H
#define FIRMWARE_VVC_RECONSTRUCT_GEOMETRIC_H

#include "firmware/vvc/dsp/dsp.h"

/* wValue is (32 + weightIdx + 4) >> 3, clipped, so the partitions weigh the same on the line. */
#define GPM_WEIGHT_OFFSET (32 + 4)

/* By merge_gpm_partition_idx. */
static const uint8_t gpm_angle_idx[64] = {
	0,  0,	2,  2,	2,  2,	3,  3,	3,  3,	4,  4,	4,  4,	5,  5,	5,  5,	8,  8,	11, 11,
	11, 11, 12, 12, 12, 12, 13, 13, 13, 13, 14, 14, 14, 14, 16, 16, 18, 18, 18, 19, 19, 19,
	20, 20, 20, 21, 21, 21, 24, 24, 27, 27, 27, 28, 28, 28, 29, 29, 29, 30, 30, 30,
};

static const uint8_t gpm_distance_idx[64] = {
	1, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 1, 3, 0, 1,
	2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 1, 3, 1, 2, 3, 1, 2, 3,
	1, 2, 3, 1, 2, 3, 1, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3,
};

static const int8_t gpm_dis_lut[32] = {
	8,  8,	8,  8,	4,  4,	2,  1,	0, -1, -2, -4, -4, -8, -8, -8,
	-8, -8, -8, -8, -4, -4, -2, -1, 0, 1,  2,  4,  4,  8,  8,  8,
};

/*
 * 8.5.7.2: weightIdx of the luma sample at (x, y) is origin + x * across + y * down. It is negated
 * where partFlip is 0, so that the first partition always lies on the positive side.
 */
static inline struct ramp partition_line(int partition_idx, int width, int height)
{
	const int angle_idx = gpm_angle_idx[partition_idx];
	const int distance = gpm_distance_idx[partition_idx] * (angle_idx < 16 ? 1 : -1);
	const bool part_flip = angle_idx < 13 || angle_idx > 27;
	const bool shift_hor = angle_idx % 16 != 8 && (angle_idx % 16 == 0 || height < width);
	const int offset_x = -width / 2 + (shift_hor ? distance * width / 8 : 0);
	const int offset_y = -height / 2 + (shift_hor ? 0 : distance * height / 8);
	const int sign = part_flip ? 1 : -1;
	const int across = sign * gpm_dis_lut[angle_idx];
	const int down = sign * gpm_dis_lut[(angle_idx + 8) % 32];

	return (struct ramp){
		.origin = (2 * offset_x + 1) * across + (2 * offset_y + 1) * down,
		.across = 2 * across,
		.down = 2 * down,
	};
}

#endif
