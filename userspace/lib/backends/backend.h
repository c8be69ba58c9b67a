/* SPDX-License-Identifier: MIT */
/* What turns jobs into samples: a V4L2 driver, or the firmware in this process. */
#ifndef USERSPACE_LIB_BACKENDS_BACKEND_H
#define USERSPACE_LIB_BACKENDS_BACKEND_H

#include <stdio.h>

#include "firmware/rules/layouts.h"
#include "userspace/include/slvpu-devices.h"
#include "userspace/lib/stream/codec.h"

/**
 * struct backend - an open decoder
 * @fd: polls with @events when @collect or a postponed @submit can get further
 * @events: for epoll. @submit may put another file behind @fd while no picture is pending.
 * @submit: starts a job and gives its picture a surface. Returns 0; -EAGAIN, or -ENOBUFS if only
 *	the caller's frames are in the way, to be called again with the same job; -EINVAL or
 *	-ENOTSUP if this job is refused, with the cause in @why; or a fatal error that it has logged.
 * @collect: asks about the oldest picture that was submitted and not collected. Returns 0 if it
 *	is done, having reported any damage; -EAGAIN; or a fatal error that it has logged.
 * @close: waits for the work in progress and frees the backend. Surfaces outlive it.
 * @why: the cause of the last refusal
 */
struct backend {
	int fd;
	uint32_t events;
	int (*submit)(struct backend *backend, const struct backend_job *job);
	int (*collect)(struct backend *backend, struct picture *picture);
	void (*close)(struct backend *backend);
	char why[LOG_LINE_SIZE];
};

/* Sets the cause of a refusal, and evaluates to @error. */
#define backend_refuse(backend, error, ...) \
	(snprintf((backend)->why, LOG_LINE_SIZE, __VA_ARGS__), (error))

/* @settings outlive the backend. */
int embedded_open(struct backend **backend, const struct codec *codec,
		  const struct slvpu_settings *settings);

/* Opens the video node at @path. With NULL it looks for one, and returns -ENODEV in silence. */
int v4l2_open(struct backend **backend, const struct codec *codec, const char *path,
	      const struct slvpu_settings *settings);

/*
 * These two are for the targets of jobs, on a backend that is given no job. The first says how the
 * driver lays out pictures of a format, and the second allocates a buffer for one. They return 0 or
 * -errno, with the cause in &backend.why.
 */
int v4l2_geometry(struct backend *backend, const struct slvpu_format *format,
		  struct slvpu_geometry *geometry);
int v4l2_allocate(struct backend *backend, const struct slvpu_format *format,
		  const struct slvpu_buffer **buffer);

/* Fills in what slvpu_list_devices() says about the embedded decoder, whatever the codec. */
int embedded_describe(struct slvpu_device *device, const struct slvpu_log *log);

#endif
