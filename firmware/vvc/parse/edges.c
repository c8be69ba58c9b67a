// SPDX-License-Identifier: MIT
/*
 * Which edges the deblocking filter takes, how hard and how far (8.8.3.2 to 8.8.3.6.2).
 *
 * At the end of a coding unit, each of its transform blocks is described in one word, a tb_info.
 * How an edge is filtered depends only on the words of its P and Q sides, and on whether their
 * motion differs. Flags are tested for both sides at once, by combining the two words.
 */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/tables/thresholds.h"

/*
 * The layout of a tb_info. @c counts the components of a plane: it is 0 for Y or Cb, and 1 for Cr.
 * The byte at TB_QP_SHIFT() holds QpY + QP_BIAS, or Qp'Cb or Qp'Cr.
 */
#define TB_QP_SHIFT(c) (8 * (c))
#define TB_CODED(c) (1U << (16 + (c)))
#define TB_INTRA (1U << 18) /* or CIIP */
#define TB_BDPCM (1U << 19)
#define TB_PALETTE (1U << 20)
/* A chroma block has at least 8 samples across its edges of this direction. */
#define TB_LARGE(direction) (1U << (21 + (direction)))
/* This is never stored. p_side() adds it where the motion differs across an edge. */
#define TB_DISCONTINUOUS (1U << 23)
/* A luma block has three bits here for maxFilterLength: how many samples a filter may change. */
#define TB_LENGTH_SHIFT(direction) (24 + 4 * (direction))

/* No block has this word. */
#define TB_NONE UINT32_MAX

/* The largest QpBdOffset. */
#define QP_BIAS 12

/* Vectors that differ by half a luma sample make bS 1. */
#define FAR_MV (1 << (MV_FRACTION_BITS - 1))

/* Chroma edges, and those of sub-blocks, are filtered on a grid of 8 of their own samples. */
#define COARSE_GRID 8

static inline int qp_byte(tb_info info, int c)
{
	return (uint8_t)(info >> TB_QP_SHIFT(c));
}

int vvc_luma_qp_of(tb_info luma)
{
	return qp_byte(luma, 0) - QP_BIAS;
}

static inline int max_filter_length(tb_info luma, int direction)
{
	return (int)(luma >> TB_LENGTH_SHIFT(direction) & low_bits(3));
}

/* 8.8.3.2. No edge is filtered on a virtual boundary, or where the CTU's own border is closed. */
void vvc_edges_start_ctu(struct parser *p)
{
	const struct vvc_picture *pic = p->pic;

	for (int direction = 0; direction < 2; direction++) {
		const bool vertical = direction == EDGE_VERTICAL;
		const int start = (vertical ? p->ctb_x : p->ctb_y) << pic->log2_ctb;
		const int boundary =
			virtual_boundary(pic, direction, start, start + p->ctb_mask + 1);
		uint32_t mask = boundary < 0 ? 0 : 1U << ((boundary - start) >> LOG2_CELL);

		if (!start || !may_deblock(pic, p->ctu, p->ctu - (vertical ? 1 : pic->ctb_columns)))
			mask |= 1;
		p->unfiltered[direction] = SLICE_HAS(p->slice, DEBLOCKING_FILTER_DISABLED) ? ~0U :
											     mask;
	}
}

/* @position is the x of a vertical edge, or the y of a horizontal one. */
static inline bool is_filtered(const struct parser *p, int direction, int position)
{
	return !(p->unfiltered[direction] >> ((position & p->ctb_mask) >> LOG2_CELL) & 1);
}

/* These return 0 or 1 and are joined with |, as branches on them would be hard to predict. */
static inline unsigned int is_far(int difference)
{
	return (unsigned int)(difference + FAR_MV - 1) > 2 * (FAR_MV - 1);
}

static inline unsigned int mv_is_far(struct mv a, struct mv b)
{
	return is_far(a.x - b.x) | is_far(a.y - b.y);
}

/*
 * 8.8.3.5: whether motion makes bS 1. It does not if the two blocks have the same references and
 * nearly the same vectors, either list by list or with the lists crossed.
 */
