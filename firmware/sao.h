/* SPDX-License-Identifier: MIT */
/* Sample adaptive offset, which both codecs have in the same form. */
#ifndef FIRMWARE_SAO_H
#define FIRMWARE_SAO_H

#include "firmware/cabac.h"
#include "firmware/dsp.h"

/* What follows the first bin of a plane's sao_type_idx, all of it bypass bins. */
void sao_parse(struct sao *sao, struct cabac *cabac, int plane, int depth, int log2_scale);

/* A bit for each CTU around one, @dx and @dy from -1 to 1. */
#define NEIGHBOUR(dx, dy) (1U << (3 * (dy) + (dx) + 4))
#define NEIGHBOURS_LEFT (NEIGHBOUR(-1, -1) | NEIGHBOUR(-1, 0) | NEIGHBOUR(-1, 1))
#define NEIGHBOURS_RIGHT (NEIGHBOUR(1, -1) | NEIGHBOUR(1, 0) | NEIGHBOUR(1, 1))
#define NEIGHBOURS_ABOVE (NEIGHBOUR(-1, -1) | NEIGHBOUR(0, -1) | NEIGHBOUR(1, -1))
#define NEIGHBOURS_BELOW (NEIGHBOUR(-1, 1) | NEIGHBOUR(0, 1) | NEIGHBOUR(1, 1))

/* Those that a CTU lacks, at the edges of the picture. */
static inline unsigned int neighbours_outside(int x, int y, int columns, int rows)
{
	return (x ? 0 : NEIGHBOURS_LEFT) | (x + 1 < columns ? 0 : NEIGHBOURS_RIGHT) |
	       (y ? 0 : NEIGHBOURS_ABOVE) | (y + 1 < rows ? 0 : NEIGHBOURS_BELOW);
}

/* For some lines of a CTU: above or below them may lie more of the same CTU, and of those beside it. */
static inline unsigned int neighbours_of_part(unsigned int mask, bool at_top, bool at_bottom)
{
	const unsigned int beside = mask & (NEIGHBOUR(-1, 0) | NEIGHBOUR(1, 0));

	return beside | (at_top ? mask & NEIGHBOURS_ABOVE : beside >> 3) |
	       (at_bottom ? mask & NEIGHBOURS_BELOW : beside << 3);
}

/* Offsets a block, but for samples that edge offset would compare with a @closed neighbour's. */
void sao_apply(const struct dsp *dsp, const struct sao_block *block, const struct sao *sao,
	       int log2_pixel, int log2_sample_bytes, unsigned int closed);

/* Undoes SAO in a rectangle. @x and @bytes are in bytes. */
void sao_undo(const struct sao_block *block, int x, int y, int bytes, int lines);

#endif
