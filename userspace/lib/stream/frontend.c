// SPDX-License-Identifier: MIT
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "userspace/lib/stream/frontend.h"
#include "userspace/lib/stream/sei.h"

int frontend_init(struct frontend *f, const struct slvpu_settings *settings)
{
	*f = (struct frontend){
		.log = &settings->log,
		.rule_log = &settings->log,
		.rule_level = SLVPU_LOG_WARNING,
		.flags = settings->flags,
		.max_temporal_id = settings->temporal_layers ? settings->temporal_layers - 1 :
							       UINT_MAX,
		.pool = picture_pool_create(),
	};
	dpb_clear(&f->dpb);
	return f->pool ? 0 : log_no_memory(f->log);
}

void frontend_free(struct frontend *f)
{
	frontend_flush(f);
	if (f->ready)
		frontend_release_job(f);
	job_free(&f->jobs[0]);
	job_free(&f->jobs[1]);
	picture_pool_destroy(f->pool);
}

void frontend_flush(struct frontend *f)
{
	if (f->open)
		picture_unref(f->open->picture);
	f->open = NULL;
	dpb_clear(&f->dpb);
	while (f->dpb.first_output)
		picture_unref(dpb_next_output(&f->dpb));
	f->skip_cause[0] = '\0';
}

static const char *find_lost_start(const struct frontend *f, enum boundary after, bool same_shape,
				   int32_t order_count)
{
	if (after != WITHIN_SEQUENCE)
		return "the sequence starts with no random-access picture";
	if (!same_shape)
		return "the format changes with no random-access picture";
	for (unsigned int i = 0; i < f->dpb.count; i++)
		if (!f->dpb.pictures[i]->missing &&
		    f->dpb.pictures[i]->frame.order_count == order_count)
			return "its order count is in use, so a random-access picture was lost";
	return NULL;
}

void frontend_begin_sequence(struct frontend *f, bool output_prior_pictures)
{
	/* The stream meant to discard only what its own limits leave waiting. */
	if (output_prior_pictures ||
	    f->dpb.limits.max_num_reorder_pics > f->stated_limits.max_num_reorder_pics)
		dpb_output_all(&f->dpb);
	dpb_output_due(&f->dpb);
	dpb_clear(&f->dpb);
	f->hdr = f->default_hdr;
}

const char *frontend_recover_lost_start(struct frontend *f, enum boundary after, bool same_shape,
					int32_t order_count, struct picture **stand_in)
{
	const char *why = find_lost_start(f, after, same_shape, order_count);

	if (!why)
		return NULL;
	if (same_shape)
		*stand_in = picture_ref(dpb_nearest(&f->dpb, INT32_MAX));
	frontend_begin_sequence(f, true);
	return why;
}

void frontend_recover_reordering(struct frontend *f, const struct nal *nal, int32_t order_count)
{
	bool too_late = order_count < f->dpb.last_output;

	if (!too_late && !dpb_would_pass(&f->dpb, order_count))
		return;
	if (too_late || f->dpb.limits.max_num_reorder_pics < MAX_DPB_SIZE - 1)
		log_write(f->rule_log, too_late ? SLVPU_LOG_ERROR : f->rule_level,
			  "byte %" PRIu64 ": the SPS understates how far pictures are reordered%s",
			  nal->offset, too_late ? ", and a frame comes out late" : "");
	f->dpb.limits = (struct dpb_limits){ MAX_DPB_SIZE - 1, MAX_DPB_SIZE - 1, 0 };
}

static bool same_limits(const struct dpb_limits *a, const struct dpb_limits *b)
{
	return a->max_dec_pic_buffering_minus1 == b->max_dec_pic_buffering_minus1 &&
	       a->max_num_reorder_pics == b->max_num_reorder_pics &&
	       a->max_latency_increase_plus1 == b->max_latency_increase_plus1;
}

void frontend_make_room(struct frontend *f, const struct nal *nal, const struct dpb_limits *limits,
			int64_t order_count)
{
	uint8_t *size_minus1 = &f->dpb.limits.max_dec_pic_buffering_minus1;

	if (!same_limits(limits, &f->stated_limits)) {
		f->stated_limits = *limits;
		f->dpb.limits = *limits;
	}
	dpb_make_room(&f->dpb, order_count);
	if (*size_minus1 == MAX_DPB_SIZE - 1 || !dpb_is_overfull(&f->dpb))
		return;
	/* Where nothing is reordered the size has no bearing on output, and only a check minds it. */
	if (limits->max_num_reorder_pics || f->rule_level == SLVPU_LOG_ERROR)
		log_write(f->rule_log, f->rule_level,
			  "byte %" PRIu64
			  ": the SPS understates its DPB: it needs more pictures than %d",
			  nal->offset, *size_minus1 + 1);
	*size_minus1 = MAX_DPB_SIZE - 1;
}

