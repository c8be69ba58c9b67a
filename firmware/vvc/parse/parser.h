/* SPDX-License-Identifier: MIT */
/* The parsing stage: its state, and the calls between its files. */
#ifndef FIRMWARE_VVC_PARSE_PARSER_H
#define FIRMWARE_VVC_PARSE_PARSER_H

#include "firmware/common/inspector.h"
#include "firmware/common/neighbour_cells.h"
#include "firmware/common/syntax.h"
#include "firmware/vvc/parse/contexts.h"
#include "firmware/vvc/picture.h"

#define CTB_CELLS (MAX_CTB_SIZE >> LOG2_CELL)
#define VPDU_CELLS (1 << (LOG2_VPDU - LOG2_CELL))

enum pred_mode {
	MODE_INTER,
	MODE_INTRA,
	MODE_IBC,
	MODE_PALETTE
};

enum tree_type {
	TREE_SINGLE,
	TREE_LUMA,
	TREE_CHROMA
};

/* modeType: the modes that the units of a subtree may have. */
enum mode_type {
	MODES_ALL,
	MODES_INTER,
	MODES_INTRA
};

enum cell_flag {
	CELL_SKIPPED = 1 << 0,
	CELL_MIP = 1 << 1,
	CELL_SUB_BLOCKS = 1 << 2, /* merge_subblock_flag or inter_affine_flag */
	CELL_AFFINE = 1 << 3,
	CELL_SIX_PARAMETERS = 1 << 4,
	CELL_VARIES = 1 << 5, /* its unit's other cells can have other motion */
};

/* What later blocks need to know of a coding unit. */
struct cell {
	struct motion motion;
	uint16_t x, y;
	uint8_t log2_width : 4;
	uint8_t log2_height : 4;
	uint8_t qt_depth : 4;
	uint8_t mode : 4;
	uint8_t intra_mode; /* as a candidate for the mode list */
	uint8_t flags;
} __attribute__((aligned(32)));

/* Likewise of a transform unit, for deblocking and the prediction of QP. Laid out in edges.c. */
typedef uint32_t trace;

/* How a unit's motion varies inside it. */
enum motion_field {
	FIELD_UNIFORM,
	FIELD_AFFINE,
	FIELD_TEMPORAL,
	FIELD_GEOMETRIC
};

enum isp_split {
	ISP_NONE,
	ISP_HORIZONTAL,
	ISP_VERTICAL
};

/* The neighbours that a cross-component linear model is fitted to. */
enum cclm_mode {
	CCLM_NONE,
	CCLM_BOTH,
	CCLM_LEFT,
	CCLM_TOP
};

#define MAX_TRANSFORM_UNITS 16

/* In luma samples. */
struct transform_unit {
	struct rect area;
	bool coded[NUM_COMPONENTS];
	uint8_t joint;
};

/* What the transform blocks of a unit have seen, for lfnst_idx and mts_idx. */
enum coefficient_flag {
	SAW_TRANSFORM_SKIP = 1 << 0,
	SAW_LUMA_TRANSFORM_SKIP = 1 << 1,
	SAW_AC_FOR_LFNST = 1 << 2,
	SAW_OUTSIDE_LFNST = 1 << 3,
	SAW_AC_FOR_MTS = 1 << 4,
	SAW_OUTSIDE_MTS = 1 << 5,
};

struct coding_unit {
	int x, y;
	int width, height;
	int log2_width, log2_height;
	int qt_depth;
	enum tree_type tree;
	enum pred_mode mode;
	unsigned int flags; /* of its cells */
	bool has_left, has_top;
	bool act, merged;
	int qp;

	/* Intra and CIIP */
	int decoded_left, decoded_top; /* luma samples along each side, and on past its end */
	int luma_mode, chroma_mode;
	uint8_t ref_line, ciip_weight;
	bool bdpcm[MAX_PLANES], mip_transposed, chroma_mip;
	uint8_t cclm; /* &enum cclm_mode */
	enum isp_split isp;

	/* Residual */
	uint8_t sbt; /* the first transform unit's share in quarters, or 0 */
	bool sbt_horizontal, sbt_second;
	unsigned int saw; /* &enum coefficient_flag bits */
	int num_units;

	/* Inter. The fields after the first start with what an earlier unit left. */
	enum motion_field field;
	struct motion motion; /* of a geometric unit, that along the line */
	struct affine affine[2]; /* as its sub-blocks use it */
	struct motion partition[2];
	struct ramp line;
	/* Masks of the cells along its left and top whose neighbour moves otherwise. */
	uint32_t discontinuous[2];
};

/* What a chroma tree needs to know of the luma at some place. */
struct luma_note {
	uint8_t mode;
	int8_t qp;
};

/* The last few motions, oldest first (8.5.2.16). */
#define HISTORY_SIZE 5

struct history {
	struct motion entry[HISTORY_SIZE];
	int count;
};

#define MAX_PALETTE_PREDICTOR 63

