// SPDX-License-Identifier: MIT
/* The video parameter set (7.3.2.1). */
#include "userspace/lib/hevc/syntax/syntax.h"

static void parse_ordering(struct bits *b, struct hevc_vps *vps)
{
	struct dpb_limits limits[HEVC_MAX_SUB_LAYERS] = {};
	struct slvpu_ctrl_hevc_vps *c = &vps->ctrl;

	parse_dpb_limits(b, limits, bits_flag(b), c->vps_max_sub_layers_minus1);
	for (int i = 0; i <= c->vps_max_sub_layers_minus1; i++) {
		c->vps_max_dec_pic_buffering_minus1[i] = limits[i].max_dec_pic_buffering_minus1;
		c->vps_max_num_reorder_pics[i] = limits[i].max_num_reorder_pics;
		c->vps_max_latency_increase_plus1[i] = limits[i].max_latency_increase_plus1;
	}
}

static void parse_layer_sets(struct bits *b, struct hevc_vps *vps)
{
	struct slvpu_ctrl_hevc_vps *c = &vps->ctrl;

	c->vps_max_layer_id = bits_u(b, 6);
	c->num_layer_sets = UE(b, vps_num_layer_sets_minus1, SLVPU_HEVC_MAX_LAYER_SETS - 1) + 1;
	for (int i = 0; i < c->num_layer_sets && !b->fault; i++) {
		/* Set 0 is the base layer, and is not sent. */
		struct slvpu_ctrl_hevc_layer_set set = { .layer_id_included = !i };

		for (int id = 0; i && id <= c->vps_max_layer_id; id++)
			READ_FLAG(b, set.layer_id_included, 1ULL << id);
		keep_element(b, &vps->layer_sets, &set, sizeof(set));
	}
}

static void parse_timing(struct bits *b, struct hevc_vps *vps)
{
	struct slvpu_ctrl_hevc_vps *c = &vps->ctrl;
	struct slvpu_ctrl_hevc_hrd hrd = {};

	c->vps_num_units_in_tick = bits_u(b, 32);
	c->vps_time_scale = bits_u(b, 32);
	if (READ_FLAG(b, c->flags, SLVPU_HEVC_VPS_FLAG_POC_PROPORTIONAL_TO_TIMING))
		c->vps_num_ticks_poc_diff_one_minus1 =
			ADVISORY_UE(b, vps_num_ticks_poc_diff_one_minus1, UE_MAX, 0);

	READ_UE(b, c, vps_num_hrd_parameters, SLVPU_HEVC_MAX_LAYER_SETS);
	for (int i = 0; i < c->vps_num_hrd_parameters && !b->fault; i++) {
		unsigned int layer_set = UE(b, hrd_layer_set_idx, c->num_layer_sets - 1);
		bool cprms_present_flag = !i || bits_flag(b);

		hevc_parse_hrd(b, &hrd, cprms_present_flag, c->vps_max_sub_layers_minus1,
			       &vps->cpbs);
		hrd.hrd_layer_set_idx = layer_set;
		keep_element(b, &vps->hrds, &hrd, sizeof(hrd));
	}
}

static void parse_end(struct bits *b)
{
	bool whole = !b->fault;
	bool vps_extension_flag = bits_flag(b);

	if (whole)
		forgive_lost_end(b);
	if (!vps_extension_flag)
		bits_violate(b, parse_trailing_bits(b));
}

void hevc_parse_vps(struct bits *b, struct hevc_vps *vps)
{
	struct slvpu_ctrl_hevc_vps *c = &vps->ctrl;
	struct hevc_ptl ptl;

	*c = (struct slvpu_ctrl_hevc_vps){};
	vps->layer_sets.size = 0;
	vps->hrds.size = 0;
	vps->cpbs.size = 0;

	c->vps_video_parameter_set_id = bits_u(b, 4);
	bits_skip(b, 2); /* vps_base_layer_internal_flag, vps_base_layer_available_flag */
	c->vps_max_layers_minus1 = bits_u(b, 6);
	c->vps_max_sub_layers_minus1 = INDEX(b, vps_max_sub_layers_minus1, HEVC_MAX_SUB_LAYERS);
	READ_FLAG(b, c->flags, SLVPU_HEVC_VPS_FLAG_TEMPORAL_ID_NESTING);
	bits_skip(b, 16); /* vps_reserved_0xffff_16bits */
	hevc_parse_ptl(b, &ptl, c->vps_max_sub_layers_minus1);
	parse_ordering(b, vps);
	parse_layer_sets(b, vps);
	if (READ_FLAG(b, c->flags, SLVPU_HEVC_VPS_FLAG_TIMING_INFO_PRESENT))
		parse_timing(b, vps);
	parse_end(b);
	vps->violation = b->violation;
	c->target_temporal_id = c->vps_max_sub_layers_minus1;
}

void hevc_free_vps(struct hevc_vps *vps)
{
	buffer_free(&vps->layer_sets);
	buffer_free(&vps->hrds);
	buffer_free(&vps->cpbs);
}
