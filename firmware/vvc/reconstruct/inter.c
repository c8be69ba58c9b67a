// SPDX-License-Identifier: MIT
/* Inter prediction of a block that moves as one (8.5.6), or as two geometric partitions (8.5.7). */
#include "firmware/vvc/reconstruct/fetch.h"
#include "firmware/vvc/reconstruct/geometric.h"

static struct rect whole_of(const struct inter_block *block)
{
	return (struct rect){ block->x, block->y, block->width, block->height };
}

/* @area is in samples of the plane. */
static ALWAYS_INLINE void predict_list(struct reconstruction *r, const struct inter_block *block,
				       int list, int plane, struct rect area,
				       const struct mc_block *out, enum mc_output output)
{
	const struct vvc_picture *pic = r->pic;
	const struct displacement d = displace(pic, plane, block->motion.mv[list]);
	const int top = r->top >> (plane ? pic->plane[plane].shift_y : 0);
	const int left = d.fx ? taps_before(plane) : 0, above = d.fy ? taps_before(plane) : 0;
	const struct rect read = { area.x + d.x - left, top + area.y + d.y - above,
				   area.width + (d.fx ? taps_around(plane) : 0),
				   area.height + (d.fy ? taps_around(plane) : 0) };
	const struct src_block source =
		fetch(r, &pic->ref[block->motion.ref[list]], plane, read, r->padded[0]);

	prefetch_ahead(source_move(source, plane, left, above), plane, area);
	interpolate(pic, out, plane, output, source_move(source, plane, left, above), d,
		    block->flags & INTER_AFFINE_TAPS ? LUMA_FILTER_AFFINE :
						       block->motion.hpel_if_idx);
}

/* The intermediate prediction of each list in use, to r->tmp in order. */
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
					   &origin, area, block->flags & INTER_AFFINE_TAPS);
		else
			predict_list(r, block, list, plane, *area, &out, MC_PREP);
		tmp++;
	}
}

/* 8.5.6.6 */
void vvc_weigh(struct reconstruction *r, const struct inter_block *block, int plane,
	       const struct dst_block *target)
{
	static const int16_t bcw_weights[] = { 4, 5, 3, 10, -2 };
	const struct motion *motion = &block->motion;
	const struct slice *slice = r->slice;
	const struct mc_block out = mc_block_of(target, r->tmp);
	const bool bi = motion_is_bi(motion);
	const int first = motion->ref[0] < 0;
	struct mc_weights weights;

	if (block->flags & INTER_WEIGHTED) {
		const struct slvpu_vvc_pred_weight_table *table = &slice->params.pred_weight_table;

		weights = mc_combine_weights(slice->weight[first][motion->ref_idx[first]],
					     bi ? slice->weight[1][motion->ref_idx[1]] : NULL,
					     plane,
					     plane ? table->chroma_log2_weight_denom :
						     table->luma_log2_weight_denom,
					     target->depth);
	} else {
		const struct pred_weight two = { bcw_weights[bi ? motion->bcw_idx : 0], 0 };
		const struct pred_weight one = { (int16_t)(8 - two.weight), 0 };

		weights = mc_combine_weights((struct pred_weight[]){ one, one, one },
					     bi ? (struct pred_weight[]){ two, two, two } : NULL,
					     plane, 2, target->depth);
	}
	r->pic->dsp.common.weight[mc_width_class(out.width)](&out, &r->tmp[bi], &weights);
}

/* @area is in luma samples. */
static void blend_partitions(struct reconstruction *r, const struct inter_block *block, int plane,
			     const struct rect *area, const struct dst_block *target)
{
	const struct plane_layout *layout = &r->pic->plane[plane];
	const struct ramp line = partition_line(block->partition_idx, block->width, block->height);
	const struct ramp ramp = {
		.origin = 32 + 4 + line.origin + (area->x - block->x) * line.across,
		.across = line.across * (1 << layout->shift_x),
		.down = line.down * (1 << layout->shift_y),
	};

	r->pic->dsp.blend[mc_width_class(target->width)](target, r->tmp, &ramp, plane);
}

static ALWAYS_INLINE void predict_area(struct reconstruction *r, const struct inter_block *block,
				       int plane, const struct rect *luma_area)
{
	const struct motion *motion = &block->motion;
	const struct rect area = in_plane(r, plane, *luma_area);
	const struct dst_block target = target_at(r, plane, area);
	const struct mc_block out = mc_block_of(&target, r->tmp);
	const int first = motion->ref[0] < 0, last = motion->ref[1] >= 0;

	if (unlikely(block->kind == INTER_GEOMETRIC || (block->flags & INTER_WEIGHTED) ||
		     motion->bcw_idx || r->pic->ref[motion->ref[first]].is_scaled ||
		     r->pic->ref[motion->ref[last]].is_scaled)) {
		prepare_lists(r, block, plane,
			      &(struct rect){ area.x, area.y, area.width, area.height }, &target);
		if (block->kind == INTER_GEOMETRIC)
			blend_partitions(r, block, plane, luma_area, &target);
		else
			vvc_weigh(r, block, plane, &target);
	} else if (motion->ref[first] == motion->ref[last] &&
		   mv_equal(motion->mv[first], motion->mv[last])) {
		/* The average of two equal predictions is either of them. */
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

/* In parts that the DSP functions can take, from left to right. */
static ALWAYS_INLINE void predict_plane(struct reconstruction *r, const struct inter_block *block,
					int plane)
{
	const struct plane_layout *layout = &r->pic->plane[plane];
	const int width = plane ? MC_MAX_SIZE / 2 << layout->shift_x : MC_MAX_SIZE;
	const int height = plane ? MC_MAX_SIZE << layout->shift_y : MC_MAX_SIZE;

	for (int y = 0; y < block->height; y += height)
		for (int x = 0; x < block->width; x += width)
			predict_area(r, block, plane,
				     &(struct rect){ block->x + x, block->y + y,
						     imin(block->width - x, width),
						     imin(block->height - y, height) });
}

int vvc_predict_inter(struct reconstruction *r, const struct inter_command *command)
{
	const struct inter_block *block = &command->block;

	if (block->kind == INTER_AFFINE) {
		vvc_predict_affine(r, command);
		return 3;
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
