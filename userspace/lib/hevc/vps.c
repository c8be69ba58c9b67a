// SPDX-License-Identifier: MIT
/* The video parameter set (7.3.2.1). */
#include "userspace/lib/hevc/syntax.h"

static void parse_layer_sets(struct bits *b, struct hevc_vps *vps)
{
	vps->vps_max_layer_id = bits_u(b, 6);
	READ_UE(b, vps, vps_num_layer_sets_minus1, HEVC_MAX_LAYER_SETS - 1);
	for (int i = 0; i <= vps->vps_num_layer_sets_minus1 && !b->fault; i++) {
		uint64_t layers = !i; /* set 0 is the base layer, and is not sent */

		for (int id = 0; i && id <= vps->vps_max_layer_id; id++)
			layers |= (uint64_t)bits_flag(b) << id; /* layer_id_included_flag */
		if (buffer_append(&vps->layer_sets, &layers, sizeof(layers)))
			bits_fail(b, "there is no memory for it");
	}
}

static void parse_timing(struct bits *b, struct hevc_vps *vps)
{
	struct hevc_hrd hrd = {};

	vps->vps_num_units_in_tick = bits_u(b, 32);
	vps->vps_time_scale = bits_u(b, 32);
	if (!vps->vps_num_units_in_tick || !vps->vps_time_scale)
		vps->violation = "vps_num_units_in_tick or vps_time_scale is zero";
	vps->vps_poc_proportional_to_timing_flag = bits_flag(b);
	if (vps->vps_poc_proportional_to_timing_flag)
		READ_UE(b, vps, vps_num_ticks_poc_diff_one_minus1, UE_MAX);

	READ_UE(b, vps, vps_num_hrd_parameters, HEVC_MAX_LAYER_SETS);
	for (int i = 0; i < vps->vps_num_hrd_parameters && !b->fault; i++) {
		bool cprms_present_flag;

		READ_UE(b, &hrd, hrd_layer_set_idx, vps->vps_num_layer_sets_minus1);
		cprms_present_flag = !i || bits_flag(b);
		hevc_parse_hrd(b, &hrd, cprms_present_flag, vps->vps_max_sub_layers_minus1,
			       &vps->cpbs);
		if (buffer_append(&vps->hrds, &hrd, sizeof(hrd)))
			bits_fail(b, "there is no memory for it");
	}
}

void hevc_parse_vps(struct bits *b, struct hevc_vps *vps)
{
	*vps = (struct hevc_vps){
		.layer_sets = vps->layer_sets,
		.hrds = vps->hrds,
		.cpbs = vps->cpbs,
	};
	vps->layer_sets.size = 0;
	vps->hrds.size = 0;
	vps->cpbs.size = 0;

	vps->vps_video_parameter_set_id = bits_u(b, 4);
	vps->vps_base_layer_internal_flag = bits_flag(b);
	bits_skip(b, 1); /* vps_base_layer_available_flag */
	vps->vps_max_layers_minus1 = bits_u(b, 6);
	vps->vps_max_sub_layers_minus1 = INDEX(b, vps_max_sub_layers_minus1, HEVC_MAX_SUB_LAYERS);
	vps->vps_temporal_id_nesting_flag = bits_flag(b);
	bits_skip(b, 16); /* vps_reserved_0xffff_16bits */
	hevc_parse_ptl(b, &vps->ptl, vps->vps_max_sub_layers_minus1);
	vps->violation = hevc_parse_ordering(b, vps->limits, vps->vps_max_sub_layers_minus1);
	parse_layer_sets(b, vps);
	vps->vps_timing_info_present_flag = bits_flag(b);
	if (vps->vps_timing_info_present_flag)
		parse_timing(b, vps);
	if (!bits_flag(b) && !vps->violation) /* vps_extension_flag */
		vps->violation = hevc_parse_trailing_bits(b);
}

void hevc_free_vps(struct hevc_vps *vps)
{
	buffer_free(&vps->layer_sets);
	buffer_free(&vps->hrds);
	buffer_free(&vps->cpbs);
}
