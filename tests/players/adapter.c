// SPDX-License-Identifier: MIT
/* The stateful adapter, against dev-decoder.rst and the digests of the samples. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/players/stateful.h"
#include "uapi/slvpu-formats.h"
#include "userspace/wrap/state.h"

#define CHUNK 997
#define FORMAT_VVC v4l2_fourcc('H', '2', '6', '6')

static struct stateful client;
static struct sample sample;

static int open_client(void **state)
{
	stateful_open(&client);
	sample = (struct sample){};
	return 0;
}

static int close_client(void **state)
{
	stateful_close(&client);
	free(sample.data);
	return 0;
}

static void use_sample(const char *name)
{
	free(sample.data);
	sample = load_sample(name);
}

static void assert_last_run_is_exact(void)
{
	assert_string_equal(client.runs[client.run_count - 1].md5, sample.md5);
}

static void decode_whole(const char *name, size_t chunk)
{
	use_sample(name);
	stateful_send(&client, &sample, chunk);
	stateful_drain(&client);
	assert_last_run_is_exact();
}

/* The offset of the start code of the sample's slice number @n, or the sample's size. */
static size_t find_slice(int n)
{
	for (size_t at = 0; at + 3 < sample.size; at++)
		if (!memcmp(sample.data + at, "\0\0\1", 3) && sample.data[at + 3] >> 1 < 32 && !n--)
			return at;
	return sample.size;
}

static void chunks_may_be_cut_anywhere(void **state)
{
	decode_whole("tools.hevc", 3);
	assert_int_equal(client.ends_of_stream, 1);
}

static void one_buffer_may_hold_the_whole_stream(void **state)
{
	decode_whole("open-gop.hevc", client.bitstream_size);
}

static void assert_selection(uint32_t target, uint32_t width, uint32_t height)
{
	struct v4l2_selection selection = { V4L2_BUF_TYPE_VIDEO_CAPTURE, .target = target };

	assert_int_equal(stateful_call(&client, VIDIOC_G_SELECTION, &selection), 0);
	assert_int_equal(selection.r.width, width);
	assert_int_equal(selection.r.height, height);
}

static void the_headers_alone_give_the_format(void **state)
{
	struct v4l2_event event;

	use_sample("open-gop.hevc");
	assert_int_equal(stateful_poll(&client, POLLPRI, 0), 0);
	stateful_queue(&client, sample.data, find_slice(0), 0);
	assert_int_equal(stateful_poll(&client, POLLPRI, 0), POLLPRI);
	assert_int_equal(stateful_call(&client, VIDIOC_DQEVENT, &event), 0);
	assert_int_equal(event.type, V4L2_EVENT_SOURCE_CHANGE);
	assert_int_equal(event.u.src_change.changes, V4L2_EVENT_SRC_CH_RESOLUTION);
	assert_selection(V4L2_SEL_TGT_CROP_BOUNDS, 208, 120);
	assert_selection(V4L2_SEL_TGT_CROP, 202, 118);
	assert_selection(V4L2_SEL_TGT_COMPOSE, 202, 118);
}

static void check_source_changes(const char *const *names, const uint32_t *fourccs, int count)
{
	char digests[MAX_RUNS][MD5_DIGEST_STRING_LENGTH];

	for (int i = 0; i < count; i++) {
		use_sample(names[i]);
		memcpy(digests[i], sample.md5, sizeof(sample.md5));
		stateful_send(&client, &sample, CHUNK);
	}
	stateful_drain(&client);
	assert_int_equal(client.run_count, count);
	for (int i = 0; i < count; i++) {
		assert_int_equal(client.runs[i].format.pixelformat, fourccs[i]);
		assert_string_equal(client.runs[i].md5, digests[i]);
	}
}

static void a_new_size_or_depth_is_a_source_change(void **state)
{
	static const char *const names[] = { "open-gop.hevc", "closed-gop.hevc", "hdr10.hevc",
					     "still.hevc" };
	static const uint32_t fourccs[] = { V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_P010,
					    V4L2_PIX_FMT_NV12 };

	check_source_changes(names, fourccs, ARRAY_SIZE(names));
}

