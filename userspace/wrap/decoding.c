// SPDX-License-Identifier: MIT
/* The state machine of dev-decoder.rst: initialisation, source change, drain and seek. */
#include <errno.h>
#include <linux/dma-buf.h>
#include <stdio.h>
#include <string.h>

#include "userspace/lib/api/frame.h"
#include "userspace/wrap/state.h"

#define US_PER_S 1000000

/* Some of the library's messages begin with the device already. */
static void say(const struct adapter *a, const char *message)
{
	const char *path = a->abilities.path;

	if (!strncmp(message, path, strlen(path)))
		fprintf(stderr, "slvpu: wrap: %s\n", message);
	else
		fprintf(stderr, "slvpu: wrap: %s: %s\n", path, message);
}

/* What a seek into the middle of a sequence lacks is no damage. */
static void log_message(void *opaque, enum slvpu_log_level level, const char *message)
{
	const struct adapter *a = opaque;

	if (level == SLVPU_LOG_FATAL || (level == SLVPU_LOG_ERROR && !a->seeking))
		say(a, message);
}

static int64_t from_timeval(struct timeval time)
{
	return (uint64_t)time.tv_sec * US_PER_S + time.tv_usec;
}

static struct timeval to_timeval(int64_t time)
{
	return (struct timeval){ time / US_PER_S, time % US_PER_S };
}

/* New colours need no new buffers, so they do not stop a client that would not learn why. */
static bool is_new_source(const struct adapter *a, const struct slvpu_format *next)
{
	const struct slvpu_format *old = &a->stream;

	if (!format_same_shape(old, next) ||
	    memcmp(&old->crop, &next->crop, sizeof(old->crop)) != 0)
		return true;
	return a->events.subscribed[EVENT_SOURCE_CHANGE] && !formats_same_colour(old, next);
}

static void change_source(struct adapter *a, const struct slvpu_format *format)
{
	const struct slvpu_pix_format *pixels = a->pixels;
	struct slvpu_rect crop = a->stream.crop;
	bool first = !a->stream_known;

	formats_set_stream(a, format);
	events_raise(&a->events, EVENT_SOURCE_CHANGE);
	a->changing = true;
	a->drain_after_setup = false;

	/* A client that knew the format in advance need not stop. */
	if (!a->capture.streaming)
		a->phase = PHASE_STOPPED;
	else if (!first || a->pixels != pixels || format->crop.width != crop.width ||
		 format->crop.height != crop.height)
		a->phase = PHASE_LAST;
}

/* Returns whether anything happened. */
static bool feed(struct adapter *a)
{
	struct slot *slot = slots_next(&a->output);
	struct slvpu_packet packet;
	ssize_t taken;

	if (a->drain == DRAIN_INPUT && !a->drain_buffers) {
		slvpu_drain(a->decoder);
		a->drain = DRAIN_DECODER;
		return true;
	}
	if (!slot)
		return false;
	if (slot->start == slot->end) {
		slots_finish(&a->output);
		a->drain_buffers -= a->drain == DRAIN_INPUT;
		return true;
	}

	packet = (struct slvpu_packet){
		.data = slot->data + slot->start,
		.size = slot->end - slot->start,
		.timestamp = from_timeval(slot->timestamp),
	};
	slots_sync(&a->output, slot, DMA_BUF_SYNC_START);
	taken = slvpu_send(a->decoder, &packet);
	slots_sync(&a->output, slot, DMA_BUF_SYNC_END);
	if (taken > 0)
		slot->start += taken;
	else if (taken != -EAGAIN)
		a->failed = true;
	return true;
}

static void keep_frame(struct adapter *a, const struct slvpu_frame *frame)
{
	a->seeking &= !!(frame->flags & SLVPU_FRAME_DAMAGED);
	if (a->seeking)
		slvpu_frame_release(frame);
	else
		a->frames[a->frame_count++] = frame;
}

static bool run_decoder(struct adapter *a)
{
	const struct slvpu_frame *frame;

	switch (slvpu_receive(a->decoder, &frame)) {
	case 0:
		keep_frame(a, frame);
		return true;
	case -ENODATA:
		a->decoder_busy = !feed(a);
		return !a->decoder_busy;
	case -EAGAIN:
		a->decoder_busy = true;
		return false;
	case -EPIPE:
		if (a->drain == DRAIN_DECODER) /* else the drain was aborted */
			a->drain = DRAIN_FRAMES;
		return true;
	case -ENOBUFS:
		a->failed = !a->frame_count;
		if (a->failed)
			say(a, "the device has too few buffers for this stream");
		return false;
	default:
		a->failed = true;
		return false;
	}
}

/*
 * Events wait until every earlier frame has been dequeued: FFmpeg and GStreamer act on one at once,
 * and would drop those frames. Returns whether there may be more to do.
 */
static bool step(struct adapter *a)
{
	const struct slvpu_format *first = slvpu_first_format(a->decoder);

	if (!a->stream_known && first) {
		change_source(a, first);
	} else if (a->frame_count && is_new_source(a, &a->frames[0]->format)) {
		change_source(a, &a->frames[0]->format);
	} else if (a->drain == DRAIN_FRAMES) {
		if (a->frame_count)
			return false;
		if (!a->stream_known)
			say(a, "the stream has ended with no picture in it");
		events_raise(&a->events, EVENT_EOS);
		a->changing = false;
		a->phase = PHASE_LAST;
	} else {
		bool has_room = a->capture.streaming && a->frame_count < a->capture.held;

		return (has_room || !a->stream_known) && run_decoder(a);
	}
	return true;
}

void decoding_advance(struct adapter *a)
{
	a->decoder_busy = false;
	while (a->output.streaming && !a->failed && a->phase == PHASE_DECODING && step(a))
		continue;
}

