// SPDX-License-Identifier: MIT
#include "userspace/lib/stream/format.h"
#include "userspace/lib/vvc/params.h"
#include "userspace/lib/vvc/syntax/nal_types.h"

bool vvc_params_want(struct vvc_params *params, const struct nal_header *header)
{
	if (header->is_slice || header->type == VVC_PH_NUT)
		params->base_layer = MIN(params->base_layer, header->layer_id);
	if (header->layer_id > SLVPU_VVC_MAX_LAYER_ID)
		return false;
	return header->layer_id <= params->base_layer || vvc_is_of_all_layers(header->type);
}

static int add_sps(struct vvc_params *params, const struct nal *nal, struct bits *b)
{
	struct vvc_sps sps;

	vvc_parse_sps(b, &sps, NULL);
	return param_set_add(&params->store, params->sps, nal,
			     (struct parsed_set){ "an SPS", b->fault, sps.sps_seq_parameter_set_id,
						  sps.violation, &sps, sizeof(sps) });
}

static int add_pps(struct vvc_params *params, const struct nal *nal, struct bits *b)
{
	struct vvc_pps pps;

	vvc_parse_pps(b, &pps);
	return param_set_add(&params->store, params->pps, nal,
			     (struct parsed_set){ "a PPS", b->fault, pps.pps_pic_parameter_set_id,
						  pps.violation, &pps, sizeof(pps) });
}

static int add_aps(struct vvc_params *params, const struct nal *nal, struct bits *b)
{
	unsigned int type = bits_u(b, 3), id = bits_u(b, 5);
	bool aps_chroma_present_flag = bits_flag(b);
	const char *fault;
	union {
		struct slvpu_vvc_alf_aps alf;
		struct slvpu_ctrl_vvc_lmcs lmcs;
		struct slvpu_ctrl_vvc_scaling_list scaling;
	} aps;
	size_t size;

	switch (type) {
	case VVC_ALF_APS:
		vvc_parse_alf(b, &aps.alf, aps_chroma_present_flag);
		size = sizeof(aps.alf);
		break;
	case VVC_LMCS_APS:
		vvc_parse_lmcs(b, &aps.lmcs, aps_chroma_present_flag);
		size = sizeof(aps.lmcs);
		break;
	case VVC_SCALING_APS:
		vvc_parse_scaling_list(b, &aps.scaling, aps_chroma_present_flag);
		size = sizeof(aps.scaling);
		break;
	default:
		return 0;
	}
	/* Almost any bits make filters, so a wrong end is the one sign that they are damaged. */
	fault = vvc_parse_extension(b);
	fault = b->fault ?: fault;
	if (id >= (type == VVC_LMCS_APS ? VVC_MAX_LMCS_APS : VVC_MAX_APS))
		fault = "its id is out of range";
	return param_set_add(&params->store, params->aps[type], nal,
			     (struct parsed_set){ "an APS", fault, id, NULL, &aps, size });
}

int vvc_params_add(struct vvc_params *params, const struct nal *nal, unsigned int type)
{
	struct bits b = nal_payload(nal);

	switch (type) {
	case VVC_VPS_NUT:
		return param_set_add(&params->store, params->vps, nal,
				     (struct parsed_set){ .kind = "a VPS", .id = bits_u(&b, 4) });
	case VVC_SPS_NUT:
		return add_sps(params, nal, &b);
	case VVC_PPS_NUT:
		return add_pps(params, nal, &b);
	case VVC_PREFIX_APS_NUT:
	case VVC_SUFFIX_APS_NUT:
		return add_aps(params, nal, &b);
	default:
		return 0;
	}
}

void vvc_params_free(struct vvc_params *params)
{
	param_sets_free(params->vps, VVC_MAX_VPS);
	param_sets_free(params->sps, VVC_MAX_SPS);
	param_sets_free(params->pps, VVC_MAX_PPS);
	for (int type = 0; type < VVC_APS_TYPES; type++)
		param_sets_free(params->aps[type], VVC_MAX_APS);
}

struct activation vvc_find_activation(const struct vvc_params *params, int pps_id)
{
	struct activation a = { .any_sets = params->store.versions,
				.pps_id = pps_id,
				.sps_id = -1 };
	const struct vvc_pps *pps = vvc_params_pps(params, pps_id);
	const struct vvc_sps *sps;

	if (!pps)
		return a;
	a.sps_id = pps->pps_seq_parameter_set_id;
	sps = vvc_params_sps(params, a.sps_id);
	if (!sps)
		return a;
	a.profile = vvc_profile_name(&sps->ptl);
	a.profile_idc = sps->ptl.general_profile_idc;
	a.profile_is_supported = vvc_profile_is_supported(&sps->ptl);
	a.high_tier = sps->ptl.general_tier_flag;
	a.level = sps->ptl.general_level_idc / 16 * 10 +
		  sps->ptl.general_level_idc % 16 / 3; /* A.4.1 */
	a.refusal = sps->refusal ?: pps->refusal;
	a.sub_layers = sps->sps_max_sublayers_minus1 + 1;
	a.limits = sps->limits;
	return a;
}

