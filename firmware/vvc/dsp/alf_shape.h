/* SPDX-License-Identifier: MIT */
/* The shapes of the adaptive loop filters, and how a virtual boundary cuts them short. */
#ifndef FIRMWARE_VVC_DSP_ALF_SHAPE_H
#define FIRMWARE_VVC_DSP_ALF_SHAPE_H

#include "firmware/vvc/dsp/dsp.h"

/* The fractional bits of a coefficient. */
#define ALF_SHIFT 7

/*
 * Luma is classified in blocks of 4x4. filtIdx is the activity class plus this times the
 * direction's.
 */
#define ALF_ACTIVITY_CLASSES 5
#define ALF_MAX_ACTIVITY 15

struct alf_tap {
	int8_t x, y;
};

/* These two filters are symmetric: each coefficient also applies at (-x, -y). */
static const struct alf_tap alf_luma_shape[ALF_LUMA_TAPS] = {
	{ 0, 3 }, { 1, 2 },  { 0, 2 },	{ -1, 2 }, { 2, 1 }, { 1, 1 },
	{ 0, 1 }, { -1, 1 }, { -2, 1 }, { 3, 0 },  { 2, 0 }, { 1, 0 },
};

static const struct alf_tap alf_chroma_shape[ALF_CHROMA_TAPS] = {
	{ 0, 2 }, { 1, 1 }, { 0, 1 }, { -1, 1 }, { 2, 0 }, { 1, 0 },
};

/* The cross-component filter is not symmetric. */
static const struct alf_tap alf_cc_shape[ALF_CC_TAPS] = {
	{ 0, -1 }, { -1, 0 }, { 1, 0 }, { -1, 1 }, { 0, 1 }, { 1, 1 }, { 0, 2 },
};

/* varTab (8.8.5.3) */
static const uint8_t alf_activity_class[ALF_MAX_ACTIVITY + 1] = { 0, 1, 2, 2, 2, 2, 2, 3,
								  3, 3, 3, 3, 3, 3, 3, 4 };

/*
 * A boundary leaves the blocks beside it six of their window's eight lines, so those count for
 * more.
 */
static ALWAYS_INLINE int alf_activity_gain(const struct alf_block *block, int top)
{
	const bool at_boundary = (block->boundary_above && !top) ||
				 (block->boundary_below && top + 4 == block->out.height);

	return at_boundary ? 3 : 2;
}

/* How many lines up and down line @y of @height may look. A boundary limits both ways alike. */
static ALWAYS_INLINE int alf_reach(const struct alf_block *block, int y, int height)
{
	return imin(block->boundary_above ? imin(y, ALF_REACH) : ALF_REACH,
		    block->boundary_below ? height - 1 - y : ALF_REACH);
}

/* alfShiftY and alfShiftC: a line right beside a boundary is changed only an eighth as much. */
static ALWAYS_INLINE int alf_shift(int reach)
{
	return reach ? ALF_SHIFT : ALF_SHIFT + 3;
}

#endif
