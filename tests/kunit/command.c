// SPDX-License-Identifier: GPL-2.0
/* Building commands. */

#include <kunit/test.h>
#include <linux/unaligned.h>

#include "driver/command.h"
#include "driver/hevc.h"

#define NONE SLVPU_ACCEL_NO_SLOT

static int command_init(struct kunit *test)
{
	test->priv = kunit_kzalloc(test, sizeof(struct slvpu_slots), GFP_KERNEL);
	return test->priv ? 0 : -ENOMEM;
}

static void put(struct slvpu_slots *slots, unsigned int slot, u64 timestamp)
{
	slvpu_slots_evict(slots, slot, timestamp);
	slvpu_slots_fill(slots, slot, timestamp);
}

static void timestamps_become_slots(struct kunit *test)
{
	struct slvpu_request request = { .dpb = { 3000, 9999, 0, 1000 }, .dpb_size = 3 };
	struct slvpu_slots *slots = test->priv;
	u8 refs[SLVPU_ACCEL_REFS];

	put(slots, 2, 0);
	put(slots, 5, 1000);
	put(slots, 63, 3000);
	request.dpb_used = BIT(0) | BIT(1) | BIT(3);

	KUNIT_EXPECT_EQ(test, slvpu_slots_resolve(slots, &request, refs), BIT_ULL(63));
	KUNIT_EXPECT_EQ(test, refs[0], 63);
	KUNIT_EXPECT_EQ(test, refs[1], NONE);
	KUNIT_EXPECT_EQ(test, refs[2], 2);
	KUNIT_EXPECT_NULL(test, memchr_inv(&refs[3], NONE, SLVPU_ACCEL_REFS - 3));
}

static void an_empty_slot_does_not_answer_to_timestamp_zero(struct kunit *test)
{
	struct slvpu_request request = { .dpb_size = 1, .dpb_used = BIT(0) };
	struct slvpu_slots *slots = test->priv;
	u8 refs[SLVPU_ACCEL_REFS];

	KUNIT_EXPECT_EQ(test, slvpu_slots_resolve(slots, &request, refs), 0);
	KUNIT_EXPECT_EQ(test, refs[0], NONE);
}

static void an_unavailable_entry_has_no_slot_whatever_its_timestamp(struct kunit *test)
{
	struct slvpu_request request = { .dpb = { 1000 }, .dpb_size = 1, .dpb_used = BIT(0) };
	struct slvpu_slots *slots = test->priv;
	u8 refs[SLVPU_ACCEL_REFS];

	put(slots, 1, 1000);
	request.dpb_unavailable = BIT(0);
	KUNIT_EXPECT_EQ(test, slvpu_slots_resolve(slots, &request, refs), 0);
	KUNIT_EXPECT_EQ(test, refs[0], NONE);
}

static void a_reused_timestamp_names_the_newer_picture(struct kunit *test)
{
	struct slvpu_request request = { .dpb = { 1000 }, .dpb_size = 1 };
	struct slvpu_slots *slots = test->priv;
	u8 refs[SLVPU_ACCEL_REFS];

	put(slots, 1, 1000);
	put(slots, 7, 1000);
	slvpu_slots_resolve(slots, &request, refs);
	KUNIT_EXPECT_EQ(test, refs[0], 7);
}

static void a_picture_cannot_refer_to_the_buffer_that_it_overwrites(struct kunit *test)
{
	struct slvpu_request request = { .dpb = { 1000 }, .dpb_size = 1 };
	struct slvpu_slots *slots = test->priv;
	u8 refs[SLVPU_ACCEL_REFS];

	put(slots, 1, 1000);
	slvpu_slots_evict(slots, 1, 2000);
	slvpu_slots_resolve(slots, &request, refs);
	KUNIT_EXPECT_EQ(test, refs[0], NONE);
}

