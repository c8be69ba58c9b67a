// SPDX-License-Identifier: MIT
/* Affine prediction, with a sub-block in each lane, and the blend of geometric partitions. */
#include "firmware/common/dsp/vector/intra.h"
#include "firmware/common/dsp/vector/lanes.h"
#include "firmware/vvc/dsp/inter.h"
#include "firmware/vvc/tables/tables.h"

/* The six middle taps of each lane's filter, in pairs. */
static ALWAYS_INLINE void load_taps(vec pairs[AFFINE_TAPS / 2],
				    const struct affine_sub_block *blocks, bool down)
{
	__m128i lanes[VEC_LANES];
	vec taps;

	UNROLL
	for (int i = 0; i < VEC_LANES; i++)
		lanes[i] = load_half_lane(
			vvc_luma_taps[LUMA_FILTER_AFFINE][down ? blocks[i].fy : blocks[i].fx]);
	taps = v_shuffle8(v_join(lanes), V_BYTES(1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 0, 0, 0, 0)) >>
	       8;
	pairs[0] = v_spread32(taps, 0);
	pairs[1] = v_spread32(taps, 1);
	pairs[2] = v_spread32(taps, 2);
}

/* Gives the first two lines of each sub-block, and the last two. */
static ALWAYS_INLINE void interpolate_sub_blocks(vec out[2], const struct affine_sub_block *blocks,
						 ptrdiff_t stride, int depth)
{
	const vec shift = v_splat32(depth - 8);
	vec across[AFFINE_TAPS / 2], down[AFFINE_TAPS / 2], pairs[AFFINE_REACH], lines[AFFINE_SIZE];
	struct places at;

	UNROLL
	for (int i = 0; i < VEC_LANES; i++)
		at.lane[i] = (uint8_t *)blocks[i].src - AFFINE_BEFORE * (stride + SAMPLE_BYTES);
	load_taps(across, blocks, false);
	load_taps(down, blocks, true);

	/* Each line is filtered across, and then interleaved with the next for the taps down. */
	UNROLL
	for (int y = 0; y < AFFINE_REACH; y++) {
		const vec left = gather(&at, y * stride);
		const vec right = gather(&at, y * stride + SAMPLE_BYTES);
		vec sum = v_dot16(v_shuffle8(left, V_WORDS(0, 1, 1, 2, 2, 3, 3, 4)), across[0]);

		sum = v_add_dot16(sum, v_shuffle8(left, V_WORDS(2, 3, 3, 4, 4, 5, 5, 6)),
				  across[1]);
		sum = v_add_dot16(sum, v_shuffle8(right, V_WORDS(3, 4, 4, 5, 5, 6, 6, 7)),
				  across[2]);
		pairs[y] = v_shift_right32(sum, shift);
		if (y)
			pairs[y - 1] = v_narrow_interleaved(pairs[y - 1], pairs[y], 0);
	}

	UNROLL
	for (int y = 0; y < AFFINE_SIZE; y++) {
		lines[y] = v_splat32(-(MC_BIAS << MC_FILTER_BITS));
		UNROLL
		for (int i = 0; i < AFFINE_TAPS / 2; i++)
			lines[y] = v_add_dot16(lines[y], pairs[y + 2 * i], down[i]);
	}
	out[0] = v_narrow32(lines[0], lines[1], MC_FILTER_BITS);
	out[1] = v_narrow32(lines[2], lines[3], MC_FILTER_BITS);
}

/* Brings whole samples to the scale of a prediction >> GRADIENT_SHIFT. */
static ALWAYS_INLINE vec coarsen(vec samples, int depth)
{
	return (samples >> (depth - 8)) - (MC_BIAS >> GRADIENT_SHIFT);
}

