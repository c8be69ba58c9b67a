/* SPDX-License-Identifier: MIT */
/* Luma at the place of a chroma sample, for CCLM (8.4.5.2.14). */
#ifndef FIRMWARE_VVC_DSP_DOWNSAMPLE_H
#define FIRMWARE_VVC_DSP_DOWNSAMPLE_H

#include "firmware/vvc/dsp/dsp.h"

/* pDsY. Where there is no sample to the left or above, the one at @at takes its place. */
static ALWAYS_INLINE int downsample(const sample *at, ptrdiff_t stride, enum luma_sampling sampling,
				    bool has_left, bool has_top)
{
	const sample *left = has_left ? at - 1 : at;

	switch (sampling) {
	case LUMA_444:
		return at[0];
	case LUMA_422:
		return (left[0] + 2 * at[0] + at[1] + 2) >> 2;
	case LUMA_420:
		return (left[0] + 2 * at[0] + at[1] + left[stride] + 2 * at[stride] +
			at[stride + 1] + 4) >>
		       3;
	default: /* LUMA_420_COLLOCATED */
		return (left[0] + 4 * at[0] + at[1] + at[has_top ? -stride : 0] + at[stride] + 4) >>
		       3;
	}
}

#endif
