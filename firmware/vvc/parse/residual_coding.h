/* SPDX-License-Identifier: MIT */
/* What the two kinds of residual coding share: the scan by sub-blocks, and the code of large levels. */
#ifndef FIRMWARE_VVC_PARSE_RESIDUAL_CODING_H
#define FIRMWARE_VVC_PARSE_RESIDUAL_CODING_H

#include "firmware/common/cabac.h"
#include "firmware/vvc/tables/tables.h"

/* Ones that start a Rice code before it turns into an Exp-Golomb code, and the most in all. */
#define RICE_CUTOFF 5
#define LONGEST_PREFIX 17

struct sub_blocks {
	const struct diag_scan_order *outer, *inner;
	int log2_width, log2_height; /* of one */
	int log2_columns;
	int count;
};

/* Sixteen coefficients each, and 4x4 where the block allows it. */
static ALWAYS_INLINE struct sub_blocks divide_block(int log2_width, int log2_height)
{
	int width = 1, height = 1;

	if (log2_width + log2_height > 3) {
		width = log2_height < 2 ? 4 - log2_height : imin(log2_width, 2);
		height = 4 - width;
	}
	return (struct sub_blocks){
		.outer = &vvc_scans[log2_width - width][log2_height - height],
		.inner = &vvc_scans[width][height],
		.log2_width = width,
		.log2_height = height,
		.log2_columns = log2_width - width,
		.count = 1 << (log2_width + log2_height - width - height),
	};
}

/* abs_remainder and dec_abs_level (9.3.3.11, 9.3.3.12) */
static ALWAYS_INLINE int read_remainder(struct cabac *cabac, int rice)
{
	uint32_t value;
	int prefix;

	if (likely(cabac_short_rice(cabac, rice, RICE_CUTOFF, &value)))
		return (int)value;
	prefix = cabac_bypass_unary(cabac, LONGEST_PREFIX);
	return (int)(((RICE_CUTOFF + low_bits(prefix - RICE_CUTOFF)) << rice) +
		     cabac_bypass_bits(cabac, prefix == LONGEST_PREFIX ?
						      15 :
						      prefix - RICE_CUTOFF + rice));
}

#endif
