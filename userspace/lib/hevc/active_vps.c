// SPDX-License-Identifier: MIT
#include <errno.h>

#include "userspace/lib/hevc/active_vps.h"
#include "userspace/lib/hevc/hevc.h"
#include "userspace/lib/stream/verdict.h"

int hevc_activate_vps(struct hevc_active_vps *active, const struct hevc_params *params,
		      const struct hevc_sps *sps, const struct frontend *f)
{
	const struct param_set *vps_set = &params->vps[sps->ctrl.video_parameter_set_id];
	const struct param_set *sps_set = &params->sps[sps->ctrl.seq_parameter_set_id];
	struct slvpu_ctrl_hevc_vps *c = &active->vps.ctrl;
	struct verdict verdict = {};
	const struct slvpu_log log = verdict_log(&verdict);
	const char *why;

	if (vps_set->version == active->vps_version && sps_set->version == active->sps_version)
		return 0;
	if (!vps_set->version) {
		*c = (struct slvpu_ctrl_hevc_vps){};
		active->sound = false;
	} else if (vps_set->version != active->vps_version) {
		hevc_review_vps(&active->vps, vps_set, &log);
		active->sound = !verdict_has_error(&verdict);
		c->target_temporal_id = MIN(c->vps_max_sub_layers_minus1, f->max_temporal_id);
	}
	active->vps_version = vps_set->version;
	active->sps_version = sps_set->version;

	why = !vps_set->version ? "its VPS is missing" : hevc_vps_conflict(&active->vps, sps);
	param_set_violation(sps_set, &log, SLVPU_LOG_ERROR, "SPS", sps->ctrl.seq_parameter_set_id,
			    why);
	active->usable = active->sound && !why &&
			 active->vps.cpbs.size / sizeof(struct slvpu_ctrl_hevc_cpb) <=
				 SLVPU_HEVC_MAX_CPBS;

	return verdict_report(&verdict, f, active->usable);
}

static int copy_list(struct backend_job *job, enum hevc_control control, const struct buffer *list)
{
	return buffer_set(&job->controls[control], list->data, list->size);
}

int hevc_set_vps_controls(const struct hevc_active_vps *active, struct backend_job *job,
			  unsigned int temporal_id)
{
	/* A control keeps its value, so the lack of a VPS has to be said. */
	static const struct slvpu_ctrl_hevc_vps none;
	const struct hevc_vps *vps = &active->vps;

	if (!active->usable || temporal_id > vps->ctrl.target_temporal_id)
		return buffer_set(&job->controls[HEVC_CONTROL_VPS], &none, sizeof(none));
	if (buffer_set(&job->controls[HEVC_CONTROL_VPS], &vps->ctrl, sizeof(vps->ctrl)) ||
	    copy_list(job, HEVC_CONTROL_LAYER_SETS, &vps->layer_sets) ||
	    copy_list(job, HEVC_CONTROL_HRD, &vps->hrds) ||
	    copy_list(job, HEVC_CONTROL_CPB, &vps->cpbs))
		return -ENOMEM;
	return 0;
}
