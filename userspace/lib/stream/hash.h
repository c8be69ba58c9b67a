/* SPDX-License-Identifier: MIT */
/* The decoded picture hash (H.265 D.3.19, H.274 8.8). */
#ifndef USERSPACE_LIB_STREAM_HASH_H
#define USERSPACE_LIB_STREAM_HASH_H

#include "firmware/headers/bits.h"
#include "userspace/include/slvpu.h"
#include "userspace/lib/base/buffer.h"

#define HASH_MAX_SIZE 16

/* The values of hash_type. */
enum hash_type {
	HASH_MD5,
	HASH_CRC,
	HASH_CHECKSUM,
	HASH_TYPES,
};

struct picture_hash {
	struct slvpu_rect area; /* the whole picture before cropping, or a subpicture */
	enum hash_type type;
	int components;
	uint8_t value[3][HASH_MAX_SIZE];
};

/*
 * Reads the hash of each component of an area, and appends it to @hashes. It is dropped if its type
 * is reserved or it is cut short, or if the area has one already: it is then that of a picture whose
 * slices were lost. Returns 0 or -ENOMEM.
 */
int hash_add(struct buffer *hashes, struct bits *b, unsigned int type, int components,
	     struct slvpu_rect area);

/* Returns the name of the first component that differs from its hash, or NULL. */
const char *hash_mismatch(const struct picture_hash *hash, const struct slvpu_frame *frame);

const char *hash_name(const struct picture_hash *hash);

#endif
