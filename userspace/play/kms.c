// SPDX-License-Identifier: MIT
#include <drm_fourcc.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <xf86drm.h>

#include "userspace/cli/cli.h"
#include "userspace/play/kms.h"

#define LONGEST_FLIP_MS 3000
#define FIXED_POINT(value) ((uint64_t)(value) << 16)

static void load_object(const struct kms *kms, struct kms_object *object, uint32_t id,
			uint32_t type)
{
	drmModeObjectProperties *list = drmModeObjectGetProperties(kms->fd, id, type);

	*object = (struct kms_object){ .id = id };
	for (uint32_t i = 0; list && i < list->count_props && i < KMS_MAX_PROPERTIES; i++) {
		object->properties[object->count] = drmModeGetProperty(kms->fd, list->props[i]);
		object->values[object->count] = list->prop_values[i];
		object->count += !!object->properties[object->count];
	}
	drmModeFreeObjectProperties(list);
}

static void free_object(struct kms_object *object)
{
	while (object->count)
		drmModeFreeProperty(object->properties[--object->count]);
}

/* Returns the property's index, or -1. */
static int find_property(const struct kms_object *object, const char *name)
{
	int i = object->count;

	while (i-- && strcmp(object->properties[i]->name, name) != 0)
		continue;
	return i;
}

static uint64_t get(const struct kms_object *object, const char *name)
{
	int i = find_property(object, name);

	return i < 0 ? 0 : object->values[i];
}

/* A property that is left out for lack of memory makes the kernel refuse the commit. */
static void set(drmModeAtomicReq *request, const struct kms_object *object, const char *name,
		uint64_t value)
{
	int i = find_property(object, name);

	if (i >= 0)
		drmModeAtomicAddProperty(request, object->id, object->properties[i]->prop_id,
					 value);
}

static void set_by_name(drmModeAtomicReq *request, const struct kms_object *object,
			const char *name, const char *value)
{
	int i = find_property(object, name);

	for (int e = 0; i >= 0 && e < object->properties[i]->count_enums; e++)
		if (!strcmp(object->properties[i]->enums[e].name, value))
			set(request, object, name, object->properties[i]->enums[e].value);
}

static bool find_connector(struct kms *kms, const drmModeRes *resources)
{
	for (int i = 0; i < resources->count_connectors && !kms->connector_info; i++) {
		drmModeConnector *c = drmModeGetConnector(kms->fd, resources->connectors[i]);

		if (c && c->connection == DRM_MODE_CONNECTED && c->count_modes)
			kms->connector_info = c;
		else
			drmModeFreeConnector(c);
	}
	return kms->connector_info;
}

/* Returns the index of the connector's CRTC, or else of one that it can have; or -1. */
static int find_crtc(const struct kms *kms, const drmModeRes *resources)
{
	for (int i = 0; i < resources->count_crtcs; i++)
		if (resources->crtcs[i] == get(&kms->connector, "CRTC_ID"))
			return i;
	return __builtin_ffs(drmModeConnectorGetPossibleCrtcs(kms->fd, kms->connector_info)) - 1;
}

static void consider_plane(struct kms *kms, uint32_t id, int crtc_index, uint64_t type)
{
	struct kms_plane *plane = &kms->planes[kms->plane_count];
	drmModePlane *info = drmModeGetPlane(kms->fd, id);

	load_object(kms, &plane->object, id, DRM_MODE_OBJECT_PLANE);
	if (info && (info->possible_crtcs >> crtc_index & 1) &&
	    (!info->crtc_id || info->crtc_id == kms->crtc.id) &&
	    get(&plane->object, "type") == type) {
		plane->info = info;
		kms->plane_count++;
	} else {
		drmModeFreePlane(info);
		free_object(&plane->object);
	}
}

static void find_planes(struct kms *kms, int crtc_index)
{
	drmModePlaneRes *all = drmModeGetPlaneResources(kms->fd);
	uint32_t count = all ? all->count_planes : 0;

	for (uint32_t i = 0; i < count && !kms->plane_count; i++)
		consider_plane(kms, all->planes[i], crtc_index, DRM_PLANE_TYPE_PRIMARY);
	for (uint32_t i = 0; i < count && kms->plane_count && kms->plane_count < KMS_MAX_PLANES;
	     i++)
		consider_plane(kms, all->planes[i], crtc_index, DRM_PLANE_TYPE_OVERLAY);
	drmModeFreePlaneResources(all);
}

