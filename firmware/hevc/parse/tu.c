// SPDX-License-Identifier: MIT
/* transform_tree() and transform_unit() (7.3.8.8, 7.3.8.10) */
#include "firmware/hevc/parse/parser.h"
#include "firmware/hevc/tables/tables.h"

/* The bit of cbf_cb (@c is 0) or cbf_cr (1) in a mask. Only 4:2:2 has a second, lower @half. */
#define CBF_SHIFT(c, half) (2 * (c) + (half))
#define CBF_BOTH_HALVES(c) (3U << CBF_SHIFT(c, 0))

/* qPiCb and qPiCr are clipped to this (8.6.1). */
#define MAX_CHROMA_QPI 57

struct transform_node {
	int x, y;
	int log2_size;
	int depth;
	int part; /* the intra partition that it lies in */
	unsigned int cbf_chroma;
};

/* @x, @y are in luma samples. */
struct transform_block *hevc_emit_transform(struct parser *p, int plane, int x, int y,
					    int log2_size, int mode)
{
	const struct plane_layout *layout = &p->pic->plane[plane];
	struct transform_block *block = &p->commands->transform[p->commands->count.transform++];

	*block = (struct transform_block){
		.x = x >> layout->shift_x,
		.y = (y & p->ctb_mask) >> layout->shift_y,
		.log2_size = log2_size,
		.plane = plane,
		.intra.mode = mode,
	};
	return block;
}

/* The neighbours of a square in an intra coding unit: the unit's own, or earlier parts of it. */
static struct neighbours find_neighbours(const struct parser *p, int x0, int y0, int log2_size)
{
	const struct neighbours *outer = &p->cu.available;
	const int x = (x0 - p->cu.x) >> LOG2_CELL, y = (y0 - p->cu.y) >> LOG2_CELL;
	const int cells = 1 << (log2_size - LOG2_CELL);
	struct neighbours n = { outer->left >> y, outer->top >> x, true };

	if (x)
		n.left = low_bits(cells << bottom_left_is_earlier(x, y, cells));
	if (y)
		n.top = low_bits(cells << top_right_is_earlier(x, y, cells));
	if (!x)
		n.corner = y ? outer->left >> (y - 1) & 1 : outer->corner;
	else if (!y)
		n.corner = outer->top >> (x - 1) & 1;

	n.left &= low_bits(2 * cells);
	n.top &= low_bits(2 * cells);
	return n;
}

/* A 4:2:2 block is two squares, each half as high as the luma block. */
static struct neighbours half_neighbours(struct neighbours n, int log2_luma_size, int half)
{
	const int cells = 1 << (log2_luma_size - LOG2_CELL);

	if (half) {
		n.corner = n.left >> (cells / 2 - 1) & 1;
		n.left >>= cells / 2;
		n.top = low_bits(cells);
	}
	n.left &= low_bits(cells);
	return n;
}

/* Masks with a bit for each intra mode. */
#define ALL_MODES ((2ULL << INTRA_LAST) - 1)
#define MODES_WITHIN(distance, mode) (((2ULL << 2 * (distance)) - 1) << ((mode) - (distance)))
#define MODES_BEYOND(distance)                                                         \
	(ALL_MODES & ~(1ULL << INTRA_DC) & ~MODES_WITHIN(distance, INTRA_HORIZONTAL) & \
	 ~MODES_WITHIN(distance, INTRA_VERTICAL))

/* filterFlag (8.4.4.2.3) */
static bool filters_neighbours(int log2_size, int mode)
{
	/* The distances from horizontal and vertical are intraHorVerDistThres (Table 8-3). */
	static const uint64_t filtered[NUM_TB_SIZES] = { 0, MODES_BEYOND(7), MODES_BEYOND(1),
							 MODES_BEYOND(0) };

	return filtered[log2_size - LOG2_MIN_TB_SIZE] >> mode & 1;
}

static void set_intra(const struct parser *p, struct transform_block *block,
		      const struct neighbours *n)
{
	const struct hevc_picture *pic = p->pic;
	const struct plane_layout *layout = &pic->plane[block->plane];
	struct intra_params *intra = &block->intra;
	unsigned int flags = n->corner ? INTRA_HAS_CORNER : 0;

	if (!layout->shift_x && !RANGE_HAS(pic, INTRA_SMOOTHING_DISABLED))
		flags |= filters_neighbours(block->log2_size, intra->mode) ? INTRA_SMOOTH : 0;
	if (block->plane == PLANE_LUMA) {
		bool rdpcm = p->cu.lossless && RANGE_HAS(pic, IMPLICIT_RDPCM);

		if (SPS_HAS(pic, STRONG_INTRA_SMOOTHING_ENABLED))
			flags |= INTRA_ALLOW_STRONG;
		if (block->log2_size < LOG2_MAX_TB_SIZE && (!rdpcm || intra->mode == INTRA_DC))
			flags |= INTRA_BLEND_EDGES;
	}
	intra->flags = flags;
	intra->left = n->left;
	intra->top = n->top;
	intra->log2_unit_left = LOG2_CELL - layout->shift_y;
	intra->log2_unit_top = LOG2_CELL - layout->shift_x;
}

