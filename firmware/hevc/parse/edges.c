// SPDX-License-Identifier: MIT
/*
 * Which edges the deblocking filter takes, and how hard (8.7.2.1 to 8.7.2.5.3).
 *
 * While a CTU is parsed, its blocks mark their boundary strengths in bit masks. At its end, when all
 * its QPs are known, the marked edges go onto the row's lists.
 */
#include "firmware/hevc/parse/parser.h"
#include "firmware/hevc/tables/thresholds.h"

/* In a quant map: from an entry to the next across an edge, and to the next along it. */
static const int quant_across[2] = { 1, QUANT_STRIDE };
static const int quant_along[2] = { QUANT_STRIDE, 1 };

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

/* A bit, so that tests combine without branches. */
static inline unsigned int mv_is_far(union mv a, union mv b)
{
	return ((unsigned int)(a.x - b.x + 3) > 6) | ((unsigned int)(a.y - b.y + 3) > 6);
}

/* 8.7.2.4: bS is 0 if the two blocks' predictions pair off, straight or crossed. */
static inline bool motion_is_discontinuous(const union motion *a, const union motion *b)
{
	bool straight = (a->ref[0] != b->ref[0]) | (a->ref[1] != b->ref[1]) |
			mv_is_far(a->mv[0], b->mv[0]) | mv_is_far(a->mv[1], b->mv[1]);
	bool crossed = (a->ref[0] != b->ref[1]) | (a->ref[1] != b->ref[0]) |
		       mv_is_far(a->mv[0], b->mv[1]) | mv_is_far(a->mv[1], b->mv[0]);

	return straight & crossed;
}

/* Walks one side of a block, a neighbouring block at a time. @start and @end are cells of the CTB. */
static ALWAYS_INLINE unsigned int compare_side(const struct cell *corner,
					       const union motion *motion, int direction, int start,
					       int end)
{
	unsigned int mask = 0;
	int at = start;

	do {
		int distance = 1 + at - start;
		const struct cell *cell =
			corner + (direction == EDGE_VERTICAL ? -distance : distance);
		unsigned int span = (1U << cell->end[direction]) - (1U << at);

		mask |= span & -(unsigned int)motion_is_discontinuous(motion, &cell->motion);
		at = cell->end[direction];
	} while (at < end);
	return mask & low_bits(end);
}

