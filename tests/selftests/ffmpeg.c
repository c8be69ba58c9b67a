// SPDX-License-Identifier: MIT
/*
 * The habits of FFmpeg's v4l2request, from Jonas Karlman's patches as LibreELEC ships them. It takes
 * the default mode and start code, so tests/guest/driver runs this on several shapes.
 */

#include <fcntl.h>
#include <linux/dma-buf.h>

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"
#include "tests/selftests/header.h"

#define BITSTREAM_SIZE (256 << 10)
#define SEED 5

static const struct sequence *const small = &small_sequence;
static const struct header plain;

/**
 * struct ffmpeg - a client with FFmpeg's habits
 * @client: the decoder
 * @counts_header: bit_size covers the start code and the header, as it did in 2024
 * @max_slices: how many slices the driver's control has room for
 * @frames: how many capture buffers there are
 */
struct ffmpeg {
	struct client client;
	bool counts_header;
	unsigned int max_slices;
	unsigned int frames;
};

/* FFmpeg never calls VIDIOC_REQBUFS. */
static int create_buffer(struct client *client, enum v4l2_buf_type type)
{
	struct v4l2_create_buffers create = { .count = 1,
					      .memory = V4L2_MEMORY_MMAP,
					      .format.type = type };
	int ret = try_ioctl(client->video, VIDIOC_G_FMT, &create.format);

	ret = ret ?: try_ioctl(client->video, VIDIOC_CREATE_BUFS, &create);
	return ret ?: client_map(client, type, create.index);
}

static int grow_pool(struct ffmpeg *f, unsigned int frames)
{
	int ret = 0;

	for (; !ret && f->frames < frames; f->frames++)
		ret = create_buffer(&f->client, f->client.dst_type);
	return ret;
}

/* The capture format is set even if it is the driver's own choice. */
static int negotiate(struct client *client)
{
	struct v4l2_ctrl_hevc_sps sps = sequence_sps(small);
	struct v4l2_pix_format format = { .width = small->width,
					  .height = small->height,
					  .pixelformat = V4L2_PIX_FMT_HEVC_SLICE,
					  .sizeimage = BITSTREAM_SIZE };
	int ret = client_set_format(client, client->src_type, &format);

	ret = ret ?: client_set_sps(client, V4L2_CID_STATELESS_HEVC_SPS, &sps, sizeof(sps));
	client->format = (struct v4l2_pix_format){ .width = small->width,
						   .height = small->height,
						   .pixelformat = client->format.pixelformat };
	return ret ?: client_set_format(client, client->dst_type, &client->format);
}

/* A capture buffer exists before the mode is set, and more are made while streaming. */
static int begin(struct ffmpeg *f)
{
	struct v4l2_query_ext_ctrl slices = { .id = V4L2_CID_STATELESS_HEVC_SLICE_PARAMS };
	struct client *client = &f->client;
	int ret = client_open(client);

	client->chooses_frames = true;
	ret = ret ?: negotiate(client) ?: grow_pool(f, 1);
	ret = ret ?: try_ioctl(client->video, VIDIOC_QUERY_EXT_CTRL, &slices);
	f->max_slices = slices.dims[0] ?: 1;
	ret = ret ?: client_set_mode(client, client->slice_based, client->start_codes);
	for (int i = 0; !ret && i < CLIENT_REQUESTS; i++)
		ret = create_buffer(client, client->src_type);
	ret = ret ?: client_stream(client, client->src_type, true);
	return ret ?: client_stream(client, client->dst_type, true);
}

/* data_byte_offset counts from the start of the buffer, and bit_size from that offset. */
static size_t copy_slices(const struct ffmpeg *f, uint8_t *bitstream, const struct picture *picture,
			  unsigned int first, unsigned int count,
			  struct v4l2_ctrl_hevc_slice_params *slices)
{
	size_t size = 0;

	for (unsigned int i = 0; i < count; i++) {
		struct v4l2_ctrl_hevc_slice_params *slice = &slices[i];
		size_t start = size;

		*slice = picture->slices[first + i];
		size += client_copy_slice(&f->client, bitstream + start, picture->data[first + i],
					  slice);
		if (!f->counts_header)
			slice->bit_size -= 8 * slice->data_byte_offset;
		slice->data_byte_offset += start;
	}
	return size;
}

