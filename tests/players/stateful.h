/* SPDX-License-Identifier: MIT */
/*
 * A client that follows dev-decoder.rst. Under slvpu wrap it makes system calls on
 * $SLVPU_TEST_DEVICE; without that variable it calls an adapter over the embedded decoder.
 */
#ifndef TESTS_PLAYERS_STATEFUL_H
#define TESTS_PLAYERS_STATEFUL_H

#include <linux/videodev2.h>

#include "tests/lib/client.h"
#include "userspace/wrap/adapter.h"

#define OUTPUT V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
#define CAPTURE V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
#define BUFFERS 2
#define MAX_RUNS 8

enum capture_memory {
	MAPPED,
	EXPORTED,
	IMPORTED,
};

/* The frames between two source changes or drains. */
struct run {
	struct v4l2_pix_format_mplane format;
	char md5[MD5_DIGEST_STRING_LENGTH];
	int frames;
};

struct stateful {
	int fd;
	struct adapter *adapter;
	enum capture_memory memory;

	uint8_t *bitstream[BUFFERS];
	size_t bitstream_size;
	bool queued[BUFFERS];
	struct v4l2_pix_format_mplane format;
	uint8_t *pictures[BUFFERS];
	int picture_fds[BUFFERS];
	bool capturing;
	bool source_changed;
	bool stopped;
	int ends_of_stream;

	MD5_CTX md5;
	int frames;
	struct v4l2_buffer seen[CLIENT_MAX_FRAMES];
	struct run runs[MAX_RUNS];
	int run_count;
};

/* Leaves the bitstream queue streaming, and both events subscribed. */
void stateful_open(struct stateful *s);
void stateful_close(struct stateful *s);

/* Returns 0 or a negative errno value. */
int stateful_call(struct stateful *s, unsigned int request, void *argument);
int stateful_command(struct stateful *s, uint32_t command);
int stateful_dequeue(struct stateful *s, uint32_t type, struct v4l2_buffer *buffer);
int stateful_poll(struct stateful *s, short events, int timeout);

/* Waits until something happens, and handles it. */
void stateful_handle_next(struct stateful *s);

/* Queues one buffer, after handling whatever happens until one is free. */
void stateful_queue(struct stateful *s, const uint8_t *data, size_t size, long seconds);
void stateful_send(struct stateful *s, const struct sample *sample, size_t chunk);

/* Handles what happens until the decoder has stopped for a drain. */
void stateful_finish(struct stateful *s);
void stateful_drain(struct stateful *s);

/* Also forgets the frames of the run so far. */
void stateful_seek(struct stateful *s);

#endif
