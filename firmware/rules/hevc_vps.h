/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * What the driver accepts as VPS controls (H.265 7.4.3.1, E.3.2 and E.3.3). A client can apply the
 * same rules, and leave out a VPS that would be refused. Each check returns NULL, or a constant
 * string that names the fault.
 */
#ifndef FIRMWARE_RULES_HEVC_VPS_H
#define FIRMWARE_RULES_HEVC_VPS_H

#include "firmware/rules/hevc.h"
#include "uapi/slvpu-hevc-vps.h"

/* The standard's ue(v) fields end one short of this. */
#define SLVPU_HEVC_UE_OVERFLOW 0xffffffffU

/**
 * struct slvpu_hevc_vps_controls - the payloads that make up a VPS
 * @vps: SLVPU_CID_HEVC_VPS
 * @layer_sets: SLVPU_CID_HEVC_LAYER_SETS
 * @hrd: SLVPU_CID_HEVC_HRD
 * @cpbs: SLVPU_CID_HEVC_CPB
 * @num_layer_sets: elements in @layer_sets
 * @num_hrd: elements in @hrd
 * @num_cpbs: elements in @cpbs
 */
struct slvpu_hevc_vps_controls {
	const struct slvpu_ctrl_hevc_vps *vps;
	const struct slvpu_ctrl_hevc_layer_set *layer_sets;
	const struct slvpu_ctrl_hevc_hrd *hrd;
	const struct slvpu_ctrl_hevc_cpb *cpbs;
	__u32 num_layer_sets;
	__u32 num_hrd;
	__u32 num_cpbs;
};

static inline const char *slvpu_hevc_check_vps_ordering(const struct slvpu_ctrl_hevc_vps *vps)
{
	const __u8 *buffering = vps->vps_max_dec_pic_buffering_minus1;
	const __u8 *reorder = vps->vps_max_num_reorder_pics;
	int i;

	for (i = 0; i <= vps->vps_max_sub_layers_minus1; i++) {
		if (buffering[i] >= V4L2_HEVC_DPB_ENTRIES_NUM_MAX ||
		    (i && buffering[i] < buffering[i - 1]))
			return "vps_max_dec_pic_buffering_minus1 is out of range";
		if (reorder[i] > buffering[i] || (i && reorder[i] < reorder[i - 1]))
			return "vps_max_num_reorder_pics is out of range";
		if (vps->vps_max_latency_increase_plus1[i] == SLVPU_HEVC_UE_OVERFLOW)
			return "vps_max_latency_increase_plus1 is out of range";
	}
	return NULL;
}

static inline const char *slvpu_hevc_check_vps(const struct slvpu_ctrl_hevc_vps *vps)
{
	if (!slvpu_any_set((const __u8 *)vps, sizeof(*vps)))
		return NULL;
	if ((vps->flags & ~SLVPU_HEVC_VPS_FLAGS) ||
	    slvpu_any_set(vps->reserved, sizeof(vps->reserved)))
		return "a reserved field of the VPS is not zero";
	if (vps->vps_video_parameter_set_id > 15)
		return "vps_video_parameter_set_id is out of range";
	if (vps->vps_max_layers_minus1 > 63 || vps->vps_max_layer_id > 63)
		return "vps_max_layers_minus1 or vps_max_layer_id is out of range";
	if (vps->vps_max_sub_layers_minus1 >= SLVPU_HEVC_MAX_SUB_LAYERS)
		return "vps_max_sub_layers_minus1 is out of range";
	if (slvpu_outside(vps->num_layer_sets, 1, SLVPU_HEVC_MAX_LAYER_SETS))
		return "the number of layer sets is out of range";
	if (vps->target_layer_set >= vps->num_layer_sets ||
	    vps->target_temporal_id > vps->vps_max_sub_layers_minus1)
		return "the target operation point is not in the VPS";
	if (vps->flags & SLVPU_HEVC_VPS_FLAG_TIMING_INFO_PRESENT) {
		if (!vps->vps_num_units_in_tick || !vps->vps_time_scale ||
		    vps->vps_num_ticks_poc_diff_one_minus1 == SLVPU_HEVC_UE_OVERFLOW)
			return "the VPS's timing is out of range";
	} else if (vps->vps_num_hrd_parameters) {
		return "the VPS has HRD parameters but no timing";
	}
	if (vps->vps_num_hrd_parameters > vps->num_layer_sets)
		return "vps_num_hrd_parameters is out of range";
	return slvpu_hevc_check_vps_ordering(vps);
}

