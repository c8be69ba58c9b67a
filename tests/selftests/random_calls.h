/* SPDX-License-Identifier: MIT */
/*
 * Calls with random arguments, on descriptors that all threads share. Each of those has a fixed
 * number, so that a thread can close or replace one under the others and hit nothing else.
 */
#ifndef TESTS_SELFTESTS_RANDOM_CALLS_H
#define TESTS_SELFTESTS_RANDOM_CALLS_H

#include "tests/selftests/client.h"

/* A site is a set of shared descriptors that mostly belong together. */
#define SITES 2

/**
 * struct caller - one thread's state
 * @seed: for rand_r()
 * @site: where its calls go, as a rule
 * @fault: its fail-nth file, or -1
 */
struct caller {
	unsigned int seed;
	int site;
	int fault;
};

/* Return: a number below @limit. */
unsigned int pick(struct caller *caller, unsigned int limit);

/* Whether SIGUSR1 may break the calling thread's waits. */
void allow_interruptions(bool allow);

/* Return: 0 or a negative errno. */
int random_calls_init(void);

/* Closes every shared descriptor and mapping. */
void random_calls_exit(void);

/* Puts copies of a client's descriptors into the caller's site. */
void share_client(struct caller *caller, const struct client *client);

/* Return: whether the video file of the caller's site has a device. */
bool site_is_alive(const struct caller *caller);

void make_random_call(struct caller *caller);

/* Prints how often each call was made and worked. Return: how many kinds never worked. */
int report_calls(void);

#endif
