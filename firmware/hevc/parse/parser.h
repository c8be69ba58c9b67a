/* SPDX-License-Identifier: MIT */
/* The parsing stage: its state, and the calls between its files. */
#ifndef FIRMWARE_HEVC_PARSE_PARSER_H
#define FIRMWARE_HEVC_PARSE_PARSER_H

#include "firmware/common/inspector.h"
#include "firmware/common/neighbour_cells.h"
#include "firmware/common/syntax.h"
#include "firmware/hevc/filter/lossless_deblock.h"
#include "firmware/hevc/parse/contexts.h"
#include "firmware/hevc/picture.h"

/* What later blocks need to know of a prediction block. */
struct cell {
	union motion motion;
	/* Where its block ends along a vertical and a horizontal edge, in cells of the CTB. */
	uint8_t end[2];
	uint8_t intra_mode;
	uint8_t depth : 7; /* CtDepth */
	uint8_t skipped : 1; /* cu_skip_flag */
} __attribute__((aligned(16)));

/* PartMode. The modes that put two blocks side by side are kept together, unlike in Table 7-10. */
enum part_mode {
	PART_2Nx2N,
	PART_2NxN,
	PART_2NxnU,
	PART_2NxnD,
	PART_Nx2N,
	PART_nLx2N,
	PART_nRx2N,
	PART_NxN,
};

/* The available cells beside a block: a bit for each, from the corner to twice its length. */
struct neighbours {
	uint32_t left, top;
	bool corner;
};

struct coding_unit {
	int x, y;
	int log2_size;
	int depth;
	bool intra, skipped, pcm;
	bool lossless; /* cu_transquant_bypass_flag */
	bool merge_flag; /* of the last prediction unit */
	enum part_mode part_mode;
	int max_transform_depth; /* MaxTrafoDepth */
	struct neighbours available;
	struct cell corner; /* as it was before the unit's own blocks replaced it */
	uint8_t luma_mode[4], chroma_mode[4];
	uint8_t chroma_follows_luma; /* a mask of partitions whose intra_chroma_pred_mode is 4 */
};

/*
 * For each direction and each line of the 8x8 grid in a CTB, a bit for each cell along it. dav1d
 * keeps the edges of its loop filter in such masks.
 */
struct edge_masks {
	uint16_t any[2][CTB_GRID + 1]; /* bS is 1, where @intra has no bit */
	uint16_t intra[2][CTB_GRID + 1]; /* bS is 2 */
};

/* What a CTB leaves for the deblocking of its right or lower neighbour. */
struct ctb_border {
	uint16_t any, intra;
	uint8_t quant[CTB_GRID];
};

/* What residual_coding() needs to know of its block. */
struct residual_context {
	enum component component;
	int log2_size;
	int intra_mode;
	int qp; /* qP, which includes QpBdOffset */
};

typedef void parse_residual_fn(struct parser *p, struct residual *residual,
			       const struct residual_context *context);

struct parser {
	struct cabac cabac;
	struct contexts contexts;
	const struct hevc_picture *pic;
	const struct slice *slice;
	parse_residual_fn *parse_residual;
	struct inspector inspector;

	/* The coding tree unit. */
	int ctb_x, ctb_y;
	int ctb_mask; /* of a position within a CTB */
	struct ctu *ctu;
	struct commands *commands;
	uint16_t *ref_lines;
	bool has_left, has_top, has_top_left, has_top_right; /* available CTBs (6.4.1) */
	bool broken; /* it has a value that the standard forbids */
	struct edge_masks edges;
	struct quant_map quant;

	struct coding_unit cu;

	/* Quantisation groups. */
	int log2_qp_group, log2_chroma_qp_group;
	int qp; /* QpY */
	int last_qp; /* of the coding unit before, which becomes qPY_PREV */
	bool wants_qp_delta; /* IsCuQpDeltaCoded is 0 */
	bool wants_chroma_qp_offset; /* IsCuChromaQpOffsetCoded is 0 */
	int cu_chroma_qp_offset[2];

	/* The scan of the picture. */
	uint32_t address; /* CtbAddrInTs */
	int tile_x, tile_y;
	int next_segment;
	bool in_segment;
	bool can_continue; /* a segment has just ended cleanly, so a dependent one may follow */
	struct contexts wavefront; /* as they were after the second CTB of a row (9.3.2.3) */

	struct cell *cells;
	union motion *stored_motion; /* NULL if no later picture reads it */
	struct ctb_border *border[2]; /* by CTB row and by CTB column */
};

static inline unsigned int parse_bin(struct parser *p, int context)
{
	return cabac_bin(&p->cabac, &p->contexts.state[context]);
}

