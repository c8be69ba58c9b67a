// SPDX-License-Identifier: MIT
/*
 * Usage, under slvpu wrap: waits CALL STREAM
 *
 * Decodes a short HEVC stream of one size on /dev/video0, waits only through the named call, and
 * writes the frames to standard output. It checks each time that passes to or from the adapter. It
 * needs only the C library, so that tests/cross/run can build it with either size of time_t.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <time.h>
#include <unistd.h>

#define OUTPUT V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
#define CAPTURE V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
#define SHORT_MS 50
#define PATIENCE_MS 60000
#define STATUS_SKIPPED 77

/* Before version 2.37, glibc's fortified ppoll() read a timeout with 64-bit time as one with 32. */
#if __TIMESIZE == 32 && _TIME_BITS == 64 && _FORTIFY_SOURCE && !__GLIBC_PREREQ(2, 37)
#define PPOLL_IS_BROKEN true
#else
#define PPOLL_IS_BROKEN false
#endif

#define REQUIRE(condition) ((condition) ? (void)0 : err(1, "line %d: %s", __LINE__, #condition))
#define TIMESPEC(ms) (&(struct timespec){ (ms) / 1000, (ms) % 1000 * 1000000L })

/* Where time_t can hold it, this is after 2038. */
static const struct timeval stamp = { (time_t)(sizeof(time_t) == 8 ? 1LL << 33 : 1 << 30), 654321 };

static const char *call;
static int fd;

static bool uses(const char *name)
{
	return !strcmp(call, name);
}

static int wait_in_select(short event, int ms)
{
	fd_set set, *readable = event == POLLIN ? &set : NULL, *urgent = readable ? NULL : &set;

	FD_ZERO(&set);
	FD_SET(fd, &set);
	if (uses("pselect"))
		return pselect(fd + 1, readable, NULL, urgent, TIMESPEC(ms), NULL);
	return select(fd + 1, readable, NULL, urgent,
		      &(struct timeval){ ms / 1000, ms % 1000 * 1000L });
}

static int wait_in_epoll(short event, int ms)
{
	struct epoll_event seen = { event, .data.fd = fd };
	int epoll = epoll_create1(0), count;

	REQUIRE(!epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &seen));
	seen = (struct epoll_event){};
	if (uses("epoll_pwait2"))
		count = epoll_pwait2(epoll, &seen, 1, TIMESPEC(ms), NULL);
	else if (uses("epoll_pwait"))
		count = epoll_pwait(epoll, &seen, 1, ms, NULL);
	else
		count = epoll_wait(epoll, &seen, 1, ms);
	REQUIRE(count <= 0 || (seen.events == (uint32_t)event && seen.data.fd == fd));
	close(epoll);
	return count;
}

static int wait_for(short event, int ms)
{
	/* The compiler cannot see this count, so _FORTIFY_SOURCE uses the calls that check it. */
	volatile nfds_t count = 1;
	struct pollfd fds[] = { { fd, .events = event } };

	if (strstr(call, "epoll"))
		return wait_in_epoll(event, ms);
	if (strstr(call, "select"))
		return wait_in_select(event, ms);
	return uses("ppoll") ? ppoll(fds, count, TIMESPEC(ms), NULL) : poll(fds, count, ms);
}

static int64_t to_ms(struct timespec time)
{
	return time.tv_sec * 1000LL + time.tv_nsec / 1000000;
}

static int64_t now_ms(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return to_ms(time);
}

static struct v4l2_buffer describe(uint32_t type, struct v4l2_plane *plane)
{
	return (struct v4l2_buffer){ 0, type, .memory = V4L2_MEMORY_MMAP, .m.planes = plane,
				     .length = 1 };
}

/* Starts a queue that has one buffer, and returns the buffer's memory. */
static void *start_queue(uint32_t type, struct v4l2_plane *plane)
{
	struct v4l2_requestbuffers request = { 1, type, .memory = V4L2_MEMORY_MMAP };
	struct v4l2_buffer buffer = describe(type, plane);
	void *data;

	REQUIRE(!ioctl(fd, VIDIOC_REQBUFS, &request));
	REQUIRE(!ioctl(fd, VIDIOC_QUERYBUF, &buffer));
	data = mmap(NULL, plane->length, PROT_READ | PROT_WRITE, MAP_SHARED, fd,
		    plane->m.mem_offset);
	REQUIRE(data != MAP_FAILED);
	REQUIRE(!ioctl(fd, VIDIOC_STREAMON, &type));
	return data;
}

static void send_stream(const char *path)
{
	struct v4l2_plane plane = {};
	struct v4l2_buffer buffer = describe(OUTPUT, &plane);
	void *data = start_queue(OUTPUT, &plane);
	FILE *file = fopen(path, "rb");

	REQUIRE(file);
	plane.bytesused = fread(data, 1, plane.length, file);
	fclose(file);
	buffer.timestamp = stamp;
	REQUIRE(!ioctl(fd, VIDIOC_QBUF, &buffer));
}

static void await_format(const char *path)
{
	struct v4l2_event_subscription subscription = { .type = V4L2_EVENT_SOURCE_CHANGE };
	int64_t start = now_ms();
	struct v4l2_event event;

	REQUIRE(!ioctl(fd, VIDIOC_SUBSCRIBE_EVENT, &subscription));
	REQUIRE(wait_for(POLLPRI, SHORT_MS) == 0);
	REQUIRE(now_ms() - start >= SHORT_MS);
	send_stream(path);
	REQUIRE(wait_for(POLLPRI, PATIENCE_MS) == 1);
	REQUIRE(!ioctl(fd, VIDIOC_DQEVENT, &event));
	REQUIRE(event.type == V4L2_EVENT_SOURCE_CHANGE);
	REQUIRE(event.u.src_change.changes == V4L2_EVENT_SRC_CH_RESOLUTION);
	REQUIRE(to_ms(event.timestamp) >= start && to_ms(event.timestamp) <= now_ms());
}

static void write_frames(void)
{
	struct v4l2_plane plane = {};
	struct v4l2_buffer buffer = describe(CAPTURE, &plane);
	const void *data = start_queue(CAPTURE, &plane);

	REQUIRE(!ioctl(fd, VIDIOC_DECODER_CMD,
		       &(struct v4l2_decoder_cmd){ .cmd = V4L2_DEC_CMD_STOP }));
	for (;;) {
		REQUIRE(!ioctl(fd, VIDIOC_QBUF, &buffer));
		REQUIRE(wait_for(POLLIN, PATIENCE_MS) == 1);
		REQUIRE(!ioctl(fd, VIDIOC_DQBUF, &buffer));
		if (buffer.flags & V4L2_BUF_FLAG_LAST)
			return;
		REQUIRE(buffer.timestamp.tv_sec == stamp.tv_sec);
		REQUIRE(buffer.timestamp.tv_usec == stamp.tv_usec);
		REQUIRE(fwrite(data, plane.bytesused, 1, stdout) == 1);
	}
}

int main(int argc, char **argv)
{
	int first = open("/dev/video0", O_RDWR | O_NONBLOCK);

	if (argc != 3)
		errx(2, "usage: waits CALL STREAM");
	call = argv[1];
	if (PPOLL_IS_BROKEN && uses("ppoll"))
		errx(STATUS_SKIPPED, "this C library's fortified ppoll() misreads 64-bit time");
	/* fcntl() has a form for 64-bit time as well. */
	fd = fcntl(first, F_DUPFD_CLOEXEC, 0);
	REQUIRE(fd >= 0 && !close(first));
	await_format(argv[2]);
	write_frames();
	return 0;
}
