/* SPDX-License-Identifier: MIT */
/* Facts about intra modes that both parsing and prediction need. */
#ifndef FIRMWARE_VVC_TABLES_ANGLES_H
#define FIRMWARE_VVC_TABLES_ANGLES_H

#include "firmware/vvc/commands.h"

/* intraPredAngle (8.4.5.2.13): 32nds of a sample for each line. */
static inline int intra_angle(int mode)
{
	static const int16_t angles[31] = { 0,	1,  2,	3,   4,	  6,   8,   10,	 12, 14, 16,
					    18, 20, 23, 26,  29,  32,  35,  39,	 45, 51, 57,
					    64, 73, 86, 102, 128, 171, 256, 341, 512 };
	/* Planar and DC lie between modes 2 and -1, and are not angles. */
	const int gap = mode < 0 ? 2 : 0;
	/* How many angles this mode is from the vertical or the horizontal one. */
	const int steps = mode >= INTRA_DIAGONAL ? mode - INTRA_VERTICAL :
						   INTRA_HORIZONTAL - mode - gap;

	return steps < 0 ? -angles[-steps] : angles[steps];
}

/* The magnitude of invAngle, for an angle that is not 0. */
static inline int inverse_angle(int angle)
{
	return (512 * 32 + abs(angle) / 2) / abs(angle);
}

/* mipSizeId (8.4.5.2.2) */
static inline int mip_size_id(int width, int height)
{
	if (width == 4 && height == 4)
		return 0;
	if (width == 4 || height == 4 || (width == 8 && height == 8))
		return 1;
	return 2;
}

#endif
