// SPDX-License-Identifier: MIT
/* Decoding: gathers a picture's buffers into a job, submits it, and waits for surfaces. */
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>

#include "userspace/lib/stream/format.h"
#include "userspace/va/driver.h"

/**
 * struct context - a VAContextID
 * @object: its id
 * @driver: its display
 * @codec: its configuration's
 * @backend: its instance of the decoder
 * @pool: where its pictures come from
 * @pictures: how many have been begun
 * @first_pending: the oldest picture that the backend works on, or NULL
 * @newest_pending: the newest
 * @failed: the device has failed for good
 * @format: of the last picture that had a geometry, or all zero
 * @geometry: how the decoder lays that out
 * @job: the picture between vaBeginPicture() and vaEndPicture(), if it has one
 * @target: that picture's surface
 * @why: NULL, or why that picture cannot be decoded
 * @parameters: its picture parameters; empty until they come
 * @slices: the slice parameters that wait for their data
 */
struct context {
	struct object object;
	struct driver *driver;
	const struct va_codec *codec;
	struct backend *backend;
	struct picture_pool *pool;
	uint64_t pictures;
	struct picture *first_pending;
	struct picture *newest_pending;
	bool failed;
	struct slvpu_format format;
	struct slvpu_geometry geometry;

	struct backend_job job;
	VASurfaceID target;
	const char *why;
	struct buffer parameters;
	struct buffer slices;
};

/* After a failure, every pending picture is given up. */
static void collect(struct context *c)
{
	while (c->first_pending) {
		struct picture *picture = c->first_pending;
		int ret = c->failed ? -EIO : c->backend->collect(c->backend, picture);

		if (ret == -EAGAIN)
			return;
		c->failed = ret;
		c->first_pending = picture->next_pending;
		picture->done = true;
		picture_drop_refs(picture);
		picture_unref(picture);
	}
}

static void wait_for_device(struct context *c)
{
	struct pollfd device = { c->backend->fd, .events = c->backend->events };
	const struct picture *oldest = c->first_pending;

	/* The backend may have dequeued a picture that it has not yet been asked about. */
	collect(c);
	if (c->first_pending == oldest)
		poll(&device, 1, -1);
}

static VAStatus status_of(const struct context *c)
{
	return c && c->failed ? VA_STATUS_ERROR_OPERATION_FAILED : VA_STATUS_SUCCESS;
}

/* A concealed picture has been reported, and is no failure: FFmpeg would end there. */
VAStatus context_wait(struct surface *surface)
{
	while (surface->picture && !surface->picture->done)
		wait_for_device(surface->context);
	return status_of(surface->context);
}

VAStatus context_query(struct surface *surface, VASurfaceStatus *status)
{
	if (surface->picture)
		collect(surface->context);
	*status = surface->picture && !surface->picture->done ? VASurfaceRendering : VASurfaceReady;
	return status_of(surface->context);
}

void context_detach(struct surface *surface)
{
	while (surface->picture && surface->picture->count > 1 && surface->context->first_pending)
		wait_for_device(surface->context);
	picture_unref(surface->picture);
	surface->picture = NULL;
	surface->context = NULL;
}

static void drop_job(struct context *c)
{
	picture_unref(c->job.picture);
	c->job.picture = NULL;
}

/* Frees the V4L2 buffers of the surfaces that the open job does not refer to. */
static void detach_surfaces(struct context *c)
{
	while (c->first_pending)
		wait_for_device(c);
	for (VAGenericID id = 1; id < object_id_limit(c->driver); id++) {
		struct surface *surface = object_find(c->driver, OBJECT_SURFACE, id);

		if (surface && surface->context == c && surface->picture->count == 1)
			context_detach(surface);
	}
}

static void close_context(struct driver *d, struct object *object)
{
	struct context *c = container_of(object, struct context, object);

	drop_job(c);
	detach_surfaces(c);
	if (c->backend)
		c->backend->close(c->backend);
	picture_pool_destroy(c->pool);
	job_free(&c->job);
	buffer_free(&c->parameters);
	buffer_free(&c->slices);
}