static void a_new_sampling_is_a_source_change(void **state)
{
	static const char *const names[] = { "rext-400.hevc", "rext-422.hevc" };
	static const uint32_t fourccs[] = { V4L2_PIX_FMT_GREY, SLVPU_PIX_FMT_P210 };

	check_source_changes(names, fourccs, ARRAY_SIZE(names));
}

static void start_resumes_with_the_references_from_before_a_drain(void **state)
{
	size_t cut;

	use_sample("low-delay.hevc");
	cut = find_slice(3);
	stateful_queue(&client, sample.data, cut, 0);
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_STOP), 0);
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_STOP), -EBUSY);
	stateful_queue(&client, sample.data + cut, sample.size - cut, 0);
	stateful_finish(&client);
	assert_int_equal(client.runs[0].frames, 3);

	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_START), 0);
	client.stopped = false;
	stateful_drain(&client);
	assert_int_equal(client.runs[1].frames, 13);
	for (int i = 0; i < 13; i++)
		assert_false(client.seen[i].flags & V4L2_BUF_FLAG_ERROR);
}

static void a_seek_drops_what_came_before(void **state)
{
	use_sample("closed-gop.hevc");
	stateful_send(&client, &(struct sample){ sample.data, .size = find_slice(13) - 9 }, CHUNK);
	assert_true(client.capturing);
	stateful_seek(&client);
	decode_whole("closed-gop.hevc", CHUNK);
}

/* The sample's second IDR picture is its ninth. */
static void after_a_seek_frames_wait_for_a_resume_point(void **state)
{
	size_t cut;

	decode_whole("low-delay.hevc", CHUNK);
	stateful_seek(&client);
	cut = find_slice(3) + 7;
	stateful_queue(&client, sample.data + cut, sample.size - cut, 0);
	stateful_drain(&client);
	assert_int_equal(client.runs[1].frames, 8);
	assert_true(client.seen[0].flags & V4L2_BUF_FLAG_KEYFRAME);
}

static void a_frame_has_the_timestamp_of_the_buffer_that_it_starts_in(void **state)
{
	use_sample("low-delay.hevc");
	for (int n = 0; n < 16; n++) {
		size_t start = n ? find_slice(n) : 0, middle = find_slice(n) + 9;

		stateful_queue(&client, sample.data + start, middle - start, 100 + n);
		stateful_queue(&client, sample.data + middle, find_slice(n + 1) - middle, 1);
	}
	stateful_drain(&client);
	assert_last_run_is_exact();
	for (int n = 0; n < 16; n++) {
		assert_int_equal(client.seen[n].timestamp.tv_sec, 100 + n);
		assert_int_equal(client.seen[n].sequence, n);
	}
}

static void a_damaged_frame_is_flagged(void **state)
{
	use_sample("low-delay.hevc");
	stateful_queue(&client, sample.data, find_slice(2), 0);
	stateful_queue(&client, sample.data + find_slice(3), sample.size - find_slice(3), 0);
	stateful_drain(&client);
	assert_int_equal(client.runs[0].frames, 15);
	for (int n = 0; n < 15; n++)
		assert_int_equal(!!(client.seen[n].flags & V4L2_BUF_FLAG_ERROR), n >= 2 && n < 7);
}

static void a_stream_with_no_picture_still_ends(void **state)
{
	struct v4l2_event event;

	stateful_queue(&client, (const uint8_t *)"no video", 8, 0);
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_STOP), 0);
	assert_int_equal(stateful_call(&client, VIDIOC_DQEVENT, &event), 0);
	assert_int_equal(event.type, V4L2_EVENT_EOS);
}

static void frames_go_into_imported_memory(void **state)
{
	client.memory = IMPORTED;
	decode_whole("open-gop.hevc", CHUNK);
}

