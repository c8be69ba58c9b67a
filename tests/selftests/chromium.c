// SPDX-License-Identifier: MIT
/*
 * The habits of Chromium, from its source in media/gpu/v4l2. It was written for frame-based
 * hardware that reads slice headers, and asks the driver neither for its mode nor its controls.
 */

#include <linux/media.h>

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"
#include "tests/selftests/header.h"

#define BITSTREAM_SIZE (1 << 20)
#define SEED 5

static const struct sequence *const small = &small_sequence;
static const struct sequence wide = { 128, 64, SLVPU_SAMPLING_420, 8 };
static const struct sequence deep = { 256, 128, SLVPU_SAMPLING_420, 10 };
static const struct header plain;

/* Chromium starts the OUTPUT queue before it has read an SPS, and so with a size of 0 by 0. */
static int start_without_size(struct client *client)
{
	struct v4l2_pix_format coded = { .pixelformat = V4L2_PIX_FMT_HEVC_SLICE,
					 .sizeimage = BITSTREAM_SIZE };
	int ret = client_open(client);

	client->chooses_frames = true;
	client->start_codes = true;
	ret = ret ?: client_set_format(client, client->src_type, &coded);
	ret = ret ?: client_make_buffers(client, client->src_type);
	return ret ?: client_stream(client, client->src_type, true);
}

/* Only a depth of 10 is announced, and every field that does not choose a format is zero. */
static int announce(struct client *client, const struct sequence *sequence)
{
	struct v4l2_ctrl_hevc_sps sps = {
		.pic_width_in_luma_samples = sequence->width,
		.pic_height_in_luma_samples = sequence->height,
		.bit_depth_luma_minus8 = 2,
		.bit_depth_chroma_minus8 = 2,
		.chroma_format_idc = SLVPU_SAMPLING_420,
	};

	if (sequence->depth != 10)
		return 0;
	return client_set_control(client, -1, V4L2_CID_STATELESS_HEVC_SPS, &sps, sizeof(sps));
}

/* The OUTPUT buffers are kept, and the capture format is one of the stream's depth. */
static int negotiate(struct client *client, const struct sequence *sequence)
{
	uint32_t fourcc = sequence->depth == 10 ? V4L2_PIX_FMT_P010 : V4L2_PIX_FMT_NV12;
	struct v4l2_pix_format coded = {};
	int ret = client_stop(client) ?: client_free_frames(client);

	ret = ret ?: client_get_format(client, client->src_type, &coded);
	coded.width = sequence->width;
	coded.height = sequence->height;
	ret = ret ?: client_set_format(client, client->src_type, &coded);
	ret = ret ?: announce(client, sequence);
	client->format = (struct v4l2_pix_format){ .width = sequence->width,
						   .height = sequence->height,
						   .pixelformat = fourcc };
	return ret ?: client_set_format(client, client->dst_type, &client->format);
}

static int change_resolution(struct client *client, const struct sequence *sequence)
{
	return negotiate(client, sequence) ?: client_start(client);
}

static void mark_unused(uint8_t *set, unsigned int used)
{
	memset(set + used, 0xff, V4L2_HEVC_DPB_ENTRIES_NUM_MAX - used);
}

/* The matrix is always sent, as zeroes if it is not used. There are no other controls. */
static int set_controls(struct client *client, int request, const struct picture *picture)
{
	struct v4l2_ctrl_hevc_scaling_matrix matrix = {};
	struct v4l2_ctrl_hevc_decode_params decode = picture->decode;
	struct v4l2_ext_control controls[] = {
		HEVC_CONTROL(SPS, &picture->sps, sizeof(picture->sps)),
		HEVC_CONTROL(PPS, &picture->pps, sizeof(picture->pps)),
		HEVC_CONTROL(SCALING_MATRIX, &matrix, sizeof(matrix)),
		HEVC_CONTROL(DECODE_PARAMS, &decode, sizeof(decode)),
	};

	mark_unused(decode.poc_st_curr_before, decode.num_poc_st_curr_before);
	mark_unused(decode.poc_st_curr_after, decode.num_poc_st_curr_after);
	mark_unused(decode.poc_lt_curr, decode.num_poc_lt_curr);
	return client_set_controls(client, request, controls, ARRAY_SIZE(controls));
}

/* A picture's timestamp is the index of its capture buffer, which is queued with its request. */
static int submit(struct client *client, const struct picture *picture)
{
	uint8_t *bitstream;
	int request = client_next_request(client, &bitstream);
	size_t size = 0;
	int ret;

	if (request < 0)
		return request;
	ret = set_controls(client, request, picture);
	for (unsigned int i = 0; i < picture->num_slices; i++) {
		struct v4l2_ctrl_hevc_slice_params unsent = picture->slices[i];

		size += client_copy_slice(client, bitstream + size, picture->data[i], &unsent);
	}
	ret = ret ?: client_attach_bitstream(client, size, picture->timestamp, 0);
	ret = ret ?: client_queue_frame(client, picture->timestamp);
	return ret ?: client_queue(client);
}