/* QpBdOffsetY or QpBdOffsetC */
static int qp_bd_offset(const struct parser *p, int plane)
{
	return 6 * (p->pic->plane[plane].depth - 8);
}

static void parse_qp_delta(struct parser *p)
{
	const int delta = parse_cu_qp_delta(bins(p), CTX_CU_QP_DELTA_ABS);

	p->wants_qp_delta = false;
	if (!add_cu_qp_delta(&p->qp, delta, qp_bd_offset(p, PLANE_LUMA), MAX_QP))
		p->broken = true;
}

static void parse_chroma_qp_offset(struct parser *p)
{
	const struct slvpu_ctrl_hevc_range_params *range = &p->pic->range;
	const int index = parse_chroma_qp_offset_idx(bins(p), CTX_CU_CHROMA_QP_OFFSET,
						     range->chroma_qp_offset_list_len_minus1);

	p->wants_chroma_qp_offset = false;
	p->cu_chroma_qp_offset[0] = index < 0 ? 0 : range->cb_qp_offset_list[index];
	p->cu_chroma_qp_offset[1] = index < 0 ? 0 : range->cr_qp_offset_list[index];
}

/* ResScaleVal, from cross_comp_pred() */
static int parse_cross_comp_pred(struct parser *p, int c)
{
	const int log2_res_scale_abs_plus1 =
		parse_unary(bins(p), CTX_LOG2_RES_SCALE_ABS + 4 * c, 1, 4);
	int magnitude;

	if (!log2_res_scale_abs_plus1)
		return 0;
	magnitude = 1 << (log2_res_scale_abs_plus1 - 1);
	return parse_bin(p, CTX_RES_SCALE_SIGN + c) ? -magnitude : magnitude;
}

/* Qp'Cb or Qp'Cr (8.6.1) */
static int scaled_chroma_qp(const struct parser *p, int c)
{
	const int offset = qp_bd_offset(p, PLANE_CHROMA);
	const int qpi = p->qp + p->slice->chroma_qp_offset[c] + p->cu_chroma_qp_offset[c];
	const bool is_420 = p->pic->plane[PLANE_CHROMA].shift_y;

	return chroma_qp(iclip(qpi, -offset, MAX_CHROMA_QPI), is_420) + offset;
}

static void parse_luma(struct parser *p, const struct transform_node *node, bool cbf)
{
	const struct coding_unit *cu = &p->cu;
	const struct residual_context context = {
		.component = COMPONENT_Y,
		.log2_size = node->log2_size,
		.intra_mode = cu->intra ? cu->luma_mode[node->part] : INTRA_NONE,
		.qp = p->qp + qp_bd_offset(p, PLANE_LUMA),
	};
	struct transform_block *block = hevc_emit_transform(p, PLANE_LUMA, node->x, node->y,
							    node->log2_size, context.intra_mode);

	edges_mark_square(cu->intra ? p->edges.intra : p->edges.any, node->x & p->ctb_mask,
			  node->y & p->ctb_mask, 1 << node->log2_size);
	if (cu->intra) {
		struct neighbours n = find_neighbours(p, node->x, node->y, node->log2_size);

		set_intra(p, block, &n);
	}
	if (cbf)
		p->parse_residual(p, block->residual, &context);
}

static void parse_chroma(struct parser *p, const struct transform_node *node, bool cbf_luma)
{
	const struct coding_unit *cu = &p->cu;
	const struct plane_layout *layout = &p->pic->plane[PLANE_CHROMA];
	const int halves = layout->shift_x > layout->shift_y ? 2 : 1;
	const int part = layout->shift_x ? 0 : node->part;
	const bool from_luma = RANGE_HAS(p->pic, CROSS_COMPONENT_PREDICTION) && cbf_luma &&
			       (!cu->intra || cu->chroma_follows_luma >> part & 1);
	struct residual_context context = {
		.log2_size = node->log2_size - layout->shift_x,
		.intra_mode = cu->intra ? cu->chroma_mode[part] : INTRA_NONE,
	};
	struct transform_block *block[2];

	if (!cu->intra && !node->cbf_chroma && !from_luma)
		return;

	for (int half = 0; half < halves; half++) {
		block[half] = hevc_emit_transform(p, PLANE_CHROMA, node->x,
						  node->y + (half << context.log2_size),
						  context.log2_size, context.intra_mode);
		if (cu->intra) {
			struct neighbours n = find_neighbours(p, node->x, node->y, node->log2_size);

			if (halves > 1)
				n = half_neighbours(n, node->log2_size, half);
			set_intra(p, block[half], &n);
		}
	}

	for (int c = 0; c < 2; c++) {
		if (unlikely(from_luma))
			block[0]->residual[c].res_scale_val = (int8_t)parse_cross_comp_pred(p, c);
		for (int half = 0; half < halves; half++) {
			if (!(node->cbf_chroma >> CBF_SHIFT(c, half) & 1))
				continue;
			context.component = COMPONENT_CB + c;
			context.qp = scaled_chroma_qp(p, c);
			p->parse_residual(p, &block[half]->residual[c], &context);
		}
	}
}

