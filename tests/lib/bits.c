// SPDX-License-Identifier: MIT
#include "firmware/headers/bits.h"
#include "tests/firmware/unit.h"
#include "userspace/lib/base/util.h"

#define READER(...) bits_start((const uint8_t[]){ __VA_ARGS__ }, sizeof((uint8_t[]){ __VA_ARGS__ }))

/* Tables 9-2 and 9-3: 1, 010, 011, 00100, 00101, 0001000. */
static void exp_golomb_codes_follow_the_tables(void **state)
{
	static const int codes[] = { 0, 1, 2, 3, 4, 7 }, values[] = { 0, 1, -1, 2, -2, 4 };
	struct bits as_unsigned = READER(0xa6, 0x42, 0x88);
	struct bits as_signed = as_unsigned;

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		assert_int_equal(UE(&as_unsigned, code, UE_MAX), codes[i]);
		assert_int_equal(SE(&as_signed, value, -9, 9), values[i]);
	}
	assert_null(as_unsigned.fault);
}

static void the_longest_code_is_read_and_a_longer_one_fails(void **state)
{
	struct bits longest = READER(0, 0, 3, 0, 1, 0xff, 0xff, 0xff, 0xfe);
	struct bits longer = READER(0, 0, 3, 0, 0, 0x80, 0xff, 0xff, 0xff, 0xff);

	assert_int_equal(UE(&longest, code, UE_MAX), 0xfffffffe);
	assert_null(longest.fault);
	UE(&longer, code, UE_MAX);
	assert_string_equal(longer.fault, "code is out of range");
}

static void emulation_prevention_is_neither_read_nor_counted(void **state)
{
	struct bits b = READER(0, 0, 3, 0, 0, 3, 3, 3);

	assert_int_equal(bits_u(&b, 32), 0);
	assert_int_equal(bits_u(&b, 16), 0x0303);
	assert_int_equal(b.position, 48);
	assert_null(b.fault);
}

static void the_first_fault_sticks_and_values_stay_in_range(void **state)
{
	struct bits b = READER(0x2f);

	assert_int_in_range(UE(&b, first, 3), 0, 3);
	assert_int_in_range(INDEX(&b, second, 5), 0, 4);
	assert_int_in_range(SE(&b, third, 2, 6), 2, 6);
	assert_string_equal(b.fault, "first is out of range");
}

static void reading_past_the_end_is_a_fault(void **state)
{
	struct bits b = READER(0xff);

	bits_u(&b, 8);
	assert_null(b.fault);
	bits_flag(&b);
	assert_string_equal(b.fault, "it is cut short");
}

static void only_the_last_one_bit_ends_the_data(void **state)
{
	struct bits b = READER(0x80, 0x50);

	assert_true(bits_more_data(&b));
	bits_skip(&b, 10);
	assert_true(bits_more_data(&b));
	bits_skip(&b, 1);
	assert_false(bits_more_data(&b));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(exp_golomb_codes_follow_the_tables),
		cmocka_unit_test(the_longest_code_is_read_and_a_longer_one_fails),
		cmocka_unit_test(emulation_prevention_is_neither_read_nor_counted),
		cmocka_unit_test(the_first_fault_sticks_and_values_stay_in_range),
		cmocka_unit_test(reading_past_the_end_is_a_fault),
		cmocka_unit_test(only_the_last_one_bit_ends_the_data),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
