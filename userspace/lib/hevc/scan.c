// SPDX-License-Identifier: MIT
/* Describes and checks an HEVC stream from its parameter sets, and extracts operation points. */
#include <errno.h>
#include <stdlib.h>

#include "firmware/headers/hevc/nal_types.h"
#include "firmware/headers/hevc/slice.h"
#include "userspace/lib/hevc/hevc.h"
#include "userspace/lib/hevc/operation_points.h"
#include "userspace/lib/stream/scan.h"

/**
 * struct hevc_scan - the state of one stream
 * @scan: the settings and the results
 * @params: the parameter sets
 * @vps: each VPS, as parsed when it came
 * @checked_sps: for scan_is_due(): each SPS against its VPS
 * @checked_pps: each PPS against its SPS
 * @target: the operation point to extract
 * @slice_temporal_id: of the last slice
 * @whole: all that the stream is known to hold
 */
struct hevc_scan {
	struct scan *scan;
	struct hevc_params params;
	struct hevc_vps vps[HEVC_MAX_VPS];
	uint64_t checked_sps[HEVC_MAX_SPS];
	uint64_t checked_pps[HEVC_MAX_PPS];
	struct hevc_operation_point target;
	unsigned int slice_temporal_id;
	struct hevc_operation_point whole;
};

static int add_schedules(struct scan *scan, const struct slvpu_ctrl_hevc_hrd *hrd, int sub_layers,
			 const struct slvpu_ctrl_hevc_cpb **cpbs, bool in_sps)
{
	static const uint32_t present[] = { SLVPU_HEVC_HRD_FLAG_NAL_PARAMETERS_PRESENT,
					    SLVPU_HEVC_HRD_FLAG_VCL_PARAMETERS_PRESENT };

	for (int i = 0; i < 2 * sub_layers; i++) {
		int temporal_id = i / 2, vcl = i % 2;

		if (!(hrd->flags & present[vcl]))
			continue;
		for (int n = 0; n <= hrd->sub_layers[temporal_id].cpb_cnt_minus1; n++) {
			const struct slvpu_ctrl_hevc_cpb *cpb = (*cpbs)++;
			struct slvpu_schedule schedule = {
				.layer_set = hrd->hrd_layer_set_idx,
				.temporal_id = temporal_id,
				.in_sps = in_sps,
				.vcl = vcl,
				.constant = cpb->flags & SLVPU_HEVC_CPB_FLAG_CBR,
				.bit_rate = hrd_bit_rate(cpb->bit_rate_value_minus1,
							 hrd->bit_rate_scale),
				.cpb_size = hrd_cpb_size(cpb->cpb_size_value_minus1,
							 hrd->cpb_size_scale),
			};

			if (buffer_append(&scan->schedules, &schedule, sizeof(schedule)))
				return -ENOMEM;
		}
	}
	return 0;
}

static int describe_vps(struct scan *scan, const struct hevc_vps *vps)
{
	const struct slvpu_ctrl_hevc_hrd *hrds = vps->hrds.data;
	const struct slvpu_ctrl_hevc_cpb *cpbs = vps->cpbs.data;
	static const uint64_t base_layer = 1;
	int ret;

	if (!vps->ctrl.num_layer_sets)
		return buffer_set(&scan->layer_sets, &base_layer, sizeof(base_layer));
	ret = buffer_set(&scan->layer_sets, vps->layer_sets.data, vps->layer_sets.size);
	for (int i = 0; !ret && i < vps->ctrl.vps_num_hrd_parameters; i++)
		ret = add_schedules(scan, &hrds[i], vps->ctrl.vps_max_sub_layers_minus1 + 1, &cpbs,
				    false);
	return ret;
}

/* An SPS is stored without its CPBs, so this parses it again. */
static int describe_sps_hrd(struct scan *scan, const struct param_set *set)
{
	struct bits b = param_set_reread(set);
	const struct slvpu_ctrl_hevc_cpb *next;
	struct buffer cpbs = {};
	struct hevc_sps sps;
	int ret;

	hevc_parse_sps(&b, &sps, &cpbs);
	next = cpbs.data;
	ret = add_schedules(scan, &sps.vui.hrd, sps.ctrl.sps_max_sub_layers_minus1 + 1, &next,
			    true);
	buffer_free(&cpbs);
	return ret;
}

/* The rules between parameter sets, which hold for those that a picture activates. */
static void check_activation(struct hevc_scan *h, const struct activation *a)
{
	const struct hevc_params *p = &h->params;
	const struct hevc_sps *sps = hevc_params_sps(p, a->sps_id);
	const struct param_set *sps_set = &p->sps[a->sps_id], *pps_set = &p->pps[a->pps_id];
	int vps_id = sps->ctrl.video_parameter_set_id;
	const char *why;

	if (scan_is_due(&h->checked_sps[a->sps_id], sps_set, &p->vps[vps_id])) {
		why = p->vps[vps_id].version ? hevc_vps_conflict(&h->vps[vps_id], sps) :
					       "its VPS is missing";
		param_set_violation(sps_set, p->store.log, p->store.violation_level, "SPS",
				    a->sps_id, why);
	}
	if (scan_is_due(&h->checked_pps[a->pps_id], pps_set, sps_set) && !a->refusal) {
		why = hevc_params_conflict(sps, hevc_params_pps(p, a->pps_id));
		param_set_violation(pps_set, p->store.log, SLVPU_LOG_ERROR, "PPS", a->pps_id, why);
	}
}

