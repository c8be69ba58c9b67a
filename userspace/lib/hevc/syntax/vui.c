// SPDX-License-Identifier: MIT
/* Video usability information (E.2.1). */
#include "userspace/lib/hevc/syntax/syntax.h"
#include "userspace/lib/stream/format.h"

static void parse_colour(struct bits *b, struct slvpu_colour *colour)
{
	if (bits_flag(b)) { /* video_signal_type_present_flag */
		bits_skip(b, 3); /* video_format */
		colour->full_range = bits_flag(b);
		if (bits_flag(b)) { /* colour_description_present_flag */
			colour->primaries = bits_u(b, 8);
			colour->transfer = bits_u(b, 8);
			colour->matrix = bits_u(b, 8);
		}
	}
	if (bits_flag(b)) { /* chroma_loc_info_present_flag */
		colour->chroma_location = UE(b, chroma_sample_loc_type_top_field, 5);
		UE(b, chroma_sample_loc_type_bottom_field, 5);
	}
}

static void parse_timing(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs)
{
	uint32_t vui_num_units_in_tick = bits_u(b, 32);
	uint32_t vui_time_scale = bits_u(b, 32);
	int highest = sps->ctrl.sps_max_sub_layers_minus1;
	struct hevc_vui *vui = &sps->vui;
	uint64_t ticks;

	if (bits_flag(b)) /* vui_poc_proportional_to_timing_flag */
		UE(b, vui_num_ticks_poc_diff_one_minus1, UE_MAX);
	if (bits_flag(b)) /* vui_hrd_parameters_present_flag */
		hevc_parse_hrd(b, &vui->hrd, true, highest, cpbs);

	/* A picture lasts one clock tick, unless the HRD parameters fix another number. */
	ticks = vui->hrd.sub_layers[highest].elemental_duration_in_tc_minus1 + 1;
	sps->format.picture_rate = make_ratio(vui_time_scale, ticks * vui_num_units_in_tick);
}

void hevc_parse_vui(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs)
{
	if (bits_flag(b)) /* aspect_ratio_info_present_flag */
		sps->format.sample_aspect = parse_aspect_ratio(b);
	if (bits_flag(b)) /* overscan_info_present_flag */
		bits_skip(b, 1);
	parse_colour(b, &sps->format.colour);
	bits_skip(b, 2); /* neutral_chroma_indication_flag, field_seq_flag */
	sps->vui.frame_field_info_present_flag = bits_flag(b);
	if (bits_flag(b)) /* default_display_window_flag */
		for (int side = 0; side < 4; side++)
			UE(b, def_disp_win_offset, UE_MAX);
	if (bits_flag(b)) /* vui_timing_info_present_flag */
		parse_timing(b, sps, cpbs);
	if (bits_flag(b)) { /* bitstream_restriction_flag */
		bits_skip(b, 3);
		UE(b, min_spatial_segmentation_idc, 4095);
		UE(b, max_bytes_per_pic_denom, 16);
		UE(b, max_bits_per_min_cu_denom, 16);
		UE(b, log2_max_mv_length_horizontal, 16);
		UE(b, log2_max_mv_length_vertical, 16);
	}
}
