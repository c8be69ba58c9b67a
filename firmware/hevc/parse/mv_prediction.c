// SPDX-License-Identifier: MIT
/*
 * Merge candidates and motion vector predictors (8.5.3.2). Lists are built only as far as needed.
 */
#include "firmware/hevc/parse/parser.h"

#define MAX_MERGE_CANDIDATES 5
#define MAX_SPATIAL_CANDIDATES 4

/* Figure 8-3. NULL where a neighbour is unavailable or intra (6.4.2). */
struct spatial {
	const union motion *a0, *a1, *b0, *b1, *b2;
};

static inline const union motion *if_inter(bool available, const struct cell *cell)
{
	const bool inter = motion_is_inter(&cell->motion);

	return (available & inter) ? &cell->motion : NULL;
}

static ALWAYS_INLINE struct spatial find_spatial(const struct parser *p, const struct rect *block)
{
	const struct coding_unit *cu = &p->cu;
	const struct cell *corner = cell_at(p, block->x, block->y);
	const int x = (block->x - cu->x) >> LOG2_CELL, y = (block->y - cu->y) >> LOG2_CELL;
	const int width = block->width >> LOG2_CELL, height = block->height >> LOG2_CELL;
	const bool left = x || (cu->available.left & 1), top = y || (cu->available.top & 1);
	const bool below_left = !x && (cu->available.left >> (y + height) & 1);
	bool above_right = cu->available.top >> (x + width) & 1;

	/* Within the unit, only the third of four partitions has its upper right decoded. */
	if (y)
		above_right = x + width < 1 << (cu->log2_size - LOG2_CELL);

	return (struct spatial){
		.a0 = if_inter(below_left, cell_left(corner, height)),
		.a1 = if_inter(left, cell_left(corner, height - 1)),
		.b0 = if_inter(above_right, cell_above(corner, width)),
		.b1 = if_inter(top, cell_above(corner, width - 1)),
		.b2 = (x || y) ? if_inter(left && top, corner) :
				 if_inter(cu->available.corner, &cu->corner),
	};
}

/* Stretches a vector that spans @from pictures to span @to, as in (8-152) to (8-156). */
static union mv scale_mv(union mv mv, int from, int to)
{
	int factor;

	if (from == to || !from)
		return mv;
	factor = mv_scale_factor(from, to);
	return (union mv){ .x = clip_int16(mv_apply_factor(mv.x, factor)),
			   .y = clip_int16(mv_apply_factor(mv.y, factor)) };
}

/* listCol, for a collocated block that is inter predicted. */
static int collocated_list(const struct slice *slice, const union motion *col, int list)
{
	/* collocated_from_l0_flag is inferred to be 1 in a P slice. */
	if (!slice->no_backward_refs)
		list = slice->type != V4L2_HEVC_SLICE_TYPE_B ||
		       SLICE_HAS(slice, COLLOCATED_FROM_L0);
	return motion_uses(col, list) ? list : !list;
}

/* mvLXCol from the block at @x, @y (8.5.3.2.8). Returns whether it is available. */
static bool collocated_mv(const struct parser *p, int x, int y, int list, int ref, union mv *mv)
{
	const struct frame_motion *col = p->slice->collocated;
	const struct ref_order *order = &p->pic->order;
	const union motion *motion = &col->block[(y >> LOG2_MOTION_GRID) * p->pic->motion_stride +
						 (x >> LOG2_MOTION_GRID)];
	int col_list;

	if (!motion_is_inter(motion))
		return false;
	col_list = collocated_list(p->slice, motion, list);
	if (is_long_term(order, ref) != is_long_term(&col->order, motion->ref[col_list]))
		return false;
	*mv = motion->mv[col_list];
	if (!is_long_term(order, ref))
		*mv = scale_mv(*mv, poc_distance(&col->order, motion->ref[col_list]),
			       poc_distance(order, ref));
	return true;
}

/* 8.5.3.2.7: the bottom right block if it is in the same row of CTBs, or else the central one. */
static bool temporal_mv(const struct parser *p, const struct rect *block, int list, int ref,
			union mv *mv)
{
	const int right = block->x + block->width, bottom = block->y + block->height;

	if (!p->slice->collocated)
		return false;
	if ((bottom & p->ctb_mask) && bottom < p->pic->height && right < p->pic->width &&
	    collocated_mv(p, right, bottom, list, ref, mv))
		return true;
	return collocated_mv(p, block->x + block->width / 2, block->y + block->height / 2, list,
			     ref, mv);
}

static inline bool differs(const union motion *candidate, const union motion *earlier)
{
	return !earlier || !motion_equal(candidate, earlier);
}

static inline bool same_region(int a, int b, int log2_par_mrg_level)
{
	return !((a ^ b) >> log2_par_mrg_level);
}

