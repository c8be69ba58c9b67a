// SPDX-License-Identifier: MIT
/* The decode parameters, against the reference picture sets of a slice header (8.3.2). */
#include <string.h>

#include "firmware/board/audit/hevc.h"
#include "firmware/headers/hevc/nal_types.h"

/* One of the three sets that the current picture may predict from, while it is corrected. */
struct set {
	uint8_t *entries;
	unsigned int given;
	uint8_t *count;
};

/* @set is NULL for a picture that only later ones refer to. */
static void add_reference(struct hevc_audit *h, struct set *set, uint32_t order_count,
			  uint32_t mask, bool long_term)
{
	struct findings *f = h->request->findings;
	unsigned int place = set ? (*set->count)++ : 0;
	unsigned int hint = set && place < set->given ? set->entries[place] :
							SLVPU_HEVC_MISSING_REFERENCE;
	int entry = references_find(&h->request->references, order_count, mask, hint);

	if (entry == LEFT_OUT && set)
		found_error(
			f, ALL_BOARDS,
			"v4l2_ctrl_hevc_decode_params.num_active_dpb_entries is %u, but should take in the reference with order count %d",
			h->decode.num_active_dpb_entries, (int32_t)order_count);
	else if (entry == LEFT_OUT)
		found_habit(
			f, IMX8M | RPI5,
			"v4l2_ctrl_hevc_decode_params.dpb lacks the picture with order count %d, which a later picture may refer to",
			(int32_t)order_count);
	if (set)
		set->entries[place] = entry < 0 ? hint : (unsigned int)entry;
	if (entry >= 0)
		h->decode.dpb[entry].flags = long_term ? V4L2_HEVC_DPB_ENTRY_LONG_TERM_REFERENCE :
							 0;
}

static struct set begin_set(uint8_t *entries, uint8_t *count)
{
	struct set set = { entries, *count, count };

	*count = 0;
	return set;
}

/* (8-5) */
static void derive_sets(struct hevc_audit *h, const struct hevc_slice *s)
{
	const unsigned int lsb_bits = h->given.sps->log2_max_pic_order_cnt_lsb_minus4 + 4;
	const uint32_t current = h->decode.pic_order_cnt_val, lsb_mask = (1U << lsb_bits) - 1;
	struct v4l2_ctrl_hevc_decode_params *d = &h->decode;
	struct set before = begin_set(d->poc_st_curr_before, &d->num_poc_st_curr_before);
	struct set after = begin_set(d->poc_st_curr_after, &d->num_poc_st_curr_after);
	struct set long_term = begin_set(d->poc_lt_curr, &d->num_poc_lt_curr);

	for (int i = 0; i < s->st_rps.num_delta_pocs; i++) {
		struct set *set = i < s->st_rps.num_negative_pics ? &before : &after;

		add_reference(h, s->st_rps.used_by_curr_pic >> i & 1 ? set : NULL,
			      current + s->st_rps.delta_poc[i], UINT32_MAX, false);
	}
	for (const struct hevc_lt_ref *lt = s->lt; lt < s->lt + s->lt_count; lt++) {
		struct set *set = lt->used_by_curr_pic_lt_flag ? &long_term : NULL;
		uint32_t msb = (current & ~lsb_mask) - (lt->delta_poc_msb_cycle_lt << lsb_bits);

		if (lt->delta_poc_msb_present_flag)
			add_reference(h, set, msb + lt->poc_lsb_lt, UINT32_MAX, true);
		else
			add_reference(h, set, lt->poc_lsb_lt, lsb_mask, true);
	}
}

