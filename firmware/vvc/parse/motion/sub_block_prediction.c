// SPDX-License-Identifier: MIT
/* Sub-block merge candidates and affine predictors (8.5.5): temporal, inherited and constructed. */
#include "firmware/vvc/parse/parser.h"

#define END (-1)

/* Neighbours to try in turn. */
static const int8_t left_side[] = { A0, A1, END }, top_side[] = { B0, B1, B2, END };
static const int8_t *const sides[] = { left_side, top_side };
static const int8_t around_corner[MAX_CONTROL_POINTS][4] = {
	[TOP_LEFT] = { B2, B3, A2, END },
	[TOP_RIGHT] = { B1, B0, END },
	[BOTTOM_LEFT] = { A1, A0, END },
};

#define CORNER(corner) (1U << (corner))

/* The constructed merging candidates of 8.5.5.6, as masks of the corners that each is made from. */
enum combination {
	CONST1 = CORNER(TOP_LEFT) | CORNER(TOP_RIGHT) | CORNER(BOTTOM_LEFT),
	CONST2 = CORNER(TOP_LEFT) | CORNER(TOP_RIGHT) | CORNER(BOTTOM_RIGHT),
	CONST3 = CORNER(TOP_LEFT) | CORNER(BOTTOM_LEFT) | CORNER(BOTTOM_RIGHT),
	CONST4 = CORNER(TOP_RIGHT) | CORNER(BOTTOM_LEFT) | CORNER(BOTTOM_RIGHT),
	CONST5 = CORNER(TOP_LEFT) | CORNER(TOP_RIGHT),
	CONST6 = CORNER(TOP_LEFT) | CORNER(BOTTOM_LEFT),
};

/*
 * 8.5.5.3: the motion in ColPic at @x, @y from the unit's corner, moved by @shift. The position is
 * kept within the unit's CTB and the column of cells to its right.
 */
static stored_motion displaced_motion(const struct parser *p, int x, int y, struct mv shift)
{
	const struct rect *bounds = &p->slice->bounds;
	const int left = p->cu.x & ~p->ctb_mask, top = p->cu.y & ~p->ctb_mask;
	const int right = imin(left + p->ctb_mask + CELL_SIZE, bounds->x + bounds->width - 1);
	const int bottom = imin(top + p->ctb_mask, bounds->y + bounds->height - 1);

	return collocated_motion(p, iclip(p->cu.x + x + shift.x, left, right),
				 iclip(p->cu.y + y + shift.y, top, bottom));
}

/* 8.5.2.12 with sbFlag equal to 1, for both lists. Returns whether either has a vector. */
static bool scale_stored(const struct parser *p, stored_motion stored, struct motion *motion)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &p->slice->params;

	*motion = NO_MOTION;
	for (int list = 0; list < 2 && params->num_ref_idx_active[list]; list++) {
		const bool use_other = stored_ref(stored, list) < 0 && p->slice->no_backward_refs;

		if (vvc_collocated_mv(p, stored, list ^ use_other, params->ref_idx[list][0],
				      &motion->mv[list]))
			set_reference(p, motion, list, 0);
	}
	return motion_is_used(motion);
}

/* The base motion data of the temporal candidate. */
struct temporal_base {
	struct mv shift; /* tempMv, in whole samples */
	stored_motion stored; /* at the unit's centre */
	struct motion centre; /* the same, scaled: ctrMvLX */
};

/* 8.5.5.4. Returns whether there is a temporal candidate. */
static bool find_temporal_base(const struct parser *p, struct temporal_base *base)
{
	const struct cell *a1;
	int list;

	if (!p->slice->collocated || !SPS_HAS(p->pic, SBTMVP))
		return false;

	a1 = vvc_neighbour(p, A1, FOR_MERGE);
	list = a1 ? list_into(&a1->motion, 0, p->slice->collocated_ref) : -1;
	base->shift = (struct mv){ 0, 0 };
	if (list >= 0)
		base->shift = mv_shift_down(a1->motion.mv[list], MV_FRACTION_BITS);

	base->stored = displaced_motion(p, p->cu.width / 2, p->cu.height / 2, base->shift);
	return scale_stored(p, base->stored, &base->centre);
}

