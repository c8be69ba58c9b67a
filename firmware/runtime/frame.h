/* SPDX-License-Identifier: MIT */
/* Frames as the firmware sees them: samples, the motion that later pictures read, and progress. */
#ifndef FIRMWARE_RUNTIME_FRAME_H
#define FIRMWARE_RUNTIME_FRAME_H

#include <stdatomic.h>

#include "firmware/firmware.h"
#include "firmware/runtime/pool.h"

enum {
	PLANE_LUMA,
	PLANE_CHROMA,
	MAX_PLANES
};

struct frame {
	struct fw_frame public;
	enum fw_codec codec;
	/* The samples as the engine works on them: the public ones, unless those are narrower. */
	uint8_t *working[MAX_PLANES];
	ptrdiff_t working_stride[MAX_PLANES];
	void *motion; /* in the codec's own layout */
	atomic_uint refs;

	/* Luma lines whose motion, and whose samples, are final. Under the scheduler's lock. */
	int motion_lines;
	int sample_lines;
};

static inline struct frame *to_frame(struct fw_frame *frame)
{
	return container_of(frame, struct frame, public);
}

static inline int format_planes(const struct fw_format *format)
{
	return format->chroma == FW_CHROMA_400 ? 1 : 2;
}

/* log2 of SubWidthC and SubHeightC, or 0 for luma. */
static inline int format_shift_x(const struct fw_format *format, int plane)
{
	return plane && format->chroma != FW_CHROMA_444;
}

static inline int format_shift_y(const struct fw_format *format, int plane)
{
	return plane && format->chroma == FW_CHROMA_420;
}

/* Bytes of samples in one line. */
static inline int format_line_bytes(const struct fw_format *format, int plane)
{
	return (format->width >> format_shift_x(format, plane) << plane) * format->sample_bytes;
}

/*
 * A stride for lines of @bytes. At least a cache line follows each line, for vector code to read or
 * write past its end, and the count of cache lines is odd, so that the samples of a column fall in
 * different cache sets. dav1d pads its strides for the same reason.
 */
static inline ptrdiff_t padded_stride(int bytes)
{
	return (ptrdiff_t)(align_up(bytes, CACHE_LINE) + CACHE_LINE) | CACHE_LINE;
}

/* Takes a frame from *@pool, which is resized to fit. Returns NULL if memory ran out. */
struct frame *frame_create(struct pool **pool, struct budget *budget, enum fw_codec codec,
			   const struct fw_format *format, int working_bytes, size_t motion_size);

/*
 * Narrows luma lines [first, end) and their chroma into the public samples, if those are separate.
 */
void frame_publish_lines(struct frame *frame, int first, int end);

#endif
