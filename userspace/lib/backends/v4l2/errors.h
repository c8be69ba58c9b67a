/* SPDX-License-Identifier: MIT */
/* Asks a driver why something failed. One without our error controls gives %SLVPU_CAUSE_NONE. */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_ERRORS_H
#define USERSPACE_LIB_BACKENDS_V4L2_ERRORS_H

#include "uapi/slvpu-errors.h"
#include "userspace/lib/backends/v4l2/device.h"

/* Why the picture in capture buffer @index came back flagged. */
struct slvpu_ctrl_error errors_of_picture(const struct device *d, uint32_t index);

/* Why a call has just failed with @error. The reason is never empty. */
struct slvpu_ctrl_error errors_of_call(struct device *d, int error);

#endif
