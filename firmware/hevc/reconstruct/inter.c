// SPDX-License-Identifier: MIT
/* Inter prediction of one block (8.5.3.3): which samples, which filters and which weights. */
#include "firmware/hevc/reconstruct/reconstruct.h"
#include "firmware/hevc/tables/tables.h"

/* Samples that the chroma filter reads before and after a block. */
#define CHROMA_MC_BEFORE 1
#define CHROMA_MC_AFTER 2

static ALWAYS_INLINE const int8_t *filter_taps(bool chroma, int fraction)
{
	return chroma ? hevc_chroma_taps[fraction] : hevc_luma_taps[fraction];
}

/* 8.5.3.3.3. A luma vector counts quarter samples, and a chroma one eighths (8.5.3.2.9). */
static ALWAYS_INLINE void interpolate(struct reconstruction *r, int index, struct rect area,
				      const struct mc_block *block, const union motion *motion,
				      int list, enum mc_output output)
{
	const struct hevc_picture *pic = r->pic;
	const struct plane_layout *plane = &pic->plane[index];
	const struct fw_frame *ref = &pic->job->refs[motion->ref[list]]->public;
	const bool chroma = index == PLANE_CHROMA;
	const int before = chroma ? CHROMA_MC_BEFORE : MC_BEFORE;
	const int after = chroma ? CHROMA_MC_AFTER : MC_AFTER;
	const int frac_bits = chroma ? 3 : 2;
	const int mv_x = motion->mv[list].x * (chroma ? 2 >> plane->shift_x : 1);
	const int mv_y = motion->mv[list].y * (chroma ? 2 >> plane->shift_y : 1);
	const int x_frac = mv_x & (int)low_bits(frac_bits), x_int = area.x + (mv_x >> frac_bits);
	const int y_frac = mv_y & (int)low_bits(frac_bits), y_int = area.y + (mv_y >> frac_bits);
	const enum mc_filter filter = (x_frac != 0) * MC_H + (y_frac != 0) * MC_V;
	const int left = x_frac ? before : 0, above = y_frac ? before : 0;
	const struct rect read = { x_int - left, y_int - above,
				   area.width + (x_frac ? before + after : 0),
				   area.height + (y_frac ? before + after : 0) };
	const struct rect bounds = { 0, 0, plane->width, plane->height };
	ptrdiff_t stride = ref->stride[index];
	const uint8_t *src;
	mc_fn *predict;

	if (likely(rect_contains(&bounds, &read))) {
		src = ref->plane[index] + y_int * stride + (x_int << plane->log2_pixel);
	} else {
		copy_padded(r->padded, PADDED_STRIDE, ref->plane[index], stride, plane->log2_pixel,
			    &bounds, &read);
		stride = PADDED_STRIDE;
		src = r->padded + above * stride + (left << plane->log2_pixel);
	}
	predict = pic->dsp.common.mc[index][mc_width_class(block->width)][output][filter];
	predict(block, src, stride, filter_taps(chroma, x_frac), filter_taps(chroma, y_frac));
}

/* The list of a block that has only one, or list 0. */
static inline int first_list(const union motion *motion)
{
	return !motion_uses(motion, 0);
}

/* 8.5.3.3.4.3 */
static NOINLINE void predict_weighted(struct reconstruction *r, const struct slice *slice,
				      int index, struct rect area, struct mc_block block,
				      const union motion *motion)
{
	const int lists[2] = { first_list(motion), 1 };
	const int count = motion_is_bi(motion) ? 2 : 1;
	const struct mc_weights weights =
		mc_combine_weights(slice->weight[lists[0]][motion->ref_idx[lists[0]]],
				   count > 1 ? slice->weight[1][motion->ref_idx[1]] : NULL, index,
				   slice->log2_weight_denom[index], block.depth);

	/* Backwards, so that block.tmp is left at the first prediction. */
	for (int i = count - 1; i >= 0; i--) {
		block.tmp = &r->tmp[i];
		interpolate(r, index, area, &block, motion, lists[i], MC_PREP);
	}
	r->pic->dsp.common.weight[mc_width_class(block.width)](&block, &r->tmp[count - 1],
							       &weights);
}

static ALWAYS_INLINE void predict_area(struct reconstruction *r, const struct slice *slice,
				       const struct inter_command *inter, int index,
				       struct rect area)
{
	const struct plane_layout *plane = &r->pic->plane[index];
	const union motion *motion = &inter->motion;
	const struct mc_block block = {
		.dst = r->plane[index] + (inter->y >> plane->shift_y) * plane->strip_stride +
		       (area.x << plane->log2_pixel),
		.dst_stride = plane->strip_stride,
		.tmp = r->tmp,
		.width = area.width << index,
		.height = area.height,
		.depth = plane->depth,
	};
	/* The average of two equal predictions is either of them. */
	const bool two = motion_is_bi(motion) && (motion->ref[0] != motion->ref[1] ||
						  motion->mv[0].both != motion->mv[1].both);

	if (unlikely(!r->pic->job->refs[REF_NOWHERE])) {
		/* The picture has no reference at all, not even a stand-in, so it is grey. */
		hevc_fill(r->pic, index, block.dst, block.width, block.height,
			  1 << (plane->depth - 1));
	} else if (unlikely(inter->weighted)) {
		predict_weighted(r, slice, index, area, block, motion);
	} else if (two) {
		interpolate(r, index, area, &block, motion, 0, MC_PREP);
		interpolate(r, index, area, &block, motion, 1, MC_AVERAGE);
	} else {
		interpolate(r, index, area, &block, motion, first_list(motion), MC_PUT);
	}
}

void hevc_predict_inter(struct reconstruction *r, const struct slice *slice,
			const struct inter_command *block)
{
	const struct plane_layout *chroma = &r->pic->plane[PLANE_CHROMA];
	const struct rect luma = { block->x, r->top + block->y, block->width, block->height };
	const int width = luma.width >> chroma->shift_x;

	predict_area(r, slice, block, PLANE_LUMA, luma);
	if (r->pic->planes == 1)
		return;

	/* Only in 4:4:4 can the two components together be too wide for one call. */
	for (int x = 0; x < width; x += MAX_CTB_SIZE / 2)
		predict_area(r, slice, block, PLANE_CHROMA,
			     (struct rect){ (luma.x >> chroma->shift_x) + x,
					    luma.y >> chroma->shift_y,
					    imin(width - x, MAX_CTB_SIZE / 2),
					    luma.height >> chroma->shift_y });
}
