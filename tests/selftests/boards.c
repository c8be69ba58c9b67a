// SPDX-License-Identifier: MIT
/*
 * Under each value of the parameter "board", the driver answers as that board's driver does. The
 * numbers are worked out from the source of those drivers. Each test loads the module if it must.
 */

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"
#include "tests/selftests/system.h"
#include "uapi/slvpu-hevc-rps.h"

#define CODE(name) v4l2_fourcc((name)[0], (name)[1], (name)[2], (name)[3])

struct answer {
	const char *code;
	int depth;
	uint32_t width, height, bytesperline, sizeimage[2];
};

/* clang-format off */
FIXTURE(board) { struct client client; };

/*
 * The lists are of capture formats: at first, for 8 bits, for 10, and after S_FMT on OUTPUT then.
 * The sizes are what S_FMT makes of an OUTPUT format of 1 by 1, of 1366 by 770, and of too much.
 * The answers are to S_FMT on CAPTURE, for 1360 by 776.
 */
FIXTURE_VARIANT(board) {
	const char *name;
	const char *lists[4];
	bool single_planar, slice_based, start_codes;
	int slices, entry_points, st_rps, lt_rps, level;
	uint32_t sizes[3][2];
	int listed_step;
	struct answer answers[6];
};

/* rkvdec adds 128 bytes for each 16 by 16 samples: 88 * 49 * 128 is 551936. */
#define RKVDEC \
	.lists = { "NV12NV15", "NV12", "NV15", "NV12NV15" }, .start_codes = true, .listed_step = 1, \
	.answers = { \
		{ "NV12", 8, 1408, 784, 1408, { 1408 * 784 * 3 / 2 + 551936 } }, \
		{ "NV15", 10, 1408, 784, 1760, { 1760 * 784 * 3 / 2 + 551936 } }, \
	}

FIXTURE_VARIANT_ADD(board, rk3399) {
	"rk3399", RKVDEC,
	.slices = 600, .level = V4L2_MPEG_VIDEO_HEVC_LEVEL_5_1,
	.sizes = { { 64, 64 }, { 1408, 784 }, { 4096, 2304 } },
};

FIXTURE_VARIANT_ADD(board, rk3588) {
	"rk3588", RKVDEC,
	.st_rps = 64, .lt_rps = 32, .level = V4L2_MPEG_VIDEO_HEVC_LEVEL_6_1,
	.sizes = { { 64, 64 }, { 1408, 784 }, { 16832, 16880 } },
};

FIXTURE_VARIANT_ADD(board, imx8m) {
	"imx8m", { "VT12NV12", "VT12NV12", "VT15P010", "VT12NV12" },
	.start_codes = true, .level = V4L2_MPEG_VIDEO_HEVC_LEVEL_5_1,
	.sizes = { { 48, 48 }, { 1368, 772 }, { 3840, 2160 } }, .listed_step = 4,
	.answers = {
		{ "VT12", 8, 1360, 800, 1360, { 1360 * 800 * 3 / 2 + 1360 * 800 / 16 } },
		{ "VT15", 10, 1360, 800, 1700, { 1700 * 800 * 3 / 2 + 1360 * 800 / 16 } },
		{ "NV12", 8, 1360, 784, 1360, { 1360 * 784 * 3 / 2 } },
		{ "P010", 10, 1360, 784, 2720, { 2720 * 784 * 3 / 2 } },
	},
};

#define CEDRUS_LIST "NV12ST12NV21YU12YV12"

/* For the low bits, cedrus adds lines of a quarter of the width, rounded up to 32. */
FIXTURE_VARIANT_ADD(board, cedrus) {
	"cedrus", { CEDRUS_LIST, CEDRUS_LIST, CEDRUS_LIST, CEDRUS_LIST },
	.single_planar = true, .slice_based = true, .slices = 1, .entry_points = 256,
	.sizes = { { 16, 16 }, { 1366, 770 }, { 4096, 2304 } },
	.answers = {
		{ "NV12", 8, 1360, 784, 1360, { 1360 * 784 * 3 / 2 } },
		{ "YU12", 8, 1360, 784, 1360, { 1360 * 784 * 3 / 2 } },
		{ "ST12", 8, 1360, 800, 1376, { 1376 * 800 + 1376 * 832 / 2 } },
		{ "NV12", 10, 1360, 784, 1360, { 1360 * 784 * 3 / 2 + 352 * 784 * 3 / 2 } },
		{ "ST12", 10, 1360, 800, 1376, { 1376 * 800 + 1376 * 832 / 2 + 352 * 800 * 3 / 2 } },
	},
};

