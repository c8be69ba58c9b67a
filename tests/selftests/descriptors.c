// SPDX-License-Identifier: MIT
/* Each call that makes a descriptor, repeated until the process has no more. */

#include <fcntl.h>
#include <linux/media.h>
#include <sys/resource.h>

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"
#include "tests/selftests/system.h"

#define MAX_DESCRIPTORS 48

/* Each of these returns a descriptor. */
static int allocate_request(struct client *client)
{
	int fd;

	return try_ioctl(client->media, MEDIA_IOC_REQUEST_ALLOC, &fd) ?: fd;
}

static int export_buffer(struct client *client)
{
	struct v4l2_exportbuffer export = { .type = client->dst_type };

	return try_ioctl(client->video, VIDIOC_EXPBUF, &export) ?: export.fd;
}

static int open_again(int fd)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	fd = open(path, O_RDWR);
	return fd < 0 ? -errno : fd;
}

static int open_video_again(struct client *client)
{
	return open_again(client->video);
}

static int open_media_again(struct client *client)
{
	return open_again(client->media);
}

/* clang-format off */
FIXTURE(descriptors) { struct client client; };
FIXTURE_VARIANT(descriptors) { int (*make)(struct client *client); };
FIXTURE_VARIANT_ADD(descriptors, requests) { allocate_request };
FIXTURE_VARIANT_ADD(descriptors, exported_buffers) { export_buffer };
FIXTURE_VARIANT_ADD(descriptors, video_files) { open_video_again };
FIXTURE_VARIANT_ADD(descriptors, media_files) { open_media_again };
/* clang-format on */

FIXTURE_SETUP(descriptors)
{
	const struct rlimit limit = { MAX_DESCRIPTORS, MAX_DESCRIPTORS };

	ASSERT_EQ(0, setrlimit(RLIMIT_NOFILE, &limit));
	ASSERT_EQ(0, client_begin(&self->client, &small_sequence));
}

FIXTURE_TEARDOWN(descriptors)
{
	client_close(&self->client);
}

TEST_F(descriptors, run_out_with_emfile_and_decoding_goes_on)
{
	long references = read_number(REFERENCES, "");
	int fds[MAX_DESCRIPTORS];
	int count = 0;

	ASSERT_LT(0, references);
	while ((fds[count] = variant->make(&self->client)) >= 0)
		count++;
	EXPECT_LT(0, count);
	EXPECT_EQ(-EMFILE, fds[count]);
	EXPECT_EQ(-EMFILE, variant->make(&self->client));
	EXPECT_EQ(EXACT, client_decode_stream(&self->client, &small_sequence, 1, 1));

	while (count--)
		close(fds[count]);
	EXPECT_EQ(references, read_number(REFERENCES, ""));
	EXPECT_LE(0, variant->make(&self->client));
}

TEST_HARNESS_MAIN
