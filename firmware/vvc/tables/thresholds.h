/* SPDX-License-Identifier: MIT */
/* The deblocking filter's thresholds (8.8.3.6.2, table 43). */
#ifndef FIRMWARE_VVC_TABLES_THRESHOLDS_H
#define FIRMWARE_VVC_TABLES_THRESHOLDS_H

#include "firmware/common/util.h"

/* The table's beta, which is two straight lines. It is not yet scaled to the bit depth. */
static inline int edge_beta(int index)
{
	if (index < 16)
		return 0;
	if (index < 29)
		return index - 10;
	return 2 * imin(index, 63) - 38;
}

/* The table's tc, which is for ten bits, scaled to @depth. */
static inline int edge_tc(int index, int depth)
{
	static const uint16_t ten_bits[66] = {
		[18] = 3, 4,  4,  4,   4,   5,	 5,   5,   5,	7,   7,	  8,   9,   10,	 10,  11,
		13,	  14, 15, 17,  19,  21,	 24,  25,  29,	33,  36,  41,  45,  51,	 57,  64,
		71,	  80, 89, 100, 112, 125, 141, 157, 177, 198, 222, 250, 280, 314, 352, 395,
	};

	return (ten_bits[iclip(index, 0, 65)] + (1 << (10 - depth) >> 1)) >> (10 - depth);
}

#endif
