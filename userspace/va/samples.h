/* SPDX-License-Identifier: MIT */
/* Moves 4:2:0 samples between a buffer of any layout and NV12 or P010. Failures are -errno. */
#ifndef USERSPACE_VA_SAMPLES_H
#define USERSPACE_VA_SAMPLES_H

#include "userspace/lib/api/dmabuf.h"

/* The top left of some NV12 or P010 samples. */
struct plain_lines {
	uint8_t *plane[SLVPU_PLANES];
	size_t pitch[SLVPU_PLANES];
};

/* An area starts at even coordinates. An odd size is rounded up for chroma. */
int samples_get(const struct slvpu_buffer *from, struct slvpu_rect area, struct plain_lines to);
int samples_put(const struct slvpu_buffer *to, struct slvpu_rect area, struct plain_lines from);

/* Copies as much as both buffers hold. */
int samples_copy(const struct slvpu_buffer *to, const struct slvpu_buffer *from);

#endif
