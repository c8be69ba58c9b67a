// SPDX-License-Identifier: MIT
#include <errno.h>
#include <inttypes.h>

#include "userspace/lib/hevc/nal_types.h"
#include "userspace/lib/hevc/params.h"

/* Returns 1 if the content is new, 0 if it is repeated, or -ENOMEM. */
static int store(struct hevc_params *params, struct hevc_param_set *set, const struct nal *nal,
		 const void *parsed, size_t parsed_size)
{
	if (buffer_equals(&set->nal, nal->data, nal->size))
		return 0;
	if (buffer_set(&set->nal, nal->data, nal->size) ||
	    buffer_set(&set->parsed, parsed, parsed_size))
		return log_no_memory(params->log);
	set->offset = nal->offset;
	set->version = ++params->versions;
	return 1;
}

static int report_broken(struct hevc_params *params, const struct nal *nal, const char *kind,
			 const char *fault)
{
	log_error(params->log, "byte %" PRIu64 ": %s is broken: %s", nal->offset, kind, fault);
	return 0;
}

static void report_violation(struct hevc_params *params, const struct nal *nal, const char *kind,
			     int id, const char *violation)
{
	if (violation)
		log_write(params->log, params->violation_level, "byte %" PRIu64 ": %s %d: %s",
			  nal->offset, kind, id, violation);
}

static int add_sps(struct hevc_params *params, const struct nal *nal, struct bits *b)
{
	struct hevc_sps sps;
	int ret;

	hevc_parse_sps(b, &sps, NULL);
	if (b->fault)
		return report_broken(params, nal, "an SPS", b->fault);
	ret = store(params, &params->sps[sps.ctrl.seq_parameter_set_id], nal, &sps, sizeof(sps));
	if (ret > 0)
		report_violation(params, nal, "SPS", sps.ctrl.seq_parameter_set_id, sps.violation);
	return ret;
}

static int add_pps(struct hevc_params *params, const struct nal *nal, struct bits *b)
{
	struct hevc_pps pps;
	int ret;

	hevc_parse_pps(b, &pps);
	if (b->fault)
		return report_broken(params, nal, "a PPS", b->fault);
	ret = store(params, &params->pps[pps.ctrl.pic_parameter_set_id], nal, &pps, sizeof(pps));
	if (ret > 0)
		report_violation(params, nal, "PPS", pps.ctrl.pic_parameter_set_id, pps.violation);
	return ret;
}

int hevc_params_add(struct hevc_params *params, const struct nal *nal, unsigned int type)
{
	struct bits b = nal_payload(nal);
	int ret;

	if (type == HEVC_VPS_NUT)
		ret = store(params, &params->vps[bits_u(&b, 4)], nal, NULL, 0);
	else if (type == HEVC_SPS_NUT)
		ret = add_sps(params, nal, &b);
	else
		ret = add_pps(params, nal, &b);
	return MIN(ret, 0);
}

static void free_sets(struct hevc_param_set *sets, int count)
{
	for (int i = 0; i < count; i++) {
		buffer_free(&sets[i].nal);
		buffer_free(&sets[i].parsed);
	}
}

void hevc_params_free(struct hevc_params *params)
{
	free_sets(params->vps, HEVC_MAX_VPS);
	free_sets(params->sps, HEVC_MAX_SPS);
	free_sets(params->pps, HEVC_MAX_PPS);
}

struct bits hevc_params_reread(const struct hevc_param_set *set)
{
	struct nal nal = { .data = set->nal.data, .size = set->nal.size };

	return nal_payload(&nal);
}

struct slvpu_ctrl_hevc_range_params hevc_range_params(const struct hevc_sps *sps,
						      const struct hevc_pps *pps)
{
	struct slvpu_ctrl_hevc_range_params range = pps->range;

	range.flags |= sps->range_flags;
	return range;
}

const char *hevc_params_conflict(const struct hevc_sps *sps, const struct hevc_pps *pps)
{
	return slvpu_hevc_check_pps(&sps->ctrl, &pps->ctrl) ?:
		       slvpu_hevc_check_range(&sps->ctrl, &pps->range);
}
