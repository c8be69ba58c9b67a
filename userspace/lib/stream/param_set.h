/* SPDX-License-Identifier: MIT */
/* Keeps the parameter sets that a stream has sent. */
#ifndef USERSPACE_LIB_STREAM_PARAM_SET_H
#define USERSPACE_LIB_STREAM_PARAM_SET_H

#include "userspace/lib/stream/dpb.h"
#include "userspace/lib/stream/nal.h"

/**
 * struct param_set - the latest parameter set of one kind and id
 * @nal: its NAL unit; empty if there has been none
 * @padding: see &struct nal
 * @offset: of the unit in the stream
 * @version: differs from that of every set that came before with other content
 * @parsed: the codec's structure for it; empty for a kind that is parsed only when it is used
 */
struct param_set {
	struct buffer nal;
	size_t padding;
	uint64_t offset;
	uint64_t version;
	struct buffer parsed;
};

/**
 * struct activation - the PPS that a picture names and its SPS, in terms that every codec has
 * @any_sets: the stream has had a parameter set of some kind
 * @pps_id: the picture's
 * @sps_id: that of its SPS, or -1 if the PPS is missing
 * @profile: the profile's name, or NULL if either set is missing; the rest is then not filled in
 * @profile_idc: general_profile_idc
 * @profile_is_supported: this library has all its tools; only @refusal stops the decoding
 * @high_tier: general_tier_flag
 * @level: ten times the level
 * @refusal: NULL, or the limit that a set passes or the tool that this library lacks
 * @sub_layers: the entries of @limits
 * @limits: by highest temporal id
 */
struct activation {
	bool any_sets;
	int pps_id;
	int sps_id;
	const char *profile;
	unsigned int profile_idc;
	bool profile_is_supported;
	bool high_tier;
	unsigned int level;
	const char *refusal;
	unsigned int sub_layers;
	const struct dpb_limits *limits;
};

/**
 * struct param_store - what the parameter sets of a stream have in common
 * @log: where messages go
 * @violation_level: for broken rules that decoding can live with
 * @versions: how many different sets have come
 */
struct param_store {
	const struct slvpu_log *log;
	enum slvpu_log_level violation_level;
	uint64_t versions;
};

/**
 * struct parsed_set - a parameter set as it comes from its parser
 * @kind: for messages, with its article: "an SPS"
 * @fault: NULL, or why it cannot be parsed; the rest is then unused
 * @id: its id
 * @violation: NULL, or a rule that it breaks
 * @data: the codec's structure for it; NULL for a kind that is parsed only when it is used
 * @size: the bytes of @data
 */
struct parsed_set {
	const char *kind;
	const char *fault;
	int id;
	const char *violation;
	const void *data;
	size_t size;
};

/*
 * Puts a set among those of its kind. A broken one is reported, and leaves the one before it in
 * place. Returns 0 or -ENOMEM.
 */
int param_set_add(struct param_store *store, struct param_set *sets, const struct nal *nal,
		  struct parsed_set parsed);

void param_sets_free(struct param_set *sets, int count);

/* A reader for the payload of a set. One with no stop bit may end in zeros that look like padding. */
struct bits param_set_read(const struct nal *nal);

/* A reader for the payload of a set that has been sent. */
struct bits param_set_reread(const struct param_set *set);

/* Logs the rule that a set breaks, unless that is NULL. @kind is "SPS" or the like. */
void param_set_violation(const struct param_set *set, const struct slvpu_log *log,
			 enum slvpu_log_level level, const char *kind, int id, const char *rule);

#endif
