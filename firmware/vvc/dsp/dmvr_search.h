/* SPDX-License-Identifier: MIT */
/* The decisions of DMVR (8.5.3.1, 8.5.3.5) given the costs, for both C and vector code. */
#ifndef FIRMWARE_VVC_DSP_DMVR_SEARCH_H
#define FIRMWARE_VVC_DSP_DMVR_SEARCH_H

#include "firmware/vvc/dsp/inter.h"

/* The offsets that are tried form a square, and are numbered in raster order. */
#define DMVR_SIDE (2 * DMVR_RANGE + 1)
#define DMVR_OFFSETS (DMVR_SIDE * DMVR_SIDE)
#define DMVR_CENTRE (DMVR_OFFSETS / 2)

/* The search compares predictions of this many bits, whatever the depth. */
#define DMVR_BITS 10

/* The unrefined vector is favoured: a quarter is taken off its cost. */
static inline int favoured(int cost)
{
	return cost - (cost >> 2);
}

/* 8.5.3.5: where a parabola through three costs is lowest, in sixteenths, rounded toward zero. */
static inline int parabola_minimum(int before, int best, int after)
{
	const int curve = before + after - 2 * best;

	if (!curve)
		return 0;
	return 8 * (before - after) / curve;
}

/* @best is the offset with the lowest @cost. A fraction is added unless it lies on the border. */
static inline struct dmvr_result dmvr_decide(const int *cost, int best)
{
	const int x = best % DMVR_SIDE - DMVR_RANGE, y = best / DMVR_SIDE - DMVR_RANGE;
	struct dmvr_result result = { mv_times((struct mv){ x, y }, 1 << LUMA_FRAC_BITS),
				      cost[best] };

	if (abs(x) < DMVR_RANGE && abs(y) < DMVR_RANGE) {
		result.offset.x += parabola_minimum(cost[best - 1], cost[best], cost[best + 1]);
		result.offset.y += parabola_minimum(cost[best - DMVR_SIDE], cost[best],
						    cost[best + DMVR_SIDE]);
	}
	return result;
}

#endif
