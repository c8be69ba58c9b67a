// SPDX-License-Identifier: MIT
/*
 * Inverse transforms, and the addition of residuals.
 *
 * Each pass is a matrix product that stops at the last column or row with a coefficient: two inputs
 * are broadcast and multiplied with their two basis functions. The first pass leaves its results
 * paired as the second wants them, so nothing is transposed.
 */
#include "firmware/hevc/dsp/block_table.h"
#include "firmware/hevc/tables.h"
#include "firmware/x86/vec.h"

#define VEC_SUMS (VEC_WORDS / 2)
#define MAX_LINE_VECS (MAX_TB_SIZE / VEC_SUMS)

/* The second pass takes as many lines together as fill this many vectors. */
#define BATCH_VECS 8

/* Results of the first pass: for each pair of columns, and each line, both their values. */
typedef int16_t column_pairs[MAX_TB_SIZE / 2][MAX_TB_SIZE][2];

static ALWAYS_INLINE int line_vecs(enum transform transform)
{
	return imax(transform_size(transform) / VEC_SUMS, 1);
}

static ALWAYS_INLINE vec load_basis(enum transform transform, int pair, int part)
{
	return v_load(hevc_basis[transform][pair][(ptrdiff_t)part * VEC_SUMS]);
}

static ALWAYS_INLINE void transform_columns(column_pairs out, const int16_t *coefs, int pairs_x,
					    int pairs_y, enum transform transform)
{
	const int parts = line_vecs(transform);

	for (int x = 0; x < pairs_x; x++) {
		vec even[MAX_LINE_VECS], odd[MAX_LINE_VECS];

		UNROLL
		for (int i = 0; i < parts; i++) {
			even[i] = v_splat32(64);
			odd[i] = v_splat32(64);
		}
		for (int y = 0; y < pairs_y; y++) {
			vec left = v_load_pair(&coefs[COEF_POSITION(2 * x, 2 * y)]);
			vec right = v_load_pair(&coefs[COEF_POSITION(2 * x + 1, 2 * y)]);

			UNROLL
			for (int i = 0; i < parts; i++) {
				even[i] = v_add_dot16(even[i], left, load_basis(transform, y, i));
				odd[i] = v_add_dot16(odd[i], right, load_basis(transform, y, i));
			}
		}
		UNROLL
		for (ptrdiff_t i = 0; i < parts; i++) {
			vec both = v_pack32((vec)OP(srai_epi32)((native)even[i], 7),
					    (vec)OP(srai_epi32)((native)odd[i], 7));

			v_store(out[x][i * VEC_SUMS],
				v_shuffle8(both, V_WORDS(0, 4, 1, 5, 2, 6, 3, 7)));
		}
	}
}

static ALWAYS_INLINE void transform_lines(int16_t *out, column_pairs in, int pairs_x, int shift,
					  enum transform transform)
{
	const int size = transform_size(transform), parts = line_vecs(transform);
	const int vecs = imin(BATCH_VECS, size * parts);
	const vec rounding = v_splat32(1 << (shift - 1)), shifts = v_splat32(shift);

	for (int y = 0; y < size; y += vecs / parts) {
		vec sum[BATCH_VECS];

		UNROLL
		for (int i = 0; i < vecs; i++)
			sum[i] = rounding;
		for (int x = 0; x < pairs_x; x++) {
			UNROLL
			for (int i = 0; i < vecs; i++)
				sum[i] = v_add_dot16(sum[i], v_load_pair(in[x][y + i / parts]),
						     load_basis(transform, x, i % parts));
		}
		UNROLL
		for (int i = 0; i < vecs; i += 2, out += VEC_WORDS)
			v_store(out, v_order_packed(v_pack32(v_shift_right32(sum[i], shifts),
							     v_shift_right32(sum[i + 1], shifts))));
	}
}

static ALWAYS_INLINE void inverse_transform(int16_t *out, const struct coef *coefs,
					    const struct residual *residual, int shift,
					    enum transform transform)
{
	const int size = transform_size(transform);
	/* The smallest is done whole, sooner than a loop's end could be mispredicted. */
	const int pairs_x = size == 4 ? 2 : residual->last_x / 2 + 1;
	const int pairs_y = size == 4 ? 2 : residual->last_y / 2 + 1;
	int16_t dense[MAX_TB_SIZE * MAX_TB_SIZE] CACHE_ALIGNED;
	column_pairs columns CACHE_ALIGNED;

	for (int x = 0; x < (size <= 8 ? size : 2 * pairs_x); x++) {
		UNROLL
		for (int y = 0; y < size; y += VEC_WORDS)
			v_store(&dense[COEF_POSITION(x, y)], v_opaque(v_splat(0)));
	}
	for (int i = 0; i < residual->count; i++)
		dense[coefs[i].position] = coefs[i].value;

	transform_columns(columns, dense, pairs_x, pairs_y, transform);
	transform_lines(out, columns, pairs_x, shift, transform);
}

static ALWAYS_INLINE void add_vector(uint8_t *dst, vec residual, vec max, int width)
{
	v_store_row(dst, v_clip_pixels(v_add_saturated(v_load_pixels(dst), residual), max), width);
}

static ALWAYS_INLINE void add_residual(uint8_t *dst, ptrdiff_t stride, const int16_t *first,
				       const int16_t *second, int depth, int plane, int size)
{
	const vec max = v_splat(pixel_max(depth));
	const int width = size << plane;

	for (int y = 0; y < size; y++, dst += stride) {
		UNROLL
		for (int x = 0; x < width; x += VEC_WORDS) {
			int at = y * size + (x >> plane);

			add_vector(dst + x * PIXEL_BYTES,
				   plane ? v_load_interleaved(first + at, second + at) :
					   v_load(first + at),
				   max, width);
		}
	}
}

static ALWAYS_INLINE void add_dc(uint8_t *dst, ptrdiff_t stride, int even, int odd, int depth,
				 int plane, int size)
{
	const vec max = v_splat(pixel_max(depth)), residual = v_splat_pair(even, odd);
	const int width = size << plane;

	for (int y = 0; y < size; y++, dst += stride) {
		UNROLL
		for (int x = 0; x < width; x += VEC_WORDS)
			add_vector(dst + x * PIXEL_BYTES, residual, max, width);
	}
}

EACH_TRANSFORM(DEFINE_TRANSFORM)
EACH_BLOCK(DEFINE_ADD)

dsp_init_fn VARIANT_NAME(hevc_residual_init);

void VARIANT_NAME(hevc_residual_init)(struct hevc_dsp *dsp, int depth)
{
	EACH_TRANSFORM(INSTALL_TRANSFORM)
	EACH_BLOCK(INSTALL_ADD)
}
