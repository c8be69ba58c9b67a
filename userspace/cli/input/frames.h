/* SPDX-License-Identifier: MIT */
/* Runs an input through a decoder. */
#ifndef USERSPACE_CLI_INPUT_FRAMES_H
#define USERSPACE_CLI_INPUT_FRAMES_H

#include "userspace/cli/input/input.h"

/* An input, its decoder, and what that has yet to take of the last packet. */
struct feeder {
	struct input *input;
	struct slvpu_decoder *decoder;
	struct input_packet rest;
};

/* The codec is @input's. Returns 0 or -1. Close &feeder.decoder when done. */
int feeder_open(struct feeder *f, struct input *input, const struct slvpu_settings *settings,
		struct slvpu_log log);

/* Gives the decoder what it will take of the input, or drains it at the end. Returns 0 or -1. */
int feeder_feed(struct feeder *f);

/* As fail(), for a stream that has ended with no frame, and for a decoder out of buffers. */
int feeder_fail_empty(const struct feeder *f);
int feeder_fail_starved(const struct feeder *f);

/* Returns 0 to go on, 1 to stop early, or -1 after reporting a failure. */
typedef int (*frame_handler)(void *opaque, const struct slvpu_frame *frame);

/*
 * Passes each frame to @handle, in output order. The codec and log of @settings are taken from
 * @input. Returns 0, or -1 after reporting a failure; a stream with no frame is one.
 */
int for_each_frame(struct input *input, const struct slvpu_settings *settings, frame_handler handle,
		   void *opaque);

#endif
