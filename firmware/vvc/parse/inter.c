// SPDX-License-Identifier: MIT
/* The motion of an inter or IBC unit: merge_data() (7.3.11.7) and the syntax around mvd_coding(). */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/reconstruct/geometric.h"

#define MAX_MERGE_CANDIDATES 6

/* 8.5.2.1. Only a unit that ends a merge estimation region may change the history. */
static void remember(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const int log2_region = p->pic->sps.sps_log2_parallel_merge_level_minus2 + 2;

	if ((cu->x ^ (cu->x + cu->width)) >> log2_region &&
	    (cu->y ^ (cu->y + cu->height)) >> log2_region)
		vvc_remember_motion(&p->history, &cu->motion);
}

static int sub_block_context(const struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const struct cell *corner = corner_cell(p, TREE_LUMA, cu->x, cu->y);

	return (cu->has_left && (corner[-1].flags & CELL_SUB_BLOCKS)) +
	       (cu->has_top && (corner[1].flags & CELL_SUB_BLOCKS));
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
		const int near = abs(distance[0]) >= abs(distance[1]);

		if (!is_long_term(order, motion->ref[0]) && !is_long_term(order, motion->ref[1]))
			offsets[near] = mv_scale(offset, distance[!near], distance[near]);
		else if (distance[0] != distance[1] && (int64_t)distance[0] * distance[1] <= 0)
			offsets[near] = mv_times(offset, -1);
	}
	for (int list = 0; list < 2; list++)
		if (motion->ref[list] >= 0)
			motion->mv[list] = mv_clip(mv_add(motion->mv[list], offsets[list]));
}

static void parse_mmvd(struct parser *p)
{
	const int candidate = p->pic->sps.max_num_merge_cand > 1 && parse_bin(p, CTX_MMVD_CAND);
	const int distance = (PH_HAS(p->pic, MMVD_FULLPEL_ONLY) ? 16 : 4)
			     << parse_index(bins(p), CTX_MMVD_DISTANCE, 7);
	const unsigned int direction = cabac_bypass_bits(&p->cabac, 2);
	const int step = direction & 1 ? -distance : distance;

	take_merge_candidate(p, candidate);
	add_merge_offset(&p->pic->order, &p->cu.motion,
			 direction & 2 ? (struct mv){ 0, step } : (struct mv){ step, 0 });
}

static void parse_regular_merge(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const bool mmvd = SPS_HAS(p->pic, MMVD) && parse_bin(p, CTX_MMVD_MERGE);

	if (mmvd)
		parse_mmvd(p);
	else
		take_merge_candidate(p, parse_merge_idx(p));

	if (cu->width + cu->height == 12 && motion_is_bi(&cu->motion)) {
		motion_copy_list(&cu->motion, &NO_MOTION, 1);
		cu->motion.bcw_idx = 0;
	}
	vvc_emit_translation(p, !mmvd, true);
	remember(p);
}

static void parse_ciip(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const struct cell *corner = corner_cell(p, TREE_LUMA, cu->x, cu->y);
	const struct rect area = { cu->x, cu->y, cu->width, cu->height };

	take_merge_candidate(p, parse_merge_idx(p));
	cu->ciip_weight = 1 +
			  (cu->has_left && corner[-(cu->height >> LOG2_CELL)].mode == MODE_INTRA) +
			  (cu->has_top && corner[cu->width >> LOG2_CELL].mode == MODE_INTRA);
	vvc_emit_translation(p, false, false);
	remember(p);

	vvc_find_decoded_neighbours(p);
	for (int plane = 0; plane < p->pic->planes; plane++)
		if (cu->width >> p->pic->plane[plane].shift_x >= 4)
			vvc_set_intra(p, vvc_emit_transform(p, plane, &area), &area);
}

/* 8.5.4.2 */
static void parse_geometric(struct parser *p)
{
	const int candidates = p->pic->sps.max_num_gpm_merge_cand;
	const int partition_idx = (int)cabac_bypass_bits(&p->cabac, 6);
	struct motion list[MAX_MERGE_CANDIDATES];
	struct coding_unit *cu = &p->cu;
	int index[2], used[2];

	index[0] = parse_index(bins(p), CTX_MERGE_IDX, candidates - 1);
	index[1] = parse_index(bins(p), CTX_MERGE_IDX, candidates - 2);
	index[1] += index[1] >= index[0];
	vvc_merge_candidates(p, imax(index[0], index[1]), list);

	for (int i = 0; i < 2; i++) {
		const struct motion *candidate = &list[index[i]];

		used[i] = (index[i] & 1) ^ (candidate->ref[index[i] & 1] < 0);
		cu->partition[i] = NO_MOTION;
		motion_copy_list(&cu->partition[i], candidate, used[i]);
	}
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
	if (vvc_sub_block_merge(p, index, &points))
		vvc_emit_affine(p, &points);
	else
		vvc_emit_temporal(p);
}

static void parse_merge_data(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const int shorter = imin(cu->log2_width, cu->log2_height);
	const int longer = imax(cu->log2_width, cu->log2_height);
	const bool skipped = cu->flags & CELL_SKIPPED;
	const bool ciip = SPS_HAS(p->pic, CIIP) && !skipped && shorter + longer >= 6;
	const bool gpm = SPS_HAS(p->pic, GPM) && p->slice->params.num_ref_idx_active[1] &&
			 shorter >= 3 && longer - shorter < 3;

	if (p->pic->ph.max_num_subblock_merge_cand && shorter >= 3 &&
	    parse_bin(p, CTX_MERGE_SUBBLOCK + sub_block_context(p)))
		parse_sub_block_merge(p);
	else if (longer > LOG2_VPDU || !(ciip || gpm) || parse_bin(p, CTX_REGULAR_MERGE + !skipped))
		parse_regular_merge(p);
	else if (ciip && (!gpm || parse_bin(p, CTX_CIIP)))
		parse_ciip(p);
	else
		parse_geometric(p);
}

