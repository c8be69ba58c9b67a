// SPDX-License-Identifier: MIT
/* Reads the slice headers of an HEVC request, and compares the slice parameters with them. */
#include <string.h>

#include "firmware/board/audit/hevc.h"
#include "firmware/headers/hevc/lists.h"
#include "firmware/headers/hevc/tiles.h"

/* Table D.2 */
#define MAX_PIC_STRUCT 12

/* Returns NULL if the request has none that can be used. */
static const struct hevc_sps_rps *load_sets(struct hevc_audit *h, struct hevc_sps_rps *rps)
{
	const struct v4l2_ctrl_hevc_sps *sps = h->given.sps;
	struct audit_request *r = h->request;
	const char *why;

	if (!gather_hevc_has_sets(r->payloads)) {
		/* One element of zeros cannot be told from none. */
		if (!r->findings->board &&
		    (sps->num_short_term_ref_pic_sets > 1 || sps->num_long_term_ref_pics_sps > 1))
			found_habit(
				r->findings, RK3588,
				"the SPS has reference picture sets, but EXT_SPS_ST_RPS and EXT_SPS_LT_RPS are not set");
		return NULL;
	}
	why = gather_hevc_sets(rps, sps, r->payloads);
	if (why)
		found_error(r->findings, RK3588, "the sets of the SPS cannot be derived: %s", why);
	return why ? NULL : rps;
}

/*
 * Without the sets of the SPS, the parser depends on two numbers from the decode parameters. Those
 * are under audit too, so the slice parameters and the header itself take precedence.
 */
static const char *parse_unit(const struct hevc_audit *h, struct hevc_slice *s, bool *is_slice,
			      unsigned int set_size)
{
	const struct audit_stream *stream = h->request->stream;
	struct hevc_slice_context context = gather_hevc_context(&h->given);
	struct v4l2_ctrl_hevc_decode_params decode = *h->given.decode;
	struct bits b = unit_bits(&h->request->unit);

	decode.short_term_ref_pic_set_size = set_size;
	context.decode = &decode;
	context.rps = h->sets;
	context.previous = stream->has_previous ? &stream->previous : NULL;
	*is_slice = hevc_parse_slice_unit(&b, s, context);
	if (!*is_slice)
		return "it is no slice of the base layer";
	if (h->sets || uses_sps_sets(s) || hevc_count_references(s) == s->num_pic_total_curr)
		return b.fault;

	decode = (struct v4l2_ctrl_hevc_decode_params){ .num_poc_lt_curr =
								hevc_count_references(s) };
	b = unit_bits(&h->request->unit);
	hevc_parse_slice_unit(&b, s, context);
	return b.fault;
}

/* @given is NULL if the request has no slice parameters. Returns whether there is a header. */
static bool read_header(struct hevc_audit *h, struct hevc_slice *s,
			const struct v4l2_ctrl_hevc_slice_params *given)
{
	struct audit_stream *stream = h->request->stream;
	const char *why = NULL;
	bool is_slice;

	if (!given || parse_unit(h, s, &is_slice, given->short_term_ref_pic_set_size))
		why = parse_unit(h, s, &is_slice, h->given.decode->short_term_ref_pic_set_size);
	if (!is_slice && !given)
		return false;

	h->request->findings->place.slice = stream->slices++;
	stream->has_previous = !why;
	if (why)
		found_error(h->request->findings, ALL_BOARDS,
			    "the slice header is broken, or the parameter sets are not its own: %s",
			    why);
	else
		stream->previous = *s;
	return !why;
}

static bool any_tile_size(const struct v4l2_ctrl_hevc_pps *pps)
{
	return slvpu_any_set(pps->column_width_minus1, sizeof(pps->column_width_minus1)) ||
	       slvpu_any_set(pps->row_height_minus1, sizeof(pps->row_height_minus1));
}

