/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * What the accelerator accepts as VVC controls. The driver applies these rules to refuse a request
 * early, and the firmware applies them again because it trusts no guest.
 *
 * Each check returns NULL, or a constant string that names the field at fault. A check may rely on
 * the checks of the structures that come before its own in &struct slvpu_vvc_controls. Ranges are
 * those of H.266 clause 7.4, unless a comment says otherwise.
 */
#ifndef FIRMWARE_RULES_VVC_H
#define FIRMWARE_RULES_VVC_H

#include <linux/types.h>

#include "firmware/rules/rules.h"
#include "uapi/slvpu-vvc.h"

/* The picture size is that of level 6.2 (table A.1), the bit depth that of version 1. */
#define SLVPU_VVC_MIN_SIZE 8
#define SLVPU_VVC_MAX_SIZE 16888
#define SLVPU_VVC_MAX_LUMA_SAMPLES 35651584
#define SLVPU_VVC_MAX_BIT_DEPTH 10

/**
 * struct slvpu_vvc_controls - the control payloads of one request
 * @sps: SLVPU_CID_VVC_SPS
 * @pps: SLVPU_CID_VVC_PPS
 * @tiles: SLVPU_CID_VVC_TILES
 * @subpics: SLVPU_CID_VVC_SUBPICS
 * @ph: SLVPU_CID_VVC_PICTURE_HEADER
 * @decode: SLVPU_CID_VVC_DECODE_PARAMS
 * @alf: SLVPU_CID_VVC_ALF; may be NULL unless a slice names an APS
 * @lmcs: SLVPU_CID_VVC_LMCS; may be NULL unless the picture header enables it
 * @scaling: SLVPU_CID_VVC_SCALING_LIST; may be NULL unless the picture header enables it
 * @slices: SLVPU_CID_VVC_SLICE_PARAMS, in decoding order
 * @num_subpics: elements in @subpics
 * @num_slices: elements in @slices
 */
struct slvpu_vvc_controls {
	const struct slvpu_ctrl_vvc_sps *sps;
	const struct slvpu_ctrl_vvc_pps *pps;
	const struct slvpu_ctrl_vvc_tiles *tiles;
	const struct slvpu_ctrl_vvc_subpic *subpics;
	const struct slvpu_ctrl_vvc_picture_header *ph;
	const struct slvpu_ctrl_vvc_decode_params *decode;
	const struct slvpu_ctrl_vvc_alf *alf;
	const struct slvpu_ctrl_vvc_lmcs *lmcs;
	const struct slvpu_ctrl_vvc_scaling_list *scaling;
	const struct slvpu_ctrl_vvc_slice_params *slices;
	__u32 num_subpics;
	__u32 num_slices;
};

static inline int slvpu_vvc_log2_ctb_size(const struct slvpu_ctrl_vvc_sps *sps)
{
	return sps->sps_log2_ctu_size_minus5 + 5;
}

static inline int slvpu_vvc_log2_min_cb_size(const struct slvpu_ctrl_vvc_sps *sps)
{
	return sps->sps_log2_min_luma_coding_block_size_minus2 + 2;
}

/* Min(6, CtbLog2SizeY), which bounds most block sizes. */
static inline int slvpu_vvc_log2_vpdu_size(const struct slvpu_ctrl_vvc_sps *sps)
{
	return sps->sps_log2_ctu_size_minus5 ? 6 : 5;
}

/* How many CTBs cover a length in luma samples. */
static inline int slvpu_vvc_ctbs(const struct slvpu_ctrl_vvc_sps *sps, int samples)
{
	int log2_ctb = slvpu_vvc_log2_ctb_size(sps);

	return (samples + (1 << log2_ctb) - 1) >> log2_ctb;
}

/* Whether a picture of the sequence may have this size. */
static inline int slvpu_vvc_size_fits(const struct slvpu_ctrl_vvc_sps *sps, int width, int height)
{
	int unit_mask = 7 | ((1 << slvpu_vvc_log2_min_cb_size(sps)) - 1);

	return !slvpu_outside(width, 1, sps->sps_pic_width_max_in_luma_samples) &&
	       !slvpu_outside(height, 1, sps->sps_pic_height_max_in_luma_samples) &&
	       !((width | height) & unit_mask);
}

/* Whether a flag of @dependent is set although a flag of @needed is not. */
static inline int slvpu_vvc_lacks(__u64 flags, __u64 dependent, __u64 needed)
{
	return (flags & dependent) && (flags & needed) != needed;
}

