// SPDX-License-Identifier: MIT
/*
 * Makes the job fuzzer's next input. A run's time goes with the number of samples, so most inputs
 * are cut down to one or two small pictures. Then one part of one job is changed in place, since
 * inserting or erasing a byte would only turn every control behind it into one that is refused.
 */
#include <string.h>
#include <sys/param.h>

#include "tests/fuzz/job_input.h"
#include "tests/random.h"

#define SMALL_SAMPLES (48 * 48)
/* A narrow picture of this length has several CTBs of any size. */
#define SMALL_MAX_LENGTH 144
#define SMALL_MIN_LENGTH (SMALL_SAMPLES / SMALL_MAX_LENGTH)

/* One input in so many keeps all its jobs at their size, or is mutated with no regard to parts. */
#define ODDS_OF_LARGE 128
#define ODDS_OF_BLIND 32

/* The fields that are always read come first in a control, and long tables follow them. */
#define FRONT 64

struct span {
	uint8_t *data;
	size_t size;
};

struct writer {
	uint8_t *next, *end;
	/* Of the last job: its header, its controls and its bitstream. */
	struct span parts[1 + FUZZ_MAX_PARTS];
	int part_count;
};

static bool one_in(uint64_t *random, int odds)
{
	return !random_in(random, 0, odds - 1);
}

static const void *put(void *writer, const void *payload, size_t size)
{
	struct writer *w = writer;

	size = MIN(size, (size_t)(w->end - w->next));
	if (size)
		w->parts[w->part_count++] = (struct span){ memcpy(w->next, payload, size), size };
	w->next += size;
	return payload;
}

static void write_job(struct writer *w, struct input_job *in)
{
	w->part_count = 0;
	in->header.bitstream_size = in->job.bitstream_size;
	put(w, &in->header, sizeof(in->header));
	fuzz_codecs[in->job.codec]->visit_controls(&in->job, &in->header, put, w);
	put(w, in->job.bitstream, in->job.bitstream_size);
}

static void shrink(struct input_job *in, int width, int height)
{
	const struct fuzz_codec *codec = fuzz_codecs[in->job.codec];
	struct fw_format format = fuzz_format_of(&in->job, FUZZ_OWN_PICTURE);

	if ((size_t)format.width * format.height <= SMALL_SAMPLES || codec->check(&in->job))
		return;
	codec->shrink(&in->job, width, height);
	in->header.flags = 0;
	codec->describe(&in->job, &in->header);
}

/* Writes one of the jobs, sometimes after another that then is each of its references. */
static void write_small_jobs(struct writer *w, struct input_job *jobs, int count, uint64_t *random)
{
	int length = random_in(random, SMALL_MIN_LENGTH, SMALL_MAX_LENGTH);
	int width = length, height = SMALL_SAMPLES / length;
	int last = random_in(random, 0, count - 1);

	if (one_in(random, 2)) {
		width = height;
		height = length;
	}
	if (last || one_in(random, 8)) {
		struct input_job *ref = &jobs[random_in(random, 0, MAX(last - 1, 0))];

		shrink(ref, width, height);
		write_job(w, ref);
		for (int i = 0; i < FW_MAX_REFS; i++)
			if (!last || jobs[last].header.refs[i] < last)
				jobs[last].header.refs[i] = 0;
	}
	shrink(&jobs[last], width, height);
	write_job(w, &jobs[last]);
}

static void change_field(struct span part, uint64_t *random)
{
	size_t reach = one_in(random, 2) ? MIN(part.size, FRONT) : part.size;
	uint8_t *byte = &part.data[random_in(random, 0, (int)reach - 1)];

	if (one_in(random, 2))
		*byte ^= 1 << random_in(random, 0, 7);
	else if (one_in(random, 2))
		*byte += random_in(random, -4, 4);
	else
		*byte = random_next(random);
}

/* CABAC reads all that follows a changed byte differently, and a small picture reads few bytes. */
static void change_slice_data(struct span part, uint64_t *random)
{
	size_t limit = (size_t)16 << random_in(random, 0, 8);
	size_t reach = MIN(part.size, limit);

	LLVMFuzzerMutate(part.data, reach, reach);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned int seed)
{
	struct writer w = { .next = data + 1, .end = data + max_size };
	struct input_job jobs[FUZZ_MAX_JOBS];
	int count = read_input_jobs(jobs, data, size);
	uint64_t random = seed;

	if (count && !one_in(&random, ODDS_OF_LARGE))
		write_small_jobs(&w, jobs, count, &random);
	else
		for (int i = 0; i < count; i++)
			write_job(&w, &jobs[i]);
	for (int i = 0; i < count; i++)
		free_input_job(&jobs[i]);
	if (count)
		size = w.next - data;

	if (!w.part_count || one_in(&random, ODDS_OF_BLIND))
		return LLVMFuzzerMutate(data, size, max_size);
	if (one_in(&random, 8))
		data[0] = random_next(&random);
	if (one_in(&random, 3))
		change_slice_data(w.parts[w.part_count - 1], &random);
	else
		change_field(w.parts[random_in(&random, 0, w.part_count - 1)], &random);
	return size;
}
