// SPDX-License-Identifier: GPL-2.0
/*
 * Turns requests into jobs, and finished jobs back into buffers.
 *
 * The mem2mem scheduler runs one job of one context at a time, and its helpers for held capture
 * buffers end a job and its buffers together. The accelerator needs several pictures in flight, so
 * each context takes buffers from the mem2mem lists itself. Commands complete in any order; jobs
 * are retired in the order of their requests.
 */

#include <media/videobuf2-dma-sg.h>

#include "driver/compat.h"
#include "driver/slvpu.h"
#include "driver/trace.h"

void slvpu_jobs_schedule(struct slvpu_ctx *ctx)
{
	schedule_work(&ctx->work);
}

static long slvpu_resets(const struct slvpu_ctx *ctx)
{
	return atomic_long_read(&ctx->dev->counters[SLVPU_COUNT_RESETS]);
}

static struct slvpu_job *slvpu_new_job(struct slvpu_ctx *ctx)
{
	struct slvpu_job *job = &ctx->jobs[ctx->started++ % SLVPU_SESSION_JOBS];

	*job = (struct slvpu_job){ .params = job->params };
	return job;
}

static void slvpu_describe_plane(struct slvpu_accel_buffer *to, struct vb2_buffer *vb,
				 unsigned int plane, u32 offset)
{
	dma_addr_t segments = slvpu_vb2_buffer(vb)->segments->address;

	if (plane)
		segments +=
			vb2_dma_sg_plane_desc(vb, 0)->nents * sizeof(struct slvpu_accel_segment);
	to->segments = cpu_to_le64(segments);
	to->count = cpu_to_le32(vb2_dma_sg_plane_desc(vb, plane)->nents);
	to->offset = cpu_to_le32(offset);
}

static void slvpu_describe_layout(struct slvpu_ctx *ctx, struct slvpu_accel_layout *to,
				  struct vb2_buffer *dst)
{
	if (dst->num_planes > 1)
		slvpu_describe_plane(&to->chroma, dst, 1, 0);
	to->width = cpu_to_le16(ctx->decoded.width);
	to->adapt = slvpu_has_habit(ctx, SLVPU_DROPS_LOW_BITS) ||
		    slvpu_has_habit(ctx, SLVPU_ADDS_CHROMA);
}

static void slvpu_begin_picture(struct slvpu_ctx *ctx, struct vb2_v4l2_buffer *src)
{
	struct vb2_v4l2_buffer *dst = v4l2_m2m_dst_buf_remove(ctx->fh.m2m_ctx);
	u8 namesake = slvpu_slots_find(&ctx->slots, src->vb2_buf.timestamp);

	slvpu_copy_metadata(src, dst);
	slvpu_slots_evict(&ctx->slots, dst->vb2_buf.index, dst->vb2_buf.timestamp);
	ctx->held = (struct slvpu_picture){
		.dst = dst,
		.order = slvpu_vb2_buffer(&src->vb2_buf)->order,
		.resets = slvpu_resets(ctx),
		.audit_flags = SLVPU_ACCEL_AUDIT_NEW_PICTURE,
	};
	if (namesake != SLVPU_ACCEL_NO_SLOT && namesake != dst->vb2_buf.index)
		ctx->held.audit_flags |= SLVPU_ACCEL_AUDIT_TIMESTAMP_REUSED;
}

/*
 * The slots whose pictures have lost their timestamp, or whose buffers the client had queued again
 * before it queued @picture. The interface lets no later request refer to either.
 */
static u64 slvpu_spare_slots(struct slvpu_ctx *ctx, const struct slvpu_picture *picture)
{
	struct v4l2_m2m_ctx *m2m_ctx = ctx->fh.m2m_ctx;
	u64 spare = ~ctx->slots.filled;
	struct v4l2_m2m_buffer *buf;

	spin_lock_irq(&m2m_ctx->cap_q_ctx.rdy_spinlock);
	v4l2_m2m_for_each_dst_buf(m2m_ctx, buf)
		if (slvpu_vb2_buffer(&buf->vb.vb2_buf)->order < picture->order)
			spare |= BIT_ULL(buf->vb.vb2_buf.index);
	spin_unlock_irq(&m2m_ctx->cap_q_ctx.rdy_spinlock);
	return spare;
}

