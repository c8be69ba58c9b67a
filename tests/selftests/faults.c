// SPDX-License-Identifier: MIT
/* Faults that the driver survives. Most are repeated SLVPU_SOAK_ROUNDS times, or else four. */

#include <linux/media.h>
#include <signal.h>

#include "tests/selftests/harness.h"
#include "tests/selftests/system.h"
#include "tests/selftests/vvc_client.h"

static const struct sequence *const small = &small_sequence;

/* Returns once the driver has started the picture's command, which will never complete. */
static int submit_and_hang(struct client *client, const struct picture *picture)
{
	int ret = inject("fail_command", "1") ?: client_submit(client, picture);

	while (!ret && read_number(DEBUGFS "fail_command/times", "") > 0)
		usleep(1000);
	return ret;
}

/* The rounds take turns at each codec in each mode. */
static int decode_until_error(int round, int started)
{
	bool slice_based = round & 1, vvc = round & 2;
	struct client client;
	int ret;

	if (vvc) {
		ret = vvc_begin(&client, slice_based) ?: vvc_decode_stream(&client, 2);
	} else {
		ret = client_begin(&client, small) ?: client_set_mode(&client, slice_based, true);
		ret = ret ?: client_decode_stream(&client, small, 1, 1);
	}
	if (ret || write(started, "", 1) != 1)
		return UINT8_MAX;
	return vvc ? vvc_decode_stream(&client, 100000) :
		     client_decode_stream(&client, small, 1, 100000);
}

/* Return: a process that has decoded some pictures, and goes on until it meets an error. */
static pid_t start_busy_client(int round)
{
	int ends[2];
	pid_t pid;
	char byte;

	if (pipe(ends))
		return -1;
	pid = fork();
	if (!pid)
		_exit(abs(decode_until_error(round, ends[1])));
	close(ends[1]);
	if (read(ends[0], &byte, 1) != 1)
		pid = -1;
	close(ends[0]);

	/* So that the fault strikes at another moment in each round. */
	usleep(round * 7919 % 30000);
	return pid;
}

/* clang-format off */
FIXTURE(soak) { int rounds; };
/* clang-format on */

FIXTURE_SETUP(soak)
{
	self->rounds = soak_rounds(4);
	ASSERT_LT(0, self->rounds);
}

FIXTURE_TEARDOWN(soak)
{
	inject("fail_irq", "0");
	inject("fail_command", "0");
	EXPECT_EQ(0, write_text(TIMEOUT_MS, "4000"));
	EXPECT_EQ(EXACT, decode_afresh());
}

TEST_F_TIMEOUT(soak, a_client_is_killed_while_decoding, SOAK_SECONDS)
{
	struct client bystander;

	ASSERT_EQ(0, client_begin(&bystander, small));
	for (int round = 0; round < self->rounds; round++) {
		pid_t pid = start_busy_client(round);
		int status;

		ASSERT_LT(0, pid);
		ASSERT_EQ(0, kill(pid, SIGKILL));
		ASSERT_EQ(EXACT, client_decode_stream(&bystander, small, round, 1));
		ASSERT_EQ(pid, waitpid(pid, &status, 0));
		ASSERT_TRUE(WIFSIGNALED(status));
	}
	EXPECT_EQ(0, counter("resets"));
}

