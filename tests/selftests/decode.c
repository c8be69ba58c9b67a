// SPDX-License-Identifier: MIT
/* The stateless decoder interface, used as it should be. */

#include <fcntl.h>

#include "tests/selftests/modes.h"

#define HOLD V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF

static const struct sequence *const small = &small_sequence;
static const struct sequence large = { 256, 128, SLVPU_SAMPLING_420, 10 };

TEST_F(stream, pictures_in_flight_come_back_exact_and_in_order)
{
	EXPECT_EQ(EXACT, client_decode_stream(&self->client, small, 1, 12));
	EXPECT_EQ(0, client_wait_for_requests(&self->client));
	EXPECT_EQ(0, self->client.failed_requests);
}

TEST_F(stream, start_codes_are_independent_of_the_mode)
{
	ASSERT_EQ(0, client_set_mode(&self->client, variant->slice_based, !variant->start_codes));
	EXPECT_EQ(EXACT, client_decode_stream(&self->client, small, 1, 1));
}

TEST_F(stream, a_seek_keeps_the_references)
{
	struct client *client = &self->client;

	ASSERT_EQ(EXACT, client_decode(client, intra_picture(small, 1, 5), 5));
	ASSERT_EQ(0, client_stream(client, client->src_type, false));
	ASSERT_EQ(0, client_stream(client, client->src_type, true));
	EXPECT_EQ(EXACT, client_decode(client, inter_picture(small, 2, 1), 5));
}

TEST_F(stream, a_reused_timestamp_names_the_newer_picture)
{
	ASSERT_EQ(EXACT, client_decode(&self->client, intra_picture(small, 1, 5), 5));
	ASSERT_EQ(EXACT, client_decode(&self->client, intra_picture(small, 1, 6), 6));
	EXPECT_EQ(EXACT, client_decode(&self->client, inter_picture(small, 2, 1), 6));
}

TEST_F(stream, requests_wait_while_the_capture_queue_is_stopped)
{
	struct client *client = &self->client;
	struct frame frame;

	ASSERT_EQ(EXACT, client_decode(client, intra_picture(small, 1, 5), 5));
	ASSERT_EQ(0, client_stream(client, client->dst_type, false));
	ASSERT_EQ(0, client_submit(client, intra_picture(small, 2, 6)));
	ASSERT_EQ(0, client_stream(client, client->dst_type, true));
	ASSERT_EQ(0, client_receive(client, &frame));
	EXPECT_EQ(0, frame.sequence);
	EXPECT_EQ(100, pattern_percent(&frame.pixels, small, 6));
}

TEST_F(stream, the_resolution_changes_with_the_output_buffers_kept)
{
	struct client *client = &self->client;

	ASSERT_EQ(EXACT, client_decode_stream(client, small, 1, 1));
	EXPECT_EQ(-EBUSY, client_negotiate(client, &large));
	ASSERT_EQ(0, client_stream(client, client->src_type, false));
	ASSERT_EQ(0, client_stream(client, client->dst_type, false));
	ASSERT_EQ(0, client_free_frames(client));
	ASSERT_EQ(0, client_negotiate(client, &large));
	EXPECT_EQ(V4L2_PIX_FMT_P010, client->format.pixelformat);
	ASSERT_EQ(0, client_start(client));
	EXPECT_EQ(EXACT, client_decode_stream(client, &large, 2, 1));
}

TEST_F(stream, stopping_with_requests_in_flight_completes_them)
{
	struct client *client = &self->client;

	for (int i = 0; i < CLIENT_REQUESTS; i++)
		ASSERT_EQ(0, client_submit(client, intra_picture(small, i, i)));
	ASSERT_EQ(0, client_stream(client, client->dst_type, false));
	ASSERT_EQ(0, client_stream(client, client->src_type, false));
	ASSERT_EQ(0, client_start(client));
	EXPECT_EQ(EXACT, client_decode_stream(client, small, 1, 1));
}

/* Queues every slice as if more might follow. */
static int submit_held(struct client *client, const struct picture *picture)
{
	int ret = client_set_mode(client, true, true);

	for (unsigned int i = 0; ret >= 0 && i < picture->num_slices; i++) {
		ret = client_prepare(client, picture, i, 1, HOLD);
		ret = ret < 0 ? ret : client_queue(client);
	}
	return ret;
}

static int flush(struct client *client)
{
	struct v4l2_decoder_cmd command = { .cmd = V4L2_DEC_CMD_FLUSH };

	return try_ioctl(client->video, VIDIOC_DECODER_CMD, &command);
}

/* clang-format off */
FIXTURE(decoder) { struct client client; };
/* clang-format on */