static inline const char *slvpu_vvc_check_tools(const struct slvpu_ctrl_vvc_sps *sps)
{
	const __u64 chroma_tools = SLVPU_VVC_SPS_FLAG_QTBTT_DUAL_TREE_INTRA |
				   SLVPU_VVC_SPS_FLAG_JOINT_CBCR | SLVPU_VVC_SPS_FLAG_CCALF |
				   SLVPU_VVC_SPS_FLAG_CCLM;
	__u64 flags = sps->flags;

	if ((flags & chroma_tools) && !sps->sps_chroma_format_idc)
		return "a chroma tool is enabled for 4:0:0";
	if ((flags & SLVPU_VVC_SPS_FLAG_MAX_LUMA_TRANSFORM_SIZE_64) &&
	    !sps->sps_log2_ctu_size_minus5)
		return "the largest transform is larger than a CTB";
	if ((flags & SLVPU_VVC_SPS_FLAG_ACT) &&
	    (sps->sps_chroma_format_idc != 3 ||
	     (flags & SLVPU_VVC_SPS_FLAG_MAX_LUMA_TRANSFORM_SIZE_64)))
		return "the adaptive colour transform needs 4:4:4 and transforms of at most 32";
	if (slvpu_vvc_lacks(flags, SLVPU_VVC_SPS_FLAG_BDPCM, SLVPU_VVC_SPS_FLAG_TRANSFORM_SKIP) ||
	    slvpu_vvc_lacks(flags, SLVPU_VVC_SPS_FLAG_CCALF, SLVPU_VVC_SPS_FLAG_ALF) ||
	    slvpu_vvc_lacks(flags, SLVPU_VVC_SPS_FLAG_SBTMVP, SLVPU_VVC_SPS_FLAG_TEMPORAL_MVP) ||
	    slvpu_vvc_lacks(flags, SLVPU_VVC_SPS_FLAG_AFFINE_AMVR, SLVPU_VVC_SPS_FLAG_AMVR) ||
	    slvpu_vvc_lacks(flags,
			    SLVPU_VVC_SPS_FLAG_EXPLICIT_MTS_INTRA |
				    SLVPU_VVC_SPS_FLAG_EXPLICIT_MTS_INTER,
			    SLVPU_VVC_SPS_FLAG_MTS) ||
	    slvpu_vvc_lacks(flags,
			    SLVPU_VVC_SPS_FLAG_6PARAM_AFFINE | SLVPU_VVC_SPS_FLAG_AFFINE_AMVR |
				    SLVPU_VVC_SPS_FLAG_AFFINE_PROF,
			    SLVPU_VVC_SPS_FLAG_AFFINE))
		return "the SPS enables a tool without the one that it builds on";
	if (sps->sps_log2_transform_skip_max_size_minus2 > 3)
		return "sps_log2_transform_skip_max_size_minus2 is out of range";
	if (sps->sps_min_qp_prime_ts > 8)
		return "sps_min_qp_prime_ts is out of range";
	return NULL;
}

static inline const char *slvpu_vvc_check_merge(const struct slvpu_ctrl_vvc_sps *sps)
{
	int gpm = !!(sps->flags & SLVPU_VVC_SPS_FLAG_GPM);
	int ibc = !!(sps->flags & SLVPU_VVC_SPS_FLAG_IBC);

	if (slvpu_outside(sps->max_num_merge_cand, 1, 6) ||
	    slvpu_outside(sps->max_num_gpm_merge_cand, 2 * gpm, gpm * sps->max_num_merge_cand) ||
	    slvpu_outside(sps->max_num_ibc_merge_cand, ibc, 6 * ibc))
		return "a number of merge candidates is out of range";
	if (sps->sps_log2_parallel_merge_level_minus2 + 2 > slvpu_vvc_log2_ctb_size(sps))
		return "sps_log2_parallel_merge_level_minus2 is out of range";
	return NULL;
}

static inline const char *slvpu_vvc_check_qp_maps(const struct slvpu_ctrl_vvc_sps *sps)
{
	int qp_bd_offset = 6 * sps->sps_bitdepth_minus8;
	int i, j;

	for (i = 0; i < 3; i++)
		for (j = 0; j < 64 + qp_bd_offset; j++)
			if (slvpu_outside(sps->chroma_qp_table[i][j], -qp_bd_offset, 63))
				return "chroma_qp_table is out of range";
	if (sps->sps_num_ladf_intervals_minus2 > 3 ||
	    slvpu_outside(sps->sps_ladf_lowest_interval_qp_offset, -63, 63))
		return "the luma-adaptive deblocking parameters are out of range";
	for (i = 0; i <= sps->sps_num_ladf_intervals_minus2; i++)
		if (slvpu_outside(sps->sps_ladf_qp_offset[i], -63, 63) ||
		    sps->ladf_interval_lower_bound[i] > (i + 1U) << (sps->sps_bitdepth_minus8 + 8))
			return "the luma-adaptive deblocking parameters are out of range";
	return NULL;
}

/* The limits of this decoder, which a conforming stream may pass. */
static inline const char *slvpu_vvc_check_limits(__u32 width, __u32 height, __u32 bit_depth)
{
	if (width < SLVPU_VVC_MIN_SIZE || width > SLVPU_VVC_MAX_SIZE ||
	    height < SLVPU_VVC_MIN_SIZE || height > SLVPU_VVC_MAX_SIZE)
		return "the picture's width or height is outside the limits of 8 to 16888";
	if (width * height > SLVPU_VVC_MAX_LUMA_SAMPLES)
		return "the picture is above the limit of 35651584 luma samples";
	if (bit_depth > SLVPU_VVC_MAX_BIT_DEPTH)
		return "the bit depth is above the limit of 10";
	return NULL;
}

static inline const char *slvpu_vvc_check_sps(const struct slvpu_ctrl_vvc_sps *sps)
{
	int width = sps->sps_pic_width_max_in_luma_samples;
	int height = sps->sps_pic_height_max_in_luma_samples;
	const char *why = slvpu_vvc_check_limits(width, height, sps->sps_bitdepth_minus8 + 8);

	if (why)
		return why;
	if ((sps->flags & ~SLVPU_VVC_SPS_FLAGS) ||
	    slvpu_any_set(sps->reserved, sizeof(sps->reserved)))
		return "a reserved field of the SPS is not zero";
	if (sps->sps_chroma_format_idc > 3)
		return "sps_chroma_format_idc is out of range";
	if (sps->sps_log2_ctu_size_minus5 > 2)
		return "the CTB size is not 32, 64 or 128";
	if (slvpu_vvc_log2_min_cb_size(sps) > slvpu_vvc_log2_vpdu_size(sps))
		return "sps_log2_min_luma_coding_block_size_minus2 is out of range";
	if (!slvpu_vvc_size_fits(sps, width, height))
		return "the picture size is no multiple of 8 and of the smallest coding block";
	why = slvpu_vvc_check_tools(sps);
	if (!why)
		why = slvpu_vvc_check_merge(sps);
	return why ? why : slvpu_vvc_check_qp_maps(sps);
}

