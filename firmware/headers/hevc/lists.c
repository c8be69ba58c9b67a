// SPDX-License-Identifier: MIT
#include <string.h>

#include "firmware/headers/hevc/lists.h"

void hevc_build_lists(const struct v4l2_ctrl_hevc_decode_params *decode, struct hevc_slice *slice)
{
	const uint8_t *short_term[2] = { decode->poc_st_curr_before, decode->poc_st_curr_after };
	const size_t sizes[2] = { decode->num_poc_st_curr_before, decode->num_poc_st_curr_after };
	uint8_t *lists[2] = { slice->ctrl.ref_idx_l0, slice->ctrl.ref_idx_l1 };

	for (int x = 0; x < 2; x++) {
		/* (8-8) and (8-10), up to the first repeat */
		uint8_t candidates[HEVC_MAX_REFS] = {};
		uint8_t *end = mempcpy(candidates, short_term[x], sizes[x]);

		end = mempcpy(end, short_term[!x], sizes[!x]);
		memcpy(end, decode->poc_lt_curr, decode->num_poc_lt_curr);
		for (int i = 0; i < hevc_list_size(&slice->ctrl, x); i++)
			lists[x][i] = candidates[hevc_list_position(slice, x, i)];
	}
}