FIXTURE_VARIANT_ADD(board, mt8195) {
	"mt8195", { "MM21", "MM21", "MT2T", "MT2T" },
	.start_codes = true, .level = V4L2_MPEG_VIDEO_HEVC_LEVEL_5_2,
	.sizes = { { 64, 64 }, { 1366, 770 }, { 4096, 2304 } }, .listed_step = 16,
	.answers = {
		{ "MM21", 8, 1408, 832, 1408, { 1408 * 832, 1408 * 416 } },
		{ "MT2T", 10, 1408, 832, 1408, { 1760 * 832, 1760 * 416 } },
	},
};

FIXTURE_VARIANT_ADD(board, rpi5) {
	"rpi5", { "Nc12Nc30NC12NC30", "Nc12NC12", "Nc30NC30", "Nc30NC30" },
	.slices = 600, .level = V4L2_MPEG_VIDEO_HEVC_LEVEL_5_1,
	.sizes = { { 16, 16 }, { 1366, 770 }, { 4096, 4096 } }, .listed_step = 4,
	.answers = {
		{ "Nc12", 8, 1408, 776, 1408, { 1408 * 776, 1408 * 388 } },
		{ "Nc30", 10, 1440, 776, 1920, { 1920 * 776, 1920 * 388 } },
		{ "NC12", 8, 1408, 784, 1176, { 1176 * 1408 } },
		{ "NC30", 10, 1440, 784, 1176, { 1176 * 1920 } },
	},
};

/* clang-format on */

/* Opens the decoder as a board. Return: 0, or what failed. */
static int open_board(struct client *client, const char *name)
{
	int fd = open_match("/sys/module/slvpu/parameters/board", O_RDONLY);
	char text[100] = "";

	if (fd >= 0 && read(fd, text, sizeof(text) - 1) > 0)
		text[strcspn(text, "\n")] = '\0';
	close(fd);
	if (strcmp(text, name) != 0) {
		snprintf(text, sizeof(text), "modprobe -r slvpu && modprobe slvpu board=%s", name);
		if (system(text))
			return -ENODEV;
	}
	return client_open(client);
}

FIXTURE_SETUP(board)
{
	ASSERT_EQ(0, open_board(&self->client, variant->name));
}

FIXTURE_TEARDOWN(board)
{
	client_close(&self->client);
}

static int set_sps(struct client *client, struct v4l2_ctrl_hevc_sps sps)
{
	return client_set_sps(client, V4L2_CID_STATELESS_HEVC_SPS, &sps, sizeof(sps));
}

static struct v4l2_pix_format set_coded(struct client *client, uint32_t width, uint32_t height)
{
	struct v4l2_pix_format coded = { width, height, V4L2_PIX_FMT_HEVC_SLICE, .sizeimage = 1 };

	return client_set_format(client, client->src_type, &coded) ? (struct v4l2_pix_format){} :
								     coded;
}

/* Sets the OUTPUT format and an SPS, with blocks of 8 so that few tiles divide the size. */
static int negotiate(struct client *client, int sampling, int depth)
{
	struct v4l2_ctrl_hevc_sps sps =
		sequence_sps(&(struct sequence){ 1360, 776, sampling, depth });

	sps.log2_min_luma_coding_block_size_minus3 = 0;
	sps.log2_diff_max_min_luma_coding_block_size = 2;
	return set_coded(client, 1360, 776).width ? set_sps(client, sps) : -EIO;
}

/* Return: the answer, which is also left in @client, or zeroes. */
static struct v4l2_pix_format set_decoded(struct client *client, const char *code, uint32_t width,
					  uint32_t height, uint32_t bytesperline)
{
	client->format =
		(struct v4l2_pix_format){ width, height, CODE(code), .bytesperline = bytesperline };
	if (client_set_format(client, client->dst_type, &client->format))
		client->format = (struct v4l2_pix_format){};
	return client->format;
}