static inline const char *slvpu_hevc_check_layer_sets(const struct slvpu_ctrl_hevc_layer_set *sets,
						      __u32 count)
{
	__u32 i, j;

	if (!count || sets[0].layer_id_included != 1)
		return "layer set 0 is not the base layer alone";
	for (i = 1; i < count; i++) {
		if (!sets[i].layer_id_included)
			return "a layer set is empty";
		for (j = 0; j < i; j++)
			if (sets[j].layer_id_included == sets[i].layer_id_included)
				return "a layer set is repeated";
	}
	return NULL;
}

static inline const char *slvpu_hevc_check_hrd_element(const struct slvpu_ctrl_hevc_hrd *hrd)
{
	int i;

	if ((hrd->flags & ~SLVPU_HEVC_HRD_FLAGS) ||
	    slvpu_any_set(hrd->reserved, sizeof(hrd->reserved)))
		return "a reserved field of the HRD parameters is not zero";
	if ((hrd->bit_rate_scale | hrd->cpb_size_scale | hrd->cpb_size_du_scale) > 15)
		return "a scale of the HRD parameters is out of range";
	if ((hrd->du_cpb_removal_delay_increment_length_minus1 |
	     hrd->dpb_output_delay_du_length_minus1 | hrd->initial_cpb_removal_delay_length_minus1 |
	     hrd->au_cpb_removal_delay_length_minus1 | hrd->dpb_output_delay_length_minus1) > 31)
		return "a field length of the HRD parameters is out of range";
	for (i = 0; i < SLVPU_HEVC_MAX_SUB_LAYERS; i++) {
		const struct slvpu_hevc_hrd_sub_layer *sub_layer = &hrd->sub_layers[i];

		if (sub_layer->flags & ~SLVPU_HEVC_HRD_SUB_LAYER_FLAGS)
			return "a reserved field of the HRD parameters is not zero";
		if (sub_layer->cpb_cnt_minus1 > 31)
			return "cpb_cnt_minus1 is out of range";
		if (sub_layer->elemental_duration_in_tc_minus1 > 2047)
			return "elemental_duration_in_tc_minus1 is out of range";
	}
	return NULL;
}

static inline const char *slvpu_hevc_check_hrd(const struct slvpu_ctrl_hevc_hrd *hrd, __u32 count)
{
	__u8 seen[SLVPU_HEVC_MAX_LAYER_SETS / 8] = { 0 };
	__u32 i;

	for (i = 0; i < count; i++) {
		const char *why = slvpu_hevc_check_hrd_element(&hrd[i]);
		unsigned int set = hrd[i].hrd_layer_set_idx;

		if (why)
			return why;
		if (set >= SLVPU_HEVC_MAX_LAYER_SETS)
			return "hrd_layer_set_idx is out of range";
		if (seen[set / 8] & 1 << set % 8)
			return "hrd_layer_set_idx is repeated";
		seen[set / 8] |= 1 << set % 8;
	}
	return NULL;
}

static inline const char *slvpu_hevc_check_cpbs(const struct slvpu_ctrl_hevc_cpb *cpbs, __u32 count)
{
	__u32 i;

	for (i = 0; i < count; i++) {
		if (cpbs[i].flags & ~SLVPU_HEVC_CPB_FLAGS)
			return "a reserved field of a CPB specification is not zero";
		if (cpbs[i].bit_rate_value_minus1 == SLVPU_HEVC_UE_OVERFLOW ||
		    cpbs[i].cpb_size_value_minus1 == SLVPU_HEVC_UE_OVERFLOW ||
		    cpbs[i].cpb_size_du_value_minus1 == SLVPU_HEVC_UE_OVERFLOW ||
		    cpbs[i].bit_rate_du_value_minus1 == SLVPU_HEVC_UE_OVERFLOW)
			return "a bit rate or CPB size is out of range";
	}
	return NULL;
}

