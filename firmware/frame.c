// SPDX-License-Identifier: MIT
#include "firmware/frame.h"

bool format_equal(const struct fw_format *a, const struct fw_format *b)
{
	return a->width == b->width && a->height == b->height && a->chroma == b->chroma &&
	       a->depth[0] == b->depth[0] && a->depth[1] == b->depth[1];
}

struct frame *frame_create(struct pool **pool, struct budget *budget, enum fw_codec codec,
			   const struct fw_format *format, size_t motion_size)
{
	struct fw_frame public = { .format = *format };
	const int planes = format_planes(format);
	size_t size = sizeof(struct frame);
	size_t motion = layout_add(&size, motion_size);
	size_t samples[MAX_PLANES];
	struct frame *frame;

	for (int plane = 0; plane < planes; plane++) {
		int lines = format->height >> format_shift_y(format, plane);

		public.stride[plane] = padded_stride(format_line_bytes(format, plane));
		samples[plane] = layout_add(&size, public.stride[plane] * lines);
	}

	if (!pool_resize(pool, budget, size, POOL_DENSE))
		return NULL;
	frame = pool_get(*pool);
	if (!frame)
		return NULL;

	for (int plane = 0; plane < planes; plane++)
	public.plane[plane] = (uint8_t *)frame + samples[plane];
	*frame = (struct frame){
		.public = public,
		.codec = codec,
		.motion = (uint8_t *)frame + motion,
		.refs = 1,
	};
	return frame;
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