/* Every request has all the controls, also one that continues a picture. */
static int submit_slices(struct ffmpeg *f, const struct picture *picture, unsigned int first,
			 unsigned int count)
{
	struct v4l2_ctrl_hevc_scaling_matrix matrix = {};
	struct v4l2_ctrl_hevc_slice_params slices[PICTURE_MAX_SLICES];
	struct v4l2_ext_control controls[] = {
		HEVC_CONTROL(SPS, &picture->sps, sizeof(picture->sps)),
		HEVC_CONTROL(PPS, &picture->pps, sizeof(picture->pps)),
		HEVC_CONTROL(DECODE_PARAMS, &picture->decode, sizeof(picture->decode)),
		HEVC_CONTROL(SCALING_MATRIX, &matrix, sizeof(matrix)),
		HEVC_CONTROL(SLICE_PARAMS, slices, count * sizeof(*slices)),
	};
	uint32_t flags = first + count < picture->num_slices ? V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF :
							       0;
	struct client *client = &f->client;
	uint8_t *bitstream;
	int ret, request = client_next_request(client, &bitstream);
	size_t size;

	if (request < 0)
		return request;
	size = copy_slices(f, bitstream, picture, first, count, slices);
	ret = client_set_controls(client, request, controls, ARRAY_SIZE(controls));
	ret = ret ?: client_attach_bitstream(client, size, picture->timestamp, flags);
	if (!ret && !first)
		ret = client_queue_frame(client, picture->timestamp - 1);
	return ret ?: client_queue(client);
}

/*
 * A picture's timestamp is one more than the index of its capture buffer. In either mode a request
 * has as many slices as the control has room for.
 */
static int submit(struct ffmpeg *f, const struct picture *picture)
{
	int ret = grow_pool(f, picture->timestamp);

	for (unsigned int i = 0; !ret && i < picture->num_slices; i += f->max_slices) {
		unsigned int left = picture->num_slices - i;

		ret = submit_slices(f, picture, i, left < f->max_slices ? left : f->max_slices);
	}
	return ret;
}

/* Return: as client_expect(). The picture must be in the buffer that was queued for it. */
static int expect(struct ffmpeg *f, uint64_t timestamp, uint32_t seed)
{
	int ret = client_expect(&f->client, small, timestamp, seed);

	return ret ?: f->client.last_frame == timestamp - 1 ? EXACT : -EILSEQ;
}

static int decode(struct ffmpeg *f, const struct picture *picture, uint32_t seed)
{
	return submit(f, picture) ?: expect(f, picture->timestamp, seed);
}

static struct picture *intra(uint64_t timestamp, uint32_t seed)
{
	return add_headers(intra_picture(small, timestamp, seed), plain);
}

static struct picture *inter(uint64_t timestamp, uint64_t reference, struct header header)
{
	return add_headers(inter_picture(small, timestamp, reference), header);
}

/* clang-format off */
FIXTURE(ffmpeg) { struct ffmpeg f; };
FIXTURE_VARIANT(ffmpeg) { bool counts_header; };
FIXTURE_VARIANT_ADD(ffmpeg, current) { .counts_header = false };
FIXTURE_VARIANT_ADD(ffmpeg, of_2024) { .counts_header = true };
/* clang-format on */

FIXTURE_SETUP(ffmpeg)
{
	self->f.counts_header = variant->counts_header;
	ASSERT_EQ(0, begin(&self->f));
}

FIXTURE_TEARDOWN(ffmpeg)
{
	EXPECT_EQ(0, client_stop(&self->f.client));
	client_close(&self->f.client);
}

TEST(creating_no_buffers_gives_the_capabilities)
{
	struct v4l2_create_buffers none = { .memory = V4L2_MEMORY_MMAP };
	struct client client;

	ASSERT_EQ(0, client_open(&client));
	none.format.type = client.src_type;
	ASSERT_EQ(0, try_ioctl(client.video, VIDIOC_CREATE_BUFS, &none));
	EXPECT_TRUE(none.capabilities & V4L2_BUF_CAP_SUPPORTS_REQUESTS);
	if (client.slice_based)
		EXPECT_TRUE(none.capabilities & V4L2_BUF_CAP_SUPPORTS_M2M_HOLD_CAPTURE_BUF);
	client_close(&client);
}

TEST_F(ffmpeg, offsets_count_from_the_start_of_the_buffer)
{
	EXPECT_EQ(EXACT, decode(&self->f, intra(1, SEED), SEED));
	EXPECT_EQ(EXACT, decode(&self->f, inter(2, 1, plain), SEED));
}

/* The offset falls short of the data by their number, and bit_size makes up for it. */
TEST_F(ffmpeg, the_offset_leaves_out_emulation_prevention_bytes)
{
	struct header header = { .zeros = 9 };

	EXPECT_EQ(EXACT,
		  decode(&self->f, add_headers(intra_picture(small, 1, SEED), header), SEED));
	EXPECT_EQ(EXACT, decode(&self->f, inter(2, 1, header), SEED));
}

TEST_F(ffmpeg, capture_buffers_are_created_while_pictures_are_in_flight)
{
	ASSERT_EQ(0, submit(&self->f, intra(1, SEED)));
	for (int i = 1; i < CLIENT_FRAMES; i++) {
		struct header header = { .reference_count = i - 1 };

		ASSERT_EQ(0, submit(&self->f, inter(i + 1, i, header)));
	}
	for (int i = 1; i <= CLIENT_FRAMES; i++)
		EXPECT_EQ(EXACT, expect(&self->f, i, SEED));
}

TEST_F(ffmpeg, timestamps_come_round_with_their_buffers)
{
	for (uint32_t seed = 0; seed < 4; seed++) {
		uint64_t first = 1 + seed % 2, second = 2 - seed % 2;

		EXPECT_EQ(EXACT, decode(&self->f, intra(first, seed), seed));
		EXPECT_EQ(EXACT, decode(&self->f, inter(second, first, plain), seed));
	}
}

