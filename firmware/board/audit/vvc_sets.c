// SPDX-License-Identifier: MIT
/* Reads the parameter sets that a VVC client adds for the audit, and compares its controls with them. */
#include <string.h>

#include "firmware/board/audit/vvc.h"
#include "firmware/headers/vvc/nal_types.h"

struct vvc_unit_header vvc_read_unit_header(struct bits *b)
{
	struct vvc_unit_header header;

	bits_skip(b, 2); /* forbidden_zero_bit, nuh_reserved_zero_bit */
	header.nuh_layer_id = bits_u(b, 6);
	header.nal_unit_type = bits_u(b, 5);
	header.temporal_id = bits_u(b, 3) - 1;
	return header;
}

static const char *load_unit(struct vvc_units *units, struct bits b)
{
	struct vvc_active *a = &units->active;
	struct vvc_aps aps;

	switch (vvc_read_unit_header(&b).nal_unit_type) {
	case VVC_SPS_NUT:
		vvc_parse_sps(&b, &a->sps);
		return b.fault ?: a->sps.refusal;
	case VVC_PPS_NUT:
		vvc_parse_pps(&b, &a->pps);
		return b.fault ?: a->pps.refusal;
	case VVC_PREFIX_APS_NUT:
	case VVC_SUFFIX_APS_NUT:
		vvc_parse_aps(&b, &aps);
		if (!b.fault && aps.size)
			units->aps[aps.aps_params_type][aps.id] = aps;
		break;
	case VVC_PH_NUT:
		units->ph = b;
		break;
	default:
		break;
	}
	return b.fault;
}

const char *audit_vvc_load(struct vvc_units *units, const struct gathered *control)
{
	struct unit unit = { control, .start_codes = true };
	struct vvc_active *a = &units->active;
	const char *why = NULL;

	while (!why && unit_next(&unit, NO_GUESS))
		why = load_unit(units, unit_bits(&unit));
	if (why)
		return why;
	if (!a->sps.width || !a->pps.ctrl.pps_pic_width_in_luma_samples ||
	    a->pps.pps_seq_parameter_set_id != a->sps.sps_seq_parameter_set_id)
		return "it lacks a PPS or its SPS";
	return vvc_resolve(a);
}

static void check_sps(struct findings *f, const struct slvpu_ctrl_vvc_sps *given,
		      struct slvpu_ctrl_vvc_sps right)
{
	const int intervals =
		right.flags & SPS_FLAG(LADF) ? right.sps_num_ladf_intervals_minus2 + 1 : 0;
	const int qps = right.sps_chroma_format_idc ? 64 + 6 * right.sps_bitdepth_minus8 : 0;

	EXCUSE_FROM(&right, given, sps_ladf_qp_offset, intervals);
	EXCUSE_FROM(&right, given, ladf_interval_lower_bound, intervals);
	EXCUSE_FROM(&right, given, chroma_qp_table[0], qps);
	EXCUSE_FROM(&right, given, chroma_qp_table[1], qps);
	EXCUSE_FROM(&right, given, chroma_qp_table[2],
		    right.flags & SPS_FLAG(JOINT_CBCR) ? qps : 0);
	compare_fields(f, &vvc_sps_fields, given, &right);
}

static void check_tiles(struct findings *f, const struct slvpu_ctrl_vvc_tiles *given,
			struct slvpu_ctrl_vvc_tiles right)
{
	EXCUSE_FROM(&right, given, col_width, right.num_tile_columns);
	EXCUSE_FROM(&right, given, row_height, right.num_tile_rows);
	compare_fields(f, &vvc_tiles_fields, given, &right);
}

