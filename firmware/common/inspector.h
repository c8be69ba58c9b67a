/* SPDX-License-Identifier: MIT */
/* Writes the record of inspect.h. Only the first two functions may be called without a record. */
#ifndef FIRMWARE_COMMON_INSPECTOR_H
#define FIRMWARE_COMMON_INSPECTOR_H

#include "firmware/common/plane.h"

struct inspector {
	struct fw_inspection *record; /* NULL when nobody asks */
	int stride;
};

void inspector_start(struct inspector *inspector, struct fw_inspection *record, int width,
		     int height);

static inline void inspector_count(const struct inspector *inspector, enum fw_counter counter)
{
	if (unlikely(inspector->record))
		inspector->record->count[counter]++;
}

/* The block at a luma position, or NULL. */
struct fw_block *inspector_block(const struct inspector *inspector, int x, int y);

void inspector_fill(const struct inspector *inspector, const struct rect *area,
		    const struct fw_block *block);

/* Adds &enum fw_boundary bits to the left and top edges of @area. */
void inspector_outline(const struct inspector *inspector, const struct rect *area,
		       unsigned int boundary);

/* Counts an edge of four luma samples whose bS is not 0. */
void inspector_edge(const struct inspector *inspector, int x, int y, enum edge_direction direction,
		    int strength, bool spared);

#endif
