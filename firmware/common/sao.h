/* SPDX-License-Identifier: MIT */
/* Sample adaptive offset, which both codecs have in the same form. */
#ifndef FIRMWARE_COMMON_SAO_H
#define FIRMWARE_COMMON_SAO_H

#include "firmware/common/cabac.h"
#include "firmware/common/dsp/dsp.h"
#include "firmware/common/neighbours.h"

/* What follows the first bin of a plane's sao_type_idx, all of it bypass bins. */
void sao_parse(struct sao *sao, struct cabac *cabac, int plane, int depth, int log2_scale);

/*
 * Applies SAO to a block. @closed is a mask of NEIGHBOUR() bits: a sample stays as it is if edge
 * offset would compare it with one in such a CTU.
 */
void sao_apply(const struct dsp *dsp, const struct sao_block *block, const struct sao *sao,
	       int log2_pixel, int log2_sample_bytes, unsigned int closed);

/* Undoes SAO in a rectangle. @x and @bytes are in bytes. */
void sao_undo(const struct sao_block *block, int x, int y, int bytes, int lines);

#endif
