// SPDX-License-Identifier: MIT
/* Where VVC's in-loop filters stop: H.266 8.8.3.2 for deblocking, 8.8.4.2 and 8.8.5.5 for SAO and ALF. */
#include "firmware/vvc/picture.h"
#include "tests/firmware/unit.h"

static struct slice slices[2];
static struct vvc_picture pic;
static const struct ctu left = { .slice = 0, .tile = 0 }, right = { .slice = 1, .tile = 1 };

static int open_everything(void **state)
{
	memset(slices, 0, sizeof(slices));
	slices[1].params.subpic_idx = 1;
	pic.slices = slices;
	pic.pps.flags = SLVPU_VVC_PPS_FLAG_LOOP_FILTER_ACROSS_TILES |
			SLVPU_VVC_PPS_FLAG_LOOP_FILTER_ACROSS_SLICES;
	return 0;
}

static void a_closed_subpicture_stops_its_own_filters_and_all_deblocking(void **state)
{
	assert_true(may_deblock(&pic, &right, &left));

	slices[0].closed_subpic = true;
	assert_false(may_cross(&pic, &left, &right));
	assert_true(may_cross(&pic, &right, &left));
	assert_false(may_deblock(&pic, &left, &right));
	assert_false(may_deblock(&pic, &right, &left));

	slices[1].params.subpic_idx = 0;
	assert_true(may_deblock(&pic, &right, &left));
}

static void tiles_and_slices_stop_the_filters_of_both_sides(void **state)
{
	const uint32_t both = pic.pps.flags;

	for_each_bit(flag, both) {
		pic.pps.flags = both & ~(1U << flag);
		assert_false(may_cross(&pic, &left, &right));
		assert_false(may_cross(&pic, &right, &left));
		assert_true(may_deblock(&pic, &left, &left));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(a_closed_subpicture_stops_its_own_filters_and_all_deblocking,
				       open_everything),
		cmocka_unit_test_setup(tiles_and_slices_stop_the_filters_of_both_sides,
				       open_everything),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
