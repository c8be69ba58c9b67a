// SPDX-License-Identifier: MIT
/* Fills a job's record of how its picture was coded. */
#include "firmware/vvc/parse/parser.h"

static enum fw_block_kind kind_of(const struct coding_unit *cu)
{
	switch (cu->mode) {
	case MODE_INTRA:
		return cu->flags & CELL_MIP ? FW_BLOCK_MATRIX : FW_BLOCK_INTRA;
	case MODE_IBC:
		return FW_BLOCK_COPY;
	case MODE_PALETTE:
		return FW_BLOCK_PALETTE;
	default:
		if (cu->flags & CELL_SKIPPED)
			return FW_BLOCK_SKIP;
		return cu->merged ? FW_BLOCK_MERGE : FW_BLOCK_INTER;
	}
}

void vvc_inspect_unit(const struct parser *p)
{
	static const uint8_t counters[] = {
		[MODE_INTER] = FW_COUNT_INTER_UNITS,
		[MODE_INTRA] = FW_COUNT_INTRA_UNITS,
		[MODE_IBC] = FW_COUNT_COPY_UNITS,
		[MODE_PALETTE] = FW_COUNT_PALETTE_UNITS,
	};
	const struct coding_unit *cu = &p->cu;
	const struct inspector *inspector = &p->inspector;
	const enum fw_block_kind kind = kind_of(cu);
	const struct rect whole = unit_rect(cu);

	inspector_count(inspector,
			kind == FW_BLOCK_SKIP ? FW_COUNT_SKIPPED_UNITS : counters[cu->mode]);
	if (!inspector->record->blocks)
		return;

	for (int y = 0; y < cu->height; y += CELL_SIZE) {
		for (int x = 0; x < cu->width; x += CELL_SIZE) {
			const struct motion motion = motion_at(p, x, y);
			struct fw_block *block = inspector_block(inspector, cu->x + x, cu->y + y);

			*block = (struct fw_block){
				.kind = kind,
				.intra_mode = cu->luma_mode,
				.qp = (int8_t)cu->qp,
				.spared = cu->mode == MODE_PALETTE,
			};
			/* The record has vectors in quarters of a sample. */
			for (int list = 0; list < 2; list++) {
				block->mv[list][0] = (int16_t)(motion.mv[list].x >> 2);
				block->mv[list][1] = (int16_t)(motion.mv[list].y >> 2);
				block->ref_idx[list] = motion.ref_idx[list];
			}
		}
	}

	inspector_outline(inspector, &whole, FW_BOUNDARY_CODING | FW_BOUNDARY_PREDICTION);
	for (int i = 0; i < cu->num_units; i++)
		inspector_outline(inspector, &p->units[i].area, FW_BOUNDARY_TRANSFORM);
}
