/* SPDX-License-Identifier: MIT */
/* Keeps the parameter sets that a stream has sent, and reads what every codec's have in common. */
#ifndef USERSPACE_LIB_PARAM_SET_H
#define USERSPACE_LIB_PARAM_SET_H

#include "userspace/lib/dpb.h"
#include "userspace/lib/nal.h"

/**
 * struct param_set - the latest parameter set of one kind and id
 * @nal: its NAL unit; empty if there has been none
 * @offset: of that in the stream
 * @version: differs from that of every set that came before with other content
 * @parsed: the codec's structure for it; empty for a kind that is parsed only when it is used
 */
struct param_set {
	struct buffer nal;
	uint64_t offset;
	uint64_t version;
	struct buffer parsed;
};

/* Returns 1 if the content is new and takes the next of @versions, 0 if repeated, or -ENOMEM. */
int param_set_store(struct param_set *set, uint64_t *versions, const struct nal *nal,
		    const void *parsed, size_t parsed_size);

void param_sets_free(struct param_set *sets, int count);

/* A reader for the payload of a set that has been sent. */
struct bits param_set_reread(const struct param_set *set);

/* Logs that a set cannot be parsed, and returns 0. @kind is "an SPS" or the like. */
int param_set_broken(const struct slvpu_log *log, const struct nal *nal, const char *kind,
		     const char *fault);

/* Logs the rule that a set breaks, unless that is NULL. @kind is "SPS" or the like. */
void param_set_violation(const struct param_set *set, const struct slvpu_log *log,
			 enum slvpu_log_level level, const char *kind, int id, const char *rule);

/* The end of a set that has no more extensions. Returns NULL, or the rule that it breaks. */
const char *parse_trailing_bits(const struct bits *b);

/* The loop over sub-layers in an SPS or VPS. Returns NULL, or a rule that the values break. */
const char *parse_dpb_limits(struct bits *b, struct dpb_limits *limits, bool each_sub_layer,
			     int max_sub_layers_minus1);

/* The offsets of a conformance window: left, right, top and bottom, in chroma samples. */
void parse_window(struct bits *b, uint32_t offsets[4]);

/* Sets the crop of a format that has its size and sampling. Returns false if nothing is left. */
bool apply_window(struct slvpu_format *format, const uint32_t offsets[4]);

/* aspect_ratio_idc and what follows it. */
struct slvpu_ratio parse_aspect_ratio(struct bits *b);

/* What a stream with no colour description has. */
#define UNSPECIFIED_COLOUR ((struct slvpu_colour){ .primaries = 2, .transfer = 2, .matrix = 2 })

#endif
