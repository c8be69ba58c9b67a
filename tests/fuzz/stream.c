// SPDX-License-Identifier: MIT
/*
 * Fuzzes the library's parser through its public interface, over a firmware that only checks jobs.
 * The input is a stream, and its last byte also chooses how to feed it.
 */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "tests/fuzz/fuzz.h"
#include "userspace/include/slvpu-stream.h"

enum {
	OPTION_SMALL_PACKETS = 1 << 0,
	OPTION_ONE_SUB_LAYER = 1 << 1,
	OPTION_SEEK = 1 << 2,
	OPTION_DRAIN = 1 << 3,
	OPTION_LAYER_SET = 1 << 4,
	OPTION_INSPECT = 1 << 5,
};

static void read_message(void *opaque, enum slvpu_log_level level, const char *message)
{
	require(*message && !strchr(message, '\n'), "a message is one line");
}

static int read_unit(void *opaque, const uint8_t *unit, size_t size)
{
	require(size >= 2 && unit[size - 1], "an extracted unit is whole and has no padding");
	return 0;
}

/* Returns what the last call of slvpu_receive() did. */
static int receive_frames(struct slvpu_decoder *decoder)
{
	static uint8_t planar[4096];
	const struct slvpu_frame *frame;
	int ret;

	while (!(ret = slvpu_receive(decoder, &frame))) {
		const struct slvpu_format *f = &frame->format;

		require(f->crop.width && f->crop.x + f->crop.width <= f->width && f->crop.height &&
				f->crop.y + f->crop.height <= f->height,
			"the crop lies within the picture");
		slvpu_frame_copy(frame, planar, sizeof(planar));
		slvpu_frame_release(frame);
	}
	require(ret != -EAGAIN, "with one thread there is nothing to wait for");
	return ret;
}

/* An input that starts as a configuration record does has its size in the next two bytes. */
static size_t record_size(const uint8_t *data, size_t size)
{
	return size > 3 && data[0] == 1 ? MIN((size_t)(data[1] << 8 | data[2]), size - 1) : 0;
}

static void decode(enum slvpu_codec codec, const uint8_t *data, size_t size, unsigned int options)
{
	struct slvpu_settings settings = {
		.codec = codec,
		.flags = options & OPTION_INSPECT ? SLVPU_INSPECT | SLVPU_VERIFY : 0,
		.device = "embedded",
		.threads = 1,
		.temporal_layers = !!(options & OPTION_ONE_SUB_LAYER),
		.log.write = read_message,
	};
	size_t step = options & OPTION_SMALL_PACKETS ? 7 : size / 2 + 1;
	size_t at = record_size(data, size);
	struct slvpu_decoder *decoder;
	bool interrupted = false;

	require(!slvpu_open(&decoder, &settings), "a decoder opens");
	if (at)
		slvpu_configure(decoder, data, at);
	while (at < size && receive_frames(decoder) == -ENODATA) {
		struct slvpu_packet packet = { .data = data + at, .size = MIN(step, size - at) };
		ssize_t taken = slvpu_send(decoder, &packet);

		require(taken && taken != -EAGAIN, "a decoder that wants input takes some");
		if (taken < 0)
			break;
		at += taken;
		if (at < size / 2 || interrupted)
			continue;
		interrupted = true;
		if (options & OPTION_SEEK)
			slvpu_flush(decoder);
		if (options & OPTION_DRAIN) {
			slvpu_drain(decoder);
			receive_frames(decoder);
		}
	}
	slvpu_drain(decoder);
	require(receive_frames(decoder) != -ENODATA, "a drain ends");
	slvpu_close(decoder);
}

static void scan(enum slvpu_codec codec, const uint8_t *data, size_t size, unsigned int options)
{
	struct slvpu_scanner_settings settings = {
		.codec = codec,
		.flags = options & OPTION_LAYER_SET ? SLVPU_SCAN_LAYER_SET : SLVPU_SCAN_CHECK,
		.log.write = read_message,
		.extract = read_unit,
		.temporal_layers = !!(options & OPTION_ONE_SUB_LAYER),
		.layer_set = 1,
	};
	size_t at = record_size(data, size);
	struct slvpu_packet packet = { .data = data + at, .size = size - at };
	const struct slvpu_stream *stream;
	struct slvpu_scanner *scanner;

	require(!slvpu_scanner_open(&scanner, &settings), "a scanner opens");
	if (at)
		slvpu_scanner_configure(scanner, data, at);
	if (!slvpu_scanner_send(scanner, &packet) && !slvpu_scanner_finish(scanner, &stream))
		require(stream->layer_set_count && __builtin_popcountll(stream->layer_sets[0]) == 1,
			"layer set 0 is the base layer");
	slvpu_scanner_close(scanner);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	int probed = slvpu_probe(data, size);

	/* What cannot be told goes to every codec. */
	for (int codec = 0; size && codec < (int)FUZZ_CODECS; codec++) {
		if (probed >= 0 && probed != codec)
			continue;
		decode(codec, data, size, recorded_jobs ? 0 : data[size - 1]);
		scan(codec, data, size, data[size - 1]);
	}
	return 0;
}
