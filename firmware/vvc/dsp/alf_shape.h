/* SPDX-License-Identifier: MIT */
/* The shapes of the adaptive loop filters, and how they fold at a virtual boundary. */
#ifndef FIRMWARE_VVC_DSP_ALF_SHAPE_H
#define FIRMWARE_VVC_DSP_ALF_SHAPE_H

#include "firmware/vvc/dsp/dsp.h"

struct alf_tap {
	int8_t x, y;
};

/* Each has a twin on the other side of the centre. */
static const struct alf_tap alf_luma_shape[ALF_LUMA_TAPS] = {
	{ 0, 3 }, { 1, 2 },  { 0, 2 },	{ -1, 2 }, { 2, 1 }, { 1, 1 },
	{ 0, 1 }, { -1, 1 }, { -2, 1 }, { 3, 0 },  { 2, 0 }, { 1, 0 },
};

static const struct alf_tap alf_chroma_shape[ALF_CHROMA_TAPS] = {
	{ 0, 2 }, { 1, 1 }, { 0, 1 }, { -1, 1 }, { 2, 0 }, { 1, 0 },
};

/* These have no twins. */
static const struct alf_tap alf_cc_shape[ALF_CC_TAPS] = {
	{ 0, -1 }, { -1, 0 }, { 1, 0 }, { -1, 1 }, { 0, 1 }, { 1, 1 }, { 0, 2 },
};

static const uint8_t alf_activity_class[16] = { 0, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4 };

/* How many lines up and down line @y of @height may look, at most 3. */
static ALWAYS_INLINE int alf_reach(const struct alf_block *block, int y, int height)
{
	return imin(block->boundary_above ? imin(y, 3) : 3,
		    block->boundary_below ? height - 1 - y : 3);
}

/* A line that looks at no other is filtered an eighth as hard. */
static ALWAYS_INLINE int alf_shift(int reach)
{
	return reach ? 7 : 10;
}

#endif
