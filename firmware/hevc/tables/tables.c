// SPDX-License-Identifier: MIT
#include "firmware/hevc/tables/tables.h"

#include <pthread.h>

#include "firmware/hevc/parse/contexts.h"

const int8_t hevc_luma_taps[4][8] = {
	{ 0, 0, 0, 64, 0, 0, 0, 0 },
	{ -1, 4, -10, 58, 17, -5, 1, 0 },
	{ -1, 4, -11, 40, 40, -11, 4, -1 },
	{ 0, 1, -5, 17, 58, -10, 4, -1 },
};

const int8_t hevc_chroma_taps[8][4] = {
	{ 0, 64, 0, 0 },    { -2, 58, 10, -2 }, { -4, 54, 16, -2 }, { -6, 46, 28, -4 },
	{ -4, 36, 36, -4 }, { -4, 28, 46, -6 }, { -2, 16, 54, -4 }, { -2, 10, 58, -2 },
};

const int8_t hevc_intra_angle[INTRA_LAST + 1] = {
	0,   0,	  32,  26,  21,	 17, 13, 9,  5, 2, 0, -2, -5, -9, -13, -17, -21, -26,
	-32, -26, -21, -17, -13, -9, -5, -2, 0, 2, 5, 9,  13, 17, 21,  26,  32,
};

const int16_t hevc_inverse_angle[INTRA_LAST + 1] = {
	[11] = -4096, -1638, -910, -630, -482, -390,  -315,  -256,
	-315,	      -390,  -482, -630, -910, -1638, -4096,
};

const uint8_t hevc_beta_table[MAX_QP + 1] = {
	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	6,  7,
	8,  9,	10, 11, 12, 13, 14, 15, 16, 17, 18, 20, 22, 24, 26, 28, 30, 32,
	34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 62, 64,
};

const uint8_t hevc_tc_table[MAX_TC_Q + 1] = {
	0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1,  1,  1,  1,  1,  1,  1,  1,  1,
	2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24,
};

struct scan_tables hevc_scans[NUM_SCANS];

static void set_place(struct scan_order *scan, int scan_pos, int x, int y)
{
	scan->place[scan_pos] = place_at(x, y);
	scan->scan_pos[place_at(x, y)] = scan_pos;
}

/* 6.5.3: each diagonal runs up and to the right. */
static void build_diagonal_scan(struct scan_order *scan, int size)
{
	int scan_pos = 0;

	for (int diagonal = 0; diagonal < 2 * size - 1; diagonal++)
		for (int x = 0, y = diagonal; y >= 0; x++, y--)
			if (x < size && y < size)
				set_place(scan, scan_pos++, x, y);
}

static void build_scan(struct scan_order *scan, enum scan_idx scan_idx, int size)
{
	if (scan_idx == SCAN_DIAGONAL) {
		build_diagonal_scan(scan, size);
		return;
	}
	for (int i = 0; i < size * size; i++) {
		if (scan_idx == SCAN_HORIZONTAL)
			set_place(scan, i, i % size, i / size); /* 6.5.4 */
		else
			set_place(scan, i, i / size, i % size); /* 6.5.5 */
	}
}

/* (9-23) and (9-27) to (9-30), at @x, @y in a sub-block. */
static int sig_context(enum sig_pattern pattern, int x, int y)
{
	static const uint8_t ctx_idx_map[SUB_BLOCK_SIZE][SUB_BLOCK_SIZE] = {
		{ 0, 1, 4, 5 },
		{ 2, 3, 4, 5 },
		{ 6, 6, 8, 8 },
		{ 7, 7, 8, 8 },
	};

	switch (pattern) {
	case SIG_PATTERN_NEITHER:
		return (x + y == 0) + (x + y < 3);
	case SIG_PATTERN_RIGHT:
		return imax(2 - y, 0);
	case SIG_PATTERN_BELOW:
		return imax(2 - x, 0);
	case SIG_PATTERN_BOTH:
		return 2;
	case SIG_PATTERN_4X4:
		return ctx_idx_map[y][x];
	default:
		return 0;
	}
}

static void build_scans(struct scan_tables *tables, enum scan_idx scan_idx)
{
	for (int log2_size = 0; log2_size < NUM_TB_SIZES; log2_size++)
		build_scan(&tables->by_log2_size[log2_size], scan_idx, 1 << log2_size);

	for (int n = 0; n < SUB_BLOCK_COEFS; n++) {
		const int place = tables->by_log2_size[LOG2_SUB_BLOCK].place[n];
		const int x = place_x(place), y = place_y(place);

		tables->position[n] = COEF_POSITION(x, y);
		for (int pattern = 0; pattern < NUM_SIG_PATTERNS; pattern++)
			tables->sig_context[pattern][n] = sig_context(pattern, x, y);
	}
}

static void build_all(void)
{
	for (int scan_idx = 0; scan_idx < NUM_SCANS; scan_idx++)
		build_scans(&hevc_scans[scan_idx], scan_idx);
	hevc_build_context_table();
}

void hevc_build_tables(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, build_all);
}
