/* SPDX-License-Identifier: MIT */
/* Everything that the rest of the library knows about a codec. */
#ifndef USERSPACE_LIB_STREAM_CODEC_H
#define USERSPACE_LIB_STREAM_CODEC_H

#include "userspace/lib/stream/frontend.h"

struct fw_job;
struct scan;

/* How much of a job's payload goes with a request that holds only some of its slices. */
enum control_scope {
	CONTROL_SEQUENCE, /* all; a driver also needs it to choose a capture format */
	CONTROL_PICTURE, /* all */
	CONTROL_SLICE, /* an element for each slice */
	CONTROL_ENTRY_POINT, /* an element for each entry point */
};

/**
 * struct codec_control - a V4L2 control that carries a part of a job
 * @id: its id
 * @type: its type; a driver that reports another has something else under a private id
 * @name: for people
 * @scope: how much of it goes with each request
 * @element_size: bytes in each element
 * @add_start_code: optional: corrects an element for a start code of so many bytes before its slice
 */
struct codec_control {
	uint32_t id;
	uint32_t type;
	const char *name;
	enum control_scope scope;
	size_t element_size;
	void (*add_start_code)(void *element, unsigned int size);
};

/**
 * struct codec_v4l2 - a codec in the stateless V4L2 interface
 * @fourcc: its coded format
 * @decode_mode_id: the menu control whose item 0 is slice-based and item 1 frame-based
 * @start_code_id: the menu control whose item 0 is no start code and item 1 Annex B
 * @controls: in the order of &job.controls
 * @control_count: how many; at most %JOB_MAX_CONTROLS
 * @describe_format: gives a job just enough controls to ask a driver whether it takes a format
 */
struct codec_v4l2 {
	uint32_t fourcc;
	uint32_t decode_mode_id;
	uint32_t start_code_id;
	const struct codec_control *controls;
	unsigned int control_count;
	int (*describe_format)(struct backend_job *job, const struct slvpu_format *format);
};

struct codec_counter {
	unsigned int index; /* an enum fw_counter */
	const char *group;
	const char *name;
};

/**
 * struct codec_inspection - what a codec adds to the firmware's record of a picture
 * @counters: the firmware's counters that apply to it, in the order to show them
 * @counter_count: how many
 * @describe: fills in the types and the temporal id of a job's picture
 * @order_count: that of an entry of a job's DPB
 */
struct codec_inspection {
	const struct codec_counter *counters;
	unsigned int counter_count;
	void (*describe)(const struct backend_job *job, struct slvpu_coding *coding);
	int32_t (*order_count)(const struct backend_job *job, unsigned int entry);
};

/**
 * struct codec - a video coding standard
 * @id: its public name
 * @name: its name in messages
 * @max_depth: the most bits in a sample that the embedded decoder takes
 * @max_size: the most luma samples in a line or column of its pictures
 * @parse_nal_header: reads a unit's header; false if no unit of this codec can have it
 * @probe: how a unit speaks for this codec: 1 for, -1 against, 0 neither, or %PROBE_CERTAIN
 * @parse_record: passes the units of a decoder configuration record to a handler. Returns the
 *	size of the length prefixes, the handler's error, or -ENOMSG if the record is broken.
 * @create: makes the state of a stream that is decoded into a frontend, or returns NULL
 * @destroy: frees it
 * @decode_nal: takes a unit. Returns 0, also after damage, or a fatal error that it has logged.
 * @restart: the next picture is the first of a bitstream
 * @scan_create: makes the state of a stream that is scanned, or returns NULL
 * @scan_destroy: frees it
 * @scan_nal: takes a unit. Returns whether it is in the operation point to extract, or an error.
 * @v4l2: its place in the V4L2 interface
 * @fill_firmware_job: points a firmware job's controls at those of a job
 * @inspection: its part of %SLVPU_INSPECT
 */
struct codec {
	enum slvpu_codec id;
	const char *name;
	unsigned int max_depth;
	unsigned int max_size;

	bool (*parse_nal_header)(const struct nal *nal, struct nal_header *header);
	int (*probe)(const struct nal *nal, const struct nal_header *header);
	int (*parse_record)(const uint8_t *record, size_t size, nal_handler handle, void *opaque);

	void *(*create)(struct frontend *frontend);
	void (*destroy)(void *state);
	int (*decode_nal)(void *state, const struct nal *nal, const struct nal_header *header);
	void (*restart)(void *state);

	void *(*scan_create)(struct scan *scan);
	void (*scan_destroy)(void *state);
	int (*scan_nal)(void *state, const struct nal *nal, const struct nal_header *header);

	const struct codec_v4l2 *v4l2;
	void (*fill_firmware_job)(const struct backend_job *job, struct fw_job *fw_job);
	const struct codec_inspection *inspection;
};

/* The vote of a unit that settles the matter, such as a sound SPS. */
#define PROBE_CERTAIN 1000

extern const struct codec hevc_codec;
extern const struct codec vvc_codec;

/* Returns NULL past the last codec. */
const struct codec *codec_find(unsigned int id);

/* Reads a unit's header, and logs an error if it is broken. */
bool codec_read_header(const struct codec *codec, const struct slvpu_log *log,
		       const struct nal *nal, struct nal_header *header);

/* The work of slvpu_configure(): hands on the record's units and sets the splitter's framing. */
int codec_configure(const struct codec *codec, struct nal_splitter *splitter, const uint8_t *record,
		    size_t size, nal_handler handle, void *opaque);

/* For &codec.parse_record: hands on @count units behind 16-bit lengths, and moves @at past them. */
int codec_parse_array(const uint8_t *record, size_t size, size_t *at, size_t count,
		      nal_handler handle, void *opaque);

#endif
