// SPDX-License-Identifier: MIT
#include <endian.h>
#include <string.h>

#include "userspace/lib/api/dmabuf.h"
#include "userspace/lib/api/frame.h"

void frame_set_layout(struct slvpu_frame *frame, const struct frame_layout *layout)
{
	for (int c = 0; c < format_components(&frame->format); c++) {
		unsigned int depth = c ? frame->format.chroma_depth : frame->format.luma_depth;

		frame->component[c] = (struct slvpu_component){
			.data = layout->plane[!!c] + (c == 2 ? layout->bytes : 0),
			.stride = layout->stride[!!c],
			.step = layout->bytes * (c ? 2 : 1),
			.bytes = layout->bytes,
			.shift = layout->high_bits ? layout->bytes * 8 - depth : 0,
			.depth = depth,
		};
	}
}

/* Inlined with constant sizes, this loop is one that compilers vectorise. */
static inline void convert(const uint8_t *restrict from, size_t step, unsigned int from_bytes,
			   unsigned int shift, uint8_t *restrict to, unsigned int to_bytes,
			   size_t count)
{
	for (size_t i = 0; i < count; i++) {
		uint16_t word = 0;

		memcpy(&word, from + i * step, from_bytes);
		word = htole16(le16toh(word) >> shift);
		memcpy(to + i * to_bytes, &word, to_bytes);
	}
}

void frame_read_line(const struct slvpu_component *from, uint32_t x, uint32_t y, uint32_t count,
		     uint8_t *to, unsigned int bytes)
{
	const uint8_t *line = from->data + y * from->stride + (size_t)x * from->step;
	bool same_size = from->bytes == bytes;

	if (same_size && from->step == bytes && !from->shift)
		memcpy(to, line, (size_t)count * bytes);
	else if (same_size && bytes == 1 && from->step == 2)
		convert(line, 2, 1, 0, to, 1, count);
	else if (same_size && bytes == 2 && from->step == 2)
		convert(line, 2, 2, from->shift, to, 2, count);
	else if (same_size && bytes == 2 && from->step == 4)
		convert(line, 4, 2, from->shift, to, 2, count);
	else
		convert(line, from->step, from->bytes, from->shift, to, bytes, count);
}

bool frame_is_packed(const struct slvpu_frame *frame)
{
	return !frame->component[0].data && frame->buffer &&
	       dmabuf_geometry(frame->buffer)->samples->sampling != SLVPU_SAMPLING_RGB;
}

struct layout_read frame_plane_part(const struct slvpu_format *format, int plane,
				    struct slvpu_rect area)
{
	const int shift_x = format_shift_x(format, plane), shift_y = format_shift_y(format, plane);
	const int interleaved = plane ? 2 : 1;

	return (struct layout_read){
		.plane = plane,
		.x = (area.x >> shift_x) * interleaved,
		.y = area.y >> shift_y,
		.samples = (area.width >> shift_x) * interleaved,
		.lines = area.height >> shift_y,
	};
}

/* A packed frame has words exactly if its planar copy has. */
static void copy_packed(const struct slvpu_frame *frame, uint8_t *planar, unsigned int bytes)
{
	const struct slvpu_format *format = &frame->format;

	for (int plane = 0; plane < MIN(format_components(format), 2); plane++) {
		struct layout_read read = frame_plane_part(format, plane, format->crop);

		read.stride = (ptrdiff_t)format_crop(format, plane).width * bytes;
		read.shift = 16 - (plane ? format->chroma_depth : format->luma_depth);
		read.to = planar;
		planar += read.stride * read.lines;
		read.to_cr = plane ? planar : NULL;
		dmabuf_read(frame->buffer, &read);
	}
}

static void copy_components(const struct slvpu_frame *frame, uint8_t *planar, unsigned int bytes)
{
	for (int c = 0; c < format_components(&frame->format); c++) {
		struct slvpu_rect crop = format_crop(&frame->format, c);

		for (uint32_t y = crop.y; y < crop.y + crop.height; y++) {
			frame_read_line(&frame->component[c], crop.x, y, crop.width, planar, bytes);
			planar += (size_t)crop.width * bytes;
		}
	}
}

size_t slvpu_frame_copy(const struct slvpu_frame *frame, uint8_t *planar, size_t size)
{
	const struct slvpu_format *format = &frame->format;
	unsigned int bytes = format->luma_depth > 8 || format->chroma_depth > 8 ? 2 : 1;
	bool packed = frame_is_packed(frame);
	size_t needed = 0;

	if (!packed && !frame->component[0].data)
		return 0;
	for (int c = 0; c < format_components(format); c++) {
		struct slvpu_rect crop = format_crop(format, c);

		needed += (size_t)crop.width * crop.height * bytes;
	}
	if (size >= needed)
		(packed ? copy_packed : copy_components)(frame, planar, bytes);
	return needed;
}
