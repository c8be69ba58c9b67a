// SPDX-License-Identifier: MIT
/* Timing and HRD parameters (7.3.5). */
#include "userspace/include/slvpu-stream.h"
#include "userspace/lib/vvc/syntax/syntax.h"

void vvc_parse_general_hrd(struct bits *b, struct vvc_hrd *hrd)
{
	*hrd = (struct vvc_hrd){};
	hrd->num_units_in_tick = bits_u(b, 32);
	hrd->time_scale = bits_u(b, 32);
	hrd->params_present[0] = bits_flag(b);
	hrd->params_present[1] = bits_flag(b);
	if (!hrd->params_present[0] && !hrd->params_present[1])
		return;
	bits_skip(b, 1); /* general_same_pic_timing_in_all_ols_flag */
	hrd->general_du_hrd_params_present_flag = bits_flag(b);
	if (hrd->general_du_hrd_params_present_flag)
		bits_skip(b, 8); /* tick_divisor_minus2 */
	hrd->bit_rate_scale = bits_u(b, 4);
	hrd->cpb_size_scale = bits_u(b, 4);
	if (hrd->general_du_hrd_params_present_flag)
		bits_skip(b, 4); /* cpb_size_du_scale */
	hrd->hrd_cpb_cnt_minus1 = parse_cpb_cnt_minus1(b);
}

static void parse_cpbs(struct bits *b, const struct vvc_hrd *hrd, struct slvpu_schedule schedule,
		       struct buffer *schedules)
{
	for (int j = 0; j <= hrd->hrd_cpb_cnt_minus1 && !b->fault; j++) {
		schedule.bit_rate = hrd_bit_rate(ADVISORY_UE(b, bit_rate_value_minus1, UE_MAX, 0),
						 hrd->bit_rate_scale);
		schedule.cpb_size = hrd_cpb_size(ADVISORY_UE(b, cpb_size_value_minus1, UE_MAX, 0),
						 hrd->cpb_size_scale);
		if (hrd->general_du_hrd_params_present_flag) {
			ADVISORY_UE(b, cpb_size_du_value_minus1, UE_MAX, 0);
			ADVISORY_UE(b, bit_rate_du_value_minus1, UE_MAX, 0);
		}
		schedule.constant = bits_flag(b);
		if (!b->fault)
			keep_element(b, schedules, &schedule, sizeof(schedule));
	}
}

void vvc_parse_ols_hrd(struct bits *b, struct vvc_hrd *hrd, bool each_sublayer,
		       int max_sublayers_minus1, struct buffer *schedules, int layer_set)
{
	for (int i = each_sublayer ? 0 : max_sublayers_minus1; i <= max_sublayers_minus1; i++) {
		bool fixed_pic_rate_general_flag = bits_flag(b);
		bool fixed_pic_rate_within_cvs_flag = fixed_pic_rate_general_flag || bits_flag(b);

		if (fixed_pic_rate_within_cvs_flag)
			hrd->fixed_rates[i] = hrd_picture_rate(hrd->time_scale,
							       hrd->num_units_in_tick,
							       parse_elemental_duration(b));
		else if ((hrd->params_present[0] || hrd->params_present[1]) &&
			 !hrd->hrd_cpb_cnt_minus1)
			bits_skip(b, 1); /* low_delay_hrd_flag */
		for (int vcl = 0; vcl < 2; vcl++) {
			struct slvpu_schedule schedule = { layer_set, i, .vcl = vcl };

			if (hrd->params_present[vcl])
				parse_cpbs(b, hrd, schedule, schedules);
		}
	}
}
