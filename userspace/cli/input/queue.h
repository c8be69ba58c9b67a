/* SPDX-License-Identifier: MIT */
/* Packets that have been read before their turn. */
#ifndef USERSPACE_CLI_INPUT_QUEUE_H
#define USERSPACE_CLI_INPUT_QUEUE_H

#include "userspace/cli/cli.h"

#define NO_TIME INT64_MIN

/**
 * struct input_packet - a packet, which is valid until the next is read
 * @record: the configuration record that comes before it, if any
 * @record_size: its bytes
 * @packet: what the library takes
 * @time: when it is shown, or failing that when it is decoded, or %NO_TIME
 * @track: its track
 * @lost_at: where it starts in the file if the container has lost part of it; otherwise -1
 */
struct input_packet {
	const uint8_t *record;
	size_t record_size;
	struct slvpu_packet packet;
	int64_t time;
	int track;
	int64_t lost_at;
};

struct queued {
	struct queued *next;
	struct input_packet input;
	uint8_t bytes[];
};

/* All zero when new. @taken keeps alive what queue_take() gave last. */
struct queue {
	struct queued *first, *last, *taken;
	size_t bytes;
};

/* Adds a copy. Returns false if there is no memory. */
bool queue_add(struct queue *queue, const struct input_packet *packet);

/* Returns false if it is empty. */
bool queue_take(struct queue *queue, struct input_packet *packet);

/* Drops the packets of every other track, which is all of them for -1. */
void queue_keep_track(struct queue *queue, int track);

#endif
