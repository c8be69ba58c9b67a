// SPDX-License-Identifier: MIT
/* The decoding process down to the slice level (8.1): NAL units in, jobs out. */
#include <errno.h>
#include <stdlib.h>

#include "firmware/headers/hevc/lists.h"
#include "firmware/headers/hevc/nal_types.h"
#include "userspace/lib/hevc/active_vps.h"
#include "userspace/lib/hevc/hevc.h"
#include "userspace/lib/hevc/job.h"
#include "userspace/lib/hevc/params.h"
#include "userspace/lib/hevc/refs.h"
#include "userspace/lib/stream/format.h"
#include "userspace/lib/stream/hash.h"
#include "userspace/lib/stream/sei.h"

/**
 * struct hevc_decoder - the state of one stream
 * @frontend: its pictures and jobs
 * @params: its parameter sets
 * @vps: the active VPS
 * @boundary: what came before the next picture
 * @skip_rasl: the last IRAP picture had NoRaslOutputFlag
 * @trailing_pictures: while that is so, how many have come since
 * @previous_order_count: of prevTid0Pic
 * @format: of the last picture
 * @sps_version: of the open picture's SPS
 * @pps_version: of its PPS
 * @refs: its reference picture set
 * @slice: its last slice segment header
 * @can_continue: no slice segment has been dropped since, so a dependent one may follow
 * @next_pic_struct: from the picture timing SEI message for the next picture
 */
struct hevc_decoder {
	struct frontend *frontend;
	struct hevc_params params;
	struct hevc_active_vps vps;
	enum boundary boundary;
	bool skip_rasl;
	uint8_t trailing_pictures;
	int32_t previous_order_count;
	struct slvpu_format format;

	uint64_t sps_version;
	uint64_t pps_version;
	struct hevc_refs refs;
	struct hevc_slice slice;
	bool can_continue;
	uint8_t next_pic_struct;
};

/* A slice's NAL unit, and the parameter sets that it activates. */
struct slice_unit {
	const struct nal *nal;
	const struct nal_header *header;
	const struct hevc_sps *sps;
	const struct hevc_pps *pps;
};

/* Table D-2 */
static uint32_t field_flags(unsigned int pic_struct)
{
	switch (pic_struct) {
	case V4L2_HEVC_SEI_PIC_STRUCT_TOP_FIELD:
	case V4L2_HEVC_SEI_PIC_STRUCT_TOP_PAIRED_PREVIOUS_BOTTOM:
	case V4L2_HEVC_SEI_PIC_STRUCT_TOP_PAIRED_NEXT_BOTTOM:
		return SLVPU_FRAME_TOP_FIELD;
	case V4L2_HEVC_SEI_PIC_STRUCT_BOTTOM_FIELD:
	case V4L2_HEVC_SEI_PIC_STRUCT_BOTTOM_PAIRED_PREVIOUS_TOP:
	case V4L2_HEVC_SEI_PIC_STRUCT_BOTTOM_PAIRED_NEXT_TOP:
		return SLVPU_FRAME_BOTTOM_FIELD;
	default:
		return 0;
	}
}

static int set_picture_controls(struct hevc_decoder *h, const struct hevc_sps *sps,
				const struct hevc_pps *pps)
{
	struct slvpu_ctrl_hevc_range_params range = hevc_range_params(sps, pps);
	bool scaled = sps->ctrl.flags & V4L2_HEVC_SPS_FLAG_SCALING_LIST_ENABLED;
	bool own_lists = scaled && pps->pps_scaling_list_data_present_flag;
	struct backend_job *job = h->frontend->open;
	struct buffer *controls = job->controls;
	struct v4l2_ctrl_hevc_pps pps_ctrl = pps->ctrl;

	hevc_fill_tile_sizes(&pps_ctrl, &sps->ctrl);
	job->essential = 1 << HEVC_CONTROL_SPS | 1 << HEVC_CONTROL_PPS | 1 << HEVC_CONTROL_DECODE;
	if (scaled)
		job->essential |= 1 << HEVC_CONTROL_SCALING;
	if (!all_zero(&range, sizeof(range)))
		job->essential |= 1 << HEVC_CONTROL_RANGE | 1 << HEVC_CONTROL_RANGE_SLICES;

	if (buffer_set(&controls[HEVC_CONTROL_SPS], &sps->ctrl, sizeof(sps->ctrl)) ||
	    buffer_set(&controls[HEVC_CONTROL_PPS], &pps_ctrl, sizeof(pps_ctrl)) ||
	    hevc_set_sps_rps(job, &sps->ctrl, &sps->rps) ||
	    buffer_set(&controls[HEVC_CONTROL_RANGE], &range, sizeof(range)) ||
	    buffer_set(&controls[HEVC_CONTROL_SCALING], own_lists ? &pps->scaling : &sps->scaling,
		       sizeof(sps->scaling)) ||
	    buffer_set(&controls[HEVC_CONTROL_DECODE], &h->refs.ctrl, sizeof(h->refs.ctrl)))
		return -ENOMEM;
	return 0;
}

