// SPDX-License-Identifier: MIT
/* Loading and unloading. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/va/driver.h"

/* Where the decoder names no limit: that of level 6.2 for a 16:9 picture. */
#define DEFAULT_MAX_SIZE 8192

#define TEXT(number) #number
#define INIT_NAME(major, minor) "__vaDriverInit_" TEXT(major) "_" TEXT(minor)

SLVPU_API VAStatus driver_init(VADriverContextP va) __asm__(INIT_NAME(VA_MAJOR_VERSION,
								      VA_MINOR_VERSION));

const struct va_codec *const va_codecs[VA_CODECS] = { &va_hevc };

static void log_message(void *opaque, enum slvpu_log_level level, const char *message)
{
	struct driver *d = opaque;
	char line[LOG_LINE_SIZE + 16];

	snprintf(line, sizeof(line), "slvpu: %s\n", message);
	(level == SLVPU_LOG_WARNING ? d->va->info_callback : d->va->error_callback)(d->va, line);
}

static uint32_t rt_formats_of(const struct slvpu_device *device)
{
	uint32_t rt_formats = 0;

	/* NV12 and P010 have the same codes in V4L2 and in VA-API. */
	for (uint32_t i = 0; i < device->format_count; i++)
		for (int f = 0; f < SURFACE_FORMATS; f++)
			if (device->formats[i].readable &&
			    slvpu_layout_find(device->formats[i].fourcc).plain ==
				    surface_formats[f].image.fourcc)
				rt_formats |= surface_formats[f].rt_format;
	return rt_formats;
}

/* A node is listed once for each of its codecs. The first that will do is kept. */
static bool is_wanted(const struct driver *d, const struct slvpu_device *device)
{
	const char *path = d->rt_formats ? d->path : getenv("SLVPU_DEVICE");

	return device->media_path &&
	       (path ? !strcmp(path, device->path) : !(device->flags & SLVPU_DEVICE_VIRTUAL));
}

static void consider_device(void *opaque, const struct slvpu_device *device)
{
	uint32_t rt_formats = rt_formats_of(device);
	struct driver *d = opaque;

	for (int i = 0; i < VA_CODECS; i++) {
		if (va_codecs[i]->codec->id != device->codec || !rt_formats ||
		    !is_wanted(d, device))
			continue;
		snprintf(d->path, sizeof(d->path), "%s", device->path);
		d->max_width = MAX(d->max_width, device->max_width ?: DEFAULT_MAX_SIZE);
		d->max_height = MAX(d->max_height, device->max_height ?: DEFAULT_MAX_SIZE);
		d->codec_formats[i] = rt_formats;
		d->rt_formats |= rt_formats;
	}
}

static int open_allocator(struct driver *d)
{
	for (int i = 0; i < VA_CODECS; i++)
		if (d->codec_formats[i])
			return v4l2_open(&d->allocator, va_codecs[i]->codec, d->path, &d->settings);
	log_error(&d->settings.log, "%s no stateless HEVC decoder of 4:2:0 video at 8 or 10 bits",
		  getenv("SLVPU_DEVICE") ? "SLVPU_DEVICE names" : "there is");
	return -ENODEV;
}

static VAStatus terminate(VADriverContextP va)
{
	struct driver *d = va->pDriverData;

	for (int type = 0; type < OBJECT_TYPES; type++)
		for (VAGenericID id = 1; id < object_id_limit(d); id++)
			object_destroy(d, type, id);
	if (d->allocator)
		d->allocator->close(d->allocator);
	buffer_free(&d->objects);
	pthread_mutex_destroy(&d->lock);
	free(d);
	va->pDriverData = NULL;
	return VA_STATUS_SUCCESS;
}

static void describe(VADriverContextP va)
{
	va->version_major = VA_MAJOR_VERSION;
	va->version_minor = VA_MINOR_VERSION;
	va->str_vendor = "slvpu, for stateless V4L2 decoders";
	va->max_profiles = 0;
	for (int i = 0; i < VA_CODECS; i++)
		va->max_profiles += va_codecs[i]->profile_count;
	va->max_image_formats = SURFACE_FORMATS;
	/* libva refuses a driver that gives 0 for any of these. */
	va->max_entrypoints = 1;
	va->max_attributes = 1;
	va->max_subpic_formats = 1;
	va->max_display_attributes = 1;

	va->vtable->vaTerminate = terminate;
	buffers_install(va->vtable);
	configs_install(va->vtable);
	contexts_install(va->vtable);
	images_install(va->vtable);
	surfaces_install(va->vtable);
	unsupported_install(va->vtable);
}

VAStatus driver_init(VADriverContextP va)
{
	struct driver *d = calloc(1, sizeof(*d));

	if (!d)
		return VA_STATUS_ERROR_ALLOCATION_FAILED;
	va->pDriverData = d;
	d->va = va;
	d->settings.log = (struct slvpu_log){ log_message, d };
	pthread_mutex_init(&d->lock, NULL);

	slvpu_list_devices(consider_device, d, &d->settings.log);
	if (open_allocator(d)) {
		terminate(va);
		return VA_STATUS_ERROR_OPERATION_FAILED;
	}
	describe(va);
	return VA_STATUS_SUCCESS;
}