/* Returns NULL, or why the card has no screen for us. */
static const char *find_screen(struct kms *kms, const drmModeRes *resources)
{
	int crtc_index;

	if (!resources || drmSetClientCap(kms->fd, DRM_CLIENT_CAP_ATOMIC, 1))
		return "not a display with atomic mode setting";
	if (!find_connector(kms, resources))
		return "no screen is connected";
	if (!drmIsMaster(kms->fd))
		return "another program has the display; leave the desktop for a console";
	load_object(kms, &kms->connector, kms->connector_info->connector_id,
		    DRM_MODE_OBJECT_CONNECTOR);
	crtc_index = find_crtc(kms, resources);
	if (crtc_index < 0)
		return "its screen has no CRTC";
	load_object(kms, &kms->crtc, resources->crtcs[crtc_index], DRM_MODE_OBJECT_CRTC);
	find_planes(kms, crtc_index);
	kms->before = drmModeGetCrtc(kms->fd, kms->crtc.id);
	if (!kms->plane_count || !kms->before)
		return "its screen has no primary plane";
	/* The kernel lists the preferred mode first. */
	kms->mode = kms->before->mode_valid ? kms->before->mode : kms->connector_info->modes[0];
	return NULL;
}

static const char *open_card(struct kms *kms, const char *path)
{
	drmModeRes *resources;
	const char *why;

	*kms = (struct kms){ .fd = open(path, O_RDWR | O_CLOEXEC) };
	if (kms->fd < 0)
		return strerror(errno);
	snprintf(kms->path, sizeof(kms->path), "%s", path);
	resources = drmModeGetResources(kms->fd);
	why = find_screen(kms, resources);
	drmModeFreeResources(resources);
	if (why)
		kms_close(kms);
	return why;
}

int kms_open(struct kms *kms, const char *path)
{
	char causes[400] = "";
	const char *why;
	glob_t cards;

	if (path) {
		why = open_card(kms, path);
		return why ? fail(path, "%s", why) : 0;
	}
	*kms = (struct kms){ .fd = -1 };
	if (glob(DRM_DIR_NAME "/card*", 0, NULL, &cards))
		return fail("play", "there is no display: " DRM_DIR_NAME " has no card");
	for (size_t i = 0; i < cards.gl_pathc && kms->fd < 0; i++) {
		size_t used = strlen(causes);

		why = open_card(kms, cards.gl_pathv[i]);
		if (why)
			snprintf(causes + used, sizeof(causes) - used, "%s%s: %s", i ? "; " : "",
				 cards.gl_pathv[i], why);
	}
	globfree(&cards);
	return kms->fd < 0 ? fail("play", "there is no display (%s)", causes) : 0;
}

void kms_restore(struct kms *kms)
{
	struct pollfd card = { kms->fd, .events = POLLIN };
	drmModeCrtc *before = kms->before;

	if (!kms->changed)
		return;
	if (kms->flipping && poll(&card, 1, LONGEST_FLIP_MS) > 0)
		kms_handle_events(kms);
	if (before->mode_valid)
		drmModeSetCrtc(kms->fd, kms->crtc.id, before->buffer_id, before->x, before->y,
			       &kms->connector.id, 1, &before->mode);
	else
		drmModeSetCrtc(kms->fd, kms->crtc.id, 0, 0, 0, NULL, 0, NULL);
	kms->changed = false;
}

void kms_close(struct kms *kms)
{
	for (unsigned int i = 0; i < kms->plane_count; i++) {
		drmModeFreePlane(kms->planes[i].info);
		free_object(&kms->planes[i].object);
	}
	free_object(&kms->connector);
	free_object(&kms->crtc);
	drmModeFreeConnector(kms->connector_info);
	drmModeFreeCrtc(kms->before);
	if (kms->fd >= 0)
		close(kms->fd);
	*kms = (struct kms){ .fd = -1 };
}

bool kms_plane_takes(const struct kms_plane *plane, uint32_t drm_format)
{
	for (uint32_t i = 0; i < plane->info->count_formats; i++)
		if (plane->info->formats[i] == drm_format)
			return true;
	return false;
}

bool kms_find_mode(const struct kms *kms, uint32_t width, uint32_t height, drmModeModeInfo *mode)
{
	const drmModeConnector *c = kms->connector_info;

	for (int i = 0; i < c->count_modes; i++) {
		*mode = c->modes[i];
		if (mode->hdisplay == width && mode->vdisplay == height &&
		    !(mode->flags & DRM_MODE_FLAG_INTERLACE))
			return true;
	}
	/* Any timing will do where there is no cable. */
	*mode = (drmModeModeInfo){
		.clock = howmany((uint64_t)width * height * 60, 1000),
		.hdisplay = width,
		.hsync_start = width,
		.hsync_end = width,
		.htotal = width,
		.vdisplay = height,
		.vsync_start = height,
		.vsync_end = height,
		.vtotal = height,
	};
	return c->connector_type == DRM_MODE_CONNECTOR_VIRTUAL;
}

