/* SPDX-License-Identifier: MIT */
/* What turns jobs into samples: a V4L2 driver, or the firmware in this process. */
#ifndef USERSPACE_LIB_BACKEND_H
#define USERSPACE_LIB_BACKEND_H

#include "userspace/lib/codec.h"

/**
 * struct backend - an open decoder
 * @fd: polls readable when @collect or a postponed @submit can get further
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
	int (*submit)(struct backend *backend, const struct job *job);
	int (*collect)(struct backend *backend, struct picture *picture);
	void (*close)(struct backend *backend);
	char why[LOG_LINE_SIZE];
};

/* @settings outlive the backend. */
int embedded_open(struct backend **backend, const struct codec *codec,
		  const struct slvpu_settings *settings);

#endif
