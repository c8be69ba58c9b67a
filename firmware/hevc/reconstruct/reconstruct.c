// SPDX-License-Identifier: MIT
/*
 * Carries out a row's commands in its strip. In each CTU the inter predictions go first, as they
 * depend on no neighbour. They may write past their right edges, but the blocks that lie there are
 * predicted later and overwrite that.
 */
#include "firmware/hevc/reconstruct/reconstruct.h"

void hevc_fill(const struct hevc_picture *pic, int plane, uint8_t *dst, int width, int height,
	       int value)
{
	for (int y = 0; y < height; y++, dst += pic->plane[plane].strip_stride) {
		if (!pic->log2_sample_bytes)
			memset(dst, value, width);
		else
			for (int x = 0; x < width; x++)
				((uint16_t *)dst)[x] = value;
	}
}

static void reconstruct_block(struct reconstruction *r, const struct transform_block *block)
{
	const struct hevc_picture *pic = r->pic;
	const struct plane_layout *plane = &pic->plane[block->plane];
	const int size = 1 << block->log2_size, size_index = block->log2_size - LOG2_MIN_TB_SIZE;
	uint8_t *dst = r->plane[block->plane] + block->y * plane->strip_stride +
		       (block->x << plane->log2_pixel);

	if (block->intra.mode <= INTRA_LAST)
		pic->dsp.intra[block->plane][size_index](dst, plane->strip_stride, &block->intra,
							 plane->depth);
	else if (unlikely(block->intra.mode == INTRA_PCM))
		hevc_fill(pic, block->plane, dst, size << block->plane, size, 0);
	hevc_add_residual(r, block, dst);
}

void hevc_reconstruct_row(struct job *job, int row)
{
	const struct hevc_picture *pic = job->state;
	const struct commands *commands = job->row[row].commands;
	const struct ctu *ctu = &pic->ctus[(ptrdiff_t)row * pic->ctb_columns];
	uint32_t inter = 0, transform = 0;
	struct reconstruction r;

	r.pic = pic;
	r.coefs = commands->coefs;
	r.top = row << pic->log2_ctb;
	for (int i = 0; i < pic->planes; i++) {
		r.plane[i] = job_strip(job, row, &pic->plane[i]);
		if (row && commands->count.transform)
			restore_intra_line(&pic->plane[i], r.plane[i]);
	}

	for (int x = 0; x < pic->ctb_columns; x++, ctu++) {
		for (; inter < ctu->inter_end; inter++)
			hevc_predict_inter(&r, &pic->slices[ctu->slice], &commands->inter[inter]);
		for (; transform < ctu->transform_end; transform++)
			reconstruct_block(&r, &commands->transform[transform]);
	}

	for (int i = 0; i < pic->planes; i++)
		save_intra_line(&pic->plane[i], r.plane[i], row_lines(pic, row, i));
}