static void check_pps(struct hevc_audit *h, const struct hevc_slice *s)
{
	const struct v4l2_ctrl_hevc_pps *given = h->given.pps;
	struct v4l2_ctrl_hevc_pps right = *given;

	right.pic_parameter_set_id = s->start.slice_pic_parameter_set_id;
	hevc_fill_tile_sizes(&right, h->given.sps);

	/* The drivers that need these sizes also need slice parameters. */
	if (!h->given.slices && (given->flags & V4L2_HEVC_PPS_FLAG_UNIFORM_SPACING) &&
	    !any_tile_size(given) && any_tile_size(&right)) {
		found_habit(
			h->request->findings, RK3399 | CEDRUS | RPI5,
			"v4l2_ctrl_hevc_pps.column_width_minus1 and row_height_minus1 are zeros under uniform spacing, and not %u and %u for the first tile",
			right.column_width_minus1[0], right.row_height_minus1[0]);
		EXCUSE(&right, given, column_width_minus1);
		EXCUSE(&right, given, row_height_minus1);
	}
	compare_fields(h->request->findings, &hevc_pps_fields, given, &right);

	if ((given->flags & V4L2_HEVC_PPS_FLAG_ENTROPY_CODING_SYNC_ENABLED) &&
	    (given->num_tile_columns_minus1 || given->num_tile_rows_minus1))
		request_refuse(h->request, RPI5, "the PPS has both wavefronts and tiles");
}

static void check_picture(struct hevc_audit *h, const struct hevc_slice *s)
{
	struct findings *f = h->request->findings;
	const int slice = f->place.slice;

	f->place.slice = -1;
	audit_hevc_references(h, s);
	check_pps(h, s);
	f->place.slice = slice;
}

static void excuse_weights(struct v4l2_hevc_pred_weight_table *right,
			   const struct v4l2_hevc_pred_weight_table *given, int size0, int size1)
{
	EXCUSE_FROM(right, given, delta_luma_weight_l0, size0);
	EXCUSE_FROM(right, given, luma_offset_l0, size0);
	EXCUSE_FROM(right, given, delta_chroma_weight_l0, size0);
	EXCUSE_FROM(right, given, chroma_offset_l0, size0);
	EXCUSE_FROM(right, given, delta_luma_weight_l1, size1);
	EXCUSE_FROM(right, given, luma_offset_l1, size1);
	EXCUSE_FROM(right, given, delta_chroma_weight_l1, size1);
	EXCUSE_FROM(right, given, chroma_offset_l1, size1);
}

/* Clients leave all kinds of values where a slice has no use for a field. */
static void excuse_unused(const struct hevc_audit *h, struct v4l2_ctrl_hevc_slice_params *right,
			  const struct v4l2_ctrl_hevc_slice_params *given)
{
	const int size0 = hevc_list_size(right, 0), size1 = hevc_list_size(right, 1);

	EXCUSE_FROM(right, given, ref_idx_l0, h->lists_are_known ? size0 : 0);
	EXCUSE_FROM(right, given, ref_idx_l1, h->lists_are_known ? size1 : 0);
	if (slvpu_hevc_is_weighted(h->given.pps, right))
		excuse_weights(&right->pred_weight_table, &given->pred_weight_table, size0, size1);
	else
		EXCUSE(right, given, pred_weight_table);
	if (!size0) {
		EXCUSE(right, given, num_ref_idx_l0_active_minus1);
		EXCUSE(right, given, five_minus_max_num_merge_cand);
		EXCUSE_FLAGS(right, given, SLICE_FLAG(CABAC_INIT));
	}
	if (!size1) {
		EXCUSE(right, given, num_ref_idx_l1_active_minus1);
		EXCUSE_FLAGS(right, given, SLICE_FLAG(MVD_L1_ZERO));
	}
	if (!size0 || !(right->flags & SLICE_FLAG(SLICE_TEMPORAL_MVP_ENABLED))) {
		EXCUSE(right, given, collocated_ref_idx);
		EXCUSE_FLAGS(right, given, SLICE_FLAG(COLLOCATED_FROM_L0));
	}
	if (right->flags & SLICE_FLAG(SLICE_DEBLOCKING_FILTER_DISABLED)) {
		EXCUSE(right, given, slice_beta_offset_div2);
		EXCUSE(right, given, slice_tc_offset_div2);
	}
	/* A dependent segment's own header has no sets. */
	if ((right->flags & SLICE_FLAG(DEPENDENT_SLICE_SEGMENT)) &&
	    !given->short_term_ref_pic_set_size && !given->long_term_ref_pic_set_size) {
		right->short_term_ref_pic_set_size = 0;
		right->long_term_ref_pic_set_size = 0;
	}
}

/* It is from an SEI message, which the device does not get. */
static uint8_t right_pic_struct(struct audit_request *r, uint8_t given)
{
	if (!r->findings->place.slice)
		r->stream->pic_struct = given;
	if (given <= MAX_PIC_STRUCT)
		return r->stream->pic_struct <= MAX_PIC_STRUCT ? r->stream->pic_struct : given;
	found_error(r->findings, CEDRUS,
		    "v4l2_ctrl_hevc_slice_params.pic_struct is %u, but should be at most %d", given,
		    MAX_PIC_STRUCT);
	return given;
}

