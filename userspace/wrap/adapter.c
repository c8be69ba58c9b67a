// SPDX-License-Identifier: MIT
/* The file operations: locking, the dispatch of ioctls, and readiness. */
#include <errno.h>
#include <fcntl.h>
#include <linux/version.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "userspace/wrap/adapter.h"
#include "userspace/wrap/state.h"

#define READABLE (POLLIN | POLLRDNORM)
#define WRITABLE (POLLOUT | POLLWRNORM)

/* FFmpeg cannot follow a source change once it has queued its last packet, so keep it close. */
#define MAX_REQUESTED_OUTPUT 4

/* Programs match this with the bus_info of the media device, which is not adapted. */
static void find_bus_info(struct abilities *can)
{
	struct v4l2_capability real = { .bus_info = "platform:slvpu-wrap" };
	int fd = can->path[0] == '/' ? open(can->path, O_RDWR | O_CLOEXEC) : -1;

	if (fd >= 0) {
		ioctl(fd, VIDIOC_QUERYCAP, &real);
		close(fd);
	}
	memcpy(can->bus_info, real.bus_info, sizeof(can->bus_info));
}

int adapter_open(struct adapter **adapter, const char *device)
{
	struct adapter *a = calloc(1, sizeof(*a));
	int ret = a ? formats_init(a, device) : -ENOMEM;

	if (ret) {
		free(a);
		return ret;
	}
	find_bus_info(&a->abilities);
	a->references = 1;
	pthread_mutex_init(&a->lock, NULL);
	a->change_fd = -1;
	a->output.type = OUTPUT_TYPE;
	a->capture.type = CAPTURE_TYPE;
	*adapter = a;
	return 0;
}

void adapter_ref(struct adapter *a)
{
	a->references++;
}

void adapter_unref(struct adapter *a)
{
	if (--a->references)
		return;
	decoding_reset(a);
	slots_free(&a->output);
	slots_free(&a->capture);
	if (a->change_fd >= 0)
		close(a->change_fd);
	pthread_mutex_destroy(&a->lock);
	free(a);
}

/* As v4l2_m2m_poll(), but a failure is left for DQBUF to report: FFmpeg spins on POLLERR. */
static int readiness(struct adapter *a)
{
	int ready = a->events.pending ? POLLPRI : 0;

	if (a->failed)
		return READABLE | WRITABLE;
	if (decoding_can_dequeue(a))
		ready |= READABLE;
	else if (!(a->output.streaming && a->output.held) &&
		 !(a->capture.streaming && a->capture.held))
		ready |= POLLERR;
	return a->output.done ? ready | WRITABLE : ready;
}

static void enter(struct adapter *a)
{
	pthread_mutex_lock(&a->lock);
	decoding_advance(a);
}

/*
 * Wakes those who watch, if anything has changed for them. Each further buffer or event counts as a
 * change, because it is an edge for EPOLLET.
 */
static void publish(struct adapter *a)
{
	uint32_t progress = a->output.sequence + a->capture.sequence + a->events.sequence;
	uint64_t state = (uint64_t)progress << 32 | readiness(a) << 3 | a->output.streaming << 2 |
			 a->capture.streaming << 1 | a->decoder_busy;

	if (state != a->published && a->change_fd >= 0) {
		eventfd_write(a->change_fd, 1);
		close(a->change_fd);
		a->change_fd = -1;
	}
	a->published = state;
}

static int start_watching(struct adapter *a, struct pollfd *watch)
{
	if (a->change_fd < 0)
		a->change_fd = eventfd(0, EFD_CLOEXEC);
	watch[0] = (struct pollfd){ fcntl(a->change_fd, F_DUPFD_CLOEXEC, 0), .events = POLLIN };
	watch[1] = (struct pollfd){ a->decoder_busy ? slvpu_poll_fd(a->decoder) : -1,
				    .events = POLLIN };
	return watch[0].fd < 0 ? -ENOMEM : 0;
}

void adapter_unwatch(struct pollfd *watch)
{
	close(watch[0].fd);
}

