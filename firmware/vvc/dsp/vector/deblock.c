// SPDX-License-Identifier: MIT
/*
 * The deblocking filter, an edge in each lane. Edges may lie so close that what they read overlaps.
 * Storing one's samples could then undo its neighbour's work, so its changes are added to the
 * plane.
 */
#include "firmware/common/dsp/vector/deblock.h"
#include "firmware/vvc/dsp/long_filters.h"

/* The word of an edge at which its tc values start. */
#define TC_WORD 2

_Static_assert(sizeof(struct edge) == sizeof(__m128i), "an edge fills a lane");
_Static_assert(offsetof(struct edge, luma.tc) == TC_WORD * sizeof(int16_t), "tc is at TC_WORD");

/* The lines in a square tile that is one lane wide. Chroma's samples are pairs. */
#define LUMA_TILE 8
#define CHROMA_TILE 4

/* One side of the edges, from the edge outwards. */
struct side_samples {
	vec sample[LONGEST + 1];
	vec change[LONGEST + 1];
	vec length;
	vec tc; /* 0 where the side is spared */
	vec curvature;
};

static ALWAYS_INLINE void add_to_plane(const struct places *at, ptrdiff_t offset, vec change)
{
	__m128i lanes[VEC_LANES];

	v_split(lanes, change);
	UNROLL
	for (int i = 0; i < VEC_LANES; i++)
		_mm_storeu_si128((__m128i *)(at->lane[i] + offset),
				 _mm_add_epi16(load_lane(at->lane[i] + offset), lanes[i]));
}

/* Transposes @count vectors, as tiles of @size. */
static ALWAYS_INLINE void transpose(vec *v, int count, int size)
{
	UNROLL
	for (int i = 0; i < count; i += size) {
		if (size == LUMA_TILE)
			transpose_words(&v[i]);
		else
			transpose_pairs(&v[i]);
	}
}

/*
 * Where vector @i of the 2 * @reach around an edge lies, in bytes from q0. At a horizontal edge
 * each is a line. At a vertical edge they are the lines of tiles that lie side by side.
 */
static ALWAYS_INLINE ptrdiff_t vector_offset(ptrdiff_t i, ptrdiff_t stride, int reach, int size,
					     bool vertical)
{
	const ptrdiff_t tile = i / size, line = i % size,
			column = (ptrdiff_t)sizeof(__m128i) / size;

	if (vertical)
		return line * stride + (tile * size - reach) * column;
	return (i - reach) * stride;
}

/* Reads @reach samples of each side. Across a vertical edge, they come in whole tiles of @size. */
static ALWAYS_INLINE void read_sides(struct side_samples *p, struct side_samples *q,
				     const struct places *at, ptrdiff_t stride, int reach, int size,
				     bool vertical)
{
	vec v[2 * (LONGEST + 1)];

	UNROLL
	for (ptrdiff_t i = 0; i < 2L * reach; i++)
		v[i] = gather(at, vector_offset(i, stride, reach, size, vertical));
	if (vertical)
		transpose(v, 2 * reach, size);
	UNROLL
	for (int i = 0; i < reach; i++) {
		p->sample[i] = v[reach - 1 - i];
		q->sample[i] = v[reach + i];
		p->change[i] = v_splat(0);
		q->change[i] = v_splat(0);
	}
}

static ALWAYS_INLINE void write_sides(const struct side_samples *p, const struct side_samples *q,
				      const struct places *at, ptrdiff_t stride, int reach,
				      int size, bool vertical)
{
	/* The outermost samples never change, so at a horizontal edge their lines are left out. */
	const int skip = vertical ? 0 : 1;
	vec v[2 * (LONGEST + 1)];

	UNROLL
	for (int i = 0; i < reach; i++) {
		v[reach - 1 - i] = p->change[i];
		v[reach + i] = q->change[i];
	}
	if (vertical)
		transpose(v, 2 * reach, size);
	UNROLL
	for (ptrdiff_t i = skip; i < 2L * reach - skip; i++)
		add_to_plane(at, vector_offset(i, stride, reach, size, vertical), v[i]);
}

