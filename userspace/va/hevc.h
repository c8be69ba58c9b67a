/* SPDX-License-Identifier: MIT */
/*
 * VA-API's HEVC parameters as V4L2 controls. A function that returns text returns NULL, or why it
 * failed. VA-API carries neither entry points nor the size of the long-term reference set.
 */
#ifndef USERSPACE_VA_HEVC_H
#define USERSPACE_VA_HEVC_H

#include <va/va.h>

#include "userspace/lib/job.h"

/* @refs has the picture in each of the parameters' ReferenceFrames, or NULL. */
const char *va_hevc_set_picture(struct job *job, const VAPictureParameterBufferHEVC *p,
				struct picture *const *refs);
const char *va_hevc_set_scaling(struct job *job, const VAIQMatrixBufferHEVC *matrix);

/* After va_hevc_set_picture(), with the same @p. @data is the whole slice data buffer. */
const char *va_hevc_add_slice(struct job *job, const VAPictureParameterBufferHEVC *p,
			      const VASliceParameterBufferHEVC *s, const uint8_t *data,
			      size_t size);

/* Applies the driver's rules, which can name a cause where the driver gives only a number. */
const char *va_hevc_check(const struct job *job);

#endif
