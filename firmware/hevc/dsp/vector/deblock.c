// SPDX-License-Identifier: MIT
/* The deblocking filter, an edge in each lane. */
#include "firmware/common/dsp/vector/deblock.h"
#include "firmware/hevc/dsp/dsp.h"

#define TC_0 offsetof(struct edge, tc[0])
#define TC_1 offsetof(struct edge, tc[1])

/* Stores two lines of each lane, @stride apart. */
static ALWAYS_INLINE void scatter(const struct places *at, ptrdiff_t offset, ptrdiff_t stride,
				  vec first, vec second)
{
	__m128i lanes[2][VEC_LANES];

	v_split(lanes[0], SAMPLE_BITS == 8 ? v_pack_u8(first, second) : first);
	v_split(lanes[1], second);
	UNROLL
	for (int i = 0; i < VEC_LANES; i++) {
		uint8_t *line = at->lane[i] + offset;

		if (SAMPLE_BITS == 8) {
			_mm_storel_epi64((__m128i *)line, lanes[0][i]);
			_mm_storeh_pi((__m64 *)(line + stride), _mm_castsi128_ps(lanes[0][i]));
		} else {
			_mm_storeu_si128((__m128i *)line, lanes[0][i]);
			_mm_storeu_si128((__m128i *)(line + stride), lanes[1][i]);
		}
	}
}

/*
 * Each word of @fields is the offset of a byte in &struct edge, and becomes that byte of its lane's
 * edge. The top bit makes the shuffle clear the word's upper byte.
 */
static ALWAYS_INLINE vec edge_fields(const struct edge *edges, vec fields)
{
	return v_shuffle8(v_load_overlapping(edges), fields | v_splat(0x8000));
}

/* One side of an edge. Each change is clipped to a limit, which is 0 where there must be none. */
struct side {
	vec sample[4]; /* from the edge outwards */
	vec curvature; /* of each line */
	vec activity; /* dp or dq */
	vec may_change;
};

static ALWAYS_INLINE void measure(struct side *s, vec flags, int spare_flag)
{
	s->curvature = curvature(s->sample);
	s->activity = first_line(s->curvature) + last_line(s->curvature);
	s->may_change = (flags & v_splat(spare_flag)) == 0;
}

static ALWAYS_INLINE vec move_towards(vec from, vec to, vec limit)
{
	return v_clip(to, from - limit, from + limit);
}

/* (sum + 2) >> 2 */
static ALWAYS_INLINE void filter_strongly(struct side *s, vec other0, vec other1, vec limit)
{
	vec *p = s->sample;
	const vec near = p[0] + p[1] + other0, four = near + p[2];

	limit &= s->may_change;
	p[0] = move_towards(p[0], eighth(four + near + other1), limit);
	p[1] = move_towards(p[1], v_round_shift(four, 2), limit);
	p[2] = move_towards(p[2], eighth(four + 2 * (p[2] + p[3])), limit);
}

static ALWAYS_INLINE void filter_weakly(struct side *s, vec delta, vec tc, vec side_limit, vec max)
{
	vec *p = s->sample;
	const vec limit = (tc >> 1) & (s->activity < side_limit) & s->may_change;
	const vec delta_p = (v_avg(p[2], p[0]) - p[1] + delta) >> 1;

	p[0] = v_clip_pixels(p[0] + (delta & s->may_change), max);
	p[1] = v_clip_pixels(p[1] + v_clip(delta_p, -limit, limit), max);
}

