// SPDX-License-Identifier: MIT
/* Contexts share the accelerator, and nothing else. */

#include <poll.h>

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"

#define GOOD_CLIENTS 8
#define MAX_STREAMING 32

/* By chance, one sample in 252 is the pattern's. */
#define CHANCE_PERCENT 2

static const struct sequence *const small = &small_sequence;

static int decode_own_stream(int number)
{
	struct sequence sequence = { 32 * (1 + number % 3), 32 * (1 + number % 2), number % 4,
				     number < 4 ? 8 : 10 };
	struct client client;
	int ret = client_begin(&client, &sequence);

	ret = ret ?: client_set_mode(&client, number % 3 == 1, number % 2);
	return ret ?: client_decode_stream(&client, &sequence, 1000 * number, 12);
}

static void spoil(void *data, size_t size, unsigned int *seed, int bytes)
{
	while (bytes--)
		((uint8_t *)data)[rand_r(seed) % size] = rand_r(seed);
}

static struct picture *garbage_picture(unsigned int number, unsigned int *seed)
{
	struct picture *picture = rand_r(seed) % 2 ? intra_picture(small, number, number) :
						     inter_picture(small, number, number - 1);

	spoil(&picture->sps, sizeof(picture->sps), seed, rand_r(seed) % 4 == 0);
	spoil(&picture->pps, sizeof(picture->pps), seed, rand_r(seed) % 3);
	spoil(&picture->decode, sizeof(picture->decode), seed, rand_r(seed) % 8);
	for (unsigned int i = 0; i < picture->num_slices; i++) {
		picture->slices[i].bit_size = 8 * 400;
		spoil(&picture->slices[i], sizeof(picture->slices[i]), seed, rand_r(seed) % 4);
		spoil(picture->data[i] + 2, 398, seed, 800);
	}
	return picture;
}

/* Until every process has closed the pipe @others. Return: pictures that came back, or an error. */
static int send_garbage(int others)
{
	struct pollfd running = { others, POLLIN, 0 };
	unsigned int seed = 1, number = 1;
	struct client client;
	struct frame frame;
	int ret = client_begin(&client, small);
	int pictures = 0;

	while (!ret && (pictures < 20 || !poll(&running, 1, 0))) {
		ret = client_submit(&client, garbage_picture(number++, &seed));
		if (ret == -EINVAL) {
			ret = 0;
		} else if (!ret) {
			ret = client_receive(&client, &frame);
			pictures++;
		}
	}
	return ret ?: client_wait_for_requests(&client) ?: pictures;
}

TEST(eight_decode_exactly_while_a_ninth_sends_garbage)
{
	int ends[2], status;

	ASSERT_EQ(0, pipe(ends));
	for (int i = 0; i < GOOD_CLIENTS; i++) {
		pid_t pid = fork();

		ASSERT_LE(0, pid);
		if (!pid)
			_exit(decode_own_stream(i));
	}
	close(ends[1]);
	EXPECT_LE(20, send_garbage(ends[0]));
	for (int i = 0; i < GOOD_CLIENTS; i++) {
		ASSERT_LT(0, wait(&status));
		EXPECT_EQ(0, status);
	}
}

/* Return: how much of pattern @seed a new context's first picture shows, if it is flagged. */
static int leak_percent(const struct picture *picture, uint32_t seed)
{
	struct client client;
	struct frame frame;
	int ret = client_begin(&client, small);

	ret = ret ?: client_submit(&client, picture);
	ret = ret ?: client_receive(&client, &frame);
	ret = ret || !frame.failed ? 100 : pattern_percent(&frame.pixels, small, seed);
	client_close(&client);
	return ret;
}

static struct picture *mostly_missing_picture(void)
{
	struct picture *picture = intra_picture(small, 1, 99);

	picture->num_slices = 1;
	picture->slices[0].bit_size = 8 * 8;
	return picture;
}

TEST(pixels_of_a_running_context_stay_its_own)
{
	struct client owner;

	ASSERT_EQ(0, client_begin(&owner, small));
	ASSERT_EQ(EXACT, client_decode(&owner, intra_picture(small, 1, 5), 5));
	EXPECT_GE(CHANCE_PERCENT, leak_percent(inter_picture(small, 2, 1), 5));
	EXPECT_GE(CHANCE_PERCENT, leak_percent(mostly_missing_picture(), 5));
	EXPECT_EQ(EXACT, client_decode(&owner, inter_picture(small, 2, 1), 5));
}

TEST(pixels_of_a_closed_context_do_not_reach_its_successor)
{
	for (int round = 0; round < 2; round++) {
		struct client owner;

		ASSERT_EQ(0, client_begin(&owner, small));
		for (int i = 0; i < CLIENT_FRAMES; i++)
			ASSERT_EQ(EXACT, client_decode(&owner, intra_picture(small, i, 5), 5));
		client_close(&owner);
		EXPECT_GE(CHANCE_PERCENT, leak_percent(round ? mostly_missing_picture() :
							       inter_picture(small, 2, 1),
						       5));
	}
}

TEST(a_request_with_controls_of_another_context_is_not_queued)
{
	struct v4l2_ctrl_hevc_sps sps = sequence_sps(small);
	struct client client, other;
	int request;

	ASSERT_EQ(0, client_begin(&client, small));
	ASSERT_EQ(0, client_open(&other));
	request = client_prepare(&client, intra_picture(small, 1, 5), 0, 4, 0);
	ASSERT_LE(0, request);
	ASSERT_EQ(0, client_set_control(&other, request, V4L2_CID_STATELESS_HEVC_SPS, &sps,
					sizeof(sps)));
	EXPECT_EQ(-EINVAL, client_queue(&client));

	client_close(&other);
	ASSERT_EQ(0, client_queue(&client));
	EXPECT_EQ(EXACT, client_expect(&client, small, 1, 5));
	EXPECT_EQ(0, client_wait_for_requests(&client));
}

TEST(new_buffers_are_zeroed)
{
	struct client client;
	size_t set = 0;

	ASSERT_EQ(0, client_begin(&client, small));
	for (int i = 0; i < CLIENT_FRAMES; i++)
		for (size_t byte = 0; byte < client.dst[i].size; byte++)
			set += client.dst[i].data[byte] != 0;
	EXPECT_EQ(0, set);
}

TEST(streaming_is_refused_past_the_last_session)
{
	static struct client clients[MAX_STREAMING + 1];
	struct client *last = &clients[MAX_STREAMING];

	for (int i = 0; i < MAX_STREAMING; i++)
		ASSERT_EQ(0, client_begin(&clients[i], small));
	ASSERT_EQ(-EBUSY, client_begin(last, small));
	EXPECT_EQ(EXACT, client_decode_stream(last - 1, small, 1, 1));

	client_close(&clients[0]);
	ASSERT_EQ(0, try_ioctl(last->video, VIDIOC_STREAMON, &last->dst_type));
	EXPECT_EQ(EXACT, client_decode_stream(last, small, 1, 1));
}

TEST_HARNESS_MAIN