static bool lacks_references(const struct hevc_refs *refs)
{
	for (int i = 0; i < refs->ctrl.num_active_dpb_entries; i++)
		if (refs->pictures[i]->missing)
			return true;
	return false;
}

/*
 * Leading pictures come before trailing ones, but for the second field of an IRAP picture. A RASL
 * picture that comes later is that of a CRA picture that was lost, and is worth concealing.
 */
static void track_leading_pictures(struct hevc_decoder *h, unsigned int type, bool starts_sequence)
{
	if (hevc_is_irap(type)) {
		h->skip_rasl = starts_sequence && !hevc_is_idr(type);
		h->trailing_pictures = 0;
	} else if (h->skip_rasl && !hevc_is_leading(type)) {
		h->skip_rasl = ++h->trailing_pictures < 2;
	}
}

/* NoRaslOutputFlag (8.1.3). A CRA picture whose shape is new cannot continue a sequence either. */
static bool no_rasl_output_flag(const struct hevc_decoder *h, unsigned int type, bool same_shape)
{
	if (type == HEVC_CRA_NUT)
		return h->boundary != WITHIN_SEQUENCE || !same_shape;
	return hevc_is_irap(type);
}

/* PicOrderCntVal (8.3.1) */
static int32_t order_count_of(const struct hevc_decoder *h, const struct hevc_sps *sps,
			      const struct hevc_slice *slice, bool starts_sequence)
{
	if (starts_sequence || h->boundary != WITHIN_SEQUENCE)
		return slice->slice_pic_order_cnt_lsb;
	return derive_order_count(sps->ctrl.log2_max_pic_order_cnt_lsb_minus4 + 4,
				  slice->slice_pic_order_cnt_lsb, h->previous_order_count);
}

/* NoOutputOfPriorPicsFlag (C.5.2.2), of a picture that starts a sequence. */
static bool no_output_of_prior_pics(const struct hevc_decoder *h, const struct hevc_slice *slice)
{
	if (h->boundary == START_OF_BITSTREAM)
		return false;
	if (slice->ctrl.nal_unit_type == HEVC_CRA_NUT)
		return h->boundary == END_OF_SEQUENCE;
	return slice->start.no_output_of_prior_pics_flag;
}

/*
 * Recovery: a picture that lacks references and whose turn for output has passed is taken to follow
 * a lost IRAP picture. The pictures that still wait then come before it.
 */
static void recover_output_order(struct hevc_decoder *h, int32_t order_count)
{
	struct dpb *dpb = &h->frontend->dpb;

	dpb_output_due(dpb);
	if (order_count < dpb->last_output && lacks_references(&h->refs))
		dpb_output_all(dpb);
}

/*
 * 8.1.3 and C.5.2.2, up to the point where the DPB has room for the current picture. On an intact
 * stream the calls that recover do nothing, and @lost_start becomes NULL.
 */