/* @v is p3 to q3. */
static ALWAYS_INLINE void filter_luma_lines(vec v[8], const struct edge *edges, int depth)
{
	const vec scale = v_splat(1 << (depth - 8));
	const vec segments = v_zip_low64(v_splat(TC_0), v_splat(TC_1));
	const vec beta = edge_fields(edges, v_splat(offsetof(struct edge, beta))) * scale;
	const vec flags = edge_fields(edges, v_splat(offsetof(struct edge, flags)));
	struct side p = { .sample = { v[3], v[2], v[1], v[0] } };
	struct side q = { .sample = { v[4], v[5], v[6], v[7] } };
	vec tc, flat, strong, weak_tc;

	measure(&p, flags, EDGE_SPARE_P);
	measure(&q, flags, EDGE_SPARE_Q);
	tc = edge_fields(edges, segments) * scale & (p.activity + q.activity < beta);

	flat = lines_are_flat(p.sample, q.sample, p.curvature + q.curvature, tc, beta);
	strong = first_line(flat) & last_line(flat);
	weak_tc = tc & ~strong;

	if (v_any(weak_tc != 0)) {
		const vec step = weak_luma_step(p.sample, q.sample);
		const vec limit = weak_tc & (v_abs(step) < weak_tc * 10);
		const vec delta = v_clip(step, -limit, limit),
			  side_limit = (beta + (beta >> 1)) >> 3;

		filter_weakly(&p, delta, limit, side_limit, v_splat(pixel_max(depth)));
		filter_weakly(&q, -delta, limit, side_limit, v_splat(pixel_max(depth)));
	}
	filter_strongly(&p, v[4], v[5], (tc + tc) & strong);
	filter_strongly(&q, v[3], v[2], (tc + tc) & strong);

	UNROLL
	for (int i = 0; i < 3; i++) {
		v[3 - i] = p.sample[i];
		v[4 + i] = q.sample[i];
	}
}

static ALWAYS_INLINE void filter_luma(uint8_t *base, ptrdiff_t stride, const struct edge *edges,
				      int depth, enum edge_direction direction)
{
	const bool vertical = direction == EDGE_VERTICAL;
	const struct places at = locate(base - 4 * (vertical ? PIXEL_BYTES : stride),
					&edges->offset, sizeof(*edges));
	vec v[8];

	UNROLL
	for (int i = 0; i < 8; i++)
		v[i] = gather(&at, i * stride);
	if (vertical)
		transpose_words(v);
	filter_luma_lines(v, edges, depth);
	if (vertical)
		transpose_words(v);
	/* The first and last lines of a horizontal edge, p3 and q3, have not changed. */
	UNROLL
	for (int i = vertical ? 0 : 1; i < 7; i += 2)
		scatter(&at, i * stride, stride, v[i], v[i + 1]);
}

static ALWAYS_INLINE void filter_chroma(uint8_t *base, ptrdiff_t stride, const struct edge *edges,
					int depth, enum edge_direction direction)
{
	const bool vertical = direction == EDGE_VERTICAL;
	const struct places at = locate(base - (vertical ? 4 * PIXEL_BYTES : 2 * stride),
					&edges->offset, sizeof(*edges));
	const vec tc = edge_fields(edges, v_splat_pair(TC_0, TC_1)) * v_splat(1 << (depth - 8));
	const vec flags = edge_fields(edges, v_splat(offsetof(struct edge, flags)));
	const vec max = v_splat(pixel_max(depth));
	vec v[4], delta;

	UNROLL
	for (int i = 0; i < 4; i++)
		v[i] = gather(&at, i * stride);
	if (vertical)
		transpose_pairs(v);

	delta = v_clip(eighth(4 * (v[2] - v[1]) + v[0] - v[3]), -tc, tc);
	v[1] = v_clip_pixels(v[1] + (delta & ((flags & EDGE_SPARE_P) == 0)), max);
	v[2] = v_clip_pixels(v[2] - (delta & ((flags & EDGE_SPARE_Q) == 0)), max);

	if (vertical)
		transpose_pairs(v);
	UNROLL
	for (int i = vertical ? 0 : 1; i < 3; i += 2)
		scatter(&at, i * stride, stride, v[i], v[i + 1]);
}

#include "firmware/hevc/dsp/deblock_table.h"
