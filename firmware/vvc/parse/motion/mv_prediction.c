// SPDX-License-Identifier: MIT
/* Merge candidates and motion vector predictors (8.5.2). Lists are built only as far as needed. */
#include "firmware/vvc/parse/motion/averaged_merge.h"
#include "firmware/vvc/parse/parser.h"

/* How many entries of the history 8.5.2.9 looks at. */
#define MAX_HISTORY_PREDICTORS 4

struct location {
	int x, y;
};

static ALWAYS_INLINE struct location neighbour_location(const struct coding_unit *cu,
							enum neighbour which)
{
	switch (which) {
	case A0:
		return (struct location){ cu->x - 1, cu->y + cu->height };
	case A1:
		return (struct location){ cu->x - 1, cu->y + cu->height - 1 };
	case A2:
		return (struct location){ cu->x - 1, cu->y };
	case B0:
		return (struct location){ cu->x + cu->width, cu->y - 1 };
	case B1:
		return (struct location){ cu->x + cu->width - 1, cu->y - 1 };
	case B2:
		return (struct location){ cu->x - 1, cu->y - 1 };
	default: /* B3 */
		return (struct location){ cu->x, cu->y - 1 };
	}
}

/* The conditions are joined with & where a branch on them would be hard to predict. */
static ALWAYS_INLINE const struct cell *find_neighbour(const struct parser *p, enum neighbour which,
						       enum neighbour_use use)
{
	const struct coding_unit *cu = &p->cu;
	const struct location at = neighbour_location(cu, which);
	const struct cell *cell = corner_cell(p, TREE_LUMA, at.x, at.y);
	bool available = (at.x >= cu->x || cu->has_left) & (at.y >= cu->y || cu->has_top);

	/* Only these two can lie in a later CTB, outside the picture, or in a later unit. */
	if (which == A0)
		available &= (at.y & p->ctb_mask) && at.y < p->pic->height &&
			     cell_covers(cell, at.x, at.y);
	if (which == B0)
		available &= at.x < p->pic->width && cell_covers(cell, at.x, at.y) &&
			     ((at.x & p->ctb_mask) || (p->has_top_right && !(cu->y & p->ctb_mask)));
	/*
	 * Those in the same merge estimation region are left out, so an encoder can work in
	 * parallel.
	 */
	if (use == FOR_MERGE)
		available &= ((at.x ^ cu->x) | (at.y ^ cu->y)) >> log2_merge_region(p) != 0;
	return (available & (cell->mode == cu->mode)) ? cell : NULL;
}

const struct cell *vvc_neighbour(const struct parser *p, enum neighbour which,
				 enum neighbour_use use)
{
	return find_neighbour(p, which, use);
}

/* 8.5.2.12, once the collocated block's list is chosen. */
bool vvc_collocated_mv(const struct parser *p, stored_motion stored, int col_list, int ref,
		       struct mv *mv)
{
	const struct ref_order *order = &p->pic->order, *col = &p->slice->collocated->order;
	const int col_ref = stored_ref(stored, col_list);

	if (col_ref < 0 || is_long_term(order, ref) != is_long_term(col, col_ref))
		return false;
	*mv = stored_mv(stored, col_list);
	if (is_long_term(order, ref))
		*mv = mv_clip(*mv);
	else
		*mv = mv_scale(*mv, poc_distance(col, col_ref), poc_distance(order, ref));
	return true;
}

/* 8.5.2.12 with sbFlag equal to 0 */
static bool temporal_mv_at(const struct parser *p, int x, int y, int list, int ref, struct mv *mv)
{
	const struct slice *slice = p->slice;
	const stored_motion stored = collocated_motion(p, x, y);
	int col_list = list;

	/* This is sh_collocated_from_l0_flag, which a P slice infers to be 1. */
	if (!slice->no_backward_refs)
		col_list = !slice->params.num_ref_idx_active[1] ||
			   SLICE_HAS(slice, COLLOCATED_FROM_L0);
	/* A block that uses only one list offers that one. */
	col_list ^= stored_ref(stored, col_list) < 0;
	return vvc_collocated_mv(p, stored, col_list, ref, mv);
}

