/* SPDX-License-Identifier: MIT */
/* What the intra predictors of both codecs use. @step is 1 for luma and 2 for chroma. */
#ifndef FIRMWARE_COMMON_DSP_VECTOR_INTRA_H
#define FIRMWARE_COMMON_DSP_VECTOR_INTRA_H

#include "firmware/common/dsp/vector/vec.h"

/* The x of each sample in the vector that starts at sample @i of a line. */
static ALWAYS_INLINE vec column_numbers(int i, int step)
{
	static const int16_t counting[32] = { 0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,
					      11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
					      22, 23, 24, 25, 26, 27, 28, 29, 30, 31 };

	return (v_load(counting) + v_splat(i)) >> (step - 1);
}

/* Neighbour @index of a side, in every position of its component. */
static ALWAYS_INLINE vec splat_neighbour(const uint16_t *side, ptrdiff_t index, int step)
{
	return step == 1 ? v_splat(side[index]) : v_load_pair(&side[2 * index]);
}

/* ((32 - f) * near + f * far + 16) >> 5, where @fraction is v_fraction(f, 5). */
static ALWAYS_INLINE vec interpolate(vec near, vec far, vec fraction)
{
	return near + v_mul_round(far - near, fraction);
}

#endif
