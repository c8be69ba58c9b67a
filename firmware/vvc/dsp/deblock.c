// SPDX-License-Identifier: MIT
/*
 * The deblocking filter's decisions and sample filters (8.8.3.6). Each side of a line is read into
 * an array from the edge outwards, so the same code serves P and Q.
 */
#include "firmware/common/dsp/pixel.h"
#include "firmware/vvc/dsp/long_filters.h"

#define EDGES_AT_ONCE 1

enum {
	P,
	Q
};

struct segment {
	sample *q; /* of its first line */
	ptrdiff_t across, along;
	int tc, beta;
	int length[2]; /* maxFilterLengthP and maxFilterLengthQ */
	bool spared[2]; /* the side is not changed, as nDp or nDq is 0 */
	int depth;
};

struct line_samples {
	int side[2][LONGEST + 1];
};

static ALWAYS_INLINE sample *sample_at(const struct segment *s, int line, int side, int i)
{
	return s->q + line * s->along + (side == Q ? i : -1 - i) * s->across;
}

static ALWAYS_INLINE struct line_samples read_line(const struct segment *s, int index)
{
	struct line_samples line;

	for (int side = P; side <= Q; side++)
		for (int i = 0; i <= imax(s->length[side], 3); i++)
			line.side[side][i] = *sample_at(s, index, side, i);
	return line;
}

/* Moves a sample towards @to, by at most @limit. */
static ALWAYS_INLINE void nudge(const struct segment *s, int line, int side, int i, int to,
				int limit)
{
	sample *at = sample_at(s, line, side, i);

	if (!s->spared[side])
		*at = clip_pixel(iclip(to, *at - limit, *at + limit), s->depth);
}

/* dp or dq, for one line. */
static inline int curvature(const int *p)
{
	return abs(p[2] - 2 * p[1] + p[0]);
}

/* The same for the long filters, where a long side also counts its next three samples. */
static inline int long_curvature(const int *p, int length)
{
	return length > 3 ? (curvature(p) + curvature(p + 3) + 1) >> 1 : curvature(p);
}

/* sp or sq */
static inline int roughness(const int *p, int length)
{
	const int near =
		abs(p[3] - p[0]) + (length == LONGEST ? abs(p[7] - p[6] - p[5] + p[4]) : 0);

	return length > 3 ? (near + abs(p[3] - p[length]) + 1) >> 1 : near;
}

/* dSam (8.8.3.6.6), for the short filters or for those of the segment's own lengths. */
static bool is_flat(const struct segment *s, const struct line_samples *line, bool longer)
{
	const int *p = line->side[P], *q = line->side[Q];
	const int length_p = longer ? s->length[P] : 3, length_q = longer ? s->length[Q] : 3;
	const int dpq = 2 * (long_curvature(p, length_p) + long_curvature(q, length_q));
	const int sp = roughness(p, length_p), sq = roughness(q, length_q);
	const int dpq_limit = longer ? s->beta >> 4 : s->beta >> 2;
	const int s_limit = longer ? (3 * s->beta) >> 5 : s->beta >> 3;

	return dpq < dpq_limit && sp + sq < s_limit && abs(p[0] - q[0]) < ((5 * s->tc + 1) >> 1);
}

/* One side's part of refMiddle, in sixteenths. */
static int middle_share(const int *p, int length, int other)
{
	int sum = 0;

	for (int i = 0; i < imin(length + 1, LONGEST); i++)
		sum += long_middle_weight[i][LONG_PAIR(length, other)] * p[i];
	return sum;
}

