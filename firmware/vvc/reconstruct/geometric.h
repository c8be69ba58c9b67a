/* SPDX-License-Identifier: MIT */
/* The line that divides a block in geometric partitioning mode (8.5.7). */
#ifndef FIRMWARE_VVC_RECONSTRUCT_GEOMETRIC_H
#define FIRMWARE_VVC_RECONSTRUCT_GEOMETRIC_H

#include "firmware/vvc/dsp/dsp.h"

/*
 * weightIdx of the luma sample at (x, y) is origin + x * across + y * down. The signs are such that
 * the first partition lies on the positive side.
 */
static inline struct ramp partition_line(int partition_idx, int width, int height)
{
	/* angleIdx and distanceIdx, as 4 * angleIdx + distanceIdx. */
	static const uint8_t lines[64] = {
		1,  3,	8,  9,	10,  11,  12,  13,  14,	 15,  16,  17,	18,  19,  20,  21,
		22, 23, 33, 35, 44,  45,  46,  47,  48,	 49,  50,  51,	52,  53,  54,  55,
		56, 57, 58, 59, 65,  67,  73,  74,  75,	 77,  78,  79,	81,  82,  83,  85,
		86, 87, 97, 99, 109, 110, 111, 113, 114, 115, 117, 118, 119, 121, 122, 123,
	};
	static const int8_t displacement[32] = { 8,  8,	 8,  8,	 4,  4,	 2,  1,	 0,  -1, -2,
						 -4, -4, -8, -8, -8, -8, -8, -8, -8, -4, -4,
						 -2, -1, 0,  1,	 2,  4,	 4,  8,	 8,  8 };
	const int angle = lines[partition_idx] / 4;
	const int distance = lines[partition_idx] % 4 * (angle < 16 ? 1 : -1);
	const bool moves_down = angle % 16 == 8 || (angle % 16 && height >= width);
	const int x = -width / 2 + (moves_down ? 0 : distance * width / 8);
	const int y = -height / 2 + (moves_down ? distance * height / 8 : 0);
	const int sign = angle >= 13 && angle <= 27 ? -1 : 1;
	const int across = sign * displacement[angle], down = sign * displacement[(angle + 8) % 32];

	return (struct ramp){ (2 * x + 1) * across + (2 * y + 1) * down, 2 * across, 2 * down };
}

#endif
