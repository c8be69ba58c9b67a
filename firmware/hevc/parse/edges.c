// SPDX-License-Identifier: MIT
/*
 * Which edges the deblocking filter takes, and how hard (8.7.2.1 to 8.7.2.5.3).
 *
 * While a CTU is parsed, its blocks mark their boundary strengths in bit masks. At its end, when
 * all its QPs are known, the marked edges go onto the row's lists.
 */
#include "firmware/hevc/parse/parser.h"
#include "firmware/hevc/tables/thresholds.h"

/* By direction: the step in a quant map from one side of an edge to the other, and along it. */
static const int quant_across[2] = { 1, QUANT_STRIDE };
static const int quant_along[2] = { QUANT_STRIDE, 1 };

/* The quant of the block after grid line @line of the CTB, @unit blocks along that line. */
static ALWAYS_INLINE const uint8_t *quant_at(const struct parser *p, int direction, int line,
					     int unit)
{
	return &p->quant.entry[quant_index(0, 0) + line * quant_across[direction] +
			       unit * quant_along[direction]];
}

static struct ctb_border *border_of(const struct parser *p, int direction)
{
	return &p->border[direction][direction == EDGE_VERTICAL ? p->ctb_y : p->ctb_x];
}

void hevc_edges_start_ctu(struct parser *p)
{
	memset(&p->edges, 0, sizeof(p->edges));
	UNROLL
	for (int direction = 0; direction < 2; direction++) {
		const struct ctb_border *border = border_of(p, direction);
		uint8_t *quant = &p->quant.entry[quant_index(0, 0) - quant_across[direction]];

		p->edges.any[direction][0] = border->any;
		p->edges.intra[direction][0] = border->intra;
		UNROLL
		for (int i = 0; i < CTB_GRID; i++)
			quant[(ptrdiff_t)i * quant_along[direction]] = border->quant[i];
	}
}

/* Whether they differ by a luma sample or more, as a bit that combines without branches. */
static inline unsigned int component_is_far(int a, int b)
{
	return (unsigned int)(a - b + 3) > 6;
}

static inline unsigned int mv_is_far(union mv a, union mv b)
{
	return component_is_far(a.x, b.x) | component_is_far(a.y, b.y);
}

/*
 * Whether motion makes bS 1 (8.7.2.4). It does unless each prediction of one block has a close
 * match in the other, either in the same list ("straight") or in the opposite one ("crossed").
 */
static inline bool motion_is_discontinuous(const union motion *a, const union motion *b)
{
	bool straight = (a->ref[0] != b->ref[0]) | (a->ref[1] != b->ref[1]) |
			mv_is_far(a->mv[0], b->mv[0]) | mv_is_far(a->mv[1], b->mv[1]);
	bool crossed = (a->ref[0] != b->ref[1]) | (a->ref[1] != b->ref[0]) |
		       mv_is_far(a->mv[0], b->mv[1]) | mv_is_far(a->mv[1], b->mv[0]);

	return straight & crossed;
}

/*
 * Returns a mask of the cells along one side of a block where its neighbour's motion makes bS 1.
 * @start and @end count cells of the CTB. Each neighbouring block is compared only once.
 */
static ALWAYS_INLINE unsigned int compare_side(const struct cell *corner,
					       const union motion *motion, int direction, int start,
					       int end)
{
	unsigned int mask = 0;
	int at = start;

	do {
		const struct cell *cell = direction == EDGE_VERTICAL ?
						  cell_left(corner, at - start) :
						  cell_above(corner, at - start);
		unsigned int span = (1U << cell->end[direction]) - (1U << at);

		mask |= span & -(unsigned int)motion_is_discontinuous(motion, &cell->motion);
		at = cell->end[direction];
	} while (at < end);
	return mask & low_bits(end);
}

