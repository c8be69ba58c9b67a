/* SPDX-License-Identifier: MIT */
/* Streams that some drivers accept, but cannot decode correctly. */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_QUIRKS_H
#define USERSPACE_LIB_BACKENDS_V4L2_QUIRKS_H

#include "userspace/lib/backends/v4l2/device.h"

/* Returns NULL, or why the driver would get this job wrong, in words that follow its path. */
const char *quirks_refusal(const struct device *d, const struct backend_job *job);

#endif