/* An Exp-Golomb code whose prefix stops at 15. */
static int parse_abs_mvd_minus2(struct parser *p)
{
	const int ones = cabac_bypass_unary(&p->cabac, 15);

	return (int)(2 * low_bits(ones) + cabac_bypass_bits(&p->cabac, ones < 15 ? ones + 1 : 17));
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
	if (log2_area > 5 && parse_bin(p, CTX_INTER_PRED_IDC + 7 - ((1 + log2_area) >> 1)))
		return USES_BOTH;
	return parse_bin(p, CTX_INTER_PRED_IDC + 5) ? USES_L1 : USES_L0;
}

/* AmvrShift, for a unit that has a difference. */
static int parse_amvr_shift(struct parser *p, bool affine)
{
	if (!(affine ? SPS_HAS(p->pic, AFFINE_AMVR) : SPS_HAS(p->pic, AMVR)) ||
	    !parse_bin(p, CTX_AMVR_FLAG + affine))
		return 2;
	if (affine)
		return parse_bin(p, CTX_AMVR_PRECISION + 2) ? 4 : 0;
	if (!parse_bin(p, CTX_AMVR_PRECISION))
		return 3;
	return parse_bin(p, CTX_AMVR_PRECISION + 1) ? 6 : 4;
}

static int parse_bcw_idx(struct parser *p, const struct motion *motion)
{
	const struct slice *slice = p->slice;

	if (!SPS_HAS(p->pic, BCW) || !motion_is_bi(motion) ||
	    p->cu.log2_width + p->cu.log2_height < 8 ||
	    (slice->weighted[0] >> motion->ref_idx[0] | slice->weighted[1] >> motion->ref_idx[1]) &
		    1)
		return 0;
	return parse_index(bins(p), CTX_BCW_IDX, slice->no_backward_refs ? 4 : 2);
}

/* What the syntax says of explicit motion, before prediction. */
struct differences {
	int corners; /* 1 unless affine */
	bool symmetric;
	bool any;
	struct mv mvd[2][3];
	int mvp_flag[2];
};

static void parse_list(struct parser *p, struct differences *d, struct motion *motion, int list,
		       bool zero)
{
	const int ref_idx = d->symmetric ? p->slice->symmetric_ref_idx[list] :
					   parse_ref_idx(bins(p), CTX_REF_IDX,
							 p->slice->params.num_ref_idx_active[list]);

	motion->ref_idx[list] = (int8_t)ref_idx;
	motion->ref[list] = (int8_t)p->slice->params.ref_idx[list][ref_idx];
	if (list && d->symmetric) {
		d->mvd[1][0] = mv_times(d->mvd[0][0], -1);
	} else if (!zero) {
		for (int i = 0; i < d->corners; i++) {
			const struct mv mvd = parse_mvd(p);

			d->any |= mvd.x || mvd.y;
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

	if (SPS_HAS(pic, AFFINE) && imin(p->cu.log2_width, p->cu.log2_height) >= 4 &&
	    parse_bin(p, CTX_INTER_AFFINE + sub_block_context(p)))
		d->corners = 2 + (SPS_HAS(pic, 6PARAM_AFFINE) && parse_bin(p, CTX_AFFINE_TYPE));
	d->symmetric = SPS_HAS(pic, SMVD) && lists == USES_BOTH && !l1_zero && d->corners == 1 &&
		       (p->slice->symmetric_ref_idx[0] | p->slice->symmetric_ref_idx[1]) >= 0 &&
		       parse_bin(p, CTX_SYM_MVD);

	for (int list = 0; list < 2; list++)
		if (lists >> list & 1)
			parse_list(p, d, motion, list, list && l1_zero);
}

static void parse_explicit_motion(struct parser *p)
{
	struct differences d = { .corners = 1 };
	struct control_points points = { .motion = NO_MOTION };
	struct motion *motion = &points.motion;
	int shift;

	parse_differences(p, &d, motion);
	shift = d.any ? parse_amvr_shift(p, d.corners > 1) : 2;
	motion->hpel_if_idx = shift == 3;
	motion->bcw_idx = parse_bcw_idx(p, motion);
	points.six_parameters = d.corners == 3;
	inspector_count(&p->inspector, FW_COUNT_MVD_BLOCKS);

	for (int list = 0; list < 2; list++) {
		struct mv *mv = d.corners > 1 ? points.mv[list] : &motion->mv[list];

		if (motion->ref[list] < 0)
			continue;
		if (d.corners > 1)
			vvc_predict_corners(p, &points, list, d.mvp_flag[list], shift);
		else
			*mv = vvc_predict_mv(p, list, motion->ref[list], d.mvp_flag[list], shift);
		for (int i = 0; i < d.corners; i++)
			mv[i] = mv_wrap(mv_add(mv[i], mv_times(d.mvd[list][i], 1 << shift)));
	}

	if (d.corners > 1) {
		vvc_emit_affine(p, &points);
		return;
	}
	p->cu.motion = *motion;
	vvc_emit_translation(p, false, !d.symmetric);
	remember(p);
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
				    parse_bin(p, CTX_AMVR_PRECISION + 1);
		const int shift = coarse ? 6 : 4;

		vector = mv_wrap(mv_add(mv_round(vvc_predict_block_vector(p, index), shift),
					mv_times(mvd, 1 << shift)));
	}

	cu->motion.mv[0] = vector;
	cu->motion.ref[0] = REF_CURRENT;
	if (cu->log2_width + cu->log2_height > 4)
		vvc_remember_motion(&p->ibc_history, &cu->motion);
	vvc_emit_copy(p);
}
