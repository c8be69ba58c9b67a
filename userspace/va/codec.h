/* SPDX-License-Identifier: MIT */
/* All that the VA-API driver knows about a codec: its profiles, and its parameters as a job. */
#ifndef USERSPACE_VA_CODEC_H
#define USERSPACE_VA_CODEC_H

#include <va/va.h>

#include "userspace/lib/stream/codec.h"

struct context;

/**
 * struct va_profile - a profile
 * @id: as VA-API has it
 * @needed: the VA_RT_FORMAT_* bit of its deepest streams; a decoder without it lacks the profile
 * @rt_formats: the bits of all its streams
 */
struct va_profile {
	VAProfile id;
	uint32_t needed;
	uint32_t rt_formats;
};

/**
 * struct va_codec - a codec. Each function returns NULL, or why the picture cannot be decoded.
 * @codec: as the library has it
 * @profiles: those that it has
 * @profile_count: how many
 * @min_size: the least width and height of a picture
 * @picture_size: bytes in its picture parameters
 * @matrix_size: in its scaling matrices
 * @slice_size: in the parameters of a slice
 * @set_picture: takes picture parameters, whose references @context has
 * @set_matrix: takes scaling matrices
 * @add_slice: takes a slice, after @set_picture and with the same @picture. @data is the whole
 *	slice data buffer.
 * @check: applies the kernel driver's rules, to name a cause where that would give only a number.
 *	It then adds to the job what can be known only once all its slices are there.
 */
struct va_codec {
	const struct codec *codec;
	const struct va_profile *profiles;
	size_t profile_count;
	uint32_t min_size;
	size_t picture_size;
	size_t matrix_size;
	size_t slice_size;
	const char *(*set_picture)(struct backend_job *job, const void *picture,
				   const struct context *context);
	const char *(*set_matrix)(struct backend_job *job, const void *matrix);
	const char *(*add_slice)(struct backend_job *job, const void *picture, const void *slice,
				 const uint8_t *data, size_t size);
	const char *(*check)(struct backend_job *job);
};

/* The picture of that order count in that surface, or NULL if the context has decoded none. */
struct picture *context_find_reference(const struct context *context, VASurfaceID id,
				       int32_t order_count);

extern const struct va_codec va_hevc;

#define VA_CODECS 1
extern const struct va_codec *const va_codecs[VA_CODECS];

#endif
