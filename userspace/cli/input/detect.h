/* SPDX-License-Identifier: MIT */
/* Tells the kind of a container from its content. */
#ifndef USERSPACE_CLI_INPUT_DETECT_H
#define USERSPACE_CLI_INPUT_DETECT_H

#include "userspace/lib/base/util.h"

/**
 * struct container_kind - a file format
 * @name: for people
 * @detect: tells it from the file's first bytes
 * @demuxer: libavformat's name for it, or NULL if we only know it so as to refuse it
 * @must_seek: its index may come after its samples
 * @byte_stream: it carries Annex B, in packets that need not be whole pictures
 */
struct container_kind {
	const char *name;
	bool (*detect)(const uint8_t *head, size_t size);
	const char *demuxer;
	bool must_seek;
	bool byte_stream;
};

/* The container that a file with these first bytes is, or NULL. */
const struct container_kind *detect_container(const uint8_t *head, size_t size);

#endif