/*
 * Moves sample @i towards @to, by at most @limit. Every filter runs on every line, but only the one
 * that is chosen has a limit above 0, so their changes can be ORed together.
 */
static ALWAYS_INLINE void nudge(struct side_samples *s, int i, vec to, vec limit)
{
	s->change[i] |= v_clip(to - s->sample[i], -limit, limit);
}

static ALWAYS_INLINE void take_flags(struct side_samples *p, struct side_samples *q, vec flags)
{
	p->tc = flags & EDGE_TC_MASK & ((flags & EDGE_SPARE_P) == 0);
	q->tc = flags & EDGE_TC_MASK & ((flags & EDGE_SPARE_Q) == 0);
}

static ALWAYS_INLINE vec by_length(const struct side_samples *s, vec three, vec five, vec seven)
{
	return v_select(s->length > 3, v_select(s->length > 5, seven, five), three);
}

static ALWAYS_INLINE vec long_curvature(const struct side_samples *s)
{
	return v_select(s->length > 3, v_avg(s->curvature, curvature(s->sample + 3)), s->curvature);
}

/* sp or sq (8.8.3.6.6) */
static ALWAYS_INLINE vec long_roughness(const struct side_samples *s)
{
	const vec *p = s->sample, near = v_abs(p[3] - p[0]);

	return by_length(s, near, v_avg(near, v_abs(p[3] - p[5])),
			 v_avg(near + v_abs(p[7] - p[6] - p[5] + p[4]), v_abs(p[3] - p[7])));
}

/* One side's part of refMiddle, in sixteenths. */
static ALWAYS_INLINE vec middle_share(const struct side_samples *s,
				      const struct side_samples *other)
{
	const vec pair = LONG_PAIR(s->length, other->length);
	vec sum = v_splat(0);

	UNROLL
	for (int i = 0; i < LONGEST; i++)
		sum += s->sample[i] * v_lookup8(long_middle_weight[i], pair);
	return sum;
}

static ALWAYS_INLINE void filter_long_side(struct side_samples *s, vec middle, vec chosen)
{
	const vec *p = s->sample, tc = s->tc & chosen;
	/* refP or refQ */
	const vec ref = by_length(s, v_avg(p[2], p[3]), v_avg(p[4], p[5]), v_avg(p[6], p[7]));
	/* The weights are 64ths. With the span 16 times as large, they are 1024ths. */
	const vec span = (middle - ref) * 16;

	UNROLL
	for (int i = 0; i < LONGEST; i++) {
		const vec weight = v_fractions(v_lookup8(long_weight[i], s->length), 10);

		nudge(s, i, ref + v_mul_round(span, weight),
		      (tc * v_lookup8(long_limit[i], s->length)) >> 1);
	}
}

/* 8.8.3.6.8. Returns a mask of the segments that take the long filters. */
static ALWAYS_INLINE vec filter_long(struct side_samples *p, struct side_samples *q, vec candidates,
				     vec tc, vec beta)
{
	const vec flat = (2 * (long_curvature(p) + long_curvature(q)) < beta >> 4) &
			 (long_roughness(p) + long_roughness(q) < 3 * beta >> 5) &
			 (v_abs(p->sample[0] - q->sample[0]) < strong_step_limit(tc));
	const vec chosen = candidates & first_line(flat) & last_line(flat);

	if (v_any(chosen)) {
		const vec middle = v_round_shift(middle_share(p, q) + middle_share(q, p), 4);

		filter_long_side(p, middle, chosen);
		filter_long_side(q, middle, chosen);
	}
	return chosen;
}

static ALWAYS_INLINE void filter_strongly(struct side_samples *s, const struct side_samples *other,
					  vec chosen)
{
	const vec *p = s->sample, tc = s->tc & chosen;
	const vec near = p[0] + p[1] + other->sample[0], four = near + p[2];

	nudge(s, 0, eighth(four + near + other->sample[1]), 3 * tc);
	nudge(s, 1, v_round_shift(four, 2), 2 * tc);
	nudge(s, 2, eighth(four + 2 * (p[2] + p[3])), tc);
}

