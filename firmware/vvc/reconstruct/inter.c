// SPDX-License-Identifier: MIT
/* Inter prediction of a block that moves as one (8.5.6), or as two geometric partitions (8.5.7). */
#include "firmware/vvc/reconstruct/fetch.h"
#include "firmware/vvc/reconstruct/geometric.h"

/* An affine block is followed by a command for each list's model. */
#define COMMANDS_PER_AFFINE_BLOCK 3

/* The two weights of BCW are in eighths. */
#define LOG2_BCW_TOTAL 3

static struct rect whole_of(const struct inter_block *block)
{
	return (struct rect){ block->x, block->y, block->width, block->height };
}

static ALWAYS_INLINE enum luma_filter luma_filter_of(const struct inter_block *block)
{
	if (block->flags & INTER_AFFINE_TAPS)
		return LUMA_FILTER_AFFINE;
	/* hpelIfIdx is LUMA_FILTER_NORMAL or LUMA_FILTER_SMOOTH_HALF. */
	return block->motion.hpel_if_idx;
}

/* 8.5.6.3, from a reference that is not scaled. @area is in samples of the plane. */
static ALWAYS_INLINE void predict_list(struct reconstruction *r, const struct inter_block *block,
				       int list, int plane, struct rect area,
				       const struct mc_block *out, enum mc_output output)
{
	const struct vvc_picture *pic = r->pic;
	const struct displacement d = displace(pic, plane, block->motion.mv[list]);
	const int top = row_top(r, plane);
	const int left = d.fx ? taps_before(plane) : 0, above = d.fy ? taps_before(plane) : 0;
	const struct rect read = { area.x + d.x - left, top + area.y + d.y - above,
				   area.width + (d.fx ? taps_around(plane) : 0),
				   area.height + (d.fy ? taps_around(plane) : 0) };
	const struct src_block corner =
		fetch(r, &pic->ref[block->motion.ref[list]], plane, read, r->padded[0]);
	const struct src_block source = source_move(corner, plane, left, above);

	prefetch_ahead(source, plane, area);
	interpolate(pic, out, plane, output, source, d, luma_filter_of(block));
}

/* Writes the intermediate prediction of each list in use to r->tmp, in order. */
static NOINLINE void prepare_lists(struct reconstruction *r, const struct inter_block *block,
				   int plane, const struct rect *area,
				   const struct dst_block *target)
{
	const struct rect origin = in_plane(r, plane, whole_of(block));
	union mc_tmp *tmp = r->tmp;

	for (int list = 0; list < 2; list++) {
		const struct mc_block out = mc_block_of(target, tmp);
		const struct reference *ref;

		if (block->motion.ref[list] < 0)
			continue;
		ref = &r->pic->ref[block->motion.ref[list]];
		if (unlikely(ref->is_scaled && !ref->is_grey))
			vvc_predict_scaled(r, tmp->narrow, plane, ref, block->motion.mv[list],
					   &origin, area, luma_filter_of(block));
		else
			predict_list(r, block, list, plane, *area, &out, MC_PREP);
		tmp++;
	}
}

/* 8.5.6.6.2. Uni-prediction and the plain average are the case of bcwIdx 0. */
static struct mc_weights default_weights(const struct motion *motion, int plane, int depth)
{
	static const int16_t bcw_w_lut[] = { 4, 5, 3, 10, -2 };
	const bool bi = motion_is_bi(motion);
	const struct pred_weight w1 = { .weight = bcw_w_lut[bi ? motion->bcw_idx : 0] };
	const struct pred_weight w0 = { .weight = (int16_t)((1 << LOG2_BCW_TOTAL) - w1.weight) };
	const struct pred_weight first[NUM_COMPONENTS] = { w0, w0, w0 };
	const struct pred_weight second[NUM_COMPONENTS] = { w1, w1, w1 };

	/* The denominator is that of one list, which is half the total. */
	return mc_combine_weights(first, bi ? second : NULL, plane, LOG2_BCW_TOTAL - 1, depth);
}

/* 8.5.6.6.3 */
static struct mc_weights explicit_weights(const struct slice *slice, const struct motion *motion,
					  int plane, int depth)
{
	const struct slvpu_vvc_pred_weight_table *table = &slice->params.pred_weight_table;
	const int log2_denom = plane == PLANE_LUMA ? table->luma_log2_weight_denom :
						     table->chroma_log2_weight_denom;
	const int list = first_list(motion);
	const struct pred_weight *first = slice->weight[list][motion->ref_idx[list]];
	const struct pred_weight *second =
		motion_is_bi(motion) ? slice->weight[1][motion->ref_idx[1]] : NULL;

	return mc_combine_weights(first, second, plane, log2_denom, depth);
}

