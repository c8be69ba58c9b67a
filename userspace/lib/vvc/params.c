// SPDX-License-Identifier: MIT
#include "firmware/headers/vvc/nal_types.h"
#include "userspace/lib/vvc/params.h"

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
	struct vvc_sequence s;
	unsigned int highest;

	vvc_parse_sequence(b, &s, NULL);
	highest = MIN(s.sps.sps_max_sublayers_minus1, params->max_temporal_id);
	if (s.hrd.fixed_rates[highest].num)
		s.format.picture_rate = s.hrd.fixed_rates[highest];
	return param_set_add(&params->store, params->sps, nal,
			     (struct parsed_set){ "an SPS", b->fault,
						  s.sps.sps_seq_parameter_set_id, b->violation, &s,
						  sizeof(s) });
}

static int add_pps(struct vvc_params *params, const struct nal *nal, struct bits *b)
{
	struct vvc_pps pps;

	vvc_parse_pps(b, &pps);
	return param_set_add(&params->store, params->pps, nal,
			     (struct parsed_set){ "a PPS", b->fault, pps.pps_pic_parameter_set_id,
						  b->violation, &pps, sizeof(pps) });
}

static int add_aps(struct vvc_params *params, const struct nal *nal, struct bits *b)
{
	struct vvc_aps aps;

	vvc_parse_aps(b, &aps);
	if (!aps.size)
		return 0;
	return param_set_add(&params->store, params->aps[aps.aps_params_type], nal,
			     (struct parsed_set){ "an APS", b->fault, aps.id, b->violation,
						  &aps.data, aps.size });
}

int vvc_params_add(struct vvc_params *params, const struct nal *nal, unsigned int type)
{
	struct bits b = param_set_read(nal);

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
	a.profile_is_supported = vvc_profile_is_version_1(&sps->ptl);
	a.high_tier = sps->ptl.general_tier_flag;
	a.level = sps->ptl.general_level_idc / 16 * 10 +
		  sps->ptl.general_level_idc % 16 / 3; /* A.4.1 */
	a.refusal = sps->refusal ?: pps->refusal;
	a.sub_layers = sps->sps_max_sublayers_minus1 + 1;
	a.limits = sps->limits;
	return a;
}

void vvc_activate(struct vvc_active *active, struct vvc_active_info *info,
		  const struct vvc_params *params, int pps_id)
{
	const struct vvc_pps *pps = vvc_params_pps(params, pps_id);
	int sps_id = pps->pps_seq_parameter_set_id;

	if (info->sps_version != params->sps[sps_id].version)
		active->sps = *vvc_params_sps(params, sps_id);
	else if (info->pps_version == params->pps[pps_id].version)
		return;
	info->sps_version = params->sps[sps_id].version;
	info->pps_version = params->pps[pps_id].version;
	active->pps = *pps;
	info->conflict = vvc_resolve(active);

	info->largest = vvc_params_sequence(params, sps_id)->format;
	info->fields = vvc_params_sequence(params, sps_id)->sps_field_seq_flag;
	info->format = info->largest;
	info->format.width = pps->ctrl.pps_pic_width_in_luma_samples;
	info->format.height = pps->ctrl.pps_pic_height_in_luma_samples;
	apply_window(&info->format, active->pps.conformance_window);
}
