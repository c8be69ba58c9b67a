// SPDX-License-Identifier: MIT
#include <errno.h>
#include <inttypes.h>

#include "firmware/headers/start_code.h"
#include "userspace/lib/stream/codec.h"

/* With no parameter set to go by, this many more units must speak for a codec than against it. */
#define PROBE_MARGIN 8

/* A unit that speaks against a codec counts as this many. */
#define PROBE_PENALTY 8

static const struct codec *const codecs[] = {
	[SLVPU_CODEC_HEVC] = &hevc_codec,
	[SLVPU_CODEC_VVC] = &vvc_codec,
};

const struct codec *codec_find(unsigned int id)
{
	return id < ARRAY_SIZE(codecs) ? codecs[id] : NULL;
}

bool codec_read_header(const struct codec *codec, const struct slvpu_log *log,
		       const struct nal *nal, struct nal_header *header)
{
	if (!nal->size)
		return false;
	if (codec->parse_nal_header(nal, header))
		return true;
	/* A unit that lacks emulation prevention seems to hold others, and that has been reported. */
	if (!nal->inner)
		log_error(log, "byte %" PRIu64 ": a NAL unit has a broken header", nal->offset);
	return false;
}

/* Three zeros count too, as padding may come before the first start code. */
static bool begins_with_start_code(const uint8_t *data, size_t size)
{
	return size >= 3 && !data[0] && !data[1] && data[2] <= 1;
}

struct record_reader {
	struct nal_splitter *splitter;
	nal_handler handle;
	void *opaque;
};

static int take_record_unit(void *opaque, const struct nal *nal)
{
	const struct record_reader *reader = opaque;

	return nal_for_each_joined(reader->splitter, nal, reader->handle, reader->opaque);
}

int codec_configure(const struct codec *codec, struct nal_splitter *splitter, const uint8_t *record,
		    size_t size, nal_handler handle, void *opaque)
{
	struct record_reader reader = { splitter, handle, opaque };
	bool annex_b = begins_with_start_code(record, size);
	int ret = annex_b ? nal_for_each(record, size, handle, opaque) :
			    codec->parse_record(record, size, take_record_unit, &reader);

	if (ret == -ENOMSG)
		return log_fatal(splitter->log, -EBADMSG, "the %s configuration record is broken",
				 codec->name);
	if (ret < 0)
		return ret;
	nal_reset(splitter);
	splitter->length_size = ret;
	return 0;
}

int codec_parse_array(const uint8_t *record, size_t size, size_t *at, size_t count,
		      nal_handler handle, void *opaque)
{
	int ret = 0;

	while (!ret && count--) {
		struct nal nal = {};

		if (size - *at < 2 || size - *at - 2 < read_be16(record + *at))
			return -ENOMSG;
		nal_set_bytes(&nal, record + *at + 2, read_be16(record + *at));
		*at += 2 + read_be16(record + *at);
		ret = handle(opaque, &nal);
	}
	return ret;
}

struct probe {
	const struct codec *codec;
	int64_t score;
	bool has_slice;
	bool has_stranger; /* a unit that cannot belong to this codec's base layer */
};

static int probe_unit(void *opaque, const struct nal *nal)
{
	struct probe *probe = opaque;
	struct nal_header header;
	int vote = -1;

	if (probe->codec->parse_nal_header(nal, &header)) {
		vote = probe->codec->probe(nal, &header);
		probe->has_slice |= header.is_slice;
	}
	probe->has_stranger |= vote < 0 || header.layer_id;
	probe->score += vote < 0 ? -PROBE_PENALTY : vote;
	return vote == PROBE_CERTAIN;
}

/*
 * One codec's units can pass for another's, so the best score wins. A few slices with no parameter
 * set score too little, but tell if exactly one codec could have written every unit.
 */
int slvpu_probe(const uint8_t *data, size_t size)
{
	/* Other formats have start codes here and there, but seldom begin with one. */
	bool trust_votes = begins_with_start_code(data, size);
	int64_t best = PROBE_MARGIN - 1;
	int found = -ENOMSG, fitting = -ENOMSG;
	unsigned int fits = 0;

	for (unsigned int id = 0; id < ARRAY_SIZE(codecs) && best < PROBE_CERTAIN; id++) {
		struct probe probe = { .codec = codecs[id] };
		bool certain = nal_for_each(data, size, probe_unit, &probe);

		if ((certain || trust_votes) && probe.score > best) {
			best = probe.score;
			found = id;
		}
		if (probe.has_slice && !probe.has_stranger) {
			fitting = id;
			fits++;
		}
	}
	return found < 0 && fits == 1 && start_code_size(data, size) ? fitting : found;
}
