// SPDX-License-Identifier: MIT
/* The inverse transform (8.6.4) at any precision, for the tools that need more than 16 bits. */
#include "firmware/hevc/reconstruct/reconstruct.h"

void hevc_wide_transform(int32_t *out, const struct transform *t, bool wide, int log2_range)
{
	const int size = t->height, max = (1 << log2_range) - 1;
	const struct coef *coef = t->coefs;
	int64_t columns[MAX_TB_SIZE][MAX_TB_SIZE];

	memset(columns, 0, (t->last_x + 1) * sizeof(*columns));
	for (int i = 0; i < t->count; i++, coef += 1 + wide) {
		const int x = COEF_COLUMN(coef->position), k = COEF_ROW(coef->position);
		const int64_t value = coef_value(coef, wide);

		for (int y = 0; y < size; y++)
			columns[x][y] += value * t->down[k / 2][y][k % 2];
	}

	for (int y = 0; y < size; y++, out += size) {
		int64_t sum[MAX_TB_SIZE] = { 0 };

		for (int k = 0; k <= t->last_x; k++) {
			const int64_t value = clip64((columns[k][y] + 64) >> 7, -max - 1, max);

			for (int x = 0; x < size; x++)
				sum[x] += value * t->across[k / 2][x][k % 2];
		}
		for (int x = 0; x < size; x++)
			out[x] = (int32_t)((sum[x] + (1 << (t->shift - 1))) >> t->shift);
	}
}