/* 8.5.6.6 */
void vvc_weigh(struct reconstruction *r, const struct inter_block *block, int plane,
	       const struct dst_block *target)
{
	const struct motion *motion = &block->motion;
	const struct mc_block out = mc_block_of(target, r->tmp);
	/* Uni-prediction gives its one prediction again, with a weight of zero. */
	const union mc_tmp *second = &r->tmp[motion_is_bi(motion) ? 1 : 0];
	struct mc_weights weights;

	if (block->flags & INTER_WEIGHTED)
		weights = explicit_weights(r->slice, motion, plane, target->depth);
	else
		weights = default_weights(motion, plane, target->depth);
	r->pic->dsp.common.weight[mc_width_class(out.width)](&out, second, &weights);
}

/* 8.5.7.2. @area is in luma samples, and starts on the first line of the block. */
static void blend_partitions(struct reconstruction *r, const struct inter_block *block, int plane,
			     const struct rect *area, const struct dst_block *target)
{
	const struct plane_layout *layout = &r->pic->plane[plane];
	const struct ramp line = partition_line(block->partition_idx, block->width, block->height);
	const struct ramp ramp = {
		.origin = GPM_WEIGHT_OFFSET + line.origin + (area->x - block->x) * line.across,
		.across = line.across * (1 << layout->shift_x),
		.down = line.down * (1 << layout->shift_y),
	};

	r->pic->dsp.blend[mc_width_class(target->width)](target, r->tmp, &ramp, plane);
}

/* Whether the lists must be predicted apart and then combined, not straight into the strip. */
static ALWAYS_INLINE bool needs_weighing(const struct vvc_picture *pic,
					 const struct inter_block *block)
{
	return block->kind == INTER_GEOMETRIC || (block->flags & INTER_WEIGHTED) ||
	       block->motion.bcw_idx || uses_scaled_reference(pic, &block->motion);
}

static ALWAYS_INLINE void predict_area(struct reconstruction *r, const struct inter_block *block,
				       int plane, const struct rect *luma_area)
{
	const struct motion *motion = &block->motion;
	const struct rect area = in_plane(r, plane, *luma_area);
	const struct dst_block target = target_at(r, plane, area);
	const struct mc_block out = mc_block_of(&target, r->tmp);
	const int first = first_list(motion), last = last_list(motion);

	if (unlikely(needs_weighing(r->pic, block))) {
		prepare_lists(r, block, plane,
			      &(struct rect){ area.x, area.y, area.width, area.height }, &target);
		if (block->kind == INTER_GEOMETRIC)
			blend_partitions(r, block, plane, luma_area, &target);
		else
			vvc_weigh(r, block, plane, &target);
	} else if (motion->ref[first] == motion->ref[last] &&
		   mv_equal(motion->mv[first], motion->mv[last])) {
		/* There is one prediction, or two equal ones whose average is either of them. */
		predict_list(r, block, first, plane, area, &out, MC_PUT);
	} else {
		predict_list(r, block, 0, plane, area, &out, MC_PREP);
		predict_list(r, block, 1, plane, area, &out, MC_AVERAGE);
	}
}

void vvc_predict_area(struct reconstruction *r, const struct inter_block *block, int plane,
		      const struct rect *area)
{
	if (plane == PLANE_LUMA)
		predict_area(r, block, PLANE_LUMA, area);
	else
		predict_area(r, block, PLANE_CHROMA, area);
}

/*
 * Splits a block into parts that the DSP functions can take. They go from left to right, so that
 * what one writes past its right edge is overwritten.
 */
static ALWAYS_INLINE void predict_plane(struct reconstruction *r, const struct inter_block *block,
					int plane)
{
	const struct plane_layout *layout = &r->pic->plane[plane];
	/* The largest part, in luma samples. */
	const int width = plane ? (MC_MAX_SIZE / components_in(plane)) << layout->shift_x :
				  MC_MAX_SIZE;
	const int height = plane ? MC_MAX_SIZE << layout->shift_y : MC_MAX_SIZE;

	for (int y = 0; y < block->height; y += height) {
		for (int x = 0; x < block->width; x += width) {
			const struct rect part = { block->x + x, block->y + y,
						   imin(block->width - x, width),
						   imin(block->height - y, height) };

			predict_area(r, block, plane, &part);
		}
	}
}

int vvc_predict_inter(struct reconstruction *r, const struct inter_command *command)
{
	const struct inter_block *block = &command->block;

	if (block->kind == INTER_AFFINE) {
		vvc_predict_affine(r, command);
		return COMMANDS_PER_AFFINE_BLOCK;
	}

	if (block->kind == INTER_REFINED)
		vvc_predict_refined(r, block);
	else
		predict_plane(r, block, PLANE_LUMA);
	/* DMVR moves the chroma of each unit with its luma. */
	if (r->pic->planes > 1 && !(block->flags & INTER_DMVR))
		predict_plane(r, block, PLANE_CHROMA);
	return 1;
}