static inline bool is_discontinuous(const struct motion *a, const struct motion *b)
{
	const bool straight_differs = (a->ref[0] != b->ref[0]) | (a->ref[1] != b->ref[1]) |
				      mv_is_far(a->mv[0], b->mv[0]) | mv_is_far(a->mv[1], b->mv[1]);
	const bool crossed_differs = (a->ref[0] != b->ref[1]) | (a->ref[1] != b->ref[0]) |
				     mv_is_far(a->mv[0], b->mv[1]) | mv_is_far(a->mv[1], b->mv[0]);

	return straight_differs & crossed_differs;
}

/*
 * Returns a mask of the cells along the unit's left or top edge where the motion is discontinuous.
 * Where both sides have uniform motion, one comparison serves for the whole neighbour.
 */
static ALWAYS_INLINE uint32_t compare_side(const struct parser *p, int direction)
{
	const struct coding_unit *cu = &p->cu;
	const bool vertical = direction == EDGE_VERTICAL;
	const struct cell *corner = corner_cell(p, TREE_LUMA, cu->x, cu->y);
	const int cells = (vertical ? cu->height : cu->width) >> LOG2_CELL;
	uint32_t mask = 0;

	for (int at = 0, end; at < cells; at = end) {
		const int along = at * CELL_SIZE;
		const struct cell *cell = vertical ? cell_left(corner, along) :
						     cell_above(corner, along);
		const struct motion own = vertical ? motion_at(p, 0, along) :
						     motion_at(p, along, 0);
		const int neighbour_end = vertical ? cell->y + (1 << cell->log2_height) - cu->y :
						     cell->x + (1 << cell->log2_width) - cu->x;

		end = at + 1;
		if (cu->field == FIELD_UNIFORM && !(cell->flags & CELL_VARIES))
			end = imin(cells, neighbour_end >> LOG2_CELL);
		mask |= (low_bits(end) - low_bits(at)) * is_discontinuous(&own, &cell->motion);
	}
	return mask;
}

/* This must be called before the unit's cells replace those of its neighbours. */
void vvc_edges_compare_motion(struct parser *p)
{
	struct coding_unit *cu = &p->cu;

	if (is_filtered(p, EDGE_VERTICAL, cu->x))
		cu->discontinuous[EDGE_VERTICAL] = compare_side(p, EDGE_VERTICAL);
	if (is_filtered(p, EDGE_HORIZONTAL, cu->y))
		cu->discontinuous[EDGE_HORIZONTAL] = compare_side(p, EDGE_HORIZONTAL);
}

/* An edge of a transform unit or of its sub-blocks, in luma samples of the picture. */
struct line {
	int position; /* across it */
	int start, cells; /* along it */
	tb_info q;
	const tb_info *p; /* that of its first cell */
	ptrdiff_t p_step;
	uint32_t discontinuous; /* a mask of its cells */
};

static ALWAYS_INLINE tb_info p_side(const struct line *line, int cell)
{
	return line->p[cell * line->p_step] | (line->discontinuous >> cell & 1) * TB_DISCONTINUOUS;
}

static ALWAYS_INLINE uint32_t edge_offset(const struct parser *p, int plane, int direction,
					  int across, int along)
{
	const struct plane_layout *layout = &p->pic->plane[plane];
	const int x = direction == EDGE_VERTICAL ? across : along;
	const int y = (direction == EDGE_VERTICAL ? along : across) & p->ctb_mask;

	return (y >> layout->shift_y) * (uint32_t)layout->strip_stride +
	       (x >> layout->shift_x << layout->log2_pixel);
}

/* bS (8.8.3.5) */
static inline int strength_of(tb_info p, tb_info q, int c)
{
	if (p & q & TB_BDPCM)
		return 0;
	if ((p | q) & TB_INTRA)
		return 2;
	return (p | q) & (TB_CODED(c) | TB_DISCONTINUOUS) ? 1 : 0;
}

