// SPDX-License-Identifier: MIT
/* The video parameter set (7.3.2.3). */
#include <string.h>

#include "userspace/include/slvpu-stream.h"
#include "userspace/lib/vvc/syntax/syntax.h"

/* The values of vps_ols_mode_idc, and one for vps_each_layer_is_an_ols_flag. */
enum ols_mode {
	OLS_HIGHEST_IS_OUTPUT,
	OLS_ALL_ARE_OUTPUT,
	OLS_EXPLICIT,
	OLS_RESERVED,
	OLS_EACH_LAYER,
};

struct vps_parser {
	struct bits *b;
	struct vvc_vps *vps;
	int num_layers;
	uint8_t vps_layer_id[SLVPU_VVC_MAX_LAYERS];
	bool vps_default_ptl_dpb_hrd_max_tid_flag;
	bool vps_all_independent_layers_flag;
	enum ols_mode mode;
	int num_multi_layer_olss;
	uint16_t multi_layer_olss[SLVPU_VVC_MAX_OLSS];
};

static uint64_t layer_bit(const struct vps_parser *p, int index)
{
	return 1ULL << p->vps_layer_id[index];
}

static void parse_layers(struct vps_parser *p)
{
	struct slvpu_ctrl_vvc_vps *c = &p->vps->ctrl;
	struct bits *b = p->b;

	for (int i = 0; i < p->num_layers; i++) {
		bool vps_max_tid_ref_present_flag;

		p->vps_layer_id[i] = bits_u(b, 6);
		if (c->layers >> p->vps_layer_id[i])
			bits_fail(b, "vps_layer_id does not increase");
		c->layers |= layer_bit(p, i);
		if (!i || p->vps_all_independent_layers_flag || bits_flag(b))
			continue; /* vps_independent_layer_flag */
		vps_max_tid_ref_present_flag = bits_flag(b);
		for (int j = 0; j < i; j++) {
			if (!bits_flag(b)) /* vps_direct_ref_layer_flag */
				continue;
			c->direct_ref_layers[p->vps_layer_id[i]] |= layer_bit(p, j);
			if (vps_max_tid_ref_present_flag)
				bits_skip(b, 3); /* vps_max_tid_il_ref_pics_plus1 */
		}
	}
}

static void parse_ols(struct vps_parser *p, int index)
{
	struct slvpu_ctrl_vvc_ols *ols = &p->vps->olss[index];

	if (!index || p->mode == OLS_EACH_LAYER) {
		ols->layers = layer_bit(p, index);
		ols->output_layers = ols->layers;
	} else if (p->mode == OLS_EXPLICIT) {
		for (int j = 0; j < p->num_layers; j++)
			READ_FLAG(p->b, ols->output_layers, layer_bit(p, j));
		ols->layers = slvpu_vvc_with_ref_layers(&p->vps->ctrl, ols->output_layers);
	} else {
		ols->layers = ols[-1].layers | layer_bit(p, index);
		ols->output_layers = p->mode == OLS_ALL_ARE_OUTPUT ? ols->layers :
								     layer_bit(p, index);
	}
	if (__builtin_popcountll(ols->layers) > 1)
		p->multi_layer_olss[p->num_multi_layer_olss++] = index;
}

static void parse_olss(struct vps_parser *p)
{
	struct slvpu_ctrl_vvc_vps *c = &p->vps->ctrl;
	struct bits *b = p->b;

	if (p->num_layers == 1)
		p->mode = OLS_EACH_LAYER;
	else if (p->vps_all_independent_layers_flag)
		p->mode = bits_flag(b) ? OLS_EACH_LAYER : OLS_EXPLICIT;
	else
		p->mode = INDEX(b, vps_ols_mode_idc, OLS_RESERVED);
	c->total_num_olss = p->mode == OLS_EXPLICIT ? bits_u(b, 8) + 2 : p->num_layers;
	for (int i = 0; i < c->total_num_olss; i++)
		parse_ols(p, i);
}

/* vps_ptl_max_tid, vps_dpb_max_tid or vps_hrd_max_tid */
static int parse_max_tid(struct vps_parser *p)
{
	int highest = p->vps->ctrl.vps_max_sublayers_minus1;
	int max_tid = p->vps_default_ptl_dpb_hrd_max_tid_flag ? highest : bits_u(p->b, 3);

	if (max_tid > highest)
		bits_fail(p->b, "a temporal id is above vps_max_sublayers_minus1");
	return MIN(max_tid, highest);
}

/* An output layer set names its structure unless there is only one, or one for each. */
static bool index_is_sent(int structures, int olss)
{
	return structures > 1 && structures != olss;
}

