// SPDX-License-Identifier: MIT
/* Expected values are worked from H.266 8.5.2.4 and 8.5.2.14. */
#include "firmware/vvc/parse/motion/averaged_merge.h"
#include "tests/firmware/unit.h"

/* Reference index i is picture 10 + i of the DPB. */
static struct motion with_list(struct motion motion, int list, int x, int y, int ref_idx)
{
	motion.mv[list] = (struct mv){ x, y };
	motion.ref_idx[list] = ref_idx;
	motion.ref[list] = 10 + ref_idx;
	return motion;
}

static void expect_average(struct motion first, struct motion second, struct motion expected)
{
	const struct motion average = averaged_candidate(&first, &second);

	assert_memory_equal(&average, &expected, sizeof(average));
}

static void halves_round_toward_zero_and_the_first_index_is_kept(void **state)
{
	expect_average(with_list(NO_MOTION, 0, 4, -2, 1), with_list(NO_MOTION, 0, 7, -5, 0),
		       with_list(NO_MOTION, 0, 5, -3, 1));
	expect_average(with_list(NO_MOTION, 1, 7, -5, 0), with_list(NO_MOTION, 1, 4, -2, 1),
		       with_list(NO_MOTION, 1, 5, -3, 0));
	expect_average(with_list(NO_MOTION, 0, 131071, -131072, 0),
		       with_list(NO_MOTION, 0, 131070, -131071, 0),
		       with_list(NO_MOTION, 0, 131070, -131071, 0));
}

static void a_list_that_only_one_uses_is_copied(void **state)
{
	const struct motion forward = with_list(NO_MOTION, 0, 3, 9, 2);
	const struct motion backward = with_list(NO_MOTION, 1, -7, 1, 1);
	const struct motion both = with_list(forward, 1, -7, 1, 1);

	expect_average(forward, backward, both);
	expect_average(backward, forward, both);
	expect_average(with_list(NO_MOTION, 0, 1, 0, 0), both, with_list(backward, 0, 2, 4, 0));
}

static void weights_are_equal_and_the_filter_is_kept_only_if_shared(void **state)
{
	const struct motion plain = with_list(with_list(NO_MOTION, 0, 8, 8, 0), 1, -8, 8, 0);
	struct motion smooth = plain, weighted = plain;

	smooth.hpel_if_idx = 1;
	weighted.bcw_idx = 3;
	expect_average(weighted, weighted, plain);
	expect_average(smooth, plain, plain);
	expect_average(smooth, smooth, smooth);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(halves_round_toward_zero_and_the_first_index_is_kept),
		cmocka_unit_test(a_list_that_only_one_uses_is_copied),
		cmocka_unit_test(weights_are_equal_and_the_filter_is_kept_only_if_shared),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
