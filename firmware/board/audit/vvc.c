// SPDX-License-Identifier: MIT
/* Reads the picture and slice headers of a VVC request, and compares the controls with them. */
#include <string.h>

#include "firmware/board/audit/vvc.h"
#include "firmware/headers/vvc/nal_types.h"

/**
 * struct vvc_audit - a VVC request under audit
 * @request: what every codec has
 * @given: its controls, which need not obey any rule
 * @units: its parameter sets, if @has_units
 * @has_units: the client has given them, and they can be used
 * @ph: its picture header, if @has_ph
 * @has_ph: that has been read and checked
 * @decode: the right decode parameters
 * @alf_ids: a bit for each ALF APS that its slices use
 */
struct vvc_audit {
	struct audit_request *request;
	struct slvpu_vvc_controls given;
	struct vvc_units units;
	bool has_units;
	struct vvc_picture_header ph;
	bool has_ph;
	struct slvpu_ctrl_vvc_decode_params decode;
	unsigned int alf_ids;
};

static bool load_units(struct vvc_audit *v)
{
	const struct gathered *control = &v->request->payloads[VVC_PARAM_HEADERS];
	struct findings *f = v->request->findings;
	const char *why;

	if (control->size <= 1) {
		found_habit(
			f, NO_BOARD,
			"SLVPU_CID_VVC_HEADERS is not set, so no header can be read, and most fields go unchecked");
		return false;
	}
	why = audit_vvc_load(&v->units, control);
	if (why)
		found_error(f, NO_BOARD, "SLVPU_CID_VVC_HEADERS cannot be used: %s", why);
	return !why;
}

static void load_dpb(struct vvc_audit *v)
{
	struct audit_pictures *dpb = &v->request->references.dpb;

	dpb->count = MIN(v->decode.num_active_dpb_entries, SLVPU_VVC_DPB_SIZE);
	for (unsigned int i = 0; i < dpb->count; i++) {
		const struct slvpu_vvc_dpb_entry *entry = &v->decode.dpb[i];

		dpb->entry[i] = (struct audit_picture){
			entry->timestamp,
			entry->pic_order_cnt_val,
			entry->pps_pic_width_in_luma_samples,
			entry->pps_pic_height_in_luma_samples,
			entry->scaling_win,
		};
	}
}

static void compare_dpb(struct vvc_audit *v)
{
	const struct references *r = &v->request->references;

	for (unsigned int i = 0; i < r->dpb.count; i++) {
		const struct audit_picture *picture = &r->dpb.entry[i];
		const bool exists = pictures_have_order_count(&r->decoded, picture->order_count);
		const struct slvpu_vvc_dpb_entry right = {
			picture->timestamp, picture->order_count,
			picture->width,	    picture->height,
			picture->window,    .flags = exists ? 0 : v->decode.dpb[i].flags,
		};

		compare_element(v->request->findings, &vvc_dpb_fields, i, &v->given.decode->dpb[i],
				&right);
	}
}

static void set_current(struct vvc_audit *v, const struct slvpu_ctrl_vvc_pps *pps)
{
	struct audit_picture *current = &v->request->current;

	request_set_order_count(v->request, v->decode.pic_order_cnt_val);
	current->width = pps->pps_pic_width_in_luma_samples;
	current->height = pps->pps_pic_height_in_luma_samples;
	current->window = pps->scaling_win;
}

/* A picture can be decoded without an APS that is lost, and its client then turns that tool off. */
static void excuse_lost_aps(const struct vvc_audit *v, struct slvpu_ctrl_vvc_picture_header *right)
{
	if (!v->units.aps[VVC_LMCS_APS][v->ph.ph_lmcs_aps_id].size &&
	    (right->flags & PH_FLAG(LMCS)))
		EXCUSE_FLAGS(right, v->given.ph, PH_FLAG(LMCS) | PH_FLAG(CHROMA_RESIDUAL_SCALE));
	if (!v->units.aps[VVC_SCALING_APS][v->ph.ph_scaling_list_aps_id].size &&
	    (right->flags & PH_FLAG(EXPLICIT_SCALING_LIST)))
		EXCUSE_FLAGS(right, v->given.ph, PH_FLAG(EXPLICIT_SCALING_LIST));
}

