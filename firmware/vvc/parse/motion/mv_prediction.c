// SPDX-License-Identifier: MIT
/* Merge candidates and motion vector predictors (8.5.2). Lists are built only as far as needed. */
#include "firmware/vvc/parse/motion/averaged_merge.h"
#include "firmware/vvc/parse/parser.h"

static ALWAYS_INLINE const struct cell *find_neighbour(const struct parser *p, enum neighbour which,
						       bool for_merge)
{
	const struct coding_unit *cu = &p->cu;
	const int log2_region = p->pic->sps.sps_log2_parallel_merge_level_minus2 + 2;
	const int right = cu->x + cu->width, bottom = cu->y + cu->height;
	const int x = which == B0 ? right : which == B1 ? right - 1 : cu->x - (which != B3);
	const int y = which == A0 ? bottom : which == A1 ? bottom - 1 : cu->y - (which != A2);
	const struct cell *cell = corner_cell(p, TREE_LUMA, x, y);
	bool available = (x >= cu->x || cu->has_left) & (y >= cu->y || cu->has_top);

	if (which == A0)
		available &= (bottom & p->ctb_mask) && bottom < p->pic->height &&
			     cell_covers(cell, x, y);
	if (which == B0)
		available &=
			right < p->pic->width && cell_covers(cell, x, y) &&
			((right & p->ctb_mask) || (p->has_top_right && !(cu->y & p->ctb_mask)));
	/* Those in the same merge estimation region are left out, so an encoder can work in parallel. */
	if (for_merge)
		available &= ((x ^ cu->x) | (y ^ cu->y)) >> log2_region != 0;
	return (available & (cell->mode == cu->mode)) ? cell : NULL;
}

const struct cell *vvc_neighbour(const struct parser *p, enum neighbour which, bool for_merge)
{
	return find_neighbour(p, which, for_merge);
}

/* 8.5.2.12, once the collocated block's list is chosen. */
bool vvc_collocated_mv(const struct parser *p, stored_motion stored, int col_list, int ref,
		       struct mv *mv)
{
	const struct ref_order *order = &p->pic->order, *col = &p->slice->collocated->order;
	const int col_ref = stored_ref(stored, col_list);

	if (col_ref < 0 || is_long_term(order, ref) != is_long_term(col, col_ref))
		return false;
	*mv = mv_scale(stored_mv(stored, col_list),
		       is_long_term(order, ref) ? 0 : poc_distance(col, col_ref),
		       poc_distance(order, ref));
	return true;
}

static bool temporal_mv_at(const struct parser *p, int x, int y, int list, int ref, struct mv *mv)
{
	const struct slice *slice = p->slice;
	const stored_motion stored =
		slice->collocated->block[(y >> LOG2_STORED_GRID) * p->pic->motion_stride +
					 (x >> LOG2_STORED_GRID)];

	if (!slice->no_backward_refs)
		list = !slice->params.num_ref_idx_active[1] || SLICE_HAS(slice, COLLOCATED_FROM_L0);
	return vvc_collocated_mv(p, stored, list ^ (stored_ref(stored, list) < 0), ref, mv);
}

/* 8.5.2.11 */
bool vvc_temporal_mv(const struct parser *p, int list, int ref, bool try_centre, struct mv *mv)
{
	const struct coding_unit *cu = &p->cu;
	const struct rect *bounds = &p->slice->bounds;
	const int right = cu->x + cu->width, bottom = cu->y + cu->height;

	if (!p->slice->collocated || cu->log2_width + cu->log2_height <= 5)
		return false;
	if ((bottom & p->ctb_mask) && bottom < bounds->y + bounds->height &&
	    right < bounds->x + bounds->width && temporal_mv_at(p, right, bottom, list, ref, mv))
		return true;
	return try_centre &&
	       temporal_mv_at(p, cu->x + cu->width / 2, cu->y + cu->height / 2, list, ref, mv);
}

bool vvc_temporal_motion(const struct parser *p, bool try_centre, struct motion *motion)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &p->slice->params;

	*motion = NO_MOTION;
	for (int list = 0; list < 2 && params->num_ref_idx_active[list]; list++) {
		if (vvc_temporal_mv(p, list, params->ref_idx[list][0], try_centre,
				    &motion->mv[list])) {
			motion->ref_idx[list] = 0;
			motion->ref[list] = (int8_t)params->ref_idx[list][0];
		}
	}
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
	const struct cell *cell;
	int count = 0;

	if (b1)
		list[count++] = b1->motion;
	if (count <= last && a1 && differs(&a1->motion, b1))
		list[count++] = a1->motion;
	if (count > last)
		return count;

	cell = find_neighbour(p, B0, true);
	if (cell && differs(&cell->motion, b1))
		list[count++] = cell->motion;
	cell = count <= last ? find_neighbour(p, A0, true) : NULL;
	if (cell && differs(&cell->motion, a1))
		list[count++] = cell->motion;
	cell = count <= last && count < 4 ? find_neighbour(p, B2, true) : NULL;
	if (cell && differs(&cell->motion, a1) && differs(&cell->motion, b1))
		list[count++] = cell->motion;
	return count;
}

