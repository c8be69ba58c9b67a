// SPDX-License-Identifier: MIT
/*
 * Luma mapping with chroma scaling. As in VVdeC, the pieces of a map are looked up in registers
 * with byte shuffles, and the slope is applied with a rounding multiplication.
 */
#include "firmware/common/dsp/vector/vec.h"
#include "firmware/vvc/dsp/dsp.h"

/* A word for each piece. Without a permute of words, the low and high bytes are kept apart. */
struct piece_table {
	vec low, high;
};

static ALWAYS_INLINE struct piece_table load_table(const int16_t *words)
{
#if VEC_BITS == 512
	return (struct piece_table){ .low = v_load(words) };
#else
	const vec first = v_repeat(load_lane(words)), second = v_repeat(load_lane(words + 8));

	return (struct piece_table){ v_pack_u8(first & 0xff, second & 0xff),
				     v_pack_u8(first >> 8 & 0xff, second >> 8 & 0xff) };
#endif
}

/* Only with AVX-512 may @index go up to 31. */
static ALWAYS_INLINE vec look_up(const struct piece_table *table, vec index)
{
#if VEC_BITS == 512
	return (vec)_mm512_permutexvar_epi16((native)index, (native)table->low);
#else
	return v_shuffle8(table->low, BYTE_PATTERN(index)) |
	       v_shuffle8(table->high, index << 8 | SHUFFLE_ZERO);
#endif
}

/* lmcs_times() */
static ALWAYS_INLINE vec times(vec value, vec scale)
{
	return v_mul_round(v_fractions(value, LMCS_SCALE_BITS), scale);
}

/* The forward map's pieces are of equal width. The inverse map's are found as in luma_piece(). */
static ALWAYS_INLINE void map_luma(const struct dst_block *block, const struct luma_map *map,
				   bool inverse)
{
	const struct dst_block b = *block;
	const struct piece_table in = load_table(map->in), out = load_table(map->out);
	const struct piece_table slope = load_table(map->slope);
	const struct piece_table step[2] = { load_table(map->step),
					     load_table(map->step + LMCS_BINS) };
	const vec max = v_splat(pixel_max(b.depth));

	for (ptrdiff_t y = 0; y < b.height; y++) {
		sample *line = (sample *)(b.dst + y * b.stride);

		for (int i = 0; i < b.width; i += VEC_WORDS) {
			vec x = v_load(&line[i]) & max, piece;

			if (inverse) {
				const vec part = x >> (b.depth - LOG2_LMCS_PARTS);

				piece = look_up(&step[0], part);
				if (VEC_BITS < 512)
					piece = v_select(part < LMCS_BINS, piece,
							 look_up(&step[1], part));
				piece = (x + piece) >> (b.depth - LOG2_LMCS_PARTS);
				x -= look_up(&in, piece);
			} else {
				piece = x >> (b.depth - LOG2_LMCS_BINS);
				x &= max >> LOG2_LMCS_BINS;
			}
			x = look_up(&out, piece) + times(x, look_up(&slope, piece));
			v_store(&line[i], v_min(x, max));
		}
	}
}

static void map_forward(const struct dst_block *block, const struct luma_map *map)
{
	map_luma(block, map, false);
}

static void map_inverse(const struct dst_block *block, const struct luma_map *map)
{
	map_luma(block, map, true);
}

static void scale_residual(int16_t *residual, int count, int scale, int depth)
{
	const vec max = v_splat(pixel_max(depth));

	for (int i = 0; i < count; i += VEC_WORDS) {
		const vec value = v_clip(v_load(&residual[i]), ~max, max), sign = value >> 15;

		/* The magnitude is scaled, and then given its sign back. */
		v_store(&residual[i], (times(v_abs(value), v_splat(scale)) ^ sign) - sign);
	}
}

DEFINE_INIT(vvc_lmcs, vvc_dsp)
{
	if (VEC_BITS == 128)
		return;
	dsp->map_forward = map_forward;
	dsp->map_inverse = map_inverse;
	dsp->scale_residual = scale_residual;
}