static inline int slvpu_vvc_offsets_fit(int first, int second, int size)
{
	return !slvpu_outside(first, -15 * size, size - 1) &&
	       !slvpu_outside(second, -15 * size, size - 1) &&
	       !slvpu_outside(first + second, -15 * size, size - 1);
}

static inline int slvpu_vvc_window_fits(const struct slvpu_ctrl_vvc_sps *sps,
					const struct slvpu_vvc_window *w, int width, int height)
{
	int odd_x = sps->sps_chroma_format_idc == 1 || sps->sps_chroma_format_idc == 2;
	int odd_y = sps->sps_chroma_format_idc == 1;

	return slvpu_vvc_offsets_fit(w->left, w->right, width) &&
	       slvpu_vvc_offsets_fit(w->top, w->bottom, height) &&
	       !((w->left | w->right) & odd_x) && !((w->top | w->bottom) & odd_y);
}

static inline const char *slvpu_vvc_check_pps(const struct slvpu_ctrl_vvc_sps *sps,
					      const struct slvpu_ctrl_vvc_pps *pps)
{
	int width = pps->pps_pic_width_in_luma_samples;
	int height = pps->pps_pic_height_in_luma_samples;
	int min_cb = 1 << slvpu_vvc_log2_min_cb_size(sps);
	int least_offset = (1 << slvpu_vvc_log2_ctb_size(sps)) + 2 * min_cb;
	int i;

	if ((pps->flags & ~SLVPU_VVC_PPS_FLAGS) ||
	    slvpu_any_set(pps->reserved, sizeof(pps->reserved)))
		return "a reserved field of the PPS is not zero";
	if (!slvpu_vvc_size_fits(sps, width, height))
		return "the picture size does not fit the SPS";
	if (!slvpu_vvc_window_fits(sps, &pps->scaling_win, width, height))
		return "the scaling window is out of range";
	if ((pps->flags & SLVPU_VVC_PPS_FLAG_REF_WRAPAROUND) &&
	    (slvpu_outside(pps->ref_wraparound_offset, least_offset, width) ||
	     pps->ref_wraparound_offset % min_cb))
		return "the wrap-around offset is out of range";
	if (slvpu_outside(pps->pps_cb_qp_offset, -12, 12) ||
	    slvpu_outside(pps->pps_cr_qp_offset, -12, 12) ||
	    slvpu_outside(pps->pps_joint_cbcr_qp_offset_value, -12, 12))
		return "a chroma QP offset of the PPS is out of range";
	if (pps->pps_chroma_qp_offset_list_len_minus1 > 5)
		return "pps_chroma_qp_offset_list_len_minus1 is out of range";
	for (i = 0; i <= pps->pps_chroma_qp_offset_list_len_minus1; i++)
		if (slvpu_outside(pps->pps_cb_qp_offset_list[i], -12, 12) ||
		    slvpu_outside(pps->pps_cr_qp_offset_list[i], -12, 12) ||
		    slvpu_outside(pps->pps_joint_cbcr_qp_offset_list[i], -12, 12))
			return "a list of chroma QP offsets is out of range";
	return NULL;
}

/* The whole picture. */
static inline struct slvpu_vvc_rect slvpu_vvc_picture_rect(const struct slvpu_ctrl_vvc_sps *sps,
							   const struct slvpu_ctrl_vvc_pps *pps)
{
	return (struct slvpu_vvc_rect){
		.width = slvpu_vvc_ctbs(sps, pps->pps_pic_width_in_luma_samples),
		.height = slvpu_vvc_ctbs(sps, pps->pps_pic_height_in_luma_samples),
	};
}

static inline int slvpu_vvc_tiles_fill(const __u16 *sizes, int count, int ctbs)
{
	while (count--) {
		if (!sizes[count])
			return 0;
		ctbs -= sizes[count];
	}
	return !ctbs;
}

static inline const char *slvpu_vvc_check_tiles(const struct slvpu_vvc_controls *c)
{
	struct slvpu_vvc_rect picture = slvpu_vvc_picture_rect(c->sps, c->pps);
	const struct slvpu_ctrl_vvc_tiles *tiles = c->tiles;

	if (slvpu_any_set(tiles->reserved, sizeof(tiles->reserved)))
		return "a reserved field of the tiles is not zero";
	if (slvpu_outside(tiles->num_tile_columns, 1, SLVPU_VVC_MAX_TILE_COLUMNS) ||
	    slvpu_outside(tiles->num_tile_columns * tiles->num_tile_rows, 1, SLVPU_VVC_MAX_TILES))
		return "the picture is outside the limits of 30 tile columns and 1 to 990 tiles";
	if (!slvpu_vvc_tiles_fill(tiles->col_width, tiles->num_tile_columns, picture.width) ||
	    !slvpu_vvc_tiles_fill(tiles->row_height, tiles->num_tile_rows, picture.height))
		return "the tiles do not fill the picture";
	return NULL;
}

/* An empty rectangle is inside nothing. */
static inline int slvpu_vvc_inside(const struct slvpu_vvc_rect *a, const struct slvpu_vvc_rect *b)
{
	return a->width && a->height && a->x >= b->x && a->x + a->width <= b->x + b->width &&
	       a->y >= b->y && a->y + a->height <= b->y + b->height;
}

static inline int slvpu_vvc_overlap(const struct slvpu_vvc_rect *a, const struct slvpu_vvc_rect *b)
{
	return a->x < b->x + b->width && b->x < a->x + a->width && a->y < b->y + b->height &&
	       b->y < a->y + a->height;
}