static int scan_slice(struct hevc_scan *h, const struct nal *nal, const struct nal_header *header)
{
	struct bits b = nal_payload(nal);
	struct hevc_slice_start start = hevc_parse_slice_start(&b, header->type);
	struct activation a = hevc_find_activation(&h->params, start.slice_pic_parameter_set_id);
	struct slvpu_format format;
	const struct hevc_sps *sps;
	const struct hevc_vps *vps;

	if (!start.first_slice_segment_in_pic_flag ||
	    !scan_count_picture(h->scan, nal, header, b.fault, &a))
		return 0;
	check_activation(h, &a);
	sps = hevc_params_sps(&h->params, a.sps_id);
	vps = &h->vps[sps->ctrl.video_parameter_set_id];
	format = hevc_format(sps, vps, h->scan->max_temporal_id);
	if (!scan_describe_picture(h->scan, &a, &format))
		return 0;
	if (describe_vps(h->scan, vps) || describe_sps_hrd(h->scan, &h->params.sps[a.sps_id]))
		return log_no_memory(h->params.store.log);
	return 0;
}

static int choose_layer_set(struct hevc_scan *h, const struct hevc_vps *vps)
{
	int ret = scan_check_layer_set(h->scan, vps->ctrl.num_layer_sets);
	unsigned int index = h->scan->settings.layer_set;

	if (ret)
		return ret;
	h->target.layers = hevc_layer_set(vps, index);
	if (!(h->target.layers & 1))
		return log_fatal(h->params.store.log, -ERANGE, "layer set %u lacks the base layer",
				 index);
	return 0;
}

static int scan_vps(struct hevc_scan *h, const struct nal *nal)
{
	struct bits b = nal_payload(nal);
	unsigned int id = bits_u(&b, 4);
	uint64_t before = h->params.store.versions;
	struct hevc_vps *vps = &h->vps[id];
	int ret = hevc_params_add(&h->params, nal, HEVC_VPS_NUT);

	if (ret || h->params.store.versions == before ||
	    !hevc_review_vps(vps, &h->params.vps[id], &h->scan->rule_log))
		return ret;
	for (int i = 0; i < vps->ctrl.num_layer_sets; i++)
		h->whole.layers |= hevc_layer_set(vps, i);
	h->whole.max_temporal_id =
		MAX(h->whole.max_temporal_id, vps->ctrl.vps_max_sub_layers_minus1);
	return h->scan->settings.flags & SLVPU_SCAN_LAYER_SET ? choose_layer_set(h, vps) : 0;
}

static int scan_base_layer(struct hevc_scan *h, const struct nal *nal,
			   const struct nal_header *header)
{
	if (header->is_slice)
		return scan_slice(h, nal, header);
	if (header->type == HEVC_VPS_NUT)
		return scan_vps(h, nal);
	if (header->type == HEVC_SPS_NUT || header->type == HEVC_PPS_NUT)
		return hevc_params_add(&h->params, nal, header->type);
	if (header->type == HEVC_PREFIX_SEI_NUT)
		scan_prefix_sei(h->scan, nal);
	return 0;
}

int hevc_scan_nal(void *state, const struct nal *nal, const struct nal_header *header)
{
	struct hevc_scan *h = state;
	int ret = header->layer_id ? 0 : scan_base_layer(h, nal, header);

	if (!ret && header->is_slice && (h->scan->settings.flags & SLVPU_SCAN_LAYER_SET) &&
	    !h->whole.layers && h->scan->stream.profile)
		ret = scan_check_layer_set(h->scan, 0);
	if (ret)
		return ret;
	if (header->is_slice)
		h->slice_temporal_id = header->temporal_id;
	/* 7.4.2.2 puts a picture's hash in its sub-layer or above, but x265 puts them all in 0. */
	if (header->type == HEVC_SUFFIX_SEI_NUT && h->slice_temporal_id > h->target.max_temporal_id)
		return 0;
	return hevc_operation_point_keeps(&h->target, &h->whole, nal, header);
}

void *hevc_scan_create(struct scan *scan)
{
	const struct slvpu_scanner_settings *settings = &scan->settings;
	struct hevc_scan *h = calloc(1, sizeof(*h));

	if (!h)
		return NULL;
	h->scan = scan;
	h->params.store.log = &settings->log;
	h->params.store.violation_level = scan->violation_level;
	h->target.layers = settings->flags & SLVPU_SCAN_LAYER_SET ? 1 : UINT64_MAX;
	h->target.max_temporal_id = scan->max_temporal_id;
	return h;
}

void hevc_scan_destroy(void *state)
{
	struct hevc_scan *h = state;

	hevc_params_free(&h->params);
	for (int i = 0; i < HEVC_MAX_VPS; i++)
		hevc_free_vps(&h->vps[i]);
	free(h);
}
