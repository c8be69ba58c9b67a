// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "tests/audit/requests.h"
#include "uapi/slvpu-controls.h"
#include "userspace/lib/backends/v4l2/request.h"

static const uint8_t start_code[] = { 0, 0, 1 };

struct run {
	struct client client;
	struct audit *audit;
	struct sent sent;
	struct buffer ram;
	unsigned int refusals;
};

static void append(struct buffer *to, const void *data, size_t size)
{
	assert_int_equal(buffer_append(to, data, size), 0);
}

/* The driver keeps the VPS to itself. */
static bool reaches_device(uint32_t id)
{
	return !(id >= SLVPU_CID_HEVC_VPS && id <= SLVPU_CID_HEVC_CPB) && id != SLVPU_CID_VVC_VPS &&
	       id != SLVPU_CID_VVC_OLS;
}

static void copy_control(struct run *r, unsigned int index, const struct slice_run *slices)
{
	const struct codec_control *control = &job_codec->v4l2->controls[index];
	const struct buffer *from = &r->sent.job->controls[index];
	const size_t size = control->element_size;
	struct buffer *to = &r->sent.payloads[index];
	size_t first = 0, count = from->size / size;

	to->size = 0;
	if (control->scope == CONTROL_SLICE && count) {
		first = slices->first;
		count = slices->count;
	} else if (control->scope == CONTROL_ENTRY_POINT) {
		first = slices->first_entry_point;
		count = slices->entry_points;
	}
	if (!count || !reaches_device(control->id))
		return;
	append(to, (const uint8_t *)from->data + first * size, count * size);
	for (size_t i = 0; i < count && control->add_start_code && !r->client.no_start_codes; i++)
		control->add_start_code((uint8_t *)to->data + i * size, sizeof(start_code));
}

static void copy_slices(struct run *r, const struct slice_run *run)
{
	const uint8_t *from = (const uint8_t *)r->sent.job->bitstream.data + run->offset;
	const struct job_slice *slices = r->sent.job->slices.data;

	r->sent.bitstream.size = 0;
	for (unsigned int i = run->first; i < run->first + run->count; from += slices[i++].size) {
		if (!r->client.no_start_codes)
			append(&r->sent.bitstream, start_code, sizeof(start_code));
		append(&r->sent.bitstream, from, slices[i].size);
	}
}

static void add_param(struct buffer *ram, uint32_t id, const void *data, size_t size)
{
	static const uint8_t padding[SLVPU_ACCEL_PARAM_ALIGN];
	const struct slvpu_accel_param header = { id, size };

	if (!size)
		return;
	append(ram, &header, sizeof(header));
	append(ram, data, size);
	append(ram, padding, -size % SLVPU_ACCEL_PARAM_ALIGN);
}

/* The memory holds the parameters, the one segment of the buffer, and the buffer. */
static void submit(struct run *r)
{
	const struct codec_v4l2 *codec = job_codec->v4l2;
	const struct sent *sent = &r->sent;
	struct slvpu_accel_regs regs = { .board = r->client.board };
	struct slvpu_accel_command command = {};
	struct slvpu_accel_segment segment;
	struct dma_memory memory;
	bool wanted;

	r->ram.size = 0;
	add_param(&r->ram, SLVPU_ACCEL_PARAM_AUDIT, &sent->seen, sizeof(sent->seen));
	for (unsigned int i = 0; i < codec->control_count; i++)
		add_param(&r->ram, codec->controls[i].id, sent->payloads[i].data,
			  sent->payloads[i].size);
	command.slices = (struct slvpu_accel_slices){
		.params_size = r->ram.size,
		.bitstream_size = sent->bitstream.size,
		.bitstream = { .segments = r->ram.size, .count = 1 },
		.codec = codec->fourcc,
		.flags = r->client.no_start_codes ? 0 : SLVPU_ACCEL_FLAG_START_CODES,
	};
	segment = (struct slvpu_accel_segment){ .address = r->ram.size + sizeof(segment),
						.size = sent->bitstream.size };
	append(&r->ram, &segment, sizeof(segment));
	append(&r->ram, sent->bitstream.data, sent->bitstream.size);

	memory = (struct dma_memory){ r->ram.data, r->ram.size };
	audit_read_registers(r->audit, &regs);
	r->refusals += !!audit_command(r->audit, &memory, &command, &regs, &wanted).status;
	assert_int_equal(wanted, !*sent->seen.refusal);
}

static void send_job(void *opaque, const struct backend_job *job)
{
	struct run *r = opaque;
	const struct device device = { .slice_based = r->client.slice_based };
	struct slice_run slices = {};

	if (!job->picture->frame.number)
		audit_close_session(r->audit, 0);
	r->sent.job = job;
	while ((slices = request_next_run(&device, job, &slices)).count) {
		r->sent.seen = (struct slvpu_accel_audit){
			.timestamp = picture_timestamp(job->picture),
			.flags = slices.first ? 0 : SLVPU_ACCEL_AUDIT_NEW_PICTURE,
		};
		for (unsigned int i = 0; i < job_codec->v4l2->control_count; i++)
			copy_control(r, i, &slices);
		copy_slices(r, &slices);
		if (r->client.change)
			r->client.change(&r->sent);
		submit(r);
	}
}

static struct report run_audit(void (*for_each)(const char *, job_handler *, void *),
			       const char *pattern, struct client client)
{
	static char text[1 << 16];
	struct run r = { client, .audit = audit_create() };
	FILE *file = fmemopen(text, sizeof(text), "w");
	bool failed;

	*text = '\0';
	for_each(pattern, send_job, &r);
	failed = audit_report(r.audit, file);
	fclose(file);
	audit_destroy(r.audit);
	for (int i = 0; i < JOB_MAX_CONTROLS; i++)
		buffer_free(&r.sent.payloads[i]);
	buffer_free(&r.sent.bitstream);
	buffer_free(&r.ram);
	return (struct report){ text, failed, r.refusals };
}

struct report audit_samples(const char *pattern, struct client client)
{
	return run_audit(for_each_sample_job, pattern, client);
}

struct report audit_vectors(const char *pattern, struct client client)
{
	skip_without_vectors();
	return run_audit(for_each_vector_job, pattern, client);
}

void assert_silent(struct report report)
{
	assert_string_equal(report.text, "");
	assert_false(report.failed);
}

void assert_says(struct report report, const char *words)
{
	if (!strstr(report.text, words))
		fail_msg("'%s' is not in:\n%s", words, report.text);
}

void assert_says_only(struct report report, const char *words)
{
	assert_says(report, words);
	for (const char *line = report.text, *end; (end = strchr(line, '\n')); line = end + 1)
		if (!memmem(line, end - line, words, strlen(words)))
			fail_msg("a line lacks '%s':\n%s", words, report.text);
}