/* How many tiles of a row or column a run of CTBs touches, and whether it takes them whole. */
static inline int slvpu_vvc_tiles_touched(const __u16 *sizes, int first, int length, int *whole)
{
	int start = 0, count = 0;

	while (start + *sizes <= first)
		start += *sizes++;
	*whole = start == first;
	for (; start < first + length; count++)
		start += *sizes++;
	*whole &= start == first + length;
	return count;
}

/* 6.3.1: whether a rectangle inside the picture is whole tiles, or whole CTB rows of one tile. */
static inline int slvpu_vvc_follows_tiles(const struct slvpu_ctrl_vvc_tiles *tiles,
					  const struct slvpu_vvc_rect *r)
{
	int whole_columns, whole_rows;
	int columns = slvpu_vvc_tiles_touched(tiles->col_width, r->x, r->width, &whole_columns);
	int rows = slvpu_vvc_tiles_touched(tiles->row_height, r->y, r->height, &whole_rows);

	return whole_columns && (whole_rows || columns * rows == 1);
}

static inline const char *slvpu_vvc_check_subpics(const struct slvpu_vvc_controls *c)
{
	struct slvpu_vvc_rect picture = slvpu_vvc_picture_rect(c->sps, c->pps);
	int uncovered = picture.width * picture.height;
	__u32 i, j;

	if (!c->num_subpics || c->num_subpics > SLVPU_VVC_MAX_SLICES)
		return "the number of subpictures is outside the limits of 1 to 1000";
	if (c->num_subpics > 1 && !(c->pps->flags & SLVPU_VVC_PPS_FLAG_RECT_SLICE))
		return "subpictures need rectangular slices";
	for (i = 0; i < c->num_subpics; i++) {
		const struct slvpu_ctrl_vvc_subpic *subpic = &c->subpics[i];

		if ((subpic->flags & ~(c->num_subpics > 1 ? SLVPU_VVC_SUBPIC_FLAGS : 0)) ||
		    slvpu_any_set(subpic->reserved, sizeof(subpic->reserved)))
			return "a reserved field of a subpicture is not zero";
		if (!slvpu_vvc_inside(&subpic->rect, &picture))
			return "a subpicture is outside the picture";
		if (!slvpu_vvc_follows_tiles(c->tiles, &subpic->rect))
			return "a subpicture cuts across tiles";
		for (j = 0; j < i; j++)
			if (slvpu_vvc_overlap(&subpic->rect, &c->subpics[j].rect))
				return "subpictures overlap";
		uncovered -= subpic->rect.width * subpic->rect.height;
	}
	return uncovered ? "the subpictures do not fill the picture" : NULL;
}

static inline int slvpu_vvc_partition_fits(const struct slvpu_ctrl_vvc_sps *sps,
					   const struct slvpu_vvc_partition *p, int log2_max_bt)
{
	int log2_min_cb = slvpu_vvc_log2_min_cb_size(sps);
	int log2_vpdu = slvpu_vvc_log2_vpdu_size(sps);

	return !slvpu_outside(p->min_qt_log2_size, log2_min_cb, log2_vpdu) &&
	       !slvpu_outside(p->max_bt_log2_size, p->min_qt_log2_size, log2_max_bt) &&
	       !slvpu_outside(p->max_tt_log2_size, p->min_qt_log2_size, log2_vpdu) &&
	       p->max_mtt_hierarchy_depth <= 2 * (slvpu_vvc_log2_ctb_size(sps) - log2_min_cb);
}

/* The largest CuQpDeltaSubdiv or CuChromaQpOffsetSubdiv. */
static inline int slvpu_vvc_max_subdiv(const struct slvpu_ctrl_vvc_sps *sps,
				       const struct slvpu_vvc_partition *p)
{
	return 2 *
	       (slvpu_vvc_log2_ctb_size(sps) - p->min_qt_log2_size + p->max_mtt_hierarchy_depth);
}

/* Virtual boundaries lie on the grid of 8, inside the picture and at least a CTB apart. */
static inline int slvpu_vvc_boundaries_fit(const struct slvpu_ctrl_vvc_sps *sps,
					   const __u16 *positions, int count, int size)
{
	int near = (1 << slvpu_vvc_log2_ctb_size(sps)) - 1;
	int i, j;

	if (count > 3)
		return 0;
	for (i = 0; i < count; i++) {
		if (positions[i] % 8 || slvpu_outside(positions[i], 8, size - 8))
			return 0;
		for (j = 0; j < i; j++)
			if (!slvpu_outside(positions[i] - positions[j], -near, near))
				return 0;
	}
	return 1;
}

static inline int slvpu_vvc_ph_follows_sps(const struct slvpu_ctrl_vvc_sps *sps, __u32 flags)
{
	__u32 allowed = ~0U, required = 0;

	if (!(sps->flags & SLVPU_VVC_SPS_FLAG_LMCS))
		allowed &= ~SLVPU_VVC_PH_FLAG_LMCS;
	if (!(flags & SLVPU_VVC_PH_FLAG_LMCS) || !sps->sps_chroma_format_idc)
		allowed &= ~SLVPU_VVC_PH_FLAG_CHROMA_RESIDUAL_SCALE;
	if (!(sps->flags & SLVPU_VVC_SPS_FLAG_EXPLICIT_SCALING_LIST))
		allowed &= ~SLVPU_VVC_PH_FLAG_EXPLICIT_SCALING_LIST;
	if (!(sps->flags & SLVPU_VVC_SPS_FLAG_TEMPORAL_MVP))
		allowed &= ~SLVPU_VVC_PH_FLAG_TEMPORAL_MVP;
	if (!(sps->flags & SLVPU_VVC_SPS_FLAG_BDOF))
		required |= SLVPU_VVC_PH_FLAG_BDOF_DISABLED;
	if (!(sps->flags & SLVPU_VVC_SPS_FLAG_DMVR))
		required |= SLVPU_VVC_PH_FLAG_DMVR_DISABLED;
	if (!(sps->flags & SLVPU_VVC_SPS_FLAG_AFFINE_PROF))
		required |= SLVPU_VVC_PH_FLAG_PROF_DISABLED;
	return !(flags & ~allowed) && !(required & ~flags);
}

