/* SPDX-License-Identifier: MIT */
/* A fixture, "stream": a client that is streaming small_sequence, once in each decode mode. */
#ifndef TESTS_SELFTESTS_MODES_H
#define TESTS_SELFTESTS_MODES_H

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"

/* clang-format off */
FIXTURE(stream) { struct client client; };
FIXTURE_VARIANT(stream) { bool slice_based; bool start_codes; };
FIXTURE_VARIANT_ADD(stream, frames) { .slice_based = false, .start_codes = true };
FIXTURE_VARIANT_ADD(stream, slices) { .slice_based = true, .start_codes = false };
/* clang-format on */

FIXTURE_SETUP(stream)
{
	ASSERT_EQ(0, client_begin(&self->client, &small_sequence));
	ASSERT_EQ(0, client_set_mode(&self->client, variant->slice_based, variant->start_codes));
}

/* Whatever the test did, both queues stop, and that completes every request. */
FIXTURE_TEARDOWN(stream)
{
	EXPECT_EQ(0, client_stream(&self->client, self->client.src_type, false));
	EXPECT_EQ(0, client_stream(&self->client, self->client.dst_type, false));
	client_close(&self->client);
}

#endif
