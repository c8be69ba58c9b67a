// SPDX-License-Identifier: MIT
/* Stands in for the firmware under the stream fuzzer: it checks each job and decodes nothing. */
#include <errno.h>
#include <string.h>

#include "tests/fuzz/fuzz.h"

struct fw {
	unsigned int jobs;
};

struct numbered_frame {
	struct fw_frame frame;
	unsigned int job;
};

FILE *recorded_jobs;

struct fw *fw_create(unsigned int workers, unsigned int cpu_mask)
{
	return calloc(1, sizeof(struct fw));
}

void fw_destroy(struct fw *fw)
{
	free(fw);
}

unsigned int fw_cpu_flags(const struct fw *fw)
{
	return 0;
}

unsigned int fw_useful_jobs(const struct fw *fw)
{
	return 1;
}

struct fw_session *fw_session_create(struct fw *fw, size_t memory_limit)
{
	return (struct fw_session *)fw;
}

void fw_session_destroy(struct fw_session *session)
{
}

void fw_frame_unref(struct fw_frame *frame)
{
	free(frame);
}

static const void *record(void *file, const void *data, size_t size)
{
	require(fwrite(data, size, 1, file) == 1, "a seed can be written");
	return data;
}

static void record_job(struct fw_job job)
{
	struct fuzz_job header = { .codec = job.codec, .bitstream_size = job.bitstream_size };
	const struct fuzz_codec *codec = fuzz_codecs[job.codec];

	if (!codec->describe(&job, &header) || job.bitstream_size > UINT16_MAX)
		return;
	for (int i = 0; i < FW_MAX_REFS; i++)
		header.refs[i] = job.refs[i] ? ((struct numbered_frame *)job.refs[i])->job : 0xff;
	record(recorded_jobs, &header, sizeof(header));
	codec->visit_controls(&job, &header, record, recorded_jobs);
	record(recorded_jobs, job.bitstream, job.bitstream_size);
}

static void check_job(const struct fw_job *job)
{
	const char *why = fuzz_codecs[job->codec]->check(job);

	require(!why, why);
	for (int i = 0; i < FW_MAX_REFS; i++) {
		struct fw_format format = fuzz_format_of(job, i);

		require(!job->refs[i] || !memcmp(&job->refs[i]->format, &format, sizeof(format)),
			"a reference has the format that the controls give it");
	}
}

int fw_submit(struct fw_session *session, const struct fw_job *request, struct fw_frame **frame,
	      const char **why)
{
	/* With no stride, every line of every frame is this one. */
	static uint8_t line[FUZZ_MAX_SAMPLES * 4];
	struct fw_format format = fuzz_format_of(request, FUZZ_OWN_PICTURE);
	struct fw *fw = (struct fw *)session;
	struct numbered_frame *made;

	check_job(request);
	if (format.width * format.height > FUZZ_MAX_SAMPLES) {
		*why = "too large to fuzz";
		return -EINVAL;
	}
	made = malloc(sizeof(*made));
	if (!made)
		return -ENOMEM;
	*made = (struct numbered_frame){ { format, .plane = { line, line } }, fw->jobs++ };
	if (recorded_jobs && made->job < FUZZ_MAX_JOBS)
		record_job(*request);
	if (request->inspection)
		memset(request->inspection->count, 0, sizeof(request->inspection->count));
	*frame = &made->frame;
	request->done(request->opaque, 0);
	return 0;
}
