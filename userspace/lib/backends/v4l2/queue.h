/* SPDX-License-Identifier: MIT */
/* A V4L2 queue of buffers. Failures are negative errno values. */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_QUEUE_H
#define USERSPACE_LIB_BACKENDS_V4L2_QUEUE_H

#include <stdatomic.h>

#include "userspace/lib/api/dmabuf.h"
#include "userspace/lib/backends/v4l2/device.h"

#define QUEUE_MAX_BUFFERS 64

/**
 * struct mapping - one buffer. The kernel keeps its memory while it is mapped, so a frame outlives
 *	a change of format and the device itself.
 * @data: its bytes, if it has one block of memory
 * @size: how many of them are mapped from the video node; 0 if they are reached through @dmabuf
 * @unpacked: room for a plain copy of a tiled or packed picture, or NULL
 * @dmabuf: a reference to the memory that is imported or exported, or NULL
 * @reading: the CPU has begun access to @dmabuf
 * @index: in its queue
 * @queued: the driver has it
 * @failed: it came back flagged as an error
 * @count: references: the queue's, and that of a picture or request that uses it
 */
struct mapping {
	uint8_t *data;
	size_t size;
	uint8_t *unpacked;
	const struct slvpu_buffer *dmabuf;
	bool reading;
	uint32_t index;
	bool queued;
	bool failed;
	atomic_int count;
};

/**
 * struct queue - one side of the device
 * @fd: the video node
 * @type: the side
 * @memory: V4L2_MEMORY_MMAP, or V4L2_MEMORY_DMABUF for buffers that get a dma-buf before use
 * @unmapped: its buffers are reached only through dma-bufs, even if they are the driver's
 * @fixed: no buffer may be added after the start
 * @capabilities: V4L2_BUF_CAP_*
 * @buffers: by index
 * @count: how many there are
 * @queued: how many the driver has
 * @added_bytes: of those that were added after the start
 */
struct queue {
	int fd;
	enum v4l2_buf_type type;
	enum v4l2_memory memory;
	bool unmapped;
	bool fixed;
	uint32_t capabilities;
	struct mapping *buffers[QUEUE_MAX_BUFFERS];
	unsigned int count;
	unsigned int queued;
	size_t added_bytes;
};

/* Allocates about @count buffers of the queue's format. */
int queue_allocate(struct queue *q, unsigned int count);

int queue_start(struct queue *q);

/* Stops streaming and lets go of every buffer. */
int queue_stop(struct queue *q);

/*
 * Finds an unused buffer of at least @size bytes, or adds one. The caller gets a reference. Returns
 * -EAGAIN if it is better to wait for one that the driver has.
 */
int queue_get(struct queue *q, size_t size, struct mapping **buffer);

static inline bool mapping_is_unused(const struct mapping *m)
{
	return m->count == 1 && !m->queued;
}

/* Exports a buffer of the driver's, which has the geometry @g. */
int queue_export(const struct queue *q, uint32_t index, const struct slvpu_geometry *g,
		 const struct slvpu_buffer **dmabuf);

/* These two take a queue with no buffers, and leave it so. The first exports a new buffer. */
int queue_export_orphan(const struct queue *q, const struct slvpu_geometry *g,
			const struct slvpu_buffer **dmabuf);
bool queue_can_import(const struct queue *q, const struct slvpu_buffer *dmabuf);

/* Drops a reference, on any thread. */
void mapping_put(struct mapping *m);

/* What goes with a buffer of bitstream. */
struct queue_request {
	int fd;
	size_t bytes_used;
	uint64_t timestamp;
	uint32_t flags;
};

/* @request is NULL for a capture buffer. A buffer in a request is not yet the driver's. */
int queue_push(struct queue *q, struct mapping *buffer, const struct queue_request *request);
void queue_mark_queued(struct queue *q, struct mapping *buffer);

/* Takes back every buffer that the driver has finished with. */
int queue_reap(struct queue *q);

#endif
