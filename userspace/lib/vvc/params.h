/* SPDX-License-Identifier: MIT */
/* The parameter sets that a stream has sent, and the pair that a picture activates. */
#ifndef USERSPACE_LIB_VVC_PARAMS_H
#define USERSPACE_LIB_VVC_PARAMS_H

#include "userspace/lib/stream/param_set.h"
#include "userspace/lib/vvc/syntax/syntax.h"

/* The values of aps_params_type. */
enum vvc_aps_type {
	VVC_ALF_APS,
	VVC_LMCS_APS,
	VVC_SCALING_APS,
	VVC_APS_TYPES,
};

#define VVC_MAX_APS 8

/**
 * struct vvc_params - the sets of the base layer, and every VPS
 * @store: what they have in common
 * @base_layer: the lowest layer id that has had a picture, or else the highest that there can be
 * @vps: parsed only when used
 * @sps: of &struct vvc_sps
 * @pps: of &struct vvc_pps
 * @aps: of the payload that a control has for each type
 */
struct vvc_params {
	struct param_store store;
	unsigned int base_layer;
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
static inline const struct vvc_sps *vvc_params_sps(const struct vvc_params *params, int id)
{
	return params->sps[id].parsed.data;
}

static inline const struct vvc_pps *vvc_params_pps(const struct vvc_params *params, int id)
{
	return params->pps[id].parsed.data;
}

/* Looks up the sets of a picture that names this PPS. */
struct activation vvc_find_activation(const struct vvc_params *params, int pps_id);

/**
 * struct vvc_active - a PPS and its SPS, with all that follows from the two
 * @sps: a copy, so that a set that arrives within a picture cannot change it. It has at least one
 *	subpicture.
 * @pps: a copy, with its control, tiles, rectangular slices and subpicture ids complete
 * @format: of the pictures
 * @sps_version: of the set that @sps came from, or 0
 * @pps_version: of the set that @pps came from
 * @conflict: NULL, or why the two do not fit each other
 */
struct vvc_active {
	struct vvc_sps sps;
	struct vvc_pps pps;
	struct slvpu_format format;
	uint64_t sps_version;
	uint64_t pps_version;
	const char *conflict;
};

/* The PPS and its SPS must exist and have no refusal. */
void vvc_activate(struct vvc_active *active, const struct vvc_params *params, int pps_id);

/* The members that the parameter sets give. */
struct slvpu_vvc_controls vvc_active_controls(const struct vvc_active *active);

#endif