/* Q, the index of tC' in its table. */
static inline int tc_index(const struct parser *p, enum component c, int qp, int strength)
{
	return qp + 2 * (strength - 1 + p->slice->params.tc_offset_div2[c]);
}

/* Q, the index of beta' in its table. */
static inline int beta_index(const struct parser *p, enum component c, int qp)
{
	return qp + 2 * p->slice->params.beta_offset_div2[c];
}

static inline unsigned int spared_sides(tb_info p, tb_info q)
{
	return (p & TB_PALETTE ? EDGE_SPARE_P : 0) | (q & TB_PALETTE ? EDGE_SPARE_Q : 0);
}

struct luma_segment {
	uint16_t tc;
	uint8_t length_p, length_q, beta;
};

/* 8.8.3.6.2, as far as it does not depend on the samples. */
static ALWAYS_INLINE struct luma_segment describe_luma(const struct parser *p,
						       const struct line *line, int direction,
						       tb_info other)
{
	const int strength = strength_of(other, line->q, 0);
	const int qp = (vvc_luma_qp_of(other) + vvc_luma_qp_of(line->q) + 1) >> 1;
	struct luma_segment s = { 0 };

	if (!strength)
		return s;

	if (SPS_HAS(p->pic, LADF)) {
		s.tc = tc_index(p, COMPONENT_Y, qp, strength) + EDGE_INDEX_BIAS;
		s.beta = beta_index(p, COMPONENT_Y, qp) + EDGE_INDEX_BIAS;
	} else {
		s.tc = edge_tc(tc_index(p, COMPONENT_Y, qp, strength), p->pic->depth);
		s.beta = edge_beta(beta_index(p, COMPONENT_Y, qp));
	}
	s.tc |= spared_sides(other, line->q);

	s.length_p = max_filter_length(other, direction);
	s.length_q = max_filter_length(line->q, direction);
	if (s.length_p == 1 || s.length_q == 1) {
		s.length_p = 1;
		s.length_q = 1;
	}
	/* The standard lets a decoder keep only four lines of the row of CTBs above. */
	if (direction == EDGE_HORIZONTAL && !(line->position & p->ctb_mask))
		s.length_p = imin(s.length_p, 3);
	return s;
}

static NOINLINE void inspect_line(const struct parser *p, const struct line *line, int direction)
{
	for (int i = 0; i < line->cells; i++) {
		const tb_info other = p_side(line, i);
		const int strength = strength_of(other, line->q, 0);
		const int along = line->start + CELL_SIZE * i;

		if (strength)
			inspector_edge(&p->inspector,
				       direction == EDGE_VERTICAL ? line->position : along,
				       direction == EDGE_VERTICAL ? along : line->position,
				       direction, strength, spared_sides(other, line->q));
	}
}

/*
 * Appends the edges of a line, each of two cells. Most cells have the same P side as the one
 * before, and reuse its description.
 */
static ALWAYS_INLINE void list_luma(struct parser *p, const struct line *line, int direction)
{
	struct edge *const list = p->commands->edges[PLANE_LUMA][direction];
	struct edge *edge = list + p->commands->count.edges[PLANE_LUMA][direction];
	const ptrdiff_t stride = p->pic->plane[PLANE_LUMA].strip_stride;
	const uint32_t step = (direction == EDGE_VERTICAL ? stride : SAMPLE_BYTES) * 2 * CELL_SIZE;
	uint32_t offset = edge_offset(p, PLANE_LUMA, direction, line->position, line->start);
	struct luma_segment segment[2] = { 0 };
	tb_info described = TB_NONE;

	for (int i = 0; i < line->cells; i += 2, offset += step) {
		UNROLL
		for (int half = 0; half < 2; half++) {
			const tb_info other = p_side(line, i + half);

			if (other == described)
				segment[half] = segment[!half];
			else
				segment[half] = describe_luma(p, line, direction, other);
			described = other;
		}
		*edge = (struct edge){
			.offset = offset,
			.luma = {
				.tc = { segment[0].tc, i + 1 < line->cells ? segment[1].tc : 0 },
				.length_p = { segment[0].length_p, segment[1].length_p },
				.length_q = { segment[0].length_q, segment[1].length_q },
				.beta = { segment[0].beta, segment[1].beta },
			},
		};
		/* An edge with nothing to filter is overwritten by the next. */
		edge += (edge->luma.tc[0] | edge->luma.tc[1]) != 0;
	}
	p->commands->count.edges[PLANE_LUMA][direction] = edge - list;
	if (unlikely(p->inspector.record))
		inspect_line(p, line, direction);
}

