/* SPDX-License-Identifier: MIT */
/* Tells the kind of a container from its content. */
#ifndef USERSPACE_CLI_INPUT_DETECT_H
#define USERSPACE_CLI_INPUT_DETECT_H

#include "userspace/lib/base/util.h"

enum kind_trait {
	KIND_MUST_SEEK = 1 << 0, /* its index may come after its samples */
	KIND_SAMPLES = 1 << 1, /* each packet is one whole picture */
	KIND_BYTE_STREAM =
		1 << 2, /* it has no index and no header, and can be read from any byte */
	KIND_TRANSPORT = 1 << 3,
	KIND_HEIF = 1 << 4,
	KIND_GUESSED = 1 << 5, /* libavformat has told it, not we */
	KIND_PLAYLIST = 1 << 6, /* it only names other files or addresses */
};

/**
 * struct container_kind - a file format
 * @name: for people
 * @demuxer: libavformat's name for it
 * @traits: &enum kind_trait
 */
struct container_kind {
	const char *name;
	char demuxer[32];
	unsigned int traits;
};

/* The zero bytes that must follow the head of a file for guess_container(). */
#define HEAD_PADDING 64

/* Tells the common formats from a file's first bytes, without loading libavformat. */
bool detect_container(const uint8_t *head, size_t size, struct container_kind *kind);

/* Asks libavformat. If the file could also be a raw stream, it has to be @sure. */
bool guess_container(uint8_t *head, size_t size, bool sure, struct container_kind *kind);

#endif
