// SPDX-License-Identifier: MIT
/* Images: the CPU's view of a surface, or a copy of one in the same format. */
#include <string.h>

#include "userspace/lib/api/dmabuf.h"
#include "userspace/va/driver.h"

#define PLANES 2

/* Enough for the vector loads of those who read an image. */
#define PITCH_ALIGNMENT 64

struct image {
	struct object object;
	VAImage va;
};

static VAStatus query_formats(VADriverContextP va, VAImageFormat *list, int *count)
{
	const struct driver *d = va->pDriverData;

	*count = 0;
	for (int f = 0; f < SURFACE_FORMATS; f++)
		if (d->rt_formats & surface_formats[f].rt_format)
			list[(*count)++] = surface_formats[f].image;
	return VA_STATUS_SUCCESS;
}

static void release_samples(struct driver *d, struct object *object)
{
	object_destroy(d, OBJECT_BUFFER, container_of(object, struct image, object)->va.buf);
}

/* Completes @out, which has its format and size, and gives it @samples, which may be NULL. */
static VAStatus add_image(struct driver *d, VAImage *out, const struct slvpu_buffer *layout,
			  const struct data_buffer *samples)
{
	struct image *image = samples ? object_create(d, OBJECT_IMAGE, sizeof(*image)) : NULL;

	if (!image) {
		if (samples)
			object_destroy(d, OBJECT_BUFFER, samples->object.id);
		return VA_STATUS_ERROR_ALLOCATION_FAILED;
	}
	out->image_id = image->object.id;
	out->buf = samples->object.id;
	out->data_size = layout->size;
	out->num_planes = PLANES;
	for (int p = 0; p < PLANES; p++) {
		out->pitches[p] = layout->pitch[p];
		out->offsets[p] = layout->offset[p];
	}
	image->object.destroy = release_samples;
	image->va = *out;
	return VA_STATUS_SUCCESS;
}

static VAStatus create_image(VADriverContextP va, VAImageFormat *format, int width, int height,
			     VAImage *out)
{
	struct driver *d LOCKED = driver_enter(va);
	const struct slvpu_pix_format *pixels = NULL;
	struct slvpu_buffer layout;

	for (int f = 0; f < SURFACE_FORMATS; f++)
		if (surface_formats[f].image.fourcc == format->fourcc)
			pixels = slvpu_pix_format_find(format->fourcc);
	if (!pixels)
		return VA_STATUS_ERROR_INVALID_IMAGE_FORMAT;
	if (width < 1 || height < 1 || width > d->max_width || height > d->max_height)
		return VA_STATUS_ERROR_RESOLUTION_NOT_SUPPORTED;

	layout = dmabuf_layout(pixels, width, roundup(height, 2),
			       roundup(width * pixels->bytes, PITCH_ALIGNMENT));
	*out = (VAImage){ .format = *format, .width = width, .height = height };
	return add_image(d, out, &layout, data_buffer_create(d, VAImageBufferType, layout.size, 1));
}

static VAStatus derive_image(VADriverContextP va, VASurfaceID id, VAImage *out)
{
	struct driver *d LOCKED = driver_enter(va);
	struct surface *surface = object_find(d, OBJECT_SURFACE, id);
	VAStatus status = surface ? surface_allocate(d, surface) : VA_STATUS_ERROR_INVALID_SURFACE;
	struct data_buffer *samples;

	if (status)
		return status;
	samples = data_buffer_create(d, VAImageBufferType, 0, 1);
	if (samples) {
		samples->memory = dmabuf_ref(surface->memory);
		samples->surface = id;
	}
	*out = (VAImage){ .format = surface->format->image,
			  .width = surface->width,
			  .height = surface->height };
	return add_image(d, out, surface->memory, samples);
}

static VAStatus destroy_image(VADriverContextP va, VAImageID id)
{
	struct driver *d LOCKED = driver_enter(va);

	return object_destroy(d, OBJECT_IMAGE, id) ? VA_STATUS_SUCCESS :
						     VA_STATUS_ERROR_INVALID_IMAGE;
}

