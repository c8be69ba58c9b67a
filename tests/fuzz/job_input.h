/* SPDX-License-Identifier: MIT */
/* An input of the job fuzzer, taken apart. */
#ifndef TESTS_FUZZ_JOB_INPUT_H
#define TESTS_FUZZ_JOB_INPUT_H

#include "tests/fuzz/fuzz.h"

/* A job's controls and its bitstream. */
#define FUZZ_MAX_PARTS 12

/**
 * struct input_job - one job of an input
 * @header: as in the input
 * @job: its codec, controls and bitstream, which point into @parts
 * @parts: each in writable memory of exactly its size, so that ASan sees a read past its end
 * @part_count: how many there are
 */
struct input_job {
	struct fuzz_job header;
	struct fw_job job;
	void *parts[FUZZ_MAX_PARTS];
	int part_count;
};

/* Reads the jobs that follow the options, with zeros for what is cut off. Returns their number. */
int read_input_jobs(struct input_job jobs[FUZZ_MAX_JOBS], const uint8_t *data, size_t size);

void free_input_job(struct input_job *job);

#endif
