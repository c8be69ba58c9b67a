/* SPDX-License-Identifier: MIT */
/* A file or a pipe, as packets of one video stream. Failures return -1 and have been reported. */
#ifndef USERSPACE_CLI_INPUT_INPUT_H
#define USERSPACE_CLI_INPUT_INPUT_H

#include "userspace/cli/input/queue.h"

/* For what states no rate and has no timestamps. */
#define DEFAULT_PICTURE_RATE ((struct slvpu_ratio){ 25, 1 })

struct container;

/**
 * struct track - a track of a container
 * @media: "video", "audio" and so on, as the container has it
 * @codec_name: libavformat's name for its codec, or NULL
 * @codec: an &enum slvpu_codec, or -1 for any other
 * @role: what its pictures are for if they are not a film, or NULL
 * @is_video: by its label or by its content
 * @is_default: it is enabled, or marked as the one to play
 * @encrypted: as far as it has been read
 * @has_samples: each packet is one whole picture
 * @has_picture: its content has been seen to be of @codec
 * @followed: it has taken the place of the chosen track
 * @mentioned: it needs no warning that it is left out
 * @listed_packets: how many packets the index has, or 0
 * @packets: how many have been read
 */
struct track {
	const char *media, *codec_name;
	int codec;
	const char *role;
	bool is_video, is_default, encrypted, has_samples, has_picture, followed, mentioned;
	uint64_t listed_packets, packets;
};

/**
 * struct input - an open input
 * @name: for messages
 * @codec: the stream's
 * @kind: the name of the container, or of the lack of one
 * @tracks: those of the container that have been seen
 * @track_count: how many; a raw stream has none
 * @track: the one that was chosen
 * @picture_rate: as the container states it or measure_rate() has found it, or zero
 * @rate_is_mean: the container's rate is the mean over the whole track
 * @sample_aspect: as the container has it, or zero
 * @time_base: seconds in a unit of its timestamps, or zero if it has none
 * @fd: the file
 * @size: its size, or 0 if it cannot seek
 * @position: how much of it has been read
 * @head: its first bytes, which were read to tell its kind; then the buffer for a raw stream
 * @head_size: how many
 * @head_used: how many of them have been handed on
 * @container: the demultiplexer, or NULL for a raw stream
 * @ahead: the packets that come next
 * @ended: nothing comes after them
 */
struct input {
	const char *name;
	enum slvpu_codec codec;
	const char *kind;
	struct track *tracks;
	unsigned int track_count;
	int track;
	struct slvpu_ratio picture_rate;
	bool rate_is_mean;
	struct slvpu_ratio sample_aspect;
	struct slvpu_ratio time_base;

	int fd;
	int64_t size;
	int64_t position;
	uint8_t *head;
	size_t head_size;
	size_t head_used;
	struct container *container;
	struct queue ahead;
	bool ended;
};

/* The track that a player would take, with or without a warning for other video. */
#define BEST_TRACK (-1)
#define BEST_TRACK_QUIETLY (-2)

/* For the subcommands' --track. Returns 0 or -1. */
int parse_track(const char *text, int *track);

const char *track_codec_name(const struct track *track);

/* "-" is stdin, and @track is an index or one of the above. Call input_close() even if it fails. */
int input_open(struct input *input, const char *path, int track);
void input_close(struct input *input);

/* Returns false at the end. A file that cannot be read to its end is reported as damaged. */
bool input_read(struct input *input, struct input_packet *packet);

/* Adds a packet to @input->ahead. Returns 1, 0 at the end, or -1. */
int input_read_ahead(struct input *input);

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
