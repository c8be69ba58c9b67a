// SPDX-License-Identifier: MIT
/* The accelerator dies. Whoever runs this kills it on reading the word "decoding". */

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"

TEST(clients_get_errors_and_nothing_hangs)
{
	const struct sequence *small = &small_sequence;
	struct client client, late;

	ASSERT_EQ(0, client_begin(&client, small));
	ASSERT_EQ(EXACT, client_decode_stream(&client, small, 1, 2));
	ksft_print_msg("decoding\n");
	fflush(stdout);

	EXPECT_EQ(-EIO, client_decode_stream(&client, small, 1, 100000));
	EXPECT_EQ(SLVPU_CAUSE_DEVICE, client_call_error(&client).cause);
	EXPECT_EQ(0, client_stream(&client, client.dst_type, false));
	EXPECT_EQ(0, client_stream(&client, client.src_type, false));
	EXPECT_EQ(-EIO, client_begin(&late, small));
}

TEST_HARNESS_MAIN
