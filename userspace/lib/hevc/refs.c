// SPDX-License-Identifier: MIT
#include <errno.h>
#include <string.h>

#include "userspace/lib/hevc/refs.h"

#define ALL_BITS UINT32_MAX

static uint32_t max_order_count_lsb(const struct hevc_sps *sps)
{
	return 1U << (sps->ctrl.log2_max_pic_order_cnt_lsb_minus4 + 4);
}

/* One picture of the set: PocStCurrBefore[i], PocLtFoll[i] and so on. */
struct wanted {
	uint32_t order_count; /* unsigned, as that of a damaged stream wraps */
	uint32_t mask; /* the bits of it that are known */
	bool long_term;
	uint8_t *set; /* in the control; NULL if only later pictures use it */
	uint8_t *set_size;
	struct picture *picture;
};

static int list_wanted(struct wanted *wanted, struct v4l2_ctrl_hevc_decode_params *c,
		       const struct hevc_sps *sps, const struct hevc_slice *slice)
{
	const struct hevc_st_rps *rps = &slice->st_rps;
	uint32_t max_lsb = max_order_count_lsb(sps);
	uint32_t current = c->pic_order_cnt_val;
	struct wanted *w = wanted;

	for (int i = 0; i < rps->num_delta_pocs; i++, w++) {
		bool before = i < rps->num_negative_pics;

		*w = (struct wanted){ .order_count = current + rps->delta_poc[i],
				      .mask = ALL_BITS };
		if (rps->used_by_curr_pic >> i & 1) {
			w->set = before ? c->poc_st_curr_before : c->poc_st_curr_after;
			w->set_size = before ? &c->num_poc_st_curr_before :
					       &c->num_poc_st_curr_after;
		}
	}
	for (const struct hevc_lt_ref *lt = slice->lt; lt < slice->lt + slice->lt_count;
	     lt++, w++) {
		*w = (struct wanted){ lt->poc_lsb_lt, max_lsb - 1, .long_term = true };
		if (lt->delta_poc_msb_present_flag) { /* (8-5) */
			w->order_count +=
				(current & ~w->mask) - lt->delta_poc_msb_cycle_lt * max_lsb;
			w->mask = ALL_BITS;
		}
		if (lt->used_by_curr_pic_lt_flag) {
			w->set = c->poc_lt_curr;
			w->set_size = &c->num_poc_lt_curr;
		}
	}
	return w - wanted;
}

static struct picture *find_reference(const struct dpb *dpb, const struct wanted *w)
{
	for (unsigned int i = 0; i < dpb->count; i++) {
		struct picture *picture = dpb->pictures[i];

		if ((picture->marking == SHORT_TERM_REFERENCE ||
		     (picture->marking == LONG_TERM_REFERENCE && w->long_term)) &&
		    (picture->frame.order_count & w->mask) == w->order_count)
			return picture;
	}
	return NULL;
}

static void add_entry(struct hevc_refs *refs, const struct wanted *w)
{
	int index = refs->ctrl.num_active_dpb_entries++;
	struct picture *picture = w->picture;

	picture->marking = w->long_term ? LONG_TERM_REFERENCE : SHORT_TERM_REFERENCE;
	refs->pictures[index] = picture;
	refs->ctrl.dpb[index] = (struct v4l2_hevc_dpb_entry){
		.timestamp = picture_timestamp(picture_or_stand_in(picture)),
		.flags = w->long_term ? V4L2_HEVC_DPB_ENTRY_LONG_TERM_REFERENCE : 0,
		.field_pic = picture->pic_struct,
		.pic_order_cnt_val = picture->frame.order_count,
	};
	if (w->set)
		w->set[(*w->set_size)++] = index;
}

int hevc_apply_rps(struct frontend *f, struct hevc_refs *refs, const struct hevc_sps *sps,
		   const struct hevc_slice *slice, int32_t order_count, struct picture *stand_in)
{
	struct wanted wanted[HEVC_MAX_REFS];
	int count;

	memset(refs, 0, sizeof(*refs));
	refs->ctrl.pic_order_cnt_val = order_count;
	refs->ctrl.short_term_ref_pic_set_size = slice->ctrl.short_term_ref_pic_set_size;
	refs->ctrl.long_term_ref_pic_set_size = slice->ctrl.long_term_ref_pic_set_size;
	refs->ctrl.num_delta_pocs_of_ref_rps_idx = slice->st_rps.num_delta_pocs_of_ref_rps_idx;

	count = list_wanted(wanted, &refs->ctrl, sps, slice);
	for (int i = 0; i < count; i++)
		wanted[i].picture = find_reference(&f->dpb, &wanted[i]);
	for (unsigned int i = 0; i < f->dpb.count; i++)
		f->dpb.pictures[i]->marking = UNUSED_FOR_REFERENCE;

	for (struct wanted *w = wanted; w < wanted + count; w++) {
		if (!w->picture && w->set) {
			int32_t missing = w->order_count;

			w->picture =
				frontend_add_missing(f, missing,
						     stand_in ?: dpb_nearest(&f->dpb, missing));
			if (!w->picture)
				return log_no_memory(f->log);
		}
		if (w->picture)
			add_entry(refs, w);
	}
	return 0;
}
