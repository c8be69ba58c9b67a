// SPDX-License-Identifier: MIT
/* Expected values are worked from H.266 7.3.11.5 and 8.4.2. */
#include "firmware/vvc/parse/planar_mpm.h"
#include "tests/firmware/unit.h"
#include "tests/random.h"

static void lists_follow_the_neighbours(void **state)
{
	static const struct {
		int left, above;
		int list[NUM_MPMS];
	} cases[] = {
		{ 0, 1, { 1, 50, 18, 46, 54 } },    { 50, 50, { 50, 49, 51, 48, 52 } },
		{ 2, 2, { 2, 65, 3, 64, 4 } },	    { 0, 18, { 18, 17, 19, 16, 20 } },
		{ 18, 50, { 18, 50, 17, 19, 49 } }, { 30, 31, { 30, 31, 29, 32, 28 } },
		{ 30, 32, { 30, 32, 31, 29, 33 } }, { 2, 66, { 2, 66, 3, 65, 4 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct mpm_list list = mpm_candidates(cases[i].left, cases[i].above);

		assert_memory_equal(list.mode, cases[i].list, sizeof(list.mode));
	}
}

static void remainders_skip_planar_and_the_listed_modes(void **state)
{
	assert_int_equal(mode_from_code(CODE_REMAINDER + 0, INTRA_PLANAR, INTRA_DC), 2);
	assert_int_equal(mode_from_code(CODE_REMAINDER + 15, INTRA_PLANAR, INTRA_DC), 17);
	assert_int_equal(mode_from_code(CODE_REMAINDER + 16, INTRA_PLANAR, INTRA_DC), 19);
	assert_int_equal(mode_from_code(CODE_REMAINDER + 60, INTRA_PLANAR, INTRA_DC), 66);
}

static void every_mode_has_one_code_whatever_the_neighbours(void **state)
{
	for (int left = 0; left <= INTRA_LAST; left++) {
		for (int above = 0; above <= INTRA_LAST; above++) {
			int codes[INTRA_LAST + 1] = { 0 };

			for (int code = 0; code < CODE_REMAINDER + NUM_REMAINDERS; code++) {
				const int mode = mode_from_code(code, left, above);

				assert_int_in_range(mode, 0, INTRA_LAST);
				assert_int_equal(++codes[mode], 1);
			}
			assert_int_equal(mode_from_code(CODE_PLANAR, left, above), INTRA_PLANAR);
		}
	}
}

struct reading {
	int lowest, highest; /* of the codes */
	bool adapted[3]; /* the MPM flag's context, then the two of the planar flag */
};

static struct reading read_noise(bool other_line, bool sub_partitions)
{
	static uint8_t data[4096 + CABAC_PADDING];
	struct context before[NUM_CONTEXTS], contexts[NUM_CONTEXTS];
	struct cabac cabac = { .data = data, .size = 4096 };
	struct reading reading = { .lowest = INT32_MAX };
	uint64_t random = 1;

	for (size_t i = 1; i < cabac.size; i++)
		data[i] = random_next(&random);
	assert_true(cabac_start(&cabac, 0));
	vvc_init_contexts(before, 0, 32);

	for (int i = 0; i < 3000; i++) {
		int code;

		memcpy(contexts, before, sizeof(contexts));
		code = read_mode_code(&cabac, contexts, other_line, sub_partitions);
		reading.lowest = imin(reading.lowest, code);
		reading.highest = imax(reading.highest, code);
		for (int j = 0; j < 3; j++)
			reading.adapted[j] |= memcmp(&contexts[CTX_LUMA_MPM + j],
						     &before[CTX_LUMA_MPM + j],
						     sizeof(*contexts)) != 0;
	}
	return reading;
}

static void sub_partitions_choose_the_context_of_the_planar_flag(void **state)
{
	for (int sub_partitions = 0; sub_partitions < 2; sub_partitions++) {
		const struct reading reading = read_noise(false, sub_partitions);

		assert_int_equal(reading.lowest, 0);
		assert_int_equal(reading.highest, CODE_REMAINDER + 60);
		assert_true(reading.adapted[0]);
		assert_int_equal(reading.adapted[1], sub_partitions);
		assert_int_equal(reading.adapted[2], !sub_partitions);
	}
}

static void another_reference_line_has_only_the_index(void **state)
{
	const struct reading reading = read_noise(true, false);

	assert_int_equal(reading.lowest, 0);
	assert_int_equal(reading.highest, 4);
	assert_false(reading.adapted[0] || reading.adapted[1] || reading.adapted[2]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lists_follow_the_neighbours),
		cmocka_unit_test(remainders_skip_planar_and_the_listed_modes),
		cmocka_unit_test(every_mode_has_one_code_whatever_the_neighbours),
		cmocka_unit_test(sub_partitions_choose_the_context_of_the_planar_flag),
		cmocka_unit_test(another_reference_line_has_only_the_index),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
