// SPDX-License-Identifier: MIT
/* From a unit's motion to the commands that predict it, and the reference lines that they need. */
#include "firmware/vvc/parse/parser.h"

/* The luma samples that IbcVirBuf holds. */
#define IBC_BUFFER_SAMPLES (256 * 128)

/*
 * Notes how much of a reference must be decoded for a block that ends at @bottom. DMVR needs no
 * more: it reads what the unrefined block would, and pads that.
 */
static void need_lines(struct parser *p, int ref, int bottom, int mv_y)
{
	const struct vvc_picture *pic = p->pic;
	const struct reference *picture = &pic->ref[ref];
	const struct rect *bounds = &p->slice->bounds;
	int lines = iclip(bottom + (mv_y >> MV_FRACTION_BITS) + MC_AFTER, bounds->y + 1,
			  bounds->y + bounds->height);

	if (unlikely(picture->is_scaled))
		lines = picture->height;
	p->ref_lines[ref] = imax(p->ref_lines[ref], lines);
	if (unlikely(pic->missing_refs >> ref & 1))
		pic->job->damage |= FW_DAMAGE_MISSING_REF;
}

struct inter_block *vvc_emit_inter(struct parser *p, const struct rect *area,
				   const struct motion *motion)
{
	struct inter_block *block = &p->commands->inter[p->commands->count.inter++].block;

	for (int list = 0; list < 2; list++)
		if (motion->ref[list] >= 0)
			need_lines(p, motion->ref[list], area->y + area->height,
				   motion->mv[list].y);
	*block = (struct inter_block){
		.motion = *motion,
		.x = area->x,
		.y = area->y & p->ctb_mask,
		.width = area->width,
		.height = area->height,
		.flags = !motion->bcw_idx && has_weights(p->slice, motion) ? INTER_WEIGHTED : 0,
	};
	return block;
}

static struct inter_block *emit_unit(struct parser *p, const struct motion *motion)
{
	const struct rect area = unit_rect(&p->cu);

	return vvc_emit_inter(p, &area, motion);
}

/* The conditions that DMVR (8.5.1) and BDOF (8.5.6.1) have in common. */
static bool is_refinable(const struct parser *p, const struct inter_block *block)
{
	const struct ref_order *order = &p->pic->order;
	const int8_t *ref = block->motion.ref;

	return motion_is_bi(&block->motion) && !block->motion.bcw_idx &&
	       !(block->flags & INTER_WEIGHTED) && imin(block->width, block->height) >= 8 &&
	       block->width * block->height >= 128 &&
	       poc_distance(order, ref[0]) == -poc_distance(order, ref[1]) &&
	       !is_long_term(order, ref[0]) && !is_long_term(order, ref[1]) &&
	       !p->pic->ref[ref[0]].is_scaled && !p->pic->ref[ref[1]].is_scaled;
}

void vvc_emit_translation(struct parser *p, unsigned int refinements)
{
	struct inter_block *block = emit_unit(p, &p->cu.motion);

	if (PH_HAS(p->pic, DMVR_DISABLED))
		refinements &= ~INTER_DMVR;
	if (PH_HAS(p->pic, BDOF_DISABLED))
		refinements &= ~INTER_BDOF;

	/* A CIIP unit weights its lists equally, but passes its bcwIdx on to later units. */
	if (p->cu.ciip)
		block->motion.bcw_idx = 0;
	if (refinements && is_refinable(p, block)) {
		block->kind = INTER_REFINED;
		block->flags = refinements;
	}
}

/*
 * With a scaled reference, rounding depends on where a block starts, so sub-blocks must stay apart.
 */
static bool uses_scaled_ref(const struct parser *p, const struct motion *motion)
{
	return (motion->ref[0] >= 0 && p->pic->ref[motion->ref[0]].is_scaled) ||
	       (motion->ref[1] >= 0 && p->pic->ref[motion->ref[1]].is_scaled);
}

/* The position and the size are counted in sub-blocks. */
static void emit_sub_blocks(struct parser *p, int x, int y, int columns, int rows)
{
	const struct rect area = { p->cu.x + x * SUB_BLOCK_SIZE, p->cu.y + y * SUB_BLOCK_SIZE,
				   columns * SUB_BLOCK_SIZE, rows * SUB_BLOCK_SIZE };

	vvc_emit_inter(p, &area, &p->temporal[y][x]);
}

