// SPDX-License-Identifier: MIT
/* coding_quadtree() and coding_unit() (7.3.8.4, 7.3.8.5) */
#include "firmware/hevc/parse/parser.h"

/* Later pictures read only the motion at the top left of each 16x16 block (8.5.3.2.7). */
static void store_motion(const struct parser *p, const struct rect *block,
			 const union motion *motion)
{
	const int round_up = (1 << LOG2_MOTION_GRID) - 1;
	const int left = (block->x + round_up) >> LOG2_MOTION_GRID;
	const int right = (block->x + block->width + round_up) >> LOG2_MOTION_GRID;
	const int top = (block->y + round_up) >> LOG2_MOTION_GRID;
	const int bottom = (block->y + block->height + round_up) >> LOG2_MOTION_GRID;
	const union motion value = *motion;

	for (int y = top; y < bottom; y++)
		for (int x = left; x < right; x++)
			p->stored_motion[y * p->pic->motion_stride + x] = value;
}

/* Makes a prediction block known to its later neighbours, and to later pictures. */
void hevc_record_block(struct parser *p, const struct rect *block, const union motion *motion,
		       int intra_mode)
{
	const struct cell cell = {
		.motion = *motion,
		.end = { ((block->y & p->ctb_mask) + block->height) >> LOG2_CELL,
			 ((block->x & p->ctb_mask) + block->width) >> LOG2_CELL },
		.intra_mode = intra_mode,
		.depth = p->cu.depth,
		.skipped = p->cu.skipped,
	};
	struct cell *first = cell_at(p, block->x, block->y + block->height - 1);
	struct cell *last = cell_at(p, block->x + block->width - 1, block->y);

	/* Filling from both ends halves the number of iterations. */
	do {
		*first++ = cell;
		*last-- = cell;
	} while (first <= last);

	if (p->stored_motion)
		store_motion(p, block, motion);
}

/* @x, @y are relative to the CTB. */
static bool top_right_is_available(const struct parser *p, int x, int y, int size)
{
	if (y)
		return top_right_is_earlier(x, y, size);
	return x + size <= p->ctb_mask ? p->has_top : p->has_top_right;
}

/* 6.4.1, for all the neighbours of a coding unit at once. */
static struct neighbours find_neighbours(const struct parser *p, int x0, int y0, int size)
{
	const int x = x0 & p->ctb_mask, y = y0 & p->ctb_mask;
	const int ctb_size = p->ctb_mask + 1;
	const int cells = size >> LOG2_CELL;
	const uint32_t side = low_bits(cells);
	const bool left = left_is_available(p, x), top = top_is_available(p, y);
	/* The CTB's left edge counts as a quadtree boundary of the CTB's own size. */
	const bool bottom_left = left && bottom_left_is_earlier(x | ctb_size, y, size);
	const int further_down = imin(size, p->pic->height - y0 - size) >> LOG2_CELL;
	const int further_right = imin(size, p->pic->width - x0 - size) >> LOG2_CELL;
	const bool top_right = top_right_is_available(p, x, y, size);

	return (struct neighbours){
		.left = (left ? side : 0) | (bottom_left ? low_bits(further_down) << cells : 0),
		.top = (top ? side : 0) | (top_right ? low_bits(further_right) << cells : 0),
		.corner = (x || y) ? (left && top) : p->has_top_left,
	};
}

/* MinCbLog2SizeY */
static int log2_min_cb_size(const struct parser *p)
{
	return p->pic->sps.log2_min_luma_coding_block_size_minus3 + 3;
}

/* part_mode (Table 9-34) */
static enum part_mode parse_inter_part_mode(struct parser *p, bool smallest)
{
	bool horizontal;

	if (parse_bin(p, CTX_PART_MODE))
		return PART_2Nx2N;
	horizontal = parse_bin(p, CTX_PART_MODE + 1);

	if (smallest) {
		if (horizontal)
			return PART_2NxN;
		if (p->cu.log2_size == 3 || parse_bin(p, CTX_PART_MODE + 2))
			return PART_Nx2N;
		return PART_NxN;
	}
	if (!SPS_HAS(p->pic, AMP_ENABLED) || parse_bin(p, CTX_PART_MODE + 3))
		return horizontal ? PART_2NxN : PART_Nx2N;
	if (cabac_bypass(&p->cabac))
		return horizontal ? PART_2NxnD : PART_nRx2N;
	return horizontal ? PART_2NxnU : PART_nLx2N;
}

static bool may_be_pcm(const struct parser *p)
{
	const struct v4l2_ctrl_hevc_sps *sps = &p->pic->sps;
	int above_smallest =
		p->cu.log2_size - (sps->log2_min_pcm_luma_coding_block_size_minus3 + 3);

	return SPS_HAS(p->pic, PCM_ENABLED) && p->cu.part_mode == PART_2Nx2N &&
	       above_smallest >= 0 &&
	       above_smallest <= sps->log2_diff_max_min_pcm_luma_coding_block_size;
}

static void parse_intra_unit(struct parser *p, bool smallest)
{
	struct coding_unit *cu = &p->cu;

	if (smallest && !parse_bin(p, CTX_PART_MODE))
		cu->part_mode = PART_NxN;
	cu->pcm = may_be_pcm(p) && cabac_terminate(&p->cabac);
	if (cu->pcm) {
		hevc_parse_pcm(p);
		return;
	}

	hevc_parse_intra_modes(p);
	cu->max_transform_depth =
		p->pic->sps.max_transform_hierarchy_depth_intra + (cu->part_mode == PART_NxN);
	hevc_parse_transform_tree(p);
}

