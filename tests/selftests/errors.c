// SPDX-License-Identifier: MIT
/*
 * Requests on which real decoders hang or fail. Each must complete, its picture must come back
 * flagged, and the next IDR picture must be exact.
 */

#include "tests/selftests/modes.h"

#define SEED 5

static const struct sequence *const small = &small_sequence;

#define EXPECT_FLAGGED_THEN_RECOVERY(picture)                                        \
	do {                                                                         \
		EXPECT_EQ(FLAGGED, client_decode(&self->client, picture, SEED));     \
		EXPECT_EQ(EXACT, client_decode_stream(&self->client, small, 70, 1)); \
	} while (0)

/* Decodes picture 1, and returns a valid picture 2 that refers to it; or NULL. */
static struct picture *second_picture(struct client *client)
{
	if (client_decode(client, intra_picture(small, 1, SEED), SEED) != EXACT)
		return NULL;
	return inter_picture(small, 2, 1);
}

TEST_F(stream, a_reference_with_index_0xff)
{
	struct picture *picture = second_picture(&self->client);

	ASSERT_NE(NULL, picture);
	picture->slices[2].ref_idx_l0[0] = 0xff;
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

TEST_F(stream, a_reference_with_an_unknown_timestamp)
{
	struct picture *picture = second_picture(&self->client);

	ASSERT_NE(NULL, picture);
	picture->decode.dpb[0].timestamp = 777;
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

/* Blocks are copied from picture 1, but their motion is predicted from DPB entry @index. */
static void use_collocated(struct picture *picture, uint8_t index)
{
	picture->decode.num_active_dpb_entries = 2;
	picture->decode.dpb[1].timestamp = 777;
	for (unsigned int i = 0; i < picture->num_slices; i++) {
		struct v4l2_ctrl_hevc_slice_params *slice = &picture->slices[i];

		slice->flags |= V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_TEMPORAL_MVP_ENABLED;
		slice->num_ref_idx_l0_active_minus1 = 1;
		slice->ref_idx_l0[1] = index;
		slice->collocated_ref_idx = 1;
	}
}

TEST_F(stream, a_collocated_picture_with_index_0xff)
{
	struct picture *picture = second_picture(&self->client);

	ASSERT_NE(NULL, picture);
	use_collocated(picture, 0xff);
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

TEST_F(stream, a_collocated_picture_with_an_unknown_timestamp)
{
	struct picture *picture = second_picture(&self->client);

	ASSERT_NE(NULL, picture);
	use_collocated(picture, 0);
	ASSERT_EQ(EXACT, client_decode(&self->client, picture, SEED));
	use_collocated(picture, 1);
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

TEST_F(stream, a_p_picture_first_with_an_empty_dpb)
{
	struct picture *picture = inter_picture(small, 2, 1);

	picture->decode = (struct v4l2_ctrl_hevc_decode_params){ .pic_order_cnt_val = 2 };
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

TEST_F(stream, a_reference_of_another_size)
{
	static const struct sequence smaller = { 32, 32, SLVPU_SAMPLING_420, 8 };

	ASSERT_EQ(EXACT, client_decode(&self->client, intra_picture(&smaller, 1, SEED), SEED));
	EXPECT_FLAGGED_THEN_RECOVERY(inter_picture(small, 2, 1));
}

TEST_F(stream, a_reference_from_before_the_capture_queue_was_stopped)
{
	struct client *client = &self->client;
	struct picture *picture = second_picture(client);

	ASSERT_NE(NULL, picture);
	ASSERT_EQ(0, client_stream(client, client->dst_type, false));
	ASSERT_EQ(0, client_stream(client, client->dst_type, true));
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

TEST_F(stream, a_truncated_slice)
{
	struct picture *picture = intra_picture(small, 1, SEED);

	picture->slices[1].bit_size = 8 * 100;
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

TEST_F(stream, a_missing_last_slice)
{
	struct picture *picture = intra_picture(small, 1, SEED);

	picture->num_slices--;
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

TEST_F(stream, a_missing_first_slice)
{
	struct picture *picture = intra_picture(small, 1, SEED);

	picture->num_slices--;
	for (unsigned int i = 0; i < picture->num_slices; i++)
		picture->slices[i].slice_segment_addr++;
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

TEST_F(stream, overlapping_slices)
{
	struct picture *picture = intra_picture(small, 1, SEED);

	picture->slices[4] = picture->slices[3];
	memcpy(picture->data[4], picture->data[3], SLICE_MAX_SIZE);
	picture->num_slices = 5;
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

TEST_F(stream, a_slice_size_past_the_payload)
{
	struct picture *picture = intra_picture(small, 1, SEED);

	picture->slices[3].bit_size = 0xffff0000;
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
	EXPECT_EQ(1, self->client.failed_requests);
}

TEST_F(stream, a_data_offset_past_the_payload)
{
	struct picture *picture = intra_picture(small, 1, SEED);

	picture->slices[3].data_byte_offset = 0x7fffffff;
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
	EXPECT_EQ(1, self->client.failed_requests);
}

TEST_F(stream, a_deblocking_offset_out_of_range)
{
	struct picture *picture = intra_picture(small, 1, SEED);

	picture->slices[2].slice_tc_offset_div2 = 7;
	EXPECT_FLAGGED_THEN_RECOVERY(picture);
}

TEST_F(stream, a_depth_that_the_capture_buffers_cannot_hold)
{
	static const struct sequence deeper = { 64, 64, SLVPU_SAMPLING_420, 10 };

	EXPECT_FLAGGED_THEN_RECOVERY(intra_picture(&deeper, 1, SEED));
}

TEST_F(stream, start_codes_other_than_announced)
{
	struct client *client = &self->client;

	client->start_codes = !variant->start_codes;
	EXPECT_EQ(FLAGGED, client_decode(client, intra_picture(small, 1, SEED), SEED));
	client->start_codes = variant->start_codes;
	EXPECT_EQ(EXACT, client_decode(client, intra_picture(small, 2, SEED), SEED));
}

TEST_F(stream, an_error_spreads_to_the_pictures_that_refer_to_it)
{
	struct picture *picture = intra_picture(small, 1, SEED);

	picture->num_slices--;
	ASSERT_EQ(FLAGGED, client_decode(&self->client, picture, SEED));
	EXPECT_EQ(FLAGGED, client_decode(&self->client, inter_picture(small, 2, 1), SEED));
	EXPECT_FLAGGED_THEN_RECOVERY(inter_picture(small, 3, 2));
}

TEST_F(stream, a_request_without_controls_is_not_queued)
{
	struct client *client = &self->client;

	ASSERT_LE(0, client_prepare(client, intra_picture(small, 1, SEED), 1, 0, 0));
	EXPECT_EQ(-ENOENT, client_queue(client));
	EXPECT_EQ(EXACT, client_decode_stream(client, small, SEED, 1));
}

TEST_HARNESS_MAIN
