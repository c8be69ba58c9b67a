// SPDX-License-Identifier: MIT
/*
 * Bi-directional optical flow (8.5.6.5). A line of a unit is one vector. The standard uses only the
 * sum and the difference of the two predictions' gradients, so this takes the gradients of the two
 * predictions' sum and difference.
 */
#include "firmware/common/dsp/vector/vec.h"
#include "firmware/vvc/dsp/inter.h"

/* A line of the unit starts half a vector in, which leaves room for its border. */
#define COARSE_STRIDE 32

/* sGx2, sGy2, sGxGy, sGxdI and sGydI */
enum {
	GX2,
	GY2,
	GXGY,
	GXDI,
	GYDI,
	NUM_SUMS
};

enum combination {
	SUM,
	DIFFERENCE,
	NUM_COMBINATIONS
};

/* The sum and the difference of the predictions, each shifted by GRADIENT_SHIFT, with a border. */
struct coarse {
	int16_t store[NUM_COMBINATIONS][(REFINE_SIZE + 3) * COARSE_STRIDE] CACHE_ALIGNED;
};

static ALWAYS_INLINE int16_t *coarse_line(struct coarse *c, enum combination which, ptrdiff_t y)
{
	return &c->store[which][(y + 1) * COARSE_STRIDE + VEC_WORDS / 2];
}

static ALWAYS_INLINE vec load_tmp(const union mc_tmp *tmp, ptrdiff_t y)
{
	return v_load(&tmp->narrow[y * MC_TMP_STRIDE]);
}

static ALWAYS_INLINE void put_coarse(struct coarse *c, int y, vec one, vec two)
{
	v_store(coarse_line(c, SUM, y), one + two);
	v_store(coarse_line(c, DIFFERENCE, y), one - two);
}

/* The border is not interpolated: it is the reference's nearest whole samples. */
static ALWAYS_INLINE void prepare(struct coarse *c, const struct dst_block *b,
				  const union mc_tmp tmp[2], const struct src_block nearest[2])
{
	const int shift = b->depth - 8, bias = MC_BIAS >> GRADIENT_SHIFT;
	const struct src_block one = nearest[0], two = nearest[1];

	/* This takes only the line above the unit and the line below it. */
	for (int y = -1; y <= b->height; y += b->height + 1)
		put_coarse(c, y, (v_load(one.at + y * one.stride) >> shift) - v_splat(bias),
			   (v_load(two.at + y * two.stride) >> shift) - v_splat(bias));

	for (int y = 0; y < b->height; y++) {
		put_coarse(c, y, load_tmp(&tmp[0], y) >> GRADIENT_SHIFT,
			   load_tmp(&tmp[1], y) >> GRADIENT_SHIFT);
		UNROLL
		for (int side = 0; side < 2; side++) {
			const int x = side ? b->width : -1;
			const int first = ((const sample *)(one.at + y * one.stride))[x] >> shift;
			const int second = ((const sample *)(two.at + y * two.stride))[x] >> shift;

			coarse_line(c, SUM, y)[x] = (int16_t)(first + second - 2 * bias);
			coarse_line(c, DIFFERENCE, y)[x] = (int16_t)(first - second);
		}
	}
}

static ALWAYS_INLINE vec gradient(const int16_t *line, ptrdiff_t step)
{
	return v_load(line + step) - v_load(line - step);
}

/* a * Sign(sign) */
static ALWAYS_INLINE vec with_sign(vec a, vec sign)
{
	return (vec)_mm256_sign_epi16((native)a, (native)sign);
}

/* What one or more lines add to each of the sums, by column. */
struct terms {
	vec sum[NUM_SUMS];
};

static ALWAYS_INLINE struct terms terms_of(struct coarse *c, const union mc_tmp tmp[2], int y)
{
	const vec across = gradient(coarse_line(c, SUM, y), 1) >> 1;
	const vec down = gradient(coarse_line(c, SUM, y), COARSE_STRIDE) >> 1;
	const vec diff = (load_tmp(&tmp[1], y) >> 4) - (load_tmp(&tmp[0], y) >> 4);

	return (struct terms){ {
		[GX2] = v_abs(across),
		[GY2] = v_abs(down),
		[GXGY] = with_sign(across, down),
		[GXDI] = with_sign(diff, across),
		[GYDI] = with_sign(diff, down),
	} };
}

static ALWAYS_INLINE struct terms add_terms(struct terms a, struct terms b)
{
	UNROLL
	for (int i = 0; i < NUM_SUMS; i++)
		a.sum[i] += b.sum[i];
	return a;
}

/*
 * Sums the six columns of each block's window, as a doubleword for each half. To a half's own two
 * columns it adds the one beside them: @pairs fetches the pair that holds it, and @words picks it
 * out. At the unit's edge, that is the outermost column again.
 */
static ALWAYS_INLINE __m256i sum_across(vec columns, int width)
{
	const bool narrow = width < REFINE_SIZE;
	const __m256i pairs = _mm256_setr_epi32(0, 2, 1, narrow ? 3 : 4, 3, 6, 5, 7);
	const vec words = { 1, 0, 1, 0, 0, 1, !narrow, narrow, 0, 1, 1, 0, 0, 1, 0, 1 };

	return (__m256i)v_add_dot16(v_dot16(columns, v_splat(1)),
				    (vec)_mm256_permutevar8x32_epi32((native)columns, pairs),
				    words);
}

/* Floor(Log2(@a)). As in FFmpeg's BDOF, it is read from the exponent of @a as a float. */
static ALWAYS_INLINE vec32 floor_log2(vec32 a)
{
	const int mantissa_bits = 23, exponent_bias = 127;

	return ((vec32)_mm256_cvtepi32_ps((native)a) >> mantissa_bits) - exponent_bias;
}

/* @a >> Floor(Log2(@b)), clipped to a motion offset. It is 0 where @b is 0. */
static ALWAYS_INLINE vec32 rough_quotient(vec32 a, vec32 b)
{
	const __m256i quotient = _mm256_srav_epi32((native)a, (native)floor_log2(b));
	const __m256i capped = _mm256_min_epi32(quotient, _mm256_set1_epi32(BDOF_MAX_OFFSET));

	return (vec32)_mm256_max_epi32(capped, _mm256_set1_epi32(-BDOF_MAX_OFFSET)) & (b > 0);
}

/* vx and vy for two rows of blocks. Each lane gets its two blocks of one row, then of the other. */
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
	const int bits = MC_BITS + 1 - b->depth;
	const vec shift = v_splat32(bits), max = v_splat(pixel_max(b->depth));
	const vec rounding = v_splat32(2 * MC_BIAS + (1 << (bits - 1)));

	for (int y = top; y < top + 4; y++) {
		const vec across = gradient(coarse_line(c, DIFFERENCE, y), 1);
		const vec down = gradient(coarse_line(c, DIFFERENCE, y), COARSE_STRIDE);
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

	/*
	 * A block's window is six lines, the last two of which are the first two of the next
	 * block's.
	 */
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
