/* SPDX-License-Identifier: MIT */
/* A file or a pipe, as packets of one video stream. Failures return -1 and have been reported. */
#ifndef USERSPACE_CLI_INPUT_INPUT_H
#define USERSPACE_CLI_INPUT_INPUT_H

#include "userspace/cli/cli.h"

struct container;

/**
 * struct input - an open input
 * @name: for messages
 * @codec: the stream's
 * @kind: the name of the container, or of the lack of one
 * @picture_rate: as the container states it, or zero
 * @measured_rate: from the first two decoding times, or zero
 * @sample_aspect: as the container has it, or zero
 * @time_base: seconds in a unit of its timestamps, or zero if it has none
 * @fd: the file
 * @size: its size, or 0 if it cannot seek
 * @position: how much of it has been read
 * @head: its first bytes, which were read to tell its kind; then the buffer for a raw stream
 * @head_size: how many
 * @head_used: how many of them have been handed on
 * @container: the demultiplexer, or NULL for a raw stream
 */
struct input {
	const char *name;
	enum slvpu_codec codec;
	const char *kind;
	struct slvpu_ratio picture_rate;
	struct slvpu_ratio measured_rate;
	struct slvpu_ratio sample_aspect;
	struct slvpu_ratio time_base;

	int fd;
	int64_t size;
	int64_t position;
	uint8_t *head;
	size_t head_size;
	size_t head_used;
	struct container *container;
};

/* A packet, and the configuration record that comes before it, if any. Valid until the next. */
struct input_packet {
	const uint8_t *record;
	size_t record_size;
	struct slvpu_packet packet;
};

/* "-" is stdin. Call input_close() even if this fails. */
int input_open(struct input *input, const char *path);
void input_close(struct input *input);

/* Returns false at the end. A file that cannot be read to its end is reported as damaged. */
bool input_read(struct input *input, struct input_packet *packet);

/*
 * These go to the last random-access point that a container's index has up to @timestamp, and to
 * the start. They return false, in silence, if the file cannot do that.
 */
bool input_seek(struct input *input, int64_t timestamp);
bool input_rewind(struct input *input);

/* The best of what the container and the stream say, in lowest terms, or zero. */
struct slvpu_ratio input_picture_rate(const struct input *input, const struct slvpu_format *format);
struct slvpu_ratio input_sample_aspect(const struct input *input,
				       const struct slvpu_format *format);

/* How far the reading has got, or -1 if that is unknown. */
int input_percent(const struct input *input);

/* For the demultiplexer: the file's bytes, as by read(2) and lseek(2), with nothing reported. */
ssize_t input_read_bytes(struct input *input, uint8_t *to, size_t size);
int64_t input_seek_bytes(struct input *input, int64_t offset, int whence);

/* Copies a pipe to a file that has no name, and reads that instead. */
int input_make_seekable(struct input *input);

#endif
