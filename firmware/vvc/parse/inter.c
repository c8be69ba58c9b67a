// SPDX-License-Identifier: MIT
/*
 * The motion of an inter or IBC unit: merge_data() (7.3.11.7) and the syntax around mvd_coding().
 */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/reconstruct/geometric.h"

#define MAX_MERGE_CANDIDATES 6
#define MAX_MMVD_DISTANCE_IDX 7
#define GPM_PARTITION_IDX_BITS 6

/* AmvrShift, named for the unit of a motion vector difference in luma samples. */
enum amvr_shift {
	AMVR_SIXTEENTH = 0,
	AMVR_QUARTER = 2,
	AMVR_HALF = 3,
	AMVR_ONE = 4,
	AMVR_FOUR = 6
};

/* 8.5.2.1. Only a unit that ends a merge estimation region may change the history. */
static void update_history(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const int log2_region = log2_merge_region(p);

	if ((cu->x + cu->width) >> log2_region > cu->x >> log2_region &&
	    (cu->y + cu->height) >> log2_region > cu->y >> log2_region)
		vvc_update_history(&p->history, &cu->motion);
}

static void take_merge_candidate(struct parser *p, int index)
{
	struct motion list[MAX_MERGE_CANDIDATES];

	vvc_merge_candidates(p, index, list);
	p->cu.motion = list[index];
}

static int parse_merge_idx(struct parser *p)
{
	return parse_index(bins(p), CTX_MERGE_IDX, p->pic->sps.max_num_merge_cand - 1);
}

/* 8.5.2.7. The offset is for the farther picture, and is scaled or mirrored for the nearer. */
static void add_merge_offset(const struct ref_order *order, struct motion *motion, struct mv offset)
{
	struct mv offsets[2] = { offset, offset };

	if (motion_is_bi(motion)) {
		const int distance[2] = { poc_distance(order, motion->ref[0]),
					  poc_distance(order, motion->ref[1]) };
		const int near = abs(distance[0]) >= abs(distance[1]) ? 1 : 0, far = !near;

		if (!is_long_term(order, motion->ref[0]) && !is_long_term(order, motion->ref[1]))
			offsets[near] = mv_scale(offset, distance[far], distance[near]);
		else if (isign(distance[0]) != isign(distance[1]))
			offsets[near] = mv_times(offset, -1);
	}
	for (int list = 0; list < 2; list++)
		if (motion->ref[list] >= 0)
			motion->mv[list] = mv_clip(mv_add(motion->mv[list], offsets[list]));
}

static void parse_mmvd(struct parser *p)
{
	/* MmvdSign, by mmvd_direction_idx */
	static const struct mv signs[4] = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } };
	const int candidate = p->pic->sps.max_num_merge_cand > 1 && parse_bin(p, CTX_MMVD_CAND);
	const int distance_idx = parse_index(bins(p), CTX_MMVD_DISTANCE, MAX_MMVD_DISTANCE_IDX);
	const unsigned int direction_idx = cabac_bypass_bits(&p->cabac, 2);
	const int shift = PH_HAS(p->pic, MMVD_FULLPEL_ONLY) ? AMVR_ONE : AMVR_QUARTER;

	take_merge_candidate(p, candidate);
	add_merge_offset(&p->pic->order, &p->cu.motion,
			 mv_times(signs[direction_idx], 1 << (distance_idx + shift)));
}

static void parse_regular_merge(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const bool mmvd = SPS_HAS(p->pic, MMVD) && parse_bin(p, CTX_MMVD_MERGE);

	if (mmvd)
		parse_mmvd(p);
	else
		take_merge_candidate(p, parse_merge_idx(p));

	/* Units of 8x4 and 4x8 may not use both lists. */
	if (cu->width + cu->height == 12 && motion_is_bi(&cu->motion)) {
		motion_copy_list(&cu->motion, &NO_MOTION, 1);
		cu->motion.bcw_idx = 0;
	}
	vvc_emit_translation(p, mmvd ? INTER_BDOF : INTER_DMVR | INTER_BDOF);
	update_history(p);
}

