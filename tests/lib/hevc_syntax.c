// SPDX-License-Identifier: MIT
/* The derivations of clause 7.4 that the bundled samples do not reach. */
#include "tests/firmware/unit.h"
#include "tests/lib/writer.h"
#include "userspace/lib/hevc/syntax/syntax.h"

static void put_deltas(struct writer *w, int count, uint32_t delta_minus1)
{
	while (count--) {
		put_ue(w, delta_minus1);
		put_u(w, 1, 1);
	}
}

/* (7-59) and (7-60), for the set {-2, -4, +2, +4} seen from 3 pictures later. */
static void a_predicted_set_is_shifted_and_sorted(void **state)
{
	static const int32_t expected[] = { -1, -3, -5, 1 };
	struct hevc_st_rps sets[2] = {};
	struct writer w = {};
	struct bits b;

	put_ue(&w, 2);
	put_ue(&w, 2);
	put_deltas(&w, 4, 1);
	put_u(&w, 2, 3); /* predicted, with a negative deltaRps */
	put_ue(&w, 2);
	put_u(&w, 2, 1); /* -2: kept for later */
	put_u(&w, 2, 0); /* -4: dropped */
	put_u(&w, 3, 7); /* +2, +4 and the set's own picture: used */
	b = finish(&w);
	hevc_parse_st_rps(&b, &sets[0], sets, 0, 2);
	hevc_parse_st_rps(&b, &sets[1], sets, 1, 2);

	assert_null(b.fault);
	assert_int_equal(sets[1].num_delta_pocs, 4);
	assert_int_equal(sets[1].num_negative_pics, 3);
	assert_memory_equal(sets[1].delta_poc, expected, sizeof(expected));
	assert_int_equal(sets[1].used_by_curr_pic, 0xb);
}

static void a_set_of_seventeen_pictures_is_refused(void **state)
{
	struct hevc_st_rps set;
	struct writer w = {};
	struct bits b;

	put_ue(&w, 9);
	put_ue(&w, 8);
	put_deltas(&w, 17, 0);
	b = finish(&w);
	hevc_parse_st_rps(&b, &set, NULL, 0, 1);
	assert_string_equal(b.fault, "a reference picture set has more than 16 pictures");
}

/* Lists count up from @first, in the order that they are sent. */
static void put_ramp(struct writer *w, int count, int first, bool has_dc)
{
	put_u(w, 1, 1);
	if (has_dc)
		put_se(w, first - 1 - 8);
	put_se(w, has_dc ? 1 : first - 8);
	while (--count)
		put_se(w, 1);
}

static void put_predicted(struct writer *w, int count, int delta)
{
	while (count--) {
		put_u(w, 1, 0);
		put_ue(w, delta);
	}
}

static void scaling_lists_are_stored_in_raster_order(void **state)
{
	/* The up-right diagonal scan of 6.5.3, and the last line of table 7-6's intra list. */
	static const uint8_t scan[] = { 1, 3, 6, 10, 2, 5, 9, 13, 4, 8, 12, 15, 7, 11, 14, 16 };
	static const uint8_t last_line[] = { 24, 25, 29, 36, 47, 65, 88, 115 };
	struct v4l2_ctrl_hevc_scaling_matrix m;
	struct writer w = {};
	struct bits b;

	put_ramp(&w, 16, 1, false);
	put_predicted(&w, 5, 1);
	put_predicted(&w, 12, 0);
	put_ramp(&w, 64, 100, true);
	put_predicted(&w, 1, 1);
	b = finish(&w);
	hevc_parse_scaling_list(&b, &m);

	assert_null(b.fault);
	assert_memory_equal(m.scaling_list_4x4[5], scan, sizeof(scan));
	assert_memory_equal(&m.scaling_list_16x16[2][56], last_line, sizeof(last_line));
	assert_int_equal(m.scaling_list_16x16[3][63], 91);
	assert_int_equal(m.scaling_list_dc_coef_16x16[3], 16);
	assert_int_equal(m.scaling_list_32x32[1][63], 163);
	assert_int_equal(m.scaling_list_dc_coef_32x32[1], 99);
}

static void an_unknown_profile_counts_as_one_that_it_is_compatible_with(void **state)
{
	struct hevc_ptl ptl = { .general_profile_idc = 30 };

	assert_false(hevc_profile_is_supported(&ptl));
	ptl.general_profile_compatibility_flags = 0x80000000 >> 2;
	assert_true(hevc_profile_is_supported(&ptl));
	assert_string_equal(hevc_profile_name(&ptl), "Main 10");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_predicted_set_is_shifted_and_sorted),
		cmocka_unit_test(a_set_of_seventeen_pictures_is_refused),
		cmocka_unit_test(scaling_lists_are_stored_in_raster_order),
		cmocka_unit_test(an_unknown_profile_counts_as_one_that_it_is_compatible_with),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
