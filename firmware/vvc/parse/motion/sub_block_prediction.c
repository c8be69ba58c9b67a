// SPDX-License-Identifier: MIT
/* Sub-block merge candidates and affine predictors (8.5.5): temporal, inherited and constructed. */
#include "firmware/vvc/parse/parser.h"

#define END (-1)

/* Neighbours to try in turn. */
static const int8_t left_side[] = { A0, A1, END }, top_side[] = { B0, B1, B2, END };
static const int8_t around_corner[3][4] = { { B2, B3, A2, END }, { B1, B0, END }, { A1, A0, END } };

/* 8.5.5.3: the stored motion for a position, which stays within a column of the CTB. */
static stored_motion displaced_motion(const struct parser *p, int x, int y)
{
	const struct rect *bounds = &p->slice->bounds;
	const int left = p->cu.x & ~p->ctb_mask, top = p->cu.y & ~p->ctb_mask;

	x = iclip(x, left, imin(left + p->ctb_mask + 4, bounds->x + bounds->width - 1));
	y = iclip(y, top, imin(top + p->ctb_mask, bounds->y + bounds->height - 1));
	return p->slice->collocated
		->block[(y >> LOG2_STORED_GRID) * p->pic->motion_stride + (x >> LOG2_STORED_GRID)];
}

static bool scale_stored(const struct parser *p, stored_motion stored, struct motion *motion)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &p->slice->params;

	*motion = NO_MOTION;
	for (int list = 0; list < 2 && params->num_ref_idx_active[list]; list++) {
		const int col_list = list ^
				     (stored_ref(stored, list) < 0 && p->slice->no_backward_refs);

		if (vvc_collocated_mv(p, stored, col_list, params->ref_idx[list][0],
				      &motion->mv[list])) {
			motion->ref_idx[list] = 0;
			motion->ref[list] = (int8_t)params->ref_idx[list][0];
		}
	}
	return motion_is_used(motion);
}

/* Returns whether there is a temporal candidate, and fills p->temporal with it if it is @wanted. */
static bool temporal_candidate(struct parser *p, bool wanted)
{
	const struct coding_unit *cu = &p->cu;
	struct mv shift = { 0, 0 };
	struct motion centre, current;
	const struct cell *a1;
	stored_motion last;
	int list;

	if (!p->slice->collocated || !SPS_HAS(p->pic, SBTMVP))
		return false;
	a1 = vvc_neighbour(p, A1, true);
	list = a1 ? list_into(&a1->motion, 0, p->slice->collocated_ref) : -1;
	if (list >= 0)
		shift = mv_shift_down(a1->motion.mv[list], 4);

	last = displaced_motion(p, cu->x + cu->width / 2 + shift.x,
				cu->y + cu->height / 2 + shift.y);
	if (!scale_stored(p, last, &centre))
		return false;

	current = centre;
	for (int y = 0; wanted && y < cu->height; y += 8) {
		for (int x = 0; x < cu->width; x += 8) {
			const stored_motion stored = displaced_motion(p, cu->x + x + 4 + shift.x,
								      cu->y + y + 4 + shift.y);

			if (stored != last && !scale_stored(p, stored, &current))
				current = centre;
			last = stored;
			p->temporal[y >> 3][x >> 3] = current;
		}
	}
	return true;
}

/* 8.5.5.5: an affine neighbour's model, carried on to the corners of this unit. */
static void inherit(const struct parser *p, const struct cell *from, int list, struct mv *corners)
{
	const struct coding_unit *cu = &p->cu;
	const int log2_ctb = p->pic->log2_ctb, x = cu->x - from->x;
	const struct affine *model;
	int y = 0;

	if (from->y >> log2_ctb != p->ctb_y) {
		model = &p->bottom_affine[~p->ctb_y & 1][from->x >> 3][list];
	} else {
		model = &p->affine[from->x >> log2_ctb & 1][(from->y & p->ctb_mask) >> 3]
				  [(from->x & p->ctb_mask) >> 3][list];
		y = cu->y - from->y;
	}
	corners[0] = affine_mv(model, x, y);
	corners[1] = affine_mv(model, x + cu->width, y);
	corners[2] = affine_mv(model, x, y + cu->height);
}

static const struct cell *first_neighbour(const struct parser *p, const int8_t *order,
					  unsigned int flags)
{
	for (; *order != END; order++) {
		const struct cell *cell = vvc_neighbour(p, *order, true);

		if (cell && (cell->flags & flags) == flags)
			return cell;
	}
	return NULL;
}

static void inherited_candidate(const struct parser *p, const struct cell *from,
				struct control_points *points)
{
	points->motion = from->motion;
	points->six_parameters = from->flags & CELL_SIX_PARAMETERS;
	for (int list = 0; list < 2; list++)
		if (from->motion.ref[list] >= 0)
			inherit(p, from, list, points->mv[list]);
}

/* Three corners make a parallelogram; two on the left make a square's rotation. */
static void complete_corners(const struct coding_unit *cu, struct mv *mv, unsigned int given)
{
	struct mv down;

	switch (given) {
	case 0xb:
		mv[2] = mv_clip(mv_add(mv[3], mv_sub(mv[0], mv[1])));
		break;
	case 0xd:
		mv[1] = mv_clip(mv_add(mv[3], mv_sub(mv[0], mv[2])));
		break;
	case 0xe:
		mv[0] = mv_clip(mv_add(mv[1], mv_sub(mv[2], mv[3])));
		break;
	case 0x5:
		down = mv_times(mv_sub(mv[2], mv[0]),
				1 << (AFFINE_SHIFT + cu->log2_width - cu->log2_height));
		mv[1] = mv_clip(mv_shift_down(mv_add(mv_times(mv[0], 1 << AFFINE_SHIFT),
						     (struct mv){ down.y, -down.x }),
					      AFFINE_SHIFT));
		break;
	default:
		break;
	}
}