static ALWAYS_INLINE void filter_weakly(struct side_samples *s, vec step, vec chosen, vec second,
					vec max)
{
	const vec *p = s->sample, tc = s->tc & chosen, delta = v_clip(step, -tc, tc);

	s->change[0] |= v_clip_pixels(p[0] + delta, max) - p[0];
	nudge(s, 1, v_clip_pixels(p[1] + ((v_avg(p[2], p[0]) - p[1] + delta) >> 1), max),
	      tc >> 1 & second);
}

/* 8.8.3.6.7, for the segments that are still @open because they take no long filter. */
static ALWAYS_INLINE void filter_short(struct side_samples *p, struct side_samples *q, vec open,
				       vec tc, vec beta, int depth)
{
	const vec shortest = v_min(p->length, q->length);
	const vec flat =
		lines_are_flat(p->sample, q->sample, p->curvature + q->curvature, tc, beta);
	const vec strong = open & (shortest > 2) & first_line(flat) & last_line(flat);
	const vec activity_p = first_line(p->curvature) + last_line(p->curvature);
	const vec activity_q = first_line(q->curvature) + last_line(q->curvature);
	/* A side of one sample gets the threshold 0, so its second sample never changes. */
	const vec side_threshold = ((beta + (beta >> 1)) >> 3) & (shortest > 1);
	const vec step = weak_luma_step(p->sample, q->sample);
	const vec weak = open & ~strong & (activity_p + activity_q < beta) &
			 (v_abs(step) < tc * 10);

	filter_weakly(p, step, weak, activity_p < side_threshold, v_splat(pixel_max(depth)));
	filter_weakly(q, -step, weak, activity_q < side_threshold, v_splat(pixel_max(depth)));
	filter_strongly(p, q, strong);
	filter_strongly(q, p, strong);
}

/* At @offset an edge has a byte for each segment. This spreads each over its segment's lines. */
static ALWAYS_INLINE vec luma_field(vec edges, size_t offset)
{
	const vec first = v_splat(BYTE_PATTERN((int)offset));
	const vec second = v_splat(BYTE_PATTERN((int)offset + 1));

	return v_shuffle8(edges, v_zip_low64(first, second));
}

static ALWAYS_INLINE void filter_luma(uint8_t *base, ptrdiff_t stride, const struct edge *list,
				      int depth, bool long_segments, enum edge_direction direction)
{
	const bool vertical = direction == EDGE_VERTICAL;
	const struct places at = locate(base, &list->offset, sizeof(*list));
	const vec edges = v_load(list);
	const vec segment = v_zip_low64(v_splat(0), v_splat(1));
	const vec flags = v_shuffle8(edges, WORD_PATTERN(TC_WORD + segment));
	const vec tc = flags & EDGE_TC_MASK;
	const vec beta = luma_field(edges, offsetof(struct edge, luma.beta)) << (depth - 8);
	struct side_samples p, q;
	vec longer;

	p.length = luma_field(edges, offsetof(struct edge, luma.length_p));
	q.length = luma_field(edges, offsetof(struct edge, luma.length_q));
	take_flags(&p, &q, flags);
	longer = (v_max(p.length, q.length) > 3) & (tc > 0);

	if (v_any(longer)) {
		read_sides(&p, &q, &at, stride, LONGEST + 1, LUMA_TILE, vertical);
		p.curvature = curvature(p.sample);
		q.curvature = curvature(q.sample);
		longer = filter_long(&p, &q, longer, tc, beta);
	} else {
		read_sides(&p, &q, &at, stride, 4, LUMA_TILE, vertical);
		p.curvature = curvature(p.sample);
		q.curvature = curvature(q.sample);
	}
	if (v_any(~longer & (tc > 0)))
		filter_short(&p, &q, ~longer, tc, beta, depth);
	if (v_any(longer))
		write_sides(&p, &q, &at, stride, LONGEST + 1, LUMA_TILE, vertical);
	else
		write_sides(&p, &q, &at, stride, 4, LUMA_TILE, vertical);
}