FIXTURE_SETUP(decoder)
{
	ASSERT_EQ(0, client_open(&self->client));
	ASSERT_EQ(0, client_negotiate(&self->client, small));
}

FIXTURE_TEARDOWN(decoder)
{
	client_close(&self->client);
}

TEST_F(decoder, a_flush_releases_the_held_picture)
{
	struct client *client = &self->client;

	ASSERT_EQ(0, client_start(client));
	ASSERT_EQ(0, submit_held(client, intra_picture(small, 1, 5)));
	ASSERT_EQ(0, client_wait_for_requests(client));
	EXPECT_FALSE(client_has_frame(client));
	ASSERT_EQ(0, flush(client));
	EXPECT_EQ(EXACT, client_expect(client, small, 1, 5));
}

TEST_F(decoder, a_frame_based_decoder_holds_nothing_and_has_no_commands)
{
	struct picture *picture = intra_picture(small, 1, 5);
	struct client *client = &self->client;

	ASSERT_EQ(0, client_start(client));
	ASSERT_EQ(0, client_set_mode(client, false, true));
	ASSERT_LE(0, client_prepare(client, picture, 0, picture->num_slices, HOLD));
	ASSERT_EQ(0, client_queue(client));
	EXPECT_EQ(EXACT, client_expect(client, small, 1, 5));
	EXPECT_EQ(-ENOTTY, flush(client));
}

TEST_F(decoder, a_slice_based_decoder_has_only_the_flush_command)
{
	struct v4l2_decoder_cmd stop = { .cmd = V4L2_DEC_CMD_STOP };
	struct client *client = &self->client;

	ASSERT_EQ(0, client_set_mode(client, true, true));
	EXPECT_EQ(0, flush(client));
	EXPECT_EQ(-EINVAL, try_ioctl(client->video, VIDIOC_DECODER_CMD, &stop));
}

TEST_F(decoder, a_flush_reaches_requests_that_still_wait)
{
	struct client *client = &self->client;

	ASSERT_EQ(0, client_start(client));
	ASSERT_EQ(0, client_stream(client, client->dst_type, false));
	ASSERT_EQ(0, submit_held(client, intra_picture(small, 1, 5)));
	ASSERT_EQ(0, flush(client));
	ASSERT_EQ(0, client_stream(client, client->dst_type, true));
	EXPECT_EQ(EXACT, client_expect(client, small, 1, 5));
}

TEST_F(decoder, a_new_timestamp_releases_the_held_picture)
{
	struct client *client = &self->client;

	ASSERT_EQ(0, client_start(client));
	ASSERT_EQ(0, submit_held(client, intra_picture(small, 1, 5)));
	ASSERT_EQ(0, client_submit(client, inter_picture(small, 2, 1)));
	EXPECT_EQ(EXACT, client_expect(client, small, 1, 5));
	EXPECT_EQ(EXACT, client_expect(client, small, 2, 5));
}

TEST_F(decoder, stopping_drops_the_held_slices)
{
	struct client *client = &self->client;

	ASSERT_EQ(0, client_start(client));
	ASSERT_EQ(0, submit_held(client, intra_picture(small, 1, 5)));
	ASSERT_EQ(0, client_wait_for_requests(client));
	ASSERT_EQ(0, client_stream(client, client->dst_type, false));
	ASSERT_EQ(0, client_stream(client, client->dst_type, true));
	EXPECT_EQ(EXACT, client_decode(client, intra_picture(small, 1, 6), 6));
}

TEST_F(decoder, the_sps_picks_the_capture_format)
{
	static const struct {
		struct sequence sequence;
		uint32_t fourcc;
		uint32_t size;
	} cases[] = {
		{ { 64, 32, SLVPU_SAMPLING_420, 9 }, V4L2_PIX_FMT_P010, 6144 },
		{ { 64, 32, SLVPU_SAMPLING_420, 12 }, V4L2_PIX_FMT_P012, 6144 },
		{ { 64, 32, SLVPU_SAMPLING_420, 16 }, SLVPU_PIX_FMT_P016, 6144 },
		{ { 64, 32, SLVPU_SAMPLING_420, 10 }, V4L2_PIX_FMT_P010, 6144 },
		{ { 64, 32, SLVPU_SAMPLING_422, 8 }, V4L2_PIX_FMT_NV16, 4096 },
		{ { 64, 32, SLVPU_SAMPLING_422, 10 }, SLVPU_PIX_FMT_P210, 8192 },
		{ { 64, 32, SLVPU_SAMPLING_422, 12 }, SLVPU_PIX_FMT_P216, 8192 },
		{ { 64, 32, SLVPU_SAMPLING_444, 8 }, V4L2_PIX_FMT_NV24, 6144 },
		{ { 64, 32, SLVPU_SAMPLING_444, 10 }, SLVPU_PIX_FMT_P410, 12288 },
		{ { 64, 32, SLVPU_SAMPLING_444, 16 }, SLVPU_PIX_FMT_P416, 12288 },
		{ { 64, 32, SLVPU_SAMPLING_400, 8 }, V4L2_PIX_FMT_GREY, 2048 },
		{ { 64, 32, SLVPU_SAMPLING_400, 10 }, V4L2_PIX_FMT_Y012, 4096 },
		{ { 64, 32, SLVPU_SAMPLING_400, 16 }, V4L2_PIX_FMT_Y16, 4096 },
	};
	struct client *client = &self->client;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct sequence *sequence = &cases[i].sequence;

		ASSERT_EQ(0, client_negotiate(client, sequence));
		EXPECT_EQ(cases[i].fourcc, client->format.pixelformat);
		EXPECT_EQ(cases[i].size, client->format.sizeimage);
		ASSERT_EQ(0, client_start(client));
		EXPECT_EQ(EXACT, client_decode_stream(client, sequence, i, 1));
		ASSERT_EQ(0, client_stream(client, client->src_type, false));
		ASSERT_EQ(0, client_stream(client, client->dst_type, false));
		ASSERT_EQ(0, client_free_frames(client));
	}
}