static int prepare_dpb(struct hevc_decoder *h, const struct slice_unit *unit,
		       const struct hevc_slice *slice, const char **lost_start)
{
	unsigned int type = slice->ctrl.nal_unit_type;
	const struct hevc_sps *sps = unit->sps;
	bool same_shape = format_same_shape(&h->format, &sps->format);
	bool starts = no_rasl_output_flag(h, type, same_shape);
	int32_t order_count = order_count_of(h, sps, slice, starts);
	struct frontend *f = h->frontend;
	struct picture *stand_in = NULL;
	int ret;

	*lost_start = NULL;
	if (starts)
		frontend_begin_sequence(f, !no_output_of_prior_pics(h, slice));
	else
		*lost_start = frontend_recover_lost_start(f, h->boundary, same_shape, order_count,
							  &stand_in);
	track_leading_pictures(h, type, starts || *lost_start);

	ret = hevc_apply_rps(f, &h->refs, sps, slice, order_count, stand_in);
	picture_unref(stand_in);
	if (slice->pic_output_flag && !lacks_references(&h->refs) &&
	    dpb_has_later_reference(&f->dpb, order_count))
		frontend_recover_reordering(f, unit->nal, order_count);
	else
		recover_output_order(h, order_count);

	frontend_make_room(f, unit->nal,
			   &sps->limits[MIN(sps->ctrl.sps_max_sub_layers_minus1,
					    f->max_temporal_id)],
			   slice->pic_output_flag ? order_count : INT64_MAX);
	return ret;
}

static int begin_picture(struct hevc_decoder *h, const struct slice_unit *unit,
			 const struct hevc_slice *slice)
{
	struct v4l2_ctrl_hevc_decode_params *decode = &h->refs.ctrl;
	const struct nal_header *header = unit->header;
	const struct hevc_sps *sps = unit->sps;
	struct frontend *f = h->frontend;
	struct slvpu_format format;
	struct picture *picture;
	const char *lost_start;
	int ret;

	ret = hevc_activate_vps(&h->vps, &h->params, sps, f);
	if (ret)
		return ret;
	ret = prepare_dpb(h, unit, slice, &lost_start);
	if (ret)
		return ret;
	format = hevc_format(sps, &h->vps.vps, f->max_temporal_id);
	picture = frontend_begin_picture(f, unit->nal, &format, decode->pic_order_cnt_val);
	if (!picture)
		return log_no_memory(f->log);
	for (int i = 0; i < decode->num_active_dpb_entries; i++)
		picture->refs[i] = picture_ref(picture_or_stand_in(h->refs.pictures[i]));
	picture->needed_for_output = slice->pic_output_flag;
	if (lost_start)
		picture_damaged(picture, f->log, "%s", lost_start);

	picture->pic_struct = sps->vui.frame_field_info_present_flag ? h->next_pic_struct : 0;
	h->next_pic_struct = 0;
	picture->frame.flags |= field_flags(picture->pic_struct);
	picture->is_field = sps->vui.field_seq_flag;
	if (hevc_is_irap(header->type)) {
		picture->frame.flags |= SLVPU_FRAME_RANDOM_ACCESS;
		decode->flags |= V4L2_HEVC_DECODE_PARAM_FLAG_IRAP_PIC;
	}
	if (hevc_is_idr(header->type))
		decode->flags |= V4L2_HEVC_DECODE_PARAM_FLAG_IDR_PIC;
	if (slice->start.no_output_of_prior_pics_flag)
		decode->flags |= V4L2_HEVC_DECODE_PARAM_FLAG_NO_OUTPUT_OF_PRIOR;

	if (lost_start || (!header->temporal_id && !hevc_is_leading(header->type) &&
			   !hevc_is_sub_layer_non_reference(header->type)))
		h->previous_order_count = decode->pic_order_cnt_val;
	h->boundary = WITHIN_SEQUENCE;
	h->format = sps->format;
	h->sps_version = h->params.sps[sps->ctrl.seq_parameter_set_id].version;
	h->pps_version = h->params.pps[slice->start.slice_pic_parameter_set_id].version;
	if (hevc_set_vps_controls(&h->vps, f->open, header->temporal_id) ||
	    set_picture_controls(h, sps, unit->pps))
		return log_no_memory(f->log);
	return 0;
}

/* A bit for each DPB entry that is in one of the slice's lists. */
static uint32_t listed_entries(const struct v4l2_ctrl_hevc_slice_params *c)
{
	uint32_t entries = 0;

	for (int i = 0; i < hevc_list_size(c, 0); i++)
		entries |= 1U << c->ref_idx_l0[i];
	for (int i = 0; i < hevc_list_size(c, 1); i++)
		entries |= 1U << c->ref_idx_l1[i];
	return entries;
}

