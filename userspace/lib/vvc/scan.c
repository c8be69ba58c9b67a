// SPDX-License-Identifier: MIT
/* Describes and checks a VVC stream from its parameter sets, and extracts operation points. */
#include <errno.h>
#include <stdlib.h>

#include "firmware/headers/vvc/headers.h"
#include "firmware/headers/vvc/nal_types.h"
#include "userspace/lib/stream/scan.h"
#include "userspace/lib/vvc/operation_points.h"
#include "userspace/lib/vvc/vvc.h"

/**
 * struct vvc_scan - the state of one stream
 * @scan: the settings and the results
 * @params: the parameter sets
 * @active: those of the last picture
 * @info: of @active
 * @vps: the last VPS that was parsed
 * @checked_sps: for scan_is_due(): each SPS against its VPS
 * @checked_pps: each PPS against its SPS
 * @layers: all that a VPS has listed
 * @target: the operation point to extract; it has all layers until its own are known
 */
struct vvc_scan {
	struct scan *scan;
	struct vvc_params params;
	struct vvc_active active;
	struct vvc_active_info info;
	struct vvc_vps vps;
	uint64_t checked_sps[VVC_MAX_SPS];
	uint64_t checked_pps[VVC_MAX_PPS];
	uint64_t layers;
	struct vvc_operation_point target;
};

static int describe_layer_sets(struct vvc_scan *v, const struct vvc_sps *sps)
{
	const struct param_set *set = &v->params.vps[sps->sps_video_parameter_set_id];
	uint64_t base_layer = 1ULL << v->params.base_layer;
	struct scan *scan = v->scan;
	size_t before = scan->schedules.size;
	int ret = 0;

	vvc_reread_vps(&v->vps, set, &scan->schedules);
	if (!sps->sps_video_parameter_set_id || !v->vps.ctrl.total_num_olss) {
		scan->schedules.size = before;
		return buffer_set(&scan->layer_sets, &base_layer, sizeof(base_layer));
	}
	for (int i = 0; !ret && i < v->vps.ctrl.total_num_olss; i++)
		ret = buffer_append(&scan->layer_sets, &v->vps.olss[i].layers, sizeof(uint64_t));
	return ret;
}

/* An SPS is stored without its schedules, so this parses it again. */
static int describe_sps_hrd(struct scan *scan, const struct param_set *set)
{
	struct bits b = param_set_reread(set);
	struct slvpu_schedule *schedules;
	struct vvc_sequence sequence;

	vvc_parse_sequence(&b, &sequence, &scan->schedules);
	schedules = scan->schedules.data;
	for (size_t i = 0; i < scan->schedules.size / sizeof(*schedules); i++)
		schedules[i].in_sps = true;
	return b.fault ? -ENOMEM : 0;
}

/* What is wrong with a VPS on its own was said when it came. */
static void check_against_vps(struct vvc_scan *v, const struct vvc_sps *sps)
{
	const struct param_set *sps_set = &v->params.sps[sps->sps_seq_parameter_set_id];
	int id = sps->sps_video_parameter_set_id;
	const struct param_set *set = &v->params.vps[id];
	const struct vvc_params *p = &v->params;

	if (!id || !scan_is_due(&v->checked_sps[sps->sps_seq_parameter_set_id], sps_set, set))
		return;
	if (!set->version)
		param_set_violation(sps_set, p->store.log, p->store.violation_level, "SPS",
				    sps->sps_seq_parameter_set_id, "its VPS is missing");
	else if (!vvc_reread_vps(&v->vps, set, NULL))
		param_set_violation(set, p->store.log, p->store.violation_level, "VPS", id,
				    vvc_vps_conflict(&v->vps, sps, p->base_layer));
}

/* Returns the format of the pictures, having checked the PPS against its SPS. */
static const struct slvpu_format *activate(struct vvc_scan *v, const struct activation *a)
{
	const struct vvc_params *p = &v->params;
	const struct slvpu_format *largest = &vvc_params_sequence(p, a->sps_id)->format;
	const struct param_set *set = &p->pps[a->pps_id];

	if (a->refusal)
		return largest;
	vvc_activate(&v->active, &v->info, p, a->pps_id);
	if (scan_is_due(&v->checked_pps[a->pps_id], set, &p->sps[a->sps_id]))
		param_set_violation(set, p->store.log, SLVPU_LOG_ERROR, "PPS", a->pps_id,
				    v->info.conflict);
	return v->info.conflict ? largest : &v->info.format;
}

