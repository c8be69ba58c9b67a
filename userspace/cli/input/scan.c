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