struct palette {
	sample entry[NUM_COMPONENTS][MAX_PALETTE_PREDICTOR];
	int size[MAX_PLANES];
};

/* What a row of a wavefront takes over from the row above. */
struct entropy_state {
	struct context contexts[NUM_CONTEXTS];
	struct palette palette;
};

/* What residual coding needs to know of its block. */
struct residual_context {
	enum component component;
	int log2_width, log2_height;
};

typedef void parse_residual_fn(struct parser *p, struct residual *residual,
			       const struct residual_context *context);

struct parser {
	struct cabac cabac;
	struct entropy_state entropy;
	const struct vvc_picture *pic;
	const struct slice *slice;
	parse_residual_fn *parse_residual;
	struct inspector inspector;
	int log2_max_tb, log2_max_ts;

	/* The coding tree unit. */
	int ctb_x, ctb_y;
	int ctb_mask; /* of a position within a CTB */
	struct ctu *ctu;
	struct commands *commands;
	uint16_t *ref_lines;
	bool has_left, has_top, has_top_right;
	bool broken; /* it has a value that the standard forbids */
	uint32_t unfiltered[2]; /* its lines of cells that have no deblocking, by direction */
	bool luma_allows_cclm; /* in this VPDU of a dual tree */

	struct coding_unit cu;
	struct transform_unit units[MAX_TRANSFORM_UNITS];

	/* Quantisation groups. */
	int qp, last_qp;
	bool wants_qp_delta, wants_chroma_qp_offset;
	int cu_chroma_qp_offset[3];

	struct history history, ibc_history;

	/* The scan of the picture. */
	const struct run *run;
	bool lost; /* the rest of the slice */
	struct entropy_state wavefront;

	/* Neighbouring cells, by plane. Only a dual tree has chroma cells. */
	struct cell *cells[MAX_PLANES];
	trace *traces[MAX_PLANES];

	/*
	 * The models of affine units, by the 8x8 block of their corner: in this CTB and the one before,
	 * and in this row and the one above for units on a row's bottom edge.
	 */
	struct affine affine[2][CTB_CELLS / 2][CTB_CELLS / 2][2];
	struct affine (*bottom_affine[2])[2];

	struct motion temporal[CTB_CELLS / 2][CTB_CELLS / 2]; /* of a FIELD_TEMPORAL unit */
	struct luma_note luma_notes[VPDU_CELLS][2 * VPDU_CELLS]; /* a row has room to overrun */
};

static inline unsigned int parse_bin(struct parser *p, int context)
{
	return cabac_bin(&p->cabac, &p->entropy.contexts[context]);
}

static ALWAYS_INLINE struct bins bins(struct parser *p)
{
	return (struct bins){ .parser = p, .decision = parse_bin, .cabac = &p->cabac };
}

/*
 * The cell above and to the left of a block at a luma position, in its tree. Those
 * before it go down the left side, and those after it along the top.
 */
static inline struct cell *corner_cell(const struct parser *p, enum tree_type tree, int x, int y)
{
	return &p->cells[tree == TREE_CHROMA][diagonal_of(x, y)];
}

/* Whether a neighbouring cell is that of a position, which it is not before that is decoded. */
static inline bool cell_covers(const struct cell *cell, int x, int y)
{
	return !((unsigned int)(x - cell->x) >> cell->log2_width |
		 (unsigned int)(y - cell->y) >> cell->log2_height);
}

static inline bool slice_is_intra(const struct parser *p)
{
	return p->slice->params.sh_slice_type == SLVPU_VVC_SLICE_TYPE_I;
}

static inline bool has_dual_tree(const struct parser *p)
{
	return slice_is_intra(p) && SPS_HAS(p->pic, QTBTT_DUAL_TREE_INTRA);
}

static inline bool has_luma(const struct parser *p)
{
	return p->cu.tree != TREE_CHROMA;
}

static inline bool has_chroma(const struct parser *p)
{
	return p->cu.tree != TREE_LUMA && p->pic->planes > 1;
}

static inline const struct luma_note *luma_at_centre(const struct parser *p)
{
	const struct coding_unit *cu = &p->cu;

	return &p->luma_notes[((cu->y + cu->height / 2) >> LOG2_CELL) % VPDU_CELLS]
			     [((cu->x + cu->width / 2) >> LOG2_CELL) % VPDU_CELLS];
}

/* lumaIntraPredMode */
static inline int collocated_luma_mode(const struct parser *p)
{
	if (p->cu.tree == TREE_CHROMA)
		return luma_at_centre(p)->mode;
	return p->cu.flags & CELL_MIP ? INTRA_PLANAR : p->cu.luma_mode;
}

