/* SPDX-License-Identifier: MIT */
/* The parameter sets that a stream has sent (7.4.2.4.2). */
#ifndef USERSPACE_LIB_HEVC_PARAMS_H
#define USERSPACE_LIB_HEVC_PARAMS_H

#include "userspace/lib/hevc/syntax/syntax.h"
#include "userspace/lib/stream/param_set.h"

struct hevc_params {
	struct param_store store;
	struct param_set vps[HEVC_MAX_VPS]; /* parsed only when used */
	struct param_set sps[HEVC_MAX_SPS];
	struct param_set pps[HEVC_MAX_PPS];
};

/*
 * Takes a VPS, SPS or PPS. A broken one is reported and leaves the one before it in place. Returns
 * 0 or -ENOMEM.
 */
int hevc_params_add(struct hevc_params *params, const struct nal *nal, unsigned int type);
void hevc_params_free(struct hevc_params *params);

/* These return NULL if there is no such set. */
static inline const struct hevc_sps *hevc_params_sps(const struct hevc_params *params, int id)
{
	return params->sps[id].parsed.data;
}

static inline const struct hevc_pps *hevc_params_pps(const struct hevc_params *params, int id)
{
	return params->pps[id].parsed.data;
}

/* Looks up the sets of a picture that names this PPS. */
struct activation hevc_find_activation(const struct hevc_params *params, int pps_id);

/* The range extensions of an SPS and a PPS together. */
struct slvpu_ctrl_hevc_range_params hevc_range_params(const struct hevc_sps *sps,
						      const struct hevc_pps *pps);

/* What the slice header in @nal is read with, if it does not continue another. */
struct hevc_slice_context hevc_slice_context(const struct hevc_sps *sps, const struct hevc_pps *pps,
					     const struct nal *nal,
					     const struct nal_header *header);

/* Returns NULL, or why a PPS does not fit its SPS. Neither may have a refusal. */
const char *hevc_params_conflict(const struct hevc_sps *sps, const struct hevc_pps *pps);

#endif
