// SPDX-License-Identifier: MIT
/*
 * A task is one stage of one row, which takes tens of microseconds or more, so one lock covers all
 * progress counters and the stages themselves need no synchronisation. Typed tasks for each stage
 * of a row, which any worker may take from any picture, are dav1d's design.
 *
 * A worker stays with its picture, and takes each row through all stages while it is in cache. When
 * that picture has to wait, the worker takes the oldest one that nobody is working on. Failing
 * that, it runs another stage of a picture that some other worker has.
 */
#include "firmware/runtime/scheduler.h"

#include <pthread.h>
#include <signal.h>

#include "firmware/runtime/cpu.h"

/* An idle worker polls for about as long as it would take to wake it. */
#define IDLE_SPINS 2000

/* The task that ends a job. */
#define STAGE_RETIRE NUM_STAGES
#define NO_STAGE (-1)

struct task {
	struct job *job;
	int stage;
};

struct scheduler {
	pthread_mutex_t lock;
	pthread_cond_t work;
	pthread_cond_t retired;
	TAILQ_HEAD(, job) jobs; /* oldest first */
	atomic_uint changes; /* written under the lock, polled outside it */
	struct queue total; /* the sum of all queues */
	unsigned int sleepers;
	bool stopping;

	unsigned int window;
	unsigned int workers;
	pthread_t threads[];
};

static bool motion_is_ready(const struct job *job, int row)
{
	for_each_bit(i, job->motion_refs)
		if (job->refs[i]->motion_lines < job->row[row].motion_lines)
			return false;
	return true;
}

static bool samples_are_ready(const struct job *job, int row)
{
	for (int i = 0; i < JOB_MAX_REFS; i++)
		if (job->refs[i] && job->refs[i]->sample_lines < job->row[row].ref_lines[i])
			return false;
	return true;
}

static bool stage_is_ready(const struct job *job, int stage)
{
	const int *done = job->rows_done;

	if (job->busy & 1U << stage)
		return false;

	switch (stage) {
	case STAGE_PARSE:
		return done[stage] < job->plan.rows && motion_is_ready(job, done[stage]);
	case STAGE_RECONSTRUCT:
		return done[stage] < done[STAGE_PARSE] &&
		       done[stage] < done[STAGE_FILTER] + JOB_MAX_STRIPS &&
		       samples_are_ready(job, done[stage]);
	case STAGE_RETIRE:
		return done[STAGE_OUTPUT] == job->plan.rows && job->sequence == job->queue->retired;
	default:
		return done[stage] < done[stage - 1];
	}
}

/* The latest stage that can run, or NO_STAGE. */
static int ready_stage(const struct scheduler *s, const struct job *job)
{
	if (job->sequence - job->queue->retired >= s->window)
		return NO_STAGE;
	for (int stage = STAGE_RETIRE; stage >= STAGE_PARSE; stage--)
		if (stage_is_ready(job, stage))
			return stage;
	return NO_STAGE;
}

/* @own is the worker's last job. It may have been freed, so the pointer is only compared. */
static struct task find_task(const struct scheduler *s, const struct job *own)
{
	struct task best = { 0 };
	struct job *job;

	TAILQ_FOREACH(job, &s->jobs, link) {
		int stage = ready_stage(s, job);

		if (stage == NO_STAGE)
			continue;
		if (stage == STAGE_RETIRE || (job == own && !job->busy))
			return (struct task){ job, stage };
		if (!best.job || (best.job->busy && !job->busy))
			best = (struct task){ job, stage };
	}
	return best;
}

static void note_change(struct scheduler *s)
{
	atomic_fetch_add_explicit(&s->changes, 1, memory_order_relaxed);
}

static void wake_if_needed(struct scheduler *s)
{
	if (s->sleepers && find_task(s, NULL).job)
		pthread_cond_signal(&s->work);
}

static void publish(struct scheduler *s, struct job *job, int stage)
{
	int rows;

	if (stage == STAGE_RETIRE) {
		TAILQ_REMOVE(&s->jobs, job, link);
		job->queue->retired++;
		s->total.retired++;
		pool_put(job);
		pthread_cond_broadcast(&s->retired);
		return;
	}

	job->busy &= ~(1U << stage);
	rows = ++job->rows_done[stage];
	if (stage == job->plan.motion_stage)
		job->frame->motion_lines =
			imin(rows * job->plan.row_height, job->plan.format.height);
	if (stage == STAGE_FILTER) {
		job->frame->sample_lines = job_final_lines(job, rows);
		if (!job->lines_done)
			job->rows_done[STAGE_OUTPUT] = rows;
	}
}

/* Called with the lock held, which it drops while the task runs. */
static void run_task(struct scheduler *s, struct task task)
{
	struct job *job = task.job;

	job->busy |= 1U << task.stage;
	wake_if_needed(s);
	pthread_mutex_unlock(&s->lock);

	if (task.stage == STAGE_RETIRE) {
		/* The callback may prompt another job, which can then reuse this memory. */
		job_release(job);
		job->done(job->opaque, job->damage);
	} else {
		job_run(job, task.stage, job->rows_done[task.stage]);
	}

	pthread_mutex_lock(&s->lock);
	publish(s, job, task.stage);
	note_change(s);
}