static int poll_and_watch(struct adapter *a, short events, struct pollfd *watch, bool always)
{
	int ret;

	enter(a);
	publish(a);
	ret = readiness(a) & (events & (READABLE | WRITABLE) ? events | POLLERR : events);
	if (!ret || always)
		ret = start_watching(a, watch) ?: ret;
	pthread_mutex_unlock(&a->lock);
	return ret;
}

int adapter_poll(struct adapter *a, short events, struct pollfd *watch)
{
	return poll_and_watch(a, events, watch, false);
}

int adapter_watch(struct adapter *a, short events, struct pollfd *watch)
{
	return poll_and_watch(a, events, watch, true);
}

int adapter_open_memory(struct adapter *a, int64_t offset, size_t length)
{
	int fd;

	pthread_mutex_lock(&a->lock);
	fd = slots_find_memory(&a->output, offset, length);
	if (fd < 0)
		fd = slots_find_memory(&a->capture, offset, length);
	if (fd >= 0) {
		fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
		if (fd < 0)
			fd = -ENOMEM;
	}
	pthread_mutex_unlock(&a->lock);
	return fd;
}

static int query_capability(const struct adapter *a, struct v4l2_capability *capability)
{
	uint32_t caps = V4L2_CAP_VIDEO_M2M_MPLANE | V4L2_CAP_STREAMING | V4L2_CAP_EXT_PIX_FORMAT;

	*capability = (struct v4l2_capability){
		.driver = "slvpu-wrap",
		.version = LINUX_VERSION_CODE,
		.capabilities = caps | V4L2_CAP_DEVICE_CAPS,
		.device_caps = caps,
	};
	snprintf((char *)capability->card, sizeof(capability->card), "%s", a->abilities.name);
	memcpy(capability->bus_info, a->abilities.bus_info, sizeof(capability->bus_info));
	return 0;
}

static int request_buffers(struct adapter *a, struct slot_queue *q,
			   struct v4l2_requestbuffers *request)
{
	int ret;

	if (q == &a->output)
		request->count = MIN(request->count, MAX_REQUESTED_OUTPUT);
	ret = slots_request(q, request, formats_buffer_size(a, q));
	if (!a->output.count)
		decoding_reset(a);
	return ret;
}

static int queue_buffer(struct adapter *a, struct slot_queue *q, struct v4l2_buffer *buffer)
{
	/* A client that has yet to see a source change may queue a buffer of the old size. */
	bool any_size = q == &a->output || a->changing;

	return slots_queue(q, buffer, any_size ? 0 : formats_buffer_size(a, q));
}

static int dequeue_buffer(struct adapter *a, struct slot_queue *q, struct v4l2_buffer *buffer)
{
	return q == &a->output ? slots_dequeue(q, buffer) : decoding_dequeue(a, buffer);
}

static int queue_ioctl(struct adapter *a, uint32_t type, unsigned int request, void *argument)
{
	struct slot_queue *q = type == OUTPUT_TYPE ? &a->output : &a->capture;

	if (type != q->type)
		return -EINVAL;
	switch (request) {
	case VIDIOC_REQBUFS:
		return request_buffers(a, q, argument);
	case VIDIOC_CREATE_BUFS:
		return slots_create(q, argument, formats_buffer_size(a, q));
	case VIDIOC_QUERYBUF:
		return slots_query(q, argument);
	case VIDIOC_EXPBUF:
		return slots_export(q, argument);
	case VIDIOC_QBUF:
		return queue_buffer(a, q, argument);
	case VIDIOC_DQBUF:
		return dequeue_buffer(a, q, argument);
	case VIDIOC_STREAMON:
		return decoding_stream_on(a, q);
	default:
		return decoding_stream_off(a, q);
	}
}