/* Whether the motion of the unit's sub-blocks can be discontinuous across an edge of @direction. */
static bool may_be_discontinuous(const struct coding_unit *cu, int direction)
{
	bool steep = false;

	if (cu->field != FIELD_AFFINE)
		return cu->field == FIELD_TEMPORAL;

	for (int list = 0; list < 2; list++) {
		const struct mv change = direction == EDGE_VERTICAL ? cu->affine[list].across :
								      cu->affine[list].down;
		const int per_cell = CELL_SIZE * imax(abs(change.x), abs(change.y));

		/* Rounding adds less than 1 to the difference between two cells' vectors. */
		steep |= per_cell > (FAR_MV - 1) << AFFINE_SHIFT;
	}
	return steep;
}

/* As compare_side(), for a line inside the unit. */
static uint32_t compare_inside(const struct parser *p, const struct line *line, int direction)
{
	const struct coding_unit *cu = &p->cu;
	const bool vertical = direction == EDGE_VERTICAL;
	const int across = line->position - (vertical ? cu->x : cu->y);
	uint32_t mask = 0;

	if (across % COARSE_GRID || !may_be_discontinuous(cu, direction))
		return 0;
	for (int i = 0; i < line->cells; i++) {
		const int along = line->start + CELL_SIZE * i - (vertical ? cu->y : cu->x);
		const struct motion before = vertical ? motion_at(p, across - CELL_SIZE, along) :
							motion_at(p, along, across - CELL_SIZE);
		const struct motion after = vertical ? motion_at(p, across, along) :
						       motion_at(p, along, across);

		mask |= (uint32_t)is_discontinuous(&before, &after) << i;
	}
	return mask;
}

/*
 * 8.8.3.4: the edges of sub-blocks inside a transform block. @inner starts as the block's own left
 * or top edge, and @size is the distance to the opposite one.
 */
static NOINLINE void list_sub_blocks(struct parser *p, struct line inner, int direction, int size)
{
	const int first = inner.position, origin = direction == EDGE_VERTICAL ? p->cu.x : p->cu.y;
	const tb_info qp_only = qp_byte(inner.q, 0) << TB_QP_SHIFT(0);

	/* The two sides are alike, and coefficients do not count, so only motion can raise bS. */
	inner.p = &inner.q;
	inner.p_step = 0;
	for (int at = COARSE_GRID - (first - origin) % COARSE_GRID; at < size; at += COARSE_GRID) {
		/* The filter is shorter within two cells of the transform block's own edges. */
		const int length = imin(imin(at, size - at) / CELL_SIZE, 3);

		inner.position = first + at;
		inner.q = qp_only | length << TB_LENGTH_SHIFT(direction);
		inner.discontinuous = compare_inside(p, &inner, direction);
		if (inner.discontinuous && is_filtered(p, direction, inner.position))
			list_luma(p, &inner, direction);
	}
}

/* The left or top edge of a transform block. */
static ALWAYS_INLINE struct line side_of(const struct parser *p, int plane, const struct rect *area,
					 tb_info own, int direction)
{
	const bool vertical = direction == EDGE_VERTICAL;

	return (struct line){
		.position = vertical ? area->x : area->y,
		.start = vertical ? area->y : area->x,
		.cells = (vertical ? area->height : area->width) >> LOG2_CELL,
		.q = own,
		.p = &p->tb_info[plane][diagonal_of(area->x, area->y) + (vertical ? -1 : 1)],
		.p_step = vertical ? -1 : 1,
	};
}

