// SPDX-License-Identifier: MIT
/* Sample adaptive offset (H.265 8.7.3.2) */
#include "firmware/common/dsp/dsp.h"
#include "firmware/common/dsp/pixel.h"

static void sao_band(const struct sao_block *block, const struct sao *sao, ptrdiff_t neighbour)
{
	const int depth = known_depth(block->depth), width = block->width;
	int16_t offset[2][SAO_BANDS] = { 0 };

	for (int c = 0; c < 2; c++)
		for (int i = 0; i < SAO_OFFSETS; i++)
			offset[c][(sao->band_position[c] + i) % SAO_BANDS] = sao->offset[c][i];

	for (int y = 0; y < block->height; y++) {
		const pixel *src = (const pixel *)(block->src + y * block->src_stride);
		pixel *dst = (pixel *)(block->dst + y * block->dst_stride);

		for (int x = 0; x < width; x++)
			dst[x] = clip_pixel(src[x] + offset[x & 1]
							   [src[x] >> (depth - LOG2_SAO_BANDS)],
					    depth);
	}
}

static inline int compare(int a, int b)
{
	return (a > b) - (a < b);
}

static void sao_edge(const struct sao_block *block, const struct sao *sao, ptrdiff_t neighbour)
{
	const int depth = known_depth(block->depth), width = block->width;
	const ptrdiff_t step = neighbour / PIXEL_BYTES;
	int16_t offset[2][SAO_OFFSETS + 1] = { 0 };

	/* The table is by edgeIdx before it is reordered, so the middle entry has no offset. */
	for (int c = 0; c < 2; c++)
		for (int i = 0; i < SAO_OFFSETS; i++)
			offset[c][i + (i >= 2)] = sao->offset[c][i];

	for (int y = 0; y < block->height; y++) {
		const pixel *src = (const pixel *)(block->src + y * block->src_stride);
		pixel *dst = (pixel *)(block->dst + y * block->dst_stride);

		for (int x = 0; x < width; x++) {
			int edge_idx =
				2 + compare(src[x], src[x - step]) + compare(src[x], src[x + step]);

			dst[x] = clip_pixel(src[x] + offset[x & 1][edge_idx], depth);
		}
	}
}

static void sao_copy(const struct sao_block *block, const struct sao *sao, ptrdiff_t neighbour)
{
	for (int y = 0; y < block->height; y++)
		memcpy(block->dst + y * block->dst_stride, block->src + y * block->src_stride,
		       block->width * PIXEL_BYTES);
}

DEFINE_INIT(sao, dsp)
{
	dsp->sao_band = sao_band;
	dsp->sao_edge = sao_edge;
	dsp->sao_copy = sao_copy;
}
