// SPDX-License-Identifier: MIT
#include <errno.h>

#include "userspace/lib/hevc/nal_types.h"
#include "userspace/lib/hevc/params.h"

static int add_sps(struct hevc_params *params, const struct nal *nal, struct bits *b)
{
	struct param_set *set;
	struct hevc_sps sps;
	int ret;

	hevc_parse_sps(b, &sps, NULL);
	if (b->fault)
		return param_set_broken(params->log, nal, "an SPS", b->fault);
	set = &params->sps[sps.ctrl.seq_parameter_set_id];
	ret = param_set_store(set, &params->versions, nal, &sps, sizeof(sps));
	if (ret > 0)
		param_set_violation(set, params->log, params->violation_level, "SPS",
				    sps.ctrl.seq_parameter_set_id, sps.violation);
	return ret;
}

static int add_pps(struct hevc_params *params, const struct nal *nal, struct bits *b)
{
	struct param_set *set;
	struct hevc_pps pps;
	int ret;

	hevc_parse_pps(b, &pps);
	if (b->fault)
		return param_set_broken(params->log, nal, "a PPS", b->fault);
	set = &params->pps[pps.ctrl.pic_parameter_set_id];
	ret = param_set_store(set, &params->versions, nal, &pps, sizeof(pps));
	if (ret > 0)
		param_set_violation(set, params->log, params->violation_level, "PPS",
				    pps.ctrl.pic_parameter_set_id, pps.violation);
	return ret;
}

int hevc_params_add(struct hevc_params *params, const struct nal *nal, unsigned int type)
{
	struct bits b = nal_payload(nal);
	int ret;

	if (type == HEVC_VPS_NUT)
		ret = param_set_store(&params->vps[bits_u(&b, 4)], &params->versions, nal, NULL, 0);
	else if (type == HEVC_SPS_NUT)
		ret = add_sps(params, nal, &b);
	else
		ret = add_pps(params, nal, &b);
	return ret < 0 ? log_no_memory(params->log) : 0;
}

void hevc_params_free(struct hevc_params *params)
{
	param_sets_free(params->vps, HEVC_MAX_VPS);
	param_sets_free(params->sps, HEVC_MAX_SPS);
	param_sets_free(params->pps, HEVC_MAX_PPS);
}

struct activation hevc_find_activation(const struct hevc_params *params, int pps_id)
{
	struct activation a = { .any_sets = params->versions, .pps_id = pps_id, .sps_id = -1 };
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

const char *hevc_params_conflict(const struct hevc_sps *sps, const struct hevc_pps *pps)
{
	return slvpu_hevc_check_pps(&sps->ctrl, &pps->ctrl) ?:
		       slvpu_hevc_check_range(&sps->ctrl, &pps->range);
}
