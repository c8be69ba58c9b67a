// SPDX-License-Identifier: MIT
/* Fuzzes the firmware's job interface, as a hostile guest would reach it. See fuzz.h for the input. */
#include <stdatomic.h>
#include <string.h>
#include <sys/param.h>

#include "tests/fuzz/fuzz.h"

#define MEMORY_LIMIT (256 << 20)
#define MAX_PARTS 12

enum {
	OPTION_SIMD = 3,
	OPTION_INSPECT = 1 << 2,
	OPTION_WORKERS = 7 << 3, /* seldom, when all are set, as threads blur the coverage */
};

struct reader {
	const uint8_t *data;
	size_t size;
	void *parts[MAX_PARTS];
	int part_count;
};

struct run {
	struct fw_frame *frame;
	struct fw_inspection inspection;
	int lines;
	atomic_int done;
};

/* Each part gets memory of exactly its size, which is freed as soon as the job is submitted. */
static void *take(struct reader *r, size_t size)
{
	size_t left = MIN(size, r->size);
	void *part = calloc(1, size ?: 1);

	require(part, "there is memory");
	memcpy(part, r->data, left);
	r->data += left;
	r->size -= left;
	r->parts[r->part_count++] = part;
	return part;
}

static const void *take_control(void *reader, const void *payload, size_t size)
{
	return take(reader, size);
}

static void count_lines(void *opaque, const struct fw_frame *frame, int first, int end)
{
	struct run *run = opaque;

	require(first == run->lines && end > first && end <= frame->format.height,
		"lines are reported in order");
	run->lines = end;
}

static void count_done(void *opaque, unsigned int damage)
{
	struct run *run = opaque;

	run->done++;
}

static void read_job(struct reader *r, struct fw_job *job, const struct run *runs, int number)
{
	struct fuzz_job header;

	memcpy(&header, r->data, sizeof(header));
	r->data += sizeof(header);
	r->size -= sizeof(header);
	for (int i = 0; i < FW_MAX_REFS; i++)
		job->refs[i] = header.refs[i] < number ? runs[header.refs[i]].frame : NULL;

	job->codec = header.codec % FUZZ_CODECS;
	fuzz_codecs[job->codec]->visit_controls(job, &header, take_control, r);
	job->bitstream_size = MIN(header.bitstream_size, r->size);
	job->bitstream = take(r, job->bitstream_size);
}

static void submit(struct fw_session *session, struct fw_job *job, struct run *run, bool inspect)
{
	struct fw_format format = fuzz_format_of(job, FUZZ_OWN_PICTURE);
	size_t samples = (size_t)format.width * format.height;
	const char *why = NULL;

	/* A large job that breaks the rules costs nothing, and has to be refused. */
	if (samples > FUZZ_MAX_SAMPLES && !fuzz_codecs[job->codec]->check(job))
		return;
	if (inspect && samples <= FUZZ_MAX_SAMPLES) {
		run->inspection.blocks = malloc(samples / 16 * sizeof(struct fw_block) ?: 1);
		job->inspection = &run->inspection;
	}
	job->lines_done = count_lines;
	job->done = count_done;
	job->opaque = run;
	if (fw_submit(session, job, &run->frame, &why)) {
		require(why, "a refusal names its cause");
		run->frame = NULL;
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct run runs[FUZZ_MAX_JOBS] = {};
	struct fw_session *session;
	struct reader r;
	struct fw *fw;

	if (!size)
		return 0;
	r = (struct reader){ .data = data + 1, .size = size - 1 };
	fw = fw_create((data[0] & OPTION_WORKERS) == OPTION_WORKERS ? 2 : 0,
		       MIN(data[0] & OPTION_SIMD, FW_SIMD_BEST));
	session = fw ? fw_session_create(fw, MEMORY_LIMIT) : NULL;
	require(session, "the firmware starts");

	for (int i = 0; i < FUZZ_MAX_JOBS && r.size >= sizeof(struct fuzz_job); i++) {
		struct fw_job job = {};

		read_job(&r, &job, runs, i);
		submit(session, &job, &runs[i], data[0] & OPTION_INSPECT);
		while (r.part_count)
			free(r.parts[--r.part_count]);
	}
	fw_session_destroy(session);

	for (struct run *run = runs; run < runs + FUZZ_MAX_JOBS; run++) {
		require(run->done == !!run->frame,
			"a job is done once if it was accepted, else never");
		require(!run->frame || run->lines == run->frame->format.height,
			"every line is reported");
		fw_frame_unref(run->frame);
		free(run->inspection.blocks);
	}
	fw_destroy(fw);
	return 0;
}
