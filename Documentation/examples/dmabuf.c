// SPDX-License-Identifier: MIT
/* Decodes a raw HEVC or VVC stream on a V4L2 decoder, and describes the dma-buf of each frame. */
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>

#include <slvpu-buffers.h>
#include <slvpu.h>

static void print_message(void *opaque, enum slvpu_log_level level, const char *message)
{
	warnx("%s", message);
}

/* A player would hand these fields to drmModeAddFB2() or eglCreateImage(). */
static void show(const struct slvpu_frame *frame)
{
	const struct slvpu_buffer *buffer = frame->buffer;

	if (!buffer)
		errx(EXIT_FAILURE, "this decoder gives no dma-bufs");
	printf("order count %d: %ux%u %.4s in dma-buf %d, pitch %u\n", frame->order_count,
	       frame->format.crop.width, frame->format.crop.height,
	       (const char *)&buffer->drm_format, buffer->fd, buffer->pitch[0]);
}

static void refill(struct slvpu_packet *packet, FILE *file)
{
	static uint8_t data[64 * 1024];

	packet->data = data;
	packet->size = fread(data, 1, sizeof(data), file);
	if (ferror(file))
		err(EXIT_FAILURE, "cannot read the stream");
}

static void feed(struct slvpu_decoder *decoder, struct slvpu_packet *packet, FILE *file)
{
	ssize_t taken;

	if (!packet->size)
		refill(packet, file);
	if (!packet->size) {
		slvpu_drain(decoder);
		return;
	}

	/* A failure here comes back from slvpu_receive() too. */
	taken = slvpu_send(decoder, packet);
	if (taken > 0) {
		packet->data += taken;
		packet->size -= taken;
	}
}

/* No call waits: slvpu_receive() says what the decoder needs next. */
static int decode(struct slvpu_decoder *decoder, struct slvpu_packet *packet, FILE *file)
{
	struct pollfd ready = { .fd = slvpu_poll_fd(decoder), .events = POLLIN };
	const struct slvpu_frame *frame;

	for (;;) {
		switch (slvpu_receive(decoder, &frame)) {
		case 0:
			show(frame);
			slvpu_frame_release(frame);
			break;
		case -ENODATA:
			feed(decoder, packet, file);
			break;
		case -EAGAIN:
			poll(&ready, 1, -1);
			break;
		case -EPIPE:
			return EXIT_SUCCESS;
		default:
			return EXIT_FAILURE;
		}
	}
}

int main(int argc, char **argv)
{
	struct slvpu_settings settings = { .log.write = print_message };
	struct slvpu_packet packet = { 0 };
	struct slvpu_decoder *decoder;
	int codec, status;
	FILE *file;

	if (argc != 3)
		errx(EXIT_FAILURE, "usage: dmabuf /dev/videoN STREAM");
	file = fopen(argv[2], "rb");
	if (!file)
		err(EXIT_FAILURE, "%s", argv[2]);
	refill(&packet, file);
	codec = slvpu_probe(packet.data, packet.size);
	if (codec < 0)
		errx(EXIT_FAILURE, "%s is no raw HEVC or VVC stream", argv[2]);

	settings.codec = codec;
	settings.device = argv[1];
	if (slvpu_open(&decoder, &settings))
		return EXIT_FAILURE;
	status = decode(decoder, &packet, file);
	slvpu_close(decoder);
	fclose(file);
	return status;
}