static void check_picture(struct vvc_audit *v, unsigned int type)
{
	const struct vvc_active *a = &v->units.active;
	struct slvpu_ctrl_vvc_picture_header right = v->ph.ctrl;
	struct findings *f = v->request->findings;
	const struct vvc_picture_header *ph = &v->ph;
	struct slvpu_ctrl_vvc_decode_params *d = &v->decode;

	d->pic_order_cnt_val = ph->ph_poc_msb_cycle_present_flag ?
				       (int32_t)(ph->ph_poc_msb_cycle_val << a->sps.poc_lsb_bits |
						 ph->ph_pic_order_cnt_lsb) :
				       nearest_order_count(d->pic_order_cnt_val,
							   ph->ph_pic_order_cnt_lsb,
							   a->sps.poc_lsb_bits);
	set_current(v, &a->pps.ctrl);
	d->flags = 0;
	if (vvc_is_random_access(type) && !a->pps.pps_mixed_nalu_types_in_pic_flag)
		d->flags = vvc_is_irap(type) ? SLVPU_VVC_DECODE_FLAG_IRAP_PIC :
					       SLVPU_VVC_DECODE_FLAG_GDR_PIC;

	audit_vvc_sets(f, &v->given, a);
	excuse_lost_aps(v, &right);
	EXCUSE_FROM(&right, v->given.ph, virtual_boundary_pos_x, right.num_ver_virtual_boundaries);
	EXCUSE_FROM(&right, v->given.ph, virtual_boundary_pos_y, right.num_hor_virtual_boundaries);
	if (!(a->sps.ctrl.flags & SPS_FLAG(QTBTT_DUAL_TREE_INTRA)))
		EXCUSE(&right, v->given.ph, intra_slice_chroma);
	compare_fields(f, &vvc_ph_fields, v->given.ph, &right);
	audit_vvc_picture_aps(f, &v->given, &v->units, ph);
}

/* Returns NULL, or why the header cannot be read. */
static const char *read_picture_header(struct vvc_audit *v, struct bits *b)
{
	const struct vvc_active *a = &v->units.active;

	if (!b->next)
		return "SLVPU_CID_VVC_HEADERS lacks the picture header";
	vvc_parse_ph_start(b, &v->ph);
	if (v->ph.ph_pic_parameter_set_id != a->pps.pps_pic_parameter_set_id)
		bits_fail(b, "SLVPU_CID_VVC_HEADERS has another PPS");
	vvc_parse_ph_rest(b, a, &v->ph);
	return b->fault;
}

static const char *read_header(struct vvc_audit *v, struct bits b, unsigned int type,
			       struct vvc_slice *s)
{
	const bool own_ph = bits_flag(&b); /* sh_picture_header_in_slice_header_flag */
	struct bits ph = v->units.ph;
	const char *why = own_ph || !v->has_ph ? read_picture_header(v, own_ph ? &b : &ph) : NULL;

	if (!why && !v->has_ph)
		check_picture(v, type);
	v->has_ph = !why;
	if (why)
		return why;
	vvc_parse_slice(&b, &v->units.active, &v->ph, s, type, own_ph);
	return b.fault;
}

/* 8.3.2. The inactive entries name pictures that the DPB must keep. */
static void build_list(struct vvc_audit *v, struct vvc_slice *s, int x, const uint8_t *given)
{
	struct audit_request *r = v->request;

	for (int i = 0; i < s->rpls[x].num_ref_entries; i++) {
		const struct vvc_rpl_entry *entry = &s->rpls[x].entries[i];
		const struct vvc_wanted wanted =
			vvc_describe_entry(entry, &v->units.active.sps, r->current.order_count);
		const bool is_active = i < s->ctrl.num_ref_idx_active[x];
		const unsigned int hint = is_active ? given[i] : SLVPU_VVC_DPB_SIZE;
		int index = NEVER_DECODED;

		if (entry->kind != VVC_INTER_LAYER)
			index = references_find(&r->references, wanted.order_count, wanted.mask,
						hint);
		if (index == LEFT_OUT ||
		    (index == NEVER_DECODED && is_active && entry->kind != VVC_INTER_LAYER))
			found_error(
				r->findings, NO_BOARD,
				"slvpu_ctrl_vvc_decode_params.num_active_dpb_entries is %u, but should take in the reference with order count %d",
				v->decode.num_active_dpb_entries, (int32_t)wanted.order_count);
		if (!is_active)
			continue;
		s->ctrl.ref_idx[x][i] = index < 0 ? hint : (unsigned int)index;
		s->ctrl.long_term[x] |= (entry->kind != VVC_SHORT_TERM) << i;
	}
}

static void excuse_weights(struct slvpu_vvc_pred_weight_table *right,
			   const struct slvpu_vvc_pred_weight_table *given, int x, int size)
{
	const uint16_t unused = UINT16_MAX << size;

	right->luma_weight_flags[x] ^= (right->luma_weight_flags[x] ^ given->luma_weight_flags[x]) &
				       unused;
	right->chroma_weight_flags[x] ^=
		(right->chroma_weight_flags[x] ^ given->chroma_weight_flags[x]) & unused;
	EXCUSE_FROM(right, given, luma_weight[x], size);
	EXCUSE_FROM(right, given, luma_offset[x], size);
	EXCUSE_FROM(right, given, chroma_weight[x], size);
	EXCUSE_FROM(right, given, chroma_offset[x], size);
}