/* The motion of the current unit's cell at @x, @y luma samples from its corner. */
static ALWAYS_INLINE struct motion motion_at(const struct parser *p, int x, int y)
{
	const struct coding_unit *cu = &p->cu;
	struct motion motion = cu->motion;
	int distance;

	switch (cu->field) {
	case FIELD_AFFINE:
		motion.mv[0] = affine_mv(&cu->affine[0], x + 2, y + 2);
		motion.mv[1] = affine_mv(&cu->affine[1], x + 2, y + 2);
		return motion;
	case FIELD_TEMPORAL:
		return p->temporal[y >> 3][x >> 3];
	case FIELD_GEOMETRIC: /* 8.5.7.3 */
		distance = cu->line.origin + (x + 2) * cu->line.across + (y + 2) * cu->line.down;
		return abs(distance) < 32 ? motion : cu->partition[distance < 0];
	default:
		return motion;
	}
}

/* parse_alf.c */
void vvc_parse_ctu_alf(struct parser *p);

/* parse_tree.c */
void vvc_parse_coding_tree(struct parser *p);

/* parse_cu.c */
struct unit_place {
	int x, y;
	int log2_width, log2_height;
	int qt_depth;
	enum tree_type tree;
	enum mode_type modes;
	bool allows_cclm;
};

void vvc_parse_coding_unit(struct parser *p, const struct unit_place *place);
void vvc_conceal_ctu(struct parser *p);

/* parse_intra.c */
void vvc_parse_intra_modes(struct parser *p, bool allows_cclm);

/* emit_intra.c */
void vvc_find_decoded_neighbours(struct parser *p);

/* Sets up the prediction of a block of an intra or CIIP unit. @area is in luma samples. */
void vvc_set_intra(const struct parser *p, struct transform_block *block, const struct rect *area);
int vvc_lfnst_mode(const struct parser *p, const struct transform_block *block);

/* parse_palette.c */
void vvc_parse_palette(struct parser *p);

/* parse_inter.c */
void vvc_parse_inter(struct parser *p);
void vvc_parse_ibc(struct parser *p);

/* emit_inter.c */
struct inter_block *vvc_emit_inter(struct parser *p, const struct rect *area,
				   const struct motion *motion);
void vvc_emit_translation(struct parser *p, bool may_dmvr, bool may_bdof);
void vvc_emit_temporal(struct parser *p);
void vvc_emit_geometric(struct parser *p, int partition_idx);
void vvc_emit_copy(struct parser *p);

/* An affine unit's motion as it is coded: the vectors of two or three corners for each list. */
struct control_points {
	struct motion motion; /* without vectors */
	struct mv mv[2][3];
	bool six_parameters;
};

void vvc_emit_affine(struct parser *p, const struct control_points *points);

/* mv_prediction.c */
enum neighbour {
	A0,
	A1,
	A2,
	B0,
	B1,
	B2,
	B3
};

/* Those of the current unit that are available and have its mode, else NULL. */
const struct cell *vvc_neighbour(const struct parser *p, enum neighbour which, bool for_merge);
bool vvc_collocated_mv(const struct parser *p, stored_motion stored, int col_list, int ref,
		       struct mv *mv);
bool vvc_temporal_mv(const struct parser *p, int list, int ref, bool try_centre, struct mv *mv);
bool vvc_temporal_motion(const struct parser *p, bool try_centre, struct motion *motion);
void vvc_merge_candidates(const struct parser *p, int last, struct motion *list);
struct mv vvc_predict_mv(const struct parser *p, int list, int ref, int mvp_flag, int amvr_shift);
struct mv vvc_predict_block_vector(const struct parser *p, int index);
void vvc_remember_motion(struct history *history, const struct motion *motion);

/* A neighbour's list that points into picture @ref, trying @list first; or -1. */
static inline int list_into(const struct motion *motion, int list, int ref)
{
	return motion->ref[list] == ref ? list : motion->ref[!list] == ref ? !list : -1;
}

/* sub_block_prediction.c. Returns false for the temporal candidate, which it leaves in p->temporal. */
bool vvc_sub_block_merge(struct parser *p, int index, struct control_points *points);
void vvc_predict_corners(const struct parser *p, struct control_points *points, int list,
			 int mvp_flag, int amvr_shift);

/* parse_tu.c */
void vvc_parse_transform_tree(struct parser *p);
void vvc_skip_transform_tree(struct parser *p);
struct transform_block *vvc_emit_transform(struct parser *p, int plane, const struct rect *area);

/* qp.c */
void vvc_start_qp_group(struct parser *p, int x, int y);
void vvc_parse_qp_changes(struct parser *p, bool luma, bool chroma);

/* Qp'Cb, Qp'Cr or Qp'CbCr, by @index from 0. */
int vvc_chroma_qp(const struct parser *p, int index);

/* parse_residual.c, once for each instruction set; parse_residual_ts.c */
parse_residual_fn vvc_parse_residual_c, vvc_parse_residual_avx2, vvc_parse_residual_ts;

/* edges.c */
void vvc_edges_start_ctu(struct parser *p);
void vvc_edges_compare_motion(struct parser *p);
void vvc_edges_finish_unit(struct parser *p);
int vvc_trace_qp(trace luma);

/* inspect.c; called only with a record */
void vvc_inspect_unit(const struct parser *p);

#endif
