// SPDX-License-Identifier: MIT
/* The slice header (7.3.7). */
#include "firmware/headers/vvc/headers.h"
#include "firmware/headers/vvc/nal_types.h"

static int parse_subpic_id(struct bits *b, const struct vvc_active *a)
{
	const struct vvc_subpic_ids *ids = &a->pps.subpic_ids;
	unsigned int sh_subpic_id = bits_u(b, a->sps.subpic_ids.length);

	for (int i = 0; i < ids->count; i++)
		if (ids->id[i] == sh_subpic_id)
			return i;
	bits_fail(b, "sh_subpic_id is not that of a subpicture");
	return 0;
}

/* The address counts the PPS's slices that lie in the subpicture. */
static unsigned int parse_rect_address(struct bits *b, const struct vvc_active *a,
				       struct slvpu_ctrl_vvc_slice_params *s)
{
	const struct slvpu_vvc_rect *subpic = &a->sps.subpics[s->subpic_idx].rect;
	uint16_t inside[SLVPU_VVC_MAX_SLICES];
	unsigned int count = 0, address;

	for (int i = 0; i < a->pps.num_slices; i++)
		if (slvpu_vvc_inside(&a->pps.slices[i], subpic))
			inside[count++] = i;
	address = INDEX(b, sh_slice_address, count);
	if (address < count)
		s->rect = a->pps.slices[inside[address]];
	return address;
}

static void parse_place(struct bits *b, const struct vvc_active *a, struct vvc_slice *slice)
{
	int tiles = a->pps.tiles.num_tile_columns * a->pps.tiles.num_tile_rows;
	bool rectangular = a->pps.ctrl.flags & PPS_FLAG(RECT_SLICE);
	struct slvpu_ctrl_vvc_slice_params *s = &slice->ctrl;
	unsigned int address;

	if (a->sps.sps_subpic_info_present_flag)
		s->subpic_idx = parse_subpic_id(b, a);
	address = rectangular ? parse_rect_address(b, a, s) : INDEX(b, sh_slice_address, tiles);
	slice->position = s->subpic_idx * SLVPU_VVC_MAX_SLICES + address;
	bits_skip(b, a->sps.num_extra_sh_bits);
	if (rectangular)
		return;
	s->first_tile = address;
	s->num_tiles = 1;
	if (tiles - address > 1)
		s->num_tiles += UE(b, sh_num_tiles_in_slice_minus1, tiles - address - 1);
}

/* (139): NumRefIdxActive */
static void parse_active_entries(struct bits *b, const struct vvc_pps *pps, struct vvc_slice *slice)
{
	int lists = SLVPU_VVC_SLICE_TYPE_I - slice->ctrl.sh_slice_type;
	bool has_choice = slice->rpls[0].num_ref_entries > 1 ||
			  (lists == 2 && slice->rpls[1].num_ref_entries > 1);
	bool sh_num_ref_idx_active_override_flag = has_choice && bits_flag(b);

	for (int x = 0; x < lists; x++) {
		int entries = slice->rpls[x].num_ref_entries;
		int most = MIN(entries, SLVPU_VVC_MAX_ACTIVE_REFS);
		int active = MIN(entries, pps->num_ref_idx_default_active[x]);

		if (sh_num_ref_idx_active_override_flag && entries > 1)
			active = UE(b, sh_num_ref_idx_active_minus1, most - 1) + 1;
		if (!active)
			bits_fail(b, "an inter slice has an empty reference list");
		slice->ctrl.num_ref_idx_active[x] = active;
	}
}

static void parse_collocated(struct bits *b, const struct vvc_pps *pps,
			     struct slvpu_ctrl_vvc_slice_params *s)
{
	int active;

	if (s->sh_slice_type == SLVPU_VVC_SLICE_TYPE_P)
		s->flags |= SLICE_FLAG(COLLOCATED_FROM_L0);
	if (pps->pps_rpl_info_in_ph_flag)
		return;
	if (s->sh_slice_type == SLVPU_VVC_SLICE_TYPE_B)
		READ_FLAG(b, s->flags, SLICE_FLAG(COLLOCATED_FROM_L0));
	active = s->num_ref_idx_active[!(s->flags & SLICE_FLAG(COLLOCATED_FROM_L0))];
	if (active > 1)
		READ_UE(b, s, sh_collocated_ref_idx, active - 1);
}

static void parse_inter(struct bits *b, const struct vvc_active *a,
			const struct vvc_picture_header *ph, struct vvc_slice *slice)
{
	parse_active_entries(b, &a->pps, slice);
	if (a->pps.pps_cabac_init_present_flag)
		READ_FLAG(b, slice->ctrl.flags, SLICE_FLAG(CABAC_INIT));
	if (ph->ctrl.flags & PH_FLAG(TEMPORAL_MVP))
		parse_collocated(b, &a->pps, &slice->ctrl);
	if (!a->pps.pps_wp_info_in_ph_flag && slvpu_vvc_is_weighted(&a->pps.ctrl, &slice->ctrl))
		vvc_parse_weights(b, a, slice);
}

