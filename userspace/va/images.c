// SPDX-License-Identifier: MIT
/* Images: the CPU's view of a surface, or a copy of one as NV12 or P010. */
#include <string.h>

#include "userspace/va/driver.h"
#include "userspace/va/samples.h"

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
static VAStatus add_image(struct driver *d, VAImage *out, const struct slvpu_geometry *g,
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
	out->data_size = g->size[0];
	out->num_planes = SLVPU_PLANES;
	for (int p = 0; p < SLVPU_PLANES; p++) {
		out->pitches[p] = g->plane[p].down;
		out->offsets[p] = g->plane[p].offset;
	}
	image->object.destroy = release_samples;
	image->va = *out;
	return VA_STATUS_SUCCESS;
}

/*
 * GStreamer learns the layout from a derived image, and applies it to those that it creates. So an
 * image is laid out like a surface of its size wherever one can be derived.
 */
static struct slvpu_geometry image_geometry(struct driver *d, const struct surface_format *kind,
					    uint32_t width, uint32_t height)
{
	struct slvpu_format shape = surface_shape(kind, width, height);
	struct slvpu_geometry g;

	if (v4l2_geometry(d->allocator, &shape, &g) || g.layout.fourcc != kind->image.fourcc)
		slvpu_geometry_init(&g, kind->image.fourcc, shape.width, shape.height,
				    roundup(shape.width * kind->bytes, PITCH_ALIGNMENT));
	return g;
}

static VAStatus create_image(VADriverContextP va, VAImageFormat *format, int width, int height,
			     VAImage *out)
{
	struct driver *d LOCKED = driver_enter(va);
	const struct surface_format *kind = NULL;
	struct slvpu_geometry g;

	for (int f = 0; f < SURFACE_FORMATS; f++)
		if (surface_formats[f].image.fourcc == format->fourcc)
			kind = &surface_formats[f];
	if (!kind)
		return VA_STATUS_ERROR_INVALID_IMAGE_FORMAT;
	if (width < 1 || height < 1 || width > d->max_width || height > d->max_height)
		return VA_STATUS_ERROR_RESOLUTION_NOT_SUPPORTED;

	g = image_geometry(d, kind, width, height);
	*out = (VAImage){ .format = *format, .width = width, .height = height };
	return add_image(d, out, &g, data_buffer_create(d, VAImageBufferType, g.size[0], 1));
}

static VAStatus derive_image(VADriverContextP va, VASurfaceID id, VAImage *out)
{
	struct driver *d LOCKED = driver_enter(va);
	struct surface *surface = object_find(d, OBJECT_SURFACE, id);
	VAStatus status = surface ? surface_allocate(d, surface) : VA_STATUS_ERROR_INVALID_SURFACE;
	struct data_buffer *samples;

	if (status)
		return status;
	/* Clients try this first, and use vaGetImage() if it fails. */
	if (surface->memory->v4l2_format != surface->format->image.fourcc)
		return VA_STATUS_ERROR_OPERATION_FAILED;
	samples = data_buffer_create(d, VAImageBufferType, 0, 1);
	if (samples) {
		samples->memory = dmabuf_ref(surface->memory);
		samples->surface = id;
	}
	*out = (VAImage){ .format = surface->format->image,
			  .width = surface->width,
			  .height = surface->height };
	return add_image(d, out, dmabuf_geometry(surface->memory), samples);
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

static int copy_samples(const struct transfer *t, const struct surface *surface,
			const VAImage *image, uint8_t *samples)
{
	struct slvpu_rect area = { t->surface_x, t->surface_y, t->width, t->height };
	struct plain_lines lines;

	for (int p = 0; p < SLVPU_PLANES; p++) {
		lines.pitch[p] = image->pitches[p];
		lines.plane[p] = samples + image->offsets[p] + (t->image_y >> p) * lines.pitch[p] +
				 (size_t)t->image_x * surface->format->bytes;
	}
	if (t->surface_access == SLVPU_READ)
		return samples_get(surface->memory, area, lines);
	return samples_put(surface->memory, area, lines);
}

static VAStatus transfer(VADriverContextP va, VASurfaceID surface_id, VAImageID image_id,
			 const struct transfer *t)
{
	struct driver *d LOCKED = driver_enter(va);
	struct surface *surface = object_find(d, OBJECT_SURFACE, surface_id);
	const struct image *image = object_find(d, OBJECT_IMAGE, image_id);
	struct data_buffer *samples = image ? object_find(d, OBJECT_BUFFER, image->va.buf) : NULL;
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

	status = surface_allocate(d, surface) ?: surface_wait(d, surface);
	if (status)
		return status;
	ret = copy_samples(t, surface, &image->va, samples->data);
	if (ret)
		return driver_fail(d, VA_STATUS_ERROR_OPERATION_FAILED, "cannot map a surface: %s",
				   strerror(-ret));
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