/* The intra share of a CIIP unit in quarters, which grows with each intra neighbour. */
static int ciip_weight(const struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const struct cell *corner = corner_cell(p, TREE_LUMA, cu->x, cu->y);
	const struct cell *a = cell_left(corner, cu->height - CELL_SIZE);
	const struct cell *b = cell_above(corner, cu->width - CELL_SIZE);

	return 1 + (cu->has_left && a->mode == MODE_INTRA) + (cu->has_top && b->mode == MODE_INTRA);
}

static void parse_ciip(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const struct rect area = unit_rect(cu);

	take_merge_candidate(p, parse_merge_idx(p));
	cu->ciip = true;
	cu->ciip_weight = ciip_weight(p);
	vvc_emit_translation(p, 0);
	update_history(p);

	/* The intra part is planar. A chroma block that is 2 samples wide has none. */
	vvc_find_decoded_neighbours(p);
	for (int plane = 0; plane < p->pic->planes; plane++)
		if (cu->width >> p->pic->plane[plane].shift_x >= 4)
			vvc_set_intra(p, vvc_emit_transform(p, plane, &area), &area);
}

/* 8.5.4.2 */
static void parse_geometric(struct parser *p)
{
	const int candidates = p->pic->sps.max_num_gpm_merge_cand;
	const int partition_idx = (int)cabac_bypass_bits(&p->cabac, GPM_PARTITION_IDX_BITS);
	struct motion list[MAX_MERGE_CANDIDATES];
	struct coding_unit *cu = &p->cu;
	int index[2], used[2];

	index[0] = parse_index(bins(p), CTX_MERGE_IDX, candidates - 1);
	index[1] = parse_index(bins(p), CTX_MERGE_IDX, candidates - 2);
	/* The second index skips the candidate that the first has taken. */
	index[1] += index[1] >= index[0];
	vvc_merge_candidates(p, imax(index[0], index[1]), list);

	for (int i = 0; i < 2; i++) {
		const struct motion *candidate = &list[index[i]];
		const int parity = index[i] & 1;

		/*
		 * A partition uses one list: that of its index's parity, if the candidate has it.
		 */
		used[i] = parity ^ (candidate->ref[parity] < 0);
		cu->partition[i] = NO_MOTION;
		motion_copy_list(&cu->partition[i], candidate, used[i]);
	}

	/* 8.5.7.3. The line takes both lists, or the second partition if they use the same one. */
	cu->motion = cu->partition[0];
	motion_copy_list(&cu->motion, &cu->partition[1], used[1]);
	cu->line = partition_line(partition_idx, cu->width, cu->height);
	cu->field = FIELD_GEOMETRIC;
	vvc_emit_geometric(p, partition_idx);
}

static void parse_sub_block_merge(struct parser *p)
{
	const int index = parse_index(bins(p), CTX_MERGE_SUBBLOCK_IDX,
				      p->pic->ph.max_num_subblock_merge_cand - 1);
	struct control_points points;

	p->cu.flags |= CELL_SUB_BLOCKS;
	if (vvc_sub_block_merge(p, index, &points) == CANDIDATE_TEMPORAL)
		vvc_emit_temporal(p);
	else
		vvc_emit_affine(p, &points);
}

static void parse_merge_data(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const int shorter = shorter_side(cu), longer = longer_side(cu);
	const bool skipped = cu->flags & CELL_SKIPPED;
	const bool may_be_ciip = SPS_HAS(p->pic, CIIP) && !skipped && unit_area(cu) >= 64;
	const bool may_be_gpm = SPS_HAS(p->pic, GPM) && p->slice->params.num_ref_idx_active[1] &&
				shorter >= 8 && longer < 8 * shorter;
	const bool must_be_regular = longer > VPDU_SIZE || !(may_be_ciip || may_be_gpm);

	if (p->pic->ph.max_num_subblock_merge_cand && shorter >= 8 &&
	    parse_bin(p, CTX_MERGE_SUBBLOCK + neighbours_with(p, CELL_SUB_BLOCKS)))
		parse_sub_block_merge(p);
	else if (must_be_regular || parse_bin(p, CTX_REGULAR_MERGE + !skipped))
		parse_regular_merge(p);
	else if (may_be_ciip && (!may_be_gpm || parse_bin(p, CTX_CIIP)))
		parse_ciip(p);
	else
		parse_geometric(p);
}

