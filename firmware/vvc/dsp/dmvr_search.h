/* SPDX-License-Identifier: MIT */
/* The decisions of DMVR (8.5.3.1, 8.5.3.4, 8.5.3.5), given the costs. Shared by C and vector code. */
#ifndef FIRMWARE_VVC_DSP_DMVR_SEARCH_H
#define FIRMWARE_VVC_DSP_DMVR_SEARCH_H

#include "firmware/vvc/dsp/dsp.h"

#define DMVR_SIDE (2 * DMVR_RANGE + 1)
#define DMVR_CENTRE (DMVR_SIDE * DMVR_SIDE / 2)

/* The unrefined vector is favoured by a quarter. */
static inline int favoured(int cost)
{
	return cost - (cost >> 2);
}

/* Where a parabola through three costs is lowest, in sixteenths, rounded toward zero. */
static inline int parabola_minimum(int before, int best, int after)
{
	const int curve = before + after - 2 * best;

	if (!curve)
		return 0;
	return 8 * (before - after) / curve;
}

/* @cost is in raster order, and @best is the index of the first of its lowest, or of the centre. */
static inline struct dmvr_result dmvr_decide(const int *cost, int best)
{
	const int x = best % DMVR_SIDE - DMVR_RANGE, y = best / DMVR_SIDE - DMVR_RANGE;
	struct dmvr_result result = { { 16 * x, 16 * y }, cost[best] };

	if (abs(x) < DMVR_RANGE && abs(y) < DMVR_RANGE) {
		result.offset.x += parabola_minimum(cost[best - 1], cost[best], cost[best + 1]);
		result.offset.y += parabola_minimum(cost[best - DMVR_SIDE], cost[best],
						    cost[best + DMVR_SIDE]);
	}
	return result;
}

#endif
