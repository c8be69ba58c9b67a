/* SPDX-License-Identifier: MIT */
/*
 * A picture in flight, and what a codec provides to decode one.
 *
 * Each row of CTUs passes through the stages in turn. Parsing turns slice data into a list of
 * commands; reconstruction carries them out in a strip, a buffer one row high; filtering moves the
 * strip into the frame. A stage takes the rows of a picture in order, and never waits: the
 * scheduler starts it only when all that it reads is final.
 *
 * The design follows dav1d's frame threading, which also parses in a pass of its own and notes
 * there the lowest line of each reference that a row will read.
 */
#ifndef FIRMWARE_RUNTIME_JOB_H
#define FIRMWARE_RUNTIME_JOB_H

#include <sys/queue.h>

#include "firmware/common/commands.h"
#include "firmware/common/order.h"
#include "firmware/common/plane.h"

/* Rows of one picture that may be reconstructed but not yet filtered. */
#define JOB_MAX_STRIPS 2

enum stage {
	STAGE_PARSE,
	STAGE_RECONSTRUCT,
	STAGE_FILTER,
	STAGE_OUTPUT, /* the caller's lines_done() */
	NUM_STAGES,
};

struct job_row {
	struct commands *commands;
	void *strip;
	uint16_t ctus; /* how many of its CTUs parsing has begun */
	/* Lines of motion that parsing reads, in each frame of motion_refs. Set by start(). */
	uint16_t motion_lines;
	/* Lines of each reference that reconstruction reads. Set by parsing. */
	uint16_t ref_lines[JOB_MAX_REFS];
};

/* The shape of a job and the memory that it needs. */
struct job_plan {
	struct fw_format format;
	int working_bytes; /* of a sample as the engine works on it */
	int rows;
	int row_height;
	int filter_lag; /* the last lines of a row become final with the next row */
	enum stage motion_stage; /* after which a row's motion is final */
	size_t state_size;
	size_t payload_size;
	size_t motion_size;
	struct command_sizes commands;
	size_t strip_size;
};

struct job {
	const struct engine *engine;
	struct job_plan plan;
	struct job_row *row;
	void *state; /* the codec's own, whose size does not depend on the slices */
	void *payload; /* the codec's copy of the slices */
	struct pool *commands;
	struct pool *strips;

	struct frame *frame;
	/* Each holds a reference. NULL where the caller gave no frame, or one that does not fit. */
	struct frame *refs[JOB_MAX_REFS];
	unsigned int motion_refs; /* a mask of the @refs whose motion parsing reads */
	unsigned int damage; /* written by start() and by parsing */

	void (*working)(void *opaque);
	void (*substream)(void *opaque, unsigned int segment, size_t offset);
	void (*lines_done)(void *opaque, const struct fw_frame *frame, int first, int end);
	void (*done)(void *opaque, unsigned int damage);
	void *opaque;

	/* The scheduler's, under its lock. */
	TAILQ_ENTRY(job) link;
	struct queue *queue;
	unsigned int sequence;
	unsigned int busy; /* a mask of stages */
	int rows_done[NUM_STAGES];
};

/**
 * struct engine - the decoder of one codec
 * @scales_refs: whether a reference may have another size than the picture
 * @plan: check a request and size its job; returns NULL, or why the request is refused
 * @start: fill a job whose memory and references are in place
 * @parse: entropy-decode until @row is complete. It may begin later rows too.
 * @reconstruct: predict @row and add its residuals, in the row's strip
 * @filter: run the in-loop filters over the strip and write the frame
 */
struct engine {
	bool scales_refs;
	const char *(*plan)(const struct fw_job *request, struct job_plan *plan);
	void (*start)(struct job *job, const struct fw_job *request, unsigned int cpu_flags);
	void (*parse)(struct job *job, int row);
	void (*reconstruct)(struct job *job, int row);
	void (*filter)(struct job *job, int row);
};

extern const struct engine hevc_engine, vvc_engine;

/* The first sample of a row's strip, in one plane. */
static inline uint8_t *job_strip(const struct job *job, int row, const struct plane_layout *plane)
{
	return (uint8_t *)job->row[row].strip + plane->strip_origin;
}

/* Luma lines that are final once @rows rows have been filtered. */
static inline int job_final_lines(const struct job *job, int rows)
{
	if (rows == job->plan.rows)
		return job->plan.format.height;
	return imax(rows * job->plan.row_height - job->plan.filter_lag, 0);
}

/* The commands of a row, which start empty. Parsing asks for them with each CTU. */
struct commands *job_commands(struct job *job, int row);

/* Replaces a reference. @frame may be NULL. */
void job_set_ref(struct job *job, int slot, struct frame *frame);

/* Runs one stage on one row. */
void job_run(struct job *job, enum stage stage, int row);

/* Gives back all that the job holds except its own block. */
void job_release(struct job *job);

#endif