static void derive_picture(struct hevc_audit *h, const struct hevc_slice *s)
{
	const unsigned int type = s->ctrl.nal_unit_type;
	struct v4l2_ctrl_hevc_decode_params *d = &h->decode;

	d->pic_order_cnt_val =
		nearest_order_count(hevc_is_idr(type) ? 0 : d->pic_order_cnt_val,
				    s->slice_pic_order_cnt_lsb,
				    h->given.sps->log2_max_pic_order_cnt_lsb_minus4 + 4);
	d->flags = (hevc_is_irap(type) ? V4L2_HEVC_DECODE_PARAM_FLAG_IRAP_PIC : 0) |
		   (hevc_is_idr(type) ? V4L2_HEVC_DECODE_PARAM_FLAG_IDR_PIC : 0);
	request_set_order_count(h->request, d->pic_order_cnt_val);

	/* The rest is that of the picture's first slice. */
	if (!s->start.first_slice_segment_in_pic_flag)
		return;
	d->short_term_ref_pic_set_size = audit_hevc_set_size(h, s, d->short_term_ref_pic_set_size);
	d->long_term_ref_pic_set_size = s->ctrl.long_term_ref_pic_set_size;
	if (s->short_term_ref_pic_set_sps_flag || hevc_st_rps_is_predicted(&s->st_rps))
		d->num_delta_pocs_of_ref_rps_idx = s->st_rps.num_delta_pocs_of_ref_rps_idx;
}

unsigned int audit_hevc_set_size(const struct hevc_audit *h, const struct hevc_slice *s,
				 unsigned int given)
{
	const unsigned int index_size = ceil_log2(h->given.sps->num_short_term_ref_pic_sets);

	if (s->short_term_ref_pic_set_sps_flag && given == index_size)
		return given;
	return s->ctrl.short_term_ref_pic_set_size;
}

static void load_dpb(struct audit_request *r, const struct v4l2_ctrl_hevc_decode_params *d)
{
	struct audit_pictures *dpb = &r->references.dpb;

	for (dpb->count = 0; dpb->count < d->num_active_dpb_entries; dpb->count++) {
		const struct v4l2_hevc_dpb_entry *entry = &d->dpb[dpb->count];

		dpb->entry[dpb->count] = (struct audit_picture){
			.timestamp = entry->timestamp,
			.order_count = entry->pic_order_cnt_val,
		};
		if (!pictures_have_order_count(&r->references.decoded, entry->pic_order_cnt_val))
			request_refuse(
				r, IMX8M,
				"an entry of the DPB has an order count that no picture at hand has");
	}
}

static void compare_dpb(struct hevc_audit *h)
{
	const struct audit_pictures *dpb = &h->request->references.dpb;

	for (unsigned int i = 0; i < dpb->count; i++) {
		struct v4l2_hevc_dpb_entry *right = &h->decode.dpb[i];

		right->timestamp = dpb->entry[i].timestamp;
		right->pic_order_cnt_val = dpb->entry[i].order_count;
		compare_element(h->request->findings, &hevc_dpb_fields, i, &h->given.decode->dpb[i],
				right);
	}
}

static bool has_given_sets(const struct hevc_audit *h)
{
	const size_t first = offsetof(typeof(h->decode), num_poc_st_curr_before);
	const size_t end = offsetof(typeof(h->decode), poc_lt_curr) + sizeof(h->decode.poc_lt_curr);

	return !memcmp((const uint8_t *)&h->decode + first,
		       (const uint8_t *)h->given.decode + first, end - first);
}

void audit_hevc_references(struct hevc_audit *h, const struct hevc_slice *s)
{
	struct audit_request *r = h->request;
	bool in_doubt;

	h->decode = *h->given.decode;
	derive_picture(h, s);
	load_dpb(r, h->given.decode);
	if (hevc_is_irap(s->ctrl.nal_unit_type))
		references_restart(&r->references);
	if (h->sets || !uses_sps_sets(s))
		derive_sets(h, s);
	references_correct_rest(&r->references);

	/* The device sees no SPS, so of two controls that disagree it cannot tell which is wrong. */
	in_doubt = uses_sps_sets(s) && !has_given_sets(h);
	h->lists_are_known = !in_doubt &&
			     s->num_pic_total_curr == slvpu_hevc_total_curr(&h->decode);
	if (in_doubt)
		r->findings->doubt = ", unless EXT_SPS_ST_RPS or EXT_SPS_LT_RPS is wrong";
	compare_fields(r->findings, &hevc_decode_fields, h->given.decode, &h->decode);
	compare_dpb(h);
	r->findings->doubt = NULL;
}
