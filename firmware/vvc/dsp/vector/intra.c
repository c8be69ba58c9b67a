// SPDX-License-Identifier: MIT
/*
 * Intra prediction, in columns one vector wide. A horizontal mode is predicted as a vertical one
 * into a buffer, and transposed from there. Chroma differs only in @step.
 */
#include "firmware/common/dsp/vector/intra.h"
#include "firmware/common/dsp/vector/lanes.h"
#include "firmware/vvc/dsp/matrix.h"

#define LANE_WORDS 8
#define TRANSPOSED_STRIDE (2 * SAMPLE_BYTES * MAX_TRANSFORM + CACHE_LINE)

static ALWAYS_INLINE uint8_t *sample_at(const struct dst_block *t, int i, int y)
{
	return t->dst + y * t->stride + i * SAMPLE_BYTES;
}

static ALWAYS_INLINE void put(const struct dst_block *t, int i, int y, vec samples)
{
	v_store_row(sample_at(t, i, y), samples, VEC_BITS == 128 ? t->width : VEC_WORDS);
}

/* Blocks are transposed in square tiles that are one lane wide, whatever the vector. */
static ALWAYS_INLINE vec load_tile_line(const void *from)
{
	return v_repeat(load_lane(from));
}

static ALWAYS_INLINE void put_tile_line(const struct dst_block *t, int i, int y, vec samples)
{
	__m128i lanes[VEC_LANES];

	v_split(lanes, samples);
	if (t->width < LANE_WORDS)
		_mm_storel_epi64((__m128i *)sample_at(t, i, y), lanes[0]);
	else
		_mm_storeu_si128((__m128i *)sample_at(t, i, y), lanes[0]);
}

static ALWAYS_INLINE void transpose_tile(vec *v, int step)
{
	if (step == 1)
		transpose_words(v);
	else
		transpose_pairs(v);
}

/* pdpc_weight() for each sample in the vector that starts at sample @i of a line. */
static ALWAYS_INLINE vec pdpc_weights(int i, int scale, int step)
{
	static const uint8_t weights[16] = { 32, 16, 8, 4, 2, 1 };

	return v_lookup8(weights, v_min(column_numbers(i, step) * 2 >> scale, v_splat(PDPC_BITS)));
}

/*
 * Planar prediction (8.4.5.2.11) of a column, in doublewords for the low and the high half of each
 * lane. A line's result is sum + left_weight * its left neighbour, and sum gains descent on each
 * line.
 */
struct planar_sums {
	vec sum[2], descent[2], left_weight[2];
};

static ALWAYS_INLINE struct planar_sums start_planar(const struct intra_edge *edge, int i,
						     int width, int height, int step)
{
	const vec x = column_numbers(i, step), top = v_load(&edge->top[i]), zero = v_splat(0);
	const vec right = splat_neighbour(edge->top, width, step);
	const vec descent = splat_neighbour(edge->left, height, step) - top;
	const vec weight = (x + 1) * v_splat(height), area = v_splat(width * height);
	struct planar_sums s;

	UNROLL
	for (int half = 0; half < 2; half++) {
		vec (*const zip)(vec, vec) = half ? v_zip_high16 : v_zip_low16;

		s.sum[half] =
			v_add_dot16(v_splat32(width * height), zip(top, right), zip(area, weight));
		s.descent[half] = v_dot16(zip(descent, zero), v_splat32(width));
		s.left_weight[half] = zip(area - weight, zero);
	}
	return s;
}

static ALWAYS_INLINE vec next_planar_line(struct planar_sums *s, vec left, int shift)
{
	const vec spread = v_zip_low16(left, left);

	s->sum[0] = v_add32(s->sum[0], s->descent[0]);
	s->sum[1] = v_add32(s->sum[1], s->descent[1]);
	return v_narrow32(v_add_dot16(s->sum[0], spread, s->left_weight[0]),
			  v_add_dot16(s->sum[1], spread, s->left_weight[1]), shift);
}

