// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/players/planar.h"
#include "tests/players/stateful.h"

#define PATIENCE_MS 60000

int stateful_call(struct stateful *s, unsigned int request, void *argument)
{
	if (s->adapter)
		return adapter_ioctl(s->adapter, request, argument);
	return ioctl(s->fd, request, argument) ? -errno : 0;
}

#define MUST(s, request, ...) assert_int_equal(stateful_call(s, request, __VA_ARGS__), 0)

int stateful_command(struct stateful *s, uint32_t command)
{
	return stateful_call(s, VIDIOC_DECODER_CMD, &(struct v4l2_decoder_cmd){ .cmd = command });
}

int stateful_poll(struct stateful *s, short events, int timeout)
{
	struct pollfd fds[ADAPTER_WATCH_SIZE] = { { s->fd, .events = events } };
	int ready = 0;

	if (!s->adapter)
		return poll(fds, 1, timeout) > 0 ? fds[0].revents : 0;
	for (bool woken = true; woken && !(ready = adapter_poll(s->adapter, events, fds));) {
		woken = poll(fds, ADAPTER_WATCH_SIZE, timeout) > 0;
		adapter_unwatch(fds);
	}
	return ready;
}

static uint32_t memory_of(const struct stateful *s, uint32_t type)
{
	return type == CAPTURE && s->memory == IMPORTED ? V4L2_MEMORY_DMABUF : V4L2_MEMORY_MMAP;
}

static struct v4l2_buffer describe(const struct stateful *s, uint32_t type, int index,
				   struct v4l2_plane *plane)
{
	return (struct v4l2_buffer){ index, type, .memory = memory_of(s, type), .m.planes = plane,
				     .length = 1 };
}

static uint8_t *map_fd(int fd, size_t size, off_t offset)
{
	void *data = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);

	assert_ptr_not_equal(data, MAP_FAILED);
	return data;
}

static uint8_t *map_buffer(struct stateful *s, uint32_t type, int index)
{
	struct v4l2_plane plane = {};
	struct v4l2_buffer buffer = describe(s, type, index, &plane);
	uint8_t *data;
	int fd;

	MUST(s, VIDIOC_QUERYBUF, &buffer);
	if (!s->adapter)
		return map_fd(s->fd, plane.length, plane.m.mem_offset);
	fd = adapter_open_memory(s->adapter, plane.m.mem_offset, plane.length);
	data = map_fd(fd, plane.length, 0);
	close(fd);
	return data;
}

static void request_buffers(struct stateful *s, uint32_t type, uint32_t count)
{
	struct v4l2_requestbuffers request = { count, type, .memory = memory_of(s, type) };

	MUST(s, VIDIOC_REQBUFS, &request);
	assert_int_equal(request.count, count);
}

void stateful_open(struct stateful *s)
{
	struct v4l2_format format = { OUTPUT, .fmt.pix_mp.pixelformat = V4L2_PIX_FMT_HEVC };
	const char *device = getenv("SLVPU_TEST_DEVICE");

	*s = (struct stateful){ .fd = device ? open(device, O_RDWR | O_NONBLOCK) : -1 };
	if (!device)
		assert_int_equal(adapter_open(&s->adapter, "embedded"), 0);
	MD5Init(&s->md5);
	MUST(s, VIDIOC_S_FMT, &format);
	assert_int_equal(format.fmt.pix_mp.pixelformat, V4L2_PIX_FMT_HEVC);
	s->bitstream_size = format.fmt.pix_mp.plane_fmt[0].sizeimage;
	MUST(s, VIDIOC_SUBSCRIBE_EVENT,
	     &(struct v4l2_event_subscription){ .type = V4L2_EVENT_EOS });
	MUST(s, VIDIOC_SUBSCRIBE_EVENT,
	     &(struct v4l2_event_subscription){ .type = V4L2_EVENT_SOURCE_CHANGE });
	request_buffers(s, OUTPUT, BUFFERS);
	for (int i = 0; i < BUFFERS; i++)
		s->bitstream[i] = map_buffer(s, OUTPUT, i);
	MUST(s, VIDIOC_STREAMON, &(int){ OUTPUT });
}

static void stop_capture(struct stateful *s)
{
	MUST(s, VIDIOC_STREAMOFF, &(int){ CAPTURE });
	for (int i = 0; s->capturing && i < BUFFERS; i++) {
		munmap(s->pictures[i], s->format.plane_fmt[0].sizeimage);
		if (s->memory != MAPPED)
			close(s->picture_fds[i]);
	}
	request_buffers(s, CAPTURE, 0);
	s->capturing = false;
}

void stateful_close(struct stateful *s)
{
	stop_capture(s);
	for (int i = 0; i < BUFFERS; i++)
		munmap(s->bitstream[i], s->bitstream_size);
	if (s->adapter)
		adapter_unref(s->adapter);
	else
		close(s->fd);
}

static void queue_picture(struct stateful *s, int index)
{
	struct v4l2_plane plane = { .m.fd = s->picture_fds[index] };
	struct v4l2_buffer buffer = describe(s, CAPTURE, index, &plane);

	MUST(s, VIDIOC_QBUF, &buffer);
}

static uint8_t *map_picture(struct stateful *s, int index)
{
	struct v4l2_exportbuffer export = { CAPTURE, index, .flags = O_RDWR };
	size_t size = s->format.plane_fmt[0].sizeimage;

	if (s->memory == MAPPED)
		return map_buffer(s, CAPTURE, index);
	if (s->memory == EXPORTED) {
		MUST(s, VIDIOC_EXPBUF, &export);
		s->picture_fds[index] = export.fd;
	} else {
		s->picture_fds[index] = memfd_create("picture", 0);
		assert_int_equal(ftruncate(s->picture_fds[index], size), 0);
	}
	return map_fd(s->picture_fds[index], size, 0);
}

