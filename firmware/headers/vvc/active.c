// SPDX-License-Identifier: MIT
/* What follows from a PPS and its SPS together (7.4.3.5). */
#include <string.h>

#include "firmware/headers/vvc/sets.h"

/* A picture of the largest size takes the SPS's conformance window. */
static const char *resolve_windows(const struct vvc_sps *sps, struct vvc_pps *pps)
{
	const uint32_t width = pps->ctrl.pps_pic_width_in_luma_samples;
	const uint32_t height = pps->ctrl.pps_pic_height_in_luma_samples;
	const bool resized = width != sps->width || height != sps->height;
	const int chroma = sps->ctrl.sps_chroma_format_idc;
	struct slvpu_vvc_window *scaling = &pps->ctrl.scaling_win, window;

	if (resized && (!sps->sps_res_change_in_clvs_allowed_flag || sps->num_subpics > 1))
		return "the SPS allows no other picture size";
	if (!resized && !pps->pps_conformance_window_flag)
		memcpy(pps->conformance_window, sps->conformance_window,
		       sizeof(pps->conformance_window));
	if (!vvc_scale_window(&window, pps->conformance_window, chroma, width, height))
		return "the conformance window is empty";

	if (pps->pps_scaling_window_explicit_signalling_flag) {
		scaling->left *= vvc_sub_width(chroma);
		scaling->right *= vvc_sub_width(chroma);
		scaling->top *= vvc_sub_height(chroma);
		scaling->bottom *= vvc_sub_height(chroma);
	} else {
		*scaling = window;
	}
	return NULL;
}

/* (75): SubpicIdVal */
static const char *resolve_subpic_ids(const struct vvc_sps *sps, struct vvc_subpic_ids *ids)
{
	if (!sps->sps_subpic_id_mapping_explicitly_signalled_flag) {
		for (ids->count = 0; ids->count < sps->num_subpics; ids->count++)
			ids->id[ids->count] = ids->count;
	} else if (!ids->count) {
		*ids = sps->subpic_ids;
	}
	return ids->count != sps->num_subpics ? "it has no id for each subpicture" : NULL;
}

static const char *resolve_layout(struct vvc_sps *sps, struct vvc_pps *pps)
{
	struct slvpu_vvc_rect picture = slvpu_vvc_picture_rect(&sps->ctrl, &pps->ctrl);

	if (sps->num_subpics == 1)
		sps->subpics[0].rect = picture;
	if (pps->pps_no_pic_partition_flag) {
		pps->tiles.num_tile_columns = 1;
		pps->tiles.num_tile_rows = 1;
		pps->tiles.col_width[0] = picture.width;
		pps->tiles.row_height[0] = picture.height;
	} else if (pps->pps_log2_ctu_size_minus5 != sps->ctrl.sps_log2_ctu_size_minus5) {
		return "the CTB sizes differ";
	}
	if (!pps->num_slices)
		for (; pps->num_slices < sps->num_subpics; pps->num_slices++)
			pps->slices[pps->num_slices] = sps->subpics[pps->num_slices].rect;
	return resolve_subpic_ids(sps, &pps->subpic_ids);
}

const char *vvc_resolve(struct vvc_active *a)
{
	const char *why = resolve_windows(&a->sps, &a->pps) ?: resolve_layout(&a->sps, &a->pps);
	struct slvpu_vvc_controls controls = vvc_active_controls(a);
	struct slvpu_ctrl_vvc_pps *c = &a->pps.ctrl;

	if (c->flags & PPS_FLAG(REF_WRAPAROUND)) {
		int cut = a->pps.pps_pic_width_minus_wraparound_offset
			  << slvpu_vvc_log2_min_cb_size(&a->sps.ctrl);

		c->ref_wraparound_offset = MAX(c->pps_pic_width_in_luma_samples - cut, 0);
	}
	return why ?: slvpu_vvc_check_parameter_sets(&controls);
}

struct slvpu_vvc_controls vvc_active_controls(const struct vvc_active *active)
{
	return (struct slvpu_vvc_controls){
		.sps = &active->sps.ctrl,
		.pps = &active->pps.ctrl,
		.tiles = &active->pps.tiles,
		.subpics = active->sps.subpics,
		.num_subpics = active->sps.num_subpics,
	};
}