/*
 * 8.5.5.3. Sub-blocks often repeat the stored motion of the one before, which is scaled only once.
 */
static void fill_temporal(struct parser *p, const struct temporal_base *base)
{
	stored_motion last = base->stored;
	struct motion motion = base->centre;

	for (int y = 0; y < p->cu.height; y += SUB_BLOCK_SIZE) {
		for (int x = 0; x < p->cu.width; x += SUB_BLOCK_SIZE) {
			const stored_motion stored = displaced_motion(p, x + SUB_BLOCK_SIZE / 2,
								      y + SUB_BLOCK_SIZE / 2,
								      base->shift);

			if (stored != last && !scale_stored(p, stored, &motion))
				motion = base->centre;
			last = stored;
			p->temporal[y >> LOG2_SUB_BLOCK][x >> LOG2_SUB_BLOCK] = motion;
		}
	}
}

/* 8.5.5.5: an affine neighbour's model, carried on to the corners of this unit. */
static void inherit(struct parser *p, const struct cell *from, int list, struct mv *corners)
{
	const struct coding_unit *cu = &p->cu;
	const bool is_ctu_boundary = from->y >> p->pic->log2_ctb != p->ctb_y;
	const int x = cu->x - from->x;
	const struct affine *model;
	int y;

	if (is_ctu_boundary) {
		/* This model has its origin on the neighbour's bottom edge. */
		model = &affine_on_bottom(p, from->x, p->ctb_y - 1)[list];
		y = 0;
	} else {
		model = &affine_in_ctb(p, from->x, from->y)[list];
		y = cu->y - from->y;
	}
	corners[TOP_LEFT] = affine_mv(model, x, y);
	corners[TOP_RIGHT] = affine_mv(model, x + cu->width, y);
	corners[BOTTOM_LEFT] = affine_mv(model, x, y + cu->height);
}

/* The first neighbour in @order that can be merged with and has all of @flags, or NULL. */
static const struct cell *first_neighbour(const struct parser *p, const int8_t *order,
					  unsigned int flags)
{
	for (; *order != END; order++) {
		const struct cell *cell = vvc_neighbour(p, *order, FOR_MERGE);

		if (cell && (cell->flags & flags) == flags)
			return cell;
	}
	return NULL;
}

static void inherited_candidate(struct parser *p, const struct cell *from,
				struct control_points *points)
{
	points->motion = from->motion;
	points->six_parameters = from->flags & CELL_SIX_PARAMETERS;
	for (int list = 0; list < 2; list++)
		if (from->motion.ref[list] >= 0)
			inherit(p, from, list, points->mv[list]);
}

/* The corner of a parallelogram that lies between @a and @b, and across from @opposite. */
static struct mv fourth_corner(struct mv a, struct mv b, struct mv opposite)
{
	return mv_clip(mv_add(a, mv_sub(b, opposite)));
}

/*
 * With four parameters, the change along the top is that down the left side turned by 90 degrees.
 */
static struct mv top_right_from_left(const struct coding_unit *cu, struct mv top, struct mv bottom)
{
	const struct mv down = mv_times(mv_sub(bottom, top),
					1 << (AFFINE_SHIFT + cu->log2_width - cu->log2_height));
	const struct mv across = { down.y, -down.x };

	return mv_clip(
		mv_shift_down(mv_add(mv_times(top, 1 << AFFINE_SHIFT), across), AFFINE_SHIFT));
}

/* Derives the control point that is not among the @given corners. */
static void complete_corners(const struct coding_unit *cu, struct mv *mv, enum combination given)
{
	switch (given) {
	case CONST1:
	case CONST5:
		break;
	case CONST2:
		mv[BOTTOM_LEFT] = fourth_corner(mv[BOTTOM_RIGHT], mv[TOP_LEFT], mv[TOP_RIGHT]);
		break;
	case CONST3:
		mv[TOP_RIGHT] = fourth_corner(mv[BOTTOM_RIGHT], mv[TOP_LEFT], mv[BOTTOM_LEFT]);
		break;
	case CONST4:
		mv[TOP_LEFT] = fourth_corner(mv[TOP_RIGHT], mv[BOTTOM_LEFT], mv[BOTTOM_RIGHT]);
		break;
	case CONST6:
		mv[TOP_RIGHT] = top_right_from_left(cu, mv[TOP_LEFT], mv[BOTTOM_LEFT]);
		break;
	}
}

