// SPDX-License-Identifier: MIT
/* The decoding process down to the slice level (8.1): NAL units in, jobs out. */
#include <errno.h>
#include <stdlib.h>

#include "firmware/headers/vvc/nal_types.h"
#include "userspace/lib/stream/format.h"
#include "userspace/lib/vvc/active_vps.h"
#include "userspace/lib/vvc/job.h"
#include "userspace/lib/vvc/refs.h"
#include "userspace/lib/vvc/syntax/sei.h"
#include "userspace/lib/vvc/vvc.h"

enum header_state {
	HEADER_MISSING,
	HEADER_REFUSED, /* which has been reported */
	HEADER_NEW,
	HEADER_IN_USE,
};

/**
 * struct sequence - where decoding stands in a coded layer video sequence
 * @boundary: what came before the next picture
 * @largest: the format of the SPS
 * @previous_order_count: of prevTid0Pic
 * @irap_order_count: of the last IRAP picture; leading pictures have lower ones
 * @skip_rasl: that picture had NoOutputBeforeRecoveryFlag
 * @refresh_start: the order count of the GDR picture that began the sequence, or INT64_MIN
 * @recovery_point: the order count from which pictures are whole again, or INT64_MIN
 */
struct sequence {
	enum boundary boundary;
	struct slvpu_format largest;
	int32_t previous_order_count;
	int64_t irap_order_count;
	bool skip_rasl;
	int64_t refresh_start;
	int64_t recovery_point;
};

/**
 * struct vvc_decoder - the state of one stream
 * @frontend: its pictures and jobs
 * @params: its parameter sets
 * @vps: the active VPS
 * @active: the active SPS and PPS
 * @info: of @active
 * @sequence: the sequence so far
 * @header_state: of @ph
 * @ph: the last picture header
 * @ph_unit: its NAL unit; empty if it was in a slice header
 * @refs: the references of the open picture
 * @next_position: the least &vvc_slice.position of its next slice
 * @partial: some of it may rest on generated pictures, so it is neither output nor verified
 * @next_field: from the frame-field SEI message for the next picture
 * @told_of_layers: the caller knows that higher layers are skipped
 */
struct vvc_decoder {
	struct frontend *frontend;
	struct vvc_params params;
	struct vvc_active_vps vps;
	struct vvc_active active;
	struct vvc_active_info info;
	struct sequence sequence;
	enum header_state header_state;
	struct vvc_picture_header ph;
	struct buffer ph_unit;
	struct vvc_refs refs;
	uint32_t next_position;
	bool partial;
	uint32_t next_field;
	bool told_of_layers;
};

/* Leaves the header refused if its picture must be skipped. */
static int activate(struct vvc_decoder *v, const struct nal *nal, int pps_id)
{
	struct activation activation = vvc_find_activation(&v->params, pps_id);
	struct frontend *f = v->frontend;
	int ret = frontend_activate(f, nal, &activation);

	if (ret <= 0)
		return ret;
	vvc_activate(&v->active, &v->info, &v->params, pps_id);
	if (v->info.conflict)
		return frontend_skip_slice(f, nal, -EBADMSG, "PPS %d does not fit its SPS: %s",
					   pps_id, v->info.conflict);
	v->header_state = HEADER_NEW;
	return 0;
}

static int decode_picture_header(struct vvc_decoder *v, const struct nal *nal, struct bits *b,
				 bool alone)
{
	int ret;

	frontend_end_picture(v->frontend);
	v->header_state = HEADER_REFUSED;
	if (buffer_set(&v->ph_unit, nal->data, alone ? nal->size : 0))
		return log_no_memory(v->frontend->log);
	vvc_parse_ph_start(b, &v->ph);
	if (!b->fault) {
		ret = activate(v, nal, v->ph.ph_pic_parameter_set_id);
		if (v->header_state != HEADER_NEW)
			return ret;
		vvc_parse_ph_rest(b, &v->active, &v->ph);
	}
	if (alone && !b->fault)
		b->fault = parse_trailing_bits(b);
	if (!b->fault)
		return 0;
	v->header_state = HEADER_REFUSED;
	return frontend_skip_slice(v->frontend, nal, -EBADMSG, "a picture header is broken: %s",
				   b->fault);
}