static VAStatus create_context(VADriverContextP va, VAConfigID config_id, int width, int height,
			       int flags, VASurfaceID *targets, int target_count, VAContextID *id)
{
	struct driver *d LOCKED = driver_enter(va);
	const struct config *config = object_find(d, OBJECT_CONFIG, config_id);
	struct context *c;

	if (!config)
		return VA_STATUS_ERROR_INVALID_CONFIG;
	c = object_create(d, OBJECT_CONTEXT, sizeof(*c));
	if (!c)
		return VA_STATUS_ERROR_ALLOCATION_FAILED;
	c->object.destroy = close_context;
	c->driver = d;
	c->codec = config->codec;
	c->pool = picture_pool_create();
	if (!c->pool || v4l2_open(&c->backend, c->codec->codec, d->path, &d->settings)) {
		object_destroy(d, OBJECT_CONTEXT, c->object.id);
		return VA_STATUS_ERROR_ALLOCATION_FAILED;
	}
	*id = c->object.id;
	return VA_STATUS_SUCCESS;
}

static VAStatus destroy_context(VADriverContextP va, VAContextID id)
{
	struct driver *d LOCKED = driver_enter(va);

	return object_destroy(d, OBJECT_CONTEXT, id) ? VA_STATUS_SUCCESS :
						       VA_STATUS_ERROR_INVALID_CONTEXT;
}

static VAStatus begin_picture(VADriverContextP va, VAContextID id, VASurfaceID target)
{
	struct driver *d LOCKED = driver_enter(va);
	struct surface *surface = object_find(d, OBJECT_SURFACE, target);
	struct context *c = object_find(d, OBJECT_CONTEXT, id);
	struct backend_job *job;

	if (!c || !surface)
		return c ? VA_STATUS_ERROR_INVALID_SURFACE : VA_STATUS_ERROR_INVALID_CONTEXT;
	drop_job(c);
	context_detach(surface);

	job = &c->job;
	job->picture = picture_new(c->pool);
	if (!job->picture)
		return VA_STATUS_ERROR_ALLOCATION_FAILED;
	job->picture->frame.number = c->pictures++;
	for (int i = 0; i < JOB_MAX_CONTROLS; i++)
		job->controls[i].size = 0;
	job->bitstream.size = 0;
	job->slices.size = 0;
	c->target = target;
	c->why = NULL;
	c->parameters.size = 0;
	c->slices.size = 0;
	return VA_STATUS_SUCCESS;
}

/* For a picture that it lacks, a client names a surface that holds some other one, or none. */
struct picture *context_find_reference(const struct context *c, VASurfaceID id, int32_t order_count)
{
	struct surface *surface = object_find(c->driver, OBJECT_SURFACE, id);

	if (!surface || surface->context != c || surface->picture->frame.order_count != order_count)
		return NULL;
	return surface->picture;
}

static const char *take_parameters(struct context *c, const void *parameters)
{
	if (buffer_set(&c->parameters, parameters, c->codec->picture_size))
		return "out of memory";
	return c->codec->set_picture(&c->job, parameters, c);
}

static const char *take_slice_parameters(struct context *c, const struct data_buffer *buffer)
{
	for (size_t i = 0; i < buffer->count; i++)
		if (buffer_append(&c->slices, buffer->data + i * buffer->element_size,
				  c->codec->slice_size))
			return "out of memory";
	return NULL;
}

static const char *take_slice_data(struct context *c, const struct data_buffer *buffer)
{
	const uint8_t *slices = c->slices.data;
	const char *why = NULL;

	if (!c->parameters.size || !c->slices.size)
		return "slice data comes before its parameters";
	for (size_t at = 0; at < c->slices.size && !why; at += c->codec->slice_size)
		why = c->codec->add_slice(&c->job, c->parameters.data, slices + at, buffer->data,
					  buffer->element_size * buffer->count);
	c->slices.size = 0;
	return why;
}

static const char *take_buffer(struct context *c, const struct data_buffer *buffer)
{
	static const char too_small[] = "a parameter buffer is too small";
	const struct va_codec *codec = c->codec;
	size_t size = buffer->element_size;

	switch (buffer->type) {
	case VAPictureParameterBufferType:
		return size < codec->picture_size ? too_small : take_parameters(c, buffer->data);
	case VAIQMatrixBufferType:
		return size < codec->matrix_size ? too_small :
						   codec->set_matrix(&c->job, buffer->data);
	case VASliceParameterBufferType:
		return size < codec->slice_size ? too_small : take_slice_parameters(c, buffer);
	case VASliceDataBufferType:
		return take_slice_data(c, buffer);
	default:
		return "a buffer is of a type that decoding has no use for";
	}
}

