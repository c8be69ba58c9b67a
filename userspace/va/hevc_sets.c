// SPDX-License-Identifier: MIT
/*
 * Some decoders work out a picture's references from its slice headers and the candidates of the
 * SPS. VA-API gives the references but not the candidates. A stateless decoder keeps nothing of a
 * set, so any candidates will do that lead it to the same references in the same order.
 */
#include <string.h>

#include "userspace/va/hevc.h"

/* The order counts of a set, less that of its own picture, which is among them at @own. */
struct ascending_set {
	int64_t delta_poc[HEVC_MAX_REFS + 1];
	int own;
	int last;
};

static int64_t distance_to(const struct v4l2_ctrl_hevc_decode_params *c, int index)
{
	return (int64_t)c->dpb[index].pic_order_cnt_val - c->pic_order_cnt_val;
}

static struct ascending_set current_set(const struct v4l2_ctrl_hevc_decode_params *c)
{
	struct ascending_set set = { .own = c->num_poc_st_curr_before };

	set.last = set.own + c->num_poc_st_curr_after;
	for (int i = 0; i < c->num_poc_st_curr_before; i++)
		set.delta_poc[set.own - 1 - i] = distance_to(c, c->poc_st_curr_before[i]);
	for (int i = 0; i < c->num_poc_st_curr_after; i++)
		set.delta_poc[set.own + 1 + i] = distance_to(c, c->poc_st_curr_after[i]);
	return set;
}

/* Returns false if the set does not ascend, or its steps are too long for the control. */
static bool code_set(struct v4l2_ctrl_hevc_ext_sps_st_rps *c, const struct ascending_set *set)
{
	*c = (struct v4l2_ctrl_hevc_ext_sps_st_rps){
		.num_negative_pics = set->own,
		.num_positive_pics = set->last - set->own,
		.used_by_curr_pic = (1U << set->last) - 1,
	};
	for (int i = 0; i < set->last; i++) {
		int64_t step_minus1 = set->delta_poc[i + 1] - set->delta_poc[i] - 1;

		if (step_minus1 < 0 || step_minus1 > UINT16_MAX)
			return false;
		if (i < set->own)
			c->delta_poc_s0_minus1[set->own - 1 - i] = step_minus1;
		else
			c->delta_poc_s1_minus1[i - set->own] = step_minus1;
	}
	return !set->delta_poc[set->own];
}

/* used_by_curr_pic_flag of a picture of @source. The flags run outward on each side (7.4.8). */
static bool is_used(const struct hevc_st_rps *predicted, const struct ascending_set *source, int i)
{
	int j = i < source->own ? source->own - 1 - i : i - 1;

	return predicted->ctrl.used_by_curr_pic >> (i == source->own ? source->last : j) & 1;
}

/*
 * Undoes the prediction of a set. The pictures that it uses are the current ones, shifted back. The
 * others do not matter, and each is put right next to the one before it.
 */
static void place_pictures(struct ascending_set *source, const struct hevc_st_rps *predicted,
			   const struct ascending_set *current)
{
	for (int i = 0, next = 0; i <= source->last; i++) {
		if (!is_used(predicted, source, i))
			continue;
		next += next == current->own;
		source->delta_poc[i] = current->delta_poc[next++] - hevc_delta_rps(predicted);
	}
	for (int i = source->own - 1; i >= 0; i--)
		if (!is_used(predicted, source, i))
			source->delta_poc[i] = source->delta_poc[i + 1] - 1;
	for (int i = source->own + 1; i <= source->last; i++)
		if (!is_used(predicted, source, i))
			source->delta_poc[i] = source->delta_poc[i - 1] + 1;
}

static bool invent_short_term(struct v4l2_ctrl_hevc_ext_sps_st_rps *c,
			      const struct v4l2_ctrl_hevc_decode_params *decode,
			      const struct hevc_st_rps *coded)
{
	struct ascending_set current = current_set(decode);

	if (!hevc_st_rps_is_predicted(coded))
		return code_set(c, &current);
	if (__builtin_popcount(coded->ctrl.used_by_curr_pic) != current.last)
		return false;

	/* The header does not say how many pictures of the source are negative. */
	for (int own = 0; own <= coded->num_delta_pocs_of_ref_rps_idx; own++) {
		struct ascending_set source = { .own = own,
						.last = coded->num_delta_pocs_of_ref_rps_idx };

		place_pictures(&source, coded, &current);
		if (code_set(c, &source))
			return true;
	}
	return false;
}

