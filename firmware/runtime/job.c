// SPDX-License-Identifier: MIT
#include "firmware/runtime/job.h"

/* With tiles, parsing may cross most of a picture before the first row is complete. */
#define CTUS_PER_SIGN_OF_LIFE 32

void job_run(struct job *job, enum stage stage, int row)
{
	struct job_row *buffers = &job->row[row];

	switch (stage) {
	case STAGE_PARSE:
		job->engine->parse(job, row);
		break;
	case STAGE_RECONSTRUCT:
		buffers->strip = pool_get(job->strips);
		job->engine->reconstruct(job, row);
		break;
	case STAGE_FILTER:
		job->engine->filter(job, row);
		pool_put(buffers->strip);
		pool_put(buffers->commands);
		break;
	default:
		job->lines_done(job->opaque, &job->frame->public, job_final_lines(job, row),
				job_final_lines(job, row + 1));
		break;
	}
}

struct commands *job_commands(struct job *job, int row)
{
	if (job->working && ++job->row[row].ctus % CTUS_PER_SIGN_OF_LIFE == 1)
		job->working(job->opaque);
	if (!job->row[row].commands)
		job->row[row].commands =
			commands_init(pool_get(job->commands), &job->plan.commands);
	return job->row[row].commands;
}

void job_set_ref(struct job *job, int slot, struct frame *frame)
{
	if (frame)
		fw_frame_ref(&frame->public);
	if (job->refs[slot])
		fw_frame_unref(&job->refs[slot]->public);
	job->refs[slot] = frame;
}

void job_release(struct job *job)
{
	for (int i = 0; i < JOB_MAX_REFS; i++)
		job_set_ref(job, i, NULL);
	if (job->frame)
		fw_frame_unref(&job->frame->public);
	pool_put(job->payload);
	pool_unref(job->commands);
	pool_unref(job->strips);
}