/* 8.5.6.4. A lane of each @value holds two lines of a sub-block, a quadword each. */
static ALWAYS_INLINE void apply_prof(vec value[2], const struct affine_sub_block *blocks,
				     ptrdiff_t stride, const struct prof *prof, int depth)
{
	const vec coarse[2] = { value[0] >> GRADIENT_SHIFT, value[1] >> GRADIENT_SHIFT };
	/* Masks of the first and the last sample of each line. */
	const vec first = (vec)((uvec64){ 0 } + 0xffff), last = (vec)((uvec64)first << 48);
	/* A line of the reference is loaded from the border, one sample before the sub-block. */
	const vec inner = V_WORDS(1, 2, 3, 4, 1, 2, 3, 4);
	const vec limit = v_splat(PROF_CHANGE_LIMIT - 1);
	vec beside[3];
	struct places at;

	UNROLL
	for (int i = 0; i < VEC_LANES; i++)
		at.lane[i] = (uint8_t *)blocks[i].src + round_fraction(blocks[i].fy) * stride +
			     (round_fraction(blocks[i].fx) - 1) * SAMPLE_BYTES;

	/* Lines -1 and 0, 1 and 2, then 3 and 4. */
	beside[0] = v_zip_low64(coarsen(v_shuffle8(gather(&at, -stride), inner), depth), coarse[0]);
	beside[1] = v_zip_low64(v_zip_high64(coarse[0], coarse[0]), coarse[1]);
	beside[2] =
		v_zip_high64(coarse[1], coarsen(v_shuffle8(gather(&at, 4 * stride), inner), depth));

	UNROLL
	for (ptrdiff_t i = 0; i < 2; i++) {
		const vec upper = gather(&at, 2 * i * stride);
		const vec lower = gather(&at, (2 * i + 1) * stride);
		/* Samples -1 and 4 of each line, in the places of its first and last. */
		const vec border =
			coarsen(v_blend32(v_zip_low64(upper, lower),
					  (vec)((uvec64)v_zip_high64(upper, lower) << 32)),
				depth);
		const vec left = v_select(first, border, (vec)((uvec64)coarse[i] << 16));
		const vec right = v_select(last, border, (vec)((uvec64)coarse[i] >> 16));
		const vec change =
			v_add_saturated((right - left) * v_repeat(load_lane(prof->diff[0][2 * i])),
					(beside[i + 1] - beside[i]) *
						v_repeat(load_lane(prof->diff[1][2 * i])));

		value[i] = v_add_saturated(value[i], v_clip(change, ~limit, limit));
	}
}

static void affine(int16_t *tmp, const struct affine_sub_block *blocks, int count, ptrdiff_t stride,
		   const struct prof *prof, int depth)
{
	for (int i = 0; i < count; i += VEC_LANES, tmp += VEC_WORDS / 2) {
		vec value[2];

		interpolate_sub_blocks(value, &blocks[i], stride, depth);
		if (prof)
			apply_prof(value, &blocks[i], stride, prof, depth);
		UNROLL
		for (ptrdiff_t y = 0; y < AFFINE_SIZE; y += 2)
			v_store_halves(&tmp[y * MC_TMP_STRIDE], &tmp[(y + 1) * MC_TMP_STRIDE],
				       v_order_packed(value[y / 2]));
	}
}

/* 8.5.7.2 */
static void blend(const struct dst_block *block, const union mc_tmp tmp[2], const struct ramp *ramp,
		  int plane)
{
	const struct dst_block b = *block;
	const int bits = MC_BITS + LOG2_GPM_WEIGHT - b.depth;
	const vec shift = v_splat32(bits), max = v_splat(pixel_max(b.depth));
	const vec rounding = v_splat32(GPM_WEIGHT * MC_BIAS + (1 << (bits - 1)));
	const vec down = v_splat(ramp->down);

	for (int x = 0; x < b.width; x += VEC_WORDS) {
		vec level = v_splat(ramp->origin) +
			    column_numbers(x, components_in(plane)) * v_splat(ramp->across);

		for (ptrdiff_t y = 0; y < b.height; y++, level += down) {
			const vec weight = v_clip(level >> 3, v_splat(0), v_splat(GPM_WEIGHT));
			const vec rest = GPM_WEIGHT - weight;
			const vec one = v_load(&tmp[0].narrow[y * MC_TMP_STRIDE + x]);
			const vec two = v_load(&tmp[1].narrow[y * MC_TMP_STRIDE + x]);
			const vec low = v_add_dot16(rounding, v_zip_low16(one, two),
						    v_zip_low16(weight, rest));
			const vec high = v_add_dot16(rounding, v_zip_high16(one, two),
						     v_zip_high16(weight, rest));

			v_store(b.dst + y * b.stride + x * SAMPLE_BYTES,
				v_clip_pixels(v_pack32(v_shift_right32(low, shift),
						       v_shift_right32(high, shift)),
					      max));
		}
	}
}

DEFINE_INIT(vvc_inter, vvc_dsp)
{
	if (VEC_BITS > 128)
		dsp->affine = affine;
	for (int i = mc_width_class(VEC_WORDS); i < NUM_MC_WIDTHS; i++)
		dsp->blend[i] = blend;
}
