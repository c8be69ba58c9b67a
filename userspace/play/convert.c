// SPDX-License-Identifier: MIT
/* libswscale does the work. Like libavformat, it is loaded only when it is needed. */
#include <dlfcn.h>
#include <libswscale/swscale.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/cli/cli.h"
#include "userspace/lib/api/frame.h"
#include "userspace/lib/backends/v4l2/colour.h"
#include "userspace/lib/base/buffer.h"
#include "userspace/play/convert.h"

#define RGB_BYTES 4
#define UNITY (1 << 16)

/* libswscale reads and writes whole vectors, also past the end of a line. */
#define VECTOR_SIZE 64

struct converter {
	typeof(sws_freeContext) *sws_freeContext;
	typeof(sws_getCachedContext) *sws_getCachedContext;
	typeof(sws_getCoefficients) *sws_getCoefficients;
	typeof(sws_scale) *sws_scale;
	typeof(sws_setColorspaceDetails) *sws_setColorspaceDetails;
	struct SwsContext *scaler;
	struct buffer planar;
	struct buffer scaled;
};

/* The visible part of a picture, as libswscale takes it. */
struct source {
	enum AVPixelFormat format;
	const uint8_t *planes[4];
	int strides[4];
};

#define LOAD(name) (c->name = dlsym(library, #name))

struct converter *converter_create(void)
{
	void *library = dlopen("libswscale.so." AV_STRINGIFY(LIBSWSCALE_VERSION_MAJOR), RTLD_LAZY);
	struct converter *c = calloc(1, sizeof(*c));

	if (c && library && LOAD(sws_freeContext) && LOAD(sws_getCachedContext) &&
	    LOAD(sws_getCoefficients) && LOAD(sws_scale) && LOAD(sws_setColorspaceDetails))
		return c;
	fail("play", "cannot convert pictures for this display: %s",
	     c ? dlerror() : "out of memory");
	free(c);
	return NULL;
}

void converter_destroy(struct converter *c)
{
	if (!c)
		return;
	c->sws_freeContext(c->scaler);
	buffer_free(&c->planar);
	buffer_free(&c->scaled);
	free(c);
}

/* Returns aligned room for @size bytes and a vector more, or NULL. */
static uint8_t *reserve(struct buffer *buffer, size_t size)
{
	uint8_t *room;

	buffer->size = 0;
	room = buffer_extend(buffer, size + (size_t)2 * VECTOR_SIZE);
	return room ? room + -(uintptr_t)room % VECTOR_SIZE : NULL;
}

/* Samples of more than 8 bits become 16-bit ones, as luma and chroma may differ in depth. */
static bool read_components(struct converter *c, const struct slvpu_frame *frame, struct source *s)
{
	static const enum AVPixelFormat formats[][2] = {
		[SLVPU_CHROMA_400] = { AV_PIX_FMT_GRAY8, AV_PIX_FMT_GRAY16LE },
		[SLVPU_CHROMA_420] = { AV_PIX_FMT_YUV420P, AV_PIX_FMT_YUV420P16LE },
		[SLVPU_CHROMA_422] = { AV_PIX_FMT_YUV422P, AV_PIX_FMT_YUV422P16LE },
		[SLVPU_CHROMA_444] = { AV_PIX_FMT_YUV444P, AV_PIX_FMT_YUV444P16LE },
	};
	static const enum AVPixelFormat gbr[] = { AV_PIX_FMT_GBRP, AV_PIX_FMT_GBRP16LE };
	const struct slvpu_format *format = &frame->format;
	bool deep = format->luma_depth > 8 || format->chroma_depth > 8;
	size_t size = slvpu_frame_copy(frame, NULL, 0);
	uint8_t *next = reserve(&c->planar, size);

	if (!next)
		return false;
	slvpu_frame_copy(frame, next, size);
	s->format = (format_is_gbr(format) ? gbr : formats[format->chroma])[deep];
	for (int i = 0; i < format_components(format); i++) {
		struct slvpu_rect crop = format_crop(format, i);
		uint32_t depth = i ? format->chroma_depth : format->luma_depth;
		size_t samples = (size_t)crop.width * crop.height;

		for (size_t n = 0; deep && n < samples; n++)
			((uint16_t *)next)[n] <<= 16 - depth;
		s->planes[i] = next;
		s->strides[i] = crop.width << deep;
		next += samples << deep;
	}
	return true;
}

