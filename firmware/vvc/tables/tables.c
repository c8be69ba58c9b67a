// SPDX-License-Identifier: MIT
#include "firmware/vvc/tables/tables.h"

#include <pthread.h>

struct diag_scan_order vvc_scans[5][5];

static void build_scan(struct diag_scan_order *scan, int width, int height)
{
	int count = 0;

	for (int diagonal = 0; count < width * height; diagonal++) {
		for (int y = imin(diagonal, height - 1); y >= 0 && diagonal - y < width; y--) {
			scan->x[count] = diagonal - y;
			scan->y[count] = y;
			scan->index[y * width + diagonal - y] = count++;
		}
	}
}

static void build_all(void)
{
	const int log2_sizes = ARRAY_SIZE(vvc_scans);

	for (int log2_width = 0; log2_width < log2_sizes; log2_width++) {
		for (int log2_height = 0; log2_height < log2_sizes; log2_height++) {
			struct diag_scan_order *scan = &vvc_scans[log2_width][log2_height];
			const int width = 1 << log2_width, height = 1 << log2_height;

			if (width * height <= (int)ARRAY_SIZE(scan->index))
				build_scan(scan, width, height);
		}
	}
}

void vvc_build_tables(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, build_all);
}
