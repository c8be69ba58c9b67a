// SPDX-License-Identifier: MIT
/* What the public headers promise about later versions, callers' mistakes and scanning. */
#include <errno.h>
#include <stdlib.h>

#include "tests/lib/client.h"
#include "userspace/include/slvpu-buffers.h"
#include "userspace/include/slvpu-coding.h"
#include "userspace/include/slvpu-devices.h"
#include "userspace/include/slvpu-stream.h"
#include "userspace/lib/base/util.h"

#define WORD sizeof(void *)

/* Programs have these sizes compiled in. A new field takes the place of a reserved one. */
static void structures_that_callers_fill_or_index_keep_their_size(void **state)
{
	assert_int_equal(sizeof(struct slvpu_log), 2 * WORD);
	assert_int_equal(sizeof(struct slvpu_allocator), 3 * WORD);
	assert_int_equal(sizeof(struct slvpu_settings), WORD == 8		? 120 :
							_Alignof(uint64_t) == 8 ? 104 :
										  100);
	assert_int_equal(sizeof(struct slvpu_scanner_settings), 80 + 4 * WORD);
	assert_int_equal(sizeof(struct slvpu_packet), 32 + 2 * WORD);
	assert_int_equal(sizeof(struct slvpu_format), 96);
	assert_int_equal(sizeof(struct slvpu_hdr), 40);
	assert_int_equal(sizeof(struct slvpu_component), 16 + 2 * WORD);
	assert_int_equal(sizeof(struct slvpu_block), 32);
	assert_int_equal(sizeof(struct slvpu_counter), 16 + 2 * WORD);
	assert_int_equal(sizeof(struct slvpu_device_format), 32);
	assert_int_equal(sizeof(struct slvpu_schedule), 40);
	assert_int_equal(sizeof(struct slvpu_temporal_layer), 32);
}

static void bad_packets_are_refused_and_do_no_harm(void **state)
{
	static const uint8_t zero;
	const struct slvpu_packet good = { .data = &zero, .size = 1 };
	const struct slvpu_packet bad[] = {
		{ .data = &zero },
		{ .size = 1 },
		{ .data = &zero, .size = 1, .flags = 1U << 31 },
		{ .data = &zero, .size = 1, .reserved[4] = 1 },
	};
	struct slvpu_scanner *scanner;
	struct client c;

	client_open(&c, 1, 0);
	assert_int_equal(slvpu_scanner_open(&scanner, &(struct slvpu_scanner_settings){}), 0);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		assert_int_equal(slvpu_send(c.decoder, &bad[i]), -EINVAL);
		assert_int_equal(slvpu_scanner_send(scanner, &bad[i]), -EINVAL);
	}
	assert_int_equal(slvpu_send(c.decoder, &good), 1);
	assert_int_equal(slvpu_scanner_send(scanner, &good), 0);
	slvpu_scanner_close(scanner);
	slvpu_close(c.decoder);
}

static void unknown_scanner_settings_are_refused(void **state)
{
	const struct slvpu_scanner_settings wrong[] = {
		{ .codec = 99 },
		{ .flags = 1U << 31 },
		{ .reserved[7] = 1 },
	};
	struct slvpu_scanner *scanner;

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		assert_int_equal(slvpu_scanner_open(&scanner, &wrong[i]), -EINVAL);
}

static void unknown_kinds_of_access_are_refused(void **state)
{
	const struct slvpu_buffer untouched = { .fd = -1 };
	uint8_t *data;

	assert_int_equal(slvpu_buffer_begin_access(&untouched, 0, &data), -EINVAL);
	assert_int_equal(slvpu_buffer_begin_access(&untouched, SLVPU_READ | 4, &data), -EINVAL);
}

static int refuse_unit(void *calls, const uint8_t *unit, size_t size)
{
	++*(int *)calls;
	return -ENOSPC;
}

static void a_failed_extraction_ends_the_scan(void **state)
{
	struct sample sample = load_sample("still.hevc");
	struct slvpu_packet packet = { .data = sample.data, .size = sample.size };
	int calls = 0;
	struct slvpu_scanner_settings settings = { .extract = refuse_unit, .opaque = &calls };
	const struct slvpu_stream *stream;
	struct slvpu_scanner *scanner;

	assert_int_equal(slvpu_scanner_open(&scanner, &settings), 0);
	assert_int_equal(slvpu_scanner_send(scanner, &packet), -ENOSPC);
	assert_int_equal(slvpu_scanner_send(scanner, &packet), -ENOSPC);
	assert_int_equal(slvpu_scanner_configure(scanner, sample.data, sample.size), -ENOSPC);
	assert_int_equal(slvpu_scanner_finish(scanner, &stream), -ENOSPC);
	assert_int_equal(calls, 1);
	slvpu_scanner_close(scanner);
	free(sample.data);
}

/* A picture with no parameter sets, and content_light_level_info() with a MaxCLL of 1000. */
#define AFTER_A_LOST_START(slice, sei) "\0\0\1" slice "\0\0\1" sei "\x90\x04\x03\xe8\x01\x90\x80"

static void a_stream_has_the_hdr_metadata_of_the_picture_that_describes_it(void **state)
{
	static const struct {
		const char *name;
		const char start[19];
	} cases[] = {
		{ "low-delay.hevc", AFTER_A_LOST_START("\x02\x01\xc0", "\x4e\x01") },
		{ "low-delay.266", AFTER_A_LOST_START("\x00\x01\x8c", "\x00\xb9") },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sample sample = load_sample(cases[i].name);
		struct slvpu_scanner_settings settings = { .codec = sample.codec };
		const struct slvpu_packet packets[] = {
			{ .data = (const uint8_t *)cases[i].start, .size = sizeof(cases[i].start) },
			{ .data = sample.data, .size = sample.size },
		};
		const struct slvpu_stream *stream;
		struct slvpu_scanner *scanner;

		assert_int_equal(slvpu_scanner_open(&scanner, &settings), 0);
		assert_int_equal(slvpu_scanner_send(scanner, &packets[0]), 0);
		assert_int_equal(slvpu_scanner_send(scanner, &packets[1]), 0);
		assert_int_equal(slvpu_scanner_finish(scanner, &stream), 0);
		assert_int_equal(stream->hdr.max_content_light_level, 1000);
		slvpu_scanner_close(scanner);
		free(sample.data);
	}
}

static void note_embedded(void *codecs, const struct slvpu_device *device)
{
	if (!strcmp(device->path, "embedded") && device->max_width)
		*(unsigned int *)codecs |= 1U << device->codec;
}

static void devices_are_listed_without_a_log(void **state)
{
	unsigned int codecs = 0;

	assert_int_equal(slvpu_list_devices(note_embedded, &codecs, NULL), 0);
	assert_int_equal(codecs, 1 << SLVPU_CODEC_HEVC | 1 << SLVPU_CODEC_VVC);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(structures_that_callers_fill_or_index_keep_their_size),
		cmocka_unit_test(bad_packets_are_refused_and_do_no_harm),
		cmocka_unit_test(unknown_scanner_settings_are_refused),
		cmocka_unit_test(unknown_kinds_of_access_are_refused),
		cmocka_unit_test(a_failed_extraction_ends_the_scan),
		cmocka_unit_test(a_stream_has_the_hdr_metadata_of_the_picture_that_describes_it),
		cmocka_unit_test(devices_are_listed_without_a_log),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
