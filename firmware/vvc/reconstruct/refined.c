// SPDX-License-Identifier: MIT
/*
 * Bi-prediction that the decoder refines, a unit of 16x16 at a time: its vectors by DMVR (8.5.3),
 * and its samples by BDOF (8.5.6.5).
 */
#include "firmware/vvc/reconstruct/fetch.h"

/*
 * The reference samples that one list of a unit may read: those that its vector needs before DMVR.
 * A refined vector can reach further, but then gets copies of the window's edge (8.5.6.3.2).
 */
struct window {
	struct src_block source; /* of the unit's first sample */
	struct displacement unrefined;
};

static ALWAYS_INLINE struct window open_window(struct reconstruction *r,
					       const struct motion *motion, int list, int plane,
					       struct rect area)
{
	const struct displacement d = displace(r->pic, plane, motion->mv[list]);
	const int top = row_top(r, plane);
	const int margin = taps_before(plane);
	const struct rect read = { area.x + d.x - margin, top + area.y + d.y - margin,
				   area.width + taps_around(plane),
				   area.height + taps_around(plane) };
	const struct src_block corner =
		fetch(r, &r->pic->ref[motion->ref[list]], plane, read, r->padded[list]);
	const struct src_block source = source_move(corner, plane, margin, margin);

	prefetch_ahead(source, plane, area);
	return (struct window){ source, d };
}

/*
 * Copies a window from @dy lines further down, with its edges repeated as far as a refinement can
 * reach. @line_bytes is at least a line's, and constant, so that a line is a few vector moves.
 */
static ALWAYS_INLINE void copy_window(uint8_t *to, struct src_block from, int width, int height,
				      int dy, int plane, size_t line_bytes)
{
	const ptrdiff_t column = column_bytes(plane);

	for (int y = 0; y < height; y++, to += PADDED_STRIDE) {
		const uint8_t *line = from.at + iclip(y + dy, 0, height - 1) * from.stride;

		memcpy(to, line, line_bytes);
		UNROLL
		for (int i = 0; i < DMVR_RANGE; i++) {
			memcpy(to - (1 + i) * column, line, column);
			memcpy(to + (width + i) * column, line + (width - 1) * column, column);
		}
	}
}

/* The longest line of a plane's window, rounded up to whole 16-byte moves. */
static ALWAYS_INLINE size_t longest_line_bytes(int plane)
{
	return align_up((REFINE_SIZE + taps_around(plane)) * column_bytes(plane), 16);
}

/*
 * Whether a vector that DMVR has @moved by whole samples still reads inside the window, in one
 * direction. Without a fraction no filter is applied, and luma's margin is wider than any move.
 */
static ALWAYS_INLINE bool stays_in_window(int plane, int moved, int fraction)
{
	return !moved || (!fraction && plane == PLANE_LUMA);
}

/* Where to read a unit whose refined vector is @d: in its window, or in a padded copy of that. */
static ALWAYS_INLINE struct src_block refined_source(struct reconstruction *r,
						     const struct window *window, int list,
						     int plane, struct rect area,
						     struct displacement d)
{
	const int margin = taps_before(plane);
	const int dx = d.x - window->unrefined.x, dy = d.y - window->unrefined.y;
	const int width = area.width + taps_around(plane);
	const int height = area.height + taps_around(plane);
	const struct src_block corner = source_move(window->source, plane, -margin, -margin);
	/* The window itself may be in the first half of the buffer. */
	uint8_t *buffer = r->padded[list] + PADDED_LINES / 2 * PADDED_STRIDE + CACHE_LINE;

	if (stays_in_window(plane, dx, d.fx) && stays_in_window(plane, dy, d.fy))
		return source_move(window->source, plane, dx, dy);
	/* Only chroma that is not subsampled has longer lines than luma. */
	if (width * column_bytes(plane) <= (ptrdiff_t)longest_line_bytes(PLANE_LUMA))
		copy_window(buffer, corner, width, height, dy, plane,
			    longest_line_bytes(PLANE_LUMA));
	else
		copy_window(buffer, corner, width, height, dy, plane,
			    longest_line_bytes(PLANE_CHROMA));
	return source_move((struct src_block){ buffer, PADDED_STRIDE }, plane, margin + dx, margin);
}

