/* SPDX-License-Identifier: MIT */
/* The parsing stage: its state, and the calls between its files. */
#ifndef FIRMWARE_VVC_PARSE_PARSER_H
#define FIRMWARE_VVC_PARSE_PARSER_H

#include "firmware/common/inspector.h"
#include "firmware/common/neighbour_cells.h"
#include "firmware/common/syntax.h"
#include "firmware/vvc/parse/contexts.h"
#include "firmware/vvc/picture.h"

#define CELL_SIZE (1 << LOG2_CELL)
#define VPDU_CELLS (VPDU_SIZE / CELL_SIZE)

/* The size of a temporal candidate's sub-blocks, which is also that of the smallest affine unit. */
#define LOG2_SUB_BLOCK 3
#define SUB_BLOCK_SIZE (1 << LOG2_SUB_BLOCK)
#define CTB_SUB_BLOCKS (MAX_CTB_SIZE / SUB_BLOCK_SIZE)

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
	CELL_VARIES = 1 << 5, /* the motion may differ from cell to cell of the unit */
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

/* What deblocking and QP prediction need to know of a transform block. edges.c has its layout. */
typedef uint32_t tb_info;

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
	uint8_t joint; /* &enum joint_mode */
};

/* What has been seen in a unit's residuals. It decides whether lfnst_idx and mts_idx are coded. */
enum coefficient_flag {
	SAW_TRANSFORM_SKIP = 1 << 0,
	SAW_LUMA_TRANSFORM_SKIP = 1 << 1,
	SAW_AC_FOR_LFNST = 1 << 2, /* !LfnstDcOnly */
	SAW_OUTSIDE_LFNST = 1 << 3, /* !LfnstZeroOutSigCoeffFlag */
	SAW_AC_FOR_MTS = 1 << 4, /* !MtsDcOnly */
	SAW_OUTSIDE_MTS = 1 << 5, /* !MtsZeroOutSigCoeffFlag */
};

struct coding_unit {
	int x, y;
	int width, height;
	int log2_width, log2_height;
	int qt_depth;
	enum tree_type tree;
	enum pred_mode mode;
	unsigned int flags; /* &enum cell_flag bits */
	bool has_left, has_top;
	bool act; /* cu_act_enabled_flag */
	bool merged; /* general_merge_flag */
	int qp;

	/* Intra and CIIP */
	int decoded_left, decoded_top; /* how many neighbouring luma samples are available */
	int luma_mode, chroma_mode;
	uint8_t ref_line, ciip_weight;
	bool ciip, bdpcm[MAX_PLANES], mip_transposed, chroma_mip;
	uint8_t cclm; /* &enum cclm_mode */
	enum isp_split isp;

	/* Residual */
	bool sbt, sbt_quad, sbt_horizontal;
	bool sbt_second; /* cu_sbt_pos_flag: the residual is in the second transform unit */
	unsigned int saw; /* &enum coefficient_flag bits */
	int num_units;

	/* Inter. From @motion on, the fields are not cleared between units. */
	enum motion_field field;
	struct motion motion; /* in a geometric unit, that of the cells on the line */
	struct affine affine[2]; /* as its sub-blocks use it */
	struct motion partition[2];
	struct ramp line;
	/* For its left and top edges, a mask of the cells where the motion makes bS 1. */
	uint32_t discontinuous[2];
};

/* What a unit of a chroma tree takes from the luma unit at its centre. */
struct collocated_luma {
	uint8_t mode;
	int8_t qp;
};

#define HISTORY_SIZE 5

/* HmvpCandList or HmvpIbcCandList, oldest first (8.5.2.16). */
struct history {
	struct motion entry[HISTORY_SIZE];
	int count;
};

#define MAX_PALETTE_PREDICTOR 63

