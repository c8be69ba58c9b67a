// SPDX-License-Identifier: MIT
/* coding_unit() (7.3.11.5), and what a unit leaves for its neighbours and for later pictures. */
#include "firmware/vvc/parse/parser.h"

/* Each block of the grid takes the motion at its top left corner. */
static void store_unit_motion(const struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const int round_up = (1 << LOG2_STORED_GRID) - 1, stride = p->pic->motion_stride;
	const int left = (cu->x + round_up) >> LOG2_STORED_GRID;
	const int right = (cu->x + cu->width + round_up) >> LOG2_STORED_GRID;
	const int top = (cu->y + round_up) >> LOG2_STORED_GRID;
	const int bottom = (cu->y + cu->height + round_up) >> LOG2_STORED_GRID;
	stored_motion *row = p->pic->stored_motion + (ptrdiff_t)top * stride;

	if (cu->field == FIELD_UNIFORM) {
		const stored_motion value = cu->mode == MODE_INTER ? store_motion(&cu->motion) :
								     STORED_NO_MOTION;

		for (int y = top; y < bottom; y++, row += stride)
			for (int x = left; x < right; x++)
				row[x] = value;
		return;
	}
	for (int y = top; y < bottom; y++, row += stride) {
		for (int x = left; x < right; x++) {
			const struct motion motion = motion_at(p, (x << LOG2_STORED_GRID) - cu->x,
							       (y << LOG2_STORED_GRID) - cu->y);

			row[x] = store_motion(&motion);
		}
	}
}

/*
 * Writes the cells along the bottom of the unit from @first on, and down its right from @last back.
 */
static void record_cells(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const bool has_mode = cu->mode == MODE_INTRA && !(cu->flags & CELL_MIP);
	struct cell cell = {
		.motion = cu->motion,
		.x = cu->x,
		.y = cu->y,
		.log2_width = cu->log2_width,
		.log2_height = cu->log2_height,
		.qt_depth = cu->qt_depth,
		.mode = cu->mode,
		.intra_mode = has_mode ? cu->luma_mode : INTRA_PLANAR,
		.flags = cu->flags | (cu->field == FIELD_UNIFORM ? 0 : CELL_VARIES),
	};
	struct cell *first = corner_cell(p, cu->tree, cu->x, cu->y + cu->height - 1);
	struct cell *last = corner_cell(p, cu->tree, cu->x + cu->width - 1, cu->y);

	if (cu->field == FIELD_UNIFORM) {
		do {
			*first++ = cell;
			*last-- = cell;
		} while (first <= last);
		return;
	}
	for (int x = 0; x < cu->width; x += CELL_SIZE, first++) {
		*first = cell;
		first->motion = motion_at(p, x, cu->height - CELL_SIZE);
	}
	for (int y = 0; y < cu->height - CELL_SIZE; y += CELL_SIZE, last--) {
		*last = cell;
		last->motion = motion_at(p, cu->width - CELL_SIZE, y);
	}
}

/*
 * Writing a whole row is quicker than stopping at the unit's width. The cells to its right have not
 * been decoded yet, and their own units will write them again.
 */
static void record_luma_for_chroma(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const int x = (cu->x >> LOG2_CELL) % VPDU_CELLS, y = (cu->y >> LOG2_CELL) % VPDU_CELLS;
	struct collocated_luma luma = { INTRA_DC, (int8_t)cu->qp };

	if (cu->mode == MODE_INTRA)
		luma.mode = cu->flags & CELL_MIP ? INTRA_PLANAR : cu->luma_mode;
	for (int row = y; row < y + (cu->height >> LOG2_CELL); row++)
		for (int i = 0; i < VPDU_CELLS; i++)
			p->collocated_luma[row][x + i] = luma;

	/* 8.4.4 treats sub-partitions of a whole VPDU like a split that is not a quad split. */
	if (unit_area(cu) == VPDU_SIZE * VPDU_SIZE && cu->isp)
		p->luma_allows_cclm = false;
}

