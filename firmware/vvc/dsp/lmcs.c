// SPDX-License-Identifier: MIT
/* Luma mapping with chroma scaling (8.7.5.2, 8.7.5.3, 8.8.2) */
#include "firmware/common/dsp/pixel.h"
#include "firmware/vvc/dsp/dsp.h"

static void map_luma(const struct dst_block *block, const struct luma_map *map)
{
	const struct dst_block b = *block;

	for (int y = 0; y < b.height; y++) {
		sample *line = (sample *)(b.dst + y * b.stride);

		for (int x = 0; x < b.width; x++)
			line[x] = map->table[line[x] & pixel_max(b.depth)];
	}
}

static void scale_residual(int16_t *residual, int count, int scale, int depth)
{
	for (int i = 0; i < count; i++) {
		const int value = iclip(residual[i], -pixel_max(depth) - 1, pixel_max(depth));
		const int magnitude = lmcs_times(abs(value), scale);

		residual[i] = (int16_t)(value < 0 ? -magnitude : magnitude);
	}
}

DEFINE_INIT(vvc_lmcs, vvc_dsp)
{
	dsp->map_forward = map_luma;
	dsp->map_inverse = map_luma;
	dsp->scale_residual = scale_residual;
}