/*
 * Neighbours in the same merge estimation region are left out, so an encoder can work in parallel.
 */
static void drop_same_region(struct spatial *n, const struct rect *block, int level)
{
	const int x = block->x, y = block->y;
	const bool left = same_region(x, x - 1, level), above = same_region(y, y - 1, level);

	if (left && same_region(y, y + block->height, level))
		n->a0 = NULL;
	if (left && same_region(y, y + block->height - 1, level))
		n->a1 = NULL;
	if (above && same_region(x, x + block->width, level))
		n->b0 = NULL;
	if (above && same_region(x, x + block->width - 1, level))
		n->b1 = NULL;
	if (left && above)
		n->b2 = NULL;
}

static inline bool is_side_by_side(enum part_mode mode)
{
	return mode == PART_Nx2N || mode == PART_nLx2N || mode == PART_nRx2N;
}

/* 8.5.3.2.2. Stops once it has candidate @wanted, and returns how many it has. */
static int spatial_candidates(const struct parser *p, const struct rect *block, int part_idx,
			      int wanted, union motion *list)
{
	const int log2_par_mrg_level = p->pic->pps.log2_parallel_merge_level_minus2 + 2;
	const enum part_mode mode = p->cu.part_mode;
	struct spatial n = find_spatial(p, block);
	int count = 0;

	if (unlikely(log2_par_mrg_level > 2))
		drop_same_region(&n, block, log2_par_mrg_level);
	/* Merging with the first of two partitions would only undo the split. */
	if (part_idx == 1 && mode != PART_NxN) {
		if (is_side_by_side(mode))
			n.a1 = NULL;
		else
			n.b1 = NULL;
	}

	if (n.a1)
		list[count++] = *n.a1;
	if (count <= wanted && n.b1 && differs(n.b1, n.a1))
		list[count++] = *n.b1;
	if (count <= wanted && n.b0 && differs(n.b0, n.b1))
		list[count++] = *n.b0;
	if (count <= wanted && n.a0 && differs(n.a0, n.a1))
		list[count++] = *n.a0;
	if (count <= wanted && count < MAX_SPATIAL_CANDIDATES && n.b2 && differs(n.b2, n.a1) &&
	    differs(n.b2, n.b1))
		list[count++] = *n.b2;
	return count;
}

/* Steps 2 to 4 of 8.5.3.2.1. Returns availableFlagCol. */
static bool temporal_candidate(const struct parser *p, const struct rect *block,
			       union motion *motion)
{
	*motion = NO_MOTION;
	for (int list = 0; list < 2 && p->slice->num_refs[list]; list++) {
		if (temporal_mv(p, block, list, p->slice->ref[list][0], &motion->mv[list])) {
			motion->ref_idx[list] = 0;
			motion->ref[list] = p->slice->ref[list][0];
		}
	}
	return motion_is_inter(motion);
}

/* 8.5.3.2.3. Adds to the @count candidates in @list, and returns the new count. */
static int combined_candidates(const struct parser *p, int count, int wanted, union motion *list)
{
	/* Table 8-6: l0CandIdx and l1CandIdx, by combIdx. */
	static const uint8_t pairs[12][2] = { { 0, 1 }, { 1, 0 }, { 0, 2 }, { 2, 0 },
					      { 1, 2 }, { 2, 1 }, { 0, 3 }, { 3, 0 },
					      { 1, 3 }, { 3, 1 }, { 2, 3 }, { 3, 2 } };
	const int32_t *ref_poc = p->pic->order.ref_poc;
	const int num_pairs = count * (count - 1);

	for (int i = 0; i < num_pairs && count <= wanted; i++) {
		const union motion *l0 = &list[pairs[i][0]], *l1 = &list[pairs[i][1]];

		if (!motion_uses(l0, 0) || !motion_uses(l1, 1))
			continue;
		if (ref_poc[l0->ref[0]] == ref_poc[l1->ref[1]] && l0->mv[0].both == l1->mv[1].both)
			continue;
		list[count++] = (union motion){
			.mv = { l0->mv[0], l1->mv[1] },
			.ref_idx = { l0->ref_idx[0], l1->ref_idx[1] },
			.ref = { l0->ref[0], l1->ref[1] },
		};
	}
	return count;
}

/* 8.5.3.2.4 */
static union motion zero_candidate(const struct slice *slice, int zero_idx)
{
	const int num_ref_idx = slice->num_refs[1] ? imin(slice->num_refs[0], slice->num_refs[1]) :
						     slice->num_refs[0];
	const int ref_idx = zero_idx < num_ref_idx ? zero_idx : 0;
	union motion motion = NO_MOTION;