/* The left and top edges of a prediction block (8.7.2.3), where they lie on the grid. */
void hevc_edges_mark_motion(struct parser *p, const struct rect *block, const union motion *motion)
{
	const struct cell *corner = cell_at(p, block->x, block->y);
	const int x = block->x & p->ctb_mask, y = block->y & p->ctb_mask;

	if (SLICE_HAS(p->slice, SLICE_DEBLOCKING_FILTER_DISABLED))
		return;
	if (block->x && !(x & (GRID_SIZE - 1)))
		p->edges.any[EDGE_VERTICAL][x >> LOG2_GRID] |=
			compare_side(corner, motion, EDGE_VERTICAL, y >> LOG2_CELL,
				     (y + block->height) >> LOG2_CELL);
	if (block->y && !(y & (GRID_SIZE - 1)))
		p->edges.any[EDGE_HORIZONTAL][y >> LOG2_GRID] |=
			compare_side(corner, motion, EDGE_HORIZONTAL, x >> LOG2_CELL,
				     (x + block->width) >> LOG2_CELL);
}

/* filterLeftCbEdgeFlag or filterTopCbEdgeFlag, on the CTB's own edge. */
static bool filters_ctb_edge(const struct parser *p, int direction)
{
	const struct ctu *other;

	if (!(direction == EDGE_VERTICAL ? p->ctb_x : p->ctb_y))
		return false;
	other = p->ctu - (direction == EDGE_VERTICAL ? 1 : p->pic->ctb_columns);
	return (other->tile == p->ctu->tile || PPS_HAS(p->pic, LOOP_FILTER_ACROSS_TILES_ENABLED)) &&
	       (other->slice == p->ctu->slice ||
		SLICE_HAS(p->slice, SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED));
}

/* The masks of several grid lines are walked as one word, which makes fewer and longer loops. */
#define CELLS_PER_LINE (MAX_CTB_SIZE >> LOG2_CELL)
#define LINES_PER_WORD (64 / CELLS_PER_LINE)
#define EVEN_CELLS 0x5555555555555555ULL
#define EVEN_LINES 0x0000ffff0000ffffULL

static inline uint64_t join_lines(const uint16_t *masks)
{
	return masks[0] | (uint64_t)masks[1] << CELLS_PER_LINE |
	       (uint64_t)masks[2] << 2 * CELLS_PER_LINE | (uint64_t)masks[3] << 3 * CELLS_PER_LINE;
}

/* The byte offset in a strip of a position in the CTB, given in samples of the plane. */
static ALWAYS_INLINE uint32_t edge_offset(const struct plane_layout *plane, int ctb_left,
					  int direction, int across, int along)
{
	int x = direction == EDGE_VERTICAL ? across : along;
	int y = direction == EDGE_VERTICAL ? along : across;

	return y * (uint32_t)plane->strip_stride + ((ctb_left + x) << plane->log2_pixel);
}

/*
 * An entry of the list covers two cells, which share their QPs and so beta and tC (8.7.2.5.3). If
 * one has a bS of 2, so has the other, since an intra coding unit is at least two cells wide.
 */
static ALWAYS_INLINE void list_luma(struct parser *p, int direction, int first_line)
{
	const struct plane_layout plane = p->pic->plane[PLANE_LUMA];
	const int ctb_left = p->ctb_x << p->pic->log2_ctb;
	const int tc_offset = (int)p->slice->tc_offset, beta_offset = (int)p->slice->beta_offset;
	const uint64_t intra = join_lines(&p->edges.intra[direction][first_line]);
	const uint64_t any = join_lines(&p->edges.any[direction][first_line]) | intra;
	struct edge *list = p->commands->edges[PLANE_LUMA][direction];
	struct edge *edge = list + p->commands->count.edges[PLANE_LUMA][direction];

	for_each_bit(bit, (any | any >> 1) & EVEN_CELLS) {
		const int line = first_line + (int)(bit / CELLS_PER_LINE);
		const int unit = (int)(bit % CELLS_PER_LINE) / 2;
		const uint8_t *q = quant_at(p, direction, line, unit);
		const uint8_t quant_p = q[-quant_across[direction]], quant_q = *q;
		const int qp = edge_qp(quant_p, quant_q);
		const int bs = 1 + (int)(intra >> bit & 1);
		const uint8_t tc = edge_tc(qp, bs, tc_offset);
		const uint64_t marked = any >> bit;

		*edge = (struct edge){
			.offset = edge_offset(&plane, ctb_left, direction, GRID_SIZE * line,
					      GRID_SIZE * unit),
			.tc = { tc * (marked & 1), tc * (marked >> 1 & 1) },
			.beta = edge_beta(qp, beta_offset),
			.flags = edge_spared_sides(quant_p, quant_q),
		};
		/* With a tC of 0 no sample can change, so the next entry takes this one's place. */
		edge += tc != 0;
	}
	p->commands->count.edges[PLANE_LUMA][direction] = edge - list;
}

