// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "userspace/lib/backends/v4l2/queue.h"

#define NS_PER_S 1000000000

/* Once this much has been added, a longer pipeline is not worth the memory. */
#define PIPELINE_BYTES ((size_t)256 << 20)

/* The most that a buffer is made larger than what it first holds. */
#define MAX_SLACK ((size_t)64 << 20)

/* Hides the difference between the single- and multi-planar interfaces. */
struct buffer_call {
	struct v4l2_buffer buffer;
	struct v4l2_plane planes[SLVPU_PLANES];
};

static void prepare_call(struct buffer_call *call, const struct queue *q, uint32_t index)
{
	*call = (struct buffer_call){
		.buffer = { .index = index, .type = q->type, .memory = q->memory },
	};
	if (V4L2_TYPE_IS_MULTIPLANAR(q->type)) {
		call->buffer.length = SLVPU_PLANES;
		call->buffer.m.planes = call->planes;
	}
}

static void set_dmabuf(struct buffer_call *call, const struct slvpu_buffer *dmabuf)
{
	if (!V4L2_TYPE_IS_MULTIPLANAR(call->buffer.type)) {
		call->buffer.m.fd = dmabuf->fd;
		return;
	}
	for (int m = 0; m < dmabuf_geometry(dmabuf)->layout.memories; m++)
		call->planes[m].m.fd = dmabuf->plane_fd[m];
}

static int map_buffer(const struct queue *q, struct mapping *m)
{
	bool planes = V4L2_TYPE_IS_MULTIPLANAR(q->type);
	int access = V4L2_TYPE_IS_OUTPUT(q->type) ? PROT_READ | PROT_WRITE : PROT_READ;
	struct buffer_call call;
	int ret;

	prepare_call(&call, q, m->index);
	ret = v4l2_call(q->fd, VIDIOC_QUERYBUF, &call.buffer);
	if (ret)
		return ret;
	m->size = planes ? call.planes[0].length : call.buffer.length;
	m->data = mmap(NULL, m->size, access, MAP_SHARED, q->fd,
		       planes ? call.planes[0].m.mem_offset : call.buffer.m.offset);
	return m->data == MAP_FAILED ? -ENOMEM : 0;
}

static int map_next(struct queue *q)
{
	struct mapping *m = calloc(1, sizeof(*m));
	int ret;

	if (!m)
		return -ENOMEM;
	m->index = q->count;
	ret = q->memory == V4L2_MEMORY_MMAP && !q->unmapped ? map_buffer(q, m) : 0;
	if (ret) {
		free(m);
		return ret;
	}
	m->count = 1;
	q->buffers[q->count++] = m;
	return 0;
}

void mapping_put(struct mapping *m)
{
	if (--m->count)
		return;
	if (m->size)
		munmap(m->data, m->size);
	slvpu_buffer_release(m->dmabuf);
	free(m->unpacked);
	free(m);
}

static int request_buffers(struct queue *q, uint32_t *count)
{
	struct v4l2_requestbuffers request = { *count, q->type, .memory = q->memory };
	int ret = v4l2_call(q->fd, VIDIOC_REQBUFS, &request);

	q->capabilities = request.capabilities;
	*count = request.count;
	return ret;
}

int queue_allocate(struct queue *q, unsigned int count)
{
	int ret = request_buffers(q, &count);

	while (!ret && q->count < MIN(count, QUEUE_MAX_BUFFERS))
		ret = map_next(q);
	return ret;
}

int queue_start(struct queue *q)
{
	return v4l2_call(q->fd, VIDIOC_STREAMON, &q->type);
}

int queue_stop(struct queue *q)
{
	int ret = v4l2_call(q->fd, VIDIOC_STREAMOFF, &q->type);
	uint32_t none = 0;

	while (q->count)
		mapping_put(q->buffers[--q->count]);
	q->queued = 0;
	q->added_bytes = 0;
	return ret ?: request_buffers(q, &none);
}

int queue_export(const struct queue *q, uint32_t index, const struct slvpu_geometry *g,
		 const struct slvpu_buffer **dmabuf)
{
	int fds[SLVPU_PLANES] = {};

	for (int m = 0; m < g->layout.memories; m++) {
		struct v4l2_exportbuffer export = { q->type, index, m,
						    .flags = O_RDWR | O_CLOEXEC };
		int ret = v4l2_call(q->fd, VIDIOC_EXPBUF, &export);

		if (ret) {
			while (m--)
				close(fds[m]);
			return ret;
		}
		fds[m] = export.fd;
	}
	return dmabuf_wrap(dmabuf, fds, g);
}