static uint32_t lsb_mask(const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_sps *sps = job->controls[HEVC_CONTROL_SPS].data;

	return (1U << (sps->log2_max_pic_order_cnt_lsb_minus4 + 4)) - 1;
}

int va_hevc_find_long_term(const struct backend_job *job, const struct hevc_lt_ref *lt)
{
	const struct v4l2_ctrl_hevc_decode_params *c = job->controls[HEVC_CONTROL_DECODE].data;
	uint32_t mask = lsb_mask(job), order_count = lt->poc_lsb_lt;
	int found = -1;

	if (lt->delta_poc_msb_present_flag) { /* (8-5) */
		order_count +=
			(c->pic_order_cnt_val & ~mask) - lt->delta_poc_msb_cycle_lt * (mask + 1);
		mask = UINT32_MAX;
	}
	for (int i = 0; i < c->num_active_dpb_entries; i++) {
		if ((c->dpb[i].pic_order_cnt_val & mask) != order_count)
			continue;
		if (found >= 0)
			return -1;
		found = i;
	}
	return found;
}

int va_hevc_used_candidates(const struct backend_job *job, const struct hevc_slice *s)
{
	const struct v4l2_ctrl_hevc_decode_params *c = job->controls[HEVC_CONTROL_DECODE].data;
	int count = c->num_poc_lt_curr;

	for (int i = s->num_long_term_sps; i < s->lt_count; i++)
		count -= s->lt[i].used_by_curr_pic_lt_flag;
	return count;
}

/* Low bits that no reference has, for a candidate that the picture does not use. */
static uint16_t vacant_lsb(const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_decode_params *c = job->controls[HEVC_CONTROL_DECODE].data;
	uint32_t taken = 0;

	for (int i = 0; i < c->num_active_dpb_entries; i++)
		taken |= 1U << (c->dpb[i].pic_order_cnt_val & 15);
	return __builtin_ctz(~taken) & 15;
}

/* Each entry of the header takes the next reference if it can name it, and is unused otherwise. */
static bool invent_long_term(struct v4l2_ctrl_hevc_ext_sps_lt_rps *candidates,
			     const struct backend_job *job, const struct hevc_slice *s)
{
	const struct v4l2_ctrl_hevc_decode_params *c = job->controls[HEVC_CONTROL_DECODE].data;
	int count = va_hevc_used_candidates(job, s), next = 0;
	bool settled[HEVC_MAX_LT_REF_PICS_SPS] = {};

	for (int i = 0; i < s->num_long_term_sps; i++) {
		struct hevc_lt_ref lt = s->lt[i];
		struct v4l2_ctrl_hevc_ext_sps_lt_rps *candidate = &candidates[lt.lt_idx_sps];
		struct v4l2_ctrl_hevc_ext_sps_lt_rps wanted = { vacant_lsb(job), 0 };

		if (next < count) {
			lt.poc_lsb_lt = c->dpb[c->poc_lt_curr[next]].pic_order_cnt_val &
					lsb_mask(job);
			if (va_hevc_find_long_term(job, &lt) == c->poc_lt_curr[next]) {
				wanted.lt_ref_pic_poc_lsb_sps = lt.poc_lsb_lt;
				wanted.flags = V4L2_HEVC_EXT_SPS_LT_RPS_FLAG_USED_LT;
				next++;
			}
		}
		if (settled[lt.lt_idx_sps] && memcmp(candidate, &wanted, sizeof(wanted)) != 0)
			return false;
		settled[lt.lt_idx_sps] = true;
		*candidate = wanted;
	}
	return next == count;
}

bool va_hevc_invent_sets(struct hevc_sps_rps *rps, const struct backend_job *job,
			 const struct hevc_slice *s)
{
	const struct v4l2_ctrl_hevc_decode_params *decode = job->controls[HEVC_CONTROL_DECODE].data;

	memset(rps, 0, sizeof(*rps));
	if (!invent_short_term(&rps->st_rps[0].ctrl, decode, &s->st_rps))
		return false;
	/* All are alike, so it does not matter which the header picks. */
	for (int i = 1; i < HEVC_MAX_ST_RPS; i++)
		rps->st_rps[i].ctrl = rps->st_rps[0].ctrl;
	return invent_long_term(rps->lt, job, s);
}
