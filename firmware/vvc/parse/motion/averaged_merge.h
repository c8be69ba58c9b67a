/* SPDX-License-Identifier: MIT */
/*
 * The averaged merge candidate (8.5.2.4), which follows the spatial, temporal and history candidates.
 * It takes the place of HEVC's twelve combinations with one, made from the first two of the list.
 */
#ifndef FIRMWARE_VVC_PARSE_MOTION_AVERAGED_MERGE_H
#define FIRMWARE_VVC_PARSE_MOTION_AVERAGED_MERGE_H

#include "firmware/vvc/motion.h"

/* The vectors are averaged as they are, even if they point into different pictures. */
static inline struct motion averaged_candidate(const struct motion *first,
					       const struct motion *second)
{
	struct motion average = NO_MOTION;

	for (int list = 0; list < 2; list++) {
		motion_copy_list(&average, first->ref[list] >= 0 ? first : second, list);
		if (first->ref[list] >= 0 && second->ref[list] >= 0)
			average.mv[list] =
				mv_shift_down(mv_add(first->mv[list], second->mv[list]), 1);
	}
	average.hpel_if_idx = first->hpel_if_idx & second->hpel_if_idx;
	return average;
}

#endif
