// SPDX-License-Identifier: MIT
/* Fuzzes the firmware's job interface, as a hostile guest would reach it. See fuzz.h for the input. */
#include <stdatomic.h>
#include <sys/param.h>

#include "tests/cpu_levels.h"
#include "tests/fuzz/job_input.h"

#define MEMORY_LIMIT (256 << 20)

enum {
	OPTION_SIMD = 3,
	OPTION_INSPECT = 1 << 2,
	OPTION_WORKERS = 7 << 3, /* seldom, when all are set, as threads blur the coverage */
};

struct run {
	struct fw_frame *frame;
	struct fw_inspection inspection;
	int lines;
	atomic_int done;
};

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
	struct input_job jobs[FUZZ_MAX_JOBS];
	struct fw_session *session;
	struct fw *fw;
	int count;

	if (!size)
		return 0;
	count = read_input_jobs(jobs, data, size);
	fw = fw_create((data[0] & OPTION_WORKERS) == OPTION_WORKERS ? 2 : 0,
		       cpu_levels[MIN(data[0] & OPTION_SIMD, NUM_CPU_LEVELS - 1)].flags);
	session = fw ? fw_session_create(fw, MEMORY_LIMIT) : NULL;
	require(session, "the firmware starts");

	for (int i = 0; i < count; i++) {
		const uint8_t *refs = jobs[i].header.refs;

		for (int slot = 0; slot < FW_MAX_REFS; slot++)
			jobs[i].job.refs[slot] = refs[slot] < i ? runs[refs[slot]].frame : NULL;
		submit(session, &jobs[i].job, &runs[i], data[0] & OPTION_INSPECT);
		/* The firmware may not look at a request again once it has taken it. */
		free_input_job(&jobs[i]);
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
