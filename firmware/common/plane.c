// SPDX-License-Identifier: MIT
#include "firmware/common/plane.h"

/* Copies go by this many bytes, which every compiler makes into vector moves. */
#define CHUNK 32

size_t lay_out_planes(struct plane_layout planes[MAX_PLANES], const struct fw_format *format,
		      struct strip_shape shape)
{
	size_t size = 0;

	for (int i = 0; i < MAX_PLANES; i++) {
		struct plane_layout *plane = &planes[i];
		int lines;

		plane->shift_x = format_shift_x(format, i);
		plane->shift_y = format_shift_y(format, i);
		plane->width = format->width >> plane->shift_x;
		plane->height = format->height >> plane->shift_y;
		plane->depth = format->depth[i];
		plane->log2_pixel = format->sample_bytes - 1 + i;
		plane->line_bytes = format_line_bytes(format, i);
		plane->strip_stride = padded_stride(plane->line_bytes);

		lines = shape.above + (shape.ctb_size >> plane->shift_y) + shape.below;
		plane->strip_origin = layout_add(&size, lines * plane->strip_stride) +
				      shape.above * plane->strip_stride;
	}
	return size;
}

static ALWAYS_INLINE void repeat_pixel(uint8_t *dst, const uint8_t *pixel, int bytes,
				       int log2_pixel)
{
	/* These factors repeat a pixel of one, two or four bytes across a word. */
	const uint32_t repeats[] = { 0x01010101, 0x00010001, 1 };
	uint32_t value = 0, chunk[CHUNK / 4];

	memcpy(&value, pixel, 1 << log2_pixel);
	for (size_t i = 0; i < ARRAY_SIZE(chunk); i++)
		chunk[i] = value * repeats[log2_pixel];
	for (int i = 0; i < bytes; i += CHUNK)
		memcpy(dst + i, chunk, CHUNK);
}

static ALWAYS_INLINE void copy_lines(uint8_t *dst, ptrdiff_t dst_stride, const uint8_t *src,
				     ptrdiff_t stride, int log2_pixel, struct rect bounds,
				     struct rect area)
{
	const int end = bounds.x + bounds.width;
	const int left = iclip(bounds.x - area.x, 0, area.width - 1) << log2_pixel;
	const int right = iclip(area.x + area.width - end, 0, area.width - 1) << log2_pixel;
	const int inside = (area.width << log2_pixel) - left - right;

	src += iclip(area.x, bounds.x, end - 1) << log2_pixel;
	for (int y = area.y; y < area.y + area.height; y++, dst += dst_stride) {
		const uint8_t *line =
			src + iclip(y, bounds.y, bounds.y + bounds.height - 1) * stride;

		if (left)
			repeat_pixel(dst, line, left, log2_pixel);
		for (int i = 0; i < inside; i += CHUNK)
			memcpy(dst + left + i, line + i, CHUNK);
		if (right)
			repeat_pixel(dst + left + inside, line + inside - (1 << log2_pixel), right,
				     log2_pixel);
	}
}

void copy_padded(uint8_t *dst, ptrdiff_t dst_stride, const uint8_t *plane, ptrdiff_t stride,
		 int log2_pixel, const struct rect *bounds, const struct rect *area)
{
	if (log2_pixel == 0)
		copy_lines(dst, dst_stride, plane, stride, 0, *bounds, *area);
	else if (log2_pixel == 1)
		copy_lines(dst, dst_stride, plane, stride, 1, *bounds, *area);
	else
		copy_lines(dst, dst_stride, plane, stride, 2, *bounds, *area);
}
