/* SPDX-License-Identifier: MIT */
/*
 * What the deblocking filters of both codecs use. Each lane holds one edge of a list, wherever in
 * the row it lies, so the vectors are always full. A vector then has one sample of each line, such
 * as p0.
 */
#ifndef FIRMWARE_COMMON_DSP_VECTOR_DEBLOCK_H
#define FIRMWARE_COMMON_DSP_VECTOR_DEBLOCK_H

#include "firmware/common/dsp/vector/lanes.h"

#define EDGES_AT_ONCE VEC_LANES

/* Where the next edges of a list lie. @offset points into the first; they are @edge_size apart. */
static ALWAYS_INLINE struct places locate(uint8_t *base, const uint32_t *offset, size_t edge_size)
{
	struct places at;

	UNROLL
	for (int i = 0; i < VEC_LANES; i++)
		at.lane[i] = base + *(const uint32_t *)((const uint8_t *)offset + i * edge_size);
	return at;
}

/* A luma segment's decisions look at its first and last lines. */
static ALWAYS_INLINE vec first_line(vec a)
{
	return v_shuffle8(a, V_WORDS(0, 0, 0, 0, 4, 4, 4, 4));
}

static ALWAYS_INLINE vec last_line(vec a)
{
	return v_shuffle8(a, V_WORDS(3, 3, 3, 3, 7, 7, 7, 7));
}

/* dp or dq. Here and below, a side is an array of its samples from the edge outwards. */
static ALWAYS_INLINE vec curvature(const vec *p)
{
	return v_abs(p[2] + p[0] - p[1] - p[1]);
}

/* (sum + 4) >> 3 */
static ALWAYS_INLINE vec eighth(vec sum)
{
	return v_round_shift(sum, 3);
}

/* (5 * tc + 1) >> 1, which the step between p0 and q0 must stay below for a strong filter. */
static ALWAYS_INLINE vec strong_step_limit(vec tc)
{
	return v_avg(tc << 2, tc);
}

/* dSam for the short strong filters, for each line. @curvatures is the sum of both sides'. */
static ALWAYS_INLINE vec lines_are_flat(const vec *p, const vec *q, vec curvatures, vec tc,
					vec beta)
{
	const vec roughness = v_abs(p[3] - p[0]) + v_abs(q[3] - q[0]);

	return (2 * curvatures < beta >> 2) & (roughness < beta >> 3) &
	       (v_abs(p[0] - q[0]) < strong_step_limit(tc));
}

/* (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4, which would overflow as it stands. */
static ALWAYS_INLINE vec weak_luma_step(const vec *p, const vec *q)
{
	return v_mul_round(3 * (q[0] - p[0]) - (q[1] - p[1]), v_fraction(3, 4));
}

#endif
