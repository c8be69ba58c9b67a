// SPDX-License-Identifier: MIT
/*
 * Which edges the deblocking filter takes, how hard and how far (8.8.3.2 to 8.8.3.6.2).
 *
 * At the end of a coding unit, each of its transform units is described in one word, its trace. The
 * traces on the two sides of an edge, and whether their motion differs, say all there is to know.
 */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/tables/thresholds.h"

/* The low two bytes are QpY + QP_BIAS, or Qp'Cb and Qp'Cr. */
#define TRACE_CODED(c) (1U << (16 + (c)))
#define TRACE_INTRA (1U << 18) /* or CIIP */
#define TRACE_BDPCM (1U << 19)
#define TRACE_PALETTE (1U << 20)
/* How many luma samples a filter may change, by direction; for chroma, 1 or 3. */
#define TRACE_REACH_SHIFT(direction) (24 + 4 * (direction))

#define QP_BIAS 12

int vvc_trace_qp(trace luma)
{
	return (int)(luma & 0xff) - QP_BIAS;
}

static inline int reach_of(trace t, int direction)
{
	return (int)(t >> TRACE_REACH_SHIFT(direction) & 7);
}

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

/* @position is that of a vertical edge's x, or a horizontal one's y. */
static inline bool is_filtered(const struct parser *p, int direction, int position)
{
	return !(p->unfiltered[direction] >> ((position & p->ctb_mask) >> LOG2_CELL) & 1);
}

/* A bit, so that tests combine without branches. */
static inline unsigned int mv_is_far(struct mv a, struct mv b)
{
	return ((unsigned int)(a.x - b.x + 7) > 14) | ((unsigned int)(a.y - b.y + 7) > 14);
}

/* 8.8.3.5: bS is 0 if the two blocks' predictions pair off, straight or crossed. */
static inline bool is_discontinuous(const struct motion *a, const struct motion *b)
{
	const bool straight = (a->ref[0] != b->ref[0]) | (a->ref[1] != b->ref[1]) |
			      mv_is_far(a->mv[0], b->mv[0]) | mv_is_far(a->mv[1], b->mv[1]);
	const bool crossed = (a->ref[0] != b->ref[1]) | (a->ref[1] != b->ref[0]) |
			     mv_is_far(a->mv[0], b->mv[1]) | mv_is_far(a->mv[1], b->mv[0]);

	return straight & crossed;
}

/* Walks the left or top of the unit, a whole neighbour at a time where neither varies. */
static ALWAYS_INLINE uint32_t compare_side(const struct parser *p, int direction)
{
	const struct coding_unit *cu = &p->cu;
	const bool vertical = direction == EDGE_VERTICAL;
	const struct cell *corner = corner_cell(p, TREE_LUMA, cu->x, cu->y);
	const int cells = (vertical ? cu->height : cu->width) >> LOG2_CELL;
	uint64_t mask = 0;

	for (int at = 0, end; at < cells; at = end) {
		const struct cell *cell = corner + (vertical ? -1 - at : 1 + at);
		const struct motion own =
			motion_at(p, vertical ? 0 : 4 * at, vertical ? 4 * at : 0);

		end = at + 1;
		if (cu->field == FIELD_UNIFORM && !(cell->flags & CELL_VARIES))
			end = imin(cells, (vertical ? cell->y + (1 << cell->log2_height) - cu->y :
						      cell->x + (1 << cell->log2_width) - cu->x) >>
						  LOG2_CELL);
		mask |= ((1ULL << end) - (1ULL << at)) &
			-(uint64_t)is_discontinuous(&own, &cell->motion);
	}
	return (uint32_t)mask;
}

/* Before the unit's cells replace its neighbours'. */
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
	trace q;
	const trace *p; /* for its first cell */
	ptrdiff_t p_step;
	uint32_t discontinuous;
};

static ALWAYS_INLINE uint32_t edge_offset(const struct parser *p, int plane, int direction,
					  int across, int along)
{
	const struct plane_layout *layout = &p->pic->plane[plane];
	const int x = direction == EDGE_VERTICAL ? across : along;
	const int y = (direction == EDGE_VERTICAL ? along : across) & p->ctb_mask;

	return (y >> layout->shift_y) * (uint32_t)layout->strip_stride +
	       (x >> layout->shift_x << layout->log2_pixel);
}