static ALWAYS_INLINE void luma_edges(struct parser *p, const struct rect *area, tb_info own,
				     int direction)
{
	const struct coding_unit *cu = &p->cu;
	const bool vertical = direction == EDGE_VERTICAL;
	struct line side = side_of(p, PLANE_LUMA, area, own, direction);

	if (is_filtered(p, direction, side.position)) {
		if (side.position == (vertical ? cu->x : cu->y))
			side.discontinuous =
				cu->discontinuous[direction] >>
				((side.start - (vertical ? cu->y : cu->x)) >> LOG2_CELL);
		else if (cu->flags & CELL_SUB_BLOCKS)
			side.discontinuous = compare_inside(p, &side, direction);
		list_luma(p, &side, direction);
	}
	if ((cu->flags & CELL_SUB_BLOCKS) && may_be_discontinuous(cu, direction))
		list_sub_blocks(p, side, direction, vertical ? area->width : area->height);
}

/* 8.8.3.6.4. Below bS 2, chroma is filtered only between two large blocks. */
static void describe_chroma(const struct parser *p, const struct line *line, int direction,
			    tb_info other, struct edge *edge, int half)
{
	const bool large = other & line->q & TB_LARGE(direction);
	unsigned int flags = spared_sides(other, line->q) | (large ? EDGE_LONG : 0);

	if (direction == EDGE_HORIZONTAL && !(line->position & p->ctb_mask))
		flags |= EDGE_SHORT_P;
	for (int c = 0; c < 2; c++) {
		const int strength = strength_of(other, line->q, c);
		const bool filtered = strength >= (large ? 1 : 2);
		const int qp =
			((qp_byte(other, c) + qp_byte(line->q, c) + 1) >> 1) - qp_bd_offset(p->pic);
		const int tc = tc_index(p, COMPONENT_CB + c, qp, strength);

		edge->chroma.tc[half][c] = filtered ? edge_tc(tc, p->pic->depth) | flags : 0;
		edge->chroma.beta[half][c] = edge_beta(beta_index(p, COMPONENT_CB + c, qp));
	}
}

/*
 * The two halves of an edge lie beside two cells if chroma is subsampled along it, and otherwise
 * beside the same cell.
 */
static ALWAYS_INLINE void chroma_edges(struct parser *p, const struct rect *area, tb_info own,
				       int direction)
{
	const struct plane_layout *plane = &p->pic->plane[PLANE_CHROMA];
	const int shift_across = direction == EDGE_VERTICAL ? plane->shift_x : plane->shift_y;
	const int shift_along = direction == EDGE_VERTICAL ? plane->shift_y : plane->shift_x;
	const tb_info causes = TB_INTRA | TB_CODED(0) | TB_CODED(1);
	const struct line side = side_of(p, PLANE_CHROMA, area, own, direction);
	uint32_t *count = &p->commands->count.edges[PLANE_CHROMA][direction];

	if (side.position % (COARSE_GRID << shift_across) ||
	    !is_filtered(p, direction, side.position))
		return;

	for (int i = 0; i < side.cells; i += 1 << shift_along) {
		const tb_info first = side.p[i * side.p_step];
		const tb_info second = side.p[(i + shift_along) * side.p_step];
		struct edge *edge = &p->commands->edges[PLANE_CHROMA][direction][*count];

		if (!((first | second | own) & causes))
			continue;
		edge->offset = edge_offset(p, PLANE_CHROMA, direction, side.position,
					   side.start + CELL_SIZE * i);
		describe_chroma(p, &side, direction, first, edge, 0);
		if (i + shift_along == side.cells) {
			memset(edge->chroma.tc[1], 0, sizeof(edge->chroma.tc[1]));
		} else if (second != first) {
			describe_chroma(p, &side, direction, second, edge, 1);
		} else {
			memcpy(edge->chroma.tc[1], edge->chroma.tc[0], sizeof(edge->chroma.tc[0]));
			memcpy(edge->chroma.beta[1], edge->chroma.beta[0],
			       sizeof(edge->chroma.beta[0]));
		}
		*count += (edge->chroma.tc[0][0] | edge->chroma.tc[0][1] | edge->chroma.tc[1][0] |
			   edge->chroma.tc[1][1]) != 0;
	}
}

