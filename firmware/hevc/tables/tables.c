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

const uint8_t hevc_beta_table[52] = {
	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	0,  0,	6,  7,
	8,  9,	10, 11, 12, 13, 14, 15, 16, 17, 18, 20, 22, 24, 26, 28, 30, 32,
	34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 62, 64,
};

const uint8_t hevc_tc_table[54] = {
	0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1,  1,  1,  1,  1,  1,  1,  1,  1,
	2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24,
};

struct scan_tables hevc_scans[NUM_SCANS];

static void build_scan(struct scan_order *scan, enum scan_idx order, int size)
{
	int x = 0, y = 0;

	for (int i = 0; i < size * size; i++) {
		if (order != SCAN_DIAGONAL) {
			x = order == SCAN_HORIZONTAL ? i % size : i / size;
			y = order == SCAN_HORIZONTAL ? i / size : i % size;
		}
		scan->place[i] = 8 * y + x;
		scan->index[8 * y + x] = i;

		/* Up and to the right, then on to the foot of the next diagonal. */
		if (y && x < size - 1) {
			x++;
			y--;
		} else {
			int diagonal = x + y + 1;

			y = imin(diagonal, size - 1);
			x = diagonal - y;
		}
	}
}

/* 9.3.4.2.5 */
static int sig_context(int pattern, int x, int y)
{
	static const uint8_t map_4x4[16] = { 0, 1, 4, 5, 2, 3, 4, 5, 6, 6, 8, 8, 7, 7, 8, 8 };

	switch (pattern) {
	case 0:
		return (x + y == 0) + (x + y < 3);
	case 1:
		return imax(2 - y, 0);
	case 2:
		return imax(2 - x, 0);
	case 3:
		return 2;
	case SIG_PATTERN_4X4:
		return map_4x4[4 * y + x];
	default:
		return 0;
	}
}

static void build_scans(struct scan_tables *tables, enum scan_idx order)
{
	for (int log2_size = 0; log2_size < 4; log2_size++)
		build_scan(&tables->by_log2_size[log2_size], order, 1 << log2_size);

	for (int i = 0; i < 16; i++) {
		int place = tables->by_log2_size[2].place[i], x = place & 7, y = place >> 3;

		tables->position[i] = COEF_POSITION(x, y);
		for (int pattern = 0; pattern < NUM_SIG_PATTERNS; pattern++)
			tables->sig_context[pattern][i] = sig_context(pattern, x, y);
	}
}

static void build_all(void)
{
	for (int order = 0; order < NUM_SCANS; order++)
		build_scans(&hevc_scans[order], order);
	hevc_build_context_table();
}

void hevc_build_tables(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, build_all);
}