/* 8.3.1 */
static int32_t order_count_of(const struct vvc_decoder *v, bool starts_sequence)
{
	const struct vvc_picture_header *ph = &v->ph;
	int lsb_bits = v->active.sps.poc_lsb_bits;

	if (ph->ph_poc_msb_cycle_present_flag)
		return (ph->ph_poc_msb_cycle_val << lsb_bits) + ph->ph_pic_order_cnt_lsb;
	if (starts_sequence || v->sequence.boundary != WITHIN_SEQUENCE)
		return ph->ph_pic_order_cnt_lsb;
	return derive_order_count(lsb_bits, ph->ph_pic_order_cnt_lsb,
				  v->sequence.previous_order_count);
}

/* 8.1.2: which pictures cannot be whole because of where decoding began. */
static void track_random_access(struct vvc_decoder *v, unsigned int type, int64_t order_count,
				bool starts_sequence)
{
	int64_t recovery_point = order_count + v->ph.ph_recovery_poc_cnt;
	struct sequence *s = &v->sequence;

	if (starts_sequence || vvc_is_irap(type)) {
		bool refreshes = type == VVC_GDR_NUT;

		s->skip_rasl = starts_sequence;
		s->irap_order_count = vvc_is_irap(type) ? order_count : INT64_MIN;
		s->refresh_start = refreshes ? order_count : INT64_MIN;
		s->recovery_point = refreshes ? recovery_point : INT64_MIN;
	} else if (type == VVC_GDR_NUT) {
		s->recovery_point = MIN(s->recovery_point, recovery_point);
	}

	v->partial = order_count < s->recovery_point;
	v->refs.generate_below = v->partial ? INT64_MAX : s->refresh_start;
	/* The RADL subpictures of a RASL picture are decoded, as references for RADL pictures. */
	if (s->skip_rasl && order_count < s->irap_order_count &&
	    v->active.pps.pps_mixed_nalu_types_in_pic_flag)
		v->refs.generate_below = INT64_MAX;
}

/*
 * Recovery: if the picture's turn for output has passed, the pictures that still wait come before
 * it. Returns NULL, or what is wrong.
 */
static const char *recover_output_order(struct vvc_decoder *v, int32_t order_count)
{
	struct dpb *dpb = &v->frontend->dpb;

	dpb_output_due(dpb);
	if (order_count > dpb->last_output || !v->ph.ph_pic_output_flag)
		return NULL;
	dpb_output_all(dpb);
	return "its turn for output has passed, so a random-access picture may be lost";
}

/*
 * C.5.2.2, up to the point where the DPB has room for the current picture. On an intact stream the
 * calls that recover do nothing, and it returns NULL. Otherwise it returns why the picture does
 * not follow on from those before it.
 */
static const char *prepare_dpb(struct vvc_decoder *v, const struct nal *nal,
			       const struct vvc_slice *slice, unsigned int type)
{
	const struct vvc_sps *sps = &v->active.sps;
	struct sequence *s = &v->sequence;
	bool same_shape = format_same_shape(&s->largest, &v->info.largest);
	bool starts = vvc_is_idr(type) || (vvc_is_random_access(type) &&
					   (s->boundary != WITHIN_SEQUENCE || !same_shape));
	int32_t order_count = order_count_of(v, starts);
	struct frontend *f = v->frontend;
	const char *lost_start = NULL;
	bool is_output;

	if (starts)
		frontend_begin_sequence(f, !slice->sh_no_output_of_prior_pics_flag);
	else
		lost_start = frontend_recover_lost_start(f, s->boundary, same_shape, order_count,
							 &v->refs.stand_in);
	track_random_access(v, type, order_count, starts || lost_start);
	is_output = v->ph.ph_pic_output_flag && !v->partial;

	vvc_mark_references(&f->dpb, &v->refs, &v->active, slice, order_count);
	if (is_output && dpb_has_later_reference(&f->dpb, order_count) &&
	    vvc_finds_references(&f->dpb, &v->active, slice, order_count))
		frontend_recover_reordering(f, nal, order_count);
	else
		lost_start = recover_output_order(v, order_count) ?: lost_start;

	frontend_make_room(f, nal,
			   &sps->limits[MIN(sps->sps_max_sublayers_minus1, f->max_temporal_id)],
			   is_output ? order_count : INT64_MAX);
	s->boundary = WITHIN_SEQUENCE;
	s->largest = v->info.largest;
	return lost_start;
}