/* Hands the held picture to @job, whose command decodes it if any of its slices were accepted. */
static void slvpu_end_picture(struct slvpu_ctx *ctx, struct slvpu_job *job,
			      struct slvpu_accel_command *command)
{
	struct vb2_buffer *dst = &ctx->held.dst->vb2_buf;
	struct slvpu_accel_picture *picture = &command->picture;

	job->picture = ctx->held;
	ctx->held.dst = NULL;
	ctx->flush = false;
	if (!job->picture.gathered)
		return;

	command->opcode = cpu_to_le16(SLVPU_ACCEL_DECODE);
	slvpu_describe_plane(&picture->buffer, dst, 0, 0);
	slvpu_picture_set_format(picture, &ctx->coded, &ctx->decoded);
	if (ctx->dev->features & SLVPU_ACCEL_FEATURE_LAYOUTS)
		slvpu_describe_layout(ctx, &command->layout, dst);
	picture->slot = dst->index;
	memcpy(picture->refs, job->picture.refs, sizeof(picture->refs));
	slvpu_slots_fill(&ctx->slots, dst->index, dst->timestamp);
	if (ctx->dev->features & SLVPU_ACCEL_FEATURE_SPARE_SLOTS)
		command->spare_slots = cpu_to_le64(slvpu_spare_slots(ctx, &job->picture));
	job->load = job->picture.bytes + (u64)ctx->coded.width * ctx->coded.height;
}

/* Return: false. */
static bool slvpu_refuse(struct slvpu_ctx *ctx, struct slvpu_job *job, u32 cause, const char *why)
{
	dev_dbg(ctx->dev->dev, "session %u: request refused: %s\n", ctx->session, why);
	trace_slvpu_refusal(ctx->session, job->src->vb2_buf.timestamp, why);
	slvpu_count(ctx->dev, SLVPU_COUNT_REFUSED_REQUESTS);
	slvpu_error_add(&job->error, cause, why);
	return false;
}

/* Makes the request's controls the current ones. Return: false if the request is refused. */
static bool slvpu_apply_controls(struct slvpu_ctx *ctx, struct slvpu_job *job)
{
	switch (v4l2_ctrl_request_setup(job->src->vb2_buf.req_obj.req, &ctx->ctrl_handler)) {
	case 0:
		return true;
	case -ENOMEM:
		return slvpu_refuse(ctx, job, SLVPU_CAUSE_NO_MEMORY, SLVPU_NO_MEMORY_REASON);
	case -EBUSY:
		return slvpu_refuse(ctx, job, SLVPU_CAUSE_INVALID, SLVPU_UNFIT_REASON);
	default:
		return slvpu_refuse(ctx, job, SLVPU_CAUSE_INVALID,
				    "its controls cannot be applied");
	}
}

/* Copies the controls for the accelerator, with what an audit adds. Return: 0 or -ENOMEM. */
static int slvpu_write_params(struct slvpu_ctx *ctx, struct slvpu_job *job,
			      struct slvpu_accel_slices *slices,
			      const struct slvpu_payload *payloads, unsigned long send,
			      const struct slvpu_accel_audit *seen)
{
	const struct slvpu_payload audit = { seen, 1, sizeof(*seen) };
	size_t first = seen ? slvpu_param_size(&audit) : 0;
	size_t size = first + slvpu_params_size(payloads, send);

	if (slvpu_dma_reserve(ctx->dev, &job->params, size))
		return -ENOMEM;
	if (seen)
		slvpu_param_write(job->params.cpu, SLVPU_ACCEL_PARAM_AUDIT, &audit);
	slvpu_params_write(job->params.cpu + first, slvpu_ctx_codec(ctx), payloads, send);
	slices->params = cpu_to_le64(job->params.address);
	slices->params_size = cpu_to_le32(size);
	return 0;
}

/*
 * Checks the controls, and passes them on if they are sound or audited.
 * Return: false if the request is refused.
 */