/* As in dev-decoder.rst, the format is set before the old buffers are freed. */
static void set_up_capture(struct stateful *s)
{
	struct v4l2_format format = { .type = CAPTURE };

	MUST(s, VIDIOC_G_FMT, &format);
	MUST(s, VIDIOC_S_FMT, &format);
	stop_capture(s);
	s->format = format.fmt.pix_mp;
	request_buffers(s, CAPTURE, BUFFERS);
	for (int i = 0; i < BUFFERS; i++) {
		s->pictures[i] = map_picture(s, i);
		queue_picture(s, i);
	}
	MUST(s, VIDIOC_STREAMON, &(int){ CAPTURE });
	s->capturing = true;
	s->source_changed = false;
	s->stopped = false;
}

/* The payload's size is left in bytesused. */
int stateful_dequeue(struct stateful *s, uint32_t type, struct v4l2_buffer *buffer)
{
	struct v4l2_plane plane = {};
	int ret;

	*buffer = describe(s, type, 0, &plane);
	ret = stateful_call(s, VIDIOC_DQBUF, buffer);
	buffer->bytesused = plane.bytesused;
	buffer->m.planes = NULL;
	return ret;
}

static void digest_picture(struct stateful *s, const struct v4l2_buffer *buffer)
{
	const struct slvpu_pix_format *pixels = slvpu_pix_format_find(s->format.pixelformat);
	size_t stride = s->format.plane_fmt[0].bytesperline;
	const uint8_t *data = s->pictures[buffer->index];

	assert_int_equal(buffer->bytesused, s->format.plane_fmt[0].sizeimage);
	digest_packed(&s->md5, &(struct packed_picture){
				       pixels,
				       s->format.width,
				       s->format.height,
				       { data, data + stride * s->format.height },
				       { stride, slvpu_pix_chroma_stride(pixels, stride) },
			       });
	assert_int_in_range(s->frames, 0, CLIENT_MAX_FRAMES - 1);
	s->seen[s->frames++] = *buffer;
}

static void take_picture(struct stateful *s)
{
	struct run *run = &s->runs[s->run_count];
	struct v4l2_buffer buffer;

	assert_int_equal(stateful_dequeue(s, CAPTURE, &buffer), 0);
	if (buffer.bytesused)
		digest_picture(s, &buffer);
	queue_picture(s, buffer.index);
	if (!(buffer.flags & V4L2_BUF_FLAG_LAST))
		return;
	assert_int_equal(stateful_dequeue(s, CAPTURE, &buffer), -EPIPE);
	assert_int_in_range(s->run_count++, 0, MAX_RUNS - 1);
	*run = (struct run){ s->format, .frames = s->frames };
	MD5End(&s->md5, run->md5);
	MD5Init(&s->md5);
	s->frames = 0;
	s->stopped = true;
}

void stateful_handle_next(struct stateful *s)
{
	int ready = stateful_poll(s, (s->stopped ? 0 : POLLIN) | POLLOUT | POLLPRI, PATIENCE_MS);
	struct v4l2_buffer buffer;
	struct v4l2_event event;

	assert_true(ready & (POLLIN | POLLOUT | POLLPRI));
	if (ready & POLLPRI) {
		MUST(s, VIDIOC_DQEVENT, &event);
		s->source_changed |= event.type == V4L2_EVENT_SOURCE_CHANGE;
		s->ends_of_stream += event.type == V4L2_EVENT_EOS;
	}
	if (ready & POLLIN)
		take_picture(s);
	if (ready & POLLOUT) {
		assert_int_equal(stateful_dequeue(s, OUTPUT, &buffer), 0);
		s->queued[buffer.index] = false;
	}
	if (s->source_changed && (s->stopped || !s->capturing))
		set_up_capture(s);
}

void stateful_queue(struct stateful *s, const uint8_t *data, size_t size, long seconds)
{
	struct v4l2_plane plane = { .bytesused = size };
	struct v4l2_buffer buffer;
	const bool *free_one;

	while (!(free_one = memchr(s->queued, false, sizeof(s->queued))))
		stateful_handle_next(s);
	buffer = describe(s, OUTPUT, free_one - s->queued, &plane);
	buffer.timestamp.tv_sec = seconds;
	memcpy(s->bitstream[buffer.index], data, size);
	MUST(s, VIDIOC_QBUF, &buffer);
	s->queued[buffer.index] = true;
}

void stateful_send(struct stateful *s, const struct sample *sample, size_t chunk)
{
	for (size_t at = 0; at < sample->size; at += chunk)
		stateful_queue(s, sample->data + at,
			       chunk < sample->size - at ? chunk : sample->size - at, 0);
}

void stateful_finish(struct stateful *s)
{
	while (!s->stopped)
		stateful_handle_next(s);
}

void stateful_drain(struct stateful *s)
{
	assert_int_equal(stateful_command(s, V4L2_DEC_CMD_STOP), 0);
	stateful_finish(s);
}

void stateful_seek(struct stateful *s)
{
	MUST(s, VIDIOC_STREAMOFF, &(int){ OUTPUT });
	MUST(s, VIDIOC_STREAMON, &(int){ OUTPUT });
	memset(s->queued, false, sizeof(s->queued));
	s->stopped = false;
	s->frames = 0;
	MD5Init(&s->md5);
}
