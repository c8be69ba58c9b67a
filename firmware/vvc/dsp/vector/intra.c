// SPDX-License-Identifier: MIT
/*
 * Intra prediction, in columns one vector wide. A horizontal mode is predicted as a vertical one into
 * a buffer, and transposed from there. Chroma differs only in @step.
 */
#include "firmware/common/dsp/vector/intra.h"
#include "firmware/common/dsp/vector/lanes.h"
#include "firmware/vvc/dsp/matrix.h"

#define TURNED_STRIDE (2 * SAMPLE_BYTES * MAX_TRANSFORM + CACHE_LINE)

static ALWAYS_INLINE uint8_t *place(const struct dst_block *t, int i, int y)
{
	return t->dst + y * t->stride + i * SAMPLE_BYTES;
}

static ALWAYS_INLINE void put(const struct dst_block *t, int i, int y, vec samples)
{
	v_store_row(place(t, i, y), samples, VEC_BITS == 128 ? t->width : VEC_WORDS);
}

/* Tiles are one lane wide, whatever the vector. */
static ALWAYS_INLINE vec load_tile_line(const void *from)
{
	return v_repeat(load_lane(from));
}

static ALWAYS_INLINE void put_tile_line(const struct dst_block *t, int i, int y, vec samples)
{
	__m128i lanes[VEC_LANES];

	v_split(lanes, samples);
	if (t->width < 8)
		_mm_storel_epi64((__m128i *)place(t, i, y), lanes[0]);
	else
		_mm_storeu_si128((__m128i *)place(t, i, y), lanes[0]);
}

static ALWAYS_INLINE void transpose_tile(vec *v, int step)
{
	if (step == 1)
		transpose_words(v);
	else
		transpose_pairs(v);
}

static ALWAYS_INLINE vec pdpc_weights(int i, int scale, int step)
{
	static const uint8_t weights[16] = { 32, 16, 8, 4, 2, 1 };

	return v_lookup8(weights, v_min(column_numbers(i, step) * 2 >> scale, v_splat(6)));
}

/* The sums for the low and high halves of a column's lanes, less the part that depends on the left. */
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

static ALWAYS_INLINE void predict_smooth(const struct dst_block *t,
					 const struct intra_params *params,
					 const struct intra_edge *edge, int step)
{
	const int width = t->width / step, log2_area = ilog2(width * t->height);
	const int scale = imax(log2_area - 2, 0) >> 2, mix = params->ciip_weight;
	const bool planar = params->mode == INTRA_PLANAR, pdpc = params->flags & INTRA_PDPC;
	const vec dc = planar ? v_splat(0) :
				v_splat_pair(edge_mean(edge, 0, width, t->height, step),
					     edge_mean(edge, step - 1, width, t->height, step));

	for (int i = 0; i < t->width; i += VEC_WORDS) {
		struct planar_sums sums = start_planar(edge, i, width, t->height, step);
		const uvec left_weight = (uvec)pdpc_weights(i, scale, step);
		const vec top = v_load(&edge->top[i]);

		for (int y = 0; y < t->height; y++) {
			const vec left = splat_neighbour(edge->left, y, step);
			vec value = planar ? next_planar_line(&sums, left, log2_area + 1) : dc;

			/* The terms wrap, but their sum fits an unsigned word. */
			if (pdpc)
				value = (vec)((((uvec)value << 6) +
					       left_weight * (uvec)(left - value) +
					       (uvec)v_splat(pdpc_weight(y, scale)) *
						       (uvec)(top - value) +
					       32) >>
					      6);
			if (mix)
				value = interpolate(v_load(place(t, i, y)), value,
						    v_splat(mix << 13));
			put(t, i, y, value);
		}
	}
}

static ALWAYS_INLINE void predict_slant(const struct dst_block *t, const struct slant *s,
					int ref_line, int step)
{
	const vec max = v_splat(pixel_max(t->depth)), rounding = v_splat32(32);

	for (int y = 0; y < t->height; y++) {
		const int position = (y + 1 + ref_line) * s->angle, f = position & 31;
		const sample *ref = &s->main[(ptrdiff_t)(position >> 5) * step];
		const vec near = v_load_pair(&s->taps[f][0]), far = v_load_pair(&s->taps[f][2]);

		for (int i = 0; i < t->width; i += VEC_WORDS) {
			vec sum[2];

			if (step == 2) {
				put(t, i, y,
				    interpolate(v_load(&ref[i]), v_load(&ref[i + 2]),
						v_splat(f << 10)));
				continue;
			}
			UNROLL
			for (int odd = 0; odd < 2; odd++)
				sum[odd] = v_add_dot16(v_add_dot16(rounding,
								   v_load(&ref[i + odd - 1]), near),
						       v_load(&ref[i + odd + 1]), far);
			put(t, i, y, v_clip_pixels(v_narrow_interleaved(sum[0], sum[1], 6), max));
		}
	}
}

