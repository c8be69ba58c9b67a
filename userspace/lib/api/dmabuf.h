/* SPDX-License-Identifier: MIT */
/* The counted dma-bufs behind &struct slvpu_buffer. Failures are negative errno values. */
#ifndef USERSPACE_LIB_API_DMABUF_H
#define USERSPACE_LIB_API_DMABUF_H

#include "firmware/layouts/read.h"
#include "userspace/include/slvpu-buffers.h"
#include "userspace/lib/base/util.h"

/* Takes over @fds, one for each block of memory, even if it fails. */
int dmabuf_wrap(const struct slvpu_buffer **buffer, const int *fds, const struct slvpu_geometry *g);

/* Allocates a dumb buffer for a linear geometry that someone else has settled. */
int dmabuf_create_dumb(const struct slvpu_buffer **buffer, int drm_fd,
		       const struct slvpu_geometry *g);

/* Adds a reference for slvpu_buffer_release(), and returns @buffer. */
const struct slvpu_buffer *dmabuf_ref(const struct slvpu_buffer *buffer);

const struct slvpu_geometry *dmabuf_geometry(const struct slvpu_buffer *buffer);

/* Whether a driver that writes pictures of this geometry may write them into the buffer. */
bool dmabuf_suits(const struct slvpu_buffer *buffer, const struct slvpu_geometry *g);

/* The first byte of one of the buffer's blocks of memory, or NULL. Access needs a bracket still. */
uint8_t *dmabuf_map(const struct slvpu_buffer *buffer, unsigned int memory);

/* As layout_read(), after slvpu_buffer_begin_access() has succeeded. */
void dmabuf_read(const struct slvpu_buffer *buffer, const struct layout_read *read);

#endif