static inline int strength_of(trace p, trace q, int component, bool discontinuous)
{
	if (p & q & TRACE_BDPCM)
		return 0;
	return (p | q) & TRACE_INTRA ? 2 : ((p | q) & TRACE_CODED(component)) || discontinuous;
}

static inline unsigned int spared_sides(trace p, trace q)
{
	return (p & TRACE_PALETTE ? EDGE_SPARE_P : 0) | (q & TRACE_PALETTE ? EDGE_SPARE_Q : 0);
}

struct luma_segment {
	uint16_t tc;
	uint8_t length_p, length_q, beta;
};

static ALWAYS_INLINE struct luma_segment describe_luma(const struct parser *p,
						       const struct line *line, int direction,
						       trace other, int strength)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &p->slice->params;
	const int qp = (vvc_trace_qp(other) + vvc_trace_qp(line->q) + 1) >> 1;
	const int tc = qp + 2 * (strength - 1 + params->tc_offset_div2[COMPONENT_Y]);
	const int beta = qp + 2 * params->beta_offset_div2[COMPONENT_Y];
	const bool late = SPS_HAS(p->pic, LADF);
	struct luma_segment s = {
		.tc = (late ? tc + EDGE_INDEX_BIAS : edge_tc(tc, p->pic->depth)) |
		      spared_sides(other, line->q),
		.beta = late ? beta + EDGE_INDEX_BIAS : edge_beta(beta),
		.length_p = reach_of(other, direction),
		.length_q = reach_of(line->q, direction),
	};

	if (s.length_p == 1 || s.length_q == 1) {
		s.length_p = 1;
		s.length_q = 1;
	}
	/* Only four lines of the row above are kept. */
	if (direction == EDGE_HORIZONTAL && !(line->position & p->ctb_mask))
		s.length_p = imin(s.length_p, 3);
	return s;
}

static NOINLINE void inspect_line(const struct parser *p, const struct line *line, int direction)
{
	for (int i = 0; i < line->cells; i++) {
		const trace other = line->p[i * line->p_step];
		const int strength = strength_of(other, line->q, 0, line->discontinuous >> i & 1);
		const int along = line->start + 4 * i;

		if (strength)
			inspector_edge(&p->inspector,
				       direction == EDGE_VERTICAL ? line->position : along,
				       direction == EDGE_VERTICAL ? along : line->position,
				       direction, strength, spared_sides(other, line->q));
	}
}

