// SPDX-License-Identifier: MIT
#include <errno.h>
#include <poll.h>
#include <string.h>

#include "userspace/cli/frames.h"

int feeder_feed(struct feeder *f)
{
	struct slvpu_packet *packet = &f->rest.packet;
	ssize_t ret;

	if (!packet->size && !input_read(f->input, &f->rest)) {
		slvpu_drain(f->decoder);
		return 0;
	}
	if (f->rest.record_size) {
		ret = slvpu_configure(f->decoder, f->rest.record, f->rest.record_size);
		if (!ret)
			f->rest.record_size = 0;
	} else {
		ret = slvpu_send(f->decoder, packet);
		if (ret > 0) {
			packet->data += ret;
			packet->size -= ret;
		}
	}
	return ret < 0 && ret != -EAGAIN ? -1 : 0;
}

static int wait_for_decoder(struct feeder *f)
{
	struct pollfd pollfd = { .fd = slvpu_poll_fd(f->decoder), .events = POLLIN };

	if (poll(&pollfd, 1, -1) < 0 && errno != EINTR)
		return fail(f->input->name, "poll: %s", strerror(errno));
	return 0;
}

static int run(struct feeder *f, frame_handler handle, void *opaque)
{
	uint64_t frames = 0;
	int ret = 0;

	while (!ret) {
		const struct slvpu_frame *frame;

		switch (slvpu_receive(f->decoder, &frame)) {
		case 0:
			ret = handle(opaque, frame);
			slvpu_frame_release(frame);
			show_progress(++frames, input_percent(f->input));
			break;
		case -ENODATA:
			ret = feeder_feed(f);
			break;
		case -EAGAIN:
			ret = wait_for_decoder(f);
			break;
		case -EPIPE:
			return frames ? 0 : fail(f->input->name, "no picture could be decoded");
		case -ENOBUFS:
			return fail(f->input->name,
				    "the device has too few buffers for this stream");
		default:
			return -1;
		}
	}
	return MIN(ret, 0);
}

int for_each_frame(struct input *input, const struct slvpu_settings *settings, frame_handler handle,
		   void *opaque)
{
	struct slvpu_settings complete = *settings;
	struct feeder feeder = { .input = input };
	int ret;

	complete.codec = input->codec;
	complete.log = report_log(input->name);
	if (slvpu_open(&feeder.decoder, &complete))
		return -1;
	ret = run(&feeder, handle, opaque);
	slvpu_close(feeder.decoder);
	return ret;
}