static bool slvpu_take_controls(struct slvpu_ctx *ctx, struct slvpu_job *job,
				struct slvpu_accel_slices *slices, struct slvpu_request *request)
{
	bool has_slices = slvpu_controls_has_slices(ctx, job->src->vb2_buf.req_obj.req);
	const struct slvpu_codec *codec = slvpu_ctx_codec(ctx);
	struct slvpu_payload payloads[SLVPU_MAX_CONTROLS];
	const char *why;
	int ret = 0;

	/* Setting a dynamic array, even in another request, may move its current value. */
	guard(mutex)(ctx->ctrl_handler.lock);
	slvpu_controls_get_payloads(ctx, has_slices, payloads);
	why = slvpu_codec_read_request(codec, payloads, le32_to_cpu(slices->bitstream_size),
				       request);
	if (!why && !slvpu_capture_fits(ctx, &request->sequence))
		why = SLVPU_UNFIT_REASON;

	if (slvpu_is_audited(ctx->dev)) {
		struct slvpu_accel_audit seen;

		slvpu_audit_request(ctx, request, why, slvpu_spare_slots(ctx, &ctx->held), &seen);
		ret = slvpu_write_params(ctx, job, slices, payloads, request->send | request->audit,
					 &seen);
	} else if (!why) {
		ret = slvpu_write_params(ctx, job, slices, payloads, request->send, NULL);
	}
	if (why)
		return slvpu_refuse(ctx, job, SLVPU_CAUSE_INVALID, why);
	if (ret)
		return slvpu_refuse(ctx, job, SLVPU_CAUSE_NO_MEMORY, SLVPU_NO_MEMORY_REASON);
	return true;
}

/* Adds the slices of the job's request to the held picture, or gives the job an error. */
static void slvpu_add_slices(struct slvpu_ctx *ctx, struct slvpu_job *job,
			     struct slvpu_accel_command *command)
{
	struct slvpu_accel_slices *slices = &command->slices;
	struct vb2_buffer *src = &job->src->vb2_buf;
	struct media_request *req = src->req_obj.req;
	u32 offset = src->planes[0].data_offset;
	struct slvpu_request request = {};
	bool accepted;

	slices->bitstream_size = cpu_to_le32(vb2_get_plane_payload(src, 0) - offset);
	accepted = slvpu_apply_controls(ctx, job) &&
		   slvpu_take_controls(ctx, job, slices, &request);
	v4l2_ctrl_request_complete(req, &ctx->ctrl_handler);
	if (!slices->params_size)
		return;

	command->opcode = cpu_to_le16(SLVPU_ACCEL_GATHER);
	slvpu_describe_plane(&slices->bitstream, src, 0, offset);
	slices->codec = cpu_to_le32(slvpu_ctx_codec(ctx)->fourcc);
	slices->flags = cpu_to_le32(request.start_codes ? SLVPU_ACCEL_FLAG_START_CODES : 0);
	if (!accepted)
		return;

	ctx->held.used_slots |= slvpu_slots_resolve(&ctx->slots, &request, ctx->held.refs);
	ctx->held.bytes += le32_to_cpu(slices->bitstream_size);
	ctx->held.gathered = true;
}

static void slvpu_take_request(struct slvpu_ctx *ctx, struct slvpu_job *job,
			       struct slvpu_accel_command *command)
{
	job->src = v4l2_m2m_src_buf_remove(ctx->fh.m2m_ctx);
	if (!ctx->held.dst)
		slvpu_begin_picture(ctx, job->src);

	slvpu_count(ctx->dev, SLVPU_COUNT_REQUESTS);
	slvpu_add_slices(ctx, job, command);

	if (!(job->src->flags & V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF) ||
	    !slvpu_controls_is_slice_based(ctx))
		slvpu_end_picture(ctx, job, command);
}

