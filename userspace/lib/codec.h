/* SPDX-License-Identifier: MIT */
/* Everything that the rest of the library knows about a codec. */
#ifndef USERSPACE_LIB_CODEC_H
#define USERSPACE_LIB_CODEC_H

#include "userspace/lib/frontend.h"

struct fw_job;

/* How much of a job's payload goes with a request that holds only some of its slices. */
enum control_scope {
	CONTROL_SEQUENCE, /* all; a driver also needs it to choose a capture format */
	CONTROL_PICTURE, /* all */
	CONTROL_SLICE, /* an element for each slice */
	CONTROL_ENTRY_POINT, /* an element for each entry point */
};

struct codec_control {
	uint32_t id;
	const char *name;
	enum control_scope scope;
	size_t element_size;
};

/**
 * struct codec - a video coding standard
 * @id: its public name
 * @name: its name in messages
 * @parse_nal_header: reads a unit's header; false if no unit of this codec can have it
 * @probe: how a unit speaks for this codec: 1 for, -1 against, 0 neither, or %PROBE_CERTAIN
 * @parse_record: passes the units of a decoder configuration record to a handler. Returns the
 *	size of the length prefixes, the handler's error, or -ENOMSG if the record is broken.
 * @create: makes the state of a stream that is decoded into a frontend, or returns NULL
 * @destroy: frees it
 * @decode_nal: takes a unit. Returns 0, also after damage, or a fatal error that it has logged.
 * @restart: the next picture is the first of a bitstream
 * @controls: the V4L2 controls, in the order of &job.controls
 * @control_count: how many
 * @fill_firmware_job: points a firmware job's controls at those of a job
 */
struct codec {
	enum slvpu_codec id;
	const char *name;

	bool (*parse_nal_header)(const struct nal *nal, struct nal_header *header);
	int (*probe)(const struct nal *nal, const struct nal_header *header);
	int (*parse_record)(const uint8_t *record, size_t size, nal_handler handle, void *opaque);

	void *(*create)(struct frontend *frontend);
	void (*destroy)(void *state);
	int (*decode_nal)(void *state, const struct nal *nal, const struct nal_header *header);
	void (*restart)(void *state);

	const struct codec_control *controls;
	unsigned int control_count;
	void (*fill_firmware_job)(const struct job *job, struct fw_job *fw_job);
};

#define PROBE_CERTAIN 1000

extern const struct codec hevc_codec;

/* Returns NULL past the last codec. */
const struct codec *codec_find(unsigned int id);

/* Reads a unit's header, and logs an error if it is broken. */
bool codec_read_header(const struct codec *codec, const struct slvpu_log *log,
		       const struct nal *nal, struct nal_header *header);

/* The work of slvpu_configure(): hands on the record's units and sets the splitter's framing. */
int codec_configure(const struct codec *codec, struct nal_splitter *splitter, const uint8_t *record,
		    size_t size, nal_handler handle, void *opaque);

#endif