/* 8.5.2.11 */
bool vvc_temporal_mv(const struct parser *p, int list, int ref, enum temporal_source source,
		     struct mv *mv)
{
	const struct coding_unit *cu = &p->cu;
	const struct rect *bounds = &p->slice->bounds;
	const int right = cu->x + cu->width, bottom = cu->y + cu->height;

	if (!p->slice->collocated || unit_area(cu) <= 32)
		return false;
	if ((bottom & p->ctb_mask) && bottom < bounds->y + bounds->height &&
	    right < bounds->x + bounds->width && temporal_mv_at(p, right, bottom, list, ref, mv))
		return true;
	return source == BOTTOM_RIGHT_OR_CENTRE &&
	       temporal_mv_at(p, cu->x + cu->width / 2, cu->y + cu->height / 2, list, ref, mv);
}

/* The temporal prediction for the first reference of each list. */
bool vvc_temporal_motion(const struct parser *p, enum temporal_source source, struct motion *motion)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &p->slice->params;

	*motion = NO_MOTION;
	for (int list = 0; list < 2 && params->num_ref_idx_active[list]; list++)
		if (vvc_temporal_mv(p, list, params->ref_idx[list][0], source, &motion->mv[list]))
			set_reference(p, motion, list, 0);
	return motion_is_used(motion);
}

static inline bool differs(const struct motion *candidate, const struct cell *earlier)
{
	return !earlier || !motion_equal(candidate, &earlier->motion);
}

/* 8.5.2.3. Stops once it has candidate @last, and returns how many it has. */
static ALWAYS_INLINE int spatial_candidates(const struct parser *p, const struct cell *a1,
					    const struct cell *b1, int last, struct motion *list)
{
	const struct cell *b0, *a0, *b2;
	int count = 0;

	if (b1)
		list[count++] = b1->motion;
	if (count <= last && a1 && differs(&a1->motion, b1))
		list[count++] = a1->motion;
	if (count > last)
		return count;

	b0 = find_neighbour(p, B0, FOR_MERGE);
	if (b0 && differs(&b0->motion, b1))
		list[count++] = b0->motion;
	if (count > last)
		return count;

	a0 = find_neighbour(p, A0, FOR_MERGE);
	if (a0 && differs(&a0->motion, a1))
		list[count++] = a0->motion;
	if (count > last || count == 4)
		return count;

	b2 = find_neighbour(p, B2, FOR_MERGE);
	if (b2 && differs(&b2->motion, a1) && differs(&b2->motion, b1))
		list[count++] = b2->motion;
	return count;
}

/* 8.5.2.5 */
static struct motion zero_candidate(const struct parser *p, int zero_idx)
{
	const uint8_t *active = p->slice->params.num_ref_idx_active;
	const int num_ref_idx = active[1] ? imin(active[0], active[1]) : active[0];
	struct motion motion = NO_MOTION;

	for (int list = 0; list < 2 && active[list]; list++)
		set_reference(p, &motion, list, zero_idx < num_ref_idx ? zero_idx : 0);
	return motion;
}

/* 8.5.2.2, up to candidate @last. */
void vvc_merge_candidates(const struct parser *p, int last, struct motion *list)
{
	const struct cell *a1 = find_neighbour(p, A1, FOR_MERGE),
			  *b1 = find_neighbour(p, B1, FOR_MERGE);
	const int max = p->pic->sps.max_num_merge_cand;
	int count = spatial_candidates(p, a1, b1, last, list);
	enum fw_counter kind = FW_COUNT_MERGE_SPATIAL; /* of candidate @last */

	if (count <= last) {
		kind = FW_COUNT_MERGE_TEMPORAL;
		count += vvc_temporal_motion(p, BOTTOM_RIGHT_OR_CENTRE, &list[count]);
	}
	/* 8.5.2.6. Only the newest two entries are compared with the spatial candidates. */
	for (int age = 1; age <= p->history.count && count <= last && count < max - 1; age++) {
		const struct motion *entry = &p->history.entry[p->history.count - age];

		kind = FW_COUNT_MERGE_HISTORY;
		if (age > 2 || (differs(entry, a1) && differs(entry, b1)))
			list[count++] = *entry;
	}
	if (count <= last && count > 1) {
		kind = FW_COUNT_MERGE_AVERAGED;
		list[count] = averaged_candidate(&list[0], &list[1]);
		count++;
	}
	for (int zero_idx = 0; count <= last; zero_idx++) {
		kind = FW_COUNT_MERGE_ZERO;
		list[count++] = zero_candidate(p, zero_idx);
	}
	inspector_count(&p->inspector, kind);
}