/* A display that knows nothing of modifiers refuses even the linear one. */
static uint32_t add_handles(const struct kms *kms, const struct slvpu_buffer *b,
			    const uint32_t *handles)
{
	uint32_t flags = b->modifier == DRM_FORMAT_MOD_LINEAR ? 0 : DRM_MODE_FB_MODIFIERS;
	uint64_t modifiers[SLVPU_MAX_PLANES] = {};
	uint32_t framebuffer;

	for (uint32_t p = 0; p < b->plane_count; p++)
		modifiers[p] = b->modifier;
	if (drmModeAddFB2WithModifiers(kms->fd, b->width, b->height, b->drm_format, handles,
				       b->pitch, b->offset, modifiers, &framebuffer, flags))
		return 0;
	return framebuffer;
}

/* Planes that share a dma-buf get one and the same handle. */
uint32_t kms_add_framebuffer(const struct kms *kms, const struct slvpu_buffer *buffer)
{
	uint32_t handles[SLVPU_MAX_PLANES] = {}, count = 0, framebuffer = 0;

	while (count < buffer->plane_count &&
	       !drmPrimeFDToHandle(kms->fd, buffer->plane_fd[count], &handles[count]))
		count++;
	if (count == buffer->plane_count)
		framebuffer = add_handles(kms, buffer, handles);
	for (uint32_t p = 0; p < count; p++)
		if (!p || handles[p] != handles[0])
			drmCloseBufferHandle(kms->fd, handles[p]);
	return framebuffer;
}

static const char *encoding_name(struct colour_v4l2 colour)
{
	switch (colour.ycbcr_enc) {
	case V4L2_YCBCR_ENC_601:
		return "ITU-R BT.601 YCbCr";
	case V4L2_YCBCR_ENC_BT2020:
	case V4L2_YCBCR_ENC_BT2020_CONST_LUM:
		return "ITU-R BT.2020 YCbCr";
	default:
		return "ITU-R BT.709 YCbCr";
	}
}

static void set_layer(drmModeAtomicReq *request, const struct kms *kms,
		      const struct kms_object *plane, const struct kms_layer *layer)
{
	bool full = layer->colour.quantization == V4L2_QUANTIZATION_FULL_RANGE;

	set(request, plane, "FB_ID", layer->framebuffer);
	set(request, plane, "CRTC_ID", layer->framebuffer ? kms->crtc.id : 0);
	if (!layer->framebuffer)
		return;
	set(request, plane, "SRC_X", FIXED_POINT(layer->from.x));
	set(request, plane, "SRC_Y", FIXED_POINT(layer->from.y));
	set(request, plane, "SRC_W", FIXED_POINT(layer->from.width));
	set(request, plane, "SRC_H", FIXED_POINT(layer->from.height));
	set(request, plane, "CRTC_X", layer->to.x);
	set(request, plane, "CRTC_Y", layer->to.y);
	set(request, plane, "CRTC_W", layer->to.width);
	set(request, plane, "CRTC_H", layer->to.height);
	set_by_name(request, plane, "COLOR_ENCODING", encoding_name(layer->colour));
	set_by_name(request, plane, "COLOR_RANGE",
		    full ? "YCbCr full range" : "YCbCr limited range");
}

/* The kernel compares modes by content, so a scene with the same one is a plain flip. */
static int apply(struct kms *kms, const struct kms_scene *scene, uint32_t flags)
{
	drmModeAtomicReq *request = drmModeAtomicAlloc();
	uint32_t mode;
	int ret = request ? drmModeCreatePropertyBlob(kms->fd, &scene->mode, sizeof(scene->mode),
						      &mode) :
			    -ENOMEM;

	if (!ret) {
		set(request, &kms->connector, "CRTC_ID", kms->crtc.id);
		set(request, &kms->crtc, "MODE_ID", mode);
		set(request, &kms->crtc, "ACTIVE", 1);
		for (unsigned int i = 0; i < kms->plane_count; i++)
			set_layer(request, kms, &kms->planes[i].object, &scene->layers[i]);
		ret = drmModeAtomicCommit(kms->fd, request, flags | DRM_MODE_ATOMIC_ALLOW_MODESET,
					  kms);
		drmModeDestroyPropertyBlob(kms->fd, mode);
	}
	drmModeAtomicFree(request);
	return ret;
}

int kms_test(struct kms *kms, const struct kms_scene *scene)
{
	return apply(kms, scene, DRM_MODE_ATOMIC_TEST_ONLY);
}

int kms_commit(struct kms *kms, const struct kms_scene *scene)
{
	int ret = apply(kms, scene, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);

	/* A driver may send the event a moment before it is ready for the next commit. */
	if (ret == -EBUSY)
		ret = apply(kms, scene, DRM_MODE_PAGE_FLIP_EVENT);
	kms->flipping = !ret;
	kms->changed |= !ret;
	return ret;
}

static void flipped(int fd, unsigned int sequence, unsigned int seconds, unsigned int microseconds,
		    void *kms)
{
	((struct kms *)kms)->flipping = false;
}

int kms_handle_events(struct kms *kms)
{
	drmEventContext handlers = { .version = 2, .page_flip_handler = flipped };

	return drmHandleEvent(kms->fd, &handlers) ? -errno : 0;
}
