/* SPDX-License-Identifier: MIT */
/*
 * What the two kinds of residual coding share: the scan by sub-blocks, and the code of large
 * levels.
 */
#ifndef FIRMWARE_VVC_PARSE_RESIDUAL_CODING_H
#define FIRMWARE_VVC_PARSE_RESIDUAL_CODING_H

#include "firmware/common/cabac.h"
#include "firmware/vvc/tables/tables.h"

/*
 * A large level has a Rice code up to a prefix of RICE_CUTOFF ones, and an Exp-Golomb code from
 * there. The longest prefix is followed by log2TransformRange bits.
 */
#define RICE_CUTOFF 5
#define LONGEST_PREFIX 17
#define LOG2_TRANSFORM_RANGE 15

/* A pass goes on to the next coefficient only while the budget has this many bins left. */
#define MAX_BINS_PER_PASS 4

#define MAX_SUB_BLOCK_COEFS 16
#define MAX_SUB_BLOCK_COLUMNS 8

struct sub_blocks {
	const struct diag_scan_order *outer; /* the scan of the sub-blocks */
	const struct diag_scan_order *inner; /* the scan within each */
	int log2_width, log2_height; /* log2SbW and log2SbH */
	int log2_columns;
	int count;
};

/* Where a sub-block lies in a 64-bit mask of sb_coded_flag. */
static ALWAYS_INLINE int sub_block_bit(int column, int row)
{
	return MAX_SUB_BLOCK_COLUMNS * row + column;
}

/* A block may spend 1.75 context-coded bins for each of its coefficients. */
static ALWAYS_INLINE int bin_budget(int log2_width, int log2_height)
{
	return 7 << (log2_width + log2_height) >> 2;
}

/*
 * A sub-block has 16 coefficients, and is 4x4 unless the block is thinner than that. Blocks of
 * fewer than 16 have sub-blocks of 2x2.
 */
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
	int prefix, suffix_bits;

	if (likely(cabac_short_rice(cabac, rice, RICE_CUTOFF, &value)))
		return (int)value;
	prefix = cabac_bypass_unary(cabac, LONGEST_PREFIX);
	suffix_bits = prefix == LONGEST_PREFIX ? LOG2_TRANSFORM_RANGE : prefix - RICE_CUTOFF + rice;
	return (int)(((RICE_CUTOFF + low_bits(prefix - RICE_CUTOFF)) << rice) +
		     cabac_bypass_bits(cabac, suffix_bits));
}

#endif