/* PredictorPaletteEntries and PredictorPaletteSize */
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
	uint32_t unfiltered[2]; /* masks of its cells' edges that are not deblocked, by direction */
	bool luma_allows_cclm; /* in this VPDU of a dual tree */

	struct coding_unit cu;
	struct transform_unit units[MAX_TRANSFORM_UNITS];

	/* Quantisation groups. */
	int qp, last_qp;
	bool wants_qp_delta; /* !IsCuQpDeltaCoded */
	bool wants_chroma_qp_offset; /* !IsCuChromaQpOffsetCoded */
	int cu_chroma_qp_offset[NUM_CHROMA_QPS];

	struct history history, ibc_history;

	/* The scan of the picture. */
	const struct run *run;
	bool lost; /* the slice is damaged, and the rest of it is concealed */
	struct entropy_state wavefront;

	/* Neighbouring cells, by plane. Only a dual tree has chroma cells. */
	struct cell *cells[MAX_PLANES];
	tb_info *tb_info[MAX_PLANES];

	/*
	 * The models that later units can inherit from affine units. See affine_in_ctb() and
	 * affine_on_bottom().
	 */
	struct affine affine[2][CTB_SUB_BLOCKS][CTB_SUB_BLOCKS][2];
	struct affine (*bottom_affine[2])[2];

	struct motion temporal[CTB_SUB_BLOCKS][CTB_SUB_BLOCKS]; /* of a FIELD_TEMPORAL unit */

	/*
	 * The cells of the current VPDU. A row is twice as long, as whole rows are written at once.
	 */
	struct collocated_luma collocated_luma[VPDU_CELLS][2 * VPDU_CELLS];
};

static inline unsigned int parse_bin(struct parser *p, int context)
{
	return cabac_bin(&p->cabac, &p->entropy.contexts[context]);
}

static ALWAYS_INLINE struct bins bins(struct parser *p)
{
	return (struct bins){ .parser = p, .decision = parse_bin, .cabac = &p->cabac };
}

/* chType */
static inline int first_plane(enum tree_type tree)
{
	return tree == TREE_CHROMA ? PLANE_CHROMA : PLANE_LUMA;
}

/*
 * The cell above and to the left of a block at a luma position, in its tree. Those
 * before it go down the left side, and those after it along the top.
 */
static inline struct cell *corner_cell(const struct parser *p, enum tree_type tree, int x, int y)
{
	return &p->cells[first_plane(tree)][diagonal_of(x, y)];
}

/* The neighbour to the left of a block, @y luma samples down from its @corner. */
static inline const struct cell *cell_left(const struct cell *corner, int y)
{
	return corner - 1 - (y >> LOG2_CELL);
}

/* The neighbour above a block, @x luma samples along from its @corner. */
static inline const struct cell *cell_above(const struct cell *corner, int x)
{
	return corner + 1 + (x >> LOG2_CELL);
}

/*
 * Whether the unit of a cell contains a luma position. If the position has not been decoded yet,
 * its diagonal still holds the cell of an earlier unit, which does not.
 */
static inline bool cell_covers(const struct cell *cell, int x, int y)
{
	return !((unsigned int)(x - cell->x) >> cell->log2_width |
		 (unsigned int)(y - cell->y) >> cell->log2_height);
}

/* condL + condA (9.3.4.2.2): how many of the luma units to the left and above have @flag. */
static inline int neighbours_with(const struct parser *p, enum cell_flag flag)
{
	const struct cell *corner = corner_cell(p, TREE_LUMA, p->cu.x, p->cu.y);

	return (p->cu.has_left & !!(cell_left(corner, 0)->flags & flag)) +
	       (p->cu.has_top & !!(cell_above(corner, 0)->flags & flag));
}

static inline struct rect unit_rect(const struct coding_unit *cu)
{
	return (struct rect){ cu->x, cu->y, cu->width, cu->height };
}

static inline int unit_area(const struct coding_unit *cu)
{
	return cu->width * cu->height;
}

static inline int shorter_side(const struct coding_unit *cu)
{
	return imin(cu->width, cu->height);
}

static inline int longer_side(const struct coding_unit *cu)
{
	return imax(cu->width, cu->height);
}