static void bad_calls_are_refused(void **state)
{
	struct v4l2_plane plane = { .bytesused = client.bitstream_size + 1 };
	struct v4l2_buffer buffer = { 0, OUTPUT, .memory = V4L2_MEMORY_MMAP, .m.planes = &plane,
				      .length = 1 };
	struct v4l2_requestbuffers request = { 1, OUTPUT, .memory = V4L2_MEMORY_MMAP };
	struct v4l2_format format = { .type = OUTPUT };

	assert_int_equal(stateful_call(&client, VIDIOC_QBUF, &buffer), -EINVAL);
	plane.bytesused = 1;
	buffer.index = BUFFERS;
	assert_int_equal(stateful_call(&client, VIDIOC_QBUF, &buffer), -EINVAL);
	buffer.index = 0;
	buffer.m.planes = NULL;
	assert_int_equal(stateful_call(&client, VIDIOC_QBUF, &buffer), -EINVAL);
	assert_int_equal(stateful_call(&client, VIDIOC_QBUF, NULL), -EFAULT);
	assert_int_equal(stateful_call(&client, _IO('V', 0), NULL), -ENOTTY);
	assert_int_equal(stateful_dequeue(&client, OUTPUT, &buffer), -EAGAIN);
	assert_int_equal(stateful_dequeue(&client, CAPTURE, &buffer), -EINVAL);
	assert_int_equal(stateful_call(&client, VIDIOC_S_FMT, &format), -EBUSY);
	assert_int_equal(stateful_call(&client, VIDIOC_REQBUFS, &request), -EBUSY);
	assert_int_equal(stateful_call(&client, VIDIOC_STREAMON, &(int){ CAPTURE }), -EINVAL);
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_PAUSE), -EINVAL);
}

/* These two samples differ only in their range. */
static void a_new_colour_space_is_a_source_change(void **state)
{
	static const char *const names[] = { "low-delay.hevc", "still.hevc" };
	static const uint32_t fourccs[] = { V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_NV12 };

	check_source_changes(names, fourccs, ARRAY_SIZE(names));
	assert_int_equal(client.runs[0].format.quantization, V4L2_QUANTIZATION_LIM_RANGE);
	assert_int_equal(client.runs[1].format.quantization, V4L2_QUANTIZATION_FULL_RANGE);
}

static void new_colours_do_not_stop_a_client_that_has_not_subscribed(void **state)
{
	struct v4l2_event_subscription subscription = { .type = V4L2_EVENT_SOURCE_CHANGE };

	decode_whole("low-delay.hevc", CHUNK);
	stateful_seek(&client);
	assert_int_equal(stateful_call(&client, VIDIOC_UNSUBSCRIBE_EVENT, &subscription), 0);
	decode_whole("still.hevc", CHUNK);
}

static void lines_have_no_padding(void **state)
{
	decode_whole("open-gop.hevc", CHUNK);
	assert_int_equal(client.format.plane_fmt[0].bytesperline, 202);
	assert_int_equal(client.format.plane_fmt[0].sizeimage, 202 * 118 * 3 / 2);
}

static void a_drain_is_ignored_while_the_capture_queue_is_stopped(void **state)
{
	decode_whole("still.hevc", CHUNK);
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_START), 0);
	assert_int_equal(stateful_call(&client, VIDIOC_STREAMOFF, &(int){ CAPTURE }), 0);
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_STOP), 0);
	/* It would be busy if a drain had begun. */
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_START), 0);
}

static void start_is_busy_during_a_drain_that_precedes_the_first_frame(void **state)
{
	use_sample("low-delay.hevc");
	stateful_queue(&client, sample.data, sample.size, 0);
	while (!client.capturing)
		stateful_handle_next(&client);
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_STOP), 0);
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_START), -EBUSY);
	stateful_finish(&client);
	assert_last_run_is_exact();
}

static void a_payload_starts_at_its_data_offset(void **state)
{
	struct v4l2_plane plane;
	struct v4l2_buffer buffer = { 0, OUTPUT, .memory = V4L2_MEMORY_MMAP, .m.planes = &plane,
				      .length = 1 };
	uint32_t offset;

	use_sample("tools.hevc");
	memcpy(client.bitstream[0], sample.data, sample.size);
	offset = sample.size;
	use_sample("low-delay.hevc");
	memcpy(client.bitstream[0] + offset, sample.data, sample.size);

	plane = (struct v4l2_plane){ .bytesused = offset, .data_offset = offset };
	assert_int_equal(stateful_call(&client, VIDIOC_QBUF, &buffer), -EINVAL);
	plane.bytesused += sample.size;
	assert_int_equal(stateful_call(&client, VIDIOC_QBUF, &buffer), 0);
	assert_int_equal(plane.data_offset, offset);
	stateful_drain(&client);
	assert_last_run_is_exact();
}

