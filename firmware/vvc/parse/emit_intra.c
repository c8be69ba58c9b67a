// SPDX-License-Identifier: MIT
/* From a unit's intra modes and decoded neighbours to the prediction of each of its blocks. */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/tables/angles.h"

/* How many luma samples of the column to the left of a unit are decoded, looking as far as @end. */
static ALWAYS_INLINE int decoded_left(const struct coding_unit *cu, const struct cell *corner,
				      int end)
{
	int y = cu->y + cu->height;

	while (y < end) {
		const struct cell *cell = cell_left(corner, y - cu->y);

		if (!cell_covers(cell, cu->x - 1, y))
			return y - cu->y;
		y = cell->y + (1 << cell->log2_height);
	}
	return end - cu->y;
}

/* Likewise for the line above it. */
static ALWAYS_INLINE int decoded_top(const struct coding_unit *cu, const struct cell *corner,
				     int end)
{
	int x = cu->x + cu->width;

	while (x < end) {
		const struct cell *cell = cell_above(corner, x - cu->x);

		if (!cell_covers(cell, x, cu->y - 1))
			return x - cu->x;
		x = cell->x + (1 << cell->log2_width);
	}
	return end - cu->x;
}

void vvc_find_decoded_neighbours(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const struct cell *corner =
		corner_cell(p, has_dual_tree(p) ? cu->tree : TREE_LUMA, cu->x, cu->y);
	const int ctb_right = (cu->x | p->ctb_mask) + 1, ctb_bottom = (cu->y | p->ctb_mask) + 1;
	const int right = imin(cu->x + 2 * cu->width, p->pic->width);
	const int bottom = imin(imin(cu->y + 2 * cu->height, ctb_bottom), p->pic->height);

	if (cu->has_left)
		cu->decoded_left = decoded_left(cu, corner, bottom);
	if (cu->y & p->ctb_mask)
		cu->decoded_top = decoded_top(cu, corner, imin(right, ctb_right));
	else if (cu->has_top)
		cu->decoded_top = (p->has_top_right ? right : imin(right, ctb_right)) - cu->x;
}

static bool is_sub_partition(const struct coding_unit *cu, const struct transform_block *block)
{
	return cu->isp && block->plane == PLANE_LUMA;
}

/* 8.4.5.2.7. Sub-partitions take their unit's shape. */
static int wide_angle_mode(const struct coding_unit *cu, const struct transform_block *block,
			   int mode)
{
	const int log2_ratio = is_sub_partition(cu, block) ? cu->log2_width - cu->log2_height :
							     block->log2_width - block->log2_height;
	const int wh_ratio = abs(log2_ratio);
	const int more_modes = wh_ratio > 1 ? 2 * wh_ratio : 0;

	if (log2_ratio > 0 && mode > INTRA_DC && mode < 8 + more_modes)
		return mode + 65;
	if (log2_ratio < 0 && mode > 60 - more_modes)
		return mode - 67;
	return mode;
}

/* predModeIntra of 8.7.4.1. A CCLM block has no direction, so it takes that of its luma. */
int vvc_lfnst_mode(const struct parser *p, const struct transform_block *block)
{
	const struct coding_unit *cu = &p->cu;
	const bool has_chroma_mode = block->plane != PLANE_LUMA && !cu->cclm;

	return wide_angle_mode(cu, block,
			       has_chroma_mode ? cu->chroma_mode : collocated_luma_mode(p));
}

/*
 * How many luma samples are decoded above and to the left of @area, which is a part of the unit.
 * The parts come in raster order within each VPDU, and so do the VPDUs.
 */
static void count_decoded(const struct coding_unit *cu, const struct rect *area, int *top,
			  int *left)
{
	const int x = area->x - cu->x, y = area->y - cu->y;
	const int vpdu_right = imin(cu->width, (x | (VPDU_SIZE - 1)) + 1);
	const int vpdu_bottom = imin(cu->height, (y | (VPDU_SIZE - 1)) + 1);

	*top = cu->decoded_top - x;
	*left = cu->decoded_left - y;
	if (y)
		*top = (y % VPDU_SIZE ? vpdu_right : cu->width) - x;
	if (x)
		*left = x % VPDU_SIZE ? area->height : vpdu_bottom - y;
}