static void finish_unit(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;

	if (has_luma(p)) {
		p->cu.qp = p->qp;
		p->last_qp = p->qp;
		if (cu->mode != MODE_INTRA)
			vvc_edges_compare_motion(p);
		if (cu->tree == TREE_LUMA)
			record_luma_for_chroma(p);
		if (p->pic->stored_motion)
			store_unit_motion(p);
	}
	if (has_luma(p) || has_dual_tree(p))
		record_cells(p);
	if (unlikely(p->inspector.record) && has_luma(p))
		vvc_inspect_unit(p);
	vvc_edges_finish_unit(p);
}

/* condL + condA (9.3.4.2.2): how many of the units to the left and above have @mode. */
static int neighbours_in(const struct parser *p, enum pred_mode mode)
{
	const struct cell *corner = corner_cell(p, TREE_LUMA, p->cu.x, p->cu.y);

	return (p->cu.has_left & (cell_left(corner, 0)->mode == mode)) +
	       (p->cu.has_top & (cell_above(corner, 0)->mode == mode));
}

/* cu_skip_flag, pred_mode_flag and pred_mode_ibc_flag */
static enum pred_mode parse_luma_pred_mode(struct parser *p, enum mode_type modes)
{
	struct coding_unit *cu = &p->cu;
	const bool may_be_inter = !slice_is_intra(p) && modes != MODES_INTRA && unit_area(cu) > 16;
	const bool may_be_ibc = SPS_HAS(p->pic, IBC) && longer_side(cu) <= VPDU_SIZE &&
				modes != MODES_INTER;
	bool skipped = false;

	if (may_be_inter || may_be_ibc)
		skipped = parse_bin(p, CTX_CU_SKIP + neighbours_with(p, CELL_SKIPPED));
	cu->flags = skipped ? CELL_SKIPPED : 0;

	if (skipped && !may_be_inter)
		return MODE_IBC;
	if (!skipped && may_be_inter && modes == MODES_ALL &&
	    parse_bin(p, CTX_PRED_MODE + (neighbours_in(p, MODE_INTRA) > 0)))
		return MODE_INTRA;
	if (may_be_ibc && parse_bin(p, CTX_PRED_MODE_IBC + neighbours_in(p, MODE_IBC)))
		return MODE_IBC;
	return may_be_inter ? MODE_INTER : MODE_INTRA;
}

static bool may_use_palette(const struct parser *p, enum mode_type modes)
{
	const struct coding_unit *cu = &p->cu;
	const struct plane_layout *plane = &p->pic->plane[first_plane(cu->tree)];

	return SPS_HAS(p->pic, PALETTE) && longer_side(cu) <= VPDU_SIZE &&
	       unit_area(cu) >> (plane->shift_x + plane->shift_y) > 16 &&
	       (modes != MODES_INTRA || cu->tree != TREE_CHROMA);
}

static bool parse_act_flag(struct parser *p)
{
	return SPS_HAS(p->pic, ACT) && p->cu.tree == TREE_SINGLE && parse_bin(p, CTX_CU_ACT);
}

static void parse_intra_unit(struct parser *p, const struct unit_place *place)
{
	if (unlikely(may_use_palette(p, place->modes)) && parse_bin(p, CTX_PRED_MODE_PLT)) {
		p->cu.mode = MODE_PALETTE;
		vvc_parse_palette(p);
		vvc_skip_transform_tree(p);
		return;
	}
	p->cu.act = parse_act_flag(p);
	vvc_parse_intra_modes(p, place->allows_cclm);
	vvc_parse_transform_tree(p);
}

static int sbt_horizontal_context(const struct coding_unit *cu)
{
	if (cu->width == cu->height)
		return 0;
	return cu->width < cu->height ? 1 : 2;
}

