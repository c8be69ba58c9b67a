/* SPDX-License-Identifier: MIT */
/*
 * A fixed-size list of most probable intra modes (8.4.2, 8.4.3).
 *
 * The list always has three entries, whatever the neighbours' modes are, so the other modes always
 * number 32 and take five bits: parsing never depends on a derived mode.
 */
#ifndef FIRMWARE_HEVC_PARSE_INTRA_MPM_H
#define FIRMWARE_HEVC_PARSE_INTRA_MPM_H

#include "firmware/hevc/commands.h"

#define NUM_MPMS 3
#define REM_MODE_BITS 5

/* The value of intra_chroma_pred_mode that takes the luma mode. */
#define CHROMA_FOLLOWS_LUMA 4

struct mpm_list {
	int mode[NUM_MPMS];
};

/* candModeList. A neighbour that is unavailable, inter or PCM counts as DC. */
static inline struct mpm_list mpm_candidates(int left, int above)
{
	int third;

	if (left == above) {
		if (left <= INTRA_DC)
			return (struct mpm_list){ { INTRA_PLANAR, INTRA_DC, INTRA_VERTICAL } };
		/* The angles on either side of it, among the 32 from mode 2 on. */
		return (struct mpm_list){ { left, 2 + (left + 29) % 32, 2 + (left - 1) % 32 } };
	}

	if (left != INTRA_PLANAR && above != INTRA_PLANAR)
		third = INTRA_PLANAR;
	else if (left != INTRA_DC && above != INTRA_DC)
		third = INTRA_DC;
	else
		third = INTRA_VERTICAL;
	return (struct mpm_list){ { left, above, third } };
}

/* rem_intra_luma_pred_mode counts the modes that are not in the list. */
static inline int mpm_remaining_mode(const struct mpm_list *list, int remainder)
{
	const int *m = list->mode;
	int lowest = imin(imin(m[0], m[1]), m[2]), highest = imax(imax(m[0], m[1]), m[2]);
	int middle = m[0] + m[1] + m[2] - lowest - highest;
	int mode = remainder;

	mode += mode >= lowest;
	mode += mode >= middle;
	return mode + (mode >= highest);
}

/*
 * Table 8-2. Mode 34 replaces a fixed mode that equals the luma mode, so all five choices differ.
 */
static inline int intra_chroma_mode(int intra_chroma_pred_mode, int luma_mode)
{
	static const uint8_t fixed[] = { INTRA_PLANAR, INTRA_VERTICAL, INTRA_HORIZONTAL, INTRA_DC };

	if (intra_chroma_pred_mode == CHROMA_FOLLOWS_LUMA)
		return luma_mode;
	return fixed[intra_chroma_pred_mode] == luma_mode ? INTRA_LAST :
							    fixed[intra_chroma_pred_mode];
}

#endif
