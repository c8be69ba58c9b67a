/* SPDX-License-Identifier: MIT */
/* What videobuf2 does for a driver: a client's buffers of one direction, with one plane each. */
#ifndef USERSPACE_WRAP_QUEUE_H
#define USERSPACE_WRAP_QUEUE_H

#include <linux/videodev2.h>

#include "userspace/lib/base/util.h"

enum slot_state {
	SLOT_DEQUEUED,
	SLOT_QUEUED,
	SLOT_DONE,
};

/**
 * struct slot - a buffer
 * @state: who has it
 * @fd: its memory: a memfd of ours or a copy of the client's dma-buf; -1 if it has none yet
 * @client_fd: the client's number for that dma-buf
 * @data: our mapping of it
 * @length: its size
 * @offset: where its payload starts
 * @start: where the part starts that the decoder has yet to take
 * @end: where its payload ends
 * @flags: the V4L2_BUF_FLAG_* that describe the payload
 * @sequence: its place among the buffers done since streaming began
 * @timestamp: of the payload
 */
struct slot {
	enum slot_state state;
	int fd;
	int client_fd;
	uint8_t *data;
	uint32_t length;
	uint32_t offset;
	uint32_t start;
	uint32_t end;
	uint32_t flags;
	uint32_t sequence;
	struct timeval timestamp;
};

/**
 * struct slot_queue - the buffers of one direction
 * @type: the direction
 * @memory: V4L2_MEMORY_MMAP or V4L2_MEMORY_DMABUF
 * @streaming: between STREAMON and STREAMOFF
 * @slots: by index
 * @count: how many there are
 * @order: the indices of those that the client has queued and not dequeued, oldest first
 * @held: how many those are
 * @done: how many of them are done
 * @sequence: of the next one done
 */
struct slot_queue {
	enum v4l2_buf_type type;
	enum v4l2_memory memory;
	bool streaming;
	struct slot slots[VIDEO_MAX_FRAME];
	unsigned int count;
	uint8_t order[VIDEO_MAX_FRAME];
	unsigned int held;
	unsigned int done;
	uint32_t sequence;
};

/* These do the work of the ioctl whose argument they take. Each returns 0 or a negative errno. */
int slots_request(struct slot_queue *q, struct v4l2_requestbuffers *request, uint32_t size);
int slots_create(struct slot_queue *q, struct v4l2_create_buffers *create, uint32_t min_size);
int slots_query(const struct slot_queue *q, struct v4l2_buffer *buffer);
int slots_export(const struct slot_queue *q, struct v4l2_exportbuffer *export);
int slots_queue(struct slot_queue *q, struct v4l2_buffer *buffer, uint32_t min_size);
int slots_dequeue(struct slot_queue *q, struct v4l2_buffer *buffer);

/* Whether an ioctl's argument has room for the plane. */
static inline bool has_plane(const struct v4l2_buffer *buffer)
{
	return buffer->m.planes && buffer->length >= 1 && buffer->length <= VIDEO_MAX_PLANES;
}

/* Stops streaming and gives every buffer back to the client. */
void slots_stop(struct slot_queue *q);
void slots_free(struct slot_queue *q);

/* The oldest buffer that is queued and not done, or NULL; and the way to make it done. */
struct slot *slots_next(struct slot_queue *q);
void slots_finish(struct slot_queue *q);

bool slots_fit(const struct slot_queue *q, uint32_t size);

/* The memory that mmap() means by these arguments, or -EINVAL. */
int slots_find_memory(const struct slot_queue *q, int64_t offset, size_t length);

/* Brackets our access to a buffer. @edge is DMA_BUF_SYNC_START or DMA_BUF_SYNC_END. */
void slots_sync(const struct slot_queue *q, const struct slot *slot, unsigned int edge);

#endif
