// SPDX-License-Identifier: MIT
/* Short-term reference picture sets (7.3.7, 7.4.8). */
#include "firmware/headers/hevc/rps.h"

#define MAX_DELTA_POC_MINUS1 0x7fff

static const char too_many[] = "a reference picture set has more than 16 pictures";

static bool add_picture(struct hevc_st_rps *rps, int32_t delta_poc, bool used)
{
	if (rps->num_delta_pocs == HEVC_MAX_REFS)
		return false;
	rps->used_by_curr_pic |= used << rps->num_delta_pocs;
	rps->delta_poc[rps->num_delta_pocs++] = delta_poc;
	rps->num_negative_pics += delta_poc < 0;
	return true;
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

static const char *derive_predicted(struct hevc_st_rps *rps, const struct hevc_st_rps *ref)
{
	int32_t delta_poc[HEVC_MAX_REFS + 1] = {}; /* stays 0 where use_delta_flag is 0 */
	uint32_t used = rps->ctrl.used_by_curr_pic;

	for (int j = 0; j <= ref->num_delta_pocs; j++)
		if (rps->ctrl.use_delta_flag >> j & 1)
			delta_poc[j] = hevc_delta_rps(rps) +
				       (j < ref->num_delta_pocs ? ref->delta_poc[j] : 0);

	/* (7-47) and (7-48): each half runs outward from the current picture. */
	for (int rank = ref->num_delta_pocs; rank >= 0; rank--) {
		int j = entry_at_rank(ref, rank);

		if (delta_poc[j] < 0 && !add_picture(rps, delta_poc[j], used >> j & 1))
			return too_many;
	}
	for (int rank = 0; rank <= ref->num_delta_pocs; rank++) {
		int j = entry_at_rank(ref, rank);

		if (delta_poc[j] > 0 && !add_picture(rps, delta_poc[j], used >> j & 1))
			return too_many;
	}
	rps->num_delta_pocs_of_ref_rps_idx = ref->num_delta_pocs;
	return NULL;
}

static void derive_half(struct hevc_st_rps *rps, const uint16_t *delta_poc_minus1, int count,
			int sign)
{
	int32_t delta_poc = 0;

	for (int i = 0; i < count; i++) {
		delta_poc += sign * (delta_poc_minus1[i] + 1);
		add_picture(rps, delta_poc, rps->ctrl.used_by_curr_pic >> rps->num_delta_pocs & 1);
	}
}

const char *hevc_derive_st_rps(struct hevc_st_rps *rps, const struct hevc_st_rps *sets,
			       unsigned int index)
{
	const struct v4l2_ctrl_hevc_ext_sps_st_rps c = rps->ctrl;

	*rps = (struct hevc_st_rps){ .ctrl = c };
	if (hevc_st_rps_is_predicted(rps)) {
		if (c.delta_idx_minus1 >= index)
			return "delta_idx_minus1 is out of range";
		return derive_predicted(rps, &sets[index - c.delta_idx_minus1 - 1]);
	}
	if (c.num_negative_pics + c.num_positive_pics > HEVC_MAX_REFS)
		return too_many;
	derive_half(rps, c.delta_poc_s0_minus1, c.num_negative_pics, -1);
	derive_half(rps, c.delta_poc_s1_minus1, c.num_positive_pics, 1);
	return NULL;
}

/* Reads up to the flags of a predicted set. Returns inter_ref_pic_set_prediction_flag. */
static bool parse_prediction(struct bits *b, struct v4l2_ctrl_hevc_ext_sps_st_rps *c,
			     unsigned int index, unsigned int count)
{
	if (!index || !READ_FLAG(b, c->flags, V4L2_HEVC_EXT_SPS_ST_RPS_FLAG_INTER_REF_PIC_SET_PRED))
		return false;
	if (index == count)
		READ_UE(b, c, delta_idx_minus1, index - 1);
	c->delta_rps_sign = bits_flag(b);
	READ_UE(b, c, abs_delta_rps_minus1, MAX_DELTA_POC_MINUS1);
	return true;
}

static void parse_predicted_entry(struct bits *b, struct v4l2_ctrl_hevc_ext_sps_st_rps *c, int j)
{
	if (READ_FLAG(b, c->used_by_curr_pic, 1U << j) || bits_flag(b))
		c->use_delta_flag |= 1U << j;
}

static void parse_explicit(struct bits *b, struct v4l2_ctrl_hevc_ext_sps_st_rps *c)
{
	READ_UE(b, c, num_negative_pics, HEVC_MAX_REFS);
	READ_UE(b, c, num_positive_pics, HEVC_MAX_REFS);
	for (int i = 0; i < c->num_negative_pics; i++) {
		c->delta_poc_s0_minus1[i] = UE(b, delta_poc_minus1, MAX_DELTA_POC_MINUS1);
		READ_FLAG(b, c->used_by_curr_pic, 1U << i);
	}
	for (int i = 0; i < c->num_positive_pics; i++) {
		c->delta_poc_s1_minus1[i] = UE(b, delta_poc_minus1, MAX_DELTA_POC_MINUS1);
		READ_FLAG(b, c->used_by_curr_pic, 1U << (c->num_negative_pics + i));
	}
}

void hevc_parse_st_rps(struct bits *b, struct hevc_st_rps *rps, const struct hevc_st_rps *sets,
		       unsigned int index, unsigned int count)
{
	*rps = (struct hevc_st_rps){};
	if (parse_prediction(b, &rps->ctrl, index, count)) {
		const struct hevc_st_rps *ref = &sets[index - rps->ctrl.delta_idx_minus1 - 1];

		for (int j = 0; j <= ref->num_delta_pocs; j++)
			parse_predicted_entry(b, &rps->ctrl, j);
	} else {
		parse_explicit(b, &rps->ctrl);
	}
	bits_fail(b, hevc_derive_st_rps(rps, sets, index));
}

void hevc_parse_st_rps_alone(struct bits *b, struct hevc_st_rps *rps, unsigned int count,
			     size_t size)
{
	size_t end = b->position + size;

	*rps = (struct hevc_st_rps){};
	if (!parse_prediction(b, &rps->ctrl, count, count)) {
		parse_explicit(b, &rps->ctrl);
		bits_fail(b, hevc_derive_st_rps(rps, NULL, 0));
		return;
	}
	for (int j = 0; j <= HEVC_MAX_REFS; j++) {
		parse_predicted_entry(b, &rps->ctrl, j);
		if (b->position == end) {
			rps->num_delta_pocs_of_ref_rps_idx = j;
			return;
		}
	}
	bits_fail(b, "short_term_ref_pic_set_size is not the size of its set");
}