/* Return: as client_expect(). The picture must be in the buffer that was queued for it. */
static int expect(struct client *client, const struct sequence *sequence, unsigned int buffer,
		  uint32_t seed)
{
	int ret = client_expect(client, sequence, buffer, seed);

	return ret ?: client->last_frame == buffer ? EXACT : -EILSEQ;
}

static int decode(struct client *client, const struct sequence *sequence,
		  const struct picture *picture, uint32_t seed)
{
	return submit(client, picture) ?: expect(client, sequence, picture->timestamp, seed);
}

/* Decodes an intra picture into buffer 0, and an inter picture into buffer 1. */
static int decode_pair(struct client *client, const struct sequence *sequence, struct header header,
		       uint32_t seed)
{
	int ret = decode(client, sequence, add_headers(intra_picture(sequence, 0, seed), header),
			 seed);

	if (ret)
		return ret;
	return decode(client, sequence, add_headers(inter_picture(sequence, 1, 0), header), seed);
}

/* clang-format off */
FIXTURE(chromium) { struct client client; };
/* clang-format on */

FIXTURE_SETUP(chromium)
{
	ASSERT_EQ(0, start_without_size(&self->client));
	ASSERT_EQ(0, change_resolution(&self->client, small));
}

FIXTURE_TEARDOWN(chromium)
{
	EXPECT_EQ(0, client_stop(&self->client));
	client_close(&self->client);
}

TEST_F(chromium, the_media_node_is_found_by_its_bus_and_driver)
{
	struct v4l2_capability video;
	struct media_device_info media;

	ASSERT_EQ(0, try_ioctl(self->client.video, VIDIOC_QUERYCAP, &video));
	ASSERT_EQ(0, try_ioctl(self->client.media, MEDIA_IOC_DEVICE_INFO, &media));
	EXPECT_STREQ((char *)video.bus_info, media.bus_info);
	EXPECT_STREQ((char *)video.driver, media.driver);
	EXPECT_TRUE(video.capabilities & V4L2_CAP_VIDEO_M2M_MPLANE);
}

TEST_F(chromium, the_profiles_are_a_menu_and_the_sizes_are_stepwise)
{
	struct v4l2_frmsizeenum sizes = { .pixel_format = V4L2_PIX_FMT_HEVC_SLICE };
	struct v4l2_querymenu item = { .id = V4L2_CID_MPEG_VIDEO_HEVC_PROFILE };

	item.index = V4L2_MPEG_VIDEO_HEVC_PROFILE_MAIN;
	EXPECT_EQ(0, try_ioctl(self->client.video, VIDIOC_QUERYMENU, &item));
	item.index = V4L2_MPEG_VIDEO_HEVC_PROFILE_MAIN_10;
	EXPECT_EQ(0, try_ioctl(self->client.video, VIDIOC_QUERYMENU, &item));
	ASSERT_EQ(0, try_ioctl(self->client.video, VIDIOC_ENUM_FRAMESIZES, &sizes));
	EXPECT_EQ(V4L2_FRMSIZE_TYPE_STEPWISE, sizes.type);
}

TEST(it_gets_all_the_buffers_that_it_asks_for)
{
	struct v4l2_requestbuffers coded = { .type = V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE,
					     .memory = V4L2_MEMORY_MMAP };
	struct v4l2_requestbuffers decoded = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE,
					       .memory = V4L2_MEMORY_DMABUF,
					       .count = VIDEO_MAX_FRAME };
	struct client client;

	ASSERT_EQ(0, client_open(&client));
	ASSERT_EQ(0, try_ioctl(client.video, VIDIOC_REQBUFS, &coded));
	EXPECT_TRUE(coded.capabilities & V4L2_BUF_CAP_SUPPORTS_REQUESTS);
	coded.count = 17;
	coded.flags = V4L2_MEMORY_FLAG_NON_COHERENT;
	ASSERT_EQ(0, try_ioctl(client.video, VIDIOC_REQBUFS, &coded));
	EXPECT_EQ(17, coded.count);
	ASSERT_EQ(0, try_ioctl(client.video, VIDIOC_REQBUFS, &decoded));
	EXPECT_EQ(VIDEO_MAX_FRAME, decoded.count);
	client_close(&client);
}

TEST_F(chromium, eight_bits_need_no_slice_parameters_and_no_earlier_sps)
{
	EXPECT_EQ(EXACT, decode_pair(&self->client, small, plain, SEED));
}

TEST_F(chromium, ten_bits_are_announced_by_an_sps_that_is_mostly_zero)
{
	ASSERT_EQ(0, change_resolution(&self->client, &deep));
	EXPECT_EQ(V4L2_PIX_FMT_P010, self->client.format.pixelformat);
	EXPECT_EQ(EXACT, decode_pair(&self->client, &deep, plain, SEED));
}

