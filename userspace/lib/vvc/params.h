/* SPDX-License-Identifier: MIT */
/* The parameter sets that a stream has sent, and the pair that a picture activates. */
#ifndef USERSPACE_LIB_VVC_PARAMS_H
#define USERSPACE_LIB_VVC_PARAMS_H

#include "userspace/lib/stream/param_set.h"
#include "userspace/lib/vvc/syntax/syntax.h"

/**
 * struct vvc_params - the sets of the base layer, and every VPS
 * @store: what they have in common
 * @base_layer: the lowest layer id that has had a picture, or else the highest that there can be
 * @max_temporal_id: the highest sub-layer that is wanted, whose picture rate the formats have
 * @vps: parsed only when used
 * @sps: of &struct vvc_sequence
 * @pps: of &struct vvc_pps
 * @aps: of the payload that a control has for each type
 */
struct vvc_params {
	struct param_store store;
	unsigned int base_layer;
	unsigned int max_temporal_id;
	struct param_set vps[VVC_MAX_VPS];
	struct param_set sps[VVC_MAX_SPS];
	struct param_set pps[VVC_MAX_PPS];
	struct param_set aps[VVC_APS_TYPES][VVC_MAX_APS];
};

/* Forgets which layer is the lowest. */
static inline void vvc_params_restart(struct vvc_params *params)
{
	params->base_layer = SLVPU_VVC_MAX_LAYER_ID;
}

/* Whether a decoder of the lowest layer needs a unit. It learns that layer from the pictures. */
bool vvc_params_want(struct vvc_params *params, const struct nal_header *header);

/*
 * Takes a VPS, SPS, PPS or APS, and ignores other units. A broken set is reported and leaves the
 * one before it in place. Returns 0 or -ENOMEM.
 */
int vvc_params_add(struct vvc_params *params, const struct nal *nal, unsigned int type);
void vvc_params_free(struct vvc_params *params);

/* These return NULL if there is no such set. */
static inline const struct vvc_sequence *vvc_params_sequence(const struct vvc_params *params,
							     int id)
{
	return params->sps[id].parsed.data;
}

static inline const struct vvc_sps *vvc_params_sps(const struct vvc_params *params, int id)
{
	const struct vvc_sequence *sequence = vvc_params_sequence(params, id);

	return sequence ? &sequence->sps : NULL;
}

static inline const struct vvc_pps *vvc_params_pps(const struct vvc_params *params, int id)
{
	return params->pps[id].parsed.data;
}

/* Looks up the sets of a picture that names this PPS. */
struct activation vvc_find_activation(const struct vvc_params *params, int pps_id);

/**
 * struct vvc_active_info - what the library knows of a &struct vvc_active
 * @format: of the pictures
 * @largest: the format of the SPS
 * @fields: sps_field_seq_flag
 * @sps_version: of the set that the SPS came from, or 0
 * @pps_version: of the set that the PPS came from
 * @conflict: NULL, or why the two do not fit each other
 */
struct vvc_active_info {
	struct slvpu_format format;
	struct slvpu_format largest;
	bool fields;
	uint64_t sps_version;
	uint64_t pps_version;
	const char *conflict;
};

/*
 * Copies a PPS and its SPS, so that a set that arrives within a picture cannot change them. Both
 * must exist and have no refusal.
 */
void vvc_activate(struct vvc_active *active, struct vvc_active_info *info,
		  const struct vvc_params *params, int pps_id);

#endif