TEST_F(decoder, imported_buffers_may_be_larger_than_the_picture)
{
	struct client *client = &self->client;

	client->format.height = 96;
	client->format.bytesperline = 1000;
	ASSERT_EQ(0, client_set_format(client, client->dst_type, &client->format));
	EXPECT_EQ(1008, client->format.bytesperline);
	EXPECT_EQ(1008 * 144, client->format.sizeimage);

	ASSERT_EQ(0, client_allocate_dmabufs(client));
	ASSERT_EQ(0, client_start(client));
	EXPECT_EQ(EXACT, client_decode_stream(client, small, 1, CLIENT_FRAMES));
}

TEST_F(decoder, an_exported_buffer_outlives_the_decoder)
{
	struct client *client = &self->client;
	struct v4l2_exportbuffer export = { .type = client->dst_type, .flags = O_RDONLY };
	struct frame frame;

	ASSERT_EQ(0, client_start(client));
	ASSERT_EQ(0, client_submit(client, intra_picture(small, 1, 5)));
	ASSERT_EQ(0, client_receive(client, &frame));
	export.index = frame.index;
	ASSERT_EQ(0, try_ioctl(client->video, VIDIOC_EXPBUF, &export));
	client_close(client);

	frame.pixels.data = mmap(NULL, 64 * 96UL, PROT_READ, MAP_SHARED, export.fd, 0);
	ASSERT_NE(MAP_FAILED, frame.pixels.data);
	EXPECT_EQ(100, pattern_percent(&frame.pixels, small, 5));
}

/* BT.709, from limited range, with the usual rounded factors. */
static bool is_close_to_pattern(const uint8_t *bgr, uint32_t seed, int x, int y)
{
	double luma = 1.16438 * (pattern_sample(seed, 0, x, y) - 16);
	double cb = pattern_sample(seed, 1, x / 2, y / 2) - 128;
	double cr = pattern_sample(seed, 2, x / 2, y / 2) - 128;
	double exact[] = { luma + 2.11240 * cb, luma - 0.21325 * cb - 0.53291 * cr,
			   luma + 1.79274 * cr };

	for (int i = 0; i < 3; i++) {
		double error = bgr[i] - (exact[i] < 0 ? 0 : exact[i] > 255 ? 255 : exact[i]);

		if (error < -0.51 || error > 0.51)
			return false;
	}
	return true;
}

TEST_F(decoder, rgb_pictures_are_converted_and_still_serve_as_references)
{
	struct client *client = &self->client;
	struct frame frame;
	int wrong = 0;

	client->format.pixelformat = V4L2_PIX_FMT_XBGR32;
	ASSERT_EQ(0, client_set_format(client, client->dst_type, &client->format));
	ASSERT_EQ(256, client->format.bytesperline);
	ASSERT_EQ(0, client_start(client));
	ASSERT_EQ(0, client_submit(client, intra_picture(small, 1, 5)));
	ASSERT_EQ(0, client_submit(client, inter_picture(small, 2, 1)));
	ASSERT_EQ(0, client_receive(client, &frame));
	ASSERT_EQ(0, client_receive(client, &frame));

	EXPECT_FALSE(frame.failed);
	for (int i = 0; i < 64 * 64; i++)
		wrong += !is_close_to_pattern(frame.pixels.data + 4L * i, 5, i % 64, i / 64);
	EXPECT_EQ(0, wrong);
}

TEST_HARNESS_MAIN
