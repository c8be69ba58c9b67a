// SPDX-License-Identifier: MIT
/*
 * Sample adaptive offset, on whole vectors of samples as they are stored. A sample's category picks
 * its offset from a table of bytes: the first half for even samples, the second for odd ones.
 */
#include "firmware/common/dsp/dsp.h"
#include "firmware/common/dsp/vector/vec.h"

enum operation {
	COPY,
	BAND,
	EDGE
};

struct sao_constants {
	vec offsets;
	vec parity; /* the start of each sample's half of the table */
	vec first_band;
	vec band_scale; /* the high word of a sample times this is its band */
	vec max;
};

/* @even and @odd in turn, in units of a sample. */
static ALWAYS_INLINE vec alternate(int even, int odd)
{
	return SAMPLE_BITS == 8 ? v_splat(even | odd << 8) : v_splat_pair(even, odd);
}

static ALWAYS_INLINE vec add_offsets(vec samples, vec category, const struct sao_constants *k)
{
	if (SAMPLE_BITS == 8) {
		/* Signed saturation clips unsigned bytes whose top bit has been flipped. */
		const vec flip = v_splat(BOTH_BYTES(0x80));

		return v_add_saturated8(samples ^ flip, v_shuffle8(k->offsets, category)) ^ flip;
	}
	return v_clip_pixels(samples + (v_shuffle8(k->offsets, category << 8) >> 8), k->max);
}

/* The four bands that have offsets are categories 0 to 3. All others are 4, whose offset is 0. */
static ALWAYS_INLINE vec band_category(vec samples, const struct sao_constants *k)
{
	vec band;

	if (SAMPLE_BITS == 8) {
		band = v_sub8(samples >> (8 - LOG2_SAO_BANDS), k->first_band) &
		       BOTH_BYTES(SAO_BANDS - 1);
		return v_min_u8(band, alternate(SAO_OFFSETS, SAO_OFFSETS)) + k->parity;
	}
	band = (vec)OP(mulhi_epu16)((native)samples, (native)k->band_scale);
	return v_min((band - k->first_band) & (SAO_BANDS - 1), v_splat(SAO_OFFSETS)) + k->parity;
}

/* Adds Sign(a - b) to @sum, sample by sample. */
static ALWAYS_INLINE vec add_sign(vec sum, vec a, vec b)
{
	const vec one = alternate(1, 1);

	if (SAMPLE_BITS == 8)
		return v_sub8(v_add8(sum, v_min_u8(v_sub_saturated_u8(a, b), one)),
			      v_min_u8(v_sub_saturated_u8(b, a), one));
	return sum + v_clip((vec)((uvec)a - (uvec)b), -one, one);
}

static ALWAYS_INLINE vec offset_vector(const uint8_t *src, ptrdiff_t neighbour,
				       const struct sao_constants *k, enum operation operation)
{
	const vec samples = v_load(src);
	vec category;

	if (operation == COPY)
		return samples;
	if (operation == BAND)
		return add_offsets(samples, band_category(samples, k), k);
	category = add_sign(k->parity + alternate(2, 2), samples, v_load(src - neighbour));
	return add_offsets(samples, add_sign(category, samples, v_load(src + neighbour)), k);
}

static ALWAYS_INLINE void apply(const struct sao_block *block, const struct sao *sao,
				ptrdiff_t neighbour, enum operation operation)
{
	struct sao_block b = *block;
	struct sao_constants k = { .parity = alternate(0, 8), .max = v_splat(pixel_max(b.depth)) };

	if (operation != COPY) {
		const vec words = v_repeat(load_lane(sao->offset));

		/* These take the low byte of each offset, and -1 gives a category the offset 0. */
		if (operation == BAND)
			k.offsets = v_shuffle8(words, V_BYTES(0, 2, 4, 6, -1, -1, -1, -1, 8, 10, 12,
							      14, -1, -1, -1, -1));
		else
			k.offsets = v_shuffle8(words, V_BYTES(0, 2, -1, 4, 6, -1, -1, -1, 8, 10, -1,
							      12, 14, -1, -1, -1));
		k.first_band = alternate(sao->band_position[0], sao->band_position[1]);
		k.band_scale = v_splat(1 << (16 + LOG2_SAO_BANDS - known_depth(b.depth)));
	}

	for (int y = 0; y < b.height; y++, b.src += b.src_stride, b.dst += b.dst_stride)
		for (ptrdiff_t x = 0; x < b.width * PIXEL_BYTES; x += VEC_BYTES)
			v_store(b.dst + x,
				v_opaque(offset_vector(b.src + x, neighbour, &k, operation)));
}

static void sao_band(const struct sao_block *block, const struct sao *sao, ptrdiff_t neighbour)
{
	apply(block, sao, neighbour, BAND);
}

static void sao_edge(const struct sao_block *block, const struct sao *sao, ptrdiff_t neighbour)
{
	apply(block, sao, neighbour, EDGE);
}

static void sao_copy(const struct sao_block *block, const struct sao *sao, ptrdiff_t neighbour)
{
	apply(block, sao, neighbour, COPY);
}

DEFINE_INIT(sao, dsp)
{
	dsp->sao_band = sao_band;
	dsp->sao_edge = sao_edge;
	dsp->sao_copy = sao_copy;
}