/* Subsampled chroma is not split below 4x4: one block follows four luma blocks. */
static bool has_own_chroma(const struct parser *p, int log2_size)
{
	return p->pic->planes > 1 &&
	       log2_size - p->pic->plane[PLANE_CHROMA].shift_x >= LOG2_MIN_TB_SIZE;
}

static void parse_transform_unit(struct parser *p, const struct transform_node *node)
{
	const struct coding_unit *cu = &p->cu;
	const int size = 1 << node->log2_size;
	bool cbf_luma = true;

	if (cu->intra || node->depth || node->cbf_chroma)
		cbf_luma = parse_bin(p, CTX_CBF_LUMA + !node->depth);

	if (p->wants_qp_delta && (cbf_luma || node->cbf_chroma))
		parse_qp_delta(p);
	if (unlikely(p->wants_chroma_qp_offset) && node->cbf_chroma && !cu->lossless)
		parse_chroma_qp_offset(p);

	if (cu->intra || cbf_luma)
		parse_luma(p, node, cbf_luma);
	if (has_own_chroma(p, node->log2_size))
		parse_chroma(p, node, cbf_luma);
	if (unlikely(p->inspector.record))
		inspector_outline(&p->inspector, &(struct rect){ node->x, node->y, size, size },
				  FW_BOUNDARY_TRANSFORM);
}

/* The flag is inferred as in 7.4.9.8. */
static bool parse_split_transform_flag(struct parser *p, const struct transform_node *node)
{
	const struct v4l2_ctrl_hevc_sps *sps = &p->pic->sps;
	const struct coding_unit *cu = &p->cu;
	const int log2_min = sps->log2_min_luma_transform_block_size_minus2 + 2;

	if (node->log2_size > log2_min + sps->log2_diff_max_min_luma_transform_block_size)
		return true;
	/* IntraSplitFlag and interSplitFlag */
	if (!node->depth && cu->part_mode != PART_2Nx2N && (cu->intra || !cu->max_transform_depth))
		return true;
	return node->log2_size > log2_min && node->depth < cu->max_transform_depth &&
	       parse_bin(p, CTX_SPLIT_TRANSFORM + LOG2_MAX_TB_SIZE - node->log2_size);
}

/* cbf_cb and cbf_cr. The node still holds those of its parent. */
static unsigned int parse_cbf_chroma(struct parser *p, const struct transform_node *node,
				     bool split)
{
	const bool halves = p->pic->sps.chroma_format_idc == FW_CHROMA_422 &&
			    (!split || node->log2_size == 3);
	unsigned int cbf = 0;

	for (int c = 0; c < 2; c++) {
		if (node->depth && !(node->cbf_chroma & CBF_BOTH_HALVES(c)))
			continue;
		cbf |= parse_bin(p, CTX_CBF_CHROMA + node->depth) << CBF_SHIFT(c, 0);
		if (halves)
			cbf |= parse_bin(p, CTX_CBF_CHROMA + node->depth) << CBF_SHIFT(c, 1);
	}
	return cbf;
}

static void parse_transform_node(struct parser *p, struct transform_node *node)
{
	const bool split = parse_split_transform_flag(p, node);
	const bool has_chroma = has_own_chroma(p, node->log2_size);
	const int half = 1 << (node->log2_size - 1);

	if (has_chroma)
		node->cbf_chroma = parse_cbf_chroma(p, node, split);
	if (!split) {
		parse_transform_unit(p, node);
		return;
	}

	for (int i = 0; i < 4; i++) {
		struct transform_node child = {
			.x = node->x + (i & 1) * half,
			.y = node->y + (i >> 1) * half,
			.log2_size = node->log2_size - 1,
			.depth = node->depth + 1,
			.part = !node->depth && p->cu.part_mode == PART_NxN ? i : node->part,
			.cbf_chroma = node->cbf_chroma,
		};

		parse_transform_node(p, &child);
	}
	/* The standard reads this chroma in the last of the four transform units (blkIdx 3). */
	if (has_chroma && !has_own_chroma(p, node->log2_size - 1))
		parse_chroma(p, node, false);
}

void hevc_parse_transform_tree(struct parser *p)
{
	struct transform_node root = { .x = p->cu.x, .y = p->cu.y, .log2_size = p->cu.log2_size };

	parse_transform_node(p, &root);
}