static void params_are_records_padded_with_zeroes(struct kunit *test)
{
	const struct slvpu_payload payloads[SLVPU_MAX_CONTROLS] = {
		[SLVPU_HEVC_SPS] = { "abc", 1, 3 },
		[SLVPU_HEVC_PPS] = { "unsent", 1, 6 },
		[SLVPU_HEVC_SLICES] = { "12345678", 2, 4 },
	};
	unsigned long send = BIT(SLVPU_HEVC_SPS) | BIT(SLVPU_HEVC_SLICES);
	u8 params[40] __aligned(8);

	memset(params, 0xee, sizeof(params));
	KUNIT_ASSERT_EQ(test, slvpu_params_size(payloads, send), 32);
	slvpu_params_write(params, &slvpu_hevc_codec, payloads, send);

	KUNIT_EXPECT_EQ(test, get_unaligned_le32(params), V4L2_CID_STATELESS_HEVC_SPS);
	KUNIT_EXPECT_MEMEQ(test, params + 4, "\3\0\0\0abc\0\0\0\0\0", 12);
	KUNIT_EXPECT_EQ(test, get_unaligned_le32(params + 16),
			V4L2_CID_STATELESS_HEVC_SLICE_PARAMS);
	KUNIT_EXPECT_EQ(test, get_unaligned_le32(params + 20), 8);
	KUNIT_EXPECT_MEMEQ(test, params + 24, "12345678\xee", 9);
}

static void segments_follow_the_dma_mapping(struct kunit *test)
{
	struct slvpu_accel_segment segments[3] = {};
	struct scatterlist list[3];
	struct sg_table sgt = { .sgl = list, .nents = 2, .orig_nents = 3 };

	sg_init_table(list, 3);
	sg_dma_address(&list[0]) = 0x7000;
	sg_dma_len(&list[0]) = 0x2000;
	sg_dma_address(&list[1]) = 0x1000;
	sg_dma_len(&list[1]) = 0x80;
	sg_dma_len(&list[2]) = 0x1000;
	slvpu_segments_write(segments, &sgt);

	KUNIT_EXPECT_EQ(test, le64_to_cpu(segments[0].address), 0x7000);
	KUNIT_EXPECT_EQ(test, le32_to_cpu(segments[0].size), 0x2000);
	KUNIT_EXPECT_EQ(test, le64_to_cpu(segments[1].address), 0x1000);
	KUNIT_EXPECT_EQ(test, le32_to_cpu(segments[1].size), 0x80);
	KUNIT_EXPECT_EQ(test, le32_to_cpu(segments[2].size), 0);
}

static void colours_default_from_the_colorspace(struct kunit *test)
{
	struct v4l2_pix_format coded = { .colorspace = V4L2_COLORSPACE_JPEG };
	struct v4l2_pix_format decoded = {};
	struct slvpu_accel_picture picture;

	slvpu_picture_set_format(&picture, &coded, &decoded);
	KUNIT_EXPECT_EQ(test, picture.matrix, SLVPU_ACCEL_MATRIX_BT601);
	KUNIT_EXPECT_EQ(test, picture.full_range, 1);

	coded.colorspace = V4L2_COLORSPACE_BT2020;
	slvpu_picture_set_format(&picture, &coded, &decoded);
	KUNIT_EXPECT_EQ(test, picture.matrix, SLVPU_ACCEL_MATRIX_BT2020);
	KUNIT_EXPECT_EQ(test, picture.full_range, 0);

	coded.ycbcr_enc = V4L2_YCBCR_ENC_709;
	slvpu_picture_set_format(&picture, &coded, &decoded);
	KUNIT_EXPECT_EQ(test, picture.matrix, SLVPU_ACCEL_MATRIX_BT709);
}

static struct kunit_case command_cases[] = {
	KUNIT_CASE(timestamps_become_slots),
	KUNIT_CASE(an_empty_slot_does_not_answer_to_timestamp_zero),
	KUNIT_CASE(an_unavailable_entry_has_no_slot_whatever_its_timestamp),
	KUNIT_CASE(a_reused_timestamp_names_the_newer_picture),
	KUNIT_CASE(a_picture_cannot_refer_to_the_buffer_that_it_overwrites),
	KUNIT_CASE(params_are_records_padded_with_zeroes),
	KUNIT_CASE(segments_follow_the_dma_mapping),
	KUNIT_CASE(colours_default_from_the_colorspace),
	{}
};

static struct kunit_suite command_suite = {
	.name = "slvpu-command",
	.init = command_init,
	.test_cases = command_cases,
};

kunit_test_suite(command_suite);
