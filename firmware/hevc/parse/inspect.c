// SPDX-License-Identifier: MIT
/* Fills a job's record of how its picture was coded. */
#include "firmware/hevc/parse/parser.h"

#define BLOCK_SIZE (1 << FW_BLOCK_LOG2_SIZE)

void hevc_inspect_block(const struct parser *p, const struct rect *block,
			const union motion *motion, enum fw_block_kind kind, int intra_mode)
{
	const struct fw_block record = {
		.mv = { { motion->mv[0].x, motion->mv[0].y },
			{ motion->mv[1].x, motion->mv[1].y } },
		.ref_idx = { motion->ref_idx[0], motion->ref_idx[1] },
		.kind = kind,
		.intra_mode = intra_mode,
	};

	inspector_fill(&p->inspector, block, &record);
	inspector_outline(&p->inspector, block, FW_BOUNDARY_PREDICTION);
}

void hevc_inspect_coding_unit(const struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const struct rect unit = { cu->x, cu->y, 1 << cu->log2_size, 1 << cu->log2_size };
	const uint8_t quant =
		p->quant.entry[quant_index(grid_in_ctb(p, cu->x), grid_in_ctb(p, cu->y))];
	uint32_t *count = p->inspector.record->count;

	if (cu->intra)
		count[cu->pcm ? FW_COUNT_PCM_UNITS : FW_COUNT_INTRA_UNITS]++;
	else
		count[cu->skipped ? FW_COUNT_SKIPPED_UNITS : FW_COUNT_INTER_UNITS]++;
	count[FW_COUNT_LOSSLESS_UNITS] += cu->lossless;

	if (!p->inspector.record->blocks)
		return;
	for (int y = 0; y < unit.height; y += BLOCK_SIZE) {
		for (int x = 0; x < unit.width; x += BLOCK_SIZE) {
			struct fw_block *block =
				inspector_block(&p->inspector, unit.x + x, unit.y + y);

			block->qp = (int8_t)quant_qp(quant);
			block->lossless = cu->lossless;
			block->spared = !!(quant & QUANT_SPARED);
		}
	}
	inspector_outline(&p->inspector, &unit, FW_BOUNDARY_CODING | FW_BOUNDARY_TRANSFORM);
}

/* @x, @y are the luma position of q0 in the CTB. */
static void inspect_edge(const struct parser *p, enum edge_direction side, int x, int y,
			 int strength)
{
	const uint8_t *q = &p->quant.entry[quant_index(x >> LOG2_GRID, y >> LOG2_GRID)];
	const bool spared = edge_spared_sides(q[side == EDGE_VERTICAL ? -1 : -QUANT_STRIDE], *q);
	const int log2_ctb = p->pic->log2_ctb;

	inspector_edge(&p->inspector, (p->ctb_x << log2_ctb) + x, (p->ctb_y << log2_ctb) + y, side,
		       strength, spared);
}

void hevc_inspect_edges(const struct parser *p)
{
	for (int direction = 0; direction < 2; direction++) {
		for (int line = 0; line < CTB_GRID; line++) {
			unsigned int intra = p->edges.intra[direction][line];

			for_each_bit(cell, p->edges.any[direction][line] | intra) {
				int across = GRID_SIZE * line, along = (int)cell << LOG2_CELL;
				int strength = 1 + (int)(intra >> cell & 1);

				if (direction == EDGE_VERTICAL)
					inspect_edge(p, EDGE_VERTICAL, across, along, strength);
				else
					inspect_edge(p, EDGE_HORIZONTAL, along, across, strength);
			}
		}
	}
}
