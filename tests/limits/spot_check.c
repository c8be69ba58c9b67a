// SPDX-License-Identifier: MIT
/*
 * Usage: spot-check DEVICE FILE HOLD
 *
 * Decodes a stream, and prints for each frame the MD5 of one sample in every 32 by 32, and of the
 * last line and column on that grid. Under emulation, all samples would take too long. It holds on
 * to the latest HOLD frames, as a player's queue would, and reads each only as it lets it go.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <md5.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "userspace/include/slvpu.h"

#define GRID 32
#define MAX_HOLD 64

static const struct slvpu_frame *held[MAX_HOLD + 1];
static unsigned int held_count;

static void write_message(void *opaque, enum slvpu_log_level level, const char *message)
{
	warnx("%s", message);
}

static uint32_t next_spot(uint32_t at, uint32_t size)
{
	return at + GRID < size || at == size - 1 ? at + GRID : size - 1;
}

static void add_sample(MD5_CTX *md5, const struct slvpu_frame *frame, int c, uint32_t x, uint32_t y)
{
	const struct slvpu_component *component = &frame->component[c];
	const uint8_t *sample;
	uint8_t bytes[2];
	unsigned int value;

	x >>= c && frame->format.chroma != SLVPU_CHROMA_444;
	y >>= c && frame->format.chroma == SLVPU_CHROMA_420;
	sample = component->data + y * component->stride + (size_t)x * component->step;
	value = (sample[0] | (component->bytes == 2 ? sample[1] << 8 : 0)) >> component->shift;
	bytes[0] = value;
	bytes[1] = value >> 8;
	MD5Update(md5, bytes, sizeof(bytes));
}

static void release_oldest(void)
{
	const struct slvpu_frame *frame = held[0];
	const struct slvpu_format *format = &frame->format;
	char digest[MD5_DIGEST_STRING_LENGTH];
	MD5_CTX md5;

	MD5Init(&md5);
	for (int c = 0; c < 3; c++)
		for (uint32_t y = 0; y < format->height; y = next_spot(y, format->height))
			for (uint32_t x = 0; x < format->width; x = next_spot(x, format->width))
				add_sample(&md5, frame, c, x, y);
	puts(MD5End(&md5, digest));

	slvpu_frame_release(frame);
	held_count--;
	for (unsigned int i = 0; i < held_count; i++)
		held[i] = held[i + 1];
}

static void read_packet(int fd, struct slvpu_packet *packet)
{
	static uint8_t data[1 << 20];
	ssize_t size = read(fd, data, sizeof(data));

	if (size < 0)
		err(EXIT_FAILURE, "read");
	*packet = (struct slvpu_packet){ .data = data, .size = size };
}

/* A failure shows at the next slvpu_receive(). */
static void feed(struct slvpu_decoder *decoder, int fd, struct slvpu_packet *packet)
{
	ssize_t taken;

	if (!packet->size)
		read_packet(fd, packet);
	if (!packet->size) {
		slvpu_drain(decoder);
		return;
	}
	taken = slvpu_send(decoder, packet);
	if (taken > 0) {
		packet->data += taken;
		packet->size -= taken;
	}
}

static int decode(struct slvpu_decoder *decoder, int fd, struct slvpu_packet *packet,
		  unsigned int hold)
{
	struct pollfd busy = { slvpu_poll_fd(decoder), POLLIN, 0 };

	for (;;) {
		int ret = slvpu_receive(decoder, &held[held_count]);

		if (ret == -ENODATA)
			feed(decoder, fd, packet);
		else if (ret == -EAGAIN)
			poll(&busy, 1, -1);
		else if (ret)
			return ret;
		else if (++held_count > hold)
			release_oldest();
	}
}

int main(int argc, char **argv)
{
	struct slvpu_settings settings = { .device = argv[1], .log.write = write_message };
	struct slvpu_decoder *decoder;
	struct slvpu_packet packet;
	unsigned long hold;
	int fd, ret;

	if (argc != 4)
		errx(EXIT_FAILURE, "usage: spot-check DEVICE FILE HOLD");
	hold = strtoul(argv[3], NULL, 10);
	fd = open(argv[2], O_RDONLY);
	if (fd < 0 || hold > MAX_HOLD)
		errx(EXIT_FAILURE, "cannot open %s, or hold so many frames", argv[2]);
	read_packet(fd, &packet);
	settings.codec = slvpu_probe(packet.data, packet.size);
	if (slvpu_open(&decoder, &settings))
		return EXIT_FAILURE;

	ret = decode(decoder, fd, &packet, hold);
	if (ret == -ENOBUFS)
		warnx("out of buffers while holding %u frames", held_count);
	while (held_count)
		release_oldest();
	slvpu_close(decoder);
	return ret == -EPIPE ? EXIT_SUCCESS : EXIT_FAILURE;
}
