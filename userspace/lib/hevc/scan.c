// SPDX-License-Identifier: MIT
/* Describes and checks an HEVC stream from its parameter sets. */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include "userspace/lib/frame.h"
#include "userspace/lib/hevc/hevc.h"
#include "userspace/lib/hevc/nal_types.h"
#include "userspace/lib/hevc/operation_points.h"
#include "userspace/lib/hevc/slice.h"
#include "userspace/lib/scan.h"
#include "userspace/lib/sei.h"

/**
 * struct hevc_scan - the state of one stream
 * @scan: the settings and the results
 * @rule_log: for rules that a decoder can live with; lowers errors unless we are checking
 * @params: the parameter sets
 * @vps: each VPS, as parsed when it came
 * @checked: for each PPS, the newest version among it, its SPS and its VPS when last checked
 * @lacking: the last picture lacked a parameter set
 * @format: of the last picture
 * @target: the operation point to extract
 * @slice_temporal_id: of the last slice
 * @whole: all that the stream is known to hold
 */
struct hevc_scan {
	struct scan *scan;
	struct slvpu_log rule_log;
	struct hevc_params params;
	struct hevc_vps vps[HEVC_MAX_VPS];
	uint64_t checked[HEVC_MAX_PPS];
	bool lacking;
	struct slvpu_format format;
	struct hevc_operation_point target;
	unsigned int slice_temporal_id;
	struct hevc_operation_point whole;
};

static void log_rule(void *opaque, enum slvpu_log_level level, const char *message)
{
	const struct hevc_scan *h = opaque;

	log_write(h->params.log, MAX(level, h->params.violation_level), "%s", message);
}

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
				/* E.2.3 */
				.layer_set = hrd->hrd_layer_set_idx,
				.temporal_id = temporal_id,
				.in_sps = in_sps,
				.vcl = vcl,
				.constant = cpb->flags & SLVPU_HEVC_CPB_FLAG_CBR,
				.bit_rate = (cpb->bit_rate_value_minus1 + 1ULL)
					    << (6 + hrd->bit_rate_scale),
				.cpb_size = (cpb->cpb_size_value_minus1 + 1ULL)
					    << (4 + hrd->cpb_size_scale),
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
	if (!scan->stream.format.picture_rate.num)
		scan->stream.format.picture_rate = hevc_vps_picture_rate(vps);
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

static int describe(struct hevc_scan *h, const struct hevc_sps *sps, const struct hevc_pps *pps)
{
	struct slvpu_stream *stream = &h->scan->stream;

	stream->profile = hevc_profile_name(&sps->ptl);
	stream->profile_idc = sps->ptl.general_profile_idc;
	stream->high_tier = sps->ptl.general_tier_flag;
	stream->level = sps->ptl.general_level_idc / 3;
	stream->unsupported = sps->refusal ?: pps->refusal;
	if (!hevc_profile_is_supported(&sps->ptl))
		stream->unsupported = "the profile is not supported";
	stream->format = sps->format;
	stream->temporal_layer_count = sps->ctrl.sps_max_sub_layers_minus1 + 1;
	for (unsigned int i = 0; i < stream->temporal_layer_count; i++) {
		stream->temporal_layers[i].dpb_size =
			sps->limits[i].max_dec_pic_buffering_minus1 + 1;
		stream->temporal_layers[i].reorder = sps->limits[i].max_num_reorder_pics;
	}
	if (describe_vps(h->scan, &h->vps[sps->ctrl.video_parameter_set_id]) ||
	    describe_sps_hrd(h->scan, &h->params.sps[sps->ctrl.seq_parameter_set_id]))
		return log_no_memory(h->params.log);
	return 0;
}

/* The rules between parameter sets, which hold for those that a picture activates. */
static void check_activation(struct hevc_scan *h, const struct hevc_sps *sps,
			     const struct hevc_pps *pps)
{
	int vps_id = sps->ctrl.video_parameter_set_id, sps_id = sps->ctrl.seq_parameter_set_id;
	int pps_id = pps->ctrl.pic_parameter_set_id;
	const struct hevc_params *p = &h->params;
	uint64_t upper = MAX(p->vps[vps_id].version, p->sps[sps_id].version);
	const char *why;

	if (upper > h->checked[pps_id]) {
		why = !p->vps[vps_id].version ? "its VPS is missing" :
						hevc_vps_conflict(&h->vps[vps_id], sps);
		if (why)
			log_error(&h->rule_log, "byte %" PRIu64 ": SPS %d: %s",
				  p->sps[sps_id].offset, sps_id, why);
	}
	if (MAX(upper, p->pps[pps_id].version) > h->checked[pps_id]) {
		why = sps->refusal || pps->refusal ? NULL : hevc_params_conflict(sps, pps);
		if (why)
			log_error(p->log, "byte %" PRIu64 ": PPS %d: %s", p->pps[pps_id].offset,
				  pps_id, why);
	}
	h->checked[pps_id] = p->versions;
}

