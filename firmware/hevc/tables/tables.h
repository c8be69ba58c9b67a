/* SPDX-License-Identifier: MIT */
/* The standard's tables, and those that are built from its formulas. */
#ifndef FIRMWARE_HEVC_TABLES_TABLES_H
#define FIRMWARE_HEVC_TABLES_TABLES_H

#include "firmware/hevc/dsp/dsp.h"

/* Tables are hidden so that position-independent code reaches them without an indirection. */
#pragma GCC visibility push(hidden)

/* scanIdx */
enum scan_idx {
	SCAN_DIAGONAL,
	SCAN_HORIZONTAL,
	SCAN_VERTICAL,
	NUM_SCANS
};

/* What sig_coeff_flag's context depends on. The first four are the values of prevCsbf. */
enum sig_pattern {
	SIG_PATTERN_4X4 = 4,
	SIG_PATTERN_FLAT,
	NUM_SIG_PATTERNS
};

/* A square of up to 8x8 in some order (6.5.3 to 6.5.5). A place is 8 * y + x. */
struct scan_order {
	uint8_t place[64];
	uint8_t index[64];
};

struct scan_tables {
	struct scan_order by_log2_size[4];
	/* For the coefficients of a sub-block, in this order: */
	uint16_t position[16];
	uint8_t sig_context[NUM_SIG_PATTERNS][16];
};

extern struct scan_tables hevc_scans[NUM_SCANS];

/* fL and fC (8.5.3.3.3), by fraction. */
extern const int8_t hevc_luma_taps[4][8];
extern const int8_t hevc_chroma_taps[8][4];

/* intraPredAngle and invAngle (8.4.4.2.6), by mode. */
extern const int8_t hevc_intra_angle[INTRA_LAST + 1];
extern const int16_t hevc_inverse_angle[INTRA_LAST + 1];

/* Table 8-11 */
extern const uint8_t hevc_beta_table[52];
extern const uint8_t hevc_tc_table[54];

/* Table 8-9: QpC from qPi, in 4:2:0. */
static inline int chroma_qp_420(int qp)
{
	static const uint8_t from_30[] = { 29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37 };

	return qp < 30 ? qp : qp > 43 ? qp - 6 : from_30[qp - 30];
}

static inline int chroma_qp(int qp, bool is_420)
{
	return is_420 ? chroma_qp_420(qp) : imin(qp, 51);
}

/* Fills the tables that are not constant. Any thread may call it, any number of times. */
void hevc_build_tables(void);

#pragma GCC visibility pop

#endif
