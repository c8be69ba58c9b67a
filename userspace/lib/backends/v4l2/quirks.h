/* SPDX-License-Identifier: MIT */
/* Where drivers depart from the interface: what they get wrong, and what they want otherwise. */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_QUIRKS_H
#define USERSPACE_LIB_BACKENDS_V4L2_QUIRKS_H

#include "userspace/lib/backends/v4l2/device.h"

/* Returns NULL, or why the driver would get this job wrong, in words that follow its path. */
const char *quirks_refusal(const struct device *d, const struct backend_job *job);

/*
 * Changes @payload, a request's copy of the job's control number @index, to what the driver expects.
 * Returns 0 or -ENOMEM.
 */
int quirks_amend(const struct device *d, const struct backend_job *job, unsigned int index,
		 struct buffer *payload);

/* Whether all requests in flight must have the same number of slices. */
bool quirks_one_slice_count(const struct device *d);

/* How many zeros a request's payload must have after @size bytes of slices. */
size_t quirks_padding(const struct device *d, size_t size);

/* How many zeros must follow the payload in its buffer. */
size_t quirks_overread(const struct device *d);

#endif
