// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/lib/base/buffer.h"

void *buffer_extend(struct buffer *buffer, size_t size)
{
	size_t start = buffer->size;

	if (size > SIZE_MAX / 2 - start)
		return NULL;
	if (!buffer->data || start + size > buffer->capacity) {
		size_t capacity = (start + size) / 2 * 3 + 64;
		void *data = realloc(buffer->data, capacity);

		if (!data)
			return NULL;
		buffer->data = data;
		buffer->capacity = capacity;
	}
	buffer->size += size;
	return (uint8_t *)buffer->data + start;
}

int buffer_append(struct buffer *buffer, const void *data, size_t size)
{
	void *end;

	if (!size)
		return 0;
	end = buffer_extend(buffer, size);
	if (!end)
		return -ENOMEM;
	memcpy(end, data, size);
	return 0;
}

int buffer_set(struct buffer *buffer, const void *data, size_t size)
{
	buffer->size = 0;
	return buffer_append(buffer, data, size);
}

bool buffer_equals(const struct buffer *buffer, const void *data, size_t size)
{
	return buffer->size == size && (!size || !memcmp(buffer->data, data, size));
}

void buffer_free(struct buffer *buffer)
{
	free(buffer->data);
	*buffer = (struct buffer){};
}
