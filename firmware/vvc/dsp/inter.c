// SPDX-License-Identifier: MIT
/* DMVR (8.5.3), affine sub-blocks with PROF (8.5.6.4), BDOF (8.5.6.5) and geometric blending (8.5.7.2) */
#include "firmware/common/dsp/pixel.h"
#include "firmware/vvc/dsp/dmvr_search.h"
#include "firmware/vvc/tables/tables.h"

#define SEARCH_SIZE (REFINE_SIZE + 2 * DMVR_RANGE)
#define BORDERED (REFINE_SIZE + 2)

static inline const sample *source_line(struct src_block source, int y)
{
	return (const sample *)(source.at + y * source.stride);
}

/* 8.5.3.2: to ten bits, whatever the depth. */
static void bilinear(int16_t out[SEARCH_SIZE][SEARCH_SIZE], struct src_block source, struct mv mv,
		     int width, int height, int depth)
{
	const int fx = mv.x & 15, fy = mv.y & 15, shift = depth - 6;
	int16_t across[SEARCH_SIZE + 1][SEARCH_SIZE];

	for (int y = 0; y <= height; y++) {
		const sample *line = source_line(source, y - DMVR_RANGE) - DMVR_RANGE;

		for (int x = 0; x < width; x++)
			across[y][x] = (int16_t)(((16 - fx) * line[x] + fx * line[x + 1] +
						  (1 << (shift - 1))) >>
						 shift);
	}
	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			out[y][x] =
				(int16_t)(((16 - fy) * across[y][x] + fy * across[y + 1][x] + 8) >>
					  4);
}

/* 8.5.3.3: every other line counts. */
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