static ALWAYS_INLINE void filter_chroma_weakly(struct side_samples *p, struct side_samples *q,
					       vec chosen, int depth)
{
	const vec step = eighth(4 * (q->sample[0] - p->sample[0]) + p->sample[1] - q->sample[1]);
	const vec max = v_splat(pixel_max(depth));

	nudge(p, 0, v_clip_pixels(p->sample[0] + step, max), p->tc & chosen);
	nudge(q, 0, v_clip_pixels(q->sample[0] - step, max), q->tc & chosen);
}

/* 8.8.3.6.10. The mask @first lets a first sample change, and @rest the two after it. */
static ALWAYS_INLINE void filter_chroma_strongly(struct side_samples *s,
						 const struct side_samples *other, vec first,
						 vec rest)
{
	const vec *p = s->sample, *q = other->sample, all = p[3] + p[2] + p[1] + p[0] + q[0];

	nudge(s, 0, eighth(all + p[0] + q[1] + q[2]), s->tc & first);
	nudge(s, 1, eighth(all + p[3] + p[1] + q[1]), s->tc & rest);
	nudge(s, 2, eighth(all + p[3] + p[3] + p[2]), s->tc & rest);
}

static ALWAYS_INLINE void filter_chroma(uint8_t *base, ptrdiff_t stride, const struct edge *list,
					int depth, bool long_segments,
					enum edge_direction direction)
{
	const bool vertical = direction == EDGE_VERTICAL;
	const struct places at = locate(base, &list->offset, sizeof(*list));
	/* For each word, the number of its segment and component. */
	const vec index = v_splat_pair(0, 1) +
			  (long_segments ? v_splat(0) : v_zip_low64(v_splat(0), v_splat(2)));
	const vec edges = v_load(list);
	const vec flags = v_shuffle8(edges, WORD_PATTERN(TC_WORD + index));
	const vec tc = flags & EDGE_TC_MASK;
	const vec beta =
		v_shuffle8(edges,
			   index + v_splat(BYTE_PATTERN((int)offsetof(struct edge, chroma.beta))))
		<< (depth - 8);
	const vec short_p = (flags & EDGE_SHORT_P) != 0;
	vec strong = ((flags & EDGE_LONG) != 0) & (tc > 0), flat;
	struct side_samples p, q;

	take_flags(&p, &q, flags);
	if (!v_any(strong)) {
		read_sides(&p, &q, &at, stride, 2, CHROMA_TILE, vertical);
		filter_chroma_weakly(&p, &q, v_splat(-1), depth);
		write_sides(&p, &q, &at, stride, 2, CHROMA_TILE, vertical);
		return;
	}

	read_sides(&p, &q, &at, stride, 4, CHROMA_TILE, vertical);
	p.sample[2] = v_select(short_p, p.sample[1], p.sample[2]);
	p.sample[3] = v_select(short_p, p.sample[1], p.sample[3]);
	p.curvature = curvature(p.sample);
	q.curvature = curvature(q.sample);
	flat = lines_are_flat(p.sample, q.sample, p.curvature + q.curvature, tc, beta);
	/* Both the first and the last line of a segment must be flat. */
	strong &= long_segments ? v_spread32(flat, 0) & v_spread32(flat, 3) :
				  flat & v_shuffle8(flat, V_WORDS(2, 3, 0, 1, 6, 7, 4, 5));

	filter_chroma_weakly(&p, &q, ~strong, depth);
	filter_chroma_strongly(&p, &q, strong, strong & ~short_p);
	filter_chroma_strongly(&q, &p, strong, strong);
	write_sides(&p, &q, &at, stride, 4, CHROMA_TILE, vertical);
}

#include "firmware/vvc/dsp/deblock_table.h"