static bool has_changed(struct scheduler *s, unsigned int seen)
{
	return atomic_load_explicit(&s->changes, memory_order_relaxed) != seen;
}

static void wait_for_work(struct scheduler *s)
{
	unsigned int seen = atomic_load_explicit(&s->changes, memory_order_relaxed);

	if (!TAILQ_EMPTY(&s->jobs)) {
		pthread_mutex_unlock(&s->lock);
		for (int i = 0; i < IDLE_SPINS && !has_changed(s, seen); i++)
			cpu_relax();
		pthread_mutex_lock(&s->lock);
	}
	if (!has_changed(s, seen)) {
		s->sleepers++;
		pthread_cond_wait(&s->work, &s->lock);
		s->sleepers--;
	}
}

static void *worker(void *arg)
{
	struct scheduler *s = arg;
	const struct job *own = NULL;

	pthread_mutex_lock(&s->lock);
	while (!s->stopping) {
		struct task task = find_task(s, own);

		if (!task.job) {
			wait_for_work(s);
			continue;
		}
		if (task.stage != STAGE_RETIRE)
			own = task.job;
		run_task(s, task);
	}
	pthread_mutex_unlock(&s->lock);
	return NULL;
}

struct scheduler *scheduler_create(unsigned int workers)
{
	struct scheduler *s = calloc(1, sizeof(*s) + workers * sizeof(*s->threads));
	pthread_mutexattr_t attr;
	sigset_t all, old;

	if (!s)
		return NULL;
	pthread_mutexattr_init(&attr);
#ifdef __GLIBC__
	/* The lock is held for far less time than it takes to sleep. */
	pthread_mutexattr_settype(&attr, PTHREAD_MUTEX_ADAPTIVE_NP);
#endif
	pthread_mutex_init(&s->lock, &attr);
	pthread_mutexattr_destroy(&attr);
	pthread_cond_init(&s->work, NULL);
	pthread_cond_init(&s->retired, NULL);
	TAILQ_INIT(&s->jobs);
	s->window = workers ? imin((int)workers + 2, MAX_WINDOW) : 1;

	/* Signals sent to the process are for the program's own threads. */
	sigfillset(&all);
	sigdelset(&all, SIGBUS);
	sigdelset(&all, SIGSEGV);
	sigdelset(&all, SIGSYS);
	pthread_sigmask(SIG_BLOCK, &all, &old);
	while (s->workers < workers && !pthread_create(&s->threads[s->workers], NULL, worker, s))
		s->workers++;
	pthread_sigmask(SIG_SETMASK, &old, NULL);

	if (s->workers < workers) {
		scheduler_destroy(s);
		return NULL;
	}
	return s;
}

void scheduler_destroy(struct scheduler *s)
{
	pthread_mutex_lock(&s->lock);
	s->stopping = true;
	note_change(s);
	pthread_cond_broadcast(&s->work);
	pthread_mutex_unlock(&s->lock);

	for (unsigned int i = 0; i < s->workers; i++)
		pthread_join(s->threads[i], NULL);
	pthread_cond_destroy(&s->retired);
	pthread_cond_destroy(&s->work);
	pthread_mutex_destroy(&s->lock);
	free(s);
}

unsigned int scheduler_window(const struct scheduler *s)
{
	return s->window;
}

unsigned int scheduler_pending(struct scheduler *s, const struct queue *queue)
{
	unsigned int pending;

	pthread_mutex_lock(&s->lock);
	pending = queue->submitted - queue->retired;
	pthread_mutex_unlock(&s->lock);
	return pending;
}

void scheduler_submit(struct scheduler *s, struct queue *queue, struct job *job)
{
	pthread_mutex_lock(&s->lock);
	job->queue = queue;
	job->sequence = queue->submitted++;
	s->total.submitted++;
	TAILQ_INSERT_TAIL(&s->jobs, job, link);
	note_change(s);
	wake_if_needed(s);

	/* The job's references have all ended, so one of its stages is always ready. */
	while (!s->workers && queue->retired != queue->submitted)
		run_task(s, (struct task){ job, ready_stage(s, job) });
	pthread_mutex_unlock(&s->lock);
}

bool scheduler_wait(struct scheduler *s, const struct queue *queue)
{
	unsigned int retired;
	bool busy;

	if (!queue)
		queue = &s->total;
	pthread_mutex_lock(&s->lock);
	retired = queue->retired;
	busy = retired != queue->submitted;
	while (busy && queue->retired == retired)
		pthread_cond_wait(&s->retired, &s->lock);
	pthread_mutex_unlock(&s->lock);
	return busy;
}

void scheduler_drain(struct scheduler *s, const struct queue *queue)
{
	pthread_mutex_lock(&s->lock);
	while (queue->retired != queue->submitted)
		pthread_cond_wait(&s->retired, &s->lock);
	pthread_mutex_unlock(&s->lock);
}
