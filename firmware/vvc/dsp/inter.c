// SPDX-License-Identifier: MIT
/*
 * DMVR (8.5.3), affine sub-blocks with PROF (8.5.6.4), BDOF (8.5.6.5) and geometric blending
 * (8.5.7.2)
 */
#include "firmware/common/dsp/pixel.h"
#include "firmware/vvc/dsp/dmvr_search.h"
#include "firmware/vvc/tables/tables.h"

#define SEARCH_SIZE (REFINE_SIZE + 2 * DMVR_RANGE)
#define BORDERED (REFINE_SIZE + 2)

static inline const sample *source_line(struct src_block source, int y)
{
	return (const sample *)(source.at + y * source.stride);
}

static inline int16_t mix(int first, int second, int fraction, int shift)
{
	return (int16_t)(((16 - fraction) * first + fraction * second + (1 << (shift - 1))) >>
			 shift);
}

/* 8.5.3.2. The taps are 16ths, and the result has DMVR_BITS. */
static void bilinear(int16_t out[SEARCH_SIZE][SEARCH_SIZE], struct src_block source, struct mv mv,
		     int width, int height, int depth)
{
	const int fx = luma_fraction(mv.x), fy = luma_fraction(mv.y);
	const int shift = depth + LUMA_FRAC_BITS - DMVR_BITS;
	int16_t across[SEARCH_SIZE + 1][SEARCH_SIZE];

	for (int y = 0; y <= height; y++) {
		const sample *line = source_line(source, y - DMVR_RANGE) - DMVR_RANGE;

		for (int x = 0; x < width; x++)
			across[y][x] = mix(line[x], line[x + 1], fx, shift);
	}
	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			out[y][x] = mix(across[y][x], across[y + 1][x], fy, LUMA_FRAC_BITS);
}

/* 8.5.3.3: the sum of absolute differences over every other line. List 1 moves against list 0. */
static int cost_at(int16_t search[2][SEARCH_SIZE][SEARCH_SIZE], int index, int width, int height)
{
	const int dx = index % DMVR_SIDE, dy = index / DMVR_SIDE;
	int sum = 0;

	for (int y = 0; y < height; y += 2)
		for (int x = 0; x < width; x++)
			sum += abs(search[0][y + dy][x + dx] -
				   search[1][y + 2 * DMVR_RANGE - dy][x + 2 * DMVR_RANGE - dx]);
	return sum;
}

/* 8.5.3.1 */
static struct dmvr_result dmvr(const struct src_block source[2], const struct mv mv[2], int width,
			       int height, int depth)
{
	int16_t search[2][SEARCH_SIZE][SEARCH_SIZE];
	int cost[DMVR_OFFSETS], best = DMVR_CENTRE;

	for (int list = 0; list < 2; list++)
		bilinear(search[list], source[list], mv[list], width + 2 * DMVR_RANGE,
			 height + 2 * DMVR_RANGE, depth);
	cost[best] = favoured(cost_at(search, best, width, height));
	if (cost[best] < width * height)
		return (struct dmvr_result){ .cost = cost[best] };

	/* 8.5.3.4: the centre wins a tie, and otherwise the first in raster order does. */
	for (int i = 0; i < DMVR_OFFSETS; i++) {
		if (i != DMVR_CENTRE)
			cost[i] = cost_at(search, i, width, height);
		if (cost[i] < cost[best])
			best = i;
	}
	return dmvr_decide(cost, best);
}

/* A prediction with its gradients. Around it lies a border of samples that are not interpolated. */
struct flow_input {
	int16_t value[BORDERED][BORDERED];
	int16_t across[REFINE_SIZE][REFINE_SIZE], down[REFINE_SIZE][REFINE_SIZE];
};

static inline int16_t gradient(int before, int after)
{
	return (int16_t)((after >> GRADIENT_SHIFT) - (before >> GRADIENT_SHIFT));
}

