// SPDX-License-Identifier: MIT
/*
 * Makes the slice parameters of a picture that comes without any. Real decoders read headers in two
 * ways, and the device relies on the same controls as they do, so that a client's mistakes show.
 * RK3588 is given the reference picture sets of the SPS. Hantro is told how long the header's are.
 */
#include <stdio.h>

#include "firmware/board/hevc.h"
#include "firmware/headers/hevc/lists.h"
#include "firmware/headers/hevc/nal_types.h"

const char *gather_hevc_sets(struct hevc_sps_rps *rps, const struct v4l2_ctrl_hevc_sps *sps,
			     const struct gathered *payloads)
{
	const struct v4l2_ctrl_hevc_ext_sps_st_rps *short_term =
		gathered_data(&payloads[HEVC_PARAM_ST_RPS]);
	const struct v4l2_ctrl_hevc_ext_sps_lt_rps *long_term =
		gathered_data(&payloads[HEVC_PARAM_LT_RPS]);
	const char *why = NULL;

	if (payloads[HEVC_PARAM_ST_RPS].size <
		    sps->num_short_term_ref_pic_sets * sizeof(*short_term) ||
	    payloads[HEVC_PARAM_LT_RPS].size < sps->num_long_term_ref_pics_sps * sizeof(*long_term))
		return "EXT_SPS_ST_RPS or EXT_SPS_LT_RPS has fewer elements than the SPS says";
	for (int i = 0; i < sps->num_long_term_ref_pics_sps; i++)
		rps->lt[i] = long_term[i];
	for (int i = 0; i < sps->num_short_term_ref_pic_sets && !why; i++) {
		rps->st_rps[i].ctrl = short_term[i];
		why = hevc_derive_st_rps(&rps->st_rps[i], rps->st_rps, i);
	}
	return why;
}

static const char *find_disagreement(const struct hevc_slice *s,
				     const struct hevc_slice_context *context)
{
	const struct v4l2_ctrl_hevc_decode_params *decode = context->decode;

	if (s->num_pic_total_curr != slvpu_hevc_total_curr(decode))
		return "the decode parameters have another number of references";
	if (context->rps) {
		if (s->start.slice_pic_parameter_set_id != context->pps->pic_parameter_set_id)
			return "pic_parameter_set_id is not that of its PPS";
	} else if (!context->previous && !hevc_is_idr(s->ctrl.nal_unit_type)) {
		/* The sizes are those of the first slice. */
		if (!s->short_term_ref_pic_set_sps_flag &&
		    s->ctrl.short_term_ref_pic_set_size != decode->short_term_ref_pic_set_size)
			return "short_term_ref_pic_set_size is not the size of its set";
		if (s->ctrl.long_term_ref_pic_set_size != decode->long_term_ref_pic_set_size)
			return "long_term_ref_pic_set_size is not the size of its set";
	}
	return NULL;
}

static struct result add_slice(struct gather *gather, struct hevc_slice *s,
			       const struct v4l2_ctrl_hevc_decode_params *decode)
{
	struct gathered *payloads = gather->payloads;

	if (payloads[HEVC_PARAM_SLICES].size >= SLVPU_HEVC_MAX_SLICES * sizeof(s->ctrl))
		return result_invalid("the picture is above the limit of 1024 slice segments");
	hevc_build_lists(decode, s);
	s->ctrl.slice_pic_order_cnt = decode->pic_order_cnt_val;
	s->ctrl.bit_size += 8 * ANNEX_B_START_CODE_SIZE;
	s->ctrl.data_byte_offset += ANNEX_B_START_CODE_SIZE;
	if (!gathered_append(&payloads[HEVC_PARAM_SLICES], &s->ctrl, sizeof(s->ctrl)) ||
	    !gathered_append(&payloads[HEVC_PARAM_RANGE_SLICES], &s->range, sizeof(s->range)))
		return RESULT_NO_MEMORY;
	return RESULT_OK;
}

static struct result read_units(struct gather *gather, struct annex_b *stream,
				struct hevc_slice_context context)
{
	struct hevc_slice slice, previous;

	while (annex_b_next(stream)) {
		struct bits b = bits_start(stream->unit, stream->size);
		struct result result;

		if (!hevc_parse_slice_unit(&b, &slice, context))
			continue;
		bits_fail(&b, find_disagreement(&slice, &context));
		if (b.fault) {
			snprintf(gather->reason, sizeof(gather->reason),
				 "a slice header is broken or does not fit the controls: %s",
				 b.fault);
			return result_invalid(gather->reason);
		}
		result = add_slice(gather, &slice, context.decode);
		if (result.status)
			return result;
		annex_b_keep(stream);
		previous = slice;
		context.previous = &previous;
	}
	return RESULT_OK;
}

struct result gather_hevc_slices(struct gather *gather, struct annex_b *stream)
{
	const struct gathered *payloads = gather->payloads;
	struct hevc_slice_context context;
	struct hevc_sps_rps rps = {};
	struct slvpu_hevc_controls c;
	const char *why = gather_hevc_controls(&c, payloads) ?: slvpu_hevc_check_picture(&c);

	if (!why && gather_hevc_has_sets(payloads))
		why = gather_hevc_sets(&rps, c.sps, payloads);
	if (why)
		return result_invalid(why);
	context = gather_hevc_context(&c);
	context.rps = gather_hevc_has_sets(payloads) ? &rps : NULL;
	return read_units(gather, stream, context);
}