/* Most cells are like the one before, so a description is kept until the other side changes. */
static ALWAYS_INLINE void list_luma(struct parser *p, const struct line *line, int direction)
{
	struct edge *const list = p->commands->edges[PLANE_LUMA][direction];
	struct edge *edge = list + p->commands->count.edges[PLANE_LUMA][direction];
	const uint32_t step = direction == EDGE_VERTICAL ? 8 * p->pic->plane[0].strip_stride :
							   8 * SAMPLE_BYTES;
	uint32_t offset = edge_offset(p, PLANE_LUMA, direction, line->position, line->start);
	struct luma_segment segment[2] = { 0 };
	uint64_t described = ~0ULL;

	for (int i = 0; i < line->cells; i += 2, offset += step) {
		UNROLL
		for (int half = 0; half < 2; half++) {
			const trace other = line->p[(i + half) * line->p_step];
			const bool moves = line->discontinuous >> (i + half) & 1;
			const uint64_t key = (uint64_t)other << 1 | moves;

			segment[half] = segment[!half];
			if (key != described) {
				const int strength = strength_of(other, line->q, 0, moves);

				segment[half] = strength ? describe_luma(p, line, direction, other,
									 strength) :
							   (struct luma_segment){ 0 };
				described = key;
			}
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
		edge += (edge->luma.tc[0] | edge->luma.tc[1]) != 0;
	}
	p->commands->count.edges[PLANE_LUMA][direction] = edge - list;
	if (unlikely(p->inspector.record))
		inspect_line(p, line, direction);
}

/* Whether sub-blocks can differ enough across any edge that faces @direction. */
static bool may_be_discontinuous(const struct coding_unit *cu, int direction)
{
	bool steep = cu->field == FIELD_TEMPORAL;

	for (int list = 0; cu->field == FIELD_AFFINE && list < 2; list++) {
		const struct mv change = direction == EDGE_VERTICAL ? cu->affine[list].across :
								      cu->affine[list].down;

		/* Rounding adds less than one to four samples' change. */
		steep |= 4 * imax(abs(change.x), abs(change.y)) > 7 << AFFINE_SHIFT;
	}
	return steep;
}

/* Across a line inside the unit. Only those on the sub-blocks' grid of 8 count. */
static uint32_t compare_inside(const struct parser *p, const struct line *line, int direction)
{
	const struct coding_unit *cu = &p->cu;
	const bool vertical = direction == EDGE_VERTICAL;
	const int across = line->position - (vertical ? cu->x : cu->y);
	uint32_t mask = 0;

	if (across % 8 || !may_be_discontinuous(cu, direction))
		return 0;
	for (int i = 0; i < line->cells; i++) {
		const int along = line->start + 4 * i - (vertical ? cu->y : cu->x);
		const struct motion before =
			motion_at(p, vertical ? across - 4 : along, vertical ? along : across - 4);
		const struct motion after =
			motion_at(p, vertical ? across : along, vertical ? along : across);

		mask |= (uint32_t)is_discontinuous(&before, &after) << i;
	}
	return mask;
}

/* 8.8.3.4. The filters shorten near the transform unit's own edges. */
static NOINLINE void list_sub_blocks(struct parser *p, struct line inner, int direction, int size)
{
	const int first = inner.position, origin = direction == EDGE_VERTICAL ? p->cu.x : p->cu.y;
	const trace plain = inner.q & 0xff;

	inner.p = &inner.q;
	inner.p_step = 0;
	for (int at = 8 - (first - origin) % 8; at < size; at += 8) {
		inner.position = first + at;
		inner.q = plain | imin(imin(at, size - at) / 4, 3) << TRACE_REACH_SHIFT(direction);
		inner.discontinuous = compare_inside(p, &inner, direction);
		if (inner.discontinuous && is_filtered(p, direction, inner.position))
			list_luma(p, &inner, direction);
	}
}

static ALWAYS_INLINE struct line side_of(const struct parser *p, int plane, const struct rect *area,
					 trace own, int direction)
{
	const bool vertical = direction == EDGE_VERTICAL;

	return (struct line){
		.position = vertical ? area->x : area->y,
		.start = vertical ? area->y : area->x,
		.cells = (vertical ? area->height : area->width) >> LOG2_CELL,
		.q = own,
		.p = &p->traces[plane][diagonal_of(area->x, area->y) + (vertical ? -1 : 1)],
		.p_step = vertical ? -1 : 1,
	};
}

static ALWAYS_INLINE void luma_edges(struct parser *p, const struct rect *area, trace own,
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
			    trace other, struct edge *edge, int half)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &p->slice->params;
	const bool large = reach_of(other & line->q, direction) == 3;
	unsigned int flags = spared_sides(other, line->q) | (large ? EDGE_LONG : 0);

	if (direction == EDGE_HORIZONTAL && !(line->position & p->ctb_mask))
		flags |= EDGE_SHORT_P;
	for (int c = 0; c < 2; c++) {
		const int strength = strength_of(other, line->q, c, false);
		const int sum = (int)(other >> 8 * c & 0xff) + (int)(line->q >> 8 * c & 0xff);
		const int qp = ((sum + 1) >> 1) - qp_bd_offset(p->pic);
		const int tc = qp + 2 * (strength - 1 + params->tc_offset_div2[COMPONENT_CB + c]);

		edge->chroma.tc[half][c] =
			strength + large >= 2 ? edge_tc(tc, p->pic->depth) | flags : 0;
		edge->chroma.beta[half][c] =
			edge_beta(qp + 2 * params->beta_offset_div2[COMPONENT_CB + c]);
	}
}