static int add_slice(struct hevc_decoder *h, const struct nal *nal, struct hevc_slice *slice)
{
	struct frontend *f = h->frontend;
	struct buffer *controls = f->open->controls;
	struct picture *picture = f->open->picture;
	int ret = frontend_fit_slice(f, nal, SLVPU_HEVC_MAX_SLICES);
	uint32_t used;

	if (ret <= 0)
		return ret;
	hevc_build_lists(&h->refs.ctrl, slice);
	used = listed_entries(&slice->ctrl);
	for (int i = 0; i < h->refs.ctrl.num_active_dpb_entries; i++)
		if (used >> i & 1)
			frontend_use_reference(f, i, h->refs.pictures[i]);
	slice->ctrl.slice_pic_order_cnt = picture->frame.order_count;
	slice->ctrl.pic_struct = picture->pic_struct;
	h->slice = *slice;
	h->can_continue = true;

	if (buffer_append(&controls[HEVC_CONTROL_SLICES], &slice->ctrl, sizeof(slice->ctrl)) ||
	    buffer_append(&controls[HEVC_CONTROL_RANGE_SLICES], &slice->range,
			  sizeof(slice->range)) ||
	    hevc_add_entry_points(f->open, slice) ||
	    frontend_add_slice(f, nal, slice->ctrl.num_entry_point_offsets))
		return log_no_memory(f->log);
	return 0;
}

/* Sets the unit's parameter sets, or leaves them NULL if the slice must be skipped. */
static int activate(struct hevc_decoder *h, struct slice_unit *unit, int pps_id)
{
	struct activation activation = hevc_find_activation(&h->params, pps_id);
	const struct nal *nal = unit->nal;
	struct frontend *f = h->frontend;
	int ret = frontend_activate(f, nal, &activation);
	const struct hevc_sps *sps;
	const struct hevc_pps *pps;
	const char *why;

	if (ret <= 0)
		return ret;
	sps = hevc_params_sps(&h->params, activation.sps_id);
	pps = hevc_params_pps(&h->params, pps_id);
	why = hevc_params_conflict(sps, pps);
	if (why)
		return frontend_skip_slice(f, nal, -EBADMSG, "PPS %d does not fit its SPS: %s",
					   pps_id, why);
	unit->sps = sps;
	unit->pps = pps;
	return 0;
}

/* 7.4.2.4.4 and 7.4.7.1: what all slice segments of a picture have in common. */
static bool uses_open_picture(const struct hevc_decoder *h, const struct slice_unit *unit)
{
	const struct hevc_pps *pps = unit->pps;

	return h->frontend->open && unit->header->type == h->slice.ctrl.nal_unit_type &&
	       h->params.pps[pps->ctrl.pic_parameter_set_id].version == h->pps_version &&
	       h->params.sps[pps->pps_seq_parameter_set_id].version == h->sps_version;
}

static bool continues_picture(const struct hevc_decoder *h, const struct slice_unit *unit,
			      const struct hevc_slice *slice)
{
	return uses_open_picture(h, unit) &&
	       slice->slice_pic_order_cnt_lsb == h->slice.slice_pic_order_cnt_lsb;
}

static int decode_slice(struct hevc_decoder *h, const struct nal *nal,
			const struct nal_header *header)
{
	struct slice_unit unit = { .nal = nal, .header = header };
	struct bits b = nal_payload(nal);
	struct hevc_slice_start start = hevc_parse_slice_start(&b, header->type);
	bool can_continue = h->can_continue;
	struct frontend *f = h->frontend;
	struct hevc_slice slice;
	int ret;

	h->can_continue = false;
	if (start.first_slice_segment_in_pic_flag)
		frontend_end_picture(f);
	if (hevc_is_rasl(header->type) && h->skip_rasl) {
		frontend_end_picture(f);
		return 0;
	}
	if (!b.fault) {
		struct hevc_slice_context context;

		ret = activate(h, &unit, start.slice_pic_parameter_set_id);
		if (!unit.sps)
			return ret;
		context = hevc_slice_context(unit.sps, unit.pps, nal, header);
		if (can_continue && uses_open_picture(h, &unit))
			context.previous = &h->slice;
		hevc_parse_slice(&b, &slice, start, &context);
	}
	if (b.fault)
		return frontend_skip_slice(f, nal, -EBADMSG, "a slice header is broken: %s",
					   b.fault);

	if (!continues_picture(h, &unit, &slice)) {
		frontend_end_picture(f);
		ret = begin_picture(h, &unit, &slice);
		if (ret)
			return ret;
	}
	if (slice.num_pic_total_curr != slvpu_hevc_total_curr(&h->refs.ctrl))
		return frontend_skip_slice(f, nal, -EBADMSG,
					   "the slices of a picture differ in their references");
	return add_slice(h, nal, &slice);
}

