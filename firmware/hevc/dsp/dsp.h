/* SPDX-License-Identifier: MIT */
/* The sample-level functions that only HEVC has, on the terms of firmware/common/dsp/dsp.h. */
#ifndef FIRMWARE_HEVC_DSP_DSP_H
#define FIRMWARE_HEVC_DSP_DSP_H

#include "firmware/hevc/commands.h"

#define NUM_TB_SIZES (LOG2_MAX_TB_SIZE - LOG2_MIN_TB_SIZE + 1)

/* Reads the neighbours around @dst; it may read those that are not available. */
typedef void intra_fn(uint8_t *dst, ptrdiff_t stride, const struct intra_params *params, int depth);

typedef void deblock_fn(uint8_t *plane, ptrdiff_t stride, const struct edge *edges, int count,
			int depth);

struct hevc_dsp {
	struct dsp common;
	intra_fn *intra[MAX_PLANES][NUM_TB_SIZES];
	deblock_fn *deblock[MAX_PLANES][2];
};

/* @depth is the greater of the luma and chroma depths. */
void hevc_dsp_init(struct hevc_dsp *dsp, int depth, unsigned int cpu_flags);

#endif
