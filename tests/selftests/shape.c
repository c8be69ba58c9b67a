// SPDX-License-Identifier: MIT
/* The driver is what its module parameters say, whatever they are, and decodes in that shape. */

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"

static const char *parameter(const char *name)
{
	static char value[32];
	char path[100];
	FILE *file;

	snprintf(path, sizeof(path), "/sys/module/slvpu/parameters/%s", name);
	file = fopen(path, "r");
	if (!file || fscanf(file, "%31s", value) != 1)
		ksft_exit_fail_msg("cannot read %s\n", path);
	fclose(file);
	return value;
}

static bool is(const char *name, const char *value)
{
	return !strcmp(parameter(name), value);
}

/* clang-format off */
FIXTURE(shape) { struct client client; };
/* clang-format on */

FIXTURE_SETUP(shape)
{
	ASSERT_EQ(0, client_open(&self->client));
}

FIXTURE_TEARDOWN(shape)
{
	client_close(&self->client);
}

TEST_F(shape, offers_only_what_it_should)
{
	static const struct sequence monochrome = { 64, 64, SLVPU_SAMPLING_400, 8 };
	struct client *client = &self->client;
	struct v4l2_requestbuffers buffers = { .type = client->src_type };

	EXPECT_EQ(is("multiplanar", "Y"), V4L2_TYPE_IS_MULTIPLANAR(client->src_type));
	EXPECT_EQ(is("extensions", "Y"), client_has_control(client, SLVPU_CID_HEVC_VPS));
	EXPECT_EQ(is("extensions", "Y"), client_has_control(client, SLVPU_CID_VVC_SPS));
	EXPECT_EQ(is("extensions", "Y"), !client_negotiate(client, &monochrome));
	EXPECT_EQ(is("entry_points", "Y"),
		  client_has_control(client, V4L2_CID_STATELESS_HEVC_ENTRY_POINT_OFFSETS));
	EXPECT_EQ(is("decode_mode", "frame"),
		  !!client_set_menu(client, V4L2_CID_STATELESS_HEVC_DECODE_MODE, 0));
	EXPECT_EQ(is("decode_mode", "slice"),
		  !!client_set_menu(client, V4L2_CID_STATELESS_HEVC_DECODE_MODE, 1));
	EXPECT_EQ(is("start_code", "annexb"),
		  !!client_set_menu(client, V4L2_CID_STATELESS_HEVC_START_CODE, 0));
	EXPECT_EQ(is("start_code", "none"),
		  !!client_set_menu(client, V4L2_CID_STATELESS_HEVC_START_CODE, 1));

	buffers.memory = V4L2_MEMORY_MMAP;
	ASSERT_EQ(0, try_ioctl(client->video, VIDIOC_REQBUFS, &buffers));
	EXPECT_EQ(is("decode_mode", "frame"),
		  !(buffers.capabilities & V4L2_BUF_CAP_SUPPORTS_M2M_HOLD_CAPTURE_BUF));
}

TEST_F(shape, decodes)
{
	static const struct sequence sequence = { 96, 64, SLVPU_SAMPLING_420, 10 };
	long align = strtol(parameter("stride_align"), NULL, 10);
	struct client *client = &self->client;

	ASSERT_EQ(0, client_negotiate(client, &sequence));
	EXPECT_EQ((192 + align - 1) / align * align, client->format.bytesperline);
	ASSERT_EQ(0, client_start(client));
	EXPECT_EQ(EXACT, client_decode_stream(client, &sequence, 1, 2));
}

TEST_HARNESS_MAIN