/* The same number of samples in a surface and in an image. */
struct transfer {
	uint32_t width, height;
	uint32_t surface_x, surface_y;
	uint32_t image_x, image_y;
	enum slvpu_access surface_access;
};

static bool fits(uint32_t start, uint32_t length, uint32_t limit)
{
	return !(start % 2) && start <= limit && length <= limit - start;
}

static void copy_planes(const struct transfer *t, const struct surface *surface, uint8_t *memory,
			const VAImage *image, uint8_t *samples)
{
	size_t bytes = surface->format->bytes, size = roundup(t->width, 2) * bytes;

	for (int p = 0; p < PLANES; p++) {
		for (size_t y = 0; y < (t->height + p) >> p; y++) {
			uint8_t *in_surface =
				memory + surface->memory->offset[p] +
				((t->surface_y >> p) + y) * surface->memory->pitch[p] +
				t->surface_x * bytes;
			uint8_t *in_image = samples + image->offsets[p] +
					    ((t->image_y >> p) + y) * image->pitches[p] +
					    t->image_x * bytes;

			if (t->surface_access == SLVPU_READ)
				memcpy(in_image, in_surface, size);
			else
				memcpy(in_surface, in_image, size);
		}
	}
}

static VAStatus transfer(VADriverContextP va, VASurfaceID surface_id, VAImageID image_id,
			 const struct transfer *t)
{
	struct driver *d LOCKED = driver_enter(va);
	struct surface *surface = object_find(d, OBJECT_SURFACE, surface_id);
	const struct image *image = object_find(d, OBJECT_IMAGE, image_id);
	struct data_buffer *samples = image ? object_find(d, OBJECT_BUFFER, image->va.buf) : NULL;
	uint8_t *memory;
	VAStatus status;
	int ret;

	if (!surface)
		return VA_STATUS_ERROR_INVALID_SURFACE;
	if (!samples || samples->element_size != image->va.data_size)
		return VA_STATUS_ERROR_INVALID_IMAGE;
	if (image->va.format.fourcc != surface->format->image.fourcc)
		return driver_fail(d, VA_STATUS_ERROR_INVALID_IMAGE_FORMAT,
				   "an image must have the format of its surface");
	if (!fits(t->surface_x, t->width, surface->width) ||
	    !fits(t->surface_y, t->height, surface->height) ||
	    !fits(t->image_x, t->width, image->va.width) ||
	    !fits(t->image_y, t->height, image->va.height))
		return VA_STATUS_ERROR_INVALID_PARAMETER;

	status = surface_allocate(d, surface) ?: context_wait(surface);
	if (status)
		return status;
	ret = slvpu_buffer_begin_access(surface->memory, t->surface_access, &memory);
	if (ret)
		return driver_fail(d, VA_STATUS_ERROR_OPERATION_FAILED, "cannot map a surface: %s",
				   strerror(-ret));
	copy_planes(t, surface, memory, &image->va, samples->data);
	slvpu_buffer_end_access(surface->memory, t->surface_access);
	return VA_STATUS_SUCCESS;
}

static VAStatus get_image(VADriverContextP va, VASurfaceID surface, int x, int y,
			  unsigned int width, unsigned int height, VAImageID image)
{
	struct transfer t = { width, height, x, y, .surface_access = SLVPU_READ };

	return transfer(va, surface, image, &t);
}

static VAStatus put_image(VADriverContextP va, VASurfaceID surface, VAImageID image, int from_x,
			  int from_y, unsigned int from_width, unsigned int from_height, int x,
			  int y, unsigned int width, unsigned int height)
{
	struct transfer t = { width, height, x, y, from_x, from_y, SLVPU_WRITE };

	if (from_width != width || from_height != height)
		return VA_STATUS_ERROR_UNIMPLEMENTED;
	return transfer(va, surface, image, &t);
}

void images_install(struct VADriverVTable *table)
{
	table->vaQueryImageFormats = query_formats;
	table->vaCreateImage = create_image;
	table->vaDeriveImage = derive_image;
	table->vaDestroyImage = destroy_image;
	table->vaGetImage = get_image;
	table->vaPutImage = put_image;
}