static int scan_slice(struct hevc_scan *h, const struct nal *nal, const struct nal_header *header)
{
	struct slvpu_stream *stream = &h->scan->stream;
	struct bits b = nal_payload(nal);
	struct hevc_slice_start start = hevc_parse_slice_start(&b, header->type);
	const struct hevc_pps *pps = hevc_params_pps(&h->params, start.slice_pic_parameter_set_id);
	const struct hevc_sps *sps = NULL;

	if (!start.first_slice_segment_in_pic_flag)
		return 0;
	stream->pictures++;
	stream->temporal_layers[header->temporal_id].pictures++;
	if (pps && !b.fault)
		sps = hevc_params_sps(&h->params, pps->pps_seq_parameter_set_id);
	if (!sps && !h->lacking)
		log_error(h->params.log, "byte %" PRIu64 ": a picture's %s is missing", nal->offset,
			  pps ? "SPS" : "PPS");
	h->lacking = !sps;
	if (!sps)
		return 0;

	check_activation(h, sps, pps);
	if (stream->profile && !format_same_shape(&h->format, &sps->format))
		stream->format_changes++;
	h->format = sps->format;
	return stream->profile ? 0 : describe(h, sps, pps);
}

static int choose_layer_set(struct hevc_scan *h, const struct hevc_vps *vps)
{
	unsigned int index = h->scan->settings.layer_set;

	if (index >= vps->ctrl.num_layer_sets)
		return log_fatal(h->params.log, -ERANGE,
				 "there is no layer set %u: the last in the VPS is %d", index,
				 vps->ctrl.num_layer_sets - 1);
	h->target.layers = hevc_layer_set(vps, index);
	if (!(h->target.layers & 1))
		return log_fatal(h->params.log, -ERANGE, "layer set %u lacks the base layer",
				 index);
	return 0;
}

static int scan_vps(struct hevc_scan *h, const struct nal *nal)
{
	struct bits b = nal_payload(nal);
	unsigned int id = bits_u(&b, 4);
	uint64_t before = h->params.versions;
	struct hevc_vps *vps = &h->vps[id];
	int ret = hevc_params_add(&h->params, nal, HEVC_VPS_NUT);

	if (ret || h->params.versions == before ||
	    !hevc_review_vps(vps, &h->params.vps[id], &h->rule_log))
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
	struct bits b = nal_payload(nal);
	struct sei_message message;

	if (header->is_slice)
		return scan_slice(h, nal, header);
	if (header->type == HEVC_VPS_NUT)
		return scan_vps(h, nal);
	if (header->type == HEVC_SPS_NUT || header->type == HEVC_PPS_NUT)
		return hevc_params_add(&h->params, nal, header->type);
	if (header->type == HEVC_PREFIX_SEI_NUT && !h->scan->stream.profile)
		while (sei_next(&b, &message))
			sei_parse_hdr(&message, &h->scan->stream.hdr);
	return 0;
}

int hevc_scan_nal(void *state, const struct nal *nal, const struct nal_header *header)
{
	struct hevc_scan *h = state;
	int ret = header->layer_id ? 0 : scan_base_layer(h, nal, header);

	if (ret)
		return ret;
	if (header->is_slice && h->scan->settings.layer_set && !(h->whole.layers & 1) &&
	    h->scan->stream.profile && (h->scan->settings.flags & SLVPU_SCAN_LAYER_SET))
		return log_fatal(h->params.log, -ERANGE, "there is no VPS to give the layer set");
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
	h->rule_log = (struct slvpu_log){ log_rule, h };
	h->params.log = &settings->log;
	h->params.violation_level = settings->flags & SLVPU_SCAN_CHECK ? SLVPU_LOG_ERROR :
									 SLVPU_LOG_WARNING;
	h->target.layers = settings->flags & SLVPU_SCAN_LAYER_SET ? 1 : UINT64_MAX;
	h->target.max_temporal_id = settings->temporal_layers ? settings->temporal_layers - 1 :
								UINT_MAX;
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