/*
 * Sub-blocks that have the same motion are predicted as one block. VVdeC joins them along a line;
 * here, lines that are the same throughout are joined as well.
 */
void vvc_emit_temporal(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const int columns = cu->width >> LOG2_SUB_BLOCK, rows = cu->height >> LOG2_SUB_BLOCK;

	cu->field = FIELD_TEMPORAL;
	for (int y = 0, bottom; y < rows; y = bottom) {
		const struct motion *line = p->temporal[y];

		bottom = y + 1;
		while (bottom < rows && !uses_scaled_ref(p, line) &&
		       !memcmp(line, p->temporal[bottom], columns * sizeof(*line)))
			bottom++;
		for (int x = 0, right; x < columns; x = right) {
			right = x + 1;
			while (right < columns && motion_equal(&line[x], &line[right]) &&
			       !uses_scaled_ref(p, &line[x]))
				right++;
			emit_sub_blocks(p, x, y, right - x, bottom - y);
			if (right - x == columns && bottom - y == rows) {
				cu->field = FIELD_UNIFORM;
				cu->motion = line[0];
			}
		}
	}
}

void vvc_emit_geometric(struct parser *p, int partition_idx)
{
	struct motion both = NO_MOTION;
	struct inter_block *block;

	for (int i = 0; i < 2; i++) {
		const struct motion *partition = &p->cu.partition[i];
		const int list = partition->ref[0] >= 0 ? 0 : 1;

		both.mv[i] = partition->mv[list];
		both.ref[i] = partition->ref[list];
	}
	block = emit_unit(p, &both);
	block->kind = INTER_GEOMETRIC;
	block->partition_idx = partition_idx;
}

/* A model counts in 2048ths of a sample. */
#define MODEL_SHIFT (MV_FRACTION_BITS + AFFINE_SHIFT)

/* The side of the reference area that sub-blocks read, if their positions are @spread apart. */
static int box_side(int spread)
{
	return (spread >> MODEL_SHIFT) + 9;
}

/* fallbackModeTriggered (8.5.5.9): the sub-blocks would read too large an area. */
static bool is_too_spread(const struct affine *model, bool bi)
{
	/* How far apart the sources of two sub-blocks lie, for neighbours across or down. */
	const int across_x = abs(CELL_SIZE * ((1 << MODEL_SHIFT) + model->across.x));
	const int across_y = abs(CELL_SIZE * model->across.y);
	const int down_x = abs(CELL_SIZE * model->down.x);
	const int down_y = abs(CELL_SIZE * ((1 << MODEL_SHIFT) + model->down.y));

	if (bi)
		return box_side(across_x + down_x) * box_side(across_y + down_y) > 15 * 15;
	return box_side(across_x) * box_side(across_y) > 15 * 11 ||
	       box_side(down_x) * box_side(down_y) > 15 * 11;
}

static bool is_constant(const struct affine *model)
{
	return !(model->across.x | model->across.y | model->down.x | model->down.y);
}

/* The vector of the sub-block at a corner of the unit, which is that of the sub-block's centre. */
static ALWAYS_INLINE struct mv corner_mv(const struct coding_unit *cu, int list, enum corner corner)
{
	const bool right = corner == TOP_RIGHT || corner == BOTTOM_RIGHT;
	const bool bottom = corner == BOTTOM_LEFT || corner == BOTTOM_RIGHT;
	const int half = CELL_SIZE / 2;

	return affine_mv(&cu->affine[list], right ? cu->width - half : half,
			 bottom ? cu->height - half : half);
}

/* 8.5.5.5. The row of CTBs below inherits only from the two sub-blocks at the bottom corners. */
static void record_bottom_models(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;

	for (int list = 0; list < 2; list++) {
		const struct mv corners[MAX_CONTROL_POINTS] = { corner_mv(cu, list, BOTTOM_LEFT),
								corner_mv(cu, list, BOTTOM_RIGHT) };

		affine_on_bottom(p, cu->x, p->ctb_y)[list] =
			affine_from_corners(corners, false, cu->log2_width, 0);
	}
}

/*
 * The vectors change linearly, so a sub-block at a corner reads the lowest line. Each is taken to
 * reach two cells below its centre, which covers a chroma sub-block too.
 */
