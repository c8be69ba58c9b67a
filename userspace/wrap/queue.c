// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/udmabuf.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "userspace/wrap/queue.h"

#define CAPABILITIES                                                 \
	(V4L2_BUF_CAP_SUPPORTS_MMAP | V4L2_BUF_CAP_SUPPORTS_DMABUF | \
	 V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS)

static bool is_output(const struct slot_queue *q)
{
	return V4L2_TYPE_IS_OUTPUT(q->type);
}

static size_t whole_pages(size_t size)
{
	return roundup(size, (size_t)getpagesize());
}

/* An offset only names a buffer, so a page for each is enough. */
static uint32_t mmap_offset(const struct slot_queue *q, unsigned int index)
{
	return (index + (is_output(q) ? 0 : VIDEO_MAX_FRAME)) * getpagesize();
}

static void detach_memory(struct slot *slot)
{
	if (slot->fd < 0)
		return;
	munmap(slot->data, slot->length);
	close(slot->fd);
	*slot = (struct slot){ .fd = -1 };
}

/* Takes over @fd, even if it fails. */
static int attach_memory(struct slot *slot, int fd, uint32_t length, int access)
{
	void *data = mmap(NULL, length, access, MAP_SHARED, fd, 0);

	if (data == MAP_FAILED) {
		close(fd);
		return -ENOMEM;
	}
	detach_memory(slot);
	slot->fd = fd;
	slot->data = data;
	slot->length = length;
	return 0;
}

static int allocate_memory(struct slot *slot, uint32_t size)
{
	int fd = memfd_create("slvpu-wrap", MFD_CLOEXEC | MFD_ALLOW_SEALING);

	if (fd < 0)
		return -ENOMEM;
	/* udmabuf takes only whole pages that cannot go away. */
	if (ftruncate(fd, whole_pages(size)) || fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK)) {
		close(fd);
		return -ENOMEM;
	}
	return attach_memory(slot, fd, size, PROT_READ | PROT_WRITE);
}

static int import_memory(const struct slot_queue *q, struct slot *slot,
			 const struct v4l2_plane *plane)
{
	int fd = plane->m.fd;
	struct stat old, new;
	off_t size = fstat(fd, &new) ? -1 : lseek(fd, 0, SEEK_END);
	int copy;

	if (size <= 0 || size > UINT32_MAX)
		return -EINVAL;
	if (plane->length && plane->length < (uint32_t)size)
		size = plane->length;
	if (!fstat(slot->fd, &old) && old.st_dev == new.st_dev && old.st_ino == new.st_ino &&
	    slot->length == size)
		return 0;
	copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	if (copy < 0)
		return -errno;
	return attach_memory(slot, copy, size, is_output(q) ? PROT_READ : PROT_READ | PROT_WRITE);
}

/* Returns how many it could add. */
static unsigned int add_slots(struct slot_queue *q, unsigned int count, uint32_t size)
{
	unsigned int added = 0;

	for (; added < count && q->count < VIDEO_MAX_FRAME; added++, q->count++) {
		struct slot *slot = &q->slots[q->count];

		*slot = (struct slot){ .fd = -1, .length = size };
		if (q->memory == V4L2_MEMORY_MMAP && allocate_memory(slot, size))
			break;
	}
	return added;
}

static bool is_supported(uint32_t memory)
{
	return memory == V4L2_MEMORY_MMAP || memory == V4L2_MEMORY_DMABUF;
}

int slots_request(struct slot_queue *q, struct v4l2_requestbuffers *request, uint32_t size)
{
	unsigned int wanted = request->count;

	*request = (struct v4l2_requestbuffers){ 0, q->type, request->memory,
						 .capabilities = CAPABILITIES };
	if (!is_supported(request->memory))
		return -EINVAL;
	if (q->streaming)
		return -EBUSY;
	slots_free(q);
	q->memory = request->memory;
	request->count = add_slots(q, wanted, size);
	return wanted && !request->count ? -ENOMEM : 0;
}

int slots_create(struct slot_queue *q, struct v4l2_create_buffers *create, uint32_t min_size)
{
	const struct v4l2_pix_format_mplane *format = &create->format.fmt.pix_mp;

	create->index = q->count;
	create->capabilities = CAPABILITIES;
	create->flags = 0;
	memset(create->reserved, 0, sizeof(create->reserved));
	if (!is_supported(create->memory))
		return -EINVAL;
	if (!create->count)
		return 0;
	if ((q->count && create->memory != q->memory) || format->num_planes != 1 ||
	    format->plane_fmt[0].sizeimage < min_size)
		return -EINVAL;
	if (q->count == VIDEO_MAX_FRAME)
		return -ENOBUFS;
	q->memory = create->memory;
	create->count = add_slots(q, create->count, format->plane_fmt[0].sizeimage);
	return create->count ? 0 : -ENOMEM;
}

