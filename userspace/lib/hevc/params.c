// SPDX-License-Identifier: MIT
#include "firmware/headers/hevc/nal_types.h"
#include "userspace/lib/hevc/params.h"

static int add_sps(struct hevc_params *params, const struct nal *nal, struct bits *b)
{
	struct hevc_sps sps;

	hevc_parse_sps(b, &sps, NULL);
	return param_set_add(&params->store, params->sps, nal,
			     (struct parsed_set){ "an SPS", b->fault, sps.ctrl.seq_parameter_set_id,
						  b->violation, &sps, sizeof(sps) });
}

static int add_pps(struct hevc_params *params, const struct nal *nal, struct bits *b)
{
	struct hevc_pps pps;

	hevc_parse_pps(b, &pps);
	return param_set_add(&params->store, params->pps, nal,
			     (struct parsed_set){ "a PPS", b->fault, pps.ctrl.pic_parameter_set_id,
						  b->violation, &pps, sizeof(pps) });
}

int hevc_params_add(struct hevc_params *params, const struct nal *nal, unsigned int type)
{
	struct bits b = param_set_read(nal);

	if (type == HEVC_VPS_NUT)
		return param_set_add(&params->store, params->vps, nal,
				     (struct parsed_set){ .kind = "a VPS", .id = bits_u(&b, 4) });
	return type == HEVC_SPS_NUT ? add_sps(params, nal, &b) : add_pps(params, nal, &b);
}

void hevc_params_free(struct hevc_params *params)
{
	param_sets_free(params->vps, HEVC_MAX_VPS);
	param_sets_free(params->sps, HEVC_MAX_SPS);
	param_sets_free(params->pps, HEVC_MAX_PPS);
}

struct activation hevc_find_activation(const struct hevc_params *params, int pps_id)
{
	struct activation a = { .any_sets = params->store.versions,
				.pps_id = pps_id,
				.sps_id = -1 };
	const struct hevc_pps *pps = hevc_params_pps(params, pps_id);
	const struct hevc_sps *sps;

	if (!pps)
		return a;
	a.sps_id = pps->pps_seq_parameter_set_id;
	sps = hevc_params_sps(params, a.sps_id);
	if (!sps)
		return a;
	a.profile = hevc_profile_name(&sps->ptl);
	a.profile_idc = sps->ptl.general_profile_idc;
	a.profile_is_supported = hevc_profile_is_supported(&sps->ptl);
	a.high_tier = sps->ptl.general_tier_flag;
	a.level = sps->ptl.general_level_idc / 3; /* A.4.1 */
	a.refusal = sps->refusal ?: pps->refusal;
	a.sub_layers = sps->ctrl.sps_max_sub_layers_minus1 + 1;
	a.limits = sps->limits;
	return a;
}

struct slvpu_ctrl_hevc_range_params hevc_range_params(const struct hevc_sps *sps,
						      const struct hevc_pps *pps)
{
	struct slvpu_ctrl_hevc_range_params range = pps->range;

	range.flags |= sps->range_flags;
	return range;
}

struct hevc_slice_context hevc_slice_context(const struct hevc_sps *sps, const struct hevc_pps *pps,
					     const struct nal *nal, const struct nal_header *header)
{
	return (struct hevc_slice_context){
		.nal_size = nal->size,
		.nal_unit_type = header->type,
		.temporal_id = header->temporal_id,
		.sps = &sps->ctrl,
		.pps = &pps->ctrl,
		.rps = &sps->rps,
		.range_flags = sps->range_flags | pps->range.flags,
	};
}

const char *hevc_params_conflict(const struct hevc_sps *sps, const struct hevc_pps *pps)
{
	return slvpu_hevc_check_pps(&sps->ctrl, &pps->ctrl) ?:
		       slvpu_hevc_check_range(&sps->ctrl, &pps->range);
}
