// SPDX-License-Identifier: MIT
/* The prediction modes of an intra unit (7.3.11.5, 8.4.3), and what follows from them for a block. */
#include "firmware/vvc/angles.h"
#include "firmware/vvc/parser.h"
#include "firmware/vvc/planar_mpm.h"

#define CHROMA_FOLLOWS_LUMA 4

enum {
	CCLM_BOTH = 1,
	CCLM_LEFT,
	CCLM_TOP
};

/* The chroma mode in 4:2:2, where samples are twice as wide as they are high. */
static const uint8_t mode_422[INTRA_LAST + 1] = {
	0,  1,	61, 62, 63, 64, 65, 66, 2,  3,	5,  6,	8,  10, 12, 13, 14, 16, 18, 20, 22, 23, 24,
	26, 28, 30, 31, 33, 34, 35, 36, 37, 38, 39, 40, 41, 41, 42, 43, 43, 44, 44, 45, 45, 46, 47,
	48, 48, 49, 49, 50, 51, 51, 52, 52, 53, 54, 55, 55, 56, 56, 57, 57, 58, 59, 59, 60,
};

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

static bool parse_bdpcm(struct parser *p, int plane, int *mode)
{
	const struct plane_layout *layout = &p->pic->plane[plane];
	const int context = plane ? CTX_BDPCM_CHROMA : CTX_BDPCM_LUMA;

	if (!SPS_HAS(p->pic, BDPCM) || p->cu.log2_width - layout->shift_x > p->log2_max_ts ||
	    p->cu.log2_height - layout->shift_y > p->log2_max_ts || !parse_bin(p, context))
		return false;
	p->cu.bdpcm[plane] = true;
	*mode = parse_bin(p, context + 1) ? INTRA_VERTICAL : INTRA_HORIZONTAL;
	return true;
}

static bool parse_mip(struct parser *p, const struct cell *corner)
{
	static const uint8_t modes[3] = { 16, 8, 6 };
	struct coding_unit *cu = &p->cu;
	int context = 3;

	if (!SPS_HAS(p->pic, MIP))
		return false;
	if (abs(cu->log2_width - cu->log2_height) <= 1)
		context = (cu->has_left && (corner[-1].flags & CELL_MIP)) +
			  (cu->has_top && (corner[1].flags & CELL_MIP));
	if (!parse_bin(p, CTX_MIP + context))
		return false;

	cu->flags |= CELL_MIP;
	cu->mip_transposed = cabac_bypass(&p->cabac);
	cu->luma_mode =
		cabac_bypass_truncated(&p->cabac, modes[mip_size_id(cu->width, cu->height)]);
	return true;
}

static void parse_luma_mode(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const struct cell *corner = corner_cell(p, TREE_LUMA, cu->x, cu->y);
	/* Neither further lines nor modes are kept across rows of CTBs. */
	const bool below_top = cu->y & p->ctb_mask;
	int code;

	if (parse_bdpcm(p, PLANE_LUMA, &cu->luma_mode) || parse_mip(p, corner))
		return;

	if (SPS_HAS(p->pic, MRL) && below_top && parse_bin(p, CTX_LUMA_REF_IDX))
		cu->ref_line = 1 + parse_bin(p, CTX_LUMA_REF_IDX + 1);
	if (SPS_HAS(p->pic, ISP) && !cu->ref_line && !cu->act &&
	    imax(cu->log2_width, cu->log2_height) <= p->log2_max_tb &&
	    cu->log2_width + cu->log2_height > 4 && parse_bin(p, CTX_ISP_MODE))
		cu->isp = ISP_HORIZONTAL + parse_bin(p, CTX_ISP_SPLIT);

	code = read_mode_code(&p->cabac, p->entropy.contexts, cu->ref_line, cu->isp);
	cu->luma_mode = mode_from_code(code,
				       cu->has_left ?
					       corner[-(cu->height >> LOG2_CELL)].intra_mode :
					       INTRA_PLANAR,
				       below_top ? corner[cu->width >> LOG2_CELL].intra_mode :
						   INTRA_PLANAR);

	if (unlikely(p->inspector.record)) {
		static const uint8_t counters[] = { FW_COUNT_MPM_0,   FW_COUNT_MPM_1,
						    FW_COUNT_MPM_2,   FW_COUNT_MPM_3,
						    FW_COUNT_MPM_4,   FW_COUNT_MPM_PLANAR,
						    FW_COUNT_MPM_MISS };

		inspector_count(&p->inspector, counters[imin(code, CODE_REMAINDER)]);
	}
}

/* lumaIntraPredMode */
static int collocated_luma_mode(const struct parser *p)
{
	if (p->cu.tree == TREE_CHROMA)
		return luma_at_centre(p)->mode;
	return p->cu.flags & CELL_MIP ? INTRA_PLANAR : p->cu.luma_mode;
}

static void parse_chroma_mode(struct parser *p, bool allows_cclm)
{
	static const uint8_t fixed[] = { INTRA_PLANAR, INTRA_VERTICAL, INTRA_HORIZONTAL, INTRA_DC };
	const enum fw_chroma format = p->pic->sps.sps_chroma_format_idc;
	struct coding_unit *cu = &p->cu;
	/* In 4:4:4, chroma can follow luma into a matrix mode, which no fixed mode then repeats. */
	const bool mip = (cu->flags & CELL_MIP) && format == FW_CHROMA_444;
	int coded = CHROMA_FOLLOWS_LUMA, mode = collocated_luma_mode(p);

	if (!cu->act) {
		if (parse_bdpcm(p, PLANE_CHROMA, &cu->chroma_mode))
			return;
		if (allows_cclm && parse_bin(p, CTX_CCLM_FLAG)) {
			cu->cclm = CCLM_BOTH + parse_index(p, CTX_CCLM_IDX, 2);
			return;
		}
		if (parse_bin(p, CTX_INTRA_CHROMA_PRED_MODE))
			coded = (int)cabac_bypass_bits(&p->cabac, 2);
	}

	cu->chroma_mip = mip && coded == CHROMA_FOLLOWS_LUMA;
	if (coded != CHROMA_FOLLOWS_LUMA)
		mode = fixed[coded] == mode && !mip ? INTRA_LAST : fixed[coded];
	cu->chroma_mode = format == FW_CHROMA_422 ? mode_422[mode] : mode;
}

void vvc_parse_intra_modes(struct parser *p, bool allows_cclm)
{
	vvc_find_decoded_neighbours(p);
	if (has_luma(p))
		parse_luma_mode(p);
	if (has_chroma(p))
		parse_chroma_mode(p, allows_cclm);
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
static void choose_cclm_neighbours(struct intra_params *intra, int cclm, int width, int height)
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
