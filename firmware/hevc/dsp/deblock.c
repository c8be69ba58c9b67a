// SPDX-License-Identifier: MIT
/*
 * The deblocking filter's decisions and sample filters (8.7.2.5.3 to 8.7.2.5.8). A side is given as
 * its sample next to the edge and the step away from it, so the same code serves P and Q.
 */
#include "firmware/common/dsp/pixel.h"
#include "firmware/hevc/dsp/dsp.h"

#define EDGES_AT_ONCE 1

/* dp0, dp3, dq0 or dq3 */
static inline int curvature(const pixel *side, ptrdiff_t away)
{
	return abs(side[2 * away] - 2 * side[away] + side[0]);
}

/* dSam (8.7.2.5.6) */
static inline bool is_flat(const pixel *q, ptrdiff_t across, int beta, int tc)
{
	const pixel *p = q - across;

	return 2 * (curvature(p, -across) + curvature(q, across)) < beta >> 2 &&
	       abs(p[-3 * across] - p[0]) + abs(q[0] - q[3 * across]) < beta >> 3 &&
	       abs(p[0] - q[0]) < (5 * tc + 1) >> 1;
}

/* 8.7.2.5.7 with dE equal to 2. @q0 and @q1 are the other side's samples before filtering. */
static inline void filter_side_strongly(pixel *p, ptrdiff_t away, int q0, int q1, int tc)
{
	const int p0 = p[0], p1 = p[away], p2 = p[2 * away], p3 = p[3 * away];

	p[0] = iclip((p2 + 2 * p1 + 2 * p0 + 2 * q0 + q1 + 4) >> 3, p0 - 2 * tc, p0 + 2 * tc);
	p[away] = iclip((p2 + p1 + p0 + q0 + 2) >> 2, p1 - 2 * tc, p1 + 2 * tc);
	p[2 * away] = iclip((2 * p3 + 3 * p2 + p1 + p0 + q0 + 4) >> 3, p2 - 2 * tc, p2 + 2 * tc);
}

/* 8.7.2.5.7 with dE equal to 1. @two_samples is dEp or dEq. */
static inline void filter_side_weakly(pixel *p, ptrdiff_t away, int delta, int tc, bool two_samples,
				      int depth)
{
	const int delta_p = (((p[2 * away] + p[0] + 1) >> 1) - p[away] + delta) >> 1;

	p[0] = clip_pixel(p[0] + delta, depth);
	if (two_samples)
		p[away] = clip_pixel(p[away] + iclip(delta_p, -(tc >> 1), tc >> 1), depth);
}

/* Four lines across an edge: the decisions of 8.7.2.5.3, then 8.7.2.5.4. */
static ALWAYS_INLINE void filter_segment(pixel *q, ptrdiff_t across, ptrdiff_t along, int beta,
					 int tc, int flags, int depth)
{
	pixel *p = q - across;
	const int dp = curvature(p, -across) + curvature(p + 3 * along, -across);
	const int dq = curvature(q, across) + curvature(q + 3 * along, across);
	const int side_limit = (beta + (beta >> 1)) >> 3;
	bool strong;

	if (!tc || dp + dq >= beta)
		return;
	strong = is_flat(q, across, beta, tc) && is_flat(q + 3 * along, across, beta, tc);

	for (int i = 0; i < 4; i++, p += along, q += along) {
		const int p0 = p[0], p1 = p[-across], q0 = q[0], q1 = q[across];
		const int unclipped = (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4;
		const int delta = iclip(unclipped, -tc, tc);

		if (strong) {
			if (!(flags & EDGE_SPARE_P))
				filter_side_strongly(p, -across, q0, q1, tc);
			if (!(flags & EDGE_SPARE_Q))
				filter_side_strongly(q, across, p0, p1, tc);
		} else if (abs(unclipped) < 10 * tc) {
			if (!(flags & EDGE_SPARE_P))
				filter_side_weakly(p, -across, delta, tc, dp < side_limit, depth);
			if (!(flags & EDGE_SPARE_Q))
				filter_side_weakly(q, across, -delta, tc, dq < side_limit, depth);
		}
	}
}

static ALWAYS_INLINE void filter_luma(uint8_t *base, ptrdiff_t stride, const struct edge *edge,
				      int depth, enum edge_direction direction)
{
	const ptrdiff_t across = direction == EDGE_VERTICAL ? 1 : stride / PIXEL_BYTES;
	const ptrdiff_t along = direction == EDGE_VERTICAL ? stride / PIXEL_BYTES : 1;

	for (int i = 0; i < 2; i++)
		filter_segment((pixel *)(base + edge->offset) + 4 * along * i, across, along,
			       edge->beta << (depth - 8), edge->tc[i] << (depth - 8), edge->flags,
			       depth);
}

/* 8.7.2.5.8, for four lines in which Cb and Cr alternate. */
static ALWAYS_INLINE void filter_chroma(uint8_t *base, ptrdiff_t stride, const struct edge *edge,
					int depth, enum edge_direction direction)
{
	const ptrdiff_t across = direction == EDGE_VERTICAL ? 2 : stride / PIXEL_BYTES;
	const ptrdiff_t along = direction == EDGE_VERTICAL ? stride / PIXEL_BYTES : 2;

	for (int i = 0; i < 8; i++) {
		pixel *q = (pixel *)(base + edge->offset) + i / 2 * along + i % 2, *p = q - across;
		const int tc = edge->tc[i % 2] << (depth - 8);
		const int delta =
			iclip((4 * (q[0] - p[0]) + p[-across] - q[across] + 4) >> 3, -tc, tc);

		if (!(edge->flags & EDGE_SPARE_P))
			p[0] = clip_pixel(p[0] + delta, depth);
		if (!(edge->flags & EDGE_SPARE_Q))
			q[0] = clip_pixel(q[0] - delta, depth);
	}
}

#include "firmware/hevc/dsp/deblock_table.h"
