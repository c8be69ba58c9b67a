/* SPDX-License-Identifier: MIT */
/* The decoded picture hash (H.265 D.3.19). */
#ifndef USERSPACE_LIB_HASH_H
#define USERSPACE_LIB_HASH_H

#include "userspace/include/slvpu.h"
#include "userspace/lib/bits.h"

#define HASH_MAX_SIZE 16

/* The values of hash_type. */
enum hash_type {
	HASH_MD5,
	HASH_CRC,
	HASH_CHECKSUM,
	HASH_TYPES,
};

struct picture_hash {
	enum hash_type type;
	int components; /* 0 if the picture has no hash */
	uint8_t value[3][HASH_MAX_SIZE];
};

/* Reads the hash of each component. A reserved @type leaves the picture without one. */
void hash_parse(struct picture_hash *hash, struct bits *b, unsigned int type, int components);

/* Returns the name of the first component that differs from its hash, or NULL. */
const char *hash_mismatch(const struct picture_hash *hash, const struct slvpu_frame *frame);

const char *hash_name(const struct picture_hash *hash);

#endif
