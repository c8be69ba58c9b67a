// SPDX-License-Identifier: MIT
/* The VVC controls, through the uAPI alone. */

#include "tests/selftests/harness.h"
#include "tests/selftests/vvc_client.h"

/* clang-format off */
FIXTURE(vvc) { struct client client; };
FIXTURE_VARIANT(vvc) { bool slice_based; };
FIXTURE_VARIANT_ADD(vvc, frames) { .slice_based = false };
FIXTURE_VARIANT_ADD(vvc, slices) { .slice_based = true };
/* clang-format on */

FIXTURE_SETUP(vvc)
{
	ASSERT_EQ(0, vvc_begin(&self->client, variant->slice_based));
	ASSERT_EQ(V4L2_PIX_FMT_NV12, self->client.format.pixelformat);
}

/* Whatever the test did, every request completes and the next picture is exact. */
FIXTURE_TEARDOWN(vvc)
{
	EXPECT_EQ(0, client_wait_for_requests(&self->client));
	EXPECT_EQ(EXACT, vvc_decode(&self->client, vvc_copy(GENERATED, 2, 9, 2)));
	EXPECT_EQ(0, client_stream(&self->client, self->client.src_type, false));
	EXPECT_EQ(0, client_stream(&self->client, self->client.dst_type, false));
	client_close(&self->client);
}

TEST_F(vvc, a_generated_reference_is_grey_and_no_error)
{
	ASSERT_EQ(EXACT, vvc_decode(&self->client, vvc_copy(GENERATED, 2, 1, 2)));
	EXPECT_EQ(EXACT, vvc_decode(&self->client, vvc_copy(1, 2, 2, 2)));
}

TEST_F(vvc, the_size_changes_within_the_buffers_of_a_sequence)
{
	ASSERT_EQ(EXACT, vvc_decode(&self->client, vvc_copy(GENERATED, 2, 1, 2)));
	EXPECT_EQ(EXACT, vvc_decode(&self->client, vvc_copy(1, 2, 2, 1)));
	EXPECT_EQ(EXACT, vvc_decode(&self->client, vvc_copy(2, 1, 3, 2)));
}

TEST_F(vvc, an_unknown_timestamp_is_flagged_and_the_flag_spreads)
{
	EXPECT_EQ(FLAGGED, vvc_decode(&self->client, vvc_copy(1, 2, 2, 2)));
	EXPECT_EQ(FLAGGED, vvc_decode(&self->client, vvc_copy(2, 2, 3, 2)));
}

TEST_F(vvc, a_reference_of_another_size_than_its_entry_is_flagged)
{
	ASSERT_EQ(EXACT, vvc_decode(&self->client, vvc_copy(GENERATED, 1, 1, 1)));
	EXPECT_EQ(FLAGGED, vvc_decode(&self->client, vvc_copy(1, 2, 2, 2)));
}

TEST_F(vvc, a_missing_slice_is_flagged)
{
	struct vvc_picture p = vvc_copy(GENERATED, 2, 1, 2);

	p.num_slices = 1;
	EXPECT_EQ(FLAGGED, vvc_decode(&self->client, p));
}

TEST_F(vvc, overlapping_slices_are_flagged)
{
	struct vvc_picture p = vvc_copy(GENERATED, 2, 1, 2);

	p.slices[1].rect.x = 0;
	EXPECT_EQ(FLAGGED, vvc_decode(&self->client, p));
}

TEST_F(vvc, a_truncated_slice_is_flagged)
{
	struct vvc_picture p = vvc_copy(GENERATED, 2, 1, 2);

	p.slices[1].bit_size -= 8;
	EXPECT_EQ(FLAGGED, vvc_decode(&self->client, p));
}

TEST_F(vvc, a_slice_past_the_payload_fails_its_request)
{
	struct vvc_picture p = vvc_copy(GENERATED, 2, 1, 2);

	p.slices[1].bit_size += 8;
	EXPECT_EQ(FLAGGED, vvc_decode(&self->client, p));
	ASSERT_EQ(0, client_wait_for_requests(&self->client));
	EXPECT_EQ(1, self->client.failed_requests);
}

TEST_F(vvc, an_sps_of_12_bits_is_refused_when_it_is_set)
{
	struct slvpu_ctrl_vvc_sps deep = vvc_sps;

	deep.sps_bitdepth_minus8 = 4;
	EXPECT_EQ(-EINVAL, client_set_sps(&self->client, SLVPU_CID_VVC_SPS, &deep, sizeof(deep)));
}

TEST_HARNESS_MAIN
