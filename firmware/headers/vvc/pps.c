// SPDX-License-Identifier: MIT
/* The picture parameter set (7.3.2.5). Parsing it needs no SPS. */
#include <string.h>

#include "firmware/headers/vvc/sets.h"

/* The lowest pps_init_qp_minus26 at 16 bits. Each slice's QP is checked against its SPS. */
#define MIN_INIT_QP (-26 - 48)

static void parse_size(struct bits *b, struct vvc_pps *pps)
{
	uint32_t width = UE(b, pps_pic_width_in_luma_samples, UE_MAX);
	uint32_t height = UE(b, pps_pic_height_in_luma_samples, UE_MAX);

	pps->refusal = slvpu_vvc_check_limits(width, height, 8);
	pps->ctrl.pps_pic_width_in_luma_samples = width;
	pps->ctrl.pps_pic_height_in_luma_samples = height;
	pps->pps_conformance_window_flag = bits_flag(b);
	if (pps->pps_conformance_window_flag)
		parse_window(b, pps->conformance_window);
}

static int32_t parse_scaling_offset(struct bits *b)
{
	return SE(b, pps_scaling_win_offset, -15 * SLVPU_VVC_MAX_SIZE, SLVPU_VVC_MAX_SIZE);
}

static void parse_scaling_window(struct bits *b, struct slvpu_vvc_window *window)
{
	window->left = parse_scaling_offset(b);
	window->right = parse_scaling_offset(b);
	window->top = parse_scaling_offset(b);
	window->bottom = parse_scaling_offset(b);
}

static void parse_subpic_ids(struct bits *b, struct vvc_pps *pps)
{
	struct vvc_subpic_ids *ids = &pps->subpic_ids;
	uint32_t count = 1;

	if (!pps->pps_no_pic_partition_flag)
		count += UE(b, pps_num_subpics_minus1, UINT16_MAX);
	if (count > SLVPU_VVC_MAX_SLICES) {
		pps->refusal = "the picture is above the limit of 1000 subpictures";
		return;
	}
	ids->length = UE(b, pps_subpic_id_len_minus1, 15) + 1;
	for (; ids->count < count; ids->count++)
		ids->id[ids->count] = bits_u(b, ids->length);
}

static void parse_inter(struct bits *b, struct vvc_pps *pps)
{
	pps->pps_cabac_init_present_flag = bits_flag(b);
	for (int x = 0; x < 2; x++)
		pps->num_ref_idx_default_active[x] =
			UE(b, pps_num_ref_idx_default_active_minus1, 14) + 1;
	pps->pps_rpl1_idx_present_flag = bits_flag(b);
	READ_FLAG(b, pps->ctrl.flags, PPS_FLAG(WEIGHTED_PRED));
	READ_FLAG(b, pps->ctrl.flags, PPS_FLAG(WEIGHTED_BIPRED));
	if (READ_FLAG(b, pps->ctrl.flags, PPS_FLAG(REF_WRAPAROUND)))
		READ_UE(b, pps, pps_pic_width_minus_wraparound_offset, SLVPU_VVC_MAX_SIZE);
}

static void parse_chroma_qp_offsets(struct bits *b, struct vvc_pps *pps)
{
	struct slvpu_ctrl_vvc_pps *c = &pps->ctrl;
	bool pps_joint_cbcr_qp_offset_present_flag;

	READ_SE(b, c, pps_cb_qp_offset, -12, 12);
	READ_SE(b, c, pps_cr_qp_offset, -12, 12);
	pps_joint_cbcr_qp_offset_present_flag = bits_flag(b);
	if (pps_joint_cbcr_qp_offset_present_flag)
		READ_SE(b, c, pps_joint_cbcr_qp_offset_value, -12, 12);
	pps->pps_slice_chroma_qp_offsets_present_flag = bits_flag(b);
	if (!READ_FLAG(b, c->flags, PPS_FLAG(CU_CHROMA_QP_OFFSET_LIST)))
		return;
	READ_UE(b, c, pps_chroma_qp_offset_list_len_minus1, 5);
	for (int i = 0; i <= c->pps_chroma_qp_offset_list_len_minus1; i++) {
		c->pps_cb_qp_offset_list[i] = SE(b, pps_cb_qp_offset_list, -12, 12);
		c->pps_cr_qp_offset_list[i] = SE(b, pps_cr_qp_offset_list, -12, 12);
		if (pps_joint_cbcr_qp_offset_present_flag)
			c->pps_joint_cbcr_qp_offset_list[i] =
				SE(b, pps_joint_cbcr_qp_offset_list, -12, 12);
	}
}

