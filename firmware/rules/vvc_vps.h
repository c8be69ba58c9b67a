/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * What the driver accepts as a VVC VPS. A client can run the same checks to decide whether to leave
 * the VPS out. Each returns NULL, or a constant string that names the fault.
 */
#ifndef FIRMWARE_RULES_VVC_VPS_H
#define FIRMWARE_RULES_VVC_VPS_H

#include "firmware/rules/vvc.h"
#include "uapi/slvpu-vvc-vps.h"

static inline int slvpu_vvc_vps_is_given(const struct slvpu_ctrl_vvc_vps *vps)
{
	return slvpu_any_set((const __u8 *)vps, sizeof(*vps));
}

static inline const char *slvpu_vvc_check_vps(const struct slvpu_ctrl_vvc_vps *vps)
{
	int id;

	if (slvpu_any_set(vps->reserved, sizeof(vps->reserved)))
		return "a reserved field of the VPS is not zero";
	if (slvpu_outside(vps->vps_video_parameter_set_id, 1, 15))
		return "vps_video_parameter_set_id is out of range";
	if (vps->vps_max_sublayers_minus1 >= SLVPU_VVC_MAX_SUB_LAYERS)
		return "vps_max_sublayers_minus1 is out of range";
	if (!vps->layers)
		return "the VPS has no layer";
	for (id = 0; id < SLVPU_VVC_MAX_LAYERS; id++) {
		__u64 lower = vps->layers >> id & 1 ? vps->layers & ((1ULL << id) - 1) : 0;

		if (vps->direct_ref_layers[id] & ~lower)
			return "a layer refers to one that is not below it in the VPS";
	}
	if (!vps->num_units_in_tick != !vps->time_scale)
		return "num_units_in_tick or time_scale is zero";
	if (slvpu_outside(vps->total_num_olss, 1, SLVPU_VVC_MAX_OLSS))
		return "total_num_olss is out of range";
	if (vps->target_ols_idx >= vps->total_num_olss ||
	    vps->target_temporal_id > vps->vps_max_sublayers_minus1)
		return "the target operation point is not in the VPS";
	return NULL;
}

/* A set of layers together with all that they refer to, directly or not. */
static inline __u64 slvpu_vvc_with_ref_layers(const struct slvpu_ctrl_vvc_vps *vps, __u64 layers)
{
	int id;

	for (id = SLVPU_VVC_MAX_LAYERS - 1; id > 0; id--)
		if (layers >> id & 1)
			layers |= vps->direct_ref_layers[id];
	return layers;
}

/* @vps has passed its check. */
static inline const char *slvpu_vvc_check_olss(const struct slvpu_ctrl_vvc_vps *vps,
					       const struct slvpu_ctrl_vvc_ols *olss, __u32 count)
{
	const struct slvpu_ctrl_vvc_ols *ols;

	if (count < vps->total_num_olss)
		return "there are fewer output layer sets than the VPS says";
	if (olss[0].layers != (vps->layers & -vps->layers))
		return "output layer set 0 is not the lowest layer alone";
	for (ols = olss; ols < olss + vps->total_num_olss; ols++) {
		if (slvpu_any_set(ols->reserved, sizeof(ols->reserved)))
			return "a reserved field of an output layer set is not zero";
		if (!ols->output_layers)
			return "an output layer set has no output layer";
		if ((ols->layers & ~vps->layers) || (ols->output_layers & ~ols->layers))
			return "an output layer set has a layer from outside";
		if (slvpu_vvc_with_ref_layers(vps, ols->layers) != ols->layers)
			return "an output layer set lacks a reference layer";
		if (ols->general_profile_idc > 127 || ols->general_tier_flag > 1 ||
		    ols->vps_ptl_max_tid > vps->vps_max_sublayers_minus1)
			return "an output layer set's profile, tier or level is out of range";
	}
	return NULL;
}

/**
 * slvpu_vvc_check_against_vps() - check a VPS, and that a picture is in its operation point
 * @vps: SLVPU_CID_VVC_VPS
 * @olss: SLVPU_CID_VVC_OLS
 * @count: elements in @olss
 * @decode: the picture's decode parameters, which have passed their check
 *
 * Return: NULL if there is no VPS or all is well, or else why not.
 */
static inline const char *slvpu_vvc_check_against_vps(
	const struct slvpu_ctrl_vvc_vps *vps, const struct slvpu_ctrl_vvc_ols *olss, __u32 count,
	const struct slvpu_ctrl_vvc_decode_params *decode)
{
	const char *why;

	if (!slvpu_vvc_vps_is_given(vps))
		return NULL;
	why = slvpu_vvc_check_vps(vps);
	if (!why)
		why = slvpu_vvc_check_olss(vps, olss, count);
	if (why)
		return why;
	if (!(olss[vps->target_ols_idx].layers >> decode->nuh_layer_id & 1))
		return "the picture's layer is not in the target output layer set";
	if (decode->temporal_id > vps->target_temporal_id)
		return "the picture's temporal id is above the target";
	return NULL;
}

#endif