int slots_query(const struct slot_queue *q, struct v4l2_buffer *buffer)
{
	static const uint32_t state_flags[] = {
		[SLOT_QUEUED] = V4L2_BUF_FLAG_QUEUED,
		[SLOT_DONE] = V4L2_BUF_FLAG_DONE,
	};
	struct v4l2_plane *plane = buffer->m.planes;
	const struct slot *slot;

	if (buffer->index >= q->count || !has_plane(buffer))
		return -EINVAL;
	slot = &q->slots[buffer->index];
	*buffer = (struct v4l2_buffer){
		.index = buffer->index,
		.type = q->type,
		.flags = slot->flags | state_flags[slot->state] | V4L2_BUF_FLAG_TIMESTAMP_COPY,
		.field = V4L2_FIELD_NONE,
		.timestamp = slot->timestamp,
		.sequence = slot->sequence,
		.memory = q->memory,
		.m.planes = plane,
		.length = 1,
	};
	*plane = (struct v4l2_plane){
		.bytesused = slot->end,
		.length = slot->length,
		.data_offset = slot->offset,
	};
	if (q->memory == V4L2_MEMORY_MMAP)
		plane->m.mem_offset = mmap_offset(q, buffer->index);
	else
		plane->m.fd = slot->client_fd;
	return 0;
}

int slots_export(const struct slot_queue *q, struct v4l2_exportbuffer *export)
{
	struct udmabuf_create create = {
		.flags = export->flags & O_CLOEXEC ? UDMABUF_FLAGS_CLOEXEC : 0,
	};
	int maker, ret;

	if (q->memory != V4L2_MEMORY_MMAP || export->index >= q->count || export->plane ||
	    (export->flags & ~(O_CLOEXEC | O_ACCMODE)))
		return -EINVAL;
	maker = open("/dev/udmabuf", O_RDWR | O_CLOEXEC);
	if (maker < 0)
		return -ENOTTY;
	create.memfd = q->slots[export->index].fd;
	create.size = whole_pages(q->slots[export->index].length);
	export->fd = ioctl(maker, UDMABUF_CREATE, &create);
	ret = export->fd < 0 ? -errno : 0;
	close(maker);
	memset(export->reserved, 0, sizeof(export->reserved));
	return ret;
}

static bool has_valid_payload(const struct v4l2_plane *plane, uint32_t length)
{
	return plane->bytesused <= length &&
	       (!plane->data_offset || plane->data_offset < plane->bytesused);
}

int slots_queue(struct slot_queue *q, struct v4l2_buffer *buffer, uint32_t min_size)
{
	const struct v4l2_plane *plane = buffer->m.planes;
	struct slot *slot;

	if (buffer->index >= q->count || buffer->memory != q->memory || !has_plane(buffer))
		return -EINVAL;
	if (buffer->flags & V4L2_BUF_FLAG_REQUEST_FD)
		return -EBADR;
	slot = &q->slots[buffer->index];
	if (slot->state != SLOT_DEQUEUED)
		return -EINVAL;
	if (q->memory == V4L2_MEMORY_DMABUF) {
		int ret = import_memory(q, slot, plane);

		if (ret)
			return ret;
		slot->client_fd = plane->m.fd;
	}
	if (slot->length < min_size || (is_output(q) && !has_valid_payload(plane, slot->length)))
		return -EINVAL;

	slot->state = SLOT_QUEUED;
	slot->offset = is_output(q) ? plane->data_offset : 0;
	slot->start = slot->offset;
	slot->end = is_output(q) ? plane->bytesused : 0;
	slot->timestamp = is_output(q) ? buffer->timestamp : (struct timeval){};
	slot->flags = 0;
	slot->sequence = 0;
	q->order[q->held++] = buffer->index;
	return slots_query(q, buffer);
}

int slots_dequeue(struct slot_queue *q, struct v4l2_buffer *buffer)
{
	if (!q->streaming || !has_plane(buffer))
		return -EINVAL;
	if (!q->done)
		return -EAGAIN;
	buffer->index = q->order[0];
	memmove(q->order, q->order + 1, --q->held);
	q->done--;
	q->slots[buffer->index].state = SLOT_DEQUEUED;
	return slots_query(q, buffer);
}

void slots_stop(struct slot_queue *q)
{
	while (q->held)
		q->slots[q->order[--q->held]].state = SLOT_DEQUEUED;
	q->done = 0;
	q->sequence = 0;
	q->streaming = false;
}

void slots_free(struct slot_queue *q)
{
	slots_stop(q);
	while (q->count)
		detach_memory(&q->slots[--q->count]);
}

struct slot *slots_next(struct slot_queue *q)
{
	return q->done < q->held ? &q->slots[q->order[q->done]] : NULL;
}

void slots_finish(struct slot_queue *q)
{
	struct slot *slot = &q->slots[q->order[q->done++]];

	slot->state = SLOT_DONE;
	slot->sequence = q->sequence++;
}

bool slots_fit(const struct slot_queue *q, uint32_t size)
{
	for (unsigned int i = 0; i < q->count; i++)
		if (q->slots[i].length < size)
			return false;
	return true;
}

int slots_find_memory(const struct slot_queue *q, int64_t offset, size_t length)
{
	for (unsigned int i = 0; i < q->count && q->memory == V4L2_MEMORY_MMAP; i++)
		if (offset == mmap_offset(q, i) && length <= whole_pages(q->slots[i].length))
			return q->slots[i].fd;
	return -EINVAL;
}

void slots_sync(const struct slot_queue *q, const struct slot *slot, unsigned int edge)
{
	struct dma_buf_sync sync = { edge |
				     (is_output(q) ? DMA_BUF_SYNC_READ : DMA_BUF_SYNC_WRITE) };

	if (q->memory == V4L2_MEMORY_DMABUF)
		TEMP_FAILURE_RETRY(ioctl(slot->fd, DMA_BUF_IOCTL_SYNC, &sync));
}
