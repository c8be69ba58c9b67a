// SPDX-License-Identifier: MIT
/*
 * Bi-directional optical flow. A line of a unit is one vector. Only sums and differences of the two
 * predictions' gradients are needed, so those of the predictions are taken first.
 */
#include "firmware/common/dsp/vector/vec.h"
#include "firmware/vvc/dsp/dsp.h"

/* A line of the unit starts half way along, after the room for its border. */
#define COARSE_STRIDE 32

enum {
	GX2,
	GY2,
	GXGY,
	GXDI,
	GYDI,
	NUM_SUMS
};

/* The sum and the difference of the predictions >> 6, with a border. */
struct coarse {
	int16_t store[2][(REFINE_SIZE + 3) * COARSE_STRIDE] CACHE_ALIGNED;
};

static ALWAYS_INLINE int16_t *coarse_line(struct coarse *c, bool difference, ptrdiff_t y)
{
	return &c->store[difference][(y + 1) * COARSE_STRIDE + VEC_WORDS / 2];
}

static ALWAYS_INLINE vec load_tmp(const union mc_tmp *tmp, ptrdiff_t y)
{
	return v_load(&tmp->narrow[y * MC_TMP_STRIDE]);
}

static ALWAYS_INLINE void put_coarse(struct coarse *c, int y, vec one, vec two)
{
	v_store(coarse_line(c, false, y), one + two);
	v_store(coarse_line(c, true, y), one - two);
}

static ALWAYS_INLINE void prepare(struct coarse *c, const struct dst_block *b,
				  const union mc_tmp tmp[2], const struct src_block nearest[2])
{
	const int shift = b->depth - 8, bias = MC_BIAS >> 6;
	const struct src_block one = nearest[0], two = nearest[1];

	for (int y = -1; y <= b->height; y += b->height + 1)
		put_coarse(c, y, (v_load(one.at + y * one.stride) >> shift) - v_splat(bias),
			   (v_load(two.at + y * two.stride) >> shift) - v_splat(bias));

	for (int y = 0; y < b->height; y++) {
		put_coarse(c, y, load_tmp(&tmp[0], y) >> 6, load_tmp(&tmp[1], y) >> 6);
		UNROLL
		for (int side = 0; side < 2; side++) {
			const int x = side ? b->width : -1;
			const int first = ((const sample *)(one.at + y * one.stride))[x] >> shift;
			const int second = ((const sample *)(two.at + y * two.stride))[x] >> shift;

			coarse_line(c, false, y)[x] = (int16_t)(first + second - 2 * bias);
			coarse_line(c, true, y)[x] = (int16_t)(first - second);
		}
	}
}

static ALWAYS_INLINE vec gradient(const int16_t *line, ptrdiff_t step)
{
	return v_load(line + step) - v_load(line - step);
}

static ALWAYS_INLINE vec with_sign(vec a, vec sign)
{
	return (vec)_mm256_sign_epi16((native)a, (native)sign);
}

struct terms {
	vec sum[NUM_SUMS];
};

static ALWAYS_INLINE struct terms terms_of(struct coarse *c, const union mc_tmp tmp[2], int y)
{
	const vec across = gradient(coarse_line(c, false, y), 1) >> 1;
	const vec down = gradient(coarse_line(c, false, y), COARSE_STRIDE) >> 1;
	const vec diff = (load_tmp(&tmp[1], y) >> 4) - (load_tmp(&tmp[0], y) >> 4);

	return (struct terms){ { v_abs(across), v_abs(down), with_sign(across, down),
				 with_sign(diff, across), with_sign(diff, down) } };
}

static ALWAYS_INLINE struct terms add_terms(struct terms a, struct terms b)
{
	UNROLL
	for (int i = 0; i < NUM_SUMS; i++)
		a.sum[i] += b.sum[i];
	return a;
}

/* Adds to each block's four columns the one on either side. Gives two doublewords for each block. */
static ALWAYS_INLINE __m256i sum_across(vec columns, int width)
{
	const bool narrow = width < REFINE_SIZE;
	const __m256i pairs = _mm256_setr_epi32(0, 2, 1, narrow ? 3 : 4, 3, 6, 5, 7);
	const vec words = { 1, 0, 1, 0, 0, 1, !narrow, narrow, 0, 1, 1, 0, 0, 1, 0, 1 };

	return (__m256i)v_add_dot16(v_dot16(columns, v_splat(1)),
				    (vec)_mm256_permutevar8x32_epi32((native)columns, pairs),
				    words);
}

