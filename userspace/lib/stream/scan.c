// SPDX-License-Identifier: MIT
#include <errno.h>
#include <inttypes.h>
#include <limits.h>

#include "userspace/lib/stream/format.h"
#include "userspace/lib/stream/scan.h"
#include "userspace/lib/stream/sei.h"

static void log_rule(void *opaque, enum slvpu_log_level level, const char *message)
{
	const struct scan *scan = opaque;

	log_write(&scan->settings.log, MAX(level, scan->violation_level), "%s", message);
}

void scan_init(struct scan *scan, const struct slvpu_scanner_settings *settings)
{
	bool check = settings->flags & SLVPU_SCAN_CHECK;

	*scan = (struct scan){
		.settings = *settings,
		.violation_level = check ? SLVPU_LOG_ERROR : SLVPU_LOG_WARNING,
		.rule_log = { .write = log_rule, .opaque = scan },
		.max_temporal_id = settings->temporal_layers ? settings->temporal_layers - 1 :
							       UINT_MAX,
	};
}

void scan_free(struct scan *scan)
{
	buffer_free(&scan->layer_sets);
	buffer_free(&scan->schedules);
}

bool scan_count_picture(struct scan *scan, const struct nal *nal, const struct nal_header *header,
			const char *fault, const struct activation *a)
{
	bool was_lacking = scan->lacking;

	scan->stream.pictures++;
	scan->stream.temporal_layers[header->temporal_id].pictures++;
	scan->lacking = fault || !a->profile;
	if (!scan->lacking || was_lacking)
		return !scan->lacking;
	if (fault)
		log_error(&scan->settings.log, "byte %" PRIu64 ": a picture's header is broken: %s",
			  nal->offset, fault);
	else
		log_error(&scan->settings.log, "byte %" PRIu64 ": a picture's %s is missing",
			  nal->offset, a->sps_id < 0 ? "PPS" : "SPS");
	return false;
}

bool scan_describe_picture(struct scan *scan, const struct activation *a,
			   const struct slvpu_format *format)
{
	struct slvpu_stream *stream = &scan->stream;

	if (stream->profile && !format_same_shape(&scan->format, format))
		stream->format_changes++;
	scan->format = *format;
	if (stream->profile)
		return false;

	stream->profile = a->profile;
	stream->profile_idc = a->profile_idc;
	stream->high_tier = a->high_tier;
	stream->level = a->level;
	stream->unsupported = a->refusal;
	stream->format = *format;
	stream->temporal_layer_count = a->sub_layers;
	for (unsigned int i = 0; i < a->sub_layers; i++) {
		stream->temporal_layers[i].dpb_size = a->limits[i].max_dec_pic_buffering_minus1 + 1;
		stream->temporal_layers[i].reorder = a->limits[i].max_num_reorder_pics;
	}
	return true;
}

void scan_prefix_sei(struct scan *scan, const struct nal *nal)
{
	struct bits b = nal_payload(nal);
	struct sei_message message;

	while (!scan->hdr_is_final && sei_next(&b, &message))
		sei_parse_hdr(&message, &scan->stream.hdr);
}

int scan_check_layer_set(const struct scan *scan, unsigned int count)
{
	const struct slvpu_log *log = &scan->settings.log;
	unsigned int index = scan->settings.layer_set;

	if (!index || index < count)
		return 0;
	if (!count)
		return log_fatal(log, -ERANGE, "there is no VPS to give the layer set");
	return log_fatal(log, -ERANGE, "there is no layer set %u: the last in the VPS is %u", index,
			 count - 1);
}