static void need_affine_lines(struct parser *p, int list, int ref)
{
	const struct coding_unit *cu = &p->cu;
	const int top = cu->y + CELL_SIZE / 2, bottom = cu->y + cu->height - CELL_SIZE / 2;

	need_lines(p, ref, top + 2 * CELL_SIZE, corner_mv(cu, list, TOP_LEFT).y);
	need_lines(p, ref, top + 2 * CELL_SIZE, corner_mv(cu, list, TOP_RIGHT).y);
	need_lines(p, ref, bottom + 2 * CELL_SIZE, corner_mv(cu, list, BOTTOM_LEFT).y);
	need_lines(p, ref, bottom + 2 * CELL_SIZE, corner_mv(cu, list, BOTTOM_RIGHT).y);
}

/* 8.5.5.9 for one list. Returns the list's PROF flag if cbProfFlagLX is set, or else 0. */
static unsigned int set_model(struct parser *p, const struct control_points *points, int list)
{
	struct coding_unit *cu = &p->cu;
	struct affine *model = &cu->affine[list];
	const int ref = (int)points->motion.ref[list];

	*model = (struct affine){ 0 };
	if (ref < 0)
		return 0;

	*model = affine_from_corners(points->mv[list], points->six_parameters, cu->log2_width,
				     cu->log2_height);
	affine_in_ctb(p, cu->x, cu->y)[list] = *model;
	if (is_too_spread(model, motion_is_bi(&points->motion))) {
		const struct mv centre = affine_mv(model, cu->width / 2, cu->height / 2);

		*model = (struct affine){ .origin = mv_times(centre, 1 << AFFINE_SHIFT) };
	}
	cu->motion.mv[list] = corner_mv(cu, list, TOP_LEFT);
	need_affine_lines(p, list, ref);

	if (is_constant(model) || PH_HAS(p->pic, PROF_DISABLED) || p->pic->ref[ref].is_scaled)
		return 0;
	return INTER_PROF_L0 << list;
}

void vvc_emit_affine(struct parser *p, const struct control_points *points)
{
	struct coding_unit *cu = &p->cu;
	struct commands *commands = p->commands;
	struct inter_block *block;
	unsigned int flags;

	cu->flags |= CELL_SUB_BLOCKS | CELL_AFFINE |
		     (points->six_parameters ? CELL_SIX_PARAMETERS : 0);
	cu->motion = points->motion;
	flags = set_model(p, points, 0) | set_model(p, points, 1);
	if (!((cu->y + cu->height) & p->ctb_mask))
		record_bottom_models(p);

	block = emit_unit(p, &cu->motion);
	block->flags |= flags | INTER_AFFINE_TAPS;
	if (is_constant(&cu->affine[0]) && is_constant(&cu->affine[1]) &&
	    !uses_scaled_ref(p, &cu->motion))
		return;

	cu->field = FIELD_AFFINE;
	block->kind = INTER_AFFINE;
	for (int list = 0; list < 2; list++)
		commands->inter[commands->count.inter++].affine = cu->affine[list];
}

/*
 * 8.6.3. A block vector points into IbcVirBuf, which holds the last @span columns of the CTB row
 * and wraps around both ways. No such buffer is kept: its samples are all still in the strip, as
 * filtering comes later.
 */
void vvc_emit_copy(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const struct rect area = unit_rect(cu);
	const int span = IBC_BUFFER_SAMPLES >> p->pic->log2_ctb, right = (cu->x | p->ctb_mask) + 1;
	const int target_x = cu->x + (cu->motion.mv[0].x >> MV_FRACTION_BITS);
	const int target_y = cu->y + (cu->motion.mv[0].y >> MV_FRACTION_BITS);
	const int x = right - span + ((target_x - right) & (span - 1)), y = target_y & p->ctb_mask;

	if (x < 0 || x + cu->width > imin(right, p->pic->width) ||
	    y + cu->height > row_lines(p->pic, p->ctb_y)) {
		p->broken = true;
		return;
	}
	for (int plane = 0; plane < (has_chroma(p) ? MAX_PLANES : 1); plane++) {
		struct transform_block *block = vvc_emit_transform(p, plane, &area);

		block->prediction = PREDICT_COPY;
		block->source.x = x >> p->pic->plane[plane].shift_x;
		block->source.y = y >> p->pic->plane[plane].shift_y;
	}
}
