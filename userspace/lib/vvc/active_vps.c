// SPDX-License-Identifier: MIT
#include <errno.h>
#include <inttypes.h>

#include "userspace/lib/vvc/active_vps.h"
#include "userspace/lib/vvc/vvc.h"

const char *vvc_reread_vps(struct vvc_vps *vps, const struct param_set *set,
			   struct buffer *schedules)
{
	struct bits b;

	vps->ctrl.total_num_olss = 0;
	if (!set->version)
		return "it is missing";
	b = param_set_reread(set);
	vvc_parse_vps(&b, vps, schedules);
	if (b.fault)
		vps->ctrl.total_num_olss = 0;
	return b.fault ?: vps->violation;
}

const char *vvc_vps_conflict(const struct vvc_vps *vps, const struct vvc_sps *sps,
			     unsigned int layer_id)
{
	if (!(vps->ctrl.layers >> layer_id & 1))
		return "it lacks the layer of a picture that refers to it";
	if (vps->ctrl.direct_ref_layers[layer_id])
		return "the stream's lowest layer refers to others";
	if (sps->sps_max_sublayers_minus1 > vps->ctrl.vps_max_sublayers_minus1)
		return "it has fewer sub-layers than an SPS that refers to it";
	return NULL;
}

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
	uint64_t offset = set->version ? set->offset : sps_set->offset;
	const char *why;

	if (set->version == active->vps_version && sps_set->version == active->sps_version)
		return 0;
	active->vps_version = set->version;
	active->sps_version = sps_set->version;
	active->usable = false;
	if (!id)
		return 0;

	why = vvc_reread_vps(&active->vps, set, NULL) ?:
		      vvc_vps_conflict(&active->vps, sps, params->base_layer);
	if (why && (f->flags & SLVPU_STRICT))
		return log_fatal(f->log, -EBADMSG, "byte %" PRIu64 ": VPS %d: %s", offset, id, why);
	if (why)
		log_warning(f->log, "byte %" PRIu64 ": VPS %d: %s; decoding without the VPS",
			    offset, id, why);
	else
		active->usable =
			choose_target(&active->vps, params->base_layer, f->max_temporal_id);
	return 0;
}

int vvc_set_vps_controls(const struct vvc_active_vps *active, struct job *job,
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
