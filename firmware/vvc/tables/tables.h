/* SPDX-License-Identifier: MIT */
/* The standard's tables, and those that are built from its formulas. */
#ifndef FIRMWARE_VVC_TABLES_TABLES_H
#define FIRMWARE_VVC_TABLES_TABLES_H

#include "firmware/common/util.h"

#pragma GCC visibility push(hidden)

/* fL (8.5.6.3.2). A reference that is much larger than the picture needs a lower cut-off. */
enum luma_filter {
	LUMA_FILTER_NORMAL,
	LUMA_FILTER_SMOOTH_HALF, /* hpelIfIdx 1 */
	LUMA_FILTER_SCALED_1_5,
	LUMA_FILTER_SCALED_2,
	LUMA_FILTER_AFFINE,
	LUMA_FILTER_AFFINE_SCALED_1_5,
	LUMA_FILTER_AFFINE_SCALED_2,
	NUM_LUMA_FILTERS,
};

extern const int8_t vvc_luma_taps[NUM_LUMA_FILTERS][16][8];

/* How much larger a reference is: up to 1.25 times, up to 1.75 times, or more. */
enum scaling_range {
	SCALING_NONE,
	SCALING_1_5,
	SCALING_2,
	NUM_SCALING_RANGES,
};

/* fC (8.5.6.3.4) */
extern const int8_t vvc_chroma_taps[NUM_SCALING_RANGES][32][4];

/* fC, then fG (8.4.5.2.13) */
extern const int16_t vvc_intra_taps[2][32][4];

#define ALF_FIXED_SETS 16

/* AlfFixFiltCoeff and AlfClassToFiltMap (7.4.3.18) */
extern const int8_t vvc_alf_fixed_coeff[64][12];
extern const uint8_t vvc_alf_fixed_sets[ALF_FIXED_SETS][25];

/* mWeight (8.4.5.2.4) for mipSizeId 0, 1 and 2, by mode, input and output. */
extern const uint8_t vvc_mip_4x4[16][4][16];
extern const uint8_t vvc_mip_8x8[8][8][16];
extern const uint8_t vvc_mip_16x16[6][7][64];

/* lowFreqTransMatrix (8.7.4.3), by set, lfnst_idx - 1, input and output. */
extern const int8_t vvc_lfnst_4x4[4][2][16][16];
extern const int8_t vvc_lfnst_8x8[4][2][16][48];

/* A block of up to 64 places in up-right diagonal order (6.5.2). */
struct diag_scan_order {
	uint8_t x[64], y[64];
	uint8_t index[64]; /* by y * width + x */
};

/* By log2 of the width and of the height. */
extern struct diag_scan_order vvc_scans[5][5];

/* Fills the tables that are not constant. Any thread may call it, any number of times. */
void vvc_build_tables(void);

#pragma GCC visibility pop

#endif
