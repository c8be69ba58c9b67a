/* SPDX-License-Identifier: MIT */
/* The part of scanning a stream that does not depend on the codec. */
#ifndef USERSPACE_LIB_STREAM_SCAN_H
#define USERSPACE_LIB_STREAM_SCAN_H

#include "userspace/include/slvpu-stream.h"
#include "userspace/lib/stream/param_set.h"

/**
 * struct scan - what a codec works with, and fills in
 * @settings: the caller's
 * @violation_level: for broken rules that a decoder can live with
 * @rule_log: the caller's log, with errors lowered to that level
 * @max_temporal_id: the highest to extract
 * @stream: its profile is NULL until a picture has been described
 * @layer_sets: of uint64_t
 * @schedules: of &struct slvpu_schedule
 * @format: of the last picture
 * @lacking: the last picture lacked a parameter set
 * @hdr_is_final: a slice of the described picture has come, and so all of its prefix SEI messages
 */
struct scan {
	struct slvpu_scanner_settings settings;
	enum slvpu_log_level violation_level;
	struct slvpu_log rule_log;
	unsigned int max_temporal_id;
	struct slvpu_stream stream;
	struct buffer layer_sets;
	struct buffer schedules;
	struct slvpu_format format;
	bool lacking;
	bool hdr_is_final;
};

void scan_init(struct scan *scan, const struct slvpu_scanner_settings *settings);
void scan_free(struct scan *scan);

/*
 * Counts a picture of the base layer, whose header has been read as far as its PPS id with @fault.
 * Returns whether it has its parameter sets, and reports the first of a run that do not.
 */
bool scan_count_picture(struct scan *scan, const struct nal *nal, const struct nal_header *header,
			const char *fault, const struct activation *a);

/*
 * Follows that for a picture with its sets. Returns true for the first, which describes the stream:
 * the codec then adds the layer sets and the schedules.
 */
bool scan_describe_picture(struct scan *scan, const struct activation *a,
			   const struct slvpu_format *format);

void scan_prefix_sei(struct scan *scan, const struct nal *nal);

/* Returns 0, or -ERANGE if the layer set to extract is not among a VPS's @count; 0 for no VPS. */
int scan_check_layer_set(const struct scan *scan, unsigned int count);

/* So that sets are checked against each other once: whether either is newer than @checked. */
static inline bool scan_is_due(uint64_t *checked, const struct param_set *a,
			       const struct param_set *b)
{
	uint64_t before = *checked;

	*checked = MAX(before, MAX(a->version, b->version));
	return *checked > before;
}

#endif
