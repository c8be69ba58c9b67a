/* SPDX-License-Identifier: MIT */
/* The counted dma-bufs behind &struct slvpu_buffer. Failures are negative errno values. */
#ifndef USERSPACE_LIB_API_DMABUF_H
#define USERSPACE_LIB_API_DMABUF_H

#include "uapi/slvpu-formats.h"
#include "userspace/include/slvpu-buffers.h"
#include "userspace/lib/base/util.h"

/* Returns DRM_FORMAT_INVALID if DRM has no such format. */
uint32_t dmabuf_drm_format(const struct slvpu_pix_format *pixels);

/* Returns NULL if no capture format is that DRM format. */
const struct slvpu_pix_format *dmabuf_pixels(uint32_t drm_format);

/* Describes a buffer that has no memory yet. */
struct slvpu_buffer dmabuf_layout(const struct slvpu_pix_format *pixels, uint32_t width,
				  uint32_t height, uint32_t stride);

bool dmabuf_same_layout(const struct slvpu_buffer *a, const struct slvpu_buffer *b);

/* Takes over @fd, even if it fails. */
int dmabuf_wrap(const struct slvpu_buffer **buffer, int fd, const struct slvpu_buffer *layout);

/* Allocates a dumb buffer for a layout that someone else has settled. */
int dmabuf_create_dumb(const struct slvpu_buffer **buffer, int drm_fd,
		       const struct slvpu_buffer *layout);

/* Adds a reference for slvpu_buffer_release(), and returns @buffer. */
const struct slvpu_buffer *dmabuf_ref(const struct slvpu_buffer *buffer);

/* The buffer's first byte, or NULL. Access needs a bracket still. */
uint8_t *dmabuf_map(const struct slvpu_buffer *buffer);

#endif