TEST_F(ffmpeg, a_picture_is_read_through_a_read_only_export)
{
	struct client *client = &self->f.client;
	struct v4l2_exportbuffer export = { .type = client->dst_type, .flags = O_RDONLY };
	struct dma_buf_sync sync = { DMA_BUF_SYNC_START | DMA_BUF_SYNC_READ };
	struct pixels pixels = { NULL, client->format.bytesperline, client->format.height };

	ASSERT_EQ(0, try_ioctl(client->video, VIDIOC_EXPBUF, &export));
	ASSERT_EQ(EXACT, decode(&self->f, intra(1, SEED), SEED));
	pixels.data = mmap(NULL, client->format.sizeimage, PROT_READ, MAP_SHARED, export.fd, 0);
	ASSERT_NE(MAP_FAILED, pixels.data);
	ASSERT_EQ(0, try_ioctl(export.fd, DMA_BUF_IOCTL_SYNC, &sync));
	EXPECT_EQ(100, pattern_percent(&pixels, small, SEED));
}

TEST_F(ffmpeg, without_pcm_its_fields_have_wrapped_around)
{
	struct picture *picture;

	ASSERT_EQ(EXACT, decode(&self->f, intra(1, SEED), SEED));
	picture = inter(2, 1, plain);
	picture->sps.flags &= ~V4L2_HEVC_SPS_FLAG_PCM_ENABLED;
	picture->sps.pcm_sample_bit_depth_luma_minus1 = -1;
	picture->sps.pcm_sample_bit_depth_chroma_minus1 = -1;
	picture->sps.log2_min_pcm_luma_coding_block_size_minus3 = -3;
	EXPECT_EQ(EXACT, decode(&self->f, picture, SEED));
}

TEST_F(ffmpeg, the_index_of_a_set_of_the_sps_counts_as_its_size)
{
	const int index_bits = 3;
	struct picture *picture;

	ASSERT_EQ(EXACT, decode(&self->f, intra(1, SEED), SEED));
	picture = inter(2, 1, (struct header){ .set = SET_OF_SPS });
	picture->decode.short_term_ref_pic_set_size = index_bits;
	for (unsigned int i = 0; i < picture->num_slices; i++)
		picture->slices[i].short_term_ref_pic_set_size = index_bits;
	EXPECT_EQ(EXACT, decode(&self->f, picture, SEED));
}

/* The values are those of a B slice with many references. */
static struct picture *add_leftovers(struct picture *picture)
{
	memset(picture->decode.poc_st_curr_after, 9, sizeof(picture->decode.poc_st_curr_after));
	picture->decode.num_delta_pocs_of_ref_rps_idx = 9;
	for (unsigned int i = 0; i < picture->num_slices; i++) {
		struct v4l2_ctrl_hevc_slice_params *slice = &picture->slices[i];

		slice->flags &= ~V4L2_HEVC_SLICE_PARAMS_FLAG_COLLOCATED_FROM_L0;
		slice->flags |= V4L2_HEVC_SLICE_PARAMS_FLAG_MVD_L1_ZERO;
		slice->slice_beta_offset_div2 = 6;
		slice->slice_tc_offset_div2 = -6;
		if (slice->slice_type == V4L2_HEVC_SLICE_TYPE_I)
			slice->flags |= V4L2_HEVC_SLICE_PARAMS_FLAG_CABAC_INIT;
	}
	return picture;
}

TEST_F(ffmpeg, fields_that_a_header_lacks_keep_earlier_values)
{
	EXPECT_EQ(EXACT, decode(&self->f, add_leftovers(intra(1, SEED)), SEED));
	EXPECT_EQ(EXACT, decode(&self->f, add_leftovers(inter(2, 1, plain)), SEED));
}

/* FFmpeg makes up a frame for a missing picture, and decodes nothing into its buffer. */
static struct picture *add_made_up_frame(struct picture *picture, uint64_t timestamp)
{
	picture->decode.dpb[picture->decode.num_active_dpb_entries++] =
		(struct v4l2_hevc_dpb_entry){ .timestamp = 1000 * timestamp,
					      .pic_order_cnt_val = -8 };
	return picture;
}

TEST_F(ffmpeg, a_missing_picture_that_no_slice_uses_has_an_entry_in_the_dpb)
{
	struct ffmpeg *f = &self->f;

	ASSERT_EQ(EXACT, decode(f, intra(1, SEED + 1), SEED + 1));
	ASSERT_EQ(EXACT, decode(f, intra(2, SEED), SEED));

	/* The first buffer once held a picture, and the ninth never did. */
	EXPECT_EQ(EXACT, decode(f, add_made_up_frame(inter(3, 2, plain), 1), SEED));
	EXPECT_EQ(EXACT, decode(f, add_made_up_frame(inter(4, 2, plain), 9), SEED));
}

TEST_HARNESS_MAIN