static inline const char *slvpu_vvc_check_ph(const struct slvpu_ctrl_vvc_sps *sps,
					     const struct slvpu_ctrl_vvc_pps *pps,
					     const struct slvpu_ctrl_vvc_picture_header *ph)
{
	int intra_subdiv = slvpu_vvc_max_subdiv(sps, &ph->intra_slice_luma);
	int inter_subdiv = slvpu_vvc_max_subdiv(sps, &ph->inter_slice);
	int log2_ctb = slvpu_vvc_log2_ctb_size(sps);

	if ((ph->flags & ~SLVPU_VVC_PH_FLAGS) || slvpu_any_set(ph->reserved, sizeof(ph->reserved)))
		return "a reserved field of the picture header is not zero";
	if (!slvpu_vvc_ph_follows_sps(sps, ph->flags))
		return "the picture header enables a tool that the SPS does not";
	if (!slvpu_vvc_partition_fits(sps, &ph->intra_slice_luma, log2_ctb) ||
	    !slvpu_vvc_partition_fits(sps, &ph->inter_slice, log2_ctb) ||
	    ((sps->flags & SLVPU_VVC_SPS_FLAG_QTBTT_DUAL_TREE_INTRA) &&
	     !slvpu_vvc_partition_fits(sps, &ph->intra_slice_chroma,
				       slvpu_vvc_log2_vpdu_size(sps))))
		return "the partition constraints are out of range";
	if (ph->ph_cu_qp_delta_subdiv_intra_slice > intra_subdiv ||
	    ph->ph_cu_chroma_qp_offset_subdiv_intra_slice > intra_subdiv ||
	    ph->ph_cu_qp_delta_subdiv_inter_slice > inter_subdiv ||
	    ph->ph_cu_chroma_qp_offset_subdiv_inter_slice > inter_subdiv)
		return "the size of a quantisation group is out of range";
	if (!slvpu_vvc_boundaries_fit(sps, ph->virtual_boundary_pos_x,
				      ph->num_ver_virtual_boundaries,
				      pps->pps_pic_width_in_luma_samples) ||
	    !slvpu_vvc_boundaries_fit(sps, ph->virtual_boundary_pos_y,
				      ph->num_hor_virtual_boundaries,
				      pps->pps_pic_height_in_luma_samples))
		return "the virtual boundaries are out of range";
	if (ph->max_num_subblock_merge_cand > (sps->flags & SLVPU_VVC_SPS_FLAG_AFFINE ?
						       5 :
						       !!(sps->flags & SLVPU_VVC_SPS_FLAG_SBTMVP)))
		return "max_num_subblock_merge_cand is out of range";
	return NULL;
}

static inline const char *slvpu_vvc_check_decode(const struct slvpu_ctrl_vvc_sps *sps,
						 const struct slvpu_ctrl_vvc_decode_params *decode)
{
	int i;

	if ((decode->flags & ~SLVPU_VVC_DECODE_FLAGS) ||
	    slvpu_any_set(decode->reserved, sizeof(decode->reserved)))
		return "a reserved field of the decode parameters is not zero";
	if (decode->nuh_layer_id > SLVPU_VVC_MAX_LAYER_ID ||
	    decode->temporal_id >= SLVPU_VVC_MAX_SUB_LAYERS)
		return "nuh_layer_id or temporal_id is out of range";
	if (decode->num_active_dpb_entries > SLVPU_VVC_DPB_SIZE)
		return "num_active_dpb_entries is out of range";
	for (i = 0; i < decode->num_active_dpb_entries; i++) {
		const struct slvpu_vvc_dpb_entry *entry = &decode->dpb[i];
		int width = entry->pps_pic_width_in_luma_samples;
		int height = entry->pps_pic_height_in_luma_samples;

		if ((entry->flags & ~SLVPU_VVC_DPB_FLAGS) ||
		    slvpu_any_set(entry->reserved, sizeof(entry->reserved)))
			return "a reserved field of a DPB entry is not zero";
		if (!slvpu_vvc_size_fits(sps, width, height) ||
		    !slvpu_vvc_window_fits(sps, &entry->scaling_win, width, height))
			return "a DPB entry's size or scaling window is out of range";
	}
	return NULL;
}

static inline int slvpu_vvc_clips_fit(const __u8 *clip_idx, int count)
{
	while (count--)
		if (clip_idx[count] > 3)
			return 0;
	return 1;
}

static inline const char *slvpu_vvc_check_alf_aps(const struct slvpu_vvc_alf_aps *aps)
{
	int i, j, k;

	if ((aps->flags & ~SLVPU_VVC_ALF_FLAGS) ||
	    slvpu_any_set(aps->reserved, sizeof(aps->reserved)))
		return "a reserved field of an ALF APS is not zero";
	if (aps->num_chroma_filters > SLVPU_VVC_ALF_MAX_CHROMA_FILTERS ||
	    aps->num_cc_filters[0] > SLVPU_VVC_ALF_MAX_CC_FILTERS ||
	    aps->num_cc_filters[1] > SLVPU_VVC_ALF_MAX_CC_FILTERS)
		return "an ALF APS has too many filters";
	for (i = 0; i < SLVPU_VVC_ALF_CLASSES; i++)
		if (!slvpu_vvc_clips_fit(aps->luma_clip_idx[i], 12))
			return "alf_luma_clip_idx is out of range";
	for (i = 0; i < SLVPU_VVC_ALF_MAX_CHROMA_FILTERS; i++)
		if (!slvpu_vvc_clips_fit(aps->chroma_clip_idx[i], 6))
			return "alf_chroma_clip_idx is out of range";
	for (i = 0; i < 2; i++)
		for (j = 0; j < SLVPU_VVC_ALF_MAX_CC_FILTERS; j++)
			for (k = 0; k < 7; k++)
				if (slvpu_outside(aps->cc_coeff[i][j][k], -64, 64))
					return "a CC-ALF coefficient is out of range";
	return NULL;
}