/* 9.3.3.14: a limited Exp-Golomb code (9.3.3.6) of order 1. */
static int parse_abs_mvd_minus2(struct parser *p)
{
	const int max_pre_ext_len = 15, trunc_suffix_len = 17;
	const int pre_ext_len = cabac_bypass_unary(&p->cabac, max_pre_ext_len);
	const int escape_length = pre_ext_len < max_pre_ext_len ? pre_ext_len + 1 :
								  trunc_suffix_len;

	return (int)(2 * low_bits(pre_ext_len) + cabac_bypass_bits(&p->cabac, escape_length));
}

static struct mv parse_mvd(struct parser *p)
{
	int mvd[2];

	parse_mvd_coding(bins(p), CTX_ABS_MVD_GREATER0, mvd, parse_abs_mvd_minus2);
	return (struct mv){ mvd[0], mvd[1] };
}

static int parse_inter_pred_idc(struct parser *p)
{
	const int log2_area = p->cu.log2_width + p->cu.log2_height;

	if (!p->slice->params.num_ref_idx_active[1])
		return USES_L0;
	if (unit_area(&p->cu) > 32 && parse_bin(p, CTX_INTER_PRED_IDC + 7 - ((1 + log2_area) >> 1)))
		return USES_BOTH;
	return parse_bin(p, CTX_INTER_PRED_LIST) ? USES_L1 : USES_L0;
}

/* amvr_flag and amvr_precision_idx */
static enum amvr_shift parse_amvr_shift(struct parser *p, bool affine)
{
	const bool enabled = affine ? SPS_HAS(p->pic, AFFINE_AMVR) : SPS_HAS(p->pic, AMVR);

	if (!enabled || !parse_bin(p, CTX_AMVR_FLAG + affine))
		return AMVR_QUARTER;
	if (affine)
		return parse_bin(p, CTX_AMVR_PRECISION_AFFINE) ? AMVR_ONE : AMVR_SIXTEENTH;
	if (!parse_bin(p, CTX_AMVR_PRECISION))
		return AMVR_HALF;
	return parse_bin(p, CTX_AMVR_FOUR_SAMPLES) ? AMVR_FOUR : AMVR_ONE;
}

static int parse_bcw_idx(struct parser *p, const struct motion *motion)
{
	const struct slice *slice = p->slice;

	if (!SPS_HAS(p->pic, BCW) || !motion_is_bi(motion) || unit_area(&p->cu) < 256 ||
	    has_weights(slice, motion))
		return 0;
	return parse_index(bins(p), CTX_BCW_IDX, slice->no_backward_refs ? 4 : 2);
}

/* What the syntax says of explicit motion, before prediction. */
struct differences {
	int corners; /* 1 unless affine */
	bool symmetric;
	bool any; /* some difference is not zero */
	struct mv mvd[2][MAX_CONTROL_POINTS];
	int mvp_flag[2];
};

static void parse_list(struct parser *p, struct differences *d, struct motion *motion, int list,
		       bool mvd_is_zero)
{
	const int ref_idx = d->symmetric ? p->slice->symmetric_ref_idx[list] :
					   parse_ref_idx(bins(p), CTX_REF_IDX,
							 p->slice->params.num_ref_idx_active[list]);

	set_reference(p, motion, list, ref_idx);
	if (list == 1 && d->symmetric) {
		d->mvd[1][0] = mv_times(d->mvd[0][0], -1);
	} else if (!mvd_is_zero) {
		for (int i = 0; i < d->corners; i++) {
			const struct mv mvd = parse_mvd(p);

			d->any |= mvd.x || mvd.y;
			/* The other corners are coded relative to the first. */
			d->mvd[list][i] = i ? mv_add(mvd, d->mvd[list][0]) : mvd;
		}
	}
	d->mvp_flag[list] = (int)parse_bin(p, CTX_MVP_FLAG);
}