/* A picture of the largest size takes the SPS's conformance window. */
static const char *resolve_windows(struct vvc_active *a)
{
	struct slvpu_vvc_window *scaling = &a->pps.ctrl.scaling_win;
	struct slvpu_format *format = &a->format;
	const struct slvpu_rect *crop = &format->crop;
	bool resized;

	*format = a->sps.format;
	format->width = a->pps.ctrl.pps_pic_width_in_luma_samples;
	format->height = a->pps.ctrl.pps_pic_height_in_luma_samples;
	resized = !format_same_shape(format, &a->sps.format);
	if (resized && (!a->sps.sps_res_change_in_clvs_allowed_flag || a->sps.num_subpics > 1))
		return "the SPS allows no other picture size";
	if ((resized || a->pps.pps_conformance_window_flag) &&
	    !apply_window(format, a->pps.conformance_window))
		return "the conformance window is empty";

	if (a->pps.pps_scaling_window_explicit_signalling_flag) {
		scaling->left *= 1 << format_shift_x(format, 1);
		scaling->right *= 1 << format_shift_x(format, 1);
		scaling->top *= 1 << format_shift_y(format, 1);
		scaling->bottom *= 1 << format_shift_y(format, 1);
	} else {
		*scaling = (struct slvpu_vvc_window){
			.left = crop->x,
			.right = format->width - crop->x - crop->width,
			.top = crop->y,
			.bottom = format->height - crop->y - crop->height,
		};
	}
	return NULL;
}

/* (75): SubpicIdVal */
static const char *resolve_subpic_ids(const struct vvc_sps *sps, struct vvc_subpic_ids *ids)
{
	if (!sps->sps_subpic_id_mapping_explicitly_signalled_flag) {
		for (ids->count = 0; ids->count < sps->num_subpics; ids->count++)
			ids->id[ids->count] = ids->count;
	} else if (!ids->count) {
		*ids = sps->subpic_ids;
	}
	return ids->count != sps->num_subpics ? "it has no id for each subpicture" : NULL;
}

static const char *resolve_layout(struct vvc_sps *sps, struct vvc_pps *pps)
{
	struct slvpu_vvc_rect picture = slvpu_vvc_picture_rect(&sps->ctrl, &pps->ctrl);

	if (sps->num_subpics == 1)
		sps->subpics[0].rect = picture;
	if (pps->pps_no_pic_partition_flag) {
		pps->tiles.num_tile_columns = 1;
		pps->tiles.num_tile_rows = 1;
		pps->tiles.col_width[0] = picture.width;
		pps->tiles.row_height[0] = picture.height;
	} else if (pps->pps_log2_ctu_size_minus5 != sps->ctrl.sps_log2_ctu_size_minus5) {
		return "the CTB sizes differ";
	}
	if (!pps->num_slices)
		for (; pps->num_slices < sps->num_subpics; pps->num_slices++)
			pps->slices[pps->num_slices] = sps->subpics[pps->num_slices].rect;
	return resolve_subpic_ids(sps, &pps->subpic_ids);
}

static const char *resolve(struct vvc_active *a)
{
	const char *why = resolve_windows(a) ?: resolve_layout(&a->sps, &a->pps);
	struct slvpu_vvc_controls controls = vvc_active_controls(a);
	struct slvpu_ctrl_vvc_pps *c = &a->pps.ctrl;

	if (c->flags & PPS_FLAG(REF_WRAPAROUND)) {
		int cut = a->pps.pps_pic_width_minus_wraparound_offset
			  << slvpu_vvc_log2_min_cb_size(&a->sps.ctrl);

		c->ref_wraparound_offset = MAX(c->pps_pic_width_in_luma_samples - cut, 0);
	}
	return why ?: slvpu_vvc_check_parameter_sets(&controls);
}

void vvc_activate(struct vvc_active *active, const struct vvc_params *params, int pps_id)
{
	const struct vvc_pps *pps = vvc_params_pps(params, pps_id);
	int sps_id = pps->pps_seq_parameter_set_id;

	if (active->sps_version != params->sps[sps_id].version)
		active->sps = *vvc_params_sps(params, sps_id);
	else if (active->pps_version == params->pps[pps_id].version)
		return;
	active->sps_version = params->sps[sps_id].version;
	active->pps_version = params->pps[pps_id].version;
	active->pps = *pps;
	active->conflict = resolve(active);
}

struct slvpu_vvc_controls vvc_active_controls(const struct vvc_active *active)
{
	return (struct slvpu_vvc_controls){
		.sps = &active->sps.ctrl,
		.pps = &active->pps.ctrl,
		.tiles = &active->pps.tiles,
		.subpics = active->sps.subpics,
		.num_subpics = active->sps.num_subpics,
	};
}