void audit_vvc_sets(struct findings *f, const struct slvpu_vvc_controls *given,
		    const struct vvc_active *active)
{
	const struct vvc_sps *sps = &active->sps;

	check_sps(f, given->sps, sps->ctrl);
	compare_fields(f, &vvc_pps_fields, given->pps, &active->pps.ctrl);
	check_tiles(f, given->tiles, active->pps.tiles);
	if (given->num_subpics != sps->num_subpics)
		found_error(f, NO_BOARD,
			    "SLVPU_CID_VVC_SUBPICS has %u elements, but should have %u",
			    given->num_subpics, sps->num_subpics);
	for (unsigned int i = 0; i < MIN(given->num_subpics, sps->num_subpics); i++)
		compare_element(f, &vvc_subpic_fields, i, &given->subpics[i], &sps->subpics[i]);
}

static void check_lmcs(struct findings *f, const struct slvpu_ctrl_vvc_lmcs *given,
		       struct slvpu_ctrl_vvc_lmcs right)
{
	for (int i = 0; i < SLVPU_VVC_LMCS_BINS; i++)
		if (i < right.lmcs_min_bin_idx ||
		    i >= SLVPU_VVC_LMCS_BINS - right.lmcs_delta_max_bin_idx)
			right.lmcs_delta_cw[i] = given->lmcs_delta_cw[i];
	compare_fields(f, &vvc_lmcs_fields, given, &right);
}

static void check_scaling(struct findings *f, const struct slvpu_ctrl_vvc_scaling_list *given,
			  struct slvpu_ctrl_vvc_scaling_list right)
{
	for (int id = 0; id < 8; id++)
		EXCUSE_FROM(&right, given, scaling_matrix_rec[id], id < 2 ? 2 * 2 : 4 * 4);
	compare_fields(f, &vvc_scaling_fields, given, &right);
}

void audit_vvc_picture_aps(struct findings *f, const struct slvpu_vvc_controls *given,
			   const struct vvc_units *units, const struct vvc_picture_header *ph)
{
	const struct vvc_aps *lmcs = &units->aps[VVC_LMCS_APS][ph->ph_lmcs_aps_id];
	const struct vvc_aps *scaling = &units->aps[VVC_SCALING_APS][ph->ph_scaling_list_aps_id];

	if ((ph->ctrl.flags & PH_FLAG(LMCS)) && lmcs->size && given->lmcs)
		check_lmcs(f, given->lmcs, lmcs->data.lmcs);
	if ((ph->ctrl.flags & PH_FLAG(EXPLICIT_SCALING_LIST)) && scaling->size && given->scaling)
		check_scaling(f, given->scaling, scaling->data.scaling);
}

static void check_alf_aps(struct findings *f, unsigned int id,
			  const struct slvpu_vvc_alf_aps *given, struct slvpu_vvc_alf_aps right)
{
	const int classes =
		right.flags & SLVPU_VVC_ALF_FLAG_LUMA_FILTER_SIGNAL ? SLVPU_VVC_ALF_CLASSES : 0;

	EXCUSE_FROM(&right, given, luma_coeff, classes);
	EXCUSE_FROM(&right, given, luma_clip_idx, classes);
	EXCUSE_FROM(&right, given, chroma_coeff, right.num_chroma_filters);
	EXCUSE_FROM(&right, given, chroma_clip_idx, right.num_chroma_filters);
	EXCUSE_FROM(&right, given, cc_coeff[0], right.num_cc_filters[0]);
	EXCUSE_FROM(&right, given, cc_coeff[1], right.num_cc_filters[1]);
	compare_element(f, &vvc_alf_fields, id, given, &right);
}

void audit_vvc_alf(struct findings *f, const struct slvpu_vvc_controls *given,
		   const struct vvc_units *units, unsigned int ids)
{
	for (unsigned int id = 0; given->alf && id < VVC_MAX_APS; id++) {
		const struct vvc_aps *aps = &units->aps[VVC_ALF_APS][id];

		if (!(ids >> id & 1) || !aps->size)
			continue;
		if (given->alf->present >> id & 1)
			check_alf_aps(f, id, &given->alf->aps[id], aps->data.alf);
		else
			found_error(f, NO_BOARD,
				    "slvpu_ctrl_vvc_alf.present is %#x, but should have bit %u",
				    given->alf->present, id);
	}
}
