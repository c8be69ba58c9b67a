// SPDX-License-Identifier: MIT
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include "userspace/lib/hevc/active_vps.h"
#include "userspace/lib/hevc/hevc.h"

/* The first of the most serious messages about a VPS. */
struct finding {
	bool found;
	enum slvpu_log_level level;
	char message[LOG_LINE_SIZE];
};

static void keep_worst(void *opaque, enum slvpu_log_level level, const char *message)
{
	struct finding *worst = opaque;

	if (worst->found && worst->level <= level)
		return;
	worst->found = true;
	worst->level = level;
	snprintf(worst->message, sizeof(worst->message), "%s", message);
}

int hevc_activate_vps(struct hevc_active_vps *active, const struct hevc_params *params,
		      const struct hevc_sps *sps, const struct frontend *f)
{
	const struct param_set *vps_set = &params->vps[sps->ctrl.video_parameter_set_id];
	const struct param_set *sps_set = &params->sps[sps->ctrl.seq_parameter_set_id];
	struct slvpu_ctrl_hevc_vps *c = &active->vps.ctrl;
	struct finding worst = {};
	const struct slvpu_log log = { keep_worst, &worst };
	const char *why;

	if (vps_set->version == active->vps_version && sps_set->version == active->sps_version)
		return 0;
	if (!vps_set->version) {
		*c = (struct slvpu_ctrl_hevc_vps){};
		active->sound = false;
	} else if (vps_set->version != active->vps_version) {
		hevc_review_vps(&active->vps, vps_set, &log);
		active->sound = !worst.found || worst.level == SLVPU_LOG_WARNING;
		c->target_temporal_id = MIN(c->vps_max_sub_layers_minus1, f->max_temporal_id);
	}
	active->vps_version = vps_set->version;
	active->sps_version = sps_set->version;

	why = !vps_set->version ? "its VPS is missing" : hevc_vps_conflict(&active->vps, sps);
	if (why)
		log_error(&log, "byte %" PRIu64 ": SPS %d: %s", sps_set->offset,
			  sps->ctrl.seq_parameter_set_id, why);
	active->usable = active->sound && !why &&
			 active->vps.cpbs.size / sizeof(struct slvpu_ctrl_hevc_cpb) <=
				 SLVPU_HEVC_MAX_CPBS;

	if (worst.found && (f->flags & SLVPU_STRICT))
		return log_fatal(f->log, -EBADMSG, "%s", worst.message);
	if (worst.found)
		log_warning(f->log, "%s%s", worst.message,
			    active->usable ? "" : "; decoding without the VPS");
	return 0;
}

static int copy_list(struct job *job, enum hevc_control control, const struct buffer *list)
{
	return buffer_set(&job->controls[control], list->data, list->size);
}

int hevc_set_vps_controls(const struct hevc_active_vps *active, struct job *job,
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
