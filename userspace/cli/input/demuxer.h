/* SPDX-License-Identifier: MIT */
/* The packets of all the tracks of a container, as libavformat finds them. */
#ifndef USERSPACE_CLI_INPUT_DEMUXER_H
#define USERSPACE_CLI_INPUT_DEMUXER_H

#include "userspace/cli/input/detect.h"
#include "userspace/cli/input/input.h"
#include "userspace/cli/input/libav.h"

/**
 * struct demuxer - libavformat at work on one file
 * @av: the library
 * @input: the file, and the list of tracks that the demuxer keeps
 * @kind: its format
 * @io: how libavformat reads it
 * @format: libavformat's state
 * @packet: the last packet read
 * @own_record: a configuration record that libavformat did not find, or NULL
 * @scrambled: some transport packets were scrambled
 * @pid_to_end: a PID whose last PES packet is to be ended, or 0
 * @ended_at: the position, as libavformat counts it, by which that has happened
 * @added: how many bytes libavformat has been given that are not in the file
 * @complaint: the first error that libavformat has logged and we have not, or empty
 */
struct demuxer {
	struct libav av;
	struct input *input;
	struct container_kind kind;
	AVIOContext *io;
	AVFormatContext *format;
	AVPacket *packet;
	uint8_t *own_record;
	bool scrambled;
	int pid_to_end;
	int64_t ended_at, added;
	char complaint[200];
};

/* @d is all zero. Returns 0 or -1; close it in either case. */
int demuxer_open(struct demuxer *d, struct input *input, const struct container_kind *kind);
void demuxer_close(struct demuxer *d);

/* Returns false at the end. Damage is left in @d->complaint. */
bool demuxer_read(struct demuxer *d, struct input_packet *out);

/* As av_seek_frame(). Returns whether it worked. */
bool demuxer_seek(struct demuxer *d, int track, int64_t target, int flags);

/*
 * A PES packet of video has no length, so libavformat keeps it until the next starts. This makes it
 * give up the last one of a track that has stopped, which it has done once demuxer_is_ending() is
 * false.
 */
void demuxer_end_track(struct demuxer *d, int track);
bool demuxer_is_ending(const struct demuxer *d);

/* As fail(), for something that needs at least this version of libavformat. */
int demuxer_fail_too_old(const struct demuxer *d, const char *what, const char *version);

#endif
