// SPDX-License-Identifier: MIT
/* From a unit's motion to the commands that predict it, and the reference lines that they need. */
#include "firmware/vvc/parse/parser.h"

/* DMVR's search and the padding around it stay within the unrefined block's own margin. */
static void need_lines(struct parser *p, int ref, int bottom, int mv_y)
{
	const struct vvc_picture *pic = p->pic;
	const struct reference *picture = &pic->ref[ref];
	const struct rect *bounds = &p->slice->bounds;
	int lines =
		iclip(bottom + (mv_y >> 4) + MC_AFTER, bounds->y + 1, bounds->y + bounds->height);

	if (unlikely(picture->is_scaled))
		lines = picture->height;
	p->ref_lines[ref] = imax(p->ref_lines[ref], lines);
	if (unlikely(pic->missing_refs >> ref & 1))
		pic->job->damage |= FW_DAMAGE_MISSING_REF;
}

static bool has_weights(const struct slice *slice, const struct motion *motion)
{
	return ((slice->weighted[0] << 1) >> (motion->ref_idx[0] + 1) |
		(slice->weighted[1] << 1) >> (motion->ref_idx[1] + 1)) &
	       1;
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
	const struct coding_unit *cu = &p->cu;

	return vvc_emit_inter(p, &(struct rect){ cu->x, cu->y, cu->width, cu->height }, motion);
}

/* 8.5.1, 8.5.6.1: what DMVR and BDOF both ask. */
static bool is_refinable(const struct parser *p, const struct inter_block *block)
{
	const struct ref_order *order = &p->pic->order;
	const int8_t *ref = block->motion.ref;

	return motion_is_bi(&block->motion) && !block->motion.bcw_idx && !block->flags &&
	       imin(block->width, block->height) >= 8 && block->width * block->height >= 128 &&
	       poc_distance(order, ref[0]) == -poc_distance(order, ref[1]) &&
	       !is_long_term(order, ref[0]) && !is_long_term(order, ref[1]) &&
	       !p->pic->ref[ref[0]].is_scaled && !p->pic->ref[ref[1]].is_scaled;
}

void vvc_emit_translation(struct parser *p, bool may_dmvr, bool may_bdof)
{
	struct inter_block *block = emit_unit(p, &p->cu.motion);
	const unsigned int refinements =
		(may_dmvr && !PH_HAS(p->pic, DMVR_DISABLED) ? INTER_DMVR : 0) |
		(may_bdof && !PH_HAS(p->pic, BDOF_DISABLED) ? INTER_BDOF : 0);

	if (p->cu.ciip_weight)
		block->motion.bcw_idx = 0;
	if (refinements && is_refinable(p, block)) {
		block->kind = INTER_REFINED;
		block->flags = refinements;
	}
}

/* Where a reference is scaled, rounding depends on where each block starts. */
static bool may_join(const struct parser *p, const struct motion *a, const struct motion *b)
{
	return motion_equal(a, b) && !(a->ref[0] >= 0 && p->pic->ref[a->ref[0]].is_scaled) &&
	       !(a->ref[1] >= 0 && p->pic->ref[a->ref[1]].is_scaled);
}