/* 8.4.5.2.15, for planar and DC. The terms wrap, but their sum fits an unsigned word. */
static ALWAYS_INLINE vec planar_pdpc(vec value, vec left, uvec left_weight, vec top, int top_weight)
{
	const uvec sum = ((uvec)value << PDPC_BITS) + left_weight * (uvec)(left - value) +
			 (uvec)v_splat(top_weight) * (uvec)(top - value);

	return (vec)((sum + (1 << (PDPC_BITS - 1))) >> PDPC_BITS);
}

static ALWAYS_INLINE void predict_planar_or_dc(const struct dst_block *t,
					       const struct intra_params *params,
					       const struct intra_edge *edge, int step)
{
	const int width = t->width / step, log2_area = ilog2(width * t->height);
	const int scale = imax(log2_area - 2, 0) >> 2, w = params->ciip_weight;
	const bool planar = params->mode == INTRA_PLANAR, pdpc = params->flags & INTRA_PDPC;
	const vec dc = planar ? v_splat(0) :
				v_splat_pair(dc_value(edge, 0, width, t->height, step),
					     dc_value(edge, step - 1, width, t->height, step));

	for (int i = 0; i < t->width; i += VEC_WORDS) {
		struct planar_sums sums = start_planar(edge, i, width, t->height, step);
		const uvec left_weight = (uvec)pdpc_weights(i, scale, step);
		const vec top = v_load(&edge->top[i]);

		for (int y = 0; y < t->height; y++) {
			const vec left = splat_neighbour(edge->left, y, step);
			vec value = planar ? next_planar_line(&sums, left, log2_area + 1) : dc;

			if (pdpc)
				value = planar_pdpc(value, left, left_weight, top,
						    pdpc_weight(y, scale));
			/*
			 * 8.5.6.7: the inter prediction is in the block already, and w is in
			 * quarters.
			 */
			if (w)
				value = interpolate(v_load(sample_at(t, i, y)), value,
						    v_fraction(w, 2));
			put(t, i, y, value);
		}
	}
}

/* Applies two pairs of taps to a vector of luma. Even and odd samples are summed apart. */
static ALWAYS_INLINE vec filter_luma(const sample *ref, vec first_taps, vec last_taps)
{
	vec sum[2];

	UNROLL
	for (int odd = 0; odd < 2; odd++) {
		sum[odd] = v_add_dot16(v_splat32(32), v_load(&ref[odd - 1]), first_taps);
		sum[odd] = v_add_dot16(sum[odd], v_load(&ref[odd + 1]), last_taps);
	}
	return v_narrow_interleaved(sum[0], sum[1], 6);
}

/* 8.4.5.2.13 */
static ALWAYS_INLINE void predict_vertical(const struct dst_block *t, const struct angular_mode *m,
					   int ref_line, int step)
{
	const vec max = v_splat(pixel_max(t->depth));

	for (int y = 0; y < t->height; y++) {
		const int position = (y + 1 + ref_line) * m->angle;
		const int idx = position >> ANGLE_BITS, fact = position & ((1 << ANGLE_BITS) - 1);
		const sample *ref = &m->main[(ptrdiff_t)idx * step];
		const vec first_taps = v_load_pair(&m->taps[fact][0]);
		const vec last_taps = v_load_pair(&m->taps[fact][2]);

		for (int i = 0; i < t->width; i += VEC_WORDS) {
			vec value;

			if (step == 1)
				value = v_clip_pixels(filter_luma(&ref[i], first_taps, last_taps),
						      max);
			else
				value = interpolate(v_load(&ref[i]), v_load(&ref[i + 2]),
						    v_fraction(fact, ANGLE_BITS));
			put(t, i, y, value);
		}
	}
}

/*
 * 8.4.5.2.15. Each of the first columns is mixed with consecutive samples of the other side. Those
 * are loaded as lines, a tile at a time, and transposed.
 */