/* Chroma has a grid of 8 of its own samples. */
static ALWAYS_INLINE void chroma_edges(struct parser *p, const struct rect *area, trace own,
				       int direction)
{
	const struct plane_layout *plane = &p->pic->plane[PLANE_CHROMA];
	const int shift_across = direction == EDGE_VERTICAL ? plane->shift_x : plane->shift_y;
	const int shift_along = direction == EDGE_VERTICAL ? plane->shift_y : plane->shift_x;
	const trace causes = TRACE_INTRA | TRACE_CODED(0) | TRACE_CODED(1);
	const struct line side = side_of(p, PLANE_CHROMA, area, own, direction);
	uint32_t *count = &p->commands->count.edges[PLANE_CHROMA][direction];

	if (side.position % (8 << shift_across) || !is_filtered(p, direction, side.position))
		return;

	for (int i = 0; i < side.cells; i += 1 << shift_along) {
		const trace first = side.p[i * side.p_step],
			    second = side.p[(i + shift_along) * side.p_step];
		struct edge *edge = &p->commands->edges[PLANE_CHROMA][direction][*count];

		if (!((first | second | own) & causes))
			continue;
		edge->offset =
			edge_offset(p, PLANE_CHROMA, direction, side.position, side.start + 4 * i);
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

static void leave_trace(struct parser *p, int plane, const struct rect *area, trace own)
{
	trace *first = &p->traces[plane][diagonal_of(area->x, area->y + area->height - 1)];
	trace *last = &p->traces[plane][diagonal_of(area->x + area->width - 1, area->y)];

	do {
		*first++ = own;
		*last-- = own;
	} while (first <= last);
}

static trace unit_trace(const struct coding_unit *cu, int plane)
{
	return (cu->mode == MODE_INTRA || cu->ciip_weight ? TRACE_INTRA : 0) |
	       (cu->bdpcm[plane] ? TRACE_BDPCM : 0) |
	       (cu->mode == MODE_PALETTE ? TRACE_PALETTE : 0);
}

static trace luma_reach(const struct coding_unit *cu, int size)
{
	return size <= 4 ? 1 : size < 32 ? 3 : cu->flags & CELL_SUB_BLOCKS ? 5 : 7;
}

static void finish_luma(struct parser *p, const struct transform_unit *unit)
{
	const struct coding_unit *cu = &p->cu;
	/* Thin sub-partitions share a cell, and only the first of them has an edge on the grid. */
	const struct rect area = { unit->area.x, unit->area.y, imax(unit->area.width, 4),
				   imax(unit->area.height, 4) };
	const trace own = unit_trace(cu, PLANE_LUMA) | (cu->qp + QP_BIAS) |
			  (unit->coded[COMPONENT_Y] ? TRACE_CODED(0) : 0) |
			  luma_reach(cu, area.width) << TRACE_REACH_SHIFT(EDGE_VERTICAL) |
			  luma_reach(cu, area.height) << TRACE_REACH_SHIFT(EDGE_HORIZONTAL);

	if ((area.x | area.y) & 3)
		return;
	luma_edges(p, &area, own, EDGE_VERTICAL);
	luma_edges(p, &area, own, EDGE_HORIZONTAL);
	leave_trace(p, PLANE_LUMA, &area, own);
}

static void finish_chroma(struct parser *p, const struct transform_unit *unit,
			  const struct rect *area)
{
	const struct plane_layout *plane = &p->pic->plane[PLANE_CHROMA];
	trace own = unit_trace(&p->cu, PLANE_CHROMA) |
		    (area->width >> plane->shift_x >= 8 ? 3U : 1U)
			    << TRACE_REACH_SHIFT(EDGE_VERTICAL) |
		    (area->height >> plane->shift_y >= 8 ? 3U : 1U)
			    << TRACE_REACH_SHIFT(EDGE_HORIZONTAL);

	for (int c = 0; c < 2; c++)
		own |= vvc_chroma_qp(p, unit->joint == JOINT_EQUAL ? 2 : c) << 8 * c |
		       (unit->coded[COMPONENT_CB + c] || unit->joint ? TRACE_CODED(c) : 0);
	chroma_edges(p, area, own, EDGE_VERTICAL);
	chroma_edges(p, area, own, EDGE_HORIZONTAL);
	leave_trace(p, PLANE_CHROMA, area, own);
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
	if (has_chroma(p) && cu->isp)
		finish_chroma(p, &p->units[cu->num_units - 1],
			      &(struct rect){ cu->x, cu->y, cu->width, cu->height });
}