/* Sub-blocks that move alike are joined, along lines and then whole lines. */
void vvc_emit_temporal(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const int columns = cu->width >> 3, rows = cu->height >> 3;

	cu->field = FIELD_TEMPORAL;
	for (int y = 0, bottom; y < rows; y = bottom) {
		const struct motion *line = p->temporal[y];

		bottom = y + 1;
		while (bottom < rows && may_join(p, line, line) &&
		       !memcmp(line, p->temporal[bottom], columns * sizeof(*line)))
			bottom++;
		for (int x = 0, right; x < columns; x = right) {
			right = x + 1;
			while (right < columns && may_join(p, &line[x], &line[right]))
				right++;
			vvc_emit_inter(p,
				       &(struct rect){ cu->x + 8 * x, cu->y + 8 * y,
						       8 * (right - x), 8 * (bottom - y) },
				       &line[x]);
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
		const int list = partition->ref[0] < 0;

		both.mv[i] = partition->mv[list];
		both.ref[i] = partition->ref[list];
	}
	block = emit_unit(p, &both);
	block->kind = INTER_GEOMETRIC;
	block->partition_idx = partition_idx;
}

/* fallbackModeTriggered (8.5.5.9): the sub-blocks would read too large an area. */
static bool is_too_spread(const struct affine *model, bool bi)
{
	const int a = 4 * (2048 + model->across.x), b = 4 * model->down.x;
	const int c = 4 * (2048 + model->down.y), d = 4 * model->across.y;

	if (bi)
		return (((abs(a) + abs(b)) >> 11) + 9) * (((abs(c) + abs(d)) >> 11) + 9) > 225;
	return ((abs(a) >> 11) + 9) * ((abs(d) >> 11) + 9) > 165 ||
	       ((abs(b) >> 11) + 9) * ((abs(c) >> 11) + 9) > 165;
}

static bool is_constant(const struct affine *model)
{
	return !(model->across.x | model->across.y | model->down.x | model->down.y);
}

/* Rows below see a unit only through the two sub-blocks at its bottom corners. */
static void record_bottom_models(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;

	for (int list = 0; list < 2; list++) {
		const struct mv corners[3] = { affine_mv(&cu->affine[list], 2, cu->height - 2),
					       affine_mv(&cu->affine[list], cu->width - 2,
							 cu->height - 2) };

		p->bottom_affine[p->ctb_y & 1][cu->x >> 3][list] =
			affine_from_corners(corners, false, cu->log2_width, 0);
	}
}

/* Returns the command's flags for the list. */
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
	p->affine[p->ctb_x & 1][(cu->y & p->ctb_mask) >> 3][(cu->x & p->ctb_mask) >> 3][list] =
		*model;
	if (is_too_spread(model, motion_is_bi(&points->motion)))
		*model = (struct affine){ .origin = mv_times(affine_mv(model, cu->width / 2,
								       cu->height / 2),
							     1 << AFFINE_SHIFT) };

	/* Vectors change steadily, so the bottom of what is read comes from a corner. */
	for (int i = 0; i < 4; i++) {
		const int y = i & 2 ? cu->height - 2 : 2;

		need_lines(p, ref, cu->y + y + 8, affine_mv(model, i & 1 ? cu->width - 2 : 2, y).y);
	}
	cu->motion.mv[list] = affine_mv(model, 2, 2);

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
	    may_join(p, &cu->motion, &cu->motion))
		return;

	cu->field = FIELD_AFFINE;
	block->kind = INTER_AFFINE;
	for (int list = 0; list < 2; list++)
		commands->inter[commands->count.inter++].affine = cu->affine[list];
}

/*
 * 8.6.3. The standard's buffer wraps around every 32768 luma samples of a CTB row. Those that it
 * holds are all still in the strip, as filtering comes later.
 */
void vvc_emit_copy(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const struct rect area = { cu->x, cu->y, cu->width, cu->height };
	const int span = 32768 >> p->pic->log2_ctb, right = (cu->x | p->ctb_mask) + 1;
	const int x = right - span + ((cu->x + (cu->motion.mv[0].x >> 4) - right) & (span - 1));
	const int y = (cu->y + (cu->motion.mv[0].y >> 4)) & p->ctb_mask;

	if (x < 0 || x + cu->width > imin(right, p->pic->width) ||
	    y + cu->height > row_lines(p->pic, p->ctb_y)) {
		p->broken = true;
		return;
	}
	for (int plane = 0; plane <= has_chroma(p); plane++) {
		struct transform_block *block = vvc_emit_transform(p, plane, &area);

		block->prediction = PREDICT_COPY;
		block->source.x = x >> p->pic->plane[plane].shift_x;
		block->source.y = y >> p->pic->plane[plane].shift_y;
	}
}
