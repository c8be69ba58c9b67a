// SPDX-License-Identifier: MIT
/* Copies a frame into a capture buffer. */
#include <endian.h>
#include <string.h>

#include "userspace/lib/api/dmabuf.h"
#include "userspace/lib/api/frame.h"
#include "userspace/wrap/state.h"

/* How far a capture format shifts a component's samples to the left. */
static unsigned int shift_in(const struct slvpu_pix_format *pixels, const struct slvpu_component *c)
{
	return pixels->bytes * 8 - c->depth;
}

/* Whether @count components lie interleaved just as the capture format has them. */
static bool is_interleaved(const struct slvpu_pix_format *pixels, const struct slvpu_component *c,
			   int count)
{
	for (int i = 0; i < count; i++)
		if (c[i].bytes != pixels->bytes || c[i].step != count * pixels->bytes ||
		    c[i].shift != shift_in(pixels, &c[i]) ||
		    c[i].data != c->data + (size_t)i * pixels->bytes)
			return false;
	return true;
}

static void pack_samples(uint8_t *to, const struct slvpu_pix_format *pixels,
			 const struct slvpu_component *c, int count, ptrdiff_t offset,
			 uint32_t width)
{
	for (uint32_t x = 0; x < width; x++, offset += c->step) {
		for (int i = 0; i < count; i++) {
			uint16_t word = 0;

			memcpy(&word, c[i].data + offset, c[i].bytes);
			word = htole16(le16toh(word) >> c[i].shift << shift_in(pixels, &c[i]));
			to = mempcpy(to, &word, pixels->bytes);
		}
	}
}

static void pack_components(uint8_t *to, const struct slvpu_pix_format *pixels,
			    const struct slvpu_frame *frame)
{
	for (int plane = 0; plane < MIN(format_components(&frame->format), 2); plane++) {
		const struct slvpu_component *c = &frame->component[plane];
		struct slvpu_rect crop = format_crop(&frame->format, plane);
		int count = plane ? 2 : 1;
		size_t line_size = (size_t)crop.width * count * pixels->bytes;
		bool interleaved = is_interleaved(pixels, c, count);

		for (uint32_t y = crop.y; y < crop.y + crop.height; y++, to += line_size) {
			ptrdiff_t offset = y * c->stride + (ptrdiff_t)crop.x * c->step;

			if (interleaved)
				memcpy(to, c->data + offset, line_size);
			else
				pack_samples(to, pixels, c, count, offset, crop.width);
		}
	}
}

void pack_frame(uint8_t *to, const struct slvpu_pix_format *pixels, const struct slvpu_frame *frame)
{
	if (!frame_is_packed(frame)) {
		pack_components(to, pixels, frame);
		return;
	}
	for (int plane = 0; plane < SLVPU_PLANES; plane++) {
		struct layout_read read =
			frame_plane_part(&frame->format, plane, frame->format.crop);

		read.to = to;
		read.stride = (ptrdiff_t)read.samples * pixels->bytes;
		dmabuf_read(frame->buffer, &read);
		to += read.stride * read.lines;
	}
}
