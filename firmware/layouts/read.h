/* SPDX-License-Identifier: MIT */
/* From a buffer of any YCbCr layout to lines of plain samples. */
#ifndef FIRMWARE_LAYOUTS_READ_H
#define FIRMWARE_LAYOUTS_READ_H

#include <stdint.h>

#include "firmware/rules/layouts.h"

/**
 * struct layout_read - a part of a plane, and where its samples go
 * @plane: 0 for luma, 1 for chroma
 * @x: samples to its left, with Cb and Cr each counted; even for chroma
 * @y: lines above it
 * @samples: in each of its lines, counted likewise
 * @lines: how many it has
 * @to: receives a byte for each sample of an 8-bit format, and otherwise a little-endian word
 * @to_cr: NULL to leave chroma interleaved; or it receives Cr, and @to only Cb
 * @stride: bytes from one line of @to or @to_cr to the next
 * @shift: a word has its sample in the high bits, and is then shifted right by this much
 */
struct layout_read {
	int plane;
	uint32_t x, y;
	uint32_t samples, lines;
	uint8_t *to, *to_cr;
	ptrdiff_t stride;
	unsigned int shift;
};

/* @memory is the block that holds the plane. The part must lie within the geometry. */
void layout_read(const struct slvpu_geometry *g, const uint8_t *memory,
		 const struct layout_read *read);

/* The same, with no more of the CPU's features than the &enum fw_cpu_flag bits in @cpu_mask. */
void layout_read_with(const struct slvpu_geometry *g, const uint8_t *memory,
		      const struct layout_read *read, unsigned int cpu_mask);

#endif
