/* SPDX-License-Identifier: MIT */
/* The long deblocking filters (8.8.3.6.8), by a sample's distance from the edge. */
#ifndef FIRMWARE_VVC_DSP_LONG_FILTERS_H
#define FIRMWARE_VVC_DSP_LONG_FILTERS_H

#include "firmware/vvc/dsp/dsp.h"

/* The greatest maxFilterLengthP or maxFilterLengthQ. */
#define LONGEST 7

/* Numbers the pairs of a side's length and the other side's from 0 to 8. Each is 3, 5 or 7. */
#define LONG_PAIR(length, other) (3 * ((length) >> 1) + ((other) >> 1) - 4)

/*
 * Each row of these tables has 16 bytes, so that vector code can look it up with one shuffle.
 *
 * refMiddle is a weighted mean of both sides. These are one side's weights in sixteenths, by
 * LONG_PAIR().
 */
/* clang-format off */
static const uint8_t long_middle_weight[LONGEST][16] = {
	/* length:  3        5        7
	 * other: 3  5  7  3  5  7  3  5  7
	 */
	{	  0, 2, 3, 2, 2, 2, 2, 2, 2 },
	{	  0, 2, 3, 2, 2, 2, 1, 2, 1 },
	{	  0, 2, 2, 2, 2, 1, 1, 1, 1 },
	{	  0, 2, 0, 2, 1, 1, 1, 1, 1 },
	{	  0, 0, 0, 0, 1, 1, 1, 1, 1 },
	{	  0, 0, 0, 0, 0, 1, 1, 1, 1 },
	{	  0, 0, 0, 0, 0, 0, 1, 0, 1 },
};

/* clang-format on */

/* f and g, by the side's length: the weight of refMiddle in the result, in 64ths. */
static const uint8_t long_weight[LONGEST][16] = {
	{ [3] = 53, [5] = 58, [7] = 59 },
	{ [3] = 32, [5] = 45, [7] = 50 },
	{ [3] = 11, [5] = 32, [7] = 41 },
	{ [5] = 19, [7] = 32 },
	{ [5] = 6, [7] = 23 },
	{ [7] = 14 },
	{ [7] = 5 },
};

/* tcPD and tcQD, by the side's length: the most that a sample may change, in halves of tc. */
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