/* 8.8.3.6.8 */
static void filter_long(const struct segment *s, int index)
{
	const struct line_samples line = read_line(s, index);
	const int sum = middle_share(line.side[P], s->length[P], s->length[Q]) +
			middle_share(line.side[Q], s->length[Q], s->length[P]);
	const int ref_middle = (sum + 8) >> 4;

	for (int side = P; side <= Q; side++) {
		const int length = s->length[side];
		/* refP or refQ */
		const int ref = (line.side[side][length] + line.side[side][length - 1] + 1) >> 1;

		for (int i = 0; i < length; i++) {
			const int to =
				ref + (((ref_middle - ref) * long_weight[i][length] + 32) >> 6);

			nudge(s, index, side, i, to, (s->tc * long_limit[i][length]) >> 1);
		}
	}
}

/* 8.8.3.6.7, where dE is 2. */
static void filter_strong(const struct segment *s, int index)
{
	const struct line_samples line = read_line(s, index);

	for (int side = P; side <= Q; side++) {
		const int *p = line.side[side], *q = line.side[!side];

		nudge(s, index, side, 0, (p[2] + 2 * p[1] + 2 * p[0] + 2 * q[0] + q[1] + 4) >> 3,
		      3 * s->tc);
		nudge(s, index, side, 1, (p[2] + p[1] + p[0] + q[0] + 2) >> 2, 2 * s->tc);
		nudge(s, index, side, 2, (2 * p[3] + 3 * p[2] + p[1] + p[0] + q[0] + 4) >> 3,
		      s->tc);
	}
}

/* 8.8.3.6.7, where dE is 1. @second is dEp and dEq: whether a side's second sample changes too. */
static void filter_weak(const struct segment *s, int index, const bool second[2])
{
	const struct line_samples line = read_line(s, index);
	const int inner = line.side[Q][0] - line.side[P][0];
	const int outer = line.side[Q][1] - line.side[P][1];
	const int step = (9 * inner - 3 * outer + 8) >> 4;

	if (abs(step) >= 10 * s->tc)
		return;
	for (int side = P; side <= Q; side++) {
		const int *p = line.side[side];
		const int delta = iclip(side == P ? step : -step, -s->tc, s->tc);

		nudge(s, index, side, 0, p[0] + delta, s->tc);
		if (second[side])
			nudge(s, index, side, 1,
			      p[1] + ((((p[2] + p[0] + 1) >> 1) - p[1] + delta) >> 1), s->tc >> 1);
	}
}

/* 8.8.3.6.2, 8.8.3.6.3 */
static void filter_luma_segment(const struct segment *s)
{
	const struct line_samples first = read_line(s, 0), last = read_line(s, 3);
	const int shortest = imin(s->length[P], s->length[Q]);
	const int side_threshold = (s->beta + (s->beta >> 1)) >> 3;
	const int activity[2] = { curvature(first.side[P]) + curvature(last.side[P]),
				  curvature(first.side[Q]) + curvature(last.side[Q]) };
	const bool second[2] = { shortest > 1 && side_threshold > activity[P],
				 shortest > 1 && side_threshold > activity[Q] };
	/* The standard also tests activity against beta here, but flat lines always pass. */
	const bool longer = imax(s->length[P], s->length[Q]) > 3 && is_flat(s, &first, true) &&
			    is_flat(s, &last, true);
	const bool strong = shortest > 2 && is_flat(s, &first, false) && is_flat(s, &last, false);

	for (int i = 0; i < 4; i++) {
		if (longer)
			filter_long(s, i);
		else if (strong)
			filter_strong(s, i);
		else if (activity[P] + activity[Q] < s->beta)
			filter_weak(s, i, second);
	}
}

/* Where only two samples of P may be read, the second stands in for those beyond. */
static struct line_samples read_chroma_line(const struct segment *s, int index, bool short_p)
{
	struct line_samples line = read_line(s, index);

	if (short_p) {
		line.side[P][2] = line.side[P][1];
		line.side[P][3] = line.side[P][1];
	}
	return line;
}