static int subscribe_to_control(uint32_t id)
{
	struct v4l2_event_subscription subscription = { V4L2_EVENT_CTRL, id,
							.flags = V4L2_EVENT_SUB_FL_SEND_INITIAL };

	return stateful_call(&client, VIDIOC_SUBSCRIBE_EVENT, &subscription);
}

static void the_control_has_an_initial_event(void **state)
{
	struct v4l2_control control = { .id = V4L2_CID_MIN_BUFFERS_FOR_CAPTURE };
	struct v4l2_event event;

	assert_int_equal(subscribe_to_control(V4L2_CID_BRIGHTNESS), -EINVAL);
	assert_int_equal(subscribe_to_control(V4L2_CID_USER_CLASS), 0);
	assert_int_equal(stateful_call(&client, VIDIOC_DQEVENT, &event), -ENOENT);
	assert_int_equal(subscribe_to_control(control.id), 0);
	assert_int_equal(stateful_call(&client, VIDIOC_DQEVENT, &event), 0);
	assert_int_equal(stateful_call(&client, VIDIOC_G_CTRL, &control), 0);
	assert_int_equal(event.type, V4L2_EVENT_CTRL);
	assert_int_equal(event.id, control.id);
	assert_int_equal(event.u.ctrl.value, control.value);
}

static void formats_are_described_as_the_kernel_does(void **state)
{
	struct v4l2_fmtdesc format = { .type = CAPTURE };

	assert_int_equal(stateful_call(&client, VIDIOC_ENUM_FMT, &format), 0);
	assert_string_equal((char *)format.description, "Y/UV 4:2:0");
	format.index++;
	assert_int_equal(stateful_call(&client, VIDIOC_ENUM_FMT, &format), 0);
	assert_string_equal((char *)format.description, "10-bit Y/UV 4:2:0");
}

static void an_imported_buffer_has_the_length_that_the_client_gives(void **state)
{
	struct v4l2_requestbuffers request = { 1, OUTPUT, .memory = V4L2_MEMORY_DMABUF };
	struct v4l2_plane plane = { .length = 5000, .m.fd = memfd_create("bitstream", 0) };
	struct v4l2_buffer buffer = { 0, OUTPUT, .memory = V4L2_MEMORY_DMABUF, .m.planes = &plane,
				      .length = 1 };

	assert_int_equal(ftruncate(plane.m.fd, 8192), 0);
	assert_int_equal(stateful_call(&client, VIDIOC_STREAMOFF, &(int){ OUTPUT }), 0);
	assert_int_equal(stateful_call(&client, VIDIOC_REQBUFS, &request), 0);
	assert_int_equal(stateful_call(&client, VIDIOC_QBUF, &buffer), 0);
	assert_int_equal(plane.length, 5000);
	close(plane.m.fd);
}

static void vvc_is_listed_unless_the_capture_formats_were_listed_first(void **state)
{
	struct v4l2_fmtdesc second = { 1, .type = OUTPUT };
	struct adapter *a;

	assert_int_equal(adapter_open(&a, "embedded"), 0);
	assert_int_equal(adapter_ioctl(a, VIDIOC_ENUM_FMT, &second), 0);
	assert_int_equal(second.pixelformat, FORMAT_VVC);
	adapter_unref(a);

	assert_int_equal(adapter_open(&a, "embedded"), 0);
	assert_int_equal(adapter_ioctl(a, VIDIOC_ENUM_FMT,
				       &(struct v4l2_fmtdesc){ .type = CAPTURE }),
			 0);
	assert_int_equal(adapter_ioctl(a, VIDIOC_ENUM_FMT, &second), -EINVAL);
	assert_int_equal(adapter_ioctl(a, VIDIOC_G_FMT, &(struct v4l2_format){ .type = OUTPUT }),
			 0);
	assert_int_equal(adapter_ioctl(a, VIDIOC_ENUM_FMT, &second), 0);
	assert_int_equal(second.pixelformat, FORMAT_VVC);
	adapter_unref(a);
}

