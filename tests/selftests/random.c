// SPDX-License-Identifier: MIT
/*
 * Usage: random [SECONDS [SEED]]
 *
 * Threads make random calls on each other's files, while the main thread interrupts them, unbinds
 * the driver and makes commands hang. In between they decode on files of their own, where every
 * picture must be exact. The kernel's checkers judge the rest. The seed fixes each thread's random
 * numbers, but not how the threads interleave. The driver must be multi-planar.
 */

#include <kselftest.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

#include "tests/selftests/random_calls.h"
#include "tests/selftests/system.h"
#include "tests/selftests/vvc_client.h"

#define THREADS 4
#define DEFAULT_SECONDS 10
#define TICK_US 20000
#define STUCK_SECONDS 300
#define MAX_HANG_SECONDS 12

/* Other threads may take a shared client's frames, so it does not wait long for them. */
#define SHARED_PATIENCE_MS 200

struct thread {
	pthread_t id;
	struct caller caller;
	atomic_long last_seen;
	atomic_bool ended;
};

static struct thread threads[THREADS];
static atomic_bool stopping;
static atomic_long activities;

/* Odd while the main thread does something that may cost any client its pictures. */
static atomic_uint upheavals;

static atomic_long private_exact, private_cut_short, private_wrong, shared_exact, shared_other;
static long unbinds, hangs, failed_binds;

static long now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec;
}

/* Both codecs, both modes, and both kinds of capture buffer. */
static int begin(struct caller *caller, struct client *client, bool vvc)
{
	bool slice_based = pick(caller, 2), imported = !pick(caller, 3);
	int ret;

	if (vvc)
		return vvc_begin(client, slice_based);
	ret = client_open(client) ?: client_negotiate(client, &small_sequence);
	ret = ret ?: client_set_mode(client, slice_based, pick(caller, 2));
	if (!ret && imported)
		ret = client_allocate_dmabufs(client);
	return ret ?: client_start(client);
}

static int decode_two(struct caller *caller, struct client *client, bool vvc)
{
	return vvc ? vvc_decode_stream(client, 2) :
		     client_decode_stream(client, &small_sequence, pick(caller, 1000), 1);
}

static void decode_in_private(struct caller *caller)
{
	unsigned int before = upheavals;
	bool vvc = !pick(caller, 3);
	struct client client;
	long resets;
	bool upset;
	int ret;

	allow_interruptions(false);
	resets = counter("resets");
	ret = begin(caller, &client, vvc);
	for (int pairs = 1 + (int)pick(caller, 4); !ret && pairs--;) {
		ret = decode_two(caller, &client, vvc);
		private_exact += ret ? 0 : 2;
	}
	client_close(&client);
	upset = resets != counter("resets") || before % 2 || before != upheavals;
	allow_interruptions(true);

	if (ret == SILENTLY_WRONG || (ret && !upset)) {
		ksft_print_msg("a private %s client got %d\n", vvc ? "VVC" : "HEVC", ret);
		private_wrong++;
	} else if (ret) {
		private_cut_short++;
	}
}

static void make_calls(struct caller *caller, unsigned int limit)
{
	for (unsigned int calls = pick(caller, limit); calls-- && !stopping;)
		make_random_call(caller);
}

/* The site keeps the files when the client has gone. */
static void decode_in_public(struct caller *caller)
{
	bool vvc = !pick(caller, 3);
	struct client client;

	if (!begin(caller, &client, vvc)) {
		client.patience_ms = SHARED_PATIENCE_MS;
		share_client(caller, &client);
		for (int rounds = (int)pick(caller, 16); rounds-- && !stopping;) {
			if (decode_two(caller, &client, vvc) == EXACT) {
				shared_exact += 2;
			} else {
				shared_other++;
				client_stop(&client);
				client.reaped = client.queued;
				client_start(&client);
			}
			make_calls(caller, 8);
		}
	}
	client_close(&client);
}

static void *run_thread(void *argument)
{
	struct thread *thread = argument;
	struct caller *caller = &thread->caller;

	if (caller->fault >= 0)
		caller->fault = fail_nth_open();
	while (!stopping) {
		unsigned int activity = pick(caller, 8);

		caller->site = (int)pick(caller, SITES);
		if (activity == 0)
			decode_in_private(caller);
		else if (activity < 3 || (activity < 7 && !site_is_alive(caller)))
			decode_in_public(caller);
		else
			make_calls(caller, 120);
		thread->last_seen = now();
		activities++;
	}
	thread->ended = true;
	return NULL;
}

