// SPDX-License-Identifier: MIT
/* Sessions, and the way from a request to a job. */
#include "firmware/firmware.h"

#include <errno.h>

#include "firmware/runtime/cpu.h"
#include "firmware/runtime/scheduler.h"

static const struct engine *const engines[] = {
	[FW_CODEC_HEVC] = &hevc_engine,
	[FW_CODEC_VVC] = &vvc_engine,
};

struct fw {
	struct scheduler *scheduler;
	unsigned int cpu_flags;
	struct budget *budget; /* or NULL */
};

struct fw_session {
	struct fw *fw;
	struct queue queue;
	struct budget *budget;
	struct pool *frames;
	struct pool *jobs;
	struct pool *payloads;
	struct pool *commands;
	struct pool *strips;
	int most_rows; /* of any job that may still take from @commands */
};

struct fw *fw_create(unsigned int workers, unsigned int cpu_mask)
{
	struct fw *fw = workers <= FW_MAX_WORKERS ? calloc(1, sizeof(*fw)) : NULL;

	if (!fw)
		return NULL;
	fw->cpu_flags = cpu_detect_flags() & cpu_mask;
	fw->scheduler = scheduler_create(workers);
	if (!fw->scheduler) {
		free(fw);
		return NULL;
	}
	return fw;
}

void fw_destroy(struct fw *fw)
{
	if (!fw)
		return;
	scheduler_destroy(fw->scheduler);
	budget_unref(fw->budget);
	free(fw);
}

bool fw_limit_memory(struct fw *fw, size_t memory_limit)
{
	budget_unref(fw->budget);
	fw->budget = budget_create(memory_limit, NULL);
	return fw->budget;
}

bool fw_wait(struct fw *fw)
{
	return scheduler_wait(fw->scheduler, NULL);
}

unsigned int fw_cpu_flags(const struct fw *fw)
{
	return fw->cpu_flags;
}

unsigned int fw_useful_jobs(const struct fw *fw)
{
	return scheduler_window(fw->scheduler);
}

struct fw_session *fw_session_create(struct fw *fw, size_t memory_limit)
{
	struct fw_session *session = calloc(1, sizeof(*session));

	if (!session)
		return NULL;
	session->fw = fw;
	session->budget = budget_create(memory_limit, fw->budget);
	if (!session->budget) {
		free(session);
		return NULL;
	}
	return session;
}

bool fw_session_wait(struct fw_session *session)
{
	return scheduler_wait(session->fw->scheduler, &session->queue);
}

bool fw_session_hit_limit(const struct fw_session *session)
{
	return budget_hit_limit(session->budget);
}

void fw_session_trim(struct fw_session *session)
{
	struct pool **pools[] = { &session->frames, &session->jobs, &session->payloads,
				  &session->commands, &session->strips };

	for (size_t i = 0; i < ARRAY_SIZE(pools); i++) {
		pool_unref(*pools[i]);
		*pools[i] = NULL;
	}
}

void fw_session_destroy(struct fw_session *session)
{
	if (!session)
		return;
	scheduler_drain(session->fw->scheduler, &session->queue);
	fw_session_trim(session);
	budget_unref(session->budget);
	free(session);
}

/* Payloads vary from picture to picture, so their blocks only grow, and by steps. */
static void *get_payload(struct fw_session *session, size_t size)
{
	if (size > pool_block_size(session->payloads) &&
	    !pool_resize(&session->payloads, session->budget, size + size / 2, POOL_SPARSE))
		return NULL;
	return pool_get(session->payloads);
}