/* The embedded decoder cannot be made to fail as a device can, so this sets the state itself. */
static void after_a_fatal_failure_a_client_can_only_start_again(void **state)
{
	struct v4l2_requestbuffers none = { 0, OUTPUT, .memory = V4L2_MEMORY_MMAP };
	struct v4l2_format format = { .type = CAPTURE };
	struct v4l2_event event;

	client.adapter->failed = true;
	assert_int_equal(stateful_call(&client, VIDIOC_G_FMT, &format), -EIO);
	assert_int_equal(adapter_ioctl_waiting(client.adapter, VIDIOC_DQEVENT, &event), -EIO);
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_STOP), -EIO);
	assert_int_equal(stateful_call(&client, VIDIOC_STREAMOFF, &(int){ OUTPUT }), 0);
	assert_int_equal(stateful_call(&client, VIDIOC_REQBUFS, &none), 0);
	assert_int_equal(stateful_call(&client, VIDIOC_G_FMT, &format), 0);
}

/* The embedded decoder's formats for VVC are narrowed to NV12, as a device's might be. */
static void capture_formats_and_sizes_are_those_of_the_coded_format(void **state)
{
	struct v4l2_format vvc = { OUTPUT, .fmt.pix_mp.pixelformat = FORMAT_VVC };
	struct v4l2_frmsizeenum sizes = { .pixel_format = V4L2_PIX_FMT_NV12 };
	struct v4l2_fmtdesc second = { 1, .type = CAPTURE };
	struct adapter *a;

	assert_int_equal(adapter_open(&a, "embedded"), 0);
	a->abilities.limits[SLVPU_CODEC_VVC] = (struct codec_limits){ 1, 640, 480 };
	assert_int_equal(adapter_ioctl(a, VIDIOC_ENUM_FMT, &second), 0);
	assert_int_equal(adapter_ioctl(a, VIDIOC_S_FMT, &vvc), 0);
	assert_int_equal(adapter_ioctl(a, VIDIOC_ENUM_FMT, &second), -EINVAL);
	assert_int_equal(adapter_ioctl(a, VIDIOC_ENUM_FRAMESIZES, &sizes), 0);
	assert_int_equal(sizes.stepwise.max_width, 640);
	adapter_unref(a);
}

static void *wait_for_event(void *ready)
{
	*(int *)ready = stateful_poll(&client, POLLPRI, 60000);
	return NULL;
}

static void one_thread_wakes_another(void **state)
{
	pthread_t thread;
	int ready = 0;

	use_sample("still.hevc");
	assert_int_equal(pthread_create(&thread, NULL, wait_for_event, &ready), 0);
	usleep(50000);
	stateful_queue(&client, sample.data, sample.size, 0);
	pthread_join(thread, NULL);
	assert_int_equal(ready, POLLPRI);
}

static void frames_are_in_the_exported_dma_bufs(void **state)
{
	client.memory = EXPORTED;
	decode_whole("open-gop.hevc", CHUNK);
}

static void a_descriptor_that_blocks_waits_for_its_frame(void **state)
{
	struct v4l2_buffer buffer;

	decode_whole("low-delay.hevc", CHUNK);
	stateful_seek(&client);
	assert_int_equal(fcntl(client.fd, F_SETFL, 0), 0);
	stateful_queue(&client, sample.data, sample.size, 7);
	assert_int_equal(stateful_dequeue(&client, CAPTURE, &buffer), 0);
	assert_int_equal(buffer.timestamp.tv_sec, 7);
}

static void copies_of_the_descriptor_outlive_it(void **state)
{
	int first = dup(client.fd), second = fcntl(first, F_DUPFD_CLOEXEC, 0), status;

	close(first);
	close(client.fd);
	client.fd = second;
	if (!fork())
		_exit(close(second));
	assert_true(wait(&status) > 0 && !status);
	decode_whole("tools.hevc", CHUNK);
}

