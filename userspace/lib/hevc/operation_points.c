// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <string.h>

#include "firmware/headers/hevc/nal_types.h"
#include "userspace/lib/hevc/operation_points.h"
#include "userspace/lib/stream/format.h"
#include "userspace/lib/stream/sei.h"

#define PLACE "byte %" PRIu64 ": VPS %d: "

struct review {
	const struct hevc_vps *vps;
	const struct slvpu_log *log;
	uint64_t offset;
	int id;
};

static void review_layer_sets(const struct review *r)
{
	const struct slvpu_ctrl_hevc_vps *c = &r->vps->ctrl;

	for (int i = 1; i < c->num_layer_sets; i++) {
		uint64_t layers = hevc_layer_set(r->vps, i);
		int first = 0;

		while (hevc_layer_set(r->vps, first) != layers)
			first++;
		if (!layers)
			log_error(r->log, PLACE "layer set %d is empty", r->offset, r->id, i);
		else if (first < i)
			log_error(r->log, PLACE "layer set %d repeats layer set %d", r->offset,
				  r->id, i, first);
		else if (__builtin_popcountll(layers) > c->vps_max_layers_minus1 + 1)
			log_error(r->log,
				  PLACE
				  "layer set %d has more layers than vps_max_layers_minus1 allows",
				  r->offset, r->id, i);
	}
}

/* The index of the first hrd_parameters() that has the same content as number @index. */
static int first_equal_hrd(const struct hevc_vps *vps, int index, size_t first_cpb)
{
	const struct slvpu_ctrl_hevc_hrd *hrds = vps->hrds.data;
	const struct slvpu_ctrl_hevc_cpb *cpbs = vps->cpbs.data;
	size_t other_cpb = 0;
	int i;

	for (i = 0; i < index; i++) {
		struct slvpu_ctrl_hevc_hrd other = hrds[i];
		size_t count = slvpu_hevc_hrd_cpbs(&vps->ctrl, &other);

		other.hrd_layer_set_idx = hrds[index].hrd_layer_set_idx;
		if (!memcmp(&other, &hrds[index], sizeof(other)) &&
		    (!count || !memcmp(cpbs + other_cpb, cpbs + first_cpb, count * sizeof(*cpbs))))
			break;
		other_cpb += count;
	}
	return i;
}

static void review_hrds(const struct review *r)
{
	const struct slvpu_ctrl_hevc_hrd *hrds = r->vps->hrds.data;
	size_t first_cpb = 0;

	for (int i = 0; i < r->vps->ctrl.vps_num_hrd_parameters; i++) {
		int equal = first_equal_hrd(r->vps, i, first_cpb);
		int first = 0;

		while (hrds[first].hrd_layer_set_idx != hrds[i].hrd_layer_set_idx)
			first++;
		if (first < i)
			log_error(
				r->log,
				PLACE
				"hrd_layer_set_idx[%d] repeats hrd_layer_set_idx[%d], which is %d",
				r->offset, r->id, i, first, hrds[i].hrd_layer_set_idx);
		if (equal < i)
			log_warning(
				r->log,
				PLACE
				"hrd_parameters() %d has the same content as hrd_parameters() %d",
				r->offset, r->id, i, equal);
		first_cpb += slvpu_hevc_hrd_cpbs(&r->vps->ctrl, &hrds[i]);
	}
}

bool hevc_review_vps(struct hevc_vps *vps, const struct param_set *set, const struct slvpu_log *log)
{
	struct review review = { .vps = vps, .log = log, .offset = set->offset };
	struct bits b = param_set_reread(set);
	const char *why;

	hevc_parse_vps(&b, vps);
	review.id = vps->ctrl.vps_video_parameter_set_id;
	why = b.fault ?: vps->violation ?: slvpu_hevc_check_vps(&vps->ctrl);
	if (why)
		log_error(log, PLACE "%s", review.offset, review.id, why);
	if (b.fault) {
		vps->ctrl = (struct slvpu_ctrl_hevc_vps){};
		return false;
	}
	review_layer_sets(&review);
	review_hrds(&review);
	return true;
}

const char *hevc_vps_conflict(const struct hevc_vps *vps, const struct hevc_sps *sps)
{
	struct slvpu_hevc_controls request = { .sps = &sps->ctrl };
	struct slvpu_hevc_vps_controls controls = {
		.vps = &vps->ctrl,
		.layer_sets = vps->layer_sets.data,
		.hrd = vps->hrds.data,
		.cpbs = vps->cpbs.data,
		.num_layer_sets = vps->ctrl.num_layer_sets,
		.num_hrd = vps->ctrl.vps_num_hrd_parameters,
		.num_cpbs = vps->cpbs.size / sizeof(*controls.cpbs),
	};

	return slvpu_hevc_check_against_vps(&controls, &request);
}

struct slvpu_ratio hevc_vps_picture_rate(const struct hevc_vps *vps)
{
	return make_ratio(vps->ctrl.vps_time_scale, vps->ctrl.vps_num_units_in_tick);
}

bool hevc_operation_point_keeps(const struct hevc_operation_point *target,
				const struct hevc_operation_point *whole, const struct nal *nal,
				const struct nal_header *header)
{
	bool is_part = (whole->layers & ~target->layers) ||
		       whole->max_temporal_id > target->max_temporal_id;

	if (header->temporal_id > target->max_temporal_id ||
	    !(target->layers >> header->layer_id & 1))
		return false;
	return !(is_part && header->type == HEVC_PREFIX_SEI_NUT && !header->layer_id &&
		 sei_has_hrd_timing(nal));
}
