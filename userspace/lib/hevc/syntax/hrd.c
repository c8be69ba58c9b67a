// SPDX-License-Identifier: MIT
/* The HRD parameters of a VPS or an SPS (E.2.2). */
#include "userspace/lib/hevc/syntax/syntax.h"

#define HRD_FLAG(name) SLVPU_HEVC_HRD_FLAG_##name
#define SUB_LAYER_FLAG(name) SLVPU_HEVC_HRD_SUB_LAYER_FLAG_##name

static void parse_common(struct bits *b, struct slvpu_ctrl_hevc_hrd *hrd)
{
	*hrd = (struct slvpu_ctrl_hevc_hrd){
		.initial_cpb_removal_delay_length_minus1 = 23,
		.au_cpb_removal_delay_length_minus1 = 23,
		.dpb_output_delay_length_minus1 = 23,
	};
	READ_FLAG(b, hrd->flags, HRD_FLAG(NAL_PARAMETERS_PRESENT));
	READ_FLAG(b, hrd->flags, HRD_FLAG(VCL_PARAMETERS_PRESENT));
	if (!hrd->flags)
		return;
	if (READ_FLAG(b, hrd->flags, HRD_FLAG(SUB_PIC_PARAMS_PRESENT))) {
		hrd->tick_divisor_minus2 = bits_u(b, 8);
		hrd->du_cpb_removal_delay_increment_length_minus1 = bits_u(b, 5);
		READ_FLAG(b, hrd->flags, HRD_FLAG(SUB_PIC_CPB_PARAMS_IN_PIC_TIMING_SEI));
		hrd->dpb_output_delay_du_length_minus1 = bits_u(b, 5);
	}
	hrd->bit_rate_scale = bits_u(b, 4);
	hrd->cpb_size_scale = bits_u(b, 4);
	if (hrd->flags & HRD_FLAG(SUB_PIC_PARAMS_PRESENT))
		hrd->cpb_size_du_scale = bits_u(b, 4);
	hrd->initial_cpb_removal_delay_length_minus1 = bits_u(b, 5);
	hrd->au_cpb_removal_delay_length_minus1 = bits_u(b, 5);
	hrd->dpb_output_delay_length_minus1 = bits_u(b, 5);
}

/* sub_layer_hrd_parameters() */
static void parse_cpbs(struct bits *b, uint32_t hrd_flags, int count, struct buffer *cpbs)
{
	for (int i = 0; i < count && !b->fault; i++) {
		struct slvpu_ctrl_hevc_cpb cpb = {};

		cpb.bit_rate_value_minus1 = ADVISORY_UE(b, bit_rate_value_minus1, UE_MAX, 0);
		cpb.cpb_size_value_minus1 = ADVISORY_UE(b, cpb_size_value_minus1, UE_MAX, 0);
		if (hrd_flags & HRD_FLAG(SUB_PIC_PARAMS_PRESENT)) {
			cpb.cpb_size_du_value_minus1 =
				ADVISORY_UE(b, cpb_size_du_value_minus1, UE_MAX, 0);
			cpb.bit_rate_du_value_minus1 =
				ADVISORY_UE(b, bit_rate_du_value_minus1, UE_MAX, 0);
		}
		READ_FLAG(b, cpb.flags, SLVPU_HEVC_CPB_FLAG_CBR);
		keep_element(b, cpbs, &cpb, sizeof(cpb));
	}
}

void hevc_parse_hrd(struct bits *b, struct slvpu_ctrl_hevc_hrd *hrd, bool common_present,
		    int max_sub_layers_minus1, struct buffer *cpbs)
{
	if (common_present)
		parse_common(b, hrd);
	for (int i = 0; i <= max_sub_layers_minus1; i++) {
		struct slvpu_hevc_hrd_sub_layer *s = &hrd->sub_layers[i];

		*s = (struct slvpu_hevc_hrd_sub_layer){};
		if (READ_FLAG(b, s->flags, SUB_LAYER_FLAG(FIXED_PIC_RATE_GENERAL)) ||
		    bits_flag(b)) {
			s->flags |= SUB_LAYER_FLAG(FIXED_PIC_RATE_WITHIN_CVS);
			s->elemental_duration_in_tc_minus1 = parse_elemental_duration(b);
		} else {
			READ_FLAG(b, s->flags, SUB_LAYER_FLAG(LOW_DELAY));
		}
		if (!(s->flags & SUB_LAYER_FLAG(LOW_DELAY)))
			s->cpb_cnt_minus1 = parse_cpb_cnt_minus1(b);
		if (hrd->flags & HRD_FLAG(NAL_PARAMETERS_PRESENT))
			parse_cpbs(b, hrd->flags, s->cpb_cnt_minus1 + 1, cpbs);
		if (hrd->flags & HRD_FLAG(VCL_PARAMETERS_PRESENT))
			parse_cpbs(b, hrd->flags, s->cpb_cnt_minus1 + 1, cpbs);
	}
}
