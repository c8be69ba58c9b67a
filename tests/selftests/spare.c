// SPDX-License-Identifier: MIT
/* Which pictures the driver lets the accelerator free, and what a client is told of that. */

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"

#define SEED 5

/* Ten such pictures are more than the accelerator keeps once they are spare. */
static const struct sequence large = { 4096, 2176, SLVPU_SAMPLING_420, 10 };
#define PICTURES (CLIENT_FRAMES - 2)

/* Its few slices leave most of it to be concealed. */
static int submit_large(struct client *client, struct picture *picture)
{
	picture->sps = sequence_sps(&large);
	return client_submit(client, picture) ?: client_wait_for_requests(client);
}

/* Takes a frame, which queues its buffer again. Return: the cause of its error, or an errno. */
static int receive(struct client *client)
{
	struct frame frame;

	return client_receive(client, &frame) ?: (int)client_frame_error(client).cause;
}

/* Return: as receive(), for a picture that refers to the first after many that do not list it. */
static int refer_far_back(bool queue_buffers_again)
{
	struct client client;
	int ret = client_begin(&client, &large);

	for (int timestamp = 1; ret >= 0 && timestamp <= PICTURES; timestamp++) {
		ret = submit_large(&client, intra_picture(&small_sequence, timestamp, SEED));
		if (!ret && queue_buffers_again)
			ret = receive(&client);
	}
	if (ret >= 0)
		ret = submit_large(&client, inter_picture(&small_sequence, PICTURES + 1, 1));
	while (ret >= 0 && client_has_frame(&client))
		ret = receive(&client);
	client_close(&client);
	return ret;
}

TEST(a_picture_whose_buffer_the_client_holds_is_kept)
{
	EXPECT_EQ(SLVPU_CAUSE_DAMAGED, refer_far_back(false));
}

TEST(one_whose_buffer_is_queued_again_is_freed_and_a_reference_says_so)
{
	EXPECT_EQ(SLVPU_CAUSE_NO_MEMORY, refer_far_back(true));
}

TEST_HARNESS_MAIN
