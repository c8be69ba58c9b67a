/* SPDX-License-Identifier: MIT */
/* The geometry of a picture's planes, and reading from a reference's. */
#ifndef FIRMWARE_COMMON_PLANE_H
#define FIRMWARE_COMMON_PLANE_H

#include "firmware/runtime/frame.h"

enum component {
	COMPONENT_Y,
	COMPONENT_CB,
	COMPONENT_CR,
	NUM_COMPONENTS
};

/* A vertical edge is a block's left side, and a horizontal one its top. */
enum edge_direction {
	EDGE_VERTICAL,
	EDGE_HORIZONTAL
};

/* In samples of one component. */
struct rect {
	int x, y;
	int width, height;
};

static inline bool rect_contains(const struct rect *outer, const struct rect *inner)
{
	const int left = inner->x - outer->x, top = inner->y - outer->y;

	return (left | top | (outer->width - left - inner->width) |
		(outer->height - top - inner->height)) >= 0;
}

struct plane_layout {
	int shift_x, shift_y;
	int width, height; /* in samples of one component */
	int depth;
	int log2_pixel; /* of the bytes from a sample to the next of its component */
	int line_bytes;
	ptrdiff_t strip_stride;
	size_t strip_origin; /* of the row's first sample, in a strip */
	uint8_t *intra_line; /* the last line of the row above, before filtering */
	uint8_t *carry; /* the last lines of the row above, deblocked as far as they can be */
};

/* Intra prediction reads the line above its row unfiltered, so that line is kept aside. */
static inline void save_intra_line(const struct plane_layout *plane, const uint8_t *strip,
				   int lines)
{
	memcpy(plane->intra_line, strip + (lines - 1) * plane->strip_stride, plane->line_bytes);
}

static inline void restore_intra_line(const struct plane_layout *plane, uint8_t *strip)
{
	memcpy(strip - plane->strip_stride, plane->intra_line, plane->line_bytes);
}

/*
 * The last @lag lines of a row cannot be filtered without the next row. They are carried over with
 * the line above them, and put above that row's own lines in its strip.
 */
static inline void save_carry(const struct plane_layout *plane, const uint8_t *strip, int lines,
			      int lag)
{
	memcpy(plane->carry, strip + (lines - lag - 1) * plane->strip_stride,
	       (lag + 1) * plane->strip_stride);
}

static inline void restore_carry(const struct plane_layout *plane, uint8_t *strip, int lag)
{
	memcpy(strip - (lag + 1) * plane->strip_stride, plane->carry,
	       (lag + 1) * plane->strip_stride);
}

/* Adds the two line buffers to an allocation, as layout_place() does. */
static inline void place_line_buffers(struct plane_layout *plane, void *base, size_t *size, int lag)
{
	plane->intra_line = layout_place(base, size, plane->strip_stride);
	plane->carry = layout_place(base, size, (lag + 1) * plane->strip_stride);
}

/*
 * The lines that a strip has room for: a row of CTBs, and margins that are the same in each plane.
 */
struct strip_shape {
	int above, ctb_size, below;
};

/* Fills all but the two line buffers, for both planes, and returns the size of a strip. */
size_t lay_out_planes(struct plane_layout planes[MAX_PLANES], const struct fw_format *format,
		      struct strip_shape shape);

/*
 * Copies @area of a plane. Samples outside @bounds, which lies in the plane, repeat the nearest
 * inside. Up to a cache line past each line is read or written.
 */
void copy_padded(uint8_t *dst, ptrdiff_t dst_stride, const uint8_t *plane, ptrdiff_t stride,
		 int log2_pixel, const struct rect *bounds, const struct rect *area);

#endif