static ALWAYS_INLINE void find_gradients(struct flow_input *in, const int16_t *tmp,
					 struct src_block nearest, int width, int height, int depth)
{
	for (int y = -1; y <= height; y++) {
		for (int x = -1; x <= width; x++)
			in->value[y + 1][x + 1] =
				(int16_t)((source_line(nearest, y)[x] << (MC_BITS - depth)) -
					  MC_BIAS);
		if (y >= 0 && y < height)
			memcpy(&in->value[y + 1][1], &tmp[(ptrdiff_t)y * MC_TMP_STRIDE],
			       width * sizeof(*tmp));
	}
	for (int y = 0; y < height; y++) {
		for (int x = 0; x < width; x++) {
			in->across[y][x] = gradient(in->value[y + 1][x], in->value[y + 1][x + 2]);
			in->down[y][x] = gradient(in->value[y][x + 1], in->value[y + 2][x + 1]);
		}
	}
}

/*
 * vx and vy (8.5.6.5): the motion that best explains the difference between the predictions, in the
 * 6x6 window around one 4x4 block.
 */
static struct mv estimate_flow(const struct flow_input in[2], int left, int top, int width,
			       int height)
{
	const int max = BDOF_MAX_OFFSET;
	int gx2 = 0, gy2 = 0, gxgy = 0, gxdi = 0, gydi = 0;
	struct mv flow = { 0, 0 };

	for (int j = top - 1; j <= top + 4; j++) {
		for (int i = left - 1; i <= left + 4; i++) {
			const int x = iclip(i, 0, width - 1), y = iclip(j, 0, height - 1);
			/* This is the standard's diff negated, as sGxdI and sGydI want it. */
			const int diff =
				(in[1].value[y + 1][x + 1] >> 4) - (in[0].value[y + 1][x + 1] >> 4);
			const int temp_h = (in[0].across[y][x] + in[1].across[y][x]) >> 1;
			const int temp_v = (in[0].down[y][x] + in[1].down[y][x]) >> 1;

			gx2 += abs(temp_h);
			gy2 += abs(temp_v);
			gxgy += isign(temp_v) * temp_h;
			gxdi += isign(temp_h) * diff;
			gydi += isign(temp_v) * diff;
		}
	}
	if (gx2)
		flow.x = iclip((4 * gxdi) >> ilog2(gx2), -max, max);
	if (gy2)
		flow.y = iclip((4 * gydi - ((flow.x * gxgy) >> 1)) >> ilog2(gy2), -max, max);
	return flow;
}

/* Averages one 4x4 block of the two predictions, and adds bdofOffset. */
static ALWAYS_INLINE void apply_flow(const struct dst_block *block, const struct flow_input in[2],
				     int left, int top, struct mv flow)
{
	const int shift = MC_BITS + 1 - block->depth;

	for (int y = top; y < top + 4; y++) {
		sample *dst = (sample *)(block->dst + y * block->stride);

		for (int x = left; x < left + 4; x++) {
			const int offset = flow.x * (in[0].across[y][x] - in[1].across[y][x]) +
					   flow.y * (in[0].down[y][x] - in[1].down[y][x]);
			const int sum = in[0].value[y + 1][x + 1] + in[1].value[y + 1][x + 1] +
					2 * MC_BIAS + offset;

			dst[x] = clip_pixel((sum + (1 << (shift - 1))) >> shift, block->depth);
		}
	}
}

static void bdof(const struct dst_block *block, const union mc_tmp tmp[2],
		 const struct src_block nearest[2])
{
	struct flow_input in[2];

	for (int list = 0; list < 2; list++)
		find_gradients(&in[list], tmp[list].narrow, nearest[list], block->width,
			       block->height, block->depth);

	for (int top = 0; top < block->height; top += 4) {
		for (int left = 0; left < block->width; left += 4) {
			const struct mv flow =
				estimate_flow(in, left, top, block->width, block->height);

			apply_flow(block, in, left, top, flow);
		}
	}
}

