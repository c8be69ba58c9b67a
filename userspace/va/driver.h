/* SPDX-License-Identifier: MIT */
/*
 * A VA-API driver over libslvpu's V4L2 backend. A VA client has parsed the headers already, so its
 * parameters become a job directly. Each surface keeps the same memory for all its life.
 */
#ifndef USERSPACE_VA_DRIVER_H
#define USERSPACE_VA_DRIVER_H

#include <pthread.h>
#include <va/va_backend.h>

#include "userspace/include/slvpu-buffers.h"
#include "userspace/lib/backends/backend.h"
#include "userspace/va/codec.h"

/**
 * struct surface_format - a kind of surface and image
 * @image: as VA-API describes an image of it
 * @rt_format: a VA_RT_FORMAT_* bit
 * @depth: the most bits in a sample
 * @bytes: in a sample
 * @drm_planes: the DRM format of each plane on its own
 */
struct surface_format {
	VAImageFormat image;
	uint32_t rt_format;
	uint32_t depth;
	uint32_t bytes;
	uint32_t drm_planes[2];
};

#define SURFACE_FORMATS 2
extern const struct surface_format surface_formats[SURFACE_FORMATS];

/* In the order in which vaTerminate() destroys them. */
enum object_type {
	OBJECT_CONTEXT,
	OBJECT_IMAGE,
	OBJECT_BUFFER,
	OBJECT_SURFACE,
	OBJECT_CONFIG,
	OBJECT_TYPES,
};

struct driver;

/* The start of everything that has a VA id. @destroy is optional, and does not free it. */
struct object {
	VAGenericID id;
	enum object_type type;
	void (*destroy)(struct driver *d, struct object *object);
};

/**
 * struct driver - one VADisplay
 * @va: libva's side of it
 * @lock: held in every call
 * @settings: where the library's messages go
 * @path: of the decoder
 * @codec_formats: for each of va_codecs[], the kinds of surface that it decodes that into
 * @rt_formats: all those kinds
 * @max_width: of a picture
 * @max_height: of a picture
 * @allocator: the decoder, opened only to allocate from, so that it can reach every surface
 * @objects: a pointer for each id, or NULL
 */
struct driver {
	VADriverContextP va;
	pthread_mutex_t lock;
	struct slvpu_settings settings;
	char path[64];
	uint32_t codec_formats[VA_CODECS];
	uint32_t rt_formats;
	uint32_t max_width;
	uint32_t max_height;
	struct backend *allocator;
	struct buffer objects;
};

/**
 * struct config - a VAConfigID
 * @object: its id
 * @profile: as the client asked
 * @codec: the profile's
 * @rt_formats: the kinds of surface that the profile's streams need
 */
struct config {
	struct object object;
	VAProfile profile;
	const struct va_codec *codec;
	uint32_t rt_formats;
};

/**
 * struct surface - a VASurfaceID
 * @object: its id
 * @format: its kind
 * @width: as the client asked
 * @height: as the client asked
 * @memory: NULL until its first use
 * @detour: where pictures are decoded that the driver lays out otherwise than @memory, or NULL
 * @stale: the last picture is in @detour, and has yet to be copied to @memory
 * @picture: what was last decoded into it, while that may be a reference; or NULL
 * @context: which decoded @picture
 */
struct surface {
	struct object object;
	const struct surface_format *format;
	uint32_t width;
	uint32_t height;
	const struct slvpu_buffer *memory;
	const struct slvpu_buffer *detour;
	bool stale;
	struct picture *picture;
	struct context *context;
};

/**
 * struct data_buffer - a VABufferID
 * @object: its id
 * @type: what it holds
 * @element_size: bytes in an element
 * @count: how many there are
 * @capacity: how many it has room for
 * @data: its bytes, unless it has @memory
 * @memory: a reference to the surface's, if it belongs to a derived image
 * @surface: that surface
 */
struct data_buffer {
	struct object object;
	VABufferType type;
	size_t element_size;
	size_t count;
	size_t capacity;
	uint8_t *data;
	const struct slvpu_buffer *memory;
	VASurfaceID surface;
};

static inline struct driver *driver_enter(VADriverContextP va)
{
	struct driver *d = va->pDriverData;

	pthread_mutex_lock(&d->lock);
	return d;
}

static inline void driver_leave(struct driver **d)
{
	pthread_mutex_unlock(&(*d)->lock);
}

/* Qualifies a variable that driver_enter() sets, to leave again at the end of its scope. */
#define LOCKED __attribute__((cleanup(driver_leave)))

/* Tells the client's error callback the cause, and evaluates to @status. */
#define driver_fail(d, status, ...) log_fatal(&(d)->settings.log, status, __VA_ARGS__)

/* objects.c. The first returns a zeroed object of @size bytes, or NULL. */
void *object_create(struct driver *d, enum object_type type, size_t size);
void *object_find(const struct driver *d, enum object_type type, VAGenericID id);
bool object_destroy(struct driver *d, enum object_type type, VAGenericID id);

/* Above every id. */
static inline VAGenericID object_id_limit(const struct driver *d)
{
	return d->objects.size / sizeof(struct object *) + 1;
}

/* Each of these fills in its file's part of the table. */
void buffers_install(struct VADriverVTable *table);
void configs_install(struct VADriverVTable *table);
void contexts_install(struct VADriverVTable *table);
void images_install(struct VADriverVTable *table);
void surfaces_install(struct VADriverVTable *table);
void unsupported_install(struct VADriverVTable *table);

/* buffers.c. With no @size it has no bytes of its own. Returns NULL if memory ran out. */
struct data_buffer *data_buffer_create(struct driver *d, VABufferType type, size_t size,
				       size_t count);

/* contexts.c. These wait until a surface has been decoded, and until no picture needs it. */
VAStatus context_wait(struct surface *surface);
void context_detach(struct surface *surface);

/* As vaQuerySurfaceStatus(). */
VAStatus context_query(struct surface *surface, VASurfaceStatus *status);

/* surfaces.c. Gives a surface its memory, unless it has that. */
VAStatus surface_allocate(struct driver *d, struct surface *surface);

/* Waits until the surface's last picture is in that memory. */
VAStatus surface_wait(struct driver *d, struct surface *surface);

/* What the decoder is asked for, to get the memory of a surface of this kind and size. */
struct slvpu_format surface_shape(const struct surface_format *format, uint32_t width,
				  uint32_t height);

/* Finds the buffer to decode a surface's next picture into, which the driver lays out as @g. */
VAStatus surface_target(struct driver *d, struct surface *surface,
			const struct slvpu_format *picture, const struct slvpu_geometry *g,
			const struct slvpu_buffer **target);

#endif
