// SPDX-License-Identifier: MIT
/* Affine prediction (8.5.5.9, 8.5.6.4): each 4x4 sub-block has a vector of its own. */
#include "firmware/vvc/reconstruct/fetch.h"

#define SUB_BLOCKS_ACROSS (MC_MAX_SIZE / AFFINE_SIZE)

/* Sub-blocks that need padding are copied side by side, this far apart. */
#define SLOT_BYTES 32

/* The most chroma sub-blocks that are predicted together. */
#define MAX_CHROMA_RUN 8

static const struct affine *model_of(const struct inter_command *command, int list)
{
	return &command[1 + list].affine;
}

/* 8.5.5.9: a sub-block moves as its centre does. @x and @y are its corner, within the block. */
static ALWAYS_INLINE struct mv sub_block_mv(const struct affine *model, int x, int y)
{
	return affine_mv(model, x + AFFINE_SIZE / 2, y + AFFINE_SIZE / 2);
}

/* diffMv (8.5.5.9): how each sample's motion differs from that of its sub-block. */
static struct prof prof_of(const struct affine *model)
{
	const int limit = PROF_MV_LIMIT - 1;
	struct prof prof;

	for (int y = 0; y < AFFINE_SIZE; y++) {
		for (int x = 0; x < AFFINE_SIZE; x++) {
			/* The distances from the centre, at 1.5, are in quarters of a sample. */
			const struct mv across = mv_times(model->across, 4 * x - 6);
			const struct mv down = mv_times(model->down, 4 * y - 6);
			const struct mv diff = mv_shift_down(mv_add(across, down), 8);

			prof.diff[0][y][x] = (int16_t)iclip(diff.x, -limit, limit);
			prof.diff[1][y][x] = (int16_t)iclip(diff.y, -limit, limit);
		}
	}
	return prof;
}

/* What the sub-block at @x, @y within its block reads of the reference. */
static ALWAYS_INLINE struct rect reach_of(const struct reconstruction *r,
					  const struct inter_block *block, struct mv mv, int x,
					  int y)
{
	return (struct rect){
		.x = block->x + x + luma_whole(mv.x) - AFFINE_BEFORE,
		.y = r->top + block->y + y + luma_whole(mv.y) - AFFINE_BEFORE,
		.width = AFFINE_REACH,
		.height = AFFINE_REACH,
	};
}

/* Vectors change linearly, so if the corners of @part read inside the picture, all of it does. */
static bool stays_inside(const struct reconstruction *r, const struct inter_block *block,
			 const struct affine *model, const struct rect *part)
{
	const struct rect *bounds = &r->bounds[PLANE_LUMA];
	/* Rounding can put a sub-block between the corners one sample further out than they are. */
	const struct rect safe = { bounds->x + 1, bounds->y + 1, bounds->width - 2,
				   bounds->height - 2 };

	for (int corner = 0; corner < 4; corner++) {
		const bool right = corner % 2, lower = corner / 2;
		const int x = part->x + (right ? part->width - AFFINE_SIZE : 0);
		const int y = part->y + (lower ? part->height - AFFINE_SIZE : 0);
		const struct rect read = reach_of(r, block, sub_block_mv(model, x, y), x, y);

		if (!rect_contains(&safe, &read))
			return false;
	}
	return true;
}

/* One list of @part, a row of sub-blocks at a time. Unless it stays @inside, each one is padded. */
static ALWAYS_INLINE void predict_lines(struct reconstruction *r, const struct inter_block *block,
					const struct reference *ref, struct affine model,
					const struct prof *prof, struct rect part, int16_t *tmp,
					bool inside)
{
	const struct src_block picture = { ref->plane[PLANE_LUMA], ref->stride[PLANE_LUMA] };
	const int count = part.width / AFFINE_SIZE;
	struct affine_sub_block subs[SUB_BLOCKS_ACROSS + AFFINE_BATCH];

	for (int y = part.y; y < part.y + part.height; y += AFFINE_SIZE) {
		for (int i = 0; i < count; i++) {
			const int x = part.x + AFFINE_SIZE * i;
			const struct mv mv = sub_block_mv(&model, x, y);
			const struct rect read = reach_of(r, block, mv, x, y);
			uint8_t *slot = r->padded[0] + (ptrdiff_t)i * SLOT_BYTES;
			struct src_block source = { slot, PADDED_STRIDE };

			if (inside)
				source = source_move(picture, PLANE_LUMA, read.x, read.y);
			else
				vvc_fetch_padded(r, ref, PLANE_LUMA, &read, slot);
			source = source_move(source, PLANE_LUMA, AFFINE_BEFORE, AFFINE_BEFORE);
			subs[i] = (struct affine_sub_block){ source.at, luma_fraction(mv.x),
							     luma_fraction(mv.y) };
		}
		if (inside)
			prefetch_ahead((struct src_block){ subs[0].src, picture.stride },
				       PLANE_LUMA,
				       (struct rect){ block->x + part.x, 0, part.width,
						      AFFINE_SIZE });
		for (int i = count; i % AFFINE_BATCH; i++)
			subs[i] = subs[count - 1];
		r->pic->dsp.affine(tmp, subs, count, inside ? picture.stride : PADDED_STRIDE, prof,
				   r->pic->depth);
		tmp += (ptrdiff_t)AFFINE_SIZE * MC_TMP_STRIDE;
	}
}

