/* SPDX-License-Identifier: MIT */
/* Vectors whose lanes each hold a tile of their own, from anywhere in a plane. */
#ifndef FIRMWARE_COMMON_DSP_VECTOR_LANES_H
#define FIRMWARE_COMMON_DSP_VECTOR_LANES_H

#include "firmware/common/dsp/vector/vec.h"

/* The start of eight samples in each lane's tile. */
struct places {
	uint8_t *lane[VEC_LANES];
};

/* Loads eight samples into each lane, as words, from @offset bytes into its tile. */
static ALWAYS_INLINE vec gather(const struct places *at, ptrdiff_t offset)
{
	__m128i lanes[VEC_LANES];

	UNROLL
	for (int i = 0; i < VEC_LANES; i++)
		lanes[i] = load_lane(at->lane[i] + offset);
	return SAMPLE_BITS == 8 ? v_zip_low8(v_join(lanes), v_splat(0)) : v_join(lanes);
}

/* Transposes the 4x4 doublewords in each lane. */
static ALWAYS_INLINE void transpose_pairs(vec v[4])
{
	const vec a = v_zip_low32(v[0], v[1]), b = v_zip_high32(v[0], v[1]);
	const vec c = v_zip_low32(v[2], v[3]), d = v_zip_high32(v[2], v[3]);

	v[0] = v_zip_low64(a, c);
	v[1] = v_zip_high64(a, c);
	v[2] = v_zip_low64(b, d);
	v[3] = v_zip_high64(b, d);
}

/* Transposes the 8x8 words in each lane. */
static ALWAYS_INLINE void transpose_words(vec v[8])
{
	vec pairs[8];

	UNROLL
	for (ptrdiff_t i = 0; i < 4; i++) {
		pairs[i] = v_zip_low16(v[2 * i], v[2 * i + 1]);
		pairs[4 + i] = v_zip_high16(v[2 * i], v[2 * i + 1]);
	}
	transpose_pairs(pairs);
	transpose_pairs(pairs + 4);
	UNROLL
	for (int i = 0; i < 8; i++)
		v[i] = pairs[i];
}

#endif