static inline const char *slvpu_vvc_check_alf(const struct slvpu_ctrl_vvc_alf *alf)
{
	const char *why = NULL;
	int id;

	if (slvpu_any_set(alf->reserved, sizeof(alf->reserved)))
		return "a reserved field of the ALF control is not zero";
	for (id = 0; !why && id < SLVPU_VVC_ALF_APS_COUNT; id++)
		if (alf->present >> id & 1)
			why = slvpu_vvc_check_alf_aps(&alf->aps[id]);
	return why;
}

static inline const char *slvpu_vvc_check_lmcs(const struct slvpu_ctrl_vvc_sps *sps,
					       const struct slvpu_ctrl_vvc_lmcs *lmcs)
{
	int last = SLVPU_VVC_LMCS_BINS - 1 - lmcs->lmcs_delta_max_bin_idx;
	int org_cw = 16 << sps->sps_bitdepth_minus8;
	int total = 0;
	int i;

	if (slvpu_any_set(lmcs->reserved, sizeof(lmcs->reserved)))
		return "a reserved field of the LMCS control is not zero";
	if (lmcs->lmcs_min_bin_idx > last)
		return "the LMCS bins are out of range";
	if (slvpu_outside(lmcs->lmcs_delta_crs, -7, 7))
		return "lmcs_delta_crs is out of range";
	for (i = lmcs->lmcs_min_bin_idx; i <= last; i++) {
		int cw = org_cw + lmcs->lmcs_delta_cw[i];

		if (slvpu_outside(cw, org_cw / 8, org_cw * 8 - 1) ||
		    slvpu_outside(cw + lmcs->lmcs_delta_crs, org_cw / 8, org_cw * 8 - 1))
			return "an LMCS bin has too few or too many codewords";
		total += cw;
	}
	return total >= org_cw * SLVPU_VVC_LMCS_BINS ? "the LMCS bins have too many codewords" :
						       NULL;
}

/* The APSs other than ALF's count only where the picture header enables them. */
static inline const char *slvpu_vvc_check_aps(const struct slvpu_vvc_controls *c)
{
	const char *why = c->alf ? slvpu_vvc_check_alf(c->alf) : NULL;

	if (!why && (c->ph->flags & SLVPU_VVC_PH_FLAG_LMCS))
		why = c->lmcs ? slvpu_vvc_check_lmcs(c->sps, c->lmcs) :
				"LMCS is enabled but not given";
	if (why || !(c->ph->flags & SLVPU_VVC_PH_FLAG_EXPLICIT_SCALING_LIST))
		return why;
	if (!c->scaling)
		return "scaling lists are enabled but not given";
	if (slvpu_any_set(c->scaling->reserved, sizeof(c->scaling->reserved)))
		return "a reserved field of the scaling list is not zero";
	return NULL;
}

static inline const char *slvpu_vvc_check_slice_place(const struct slvpu_vvc_controls *c,
						      const struct slvpu_ctrl_vvc_slice_params *s)
{
	int tiles = c->tiles->num_tile_columns * c->tiles->num_tile_rows;

	if (s->subpic_idx >= c->num_subpics)
		return "subpic_idx is out of range";
	if (!(c->pps->flags & SLVPU_VVC_PPS_FLAG_RECT_SLICE))
		return slvpu_outside(s->num_tiles, 1, tiles - s->first_tile) ?
			       "a slice's tiles are outside the picture" :
			       NULL;
	if (!slvpu_vvc_inside(&s->rect, &c->subpics[s->subpic_idx].rect))
		return "a slice is outside its subpicture";
	return slvpu_vvc_follows_tiles(c->tiles, &s->rect) ? NULL : "a slice cuts across tiles";
}

/* The flags that the layers above leave to a slice. */
static inline __u32 slvpu_vvc_allowed_slice_flags(const struct slvpu_vvc_controls *c, __u32 flags)
{
	const __u32 alf_chroma = SLVPU_VVC_SLICE_FLAG_ALF_CB | SLVPU_VVC_SLICE_FLAG_ALF_CR;
	const __u32 alf_cc = SLVPU_VVC_SLICE_FLAG_ALF_CC_CB | SLVPU_VVC_SLICE_FLAG_ALF_CC_CR;
	__u32 allowed = SLVPU_VVC_SLICE_FLAGS;
	__u64 sps = c->sps->flags;

	if (!(sps & SLVPU_VVC_SPS_FLAG_ALF) || !(flags & SLVPU_VVC_SLICE_FLAG_ALF))
		allowed &= ~(SLVPU_VVC_SLICE_FLAG_ALF | alf_chroma | alf_cc);
	if (!(sps & SLVPU_VVC_SPS_FLAG_CCALF))
		allowed &= ~alf_cc;
	if (!(sps & SLVPU_VVC_SPS_FLAG_SAO))
		allowed &= ~(SLVPU_VVC_SLICE_FLAG_SAO_LUMA_USED |
			     SLVPU_VVC_SLICE_FLAG_SAO_CHROMA_USED);
	if (!c->sps->sps_chroma_format_idc)
		allowed &= ~(alf_chroma | SLVPU_VVC_SLICE_FLAG_SAO_CHROMA_USED);
	if (!(sps & SLVPU_VVC_SPS_FLAG_DEP_QUANT))
		allowed &= ~SLVPU_VVC_SLICE_FLAG_DEP_QUANT_USED;
	if (!(sps & SLVPU_VVC_SPS_FLAG_SIGN_DATA_HIDING) ||
	    (flags & SLVPU_VVC_SLICE_FLAG_DEP_QUANT_USED))
		allowed &= ~SLVPU_VVC_SLICE_FLAG_SIGN_DATA_HIDING_USED;
	if (flags &
	    (SLVPU_VVC_SLICE_FLAG_DEP_QUANT_USED | SLVPU_VVC_SLICE_FLAG_SIGN_DATA_HIDING_USED))
		allowed &= ~SLVPU_VVC_SLICE_FLAG_TS_RESIDUAL_CODING_DISABLED;
	if (!(c->pps->flags & SLVPU_VVC_PPS_FLAG_CU_CHROMA_QP_OFFSET_LIST))
		allowed &= ~SLVPU_VVC_SLICE_FLAG_CU_CHROMA_QP_OFFSET;
	if (!(c->ph->flags & SLVPU_VVC_PH_FLAG_LMCS))
		allowed &= ~SLVPU_VVC_SLICE_FLAG_LMCS_USED;
	if (!(c->ph->flags & SLVPU_VVC_PH_FLAG_EXPLICIT_SCALING_LIST))
		allowed &= ~SLVPU_VVC_SLICE_FLAG_EXPLICIT_SCALING_LIST_USED;
	return allowed;
}

