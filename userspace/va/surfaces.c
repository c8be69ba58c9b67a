// SPDX-License-Identifier: MIT
/* Surfaces, and their export. */
#include <drm_fourcc.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include <va/va_drmcommon.h>

#include "userspace/va/driver.h"
#include "userspace/va/samples.h"

/* The smallest and the largest coding block. A picture's size is a multiple of its smallest. */
#define MIN_BLOCK 8
#define MAX_BLOCK 64

const struct surface_format surface_formats[SURFACE_FORMATS] = {
	{
		.image = { VA_FOURCC_NV12, VA_LSB_FIRST, .bits_per_pixel = 12 },
		.rt_format = VA_RT_FORMAT_YUV420,
		.depth = 8,
		.bytes = 1,
		.drm_planes = { DRM_FORMAT_R8, DRM_FORMAT_GR88 },
	},
	{
		.image = { VA_FOURCC_P010, VA_LSB_FIRST, .bits_per_pixel = 24 },
		.rt_format = VA_RT_FORMAT_YUV420_10,
		.depth = 10,
		.bytes = 2,
		.drm_planes = { DRM_FORMAT_R16, DRM_FORMAT_GR1616 },
	},
};

struct slvpu_format surface_shape(const struct surface_format *format, uint32_t width,
				  uint32_t height)
{
	return (struct slvpu_format){
		.width = roundup(width, MIN_BLOCK),
		.height = roundup(height, MIN_BLOCK),
		.chroma = SLVPU_CHROMA_420,
		.luma_depth = format->depth,
		.chroma_depth = format->depth,
	};
}

static VAStatus allocate(struct driver *d, const struct slvpu_format *format,
			 const struct slvpu_buffer **buffer)
{
	if (!*buffer && v4l2_allocate(d->allocator, format, buffer))
		return driver_fail(d, VA_STATUS_ERROR_ALLOCATION_FAILED, "%s", d->allocator->why);
	return VA_STATUS_SUCCESS;
}

VAStatus surface_allocate(struct driver *d, struct surface *surface)
{
	struct slvpu_format shape = surface_shape(surface->format, surface->width, surface->height);

	return allocate(d, &shape, &surface->memory);
}

/*
 * Hardware takes its strides from the picture's size. FFmpeg and GStreamer make surfaces of that
 * size, but a client may make larger ones, or leave out what is cropped.
 */
VAStatus surface_target(struct driver *d, struct surface *surface,
			const struct slvpu_format *picture, const struct slvpu_geometry *g,
			const struct slvpu_buffer **target)
{
	VAStatus status = surface_allocate(d, surface);
	bool direct;

	if (status)
		return status;
	if (g->samples != dmabuf_geometry(surface->memory)->samples ||
	    picture->width > roundup(surface->width, MAX_BLOCK) ||
	    picture->height > roundup(surface->height, MAX_BLOCK))
		return driver_fail(d, VA_STATUS_ERROR_DECODING_ERROR,
				   "the picture needs a surface of another size or format");

	surface->stale = false;
	direct = dmabuf_suits(surface->memory, g);
	if (surface->detour && (direct || !dmabuf_suits(surface->detour, g))) {
		slvpu_buffer_release(surface->detour);
		surface->detour = NULL;
	}
	if (!direct)
		status = allocate(d, picture, &surface->detour);
	*target = surface->detour ?: surface->memory;
	return status;
}

static VAStatus settle(struct driver *d, struct surface *surface)
{
	int ret = surface->stale ? samples_copy(surface->memory, surface->detour) : 0;

	if (ret)
		return driver_fail(d, VA_STATUS_ERROR_OPERATION_FAILED,
				   "cannot copy a picture to its surface: %s", strerror(-ret));
	surface->stale = false;
	return VA_STATUS_SUCCESS;
}

VAStatus surface_wait(struct driver *d, struct surface *surface)
{
	return context_wait(surface) ?: settle(d, surface);
}

static void destroy_surface(struct driver *d, struct object *object)
{
	struct surface *surface = container_of(object, struct surface, object);

	context_detach(surface);
	slvpu_buffer_release(surface->memory);
	slvpu_buffer_release(surface->detour);
}

static VAStatus destroy_surfaces(VADriverContextP va, VASurfaceID *ids, int count)
{
	struct driver *d LOCKED = driver_enter(va);
	VAStatus status = VA_STATUS_SUCCESS;

	for (int i = 0; i < count; i++)
		if (!object_destroy(d, OBJECT_SURFACE, ids[i]))
			status = VA_STATUS_ERROR_INVALID_SURFACE;
	return status;
}

static VAStatus check_attribute(const VASurfaceAttrib *attribute,
				const struct surface_format *format)
{
	uint32_t value = attribute->value.value.i;

	if (!(attribute->flags & VA_SURFACE_ATTRIB_SETTABLE))
		return VA_STATUS_SUCCESS;
	if (attribute->type == VASurfaceAttribPixelFormat && value != format->image.fourcc)
		return VA_STATUS_ERROR_INVALID_IMAGE_FORMAT;
	if (attribute->type == VASurfaceAttribMemoryType && value != VA_SURFACE_ATTRIB_MEM_TYPE_VA)
		return VA_STATUS_ERROR_UNSUPPORTED_MEMORY_TYPE;
	return VA_STATUS_SUCCESS;
}

