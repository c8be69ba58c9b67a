// SPDX-License-Identifier: MIT
#include "firmware/runtime/frame.h"

/* Adds the planes of @format to a frame's layout. */
static void lay_out_samples(size_t *size, const struct fw_format *format, size_t *offset,
			    ptrdiff_t *stride)
{
	for (int plane = 0; plane < format_planes(format); plane++) {
		stride[plane] = padded_stride(format_line_bytes(format, plane));
		offset[plane] = layout_add(size, stride[plane] * (format->height >>
								  format_shift_y(format, plane)));
	}
}

struct frame *frame_create(struct pool **pool, struct budget *budget, enum fw_codec codec,
			   const struct fw_format *format, int working_bytes, size_t motion_size)
{
	struct frame header = { .public.format = *format, .codec = codec, .refs = 1 };
	struct fw_format working_format = *format;
	size_t size = sizeof(header), motion = layout_add(&size, motion_size);
	size_t public[MAX_PLANES] = { 0 }, working[MAX_PLANES] = { 0 }, public_start = size;
	uint8_t *block;

	working_format.sample_bytes = working_bytes;
	lay_out_samples(&size, &working_format, working, header.working_stride);
	/* Samples of one size need only one copy, so the second layout then lands on the first. */
	if (working_bytes == format->sample_bytes)
		size = public_start;
	lay_out_samples(&size, format, public, header.public.stride);

	block = pool_resize(pool, budget, size, POOL_DENSE) ? pool_get(*pool) : NULL;
	if (!block)
		return NULL;

	header.motion = block + motion;
	for (int plane = 0; plane < format_planes(format); plane++) {
		header.working[plane] = block + working[plane];
		header.public.plane[plane] = block + public[plane];
	}
	return memcpy(block, &header, sizeof(header));
}

void frame_publish_lines(struct frame *frame, int first, int end)
{
	const struct fw_format *format = &frame->public.format;

	if (frame->working[PLANE_LUMA] == frame->public.plane[PLANE_LUMA])
		return;
	for (int plane = 0; plane < format_planes(format); plane++) {
		const int shift = format_shift_y(format, plane);
		const int samples = format_line_bytes(format, plane);

		for (int y = first >> shift; y < end >> shift; y++) {
			const uint16_t *restrict from =
				(uint16_t *)(frame->working[plane] +
					     y * frame->working_stride[plane]);
			uint8_t *restrict to =
				frame->public.plane[plane] + y * frame->public.stride[plane];

			for (int x = 0; x < samples; x++)
				to[x] = (uint8_t)from[x];
		}
	}
}

size_t fw_frame_bytes(struct fw_frame *frame)
{
	return pool_block_size(pool_of(to_frame(frame)));
}

struct fw_frame *fw_frame_ref(struct fw_frame *frame)
{
	if (frame)
		atomic_fetch_add(&to_frame(frame)->refs, 1);
	return frame;
}

void fw_frame_unref(struct fw_frame *frame)
{
	if (frame && atomic_fetch_sub(&to_frame(frame)->refs, 1) == 1)
		pool_put(to_frame(frame));
}
