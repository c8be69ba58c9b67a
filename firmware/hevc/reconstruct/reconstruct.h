/* SPDX-License-Identifier: MIT */
/* The reconstruction stage: its state for one row, and the calls between its files. */
#ifndef FIRMWARE_HEVC_RECONSTRUCT_RECONSTRUCT_H
#define FIRMWARE_HEVC_RECONSTRUCT_RECONSTRUCT_H

#include "firmware/hevc/picture.h"

#define MAX_TB_SAMPLES (MAX_TB_SIZE * MAX_TB_SIZE)

/* A reference block with its margins, for where it reaches outside the picture. */
#define PADDED_STRIDE ((ptrdiff_t)5 * CACHE_LINE)
#define PADDED_LINES (MAX_CTB_SIZE + MC_BEFORE + MC_AFTER)

struct reconstruction {
	const struct hevc_picture *pic;
	const struct coef *coefs;
	uint8_t *plane[MAX_PLANES];
	int top; /* of the row, in luma lines */

	union mc_tmp tmp[2];
	uint8_t padded[PADDED_LINES * PADDED_STRIDE] CACHE_ALIGNED;
	int16_t residual[2][MAX_TB_SAMPLES] CACHE_ALIGNED;
	int32_t luma_residual[MAX_TB_SAMPLES]; /* for cross-component prediction */
};

/* inter.c */
void hevc_predict_inter(struct reconstruction *r, const struct slice *slice,
			const struct inter_command *block);

/* residual.c */
void hevc_add_residual(struct reconstruction *r, const struct transform_block *block, uint8_t *dst);

/* wide_transform.c. @log2_range bounds the values between the passes. */
void hevc_wide_transform(int32_t *out, const struct transform *t, bool wide, int log2_range);

/* reconstruct.c. Sets @width samples in each of @height lines. */
void hevc_fill(const struct hevc_picture *pic, int plane, uint8_t *dst, int width, int height,
	       int value);

#endif