/* 8.8.3.6.10, the strong filter. A short P side has only its first sample changed. */
static ALWAYS_INLINE void filter_chroma_strong(const struct segment *s, int index, bool short_p)
{
	const struct line_samples line = read_chroma_line(s, index, short_p);

	for (int side = P; side <= Q; side++) {
		const int *p = line.side[side], *q = line.side[!side];

		nudge(s, index, side, 0,
		      (p[3] + p[2] + p[1] + 2 * p[0] + q[0] + q[1] + q[2] + 4) >> 3, s->tc);
		if (side == P && short_p)
			continue;
		nudge(s, index, side, 1, (2 * p[3] + p[2] + 2 * p[1] + p[0] + q[0] + q[1] + 4) >> 3,
		      s->tc);
		nudge(s, index, side, 2, (3 * p[3] + 2 * p[2] + p[1] + p[0] + q[0] + 4) >> 3,
		      s->tc);
	}
}

/* 8.8.3.6.10, the weak filter. */
static ALWAYS_INLINE void filter_chroma_weak(const struct segment *s, int index)
{
	const struct line_samples line = read_line(s, index);
	const int *p = line.side[P], *q = line.side[Q];
	const int delta = (4 * (q[0] - p[0]) + p[1] - q[1] + 4) >> 3;

	nudge(s, index, P, 0, p[0] + delta, s->tc);
	nudge(s, index, Q, 0, q[0] - delta, s->tc);
}

/* 8.8.3.6.4, 8.8.3.6.5 */
static void filter_chroma_segment(const struct segment *s, int lines, unsigned int flags)
{
	const bool short_p = flags & EDGE_SHORT_P;
	const struct line_samples first = read_chroma_line(s, 0, short_p);
	const struct line_samples last = read_chroma_line(s, lines - 1, short_p);
	const bool strong = (flags & EDGE_LONG) && is_flat(s, &first, false) &&
			    is_flat(s, &last, false);

	for (int i = 0; i < lines; i++) {
		if (strong)
			filter_chroma_strong(s, i, short_p);
		else
			filter_chroma_weak(s, i);
	}
}

/* @step is the number of components in the plane, and @tc still has its flags. */
static ALWAYS_INLINE struct segment describe(uint8_t *q, ptrdiff_t stride, int step, int tc,
					     int beta, int depth, enum edge_direction direction)
{
	return (struct segment){
		.q = (sample *)q,
		.across = direction == EDGE_VERTICAL ? step : stride / SAMPLE_BYTES,
		.along = direction == EDGE_VERTICAL ? stride / SAMPLE_BYTES : step,
		.tc = tc & EDGE_TC_MASK,
		.beta = beta << (depth - 8),
		.spared = { tc & EDGE_SPARE_P, tc & EDGE_SPARE_Q },
		.depth = depth,
	};
}

static ALWAYS_INLINE void filter_luma(uint8_t *base, ptrdiff_t stride, const struct edge *edge,
				      int depth, bool long_segments, enum edge_direction direction)
{
	for (int i = 0; i < 2; i++) {
		struct segment s = describe(base + edge->offset, stride, 1, edge->luma.tc[i],
					    edge->luma.beta[i], depth, direction);

		s.q += 4 * s.along * i;
		s.length[P] = edge->luma.length_p[i];
		s.length[Q] = edge->luma.length_q[i];
		if (s.tc)
			filter_luma_segment(&s);
	}
}

static ALWAYS_INLINE void filter_chroma(uint8_t *base, ptrdiff_t stride, const struct edge *edge,
					int depth, bool long_segments,
					enum edge_direction direction)
{
	const int segments = long_segments ? 1 : 2, lines = 4 / segments;

	for (int i = 0; i < segments; i++) {
		for (int c = 0; c < 2; c++) {
			struct segment s = describe(base + edge->offset, stride, 2,
						    edge->chroma.tc[i][c], edge->chroma.beta[i][c],
						    depth, direction);

			s.q += 2 * s.along * i + c;
			if (s.tc)
				filter_chroma_segment(&s, lines, edge->chroma.tc[i][c]);
		}
	}
}

#include "firmware/vvc/dsp/deblock_table.h"