/* Each of the first columns is pulled towards a run of the other side, so tiles of them are turned. */
static ALWAYS_INLINE void pull_to_side(const struct dst_block *t, const struct slant *s, int step)
{
	const int size = 8 / step, columns = imin(3 << s->pdpc_scale, s->along);
	const vec corner = splat_neighbour(s->side, -1, step), max = v_splat(pixel_max(t->depth));

	for (int left = 0; left < columns; left += size) {
		const vec weight = pdpc_weights(left * step, s->pdpc_scale, step) << 9;

		for (int top = 0; top < t->height; top += size) {
			vec side[8];

			UNROLL
			for (int x = 0; x < size; x++) {
				const int skip = (imin(left + x + 1, columns) * s->inverse + 256) >>
						 9;

				side[x] = load_tile_line(&s->side[(ptrdiff_t)(top + skip) * step]);
			}
			transpose_tile(side, step);
			UNROLL
			for (int y = 0; y < size; y++) {
				vec value, pull;

				if (top + y == t->height)
					break;
				value = load_tile_line(place(t, left * step, top + y));
				pull = side[y] - (s->angle ? value : corner);

				put_tile_line(t, left * step, top + y,
					      v_clip_pixels(value + v_mul_round(pull, weight),
							    max));
			}
		}
	}
}

static ALWAYS_INLINE void turn(const struct dst_block *to, const struct dst_block *from, int step)
{
	const int size = 8 / step;

	for (int top = 0; top < to->height; top += size) {
		for (int i = 0; i < to->width; i += 8) {
			vec tile[8];

			UNROLL
			for (int x = 0; x < size; x++)
				tile[x] = load_tile_line(place(from, top * step, i / step + x));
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
	const struct slant s = prepare_slant(edge, params, t->width / step, t->height, step);
	const bool vertical = params->mode >= INTRA_DIAGONAL;
	uint8_t buffer[MAX_TRANSFORM * TURNED_STRIDE] CACHE_ALIGNED;
	const struct dst_block upright = vertical ? *t :
						    (struct dst_block){ buffer, TURNED_STRIDE,
									imax(s.along * step, 8),
									s.lines, t->depth };

	predict_slant(&upright, &s, params->ref_line, step);
	if (s.pdpc_scale >= 0)
		pull_to_side(&upright, &s, step);
	if (!vertical)
		turn(t, &upright, step);
}

static ALWAYS_INLINE void predict_intra(const struct dst_block *block,
					const struct intra_params *params, int step)
{
	const struct dst_block t = *block;
	struct intra_edge edge;

	prepare_edge(&edge, &t, params, step);
	if (params->mode == INTRA_PLANAR || params->mode == INTRA_DC)
		predict_smooth(&t, params, &edge, step);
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

/* @steps of 1 << @log2 from @before to @after. */
static ALWAYS_INLINE vec between(vec before, vec after, vec steps, int log2)
{
	return before + v_mul_round(2 * (after - before), steps << (14 - log2));
}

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
		const vec pattern = index * 0x0202 + 0x0100, steps = x + 1 - (index << log2_across);
		vec above = v_load(&edge.top[i]);

		for (int row = 0, y = 0; row < size; row++) {
			const vec line = load_tile_line(reduced[row]);
			const vec left = v_splat(edge.left[((row + 1) << log2_down) - 1]);
			const vec before =
				v_select(index == 0, left, v_shuffle8(line, pattern - 0x0202));
			const vec known =
				between(before, v_shuffle8(line, pattern), steps, log2_across);

			for (int j = 1; j <= 1 << log2_down; j++)
				put(&t, i, y++, between(above, known, v_splat(j), log2_down));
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
	right = (vec)((uvec32)centre >> 16);
	sum = v_select(no_left, centre, left) + 2 * centre + right;
	if (sampling == LUMA_422)
		sum *= 2;
	else if (sampling == LUMA_420_COLLOCATED)
		sum += 2 * centre + v_load(has_top ? at - stride : at) + v_load(at + stride);
	return v_shuffle8((sum + 4) >> 3, V_WORDS(0, 0, 2, 2, 4, 4, 6, 6));
}

static void cclm(const struct dst_block *block, struct src_block luma, enum luma_sampling sampling,
		 unsigned int flags, const struct linear_model *model)
{
	const struct dst_block t = *block;
	const struct linear_model m = *model;
	const int shift_x = sampling != LUMA_444, shift_y = sampling >= LUMA_420;
	const vec a = v_splat_pair(m.a[0], m.a[1]), b = v_splat_pair(m.b[0], m.b[1]);

	for (int i = 0; i < t.width; i += VEC_WORDS) {
		const vec no_left = column_numbers(i, 1) < v_splat(!(flags & INTRA_HAS_LEFT));

		for (int y = 0; y < t.height; y++) {
			const sample *line =
				(const sample *)(luma.at + (y << shift_y) * luma.stride);
			const vec product = a * downsample(&line[i / 2 << shift_x],
							   luma.stride / SAMPLE_BYTES, sampling,
							   no_left, y || (flags & INTRA_HAS_TOP));

			put(&t, i, y,
			    v_clip_pixels(v_blend16(product >> imin(m.k[0], 15),
						    product >> imin(m.k[1], 15)) +
						  b,
					  v_splat(pixel_max(t.depth))));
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
