/* SPDX-License-Identifier: MIT */
/* A picture, from its first slice header until the last holder of its frame lets go. */
#ifndef USERSPACE_LIB_STREAM_PICTURE_H
#define USERSPACE_LIB_STREAM_PICTURE_H

#include <stdatomic.h>

#include "userspace/include/slvpu.h"
#include "userspace/lib/base/buffer.h"
#include "userspace/lib/base/log.h"

#define PICTURE_MAX_REFS 16

enum picture_marking {
	UNUSED_FOR_REFERENCE,
	SHORT_TERM_REFERENCE,
	LONG_TERM_REFERENCE,
};

struct inspection;
struct picture_pool;

/**
 * struct picture - what the library knows about a picture
 * @frame: what the caller sees of it
 * @offset: of its first slice in the stream
 * @hashes: a &struct picture_hash for each of its hash SEI messages; the memory stays in the pool
 * @scaling_window: the left, right, top and bottom offsets, in a codec that resamples references
 * @pic_struct: from its picture timing SEI message, in a codec whose controls carry that
 * @is_field: its SPS says that it is a field, whether or not an SEI message says which
 * @marking: whether later pictures may refer to it
 * @needed_for_output: it waits in the DPB for its turn
 * @latency: PicLatencyCount
 * @discard: the caller wants no frame of it
 * @missing: it is referred to, but never arrived
 * @generated: it is missing by design, as the pictures before a point of random access are
 * @stand_in: for a missing picture, the one that takes its place, or NULL
 * @refs: until it is done, the picture behind each entry of its controls' DPB, or NULL
 * @used_refs: a bit for each of @refs that is in one of its reference picture lists
 * @done: the backend has finished with it
 * @surface: the backend's memory for its samples; NULL if it could not be decoded
 * @release_surface: frees that memory, on any thread
 * @inspection: the memory behind the frame's record of its coding, or NULL
 * @next_output: its place in the DPB's output queue
 * @next_pending: its place among the pictures that the backend works on, or in the pool
 * @count: references to this structure
 * @pool: where it goes after the last
 */
struct picture {
	struct slvpu_frame frame;
	uint64_t offset;
	struct buffer hashes;
	int32_t scaling_window[4];
	uint8_t pic_struct;
	bool is_field;

	enum picture_marking marking;
	bool needed_for_output;
	uint32_t latency;
	bool discard;
	bool missing;
	bool generated;
	struct picture *stand_in;

	struct picture *refs[PICTURE_MAX_REFS];
	uint32_t used_refs;
	bool done;
	void *surface;
	void (*release_surface)(void *surface);
	struct inspection *inspection;

	struct picture *next_output;
	struct picture *next_pending;
	atomic_int count;
	struct picture_pool *pool;
};

struct picture_pool *picture_pool_create(void);

/* The pool lasts until its last picture is released. */
void picture_pool_destroy(struct picture_pool *pool);

/* Returns a zeroed picture with one reference, or NULL. */
struct picture *picture_new(struct picture_pool *pool);

/* Both accept NULL. */
struct picture *picture_ref(struct picture *picture);
void picture_unref(struct picture *picture);

void picture_drop_refs(struct picture *picture);

/* Logs an error that names the picture, and flags its frame as damaged. */
PRINTF_LIKE(3, 4)
void picture_damaged(struct picture *picture, const struct slvpu_log *log, const char *format, ...);

/* The picture whose samples to predict from, or NULL. */
static inline struct picture *picture_or_stand_in(struct picture *picture)
{
	return picture->missing ? picture->stand_in : picture;
}

/* The V4L2 timestamp, in nanoseconds, by which controls refer to a picture. None has 0. */
static inline uint64_t picture_timestamp(const struct picture *picture)
{
	return picture ? (picture->frame.number + 1) * 1000 : 0;
}

#endif
