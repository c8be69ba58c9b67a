// SPDX-License-Identifier: MIT
/* Timing and HRD parameters (7.3.5). */
#include "userspace/include/slvpu-stream.h"
#include "userspace/lib/stream/format.h"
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
	READ_UE(b, hrd, hrd_cpb_cnt_minus1, 31);
}

static void parse_cpbs(struct bits *b, const struct vvc_hrd *hrd, struct slvpu_schedule schedule,
		       struct buffer *schedules)
{
	for (int j = 0; j <= hrd->hrd_cpb_cnt_minus1 && !b->fault; j++) {
		schedule.bit_rate =
			hrd_bit_rate(UE(b, bit_rate_value_minus1, UE_MAX), hrd->bit_rate_scale);
		schedule.cpb_size =
			hrd_cpb_size(UE(b, cpb_size_value_minus1, UE_MAX), hrd->cpb_size_scale);
		if (hrd->general_du_hrd_params_present_flag) {
			UE(b, cpb_size_du_value_minus1, UE_MAX);
			UE(b, bit_rate_du_value_minus1, UE_MAX);
		}
		schedule.constant = bits_flag(b);
		keep_element(b, schedules, &schedule, sizeof(schedule));
	}
}

struct slvpu_ratio vvc_parse_ols_hrd(struct bits *b, const struct vvc_hrd *hrd, bool each_sublayer,
				     int max_sublayers_minus1, struct buffer *schedules,
				     int layer_set)
{
	uint64_t units = 0;

	for (int i = each_sublayer ? 0 : max_sublayers_minus1; i <= max_sublayers_minus1; i++) {
		bool fixed_pic_rate_general_flag = bits_flag(b);
		bool fixed_pic_rate_within_cvs_flag = fixed_pic_rate_general_flag || bits_flag(b);

		units = hrd->num_units_in_tick;
		if (fixed_pic_rate_within_cvs_flag)
			units *= UE(b, elemental_duration_in_tc_minus1, 2047) + 1;
		else if ((hrd->params_present[0] || hrd->params_present[1]) &&
			 !hrd->hrd_cpb_cnt_minus1)
			bits_skip(b, 1); /* low_delay_hrd_flag */
		for (int vcl = 0; vcl < 2; vcl++) {
			struct slvpu_schedule schedule = { layer_set, i, .vcl = vcl };

			if (hrd->params_present[vcl])
				parse_cpbs(b, hrd, schedule, schedules);
		}
	}
	return make_ratio(hrd->time_scale, units);
}
