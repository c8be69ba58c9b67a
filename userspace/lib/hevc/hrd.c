// SPDX-License-Identifier: MIT
/* What the VPS and the SPS both say about buffers: DPB limits and HRD parameters (E.1.2). */
#include "userspace/lib/hevc/syntax.h"

const char *hevc_parse_ordering(struct bits *b, struct dpb_limits *limits,
				int max_sub_layers_minus1)
{
	int first = bits_flag(b) ? 0 : max_sub_layers_minus1;
	const char *violation = NULL;

	for (int i = first; i <= max_sub_layers_minus1; i++) {
		struct dpb_limits *l = &limits[i];

		READ_UE(b, l, max_dec_pic_buffering_minus1, HEVC_MAX_REFS - 1);
		READ_UE(b, l, max_num_reorder_pics, HEVC_MAX_REFS - 1);
		READ_UE(b, l, max_latency_increase_plus1, UE_MAX);
		if (l->max_num_reorder_pics > l->max_dec_pic_buffering_minus1) {
			violation = "max_num_reorder_pics is above max_dec_pic_buffering_minus1";
			l->max_dec_pic_buffering_minus1 = l->max_num_reorder_pics;
		}
		if (i > first &&
		    (l->max_num_reorder_pics < l[-1].max_num_reorder_pics ||
		     l->max_dec_pic_buffering_minus1 < l[-1].max_dec_pic_buffering_minus1))
			violation = "a sub-layer has smaller DPB limits than the one below it";
	}
	for (int i = 0; i < first; i++)
		limits[i] = limits[first];
	return violation;
}

static void parse_common(struct bits *b, struct hevc_hrd_common *c)
{
	*c = (struct hevc_hrd_common){
		.initial_cpb_removal_delay_length_minus1 = 23,
		.au_cpb_removal_delay_length_minus1 = 23,
		.dpb_output_delay_length_minus1 = 23,
	};
	c->nal_hrd_parameters_present_flag = bits_flag(b);
	c->vcl_hrd_parameters_present_flag = bits_flag(b);
	if (!c->nal_hrd_parameters_present_flag && !c->vcl_hrd_parameters_present_flag)
		return;
	c->sub_pic_hrd_params_present_flag = bits_flag(b);
	if (c->sub_pic_hrd_params_present_flag) {
		c->tick_divisor_minus2 = bits_u(b, 8);
		c->du_cpb_removal_delay_increment_length_minus1 = bits_u(b, 5);
		c->sub_pic_cpb_params_in_pic_timing_sei_flag = bits_flag(b);
		c->dpb_output_delay_du_length_minus1 = bits_u(b, 5);
	}
	c->bit_rate_scale = bits_u(b, 4);
	c->cpb_size_scale = bits_u(b, 4);
	if (c->sub_pic_hrd_params_present_flag)
		c->cpb_size_du_scale = bits_u(b, 4);
	c->initial_cpb_removal_delay_length_minus1 = bits_u(b, 5);
	c->au_cpb_removal_delay_length_minus1 = bits_u(b, 5);
	c->dpb_output_delay_length_minus1 = bits_u(b, 5);
}

static void parse_cpbs(struct bits *b, struct hevc_hrd *hrd, int temporal_id, bool is_vcl,
		       struct buffer *cpbs)
{
	for (int i = 0; i <= hrd->sub_layers[temporal_id].cpb_cnt_minus1 && !b->fault; i++) {
		struct hevc_cpb cpb = { .is_vcl = is_vcl, .temporal_id = temporal_id };

		READ_UE(b, &cpb, bit_rate_value_minus1, UE_MAX);
		READ_UE(b, &cpb, cpb_size_value_minus1, UE_MAX);
		if (hrd->common.sub_pic_hrd_params_present_flag) {
			READ_UE(b, &cpb, cpb_size_du_value_minus1, UE_MAX);
			READ_UE(b, &cpb, bit_rate_du_value_minus1, UE_MAX);
		}
		cpb.cbr_flag = bits_flag(b);
		if (cpbs && buffer_append(cpbs, &cpb, sizeof(cpb)))
			bits_fail(b, "there is no memory for it");
		hrd->cpb_count++;
	}
}

void hevc_parse_hrd(struct bits *b, struct hevc_hrd *hrd, bool common_present,
		    int max_sub_layers_minus1, struct buffer *cpbs)
{
	if (common_present)
		parse_common(b, &hrd->common);
	hrd->first_cpb = cpbs ? cpbs->size / sizeof(struct hevc_cpb) : 0;
	hrd->cpb_count = 0;

	for (int i = 0; i <= max_sub_layers_minus1; i++) {
		struct hevc_hrd_sub_layer *s = &hrd->sub_layers[i];

		*s = (struct hevc_hrd_sub_layer){ .fixed_pic_rate_general_flag = bits_flag(b) };
		s->fixed_pic_rate_within_cvs_flag = s->fixed_pic_rate_general_flag || bits_flag(b);
		if (s->fixed_pic_rate_within_cvs_flag)
			READ_UE(b, s, elemental_duration_in_tc_minus1, 2047);
		else
			s->low_delay_hrd_flag = bits_flag(b);
		if (!s->low_delay_hrd_flag)
			READ_UE(b, s, cpb_cnt_minus1, 31);
		if (hrd->common.nal_hrd_parameters_present_flag)
			parse_cpbs(b, hrd, i, false, cpbs);
		if (hrd->common.vcl_hrd_parameters_present_flag)
			parse_cpbs(b, hrd, i, true, cpbs);
	}
}
