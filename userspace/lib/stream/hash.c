// SPDX-License-Identifier: MIT
#include <md5.h>
#include <string.h>

#include "userspace/lib/api/frame.h"
#include "userspace/lib/stream/hash.h"

/* Samples are hashed in runs of this many at most. */
#define RUN 1024

static const struct {
	const char *name;
	unsigned int size;
} hash_types[HASH_TYPES] = {
	[HASH_MD5] = { "MD5", MD5_DIGEST_LENGTH },
	[HASH_CRC] = { "CRC", 2 },
	[HASH_CHECKSUM] = { "checksum", 4 },
};

int hash_add(struct buffer *hashes, struct bits *b, unsigned int type, int components,
	     struct slvpu_rect area)
{
	struct picture_hash hash = { .area = area, .type = type, .components = components };
	const struct picture_hash *known = hashes->data;

	if (type >= HASH_TYPES)
		return 0;
	for (size_t i = 0; i < hashes->size / sizeof(hash); i++)
		if (!memcmp(&known[i].area, &area, sizeof(area)))
			return 0;
	for (int c = 0; c < components; c++)
		for (unsigned int i = 0; i < hash_types[type].size; i++)
			hash.value[c][i] = bits_u(b, 8);
	return b->fault ? 0 : buffer_append(hashes, &hash, sizeof(hash));
}

/*
 * The standard shifts single bits into 0xffff, and sixteen zeros after the last. Taking a byte at a
 * time from this start, which is 0xffff after sixteen zeros, gives the same remainder.
 */
#define CRC_START 0x1d0f

static uint16_t add_to_crc(uint16_t crc, const uint8_t *data, size_t size)
{
	for (size_t i = 0; i < size; i++) {
		unsigned int top = crc >> 8 ^ data[i];

		top ^= top >> 4;
		crc = crc << 8 ^ top << 12 ^ top << 5 ^ top;
	}
	return crc;
}

static uint32_t add_to_checksum(uint32_t sum, const uint8_t *data, size_t size, unsigned int bytes,
				uint32_t first_x, uint32_t y)
{
	for (size_t i = 0; i < size; i++) {
		uint32_t x = first_x + (i >> (bytes - 1));

		sum += data[i] ^ (x & 0xff) ^ (y & 0xff) ^ (x >> 8) ^ (y >> 8);
	}
	return sum;
}

static void hash_component(const struct picture_hash *hash, const struct slvpu_frame *frame, int c,
			   uint8_t *value)
{
	int shift_x = format_shift_x(&frame->format, c),
	    shift_y = format_shift_y(&frame->format, c);
	uint32_t left = hash->area.x >> shift_x, width = hash->area.width >> shift_x;
	uint32_t top = hash->area.y >> shift_y, height = hash->area.height >> shift_y;
	enum hash_type type = hash->type;
	unsigned int bytes = frame->component[c].depth > 8 ? 2 : 1;
	uint32_t sum = type == HASH_CRC ? CRC_START : 0;
	uint8_t run[RUN * 2];
	MD5_CTX md5;

	MD5Init(&md5);
	for (uint32_t y = 0; y < height; y++) {
		for (uint32_t x = 0; x < width; x += RUN) {
			size_t count = MIN(RUN, width - x);

			frame_read_line(&frame->component[c], left + x, top + y, count, run, bytes);
			if (type == HASH_MD5)
				MD5Update(&md5, run, count * bytes);
			else if (type == HASH_CRC)
				sum = add_to_crc(sum, run, count * bytes);
			else
				sum = add_to_checksum(sum, run, count * bytes, bytes, x, y);
		}
	}
	if (type == HASH_MD5)
		MD5Final(value, &md5);
	else
		for (int i = hash_types[type].size - 1; i >= 0; i--, sum >>= 8)
			value[i] = sum;
}

const char *hash_mismatch(const struct picture_hash *hash, const struct slvpu_frame *frame)
{
	for (int c = 0; c < hash->components; c++) {
		uint8_t value[HASH_MAX_SIZE];

		hash_component(hash, frame, c, value);
		if (memcmp(value, hash->value[c], hash_types[hash->type].size) != 0)
			return c == 0 ? "Y" : c == 1 ? "Cb" : "Cr";
	}
	return NULL;
}

const char *hash_name(const struct picture_hash *hash)
{
	return hash_types[hash->type].name;
}
