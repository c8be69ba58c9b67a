// SPDX-License-Identifier: MIT
/* The two controls that give the cause of an error. */

#include "tests/selftests/modes.h"

#define SEED 5

/* The same for 32- and 64-bit programs. */
_Static_assert(sizeof(struct slvpu_ctrl_error) == 128, "ABI");

static const struct sequence *const small = &small_sequence;

TEST_F(stream, an_exact_picture_has_no_cause)
{
	ASSERT_EQ(EXACT, client_decode(&self->client, intra_picture(small, 1, SEED), SEED));
	EXPECT_EQ(SLVPU_CAUSE_NONE, client_frame_error(&self->client).cause);
	EXPECT_EQ(SLVPU_CAUSE_NONE, client_call_error(&self->client).cause);
}

TEST_F(stream, each_refused_call_has_a_new_number_and_its_reason)
{
	struct v4l2_ctrl_hevc_sps sps = sequence_sps(small);
	struct client *client = &self->client;
	struct slvpu_ctrl_error error;

	sps.pic_width_in_luma_samples = 96;
	ASSERT_EQ(-EINVAL, client_set_sps(client, V4L2_CID_STATELESS_HEVC_SPS, &sps, sizeof(sps)));
	error = client_call_error(client);
	EXPECT_EQ(SLVPU_CAUSE_INVALID, error.cause);
	EXPECT_EQ(1, error.number);
	EXPECT_NE(NULL, strstr(error.reason, "larger than the OUTPUT format"));

	ASSERT_LE(0, client_prepare(client, intra_picture(small, 1, SEED), 1, 0, 0));
	ASSERT_EQ(-ENOENT, client_queue(client));
	error = client_call_error(client);
	EXPECT_EQ(2, error.number);
	EXPECT_NE(NULL,
		  strstr(error.reason, variant->slice_based ? "lacks HEVC Slice Parameters" :
							      "lacks HEVC Decode Parameters"));
}

TEST_F(stream, a_refused_request_names_the_field)
{
	struct picture *picture = intra_picture(small, 1, SEED);
	struct slvpu_ctrl_error error;

	picture->slices[2].slice_tc_offset_div2 = 7;
	ASSERT_EQ(FLAGGED, client_decode(&self->client, picture, SEED));
	error = client_frame_error(&self->client);
	EXPECT_EQ(SLVPU_CAUSE_INVALID, error.cause);
	EXPECT_NE(NULL, strstr(error.reason, "slice_tc_offset_div2"));
}

TEST_F(stream, damage_spreads_as_damage_and_leaves_with_its_buffer)
{
	struct picture *picture = intra_picture(small, 1, SEED);
	struct client *client = &self->client;

	picture->num_slices--;
	ASSERT_EQ(FLAGGED, client_decode(client, picture, SEED));
	EXPECT_EQ(SLVPU_CAUSE_DAMAGED, client_frame_error(client).cause);
	ASSERT_EQ(FLAGGED, client_decode(client, inter_picture(small, 2, 1), SEED));
	EXPECT_EQ(SLVPU_CAUSE_DAMAGED, client_frame_error(client).cause);

	ASSERT_EQ(EXACT, client_decode_stream(client, small, SEED, CLIENT_FRAMES / 2));
	ASSERT_EQ(1, client->last_frame);
	EXPECT_EQ(SLVPU_CAUSE_NONE, client_frame_error(client).cause);
}

TEST_HARNESS_MAIN
