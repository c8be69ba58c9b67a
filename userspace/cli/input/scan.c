// SPDX-License-Identifier: MIT
#include "userspace/cli/input/scan.h"

int scan_input(struct input *input, const struct slvpu_scanner_settings *settings,
	       stream_handler handle, void *opaque)
{
	struct slvpu_scanner_settings complete = *settings;
	const struct slvpu_stream *stream;
	struct slvpu_scanner *scanner;
	struct input_packet next;
	int ret = 0;

	complete.codec = input->codec;
	complete.log = report_log(input->name);
	if (slvpu_scanner_open(&scanner, &complete))
		return -1;
	while (!ret && input_read(input, &next)) {
		if (next.record_size)
			ret = slvpu_scanner_configure(scanner, next.record, next.record_size);
		if (!ret)
			ret = slvpu_scanner_send(scanner, &next.packet);
		show_progress(0, input_percent(input));
	}
	if (!ret)
		ret = slvpu_scanner_finish(scanner, &stream);
	if (!ret && handle)
		ret = handle(opaque, stream);
	slvpu_scanner_close(scanner);
	return ret ? -1 : 0;
}

bool scan_ahead(const struct input *input, int track, enum slvpu_codec codec,
		uint32_t temporal_layers, struct glance *glance)
{
	const struct slvpu_scanner_settings settings = { .codec = codec,
							 .temporal_layers = temporal_layers };
	const struct slvpu_stream *stream;
	struct slvpu_scanner *scanner;
	bool found;

	if (slvpu_scanner_open(&scanner, &settings))
		return false;
	for (const struct queued *item = input->ahead.first; item; item = item->next) {
		const struct input_packet *next = &item->input;

		if (track >= 0 && next->track != track)
			continue;
		if (next->record_size)
			slvpu_scanner_configure(scanner, next->record, next->record_size);
		slvpu_scanner_send(scanner, &next->packet);
	}
	found = !slvpu_scanner_finish(scanner, &stream);
	if (found) {
		glance->pictures = stream->pictures;
		glance->picture_rate = stream->format.picture_rate;
		for (int i = 0; i < SLVPU_MAX_TEMPORAL_LAYERS; i++)
			glance->temporal_layers[i] = stream->temporal_layers[i].pictures;
	}
	slvpu_scanner_close(scanner);
	return found;
}