/*
 * A candidate uses each list in which all the @given corners have the same reference. Returns
 * whether there is such a list.
 */
static bool construct(const struct parser *p, const struct motion *const corner[NUM_CORNERS],
		      enum combination given, struct control_points *points)
{
	const struct motion *first = corner[__builtin_ctz(given)];

	for_each_bit(i, given)
		if (!corner[i])
			return false;

	points->motion = NO_MOTION;
	points->six_parameters = __builtin_popcount(given) == 3;
	for (int list = 0; list < 2; list++) {
		bool same_ref = first->ref[list] >= 0;
		struct mv mv[NUM_CORNERS] = { 0 };

		for_each_bit(i, given) {
			same_ref &= corner[i]->ref_idx[list] == first->ref_idx[list];
			mv[i] = corner[i]->mv[list];
		}
		if (!same_ref)
			continue;
		complete_corners(&p->cu, mv, given);
		motion_copy_list(&points->motion, first, list);
		memcpy(points->mv[list], mv, sizeof(points->mv[list]));
	}
	if (motion_is_bi(&points->motion))
		points->motion.bcw_idx = first->bcw_idx;
	return motion_is_used(&points->motion);
}

/* 8.5.5.6: candidate @index among those that are available. Returns false if there are too few. */
static bool constructed_candidate(const struct parser *p, int index, struct control_points *points)
{
	static const uint8_t combinations[] = { CONST1, CONST2, CONST3, CONST4, CONST5, CONST6 };
	const bool six_parameters = SPS_HAS(p->pic, 6PARAM_AFFINE);
	const struct motion *corner[NUM_CORNERS] = { 0 };
	struct motion temporal;
	int count = 0;

	for (int i = TOP_LEFT; i <= BOTTOM_LEFT; i++) {
		const struct cell *cell = first_neighbour(p, around_corner[i], 0);

		if (cell)
			corner[i] = &cell->motion;
	}
	if (six_parameters && vvc_temporal_motion(p, BOTTOM_RIGHT_ONLY, &temporal))
		corner[BOTTOM_RIGHT] = &temporal;

	/* The first four combinations have three corners, and so six parameters. */
	for (size_t i = six_parameters ? 0 : 4; i < ARRAY_SIZE(combinations); i++) {
		if (!construct(p, corner, combinations[i], points))
			continue;
		if (count == index)
			return true;
		count++;
	}
	return false;
}

/* Candidate @index among the inherited and constructed ones. Returns false if there are too few. */
static bool affine_candidate(struct parser *p, int index, struct control_points *points)
{
	int count = 0;

	for (size_t side = 0; side < ARRAY_SIZE(sides); side++) {
		const struct cell *from = first_neighbour(p, sides[side], CELL_AFFINE);

		if (!from)
			continue;
		if (count == index) {
			inspector_count(&p->inspector, FW_COUNT_MERGE_AFFINE_INHERITED);
			inherited_candidate(p, from, points);
			return true;
		}
		count++;
	}

	if (!constructed_candidate(p, index - count, points))
		return false;
	inspector_count(&p->inspector, FW_COUNT_MERGE_AFFINE_CONSTRUCTED);
	return true;
}

static void zero_candidate(const struct parser *p, struct control_points *points)
{
	inspector_count(&p->inspector, FW_COUNT_MERGE_ZERO);
	*points = (struct control_points){ .motion = NO_MOTION };
	for (int list = 0; list < 2 && p->slice->params.num_ref_idx_active[list]; list++)
		set_reference(p, &points->motion, list, 0);
}