TEST_F_TIMEOUT(soak, the_driver_is_unbound_with_files_open, SOAK_SECONDS)
{
	for (int round = 0; round < self->rounds; round++) {
		pid_t pid = start_busy_client(round);
		struct client idle;
		int request, status;

		/* Its request lacks a capture buffer, and another request outlives both devices. */
		ASSERT_LT(0, pid);
		ASSERT_EQ(0, client_begin(&idle, small));
		ASSERT_EQ(0, client_stream(&idle, idle.dst_type, false));
		ASSERT_EQ(0, client_submit(&idle, intra_picture(small, 1, 1)));
		ASSERT_EQ(0, try_ioctl(idle.media, MEDIA_IOC_REQUEST_ALLOC, &request));

		ASSERT_EQ(0, unbind_driver());
		ASSERT_EQ(-ENODEV, client_wait_for_requests(&idle));
		ASSERT_EQ(pid, waitpid(pid, &status, 0));
		ASSERT_TRUE(WIFEXITED(status));
		status = WEXITSTATUS(status);
		ASSERT_TRUE(status == ENODEV || status == EIO || status == FLAGGED);

		client_close(&idle);
		ASSERT_EQ(-EIO, try_ioctl(request, MEDIA_REQUEST_IOC_QUEUE, NULL));
		close(request);
		ASSERT_EQ(0, bind_driver());
	}
}

TEST_F_TIMEOUT(soak, an_interrupt_is_lost, SOAK_SECONDS)
{
	struct client client;

	if (inject("fail_irq", "-1"))
		SKIP(return, NO_FAULT_INJECTION);
	ASSERT_EQ(0, client_begin(&client, small));
	for (int round = 0; round < self->rounds; round++) {
		long polled = counter("polled_completions");

		ASSERT_EQ(EXACT, client_decode(&client, intra_picture(small, 1, round), round));
		ASSERT_EQ(polled + 1, counter("polled_completions"));
	}
	EXPECT_EQ(0, counter("resets"));
}

TEST_F_TIMEOUT(soak, a_command_hangs, SOAK_SECONDS)
{
	struct client client, idle;

	if (inject("fail_command", "0"))
		SKIP(return, NO_FAULT_INJECTION);
	ASSERT_EQ(0, write_text(TIMEOUT_MS, "1000"));
	ASSERT_EQ(0, client_begin(&client, small));
	ASSERT_EQ(0, client_begin(&idle, small));
	ASSERT_EQ(EXACT, client_decode(&idle, intra_picture(small, 1, 1), 1));
	for (int round = 0; round < self->rounds; round++) {
		long resets = counter("resets");

		ASSERT_EQ(EXACT, client_decode(&client, intra_picture(small, 1, round), round));
		ASSERT_EQ(0, submit_and_hang(&client, inter_picture(small, 2, 1)));
		if (round % 2) {
			ASSERT_EQ(0, client_stream(&client, client.dst_type, false));
			ASSERT_EQ(0, client_stream(&client, client.dst_type, true));
		} else {
			ASSERT_EQ(FLAGGED, client_expect(&client, small, 2, round));
		}

		/* The reset lost the reference. */
		ASSERT_EQ(FLAGGED, client_decode(&client, inter_picture(small, 3, 1), round));
		if (round % 2 == 0)
			ASSERT_EQ(SLVPU_CAUSE_RESET, client_frame_error(&client).cause);
		ASSERT_EQ(resets + 1, counter("resets"));
	}
	EXPECT_EQ(FLAGGED, client_decode(&idle, inter_picture(small, 2, 1), 1));
	EXPECT_EQ(SLVPU_CAUSE_RESET, client_frame_error(&idle).cause);
}

TEST_F_TIMEOUT(soak, a_command_hangs_while_another_client_goes_on, SOAK_SECONDS)
{
	struct client client, other;

	if (inject("fail_command", "0"))
		SKIP(return, NO_FAULT_INJECTION);
	ASSERT_EQ(0, write_text(TIMEOUT_MS, "1000"));
	ASSERT_EQ(0, client_begin(&client, small));
	ASSERT_EQ(0, client_begin(&other, small));
	ASSERT_EQ(0, submit_and_hang(&client, intra_picture(small, 1, 1)));

	/* The reset may cost the other client a picture. */
	while (!client_has_frame(&client)) {
		int outcome = client_decode(&other, intra_picture(small, 1, 2), 2);

		ASSERT_TRUE(outcome == EXACT || outcome == FLAGGED);
	}
	EXPECT_EQ(FLAGGED, client_expect(&client, small, 1, 1));
}

TEST_HARNESS_MAIN