static void parse_quantisation(struct bits *b, const struct vvc_active *a, struct vvc_slice *slice)
{
	struct slvpu_ctrl_vvc_slice_params *s = &slice->ctrl;

	if (!a->pps.pps_qp_delta_info_in_ph_flag)
		vvc_parse_qp_delta(b, a, slice);
	if (a->pps.pps_slice_chroma_qp_offsets_present_flag) {
		READ_SE(b, s, sh_cb_qp_offset, -12, 12);
		READ_SE(b, s, sh_cr_qp_offset, -12, 12);
		if (a->sps.ctrl.flags & SPS_FLAG(JOINT_CBCR))
			READ_SE(b, s, sh_joint_cbcr_qp_offset, -12, 12);
	}
	if (a->pps.ctrl.flags & PPS_FLAG(CU_CHROMA_QP_OFFSET_LIST))
		READ_FLAG(b, s->flags, SLICE_FLAG(CU_CHROMA_QP_OFFSET));
}

/* The three exclude each other. */
static void parse_residual_tools(struct bits *b, uint64_t tools,
				 struct slvpu_ctrl_vvc_slice_params *s)
{
	if ((tools & SPS_FLAG(DEP_QUANT)) && READ_FLAG(b, s->flags, SLICE_FLAG(DEP_QUANT_USED)))
		return;
	if ((tools & SPS_FLAG(SIGN_DATA_HIDING)) &&
	    READ_FLAG(b, s->flags, SLICE_FLAG(SIGN_DATA_HIDING_USED)))
		return;
	if (tools & SPS_FLAG(TRANSFORM_SKIP))
		READ_FLAG(b, s->flags, SLICE_FLAG(TS_RESIDUAL_CODING_DISABLED));
}

/* A slice has a substream for each tile, or with wavefronts for each row of each tile. */
static size_t count_substreams(const struct vvc_active *a,
			       const struct slvpu_ctrl_vvc_slice_params *s)
{
	bool wavefronts = a->sps.ctrl.flags & SPS_FLAG(ENTROPY_CODING_SYNC);
	const struct slvpu_ctrl_vvc_tiles *tiles = &a->pps.tiles;
	const struct slvpu_vvc_rect *r = &s->rect;
	size_t count = 0;
	int whole;

	if (a->pps.ctrl.flags & PPS_FLAG(RECT_SLICE)) {
		count = wavefronts ?
				r->height :
				slvpu_vvc_tiles_touched(tiles->row_height, r->y, r->height, &whole);
		return count * slvpu_vvc_tiles_touched(tiles->col_width, r->x, r->width, &whole);
	}
	for (int tile = s->first_tile; tile < s->first_tile + s->num_tiles; tile++)
		count += wavefronts ? tiles->row_height[tile / tiles->num_tile_columns] : 1;
	return count;
}

/* The end of each substream shows in the slice data, so a decoder can do without them. */
static void skip_entry_points(struct bits *b, size_t substreams)
{
	if (substreams > 1)
		bits_skip(b, (substreams - 1) * (UE(b, sh_entry_offset_len_minus1, 31) + 1));
}

void vvc_parse_slice(struct bits *b, const struct vvc_active *a,
		     const struct vvc_picture_header *ph, struct vvc_slice *slice,
		     unsigned int nal_unit_type, bool own_ph)
{
	struct slvpu_ctrl_vvc_slice_params *s = &slice->ctrl;
	const struct vvc_pps *pps = &a->pps;

	*slice = ph->slice;
	parse_place(b, a, slice);
	s->sh_slice_type = SLVPU_VVC_SLICE_TYPE_I;
	if (ph->ph_inter_slice_allowed_flag)
		READ_UE(b, s, sh_slice_type, ph->ph_intra_slice_allowed_flag ? 2 : 1);
	if (vvc_is_random_access(nal_unit_type))
		slice->sh_no_output_of_prior_pics_flag = bits_flag(b);
	if (!pps->pps_alf_info_in_ph_flag)
		vvc_parse_alf_use(b, a, slice);
	if ((ph->ctrl.flags & PH_FLAG(LMCS)) && (own_ph || bits_flag(b)))
		s->flags |= SLICE_FLAG(LMCS_USED);
	if ((ph->ctrl.flags & PH_FLAG(EXPLICIT_SCALING_LIST)) && (own_ph || bits_flag(b)))
		s->flags |= SLICE_FLAG(EXPLICIT_SCALING_LIST_USED);
	if (!pps->pps_rpl_info_in_ph_flag &&
	    (!vvc_is_idr(nal_unit_type) || a->sps.sps_idr_rpl_present_flag))
		vvc_parse_ref_pic_lists(b, a, slice->rpls);
	if (s->sh_slice_type != SLVPU_VVC_SLICE_TYPE_I)
		parse_inter(b, a, ph, slice);

	parse_quantisation(b, a, slice);
	if (!pps->pps_sao_info_in_ph_flag)
		vvc_parse_sao_use(b, a, slice);
	if (pps->pps_deblocking_filter_override_enabled_flag && !pps->pps_dbf_info_in_ph_flag)
		vvc_parse_deblocking_override(b, a, slice);
	parse_residual_tools(b, a->sps.ctrl.flags, s);
	if (pps->pps_slice_header_extension_present_flag)
		vvc_skip_header_extension(b);
	if (a->sps.sps_entry_point_offsets_present_flag && !b->fault)
		skip_entry_points(b, count_substreams(a, s));
	if (!bits_align(b))
		bits_fail(b, "it does not end with byte_alignment()");
	s->data_byte_offset = b->position / 8;
}
