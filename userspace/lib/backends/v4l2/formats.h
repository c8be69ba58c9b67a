/* SPDX-License-Identifier: MIT */
/* Settles a decoder's formats: steps 1 to 5 of "Initialization" in dev-stateless-decoder.rst. */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_FORMATS_H
#define USERSPACE_LIB_BACKENDS_V4L2_FORMATS_H

#include "firmware/rules/layouts.h"
#include "userspace/lib/backends/v4l2/device.h"

/*
 * Sets both formats for a job's pictures; neither queue may have buffers, and no epoll set may hold
 * the video node, which may be opened anew. The sizes in @capture are
 * the driver's, which may keep more than samples in a buffer. Returns 0; -ENOTSUP if the driver
 * refuses them or offers nothing that we can read; or another error if it has failed. After a
 * refusal @capture is all zero, but for its code if we know none of the formats on offer.
 */
int formats_negotiate(struct device *d, const struct backend_job *job, size_t bitstream_size,
		      struct slvpu_geometry *capture);

/* After that: asks for another capture format. If it returns false, that format is undefined. */
bool formats_select(const struct device *d, const struct slvpu_format *format, uint32_t fourcc,
		    struct slvpu_geometry *capture);

/* Whether a &struct slvpu_component can point into a buffer of this format. */
static inline bool formats_is_plain(uint32_t fourcc)
{
	return slvpu_pix_format_find(fourcc);
}

#endif