static VAStatus create_surfaces_with(VADriverContextP va, unsigned int rt_format,
				     unsigned int width, unsigned int height, VASurfaceID *ids,
				     unsigned int count, VASurfaceAttrib *attributes,
				     unsigned int attribute_count)
{
	struct driver *d LOCKED = driver_enter(va);
	const struct surface_format *format = NULL;

	for (int f = 0; f < SURFACE_FORMATS; f++)
		if (surface_formats[f].rt_format == (rt_format & d->rt_formats))
			format = &surface_formats[f];
	if (!format)
		return VA_STATUS_ERROR_UNSUPPORTED_RT_FORMAT;
	if (!width || !height || width > d->max_width || height > d->max_height)
		return VA_STATUS_ERROR_RESOLUTION_NOT_SUPPORTED;
	for (unsigned int i = 0; i < attribute_count; i++) {
		VAStatus status = check_attribute(&attributes[i], format);

		if (status)
			return status;
	}

	for (unsigned int i = 0; i < count; i++) {
		struct surface *surface = object_create(d, OBJECT_SURFACE, sizeof(*surface));

		if (!surface) {
			while (i--)
				object_destroy(d, OBJECT_SURFACE, ids[i]);
			return VA_STATUS_ERROR_ALLOCATION_FAILED;
		}
		surface->object.destroy = destroy_surface;
		surface->format = format;
		surface->width = width;
		surface->height = height;
		ids[i] = surface->object.id;
	}
	return VA_STATUS_SUCCESS;
}

static VAStatus create_surfaces(VADriverContextP va, int width, int height, int rt_format,
				int count, VASurfaceID *ids)
{
	return create_surfaces_with(va, rt_format, width, height, ids, MAX(count, 0), NULL, 0);
}

static VAStatus sync_surface(VADriverContextP va, VASurfaceID id)
{
	struct driver *d LOCKED = driver_enter(va);
	struct surface *surface = object_find(d, OBJECT_SURFACE, id);

	return surface ? surface_wait(d, surface) : VA_STATUS_ERROR_INVALID_SURFACE;
}

static VAStatus query_status(VADriverContextP va, VASurfaceID id, VASurfaceStatus *status)
{
	struct driver *d LOCKED = driver_enter(va);
	struct surface *surface = object_find(d, OBJECT_SURFACE, id);
	VAStatus failure = surface ? context_query(surface, status) :
				     VA_STATUS_ERROR_INVALID_SURFACE;

	return failure || *status != VASurfaceReady ? failure : settle(d, surface);
}

static void describe_layers(VADRMPRIMESurfaceDescriptor *out, const struct surface *surface,
			    bool separate)
{
	const struct slvpu_buffer *memory = surface->memory;

	out->num_layers = separate ? memory->plane_count : 1;
	for (uint32_t p = 0; p < memory->plane_count; p++) {
		typeof(*out->layers) *layer = &out->layers[separate ? p : 0];

		layer->drm_format = separate ? surface->format->drm_planes[p] : memory->drm_format;
		layer->object_index[layer->num_planes] = dmabuf_geometry(memory)->plane[p].memory;
		layer->offset[layer->num_planes] = memory->offset[p];
		layer->pitch[layer->num_planes++] = memory->pitch[p];
	}
}

static int describe_objects(VADRMPRIMESurfaceDescriptor *out, const struct slvpu_buffer *memory)
{
	out->num_objects = dmabuf_geometry(memory)->layout.memories;
	for (uint32_t m = 0; m < out->num_objects; m++) {
		int fd = fcntl(memory->plane_fd[m], F_DUPFD_CLOEXEC, 0), error = errno;

		if (fd < 0) {
			while (m--)
				close(out->objects[m].fd);
			return -error;
		}
		out->objects[m].fd = fd;
		out->objects[m].size = memory->plane_size[m];
		out->objects[m].drm_format_modifier = memory->modifier;
	}
	return 0;
}

static VAStatus export_surface(VADriverContextP va, VASurfaceID id, uint32_t memory_type,
			       uint32_t flags, void *descriptor)
{
	struct driver *d LOCKED = driver_enter(va);
	struct surface *surface = object_find(d, OBJECT_SURFACE, id);
	VADRMPRIMESurfaceDescriptor *out = descriptor;
	bool separate = flags & VA_EXPORT_SURFACE_SEPARATE_LAYERS;
	VAStatus status;
	int ret;

	if (!surface)
		return VA_STATUS_ERROR_INVALID_SURFACE;
	if (memory_type != VA_SURFACE_ATTRIB_MEM_TYPE_DRM_PRIME_2)
		return VA_STATUS_ERROR_UNSUPPORTED_MEMORY_TYPE;
	/* V4L2 puts no fence on a dma-buf, and some clients count on one in place of a sync. */
	status = surface_allocate(d, surface) ?: surface_wait(d, surface);
	if (status)
		return status;
	if (separate && dmabuf_geometry(surface->memory)->layout.packing != SLVPU_PACKING_PLAIN)
		return driver_fail(d, VA_STATUS_ERROR_INVALID_SURFACE,
				   "DRM has no format for one plane of packed samples, so this "
				   "surface can be exported only as composed layers");

	*out = (VADRMPRIMESurfaceDescriptor){
		.fourcc = surface->format->image.fourcc,
		.width = surface->width,
		.height = surface->height,
	};
	ret = describe_objects(out, surface->memory);
	if (ret)
		return driver_fail(d, VA_STATUS_ERROR_OPERATION_FAILED,
				   "cannot export a surface: %s", strerror(-ret));
	describe_layers(out, surface, separate);
	return VA_STATUS_SUCCESS;
}

void surfaces_install(struct VADriverVTable *table)
{
	table->vaCreateSurfaces = create_surfaces;
	table->vaCreateSurfaces2 = create_surfaces_with;
	table->vaDestroySurfaces = destroy_surfaces;
	table->vaSyncSurface = sync_surface;
	table->vaQuerySurfaceStatus = query_status;
	table->vaExportSurfaceHandle = export_surface;
}
