/* SPDX-License-Identifier: MIT */
/*
 * Whose memory pictures are decoded into: the driver's, which is exported; a display's dumb
 * buffers; or the buffer that each job names. Failures are negative errno values.
 */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_CAPTURE_H
#define USERSPACE_LIB_BACKENDS_V4L2_CAPTURE_H

#include "userspace/lib/backends/v4l2/queue.h"

/**
 * struct capture - the picture side of a device
 * @queue: its buffers
 * @format: how the driver lays them out
 * @layout: the same in DRM's terms
 * @stream: the format of the pictures that it is set up for
 * @allocator: the caller's, or all zero
 * @wants_samples: the caller checks hashes, so no RGB format will do
 */
struct capture {
	struct queue queue;
	struct capture_format format;
	struct slvpu_buffer layout;
	struct slvpu_format stream;
	struct slvpu_allocator allocator;
	bool wants_samples;
};

/* Whether a started queue can take this job's picture. */
bool capture_suits(const struct capture *c, const struct backend_job *job);

/* As device_negotiate(), and settles the kind of memory. */
int capture_negotiate(struct capture *c, struct device *d, const struct backend_job *job,
		      size_t bitstream_size);

/* As queue_get(), for a job's picture. */
int capture_get(struct capture *c, const struct backend_job *job, struct mapping **buffer);

/* Makes a buffer the surface of the job's picture, taking over the caller's reference. */
void capture_attach(const struct capture *c, const struct backend_job *job, struct mapping *buffer);

/* The driver is done with a picture, so the CPU may read it until it is released. */
int capture_finish(const struct capture *c, const struct picture *picture);

/* Allocates a buffer of the negotiated format that belongs to no queue. */
int capture_allocate(struct capture *c, const struct slvpu_buffer **buffer);

#endif
