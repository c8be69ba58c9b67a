/* SPDX-License-Identifier: MIT */
/* Takes one video track out of a container. */
#ifndef USERSPACE_CLI_INPUT_CONTAINER_H
#define USERSPACE_CLI_INPUT_CONTAINER_H

#include "userspace/cli/input/detect.h"
#include "userspace/cli/input/input.h"

/* Sets input->container, and what the container says of the stream. Returns 0 or -1. */
int container_open(struct input *input, const struct container_kind *kind, int track);

/* These do the work of input_read() and the others of those names. */
bool container_read(struct container *container, struct input_packet *packet);
bool container_seek(struct container *container, int64_t timestamp);
bool container_rewind(struct container *container);
void container_close(struct container *container);

#endif