/* A picture with slices of several types is no point of random access. */
static unsigned int picture_type(const struct vvc_decoder *v, unsigned int slice_type)
{
	return v->active.pps.pps_mixed_nalu_types_in_pic_flag ? VVC_TRAIL_NUT : slice_type;
}

static int begin_picture(struct vvc_decoder *v, const struct nal *nal,
			 const struct nal_header *header, const struct vvc_slice *slice)
{
	struct slvpu_ctrl_vvc_decode_params *decode = &v->refs.ctrl;
	unsigned int type = picture_type(v, header->type);
	struct frontend *f = v->frontend;
	struct picture *picture;
	const char *lost_start;
	int ret;

	ret = vvc_activate_vps(&v->vps, &v->params, &v->active.sps, f);
	if (ret)
		return ret;
	lost_start = prepare_dpb(v, nal, slice, type);
	picture = frontend_begin_picture(f, nal, &v->info.format, decode->pic_order_cnt_val);
	if (!picture)
		return log_no_memory(f->log);
	f->open->largest = v->info.largest;
	vvc_keep_scaling_window(picture, &v->active.pps.ctrl.scaling_win);
	picture->needed_for_output = v->ph.ph_pic_output_flag;
	picture->frame.flags |= v->next_field;
	picture->is_field = v->info.fields;
	v->next_field = 0;
	if (lost_start)
		picture_damaged(picture, f->log, "%s", lost_start);

	decode->nuh_layer_id = header->layer_id;
	decode->temporal_id = header->temporal_id;
	if (vvc_is_random_access(type)) {
		picture->frame.flags |= SLVPU_FRAME_RANDOM_ACCESS;
		decode->flags |= vvc_is_irap(type) ? SLVPU_VVC_DECODE_FLAG_IRAP_PIC :
						     SLVPU_VVC_DECODE_FLAG_GDR_PIC;
	}
	if (lost_start ||
	    (!header->temporal_id && !(v->ph.ctrl.flags & PH_FLAG(NON_REF_PIC)) &&
	     !vvc_is_leading(type) && decode->pic_order_cnt_val >= v->sequence.irap_order_count))
		v->sequence.previous_order_count = decode->pic_order_cnt_val;
	v->header_state = HEADER_IN_USE;
	v->next_position = 0;

	if (vvc_set_vps_controls(&v->vps, f->open, decode) ||
	    vvc_job_set_picture(f, &v->params, &v->active, &v->ph) ||
	    vvc_job_add_unit(f->open, &v->ph_unit))
		return log_no_memory(f->log);
	return 0;
}