void hevc_edges_mark_motion(struct parser *p, const struct rect *block, const union motion *motion)
{
	const struct cell *corner = cell_at(p, block->x, block->y);
	const int x = block->x & p->ctb_mask, y = block->y & p->ctb_mask;

	if (SLICE_HAS(p->slice, SLICE_DEBLOCKING_FILTER_DISABLED))
		return;
	if (block->x && !(x & 7))
		p->edges.any[EDGE_VERTICAL][x >> 3] |=
			compare_side(corner, motion, EDGE_VERTICAL, y >> LOG2_CELL,
				     (y + block->height) >> LOG2_CELL);
	if (block->y && !(y & 7))
		p->edges.any[EDGE_HORIZONTAL][y >> 3] |=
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

/* Four lines of masks as one word: bit 16 * line + cell. */
static inline uint64_t four_lines(const uint16_t *masks)
{
	return masks[0] | (uint64_t)masks[1] << 16 | (uint64_t)masks[2] << 32 |
	       (uint64_t)masks[3] << 48;
}

#define EVEN_CELLS 0x5555555555555555ULL

/* The byte offset in a strip of a position in the CTB, given in samples of the plane. */
static ALWAYS_INLINE uint32_t edge_offset(const struct plane_layout *plane, int ctb_left,
					  int direction, int across, int along)
{
	int x = direction == EDGE_VERTICAL ? across : along;
	int y = direction == EDGE_VERTICAL ? along : across;

	return y * (uint32_t)plane->strip_stride + ((ctb_left + x) << plane->log2_pixel);
}

static ALWAYS_INLINE void list_luma(struct parser *p, int direction, int first_line)
{
	const struct plane_layout plane = p->pic->plane[PLANE_LUMA];
	const int ctb_left = p->ctb_x << p->pic->log2_ctb;
	const int tc_offset = (int)p->slice->tc_offset, beta_offset = (int)p->slice->beta_offset;
	const uint64_t intra = four_lines(&p->edges.intra[direction][first_line]);
	const uint64_t any = four_lines(&p->edges.any[direction][first_line]) | intra;
	struct edge *list = p->commands->edges[PLANE_LUMA][direction];
	struct edge *edge = list + p->commands->count.edges[PLANE_LUMA][direction];

	for_each_bit(bit, (any | any >> 1) & EVEN_CELLS) {
		int line = first_line + (int)(bit >> 4), unit = (int)(bit & 15) >> 1;
		const uint8_t *q =
			&p->quant.entry[quant_index(0, 0) + line * quant_across[direction] +
					unit * quant_along[direction]];
		uint8_t quant_p = q[-quant_across[direction]], quant_q = *q;
		int qp = edge_qp(quant_p, quant_q);
		uint8_t tc = edge_tc(qp, 1 + (int)(intra >> bit & 1), tc_offset);

		*edge = (struct edge){
			.offset = edge_offset(&plane, ctb_left, direction, 8 * line, 8 * unit),
			.tc = { tc * (any >> bit & 1), tc * (any >> bit >> 1 & 1) },
			.beta = edge_beta(qp, beta_offset),
			.flags = edge_spared_sides(quant_p, quant_q),
		};
		edge += tc != 0;
	}
	p->commands->count.edges[PLANE_LUMA][direction] = edge - list;
}

/* Chroma has a grid of 8 of its own samples, and is filtered only where bS is 2 (8.7.2.5.5). */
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
	uint64_t intra = four_lines(&p->edges.intra[direction][first_line]);

	if (shift_across)
		intra &= 0x0000ffff0000ffffULL;
	if (shift_along)
		intra &= EVEN_CELLS;

	for_each_bit(bit, intra) {
		int line = first_line + (int)(bit >> 4), cell = (int)(bit & 15);
		const uint8_t *q =
			&p->quant.entry[quant_index(0, 0) + line * quant_across[direction] +
					(cell >> 1) * quant_along[direction]];
		uint8_t quant_p = q[-quant_across[direction]], quant_q = *q;
		int qp = edge_qp(quant_p, quant_q);
		int cb_qp = chroma_qp(qp + pic->pps.pps_cb_qp_offset, plane.shift_y);
		int cr_qp = chroma_qp(qp + pic->pps.pps_cr_qp_offset, plane.shift_y);

		*edge++ = (struct edge){
			.offset = edge_offset(&plane, ctb_left, direction, 8 * line >> shift_across,
					      4 * cell >> shift_along),
			.tc = { edge_tc(cb_qp, 2, tc_offset), edge_tc(cr_qp, 2, tc_offset) },
			.flags = edge_spared_sides(quant_p, quant_q),
		};
	}
	p->commands->count.edges[PLANE_CHROMA][direction] = edge - list;
}

static ALWAYS_INLINE void finish_direction(struct parser *p, int direction)
{
	const struct hevc_picture *pic = p->pic;
	const int grid = 1 << (pic->log2_ctb - 3);
	const int room = direction == EDGE_VERTICAL ? pic->width - (p->ctb_x << pic->log2_ctb) :
						      pic->height - (p->ctb_y << pic->log2_ctb);
	const int far_side = imin(grid, room >> 3);
	const uint8_t *quant =
		&p->quant.entry[quant_index(0, 0) + (grid - 1) * quant_across[direction]];
	uint16_t *any = p->edges.any[direction], *intra = p->edges.intra[direction];
	struct ctb_border *border = border_of(p, direction);

	/* The far side is the next CTB's to filter, or the edge of the picture. */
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
	for (int line = 0; line < grid; line += 4) {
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
