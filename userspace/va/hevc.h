/* SPDX-License-Identifier: MIT */
/* What V4L2's HEVC controls hold and VA-API's parameters do not. */
#ifndef USERSPACE_VA_HEVC_H
#define USERSPACE_VA_HEVC_H

#include "userspace/lib/hevc/job.h"

/*
 * Completes a job that keeps to the rules, from the headers of its slices. If they cannot be read,
 * &backend_job.unread_headers says why. Returns 0 or -ENOMEM.
 */
int va_hevc_read_headers(struct backend_job *job);

/* The DPB entry that a header's long-term picture is (8.3.2), or -1 unless there is just one. */
int va_hevc_find_long_term(const struct backend_job *job, const struct hevc_lt_ref *lt);

/* How many of the picture's long-term references a header takes from the SPS's candidates. */
int va_hevc_used_candidates(const struct backend_job *job, const struct hevc_slice *s);

/*
 * Makes up candidates for the SPS, with which the header @s gives the references that the job has.
 * Returns false if it finds none.
 */
bool va_hevc_invent_sets(struct hevc_sps_rps *rps, const struct backend_job *job,
			 const struct hevc_slice *s);

#endif
