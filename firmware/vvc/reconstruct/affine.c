// SPDX-License-Identifier: MIT
/* Affine prediction (8.5.5.9, 8.5.6.4): each 4x4 sub-block of each plane has a vector of its own. */
#include "firmware/vvc/reconstruct/fetch.h"

#define SUB_BLOCKS_ACROSS (MC_MAX_SIZE / 4)

/* The affine filters have six taps. PROF's border lies within their reach. */
#define REACH_BEFORE 2
#define REACH (4 + 5)

/* Room in a padded line for one sub-block. */
#define SLOT_BYTES 32

static struct prof prof_of(const struct affine *model)
{
	struct prof prof;

	for (int y = 0; y < 4; y++) {
		for (int x = 0; x < 4; x++) {
			const struct mv diff =
				mv_shift_down(mv_add(mv_times(model->across, 4 * x - 6),
						     mv_times(model->down, 4 * y - 6)),
					      8);

			prof.diff[0][y][x] = (int16_t)iclip(diff.x, -31, 31);
			prof.diff[1][y][x] = (int16_t)iclip(diff.y, -31, 31);
		}
	}
	return prof;
}

/* What a sub-block at @x, @y in its unit reads. */
static ALWAYS_INLINE struct rect reach_of(const struct reconstruction *r,
					  const struct inter_block *block, struct mv mv, int x,
					  int y)
{
	return (struct rect){ block->x + x + (mv.x >> 4) - REACH_BEFORE,
			      r->top + block->y + y + (mv.y >> 4) - REACH_BEFORE, REACH, REACH };
}

/* Vectors change steadily, so if the corners of @part read inside the picture, all of it does. */
static bool stays_inside(const struct reconstruction *r, const struct inter_block *block,
			 const struct affine *model, const struct rect *part)
{
	const struct rect *bounds = &r->bounds[PLANE_LUMA];
	/* Rounding can put a sub-block in between one sample further out. */
	const struct rect safe = { bounds->x + 1, bounds->y + 1, bounds->width - 2,
				   bounds->height - 2 };

	for (int i = 0; i < 4; i++) {
		const int x = part->x + (i & 1 ? part->width - 4 : 0);
		const int y = part->y + (i & 2 ? part->height - 4 : 0);
		const struct rect read = reach_of(r, block, affine_mv(model, x + 2, y + 2), x, y);

		if (!rect_contains(&safe, &read))
			return false;
	}
	return true;
}

static ALWAYS_INLINE void predict_lines(struct reconstruction *r, const struct inter_block *block,
					const struct reference *ref, struct affine model,
					const struct prof *prof, struct rect part, int16_t *tmp,
					bool inside)
{
	const struct src_block picture = { ref->plane[PLANE_LUMA], ref->stride[PLANE_LUMA] };
	const int count = part.width / 4;
	struct affine_sub_block subs[SUB_BLOCKS_ACROSS + AFFINE_BATCH];

	for (int y = part.y; y < part.y + part.height; y += 4, tmp += 4L * MC_TMP_STRIDE) {
		for (int i = 0; i < count; i++) {
			const int x = part.x + 4 * i;
			const struct mv mv = affine_mv(&model, x + 2, y + 2);
			const struct rect read = reach_of(r, block, mv, x, y);
			struct src_block source = { r->padded[0] + (ptrdiff_t)i * SLOT_BYTES,
						    PADDED_STRIDE };

			if (inside)
				source = source_move(picture, PLANE_LUMA, read.x, read.y);
			else
				vvc_fetch_padded(r, ref, PLANE_LUMA, &read,
						 r->padded[0] + (ptrdiff_t)i * SLOT_BYTES);
			subs[i] = (struct affine_sub_block){
				source_move(source, PLANE_LUMA, REACH_BEFORE, REACH_BEFORE).at,
				mv.x & 15, mv.y & 15
			};
		}
		if (inside)
			prefetch_ahead((struct src_block){ subs[0].src, picture.stride },
				       PLANE_LUMA,
				       (struct rect){ block->x + part.x, 0, part.width, 4 });
		for (int i = count; i % AFFINE_BATCH; i++)
			subs[i] = subs[count - 1];
		r->pic->dsp.affine(tmp, subs, count, inside ? picture.stride : PADDED_STRIDE, prof,
				   r->pic->depth);
	}
}

/* @part is relative to the unit. */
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
		const struct affine *model = &command[1 + list].affine;
		const struct prof *used = NULL;
		const struct reference *ref;
		struct prof prof;

		if (block->motion.ref[list] < 0)
			continue;
		ref = &r->pic->ref[block->motion.ref[list]];
		if (block->flags & INTER_PROF_L0 << list) {
			prof = prof_of(model);
			used = &prof;
		}

		if (unlikely(ref->is_scaled && !ref->is_grey)) {
			for (int y = 0; y < part->height; y += 4) {
				for (int x = 0; x < part->width; x += 4) {
					const struct rect sub = { block->x + part->x + x,
								  block->y + part->y + y, 4, 4 };

					vvc_predict_scaled(r, &tmp->narrow[y * MC_TMP_STRIDE + x],
							   PLANE_LUMA, ref,
							   affine_mv(model, part->x + x + 2,
								     part->y + y + 2),
							   &sub, &sub, true);
				}
			}
		} else if (likely(!ref->is_grey && stays_inside(r, block, model, part))) {
			predict_lines(r, block, ref, *model, used, *part, tmp->narrow, true);
		} else {
			predict_lines(r, block, ref, *model, used, *part, tmp->narrow, false);
		}
		tmp++;
	}
	vvc_weigh(r, block, PLANE_LUMA, &target);
}

/* A chroma sub-block takes the mean of the first and last luma vectors that it covers. */
static ALWAYS_INLINE struct mv chroma_mv(const struct affine *model, int x, int y, int width,
					 int height)
{
	return mv_shift_down(mv_add(affine_mv(model, x + 2, y + 2),
				    affine_mv(model, x + width - 2, y + height - 2)),
			     1);
}

/* Neighbours on a line often have the same vectors, and are then predicted together. */
static void predict_chroma(struct reconstruction *r, const struct inter_command *command)
{
	const struct inter_block *block = &command->block;
	const struct plane_layout *layout = &r->pic->plane[PLANE_CHROMA];
	const struct motion *motion = &block->motion;
	const int width = 4 << layout->shift_x, height = 4 << layout->shift_y;
	const bool scaled = r->pic->ref[motion->ref[motion->ref[0] < 0]].is_scaled ||
			    r->pic->ref[motion->ref[motion->ref[1] >= 0]].is_scaled;
	const int widest = scaled ? width : 8 * width;
	struct inter_block run = *block;

	run.height = height;
	for (int y = 0; y < block->height; y += height) {
		run.y = block->y + y;
		run.width = 0;
		for (int x = 0; x < block->width; x += width, run.width += width) {
			const struct mv mv[2] = {
				chroma_mv(&command[1].affine, x, y, width, height),
				chroma_mv(&command[2].affine, x, y, width, height)
			};

			if (run.width && run.width < widest &&
			    !memcmp(mv, run.motion.mv, sizeof(mv)))
				continue;
			if (run.width)
				vvc_predict_area(r, &run, PLANE_CHROMA,
						 &(struct rect){ run.x, run.y, run.width, height });
			memcpy(run.motion.mv, mv, sizeof(mv));
			run.x = block->x + x;
			run.width = 0;
		}
		vvc_predict_area(r, &run, PLANE_CHROMA,
				 &(struct rect){ run.x, run.y, run.width, height });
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
