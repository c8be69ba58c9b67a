/* SPDX-License-Identifier: MIT */
/* Drives a decoder through the public interface, on $SLVPU_TEST_DEVICE or else embedded. */
#ifndef TESTS_LIB_CLIENT_H
#define TESTS_LIB_CLIENT_H

#include <md5.h>
#include <stdbool.h>

#include "tests/lib/messages.h"

#define CLIENT_MAX_FRAMES 64

/**
 * struct client - a decoder, and what has come out of it
 * @decoder: the decoder
 * @messages: its log
 * @error: the failure that stopped it, or 0
 * @md5: of the frames' planar YUV
 * @count: how many there were
 * @hold: keep each in @held instead of releasing it
 * @held: the frames kept
 * @seen: a copy of the first ones, less their samples
 */
struct client {
	struct slvpu_decoder *decoder;
	struct messages messages;
	int error;
	MD5_CTX md5;
	int count;
	bool hold;
	const struct slvpu_frame *held[CLIENT_MAX_FRAMES];
	struct slvpu_frame seen[CLIENT_MAX_FRAMES];
};

struct sample {
	uint8_t *data;
	size_t size;
	char md5[MD5_DIGEST_STRING_LENGTH];
	enum slvpu_codec codec;
};

/* One of the bundled streams, with the digest that the manifest gives. Free its data. */
struct sample load_sample(const char *name);

void client_open_codec(struct client *c, enum slvpu_codec codec, unsigned int threads,
		       uint32_t flags);

static inline void client_open(struct client *c, unsigned int threads, uint32_t flags)
{
	client_open_codec(c, SLVPU_CODEC_HEVC, threads, flags);
}

/* Sends the whole packet, and takes the frames that come meanwhile. */
void client_send(struct client *c, struct slvpu_packet packet);

/* Drains, and takes the remaining frames. */
void client_drain(struct client *c);

void client_digest(struct client *c, const struct slvpu_frame *frame);

/* Checks the frames so far against a digest, and starts a new one. */
void client_expect(struct client *c, const char *md5);

/* Whether the decoder's descriptor polls readable within so many milliseconds. */
bool client_poll(const struct client *c, int timeout);

#endif