/* Returns NULL if there is no such APS. */
static inline const struct slvpu_vvc_alf_aps *slvpu_vvc_alf_aps(const struct slvpu_vvc_controls *c,
								int id)
{
	if (!c->alf || id >= SLVPU_VVC_ALF_APS_COUNT || !(c->alf->present >> id & 1))
		return NULL;
	return &c->alf->aps[id];
}

static inline const char *slvpu_vvc_check_slice_alf(const struct slvpu_vvc_controls *c,
						    const struct slvpu_ctrl_vvc_slice_params *s)
{
	const struct slvpu_vvc_alf_aps *aps;
	int i;

	if (s->sh_num_alf_aps_ids_luma > (s->flags & SLVPU_VVC_SLICE_FLAG_ALF ? 7 : 0))
		return "sh_num_alf_aps_ids_luma is out of range";
	for (i = 0; i < s->sh_num_alf_aps_ids_luma; i++) {
		aps = slvpu_vvc_alf_aps(c, s->sh_alf_aps_id_luma[i]);
		if (!aps || !(aps->flags & SLVPU_VVC_ALF_FLAG_LUMA_FILTER_SIGNAL))
			return "the APS of a slice's luma filters is missing or has none";
	}
	aps = slvpu_vvc_alf_aps(c, s->sh_alf_aps_id_chroma);
	if ((s->flags & (SLVPU_VVC_SLICE_FLAG_ALF_CB | SLVPU_VVC_SLICE_FLAG_ALF_CR)) &&
	    (!aps || !aps->num_chroma_filters))
		return "the APS of a slice's chroma filters is missing or has none";
	for (i = 0; i < 2; i++) {
		aps = slvpu_vvc_alf_aps(c, s->sh_alf_cc_aps_id[i]);
		if ((s->flags & SLVPU_VVC_SLICE_FLAG_ALF_CC_CB << i) &&
		    (!aps || !aps->num_cc_filters[i]))
			return "the APS of a slice's cross-component filters is missing or has none";
	}
	return NULL;
}

static inline int slvpu_vvc_ratio_fits(int size, int ref_size)
{
	return 2 * size >= ref_size && size <= 8 * ref_size;
}

/* Whether a reference's scaling window is from an eighth to twice the size of the picture's. */
static inline int slvpu_vvc_can_resample(const struct slvpu_ctrl_vvc_pps *pps,
					 const struct slvpu_vvc_dpb_entry *ref)
{
	const struct slvpu_vvc_window *own = &pps->scaling_win, *other = &ref->scaling_win;

	return slvpu_vvc_ratio_fits(pps->pps_pic_width_in_luma_samples - own->left - own->right,
				    ref->pps_pic_width_in_luma_samples - other->left -
					    other->right) &&
	       slvpu_vvc_ratio_fits(pps->pps_pic_height_in_luma_samples - own->top - own->bottom,
				    ref->pps_pic_height_in_luma_samples - other->top -
					    other->bottom);
}

static inline int slvpu_vvc_is_weighted(const struct slvpu_ctrl_vvc_pps *pps,
					const struct slvpu_ctrl_vvc_slice_params *s)
{
	if (s->sh_slice_type == SLVPU_VVC_SLICE_TYPE_B)
		return !!(pps->flags & SLVPU_VVC_PPS_FLAG_WEIGHTED_BIPRED);
	return s->sh_slice_type == SLVPU_VVC_SLICE_TYPE_P &&
	       (pps->flags & SLVPU_VVC_PPS_FLAG_WEIGHTED_PRED);
}

static inline int slvpu_vvc_weight_fits(int weight, int offset, int log2_denom)
{
	return log2_denom <= 7 && !slvpu_outside(weight - (1 << log2_denom), -128, 127) &&
	       !slvpu_outside(offset, -128, 127);
}

static inline int slvpu_vvc_weights_fit(const struct slvpu_vvc_pred_weight_table *w, int x, int i)
{
	return slvpu_vvc_weight_fits(w->luma_weight[x][i], w->luma_offset[x][i],
				     w->luma_log2_weight_denom) &&
	       slvpu_vvc_weight_fits(w->chroma_weight[x][i][0], w->chroma_offset[x][i][0],
				     w->chroma_log2_weight_denom) &&
	       slvpu_vvc_weight_fits(w->chroma_weight[x][i][1], w->chroma_offset[x][i][1],
				     w->chroma_log2_weight_denom);
}