/* Writes the cells along the bottom and the right of a block, from both ends to the middle. */
static void record_info(struct parser *p, int plane, const struct rect *area, tb_info own)
{
	tb_info *first = &p->tb_info[plane][diagonal_of(area->x, area->y + area->height - 1)];
	tb_info *last = &p->tb_info[plane][diagonal_of(area->x + area->width - 1, area->y)];

	do {
		*first++ = own;
		*last-- = own;
	} while (first <= last);
}

static tb_info unit_flags(const struct coding_unit *cu, int plane)
{
	return (cu->mode == MODE_INTRA || cu->ciip ? TB_INTRA : 0) |
	       (cu->bdpcm[plane] ? TB_BDPCM : 0) | (cu->mode == MODE_PALETTE ? TB_PALETTE : 0);
}

/* maxFilterLength (8.8.3.3, 8.8.3.4), for a block that has @size samples across the edge. */
static tb_info luma_filter_length(const struct coding_unit *cu, int size)
{
	if (size <= 4)
		return 1;
	if (size < 32)
		return 3;
	return cu->flags & CELL_SUB_BLOCKS ? 5 : 7;
}

static void finish_luma(struct parser *p, const struct transform_unit *unit)
{
	const struct coding_unit *cu = &p->cu;
	/* Thin sub-partitions share a cell, and only the first of them has an edge on the grid. */
	const struct rect area = { unit->area.x, unit->area.y, imax(unit->area.width, CELL_SIZE),
				   imax(unit->area.height, CELL_SIZE) };
	const tb_info own = unit_flags(cu, PLANE_LUMA) | (cu->qp + QP_BIAS) << TB_QP_SHIFT(0) |
			    (unit->coded[COMPONENT_Y] ? TB_CODED(0) : 0) |
			    luma_filter_length(cu, area.width) << TB_LENGTH_SHIFT(EDGE_VERTICAL) |
			    luma_filter_length(cu, area.height) << TB_LENGTH_SHIFT(EDGE_HORIZONTAL);

	if ((area.x | area.y) & (CELL_SIZE - 1))
		return;
	luma_edges(p, &area, own, EDGE_VERTICAL);
	luma_edges(p, &area, own, EDGE_HORIZONTAL);
	record_info(p, PLANE_LUMA, &area, own);
}

static void finish_chroma(struct parser *p, const struct transform_unit *unit,
			  const struct rect *area)
{
	const struct plane_layout *plane = &p->pic->plane[PLANE_CHROMA];
	tb_info own = unit_flags(&p->cu, PLANE_CHROMA) |
		      (area->width >> plane->shift_x >= 8 ? TB_LARGE(EDGE_VERTICAL) : 0) |
		      (area->height >> plane->shift_y >= 8 ? TB_LARGE(EDGE_HORIZONTAL) : 0);

	for (int c = 0; c < 2; c++) {
		own |= qp_prime(p, COMPONENT_CB + c, unit->joint) << TB_QP_SHIFT(c);
		own |= unit->coded[COMPONENT_CB + c] || unit->joint ? TB_CODED(c) : 0;
	}
	chroma_edges(p, area, own, EDGE_VERTICAL);
	chroma_edges(p, area, own, EDGE_HORIZONTAL);
	record_info(p, PLANE_CHROMA, area, own);
}

void vvc_edges_finish_unit(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;

	for (int i = 0; i < cu->num_units; i++) {
		if (has_luma(p))
			finish_luma(p, &p->units[i]);
		if (has_chroma(p) && !cu->isp)
			finish_chroma(p, &p->units[i], &p->units[i].area);
	}
	/* Sub-partitions divide only luma. The last one carries the chroma of the whole unit. */
	if (has_chroma(p) && cu->isp) {
		const struct rect whole = unit_rect(cu);

		finish_chroma(p, &p->units[cu->num_units - 1], &whole);
	}
}
