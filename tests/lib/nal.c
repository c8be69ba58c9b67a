// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "tests/lib/messages.h"
#include "userspace/lib/stream/nal.h"

struct split {
	struct messages messages;
	char units[200]; /* each as "offset:hex " */
	size_t held;
};

static void note_unit(struct split *result, const struct nal *nal)
{
	char *end = result->units + strlen(result->units);

	if (!nal->size)
		return;
	end += sprintf(end, "%d:", (int)nal->offset);
	for (size_t i = 0; i < nal->size; i++)
		end += sprintf(end, "%02x", nal->data[i]);
	sprintf(end, " ");
}

static struct split split(const uint8_t *data, size_t size, size_t chunk, int length_size)
{
	struct split result = {};
	struct slvpu_log log = log_to(&result.messages);
	struct nal_splitter splitter = { .log = &log, .length_size = length_size };
	struct nal nal;

	for (size_t at = 0; at < size;) {
		struct slvpu_packet packet = {
			.data = data + at,
			.size = MIN(chunk - at % chunk, size - at),
		};

		at += nal_split(&splitter, &packet, &nal);
		note_unit(&result, &nal);
	}
	nal_finish(&splitter, &nal);
	note_unit(&result, &nal);
	result.held = splitter.partial.capacity;
	nal_free(&splitter);
	return result;
}

static void expect(const uint8_t *data, size_t size, int length_size, const char *units,
		   const char *error)
{
	for (size_t chunk = 1; chunk <= size; chunk++) {
		struct split result = split(data, size, chunk, length_size);

		assert_string_equal(result.units, units);
		if (error)
			assert_said(&result.messages, SLVPU_LOG_ERROR, error);
		else
			assert_string_equal(result.messages.last, "");
	}
}

static void start_codes_and_padding_are_found_wherever_packets_end(void **state)
{
	static const uint8_t stream[] = { 0, 0, 0, 0, 1, 0, 1, 7, 0, 0, 1, 2, 0, 0,
					  3, 1, 0, 0, 0, 0, 1, 0, 0, 1, 1, 1, 0, 0 };

	expect(stream, sizeof(stream), 0, "5:000107 11:0200000301 24:0101 ", NULL);
}

static void bytes_before_the_first_start_code_are_damage(void **state)
{
	static const uint8_t stream[] = { 9, 0, 1, 9, 0, 0, 1, 2, 1 };

	expect(stream, sizeof(stream), 0, "7:0201 ", "starts in the middle");
}

static void length_prefixes_are_found_wherever_packets_end(void **state)
{
	static const uint8_t stream[] = { 0, 3, 0, 1, 1, 0, 0, 0, 2, 2, 1 };

	expect(stream, sizeof(stream), 2, "2:000101 9:0201 ", NULL);
}

static void start_codes_within_a_prefixed_unit_split_it_with_one_warning(void **state)
{
	static const uint8_t stream[] = { 0, 16, 0, 0, 1, 2, 1, 0, 0, 0, 1,
					  4, 1,	 0, 0, 1, 6, 1, 0, 2, 8, 1 };

	for (size_t chunk = 1; chunk <= sizeof(stream); chunk++) {
		struct split result = split(stream, sizeof(stream), chunk, 2);

		assert_string_equal(result.units, "5:0201 11:0401 16:0601 20:0801 ");
		assert_said(&result.messages, SLVPU_LOG_WARNING, "holds a start code");
	}
}

static void a_unit_shorter_than_its_prefix_is_kept_and_reported(void **state)
{
	static const uint8_t stream[] = { 0, 0, 0, 9, 2, 1, 5 };

	expect(stream, sizeof(stream), 4, "4:020105 ", "shorter than its length prefix");
}

static void a_length_past_the_limit_is_refused_before_it_is_stored(void **state)
{
	static const uint8_t stream[] = { 0x10, 0, 0, 1, 2, 1, 5 };

	expect(stream, sizeof(stream), 4, "", "limit of 256 MiB");
	assert_int_equal(split(stream, sizeof(stream), 1, 4).held, 0);
}

static void padding_takes_no_memory(void **state)
{
	size_t size = 1 << 20;
	uint8_t *stream = calloc(1, size);
	struct split result;

	assert_non_null(stream);
	stream[2] = 1;
	stream[3] = 2;
	result = split(stream, size, 1000, 0);
	assert_string_equal(result.units, "3:02 ");
	assert_int_in_range(result.held, 0, 1000);
	free(stream);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(start_codes_and_padding_are_found_wherever_packets_end),
		cmocka_unit_test(bytes_before_the_first_start_code_are_damage),
		cmocka_unit_test(length_prefixes_are_found_wherever_packets_end),
		cmocka_unit_test(start_codes_within_a_prefixed_unit_split_it_with_one_warning),
		cmocka_unit_test(a_unit_shorter_than_its_prefix_is_kept_and_reported),
		cmocka_unit_test(a_length_past_the_limit_is_refused_before_it_is_stored),
		cmocka_unit_test(padding_takes_no_memory),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
