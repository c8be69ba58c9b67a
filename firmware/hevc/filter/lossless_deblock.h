/* SPDX-License-Identifier: MIT */
/*
 * Deblocking next to PCM and lossless blocks (8.6.1, 8.7.2.5.3, 8.7.2.5.7, 8.7.3).
 *
 * Such a block has no quantiser, yet it takes the QP predicted for its quantisation group like any
 * other, so an edge beside it is filtered with a sensible strength. If it is lossless, or PCM with
 * pcm_loop_filter_disabled_flag, it is also spared: only the other side of the edge changes.
 *
 * Each 8x8 luma block has one byte that holds both its QpY and whether it is spared. The code calls
 * that byte a quant.
 */
#ifndef FIRMWARE_HEVC_FILTER_LOSSLESS_DEBLOCK_H
#define FIRMWARE_HEVC_FILTER_LOSSLESS_DEBLOCK_H

#include "firmware/hevc/commands.h"

/* Edges are filtered on a grid of 8x8 luma samples, which is also the smallest coding unit. */
#define LOG2_GRID 3
#define GRID_SIZE (1 << LOG2_GRID)
#define CTB_GRID (MAX_CTB_SIZE / GRID_SIZE)

#define QUANT_SPARED 0x80
#define QUANT_QP_BIAS 48 /* the lowest QpY is -48 */

/* The quants of a CTB, after a row and a column of its neighbours'. */
#define QUANT_STRIDE 16

struct quant_map {
	uint8_t entry[(1 + CTB_GRID) * QUANT_STRIDE];
};

/* @x, @y count 8x8 blocks in the CTB, from -1. */
static inline int quant_index(int x, int y)
{
	return (y + 1) * QUANT_STRIDE + x + 1;
}

static inline int quant_qp(uint8_t quant)
{
	return (quant & ~QUANT_SPARED) - QUANT_QP_BIAS;
}

static inline bool is_spared(bool lossless, bool pcm, bool pcm_loop_filter_disabled)
{
	return lossless || (pcm && pcm_loop_filter_disabled);
}

/*
 * Records a coding unit that is @size blocks wide. A write of fixed length is quicker, and what it
 * overwrites to the right of the unit has not been decoded yet.
 */
static inline void quant_record(struct quant_map *map, int x, int y, int size, int qp, bool spared)
{
	int quant = qp + QUANT_QP_BIAS + (spared ? QUANT_SPARED : 0);

	for (int row = 0; row < size; row++)
		memset(&map->entry[quant_index(x, y + row)], quant, CTB_GRID);
}

/* qPY_PRED of the quantisation group at @x, @y. Neighbours in other CTBs do not count. */
static inline int quant_predict_qp(const struct quant_map *map, int x, int y, int previous_qp)
{
	int left = x ? quant_qp(map->entry[quant_index(x - 1, y)]) : previous_qp;
	int above = y ? quant_qp(map->entry[quant_index(x, y - 1)]) : previous_qp;

	return (left + above + 1) >> 1;
}

/* qPL */
static inline int edge_qp(uint8_t p, uint8_t q)
{
	return (quant_qp(p) + quant_qp(q) + 1) >> 1;
}

static inline uint8_t edge_spared_sides(uint8_t p, uint8_t q)
{
	return (p & QUANT_SPARED ? EDGE_SPARE_P : 0) | (q & QUANT_SPARED ? EDGE_SPARE_Q : 0);
}

/*
 * Undoes SAO in the spared parts of a block. @spared has a bit for each 8x8 luma block, as in
 * &struct ctu. In this plane such a block measures @unit_width by @unit_height samples.
 */
void hevc_restore_spared(const struct sao_block *block, uint64_t spared, int log2_sample_bytes,
			 int unit_width, int unit_height);

#endif