static void drop_frames(struct adapter *a)
{
	while (a->frame_count)
		slvpu_frame_release(a->frames[--a->frame_count]);
}

void decoding_reset(struct adapter *a)
{
	drop_frames(a);
	slvpu_close(a->decoder);
	a->decoder = NULL;
	a->stream_known = false;
	a->failed = false;
	a->phase = PHASE_DECODING;
	a->changing = false;
	a->seeking = false;
}

bool decoding_can_dequeue(struct adapter *a)
{
	if (!a->capture.streaming)
		return false;
	if (a->phase == PHASE_STOPPED)
		return true;
	return a->capture.held && (a->phase == PHASE_LAST || a->frame_count);
}

static void deliver_frame(struct adapter *a, struct slot *slot)
{
	const struct slvpu_frame *frame = a->frames[0];
	uint32_t size = formats_buffer_size(a, &a->capture);

	/* A client that has not subscribed to source changes can still read new colours. */
	formats_set_stream(a, &frame->format);
	if (slot->length >= size) {
		slots_sync(&a->capture, slot, DMA_BUF_SYNC_START);
		pack_frame(slot->data, a->pixels, frame);
		slots_sync(&a->capture, slot, DMA_BUF_SYNC_END);
		slot->end = size;
	}
	slot->timestamp = to_timeval(frame->timestamp);
	if (frame->flags & SLVPU_FRAME_RANDOM_ACCESS)
		slot->flags |= V4L2_BUF_FLAG_KEYFRAME;
	if ((frame->flags & SLVPU_FRAME_DAMAGED) || !slot->end)
		slot->flags |= V4L2_BUF_FLAG_ERROR;

	slvpu_frame_release(frame);
	a->frame_count--;
	for (unsigned int i = 0; i < a->frame_count; i++)
		a->frames[i] = a->frames[i + 1];
	a->changing = false;
}

int decoding_dequeue(struct adapter *a, struct v4l2_buffer *buffer)
{
	if (has_plane(buffer) && decoding_can_dequeue(a)) {
		struct slot *slot = slots_next(&a->capture);

		if (a->phase == PHASE_STOPPED)
			return -EPIPE;
		if (a->phase == PHASE_DECODING) {
			deliver_frame(a, slot);
		} else {
			slot->flags = V4L2_BUF_FLAG_LAST;
			a->phase = PHASE_STOPPED;
			if (a->drain == DRAIN_FRAMES && !a->frame_count)
				a->drain = DRAIN_NONE;
		}
		slots_finish(&a->capture);
	}
	return slots_dequeue(&a->capture, buffer);
}

static bool capture_fits(const struct adapter *a)
{
	return slots_fit(&a->capture, formats_buffer_size(a, &a->capture));
}

int decoding_stream_on(struct adapter *a, struct slot_queue *q)
{
	struct slvpu_settings settings = {
		.codec = a->codec,
		.flags = SLVPU_ANY_LAYOUT,
		.device = a->abilities.path,
		.log = { log_message, a },
	};

	if (!q->count)
		return -EINVAL;
	if (q->streaming)
		return 0;
	if (q->type == CAPTURE_TYPE)
		a->phase = capture_fits(a) ? PHASE_DECODING : PHASE_LAST;
	else if (!a->decoder && slvpu_open(&a->decoder, &settings))
		return -EIO;
	q->streaming = true;
	return 0;
}

static void seek(struct adapter *a)
{
	drop_frames(a);
	slvpu_flush(a->decoder);
	a->seeking = a->stream_known;
	a->drain = DRAIN_NONE;
	if (!a->changing)
		a->phase = PHASE_DECODING;
}

int decoding_stream_off(struct adapter *a, struct slot_queue *q)
{
	if (q->streaming && q->type == OUTPUT_TYPE)
		seek(a);
	else if (q->streaming && !a->changing && a->stream_known)
		a->drain = DRAIN_NONE;
	slots_stop(q);
	return 0;
}

int decoding_try_command(struct v4l2_decoder_cmd *command)
{
	if (command->cmd != V4L2_DEC_CMD_STOP && command->cmd != V4L2_DEC_CMD_START)
		return -EINVAL;
	*command = (struct v4l2_decoder_cmd){ .cmd = command->cmd };
	return 0;
}

/*
 * dev-decoder.rst has a decoder ignore a drain unless both queues stream. But v4l2-ctl asks only
 * once, as soon as it has queued a short file, and that may be before it has set up its capture
 * queue for the stream.
 */
static bool can_drain(const struct adapter *a)
{
	if (!a->output.streaming)
		return false;
	if (a->changing)
		return true;
	return a->phase == PHASE_DECODING && (a->capture.streaming || !a->stream_known);
}

static int stop(struct adapter *a)
{
	if (a->drain != DRAIN_NONE)
		return -EBUSY;
	if (can_drain(a)) {
		a->drain = DRAIN_INPUT;
		a->drain_after_setup = a->phase == PHASE_DECODING && a->capture.streaming;
		a->drain_buffers = a->output.held - a->output.done;
	}
	return 0;
}

static int start(struct adapter *a)
{
	if (a->drain != DRAIN_NONE && (!a->changing || a->drain_after_setup))
		return -EBUSY;
	if (!capture_fits(a)) {
		say(a, "the program's capture buffers are too small for the stream's new format");
		a->phase = PHASE_STOPPED;
		return -EINVAL;
	}
	a->phase = PHASE_DECODING;
	return 0;
}

int decoding_command(struct adapter *a, struct v4l2_decoder_cmd *command)
{
	if (decoding_try_command(command))
		return -EINVAL;
	return command->cmd == V4L2_DEC_CMD_STOP ? stop(a) : start(a);
}