/* How many elements of SLVPU_CID_HEVC_CPB belong to one hrd_parameters(). */
static inline __u32 slvpu_hevc_hrd_cpbs(const struct slvpu_ctrl_hevc_vps *vps,
					const struct slvpu_ctrl_hevc_hrd *hrd)
{
	int kinds = !!(hrd->flags & SLVPU_HEVC_HRD_FLAG_NAL_PARAMETERS_PRESENT) +
		    !!(hrd->flags & SLVPU_HEVC_HRD_FLAG_VCL_PARAMETERS_PRESENT);
	__u32 count = 0;
	int i;

	for (i = 0; i <= vps->vps_max_sub_layers_minus1; i++)
		count += kinds * (hrd->sub_layers[i].cpb_cnt_minus1 + 1);
	return count;
}

static inline const char *slvpu_hevc_check_vps_lists(const struct slvpu_hevc_vps_controls *v)
{
	const struct slvpu_ctrl_hevc_vps *vps = v->vps;
	__u32 i, cpbs = 0;

	if (vps->num_layer_sets > v->num_layer_sets || vps->vps_num_hrd_parameters > v->num_hrd)
		return "the VPS counts more layer sets or HRD parameters than are given";
	for (i = 0; i < vps->num_layer_sets; i++) {
		__u64 layers = v->layer_sets[i].layer_id_included;

		if (layers >> vps->vps_max_layer_id > 1)
			return "a layer set has a layer above vps_max_layer_id";
	}
	if (!(v->layer_sets[vps->target_layer_set].layer_id_included & 1))
		return "the target layer set lacks the base layer";
	for (i = 0; i < vps->vps_num_hrd_parameters; i++) {
		if (v->hrd[i].hrd_layer_set_idx >= vps->num_layer_sets)
			return "hrd_layer_set_idx is out of range";
		cpbs += slvpu_hevc_hrd_cpbs(vps, &v->hrd[i]);
	}
	if (cpbs > v->num_cpbs)
		return "the HRD parameters count more CPB specifications than are given";
	return NULL;
}

/**
 * slvpu_hevc_check_against_vps() - check that a VPS hangs together, and that a request fits it
 * @v: the VPS; each of its payloads has passed its own check above
 * @c: the request's other controls
 *
 * Return: NULL if they fit or there is no VPS, or else why not.
 */
static inline const char *slvpu_hevc_check_against_vps(const struct slvpu_hevc_vps_controls *v,
						       const struct slvpu_hevc_controls *c)
{
	const struct slvpu_ctrl_hevc_vps *vps = v->vps;
	const struct v4l2_ctrl_hevc_sps *sps = c->sps;
	int highest = sps->sps_max_sub_layers_minus1;
	__u32 i;

	if (!vps->num_layer_sets)
		return NULL;
	if (sps->video_parameter_set_id != vps->vps_video_parameter_set_id)
		return "the SPS refers to another VPS";
	if (highest > vps->vps_max_sub_layers_minus1)
		return "the SPS has more sub-layers than the VPS";
	if (sps->sps_max_dec_pic_buffering_minus1 > vps->vps_max_dec_pic_buffering_minus1[highest])
		return "the SPS needs a larger DPB than the VPS allows";
	if (sps->sps_max_num_reorder_pics > vps->vps_max_num_reorder_pics[highest])
		return "the SPS reorders more pictures than the VPS allows";
	for (i = 0; i < c->num_slices; i++)
		if (slvpu_outside(c->slices[i].nuh_temporal_id_plus1 - 1, 0,
				  vps->target_temporal_id))
			return "a slice's temporal id is outside the target operation point";
	return slvpu_hevc_check_vps_lists(v);
}

#endif
