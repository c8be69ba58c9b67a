/* SPDX-License-Identifier: MIT */
/* Takes the video track out of a container, through libavformat. */
#ifndef USERSPACE_CLI_CONTAINER_H
#define USERSPACE_CLI_CONTAINER_H

#include "userspace/cli/input.h"

struct container_kind;

/* The container that a file with these first bytes is, or NULL. */
const struct container_kind *container_detect(const uint8_t *head, size_t size);

/* Sets input->container, and what the container says of the stream. Returns 0 or -1. */
int container_open(struct input *input, const struct container_kind *kind);

bool container_read(struct container *container, struct input_packet *packet);
bool container_seek(struct container *container, int64_t timestamp);
bool container_rewind(struct container *container);
void container_close(struct container *container);

#endif
