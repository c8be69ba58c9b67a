/* SPDX-License-Identifier: MIT */
/*
 * For DSP templates, which are compiled once for each kind of sample, as dav1d's are. The build
 * defines SAMPLE_BITS as 8 or 16, and VARIANT as the suffix of the names that the template exports.
 */
#ifndef FIRMWARE_COMMON_DSP_PIXEL_H
#define FIRMWARE_COMMON_DSP_PIXEL_H

#include "firmware/common/util.h"

#if SAMPLE_BITS == 8
typedef uint8_t pixel;
#else
typedef uint16_t pixel;
#endif

#define PIXEL_BYTES ((ptrdiff_t)sizeof(pixel))

/* Starts the function by which a template installs its functions in a struct @table. */
#define DEFINE_INIT(family, table)                                          \
	void PASTE(family##_init_, VARIANT)(struct table * dsp, int depth); \
	void PASTE(family##_init_, VARIANT)(struct table * dsp, int depth)

/* Lets the compiler see that an 8-bit build has only one depth. */
static ALWAYS_INLINE int known_depth(int depth)
{
	return SAMPLE_BITS == 8 ? 8 : depth;
}

static ALWAYS_INLINE int pixel_max(int depth)
{
	return (1 << known_depth(depth)) - 1;
}

static ALWAYS_INLINE pixel clip_pixel(int value, int depth)
{
	return (pixel)iclip(value, 0, pixel_max(depth));
}

#endif