/* 8.5.2.5 */
static struct motion zero_candidate(const struct slvpu_ctrl_vvc_slice_params *params, int index)
{
	const uint8_t *active = params->num_ref_idx_active;
	struct motion motion = NO_MOTION;

	if (index >= active[0] || (active[1] && index >= active[1]))
		index = 0;
	for (int list = 0; list < 2 && active[list]; list++) {
		motion.ref_idx[list] = (int8_t)index;
		motion.ref[list] = (int8_t)params->ref_idx[list][index];
	}
	return motion;
}

/* 8.5.2.2, up to candidate @last. */
void vvc_merge_candidates(const struct parser *p, int last, struct motion *list)
{
	const struct cell *a1 = find_neighbour(p, A1, true), *b1 = find_neighbour(p, B1, true);
	const int max = p->pic->sps.max_num_merge_cand;
	int count = spatial_candidates(p, a1, b1, last, list);
	enum fw_counter kind = FW_COUNT_MERGE_SPATIAL;

	if (count <= last) {
		kind = FW_COUNT_MERGE_TEMPORAL;
		count += vvc_temporal_motion(p, true, &list[count]);
	}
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
	for (int index = 0; count <= last; index++) {
		kind = FW_COUNT_MERGE_ZERO;
		list[count++] = zero_candidate(&p->slice->params, index);
	}
	inspector_count(&p->inspector, kind);
}

static ALWAYS_INLINE bool spatial_mv(const struct parser *p, enum neighbour which, int list,
				     int ref, struct mv *mv)
{
	const struct cell *cell = find_neighbour(p, which, false);

	list = cell ? list_into(&cell->motion, list, ref) : -1;
	if (list >= 0)
		*mv = cell->motion.mv[list];
	return list >= 0;
}

/* 8.5.2.9 */
struct mv vvc_predict_mv(const struct parser *p, int list, int ref, int mvp_flag, int amvr_shift)
{
	struct mv found[2] = { 0 };
	int count = spatial_mv(p, A0, list, ref, found) || spatial_mv(p, A1, list, ref, found);

	if (count <= mvp_flag) {
		count += spatial_mv(p, B0, list, ref, &found[count]) ||
			 spatial_mv(p, B1, list, ref, &found[count]) ||
			 spatial_mv(p, B2, list, ref, &found[count]);
		if (count == 2 &&
		    mv_equal(mv_round(found[0], amvr_shift), mv_round(found[1], amvr_shift)))
			count--;
	}
	if (count <= mvp_flag)
		count += vvc_temporal_mv(p, list, ref, true, &found[count]);
	for (int i = 0; i < 2 * imin(p->history.count, 4) && count <= mvp_flag; i++) {
		const struct motion *entry = &p->history.entry[i / 2];

		if (entry->ref[list ^ (i & 1)] == ref)
			found[count++] = entry->mv[list ^ (i & 1)];
	}
	return count > mvp_flag ? mv_round(found[mvp_flag], amvr_shift) : (struct mv){ 0, 0 };
}

/* 8.6.2.2 */
struct mv vvc_predict_block_vector(const struct parser *p, int index)
{
	const bool uses_neighbours = p->cu.log2_width + p->cu.log2_height > 4;
	const struct cell *a1 = uses_neighbours ? find_neighbour(p, A1, false) : NULL;
	const struct cell *b1 = uses_neighbours ? find_neighbour(p, B1, false) : NULL;

	if (a1 && !index--)
		return a1->motion.mv[0];
	if (b1 && differs(&b1->motion, a1) && !index--)
		return b1->motion.mv[0];
	for (int age = 1; age <= p->ibc_history.count; age++) {
		const struct motion *entry = &p->ibc_history.entry[p->ibc_history.count - age];

		if ((age > 1 || (differs(entry, a1) && differs(entry, b1))) && !index--)
			return entry->mv[0];
	}
	return (struct mv){ 0, 0 };
}

/* 8.5.2.16. A motion that is there already moves to the end. */
void vvc_remember_motion(struct history *history, const struct motion *motion)
{
	int leaving = history->count == HISTORY_SIZE ? 0 : history->count;

	for (int i = 0; i < history->count; i++)
		if (motion_equal(&history->entry[i], motion))
			leaving = i;
	if (leaving == history->count)
		history->count++;
	UNROLL
	for (int i = 0; i < HISTORY_SIZE - 1; i++)
		history->entry[i] = history->entry[i + (i >= leaving)];
	history->entry[history->count - 1] = *motion;
}
