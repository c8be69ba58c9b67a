/* SPDX-License-Identifier: MIT */
/* Masks of the CTUs around one, for the in-loop filters that may not look into all of them. */
#ifndef FIRMWARE_COMMON_NEIGHBOURS_H
#define FIRMWARE_COMMON_NEIGHBOURS_H

#include <stdbool.h>

/* A bit for each CTU around one, @dx and @dy from -1 to 1. */
#define NEIGHBOURS_PER_ROW 3
#define NEIGHBOUR(dx, dy) (1U << (NEIGHBOURS_PER_ROW * ((dy) + 1) + (dx) + 1))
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

/*
 * Turns a CTU's mask into that of some of its lines. Unless they reach its top, what lies above
 * them is the CTU itself and the two beside it, and likewise below.
 */
static inline unsigned int neighbours_of_part(unsigned int mask, bool at_top, bool at_bottom)
{
	const unsigned int beside = mask & (NEIGHBOUR(-1, 0) | NEIGHBOUR(1, 0));

	return beside | (at_top ? mask & NEIGHBOURS_ABOVE : beside >> NEIGHBOURS_PER_ROW) |
	       (at_bottom ? mask & NEIGHBOURS_BELOW : beside << NEIGHBOURS_PER_ROW);
}

#endif
