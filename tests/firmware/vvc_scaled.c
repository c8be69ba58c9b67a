// SPDX-License-Identifier: MIT
/* Which half-sample filter a block with hpelIfIdx 1 takes from a scaled reference (8.5.6.3.2). */
#include "firmware/vvc/reconstruct/reconstruct.h"
#include "tests/firmware/unit.h"

#define SIZE 32
#define LINE 12 /* the one bright row or column of the reference */
#define UNIT_SCALE (1 << LOG2_UNIT_SCALE)

static const int8_t smooth_taps[MC_MAX_TAPS] = { 0, 3, 9, 20, 20, 9, 3, 0 };
static const int8_t normal_taps[MC_MAX_TAPS] = { -1, 4, -11, 40, 40, -11, 4, -1 };

/*
 * Predicts eight samples across the bright line, half a sample away along @axis. They are then the
 * taps of the filter. The other axis is scaled by two, and the picture is flat along it.
 */
static void assert_taps(int axis, int scale, const int8_t *taps)
{
	static struct vvc_picture pic = { .depth = 8 };
	static struct reconstruction r = { .pic = &pic };
	static int16_t out[MC_MAX_SIZE * MC_TMP_STRIDE];
	const int start = LINE - MC_MAX_TAPS / 2;
	const struct rect area = { start, start, MC_MAX_TAPS, MC_MAX_TAPS };
	sample samples[SIZE][SIZE] = {};
	struct reference ref = {
		.plane = { (const uint8_t *)samples },
		.stride = { sizeof(*samples) },
		.width = SIZE,
		.height = SIZE,
		.scale = { 2 * UNIT_SCALE, 2 * UNIT_SCALE },
	};

	ref.scale[axis] = scale;
	for (int i = 0; i < SIZE; i++)
		samples[axis ? LINE : i][axis ? i : LINE] = 1;
	vvc_predict_scaled(&r, out, PLANE_LUMA, &ref, (struct mv){ 8, 8 }, &area, &area,
			   LUMA_FILTER_SMOOTH_HALF);
	for (int i = 0; i < MC_MAX_TAPS; i++)
		assert_int_equal(out[axis ? i * MC_TMP_STRIDE : i] + MC_BIAS, taps[i]);
}

static void an_axis_that_is_not_scaled_keeps_the_smooth_filter(void **state)
{
	assert_taps(0, UNIT_SCALE, smooth_taps);
	assert_taps(1, UNIT_SCALE, smooth_taps);
}

/* So slight a scale still leaves each position at a half sample. */
static void a_scaled_axis_takes_the_normal_filter(void **state)
{
	assert_taps(0, UNIT_SCALE + 1, normal_taps);
	assert_taps(1, UNIT_SCALE + 1, normal_taps);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_axis_that_is_not_scaled_keeps_the_smooth_filter),
		cmocka_unit_test(a_scaled_axis_takes_the_normal_filter),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