static void excuse_unused(const struct vvc_audit *v, struct slvpu_ctrl_vvc_slice_params *right,
			  const struct slvpu_ctrl_vvc_slice_params *given)
{
	const struct slvpu_ctrl_vvc_pps *pps = &v->units.active.pps.ctrl;

	for (int x = 0; x < 2; x++) {
		EXCUSE_FROM(right, given, ref_idx[x], right->num_ref_idx_active[x]);
		excuse_weights(&right->pred_weight_table, &given->pred_weight_table, x,
			       right->num_ref_idx_active[x]);
	}
	if (!slvpu_vvc_is_weighted(pps, right))
		EXCUSE(right, given, pred_weight_table);
	if (!right->num_ref_idx_active[0] || !(v->ph.ctrl.flags & PH_FLAG(TEMPORAL_MVP))) {
		EXCUSE(right, given, sh_collocated_ref_idx);
		EXCUSE_FLAGS(right, given, SLICE_FLAG(COLLOCATED_FROM_L0));
	}
	if (pps->flags & PPS_FLAG(RECT_SLICE)) {
		EXCUSE(right, given, first_tile);
		EXCUSE(right, given, num_tiles);
	} else {
		EXCUSE(right, given, rect);
	}
	if (right->flags & SLICE_FLAG(DEBLOCKING_FILTER_DISABLED)) {
		EXCUSE(right, given, beta_offset_div2);
		EXCUSE(right, given, tc_offset_div2);
	}
	EXCUSE_FROM(right, given, sh_alf_aps_id_luma, right->sh_num_alf_aps_ids_luma);
	if (!v->units.aps[VVC_LMCS_APS][v->ph.ph_lmcs_aps_id].size &&
	    (right->flags & SLICE_FLAG(LMCS_USED)))
		EXCUSE_FLAGS(right, given, SLICE_FLAG(LMCS_USED));
	if (!v->units.aps[VVC_SCALING_APS][v->ph.ph_scaling_list_aps_id].size &&
	    (right->flags & SLICE_FLAG(EXPLICIT_SCALING_LIST_USED)))
		EXCUSE_FLAGS(right, given, SLICE_FLAG(EXPLICIT_SCALING_LIST_USED));
}

static unsigned int alf_ids_of(const struct slvpu_ctrl_vvc_slice_params *s)
{
	unsigned int ids = 0;

	for (int i = 0; i < s->sh_num_alf_aps_ids_luma; i++)
		ids |= 1U << s->sh_alf_aps_id_luma[i];
	if (s->flags & (SLICE_FLAG(ALF_CB) | SLICE_FLAG(ALF_CR)))
		ids |= 1U << s->sh_alf_aps_id_chroma;
	for (int c = 0; c < 2; c++)
		if (s->flags & SLICE_FLAG(ALF_CC_CB) << c)
			ids |= 1U << s->sh_alf_cc_aps_id[c];
	return ids;
}

static void check_slice(struct vvc_audit *v, const struct slvpu_ctrl_vvc_slice_params *given,
			bool is_first)
{
	struct audit_request *r = v->request;
	struct unit *unit = &r->unit;
	struct bits b = unit_bits(unit);
	const struct vvc_unit_header header = vvc_read_unit_header(&b);
	struct vvc_slice s = { .ctrl = *given };
	const char *why = NULL;

	v->decode.nuh_layer_id = header.nuh_layer_id;
	v->decode.temporal_id = header.temporal_id;
	if (is_first && vvc_is_random_access(header.nal_unit_type))
		references_restart(&r->references);
	if (v->has_units)
		why = read_header(v, b, header.nal_unit_type, &s);

	r->findings->place.slice = r->stream->slices++;
	if (why) {
		found_error(r->findings, NO_BOARD, "the slice header cannot be read: %s", why);
		s.ctrl = *given;
	} else if (v->has_units) {
		s.ctrl.data_byte_offset += unit->header - unit->start;
		build_list(v, &s, 0, given->ref_idx[0]);
		build_list(v, &s, 1, given->ref_idx[1]);
		v->alf_ids |= alf_ids_of(&s.ctrl);
		excuse_unused(v, &s.ctrl, given);
	}
	unit_ends_at(unit, unit->start + (uint64_t)given->bit_size / 8);
	s.ctrl.bit_size = 8 * (unit->end - unit->start);
	compare_fields(r->findings, &vvc_slice_fields, given, &s.ctrl);
	r->findings->place.slice = -1;
}

static size_t guess_end(const struct vvc_audit *v, unsigned int index)
{
	if (index + 1 >= v->given.num_slices)
		return NO_GUESS;
	return v->request->unit.limit + v->given.slices[index].bit_size / 8;
}

void audit_vvc(struct audit_request *r)
{
	struct vvc_audit v = { .request = r };

	if (gather_vvc_controls(&v.given, r->payloads))
		return;
	v.decode = *v.given.decode;
	set_current(&v, v.given.pps);
	load_dpb(&v);
	v.has_units = load_units(&v);
	if (!request_count_slices(r, "SLVPU_CID_VVC_SLICE_PARAMS", v.given.num_slices, NO_BOARD))
		return;
	for (unsigned int i = 0; i < v.given.num_slices && unit_next(&r->unit, guess_end(&v, i));
	     i++)
		check_slice(&v, &v.given.slices[i], !i);

	references_correct_rest(&r->references);
	compare_fields(r->findings, &vvc_decode_fields, v.given.decode, &v.decode);
	compare_dpb(&v);
	audit_vvc_alf(r->findings, &v.given, &v.units, v.alf_ids);
}
