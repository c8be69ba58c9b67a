/* SPDX-License-Identifier: MIT */
/* Hands the library's jobs to an audit as a driver would, and lets a test change them on the way. */
#ifndef TESTS_AUDIT_REQUESTS_H
#define TESTS_AUDIT_REQUESTS_H

#include "firmware/board/audit/audit.h"
#include "firmware/rules/boards.h"
#include "tests/lib/jobs.h"

/**
 * struct sent - a request on its way
 * @job: that it is a part of
 * @payloads: in the order of the job's controls; a test may empty one
 * @bitstream: the buffer
 * @seen: what the driver adds
 */
struct sent {
	const struct backend_job *job;
	struct buffer payloads[JOB_MAX_CONTROLS];
	struct buffer bitstream;
	struct slvpu_accel_audit seen;
};

#define SENT(sent, name) ((sent)->payloads[HEVC_CONTROL_##name].data)
#define ON_BOARD(name) (SLVPU_BOARD_##name + 1)

/**
 * struct client - how a test's client behaves
 * @slice_based: a request has one slice
 * @no_start_codes: slices have none
 * @board: as the register of that name
 * @change: optional: changes each request
 */
struct client {
	bool slice_based;
	bool no_start_codes;
	uint32_t board;
	void (*change)(struct sent *sent);
};

/* What an audit has printed, whether it failed, and how many requests it refused. */
struct report {
	const char *text;
	bool failed;
	unsigned int refusals;
};

/* These audit the streams that match a pattern. The text lasts until the next call. */
struct report audit_samples(const char *pattern, struct client client);
struct report audit_vectors(const char *pattern, struct client client);

void assert_silent(struct report report);
void assert_says(struct report report, const char *words);

/* The report is not empty, and each of its lines has these words. */
void assert_says_only(struct report report, const char *words);

#endif