/* Returns whether a neighbour has a vector into picture @ref, and if so sets @mv. */
static ALWAYS_INLINE bool spatial_mv(const struct parser *p, enum neighbour which, int list,
				     int ref, struct mv *mv)
{
	const struct cell *cell = find_neighbour(p, which, FOR_PREDICTOR);
	const int its_list = cell ? list_into(&cell->motion, list, ref) : -1;

	if (its_list < 0)
		return false;
	*mv = cell->motion.mv[its_list];
	return true;
}

/* 8.5.2.9: entry @mvp_flag of mvpListLX. */
struct mv vvc_predict_mv(const struct parser *p, int list, int ref, int mvp_flag, int amvr_shift)
{
	const int entries = imin(p->history.count, MAX_HISTORY_PREDICTORS);
	struct mv found[2] = { 0 };
	int count = 0;

	if (spatial_mv(p, A0, list, ref, found) || spatial_mv(p, A1, list, ref, found))
		count++;
	if (count <= mvp_flag) {
		if (spatial_mv(p, B0, list, ref, &found[count]) ||
		    spatial_mv(p, B1, list, ref, &found[count]) ||
		    spatial_mv(p, B2, list, ref, &found[count]))
			count++;
		if (count == 2 &&
		    mv_equal(mv_round(found[0], amvr_shift), mv_round(found[1], amvr_shift)))
			count--;
	}
	if (count <= mvp_flag &&
	    vvc_temporal_mv(p, list, ref, BOTTOM_RIGHT_OR_CENTRE, &found[count]))
		count++;

	/* Unlike the merge list, this one takes the oldest entries of the history first. */
	for (int i = 0; i < entries && count <= mvp_flag; i++) {
		const struct motion *entry = &p->history.entry[i];

		if (entry->ref[list] == ref)
			found[count++] = entry->mv[list];
		if (count <= mvp_flag && entry->ref[!list] == ref)
			found[count++] = entry->mv[!list];
	}
	return count > mvp_flag ? mv_round(found[mvp_flag], amvr_shift) : (struct mv){ 0, 0 };
}

/* 8.6.2.2: entry @index of bvCandList. */
struct mv vvc_predict_block_vector(const struct parser *p, int index)
{
	const bool is_gt_4by4 = unit_area(&p->cu) > 16;
	const struct cell *a1 = is_gt_4by4 ? find_neighbour(p, A1, FOR_PREDICTOR) : NULL;
	const struct cell *b1 = is_gt_4by4 ? find_neighbour(p, B1, FOR_PREDICTOR) : NULL;
	struct mv list[2 + HISTORY_SIZE];
	int count = 0;

	if (a1)
		list[count++] = a1->motion.mv[0];
	if (count <= index && b1 && differs(&b1->motion, a1))
		list[count++] = b1->motion.mv[0];

	/* 8.6.2.4. Only the newest entry is compared with the spatial candidates. */
	for (int age = 1; age <= p->ibc_history.count && count <= index; age++) {
		const struct motion *entry = &p->ibc_history.entry[p->ibc_history.count - age];

		if (age > 1 || (differs(entry, a1) && differs(entry, b1)))
			list[count++] = entry->mv[0];
	}
	return count > index ? list[index] : (struct mv){ 0, 0 };
}

/*
 * 8.5.2.16. @motion goes to the end. An entry that equals it leaves, or else the oldest does if the
 * history is full.
 */
void vvc_update_history(struct history *history, const struct motion *motion)
{
	int leaving = history->count == HISTORY_SIZE ? 0 : history->count;

	for (int i = 0; i < history->count; i++)
		if (motion_equal(&history->entry[i], motion))
			leaving = i;
	if (leaving == history->count)
		history->count++;

	/* The entries after it move up. Copying all of them avoids a branch on @leaving. */
	UNROLL
	for (int i = 0; i < HISTORY_SIZE - 1; i++)
		history->entry[i] = history->entry[i + (i >= leaving)];
	history->entry[history->count - 1] = *motion;
}