static VAStatus refuse(struct context *c, VAStatus status, const char *why)
{
	return driver_fail(c->driver, status, "picture %" PRIu64 " is not decoded: %s",
			   c->job.picture->frame.number, why);
}

static VAStatus render_picture(VADriverContextP va, VAContextID id, VABufferID *buffers, int count)
{
	struct driver *d LOCKED = driver_enter(va);
	struct context *c = object_find(d, OBJECT_CONTEXT, id);

	if (!c || !c->job.picture)
		return VA_STATUS_ERROR_INVALID_CONTEXT;
	for (int i = 0; i < count && !c->why; i++) {
		const struct data_buffer *buffer = object_find(d, OBJECT_BUFFER, buffers[i]);

		c->why = buffer ? take_buffer(c, buffer) : "one of its buffers does not exist";
	}
	return c->why ? VA_STATUS_ERROR_INVALID_BUFFER : VA_STATUS_SUCCESS;
}

static int submit(struct context *c)
{
	bool detached = false;

	while (!c->failed) {
		int ret = c->backend->submit(c->backend, &c->job);

		if (ret == -EAGAIN) {
			wait_for_device(c);
		} else if (ret == -ENOBUFS && !detached) {
			detach_surfaces(c);
			detached = true;
		} else {
			return ret;
		}
	}
	return -EIO;
}

static VAStatus find_target(struct context *c, struct surface *surface)
{
	const struct slvpu_format *format = &c->job.picture->frame.format;
	struct backend *allocator = c->driver->allocator;

	if (!format_same_shape(&c->format, format)) {
		if (v4l2_geometry(allocator, format, &c->geometry))
			return refuse(c, VA_STATUS_ERROR_DECODING_ERROR, allocator->why);
		c->format = *format;
	}
	context_detach(surface);
	return surface_target(c->driver, surface, format, &c->geometry, &c->job.target);
}

static VAStatus decode(struct context *c, struct surface *surface)
{
	struct picture *picture = c->job.picture;
	VAStatus status;
	int ret;

	if (!c->why)
		c->why = c->parameters.size ? c->codec->check(&c->job) : "it has no parameters";
	if (c->why)
		return refuse(c, VA_STATUS_ERROR_INVALID_PARAMETER, c->why);
	status = find_target(c, surface);
	if (status)
		return status;

	c->job.largest = picture->frame.format;
	ret = submit(c);
	if (ret == -EINVAL || ret == -ENOTSUP)
		return refuse(c, VA_STATUS_ERROR_DECODING_ERROR, c->backend->why);
	if (ret == -ENOBUFS)
		return refuse(c, VA_STATUS_ERROR_ALLOCATION_FAILED,
			      "the device has too few buffers");
	if (ret) {
		c->failed = true;
		collect(c);
		return status_of(c);
	}

	if (c->first_pending)
		c->newest_pending->next_pending = picture;
	else
		c->first_pending = picture;
	c->newest_pending = picture_ref(picture);
	surface->picture = picture_ref(picture);
	surface->context = c;
	surface->stale = surface->detour;
	return VA_STATUS_SUCCESS;
}

static VAStatus end_picture(VADriverContextP va, VAContextID id)
{
	struct driver *d LOCKED = driver_enter(va);
	struct context *c = object_find(d, OBJECT_CONTEXT, id);
	struct surface *surface;
	VAStatus status;

	if (!c || !c->job.picture)
		return VA_STATUS_ERROR_INVALID_CONTEXT;
	surface = object_find(d, OBJECT_SURFACE, c->target);
	status = surface ? decode(c, surface) : VA_STATUS_ERROR_INVALID_SURFACE;
	drop_job(c);
	return status;
}

void contexts_install(struct VADriverVTable *table)
{
	table->vaCreateContext = create_context;
	table->vaDestroyContext = destroy_context;
	table->vaBeginPicture = begin_picture;
	table->vaRenderPicture = render_picture;
	table->vaEndPicture = end_picture;
}
