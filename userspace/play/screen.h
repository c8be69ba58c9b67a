/* SPDX-License-Identifier: MIT */
/* Puts frames on a display: as they are if it can, converted if not. Failures are as fail()'s. */
#ifndef USERSPACE_PLAY_SCREEN_H
#define USERSPACE_PLAY_SCREEN_H

#include "userspace/play/kms.h"

/**
 * struct showing - a frame on the screen or on its way there
 * @frame: the frame, while the display reads its buffer; else NULL
 * @framebuffer: of that buffer, or 0
 */
struct showing {
	const struct slvpu_frame *frame;
	uint32_t framebuffer;
};

/* A buffer of the screen's size. */
struct backdrop {
	const struct slvpu_buffer *buffer;
	uint32_t framebuffer;
};

/**
 * struct screen - an open display
 * @kms: the device
 * @allocator: for the decoder's settings
 * @converter: NULL until it is needed
 * @black: for the primary plane, under a picture on an overlay
 * @canvases: converted pictures take turns in them
 * @current: the last frame shown
 * @previous: the one before, until the flip is over
 * @scene: the last that was committed
 * @direct: how many frames were shown with no copy
 * @converted: how many were converted
 */
struct screen {
	struct kms kms;
	struct slvpu_allocator allocator;
	struct converter *converter;
	struct backdrop black;
	struct backdrop canvases[2];
	struct showing current;
	struct showing previous;
	struct kms_scene scene;
	uint64_t direct;
	uint64_t converted;
};

/* @path may be NULL. Call screen_close() even if this fails. */
int screen_open(struct screen *screen, const char *path);
void screen_close(struct screen *screen);

/* Starts a flip to a frame, and takes that over. A zero @sample_aspect means square samples. */
int screen_show(struct screen *screen, const struct slvpu_frame *frame,
		struct slvpu_ratio sample_aspect);

/* To be called when &kms.fd polls readable. */
int screen_handle_events(struct screen *screen);

#endif