static ALWAYS_INLINE void predict_unit(struct reconstruction *r, const struct window window[2],
				       const struct motion *motion, int plane, struct rect area,
				       bool bdof)
{
	const struct dst_block target = target_at(r, plane, area);
	struct src_block nearest[2];

	UNROLL
	for (int list = 0; list < 2; list++) {
		const struct displacement d = displace(r->pic, plane, motion->mv[list]);
		const struct src_block source =
			refined_source(r, &window[list], list, plane, area, d);
		/* BDOF needs both predictions. Otherwise the second is averaged at once. */
		const struct mc_block out = mc_block_of(&target, &r->tmp[bdof ? list : 0]);
		const enum mc_output output = list == 0 || bdof ? MC_PREP : MC_AVERAGE;

		interpolate(r->pic, &out, plane, output, source, d, motion->hpel_if_idx);
		nearest[list] =
			source_move(source, plane, round_fraction(d.fx), round_fraction(d.fy));
	}
	if (bdof)
		r->pic->dsp.bdof(&target, r->tmp, nearest);
}

/* Later pictures see the refined vectors; this picture's own blocks and its deblocking do not. */
static void store_refined(const struct reconstruction *r, const struct motion *motion,
			  struct rect area)
{
	const struct vvc_picture *pic = r->pic;
	const stored_motion value = store_motion(motion);
	const int round_up = (1 << LOG2_STORED_GRID) - 1;
	stored_motion *row =
		pic->stored_motion + ((area.x + round_up) >> LOG2_STORED_GRID) +
		(ptrdiff_t)((r->top + area.y + round_up) >> LOG2_STORED_GRID) * pic->motion_stride;

	for (int y = 0; y < area.height >> LOG2_STORED_GRID; y++, row += pic->motion_stride)
		for (int x = 0; x < area.width >> LOG2_STORED_GRID; x++)
			row[x] = value;
}

static void refine_unit(struct reconstruction *r, const struct inter_block *block, struct rect area)
{
	const struct vvc_picture *pic = r->pic;
	struct motion motion = block->motion;
	struct window window[2] = { open_window(r, &motion, 0, PLANE_LUMA, area),
				    open_window(r, &motion, 1, PLANE_LUMA, area) };
	bool bdof = block->flags & INTER_BDOF;

	if (block->flags & INTER_DMVR) {
		const struct dmvr_result result =
			pic->dsp.dmvr((struct src_block[]){ window[0].source, window[1].source },
				      motion.mv, area.width, area.height, pic->depth);

		motion.mv[0] = mv_clip(mv_add(motion.mv[0], result.offset));
		motion.mv[1] = mv_clip(mv_sub(motion.mv[1], result.offset));
		/* sbBdofFlag: BDOF is left out where the two predictions already match well. */
		bdof &= result.cost >= 2 * area.width * area.height;
		if (pic->stored_motion && (result.offset.x | result.offset.y))
			store_refined(r, &motion, area);
	}
	predict_unit(r, window, &motion, PLANE_LUMA, area, bdof);

	if ((block->flags & INTER_DMVR) && pic->planes > 1) {
		area = in_plane(r, PLANE_CHROMA, area);
		for (int list = 0; list < 2; list++)
			window[list] = open_window(r, &block->motion, list, PLANE_CHROMA, area);
		predict_unit(r, window, &motion, PLANE_CHROMA, area, false);
	}
}

void vvc_predict_refined(struct reconstruction *r, const struct inter_block *block)
{
	const int width = imin(block->width, REFINE_SIZE);
	const int height = imin(block->height, REFINE_SIZE);

	for (int y = 0; y < block->height; y += height)
		for (int x = 0; x < block->width; x += width)
			refine_unit(r, block,
				    (struct rect){ block->x + x, block->y + y, width, height });
}
