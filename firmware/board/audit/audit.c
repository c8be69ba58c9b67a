// SPDX-License-Identifier: MIT
#include <endian.h>
#include <stdlib.h>
#include <sys/param.h>

#include "firmware/board/audit/audit.h"
#include "firmware/board/audit/calls.h"
#include "firmware/board/audit/hevc.h"
#include "firmware/headers/start_code.h"

/* A guest can write any count. */
#define MAX_NEW_LAPSES 4096

/**
 * struct audit - the state of an audit
 * @findings: what it has found
 * @requests: how many it has seen
 * @lapses: those registers when they were last read
 * @copy: the request at hand
 * @substreams: a &struct substream for each that the job at hand has begun, with its offset
 * @substreams_lost: there was no memory for one
 * @streams: by session
 */
struct audit {
	struct findings findings;
	uint64_t requests;
	uint32_t lapses[SLVPU_ACCEL_LAPSES];
	struct gather copy;
	struct gathered substreams;
	bool substreams_lost;
	struct audit_stream streams[SLVPU_ACCEL_SESSIONS];
};

struct audit *audit_create(void)
{
	return calloc(1, sizeof(struct audit));
}

void audit_close_session(struct audit *audit, unsigned int session)
{
	free(audit->streams[session].entry_points.data);
	audit->streams[session] = (struct audit_stream){};
	gather_free(&audit->copy);
}

void audit_destroy(struct audit *audit)
{
	for (int i = 0; i < SLVPU_ACCEL_SESSIONS; i++)
		audit_close_session(audit, i);
	free(audit->substreams.data);
	free(audit);
}

void audit_read_registers(struct audit *audit, const struct slvpu_accel_regs *regs)
{
	const uint32_t board = le32toh(__atomic_load_n(&regs->board, __ATOMIC_RELAXED));
	struct findings *f = &audit->findings;

	f->board = board && board <= SLVPU_NUM_BOARDS ? 1U << (board - 1) : NO_BOARD;
	f->place = (struct finding_place){};
	for (int i = 0; i < SLVPU_ACCEL_LAPSES; i++) {
		uint32_t count = le32toh(__atomic_load_n(&regs->lapses[i], __ATOMIC_RELAXED));

		for (uint32_t n = MIN(count - audit->lapses[i], MAX_NEW_LAPSES); n; n--)
			report_lapse(f, i);
		audit->lapses[i] = count;
	}
}

static void begin_picture(struct audit_stream *stream, uint64_t timestamp)
{
	stream->place = (struct finding_place){
		.in_picture = true,
		.picture = stream->pictures++,
		.timestamp = timestamp,
		.slice = -1,
	};
	stream->decoded = stream->next;
	stream->slices = 0;
	stream->is_sound = true;
	stream->has_previous = false;
	stream->entry_points.size = 0;
}

/* Returns NULL, or why the imitated board would refuse the request. */
static const char *check_request(struct findings *f, struct audit_stream *stream,
				 const struct gather *copy, bool start_codes)
{
	const struct slvpu_accel_audit *seen = &copy->seen;
	const uint64_t errors = f->errors;
	struct audit_request r = {
		.findings = f,
		.stream = stream,
		.payloads = copy->payloads,
		.unit = { .buffer = &copy->bitstream,
			  .start_codes =
				  start_code_size(copy->bitstream.data, copy->bitstream.size) },
		.references.decoded = stream->decoded,
		.current.timestamp = f->place.timestamp,
	};

	if (copy->codec == &gather_hevc)
		audit_hevc(&r);
	else
		audit_vvc(&r);

	f->place.slice = -1;
	if (r.unit.start_codes != start_codes)
		found_error(f, ALL_BOARDS,
			    "the buffer %s a start code, against the START_CODE control",
			    start_codes ? "lacks" : "begins with");
	if (*seen->refusal && f->errors == errors)
		found_error(f, NO_BOARD, "the driver refuses the request: %.*s",
			    (int)sizeof(seen->refusal), seen->refusal);
	references_check_buffers(&r.references, seen, f);
	if (seen->flags & SLVPU_ACCEL_AUDIT_NEW_PICTURE)
		check_coded_size(f, seen);

	stream->place = f->place;
	stream->is_sound &= f->errors == errors;
	stream->next = references_kept(&r.references);
	if (!*seen->refusal && !r.refusal)
		stream->next.entry[stream->next.count++] = r.current;
	return r.refusal;
}

struct result audit_command(struct audit *audit, const struct dma_memory *memory,
			    const struct slvpu_accel_command *command,
			    struct slvpu_accel_regs *regs, bool *wanted)
{
	const bool start_codes = le32toh(command->slices.flags) & SLVPU_ACCEL_FLAG_START_CODES;
	struct audit_stream *stream = &audit->streams[le16toh(command->session)];
	const struct slvpu_accel_audit *seen = &audit->copy.seen;
	struct result result = gather_copy(&audit->copy, memory, &command->slices, regs);
	struct findings *f = &audit->findings;
	const char *refusal;

	audit->requests++;
	*wanted = !*seen->refusal;
	if (!stream->pictures || (seen->flags & SLVPU_ACCEL_AUDIT_NEW_PICTURE))
		begin_picture(stream, le64toh(seen->timestamp));
	f->place = stream->place;
	if (result.status) {
		found_error(f, NO_BOARD, "the request cannot be audited: %s", result.reason);
		stream->is_sound = false;
		return RESULT_OK;
	}
	refusal = check_request(f, stream, &audit->copy, start_codes);
	return refusal && *wanted ? result_invalid(refusal) : RESULT_OK;
}

bool audit_wants_substreams(const struct audit *audit, unsigned int session)
{
	const struct audit_stream *stream = &audit->streams[session];

	return stream->is_sound && stream->entry_points.size;
}

void audit_add_substream(struct audit *audit, unsigned int segment, size_t offset)
{
	const struct substream substream = { segment, offset };

	audit->substreams_lost |=
		!gathered_append(&audit->substreams, &substream, sizeof(substream));
}

void audit_check_substreams(struct audit *audit, unsigned int session, const struct gather *picture)
{
	struct audit_stream *stream = &audit->streams[session];
	struct findings *f = &audit->findings;

	f->place = stream->place;
	if (audit->substreams_lost)
		found_error(f, NO_BOARD, "the entry points cannot be audited: memory ran out");
	else
		audit_hevc_substreams(f, picture, &stream->entry_points, &audit->substreams);
	stream->entry_points.size = 0;
	audit->substreams.size = 0;
	audit->substreams_lost = false;
}

bool audit_report(struct audit *audit, FILE *to)
{
	struct findings *f = &audit->findings;

	f->place = (struct finding_place){};
	if (!audit->requests)
		found_habit(f, NO_BOARD, "no request has reached the decoder");
	findings_print(f, to);
	return f->errors;
}
