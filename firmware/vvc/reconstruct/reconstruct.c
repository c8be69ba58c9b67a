// SPDX-License-Identifier: MIT
/*
 * Carries out a row's commands in its strip. In each CTU the inter predictions go first, as they
 * depend on no neighbour, and are then mapped for LMCS together.
 */
#include "firmware/vvc/reconstruct/reconstruct.h"

static void copy_lines(const struct dst_block *to, struct src_block from)
{
	for (int y = 0; y < to->height; y++)
		memmove(to->dst + y * to->stride, from.at + y * from.stride,
			to->width * SAMPLE_BYTES);
}

/* The parser leaves a palette block's samples among the coefficients, with no gap between lines. */
static struct src_block palette_samples(const struct reconstruction *r,
					const struct transform_block *block, int width)
{
	return (struct src_block){ (const uint8_t *)&r->coefs[block->samples],
				   width * SAMPLE_BYTES };
}

static void predict(struct reconstruction *r, const struct transform_block *block)
{
	const struct dst_block target = block_target(r, block);
	const struct vvc_dsp *dsp = &r->pic->dsp;

	if (likely(block->prediction == PREDICT_INTRA))
		dsp->intra[block->plane][mc_width_class(target.width)](&target, &block->intra);
	else if (block->prediction == PREDICT_MATRIX)
		dsp->matrix[block->plane][mc_width_class(target.width)](&target, &block->intra);
	else if (block->prediction == PREDICT_FROM_LUMA)
		vvc_predict_from_luma(r, block);
	else if (block->prediction == PREDICT_COPY)
		copy_lines(&target,
			   reconstructed_at(r, block->plane, block->source.x, block->source.y));
	else
		copy_lines(&target, palette_samples(r, block, target.width));
}

/* With ACT, even a block that has no levels takes part in the residuals of the other components. */
static bool has_residual(const struct transform_block *block)
{
	return block->residual[0].count | block->residual[1].count | (block->flags & BLOCK_ACT);
}

static void enter_slice(struct reconstruction *r, const struct slice *slice)
{
	r->slice = slice;
	for (int plane = 0; plane < MAX_PLANES; plane++)
		r->bounds[plane] = in_plane(r, plane, slice->bounds);
}

/* 8.7.5.2, for the whole CTU. Its intra blocks are predicted afterwards, over the result. */
static void map_predictions(const struct reconstruction *r, int ctb_x, int lines)
{
	const struct vvc_picture *pic = r->pic;
	const int x = ctb_x << pic->log2_ctb;
	const struct dst_block ctu =
		target_at(r, PLANE_LUMA,
			  (struct rect){ x, 0, imin(1 << pic->log2_ctb, pic->width - x), lines });

	pic->dsp.map_forward(&ctu, &pic->lmcs.forward);
}

/*
 * A damaged block vector can point at a part of its own CTU that is not yet decoded. What the
 * memory held before must not reach the picture, nor the tables that the filters index by sample.
 */
static void clear_ctu(const struct reconstruction *r, int ctb_x, int lines)
{
	const struct vvc_picture *pic = r->pic;
	const int x = ctb_x << pic->log2_ctb;
	const int width = imin(1 << pic->log2_ctb, pic->width - x);

	for (int i = 0; i < pic->planes; i++) {
		const struct plane_layout *plane = &pic->plane[i];
		uint8_t *line = r->plane[i] + (x >> plane->shift_x << plane->log2_pixel);

		for (int y = 0; y < lines >> plane->shift_y; y++, line += plane->strip_stride)
			memset(line, 0, width >> plane->shift_x << plane->log2_pixel);
	}
}

void vvc_reconstruct_row(struct job *job, int row)
{
	const struct vvc_picture *pic = job->state;
	const struct commands *commands = job->row[row].commands;
	const struct ctu *ctu = &pic->ctus[(ptrdiff_t)row * pic->ctb_columns];
	const int lines = row_lines(pic, row);
	uint32_t inter = 0, transform = 0;
	struct reconstruction r;

	r.pic = pic;
	r.coefs = commands->coefs;
	r.top = row << pic->log2_ctb;
	r.scale_x = -1;
	for (int i = 0; i < pic->planes; i++) {
		r.plane[i] = job_strip(job, row, &pic->plane[i]);
		if (row)
			restore_intra_line(&pic->plane[i], r.plane[i]);
	}

	for (int x = 0; x < pic->ctb_columns; x++, ctu++) {
		const bool has_inter = inter < ctu->inter_end;

		enter_slice(&r, &pic->slices[ctu->slice]);
		if (SPS_HAS(pic, IBC))
			clear_ctu(&r, x, lines);
		while (inter < ctu->inter_end)
			inter += vvc_predict_inter(&r, &commands->inter[inter]);
		if (has_inter && SLICE_HAS(r.slice, LMCS_USED))
			map_predictions(&r, x, lines);

		for (; transform < ctu->transform_end; transform++) {
			const struct transform_block *block = &commands->transform[transform];

			if (block->prediction != PREDICT_NONE)
				predict(&r, block);
			if (has_residual(block))
				vvc_add_residual(&r, block);
		}
	}

	for (int i = 0; i < pic->planes; i++)
		save_intra_line(&pic->plane[i], job_strip(job, row, &pic->plane[i]),
				lines >> pic->plane[i].shift_y);
}