/* @given is a mask of corners: top left, top right, bottom left, bottom right. */
static bool construct(const struct parser *p, const struct motion *const corner[4],
		      unsigned int given, struct control_points *points)
{
	const struct motion *first = corner[__builtin_ctz(given)];

	for_each_bit(i, given)
		if (!corner[i])
			return false;

	points->motion = NO_MOTION;
	points->six_parameters = __builtin_popcount(given) == 3;
	for (int list = 0; list < 2; list++) {
		bool alike = first->ref[list] >= 0;
		struct mv mv[4] = { 0 };

		for_each_bit(i, given) {
			alike &= corner[i]->ref_idx[list] == first->ref_idx[list];
			mv[i] = corner[i]->mv[list];
		}
		if (!alike)
			continue;
		complete_corners(&p->cu, mv, given);
		motion_copy_list(&points->motion, first, list);
		memcpy(points->mv[list], mv, sizeof(points->mv[list]));
	}
	if (motion_is_bi(&points->motion))
		points->motion.bcw_idx = first->bcw_idx;
	return motion_is_used(&points->motion);
}

/* 8.5.5.6. Returns false if there are no more than @index. */
static bool constructed_candidate(const struct parser *p, int index, struct control_points *points)
{
	static const uint8_t combinations[] = { 0x7, 0xb, 0xd, 0xe, 0x3, 0x5 };
	const bool six = SPS_HAS(p->pic, 6PARAM_AFFINE);
	const struct motion *corner[4];
	struct motion temporal;

	for (int i = 0; i < 3; i++) {
		const struct cell *cell = first_neighbour(p, around_corner[i], 0);

		corner[i] = cell ? &cell->motion : NULL;
	}
	corner[3] = six && vvc_temporal_motion(p, false, &temporal) ? &temporal : NULL;

	for (size_t i = six ? 0 : 4; i < ARRAY_SIZE(combinations); i++)
		if (construct(p, corner, combinations[i], points) && !index--)
			return true;
	return false;
}

/* 8.5.5.2 */
bool vvc_sub_block_merge(struct parser *p, int index, struct control_points *points)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &p->slice->params;

	if (temporal_candidate(p, !index) && !index--) {
		inspector_count(&p->inspector, FW_COUNT_MERGE_SUB_BLOCK_TEMPORAL);
		return false;
	}

	if (SPS_HAS(p->pic, AFFINE)) {
		for (int side = 0; side < 2; side++) {
			const struct cell *from =
				first_neighbour(p, side ? top_side : left_side, CELL_AFFINE);

			if (from && !index--) {
				inspector_count(&p->inspector, FW_COUNT_MERGE_AFFINE_INHERITED);
				inherited_candidate(p, from, points);
				return true;
			}
		}
		if (constructed_candidate(p, index, points)) {
			inspector_count(&p->inspector, FW_COUNT_MERGE_AFFINE_CONSTRUCTED);
			return true;
		}
	}

	inspector_count(&p->inspector, FW_COUNT_MERGE_ZERO);
	*points = (struct control_points){ .motion = NO_MOTION };
	for (int list = 0; list < 2 && params->num_ref_idx_active[list]; list++) {
		points->motion.ref_idx[list] = 0;
		points->motion.ref[list] = (int8_t)params->ref_idx[list][0];
	}
	return true;
}

/* The first neighbour that has all of @flags and points into @ref; *@list becomes the list that does. */
static const struct cell *first_into(const struct parser *p, const int8_t *order,
				     unsigned int flags, int ref, int *list)
{
	for (; *order != END; order++) {
		const struct cell *cell = vvc_neighbour(p, *order, false);

		if (cell && (cell->flags & flags) == flags &&
		    list_into(&cell->motion, *list, ref) >= 0) {
			*list = list_into(&cell->motion, *list, ref);
			return cell;
		}
	}
	return NULL;
}

/* 8.5.5.7, before rounding. */
static void find_corners(const struct parser *p, struct mv *corners, bool six, int list, int ref,
			 int index)
{
	struct mv single = { 0, 0 };
	unsigned int found = 0;

	for (int side = 0; side < 2; side++) {
		int its_list = list;
		const struct cell *from =
			first_into(p, side ? top_side : left_side, CELL_AFFINE, ref, &its_list);

		if (from && !index--) {
			inherit(p, from, its_list, corners);
			return;
		}
	}

	for (int i = 0; i < 3; i++) {
		int its_list = list;
		const struct cell *from = first_into(p, around_corner[i], 0, ref, &its_list);

		corners[i] = from ? from->motion.mv[its_list] : single;
		found |= (from != NULL) << i;
	}
	if ((found | (six ? 0 : 4)) == 7 && !index--)
		return;

	for (int i = 2; i >= 0; i--)
		if ((found >> i & 1) && !index--)
			single = corners[i];
	if (!index)
		vvc_temporal_mv(p, list, ref, true, &single);
	for (int i = 0; i < 3; i++)
		corners[i] = single;
}

void vvc_predict_corners(const struct parser *p, struct control_points *points, int list,
			 int mvp_flag, int amvr_shift)
{
	struct mv *corners = points->mv[list];

	find_corners(p, corners, points->six_parameters, list, points->motion.ref[list], mvp_flag);
	for (int i = 0; i < 3; i++)
		corners[i] = mv_round(corners[i], amvr_shift);
}