static ALWAYS_INLINE void apply_angular_pdpc(const struct dst_block *t,
					     const struct angular_mode *m, int step)
{
	const int size = LANE_WORDS / step, columns = imin(pdpc_reach(m->pdpc_scale), m->along);
	const vec corner = splat_neighbour(m->side, -1, step), max = v_splat(pixel_max(t->depth));

	for (int left = 0; left < columns; left += size) {
		const vec weight =
			v_fractions(pdpc_weights(left * step, m->pdpc_scale, step), PDPC_BITS);

		for (int top = 0; top < t->height; top += size) {
			vec side[LANE_WORDS];

			UNROLL
			for (int x = 0; x < size; x++) {
				const int skip = project(m, imin(left + x + 1, columns));

				side[x] = load_tile_line(&m->side[(ptrdiff_t)(top + skip) * step]);
			}
			transpose_tile(side, step);
			UNROLL
			for (int y = 0; y < size; y++) {
				vec value, diff;

				if (top + y == t->height)
					break;
				value = load_tile_line(sample_at(t, left * step, top + y));
				diff = side[y] - (m->angle ? value : corner);

				put_tile_line(t, left * step, top + y,
					      v_clip_pixels(value + v_mul_round(diff, weight),
							    max));
			}
		}
	}
}

static ALWAYS_INLINE void transpose_block(const struct dst_block *to, const struct dst_block *from,
					  int step)
{
	const int size = LANE_WORDS / step;

	for (int top = 0; top < to->height; top += size) {
		for (int i = 0; i < to->width; i += LANE_WORDS) {
			vec tile[LANE_WORDS];

			UNROLL
			for (int x = 0; x < size; x++)
				tile[x] = load_tile_line(sample_at(from, top * step, i / step + x));
			transpose_tile(tile, step);
			UNROLL
			for (int y = 0; y < size; y++)
				if (top + y < to->height)
					put_tile_line(to, i, top + y, tile[y]);
		}
	}
}

static ALWAYS_INLINE void predict_angular(const struct dst_block *t,
					  const struct intra_params *params,
					  struct intra_edge *edge, int step)
{
	const struct angular_mode m =
		prepare_angular(edge, params, t->width / step, t->height, step);
	const bool vertical = params->mode >= INTRA_DIAGONAL;
	uint8_t buffer[MAX_TRANSFORM * TRANSPOSED_STRIDE] CACHE_ALIGNED;
	struct dst_block upright = *t;

	if (!vertical) {
		upright.dst = buffer;
		upright.stride = TRANSPOSED_STRIDE;
		upright.width = imax(m.along * step, LANE_WORDS);
		upright.height = m.lines;
	}
	predict_vertical(&upright, &m, params->ref_line, step);
	if (m.pdpc_scale >= 0)
		apply_angular_pdpc(&upright, &m, step);
	if (!vertical)
		transpose_block(t, &upright, step);
}

static ALWAYS_INLINE void predict_intra(const struct dst_block *block,
					const struct intra_params *params, int step)
{
	const struct dst_block t = *block;
	struct intra_edge edge;

	prepare_edge(&edge, &t, params, step);
	if (params->mode == INTRA_PLANAR || params->mode == INTRA_DC)
		predict_planar_or_dc(&t, params, &edge, step);
	else
		predict_angular(&t, params, &edge, step);
}

static void intra_luma(const struct dst_block *block, const struct intra_params *params)
{
	predict_intra(block, params, 1);
}

static void intra_chroma(const struct dst_block *block, const struct intra_params *params)
{
	predict_intra(block, params, 2);
}

/* Goes @steps of the 1 << @log2 from @before to @after. The fraction is halved, as it can be 1. */
static ALWAYS_INLINE vec upsample(vec before, vec after, vec steps, int log2)
{
	return before + v_mul_round(2 * (after - before), v_fractions(steps, log2 + 1));
}

