/* SPDX-License-Identifier: MIT */
/* Runs an input through a scanner. */
#ifndef USERSPACE_CLI_INPUT_SCAN_H
#define USERSPACE_CLI_INPUT_SCAN_H

#include "userspace/cli/input/input.h"
#include "userspace/include/slvpu-stream.h"

/* Returns 0, or -1 after reporting a failure. */
typedef int (*stream_handler)(void *opaque, const struct slvpu_stream *stream);

/*
 * Scans all of @input, which supplies the codec and log of @settings, and passes the description to
 * @handle unless that is NULL. Returns 0, or -1 after reporting a failure.
 */
int scan_input(struct input *input, const struct slvpu_scanner_settings *settings,
	       stream_handler handle, void *opaque);

/**
 * struct glance - what the packets that have been read ahead hold
 * @pictures: of the base layer
 * @temporal_layers: how many of them have each temporal id
 * @picture_rate: as the stream states it for the temporal layers that were asked for, or zero
 */
struct glance {
	uint64_t pictures;
	uint64_t temporal_layers[SLVPU_MAX_TEMPORAL_LAYERS];
	struct slvpu_ratio picture_rate;
};

/* Scans those of @track, or all for -1, in silence. Returns whether they hold a picture. */
bool scan_ahead(const struct input *input, int track, enum slvpu_codec codec,
		uint32_t temporal_layers, struct glance *glance);

#endif