void vvc_parse_deblocking_offsets(struct bits *b, const struct vvc_pps *pps,
				  struct vvc_deblocking *deblocking)
{
	for (int c = 0; c < 3; c++) {
		bool sent = !c || pps->pps_chroma_tool_offsets_present_flag;

		deblocking->beta_offset_div2[c] = sent ? SE(b, beta_offset_div2, -12, 12) :
							 deblocking->beta_offset_div2[0];
		deblocking->tc_offset_div2[c] = sent ? SE(b, tc_offset_div2, -12, 12) :
						       deblocking->tc_offset_div2[0];
	}
}

static void parse_deblocking(struct bits *b, struct vvc_pps *pps)
{
	pps->pps_deblocking_filter_override_enabled_flag = bits_flag(b);
	pps->deblocking.disabled = bits_flag(b);
	if (!pps->pps_no_pic_partition_flag && pps->pps_deblocking_filter_override_enabled_flag)
		pps->pps_dbf_info_in_ph_flag = bits_flag(b);
	if (!pps->deblocking.disabled)
		vvc_parse_deblocking_offsets(b, pps, &pps->deblocking);
}

static void parse_what_is_in_ph(struct bits *b, struct vvc_pps *pps)
{
	bool weighted = pps->ctrl.flags & (PPS_FLAG(WEIGHTED_PRED) | PPS_FLAG(WEIGHTED_BIPRED));

	pps->pps_rpl_info_in_ph_flag = bits_flag(b);
	pps->pps_sao_info_in_ph_flag = bits_flag(b);
	pps->pps_alf_info_in_ph_flag = bits_flag(b);
	pps->pps_wp_info_in_ph_flag = weighted && pps->pps_rpl_info_in_ph_flag && bits_flag(b);
	pps->pps_qp_delta_info_in_ph_flag = bits_flag(b);
}

static void parse_end(struct bits *b, struct vvc_pps *pps)
{
	uint32_t flags = vvc_parse_end(b, 2);

	pps->pps_picture_header_extension_present_flag = flags & 2;
	pps->pps_slice_header_extension_present_flag = flags & 1;
}

void vvc_parse_pps(struct bits *b, struct vvc_pps *pps)
{
	memset(pps, 0, sizeof(*pps));
	pps->pps_pic_parameter_set_id = bits_u(b, 6);
	pps->pps_seq_parameter_set_id = bits_u(b, 4);
	pps->pps_mixed_nalu_types_in_pic_flag = bits_flag(b);
	parse_size(b, pps);
	pps->pps_scaling_window_explicit_signalling_flag = bits_flag(b);
	if (pps->pps_scaling_window_explicit_signalling_flag)
		parse_scaling_window(b, &pps->ctrl.scaling_win);
	pps->pps_output_flag_present_flag = bits_flag(b);
	pps->pps_no_pic_partition_flag = bits_flag(b);
	if (bits_flag(b)) /* pps_subpic_id_mapping_present_flag */
		parse_subpic_ids(b, pps);
	if (pps->pps_no_pic_partition_flag)
		pps->ctrl.flags |= PPS_FLAG(RECT_SLICE);
	else if (!pps->refusal)
		vvc_parse_layout(b, pps);
	if (pps->refusal)
		return;

	parse_inter(b, pps);
	READ_SE(b, pps, pps_init_qp_minus26, MIN_INIT_QP, 37);
	READ_FLAG(b, pps->ctrl.flags, PPS_FLAG(CU_QP_DELTA));
	pps->pps_chroma_tool_offsets_present_flag = bits_flag(b);
	if (pps->pps_chroma_tool_offsets_present_flag)
		parse_chroma_qp_offsets(b, pps);
	if (bits_flag(b)) /* pps_deblocking_filter_control_present_flag */
		parse_deblocking(b, pps);
	if (!pps->pps_no_pic_partition_flag)
		parse_what_is_in_ph(b, pps);
	parse_end(b, pps);
}