static void select_mixes_the_decoder_with_other_files(void **state)
{
	struct timeval timeout = { .tv_usec = 20000 };
	fd_set readable, urgent;
	int ends[2];

	use_sample("still.hevc");
	assert_int_equal(pipe(ends), 0);
	for (int round = 0; round < 3; round++) {
		if (round == 1)
			assert_int_equal(write(ends[1], "", 1), 1);
		if (round == 2)
			stateful_queue(&client, sample.data, sample.size, 0);
		FD_ZERO(&readable);
		FD_ZERO(&urgent);
		FD_SET(ends[0], &readable);
		FD_SET(client.fd, &urgent);
		assert_int_equal(select(FD_SETSIZE, &readable, NULL, &urgent, &timeout), round);
		assert_int_equal(FD_ISSET(ends[0], &readable), round >= 1);
		assert_int_equal(FD_ISSET(client.fd, &urgent), round == 2);
		assert_int_equal(timeout.tv_usec, 0);
	}
	close(ends[0]);
	close(ends[1]);
}

#define COOKIE 0x1122334455667788

static int control_epoll(int epoll, int operation, uint32_t events)
{
	struct epoll_event event = { events, .data.u64 = COOKIE };

	return epoll_ctl(epoll, operation, client.fd, &event) ? -errno : 0;
}

/* Returns the decoder's events, which must be the only ones. */
static uint32_t wait_in_epoll(int epoll, int timeout)
{
	struct epoll_event events[2];
	int count = epoll_wait(epoll, events, ARRAY_SIZE(events), timeout);

	assert_int_in_range(count, 0, 1);
	assert_true(!count || events[0].data.u64 == COOKIE);
	return count ? events[0].events : 0;
}

/* Returns a set with the decoder in it, after an event has come. */
static int raise_event_in_epoll(uint32_t flags)
{
	int epoll = epoll_create1(0);

	use_sample("still.hevc");
	assert_int_equal(control_epoll(epoll, EPOLL_CTL_ADD, EPOLLPRI | flags), 0);
	assert_int_equal(wait_in_epoll(epoll, 10), 0);
	stateful_queue(&client, sample.data, sample.size, 0);
	assert_int_equal(wait_in_epoll(epoll, 0), EPOLLPRI);
	return epoll;
}

static void epoll_reports_a_level_for_as_long_as_it_lasts(void **state)
{
	int epoll = raise_event_in_epoll(0);
	struct v4l2_event event;

	assert_int_equal(poll(&(struct pollfd){ epoll, .events = POLLIN }, 1, 0), 1);
	assert_int_equal(wait_in_epoll(epoll, 0), EPOLLPRI);
	assert_int_equal(stateful_call(&client, VIDIOC_DQEVENT, &event), 0);
	assert_int_equal(wait_in_epoll(epoll, 0), 0);
	assert_int_equal(poll(&(struct pollfd){ epoll, .events = POLLIN }, 1, 0), 0);
	close(epoll);
}

static void epoll_reports_each_edge_once(void **state)
{
	int epoll = raise_event_in_epoll(EPOLLET);

	assert_int_equal(wait_in_epoll(epoll, 0), 0);
	assert_int_equal(subscribe_to_control(V4L2_CID_MIN_BUFFERS_FOR_CAPTURE), 0);
	assert_int_equal(wait_in_epoll(epoll, 0), EPOLLPRI);
	close(epoll);
}

static void epoll_reports_one_shot_until_it_is_asked_again(void **state)
{
	int epoll = raise_event_in_epoll(EPOLLONESHOT);

	assert_int_equal(subscribe_to_control(V4L2_CID_MIN_BUFFERS_FOR_CAPTURE), 0);
	assert_int_equal(wait_in_epoll(epoll, 0), 0);
	assert_int_equal(control_epoll(epoll, EPOLL_CTL_MOD, EPOLLPRI), 0);
	assert_int_equal(wait_in_epoll(epoll, 0), EPOLLPRI);
	close(epoll);
}