static struct dmvr_result dmvr(const struct src_block source[2], const struct mv mv[2], int width,
			       int height, int depth)
{
	int16_t search[2][SEARCH_SIZE][SEARCH_SIZE];
	int cost[DMVR_SIDE * DMVR_SIDE], best = DMVR_CENTRE;

	for (int list = 0; list < 2; list++)
		bilinear(search[list], source[list], mv[list], width + 2 * DMVR_RANGE,
			 height + 2 * DMVR_RANGE, depth);
	cost[best] = favoured(cost_at(search, best, width, height));
	if (cost[best] < width * height)
		return (struct dmvr_result){ .cost = cost[best] };

	for (int i = 0; i < DMVR_SIDE * DMVR_SIDE; i++) {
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

static ALWAYS_INLINE void find_gradients(struct flow_input *in, const int16_t *tmp,
					 struct src_block nearest, int width, int height, int depth)
{
	for (int y = -1; y <= height; y++) {
		for (int x = -1; x <= width; x++)
			in->value[y + 1][x + 1] =
				(int16_t)((source_line(nearest, y)[x] << (14 - depth)) - MC_BIAS);
		if (y >= 0 && y < height)
			memcpy(&in->value[y + 1][1], &tmp[(ptrdiff_t)y * MC_TMP_STRIDE],
			       width * sizeof(*tmp));
	}
	for (int y = 0; y < height; y++) {
		for (int x = 0; x < width; x++) {
			in->across[y][x] = (int16_t)((in->value[y + 1][x + 2] >> 6) -
						     (in->value[y + 1][x] >> 6));
			in->down[y][x] = (int16_t)((in->value[y + 2][x + 1] >> 6) -
						   (in->value[y][x + 1] >> 6));
		}
	}
}

/* The motion that best explains the difference between the predictions, around one 4x4 block. */
static struct mv estimate_flow(const struct flow_input in[2], int left, int top, int width,
			       int height)
{
	int gx2 = 0, gy2 = 0, gxgy = 0, gxdi = 0, gydi = 0;
	struct mv flow;

	for (int j = top - 1; j <= top + 4; j++) {
		for (int i = left - 1; i <= left + 4; i++) {
			const int x = iclip(i, 0, width - 1), y = iclip(j, 0, height - 1);
			const int diff =
				(in[1].value[y + 1][x + 1] >> 4) - (in[0].value[y + 1][x + 1] >> 4);
			const int across = (in[0].across[y][x] + in[1].across[y][x]) >> 1;
			const int down = (in[0].down[y][x] + in[1].down[y][x]) >> 1;

			gx2 += abs(across);
			gy2 += abs(down);
			gxgy += isign(down) * across;
			gxdi += isign(across) * diff;
			gydi += isign(down) * diff;
		}
	}
	flow.x = gx2 ? iclip(4 * gxdi >> ilog2(gx2), -15, 15) : 0;
	flow.y = gy2 ? iclip((4 * gydi - (flow.x * gxgy >> 1)) >> ilog2(gy2), -15, 15) : 0;
	return flow;
}

static void bdof(const struct dst_block *block, const union mc_tmp tmp[2],
		 const struct src_block nearest[2])
{
	const int shift = 15 - block->depth;
	struct flow_input in[2];

	for (int list = 0; list < 2; list++)
		find_gradients(&in[list], tmp[list].narrow, nearest[list], block->width,
			       block->height, block->depth);

	for (int top = 0; top < block->height; top += 4) {
		for (int left = 0; left < block->width; left += 4) {
			const struct mv flow =
				estimate_flow(in, left, top, block->width, block->height);

			for (int i = 0; i < 16; i++) {
				const int x = left + i % 4, y = top + i / 4;
				const int sum = in[0].value[y + 1][x + 1] +
						in[1].value[y + 1][x + 1] + 2 * MC_BIAS +
						flow.x * (in[0].across[y][x] - in[1].across[y][x]) +
						flow.y * (in[0].down[y][x] - in[1].down[y][x]);

				((sample *)(block->dst + y * block->stride))[x] =
					clip_pixel((sum + (1 << (shift - 1))) >> shift,
						   block->depth);
			}
		}
	}
}

static void interpolate_sub_block(int16_t *out, const struct affine_sub_block *block,
				  ptrdiff_t stride, int depth)
{
	/* The first and last of the eight taps are zero. */
	const int8_t *across = vvc_luma_taps[LUMA_FILTER_AFFINE][block->fx] + 1;
	const int8_t *down = vvc_luma_taps[LUMA_FILTER_AFFINE][block->fy] + 1;
	int first[4 + 5][4];

	for (int y = 0; y < 4 + 5; y++) {
		const sample *line = (const sample *)(block->src + (y - 2) * stride) - 2;

		for (int x = 0; x < 4; x++) {
			int sum = 0;

			for (int i = 0; i < 6; i++)
				sum += across[i] * line[x + i];
			first[y][x] = sum >> (depth - 8);
		}
	}
	for (int y = 0; y < 4; y++) {
		for (int x = 0; x < 4; x++) {
			int sum = 0;

			for (int i = 0; i < 6; i++)
				sum += down[i] * first[y + i][x];
			out[y * MC_TMP_STRIDE + x] = (int16_t)((sum >> 6) - MC_BIAS);
		}
	}
}

static void affine(int16_t *tmp, const struct affine_sub_block *blocks, int count, ptrdiff_t stride,
		   const struct prof *prof, int depth)
{
	for (const struct affine_sub_block *block = blocks; block < blocks + count;
	     block++, tmp += 4) {
		const struct src_block nearest = { block->src + (block->fy >> 3) * stride +
							   (block->fx >> 3) * SAMPLE_BYTES,
						   stride };
		struct flow_input in;

		interpolate_sub_block(tmp, block, stride, depth);
		if (!prof)
			continue;

		find_gradients(&in, tmp, nearest, 4, 4, depth);
		for (int y = 0; y < 4; y++) {
			for (int x = 0; x < 4; x++) {
				const int change = in.across[y][x] * prof->diff[0][y][x] +
						   in.down[y][x] * prof->diff[1][y][x];

				tmp[y * MC_TMP_STRIDE + x] = clip_int16(in.value[y + 1][x + 1] +
									iclip(change, -8192, 8191));
			}
		}
	}
}

static void blend(const struct dst_block *block, const union mc_tmp tmp[2], const struct ramp *ramp,
		  int plane)
{
	const int shift = 17 - block->depth;

	for (int y = 0; y < block->height; y++) {
		sample *dst = (sample *)(block->dst + y * block->stride);

		for (int x = 0; x < block->width; x++) {
			const int weight = iclip((ramp->origin + (x >> plane) * ramp->across +
						  y * ramp->down) >>
							 3,
						 0, 8);
			const int sum = tmp[0].narrow[y * MC_TMP_STRIDE + x] * weight +
					tmp[1].narrow[y * MC_TMP_STRIDE + x] * (8 - weight) +
					8 * MC_BIAS;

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
