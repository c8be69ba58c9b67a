// SPDX-License-Identifier: MIT
/* The end of the sequence parameter set (7.3.2.4), and the format that the whole of it gives. */
#include "userspace/lib/vvc/syntax/syntax.h"

static void parse_timing(struct bits *b, struct vvc_sequence *s, struct buffer *schedules)
{
	int highest = s->sps.sps_max_sublayers_minus1;
	struct vvc_hrd hrd;

	vvc_parse_general_hrd(b, &hrd);
	s->format.picture_rate =
		vvc_parse_ols_hrd(b, &hrd, highest && bits_flag(b), highest, schedules, 0);
}

/* No sample depends on the VUI, and its size is given, so a fault in it can be lived with. */
static void parse_vui_payload(struct bits *b, struct vvc_sequence *s)
{
	size_t size = UE(b, sps_vui_payload_size_minus1, 1023) + 1;
	struct slvpu_format format = s->format;
	struct bits payload;

	vvc_skip_alignment(b);
	payload = *b;
	bits_skip(b, size * 8);
	payload.end = b->next;
	vvc_parse_vui(&payload, &format);
	if (payload.fault)
		s->sps.violation = "its VUI is broken";
	else
		s->format = format;
}

void vvc_parse_sequence(struct bits *b, struct vvc_sequence *s, struct buffer *schedules)
{
	struct vvc_sps *sps = &s->sps;
	bool has_more = vvc_parse_sps(b, sps);
	const char *why;

	s->format = (struct slvpu_format){
		.width = sps->width,
		.height = sps->height,
		.chroma = sps->ctrl.sps_chroma_format_idc,
		.colour = UNSPECIFIED_COLOUR,
	};
	apply_window(&s->format, sps->conformance_window);
	if (!has_more)
		return;

	s->format.luma_depth = sps->ctrl.sps_bitdepth_minus8 + 8;
	s->format.chroma_depth = s->format.luma_depth;
	if (sps->sps_ptl_dpb_hrd_params_present_flag &&
	    bits_flag(b)) /* sps_timing_hrd_params_present_flag */
		parse_timing(b, s, schedules);
	bits_skip(b, 1); /* sps_field_seq_flag; an SEI message says which field each picture is */
	if (bits_flag(b)) /* sps_vui_parameters_present_flag */
		parse_vui_payload(b, s);
	why = vvc_parse_extension(b);
	sps->violation = sps->violation ?: why;
}