static int add_slice(struct vvc_decoder *v, const struct nal *nal, struct vvc_slice *slice)
{
	struct frontend *f = v->frontend;
	struct buffer *controls = f->open->controls;
	struct slvpu_vvc_controls view;
	const char *why;
	int ret;

	if (slice->position < v->next_position)
		return frontend_skip_slice(
			f, nal, -EBADMSG,
			"a slice is out of order, or its picture header is missing");
	ret = frontend_fit_slice(f, nal, SLVPU_VVC_MAX_SLICES);
	if (ret <= 0)
		return ret;

	ret = vvc_build_lists(f, &v->refs, &v->active, slice);
	if (ret == -ENOMEM || vvc_job_add_aps_of(f, &v->params, &slice->ctrl) ||
	    buffer_set(&controls[VVC_CONTROL_DECODE], &v->refs.ctrl, sizeof(v->refs.ctrl)))
		return log_no_memory(f->log);
	slice->ctrl.bit_size = nal->size * 8;
	view = vvc_job_controls(f->open);
	why = ret ? "its picture has more than 16 references" :
		    slvpu_vvc_check_slice(&view, &slice->ctrl);
	if (why)
		return frontend_skip_slice(f, nal, -EBADMSG, "a slice header is broken: %s", why);

	v->next_position = slice->position + 1;
	if (buffer_append(&controls[VVC_CONTROL_SLICES], &slice->ctrl, sizeof(slice->ctrl)) ||
	    frontend_add_slice(f, nal, 0))
		return log_no_memory(f->log);
	return 0;
}

static bool refers_to_other_layers(const struct vvc_slice *slice)
{
	for (int x = 0; x < 2; x++)
		for (int i = 0; i < slice->ctrl.num_ref_idx_active[x]; i++)
			if (slice->rpls[x].entries[i].kind == VVC_INTER_LAYER)
				return true;
	return false;
}

/*
 * Whether a RASL picture refers to pictures from before decoding began. One that follows the last
 * IRAP picture in output order belongs to a CRA picture that was lost, and is worth concealing.
 */
static bool lacks_its_past(const struct vvc_decoder *v)
{
	const struct sequence *s = &v->sequence;

	return s->boundary != WITHIN_SEQUENCE ||
	       (s->skip_rasl && order_count_of(v, false) < s->irap_order_count);
}

static int decode_slice(struct vvc_decoder *v, const struct nal *nal,
			const struct nal_header *header)
{
	struct frontend *f = v->frontend;
	struct bits b = nal_payload(nal);
	bool own_header = bits_flag(&b); /* sh_picture_header_in_slice_header_flag */
	int ret = own_header ? decode_picture_header(v, nal, &b, false) : 0;
	struct vvc_slice slice;

	if (v->header_state == HEADER_REFUSED)
		return ret;
	if (v->header_state == HEADER_MISSING || (v->header_state == HEADER_IN_USE && !f->open))
		return frontend_skip_slice(f, nal, -EBADMSG, "their picture header is missing");
	if (picture_type(v, header->type) == VVC_RASL_NUT && lacks_its_past(v))
		return 0;
	vvc_parse_slice(&b, &v->active, &v->ph, &slice, header->type, own_header);
	if (!b.fault && refers_to_other_layers(&slice))
		bits_fail(&b, "it refers to a lower layer that the stream lacks");
	if (b.fault)
		return frontend_skip_slice(f, nal, -EBADMSG, "a slice header is broken: %s",
					   b.fault);

	if (v->header_state == HEADER_NEW)
		ret = begin_picture(v, nal, header, &slice);
	if (!ret) {
		if (header->type == VVC_RASL_NUT && v->refs.generate_below == INT64_MAX)
			v->partial = true;
		f->open->picture->needed_for_output &= !v->partial;
		ret = add_slice(v, nal, &slice);
	}
	picture_unref(v->refs.stand_in);
	v->refs.stand_in = NULL;
	return ret;
}

static void decode_prefix_sei(struct vvc_decoder *v, const struct nal *nal)
{
	struct bits b = nal_payload(nal);
	struct sei_message message;

	while (sei_next(&b, &message)) {
		if (message.type == VVC_SEI_FRAME_FIELD_INFO)
			v->next_field = vvc_parse_field_info(&message.payload);
		else
			sei_parse_hdr(&message, &v->frontend->next_hdr);
	}
}

static int decode_suffix_sei(struct vvc_decoder *v, const struct nal *nal)
{
	struct frontend *f = v->frontend;

	if (!frontend_wants_hash(f) || v->partial)
		return 0;
	return vvc_parse_hashes(nal, &v->active, f->open->picture) ? log_no_memory(f->log) : 0;
}