/* Return: the size of the capture format's second plane of memory, or 0. */
static uint32_t second_size(struct client *client)
{
	struct v4l2_format f = { .type = client->dst_type };

	if (try_ioctl(client->video, VIDIOC_G_FMT, &f) || !V4L2_TYPE_IS_MULTIPLANAR(f.type))
		return 0;
	return f.fmt.pix_mp.num_planes == 2 ? f.fmt.pix_mp.plane_fmt[1].sizeimage : 0;
}

/* Return: the codes of a queue's formats, one after another. */
static const char *list(struct client *client, enum v4l2_buf_type type)
{
	static uint32_t codes[16];
	struct v4l2_fmtdesc f = { .type = type };

	memset(codes, 0, sizeof(codes));
	for (; f.index < 15 && !try_ioctl(client->video, VIDIOC_ENUM_FMT, &f); f.index++)
		codes[f.index] = f.pixelformat;
	return (const char *)codes;
}

/* A control that the driver lacks has zeroes. */
static struct v4l2_query_ext_ctrl query(struct client *client, uint32_t id)
{
	struct v4l2_query_ext_ctrl control = { .id = id };

	if (try_ioctl(client->video, VIDIOC_QUERY_EXT_CTRL, &control))
		return (struct v4l2_query_ext_ctrl){};
	return control;
}

TEST_F(board, has_its_modes_and_controls)
{
	struct client *client = &self->client;

	EXPECT_STREQ("S265", list(client, client->src_type));
	EXPECT_EQ(variant->single_planar, !V4L2_TYPE_IS_MULTIPLANAR(client->src_type));
	EXPECT_EQ(variant->slice_based, client->slice_based);
	EXPECT_EQ(variant->start_codes, client->start_codes);
	EXPECT_EQ(-ERANGE, client_set_menu(client, V4L2_CID_STATELESS_HEVC_DECODE_MODE,
					   variant->slice_based));
	EXPECT_EQ(!strcmp(variant->name, "rpi5"),
		  !client_set_menu(client, V4L2_CID_STATELESS_HEVC_START_CODE,
				   !variant->start_codes));

	EXPECT_EQ(variant->slices, query(client, V4L2_CID_STATELESS_HEVC_SLICE_PARAMS).dims[0]);
	EXPECT_EQ(variant->entry_points,
		  query(client, V4L2_CID_STATELESS_HEVC_ENTRY_POINT_OFFSETS).dims[0]);
	EXPECT_EQ(variant->st_rps, query(client, V4L2_CID_STATELESS_HEVC_EXT_SPS_ST_RPS).dims[0]);
	EXPECT_EQ(variant->lt_rps, query(client, V4L2_CID_STATELESS_HEVC_EXT_SPS_LT_RPS).dims[0]);
	EXPECT_EQ(variant->level, query(client, V4L2_CID_MPEG_VIDEO_HEVC_LEVEL).maximum);
	EXPECT_EQ(!!variant->level, client_has_control(client, V4L2_CID_MPEG_VIDEO_HEVC_PROFILE));
	EXPECT_FALSE(client_has_control(client, SLVPU_CID_HEVC_VPS));
}

TEST_F(board, lists_its_formats_in_order)
{
	struct client *client = &self->client;

	EXPECT_STREQ(variant->lists[0], list(client, client->dst_type));
	ASSERT_EQ(0, negotiate(client, SLVPU_SAMPLING_420, 8));
	EXPECT_STREQ(variant->lists[1], list(client, client->dst_type));
	EXPECT_EQ(CODE(variant->lists[1]), client->format.pixelformat);
	ASSERT_EQ(0, negotiate(client, SLVPU_SAMPLING_420, 10));
	EXPECT_STREQ(variant->lists[2], list(client, client->dst_type));
	EXPECT_EQ(CODE(variant->lists[2]), client->format.pixelformat);

	/* The core tells a driver of the SPS only if it has changed. */
	ASSERT_EQ(0, negotiate(client, SLVPU_SAMPLING_420, 10));
	EXPECT_STREQ(variant->lists[3], list(client, client->dst_type));
}