/* One list of @part, from a scaled reference. PROF does not apply to those. */
static void predict_scaled_sub_blocks(const struct reconstruction *r,
				      const struct inter_block *block, const struct reference *ref,
				      const struct affine *model, const struct rect *part,
				      int16_t *tmp)
{
	for (int y = 0; y < part->height; y += AFFINE_SIZE) {
		for (int x = 0; x < part->width; x += AFFINE_SIZE) {
			const struct mv mv = sub_block_mv(model, part->x + x, part->y + y);
			const struct rect sub = { block->x + part->x + x, block->y + part->y + y,
						  AFFINE_SIZE, AFFINE_SIZE };

			vvc_predict_scaled(r, &tmp[y * MC_TMP_STRIDE + x], PLANE_LUMA, ref, mv,
					   &sub, &sub, LUMA_FILTER_AFFINE);
		}
	}
}

/* @part is relative to the block. */
static void predict_luma(struct reconstruction *r, const struct inter_command *command,
			 const struct rect *part)
{
	const struct inter_block *block = &command->block;
	const struct dst_block target =
		target_at(r, PLANE_LUMA,
			  (struct rect){ block->x + part->x, block->y + part->y, part->width,
					 part->height });
	union mc_tmp *tmp = r->tmp;

	for (int list = 0; list < 2; list++) {
		const struct affine *model = model_of(command, list);
		const struct prof *used = NULL;
		const struct reference *ref;
		struct prof prof;

		if (block->motion.ref[list] < 0)
			continue;
		ref = &r->pic->ref[block->motion.ref[list]];
		if (block->flags & (INTER_PROF_L0 << list)) {
			prof = prof_of(model);
			used = &prof;
		}

		if (unlikely(ref->is_scaled && !ref->is_grey))
			predict_scaled_sub_blocks(r, block, ref, model, part, tmp->narrow);
		else if (likely(!ref->is_grey && stays_inside(r, block, model, part)))
			predict_lines(r, block, ref, *model, used, *part, tmp->narrow, true);
		else
			predict_lines(r, block, ref, *model, used, *part, tmp->narrow, false);
		tmp++;
	}
	vvc_weigh(r, block, PLANE_LUMA, &target);
}

/* A chroma sub-block takes the mean of the first and last luma vectors that it covers. */
static ALWAYS_INLINE struct mv chroma_mv(const struct affine *model, int x, int y, int width,
					 int height)
{
	const struct mv first = sub_block_mv(model, x, y);
	const struct mv last =
		sub_block_mv(model, x + width - AFFINE_SIZE, y + height - AFFINE_SIZE);

	return mv_shift_down(mv_add(first, last), 1);
}

static ALWAYS_INLINE void predict_chroma_run(struct reconstruction *r,
					     const struct inter_block *run)
{
	vvc_predict_area(r, run, PLANE_CHROMA,
			 &(struct rect){ run->x, run->y, run->width, run->height });
}

/*
 * Sub-blocks side by side often have the same vectors, and such a run is predicted as one block.
 * With a scaled reference it cannot be, as positions are rounded from each sub-block's own corner.
 */
static void predict_chroma(struct reconstruction *r, const struct inter_command *command)
{
	const struct inter_block *block = &command->block;
	const struct plane_layout *layout = &r->pic->plane[PLANE_CHROMA];
	const int width = AFFINE_SIZE << layout->shift_x, height = AFFINE_SIZE << layout->shift_y;
	const int widest = uses_scaled_reference(r->pic, &block->motion) ? width :
									   MAX_CHROMA_RUN * width;
	struct inter_block run = *block;

	run.height = height;
	for (int y = 0; y < block->height; y += height) {
		run.y = block->y + y;
		run.width = 0;
		for (int x = 0; x < block->width; x += width) {
			const struct mv mv[2] = {
				chroma_mv(model_of(command, 0), x, y, width, height),
				chroma_mv(model_of(command, 1), x, y, width, height)
			};

			if (run.width && run.width < widest &&
			    !memcmp(mv, run.motion.mv, sizeof(mv))) {
				run.width += width;
				continue;
			}
			if (run.width)
				predict_chroma_run(r, &run);
			memcpy(run.motion.mv, mv, sizeof(mv));
			run.x = block->x + x;
			run.width = width;
		}
		predict_chroma_run(r, &run);
	}
}

void vvc_predict_affine(struct reconstruction *r, const struct inter_command *command)
{
	const struct inter_block *block = &command->block;
	const int width = imin(block->width, MC_MAX_SIZE);
	const int height = imin(block->height, MC_MAX_SIZE);

	for (int y = 0; y < block->height; y += height)
		for (int x = 0; x < block->width; x += width)
			predict_luma(r, command, &(struct rect){ x, y, width, height });
	if (r->pic->planes > 1)
		predict_chroma(r, command);
}
