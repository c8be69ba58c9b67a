// SPDX-License-Identifier: MIT
/* Describes and checks a VVC stream from its parameter sets, and extracts operation points (C.6). */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include "userspace/lib/frame.h"
#include "userspace/lib/scan.h"
#include "userspace/lib/sei.h"
#include "userspace/lib/vvc/active_vps.h"
#include "userspace/lib/vvc/headers.h"
#include "userspace/lib/vvc/nal_types.h"
#include "userspace/lib/vvc/vvc.h"

/**
 * struct vvc_scan - the state of one stream
 * @scan: the settings and the results
 * @params: the parameter sets
 * @active: those of the last picture
 * @vps: the last VPS that was parsed
 * @checked_sps: the version of the SPS that was last checked against its VPS
 * @checked_pps: for each PPS, how many sets had come when it was last checked against its SPS
 * @lacking: the last picture lacked a parameter set
 * @format: of the last picture
 * @layers: all that a VPS has listed
 * @target_layers: those to extract; 0 for all, and until they are known
 * @max_temporal_id: the highest to extract
 */
struct vvc_scan {
	struct scan *scan;
	struct vvc_params params;
	struct vvc_active active;
	struct vvc_vps vps;
	uint64_t checked_sps;
	uint64_t checked_pps[VVC_MAX_PPS];
	bool lacking;
	struct slvpu_format format;
	uint64_t layers;
	uint64_t target_layers;
	unsigned int max_temporal_id;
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
	struct vvc_sps sps;

	vvc_parse_sps(&b, &sps, &scan->schedules);
	schedules = scan->schedules.data;
	for (size_t i = 0; i < scan->schedules.size / sizeof(*schedules); i++)
		schedules[i].in_sps = true;
	return b.fault ? -ENOMEM : 0;
}

static int describe(struct vvc_scan *v, const struct vvc_sps *sps, const struct vvc_pps *pps)
{
	struct slvpu_stream *stream = &v->scan->stream;
	unsigned int level = sps->ptl.general_level_idc;

	stream->profile = vvc_profile_name(&sps->ptl);
	stream->profile_idc = sps->ptl.general_profile_idc;
	stream->high_tier = sps->ptl.general_tier_flag;
	stream->level = level / 16 * 10 + level % 16 / 3; /* A.4.1 */
	stream->unsupported = sps->refusal ?: pps->refusal;
	if (!vvc_profile_is_supported(&sps->ptl))
		stream->unsupported = "the profile is not supported";
	stream->format = v->format;
	stream->temporal_layer_count = sps->sps_max_sublayers_minus1 + 1;
	for (unsigned int i = 0; i < stream->temporal_layer_count; i++) {
		stream->temporal_layers[i].dpb_size =
			sps->limits[i].max_dec_pic_buffering_minus1 + 1;
		stream->temporal_layers[i].reorder = sps->limits[i].max_num_reorder_pics;
	}
	if (describe_sps_hrd(v->scan, &v->params.sps[sps->sps_seq_parameter_set_id]) ||
	    describe_layer_sets(v, sps))
		return log_no_memory(v->params.log);
	return 0;
}

/* What is wrong with a VPS on its own was said when it came. */
static void check_against_vps(struct vvc_scan *v, const struct vvc_sps *sps)
{
	const struct param_set *sps_set = &v->params.sps[sps->sps_seq_parameter_set_id];
	int id = sps->sps_video_parameter_set_id;
	const struct param_set *set = &v->params.vps[id];
	const struct vvc_params *p = &v->params;

	if (!id || v->checked_sps == sps_set->version)
		return;
	v->checked_sps = sps_set->version;
	if (!set->version)
		param_set_violation(sps_set, p->log, p->violation_level, "SPS",
				    sps->sps_seq_parameter_set_id, "its VPS is missing");
	else if (!vvc_reread_vps(&v->vps, set, NULL))
		param_set_violation(set, p->log, p->violation_level, "VPS", id,
				    vvc_vps_conflict(&v->vps, sps, p->base_layer));
}

/* Returns the format of the pictures, having checked the PPS against its SPS. */
static struct slvpu_format activate(struct vvc_scan *v, const struct vvc_sps *sps,
				    const struct vvc_pps *pps)
{
	int id = pps->pps_pic_parameter_set_id;
	const struct vvc_params *p = &v->params;

	if (sps->refusal || pps->refusal)
		return sps->format;
	vvc_activate(&v->active, p, id);
	if (MAX(v->active.sps_version, v->active.pps_version) > v->checked_pps[id])
		param_set_violation(&p->pps[id], p->log, SLVPU_LOG_ERROR, "PPS", id,
				    v->active.conflict);
	v->checked_pps[id] = p->versions;
	return v->active.conflict ? sps->format : v->active.format;
}

static int scan_picture(struct vvc_scan *v, const struct nal *nal, const struct nal_header *header,
			struct bits *b)
{
	struct slvpu_stream *stream = &v->scan->stream;
	const struct vvc_sps *sps = NULL;
	struct vvc_picture_header ph;
	const struct vvc_pps *pps;
	struct slvpu_format format;

	stream->pictures++;
	stream->temporal_layers[header->temporal_id].pictures++;
	vvc_parse_ph_start(b, &ph);
	pps = vvc_params_pps(&v->params, ph.ph_pic_parameter_set_id);
	if (pps && !b->fault)
		sps = vvc_params_sps(&v->params, pps->pps_seq_parameter_set_id);
	if (!sps && !v->lacking)
		log_error(v->params.log, "byte %" PRIu64 ": a picture's %s is missing", nal->offset,
			  pps ? "SPS" : "PPS");
	v->lacking = !sps;
	if (!sps)
		return 0;