TEST_F(board, has_its_limits_of_size)
{
	static const uint32_t asked[3][2] = { { 1, 1 }, { 1366, 770 }, { 70000, 70000 } };
	struct v4l2_frmsizeenum listed = { .pixel_format = V4L2_PIX_FMT_HEVC_SLICE };
	int ret = try_ioctl(self->client.video, VIDIOC_ENUM_FRAMESIZES, &listed);

	for (int i = 0; i < 3; i++) {
		struct v4l2_pix_format coded = set_coded(&self->client, asked[i][0], asked[i][1]);

		EXPECT_EQ(variant->sizes[i][0], coded.width);
		EXPECT_EQ(variant->sizes[i][1], coded.height);
	}
	EXPECT_EQ(variant->listed_step ? 0 : -ENOTTY, ret);
	EXPECT_EQ(variant->listed_step, listed.stepwise.step_width);
	EXPECT_EQ(variant->listed_step ? variant->sizes[2][1] : 0, listed.stepwise.max_height);
}

/* None of these drivers takes the stride that is asked for here. */
TEST_F(board, sizes_its_buffers)
{
	struct client *client = &self->client;

	for (const struct answer *a = variant->answers; a->code; a++) {
		client_close(client);
		ASSERT_EQ(0, client_open(client));
		ASSERT_EQ(0, negotiate(client, SLVPU_SAMPLING_420, a->depth));
		EXPECT_EQ(CODE(a->code), set_decoded(client, a->code, 1360, 776, 8192).pixelformat);
		EXPECT_EQ(a->width, client->format.width);
		EXPECT_EQ(a->height, client->format.height);
		EXPECT_EQ(a->bytesperline, client->format.bytesperline);
		EXPECT_EQ(a->sizeimage[0], client->format.sizeimage);
		EXPECT_EQ(a->sizeimage[1], second_size(client));
	}
}

TEST_F(board, takes_only_its_depths_and_samplings)
{
	struct v4l2_ctrl_hevc_sps mixed = sequence_sps(&small_sequence);
	bool cedrus = !strcmp(variant->name, "cedrus"), rk3399 = !strcmp(variant->name, "rk3399");
	struct client *client = &self->client;

	mixed.bit_depth_chroma_minus8 = 2;
	EXPECT_EQ(rk3399 ? 0 : -EINVAL, negotiate(client, SLVPU_SAMPLING_400, 8));
	EXPECT_EQ(-EINVAL, negotiate(client, SLVPU_SAMPLING_422, 8));
	EXPECT_EQ(-EINVAL, negotiate(client, SLVPU_SAMPLING_420, 12));
	EXPECT_EQ(cedrus ? 0 : -EINVAL, negotiate(client, SLVPU_SAMPLING_420, 9));
	EXPECT_EQ(cedrus ? 0 : -EINVAL, set_sps(client, mixed));
}

/* What one board alone does. The harness runs each test in a process of its own. */
static struct client one;

TEST(rkvdec_takes_a_larger_capture_size_but_no_smaller)
{
	ASSERT_EQ(0, open_board(&one, "rk3399"));
	ASSERT_EQ(0, negotiate(&one, SLVPU_SAMPLING_420, 8));
	EXPECT_EQ(2048, set_decoded(&one, "NV12", 2000, 1000, 0).width);
	EXPECT_EQ(1408, set_decoded(&one, "NV12", 64, 64, 0).width);
	EXPECT_EQ(V4L2_PIX_FMT_NV12, set_decoded(&one, "NV15", 64, 64, 0).pixelformat);
}

TEST(rk3399_gives_a_grey_picture_neutral_chroma)
{
	static const struct sequence grey = { 64, 64, SLVPU_SAMPLING_400, 8 };

	ASSERT_EQ(0, open_board(&one, "rk3399"));
	ASSERT_EQ(0, client_negotiate(&one, &grey));
	ASSERT_EQ(0, client_start(&one));
	EXPECT_EQ(EXACT, client_decode(&one, intra_picture(&grey, 1, 1), 1));
	for (int i = 64 * 64; i < 64 * 96; i++)
		ASSERT_EQ(128, one.dst[one.last_frame].data[i]);
}

