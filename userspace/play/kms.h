/* SPDX-License-Identifier: MIT */
/* One screen through atomic KMS. Unless a function says otherwise, it returns 0 or -errno. */
#ifndef USERSPACE_PLAY_KMS_H
#define USERSPACE_PLAY_KMS_H

#include <xf86drmMode.h>

#include "userspace/include/slvpu-buffers.h"
#include "userspace/lib/backends/v4l2/colour.h"

#define KMS_MAX_PLANES 16
#define KMS_MAX_PROPERTIES 64

/* A connector, CRTC or plane, with its properties. */
struct kms_object {
	uint32_t id;
	unsigned int count;
	drmModePropertyRes *properties[KMS_MAX_PROPERTIES];
	uint64_t values[KMS_MAX_PROPERTIES];
};

struct kms_plane {
	struct kms_object object;
	drmModePlane *info;
};

/**
 * struct kms - an open screen
 * @path: of its card
 * @fd: the card; it polls readable when kms_handle_events() has work
 * @connector_info: its connector
 * @connector: the same
 * @crtc: its CRTC
 * @planes: those of the CRTC that can show video; the primary one is first
 * @plane_count: how many
 * @mode: the mode that it had, or else the one that it prefers
 * @before: what the CRTC showed
 * @changed: it shows something else now
 * @flipping: the last commit has yet to reach the screen
 */
struct kms {
	char path[64];
	int fd;
	drmModeConnector *connector_info;
	struct kms_object connector;
	struct kms_object crtc;
	struct kms_plane planes[KMS_MAX_PLANES];
	unsigned int plane_count;
	drmModeModeInfo mode;
	drmModeCrtc *before;
	bool changed;
	bool flipping;
};

/* What a plane shows: a part of a framebuffer, on a part of the screen. All zero turns it off. */
struct kms_layer {
	uint32_t framebuffer;
	struct slvpu_rect from;
	struct slvpu_rect to;
	struct colour_v4l2 colour;
};

struct kms_scene {
	drmModeModeInfo mode;
	struct kms_layer layers[KMS_MAX_PLANES];
};

/* With no @path, takes the first card that has a screen. Returns 0, or -1 after saying why not. */
int kms_open(struct kms *kms, const char *path);

/* Puts back what the screen showed before, so that framebuffers can go. */
void kms_restore(struct kms *kms);
void kms_close(struct kms *kms);

bool kms_plane_takes(const struct kms_plane *plane, uint32_t drm_format);

/* Finds a mode of just this size, or makes one up if the screen is virtual. */
bool kms_find_mode(const struct kms *kms, uint32_t width, uint32_t height, drmModeModeInfo *mode);

/* Returns a framebuffer for drmModeRmFB(), or 0 if the card cannot show this buffer. */
uint32_t kms_add_framebuffer(const struct kms *kms, const struct slvpu_buffer *buffer);

int kms_test(struct kms *kms, const struct kms_scene *scene);

/* Starts a page flip. The one before must be over. */
int kms_commit(struct kms *kms, const struct kms_scene *scene);
int kms_handle_events(struct kms *kms);

#endif
