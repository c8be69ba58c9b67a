// SPDX-License-Identifier: MIT
#include <errno.h>
#include <poll.h>

#include "tests/file.h"
#include "tests/lib/client.h"

/* Only a hang takes this long. */
#define PATIENCE_MS 120000

struct sample load_sample(const char *name)
{
	struct sample sample = {};
	char text[256];
	size_t size;
	char *manifest = (char *)read_file(SAMPLES "/manifest.tsv", &size);
	size_t length = snprintf(text, sizeof(text), "\n%s\t", name);
	const char *row = memmem(manifest, size, text, length);

	assert_non_null(row);
	memcpy(sample.md5, row + length, sizeof(sample.md5) - 1);
	free(manifest);
	snprintf(text, sizeof(text), SAMPLES "/%s", name);
	sample.data = read_file(text, &sample.size);
	sample.codec = slvpu_probe(sample.data, sample.size);
	return sample;
}

void client_open_codec(struct client *c, enum slvpu_codec codec, unsigned int threads,
		       uint32_t flags)
{
	struct slvpu_settings settings = {
		.codec = codec,
		.flags = flags,
		.device = getenv("SLVPU_TEST_DEVICE") ?: "embedded",
		.threads = threads,
		.log = log_to(&c->messages),
	};

	memset(c, 0, sizeof(*c));
	MD5Init(&c->md5);
	assert_int_equal(slvpu_open(&c->decoder, &settings), 0);
}

void client_digest(struct client *c, const struct slvpu_frame *frame)
{
	static _Thread_local uint8_t planar[1 << 19];
	size_t size = slvpu_frame_copy(frame, planar, sizeof(planar));

	assert_int_in_range(size, 1, sizeof(planar));
	MD5Update(&c->md5, planar, size);
}

void client_expect(struct client *c, const char *md5)
{
	char digest[MD5_DIGEST_STRING_LENGTH];

	assert_string_equal(c->messages.last, "");
	assert_string_equal(MD5End(&c->md5, digest), md5);
	MD5Init(&c->md5);
}

bool client_poll(const struct client *c, int timeout)
{
	struct pollfd pollfd = { .fd = slvpu_poll_fd(c->decoder), .events = POLLIN };

	return poll(&pollfd, 1, timeout) == 1;
}

static void take_frame(struct client *c, const struct slvpu_frame *frame)
{
	client_digest(c, frame);
	if (c->count < CLIENT_MAX_FRAMES)
		c->seen[c->count] = *frame;
	if (c->hold)
		c->held[c->count] = frame;
	else
		slvpu_frame_release(frame);
	c->count++;
}

static void receive_until(struct client *c, int expected)
{
	while (!c->error) {
		const struct slvpu_frame *frame;
		int ret = slvpu_receive(c->decoder, &frame);

		if (ret == expected)
			return;
		if (ret == -EAGAIN)
			assert_true(client_poll(c, PATIENCE_MS));
		else if (ret)
			c->error = ret;
		else
			take_frame(c, frame);
	}
}

void client_send(struct client *c, struct slvpu_packet packet)
{
	while (packet.size && !c->error) {
		ssize_t taken = slvpu_send(c->decoder, &packet);

		if (taken > 0) {
			packet.data += taken;
			packet.size -= taken;
		}
		receive_until(c, -ENODATA);
	}
}

void client_drain(struct client *c)
{
	slvpu_drain(c->decoder);
	receive_until(c, -EPIPE);
}