TEST(rk3588_checks_the_reference_sets_as_the_core_does)
{
	const uint32_t st_id = V4L2_CID_STATELESS_HEVC_EXT_SPS_ST_RPS;
	const uint32_t lt_id = V4L2_CID_STATELESS_HEVC_EXT_SPS_LT_RPS;
	struct v4l2_ctrl_hevc_ext_sps_st_rps st[2] = { [1].num_negative_pics = 16 };
	struct v4l2_ctrl_hevc_ext_sps_lt_rps lt[2] = { [1].flags = 1 };

	ASSERT_EQ(0, open_board(&one, "rk3588"));
	EXPECT_EQ(V4L2_CTRL_TYPE_HEVC_EXT_SPS_ST_RPS, query(&one, st_id).type);
	EXPECT_EQ(0, client_set_control(&one, -1, st_id, st, sizeof(st)));
	EXPECT_EQ(0, client_set_control(&one, -1, lt_id, lt, sizeof(lt)));
	st[1].num_positive_pics = 1;
	EXPECT_EQ(-EINVAL, client_set_control(&one, -1, st_id, st, sizeof(st)));
	st[1] = (struct v4l2_ctrl_hevc_ext_sps_st_rps){ .flags = 2 };
	EXPECT_EQ(-EINVAL, client_set_control(&one, -1, st_id, st, sizeof(st)));
	lt[1].flags = 2;
	EXPECT_EQ(-EINVAL, client_set_control(&one, -1, lt_id, lt, sizeof(lt)));
}

/* The payload is a start code and no more than the header of a NAL unit. */
TEST(without_slice_parameters_a_request_needs_its_picture_and_headers)
{
	static const uint8_t payload[] = { 0, 0, 1, 2, 1 };
	const struct picture *picture = inter_picture(&small_sequence, 2, 1);
	struct frame frame;
	uint8_t *bitstream;
	int request;

	ASSERT_EQ(0, open_board(&one, "rk3588"));
	ASSERT_EQ(0, client_negotiate(&one, &small_sequence));
	ASSERT_EQ(0, client_start(&one));
	request = client_next_request(&one, &bitstream);
	ASSERT_GE(request, 0);
	memcpy(bitstream, payload, sizeof(payload));
	ASSERT_EQ(0, client_attach_bitstream(&one, sizeof(payload), 2, 0));
	EXPECT_EQ(-ENOENT, client_queue(&one));

	ASSERT_EQ(0, client_set_control(&one, request, V4L2_CID_STATELESS_HEVC_DECODE_PARAMS,
					&picture->decode, sizeof(picture->decode)));
	ASSERT_EQ(0, client_queue(&one));
	ASSERT_EQ(0, client_receive(&one, &frame));
	EXPECT_TRUE(frame.failed);
	EXPECT_EQ(0, counter("refused_requests"));
}

TEST(hantro_ignores_the_capture_size_and_takes_any_format)
{
	ASSERT_EQ(0, open_board(&one, "imx8m"));
	ASSERT_EQ(0, negotiate(&one, SLVPU_SAMPLING_420, 8));
	EXPECT_EQ(V4L2_PIX_FMT_P010, set_decoded(&one, "P010", 2000, 1000, 0).pixelformat);
	EXPECT_EQ(1360, one.format.width);
	EXPECT_EQ(784, one.format.height);
}

TEST(cedrus_ignores_the_capture_size_and_resets_it_with_each_sps)
{
	ASSERT_EQ(0, open_board(&one, "cedrus"));
	ASSERT_EQ(0, negotiate(&one, SLVPU_SAMPLING_420, 8));
	EXPECT_EQ(1360, set_decoded(&one, "ST12", 2000, 1000, 0).width);
	ASSERT_EQ(0, set_sps(&one, sequence_sps(&small_sequence)));
	EXPECT_EQ(V4L2_PIX_FMT_NV12, one.format.pixelformat);
}

TEST(cedrus_writes_the_high_bits_into_buffers_made_for_that_depth)
{
	static const struct sequence deep = { 64, 64, SLVPU_SAMPLING_420, 10 };

	ASSERT_EQ(0, open_board(&one, "cedrus"));
	ASSERT_EQ(0, client_negotiate(&one, &deep));
	ASSERT_EQ(0, client_start(&one));
	EXPECT_EQ(EXACT, client_decode(&one, intra_picture(&small_sequence, 1, 1), 1));
	ASSERT_EQ(0, client_submit(&one, intra_picture(&deep, 2, 2)));
	EXPECT_EQ(EXACT, client_expect(&one, &small_sequence, 2, 2));

	client_close(&one);
	ASSERT_EQ(0, client_begin(&one, &small_sequence));
	EXPECT_NE(0, set_sps(&one, sequence_sps(&deep)));
}

