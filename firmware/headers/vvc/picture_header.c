// SPDX-License-Identifier: MIT
/* The picture header (7.3.2.8), and what a slice header may carry in its place. */
#include <string.h>

#include "firmware/headers/vvc/headers.h"

void vvc_parse_alf_use(struct bits *b, const struct vvc_active *a, struct vvc_slice *slice)
{
	struct slvpu_ctrl_vvc_slice_params *s = &slice->ctrl;
	unsigned int count;

	if (!(a->sps.ctrl.flags & SPS_FLAG(ALF)) || !READ_FLAG(b, s->flags, SLICE_FLAG(ALF)))
		return;
	/* The mask shows the compiler that three bits cannot count past the array. */
	count = bits_u(b, 3) & 7;
	s->sh_num_alf_aps_ids_luma = count;
	for (unsigned int i = 0; i < count; i++)
		s->sh_alf_aps_id_luma[i] = bits_u(b, 3);
	if (a->sps.ctrl.sps_chroma_format_idc) {
		READ_FLAG(b, s->flags, SLICE_FLAG(ALF_CB));
		READ_FLAG(b, s->flags, SLICE_FLAG(ALF_CR));
	}
	if (s->flags & (SLICE_FLAG(ALF_CB) | SLICE_FLAG(ALF_CR)))
		s->sh_alf_aps_id_chroma = bits_u(b, 3);
	for (int c = 0; c < 2 && (a->sps.ctrl.flags & SPS_FLAG(CCALF)); c++)
		if (READ_FLAG(b, s->flags, SLICE_FLAG(ALF_CC_CB) << c))
			s->sh_alf_cc_aps_id[c] = bits_u(b, 3);
}

void vvc_parse_qp_delta(struct bits *b, const struct vvc_active *a, struct vvc_slice *slice)
{
	int lowest = -6 * a->sps.ctrl.sps_bitdepth_minus8;
	int qp = 26 + a->pps.pps_init_qp_minus26;

	slice->ctrl.slice_qp_y = qp + SE(b, qp_delta, lowest - qp, 63 - qp);
}

void vvc_parse_sao_use(struct bits *b, const struct vvc_active *a, struct vvc_slice *slice)
{
	if (!(a->sps.ctrl.flags & SPS_FLAG(SAO)))
		return;
	READ_FLAG(b, slice->ctrl.flags, SLICE_FLAG(SAO_LUMA_USED));
	if (a->sps.ctrl.sps_chroma_format_idc)
		READ_FLAG(b, slice->ctrl.flags, SLICE_FLAG(SAO_CHROMA_USED));
}

static void set_deblocking(struct slvpu_ctrl_vvc_slice_params *s, const struct vvc_deblocking *d)
{
	s->flags &= ~SLICE_FLAG(DEBLOCKING_FILTER_DISABLED);
	if (d->disabled)
		s->flags |= SLICE_FLAG(DEBLOCKING_FILTER_DISABLED);
	memcpy(s->beta_offset_div2, d->beta_offset_div2, sizeof(s->beta_offset_div2));
	memcpy(s->tc_offset_div2, d->tc_offset_div2, sizeof(s->tc_offset_div2));
}

void vvc_parse_deblocking_override(struct bits *b, const struct vvc_active *a,
				   struct vvc_slice *slice)
{
	struct vvc_deblocking deblocking = a->pps.deblocking;

	if (!bits_flag(b)) /* deblocking_params_present_flag */
		return;
	/* The only reason to override a PPS that disables the filter is to enable it. */
	deblocking.disabled = !deblocking.disabled && bits_flag(b);
	if (!deblocking.disabled)
		vvc_parse_deblocking_offsets(b, &a->pps, &deblocking);
	set_deblocking(&slice->ctrl, &deblocking);
}

void vvc_parse_ph_start(struct bits *b, struct vvc_picture_header *ph)
{
	bool ph_gdr_or_irap_pic_flag = bits_flag(b);

	memset(ph, 0, sizeof(*ph));
	READ_FLAG(b, ph->ctrl.flags, PH_FLAG(NON_REF_PIC));
	ph->ph_gdr_pic_flag = ph_gdr_or_irap_pic_flag && bits_flag(b);
	ph->ph_inter_slice_allowed_flag = bits_flag(b);
	ph->ph_intra_slice_allowed_flag = !ph->ph_inter_slice_allowed_flag || bits_flag(b);
	READ_UE(b, ph, ph_pic_parameter_set_id, VVC_MAX_PPS - 1);
}

