// SPDX-License-Identifier: MIT
/* The end of the sequence parameter set (7.3.2.4), and the format that the whole of it gives. */
#include "userspace/lib/stream/format.h"
#include "userspace/lib/vvc/syntax/syntax.h"

static void parse_timing(struct bits *b, struct vvc_sequence *s, struct buffer *schedules)
{
	int highest = s->sps.sps_max_sublayers_minus1;
	struct vvc_hrd *hrd = &s->hrd;

	vvc_parse_general_hrd(b, hrd);
	if (b->fault)
		return;
	vvc_parse_ols_hrd(b, hrd, highest && bits_flag(b), highest, schedules, 0);
	s->format.picture_rate = hrd->fixed_rates[highest];
	if (!s->format.picture_rate.num)
		s->format.picture_rate = make_ratio(hrd->time_scale, hrd->num_units_in_tick);
}

/* The size of the VUI is given, so a fault in it does not reach what follows. */
static void parse_vui_payload(struct bits *b, struct vvc_sequence *s)
{
	size_t size = UE(b, sps_vui_payload_size_minus1, 1023) + 1;
	struct bits payload;

	vvc_skip_alignment(b);
	payload = *b;
	bits_skip(b, size * 8);
	payload.end = b->next;
	vvc_parse_vui(&payload, &s->format);
	bits_violate(b, payload.fault ? "its VUI is broken" : payload.violation);
}

/* sps_range_extension(). Returns NULL, or the refusal of the first tool that it enables. */
static const char *parse_range_extension(struct bits *b, const struct vvc_sps *sps)
{
	bool sps_extended_precision_flag = bits_flag(b);
	bool sps_ts_residual_coding_rice_present_in_sh_flag =
		(sps->ctrl.flags & SPS_FLAG(TRANSFORM_SKIP)) && bits_flag(b);
	bool sps_rrc_rice_extension_flag = bits_flag(b);
	bool sps_persistent_rice_adaptation_enabled_flag = bits_flag(b);
	bool sps_reverse_last_sig_coeff_enabled_flag = bits_flag(b);

	if (sps_extended_precision_flag)
		return "the range extension's extended precision is not supported";
	if (sps_ts_residual_coding_rice_present_in_sh_flag || sps_rrc_rice_extension_flag ||
	    sps_persistent_rice_adaptation_enabled_flag)
		return "the range extension's Rice coding is not supported";
	if (sps_reverse_last_sig_coeff_enabled_flag)
		return "the range extension's reversed last coefficient is not supported";
	return NULL;
}

/* Returns NULL, or the refusal of a tool. */
static const char *parse_extensions(struct bits *b, const struct vvc_sps *sps)
{
	bool sps_extension_flag = bits_flag(b);
	bool sps_range_extension_flag = sps_extension_flag && bits_flag(b);
	bool sps_extension_7bits = sps_extension_flag && bits_u(b, 7);
	const char *refusal, *wrong_end;

	forgive_lost_end(b);
	refusal = sps_range_extension_flag ? parse_range_extension(b, sps) : NULL;
	if (sps_extension_7bits && !vvc_profile_is_known(&sps->ptl))
		return UNKNOWN_EXTENSION;
	wrong_end = parse_trailing_bits(b);
	if (!sps_extension_7bits)
		bits_violate(b, wrong_end);
	/* Version 1 ignores extension data, so its label yields only to a well-formed extension. */
	return vvc_profile_is_version_1(&sps->ptl) && (wrong_end || b->fault) ? NULL : refusal;
}

/* Version 1 has nothing here that decoding needs, so a fault costs only what comes after it. */
static void parse_tail(struct bits *b, struct vvc_sequence *s, struct buffer *schedules)
{
	struct vvc_sps *sps = &s->sps;
	const char *refusal;

	if (sps->sps_ptl_dpb_hrd_params_present_flag &&
	    bits_flag(b)) /* sps_timing_hrd_params_present_flag */
		parse_timing(b, s, schedules);
	s->sps_field_seq_flag = bits_flag(b) && !b->fault;
	if (bits_flag(b) && !b->fault) /* sps_vui_parameters_present_flag */
		parse_vui_payload(b, s);
	refusal = parse_extensions(b, sps);
	sps->refusal = refusal ?: sps->refusal;

	if (b->fault && vvc_profile_is_version_1(&sps->ptl)) {
		b->violation = b->fault;
		b->fault = NULL;
	}
	if (!sps->refusal && !vvc_profile_is_version_1(&sps->ptl))
		bits_violate(b, PROFILE_OVERSTATED);
}

void vvc_parse_sequence(struct bits *b, struct vvc_sequence *s, struct buffer *schedules)
{
	struct vvc_sps *sps = &s->sps;
	bool has_more = vvc_parse_sps(b, sps);

	s->format = (struct slvpu_format){
		.width = sps->width,
		.height = sps->height,
		.chroma = sps->ctrl.sps_chroma_format_idc,
		.colour = UNSPECIFIED_COLOUR,
	};
	s->hrd = (struct vvc_hrd){};
	s->sps_field_seq_flag = false;
	apply_window(&s->format, sps->conformance_window);
	if (!has_more || b->fault)
		return;

	s->format.luma_depth = sps->ctrl.sps_bitdepth_minus8 + 8;
	s->format.chroma_depth = s->format.luma_depth;
	parse_tail(b, s, schedules);
}
