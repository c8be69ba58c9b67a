// SPDX-License-Identifier: MIT
/* The public scanner: passes NAL units to a codec, and those that it keeps on to the caller. */
#include <errno.h>
#include <stdlib.h>

#include "userspace/lib/stream/codec.h"
#include "userspace/lib/stream/rehearsal.h"
#include "userspace/lib/stream/scan.h"

struct slvpu_scanner {
	struct scan scan;
	const struct codec *codec;
	void *codec_state;
	struct nal_splitter splitter;
	struct rehearsal *rehearsal; /* only under SLVPU_SCAN_CHECK */
	int error; /* 0, or the failure that has ended the scan */
};

static int scan_nal(void *opaque, const struct nal *nal)
{
	struct slvpu_scanner *s = opaque;
	const struct slvpu_scanner_settings *settings = &s->scan.settings;
	struct nal_header header;
	int kept;

	if (s->error || !codec_read_header(s->codec, &settings->log, nal, &header))
		return s->error;
	if (header.is_slice)
		s->scan.stream.layers |= 1ULL << header.layer_id;
	kept = s->codec->scan_nal(s->codec_state, nal, &header);
	if (kept >= 0 && s->rehearsal)
		kept = rehearsal_take(s->rehearsal, nal, &header) ?: kept;
	if (header.is_slice && s->scan.stream.profile)
		s->scan.hdr_is_final = true;
	if (kept > 0 && settings->extract)
		kept = settings->extract(settings->opaque, nal->data, nal->size);
	s->error = MIN(kept, 0);
	return s->error;
}

static int finish_nal(struct slvpu_scanner *s)
{
	struct nal nal;

	nal_finish(&s->splitter, &nal);
	return scan_nal(s, &nal);
}

int slvpu_scanner_configure(struct slvpu_scanner *s, const uint8_t *record, size_t size)
{
	int ret = finish_nal(s);

	if (!ret)
		ret = codec_configure(s->codec, &s->splitter, record, size, scan_nal, s);
	return s->error ?: ret;
}

int slvpu_scanner_send(struct slvpu_scanner *s, const struct slvpu_packet *packet)
{
	int ret = nal_check_packet(&s->splitter, packet) ?: s->error;
	struct slvpu_packet rest = *packet;

	while (!ret && rest.size) {
		struct nal nal;
		ssize_t taken = nal_split(&s->splitter, &rest, &nal);

		if (taken < 0) {
			s->error = taken;
			return s->error;
		}
		rest.data += taken;
		rest.size -= taken;
		ret = scan_nal(s, &nal);
	}
	return !ret && (packet->flags & SLVPU_PACKET_ENDS_PICTURE) ? finish_nal(s) : ret;
}

int slvpu_scanner_finish(struct slvpu_scanner *s, const struct slvpu_stream **stream)
{
	struct scan *scan = &s->scan;
	int ret = finish_nal(s);

	if (ret)
		return ret;
	if (!scan->stream.profile)
		return log_fatal(&scan->settings.log, -ENODATA,
				 "there is no picture with its parameter sets");
	scan->stream.codec = s->codec->id;
	scan->stream.layer_sets = scan->layer_sets.data;
	scan->stream.layer_set_count = scan->layer_sets.size / sizeof(uint64_t);
	scan->stream.schedules = scan->schedules.data;
	scan->stream.schedule_count = scan->schedules.size / sizeof(struct slvpu_schedule);
	*stream = &scan->stream;
	return 0;
}

int slvpu_scanner_open(struct slvpu_scanner **scanner,
		       const struct slvpu_scanner_settings *settings)
{
	const struct codec *codec = codec_find(settings->codec);
	bool check = settings->flags & SLVPU_SCAN_CHECK;
	struct slvpu_scanner *s;

	if (!codec || (settings->flags & ~(SLVPU_SCAN_CHECK | SLVPU_SCAN_LAYER_SET)) ||
	    !all_zero(settings->reserved, sizeof(settings->reserved)))
		return log_fatal(&settings->log, -EINVAL, "a setting is unknown to this library");
	s = calloc(1, sizeof(*s));
	if (!s)
		return log_no_memory(&settings->log);
	scan_init(&s->scan, settings);
	s->splitter.log = &s->scan.settings.log;
	s->splitter.checking = check;
	s->codec = codec;
	s->codec_state = codec->scan_create(&s->scan);
	if (check)
		s->rehearsal = rehearsal_create(codec, &s->scan.settings.log);
	if (!s->codec_state || (check && !s->rehearsal)) {
		slvpu_scanner_close(s);
		return log_no_memory(&settings->log);
	}
	*scanner = s;
	return 0;
}

void slvpu_scanner_close(struct slvpu_scanner *s)
{
	if (!s)
		return;
	if (s->codec_state)
		s->codec->scan_destroy(s->codec_state);
	rehearsal_destroy(s->rehearsal);
	nal_free(&s->splitter);
	scan_free(&s->scan);
	free(s);
}