static void parse_differences(struct parser *p, struct differences *d, struct motion *motion)
{
	const struct vvc_picture *pic = p->pic;
	const int lists = parse_inter_pred_idc(p);
	const bool l1_zero = lists == USES_BOTH && PH_HAS(pic, MVD_L1_ZERO);

	if (SPS_HAS(pic, AFFINE) && shorter_side(&p->cu) >= 16 &&
	    parse_bin(p, CTX_INTER_AFFINE + neighbours_with(p, CELL_SUB_BLOCKS)))
		d->corners = SPS_HAS(pic, 6PARAM_AFFINE) && parse_bin(p, CTX_AFFINE_TYPE) ? 3 : 2;
	d->symmetric = SPS_HAS(pic, SMVD) && lists == USES_BOTH && !l1_zero && d->corners == 1 &&
		       p->slice->symmetric_ref_idx[0] >= 0 && p->slice->symmetric_ref_idx[1] >= 0 &&
		       parse_bin(p, CTX_SYM_MVD);

	for (int list = 0; list < 2; list++)
		if (lists >> list & 1)
			parse_list(p, d, motion, list, list == 1 && l1_zero);
}

static void parse_explicit_motion(struct parser *p)
{
	struct differences d = { .corners = 1 };
	struct control_points points = { .motion = NO_MOTION };
	struct motion *motion = &points.motion;
	enum amvr_shift shift;
	bool affine;

	parse_differences(p, &d, motion);
	affine = d.corners > 1;
	shift = d.any ? parse_amvr_shift(p, affine) : AMVR_QUARTER;
	motion->hpel_if_idx = shift == AMVR_HALF;
	motion->bcw_idx = parse_bcw_idx(p, motion);
	points.six_parameters = d.corners == 3;
	inspector_count(&p->inspector, FW_COUNT_MVD_BLOCKS);

	for (int list = 0; list < 2; list++) {
		struct mv *mv = affine ? points.mv[list] : &motion->mv[list];

		if (motion->ref[list] < 0)
			continue;
		if (affine)
			vvc_predict_corners(p, &points, list, d.mvp_flag[list], shift);
		else
			*mv = vvc_predict_mv(p, list, motion->ref[list], d.mvp_flag[list], shift);
		for (int i = 0; i < d.corners; i++)
			mv[i] = mv_wrap(mv_add(mv[i], mv_times(d.mvd[list][i], 1 << shift)));
	}

	if (affine) {
		vvc_emit_affine(p, &points);
		return;
	}
	p->cu.motion = *motion;
	vvc_emit_translation(p, d.symmetric ? 0 : INTER_BDOF);
	update_history(p);
}

void vvc_parse_inter(struct parser *p)
{
	if (p->cu.merged)
		parse_merge_data(p);
	else
		parse_explicit_motion(p);
}

/* 8.6.2 */
void vvc_parse_ibc(struct parser *p)
{
	const int candidates = p->pic->sps.max_num_ibc_merge_cand;
	struct coding_unit *cu = &p->cu;
	struct mv vector;

	if (cu->merged) {
		vector = vvc_predict_block_vector(p, parse_index(bins(p), CTX_MERGE_IDX,
								 candidates - 1));
	} else {
		const struct mv mvd = parse_mvd(p);
		const int index = candidates > 1 && parse_bin(p, CTX_MVP_FLAG);
		const bool coarse = SPS_HAS(p->pic, AMVR) && (mvd.x || mvd.y) &&
				    parse_bin(p, CTX_AMVR_FOUR_SAMPLES);
		const enum amvr_shift shift = coarse ? AMVR_FOUR : AMVR_ONE;

		vector = mv_wrap(mv_add(mv_round(vvc_predict_block_vector(p, index), shift),
					mv_times(mvd, 1 << shift)));
	}

	cu->motion.mv[0] = vector;
	cu->motion.ref[0] = REF_CURRENT;
	if (unit_area(cu) > 16)
		vvc_update_history(&p->ibc_history, &cu->motion);
	vvc_emit_copy(p);
}
