// SPDX-License-Identifier: MIT
#include <inttypes.h>

#include "firmware/headers/vvc/nal_types.h"
#include "userspace/lib/stream/sei.h"
#include "userspace/lib/vvc/operation_points.h"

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

/* The standard allows an output layer set to be listed twice, but nothing is gained by it. */
static void warn_of_repeats(const struct vvc_vps *vps, const struct param_set *set,
			    const struct slvpu_log *log)
{
	const struct slvpu_ctrl_vvc_ols *olss = vps->olss;

	for (int i = 1; i < vps->ctrl.total_num_olss; i++) {
		int first = 0;

		while (olss[first].output_layers != olss[i].output_layers)
			first++;
		if (first < i)
			log_warning(log,
				    "byte %" PRIu64 ": VPS %d: layer set %d repeats layer set %d",
				    set->offset, vps->ctrl.vps_video_parameter_set_id, i, first);
	}
}

bool vvc_review_vps(struct vvc_vps *vps, const struct param_set *set, const struct slvpu_log *log)
{
	const char *why = vvc_reread_vps(vps, set, NULL);

	param_set_violation(set, log, SLVPU_LOG_ERROR, "VPS", vps->ctrl.vps_video_parameter_set_id,
			    why);
	warn_of_repeats(vps, set, log);
	return vps->ctrl.total_num_olss;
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

/* Timing that is not nested, and the OPI, speak of the whole stream and would mislead in a part. */
bool vvc_operation_point_keeps(const struct vvc_operation_point *target, uint64_t all_layers,
			       const struct nal *nal, const struct nal_header *header)
{
	bool fewer_layers = target->layers && (all_layers & ~target->layers);

	if (header->temporal_id > target->max_temporal_id)
		return false;
	if (fewer_layers && header->type == VVC_OPI_NUT)
		return false;
	if (fewer_layers && header->type == VVC_PREFIX_SEI_NUT && sei_has_hrd_timing(nal))
		return false;
	return !target->layers || (target->layers >> header->layer_id & 1) ||
	       vvc_is_of_all_layers(header->type);
}
