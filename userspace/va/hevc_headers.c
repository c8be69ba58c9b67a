// SPDX-License-Identifier: MIT
/*
 * VA-API's slice data begins with the slice header, which holds what its parameters leave out: entry
 * points, the id of the PPS, the size of the long-term set and the order of its pictures.
 */
#include <errno.h>
#include <string.h>

#include "userspace/va/hevc.h"

/* Moves a DPB entry to its place in the long-term set, if it is in that set. */
static void place_long_term(struct v4l2_ctrl_hevc_decode_params *decode, int place, int entry)
{
	uint8_t *set = decode->poc_lt_curr;
	uint8_t *now = entry < 0 ? NULL : memchr(set, entry, decode->num_poc_lt_curr);

	if (now && place >= 0) {
		*now = set[place];
		set[place] = entry;
	}
}

/*
 * The header names its own long-term pictures, and the client's lists show the places of the others.
 * Returns whether the sets then give those lists.
 */
static bool order_references(struct backend_job *job, struct hevc_slice *s,
			     const struct v4l2_ctrl_hevc_slice_params *given)
{
	struct v4l2_ctrl_hevc_decode_params *decode = job->controls[HEVC_CONTROL_DECODE].data;
	int short_term = decode->num_poc_st_curr_before + decode->num_poc_st_curr_after;
	const uint8_t *lists[2] = { given->ref_idx_l0, given->ref_idx_l1 };
	int place = va_hevc_used_candidates(job, s);

	for (int i = s->num_long_term_sps; i < s->lt_count; i++)
		if (s->lt[i].used_by_curr_pic_lt_flag)
			place_long_term(decode, place++, va_hevc_find_long_term(job, &s->lt[i]));
	for (int x = 0; x < 2; x++)
		for (int i = 0; i < hevc_list_size(&s->ctrl, x); i++)
			place_long_term(decode, hevc_list_position(s, x, i) - short_term,
					lists[x][i]);

	hevc_build_lists(decode, s);
	return !memcmp(s->ctrl.ref_idx_l0, lists[0], hevc_list_size(&s->ctrl, 0)) &&
	       !memcmp(s->ctrl.ref_idx_l1, lists[1], hevc_list_size(&s->ctrl, 1));
}

static bool is_dependent(const struct hevc_slice *s)
{
	return s->ctrl.flags & V4L2_HEVC_SLICE_PARAMS_FLAG_DEPENDENT_SLICE_SEGMENT;
}

/* Returns NULL, or why the header in @nal cannot be that of the slice with the @given control. */
static const char *read_header(struct backend_job *job, struct hevc_slice *s, const struct nal *nal,
			       const struct v4l2_ctrl_hevc_slice_params *given,
			       const struct hevc_slice *previous)
{
	const struct hevc_slice_context context = {
		.nal_size = nal->size,
		.nal_unit_type = given->nal_unit_type,
		.temporal_id = given->nuh_temporal_id_plus1 - 1,
		.sps = job->controls[HEVC_CONTROL_SPS].data,
		.pps = job->controls[HEVC_CONTROL_PPS].data,
		.decode = job->controls[HEVC_CONTROL_DECODE].data,
		.previous = previous,
	};
	struct bits b = nal_payload(nal);

	hevc_parse_slice(&b, s, hevc_parse_slice_start(&b, context.nal_unit_type), &context);
	if (b.fault || s->ctrl.data_byte_offset != given->data_byte_offset)
		return "a slice header does not fit the client's parameters";
	if (!is_dependent(s) && !order_references(job, s, given))
		return "the client's reference lists do not follow from its reference pictures";
	return NULL;
}

static void complete_picture(struct backend_job *job, const struct hevc_slice *first)
{
	struct v4l2_ctrl_hevc_decode_params *decode = job->controls[HEVC_CONTROL_DECODE].data;
	struct v4l2_ctrl_hevc_pps *pps = job->controls[HEVC_CONTROL_PPS].data;

	pps->pic_parameter_set_id = first->start.slice_pic_parameter_set_id;
	decode->short_term_ref_pic_set_size = first->ctrl.short_term_ref_pic_set_size;
	decode->long_term_ref_pic_set_size = first->ctrl.long_term_ref_pic_set_size;
	decode->num_delta_pocs_of_ref_rps_idx = first->st_rps.num_delta_pocs_of_ref_rps_idx;
	if (first->start.no_output_of_prior_pics_flag)
		decode->flags |= V4L2_HEVC_DECODE_PARAM_FLAG_NO_OUTPUT_OF_PRIOR;
}

static bool code_sets_alike(const struct hevc_slice *a, const struct hevc_slice *b)
{
	if (a->num_long_term_sps != b->num_long_term_sps ||
	    a->short_term_ref_pic_set_sps_flag != b->short_term_ref_pic_set_sps_flag)
		return false;
	for (int i = 0; i < a->num_long_term_sps; i++)
		if (a->lt[i].lt_idx_sps != b->lt[i].lt_idx_sps ||
		    a->lt[i].delta_poc_msb_present_flag != b->lt[i].delta_poc_msb_present_flag ||
		    a->lt[i].delta_poc_msb_cycle_lt != b->lt[i].delta_poc_msb_cycle_lt)
			return false;
	return !memcmp(&a->st_rps.ctrl, &b->st_rps.ctrl, sizeof(a->st_rps.ctrl));
}

int va_hevc_read_headers(struct backend_job *job)
{
	struct v4l2_ctrl_hevc_slice_params *controls = job->controls[HEVC_CONTROL_SLICES].data;
	struct job_slice *slices = job->slices.data;
	struct nal nal = { .data = job->bitstream.data };
	struct hevc_slice first = {}, previous, s;
	struct hevc_sps_rps rps;
	bool alike = true;

	for (unsigned int i = 0; i < job_slice_count(job); i++, nal.data += nal.size) {
		nal.size = slices[i].size;
		job->unread_headers =
			read_header(job, &s, &nal, &controls[i], i ? &previous : NULL);
		if (job->unread_headers)
			return 0;
		if (hevc_add_entry_points(job, &s))
			return -ENOMEM;
		slices[i].entry_points = s.ctrl.num_entry_point_offsets;
		controls[i].num_entry_point_offsets = s.ctrl.num_entry_point_offsets;
		controls[i].short_term_ref_pic_set_size = s.ctrl.short_term_ref_pic_set_size;
		controls[i].long_term_ref_pic_set_size = s.ctrl.long_term_ref_pic_set_size;
		if (!i)
			first = s;
		alike = alike && code_sets_alike(&first, &s);
		previous = s;
	}
	complete_picture(job, &first);
	if (!alike || !va_hevc_invent_sets(&rps, job, &first))
		return 0;
	return hevc_set_sps_rps(job, job->controls[HEVC_CONTROL_SPS].data, &rps);
}
