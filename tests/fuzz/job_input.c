// SPDX-License-Identifier: MIT
#include "tests/fuzz/job_input.h"

#include <string.h>
#include <sys/param.h>

struct reader {
	const uint8_t *data;
	size_t size;
	struct input_job *job;
};

static const void *take(void *reader, const void *payload, size_t size)
{
	struct reader *r = reader;
	size_t left = MIN(size, r->size);
	void *part = calloc(1, size ?: 1);

	require(part, "there is memory");
	memcpy(part, r->data, left);
	r->data += left;
	r->size -= left;
	r->job->parts[r->job->part_count++] = part;
	return part;
}

static void read_job(struct reader *r, struct input_job *in)
{
	struct fw_job *job = &in->job;

	*in = (struct input_job){};
	memcpy(&in->header, r->data, sizeof(in->header));
	r->data += sizeof(in->header);
	r->size -= sizeof(in->header);
	r->job = in;

	job->codec = in->header.codec % FUZZ_CODECS;
	fuzz_codecs[job->codec]->visit_controls(job, &in->header, take, r);
	job->bitstream_size = MIN(in->header.bitstream_size, r->size);
	job->bitstream = take(r, NULL, job->bitstream_size);
}

int read_input_jobs(struct input_job jobs[FUZZ_MAX_JOBS], const uint8_t *data, size_t size)
{
	struct reader r = { .data = data + !!size, .size = size - !!size };
	int count = 0;

	while (count < FUZZ_MAX_JOBS && r.size >= sizeof(struct fuzz_job))
		read_job(&r, &jobs[count++]);
	return count;
}

void free_input_job(struct input_job *job)
{
	while (job->part_count)
		free(job->parts[--job->part_count]);
}
