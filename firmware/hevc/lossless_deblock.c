// SPDX-License-Identifier: MIT
#include "firmware/hevc/lossless_deblock.h"

#include "firmware/sao.h"

const uint8_t hevc_beta_table[52] = {
	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	6,  7,
	8,  9,	10, 11, 12, 13, 14, 15, 16, 17, 18, 20, 22, 24, 26, 28, 30, 32,
	34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 62, 64,
};

const uint8_t hevc_tc_table[54] = {
	0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1,  1,  1,  1,  1,  1,  1,  1,  1,
	2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24,
};

void hevc_restore_spared(const struct sao_block *block, uint64_t spared, int log2_sample_bytes,
			 int unit_width, int unit_height)
{
	const int bytes = unit_width << log2_sample_bytes;

	for_each_bit(unit, spared) {
		int x = (int)(unit % CTB_GRID) * bytes, top = (int)(unit / CTB_GRID) * unit_height;

		sao_undo(block, x, top, bytes, imin(unit_height, block->height - top));
	}
}
