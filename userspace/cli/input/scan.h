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

#endif
