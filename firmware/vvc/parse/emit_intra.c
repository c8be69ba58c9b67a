// SPDX-License-Identifier: MIT
/* From a unit's intra modes and decoded neighbours to the prediction of each of its blocks. */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/tables/angles.h"

/* How far the line above a unit, or the column to its left, has been decoded, up to @end. */
static ALWAYS_INLINE int walk_side(const struct cell *corner, int x, int y, bool across, int at,
				   int end)
{
	while (at < end) {
		const int cells = 1 + ((at - (across ? x : y)) >> LOG2_CELL);
		const struct cell *cell = corner + (across ? cells : -cells);

		if (!cell_covers(cell, across ? at : x - 1, across ? y - 1 : at))
			return at;
		at = across ? cell->x + (1 << cell->log2_width) :
			      cell->y + (1 << cell->log2_height);
	}
	return end;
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
		cu->decoded_left =
			walk_side(corner, cu->x, cu->y, false, cu->y + cu->height, bottom) - cu->y;
	if (cu->y & p->ctb_mask)
		cu->decoded_top = walk_side(corner, cu->x, cu->y, true, cu->x + cu->width,
					    imin(right, ctb_right)) -
				  cu->x;
	else if (cu->has_top)
		cu->decoded_top = (p->has_top_right ? right : imin(right, ctb_right)) - cu->x;
}

/* 8.4.5.2.7. Sub-partitions take their unit's shape. */
static int widen(const struct coding_unit *cu, const struct transform_block *block, int mode)
{
	const int ratio = cu->isp && !block->plane ? cu->log2_width - cu->log2_height :
						     block->log2_width - block->log2_height;
	const int reach = abs(ratio) > 1 ? 2 * abs(ratio) : 0;

	if (ratio > 0 && mode > INTRA_DC && mode < 8 + reach)
		return mode + 65;
	if (ratio < 0 && mode > 60 - reach)
		return mode - 67;
	return mode;
}

int vvc_lfnst_mode(const struct parser *p, const struct transform_block *block)
{
	const struct coding_unit *cu = &p->cu;

	return widen(cu, block,
		     block->plane && !cu->cclm ? cu->chroma_mode : collocated_luma_mode(p));
}

/*
 * Luma samples that are decoded along the top and the left of a part of a unit. The parts come in
 * raster order within each VPDU, and the VPDUs likewise.
 */
static void count_decoded(const struct coding_unit *cu, const struct rect *area, int *top,
			  int *left)
{
	const int x = area->x - cu->x, y = area->y - cu->y;
	const int vpdu = 1 << LOG2_VPDU;

	*top = cu->decoded_top - x;
	*left = cu->decoded_left - y;
	if (y)
		*top = y % vpdu ? imin(cu->width, (x | (vpdu - 1)) + 1) - x : cu->width - x;
	if (x)
		*left = x % vpdu ? area->height : imin(cu->height, (y | (vpdu - 1)) + 1) - y;
}

static unsigned int filter_flags(const struct coding_unit *cu, const struct transform_block *block)
{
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
	if (block->plane || cu->isp)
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
	const bool sub_partition = cu->isp && !block->plane;
	struct intra_params *intra = &block->intra;
	int top, left;

	count_decoded(cu, area, &top, &left);
	intra->ref_width = width + (sub_partition ? cu->width : width);
	intra->ref_height = height + (sub_partition ? cu->height : height);
	intra->top = iclip(top >> plane->shift_x, 0, intra->ref_width);
	intra->left = iclip(left >> plane->shift_y, 0, intra->ref_height);
	intra->flags = (intra->left ? INTRA_HAS_LEFT : 0) | (intra->top ? INTRA_HAS_TOP : 0);

	if (block->plane && cu->cclm) {
		block->prediction = PREDICT_FROM_LUMA;
		choose_cclm_neighbours(intra, cu->cclm, width, height);
	} else if (block->plane ? cu->chroma_mip : cu->flags & CELL_MIP) {
		block->prediction = PREDICT_MATRIX;
		intra->mode = (int8_t)cu->luma_mode;
		intra->flags |= cu->mip_transposed ? INTRA_TRANSPOSED : 0;
	} else {
		block->prediction = PREDICT_INTRA;
		intra->mode =
			(int8_t)widen(cu, block, block->plane ? cu->chroma_mode : cu->luma_mode);
		intra->ref_line = block->plane ? 0 : cu->ref_line;
		intra->ciip_weight = cu->ciip_weight;
		intra->flags |= filter_flags(cu, block);
	}
}