static void parse_inter_unit(struct parser *p, bool smallest)
{
	struct coding_unit *cu = &p->cu;

	cu->part_mode = parse_inter_part_mode(p, smallest);
	hevc_parse_prediction_units(p);
	if ((cu->merge_flag && cu->part_mode == PART_2Nx2N) || parse_bin(p, CTX_RQT_ROOT_CBF)) {
		cu->max_transform_depth = p->pic->sps.max_transform_hierarchy_depth_inter;
		hevc_parse_transform_tree(p);
	}
}

static void record_quant(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const int x = grid_in_ctb(p, cu->x), y = grid_in_ctb(p, cu->y);
	const int size = 1 << (cu->log2_size - LOG2_GRID);
	const bool spared =
		is_spared(cu->lossless, cu->pcm, SPS_HAS(p->pic, PCM_LOOP_FILTER_DISABLED));

	quant_record(&p->quant, x, y, size, p->qp, spared);
	p->last_qp = p->qp;
	if (unlikely(spared))
		for (int row = y; row < y + size; row++)
			p->ctu->spared |= (uint64_t)low_bits(size) << (row * CTB_GRID + x);
}

/* The context is that of Table 9-38. */
static bool parse_cu_skip_flag(struct parser *p, const struct cell *corner)
{
	const unsigned int left = p->cu.available.left & cell_left(corner, 0)->skipped;
	const unsigned int above = p->cu.available.top & cell_above(corner, 0)->skipped;

	return parse_bin(p, CTX_CU_SKIP + (int)(left + above));
}

static void parse_coding_unit(struct parser *p, int x, int y, int log2_size, int depth)
{
	const bool smallest = log2_size == log2_min_cb_size(p);
	const struct cell *corner = cell_at(p, x, y);
	struct coding_unit *cu = &p->cu;

	cu->x = x;
	cu->y = y;
	cu->log2_size = log2_size;
	cu->depth = depth;
	cu->available = find_neighbours(p, x, y, 1 << log2_size);
	cu->corner = *corner;
	cu->part_mode = PART_2Nx2N;
	cu->pcm = false;
	cu->skipped = false;
	cu->intra = true;
	cu->lossless = PPS_HAS(p->pic, TRANSQUANT_BYPASS_ENABLED) &&
		       parse_bin(p, CTX_TRANSQUANT_BYPASS);

	if (p->slice->type != V4L2_HEVC_SLICE_TYPE_I) {
		cu->skipped = parse_cu_skip_flag(p, corner);
		cu->intra = !cu->skipped && parse_bin(p, CTX_PRED_MODE);
	}

	if (cu->skipped)
		hevc_parse_prediction_units(p);
	else if (cu->intra)
		parse_intra_unit(p, smallest);
	else
		parse_inter_unit(p, smallest);

	record_quant(p);
	if (unlikely(p->inspector.record))
		hevc_inspect_coding_unit(p);
}

/* The flag is inferred as in 7.4.9.4, and its context is that of Table 9-38. */
static bool parse_split_cu_flag(struct parser *p, int x, int y, int log2_size, int depth)
{
	const struct cell *corner = cell_at(p, x, y);
	const bool left = left_is_available(p, x), top = top_is_available(p, y);

	if (log2_size == log2_min_cb_size(p))
		return false;
	if (x + (1 << log2_size) > p->pic->width || y + (1 << log2_size) > p->pic->height)
		return true;
	return parse_bin(p, CTX_SPLIT_CU + (left & (cell_left(corner, 0)->depth > depth)) +
				    (top & (cell_above(corner, 0)->depth > depth)));
}

static void parse_quadtree(struct parser *p, int x, int y, int log2_size, int depth)
{
	const bool split = parse_split_cu_flag(p, x, y, log2_size, depth);
	const int half = 1 << (log2_size - 1);

	if (log2_size >= p->log2_qp_group) {
		p->wants_qp_delta = true;
		p->qp = quant_predict_qp(&p->quant, grid_in_ctb(p, x), grid_in_ctb(p, y),
					 p->last_qp);
	}
	if (log2_size >= p->log2_chroma_qp_group)
		p->wants_chroma_qp_offset = p->slice->cu_chroma_qp_offset_enabled;

	if (!split) {
		parse_coding_unit(p, x, y, log2_size, depth);
		return;
	}
	for (int i = 0; i < 4; i++) {
		int child_x = x + (i & 1) * half, child_y = y + (i >> 1) * half;

		if (child_x < p->pic->width && child_y < p->pic->height)
			parse_quadtree(p, child_x, child_y, log2_size - 1, depth + 1);
	}
}

void hevc_parse_coding_tree(struct parser *p)
{
	const int log2_ctb = p->pic->log2_ctb;

	parse_quadtree(p, p->ctb_x << log2_ctb, p->ctb_y << log2_ctb, log2_ctb, 0);
}

/* Copies the CTU from the nearest reference picture, or makes it grey if there is none. */
void hevc_conceal_ctu(struct parser *p)
{
	const struct hevc_picture *pic = p->pic;
	const int size = 1 << pic->log2_ctb;
	const int x = p->ctb_x * size, y = p->ctb_y * size;
	const struct rect block = { x, y, imin(size, pic->width - x), imin(size, pic->height - y) };
	const union motion still = { .ref_idx = { 0, -1 }, .ref = { REF_NOWHERE, -1 } };

	p->cu = (struct coding_unit){ 0 };
	hevc_emit_inter(p, &block, &still);
	hevc_record_block(p, &block, &NO_MOTION, INTRA_DC);
	quant_record(&p->quant, 0, 0, size >> LOG2_GRID, p->last_qp, false);
	if (p->inspector.record)
		hevc_inspect_block(p, &block, &NO_MOTION, FW_BLOCK_CONCEALED, INTRA_DC);
}
