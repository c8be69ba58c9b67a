// SPDX-License-Identifier: MIT
/*
 * Linked into a copy of the command, this times each task of a run with --threads 1. At exit it
 * prints the share of each stage, and the critical path: how long the same tasks would take if each
 * started as soon as the scheduler's dependencies allow, on any number of cores.
 */
#include <stdio.h>
#include <time.h>

#include "firmware/runtime/scheduler.h"

#define MAX_FRAMES 256
#define MAX_ROWS 1056

/* When each task of a frame's job would have ended. */
struct timeline {
	const struct frame *frame;
	struct job_plan plan;
	double end[STAGE_OUTPUT][MAX_ROWS];
};

static struct timeline timelines[MAX_FRAMES];
static double spent[STAGE_OUTPUT], critical_path, started;
static double retired[MAX_WINDOW]; /* the latest pictures, round a ring */
static int pictures;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double later(double a, double b)
{
	return a > b ? a : b;
}

/* Frames are reused, so their addresses are few. */
static struct timeline *timeline_of(const struct frame *frame)
{
	for (struct timeline *t = timelines; t < timelines + MAX_FRAMES; t++) {
		if (!t->frame)
			t->frame = frame;
		if (t->frame == frame)
			return t;
	}
	fputs("stages: too many frames\n", stderr);
	exit(2);
}

/* When the first @lines of a reference would have had their motion, or their samples. */
static double ready(const struct frame *ref, int lines, bool motion)
{
	const struct timeline *t = timeline_of(ref);
	const struct job_plan *plan = &t->plan;

	if (!lines)
		return 0;
	lines += motion ? 0 : plan->filter_lag;
	return t->end[motion ? plan->motion_stage : STAGE_FILTER]
		     [imin((lines - 1) / plan->row_height, plan->rows - 1)];
}

static double earliest_start(const struct job *job, enum stage stage, int row)
{
	const struct timeline *own = timeline_of(job->frame);
	double start =
		later(row ? own->end[stage][row - 1] : 0, stage ? own->end[stage - 1][row] : 0);

	if (stage == STAGE_PARSE && !row)
		start = retired[pictures % MAX_WINDOW];
	if (stage == STAGE_RECONSTRUCT && row >= JOB_MAX_STRIPS)
		start = later(start, own->end[STAGE_FILTER][row - JOB_MAX_STRIPS]);
	for (int i = 0; i < JOB_MAX_REFS; i++) {
		if (stage == STAGE_PARSE && (job->motion_refs >> i & 1))
			start = later(start, ready(job->refs[i], job->row[row].motion_lines, true));
		if (stage == STAGE_RECONSTRUCT && job->refs[i])
			start = later(start,
				      ready(job->refs[i], job->row[row].ref_lines[i], false));
	}
	return start;
}

void __real_job_run(struct job *job, enum stage stage, int row);
void __wrap_job_run(struct job *job, enum stage stage, int row);

void __wrap_job_run(struct job *job, enum stage stage, int row)
{
	struct timeline *own = timeline_of(job->frame);
	double time = now();

	__real_job_run(job, stage, row);
	if (stage == STAGE_OUTPUT)
		return;
	if (stage == STAGE_PARSE && !row && !pictures++)
		started = time;
	time = now() - time;
	spent[stage] += time;
	own->plan = job->plan;
	own->end[stage][row] = earliest_start(job, stage, row) + time;
	critical_path = later(critical_path, own->end[stage][row]);
	retired[pictures % MAX_WINDOW] = critical_path;
}

__attribute__((destructor)) static void report(void)
{
	const double total = now() - started;
	const double tasks = spent[STAGE_PARSE] + spent[STAGE_RECONSTRUCT] + spent[STAGE_FILTER];

	if (!pictures)
		return;
	printf("parse %2.0f%%, reconstruct %2.0f%%, filter %2.0f%%, rest %2.0f%%; ",
	       100 * spent[STAGE_PARSE] / total, 100 * spent[STAGE_RECONSTRUCT] / total,
	       100 * spent[STAGE_FILTER] / total, 100 * (total - tasks) / total);
	printf("a picture takes %.2f ms, and its critical path %.2f ms (%.1fx)\n",
	       1e3 * total / pictures, 1e3 * critical_path / pictures, total / critical_path);
}