static int coefficients_for(const struct slvpu_format *format)
{
	switch (colour_to_v4l2(format).ycbcr_enc) {
	case V4L2_YCBCR_ENC_601:
		return SWS_CS_ITU601;
	case V4L2_YCBCR_ENC_SMPTE240M:
		return SWS_CS_SMPTE240M;
	case V4L2_YCBCR_ENC_BT2020:
	case V4L2_YCBCR_ENC_BT2020_CONST_LUM:
		return SWS_CS_BT2020;
	default:
		return SWS_CS_ITU709;
	}
}

static size_t scaled_stride(struct slvpu_rect size)
{
	return roundup((size_t)size.width * RGB_BYTES, VECTOR_SIZE);
}

/* Returns the pixels, or NULL. */
static const uint8_t *scale(struct converter *c, const struct slvpu_format *format,
			    const struct source *s, struct slvpu_rect size)
{
	uint8_t *planes[4] = { reserve(&c->scaled, scaled_stride(size) * size.height) };
	const int *coefficients = c->sws_getCoefficients(coefficients_for(format));
	int strides[4] = { scaled_stride(size) };

	c->scaler = c->sws_getCachedContext(c->scaler, format->crop.width, format->crop.height,
					    s->format, size.width, size.height, AV_PIX_FMT_BGRA,
					    SWS_BILINEAR, NULL, NULL, NULL);
	if (!c->scaler || !planes[0])
		return NULL;
	c->sws_setColorspaceDetails(c->scaler, coefficients, format->colour.full_range,
				    coefficients, true, 0, UNITY, UNITY);
	if (c->sws_scale(c->scaler, s->planes, s->strides, 0, format->crop.height, planes,
			 strides) < 0)
		return NULL;
	return planes[0];
}

static const uint8_t *scale_frame(struct converter *c, const struct slvpu_frame *frame,
				  struct slvpu_rect size)
{
	const struct slvpu_rect *crop = &frame->format.crop;
	struct source s = { .format = AV_PIX_FMT_BGRA };
	const uint8_t *scaled;
	uint8_t *rgb;

	if (slvpu_frame_copy(frame, NULL, 0))
		return read_components(c, frame, &s) ? scale(c, &frame->format, &s, size) : NULL;

	if (!frame->buffer || slvpu_buffer_begin_access(frame->buffer, SLVPU_READ, &rgb))
		return NULL;
	s.strides[0] = frame->buffer->pitch[0];
	s.planes[0] = rgb + (size_t)crop->y * s.strides[0] + (size_t)crop->x * RGB_BYTES;
	scaled = scale(c, &frame->format, &s, size);
	slvpu_buffer_end_access(frame->buffer, SLVPU_READ);
	return scaled;
}

/* Video memory is slow to read and to write out of order, so each byte is written once. */
int converter_draw(struct converter *c, const struct slvpu_frame *frame,
		   const struct slvpu_buffer *canvas, struct slvpu_rect where)
{
	size_t left = (size_t)where.x * RGB_BYTES, size = (size_t)where.width * RGB_BYTES;
	const uint8_t *scaled = scale_frame(c, frame, where);
	uint8_t *line;
	int ret;

	if (!scaled)
		return fail("play", "cannot scale a picture of %ux%u to %ux%u",
			    frame->format.crop.width, frame->format.crop.height, where.width,
			    where.height);
	ret = slvpu_buffer_begin_access(canvas, SLVPU_WRITE, &line);
	if (ret)
		return fail("play", "cannot draw on the display: %s", strerror(-ret));
	for (uint32_t y = 0; y < canvas->height; y++, line += canvas->pitch[0]) {
		if (y < where.y || y >= where.y + where.height) {
			memset(line, 0, canvas->pitch[0]);
			continue;
		}
		memset(line, 0, left);
		memcpy(line + left, scaled + (y - where.y) * scaled_stride(where), size);
		memset(line + left + size, 0, canvas->pitch[0] - left - size);
	}
	slvpu_buffer_end_access(canvas, SLVPU_WRITE);
	return 0;
}
