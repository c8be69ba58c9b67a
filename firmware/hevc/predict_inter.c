// SPDX-License-Identifier: MIT
/* Inter prediction of one block (8.5.3.3): which samples, which filters and which weights. */
#include "firmware/hevc/reconstruct.h"

/* A block in one plane, in samples of one component from the corner of the picture. */
struct area {
	int x, y;
	int width, height;
};

static ALWAYS_INLINE void repeat_pixel(uint8_t *dst, const uint8_t *pixel, int count,
				       int log2_pixel)
{
	for (int i = 0; i < count; i++)
		memcpy(dst + (i << log2_pixel), pixel, 1 << log2_pixel);
}

/* Copies @area of a reference, where samples outside the picture repeat the nearest inside. */
static ALWAYS_INLINE void copy_padded(uint8_t *dst, const uint8_t *src, ptrdiff_t stride,
				      const struct plane_layout *plane, struct area area,
				      int log2_pixel)
{
	const int left = iclip(-area.x, 0, area.width - 1);
	const int right = iclip(area.x + area.width - plane->width, 0, area.width - 1);
	const int inside = area.width - left - right;

	src += iclip(area.x, 0, plane->width - 1) << log2_pixel;
	for (int y = 0; y < area.height; y++, dst += PADDED_STRIDE) {
		const uint8_t *line = src + iclip(area.y + y, 0, plane->height - 1) * stride;

		repeat_pixel(dst, line, left, log2_pixel);
		memcpy(dst + (left << log2_pixel), line, inside << log2_pixel);
		repeat_pixel(dst + ((left + inside) << log2_pixel),
			     line + ((inside - 1) << log2_pixel), right, log2_pixel);
	}
}

static NOINLINE void pad_reference(uint8_t *dst, const uint8_t *src, ptrdiff_t stride,
				   const struct plane_layout *plane, struct area area)
{
	if (plane->log2_pixel == 0)
		copy_padded(dst, src, stride, plane, area, 0);
	else if (plane->log2_pixel == 1)
		copy_padded(dst, src, stride, plane, area, 1);
	else
		copy_padded(dst, src, stride, plane, area, 2);
}

/* 8.5.3.3.3 */
static ALWAYS_INLINE void interpolate(struct reconstruction *r, int index, struct area area,
				      const struct mc_block *block, const union motion *motion,
				      int list, enum mc_output output)
{
	const struct picture *pic = r->pic;
	const struct plane_layout *plane = &pic->plane[index];
	const struct fw_frame *ref = &pic->job->refs[motion->ref[list]]->public;
	const int before = index ? 1 : MC_BEFORE, after = index ? 2 : MC_AFTER;
	const int log2_unit = index ? 3 : 2;
	const int mv_x = motion->mv[list].x * (index ? 2 >> plane->shift_x : 1);
	const int mv_y = motion->mv[list].y * (index ? 2 >> plane->shift_y : 1);
	const int fx = mv_x & (int)low_bits(log2_unit), fy = mv_y & (int)low_bits(log2_unit);
	const int x = area.x + (mv_x >> log2_unit), y = area.y + (mv_y >> log2_unit);
	const int left = fx ? before : 0, above = fy ? before : 0;
	const struct area read = { x - left, y - above, area.width + (fx ? before + after : 0),
				   area.height + (fy ? before + after : 0) };
	ptrdiff_t stride = ref->stride[index];
	const uint8_t *src;

	if (likely((read.x | read.y | (plane->width - read.x - read.width) |
		    (plane->height - read.y - read.height)) >= 0)) {
		src = ref->plane[index] + y * stride + (x << plane->log2_pixel);
	} else {
		pad_reference(r->padded, ref->plane[index], stride, plane, read);
		stride = PADDED_STRIDE;
		src = r->padded + above * stride + (left << plane->log2_pixel);
	}
	pic->dsp.mc[index][mc_width_class(block->width)][output][(fx != 0) + 2 * (fy != 0)](block,
											    src,
											    stride,
											    fx, fy);
}

/* 8.5.3.3.4.3. @lists has the one or two lists in use, in the order of their predictions. */
static struct mc_weights get_weights(const struct slice *slice, const union motion *motion,
				     int plane, int depth, const int *lists, int count)
{
	const int log2_wd = slice->log2_weight_denom[plane] + imax(14 - depth, 2);
	struct mc_weights out = { .shift = log2_wd + count - 1 };

	for (int parity = 0; parity < 2; parity++) {
		const int component = plane ? COMPONENT_CB + parity : COMPONENT_Y;
		int offsets = 0, weights = 0;

		for (int i = 0; i < count; i++) {
			const struct pred_weight *w =
				&slice->weight[lists[i]][motion->ref_idx[lists[i]]][component];

			out.weight[i][parity] = w->weight;
			weights += w->weight;
			offsets += w->offset;
		}
		out.rounding[parity] =
			offsets * (1 << log2_wd) + (1 << (out.shift - 1)) + weights * MC_BIAS;
	}
	return out;
}

static NOINLINE void predict_weighted(struct reconstruction *r, const struct slice *slice,
				      int index, struct area area, struct mc_block block,
				      const union motion *motion)
{
	const int lists[2] = { motion->ref[0] < 0, 1 };
	const int count = 1 + (motion->ref[0] >= 0 && motion->ref[1] >= 0);
	const struct mc_weights weights =
		get_weights(slice, motion, index, block.depth, lists, count);

	for (int i = count - 1; i >= 0; i--) {
		block.tmp = &r->tmp[i];
		interpolate(r, index, area, &block, motion, lists[i], MC_PREP);
	}
	r->pic->dsp.weight[mc_width_class(block.width)](&block, &r->tmp[count - 1], &weights);
}

static ALWAYS_INLINE void predict_area(struct reconstruction *r, const struct slice *slice,
				       const struct inter_block *inter, int index, struct area area)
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
	const bool two =
		(motion->ref[0] | motion->ref[1]) >= 0 &&
		(motion->ref[0] != motion->ref[1] || motion->mv[0].both != motion->mv[1].both);

	if (unlikely(!r->pic->job->refs[REF_NOWHERE])) {
		hevc_fill(r->pic, index, block.dst, block.width, block.height,
			  1 << (plane->depth - 1));
	} else if (unlikely(inter->weighted)) {
		predict_weighted(r, slice, index, area, block, motion);
	} else if (two) {
		interpolate(r, index, area, &block, motion, 0, MC_PREP);
		interpolate(r, index, area, &block, motion, 1, MC_AVERAGE);
	} else {
		interpolate(r, index, area, &block, motion, motion->ref[0] < 0, MC_PUT);
	}
}

void hevc_predict_inter(struct reconstruction *r, const struct slice *slice,
			const struct inter_block *block)
{
	const struct plane_layout *chroma = &r->pic->plane[PLANE_CHROMA];
	const struct area luma = { block->x, r->top + block->y, block->width, block->height };
	const int width = luma.width >> chroma->shift_x;

	predict_area(r, slice, block, PLANE_LUMA, luma);
	if (r->pic->planes == 1)
		return;

	/* Only in 4:4:4 can the two components together be too wide for one call. */
	for (int x = 0; x < width; x += MAX_CTB_SIZE / 2)
		predict_area(r, slice, block, PLANE_CHROMA,
			     (struct area){ (luma.x >> chroma->shift_x) + x,
					    luma.y >> chroma->shift_y,
					    imin(width - x, MAX_CTB_SIZE / 2),
					    luma.height >> chroma->shift_y });
}