/* 8.5.5.2: entry @index of subblockMergeCandList. Those before it are only counted. */
enum sub_block_candidate vvc_sub_block_merge(struct parser *p, int index,
					     struct control_points *points)
{
	struct temporal_base base;
	int count = 0;

	if (find_temporal_base(p, &base)) {
		if (index == 0) {
			inspector_count(&p->inspector, FW_COUNT_MERGE_SUB_BLOCK_TEMPORAL);
			fill_temporal(p, &base);
			return CANDIDATE_TEMPORAL;
		}
		count++;
	}
	if (!SPS_HAS(p->pic, AFFINE) || !affine_candidate(p, index - count, points))
		zero_candidate(p, points);
	return CANDIDATE_AFFINE;
}

/*
 * The first neighbour in @order that has all of @flags and a vector into picture @ref, or NULL.
 * *@list says which list to try first, and is set to the one that has the vector.
 */
static const struct cell *first_into(const struct parser *p, const int8_t *order,
				     unsigned int flags, int ref, int *list)
{
	for (; *order != END; order++) {
		const struct cell *cell = vvc_neighbour(p, *order, FOR_PREDICTOR);

		if (cell && (cell->flags & flags) == flags &&
		    list_into(&cell->motion, *list, ref) >= 0) {
			*list = list_into(&cell->motion, *list, ref);
			return cell;
		}
	}
	return NULL;
}

/* 8.5.5.8. Returns a mask of the corners that have a vector into picture @ref. */
static unsigned int constructed_predictor(const struct parser *p, struct mv *corners, int list,
					  int ref)
{
	unsigned int available = 0;

	for (int i = TOP_LEFT; i <= BOTTOM_LEFT; i++) {
		int its_list = list;
		const struct cell *from = first_into(p, around_corner[i], 0, ref, &its_list);

		corners[i] = (struct mv){ 0, 0 };
		if (from) {
			corners[i] = from->motion.mv[its_list];
			available |= CORNER(i);
		}
	}
	return available;
}

static void set_all_corners(struct mv *corners, struct mv mv)
{
	for (int i = 0; i < MAX_CONTROL_POINTS; i++)
		corners[i] = mv;
}

/* 8.5.5.7, before rounding: entry @mvp_flag of cpMvpListLX. Those before it are only counted. */
static void affine_predictor(struct parser *p, struct control_points *points, int list,
			     int mvp_flag)
{
	const unsigned int needed = points->six_parameters ? CONST1 : CONST5;
	const int ref = (int)points->motion.ref[list];
	struct mv *corners = points->mv[list], temporal;
	unsigned int available;
	int count = 0;

	for (size_t side = 0; side < ARRAY_SIZE(sides); side++) {
		int its_list = list;
		const struct cell *from = first_into(p, sides[side], CELL_AFFINE, ref, &its_list);

		if (!from)
			continue;
		if (count == mvp_flag) {
			inherit(p, from, its_list, corners);
			return;
		}
		count++;
	}

	available = constructed_predictor(p, corners, list, ref);
	if ((available & needed) == needed) {
		if (count == mvp_flag)
			return;
		count++;
	}

	/* The rest are translations: by each corner's vector, by the temporal one, and by zero. */
	for (int i = BOTTOM_LEFT; i >= TOP_LEFT; i--) {
		if (!(available & CORNER(i)))
			continue;
		if (count == mvp_flag) {
			set_all_corners(corners, corners[i]);
			return;
		}
		count++;
	}
	if (count == mvp_flag && vvc_temporal_mv(p, list, ref, BOTTOM_RIGHT_OR_CENTRE, &temporal))
		set_all_corners(corners, temporal);
	else
		set_all_corners(corners, (struct mv){ 0, 0 });
}

void vvc_predict_corners(struct parser *p, struct control_points *points, int list, int mvp_flag,
			 int amvr_shift)
{
	struct mv *corners = points->mv[list];

	affine_predictor(p, points, list, mvp_flag);
	for (int i = 0; i < MAX_CONTROL_POINTS; i++)
		corners[i] = mv_round(corners[i], amvr_shift);
}
