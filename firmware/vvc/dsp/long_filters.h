/* SPDX-License-Identifier: MIT */
/* The long deblocking filters (8.8.3.6.8), by a sample's distance from the edge. */
#ifndef FIRMWARE_VVC_DSP_LONG_FILTERS_H
#define FIRMWARE_VVC_DSP_LONG_FILTERS_H

#include "firmware/vvc/dsp/dsp.h"

#define LONGEST 7

/* Numbers the pairs of a side's length and the other side's, each 3, 5 or 7. */
#define LONG_PAIR(length, other) (3 * ((length) >> 1) + ((other) >> 1) - 4)

/* refMiddle is a weighted mean. These are one side's sixteenths, by LONG_PAIR(). */
static const uint8_t long_share[LONGEST][16] = {
	{ 0, 2, 3, 2, 2, 2, 2, 2, 2 }, { 0, 2, 3, 2, 2, 2, 1, 2, 1 }, { 0, 2, 2, 2, 2, 1, 1, 1, 1 },
	{ 0, 2, 0, 2, 1, 1, 1, 1, 1 }, { 0, 0, 0, 0, 1, 1, 1, 1, 1 }, { 0, 0, 0, 0, 0, 1, 1, 1, 1 },
	{ 0, 0, 0, 0, 0, 0, 1, 0, 1 },
};

/* By the side's length: 64ths of refMiddle in the result, and the most it may change, in halves of tc. */
static const uint8_t long_pull[LONGEST][16] = {
	{ [3] = 53, [5] = 58, [7] = 59 },
	{ [3] = 32, [5] = 45, [7] = 50 },
	{ [3] = 11, [5] = 32, [7] = 41 },
	{ [5] = 19, [7] = 32 },
	{ [5] = 6, [7] = 23 },
	{ [7] = 14 },
	{ [7] = 5 },
};

static const uint8_t long_limit[LONGEST][16] = {
	{ [3] = 6, [5] = 6, [7] = 6 },
	{ [3] = 4, [5] = 5, [7] = 5 },
	{ [3] = 2, [5] = 4, [7] = 4 },
	{ [5] = 3, [7] = 3 },
	{ [5] = 2, [7] = 2 },
	{ [7] = 1 },
	{ [7] = 1 },
};

#endif
