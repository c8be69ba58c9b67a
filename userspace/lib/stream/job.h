/* SPDX-License-Identifier: MIT */
/* One picture as a codec hands it to a backend: V4L2 control payloads and slices. */
#ifndef USERSPACE_LIB_STREAM_JOB_H
#define USERSPACE_LIB_STREAM_JOB_H

#include "userspace/lib/base/buffer.h"
#include "userspace/lib/stream/picture.h"

#define JOB_MAX_CONTROLS 16

struct job_slice {
	uint32_t size;
	uint32_t entry_points;
};

/**
 * struct backend_job - a picture to decode
 * @picture: the picture, which holds its references
 * @target: the buffer to decode it into, or NULL to leave that to the backend. Only a V4L2 backend
 *	takes one, and then from every job; the frame gets no components.
 * @largest: its format at the largest size in its sequence, which buffers are made for
 * @dpb_size: how many pictures the stream keeps at most
 * @controls: the payloads, in the order of the codec's table of controls; an empty one is left out
 * @essential: a bit for each of @controls without which this picture cannot be decoded
 * @unread_headers: NULL, or why @controls lack what only the slice headers tell. Our own driver
 *	needs none of that, but others do.
 * @bitstream: the slices' NAL units back to back, with no start codes
 * @slices: a &struct job_slice for each
 */
struct backend_job {
	struct picture *picture;
	const struct slvpu_buffer *target;
	struct slvpu_format largest;
	unsigned int dpb_size;
	struct buffer controls[JOB_MAX_CONTROLS];
	uint32_t essential;
	const char *unread_headers;
	struct buffer bitstream;
	struct buffer slices;
};

static inline void job_free(struct backend_job *job)
{
	for (int i = 0; i < JOB_MAX_CONTROLS; i++)
		buffer_free(&job->controls[i]);
	buffer_free(&job->bitstream);
	buffer_free(&job->slices);
}

static inline unsigned int job_slice_count(const struct backend_job *job)
{
	return job->slices.size / sizeof(struct job_slice);
}

#endif