static int scan_picture(struct vvc_scan *v, const struct nal *nal, const struct nal_header *header,
			struct bits *b)
{
	struct vvc_picture_header ph;
	const struct vvc_sps *sps;
	struct activation a;

	vvc_parse_ph_start(b, &ph);
	a = vvc_find_activation(&v->params, ph.ph_pic_parameter_set_id);
	if (!scan_count_picture(v->scan, nal, header, b->fault, &a))
		return 0;
	sps = vvc_params_sps(&v->params, a.sps_id);
	check_against_vps(v, sps);
	if (!scan_describe_picture(v->scan, &a, activate(v, &a)))
		return 0;
	if (describe_sps_hrd(v->scan, &v->params.sps[a.sps_id]) || describe_layer_sets(v, sps))
		return log_no_memory(v->params.store.log);
	return 0;
}

static int choose_layer_set(struct vvc_scan *v)
{
	int ret = scan_check_layer_set(v->scan, v->vps.ctrl.total_num_olss);
	unsigned int index = v->scan->settings.layer_set;

	if (ret)
		return ret;
	v->target.layers = v->vps.olss[index].layers;
	if (!v->target.layers)
		return log_fatal(v->params.store.log, -ERANGE, "layer set %u is empty", index);
	return 0;
}

static int scan_vps(struct vvc_scan *v, const struct nal *nal)
{
	struct bits b = nal_payload(nal);
	unsigned int id = bits_u(&b, 4);
	uint64_t before = v->params.store.versions;
	int ret = vvc_params_add(&v->params, nal, VVC_VPS_NUT);

	if (ret || v->params.store.versions == before ||
	    !vvc_review_vps(&v->vps, &v->params.vps[id], &v->scan->rule_log))
		return ret;
	v->layers |= v->vps.ctrl.layers;
	return v->scan->settings.flags & SLVPU_SCAN_LAYER_SET ? choose_layer_set(v) : 0;
}

static int scan_base_layer(struct vvc_scan *v, const struct nal *nal,
			   const struct nal_header *header)
{
	struct bits b = nal_payload(nal);

	/* A slice begins with sh_picture_header_in_slice_header_flag. */
	if (header->type == VVC_PH_NUT || (header->is_slice && bits_flag(&b)))
		return scan_picture(v, nal, header, &b);
	if (header->type == VVC_VPS_NUT)
		return scan_vps(v, nal);
	if (header->type == VVC_EOB_NUT)
		vvc_params_restart(&v->params);
	if (header->type == VVC_PREFIX_SEI_NUT)
		scan_prefix_sei(v->scan, nal);
	return vvc_params_add(&v->params, nal, header->type);
}

int vvc_scan_nal(void *state, const struct nal *nal, const struct nal_header *header)
{
	struct vvc_scan *v = state;
	int ret = vvc_params_want(&v->params, header) ? scan_base_layer(v, nal, header) : 0;

	if (!ret && header->is_slice && (v->scan->settings.flags & SLVPU_SCAN_LAYER_SET) &&
	    !v->target.layers && v->scan->stream.profile) {
		ret = scan_check_layer_set(v->scan, 0);
		v->target.layers = 1ULL << v->params.base_layer;
	}
	return ret ?: vvc_operation_point_keeps(&v->target, v->layers, nal, header);
}

void *vvc_scan_create(struct scan *scan)
{
	struct vvc_scan *v = calloc(1, sizeof(*v));

	if (!v)
		return NULL;
	v->scan = scan;
	v->params.store.log = &scan->settings.log;
	v->params.store.violation_level = scan->violation_level;
	v->params.max_temporal_id = scan->max_temporal_id;
	vvc_params_restart(&v->params);
	v->target.max_temporal_id = scan->max_temporal_id;
	return v;
}

void vvc_scan_destroy(void *state)
{
	struct vvc_scan *v = state;

	vvc_params_free(&v->params);
	free(v);
}
