// SPDX-License-Identifier: MIT
/* The stateful adapter, against dev-decoder.rst and the digests of the samples. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/players/stateful.h"
#include "uapi/slvpu-formats.h"
#include "userspace/lib/base/util.h"

#define CHUNK 997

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
	assert_int_equal(stateful_dequeue(&client, OUTPUT, &buffer), -EAGAIN);
	assert_int_equal(stateful_dequeue(&client, CAPTURE, &buffer), -EINVAL);
	assert_int_equal(stateful_call(&client, VIDIOC_S_FMT, &format), -EBUSY);
	assert_int_equal(stateful_call(&client, VIDIOC_REQBUFS, &request), -EBUSY);
	assert_int_equal(stateful_call(&client, VIDIOC_STREAMON, &(int){ CAPTURE }), -EINVAL);
	assert_int_equal(stateful_command(&client, V4L2_DEC_CMD_PAUSE), -EINVAL);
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

static void epoll_is_refused_rather_than_wrong(void **state)
{
	int epoll = epoll_create1(0);

	assert_int_equal(epoll_ctl(epoll, EPOLL_CTL_ADD, client.fd, &(struct epoll_event){}), -1);
	assert_int_equal(errno, EPERM);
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
	};
	const struct CMUnitTest system_calls[] = {
		TEST(frames_are_in_the_exported_dma_bufs),
		TEST(a_descriptor_that_blocks_waits_for_its_frame),
		TEST(copies_of_the_descriptor_outlive_it),
		TEST(select_mixes_the_decoder_with_other_files),
		TEST(epoll_is_refused_rather_than_wrong),
	};
	int failed = cmocka_run_group_tests(interface, NULL, NULL);

	if (getenv("SLVPU_TEST_DEVICE"))
		failed += cmocka_run_group_tests(system_calls, NULL, NULL);
	return failed;
}