static void parse_order_count(struct bits *b, const struct vvc_sps *sps,
			      struct vvc_picture_header *ph)
{
	ph->ph_pic_order_cnt_lsb = bits_u(b, sps->poc_lsb_bits);
	if (ph->ph_gdr_pic_flag)
		READ_UE(b, ph, ph_recovery_poc_cnt, 1 << sps->poc_lsb_bits);
	bits_skip(b, sps->num_extra_ph_bits);
	ph->ph_poc_msb_cycle_present_flag = sps->poc_msb_cycle_bits && bits_flag(b);
	if (ph->ph_poc_msb_cycle_present_flag)
		ph->ph_poc_msb_cycle_val = bits_u(b, sps->poc_msb_cycle_bits);
}

static void parse_aps_use(struct bits *b, const struct slvpu_ctrl_vvc_sps *sps,
			  struct vvc_picture_header *ph)
{
	if ((sps->flags & SPS_FLAG(LMCS)) && READ_FLAG(b, ph->ctrl.flags, PH_FLAG(LMCS))) {
		ph->ph_lmcs_aps_id = bits_u(b, 2);
		if (sps->sps_chroma_format_idc)
			READ_FLAG(b, ph->ctrl.flags, PH_FLAG(CHROMA_RESIDUAL_SCALE));
	}
	if ((sps->flags & SPS_FLAG(EXPLICIT_SCALING_LIST)) &&
	    READ_FLAG(b, ph->ctrl.flags, PH_FLAG(EXPLICIT_SCALING_LIST)))
		ph->ph_scaling_list_aps_id = bits_u(b, 3);
}

static void parse_virtual_boundaries(struct bits *b, const struct vvc_active *a,
				     struct slvpu_ctrl_vvc_picture_header *c)
{
	struct vvc_boundaries boundaries = a->sps.virtual_boundaries;

	if (a->sps.virtual_boundaries_in_ph && bits_flag(b))
		vvc_parse_boundaries(b, &boundaries, a->pps.ctrl.pps_pic_width_in_luma_samples,
				     a->pps.ctrl.pps_pic_height_in_luma_samples);
	c->num_ver_virtual_boundaries = boundaries.count[0];
	c->num_hor_virtual_boundaries = boundaries.count[1];
	memcpy(c->virtual_boundary_pos_x, boundaries.position[0], sizeof(boundaries.position[0]));
	memcpy(c->virtual_boundary_pos_y, boundaries.position[1], sizeof(boundaries.position[1]));
}

static void parse_subdivs(struct bits *b, const struct vvc_active *a,
			  const struct slvpu_vvc_partition *partition, uint8_t *qp_delta,
			  uint8_t *chroma_qp_offset)
{
	int max = slvpu_vvc_max_subdiv(&a->sps.ctrl, partition);

	if (a->pps.ctrl.flags & PPS_FLAG(CU_QP_DELTA))
		*qp_delta = UE(b, ph_cu_qp_delta_subdiv, max);
	if (a->pps.ctrl.flags & PPS_FLAG(CU_CHROMA_QP_OFFSET_LIST))
		*chroma_qp_offset = UE(b, ph_cu_chroma_qp_offset_subdiv, max);
}

static void parse_coding_trees(struct bits *b, const struct vvc_active *a,
			       struct vvc_picture_header *ph)
{
	bool override = a->sps.sps_partition_constraints_override_enabled_flag && bits_flag(b);
	const struct slvpu_ctrl_vvc_sps *sps = &a->sps.ctrl;
	struct slvpu_ctrl_vvc_picture_header *c = &ph->ctrl;

	c->intra_slice_luma = a->sps.intra_slice_luma;
	c->intra_slice_chroma = a->sps.intra_slice_chroma;
	c->inter_slice = a->sps.inter_slice;
	if (ph->ph_intra_slice_allowed_flag) {
		if (override)
			vvc_parse_partition(b, sps, &c->intra_slice_luma, false);
		if (override && (sps->flags & SPS_FLAG(QTBTT_DUAL_TREE_INTRA)))
			vvc_parse_partition(b, sps, &c->intra_slice_chroma, true);
		parse_subdivs(b, a, &c->intra_slice_luma, &c->ph_cu_qp_delta_subdiv_intra_slice,
			      &c->ph_cu_chroma_qp_offset_subdiv_intra_slice);
	}
	if (ph->ph_inter_slice_allowed_flag) {
		if (override)
			vvc_parse_partition(b, sps, &c->inter_slice, false);
		parse_subdivs(b, a, &c->inter_slice, &c->ph_cu_qp_delta_subdiv_inter_slice,
			      &c->ph_cu_chroma_qp_offset_subdiv_inter_slice);
	}
}

