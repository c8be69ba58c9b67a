// SPDX-License-Identifier: MIT
#include "firmware/hevc/filter/lossless_deblock.h"

#include "firmware/common/sao.h"

void hevc_restore_spared(const struct sao_block *block, uint64_t spared, int log2_sample_bytes,
			 int unit_width, int unit_height)
{
	const int bytes = unit_width << log2_sample_bytes;

	for_each_bit(unit, spared) {
		int x = (int)(unit % CTB_GRID) * bytes, top = (int)(unit / CTB_GRID) * unit_height;

		sao_undo(block, x, top, bytes, imin(unit_height, block->height - top));
	}
}
