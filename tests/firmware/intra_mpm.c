// SPDX-License-Identifier: MIT
/* Expected values are worked from H.265 8.4.2 and 8.4.3. */
#include "firmware/hevc/parse/intra_mpm.h"
#include "tests/firmware/unit.h"

static void lists_follow_the_neighbours(void **state)
{
	static const struct {
		int left, above;
		int list[NUM_MPMS];
	} cases[] = {
		{ 0, 0, { 0, 1, 26 } },	   { 1, 1, { 0, 1, 26 } },    { 2, 2, { 2, 33, 3 } },
		{ 10, 10, { 10, 9, 11 } }, { 34, 34, { 34, 33, 3 } }, { 33, 33, { 33, 32, 2 } },
		{ 10, 26, { 10, 26, 0 } }, { 0, 26, { 0, 26, 1 } },   { 1, 0, { 1, 0, 26 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct mpm_list list = mpm_candidates(cases[i].left, cases[i].above);

		assert_memory_equal(list.mode, cases[i].list, sizeof(list.mode));
	}
}

static void remainders_skip_the_listed_modes(void **state)
{
	const struct mpm_list list = mpm_candidates(INTRA_PLANAR, INTRA_PLANAR);

	assert_int_equal(mpm_remaining_mode(&list, 0), 2);
	assert_int_equal(mpm_remaining_mode(&list, 23), 25);
	assert_int_equal(mpm_remaining_mode(&list, 24), 27);
	assert_int_equal(mpm_remaining_mode(&list, 31), 34);
}

static void every_mode_has_one_code_whatever_the_neighbours(void **state)
{
	for (int left = 0; left <= INTRA_LAST; left++) {
		for (int above = 0; above <= INTRA_LAST; above++) {
			const struct mpm_list list = mpm_candidates(left, above);
			uint64_t reached = 0;

			for (int i = 0; i < NUM_MPMS; i++)
				reached |= 1ULL << list.mode[i];
			for (int remainder = 0; remainder < 32; remainder++)
				reached |= 1ULL << mpm_remaining_mode(&list, remainder);
			assert_int_equal(reached, (1ULL << 35) - 1);
		}
	}
}

static void mode_34_replaces_a_chroma_mode_equal_to_luma(void **state)
{
	/* Table 8-2, for luma modes 0, 26, 10, 1 and any other. */
	static const int luma[5] = { 0, 26, 10, 1, 7 };
	static const int expected[5][5] = {
		{ 34, 0, 0, 0, 0 }, { 26, 34, 26, 26, 26 }, { 10, 10, 34, 10, 10 },
		{ 1, 1, 1, 34, 1 }, { 0, 26, 10, 1, 7 },
	};

	for (int coded = 0; coded < 5; coded++)
		for (int i = 0; i < 5; i++)
			assert_int_equal(intra_chroma_mode(coded, luma[i]), expected[coded][i]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lists_follow_the_neighbours),
		cmocka_unit_test(remainders_skip_the_listed_modes),
		cmocka_unit_test(every_mode_has_one_code_whatever_the_neighbours),
		cmocka_unit_test(mode_34_replaces_a_chroma_mode_equal_to_luma),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
