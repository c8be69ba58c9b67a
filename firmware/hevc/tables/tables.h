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

#define LOG2_SUB_BLOCK 2
#define SUB_BLOCK_SIZE (1 << LOG2_SUB_BLOCK)
#define SUB_BLOCK_COEFS (SUB_BLOCK_SIZE * SUB_BLOCK_SIZE)

/* The ways in which sigCtx varies within a sub-block (9.3.4.2.5). */
enum sig_pattern {
	/* The values of prevCsbf, which say which neighbouring sub-blocks are coded: */
	SIG_PATTERN_NEITHER,
	SIG_PATTERN_RIGHT,
	SIG_PATTERN_BELOW,
	SIG_PATTERN_BOTH,
	SIG_PATTERN_4X4, /* ctxIdxMap */
	SIG_PATTERN_FLAT, /* one context for all, with transform_skip_context_enabled_flag */
	NUM_SIG_PATTERNS
};

/* A place is a position in a square of up to 8x8 coefficients or sub-blocks, as one number. */
#define PLACE_STRIDE 8

static inline int place_at(int x, int y)
{
	return PLACE_STRIDE * y + x;
}

static inline int place_x(unsigned int place)
{
	return (int)(place % PLACE_STRIDE);
}

static inline int place_y(unsigned int place)
{
	return (int)(place / PLACE_STRIDE);
}

/* ScanOrder for one size and scanIdx (6.5.3 to 6.5.5), and its inverse. */
struct scan_order {
	uint8_t place[PLACE_STRIDE * PLACE_STRIDE]; /* by scan position */
	uint8_t scan_pos[PLACE_STRIDE * PLACE_STRIDE]; /* by place */
};

struct scan_tables {
	struct scan_order by_log2_size[NUM_TB_SIZES];
	/* COEF_POSITION() within a sub-block, by scan position. */
	uint16_t position[SUB_BLOCK_COEFS];
	/* sigCtx before its offsets, by pattern and scan position, like FFmpeg's ctx_idx_map. */
	uint8_t sig_context[NUM_SIG_PATTERNS][SUB_BLOCK_COEFS];
};

extern struct scan_tables hevc_scans[NUM_SCANS];

/* fL and fC (8.5.3.3.3), by fraction. */
extern const int8_t hevc_luma_taps[4][8];
extern const int8_t hevc_chroma_taps[8][4];

/* intraPredAngle and invAngle (8.4.4.2.6), by mode. */
extern const int8_t hevc_intra_angle[INTRA_LAST + 1];
extern const int16_t hevc_inverse_angle[INTRA_LAST + 1];

#define MAX_QP 51

/* Table 8-11: beta' and tC', by Q. */
#define MAX_TC_Q 53
extern const uint8_t hevc_beta_table[MAX_QP + 1];
extern const uint8_t hevc_tc_table[MAX_TC_Q + 1];

/* Table 8-9: QpC from qPi, in 4:2:0. */
static inline int chroma_qp_420(int qpi)
{
	static const uint8_t from_30[] = { 29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37 };

	if (qpi < 30)
		return qpi;
	if (qpi > 43)
		return qpi - 6;
	return from_30[qpi - 30];
}

static inline int chroma_qp(int qpi, bool is_420)
{
	return is_420 ? chroma_qp_420(qpi) : imin(qpi, MAX_QP);
}

/* Fills the tables that are not constant. Any thread may call it, any number of times. */
void hevc_build_tables(void);

#pragma GCC visibility pop

#endif
