// SPDX-License-Identifier: MIT
/* The linker sends the library's allocations here, to be counted or failed. */
#include <errno.h>
#include <stdlib.h>

#include "tests/lib/client.h"

static long allocations, failing_allocation;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *memory, size_t size);

void *__wrap_malloc(size_t size)
{
	return ++allocations == failing_allocation ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
	return ++allocations == failing_allocation ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *memory, size_t size)
{
	return ++allocations == failing_allocation ? NULL : __real_realloc(memory, size);
}

static void send_sample(struct client *c, const struct sample *sample, int times)
{
	while (times--)
		client_send(c, (struct slvpu_packet){ .data = sample->data, .size = sample->size });
}

static void a_steady_stream_allocates_nothing(void **state)
{
	struct sample sample = load_sample("open-gop.hevc");
	struct client c;

	client_open(&c, 1, SLVPU_VERIFY);
	send_sample(&c, &sample, 3);
	allocations = 0;
	send_sample(&c, &sample, 10);
	client_drain(&c);
	assert_int_equal(allocations, 0);
	assert_int_equal(c.count, 13 * 24);
	slvpu_close(c.decoder);
	free(sample.data);
}

static void a_failed_allocation_is_reported_or_harmless(void **state)
{
	struct sample sample = load_sample("slices.hevc");
	bool failed = true;

	for (long nth = 1; failed; nth++) {
		struct client c;

		client_open(&c, 1, 0);
		allocations = 0;
		failing_allocation = nth;
		send_sample(&c, &sample, 1);
		client_drain(&c);
		failed = allocations >= nth;
		failing_allocation = 0;
		if (*c.messages.last)
			assert_true(failed && (!c.error || c.error == -ENOMEM));
		else
			client_expect(&c, sample.md5);
		slvpu_close(c.decoder);
	}
	free(sample.data);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_steady_stream_allocates_nothing),
		cmocka_unit_test(a_failed_allocation_is_reported_or_harmless),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
