/* SPDX-License-Identifier: MIT */
/*
 * Where a parser keeps what later blocks need to know of earlier ones, in cells of 4x4 luma
 * samples.
 *
 * The decoded part of a picture is bounded by a staircase, and every neighbour that a block can use
 * lies on it. The staircase crosses each down-right diagonal once, so one array indexed by x - y
 * holds it all: the left neighbours, the corner and those above follow each other, and a block
 * replaces one run of it.
 */
#ifndef FIRMWARE_COMMON_NEIGHBOUR_CELLS_H
#define FIRMWARE_COMMON_NEIGHBOUR_CELLS_H

#include <stddef.h>

#define LOG2_CELL 2

/* The index of a luma position. That of the picture's main diagonal is 0. */
static inline int diagonal_of(int x, int y)
{
	return (x >> LOG2_CELL) - (y >> LOG2_CELL);
}

/* How many cells one side of the main diagonal needs: for @ctbs CTBs, and two more as a margin. */
static inline size_t neighbour_cells_reach(int ctbs, int log2_ctb)
{
	return (size_t)(ctbs + 2) << (log2_ctb - LOG2_CELL);
}

#endif