/* Clip3(-15, 15, @a >> Floor(Log2(@b))), or 0 where @b is. */
static ALWAYS_INLINE vec32 rough_quotient(vec32 a, vec32 b)
{
	const vec32 log2 = ((vec32)_mm256_cvtepi32_ps((native)b) >> 23) - 127;
	const __m256i quotient = _mm256_srav_epi32((native)a, (native)log2);

	return (vec32)_mm256_max_epi32(_mm256_min_epi32(quotient, _mm256_set1_epi32(15)),
				       _mm256_set1_epi32(-15)) &
	       (b > 0);
}

/* For two rows of blocks. Each lane gets the flow of its two blocks in one row, then in the other. */
static ALWAYS_INLINE vec solve(const struct terms rows[2], int width)
{
	vec32 sum[NUM_SUMS], x, y;

	UNROLL
	for (int i = 0; i < NUM_SUMS; i++)
		sum[i] = (vec32)_mm256_hadd_epi32(sum_across(rows[0].sum[i], width),
						  sum_across(rows[1].sum[i], width));
	x = rough_quotient(4 * sum[GXDI], sum[GX2]);
	y = rough_quotient(4 * sum[GYDI] - (x * sum[GXGY] >> 1), sum[GY2]);
	return v_narrow_interleaved((vec)x, (vec)y, 0);
}

static ALWAYS_INLINE void apply_flow(struct coarse *c, const struct dst_block *b,
				     const union mc_tmp tmp[2], int top, vec flow_low,
				     vec flow_high)
{
	const vec shift = v_splat32(15 - b->depth), max = v_splat(pixel_max(b->depth));
	const vec rounding = v_splat32(2 * MC_BIAS + (1 << (14 - b->depth)));

	for (int y = top; y < top + 4; y++) {
		const vec across = gradient(coarse_line(c, true, y), 1);
		const vec down = gradient(coarse_line(c, true, y), COARSE_STRIDE);
		const vec one = load_tmp(&tmp[0], y), two = load_tmp(&tmp[1], y);
		vec low = v_add_dot16(rounding, v_zip_low16(one, two), v_splat(1));
		vec high = v_add_dot16(rounding, v_zip_high16(one, two), v_splat(1));
		vec line;

		low = v_add_dot16(low, v_zip_low16(across, down), flow_low);
		high = v_add_dot16(high, v_zip_high16(across, down), flow_high);
		line = v_pack32(v_shift_right32(low, shift), v_shift_right32(high, shift));
		line = v_clip_pixels(line, max);
		if (b->width == REFINE_SIZE)
			v_store(b->dst + y * b->stride, line);
		else
			STORE_HALF(b->dst + y * b->stride, line);
	}
}

static ALWAYS_INLINE void refine(struct dst_block b, int width, const union mc_tmp tmp[2],
				 const struct src_block nearest[2])
{
	struct terms rows[REFINE_SIZE / 4], shared;
	struct coarse c;

	b.width = width;
	prepare(&c, &b, tmp, nearest);

	/* A block's window is six lines, the last two of which are the first two of the next block's. */
	shared = terms_of(&c, tmp, 0);
	shared = add_terms(shared, shared);
	for (int y = 0; y < b.height; y += 4) {
		const struct terms upper = add_terms(add_terms(shared, terms_of(&c, tmp, y + 1)),
						     terms_of(&c, tmp, y + 2));

		shared = add_terms(terms_of(&c, tmp, y + 3),
				   terms_of(&c, tmp, imin(y + 4, b.height - 1)));
		rows[y / 4] = add_terms(upper, shared);
	}

	for (int y = 0; y < b.height; y += 8) {
		const vec flow = solve(&rows[y / 4], width);

		apply_flow(&c, &b, tmp, y, v_spread32(flow, 0), v_spread32(flow, 1));
		apply_flow(&c, &b, tmp, y + 4, v_spread32(flow, 2), v_spread32(flow, 3));
	}
}

static void bdof(const struct dst_block *block, const union mc_tmp tmp[2],
		 const struct src_block nearest[2])
{
	if (block->width == REFINE_SIZE)
		refine(*block, REFINE_SIZE, tmp, nearest);
	else
		refine(*block, REFINE_SIZE / 2, tmp, nearest);
}

DEFINE_INIT(vvc_bdof, vvc_dsp)
{
	dsp->bdof = bdof;
}
