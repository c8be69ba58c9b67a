/* SPDX-License-Identifier: MIT */
/* Tells from a container's sample how its NAL units are framed, as some records say it wrongly. */
#ifndef USERSPACE_LIB_STREAM_FRAMING_H
#define USERSPACE_LIB_STREAM_FRAMING_H

#include "userspace/lib/stream/nal.h"

/*
 * Returns the size of a whole sample's length prefixes, or 0 for start codes. That is @length_size
 * unless the sample does not fit it, and fits another. @settled says that earlier samples came.
 */
unsigned int framing_of_sample(const uint8_t *data, size_t size, unsigned int length_size,
			       bool settled);

#endif