/* The places are those that V4L2's documents give, for 64 by 64 samples. */
TEST(cedrus_writes_each_order_of_chroma)
{
	static const struct {
		const char *code;
		int start[2], step, stride;
	} orders[] = {
		{ "NV21", { 4097, 4096 }, 2, 64 },
		{ "YU12", { 4096, 5120 }, 1, 32 },
		{ "YV12", { 5120, 4096 }, 1, 32 },
	};

	for (int i = 0; i < 3; i++) {
		struct frame frame;

		ASSERT_EQ(0, open_board(&one, "cedrus"));
		ASSERT_EQ(0, client_negotiate(&one, &small_sequence));
		set_decoded(&one, orders[i].code, 64, 64, 0);
		ASSERT_EQ(0, client_start(&one));
		ASSERT_EQ(0, client_submit(&one, intra_picture(&small_sequence, 1, 1)));
		ASSERT_EQ(0, client_receive(&one, &frame));
		for (int n = 0; n < 2 * 32 * 32; n++) {
			int c = n / (32 * 32), y = n / 32 % 32, x = n % 32;
			int place = orders[i].start[c] + y * orders[i].stride + x * orders[i].step;

			ASSERT_EQ(pattern_sample(1, 1 + c, x, y), frame.pixels.data[place]);
		}
		client_close(&one);
	}
}

TEST(mediatek_keeps_ten_bits_and_wants_a_size_for_its_bitstream)
{
	struct v4l2_format coded = { .type = V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE };

	ASSERT_EQ(0, open_board(&one, "mt8195"));
	ASSERT_EQ(0, negotiate(&one, SLVPU_SAMPLING_420, 10));
	EXPECT_EQ(1760, one.format.bytesperline);
	ASSERT_EQ(0, negotiate(&one, SLVPU_SAMPLING_420, 8));
	EXPECT_EQ(CODE("MT2T"), one.format.pixelformat);
	EXPECT_EQ(128, set_decoded(&one, "MT2T", 100, 100, 0).width);
	EXPECT_EQ(-EINVAL, try_ioctl(one.video, VIDIOC_TRY_FMT, &coded));
}

TEST(the_pi_sizes_by_the_sps_until_the_client_has_chosen)
{
	ASSERT_EQ(0, open_board(&one, "rpi5"));
	ASSERT_EQ(1920, set_coded(&one, 1920, 1088).width);
	ASSERT_EQ(0, set_sps(&one, sequence_sps(&small_sequence)));
	EXPECT_EQ(128, one.format.width);
	EXPECT_EQ(64, one.format.height);

	EXPECT_EQ(192, set_decoded(&one, "NC12", 64, 64, 192).bytesperline);
	EXPECT_EQ(96, set_decoded(&one, "NC12", 64, 64, 193).bytesperline);
	ASSERT_EQ(0, negotiate(&one, SLVPU_SAMPLING_420, 8));
	EXPECT_EQ(CODE("NC12"), one.format.pixelformat);
	EXPECT_EQ(64, one.format.height);
}

/*
 * A column has 128 bytes of each line: 8-bit samples, or words with three samples of 10 bits.
 * Return: the top 8 bits of a sample.
 */
static uint8_t column_sample(const uint8_t *plane, int column_lines, int depth, int x, int y)
{
	const uint32_t *words = (const uint32_t *)plane;

	if (depth == 8)
		return plane[(x / 128 * column_lines + y) * 128 + x % 128];
	return words[(x / 96 * column_lines + y) * 32 + x % 96 / 3] >> (x % 3 * 10 + 2);
}

static bool columns_hold_pattern(const uint8_t *plane, int column_lines, const struct sequence *s,
				 bool chroma)
{
	for (int y = 0; y < s->height >> chroma; y++)
		for (int x = 0; x < s->width; x++)
			if (column_sample(plane, column_lines, s->depth, x, y) !=
			    pattern_sample(1, chroma ? 1 + x % 2 : 0, x >> chroma, y))
				return false;
	return true;
}

