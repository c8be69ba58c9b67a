// SPDX-License-Identifier: MIT
#include "firmware/common/inspector.h"

#define BLOCK_SIZE (1 << FW_BLOCK_LOG2_SIZE)

void inspector_start(struct inspector *inspector, struct fw_inspection *record, int width,
		     int height)
{
	*inspector = (struct inspector){ record, width / BLOCK_SIZE };
	if (!record)
		return;
	memset(record->count, 0, sizeof(record->count));
	if (record->blocks)
		memset(record->blocks, 0,
		       sizeof(struct fw_block) * inspector->stride * (height / BLOCK_SIZE));
}

struct fw_block *inspector_block(const struct inspector *inspector, int x, int y)
{
	struct fw_block *blocks = inspector->record->blocks;

	return blocks ? &blocks[y / BLOCK_SIZE * inspector->stride + x / BLOCK_SIZE] : NULL;
}

void inspector_fill(const struct inspector *inspector, const struct rect *area,
		    const struct fw_block *block)
{
	if (!inspector->record->blocks)
		return;
	for (int y = 0; y < area->height; y += BLOCK_SIZE)
		for (int x = 0; x < area->width; x += BLOCK_SIZE)
			*inspector_block(inspector, area->x + x, area->y + y) = *block;
}

void inspector_outline(const struct inspector *inspector, const struct rect *area,
		       unsigned int boundary)
{
	if (!inspector->record->blocks)
		return;
	for (int y = 0; y < area->height; y += BLOCK_SIZE)
		inspector_block(inspector, area->x, area->y + y)->boundary[FW_EDGE_LEFT] |=
			boundary;
	for (int x = 0; x < area->width; x += BLOCK_SIZE)
		inspector_block(inspector, area->x + x, area->y)->boundary[FW_EDGE_TOP] |= boundary;
}

void inspector_edge(const struct inspector *inspector, int x, int y, enum edge_direction direction,
		    int strength, bool spared)
{
	struct fw_block *block = inspector_block(inspector, x, y);

	inspector_count(inspector, spared ? FW_COUNT_EDGES_SPARED : FW_COUNT_EDGES_FILTERED);
	if (block)
		block->strength[direction == EDGE_VERTICAL ? FW_EDGE_LEFT : FW_EDGE_TOP] = strength;
}