/*
 * Chroma has a grid of 8 of its own samples, and is filtered only where bS is 2 (8.7.2.5.1,
 * 8.7.2.5.2). An entry of the list covers four samples of each component (8.7.2.5.5).
 */
static ALWAYS_INLINE void list_chroma(struct parser *p, int direction, int first_line)
{
	const struct hevc_picture *pic = p->pic;
	const struct plane_layout plane = pic->plane[PLANE_CHROMA];
	const int shift_across = direction == EDGE_VERTICAL ? plane.shift_x : plane.shift_y;
	const int shift_along = direction == EDGE_VERTICAL ? plane.shift_y : plane.shift_x;
	const int ctb_left = p->ctb_x << pic->log2_ctb >> plane.shift_x;
	const int tc_offset = (int)p->slice->tc_offset;
	struct edge *list = p->commands->edges[PLANE_CHROMA][direction];
	struct edge *edge = list + p->commands->count.edges[PLANE_CHROMA][direction];
	uint64_t intra = join_lines(&p->edges.intra[direction][first_line]);

	if (shift_across)
		intra &= EVEN_LINES;
	if (shift_along)
		intra &= EVEN_CELLS;

	for_each_bit(bit, intra) {
		const int line = first_line + (int)(bit / CELLS_PER_LINE);
		const int cell = (int)(bit % CELLS_PER_LINE);
		const uint8_t *q = quant_at(p, direction, line, cell / 2);
		const uint8_t quant_p = q[-quant_across[direction]], quant_q = *q;
		const int qp = edge_qp(quant_p, quant_q);
		const int cb_qp = chroma_qp(qp + pic->pps.pps_cb_qp_offset, plane.shift_y);
		const int cr_qp = chroma_qp(qp + pic->pps.pps_cr_qp_offset, plane.shift_y);

		*edge++ = (struct edge){
			.offset = edge_offset(&plane, ctb_left, direction,
					      GRID_SIZE * line >> shift_across,
					      cell << LOG2_CELL >> shift_along),
			.tc = { edge_tc(cb_qp, 2, tc_offset), edge_tc(cr_qp, 2, tc_offset) },
			.flags = edge_spared_sides(quant_p, quant_q),
		};
	}
	p->commands->count.edges[PLANE_CHROMA][direction] = edge - list;
}

static ALWAYS_INLINE void finish_direction(struct parser *p, int direction)
{
	const struct hevc_picture *pic = p->pic;
	const int grid = 1 << (pic->log2_ctb - LOG2_GRID);
	const int room = direction == EDGE_VERTICAL ? pic->width - (p->ctb_x << pic->log2_ctb) :
						      pic->height - (p->ctb_y << pic->log2_ctb);
	const int far_side = imin(grid, room >> LOG2_GRID);
	const uint8_t *quant = quant_at(p, direction, grid - 1, 0);
	uint16_t *any = p->edges.any[direction], *intra = p->edges.intra[direction];
	struct ctb_border *border = border_of(p, direction);

	/* The next CTB filters the far side, and nothing does at the edge of the picture. */
	border->any = any[grid];
	border->intra = intra[grid];
	UNROLL
	for (int i = 0; i < CTB_GRID; i++)
		border->quant[i] = quant[(ptrdiff_t)i * quant_along[direction]];
	any[far_side] = 0;
	intra[far_side] = 0;

	if (SLICE_HAS(p->slice, SLICE_DEBLOCKING_FILTER_DISABLED))
		return;
	if (!filters_ctb_edge(p, direction)) {
		any[0] = 0;
		intra[0] = 0;
	}
	for (int line = 0; line < grid; line += LINES_PER_WORD) {
		list_luma(p, direction, line);
		if (pic->planes > 1)
			list_chroma(p, direction, line);
	}
}

void hevc_edges_finish_ctu(struct parser *p)
{
	finish_direction(p, EDGE_VERTICAL);
	finish_direction(p, EDGE_HORIZONTAL);
	if (unlikely(p->inspector.record) && !SLICE_HAS(p->slice, SLICE_DEBLOCKING_FILTER_DISABLED))
		hevc_inspect_edges(p);
}
