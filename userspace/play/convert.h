/* SPDX-License-Identifier: MIT */
/* Scales a frame and converts it to XRGB8888 on the CPU, for a display that can do neither. */
#ifndef USERSPACE_PLAY_CONVERT_H
#define USERSPACE_PLAY_CONVERT_H

#include <stdbool.h>

#include "userspace/include/slvpu-buffers.h"

struct converter;

/* MatrixCoefficients 0: the components are green, blue and red. */
static inline bool format_is_gbr(const struct slvpu_format *format)
{
	return !format->colour.matrix && format->chroma == SLVPU_CHROMA_444;
}

/* Returns NULL after saying why not. */
struct converter *converter_create(void);
void converter_destroy(struct converter *converter);

/* Draws the visible part of @frame in @where, and black around it. Returns 0 or -1, as fail(). */
int converter_draw(struct converter *converter, const struct slvpu_frame *frame,
		   const struct slvpu_buffer *canvas, struct slvpu_rect where);

#endif
