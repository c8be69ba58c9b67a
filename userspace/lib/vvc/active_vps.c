// SPDX-License-Identifier: MIT
#include "userspace/lib/stream/verdict.h"
#include "userspace/lib/vvc/active_vps.h"
#include "userspace/lib/vvc/vvc.h"

/* The operation point that is decoded has one layer. Returns whether the VPS lists it. */
static bool choose_target(struct vvc_vps *vps, unsigned int layer_id, unsigned int max_temporal_id)
{
	struct slvpu_ctrl_vvc_vps *c = &vps->ctrl;

	c->target_temporal_id = MIN(c->vps_max_sublayers_minus1, max_temporal_id);
	for (c->target_ols_idx = 0; c->target_ols_idx < c->total_num_olss; c->target_ols_idx++)
		if (vps->olss[c->target_ols_idx].layers == 1ULL << layer_id)
			return true;
	return false;
}

int vvc_activate_vps(struct vvc_active_vps *active, const struct vvc_params *params,
		     const struct vvc_sps *sps, const struct frontend *f)
{
	const struct param_set *sps_set = &params->sps[sps->sps_seq_parameter_set_id];
	int id = sps->sps_video_parameter_set_id;
	const struct param_set *set = &params->vps[id];
	bool is_new = set->version != active->vps_version;
	struct verdict verdict = {};
	const struct slvpu_log log = verdict_log(&verdict);

	if (!is_new && sps_set->version == active->sps_version)
		return 0;
	active->vps_version = set->version;
	active->sps_version = sps_set->version;
	active->usable = false;
	if (!id)
		return 0;

	if (!set->version) {
		param_set_violation(sps_set, &log, SLVPU_LOG_ERROR, "VPS", id, "it is missing");
		active->sound = false;
	} else if (is_new) {
		vvc_review_vps(&active->vps, set, &log);
		active->sound = !verdict_has_error(&verdict);
	}
	if (active->sound) {
		const char *why = vvc_vps_conflict(&active->vps, sps, params->base_layer);

		param_set_violation(set, &log, SLVPU_LOG_ERROR, "VPS", id, why);
		active->usable =
			!why && choose_target(&active->vps, params->base_layer, f->max_temporal_id);
	}
	return verdict_report(&verdict, f, active->usable);
}

int vvc_set_vps_controls(const struct vvc_active_vps *active, struct backend_job *job,
			 const struct slvpu_ctrl_vvc_decode_params *decode)
{
	/* A control keeps its value, so the lack of a VPS has to be said. */
	static const struct slvpu_ctrl_vvc_vps none;
	const struct vvc_vps *vps = &active->vps;
	size_t count = vps->ctrl.total_num_olss;

	if (!active->usable || slvpu_vvc_check_against_vps(&vps->ctrl, vps->olss, count, decode))
		return buffer_set(&job->controls[VVC_CONTROL_VPS], &none, sizeof(none));
	return buffer_set(&job->controls[VVC_CONTROL_VPS], &vps->ctrl, sizeof(vps->ctrl)) ?:
		       buffer_set(&job->controls[VVC_CONTROL_OLS], vps->olss,
				  count * sizeof(*vps->olss));
}
