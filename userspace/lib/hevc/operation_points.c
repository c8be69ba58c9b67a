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

/* The rate that HRD parameters fix for a sub-layer (E.3.2), or zero. */
static struct slvpu_ratio fixed_rate(const struct slvpu_ctrl_hevc_hrd *hrd,
				     unsigned int temporal_id, uint32_t time_scale,
				     uint32_t num_units_in_tick)
{
	const struct slvpu_hevc_hrd_sub_layer *s = &hrd->sub_layers[temporal_id];

	if (!(s->flags & SLVPU_HEVC_HRD_SUB_LAYER_FLAG_FIXED_PIC_RATE_WITHIN_CVS))
		return (struct slvpu_ratio){};
	return hrd_picture_rate(time_scale, num_units_in_tick, s->elemental_duration_in_tc_minus1);
}

static struct slvpu_ratio fixed_rate_in_vps(const struct hevc_vps *vps, unsigned int temporal_id)
{
	const struct slvpu_ctrl_hevc_hrd *hrds = vps->hrds.data;
	const struct slvpu_ctrl_hevc_vps *c = &vps->ctrl;

	for (int i = 0; i < c->vps_num_hrd_parameters; i++)
		if (!hrds[i].hrd_layer_set_idx)
			return fixed_rate(&hrds[i], temporal_id, c->vps_time_scale,
					  c->vps_num_units_in_tick);
	return (struct slvpu_ratio){};
}

struct slvpu_format hevc_format(const struct hevc_sps *sps, const struct hevc_vps *vps,
				unsigned int max_temporal_id)
{
	unsigned int highest = sps->ctrl.sps_max_sub_layers_minus1;
	unsigned int target = MIN(highest, max_temporal_id);
	const struct hevc_vui *vui = &sps->vui;
	const struct slvpu_ratio rates[] = {
		fixed_rate(&vui->hrd, target, vui->vui_time_scale, vui->vui_num_units_in_tick),
		fixed_rate_in_vps(vps, target),
		sps->format.picture_rate,
		fixed_rate_in_vps(vps, highest),
		make_ratio(vps->ctrl.vps_time_scale, vps->ctrl.vps_num_units_in_tick),
	};
	struct slvpu_format format = sps->format;

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		format.picture_rate = rates[i];
		if (rates[i].num)
			break;
	}
	return format;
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
