// SPDX-License-Identifier: MIT
/* The buffers that carry parameters, slice data and the samples of images. */
#include <stdlib.h>
#include <string.h>

#include "userspace/va/driver.h"

/* vaMapBuffer() does not say which the client means to do. */
#define MAPPED_ACCESS (SLVPU_READ | SLVPU_WRITE)

static void release_bytes(struct driver *d, struct object *object)
{
	struct data_buffer *buffer = container_of(object, struct data_buffer, object);

	free(buffer->data);
	slvpu_buffer_release(buffer->memory);
}

struct data_buffer *data_buffer_create(struct driver *d, VABufferType type, size_t size,
				       size_t count)
{
	uint8_t *data = size ? calloc(count, size) : NULL;
	struct data_buffer *buffer = NULL;

	if (data || !size)
		buffer = object_create(d, OBJECT_BUFFER, sizeof(*buffer));
	if (!buffer) {
		free(data);
		return NULL;
	}
	buffer->object.destroy = release_bytes;
	buffer->type = type;
	buffer->element_size = size;
	buffer->count = count;
	buffer->capacity = count;
	buffer->data = data;
	return buffer;
}

static VAStatus create_buffer(VADriverContextP va, VAContextID context, VABufferType type,
			      unsigned int size, unsigned int count, void *data, VABufferID *id)
{
	struct driver *d LOCKED = driver_enter(va);
	struct data_buffer *buffer;

	if (!size || !count)
		return VA_STATUS_ERROR_INVALID_PARAMETER;
	buffer = data_buffer_create(d, type, size, count);
	if (!buffer)
		return VA_STATUS_ERROR_ALLOCATION_FAILED;
	if (data)
		memcpy(buffer->data, data, (size_t)size * count);
	*id = buffer->object.id;
	return VA_STATUS_SUCCESS;
}

static VAStatus set_count(VADriverContextP va, VABufferID id, unsigned int count)
{
	struct driver *d LOCKED = driver_enter(va);
	struct data_buffer *buffer = object_find(d, OBJECT_BUFFER, id);

	if (!buffer)
		return VA_STATUS_ERROR_INVALID_BUFFER;
	if (count > buffer->capacity)
		return VA_STATUS_ERROR_MAX_NUM_EXCEEDED;
	buffer->count = count;
	return VA_STATUS_SUCCESS;
}

static VAStatus map_buffer(VADriverContextP va, VABufferID id, void **data)
{
	struct driver *d LOCKED = driver_enter(va);
	struct data_buffer *buffer = object_find(d, OBJECT_BUFFER, id);
	struct surface *surface;
	VAStatus status;
	int ret;

	if (!buffer)
		return VA_STATUS_ERROR_INVALID_BUFFER;
	*data = buffer->data;
	if (!buffer->memory)
		return VA_STATUS_SUCCESS;

	surface = object_find(d, OBJECT_SURFACE, buffer->surface);
	status = surface ? surface_wait(d, surface) : VA_STATUS_SUCCESS;
	ret = status ? 0 :
		       slvpu_buffer_begin_access(buffer->memory, MAPPED_ACCESS, (uint8_t **)data);
	if (ret)
		return driver_fail(d, VA_STATUS_ERROR_OPERATION_FAILED, "cannot map a surface: %s",
				   strerror(-ret));
	return status;
}

static VAStatus unmap_buffer(VADriverContextP va, VABufferID id)
{
	struct driver *d LOCKED = driver_enter(va);
	struct data_buffer *buffer = object_find(d, OBJECT_BUFFER, id);

	if (buffer && buffer->memory)
		slvpu_buffer_end_access(buffer->memory, MAPPED_ACCESS);
	return buffer ? VA_STATUS_SUCCESS : VA_STATUS_ERROR_INVALID_BUFFER;
}

static VAStatus destroy_buffer(VADriverContextP va, VABufferID id)
{
	struct driver *d LOCKED = driver_enter(va);

	return object_destroy(d, OBJECT_BUFFER, id) ? VA_STATUS_SUCCESS :
						      VA_STATUS_ERROR_INVALID_BUFFER;
}

static VAStatus describe_buffer(VADriverContextP va, VABufferID id, VABufferType *type,
				unsigned int *size, unsigned int *count)
{
	struct driver *d LOCKED = driver_enter(va);
	struct data_buffer *buffer = object_find(d, OBJECT_BUFFER, id);

	if (!buffer)
		return VA_STATUS_ERROR_INVALID_BUFFER;
	*type = buffer->type;
	*size = buffer->memory ? buffer->memory->size : buffer->element_size;
	*count = buffer->count;
	return VA_STATUS_SUCCESS;
}

void buffers_install(struct VADriverVTable *table)
{
	table->vaCreateBuffer = create_buffer;
	table->vaBufferSetNumElements = set_count;
	table->vaMapBuffer = map_buffer;
	table->vaUnmapBuffer = unmap_buffer;
	table->vaDestroyBuffer = destroy_buffer;
	table->vaBufferInfo = describe_buffer;
}