/* It comes first in its message, if the SPS says that it is there. Reserved values are ignored. */
static uint8_t parse_pic_struct(struct bits *pic_timing)
{
	uint8_t pic_struct = bits_u(pic_timing, 4);

	return pic_struct <= V4L2_HEVC_SEI_PIC_STRUCT_BOTTOM_PAIRED_NEXT_TOP ? pic_struct : 0;
}

static int decode_sei(struct hevc_decoder *h, const struct nal *nal, bool prefix)
{
	struct frontend *f = h->frontend;
	struct bits b = nal_payload(nal);
	struct sei_message message;

	while (sei_next(&b, &message)) {
		struct bits *payload = &message.payload;

		if (prefix && message.type == SEI_PIC_TIMING) {
			h->next_pic_struct = parse_pic_struct(payload);
		} else if (prefix) {
			sei_parse_hdr(&message, &f->next_hdr);
		} else if (message.type == SEI_DECODED_PICTURE_HASH && frontend_wants_hash(f) &&
			   hash_add(&f->open->picture->hashes, payload, bits_u(payload, 8),
				    format_components(&h->format), format_area(&h->format))) {
			return log_no_memory(f->log);
		}
	}
	return 0;
}

static int decode_sps(struct hevc_decoder *h, const struct nal *nal)
{
	int ret = hevc_params_add(&h->params, nal, HEVC_SPS_NUT);

	for (int id = HEVC_MAX_SPS - 1; id >= 0; id--) {
		const struct hevc_sps *sps = hevc_params_sps(&h->params, id);
		struct slvpu_format format;

		if (!sps || sps->refusal)
			continue;
		format = hevc_format(sps, &h->vps.vps, h->frontend->max_temporal_id);
		frontend_expect_format(h->frontend, &format);
	}
	return ret;
}

int hevc_decode_nal(void *state, const struct nal *nal, const struct nal_header *header)
{
	struct hevc_decoder *h = state;

	if (header->layer_id)
		return 0;
	if (hevc_is_slice(header->type))
		return decode_slice(h, nal, header);

	switch (header->type) {
	case HEVC_SPS_NUT:
		return decode_sps(h, nal);
	case HEVC_VPS_NUT:
	case HEVC_PPS_NUT:
		return hevc_params_add(&h->params, nal, header->type);
	case HEVC_PREFIX_SEI_NUT:
	case HEVC_SUFFIX_SEI_NUT:
		return decode_sei(h, nal, header->type == HEVC_PREFIX_SEI_NUT);
	case HEVC_AUD_NUT:
		frontend_end_picture(h->frontend);
		break;
	case HEVC_EOS_NUT:
		frontend_end_picture(h->frontend);
		h->boundary = MAX(h->boundary, END_OF_SEQUENCE);
		h->skip_rasl = true;
		break;
	case HEVC_EOB_NUT:
		frontend_end_picture(h->frontend);
		hevc_restart(h);
		break;
	}
	return 0;
}

void hevc_restart(void *state)
{
	struct hevc_decoder *h = state;

	h->boundary = START_OF_BITSTREAM;
	h->skip_rasl = true;
}

void *hevc_create(struct frontend *frontend)
{
	struct hevc_decoder *h = calloc(1, sizeof(*h));

	if (h) {
		h->frontend = frontend;
		h->params.store.log = frontend->log;
		h->params.store.violation_level = SLVPU_LOG_WARNING;
		hevc_restart(h);
	}
	return h;
}

void hevc_destroy(void *state)
{
	struct hevc_decoder *h = state;

	hevc_params_free(&h->params);
	hevc_free_vps(&h->vps.vps);
	free(h);
}