/* Return: whether there was a job to start. */
static bool slvpu_start_job(struct slvpu_ctx *ctx)
{
	struct v4l2_m2m_ctx *m2m_ctx = ctx->fh.m2m_ctx;
	struct vb2_v4l2_buffer *held = ctx->held.dst;
	struct slvpu_accel_command command = {};
	struct vb2_v4l2_buffer *src;
	struct slvpu_job *job;

	if (!ctx->dst_streaming || ctx->started - ctx->retired >= ctx->dev->job_limit)
		return false;

	src = ctx->src_streaming ? v4l2_m2m_next_src_buf(m2m_ctx) : NULL;
	if (held && (ctx->flush || (src && src->vb2_buf.timestamp != held->vb2_buf.timestamp))) {
		job = slvpu_new_job(ctx);
		slvpu_end_picture(ctx, job, &command);
	} else if (src && (held || v4l2_m2m_next_dst_buf(m2m_ctx))) {
		job = slvpu_new_job(ctx);
		slvpu_take_request(ctx, job, &command);
	} else {
		return false;
	}

	if (command.opcode)
		slvpu_accel_submit(ctx, job, &command);
	return true;
}

/* An error spreads to every picture that refers to the damaged one, as the interface requires. */
static void slvpu_inherit_errors(struct slvpu_ctx *ctx, u64 slots, struct slvpu_ctrl_error *error)
{
	for (; slots; slots &= slots - 1) {
		const struct slvpu_ctrl_error *ref = &ctx->errors.pictures[__ffs64(slots)];

		if (slvpu_is_fault(ref->cause))
			slvpu_error_add(error, ref->cause, ref->reason);
		else
			slvpu_error_add(error, SLVPU_CAUSE_DAMAGED,
					"a reference picture has an error");
	}
}

/* To the accelerator, the slices and the references that a reset took are merely missing. */
static bool slvpu_spans_reset(const struct slvpu_ctx *ctx, const struct slvpu_picture *picture)
{
	u64 slots;

	for (slots = picture->used_slots; slots; slots &= slots - 1)
		if (ctx->slot_resets[__ffs64(slots)] != slvpu_resets(ctx))
			return true;
	return picture->resets != slvpu_resets(ctx);
}

static void slvpu_retire_picture(struct slvpu_ctx *ctx, const struct slvpu_picture *picture)
{
	struct slvpu_ctrl_error *error = &ctx->picture_error;
	struct vb2_v4l2_buffer *dst = picture->dst;
	bool failed;

	if (error->cause && slvpu_spans_reset(ctx, picture))
		slvpu_error_add(error, SLVPU_CAUSE_RESET, SLVPU_RESET_REASON);
	slvpu_inherit_errors(ctx, picture->used_slots & ctx->damaged_slots, error);
	slvpu_errors_set_picture(ctx, dst->vb2_buf.index, error);
	failed = error->cause;
	*error = (struct slvpu_ctrl_error){};

	ctx->slot_resets[dst->vb2_buf.index] = picture->resets;
	ctx->damaged_slots &= ~BIT_ULL(dst->vb2_buf.index);
	if (failed) {
		ctx->damaged_slots |= BIT_ULL(dst->vb2_buf.index);
		slvpu_count(ctx->dev, SLVPU_COUNT_FAILED_PICTURES);
	}
	slvpu_count(ctx->dev, SLVPU_COUNT_PICTURES);

	dst->sequence = ctx->dst_sequence++;
	trace_slvpu_picture(ctx->session, dst, failed);
	v4l2_m2m_buf_done(dst, failed ? VB2_BUF_STATE_ERROR : VB2_BUF_STATE_DONE);
}

static void slvpu_retire_jobs(struct slvpu_ctx *ctx)
{
	while (ctx->retired != ctx->started) {
		struct slvpu_job *job = &ctx->jobs[ctx->retired % SLVPU_SESSION_JOBS];

		if (slvpu_accel_is_busy(ctx, job))
			return;

		/* First the picture: a client whose request has completed expects to find it. */
		slvpu_error_add(&ctx->picture_error, job->error.cause, job->error.reason);
		if (job->picture.dst)
			slvpu_retire_picture(ctx, &job->picture);
		if (job->src) {
			bool failed = job->error.cause;

			job->src->sequence = ctx->src_sequence++;
			v4l2_m2m_buf_done(job->src,
					  failed ? VB2_BUF_STATE_ERROR : VB2_BUF_STATE_DONE);
		}
		WRITE_ONCE(ctx->retired, ctx->retired + 1);
	}
	wake_up(&ctx->idle);
}

