// SPDX-License-Identifier: MIT
/* The arithmetic decoder against the standard's bit-at-a-time flow charts, and unescaping. */
#include "firmware/common/cabac.h"
#include "firmware/common/slice_data.h"
#include "firmware/firmware.h"
#include "tests/firmware/unit.h"
#include "tests/random.h"

#define DATA_SIZE 4096

/* H.265 9.3.4.3, as written. */
struct plain_decoder {
	const uint8_t *data;
	unsigned int bit, range, offset;
};

static void plain_shift(struct plain_decoder *d)
{
	d->offset = d->offset << 1 | (d->data[d->bit / 8] >> (7 - d->bit % 8) & 1);
	d->bit++;
}

static unsigned int plain_decide(struct plain_decoder *d, unsigned int lps_range)
{
	unsigned int is_lps = d->offset >= d->range - lps_range;

	d->range -= lps_range;
	if (is_lps) {
		d->offset -= d->range;
		d->range = lps_range;
	}
	for (; d->range < 256; d->range <<= 1)
		plain_shift(d);
	return is_lps;
}

static uint32_t plain_bypass(struct plain_decoder *d, int count)
{
	uint32_t bins = 0;

	while (count--) {
		plain_shift(d);
		bins = bins << 1 | (d->offset >= d->range);
		d->offset %= d->range;
	}
	return bins;
}

static void any_mix_of_bins_decodes_as_the_standard_says(void **state)
{
	static uint8_t data[DATA_SIZE + CABAC_PADDING];

	for (uint64_t seed = 0; seed < 50; seed++) {
		struct plain_decoder plain = { .data = data, .range = 510 };
		struct cabac cabac = { .data = data, .size = DATA_SIZE };
		uint64_t random = seed;

		for (int i = 1; i < DATA_SIZE; i++)
			data[i] = random_next(&random);
		for (int i = 0; i < 9; i++)
			plain_shift(&plain);
		assert_true(cabac_start(&cabac, 0));

		while (plain.bit < 8 * (DATA_SIZE - 8)) {
			const uint64_t lps_range = random_in(&random, 4, 240);
			const int count = random_in(&random, 0, 32);

			assert_int_equal(cabac_decide(&cabac, lps_range << CABAC_SHIFT),
					 plain_decide(&plain, lps_range));
			assert_int_equal(cabac_bypass(&cabac), plain_bypass(&plain, 1));
			assert_int_equal(count <= CABAC_MAX_BYPASS ?
						 cabac_bypass_bits(&cabac, count) :
						 cabac_bypass_long(&cabac, count),
					 plain_bypass(&plain, count));
			assert_int_equal(cabac_bits_used(&cabac), plain.bit);
		}
	}
}

static void reading_past_the_end_is_noticed(void **state)
{
	const uint8_t data[3 + CABAC_PADDING] = { 0x12, 0x34, 0x56 };
	struct cabac cabac = { .data = data, .size = 3 };

	assert_true(cabac_start(&cabac, 0));
	cabac_bypass_bits(&cabac, 15);
	assert_false(cabac_overran(&cabac));
	for (int i = 0; i < 1000; i++) {
		cabac_bypass(&cabac);
		assert_true(cabac_overran(&cabac));
	}
}

static void a_code_word_must_end_in_a_stop_bit(void **state)
{
	/* Offsets of 509, 508 and 510. */
	static const uint8_t data[3][2 + CABAC_PADDING] = { { 0xfe, 0x80 },
							    { 0xfe, 0x00 },
							    { 0xff } };
	struct cabac cabac = { .size = 2 };
	size_t next;

	for (int i = 0; i < 2; i++) {
		cabac.data = data[i];
		assert_true(cabac_start(&cabac, 0));
		assert_true(cabac_terminate(&cabac));
		assert_int_equal(cabac_finish(&cabac, &next), i == 0);
		assert_int_equal(next, 2);
	}
	cabac.data = data[2];
	assert_false(cabac_start(&cabac, 0));
}

static void only_a_three_after_two_zeroes_is_dropped(void **state)
{
	static const uint8_t nal[] = { 3, 0, 3, 0, 0, 3, 3, 0, 0, 3, 0, 3, 0, 0, 3, 0, 0, 3 };
	static const uint8_t rbsp[] = { 3, 0, 3, 0, 0, 3, 0, 0, 0, 3, 0, 0, 0, 0 };
	uint8_t out[sizeof(nal)];

	assert_int_equal(unescape_nal(out, nal, sizeof(nal)), sizeof(rbsp));
	assert_memory_equal(out, rbsp, sizeof(rbsp));
	assert_int_equal(unescape_nal(out, nal, 0), 0);
}

static void count_call(void *calls)
{
	++*(int *)calls;
}

/* The period shares no factor with a power of two, so the parts end at different places in it. */
static void a_long_slice_is_unescaped_in_parts_with_signs_of_life(void **state)
{
	static const uint8_t escaped[] = { 0, 0, 3 };
	const size_t periods = 6 << 20, nal_size = periods * sizeof(escaped);
	uint8_t *nal = malloc(nal_size), *payload = malloc(slice_data_room(8 * nal_size));
	int calls = 0;
	struct fw_job request = { .working = count_call, .opaque = &calls };
	struct slice_copier copier = { &request, nal, payload };
	uint32_t size;

	assert_true(nal && payload);
	for (size_t i = 0; i < nal_size; i++)
		nal[i] = escaped[i % sizeof(escaped)];
	copy_slice_data(&copier, 8 * nal_size, 0, &size);
	assert_int_equal(size, 2 * periods);
	assert_null(memchr(payload, 3, size));
	assert_int_in_range(calls, 2, 100);
	free(nal);
	free(payload);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_mix_of_bins_decodes_as_the_standard_says),
		cmocka_unit_test(reading_past_the_end_is_noticed),
		cmocka_unit_test(a_code_word_must_end_in_a_stop_bit),
		cmocka_unit_test(only_a_three_after_two_zeroes_is_dropped),
		cmocka_unit_test(a_long_slice_is_unescaped_in_parts_with_signs_of_life),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