static void parse_collocated(struct bits *b, struct vvc_slice *slice)
{
	bool ph_collocated_from_l0_flag = !slice->rpls[1].num_ref_entries || bits_flag(b);
	int entries = slice->rpls[!ph_collocated_from_l0_flag].num_ref_entries;

	if (ph_collocated_from_l0_flag)
		slice->ctrl.flags |= SLICE_FLAG(COLLOCATED_FROM_L0);
	if (entries > 1)
		slice->ctrl.sh_collocated_ref_idx = UE(b, ph_collocated_ref_idx, entries - 1);
}

/* BDOF, DMVR and PROF are on where the SPS has them, unless it leaves that to a flag here. */
static void parse_refinement(struct bits *b, struct vvc_picture_header *ph, uint32_t disabled_flag,
			     bool enabled, bool control_present, bool sent)
{
	if (!enabled || (control_present && (!sent || bits_flag(b))))
		ph->ctrl.flags |= disabled_flag;
}

static void parse_inter(struct bits *b, const struct vvc_active *a, struct vvc_picture_header *ph)
{
	bool lists_here = a->pps.pps_rpl_info_in_ph_flag, sent = ph->ph_inter_slice_allowed_flag;
	bool has_l1 = sent && (!lists_here || ph->slice.rpls[1].num_ref_entries);
	struct slvpu_ctrl_vvc_picture_header *c = &ph->ctrl;
	const struct vvc_sps *sps = &a->sps;
	uint64_t tools = sps->ctrl.flags;

	if (sent && (tools & SPS_FLAG(TEMPORAL_MVP)) &&
	    READ_FLAG(b, c->flags, PH_FLAG(TEMPORAL_MVP)) && lists_here)
		parse_collocated(b, &ph->slice);
	if (sent && sps->sps_mmvd_fullpel_only_enabled_flag)
		READ_FLAG(b, c->flags, PH_FLAG(MMVD_FULLPEL_ONLY));
	if (!has_l1 || bits_flag(b))
		c->flags |= PH_FLAG(MVD_L1_ZERO);
	parse_refinement(b, ph, PH_FLAG(BDOF_DISABLED), tools & SPS_FLAG(BDOF),
			 sps->sps_bdof_control_present_in_ph_flag, has_l1);
	parse_refinement(b, ph, PH_FLAG(DMVR_DISABLED), tools & SPS_FLAG(DMVR),
			 sps->sps_dmvr_control_present_in_ph_flag, has_l1);
	parse_refinement(b, ph, PH_FLAG(PROF_DISABLED), tools & SPS_FLAG(AFFINE_PROF),
			 sps->sps_prof_control_present_in_ph_flag, sent);
	if (sent && a->pps.pps_wp_info_in_ph_flag)
		vvc_parse_weights(b, a, &ph->slice);

	if (tools & SPS_FLAG(AFFINE))
		c->max_num_subblock_merge_cand =
			5 - sps->sps_five_minus_max_num_subblock_merge_cand;
	else
		c->max_num_subblock_merge_cand = (tools & SPS_FLAG(SBTMVP)) &&
						 (c->flags & PH_FLAG(TEMPORAL_MVP));
}

void vvc_parse_ph_rest(struct bits *b, const struct vvc_active *a, struct vvc_picture_header *ph)
{
	const struct vvc_pps *pps = &a->pps;

	parse_order_count(b, &a->sps, ph);
	if (pps->pps_alf_info_in_ph_flag)
		vvc_parse_alf_use(b, a, &ph->slice);
	parse_aps_use(b, &a->sps.ctrl, ph);
	parse_virtual_boundaries(b, a, &ph->ctrl);
	ph->ph_pic_output_flag = !pps->pps_output_flag_present_flag ||
				 (ph->ctrl.flags & PH_FLAG(NON_REF_PIC)) || bits_flag(b);
	if (pps->pps_rpl_info_in_ph_flag)
		vvc_parse_ref_pic_lists(b, a, ph->slice.rpls);
	parse_coding_trees(b, a, ph);
	parse_inter(b, a, ph);
	if (pps->pps_qp_delta_info_in_ph_flag)
		vvc_parse_qp_delta(b, a, &ph->slice);
	if (a->sps.ctrl.flags & SPS_FLAG(JOINT_CBCR))
		READ_FLAG(b, ph->ctrl.flags, PH_FLAG(JOINT_CBCR_SIGN));
	if (pps->pps_sao_info_in_ph_flag)
		vvc_parse_sao_use(b, a, &ph->slice);
	set_deblocking(&ph->slice.ctrl, &pps->deblocking);
	if (pps->pps_dbf_info_in_ph_flag)
		vvc_parse_deblocking_override(b, a, &ph->slice);
	if (pps->pps_picture_header_extension_present_flag)
		vvc_skip_header_extension(b);

	bits_fail(b, slvpu_vvc_check_ph(&a->sps.ctrl, &pps->ctrl, &ph->ctrl));
}
