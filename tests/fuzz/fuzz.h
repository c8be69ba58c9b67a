/* SPDX-License-Identifier: MIT */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "firmware/firmware.h"

/* Larger pictures would cost time and reach no more code. */
#define FUZZ_MAX_SAMPLES (192 * 192)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds, const char *promise)
{
	if (holds)
		return;
	fprintf(stderr, "broken promise: %s\n", promise);
	abort();
}

/* An input of the job fuzzer is one byte of options, then up to this many jobs. */
#define FUZZ_MAX_JOBS 4

enum fuzz_job_flags {
	FUZZ_HAS_SCALING = 1 << 0,
	FUZZ_HAS_RANGE = 1 << 1,
	FUZZ_HAS_RANGE_SLICES = 1 << 2,
	FUZZ_IS_VVC = 1 << 3,
	FUZZ_HAS_ALF = 1 << 4,
	FUZZ_HAS_LMCS = 1 << 5,
};

/* Followed by the controls, in the order of fuzz_visit_controls(), then the bitstream. */
struct fuzz_job {
	uint8_t flags;
	uint8_t num_slices;
	uint16_t num_subpics;
	uint16_t bitstream_size;
	uint8_t refs[FW_MAX_REFS]; /* numbers of earlier jobs; any other value is a missing one */
};

/* Calls @visit for each control that @header says a job has, and stores what that returns. */
void fuzz_visit_controls(struct fw_job *job, const struct fuzz_job *header,
			 const void *(*visit)(void *opaque, const void *payload, size_t size),
			 void *opaque);

/* The format that a job's controls claim, checked or not. */
struct fw_format fuzz_format_of(const struct fw_job *job);

/* The firmware that the stream fuzzer links writes each job here, if it is set. */
extern FILE *recorded_jobs;

#endif