/* A suffix APS is for later pictures, even if slices of the open one follow it. */
static int decode_suffix_aps(struct vvc_decoder *v, const struct nal *nal)
{
	struct frontend *f = v->frontend;
	struct bits b = nal_payload(nal);
	unsigned int type = bits_u(&b, 3), id = bits_u(&b, 5);

	if (f->open && type == VVC_ALF_APS && id < VVC_MAX_APS &&
	    vvc_job_pin_alf(f->open, &v->params, id))
		return log_no_memory(f->log);
	return vvc_params_add(&v->params, nal, VVC_SUFFIX_APS_NUT);
}

static int decode_sps(struct vvc_decoder *v, const struct nal *nal)
{
	int ret = vvc_params_add(&v->params, nal, VVC_SPS_NUT);

	for (int id = VVC_MAX_SPS - 1; id >= 0; id--) {
		const struct vvc_sequence *s = vvc_params_sequence(&v->params, id);

		if (s && !s->sps.refusal)
			frontend_expect_format(v->frontend, &s->format);
	}
	return ret;
}

static void end_picture(struct vvc_decoder *v)
{
	frontend_end_picture(v->frontend);
	v->header_state = HEADER_MISSING;
}

static void skip_layer(struct vvc_decoder *v, const struct nal_header *header)
{
	if (!header->is_slice || header->layer_id > SLVPU_VVC_MAX_LAYER_ID || v->told_of_layers)
		return;
	log_warning(v->frontend->log, "decoding layer %u only, and skipping the layers above it",
		    v->params.base_layer);
	v->told_of_layers = true;
}

int vvc_decode_nal(void *state, const struct nal *nal, const struct nal_header *header)
{
	struct bits b = nal_payload(nal);
	struct vvc_decoder *v = state;

	if (!vvc_params_want(&v->params, header)) {
		skip_layer(v, header);
		return 0;
	}
	if (header->is_slice)
		return decode_slice(v, nal, header);

	switch (header->type) {
	case VVC_PH_NUT:
		return decode_picture_header(v, nal, &b, true);
	case VVC_SPS_NUT:
		return decode_sps(v, nal);
	case VVC_SUFFIX_APS_NUT:
		return decode_suffix_aps(v, nal);
	case VVC_SUFFIX_SEI_NUT:
		return decode_suffix_sei(v, nal);
	case VVC_PREFIX_SEI_NUT:
		decode_prefix_sei(v, nal);
		return 0;
	case VVC_AUD_NUT:
		end_picture(v);
		return 0;
	case VVC_EOS_NUT:
	case VVC_EOB_NUT:
		/* What has been decoded is complete, whatever the next sequence asks for. */
		end_picture(v);
		dpb_output_all(&v->frontend->dpb);
		v->sequence.boundary = END_OF_SEQUENCE;
		if (header->type == VVC_EOB_NUT)
			vvc_restart(v);
		return 0;
	default:
		return vvc_params_add(&v->params, nal, header->type);
	}
}

void vvc_restart(void *state)
{
	struct vvc_decoder *v = state;

	v->header_state = HEADER_MISSING;
	v->sequence.boundary = START_OF_BITSTREAM;
	vvc_params_restart(&v->params);
}

void *vvc_create(struct frontend *frontend)
{
	struct vvc_decoder *v = calloc(1, sizeof(*v));

	if (v) {
		v->frontend = frontend;
		v->params.store.log = frontend->log;
		v->params.store.violation_level = SLVPU_LOG_WARNING;
		v->params.max_temporal_id = frontend->max_temporal_id;
		vvc_restart(v);
	}
	return v;
}

void vvc_destroy(void *state)
{
	struct vvc_decoder *v = state;

	buffer_free(&v->ph_unit);
	vvc_params_free(&v->params);
	free(v);
}
