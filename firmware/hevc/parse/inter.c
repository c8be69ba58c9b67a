// SPDX-License-Identifier: MIT
/* prediction_unit() (7.3.8.6) */
#include "firmware/hevc/parse/parser.h"

/* 7.4.9.9 */
#define MAX_ABS_MVD (1 << 15)

/* In quarters of the coding unit. A width of 0 ends a list. */
static const struct {
	uint8_t x, y, width, height;
} partitions[][4] = {
	[PART_2Nx2N] = { { 0, 0, 4, 4 } },
	[PART_2NxN] = { { 0, 0, 4, 2 }, { 0, 2, 4, 2 } },
	[PART_2NxnU] = { { 0, 0, 4, 1 }, { 0, 1, 4, 3 } },
	[PART_2NxnD] = { { 0, 0, 4, 3 }, { 0, 3, 4, 1 } },
	[PART_Nx2N] = { { 0, 0, 2, 4 }, { 2, 0, 2, 4 } },
	[PART_nLx2N] = { { 0, 0, 1, 4 }, { 1, 0, 3, 4 } },
	[PART_nRx2N] = { { 0, 0, 3, 4 }, { 3, 0, 1, 4 } },
	[PART_NxN] = { { 0, 0, 2, 2 }, { 2, 0, 2, 2 }, { 0, 2, 2, 2 }, { 2, 2, 2, 2 } },
};

/* Also notes how far down each reference is read, which the scheduler will wait for. */
void hevc_emit_inter(struct parser *p, const struct rect *block, const union motion *motion)
{
	const struct hevc_picture *pic = p->pic;
	struct inter_command *out = &p->commands->inter[p->commands->count.inter++];
	bool weighted = false;

	for (int list = 0; list < 2; list++) {
		int ref = (int)motion->ref[list];
		int bottom = block->y + block->height + (motion->mv[list].y >> 2) + MC_AFTER;

		if (ref < 0)
			continue;
		p->ref_lines[ref] = imax(p->ref_lines[ref], iclip(bottom, 1, pic->height));
		weighted |= p->slice->weighted[list] >> motion->ref_idx[list] & 1;
		/* A concealed CTU names a missing slot on purpose, and its slice has no lists. */
		if (unlikely(pic->missing_refs >> ref & 1) && p->slice->num_refs[list])
			pic->job->damage |= FW_DAMAGE_MISSING_REF;
	}

	*out = (struct inter_command){
		.motion = *motion,
		.x = block->x,
		.y = block->y & p->ctb_mask,
		.width = block->width,
		.height = block->height,
		.weighted = weighted,
	};
}

static int parse_merge_idx(struct parser *p)
{
	return parse_index(bins(p), CTX_MERGE_IDX, p->slice->max_merge_candidates - 1);
}

/* Table 9-36 */
static int parse_inter_pred_idc(struct parser *p, const struct rect *block)
{
	if (p->slice->type != V4L2_HEVC_SLICE_TYPE_B)
		return USES_L0;
	if (may_bi_predict(block) && parse_bin(p, CTX_INTER_PRED_IDC + p->cu.depth))
		return USES_BOTH;
	return parse_bin(p, CTX_INTER_PRED_IDC + 4) ? USES_L1 : USES_L0;
}

static int parse_abs_mvd_minus2(struct parser *p)
{
	const int value = cabac_bypass_golomb(&p->cabac, 1);

	p->broken |= value + 2 > MAX_ABS_MVD;
	return value;
}

static inline bool has_mvd(const struct parser *p, int lists, int list)
{
	return list == 0 || lists != USES_BOTH || !SLICE_HAS(p->slice, MVD_L1_ZERO);
}

static union motion parse_explicit_motion(struct parser *p, const struct rect *block)
{
	const int lists = parse_inter_pred_idc(p, block);
	union motion motion = NO_MOTION;

	for (int list = 0; list < 2; list++) {
		int mvd[2] = { 0, 0 };
		union mv predicted;
		int ref_idx;

		if (!(lists >> list & 1))
			continue;
		ref_idx = parse_ref_idx(bins(p), CTX_REF_IDX, p->slice->num_refs[list]);
		if (has_mvd(p, lists, list))
			parse_mvd_coding(bins(p), CTX_ABS_MVD_GREATER0, mvd, parse_abs_mvd_minus2);

		motion.ref_idx[list] = (int8_t)ref_idx;
		motion.ref[list] = p->slice->ref[list][ref_idx];
		predicted = hevc_predict_mv(p, block, list, motion.ref[list],
					    (int)parse_bin(p, CTX_MVP_FLAG));
		/* The sum wraps, as in (8-75) to (8-78). */
		motion.mv[list].x = (int16_t)(predicted.x + mvd[0]);
		motion.mv[list].y = (int16_t)(predicted.y + mvd[1]);
	}
	inspector_count(&p->inspector, FW_COUNT_MVD_BLOCKS);
	return motion;
}

static enum fw_block_kind block_kind(const struct coding_unit *cu)
{
	if (cu->skipped)
		return FW_BLOCK_SKIP;
	return cu->merge_flag ? FW_BLOCK_MERGE : FW_BLOCK_INTER;
}

void hevc_parse_prediction_units(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const int quarter = 1 << (cu->log2_size - 2);

	for (int i = 0; i < 4 && partitions[cu->part_mode][i].width; i++) {
		const struct rect block = {
			.x = cu->x + partitions[cu->part_mode][i].x * quarter,
			.y = cu->y + partitions[cu->part_mode][i].y * quarter,
			.width = partitions[cu->part_mode][i].width * quarter,
			.height = partitions[cu->part_mode][i].height * quarter,
		};
		union motion motion;

		cu->merge_flag = cu->skipped || parse_bin(p, CTX_MERGE_FLAG);
		if (cu->merge_flag)
			motion = hevc_merge_motion(p, &block, i, parse_merge_idx(p));
		else
			motion = parse_explicit_motion(p, &block);

		hevc_edges_mark_motion(p, &block, &motion);
		hevc_record_block(p, &block, &motion, INTRA_DC);
		hevc_emit_inter(p, &block, &motion);
		if (unlikely(p->inspector.record))
			hevc_inspect_block(p, &block, &motion, block_kind(cu), INTRA_DC);
	}
}
