// SPDX-License-Identifier: MIT
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>

#include "userspace/cli/input/frames.h"

int feeder_open(struct feeder *f, struct input *input, const struct slvpu_settings *settings,
		struct slvpu_log log)
{
	struct slvpu_settings complete = *settings;

	*f = (struct feeder){ .input = input };
	complete.codec = input->codec;
	complete.flags |= SLVPU_ANY_LAYOUT | SLVPU_LOOK_AHEAD;
	complete.log = log;
	return slvpu_open(&f->decoder, &complete) ? -1 : 0;
}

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

int feeder_fail_empty(const struct feeder *f)
{
	return fail(f->input->name, "no picture could be decoded");
}

int feeder_fail_starved(const struct feeder *f)
{
	return fail(f->input->name, "the device has too few buffers for this stream");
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
	uint64_t frames = 0, lost = 0;
	int ret = 0;

	while (!ret) {
		const struct slvpu_frame *frame;

		switch (slvpu_receive(f->decoder, &frame)) {
		case 0:
			lost += !!(frame->flags & SLVPU_FRAME_DEVICE_FAULT);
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
			if (lost)
				return fail(f->input->name,
					    "the device was reset, and %" PRIu64 " of %" PRIu64
					    " frames are wrong",
					    lost, frames);
			return frames ? 0 : feeder_fail_empty(f);
		case -ENOBUFS:
			return feeder_fail_starved(f);
		default:
			return -1;
		}
	}
	return MIN(ret, 0);
}

int for_each_frame(struct input *input, const struct slvpu_settings *settings, frame_handler handle,
		   void *opaque)
{
	struct feeder feeder;
	int ret;

	if (feeder_open(&feeder, input, settings, report_log(input->name)))
		return -1;
	ret = run(&feeder, handle, opaque);
	slvpu_close(feeder.decoder);
	return ret;
}