static void parse_sbt(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	int least; /* the shortest side that the split can divide */

	if (cu->mode != MODE_INTER || !SPS_HAS(p->pic, SBT) || cu->ciip || !fits_one_transform(p) ||
	    !parse_bin(p, CTX_SBT + (unit_area(cu) <= 256)))
		return;

	cu->sbt = true;
	cu->sbt_quad = longer_side(cu) >= 16 && parse_bin(p, CTX_SBT_QUAD);
	least = cu->sbt_quad ? 16 : 8;
	if (shorter_side(cu) >= least)
		cu->sbt_horizontal = parse_bin(p, CTX_SBT_HORIZONTAL + sbt_horizontal_context(cu));
	else
		cu->sbt_horizontal = cu->height >= least;
	cu->sbt_second = parse_bin(p, CTX_SBT_POS);
}

static void parse_inter_or_ibc_unit(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const bool skipped = cu->flags & CELL_SKIPPED;
	bool cu_coded_flag;

	cu->merged = skipped || parse_bin(p, CTX_GENERAL_MERGE);
	if (cu->mode == MODE_IBC)
		vvc_parse_ibc(p);
	else
		vvc_parse_inter(p);

	cu_coded_flag = cu->merged ? !skipped : parse_bin(p, CTX_CU_CODED);
	if (!cu_coded_flag) {
		vvc_skip_transform_tree(p);
		return;
	}
	parse_sbt(p);
	cu->act = parse_act_flag(p);
	vvc_parse_transform_tree(p);
}

static void start_unit(struct parser *p, const struct unit_place *place)
{
	struct coding_unit *cu = &p->cu;

	memset(cu, 0, offsetof(struct coding_unit, motion));
	cu->x = place->x;
	cu->y = place->y;
	cu->log2_width = place->log2_width;
	cu->log2_height = place->log2_height;
	cu->width = 1 << place->log2_width;
	cu->height = 1 << place->log2_height;
	cu->qt_depth = place->qt_depth;
	cu->tree = place->tree;
	cu->has_left = (cu->x & p->ctb_mask) || p->has_left;
	cu->has_top = (cu->y & p->ctb_mask) || p->has_top;
	cu->motion = NO_MOTION;
}

void vvc_parse_coding_unit(struct parser *p, const struct unit_place *place)
{
	struct coding_unit *cu = &p->cu;

	start_unit(p, place);
	cu->mode = has_luma(p) ? parse_luma_pred_mode(p, place->modes) : MODE_INTRA;
	cu->qp = has_luma(p) ? p->qp : luma_at_centre(p)->qp;
	if (cu->mode == MODE_INTRA)
		parse_intra_unit(p, place);
	else
		parse_inter_or_ibc_unit(p);
	finish_unit(p);
}

/* Copies the CTU from the nearest reference picture, or makes it grey if there is none. */
void vvc_conceal_ctu(struct parser *p)
{
	const struct vvc_picture *pic = p->pic;
	const struct motion still = { .ref_idx = { 0, -1 }, .ref = { REF_NOWHERE, -1 } };
	const int size = 1 << pic->log2_ctb, x = p->ctb_x * size, y = p->ctb_y * size;
	const struct rect area = { x, y, imin(size, pic->width - x), imin(size, pic->height - y) };

	start_unit(p, &(struct unit_place){ .x = x,
					    .y = y,
					    .log2_width = pic->log2_ctb,
					    .log2_height = pic->log2_ctb });
	p->cu.width = area.width;
	p->cu.height = area.height;
	/* To its neighbours it is a palette unit: it offers no motion, and deblocking spares it. */
	p->cu.mode = MODE_PALETTE;
	vvc_emit_inter(p, &area, &still);
	vvc_skip_transform_tree(p);
	record_cells(p);
	if (pic->stored_motion)
		store_unit_motion(p);
	vvc_edges_finish_unit(p);
	if (p->inspector.record)
		inspector_fill(&p->inspector, &area,
			       &(struct fw_block){ .kind = FW_BLOCK_CONCEALED });
}
