/* SPDX-License-Identifier: MIT */
/* The jobs that the library makes of streams, with no backend to decode them. */
#ifndef TESTS_LIB_JOBS_H
#define TESTS_LIB_JOBS_H

#include "tests/firmware/unit.h"
#include "userspace/lib/hevc/hevc.h"

/* The job's picture still holds its references. */
typedef void job_handler(void *opaque, const struct backend_job *job);

/* The first element of one of an HEVC job's controls. */
#define JOB_CONTROL(job, name) ((job)->controls[HEVC_CONTROL_##name].data)

/* Takes the bundled streams whose names match a pattern. */
void for_each_sample_job(const char *pattern, job_handler *handle, void *opaque);

/* Likewise for those of $SLVPU_VECTORS. Skips the test if there are none. */
void for_each_vector_job(const char *pattern, job_handler *handle, void *opaque);
void skip_without_vectors(void);

/* The stream that the job at hand is from. It is taken for VVC unless its name ends in .hevc. */
extern const char *job_stream;
extern const struct codec *job_codec;

#endif