/* 8.4.5.2.2, 8.4.5.2.5 */
static void matrix_luma(const struct dst_block *block, const struct intra_params *params)
{
	const struct dst_block t = *block;
	sample reduced[MAX_REDUCED][2 * MAX_REDUCED];
	struct intra_edge edge;
	int size, log2_across, log2_down;

	prepare_edge(&edge, &t, params, 1);
	size = predict_reduced(reduced, &edge, &t, params, 0, 1);
	log2_across = ilog2(t.width) - ilog2(size);
	log2_down = ilog2(t.height) - ilog2(size);

	for (int i = 0; i < t.width; i += VEC_WORDS) {
		const vec x = column_numbers(i, 1), index = x >> log2_across;
		const vec pattern = WORD_PATTERN(index), steps = x + 1 - (index << log2_across);
		vec above = v_load(&edge.top[i]);

		for (int row = 0, y = 0; row < size; row++) {
			const vec line = load_tile_line(reduced[row]);
			const vec left = v_splat(edge.left[((row + 1) << log2_down) - 1]);
			const vec before = v_select(index == 0, left,
						    v_shuffle8(line, pattern - BOTH_BYTES(2)));
			const vec known =
				upsample(before, v_shuffle8(line, pattern), steps, log2_across);

			for (int j = 1; j <= 1 << log2_down; j++)
				put(&t, i, y++, upsample(above, known, v_splat(j), log2_down));
			above = known;
		}
	}
}

/* The luma at each chroma pair of a vector, in both of the pair's words. */
static ALWAYS_INLINE vec downsample(const sample *at, ptrdiff_t stride, enum luma_sampling sampling,
				    vec no_left, bool has_top)
{
	vec centre, left, right, sum;

	if (sampling == LUMA_444)
		return v_load_interleaved((const int16_t *)at, (const int16_t *)at);

	centre = v_load(at);
	left = v_load(at - 1);
	if (sampling == LUMA_420) {
		centre += v_load(at + stride);
		left += v_load(at + stride - 1);
	}
	/* Only the even words count from here on, and all the filters are made to add up to 8. */
	right = (vec)((uvec32)centre >> 16);
	sum = v_select(no_left, centre, left) + 2 * centre + right;
	if (sampling == LUMA_422)
		sum *= 2;
	else if (sampling == LUMA_420_COLLOCATED)
		sum += 2 * centre + v_load(has_top ? at - stride : at) + v_load(at + stride);
	return v_shuffle8((sum + 4) >> 3, V_WORDS(0, 0, 2, 2, 4, 4, 6, 6));
}

/* 8.4.5.2.14 */
static void cclm(const struct dst_block *block, struct src_block luma, enum luma_sampling sampling,
		 unsigned int flags, const struct linear_model *model)
{
	const struct dst_block t = *block;
	const struct linear_model m = *model;
	const int shift_x = sampling != LUMA_444, shift_y = sampling >= LUMA_420;
	/* A word cannot be shifted further, and the result would be the same. */
	const int k_cb = imin(m.k[0], 15), k_cr = imin(m.k[1], 15);
	const vec max = v_splat(pixel_max(t.depth));
	const vec a = v_splat_pair(m.a[0], m.a[1]), b = v_splat_pair(m.b[0], m.b[1]);

	for (int i = 0; i < t.width; i += VEC_WORDS) {
		/* A mask of the first word of the block, if there is nothing to its left. */
		const vec no_left = column_numbers(i, 1) < v_splat(!(flags & INTRA_HAS_LEFT));

		for (int y = 0; y < t.height; y++) {
			const sample *line =
				(const sample *)(luma.at + (y << shift_y) * luma.stride);
			const vec product = a * downsample(&line[i / 2 << shift_x],
							   luma.stride / SAMPLE_BYTES, sampling,
							   no_left, y || (flags & INTRA_HAS_TOP));

			put(&t, i, y,
			    v_clip_pixels(v_blend16(product >> k_cb, product >> k_cr) + b, max));
		}
	}
}

DEFINE_INIT(vvc_intra, vvc_dsp)
{
	for (int i = mc_width_class(VEC_WORDS); i < NUM_MC_WIDTHS; i++) {
		dsp->intra[PLANE_LUMA][i] = intra_luma;
		dsp->intra[PLANE_CHROMA][i] = intra_chroma;
		dsp->matrix[PLANE_LUMA][i] = matrix_luma;
		dsp->cclm[i] = cclm;
	}
}
