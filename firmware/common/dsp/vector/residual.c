// SPDX-License-Identifier: MIT
/*
 * Inverse transforms, and the addition of residuals.
 *
 * Each pass is a matrix product that stops at the last column or row with a coefficient: two inputs
 * are broadcast and multiplied with their two basis functions. The first pass leaves its results
 * paired as the second wants them, so nothing is transposed.
 */
#include "firmware/common/dsp/dsp.h"
#include "firmware/common/dsp/vector/vec.h"

#define VEC_SUMS (VEC_WORDS / 2)
#define MIN_TRANSFORM VEC_SUMS

/* Vectors of sums that a pass keeps in registers. */
#define BATCH_VECS 8

static ALWAYS_INLINE vec load_part(const sample_pairs pairs, int part)
{
	return v_load(pairs[(ptrdiff_t)part * VEC_SUMS]);
}

/* Transforms two columns, and writes @parts vectors of the result from vector @first on. */
static ALWAYS_INLINE void transform_two_columns(sample_pairs out, const int16_t *coefs,
						const sample_pairs *basis, int pairs_y, int first,
						int parts)
{
	vec even[BATCH_VECS / 2], odd[BATCH_VECS / 2];

	UNROLL
	for (int i = 0; i < parts; i++) {
		even[i] = v_splat32(1 << (FIRST_PASS_SHIFT - 1));
		odd[i] = v_splat32(1 << (FIRST_PASS_SHIFT - 1));
	}
	for (int y = 0; y < pairs_y; y++) {
		const vec left = v_load_pair(&coefs[COEF_POSITION(0, 2 * y)]);
		const vec right = v_load_pair(&coefs[COEF_POSITION(1, 2 * y)]);

		UNROLL
		for (int i = 0; i < parts; i++) {
			even[i] = v_add_dot16(even[i], left, load_part(basis[y], first + i));
			odd[i] = v_add_dot16(odd[i], right, load_part(basis[y], first + i));
		}
	}
	UNROLL
	for (ptrdiff_t i = 0; i < parts; i++)
		v_store(out[(first + i) * VEC_SUMS],
			v_shuffle8(v_narrow32(even[i], odd[i], FIRST_PASS_SHIFT),
				   V_WORDS(0, 4, 1, 5, 2, 6, 3, 7)));
}

static ALWAYS_INLINE void transform_columns(sample_pairs *out, const struct transform *t,
					    int height)
{
	const int vecs = height / VEC_SUMS, parts = imin(vecs, BATCH_VECS / 2);
	/* A height of 4 is always done whole, which costs less than a mispredicted loop. */
	const int pairs_x = t->last_x / 2 + 1, pairs_y = height == 4 ? 2 : t->last_y / 2 + 1;
	const struct coef *coefs = t->coefs;
	int16_t dense[MAX_CODED * MAX_CODED] CACHE_ALIGNED;

	/* The list of coefficients is spread over a zeroed array, as far as its last column. */
	for (int x = 0; x <= t->last_x; x += 4) {
		UNROLL
		for (int i = 0; i < 4; i++) {
			UNROLL
			for (int y = 0; y < imin(height, MAX_CODED); y += VEC_WORDS)
				v_store(&dense[COEF_POSITION(x + i, y)], v_opaque(v_splat(0)));
		}
	}
	for (int i = 0; i < t->count; i++)
		dense[coefs[i].position] = coefs[i].value;

	for (int x = 0; x < pairs_x; x++)
		for (int first = 0; first < vecs; first += parts)
			transform_two_columns(out[x], &dense[COEF_POSITION(2 * x, 0)], t->down,
					      pairs_y, first, parts);
}

static ALWAYS_INLINE void transform_lines(int16_t *out, const sample_pairs *in,
					  const struct transform *t, int width)
{
	const int parts = imax(width / VEC_SUMS, 1), vecs = imin(BATCH_VECS, width * parts);
	const int pairs_x = t->last_x / 2 + 1, height = t->height;
	const vec rounding = v_splat32(1 << (t->shift - 1)), shift = v_splat32(t->shift);
	const sample_pairs *basis = t->across;

	for (int y = 0; y < height; y += vecs / parts) {
		vec sum[BATCH_VECS];

		UNROLL
		for (int i = 0; i < vecs; i++)
			sum[i] = rounding;
		for (int x = 0; x < pairs_x; x++) {
			UNROLL
			for (int i = 0; i < vecs; i++)
				sum[i] = v_add_dot16(sum[i], v_load_pair(in[x][y + i / parts]),
						     load_part(basis[x], i % parts));
		}
		UNROLL
		for (int i = 0; i + 1 < vecs; i += 2, out += VEC_WORDS)
			v_store(out, v_order_packed(v_pack32(v_shift_right32(sum[i], shift),
							     v_shift_right32(sum[i + 1], shift))));
	}
}

static ALWAYS_INLINE void add_vector(uint8_t *dst, vec residual, vec max, int width)
{
	v_store_row(dst, v_clip_pixels(v_add_saturated(v_load_pixels(dst), residual), max), width);
}

static ALWAYS_INLINE void add_residual(struct residual_block b, const int16_t *first,
				       const int16_t *second, int plane, int width)
{
	const vec max = v_splat(pixel_max(b.depth));

	for (int y = 0; y < b.height; y++, b.dst += b.stride) {
		UNROLL
		for (int x = 0; x < width << plane; x += VEC_WORDS) {
			int at = y * width + (x >> plane);

			add_vector(b.dst + x * PIXEL_BYTES,
				   plane ? v_load_interleaved(first + at, second + at) :
					   v_load(first + at),
				   max, width << plane);
		}
	}
}

static ALWAYS_INLINE void add_dc(struct residual_block b, int even, int odd, int plane, int width)
{
	const vec max = v_splat(pixel_max(b.depth)), residual = v_splat_pair(even, odd);

	for (int y = 0; y < b.height; y++, b.dst += b.stride) {
		UNROLL
		for (int x = 0; x < width << plane; x += VEC_WORDS)
			add_vector(b.dst + x * PIXEL_BYTES, residual, max, width << plane);
	}
}

#include "firmware/common/dsp/residual_table.h"