TEST_F(chromium, a_new_size_is_not_announced_by_an_sps)
{
	ASSERT_EQ(0, change_resolution(&self->client, &wide));
	ASSERT_EQ(EXACT, decode_pair(&self->client, &wide, plain, SEED));
	ASSERT_EQ(0, change_resolution(&self->client, small));
	EXPECT_EQ(small->width, (int)self->client.format.width);
	EXPECT_EQ(EXACT, decode_pair(&self->client, small, plain, SEED + 1));
}

TEST_F(chromium, the_capture_buffers_may_be_imported)
{
	ASSERT_EQ(0, negotiate(&self->client, small));
	ASSERT_EQ(0, client_allocate_dmabufs(&self->client));
	ASSERT_EQ(0, client_start(&self->client));
	EXPECT_EQ(EXACT, decode_pair(&self->client, small, plain, SEED));
}

TEST_F(chromium, timestamps_begin_at_zero_and_come_round_with_their_buffers)
{
	for (uint32_t seed = 0; seed < 4; seed++)
		EXPECT_EQ(EXACT, decode_pair(&self->client, small, plain, seed));
}

TEST_F(chromium, pictures_in_flight_fill_the_buffers_that_were_chosen)
{
	static const unsigned int buffers[] = { 7, 2, 9, 0, 4 };
	struct client *client = &self->client;

	ASSERT_EQ(0, submit(client, add_headers(intra_picture(small, buffers[0], SEED), plain)));
	for (size_t i = 1; i < ARRAY_SIZE(buffers); i++) {
		struct picture *picture = inter_picture(small, buffers[i], buffers[i - 1]);
		struct header header = { .reference_count = (int)i - 1 };

		ASSERT_EQ(0, submit(client, add_headers(picture, header)));
	}
	for (size_t i = 0; i < ARRAY_SIZE(buffers); i++)
		EXPECT_EQ(EXACT, expect(client, small, buffers[i], SEED));
}

TEST_F(chromium, a_seek_stops_both_queues)
{
	struct client *client = &self->client;

	ASSERT_EQ(0, submit(client, add_headers(intra_picture(small, 0, SEED), plain)));
	ASSERT_EQ(0, client_stop(client));
	ASSERT_EQ(0, client_start(client));
	EXPECT_EQ(EXACT, decode_pair(client, small, plain, SEED + 1));
}

TEST_F(chromium, headers_may_have_emulation_prevention_bytes)
{
	EXPECT_EQ(EXACT, decode_pair(&self->client, small, (struct header){ .zeros = 9 }, SEED));
}

TEST_F(chromium, the_sets_of_the_sps_are_not_sent)
{
	struct header header = { .set = SET_OF_SPS };

	EXPECT_EQ(EXACT, decode_pair(&self->client, small, header, SEED));
}

/* Only the build for ChromeOS fills that field. */
TEST_F(chromium, a_predicted_set_comes_without_num_delta_pocs_of_ref_rps_idx)
{
	struct header header = { .set = SET_PREDICTED };
	struct client *client = &self->client;
	struct picture *picture = add_headers(intra_picture(small, 0, SEED), header);

	ASSERT_EQ(EXACT, decode(client, small, picture, SEED));
	picture = add_headers(inter_picture(small, 1, 0), header);
	picture->decode.num_delta_pocs_of_ref_rps_idx = 0;
	EXPECT_EQ(EXACT, decode(client, small, picture, SEED));
}

/* Makes two tiles of 2 by 2 blocks from a picture of 4 by 2, and puts its slices in their order. */
static struct picture *split_into_tiles(struct picture *picture)
{
	static const unsigned int order[] = { 0, 1, 4, 5, 2, 3, 6, 7 };
	static struct picture tiled;

	tiled = *picture;
	tiled.pps.flags |= V4L2_HEVC_PPS_FLAG_TILES_ENABLED | V4L2_HEVC_PPS_FLAG_UNIFORM_SPACING;
	tiled.pps.num_tile_columns_minus1 = 1;
	for (size_t i = 0; i < ARRAY_SIZE(order); i++) {
		tiled.slices[i] = picture->slices[order[i]];
		memcpy(tiled.data[i], picture->data[order[i]], SLICE_MAX_SIZE);
	}
	return &tiled;
}

TEST_F(chromium, uniform_tiles_come_without_their_sizes)
{
	struct picture *picture = split_into_tiles(intra_picture(&wide, 0, SEED));

	ASSERT_EQ(0, change_resolution(&self->client, &wide));
	EXPECT_EQ(EXACT, decode(&self->client, &wide, add_headers(picture, plain), SEED));
}

/* The sets then have fewer pictures than the header says. No block here needs the other. */
TEST_F(chromium, a_missing_reference_is_left_out_of_the_sets)
{
	struct header header = { .second_reference = true };

	EXPECT_EQ(EXACT, decode_pair(&self->client, small, header, SEED));
}

TEST_HARNESS_MAIN