static void epoll_forgets_what_is_removed_or_closed(void **state)
{
	int epoll = raise_event_in_epoll(0);

	assert_int_equal(control_epoll(epoll, EPOLL_CTL_ADD, EPOLLPRI), -EEXIST);
	assert_int_equal(control_epoll(epoll, EPOLL_CTL_DEL, 0), 0);
	assert_int_equal(control_epoll(epoll, EPOLL_CTL_MOD, EPOLLPRI), -ENOENT);
	assert_int_equal(wait_in_epoll(epoll, 0), 0);
	assert_int_equal(control_epoll(epoll, EPOLL_CTL_ADD, EPOLLPRI), 0);
	stateful_close(&client);
	stateful_open(&client);
	assert_int_equal(control_epoll(epoll, EPOLL_CTL_DEL, 0), -ENOENT);
	assert_int_equal(wait_in_epoll(epoll, 0), 0);
	close(epoll);
}

static void epoll_mixes_the_decoder_with_other_files(void **state)
{
	int epoll = raise_event_in_epoll(0), other = eventfd(1, 0);
	struct epoll_event events[3] = { { EPOLLIN, .data.u64 = 5 } };

	assert_int_equal(epoll_ctl(epoll, EPOLL_CTL_ADD, other, events), 0);
	assert_int_equal(epoll_wait(epoll, events, ARRAY_SIZE(events), 0), 2);
	assert_true(events[0].data.u64 + events[1].data.u64 == COOKIE + 5);
	assert_int_equal(events[0].events | events[1].events, EPOLLIN | EPOLLPRI);
	close(other);
	close(epoll);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, open_client, close_client)

int main(void)
{
	const struct CMUnitTest interface[] = {
		TEST(chunks_may_be_cut_anywhere),
		TEST(one_buffer_may_hold_the_whole_stream),
		TEST(the_headers_alone_give_the_format),
		TEST(a_new_size_or_depth_is_a_source_change),
		TEST(a_new_sampling_is_a_source_change),
		TEST(start_resumes_with_the_references_from_before_a_drain),
		TEST(a_seek_drops_what_came_before),
		TEST(after_a_seek_frames_wait_for_a_resume_point),
		TEST(a_frame_has_the_timestamp_of_the_buffer_that_it_starts_in),
		TEST(a_damaged_frame_is_flagged),
		TEST(a_stream_with_no_picture_still_ends),
		TEST(frames_go_into_imported_memory),
		TEST(bad_calls_are_refused),
		TEST(one_thread_wakes_another),
		TEST(a_new_colour_space_is_a_source_change),
		TEST(new_colours_do_not_stop_a_client_that_has_not_subscribed),
		TEST(lines_have_no_padding),
		TEST(a_drain_is_ignored_while_the_capture_queue_is_stopped),
		TEST(start_is_busy_during_a_drain_that_precedes_the_first_frame),
		TEST(a_payload_starts_at_its_data_offset),
		TEST(the_control_has_an_initial_event),
		TEST(formats_are_described_as_the_kernel_does),
		TEST(an_imported_buffer_has_the_length_that_the_client_gives),
	};
	const struct CMUnitTest system_calls[] = {
		TEST(frames_are_in_the_exported_dma_bufs),
		TEST(a_descriptor_that_blocks_waits_for_its_frame),
		TEST(copies_of_the_descriptor_outlive_it),
		TEST(select_mixes_the_decoder_with_other_files),
		TEST(epoll_reports_a_level_for_as_long_as_it_lasts),
		TEST(epoll_reports_each_edge_once),
		TEST(epoll_reports_one_shot_until_it_is_asked_again),
		TEST(epoll_forgets_what_is_removed_or_closed),
		TEST(epoll_mixes_the_decoder_with_other_files),
	};
	const struct CMUnitTest from_inside[] = {
		TEST(vvc_is_listed_unless_the_capture_formats_were_listed_first),
		TEST(after_a_fatal_failure_a_client_can_only_start_again),
		TEST(capture_formats_and_sizes_are_those_of_the_coded_format),
	};
	int failed = cmocka_run_group_tests(interface, NULL, NULL);

	if (getenv("SLVPU_TEST_DEVICE"))
		failed += cmocka_run_group_tests(system_calls, NULL, NULL);
	else
		failed += cmocka_run_group_tests(from_inside, NULL, NULL);
	return failed;
}
