/* SPDX-License-Identifier: MIT */
/* What follows from a &struct slvpu_format. */
#ifndef USERSPACE_LIB_STREAM_FORMAT_H
#define USERSPACE_LIB_STREAM_FORMAT_H

#include "userspace/include/slvpu.h"
#include "userspace/lib/base/util.h"

/* The ratio is unknown if a part is zero or too large. */
static inline struct slvpu_ratio make_ratio(uint32_t num, uint64_t den)
{
	if (!num || !den || den > UINT32_MAX)
		return (struct slvpu_ratio){};
	return (struct slvpu_ratio){ num, den };
}

static inline int format_components(const struct slvpu_format *format)
{
	return format->chroma == SLVPU_CHROMA_400 ? 1 : 3;
}

/* The whole picture, before cropping. */
static inline struct slvpu_rect format_area(const struct slvpu_format *format)
{
	return (struct slvpu_rect){ 0, 0, format->width, format->height };
}

/* Log2 of SubWidthC and SubHeightC for a chroma component, and 0 for luma. */
static inline int format_shift_x(const struct slvpu_format *format, int component)
{
	return component &&
	       (format->chroma == SLVPU_CHROMA_420 || format->chroma == SLVPU_CHROMA_422);
}

static inline int format_shift_y(const struct slvpu_format *format, int component)
{
	return component && format->chroma == SLVPU_CHROMA_420;
}

/* The conformance window in a component's own samples. */
static inline struct slvpu_rect format_crop(const struct slvpu_format *format, int component)
{
	int shift_x = format_shift_x(format, component);
	int shift_y = format_shift_y(format, component);

	return (struct slvpu_rect){
		.x = format->crop.x >> shift_x,
		.y = format->crop.y >> shift_y,
		.width = format->crop.width >> shift_x,
		.height = format->crop.height >> shift_y,
	};
}

/* Whether a picture of one format can serve as a reference for a picture of the other. */
static inline bool format_same_shape(const struct slvpu_format *a, const struct slvpu_format *b)
{
	return a->width == b->width && a->height == b->height && a->chroma == b->chroma &&
	       a->luma_depth == b->luma_depth && a->chroma_depth == b->chroma_depth;
}

#endif