	for (int list = 0; list < 2 && slice->num_refs[list]; list++) {
		motion.ref_idx[list] = (int8_t)ref_idx;
		motion.ref[list] = slice->ref[list][ref_idx];
	}
	return motion;
}

/* Entry @wanted of mergeCandList. */
static union motion merge_candidate(const struct parser *p, const struct rect *block, int part_idx,
				    int wanted)
{
	union motion list[MAX_MERGE_CANDIDATES];
	int count = spatial_candidates(p, block, part_idx, wanted, list);
	enum fw_counter kind = FW_COUNT_MERGE_SPATIAL;

	if (count <= wanted) {
		kind = FW_COUNT_MERGE_TEMPORAL;
		count += temporal_candidate(p, block, &list[count]);
	}
	if (count <= wanted) {
		kind = FW_COUNT_MERGE_COMBINED;
		count = combined_candidates(p, count, wanted, list);
	}
	if (count <= wanted) {
		kind = FW_COUNT_MERGE_ZERO;
		list[wanted] = zero_candidate(p->slice, wanted - count);
	}
	inspector_count(&p->inspector, kind);
	return list[wanted];
}

/* 8.5.3.2.1 */
union motion hevc_merge_motion(const struct parser *p, const struct rect *block, int part_idx,
			       int merge_idx)
{
	const struct coding_unit *cu = &p->cu;
	const struct rect whole = { cu->x, cu->y, 8, 8 };
	/* The partitions of an 8x8 unit then share one list, (8-82) to (8-85). */
	const bool shared = p->pic->pps.log2_parallel_merge_level_minus2 && cu->log2_size == 3;
	union motion motion =
		merge_candidate(p, shared ? &whole : block, shared ? 0 : part_idx, merge_idx);

	if (!may_bi_predict(block) && motion_uses(&motion, 0)) {
		motion.mv[1].both = 0;
		motion.ref_idx[1] = -1;
		motion.ref[1] = -1;
	}
	return motion;
}

/* A neighbour's vector into the same picture, from either of its lists. */
static inline bool same_picture_mv(const union motion *neighbour, int list, int ref, union mv *mv)
{
	if (!neighbour || (neighbour->ref[0] != ref && neighbour->ref[1] != ref))
		return false;
	*mv = neighbour->mv[neighbour->ref[list] == ref ? list : !list];
	return true;
}

/* A neighbour's vector into any picture that is, like @ref, long-term or not, scaled to @ref. */
static bool scaled_mv(const struct ref_order *order, const union motion *neighbour, int list,
		      int ref, union mv *mv)
{
	for (int i = 0; neighbour && i < 2; i++, list = !list) {
		int other = (int)neighbour->ref[list];

		if (other < 0 || is_long_term(order, other) != is_long_term(order, ref))
			continue;
		*mv = neighbour->mv[list];
		if (!is_long_term(order, ref))
			*mv = scale_mv(*mv, poc_distance(order, other), poc_distance(order, ref));
		return true;
	}
	return false;
}

/* mvpLX (8.5.3.2.5), with the spatial candidates of 8.5.3.2.6. */
union mv hevc_predict_mv(const struct parser *p, const struct rect *block, int list, int ref,
			 int mvp_flag)
{
	const struct ref_order *order = &p->pic->order;
	const struct spatial n = find_spatial(p, block);
	union mv mvp_list[3] = { 0 };
	int count;

	/* mvLXA */
	count = same_picture_mv(n.a0, list, ref, mvp_list) ||
		same_picture_mv(n.a1, list, ref, mvp_list) ||
		scaled_mv(order, n.a0, list, ref, mvp_list) ||
		scaled_mv(order, n.a1, list, ref, mvp_list);
	if (count > mvp_flag)
		return mvp_list[0];

	/* mvLXB. Without left neighbours this one stands in for mvLXA, and a scaled one follows. */
	count += same_picture_mv(n.b0, list, ref, &mvp_list[count]) ||
		 same_picture_mv(n.b1, list, ref, &mvp_list[count]) ||
		 same_picture_mv(n.b2, list, ref, &mvp_list[count]);
	if (!n.a0 && !n.a1) /* isScaledFlagLX is 0 */
		count += scaled_mv(order, n.b0, list, ref, &mvp_list[count]) ||
			 scaled_mv(order, n.b1, list, ref, &mvp_list[count]) ||
			 scaled_mv(order, n.b2, list, ref, &mvp_list[count]);

	/* A duplicate is removed. mvLXCol comes next, and zero vectors fill the rest. */
	if (count == 2 && mvp_list[0].both == mvp_list[1].both)
		mvp_list[--count].both = 0;
	if (count <= mvp_flag)
		temporal_mv(p, block, list, ref, &mvp_list[count]);
	return mvp_list[mvp_flag];
}