/* Whether neither side of the unit is longer than MaxTbSizeY. */
static inline bool fits_one_transform(const struct parser *p)
{
	return imax(p->cu.log2_width, p->cu.log2_height) <= p->log2_max_tb;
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

static inline const struct collocated_luma *luma_at_centre(const struct parser *p)
{
	const struct coding_unit *cu = &p->cu;

	return &p->collocated_luma[((cu->y + cu->height / 2) >> LOG2_CELL) % VPDU_CELLS]
				  [((cu->x + cu->width / 2) >> LOG2_CELL) % VPDU_CELLS];
}

/* lumaIntraPredMode */
static inline int collocated_luma_mode(const struct parser *p)
{
	if (p->cu.tree == TREE_CHROMA)
		return luma_at_centre(p)->mode;
	return p->cu.flags & CELL_MIP ? INTRA_PLANAR : p->cu.luma_mode;
}

/* Log2ParMrgLevel: the size of a merge estimation region. */
static inline int log2_merge_region(const struct parser *p)
{
	return p->pic->sps.sps_log2_parallel_merge_level_minus2 + 2;
}

/* Makes one list of @motion use entry @ref_idx of the slice's reference picture list. */
static inline void set_reference(const struct parser *p, struct motion *motion, int list,
				 int ref_idx)
{
	motion->ref_idx[list] = (int8_t)ref_idx;
	motion->ref[list] = (int8_t)p->slice->params.ref_idx[list][ref_idx];
}

/* Whether a reference that @motion uses has explicit weights. */
static inline bool has_weights(const struct slice *slice, const struct motion *motion)
{
	/* The masks move up by one, so that the index -1 of an unused list finds a 0. */
	const unsigned int l0 = slice->weighted[0] << 1, l1 = slice->weighted[1] << 1;

	return (l0 >> (motion->ref_idx[0] + 1) | l1 >> (motion->ref_idx[1] + 1)) & 1;
}

/* The motion that ColPic has stored for a luma position. */
static inline stored_motion collocated_motion(const struct parser *p, int x, int y)
{
	const int row = y >> LOG2_STORED_GRID, column = x >> LOG2_STORED_GRID;

	return p->slice->collocated->block[row * p->pic->motion_stride + column];
}

/* Cells whose motionIdx is nearer to 0 than this take the motion of both partitions (8.5.7.3). */
#define GEOMETRIC_LINE_WIDTH 32

/* The motion of the current unit's cell at @x, @y luma samples from its corner. */
static ALWAYS_INLINE struct motion motion_at(const struct parser *p, int x, int y)
{
	const struct coding_unit *cu = &p->cu;
	const int centre_x = x + CELL_SIZE / 2, centre_y = y + CELL_SIZE / 2;
	struct motion motion = cu->motion;
	int distance;

	switch (cu->field) {
	case FIELD_AFFINE:
		motion.mv[0] = affine_mv(&cu->affine[0], centre_x, centre_y);
		motion.mv[1] = affine_mv(&cu->affine[1], centre_x, centre_y);
		return motion;
	case FIELD_TEMPORAL:
		return p->temporal[y >> LOG2_SUB_BLOCK][x >> LOG2_SUB_BLOCK];
	case FIELD_GEOMETRIC:
		distance = cu->line.origin + centre_x * cu->line.across + centre_y * cu->line.down;
		return abs(distance) < GEOMETRIC_LINE_WIDTH ? motion : cu->partition[distance < 0];
	default:
		return motion;
	}
}

/*
 * The models, by list, of the affine unit whose corner is at @x, @y in this CTB or the one before.
 */
static inline struct affine *affine_in_ctb(struct parser *p, int x, int y)
{
	const int row = (y & p->ctb_mask) >> LOG2_SUB_BLOCK;
	const int column = (x & p->ctb_mask) >> LOG2_SUB_BLOCK;

	return p->affine[x >> p->pic->log2_ctb & 1][row][column];
}

/* Likewise for a unit that touches the bottom of CTB row @ctb_y: this one or the one above. */
static inline struct affine *affine_on_bottom(const struct parser *p, int x, int ctb_y)
{
	return p->bottom_affine[ctb_y & 1][x >> LOG2_SUB_BLOCK];
}

/* alf.c */
void vvc_parse_ctu_alf(struct parser *p);

/* tree.c */
void vvc_parse_coding_tree(struct parser *p);

/* cu.c */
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

/* intra.c */
void vvc_parse_intra_modes(struct parser *p, bool allows_cclm);

/* emit_intra.c */
void vvc_find_decoded_neighbours(struct parser *p);

/* Sets up the prediction of a block of an intra or CIIP unit. @area is in luma samples. */
void vvc_set_intra(const struct parser *p, struct transform_block *block, const struct rect *area);
int vvc_lfnst_mode(const struct parser *p, const struct transform_block *block);

/* palette.c */
void vvc_parse_palette(struct parser *p);

/* inter.c */
void vvc_parse_inter(struct parser *p);
void vvc_parse_ibc(struct parser *p);

/* emit_inter.c */
struct inter_block *vvc_emit_inter(struct parser *p, const struct rect *area,
				   const struct motion *motion);

/* @refinements has those of INTER_DMVR and INTER_BDOF that the unit's mode allows. */
void vvc_emit_translation(struct parser *p, unsigned int refinements);
void vvc_emit_temporal(struct parser *p);
void vvc_emit_geometric(struct parser *p, int partition_idx);
void vvc_emit_copy(struct parser *p);

enum corner {
	TOP_LEFT,
	TOP_RIGHT,
	BOTTOM_LEFT,
	BOTTOM_RIGHT,
	NUM_CORNERS
};

/* The bottom right corner is never a control point. */
#define MAX_CONTROL_POINTS 3

/* An affine unit's motion as it is coded: the vectors of two or three corners for each list. */
struct control_points {
	struct motion motion; /* without vectors */
	struct mv mv[2][MAX_CONTROL_POINTS];
	bool six_parameters;
};

void vvc_emit_affine(struct parser *p, const struct control_points *points);

/* motion/mv_prediction.c */

/*
 * The spatial neighbours of a unit:
 *
 *   B2 B3 .. B1 B0
 *   A2 +------+
 *   .. |      |
 *   A1 +------+
 *   A0
 */
enum neighbour {
	A0,
	A1,
	A2,
	B0,
	B1,
	B2,
	B3
};

/* A merge candidate cannot come from the unit's own merge estimation region. A predictor can. */
enum neighbour_use {
	FOR_PREDICTOR,
	FOR_MERGE
};

/* Where temporal prediction looks in ColPic. */
enum temporal_source {
	BOTTOM_RIGHT_ONLY,
	BOTTOM_RIGHT_OR_CENTRE
};

/* Returns NULL unless the neighbour is available and has the current unit's prediction mode. */
const struct cell *vvc_neighbour(const struct parser *p, enum neighbour which,
				 enum neighbour_use use);

/* These three return whether there is a temporal prediction. */
bool vvc_collocated_mv(const struct parser *p, stored_motion stored, int col_list, int ref,
		       struct mv *mv);
bool vvc_temporal_mv(const struct parser *p, int list, int ref, enum temporal_source source,
		     struct mv *mv);
bool vvc_temporal_motion(const struct parser *p, enum temporal_source source,
			 struct motion *motion);

void vvc_merge_candidates(const struct parser *p, int last, struct motion *list);
struct mv vvc_predict_mv(const struct parser *p, int list, int ref, int mvp_flag, int amvr_shift);
struct mv vvc_predict_block_vector(const struct parser *p, int index);
void vvc_update_history(struct history *history, const struct motion *motion);

/* The list of @motion that points into picture @ref, trying @list first; or -1. */
static inline int list_into(const struct motion *motion, int list, int ref)
{
	if (motion->ref[list] == ref)
		return list;
	return motion->ref[!list] == ref ? !list : -1;
}

/* motion/sub_block_prediction.c */
enum sub_block_candidate {
	CANDIDATE_TEMPORAL, /* its motion is in p->temporal */
	CANDIDATE_AFFINE, /* its motion is in @points */
};

enum sub_block_candidate vvc_sub_block_merge(struct parser *p, int index,
					     struct control_points *points);
void vvc_predict_corners(struct parser *p, struct control_points *points, int list, int mvp_flag,
			 int amvr_shift);

/* tu.c */
void vvc_parse_transform_tree(struct parser *p);
void vvc_skip_transform_tree(struct parser *p);
struct transform_block *vvc_emit_transform(struct parser *p, int plane, const struct rect *area);

/* qp.c */
void vvc_start_qp_group(struct parser *p, int x, int y);
void vvc_parse_qp_changes(struct parser *p, bool luma, bool chroma);

int vvc_chroma_qp(const struct parser *p, enum chroma_qp which);

/* Qp'Y, Qp'Cb or Qp'Cr; or Qp'CbCr where Cb and Cr have equal residuals. */
static inline int qp_prime(const struct parser *p, enum component c, enum joint_mode joint)
{
	if (c == COMPONENT_Y)
		return p->cu.qp + qp_bd_offset(p->pic);
	return vvc_chroma_qp(p, joint == JOINT_EQUAL ? QP_CBCR : QP_CB + (c - COMPONENT_CB));
}

/* QpPrimeTsMin */
static inline int min_transform_skip_qp(const struct parser *p)
{
	return 4 + 6 * p->pic->sps.sps_min_qp_prime_ts;
}

/* residual.c, once for each instruction set, and residual_ts.c */
parse_residual_fn vvc_parse_residual_c, vvc_parse_residual_avx2, vvc_parse_residual_ts;

/* edges.c */
void vvc_edges_start_ctu(struct parser *p);
void vvc_edges_compare_motion(struct parser *p);
void vvc_edges_finish_unit(struct parser *p);
int vvc_luma_qp_of(tb_info luma);

/* inspect.c; called only with a record */
void vvc_inspect_unit(const struct parser *p);

#endif
