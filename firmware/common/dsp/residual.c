// SPDX-License-Identifier: MIT
/* The inverse transforms (H.265 8.6.4.2), and the addition of residuals to a prediction. */
#include "firmware/common/dsp/dsp.h"
#include "firmware/common/dsp/pixel.h"

#define MIN_TRANSFORM 1

static ALWAYS_INLINE void transform_columns(sample_pairs *out, const struct transform *t,
					    int height)
{
	/* The second pass reads columns in pairs. */
	const int columns = (t->last_x | 1) + 1;
	const int rounding = 1 << (FIRST_PASS_SHIFT - 1);
	int32_t sum[MAX_CODED][MAX_TRANSFORM];

	for (int x = 0; x < columns; x++)
		memset(sum[x], 0, height * sizeof(**sum));
	for (int i = 0; i < t->count; i++) {
		const int x = COEF_COLUMN(t->coefs[i].position);
		const int k = COEF_ROW(t->coefs[i].position);

		for (int y = 0; y < height; y++)
			sum[x][y] += t->coefs[i].value * t->down[k / 2][y][k % 2];
	}
	for (int x = 0; x < columns; x++)
		for (int y = 0; y < height; y++)
			out[x / 2][y][x % 2] =
				clip_int16((sum[x][y] + rounding) >> FIRST_PASS_SHIFT);
}

static ALWAYS_INLINE void transform_lines(int16_t *out, const sample_pairs *in,
					  const struct transform *t, int width)
{
	const int shift = t->shift;

	for (int y = 0; y < t->height; y++, out += width) {
		int32_t sum[MAX_TRANSFORM];

		for (int x = 0; x < width; x++)
			sum[x] = 1 << (shift - 1);
		for (int k = 0; k <= t->last_x / 2; k++)
			for (int x = 0; x < width; x++)
				sum[x] += in[k][y][0] * t->across[k][x][0] +
					  in[k][y][1] * t->across[k][x][1];
		for (int x = 0; x < width; x++)
			out[x] = clip_int16(sum[x] >> shift);
	}
}

static ALWAYS_INLINE void add_residual(struct residual_block b, const int16_t *first,
				       const int16_t *second, int plane, int width)
{
	for (int y = 0; y < b.height; y++) {
		pixel *restrict dst = (pixel *)(b.dst + y * b.stride);

		for (int x = 0; x < width; x++, dst += 1 + plane) {
			dst[0] = clip_pixel(dst[0] + first[y * width + x], b.depth);
			if (plane)
				dst[1] = clip_pixel(dst[1] + second[y * width + x], b.depth);
		}
	}
}

static ALWAYS_INLINE void add_dc(struct residual_block b, int even, int odd, int plane, int width)
{
	for (int y = 0; y < b.height; y++) {
		pixel *dst = (pixel *)(b.dst + y * b.stride);

		for (int x = 0; x < width << plane; x++)
			dst[x] = clip_pixel(dst[x] + (x & 1 ? odd : even), b.depth);
	}
}

static ALWAYS_INLINE bool takes_width(int width)
{
	return true;
}

#include "firmware/common/dsp/residual_table.h"