/* Sets aside all that the running jobs can ask for, so that no stage has a way to fail. */
static bool reserve_rows(struct fw_session *session, const struct job_plan *plan)
{
	struct scheduler *scheduler = session->fw->scheduler;
	size_t row_size = commands_size(&plan->commands);
	int running = imin((int)scheduler_pending(scheduler, &session->queue) + 1,
			   (int)scheduler_window(scheduler));

	/*
	 * Pictures that differ only in height share a pool, so reserve for the tallest in flight.
	 */
	if (running == 1 || pool_block_size(session->commands) != row_size)
		session->most_rows = 0;
	session->most_rows = imax(session->most_rows, plan->rows);

	return pool_resize(&session->commands, session->budget, row_size, POOL_SPARSE) &&
	       pool_resize(&session->strips, session->budget, plan->strip_size, POOL_DENSE) &&
	       pool_reserve(session->commands, running * session->most_rows) &&
	       pool_reserve(session->strips, running * JOB_MAX_STRIPS);
}

static bool may_refer_to(const struct job *job, const struct frame *ref)
{
	const struct fw_format *ours = &job->plan.format, *theirs = &ref->public.format;

	return ref->codec == job->frame->codec && ours->chroma == theirs->chroma &&
	       !memcmp(ours->depth, theirs->depth, sizeof(ours->depth)) &&
	       (job->engine->scales_refs ||
		(ours->width == theirs->width && ours->height == theirs->height));
}

/* The rows are reserved last, because a reserve that fails keeps all the memory that it got. */
static bool take_memory(struct fw_session *session, struct job *job, enum fw_codec codec)
{
	const struct job_plan *plan = &job->plan;

	job->frame = frame_create(&session->frames, session->budget, codec, &plan->format,
				  plan->working_bytes, plan->motion_size);
	job->payload = job->frame ? get_payload(session, plan->payload_size) : NULL;
	if (!job->payload || !reserve_rows(session, plan))
		return false;
	job->commands = pool_ref(session->commands);
	job->strips = pool_ref(session->strips);
	return true;
}

static struct job *create_job(struct fw_session *session, const struct fw_job *request,
			      const struct job_plan *plan)
{
	size_t size = sizeof(struct job);
	size_t rows = layout_add(&size, plan->rows * sizeof(struct job_row));
	size_t state = layout_add(&size, plan->state_size);
	struct job *job;

	if (!pool_resize(&session->jobs, session->budget, size, POOL_SPARSE))
		return NULL;
	job = pool_get(session->jobs);
	if (!job)
		return NULL;

	*job = (struct job){
		.engine = engines[request->codec],
		.plan = *plan,
		.row = memset((uint8_t *)job + rows, 0, plan->rows * sizeof(struct job_row)),
		.state = (uint8_t *)job + state,
		.working = request->working,
		.substream = request->substream,
		.lines_done = request->lines_done,
		.done = request->done,
		.opaque = request->opaque,
	};
	if (!take_memory(session, job, request->codec)) {
		job_release(job);
		pool_put(job);
		return NULL;
	}

	for (int i = 0; i < FW_MAX_REFS; i++)
		if (request->refs[i] && may_refer_to(job, to_frame(request->refs[i])))
			job_set_ref(job, i, to_frame(request->refs[i]));
	return job;
}

int fw_try_submit(struct fw_session *session, const struct fw_job *request, struct fw_frame **frame,
		  const char **why)
{
	struct job_plan plan;
	struct job *job;

	if ((size_t)request->codec >= ARRAY_SIZE(engines))
		*why = "the codec is unknown";
	else
		*why = engines[request->codec]->plan(request, &plan);
	if (*why)
		return -EINVAL;

	job = create_job(session, request, &plan);
	if (!job) {
		*why = "the picture needs more memory than is available";
		return -ENOMEM;
	}

	job->engine->start(job, request, session->fw->cpu_flags);
	*frame = fw_frame_ref(&job->frame->public);
	scheduler_submit(session->fw->scheduler, &session->queue, job);
	return 0;
}

int fw_submit(struct fw_session *session, const struct fw_job *request, struct fw_frame **frame,
	      const char **why)
{
	int ret = fw_try_submit(session, request, frame, why);

	if (ret != -ENOMEM)
		return ret;
	/* Spare blocks, perhaps of an earlier picture size, may be what is in the way. */
	fw_session_trim(session);
	ret = fw_try_submit(session, request, frame, why);
	if (ret)
		fw_session_trim(session);
	return ret;
}
