/* SPDX-License-Identifier: MIT */
/* The part of turning NAL units into jobs that does not depend on the codec. */
#ifndef USERSPACE_LIB_STREAM_FRONTEND_H
#define USERSPACE_LIB_STREAM_FRONTEND_H

#include "userspace/lib/stream/dpb.h"
#include "userspace/lib/stream/job.h"
#include "userspace/lib/stream/nal.h"
#include "userspace/lib/stream/param_set.h"

/* What came before the next picture. */
enum boundary {
	WITHIN_SEQUENCE,
	END_OF_SEQUENCE,
	START_OF_BITSTREAM,
};

/**
 * struct frontend - what a codec works with
 * @log: where messages go
 * @rule_log: where a violation of the DPB's limits goes
 * @rule_level: its level there
 * @flags: &enum slvpu_decoder_flags
 * @max_temporal_id: the highest sub-layer to decode
 * @pool: where pictures come from
 * @dpb: the decoded picture buffer
 * @stated_limits: those of the last SPS; the DPB has looser ones if the stream has broken them
 * @jobs: the memory behind @open and @ready
 * @open: the job that slices are being added to, or NULL
 * @ready: a whole job that the backend has yet to take, or NULL. While there is one, the codec is
 *	given no NAL unit, and one unit ends one picture at most.
 * @pictures: how many have been begun
 * @first_format: see slvpu_first_format(); all zero while that is NULL
 * @hdr: the HDR metadata of this sequence
 * @next_hdr: that of SEI messages since the last picture began
 * @default_hdr: that of the container, which each sequence starts with
 * @skip_cause: why the last slices were skipped, so that a run of them makes one message
 */
struct frontend {
	const struct slvpu_log *log;
	const struct slvpu_log *rule_log;
	enum slvpu_log_level rule_level;
	uint32_t flags;
	unsigned int max_temporal_id;
	struct picture_pool *pool;
	struct dpb dpb;
	struct dpb_limits stated_limits;
	struct backend_job jobs[2];
	struct backend_job *open;
	struct backend_job *ready;
	uint64_t pictures;
	struct slvpu_format first_format;
	struct slvpu_hdr hdr;
	struct slvpu_hdr next_hdr;
	struct slvpu_hdr default_hdr;
	char skip_cause[LOG_LINE_SIZE];
};

int frontend_init(struct frontend *f, const struct slvpu_settings *settings);
void frontend_free(struct frontend *f);

/* Forgets the open job, the DPB and the output queue. */
void frontend_flush(struct frontend *f);

/* C.5.2.2 for a picture that starts a coded video sequence. */
void frontend_begin_sequence(struct frontend *f, bool output_prior_pictures);

/*
 * Recovery, for a picture that does not start a sequence by the standard. Returns NULL if it can
 * belong to the sequence so far. Otherwise it returns why not, and begins a sequence for it, so that
 * the pictures before it leave in their proper order. If the shape is the same, @stand_in then gets
 * a reference to the last of those, to take the place of the picture's lost references.
 */
const char *frontend_recover_lost_start(struct frontend *f, enum boundary after, bool same_shape,
					int32_t order_count, struct picture **stand_in);

/*
 * Recovery, for a picture that is to be output and has all its references, one of which follows it.
 * Such a picture is reordered, and does not come after a lost start. If the stated limits would
 * output a later picture before it, they are dropped.
 */
void frontend_recover_reordering(struct frontend *f, const struct nal *nal, int32_t order_count);

/*
 * The rest of C.5.2.2, with the @limits of the picture's SPS. @order_count is INT64_MAX if it is not
 * output. If the DPB proves to be too small, it gets the largest size.
 */
void frontend_make_room(struct frontend *f, const struct nal *nal, const struct dpb_limits *limits,
			int64_t order_count);

/* Notes the format of a sequence parameter set, for a caller who cannot wait for a picture. */
static inline void frontend_expect_format(struct frontend *f, const struct slvpu_format *format)
{
	if (!f->pictures)
		f->first_format = *format;
}

/* Opens a job for the picture whose first slice is @nal. Returns the picture, or NULL. */
struct picture *frontend_begin_picture(struct frontend *f, const struct nal *nal,
				       const struct slvpu_format *format, int32_t order_count);

/*
 * Returns 1 if a picture with these parameter sets can be decoded. If not, it skips the slice and
 * returns what frontend_skip_slice() does.
 */
int frontend_activate(struct frontend *f, const struct nal *nal, const struct activation *a);

/* Returns 1 if the open job has room for a slice, and else is like frontend_activate(). */
int frontend_fit_slice(struct frontend *f, const struct nal *nal, unsigned int max_slices);

/* Whether a hash SEI message has a picture to go with, and a caller who wants it checked. */
static inline bool frontend_wants_hash(const struct frontend *f)
{
	return f->open && (f->flags & SLVPU_VERIFY);
}

/* Adds a slice's bytes to the open job. Returns 0 or -ENOMEM. */
int frontend_add_slice(struct frontend *f, const struct nal *nal, uint32_t entry_points);

/* A list of the open picture holds @ref, entry @index of its DPB. Reports a missing one once. */
void frontend_use_reference(struct frontend *f, int index, struct picture *ref);

/* Stores the open job's picture in the DPB and makes the job ready, if one is open. */
void frontend_end_picture(struct frontend *f);

/* Puts a missing reference into the DPB, with @stand_in in its place. Returns it, or NULL. */
struct picture *frontend_add_missing(struct frontend *f, int32_t order_count,
				     struct picture *stand_in);

/*
 * Reports a slice that belongs to no picture that can be decoded. @error is -EBADMSG for damage, or
 * -ENOTSUP for what the library lacks, which is fatal in the first picture. Returns 0, or the
 * error if it is fatal.
 */
PRINTF_LIKE(4, 5)
int frontend_skip_slice(struct frontend *f, const struct nal *nal, int error, const char *format,
			...);

/* The backend has taken the ready job. */
void frontend_release_job(struct frontend *f);

#endif