/* The device reads the wide offsets only where they are enabled. */
static void check_range_slice(struct hevc_audit *h, struct hevc_slice *s,
			      const struct slvpu_ctrl_hevc_range_slice_params *given)
{
	const bool is_wide =
		h->given.range &&
		(h->given.range->flags & SLVPU_HEVC_RANGE_FLAG_HIGH_PRECISION_OFFSETS) &&
		slvpu_hevc_is_weighted(h->given.pps, &s->ctrl);

	for (int x = 0; x < 2; x++) {
		const int size = is_wide ? hevc_list_size(&s->ctrl, x) : 0;

		EXCUSE_FROM(&s->range, given, luma_offset[x], size);
		EXCUSE_FROM(&s->range, given, chroma_offset[x], size);
	}
	compare_fields(h->request->findings, &hevc_range_slice_fields, given, &s->range);
}

static void check_slice(struct hevc_audit *h, struct hevc_slice *s, unsigned int index)
{
	const struct v4l2_ctrl_hevc_slice_params *given = &h->given.slices[index];
	struct v4l2_ctrl_hevc_slice_params *right = &s->ctrl;
	struct audit_request *r = h->request;

	if (h->given.range_slices)
		check_range_slice(h, s, &h->given.range_slices[index]);
	if (h->lists_are_known)
		hevc_build_lists(&h->decode, s);
	right->slice_pic_order_cnt = h->decode.pic_order_cnt_val;
	right->short_term_ref_pic_set_size =
		audit_hevc_set_size(h, s, given->short_term_ref_pic_set_size);
	right->pic_struct = right_pic_struct(r, given->pic_struct);
	audit_hevc_entry_points(h, s);
	audit_hevc_place(r, given, right);
	excuse_unused(h, right, given);
	compare_fields(r->findings, &hevc_slice_fields, given, right);
	if (!index && given->slice_segment_addr)
		request_refuse(r, RPI5, "its first slice does not begin the picture");
}

/* Where the parameters say that the unit after the one at hand ends, unless that is the last. */
static size_t guess_end(const struct hevc_audit *h, unsigned int index)
{
	struct slvpu_hevc_place place = { .end = h->request->unit.limit };

	if (h->request->unit.start_codes || !h->given.slices || index + 1 >= h->given.num_slices)
		return NO_GUESS;
	slvpu_hevc_next_place(&place, &h->given.slices[index], h->counting);
	return place.end;
}

static enum slvpu_hevc_counting guess_counting(const struct hevc_audit *h)
{
	for (int counting = 0; h->given.slices && counting < SLVPU_HEVC_NUM_COUNTINGS; counting++)
		if (slvpu_hevc_places_fit(&h->given, h->request->unit.buffer->size, counting))
			return counting;
	return SLVPU_HEVC_FROM_SLICE;
}

static void check_units(struct hevc_audit *h, bool has_slices)
{
	bool has_picture = false, all_read = true;

	for (unsigned int i = 0; unit_next(&h->request->unit, guess_end(h, i)); i++) {
		struct hevc_slice s;

		if (!read_header(h, &s, has_slices ? &h->given.slices[i] : NULL)) {
			all_read = false;
			continue;
		}
		if (!has_picture)
			check_picture(h, &s);
		has_picture = true;
		if (has_slices)
			check_slice(h, &s, i);
	}
	h->request->findings->place.slice = -1;
	if (has_slices && all_read)
		audit_hevc_count_entry_points(h);
}

/* Controls that break the rules are left to the driver's own words. */
void audit_hevc(struct audit_request *r)
{
	struct hevc_audit h = { .request = r };
	struct hevc_sps_rps rps = {};

	if (gather_hevc_controls(&h.given, r->payloads))
		return;
	request_set_order_count(r, h.given.decode->pic_order_cnt_val);
	if (slvpu_hevc_check_picture(&h.given))
		return;
	h.sets = load_sets(&h, &rps);
	h.counting = guess_counting(&h);
	check_units(&h, h.given.slices &&
				request_count_slices(r, "V4L2_CID_STATELESS_HEVC_SLICE_PARAMS",
						     h.given.num_slices, RK3399 | RPI5));
}