static void ignore(int signal)
{
}

/* Breaks the threads' waits, of which some would never end. Return: whether any still runs. */
static bool tick(void)
{
	bool running = false;

	usleep(TICK_US);
	for (int i = 0; i < THREADS; i++) {
		if (threads[i].ended)
			continue;
		if (now() - threads[i].last_seen > STUCK_SECONDS)
			ksft_exit_fail_msg("thread %d is stuck\n", i);
		pthread_kill(threads[i].id, SIGUSR1);
		running = true;
	}
	return running;
}

static void rebind(struct caller *caller)
{
	failed_binds += !!unbind_driver();
	for (int ticks = (int)pick(caller, 4); ticks--;)
		tick();
	failed_binds += !!bind_driver();
	silence_driver_faults();
	unbinds++;
}

static void hang_a_command(void)
{
	long resets = counter("resets"), deadline = now() + MAX_HANG_SECONDS;

	write_text(TIMEOUT_MS, "500");
	inject("fail_command", "1");
	while (counter("resets") == resets && now() < deadline)
		tick();
	inject("fail_command", "0");
	hangs += counter("resets") != resets;

	/* The count rises as a reset begins. This new client waits for its end. */
	write_text(TIMEOUT_MS, "4000");
	decode_afresh();
}

/* It goes by the work done and not by time, so that a slow guest also gets far in between. */
static void disturb(struct caller *caller, long seconds)
{
	long end = now() + seconds;

	while (now() < end) {
		for (long next = activities + 10 + pick(caller, 60);
		     activities < next && now() < end;)
			tick();
		upheavals++;
		if (caller->fault >= 0 && !pick(caller, 4))
			hang_a_command();
		else
			rebind(caller);
		upheavals++;
	}
}

static void run(unsigned int seed, long seconds)
{
	const struct sigaction action = { .sa_handler = ignore };
	struct caller caller = { .seed = seed, .fault = fail_nth_prepare() ? 0 : -1 };

	sigaction(SIGUSR1, &action, NULL);
	for (int i = 0; i < THREADS; i++) {
		threads[i].caller = (struct caller){ rand_r(&caller.seed), 0, caller.fault };
		threads[i].last_seen = now();
		if (pthread_create(&threads[i].id, NULL, run_thread, &threads[i]))
			ksft_exit_fail_msg("cannot start a thread\n");
	}
	disturb(&caller, seconds);
	stopping = true;
	while (tick())
		continue;
	for (int i = 0; i < THREADS; i++)
		pthread_join(threads[i].id, NULL);

	/* With nothing open, this brings /dev/video0 back. */
	random_calls_exit();
	rebind(&caller);
}

int main(int argc, char **argv)
{
	long seconds = argc > 1 ? strtol(argv[1], NULL, 10) : DEFAULT_SECONDS;
	unsigned int seed = argc > 2 ? strtoul(argv[2], NULL, 10) : (unsigned int)time(NULL);
	int ret;

	setlinebuf(stdout);
	ksft_print_header();
	ksft_set_plan(3);
	ksft_print_msg("seed %u, for %ld seconds\n", seed, seconds);
	ret = device_address() ? random_calls_init() : -ENODEV;
	if (ret)
		ksft_exit_fail_msg("cannot use the driver: %s\n", strerror(-ret));
	run(seed, seconds);

	ksft_print_msg("%d kinds of call never worked\n", report_calls());
	ksft_print_msg("%ld unbinds, %ld hung commands\n", unbinds, hangs);
	ksft_print_msg("shared clients: %ld exact pictures, %ld upsets\n", (long)shared_exact,
		       (long)shared_other);
	ksft_print_msg(
		"private clients: %ld exact pictures, %ld cut short by an unbind or a reset\n",
		(long)private_exact, (long)private_cut_short);

	ksft_test_result(!private_wrong && private_exact + shared_exact,
			 "pictures decode, and random calls harm no other client\n");
	ksft_test_result(!failed_binds, "the driver unbinds and binds among random calls\n");
	ksft_test_result(decode_afresh() == EXACT && read_number(REFERENCES, "") == 0,
			 "afterwards the driver decodes, and nothing holds it\n");
	ksft_finished();
}