/* Whether PDPC follows the prediction, and how the neighbouring samples are filtered before it. */
static unsigned int filter_flags(const struct coding_unit *cu, const struct transform_block *block)
{
	/* intraHorVerDistThres (8.4.5.2.13), by nTbS from 2 */
	static const uint8_t least_distance[5] = { 24, 14, 2, 0, 0 };
	const int mode = (int)block->intra.mode, log2_area = block->log2_width + block->log2_height;
	const bool angular = mode != INTRA_PLANAR && mode != INTRA_DC;
	const int angle = angular ? intra_angle(mode) : 0;
	unsigned int flags = 0;

	if (block->intra.ref_line)
		return 0;
	if (imin(block->log2_width, block->log2_height) >= 2 && !cu->bdpcm[block->plane] &&
	    angle >= 0)
		flags |= INTRA_PDPC;
	if (block->plane != PLANE_LUMA || cu->isp)
		return flags;

	/* refFilterFlag: modes that need no interpolation smooth the neighbours instead. */
	if (mode == INTRA_PLANAR || (angle && angle % 32 == 0))
		return flags | (log2_area > 5 ? INTRA_SMOOTH : 0);
	if (angular && imin(abs(mode - INTRA_VERTICAL), abs(mode - INTRA_HORIZONTAL)) >
			       least_distance[log2_area / 2 - 2])
		flags |= INTRA_GAUSSIAN;
	return flags;
}

/* 8.4.5.2.14: the neighbours that the model is fitted to. */
static void choose_cclm_neighbours(struct intra_params *intra, enum cclm_mode cclm, int width,
				   int height)
{
	const int further = cclm == CCLM_BOTH ? 0 : imin(width, height);

	intra->left = cclm == CCLM_TOP ? 0 : imin(intra->left, height + further);
	intra->top = cclm == CCLM_LEFT ? 0 : imin(intra->top, width + further);
}

void vvc_set_intra(const struct parser *p, struct transform_block *block, const struct rect *area)
{
	const struct coding_unit *cu = &p->cu;
	const struct plane_layout *plane = &p->pic->plane[block->plane];
	const int width = 1 << block->log2_width, height = 1 << block->log2_height;
	const bool sub_partition = is_sub_partition(cu, block);
	const bool chroma = block->plane != PLANE_LUMA;
	struct intra_params *intra = &block->intra;
	int top, left;

	count_decoded(cu, area, &top, &left);
	intra->ref_width = width + (sub_partition ? cu->width : width);
	intra->ref_height = height + (sub_partition ? cu->height : height);
	intra->top = iclip(top >> plane->shift_x, 0, intra->ref_width);
	intra->left = iclip(left >> plane->shift_y, 0, intra->ref_height);
	intra->flags = (intra->left ? INTRA_HAS_LEFT : 0) | (intra->top ? INTRA_HAS_TOP : 0);

	if (chroma && cu->cclm) {
		block->prediction = PREDICT_FROM_LUMA;
		choose_cclm_neighbours(intra, cu->cclm, width, height);
	} else if (chroma ? cu->chroma_mip : cu->flags & CELL_MIP) {
		block->prediction = PREDICT_MATRIX;
		intra->mode = (int8_t)cu->luma_mode;
		intra->flags |= cu->mip_transposed ? INTRA_TRANSPOSED : 0;
	} else {
		const int mode = chroma ? cu->chroma_mode : cu->luma_mode;

		block->prediction = PREDICT_INTRA;
		intra->mode = (int8_t)wide_angle_mode(cu, block, mode);
		intra->ref_line = chroma ? 0 : cu->ref_line;
		intra->ciip_weight = cu->ciip_weight;
		intra->flags |= filter_flags(cu, block);
	}
}