struct picture *frontend_begin_picture(struct frontend *f, const struct nal *nal,
				       const struct slvpu_format *format, int32_t order_count)
{
	struct backend_job *job = &f->jobs[f->ready == &f->jobs[0]];
	struct picture *picture = picture_new(f->pool);

	if (!picture)
		return NULL;
	frontend_expect_format(f, format);
	sei_merge_hdr(&f->hdr, &f->next_hdr);
	f->next_hdr = (struct slvpu_hdr){};
	picture->frame = (struct slvpu_frame){
		.format = *format,
		.hdr = f->hdr,
		.timestamp = nal->timestamp,
		.number = f->pictures++,
		.order_count = order_count,
	};
	picture->offset = nal->offset;
	picture->discard = nal->flags & SLVPU_PACKET_DISCARD;

	job->picture = picture;
	job->largest = *format;
	job->dpb_size = f->dpb.limits.max_dec_pic_buffering_minus1 + 1;
	for (int i = 0; i < JOB_MAX_CONTROLS; i++)
		job->controls[i].size = 0;
	job->essential = 0;
	job->bitstream.size = 0;
	job->slices.size = 0;
	f->open = job;
	f->skip_cause[0] = '\0';
	return picture;
}

int frontend_activate(struct frontend *f, const struct nal *nal, const struct activation *a)
{
	if (!a->any_sets)
		return frontend_skip_slice(f, nal, -EBADMSG, "no parameter sets have come yet");
	if (a->sps_id < 0)
		return frontend_skip_slice(f, nal, -EBADMSG, "the parameter set PPS %d is missing",
					   a->pps_id);
	if (!a->profile)
		return frontend_skip_slice(f, nal, -EBADMSG, "the parameter set SPS %d is missing",
					   a->sps_id);
	if (!a->refusal)
		return 1;
	if (a->profile_is_supported)
		return frontend_skip_slice(f, nal, -ENOTSUP, "%s", a->refusal);
	return frontend_skip_slice(f, nal, -ENOTSUP,
				   "the profile is not supported: %s (general_profile_idc %u): %s",
				   a->profile, a->profile_idc, a->refusal);
}

int frontend_fit_slice(struct frontend *f, const struct nal *nal, unsigned int max_slices)
{
	if (job_slice_count(f->open) == max_slices)
		return frontend_skip_slice(f, nal, -ENOTSUP,
					   "a picture is above the limit of %u slice segments",
					   max_slices);
	if (f->open->bitstream.size + nal->size > NAL_MAX_SIZE)
		return frontend_skip_slice(
			f, nal, -ENOTSUP,
			"a coded picture is above the limit of " NAL_MAX_SIZE_TEXT);
	return 1;
}

int frontend_add_slice(struct frontend *f, const struct nal *nal, uint32_t entry_points)
{
	struct job_slice slice = { .size = nal->size, .entry_points = entry_points };

	return buffer_append(&f->open->bitstream, nal->data, nal->size) ?:
		       buffer_append(&f->open->slices, &slice, sizeof(slice));
}

void frontend_use_reference(struct frontend *f, int index, struct picture *ref)
{
	struct picture *picture = f->open->picture;

	picture->used_refs |= 1U << index;
	if (!ref->missing || ref->generated)
		return;
	if (!(ref->frame.flags & SLVPU_FRAME_DAMAGED))
		picture_damaged(picture, f->log,
				"its reference picture with order count %d is missing",
				ref->frame.order_count);
	ref->frame.flags |= SLVPU_FRAME_DAMAGED;
	picture->frame.flags |= SLVPU_FRAME_DAMAGED;
}

void frontend_end_picture(struct frontend *f)
{
	if (!f->open)
		return;
	dpb_store(&f->dpb, picture_ref(f->open->picture));
	f->ready = f->open;
	f->open = NULL;
}

struct picture *frontend_add_missing(struct frontend *f, int32_t order_count,
				     struct picture *stand_in)
{
	struct picture *picture = picture_new(f->pool);

	if (picture) {
		picture->frame.order_count = order_count;
		picture->missing = true;
		picture->stand_in = picture_ref(stand_in);
		dpb_add(&f->dpb, picture);
	}
	return picture;
}

int frontend_skip_slice(struct frontend *f, const struct nal *nal, int error, const char *format,
			...)
{
	bool in_first_picture = f->pictures == (f->open ? 1 : 0);
	char cause[LOG_LINE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	if (error == -ENOTSUP && in_first_picture)
		return log_fatal(f->log, error, "%s", cause);
	if (strcmp(cause, f->skip_cause) != 0)
		log_error(f->log, "byte %" PRIu64 ": skipping slices: %s", nal->offset, cause);
	memcpy(f->skip_cause, cause, sizeof(cause));
	return 0;
}

void frontend_release_job(struct frontend *f)
{
	picture_unref(f->ready->picture);
	f->ready = NULL;
}
