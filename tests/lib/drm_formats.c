// SPDX-License-Identifier: MIT
/*
 * Capture formats in DRM's terms. The codes and modifiers are those that GStreamer 1.28 gives, and
 * for the formats that it lacks, those of drm_fourcc.h.
 */
#include "tests/firmware/unit.h"
#include "userspace/lib/api/drm_formats.h"
#include "userspace/lib/base/util.h"

static uint32_t code(const char *text)
{
	return v4l2_fourcc(text[0], text[1], text[2], text[3]);
}

static void each_layout_has_its_format_modifier_pitch_and_offset(void **state)
{
	/* For 384x64. */
	static const struct {
		const char *v4l2, *drm;
		uint64_t modifier;
		uint32_t bytesperline, pitch, chroma_offset;
	} expected[] = {
		{ "NM12", "NV12", 0, 384, 384, 0 },
		{ "NV15", "NV15", 0, 480, 480, 480 * 64 },
		{ "NV20", "NV20", 0, 512, 512, 512 * 64 },
		{ "VT12", "NV12", 0x0600000000000001, 384, 384, 384 * 64 },
		{ "VT15", "NV15", 0x0600000000000001, 480, 480, 480 * 64 },
		{ "T010", "P010", 0x0600000000000001, 768, 768, 768 * 64 },
		{ "ST12", "NV12", 0x0900000000000001, 384, 384, 384 * 64 },
		{ "MM21", "NV12", 0x0b00000000000001, 384, 384, 0 },
		{ "MT2T", "NV15", 0x0b00000000010001, 480, 480, 0 },
		{ "MT2R", "NV15", 0x0b00000000020001, 480, 480, 0 },
		{ "Nc12", "NV12", 0x0700000000000004, 384, 384, 0 },
		{ "Nc30", "P030", 0x0700000000000004, 512, 512, 0 },
		{ "NC12", "NV12", 0x0700000000006004, 96, 384, 128 * 64 },
		{ "NC30", "P030", 0x0700000000006804, 104, 512, 128 * 64 },
	};

	assert_null(slvpu_board_layout_at(ARRAY_SIZE(expected)));
	for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
		struct slvpu_geometry g;
		struct slvpu_buffer b;

		assert_true(slvpu_geometry_init(&g, code(expected[i].v4l2), 384, 64,
						expected[i].bytesperline));
		b = drm_describe(&g);
		assert_int_equal(b.drm_format, code(expected[i].drm));
		assert_int_equal(b.modifier, expected[i].modifier);
		assert_int_equal(b.plane_count, 2);
		assert_int_equal(b.pitch[0], expected[i].pitch);
		assert_int_equal(b.pitch[1], expected[i].pitch);
		assert_int_equal(b.offset[0], 0);
		assert_int_equal(b.offset[1], expected[i].chroma_offset);
	}
}

/* An allocator is told formats and no modifiers, and its dumb buffers are one block each. */
static void only_linear_formats_in_one_block_are_offered(void **state)
{
	assert_int_equal(drm_format_of(V4L2_PIX_FMT_NV12), code("NV12"));
	assert_int_equal(drm_format_of(V4L2_PIX_FMT_NV15), code("NV15"));
	assert_int_equal(drm_format_of(V4L2_PIX_FMT_NV12M), 0);
	assert_int_equal(drm_format_of(V4L2_PIX_FMT_NV12_4L4), 0);
	assert_int_equal(drm_format_of(V4L2_PIX_FMT_NV12_10_COL128), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_layout_has_its_format_modifier_pitch_and_offset),
		cmocka_unit_test(only_linear_formats_in_one_block_are_offered),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