static void parse_ptls(struct vps_parser *p)
{
	int total = p->vps->ctrl.total_num_olss;
	struct bits *b = p->b;
	int count = p->num_layers > 1 ? bits_u(b, 8) + 1 : 1;
	struct {
		bool present;
		uint8_t max_tid;
		struct vvc_ptl ptl;
	} ptls[256] = {};

	if (count > total)
		bits_fail(b, "vps_num_ptls_minus1 is out of range");
	for (int i = 0; i < count; i++) {
		ptls[i].present = !i || bits_flag(b);
		ptls[i].max_tid = parse_max_tid(p);
	}
	vvc_skip_alignment(b);
	for (int i = 0; i < count; i++) {
		ptls[i].ptl = ptls[MAX(i - 1, 0)].ptl;
		vvc_parse_ptl(b, &ptls[i].ptl, ptls[i].present, ptls[i].max_tid);
	}
	for (int i = 0; i < total; i++) {
		int index = index_is_sent(count, total) ? bits_u(b, 8) : MIN(i, count - 1);
		struct slvpu_ctrl_vvc_ols *ols = &p->vps->olss[i];

		if (index >= count)
			bits_fail(b, "vps_ols_ptl_idx is out of range");
		ols->general_profile_idc = ptls[index].ptl.general_profile_idc;
		ols->general_tier_flag = ptls[index].ptl.general_tier_flag;
		ols->general_level_idc = ptls[index].ptl.general_level_idc;
		ols->vps_ptl_max_tid = ptls[index].max_tid;
	}
}

/* These are for decoders of several layers. The SPS has those of a single one. */
static void skip_dpb_parameters(struct vps_parser *p)
{
	struct bits *b = p->b;
	int olss = p->num_multi_layer_olss;
	int count = UE(b, vps_num_dpb_params_minus1, MAX(olss - 1, 0)) + 1;
	bool each_sublayer = p->vps->ctrl.vps_max_sublayers_minus1 && bits_flag(b);

	for (int i = 0; i < count; i++) {
		struct dpb_limits limits[SLVPU_VVC_MAX_SUB_LAYERS];

		parse_dpb_limits(b, limits, each_sublayer, parse_max_tid(p));
	}
	for (int i = 0; i < olss; i++) {
		UE(b, vps_ols_dpb_pic_width, UE_MAX);
		UE(b, vps_ols_dpb_pic_height, UE_MAX);
		bits_skip(b, 2); /* vps_ols_dpb_chroma_format */
		ADVISORY_UE(b, vps_ols_dpb_bitdepth_minus8, 8, 0);
		if (index_is_sent(count, olss))
			ADVISORY_UE(b, vps_ols_dpb_params_idx, count - 1, 0);
	}
}

/* Gives an output layer set the schedules of one structure, which @all has as their layer set. */
static void assign_schedules(struct bits *b, struct buffer *schedules, const struct buffer *all,
			     int structure, int ols)
{
	const struct slvpu_schedule *from = all->data;

	for (size_t i = 0; i < all->size / sizeof(*from); i++) {
		struct slvpu_schedule schedule = from[i];

		schedule.layer_set = ols;
		if (from[i].layer_set == structure)
			keep_element(b, schedules, &schedule, sizeof(schedule));
	}
}

static void parse_timing(struct vps_parser *p, struct buffer *schedules)
{
	struct slvpu_ctrl_vvc_vps *c = &p->vps->ctrl;
	int olss = p->num_multi_layer_olss, count;
	struct buffer all = {};
	struct bits *b = p->b;
	struct vvc_hrd hrd;
	bool each_sublayer;

	vvc_parse_general_hrd(b, &hrd);
	c->num_units_in_tick = hrd.num_units_in_tick;
	c->time_scale = hrd.time_scale;
	each_sublayer = c->vps_max_sublayers_minus1 && bits_flag(b);
	count = UE(b, vps_num_ols_timing_hrd_params_minus1, MAX(olss - 1, 0)) + 1;
	for (int i = 0; i < count; i++)
		vvc_parse_ols_hrd(b, &hrd, each_sublayer, parse_max_tid(p), schedules ? &all : NULL,
				  i);
	for (int i = 0; i < olss && !b->fault; i++) {
		int structure = MIN(i, count - 1);

		if (index_is_sent(count, olss))
			structure = UE(b, vps_ols_timing_hrd_idx, count - 1);
		assign_schedules(b, schedules, &all, structure, p->multi_layer_olss[i]);
	}
	buffer_free(&all);
}

void vvc_parse_vps(struct bits *b, struct vvc_vps *vps, struct buffer *schedules)
{
	struct vps_parser p = { .b = b, .vps = vps };
	struct slvpu_ctrl_vvc_vps *c = &vps->ctrl;

	memset(vps, 0, sizeof(*vps));
	c->vps_video_parameter_set_id = bits_u(b, 4);
	p.num_layers = bits_u(b, 6) + 1;
	c->vps_max_sublayers_minus1 = INDEX(b, vps_max_sublayers_minus1, SLVPU_VVC_MAX_SUB_LAYERS);
	p.vps_default_ptl_dpb_hrd_max_tid_flag = p.num_layers == 1 ||
						 !c->vps_max_sublayers_minus1 || bits_flag(b);
	p.vps_all_independent_layers_flag = p.num_layers == 1 || bits_flag(b);
	parse_layers(&p);
	parse_olss(&p);
	parse_ptls(&p);
	if (p.mode != OLS_EACH_LAYER) {
		skip_dpb_parameters(&p);
		if (bits_flag(b)) /* vps_timing_hrd_params_present_flag */
			parse_timing(&p, schedules);
	}
	vvc_parse_end(b, 0);
	vps->violation = b->violation ?: slvpu_vvc_check_vps(c);
	if (!vps->violation)
		vps->violation = slvpu_vvc_check_olss(c, vps->olss, c->total_num_olss);
}
