/* SPDX-License-Identifier: MIT */
/*
 * Whose memory pictures are decoded into: the driver's, which is exported; a display's dumb
 * buffers; or the buffer that each job names. Failures are negative errno values.
 */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_CAPTURE_H
#define USERSPACE_LIB_BACKENDS_V4L2_CAPTURE_H

#include "userspace/lib/backends/v4l2/formats.h"
#include "userspace/lib/backends/v4l2/queue.h"

/**
 * struct capture - the picture side of a device
 * @queue: its buffers
 * @geometry: how the driver lays them out
 * @stream: the format of the pictures that it is set up for
 * @allocator: the caller's, or all zero
 * @flags: the caller's &enum slvpu_decoder_flags
 */
struct capture {
	struct queue queue;
	struct slvpu_geometry geometry;
	struct slvpu_format stream;
	struct slvpu_allocator allocator;
	uint32_t flags;
};

/* Whether a started queue can take this job's picture. */
bool capture_suits(const struct capture *c, const struct backend_job *job);

/* As formats_negotiate(), and settles the kind of memory. */
int capture_negotiate(struct capture *c, struct device *d, const struct backend_job *job,
		      size_t bitstream_size);

/* As queue_get(), for a job's picture. */
int capture_get(struct capture *c, const struct backend_job *job, struct mapping **buffer);

/* Makes a buffer the surface of the job's picture, taking over the caller's reference. */
void capture_attach(const struct capture *c, const struct backend_job *job, struct mapping *buffer);

/* The driver is done with a picture, so the CPU may read it until it is released. */
int capture_finish(const struct picture *picture);

/* After that: allocates the first buffers, for so many pictures in the DPB and in flight. */
int capture_allocate(struct capture *c, const struct device *d, unsigned int kept,
		     unsigned int in_flight);

#endif
