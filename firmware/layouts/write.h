/* SPDX-License-Identifier: MIT */
/* From lines of plain samples to a buffer of any YCbCr layout. */
#ifndef FIRMWARE_LAYOUTS_WRITE_H
#define FIRMWARE_LAYOUTS_WRITE_H

#include <stdint.h>

#include "firmware/rules/layouts.h"

/**
 * struct layout_source - some lines of a plane, from its left edge on
 * @data: the first sample: a byte in an 8-bit format, and otherwise a 16-bit word
 * @stride: bytes from one line to the next
 * @shift: how far to the left a word must be shifted to have its sample in the high bits
 * @samples: in a line, with Cb and Cr interleaved and each counted
 * @first: the number in the plane of the first line, a multiple of %LAYOUT_STRIP
 * @lines: how many there are
 */
struct layout_source {
	const uint8_t *data;
	ptrdiff_t stride;
	unsigned int shift;
	uint32_t samples;
	uint32_t first;
	uint32_t lines;
};

/**
 * struct layout_sink - a buffer, which need not be contiguous
 * @put: stores @size bytes at @offset in one of its blocks of memory
 * @opaque: passed to @put
 */
struct layout_sink {
	void (*put)(void *opaque, unsigned int memory, uint64_t offset, const void *data,
		    size_t size);
	void *opaque;
};

/* The lines must fit the geometry. The rest of their last tile and strip becomes zero. */
void layout_write(const struct slvpu_geometry *g, int plane, const struct layout_source *from,
		  const struct layout_sink *to);

#endif