static ALWAYS_INLINE struct bins bins(struct parser *p)
{
	return (struct bins){ .parser = p, .decision = parse_bin, .cabac = &p->cabac };
}

/* The cell that covers a luma position, which must be a neighbour of the current block. */
static inline struct cell *cell_at(const struct parser *p, int x, int y)
{
	return &p->cells[diagonal_of(x, y)];
}

/*
 * The neighbours of a block, @i cells down or along. @corner is cell_at() of the block's top left.
 */
static inline const struct cell *cell_left(const struct cell *corner, ptrdiff_t i)
{
	return corner - 1 - i;
}

static inline const struct cell *cell_above(const struct cell *corner, ptrdiff_t i)
{
	return corner + 1 + i;
}

/* 6.4.1, for the sample to the left of a block at @x, or above one at @y. */
static inline bool left_is_available(const struct parser *p, int x)
{
	return (x & p->ctb_mask) || p->has_left;
}

static inline bool top_is_available(const struct parser *p, int y)
{
	return (y & p->ctb_mask) || p->has_top;
}

/* A luma coordinate as a count of 8x8 blocks from the edge of its CTB. */
static inline int grid_in_ctb(const struct parser *p, int position)
{
	return (position & p->ctb_mask) >> LOG2_GRID;
}

/* Blocks of 8x4 and 4x8 predict from one list only. */
static inline bool may_bi_predict(const struct rect *block)
{
	return block->width + block->height != 12;
}

/*
 * Z-scan order (6.4.1) for an aligned square block of a CTB: whether the block above and to the
 * right, or below and to the left, comes earlier. Each is decided by the largest quadtree boundary
 * that lies between the two. @x, @y are relative to the CTB and not on its top or left edge.
 */
static inline bool top_right_is_earlier(int x, int y, int size)
{
	return __builtin_ctz(y) >= __builtin_ctz(x + size);
}

static inline bool bottom_left_is_earlier(int x, int y, int size)
{
	return __builtin_ctz(x) > __builtin_ctz(y + size);
}

/* cu.c */
void hevc_parse_coding_tree(struct parser *p);
void hevc_conceal_ctu(struct parser *p);
void hevc_record_block(struct parser *p, const struct rect *block, const union motion *motion,
		       int intra_mode);

/* intra.c */
void hevc_parse_intra_modes(struct parser *p);
void hevc_parse_pcm(struct parser *p);

/* inter.c */
void hevc_parse_prediction_units(struct parser *p);
void hevc_emit_inter(struct parser *p, const struct rect *block, const union motion *motion);

/* tu.c */
void hevc_parse_transform_tree(struct parser *p);
struct transform_block *hevc_emit_transform(struct parser *p, int plane, int x, int y,
					    int log2_size, int mode);

/* residual.c, once for each instruction set */
parse_residual_fn hevc_parse_residual_c, hevc_parse_residual_avx2;

/* mv_prediction.c */
union motion hevc_merge_motion(const struct parser *p, const struct rect *block, int part_idx,
			       int merge_idx);
union mv hevc_predict_mv(const struct parser *p, const struct rect *block, int list, int ref,
			 int mvp_flag);

/* edges.c */
void hevc_edges_start_ctu(struct parser *p);
void hevc_edges_mark_motion(struct parser *p, const struct rect *block, const union motion *motion);
void hevc_edges_finish_ctu(struct parser *p);

/* Marks all four sides of a transform block that is intra, or has coefficients. */
static inline void edges_mark_square(uint16_t (*masks)[CTB_GRID + 1], int x, int y, int size)
{
	unsigned int cells = low_bits(size >> LOG2_CELL);
	unsigned int down = cells << (y >> LOG2_CELL), across = cells << (x >> LOG2_CELL);

	/* A 4x4 block has only one side of each pair on the grid. Both then round to that side. */
	masks[EDGE_VERTICAL][(x + GRID_SIZE - 1) >> LOG2_GRID] |= down;
	masks[EDGE_VERTICAL][(x + size) >> LOG2_GRID] |= down;
	masks[EDGE_HORIZONTAL][(y + GRID_SIZE - 1) >> LOG2_GRID] |= across;
	masks[EDGE_HORIZONTAL][(y + size) >> LOG2_GRID] |= across;
}

/* inspect.c; called only with a record */
void hevc_inspect_block(const struct parser *p, const struct rect *block,
			const union motion *motion, enum fw_block_kind kind, int intra_mode);
void hevc_inspect_coding_unit(const struct parser *p);
void hevc_inspect_edges(const struct parser *p);

#endif