	check_against_vps(v, sps);
	format = activate(v, sps, pps);
	if (stream->profile && !format_same_shape(&v->format, &format))
		stream->format_changes++;
	v->format = format;
	return stream->profile ? 0 : describe(v, sps, pps);
}

/* The standard allows an output layer set to be listed twice, but nothing is gained by it. */
static void warn_of_repeats(struct vvc_scan *v, const struct param_set *set)
{
	const struct slvpu_ctrl_vvc_ols *olss = v->vps.olss;

	for (int i = 1; i < v->vps.ctrl.total_num_olss; i++) {
		int first = 0;

		while (olss[first].output_layers != olss[i].output_layers)
			first++;
		if (first < i)
			log_warning(v->params.log,
				    "byte %" PRIu64 ": VPS %d: layer set %d repeats layer set %d",
				    set->offset, v->vps.ctrl.vps_video_parameter_set_id, i, first);
	}
}

static int scan_vps(struct vvc_scan *v, const struct nal *nal)
{
	const struct slvpu_scanner_settings *settings = &v->scan->settings;
	const struct slvpu_ctrl_vvc_vps *c = &v->vps.ctrl;
	struct vvc_params *p = &v->params;
	struct bits b = nal_payload(nal);
	unsigned int id = bits_u(&b, 4);
	uint64_t before = p->versions;
	int ret = vvc_params_add(p, nal, VVC_VPS_NUT);
	const char *why;

	if (ret || p->versions == before)
		return ret;
	why = vvc_reread_vps(&v->vps, &p->vps[id], NULL);
	param_set_violation(&p->vps[id], p->log, p->violation_level, "VPS", id, why);
	if (!c->total_num_olss)
		return 0;
	warn_of_repeats(v, &p->vps[id]);
	v->layers |= c->layers;
	if (!(settings->flags & SLVPU_SCAN_LAYER_SET))
		return 0;
	if (settings->layer_set >= c->total_num_olss)
		return log_fatal(p->log, -ERANGE,
				 "there is no layer set %u: the last in the VPS is %d",
				 settings->layer_set, c->total_num_olss - 1);
	v->target_layers = v->vps.olss[settings->layer_set].layers;
	if (!v->target_layers)
		return log_fatal(p->log, -ERANGE, "layer set %u is empty", settings->layer_set);
	return 0;
}

static int scan_base_layer(struct vvc_scan *v, const struct nal *nal,
			   const struct nal_header *header)
{
	struct bits b = nal_payload(nal);
	struct sei_message message;

	if (header->type == VVC_PH_NUT || (header->is_slice && bits_flag(&b)))
		return scan_picture(v, nal, header, &b);
	if (header->type == VVC_VPS_NUT)
		return scan_vps(v, nal);
	if (header->type == VVC_EOB_NUT)
		vvc_params_restart(&v->params);
	if (header->type == VVC_PREFIX_SEI_NUT && !v->scan->stream.pictures)
		while (sei_next(&b, &message))
			sei_parse_hdr(&message, &v->scan->stream.hdr);
	return vvc_params_add(&v->params, nal, header->type);
}

/* Timing that is not nested, and the OPI, speak of the whole stream and would mislead in a part. */
static bool keeps(const struct vvc_scan *v, const struct nal *nal, const struct nal_header *header)
{
	bool fewer_layers = v->target_layers && (v->layers & ~v->target_layers);

	if (header->temporal_id > v->max_temporal_id)
		return false;
	if (fewer_layers && header->type == VVC_OPI_NUT)
		return false;
	if (fewer_layers && header->type == VVC_PREFIX_SEI_NUT && sei_has_hrd_timing(nal))
		return false;
	return !v->target_layers || (v->target_layers >> header->layer_id & 1) ||
	       vvc_is_of_all_layers(header->type);
}

int vvc_scan_nal(void *state, const struct nal *nal, const struct nal_header *header)
{
	struct vvc_scan *v = state;
	const struct slvpu_scanner_settings *settings = &v->scan->settings;
	int ret = vvc_params_want(&v->params, header) ? scan_base_layer(v, nal, header) : 0;

	if (ret)
		return ret;
	if (header->is_slice && (settings->flags & SLVPU_SCAN_LAYER_SET) && !v->target_layers &&
	    v->scan->stream.profile) {
		if (settings->layer_set)
			return log_fatal(v->params.log, -ERANGE,
					 "there is no VPS to give the layer set");
		v->target_layers = 1ULL << v->params.base_layer;
	}
	return keeps(v, nal, header);
}

void *vvc_scan_create(struct scan *scan)
{
	const struct slvpu_scanner_settings *settings = &scan->settings;
	struct vvc_scan *v = calloc(1, sizeof(*v));

	if (!v)
		return NULL;
	v->scan = scan;
	v->params.log = &settings->log;
	v->params.violation_level = settings->flags & SLVPU_SCAN_CHECK ? SLVPU_LOG_ERROR :
									 SLVPU_LOG_WARNING;
	vvc_params_restart(&v->params);
	v->max_temporal_id = settings->temporal_layers ? settings->temporal_layers - 1 : UINT_MAX;
	return v;
}

void vvc_scan_destroy(void *state)
{
	struct vvc_scan *v = state;

	vvc_params_free(&v->params);
	free(v);
}