int queue_export_orphan(const struct queue *q, const struct slvpu_geometry *g,
			const struct slvpu_buffer **dmabuf)
{
	struct queue trial = { .fd = q->fd, .type = q->type, .memory = V4L2_MEMORY_MMAP };
	uint32_t count = 1;
	int ret = request_buffers(&trial, &count) ?: queue_export(&trial, 0, g, dmabuf);

	queue_stop(&trial);
	return ret;
}

bool queue_can_import(const struct queue *q, const struct slvpu_buffer *dmabuf)
{
	struct queue trial = { .fd = q->fd, .type = q->type, .memory = V4L2_MEMORY_DMABUF };
	struct buffer_call call;
	uint32_t count = 1;
	int ret;

	prepare_call(&call, &trial, 0);
	set_dmabuf(&call, dmabuf);
	ret = request_buffers(&trial, &count) ?: v4l2_call(q->fd, VIDIOC_PREPARE_BUF, &call.buffer);
	queue_stop(&trial);
	return !ret;
}

static int add_buffer(struct queue *q, size_t size)
{
	struct v4l2_create_buffers create = { .count = 1, q->memory, .format.type = q->type };
	struct v4l2_format *f = &create.format;
	bool planes = V4L2_TYPE_IS_MULTIPLANAR(q->type);
	int ret = v4l2_call(q->fd, VIDIOC_G_FMT, f);

	if (ret)
		return ret;
	if (q->fixed || q->count == QUEUE_MAX_BUFFERS)
		return -ENOBUFS;
	size = MAX(size, planes ? f->fmt.pix_mp.plane_fmt[0].sizeimage : f->fmt.pix.sizeimage);
	if (planes)
		f->fmt.pix_mp.plane_fmt[0].sizeimage = size;
	else
		f->fmt.pix.sizeimage = size;
	ret = v4l2_call(q->fd, VIDIOC_CREATE_BUFS, &create);
	if (ret == -ENOTTY || (!ret && create.index != q->count))
		return -ENOBUFS;
	ret = ret ?: map_next(q);
	if (!ret && q->memory == V4L2_MEMORY_MMAP)
		q->added_bytes += size;
	return ret;
}

static struct mapping *find_unused(const struct queue *q, size_t size)
{
	struct mapping *best = NULL;

	for (unsigned int i = 0; i < q->count; i++) {
		struct mapping *m = q->buffers[i];

		if (mapping_is_unused(m) && m->size >= size && (!best || m->size < best->size))
			best = m;
	}
	return best;
}

int queue_get(struct queue *q, size_t size, struct mapping **buffer)
{
	struct mapping *m = find_unused(q, size);

	if (!m) {
		int ret;

		if (q->queued && q->added_bytes >= PIPELINE_BYTES)
			return -EAGAIN;
		/* With room to spare, so that growing pictures do not use up the indices. */
		ret = add_buffer(q, size + MIN(size, MAX_SLACK));
		if (ret)
			return q->queued && (ret == -ENOMEM || ret == -ENOBUFS) ? -EAGAIN : ret;
		m = find_unused(q, size);
		if (!m)
			return -ENOBUFS;
	}
	m->count++;
	*buffer = m;
	return 0;
}

void queue_mark_queued(struct queue *q, struct mapping *buffer)
{
	buffer->queued = true;
	q->queued++;
}

int queue_push(struct queue *q, struct mapping *buffer, const struct queue_request *request)
{
	struct buffer_call call;

	prepare_call(&call, q, buffer->index);
	if (q->memory == V4L2_MEMORY_DMABUF)
		set_dmabuf(&call, buffer->dmabuf);
	if (request) {
		call.buffer.flags = V4L2_BUF_FLAG_REQUEST_FD | request->flags;
		call.buffer.request_fd = request->fd;
		call.buffer.timestamp.tv_sec = request->timestamp / NS_PER_S;
		call.buffer.timestamp.tv_usec = request->timestamp % NS_PER_S / 1000;
		if (V4L2_TYPE_IS_MULTIPLANAR(q->type))
			call.planes[0].bytesused = request->bytes_used;
		else
			call.buffer.bytesused = request->bytes_used;
	}
	return v4l2_call(q->fd, VIDIOC_QBUF, &call.buffer);
}

int queue_reap(struct queue *q)
{
	while (q->queued) {
		struct buffer_call call;
		int ret;

		prepare_call(&call, q, 0);
		ret = v4l2_call(q->fd, VIDIOC_DQBUF, &call.buffer);
		if (ret)
			return ret == -EAGAIN ? 0 : ret;
		if (call.buffer.index >= q->count)
			return -EIO;
		q->buffers[call.buffer.index]->queued = false;
		q->buffers[call.buffer.index]->failed = call.buffer.flags & V4L2_BUF_FLAG_ERROR;
		q->queued--;
	}
	return 0;
}