/* 8.5.6.3.2 */
static void interpolate_sub_block(int16_t *out, const struct affine_sub_block *block,
				  ptrdiff_t stride, int depth)
{
	/* The first of the eight taps is zero, and is skipped. */
	const int8_t *across = vvc_luma_taps[LUMA_FILTER_AFFINE][block->fx] + 1;
	const int8_t *down = vvc_luma_taps[LUMA_FILTER_AFFINE][block->fy] + 1;
	const struct src_block source = { block->src, stride };
	int first[AFFINE_REACH][AFFINE_SIZE];

	for (int y = 0; y < AFFINE_REACH; y++) {
		const sample *line = source_line(source, y - AFFINE_BEFORE) - AFFINE_BEFORE;

		for (int x = 0; x < AFFINE_SIZE; x++) {
			int sum = 0;

			for (int i = 0; i < AFFINE_TAPS; i++)
				sum += across[i] * line[x + i];
			first[y][x] = sum >> (depth - 8);
		}
	}
	for (int y = 0; y < AFFINE_SIZE; y++) {
		for (int x = 0; x < AFFINE_SIZE; x++) {
			int sum = 0;

			for (int i = 0; i < AFFINE_TAPS; i++)
				sum += down[i] * first[y + i][x];
			out[y * MC_TMP_STRIDE + x] = (int16_t)((sum >> MC_FILTER_BITS) - MC_BIAS);
		}
	}
}

/* 8.5.6.4 */
static void apply_prof(int16_t *tmp, const struct affine_sub_block *block, ptrdiff_t stride,
		       const struct prof *prof, int depth)
{
	const struct src_block nearest = { block->src + round_fraction(block->fy) * stride +
						   round_fraction(block->fx) * SAMPLE_BYTES,
					   stride };
	struct flow_input in;

	find_gradients(&in, tmp, nearest, AFFINE_SIZE, AFFINE_SIZE, depth);
	for (int y = 0; y < AFFINE_SIZE; y++) {
		for (int x = 0; x < AFFINE_SIZE; x++) {
			const int di = in.across[y][x] * prof->diff[0][y][x] +
				       in.down[y][x] * prof->diff[1][y][x];
			const int change = iclip(di, -PROF_CHANGE_LIMIT, PROF_CHANGE_LIMIT - 1);

			tmp[y * MC_TMP_STRIDE + x] = clip_int16(in.value[y + 1][x + 1] + change);
		}
	}
}

static void affine(int16_t *tmp, const struct affine_sub_block *blocks, int count, ptrdiff_t stride,
		   const struct prof *prof, int depth)
{
	for (int i = 0; i < count; i++, tmp += AFFINE_SIZE) {
		interpolate_sub_block(tmp, &blocks[i], stride, depth);
		if (prof)
			apply_prof(tmp, &blocks[i], stride, prof, depth);
	}
}

/* 8.5.7.2 */
static void blend(const struct dst_block *block, const union mc_tmp tmp[2], const struct ramp *ramp,
		  int plane)
{
	const int shift = MC_BITS + LOG2_GPM_WEIGHT - block->depth;

	for (int y = 0; y < block->height; y++) {
		sample *dst = (sample *)(block->dst + y * block->stride);

		for (int x = 0; x < block->width; x++) {
			const int level =
				ramp->origin + (x >> plane) * ramp->across + y * ramp->down;
			const int weight = iclip(level >> 3, 0, GPM_WEIGHT);
			const int sum =
				tmp[0].narrow[y * MC_TMP_STRIDE + x] * weight +
				tmp[1].narrow[y * MC_TMP_STRIDE + x] * (GPM_WEIGHT - weight) +
				GPM_WEIGHT * MC_BIAS;

			dst[x] = clip_pixel((sum + (1 << (shift - 1))) >> shift, block->depth);
		}
	}
}

DEFINE_INIT(vvc_inter, vvc_dsp)
{
	dsp->dmvr = dmvr;
	dsp->bdof = bdof;
	dsp->affine = affine;
	for (int i = 0; i < NUM_MC_WIDTHS; i++)
		dsp->blend[i] = blend;
}
