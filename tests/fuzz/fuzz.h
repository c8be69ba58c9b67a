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
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned int seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

static inline void require(bool holds, const char *promise)
{
	if (holds)
		return;
	fprintf(stderr, "broken promise: %s\n", promise);
	abort();
}

/* An input of the job fuzzer is one byte of options, then up to this many jobs. */
#define FUZZ_MAX_JOBS 4

/* Followed by the controls, in the order that its codec visits them, then the bitstream. */
struct fuzz_job {
	uint8_t codec; /* an enum fw_codec, modulo their number */
	uint8_t flags; /* the codec's: which of its optional controls follow */
	uint8_t num_slices;
	uint8_t num_subpics;
	uint16_t bitstream_size;
	uint8_t refs[FW_MAX_REFS]; /* numbers of earlier jobs; any other value is a missing one */
};

typedef const void *(*fuzz_visitor)(void *opaque, const void *payload, size_t size);

/* Within &fuzz_codec.visit_controls, where c points at the controls. */
#define VISIT(member, count) (c->member = visit(opaque, c->member, (count) * sizeof(*c->member)))

/**
 * struct fuzz_codec - what both fuzzers know about a codec's controls
 * @describe: fills in the flags and counts of a job's header. Returns false if they do not fit.
 * @visit_controls: calls a visitor for each control that a header says a job has, and stores what
 *	that returns
 * @format: that which the controls claim, checked or not, for the job's picture or a reference
 * @check: applies the rules of firmware/rules
 * @shrink: cuts a job that keeps the rules down to about a size, and drops the slices that then lie
 *	outside. Its controls must be in writable memory.
 */
struct fuzz_codec {
	bool (*describe)(const struct fw_job *job, struct fuzz_job *header);
	void (*visit_controls)(struct fw_job *job, const struct fuzz_job *header,
			       fuzz_visitor visit, void *opaque);
	struct fw_format (*format)(const struct fw_job *job, int ref);
	const char *(*check)(const struct fw_job *job);
	void (*shrink)(struct fw_job *job, int width, int height);
};

/* In place of the index of a reference. */
#define FUZZ_OWN_PICTURE (-1)

extern const struct fuzz_codec fuzz_hevc, fuzz_vvc;

static const struct fuzz_codec *const fuzz_codecs[] = {
	[FW_CODEC_HEVC] = &fuzz_hevc,
	[FW_CODEC_VVC] = &fuzz_vvc,
};

#define FUZZ_CODECS (sizeof(fuzz_codecs) / sizeof(*fuzz_codecs))

static inline struct fw_format fuzz_format_of(const struct fw_job *job, int ref)
{
	struct fw_format format = fuzz_codecs[job->codec]->format(job, ref);

	format.sample_bytes = format.depth[0] > 8 || format.depth[1] > 8 ? 2 : 1;
	return format;
}

/* Returns the lesser of a length and a limit, which is first rounded up to a whole unit. */
static inline int fuzz_shorten(int length, int limit, int log2_unit)
{
	limit = (((limit - 1) >> log2_unit) + 1) << log2_unit;
	return length < limit ? length : limit;
}

/* The firmware that the stream fuzzer links writes each job here, if it is set. */
extern FILE *recorded_jobs;

#endif
