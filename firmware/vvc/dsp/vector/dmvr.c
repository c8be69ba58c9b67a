// SPDX-License-Identifier: MIT
/* The search of DMVR. A line of a unit is one vector, half of which an 8-wide unit ignores. */
#include "firmware/common/dsp/vector/vec.h"
#include "firmware/vvc/dsp/dmvr_search.h"

#define SEARCH_LINES (REFINE_SIZE + 2 * DMVR_RANGE)
#define SEARCH_STRIDE 32

/* A cost with its offset's number in these low bits sorts as the standard's search does. */
#define OFFSET_BITS 5

typedef int16_t search_area[SEARCH_LINES][SEARCH_STRIDE];

/*
 * 8.5.3.2, for a column one vector wide. Samples are shifted up by @scale to DMVR_BITS first, which
 * gives the same as the standard's smaller shift afterwards.
 */
static ALWAYS_INLINE void bilinear(int16_t *out, const uint8_t *src, ptrdiff_t stride, struct mv mv,
				   int lines, int scale)
{
	const vec across = v_fraction(luma_fraction(mv.x), LUMA_FRAC_BITS);
	const vec down = v_fraction(luma_fraction(mv.y), LUMA_FRAC_BITS);
	vec above = v_splat(0);

	for (ptrdiff_t y = -1; y < lines; y++, src += stride) {
		const vec left = v_load(src) << scale, right = v_load(src + SAMPLE_BYTES) << scale;
		const vec line = left + v_mul_round(right - left, across);

		if (y >= 0)
			v_store(&out[y * SEARCH_STRIDE], above + v_mul_round(line - above, down));
		above = line;
	}
}

/* 8.5.3.3: the sum of absolute differences down each column that is set in the mask @columns. */
static ALWAYS_INLINE __m256i differences(const search_area search[2], int offset, int height,
					 vec columns)
{
	const int dx = offset % DMVR_SIDE, dy = offset / DMVR_SIDE;
	vec sum = v_splat(0);

	UNROLL
	for (int y = 0; y < height; y += 2)
		sum += v_abs(v_load(&search[0][y + dy][dx]) -
			     v_load(&search[1][y + 2 * DMVR_RANGE - dy][2 * DMVR_RANGE - dx]));
	return (__m256i)(sum & columns);
}

/* The total of each of eight vectors. The total of one lane just fits an unsigned word. */
static ALWAYS_INLINE __m256i totals(const __m256i sum[8])
{
	const __m256i lanes =
		_mm256_hadd_epi16(_mm256_hadd_epi16(_mm256_hadd_epi16(sum[0], sum[1]),
						    _mm256_hadd_epi16(sum[2], sum[3])),
				  _mm256_hadd_epi16(_mm256_hadd_epi16(sum[4], sum[5]),
						    _mm256_hadd_epi16(sum[6], sum[7])));

	return _mm256_add_epi32(_mm256_cvtepu16_epi32(_mm256_castsi256_si128(lanes)),
				_mm256_cvtepu16_epi32(_mm256_extracti128_si256(lanes, 1)));
}

static ALWAYS_INLINE int total(__m256i sum)
{
	const vec32 pairs = (vec32)v_dot16((vec)sum, v_splat(1));
	int all = 0;

	UNROLL
	for (int i = 0; i < 8; i++)
		all += pairs[i];
	return all;
}

/* The 24 offsets around the centre fill three vectors of totals. This numbers the @i-th of them. */
static ALWAYS_INLINE int other_offset(int i)
{
	return i + (i >= DMVR_CENTRE);
}

static ALWAYS_INLINE struct dmvr_result search_around(const search_area search[2], int width,
						      int height)
{
	const vec columns = width > 8 ? v_splat(-1) : (vec)_mm256_setr_epi64x(-1, -1, 0, 0);
	const int unrefined = favoured(total(differences(search, DMVR_CENTRE, height, columns)));
	int others[DMVR_OFFSETS - 1], cost[DMVR_OFFSETS], best = INT32_MAX;

	if (unrefined < width * height)
		return (struct dmvr_result){ .cost = unrefined };

	for (int first = 0; first < DMVR_OFFSETS - 1; first += 8) {
		__m256i sum[8];

		for (int i = 0; i < 8; i++)
			sum[i] = differences(search, other_offset(first + i), height, columns);
		v_store(&others[first], (vec)totals(sum));
	}
	for (int i = 0; i < DMVR_OFFSETS - 1; i++)
		best = imin(best, others[i] << OFFSET_BITS | other_offset(i));

	memcpy(cost, others, DMVR_CENTRE * sizeof(*cost));
	cost[DMVR_CENTRE] = unrefined;
	memcpy(&cost[DMVR_CENTRE + 1], &others[DMVR_CENTRE], DMVR_CENTRE * sizeof(*cost));
	return dmvr_decide(cost, (best >> OFFSET_BITS) < unrefined ?
					 best & (int)low_bits(OFFSET_BITS) :
					 DMVR_CENTRE);
}

static struct dmvr_result dmvr(const struct src_block source[2], const struct mv mv[2], int width,
			       int height, int depth)
{
	search_area search[2] CACHE_ALIGNED;

	for (int list = 0; list < 2; list++) {
		const ptrdiff_t stride = source[list].stride;

		for (int x = 0; x < 2 * VEC_WORDS; x += VEC_WORDS) {
			const uint8_t *src = source[list].at - DMVR_RANGE * stride +
					     (x - DMVR_RANGE) * SAMPLE_BYTES;

			if (depth == DMVR_BITS)
				bilinear(&search[list][0][x], src, stride, mv[list],
					 height + 2 * DMVR_RANGE, 0);
			else
				bilinear(&search[list][0][x], src, stride, mv[list],
					 height + 2 * DMVR_RANGE, DMVR_BITS - depth);
		}
	}
	return height == REFINE_SIZE ? search_around(search, width, REFINE_SIZE) :
				       search_around(search, width, REFINE_SIZE / 2);
}

DEFINE_INIT(vvc_dmvr, vvc_dsp)
{
	dsp->dmvr = dmvr;
}
