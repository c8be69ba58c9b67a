/* SPDX-License-Identifier: MIT */
/* The sizes and precisions of inter prediction, for the DSP functions and their callers. */
#ifndef FIRMWARE_VVC_DSP_INTER_H
#define FIRMWARE_VVC_DSP_INTER_H

#include "firmware/vvc/dsp/dsp.h"

/* A vector counts 16ths of a luma sample, or 32nds of a chroma sample. */
#define LUMA_FRAC_BITS 4
#define CHROMA_FRAC_BITS 5

/* The width and height of an affine sub-block, in any plane. */
#define AFFINE_SIZE 4

/* The affine filters are the middle six of eight taps. The outer two are zero. */
#define AFFINE_TAPS 6
#define AFFINE_BEFORE 2

/* The samples that a sub-block reads, across and down. PROF's border lies within them. */
#define AFFINE_REACH (AFFINE_SIZE + AFFINE_TAPS - 1)

/* PROF and BDOF drop this many bits of a prediction before they take its gradients. */
#define GRADIENT_SHIFT 6

/* dmvLimit (8.5.5.9) and dILimit (8.5.6.4) */
#define PROF_MV_LIMIT 32
#define PROF_CHANGE_LIMIT 8192

/* BDOF finds one motion offset, no larger than this, for each block of 4x4 samples. */
#define BDOF_MAX_OFFSET 15

/* The weights of the two geometric partitions add up to GPM_WEIGHT. */
#define LOG2_GPM_WEIGHT 3
#define GPM_WEIGHT (1 << LOG2_GPM_WEIGHT)

/* The whole samples in one component of a luma vector, and the fraction that is left. */
static ALWAYS_INLINE int luma_whole(int component)
{
	return component >> LUMA_FRAC_BITS;
}

static ALWAYS_INLINE int luma_fraction(int component)
{
	return component & ((1 << LUMA_FRAC_BITS) - 1);
}

/* Rounds a luma fraction to the nearest whole sample, 0 or 1. */
static ALWAYS_INLINE int round_fraction(int fraction)
{
	return fraction >> (LUMA_FRAC_BITS - 1);
}

#endif