static int dispatch(struct adapter *a, unsigned int request, void *argument)
{
	switch (request) {
	case VIDIOC_QUERYCAP:
		return query_capability(a, argument);

	case VIDIOC_ENUM_FMT:
		return formats_enumerate(a, argument);
	case VIDIOC_ENUM_FRAMESIZES:
		return formats_enumerate_sizes(a, argument);
	case VIDIOC_G_FMT:
		return formats_get(a, argument);
	case VIDIOC_TRY_FMT:
		return formats_try(a, argument);
	case VIDIOC_S_FMT:
		return formats_set(a, argument);
	case VIDIOC_G_SELECTION:
		return selection_get(a, argument);
	case VIDIOC_S_SELECTION:
		return selection_set(a, argument);
	case VIDIOC_G_CROP:
		return selection_get_crop(a, argument);
	case VIDIOC_CROPCAP:
		return selection_get_crop_limits(a, argument);

	case VIDIOC_REQBUFS:
		return queue_ioctl(a, ((struct v4l2_requestbuffers *)argument)->type, request,
				   argument);
	case VIDIOC_CREATE_BUFS:
		return queue_ioctl(a, ((struct v4l2_create_buffers *)argument)->format.type,
				   request, argument);
	case VIDIOC_EXPBUF:
		return queue_ioctl(a, ((struct v4l2_exportbuffer *)argument)->type, request,
				   argument);
	case VIDIOC_QUERYBUF:
	case VIDIOC_QBUF:
	case VIDIOC_DQBUF:
		return queue_ioctl(a, ((struct v4l2_buffer *)argument)->type, request, argument);
	case VIDIOC_STREAMON:
	case VIDIOC_STREAMOFF:
		return queue_ioctl(a, *(int *)argument, request, argument);

	case VIDIOC_TRY_DECODER_CMD:
		return decoding_try_command(argument);
	case VIDIOC_DECODER_CMD:
		return decoding_command(a, argument);

	case VIDIOC_SUBSCRIBE_EVENT:
		return events_subscribe(&a->events, argument);
	case VIDIOC_UNSUBSCRIBE_EVENT:
		return events_unsubscribe(&a->events, argument);
	case VIDIOC_DQEVENT:
		return events_dequeue(&a->events, argument);

	case VIDIOC_QUERYCTRL:
		return controls_query(argument);
	case VIDIOC_QUERY_EXT_CTRL:
		return controls_query_extended(argument);
	case VIDIOC_QUERYMENU:
		return -EINVAL;
	case VIDIOC_G_CTRL:
	case VIDIOC_S_CTRL:
		return controls_access(argument, request != VIDIOC_G_CTRL);
	case VIDIOC_G_EXT_CTRLS:
	case VIDIOC_TRY_EXT_CTRLS:
	case VIDIOC_S_EXT_CTRLS:
		return controls_access_extended(argument, request);
	default:
		return -ENOTTY;
	}
}

/* After a fatal failure, a client can only stop its queues and free their buffers. */
static bool is_teardown(unsigned int request, const void *argument)
{
	return request == VIDIOC_STREAMOFF ||
	       (request == VIDIOC_REQBUFS &&
		!((const struct v4l2_requestbuffers *)argument)->count);
}

/* With @watch, a call that has to wait fills it and returns 1. */
static int call(struct adapter *a, unsigned int request, void *argument, struct pollfd *watch)
{
	int ret;

	if (!argument)
		return _IOC_DIR(request) == _IOC_NONE ? -ENOTTY : -EFAULT;
	enter(a);
	ret = a->failed && !is_teardown(request, argument) ? -EIO : dispatch(a, request, argument);
	if (!ret)
		decoding_advance(a);
	publish(a);
	if (watch && ret == (request == VIDIOC_DQEVENT ? -ENOENT : -EAGAIN))
		ret = start_watching(a, watch) ?: 1;
	pthread_mutex_unlock(&a->lock);
	return ret;
}

int adapter_ioctl(struct adapter *a, unsigned int request, void *argument)
{
	return call(a, request, argument, NULL);
}

int adapter_ioctl_waiting(struct adapter *a, unsigned int request, void *argument)
{
	struct pollfd watch[ADAPTER_WATCH_SIZE];
	int ret;

	while ((ret = call(a, request, argument, watch)) == 1) {
		ret = poll(watch, ADAPTER_WATCH_SIZE, -1) < 0 ? -errno : 0;
		adapter_unwatch(watch);
		if (ret)
			break;
	}
	return ret;
}
