/* SPDX-License-Identifier: MIT */
/* Bytes that grow and never shrink, so that a steady stream allocates nothing. */
#ifndef USERSPACE_LIB_BASE_BUFFER_H
#define USERSPACE_LIB_BASE_BUFFER_H

#include "userspace/lib/base/util.h"

struct buffer {
	void *data;
	size_t size;
	size_t capacity;
};

/* Adds @size bytes that are not initialised. Returns them, or NULL if memory ran out. */
void *buffer_extend(struct buffer *buffer, size_t size);

/* These return 0 or -ENOMEM. */
int buffer_append(struct buffer *buffer, const void *data, size_t size);
int buffer_set(struct buffer *buffer, const void *data, size_t size);

bool buffer_equals(const struct buffer *buffer, const void *data, size_t size);
void buffer_free(struct buffer *buffer);

#endif
