// SPDX-License-Identifier: MIT
/* Video usability information (E.2.1). */
#include "userspace/lib/hevc/syntax/syntax.h"

static void parse_colour(struct bits *b, struct slvpu_colour *colour)
{
	if (bits_flag(b)) { /* video_signal_type_present_flag */
		bits_skip(b, 3); /* video_format */
		colour->full_range = bits_flag(b);
		if (bits_flag(b)) /* colour_description_present_flag */
			parse_colour_description(b, colour);
	}
	if (bits_flag(b)) { /* chroma_loc_info_present_flag */
		colour->chroma_location = ADVISORY_UE(b, chroma_sample_loc_type_top_field, 5, 0);
		ADVISORY_UE(b, chroma_sample_loc_type_bottom_field, 5, 0);
	}
}

static void parse_timing(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs)
{
	int highest = sps->ctrl.sps_max_sub_layers_minus1;
	struct hevc_vui *vui = &sps->vui;

	vui->vui_num_units_in_tick = bits_u(b, 32);
	vui->vui_time_scale = bits_u(b, 32);
	if (b->fault)
		vui->vui_time_scale = 0;
	if (!vui->vui_num_units_in_tick || !vui->vui_time_scale)
		bits_violate(b, "vui_num_units_in_tick or vui_time_scale is zero");
	if (bits_flag(b)) /* vui_poc_proportional_to_timing_flag */
		ADVISORY_UE(b, vui_num_ticks_poc_diff_one_minus1, UE_MAX, 0);
	if (bits_flag(b)) /* vui_hrd_parameters_present_flag */
		hevc_parse_hrd(b, &vui->hrd, true, highest, cpbs);
	if (b->fault)
		vui->hrd = (struct slvpu_ctrl_hevc_hrd){};

	/* A picture lasts one clock tick, unless the HRD parameters fix another number. */
	sps->format.picture_rate =
		hrd_picture_rate(vui->vui_time_scale, vui->vui_num_units_in_tick,
				 vui->hrd.sub_layers[highest].elemental_duration_in_tc_minus1);
}

static void parse_restrictions(struct bits *b)
{
	bits_skip(b, 3);
	ADVISORY_UE(b, min_spatial_segmentation_idc, 4095, 0);
	ADVISORY_UE(b, max_bytes_per_pic_denom, 16, 0);
	ADVISORY_UE(b, max_bits_per_min_cu_denom, 16, 0);
	ADVISORY_UE(b, log2_max_mv_length_horizontal, 16, 0);
	ADVISORY_UE(b, log2_max_mv_length_vertical, 16, 0);
}

void hevc_parse_vui(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs, bool draft)
{
	if (bits_flag(b)) /* aspect_ratio_info_present_flag */
		sps->format.sample_aspect = parse_aspect_ratio(b);
	if (bits_flag(b)) /* overscan_info_present_flag */
		bits_skip(b, 1);
	parse_colour(b, &sps->format.colour);
	bits_skip(b, 1); /* neutral_chroma_indication_flag */
	sps->vui.field_seq_flag = bits_flag(b) && !b->fault;
	sps->vui.frame_field_info_present_flag = bits_flag(b) && !b->fault;
	if (!draft && bits_flag(b)) /* default_display_window_flag */
		for (int side = 0; side < 4; side++)
			ADVISORY_UE(b, def_disp_win_offset, UE_MAX, 0);
	if (bits_flag(b)) /* vui_timing_info_present_flag */
		parse_timing(b, sps, cpbs);
	if (bits_flag(b)) /* bitstream_restriction_flag */
		parse_restrictions(b);
}
