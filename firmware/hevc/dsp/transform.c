// SPDX-License-Identifier: MIT
/* The inverse transforms (8.6.4.2), as sums over the coefficients that are not zero. */
#include "firmware/hevc/tables.h"

static ALWAYS_INLINE void add_basis(int32_t *sum, int value, enum transform transform, int k)
{
	for (int i = 0; i < transform_size(transform); i++)
		sum[i] += value * hevc_basis[transform][k / 2][i][k % 2];
}

/* Sums of 22-bit values can pass 32 bits, so their high and low parts are summed apart. */
#define LOW_BITS 7

static ALWAYS_INLINE void inverse(int32_t *out, const struct coef *coef,
				  const struct residual *residual, enum transform transform,
				  bool wide, int log2_range, int shift)
{
	const int size = transform_size(transform), columns = residual->last_x + 1;
	const int max = (1 << log2_range) - 1, low_bits = wide ? LOW_BITS : 0;
	int32_t high[MAX_TB_SIZE][MAX_TB_SIZE], low[MAX_TB_SIZE][MAX_TB_SIZE];

	memset(high, 0, columns * sizeof(*high));
	memset(low, 0, wide ? columns * sizeof(*low) : 0);
	for (int i = 0; i < residual->count; i++, coef += 1 + wide) {
		int x = coef->position / MAX_TB_SIZE, y = coef->position % MAX_TB_SIZE;
		int value = coef_value(coef, wide);

		add_basis(high[x], value >> low_bits, transform, y);
		if (wide)
			add_basis(low[x], value & ((1 << LOW_BITS) - 1), transform, y);
	}

	for (int y = 0; y < size; y++, out += size) {
		int32_t line_high[MAX_TB_SIZE] = { 0 }, line_low[MAX_TB_SIZE] = { 0 };

		for (int x = 0; x < columns; x++) {
			int value = wide ? high[x][y] + ((low[x][y] + 64) >> 7) :
					   (high[x][y] + 64) >> 7;

			value = iclip(value, -max - 1, max);
			add_basis(line_high, value >> low_bits, transform, x);
			if (wide)
				add_basis(line_low, value & ((1 << LOW_BITS) - 1), transform, x);
		}
		for (int x = 0; x < size; x++) {
			int64_t sum = (int64_t)line_high[x] * (1 << low_bits) + line_low[x];

			out[x] = (int32_t)((sum + (1 << (shift - 1))) >> shift);
		}
	}
}

void hevc_inverse_transform(int32_t *out, const struct coef *coefs, const struct residual *residual,
			    enum transform transform, bool wide, int log2_range, int shift)
{
	if (wide)
		inverse(out, coefs, residual, transform, true, log2_range, shift);
	else
		inverse(out, coefs, residual, transform, false, log2_range, shift);
}