static inline const char *slvpu_vvc_check_slice_refs(const struct slvpu_vvc_controls *c,
						     const struct slvpu_ctrl_vvc_slice_params *s)
{
	int lists = SLVPU_VVC_SLICE_TYPE_I - s->sh_slice_type;
	int collocated_list = !(s->flags & SLVPU_VVC_SLICE_FLAG_COLLOCATED_FROM_L0);
	int x, i;

	for (x = 0; x < 2; x++) {
		if (slvpu_outside(s->num_ref_idx_active[x], x < lists,
				  x < lists ? SLVPU_VVC_MAX_ACTIVE_REFS : 0))
			return "num_ref_idx_active is out of range";
		for (i = 0; i < s->num_ref_idx_active[x]; i++) {
			if (s->ref_idx[x][i] >= c->decode->num_active_dpb_entries)
				return "a reference list entry is out of range";
			if (!slvpu_vvc_can_resample(c->pps, &c->decode->dpb[s->ref_idx[x][i]]))
				return "a reference's scaling ratio is out of range";
			if (slvpu_vvc_is_weighted(c->pps, s) &&
			    !slvpu_vvc_weights_fit(&s->pred_weight_table, x, i))
				return "a prediction weight is out of range";
		}
	}
	if (lists && (c->ph->flags & SLVPU_VVC_PH_FLAG_TEMPORAL_MVP) &&
	    s->sh_collocated_ref_idx >= s->num_ref_idx_active[collocated_list])
		return "sh_collocated_ref_idx is out of range";
	return NULL;
}

static inline int slvpu_vvc_qp_offset_fits(int in_pps, int in_slice)
{
	return !slvpu_outside(in_slice, -12, 12) && !slvpu_outside(in_pps + in_slice, -12, 12);
}

/* It reads every member of @c but the slices. */
static inline const char *slvpu_vvc_check_slice(const struct slvpu_vvc_controls *c,
						const struct slvpu_ctrl_vvc_slice_params *s)
{
	const char *why;
	int i;

	if ((s->flags & ~SLVPU_VVC_SLICE_FLAGS) || s->reserved0 ||
	    slvpu_any_set(s->reserved, sizeof(s->reserved)))
		return "a reserved field of a slice is not zero";
	if (s->flags & ~slvpu_vvc_allowed_slice_flags(c, s->flags))
		return "a slice uses a tool that is not enabled for it";
	if (s->data_byte_offset >= s->bit_size / 8)
		return "data_byte_offset is past the end of the slice";
	if (s->sh_slice_type > SLVPU_VVC_SLICE_TYPE_I)
		return "sh_slice_type is out of range";
	if (slvpu_outside(s->slice_qp_y, -6 * c->sps->sps_bitdepth_minus8, 63))
		return "slice_qp_y is out of range";
	if (!slvpu_vvc_qp_offset_fits(c->pps->pps_cb_qp_offset, s->sh_cb_qp_offset) ||
	    !slvpu_vvc_qp_offset_fits(c->pps->pps_cr_qp_offset, s->sh_cr_qp_offset) ||
	    !slvpu_vvc_qp_offset_fits(c->pps->pps_joint_cbcr_qp_offset_value,
				      s->sh_joint_cbcr_qp_offset))
		return "a slice's chroma QP offset is out of range";
	for (i = 0; i < 3; i++)
		if (slvpu_outside(s->beta_offset_div2[i], -12, 12) ||
		    slvpu_outside(s->tc_offset_div2[i], -12, 12))
			return "beta_offset_div2 or tc_offset_div2 is out of range";
	why = slvpu_vvc_check_slice_place(c, s);
	if (!why)
		why = slvpu_vvc_check_slice_alf(c, s);
	return why ? why : slvpu_vvc_check_slice_refs(c, s);
}

/* The rules for what the SPS and the PPS give. It reads the members of @c up to the subpictures. */
static inline const char *slvpu_vvc_check_parameter_sets(const struct slvpu_vvc_controls *c)
{
	const char *why = slvpu_vvc_check_sps(c->sps);

	if (!why)
		why = slvpu_vvc_check_pps(c->sps, c->pps);
	if (!why)
		why = slvpu_vvc_check_tiles(c);
	return why ? why : slvpu_vvc_check_subpics(c);
}

/**
 * slvpu_vvc_check_controls() - apply every rule to a request
 * @c: its controls
 * @payload_size: its bytes of bitstream, in which the slices follow each other without gaps
 *
 * Slices that overlap or leave a gap, and a collocated picture of another size, are damage for the
 * decoder to conceal, not faults of the request.
 *
 * Return: NULL if the request may be decoded, or else why not.
 */
static inline const char *slvpu_vvc_check_controls(const struct slvpu_vvc_controls *c,
						   __u64 payload_size)
{
	const char *why = slvpu_vvc_check_parameter_sets(c);
	__u64 bytes = 0;
	__u32 i;

	if (!why)
		why = slvpu_vvc_check_ph(c->sps, c->pps, c->ph);
	if (!why)
		why = slvpu_vvc_check_decode(c->sps, c->decode);
	if (!why)
		why = slvpu_vvc_check_aps(c);
	if (why)
		return why;
	if (!c->num_slices || c->num_slices > SLVPU_VVC_MAX_SLICES)
		return "the number of slices is outside the limits of 1 to 1000";

	for (i = 0; i < c->num_slices; i++) {
		why = slvpu_vvc_check_slice(c, &c->slices[i]);
		if (why)
			return why;
		bytes += c->slices[i].bit_size / 8;
	}
	return bytes > payload_size ? "the slices reach past the end of the payload" : NULL;
}

#endif
