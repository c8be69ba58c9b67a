/* SPDX-License-Identifier: MIT */
/* A media request: some slices of a job, with their controls. */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_REQUEST_H
#define USERSPACE_LIB_BACKENDS_V4L2_REQUEST_H

#include "userspace/lib/backends/v4l2/queue.h"

/**
 * struct request - a request that is used again and again
 * @fd: its descriptor, or -1
 * @bitstream: its buffer while the driver has it, else NULL
 * @payloads: its part of each of the job's controls, as the driver wants it
 */
struct request {
	int fd;
	struct mapping *bitstream;
	struct buffer payloads[JOB_MAX_CONTROLS];
};

/**
 * struct slice_run - slices of a job that follow each other
 * @first: the index of the first
 * @count: how many
 * @offset: of their bytes in the job's bitstream
 * @size: those bytes
 * @first_entry_point: the index of their first entry point
 * @entry_points: how many they have
 */
struct slice_run {
	unsigned int first;
	unsigned int count;
	size_t offset;
	size_t size;
	size_t first_entry_point;
	size_t entry_points;
};

/* The slices after @done, which may be all zero, that the device takes in one request. */
struct slice_run request_next_run(const struct device *d, const struct backend_job *job,
				  const struct slice_run *done);

/* Returns NULL, or the control that the driver lacks or has too little room in for this job. */
const struct codec_control *request_find_shortfall(const struct device *d,
						   const struct backend_job *job);

/* Fills and queues a request that is idle. After a failure it is idle still. */
int request_queue(struct request *r, const struct device *d, struct queue *output,
		  const struct backend_job *job, const struct slice_run *run);

/* Makes a request idle once its buffer is back. */
void request_recycle(struct request *r);

void request_free(struct request *r);

#endif
