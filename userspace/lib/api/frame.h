/* SPDX-License-Identifier: MIT */
/* Reads the samples of a frame, however its backend lays them out. */
#ifndef USERSPACE_LIB_API_FRAME_H
#define USERSPACE_LIB_API_FRAME_H

#include "firmware/layouts/read.h"
#include "userspace/lib/stream/format.h"

/**
 * struct frame_layout - a luma plane, and a plane of interleaved chroma
 * @plane: their first bytes
 * @stride: bytes from one line of each to the next
 * @bytes: in a sample
 * @high_bits: a sample lies in the high bits of its word, not the low ones
 */
struct frame_layout {
	const uint8_t *plane[2];
	ptrdiff_t stride[2];
	unsigned int bytes;
	bool high_bits;
};

/* Fills in the components of a frame whose format is set. */
void frame_set_layout(struct slvpu_frame *frame, const struct frame_layout *layout);

/* Copies @count samples from (@x, @y) on, as values of @bytes bytes each, little-endian. */
void frame_read_line(const struct slvpu_component *from, uint32_t x, uint32_t y, uint32_t count,
		     uint8_t *to, unsigned int bytes);

/* Whether a frame's samples are only in its buffer, where dmabuf_read() finds them. */
bool frame_is_packed(const struct slvpu_frame *frame);

/* The part of a plane that is in @area, for dmabuf_read(). Its destination is left to the caller. */
struct layout_read frame_plane_part(const struct slvpu_format *format, int plane,
				    struct slvpu_rect area);

#endif