static void slvpu_work(struct work_struct *work)
{
	struct slvpu_ctx *ctx = container_of(work, struct slvpu_ctx, work);

	guard(mutex)(&ctx->job_lock);
	do {
		slvpu_retire_jobs(ctx);
	} while (slvpu_start_job(ctx));

	/* Requests that lack a capture buffer would wait for ever. */
	if (ctx->src_streaming && slvpu_is_gone(ctx->dev))
		slvpu_queues_return(ctx, true, VB2_BUF_STATE_ERROR);
}

/* V4L2_DEC_CMD_FLUSH: the slices queued so far are all that the last picture gets. */
void slvpu_jobs_flush(struct slvpu_ctx *ctx)
{
	struct vb2_v4l2_buffer *last;

	guard(mutex)(&ctx->job_lock);
	last = v4l2_m2m_last_src_buf(ctx->fh.m2m_ctx);
	if (last)
		last->flags &= ~V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF;
	else if (ctx->held.dst)
		ctx->flush = true;
	slvpu_jobs_schedule(ctx);
}

int slvpu_jobs_start(struct slvpu_ctx *ctx, bool output)
{
	int ret;

	if (slvpu_is_gone(ctx->dev))
		return -EIO;

	guard(mutex)(&ctx->job_lock);
	if (output) {
		ctx->src_sequence = 0;
		ctx->src_streaming = true;
	} else {
		ret = slvpu_accel_get_session(ctx);
		if (ret)
			return ret;
		ctx->dst_sequence = 0;
		ctx->dst_streaming = true;
	}
	slvpu_jobs_schedule(ctx);
	return 0;
}

/* The watchdog bounds this wait. The job lock is dropped meanwhile, for the work to retire jobs. */
static void slvpu_wait_for_jobs(struct slvpu_ctx *ctx)
{
	while (ctx->retired != ctx->started) {
		unsigned int started = ctx->started;

		slvpu_jobs_schedule(ctx);
		mutex_unlock(&ctx->job_lock);
		wait_event(ctx->idle, (int)(READ_ONCE(ctx->retired) - started) >= 0);
		mutex_lock(&ctx->job_lock);
	}
}

/* The next user of the session must find none of this context's pictures. */
static void slvpu_close_session(struct slvpu_ctx *ctx)
{
	struct slvpu_accel_command command = { .opcode = cpu_to_le16(SLVPU_ACCEL_CLOSE) };

	slvpu_accel_submit(ctx, slvpu_new_job(ctx), &command);
	slvpu_wait_for_jobs(ctx);
	slvpu_accel_put_session(ctx);

	if (ctx->held.dst)
		v4l2_m2m_buf_done(ctx->held.dst, VB2_BUF_STATE_ERROR);
	ctx->held.dst = NULL;
	ctx->flush = false;
	ctx->picture_error = (struct slvpu_ctrl_error){};
	ctx->slots.filled = 0;
	ctx->damaged_slots = 0;
}

/* Stopping the OUTPUT queue alone, as for a seek, keeps the reference pictures. */
void slvpu_jobs_stop(struct slvpu_ctx *ctx, bool output)
{
	guard(mutex)(&ctx->job_lock);
	if (output)
		ctx->src_streaming = false;
	else
		ctx->dst_streaming = false;
	slvpu_wait_for_jobs(ctx);
	if (!output)
		slvpu_close_session(ctx);
}

void slvpu_jobs_init(struct slvpu_ctx *ctx)
{
	INIT_WORK(&ctx->work, slvpu_work);
	init_waitqueue_head(&ctx->idle);
	mutex_init(&ctx->job_lock);
}

/* Both queues have stopped. */
void slvpu_jobs_exit(struct slvpu_ctx *ctx)
{
	unsigned int i;

	cancel_work_sync(&ctx->work);
	for (i = 0; i < SLVPU_SESSION_JOBS; i++)
		slvpu_dma_free(ctx->dev, &ctx->jobs[i].params);
	mutex_destroy(&ctx->job_lock);
}