TEST(the_pi_writes_luma_and_chroma_into_one_column)
{
	for (int depth = 8; depth <= 10; depth += 2) {
		const struct sequence sequence = { 288, 64, SLVPU_SAMPLING_420, depth };
		struct frame frame;

		ASSERT_EQ(0, open_board(&one, "rpi5"));
		ASSERT_EQ(0, client_negotiate(&one, &sequence));
		set_decoded(&one, depth == 8 ? "NC12" : "NC30", 288, 64, 100);
		ASSERT_EQ(0, client_start(&one));
		ASSERT_EQ(0, client_submit(&one, intra_picture(&sequence, 1, 1)));
		ASSERT_EQ(0, client_receive(&one, &frame));
		EXPECT_TRUE(columns_hold_pattern(frame.pixels.data, 100, &sequence, false));
		EXPECT_TRUE(
			columns_hold_pattern(frame.pixels.data + 64 * 128, 100, &sequence, true));
		client_close(&one);
	}
}

/* Makes one OUTPUT buffer and maps it, for the client to submit one picture. */
static int start_output(struct client *client)
{
	struct v4l2_requestbuffers request = { 1, client->src_type, V4L2_MEMORY_MMAP };
	int ret = try_ioctl(client->video, VIDIOC_REQBUFS, &request);
	struct buffer buffer;

	client_describe(client, &buffer, client->src_type, 0);
	ret = ret ?: try_ioctl(client->video, VIDIOC_QUERYBUF, &buffer.v4l2);
	if (ret)
		return ret;
	client->src[0].size = buffer.plane.length;
	client->src[0].data = mmap(NULL, buffer.plane.length, PROT_READ | PROT_WRITE, MAP_SHARED,
				   client->video, buffer.plane.m.mem_offset);
	return client_stream(client, client->src_type, true);
}

TEST(the_pi_writes_columns_into_two_imported_planes)
{
	static const struct sequence sequence = { 288, 64, SLVPU_SAMPLING_420, 10 };
	static const size_t sizes[2] = { 384 * 64, 384 * 32 };
	const int type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
	struct v4l2_requestbuffers request = { 1, type, V4L2_MEMORY_DMABUF };
	struct v4l2_plane planes[2] = {};
	struct v4l2_buffer buffer = {
		.type = type, .memory = V4L2_MEMORY_DMABUF, .m.planes = planes, .length = 2
	};

	ASSERT_EQ(0, open_board(&one, "rpi5"));
	ASSERT_EQ(0, client_negotiate(&one, &sequence));
	ASSERT_EQ(0, start_output(&one));
	ASSERT_EQ(0, try_ioctl(one.video, VIDIOC_REQBUFS, &request));
	planes[0].m.fd = allocate_dmabuf(sizes[0]);
	planes[1].m.fd = allocate_dmabuf(sizes[1] / 3);
	EXPECT_EQ(-EINVAL, try_ioctl(one.video, VIDIOC_QBUF, &buffer));
	planes[1] = (struct v4l2_plane){ .m.fd = allocate_dmabuf(sizes[1]) };
	ASSERT_EQ(0, try_ioctl(one.video, VIDIOC_QBUF, &buffer));
	ASSERT_EQ(0, try_ioctl(one.video, VIDIOC_STREAMON, (void *)&type));

	ASSERT_EQ(0, client_submit(&one, intra_picture(&sequence, 1, 1)));
	ASSERT_EQ(0, client_wait_for_requests(&one));
	ASSERT_EQ(0, try_ioctl(one.video, VIDIOC_DQBUF, &buffer));
	for (int i = 0; i < 2; i++) {
		const uint8_t *data =
			mmap(NULL, sizes[i], PROT_READ, MAP_SHARED, planes[i].m.fd, 0);

		ASSERT_NE(MAP_FAILED, data);
		EXPECT_EQ(sizes[i], planes[i].bytesused);
		EXPECT_TRUE(columns_hold_pattern(data, 64 >> i, &sequence, i));
	}
}

TEST_HARNESS_MAIN
