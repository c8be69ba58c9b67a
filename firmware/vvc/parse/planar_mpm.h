/* SPDX-License-Identifier: MIT */
/*
 * Planar signalled apart from a five-entry mode list (7.3.11.5, 8.4.2).
 *
 * Planar is the likeliest mode whatever the neighbours are, so it has a flag of its own and the
 * list never holds it. That leaves 61 other modes, always, for a truncated binary code.
 */
#ifndef FIRMWARE_VVC_PARSE_PLANAR_MPM_H
#define FIRMWARE_VVC_PARSE_PLANAR_MPM_H

#include "firmware/vvc/commands.h"
#include "firmware/vvc/parse/contexts.h"

#define NUM_MPMS 5
#define NUM_REMAINDERS 61
#define NUM_DIRECTIONS 64

/*
 * A code says how a luma mode was signalled: it is intra_luma_mpm_idx, or CODE_PLANAR, or
 * CODE_REMAINDER plus intra_luma_mpm_remainder.
 */
#define CODE_PLANAR NUM_MPMS
#define CODE_REMAINDER (NUM_MPMS + 1)

/* With a further reference line, the mode is always in the list, so neither flag is coded. */
static inline int read_mode_code(struct cabac *cabac, struct context *contexts, bool other_line,
				 bool sub_partitions)
{
	if (!other_line) {
		if (!cabac_bin(cabac, &contexts[CTX_LUMA_MPM]))
			return CODE_REMAINDER + cabac_bypass_truncated(cabac, NUM_REMAINDERS);
		if (!cabac_bin(cabac, &contexts[CTX_LUMA_NOT_PLANAR + !sub_partitions]))
			return CODE_PLANAR;
	}
	return cabac_bypass_unary(cabac, NUM_MPMS - 1);
}

struct mpm_list {
	int mode[NUM_MPMS];
};

/* The angular mode @steps from another, on a circle where 2 and 66 are the same direction. */
static inline int turn(int mode, int steps)
{
	return 2 + (mode - 2 + steps + NUM_DIRECTIONS) % NUM_DIRECTIONS;
}

/*
 * candModeList. A neighbour that is unavailable or has no angular mode of its own counts as planar.
 */
static inline struct mpm_list mpm_candidates(int left, int above)
{
	const int low = imin(left, above), high = imax(left, above);

	if (high <= INTRA_DC)
		return (struct mpm_list){ { INTRA_DC, INTRA_VERTICAL, INTRA_HORIZONTAL,
					    INTRA_VERTICAL - 4, INTRA_VERTICAL + 4 } };
	if (low <= INTRA_DC || low == high)
		return (struct mpm_list){ { high, turn(high, -1), turn(high, 1), turn(high, -2),
					    turn(high, 2) } };
	if (high - low == 1)
		return (struct mpm_list){ { left, above, turn(low, -1), turn(high, 1),
					    turn(low, -2) } };
	if (high - low >= 62)
		return (struct mpm_list){ { left, above, turn(low, 1), turn(high, -1),
					    turn(low, 2) } };
	if (high - low == 2)
		return (struct mpm_list){ { left, above, turn(low, 1), turn(low, -1),
					    turn(high, 1) } };
	return (struct mpm_list){ { left, above, turn(low, -1), turn(low, 1), turn(high, -1) } };
}

static inline int mode_from_code(int code, int left, int above)
{
	const struct mpm_list list = mpm_candidates(left, above);
	int mode = code - CODE_REMAINDER + 1, skipped = 0, before;

	if (code < CODE_REMAINDER)
		return code == CODE_PLANAR ? INTRA_PLANAR : list.mode[code];

	/*
	 * The remainder counts the modes that are neither planar nor in the list. The standard
	 * sorts the list and steps over its modes in turn. Stepping until nothing changes needs no
	 * sort.
	 */
	do {
		before = skipped;
		skipped = 0;
		for (int i = 0; i < NUM_MPMS; i++)
			skipped += list.mode[i] <= mode + before;
	} while (skipped != before);
	return mode + skipped;
}

#endif
