// SPDX-License-Identifier: MIT
/* Short-term reference picture sets (7.3.7, 7.4.8). */
#include "firmware/headers/hevc_rps.h"

#define MAX_DELTA_POC_MINUS1 0x7fff

static void add_picture(struct bits *b, struct hevc_st_rps *rps, int32_t delta_poc, bool used)
{
	if (rps->num_delta_pocs == HEVC_MAX_REFS) {
		bits_fail(b, "a reference picture set has more than 16 pictures");
		return;
	}
	rps->used_by_curr_pic |= used << rps->num_delta_pocs;
	rps->delta_poc[rps->num_delta_pocs++] = delta_poc;
	rps->num_negative_pics += delta_poc < 0;
}

/*
 * Sorts the pictures of a set, together with the set's own picture, by ascending order count, and
 * returns the entry that is number @rank. The set's own picture counts as entry num_delta_pocs.
 */
static int entry_at_rank(const struct hevc_st_rps *rps, int rank)
{
	if (rank < rps->num_negative_pics)
		return rps->num_negative_pics - 1 - rank;
	return rank == rps->num_negative_pics ? rps->num_delta_pocs : rank - 1;
}

static void parse_predicted(struct bits *b, struct hevc_st_rps *rps, const struct hevc_st_rps *ref)
{
	int32_t delta_rps = bits_flag(b) ? -1 : 1; /* delta_rps_sign */
	bool used_by_curr_pic_flag[HEVC_MAX_REFS + 1] = {};
	int32_t delta_poc[HEVC_MAX_REFS + 1] = {}; /* stays 0 where use_delta_flag is 0 */

	delta_rps *= (int32_t)UE(b, abs_delta_rps_minus1, MAX_DELTA_POC_MINUS1) + 1;
	for (int j = 0; j <= ref->num_delta_pocs; j++) {
		bool use_delta_flag;

		used_by_curr_pic_flag[j] = bits_flag(b);
		use_delta_flag = used_by_curr_pic_flag[j] || bits_flag(b);
		if (use_delta_flag)
			delta_poc[j] =
				delta_rps + (j < ref->num_delta_pocs ? ref->delta_poc[j] : 0);
	}

	/* (7-47) and (7-48): each half runs outward from the current picture. */
	for (int rank = ref->num_delta_pocs; rank >= 0; rank--) {
		int j = entry_at_rank(ref, rank);

		if (delta_poc[j] < 0)
			add_picture(b, rps, delta_poc[j], used_by_curr_pic_flag[j]);
	}
	for (int rank = 0; rank <= ref->num_delta_pocs; rank++) {
		int j = entry_at_rank(ref, rank);

		if (delta_poc[j] > 0)
			add_picture(b, rps, delta_poc[j], used_by_curr_pic_flag[j]);
	}
	rps->num_delta_pocs_of_ref_rps_idx = ref->num_delta_pocs;
}

static void parse_half(struct bits *b, struct hevc_st_rps *rps, unsigned int count, int sign)
{
	int32_t delta_poc = 0;

	while (count--) {
		delta_poc += sign * ((int32_t)UE(b, delta_poc_minus1, MAX_DELTA_POC_MINUS1) + 1);
		add_picture(b, rps, delta_poc, bits_flag(b));
	}
}

void hevc_parse_st_rps(struct bits *b, struct hevc_st_rps *rps, const struct hevc_st_rps *sets,
		       unsigned int index, unsigned int count)
{
	unsigned int num_negative_pics, num_positive_pics;

	*rps = (struct hevc_st_rps){};
	if (index && bits_flag(b)) { /* inter_ref_pic_set_prediction_flag */
		unsigned int back = index == count ? UE(b, delta_idx_minus1, index - 1) + 1 : 1;

		parse_predicted(b, rps, &sets[index - back]);
		return;
	}
	num_negative_pics = UE(b, num_negative_pics, HEVC_MAX_REFS);
	num_positive_pics = UE(b, num_positive_pics, HEVC_MAX_REFS);
	parse_half(b, rps, num_negative_pics, -1);
	parse_half(b, rps, num_positive_pics, 1);
}
