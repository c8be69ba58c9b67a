/* SPDX-License-Identifier: MIT */
/* The worker pool: it runs every stage of every row of the jobs in flight, in a safe order. */
#ifndef FIRMWARE_RUNTIME_SCHEDULER_H
#define FIRMWARE_RUNTIME_SCHEDULER_H

#include "firmware/runtime/job.h"

/* The most jobs of one queue that are worked on at a time. */
#define MAX_WINDOW 16

struct scheduler;

/* One session's jobs. They end in order. Starts as all zeroes. */
struct queue {
	unsigned int submitted;
	unsigned int retired;
};

/* Returns NULL if memory or threads ran out. */
struct scheduler *scheduler_create(unsigned int workers);
void scheduler_destroy(struct scheduler *s);

/* How many of a queue's jobs, from the oldest, are worked on at a time. */
unsigned int scheduler_window(const struct scheduler *s);

unsigned int scheduler_pending(struct scheduler *s, const struct queue *queue);

/* Takes over @job, a pool block. Without workers, it has ended when this returns. */
void scheduler_submit(struct scheduler *s, struct queue *queue, struct job *job);

/*
 * Waits until a job of @queue ends, or any job if @queue is NULL. Returns false if there is none.
 */
bool scheduler_wait(struct scheduler *s, const struct queue *queue);

/* Waits until the queue is empty. */
void scheduler_drain(struct scheduler *s, const struct queue *queue);

#endif
