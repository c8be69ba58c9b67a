/* SPDX-License-Identifier: MIT */
/* Picture order counts, and the scaling of motion vectors by their distances. */
#ifndef FIRMWARE_COMMON_ORDER_H
#define FIRMWARE_COMMON_ORDER_H

#include "firmware/common/util.h"
#include "firmware/firmware.h"

/* One slot more than a request has, for blocks that name no picture of its DPB. */
#define REF_NOWHERE FW_MAX_REFS
#define JOB_MAX_REFS (FW_MAX_REFS + 1)

/* A picture's own order count and those of its DPB. */
struct ref_order {
	int32_t poc;
	int32_t ref_poc[JOB_MAX_REFS];
	uint32_t long_term; /* a mask of DPB slots */
};

/* DiffPicOrderCnt(), which fits 16 bits in any valid stream. */
static inline int poc_distance(const struct ref_order *order, int ref)
{
	return clip64((int64_t)order->poc - order->ref_poc[ref], -INT32_MAX, INT32_MAX);
}

static inline bool is_long_term(const struct ref_order *order, int ref)
{
	return order->long_term >> ref & 1;
}

/* The DPB slot, among @present, whose order count is nearest to @poc; or -1. */
static inline int nearest_ref(const struct ref_order *order, uint32_t present, int32_t poc)
{
	int64_t best_distance = INT64_MAX;
	int best = -1;

	for_each_bit(i, present) {
		int64_t distance = llabs((int64_t)order->ref_poc[i] - poc);

		if (distance < best_distance) {
			best_distance = distance;
			best = (int)i;
		}
	}
	return best;
}

/* distScaleFactor, for a vector that spans @from pictures, not 0, and must span @to. */
static inline int mv_scale_factor(int from, int to)
{
	const int td = iclip(from, -128, 127), tb = iclip(to, -128, 127);
	const int tx = (16384 + (abs(td) >> 1)) / td;

	return iclip((tb * tx + 32) >> 6, -4096, 4095);
}

/* Sign(product) * ((Abs(product) + 127) >> 8), without a branch. */
static inline int mv_apply_factor(int value, int factor)
{
	const int product = value * factor;

	return (product + 127 + (product < 0)) >> 8;
}

#endif
