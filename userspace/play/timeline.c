// SPDX-License-Identifier: MIT
#include <errno.h>

#include "userspace/play/timeline.h"

#define NO_TIMESTAMP INT64_MIN
#define DEFAULT_DURATION (1.0 / 25)

/* A longer step between timestamps is a splice, not a picture that lasts so long. */
#define LONGEST_STEP 10.0

/* An index can point at a picture whose leading ones, which are then lost, include the target. */
#define MOST_LEADING_PICTURES 16

/* Keeps the rounding of times from deciding which frame a seek ends at. */
#define TOLERANCE 0.002

/* The pictures that a jump lands among lack their references, which is no fault of the file. */
static void pass_on_message(void *opaque, enum slvpu_log_level level, const char *message)
{
	struct timeline *t = opaque;

	if (level == SLVPU_LOG_FATAL || !t->jumped)
		t->log.write(t->log.opaque, level, message);
}

int timeline_open(struct timeline *t, struct input *input, const struct slvpu_settings *settings)
{
	*t = (struct timeline){ .log = report_log(input->name), .last_timestamp = NO_TIMESTAMP };
	return feeder_open(&t->feeder, input, settings, (struct slvpu_log){ pass_on_message, t });
}

static void drop_frames(struct timeline *t)
{
	while (t->count)
		slvpu_frame_release(timeline_take(t).frame);
}

void timeline_close(struct timeline *t)
{
	drop_frames(t);
	slvpu_close(t->feeder.decoder);
}

struct timed_frame timeline_take(struct timeline *t)
{
	struct timed_frame first = t->ahead[0];

	t->ahead[0] = t->ahead[1];
	t->count--;
	return first;
}

static double seconds_between(const struct timeline *t, int64_t from, int64_t to)
{
	struct slvpu_ratio unit = t->feeder.input->time_base;

	return ((double)to - (double)from) * unit.num / unit.den;
}

static struct timed_frame give_time(struct timeline *t, const struct slvpu_frame *frame)
{
	struct slvpu_ratio rate = input_picture_rate(t->feeder.input, &frame->format);
	int64_t timestamp = t->feeder.input->time_base.num ? frame->timestamp : NO_TIMESTAMP;
	double duration = rate.num ? (double)rate.den / rate.num : DEFAULT_DURATION;
	struct timed_frame timed = { frame, t->next_time, MIN(duration, LONGEST_STEP) };

	if (!t->started)
		t->first_timestamp = timestamp;
	if (timestamp != NO_TIMESTAMP && t->jumped) {
		timed.time = seconds_between(t, t->first_timestamp, timestamp);
	} else if (timestamp != NO_TIMESTAMP && t->last_timestamp != NO_TIMESTAMP) {
		double step = seconds_between(t, t->last_timestamp, timestamp);

		if (step > 0 && step <= LONGEST_STEP)
			timed.time = t->last_time + step;
	}
	t->started = true;
	t->jumped = false;
	t->last_timestamp = timestamp;
	t->last_time = timed.time;
	t->next_time = timed.time + timed.duration;
	return timed;
}

static void add_frame(struct timeline *t, const struct slvpu_frame *frame)
{
	if (t->jumped && (frame->flags & SLVPU_FRAME_DAMAGED)) {
		slvpu_frame_release(frame);
		return;
	}
	t->ahead[t->count++] = give_time(t, frame);
	if (!t->seeking || t->count == 1)
		return;
	if (t->last_time > t->target + TOLERANCE)
		t->seeking = false;
	else
		slvpu_frame_release(timeline_take(t).frame);
}

int timeline_advance(struct timeline *t)
{
	const struct slvpu_frame *frame;

	if (t->ended || t->count == ARRAY_SIZE(t->ahead))
		return TIMELINE_FULL;
	switch (slvpu_receive(t->feeder.decoder, &frame)) {
	case 0:
		add_frame(t, frame);
		return TIMELINE_WORKING;
	case -ENODATA:
		return feeder_feed(&t->feeder) ?: TIMELINE_WORKING;
	case -EAGAIN:
		return TIMELINE_WAITING;
	case -ENOBUFS:
		return TIMELINE_STARVED;
	case -EPIPE:
		t->ended = true;
		t->seeking = false;
		return t->started ? TIMELINE_FULL : feeder_fail_empty(&t->feeder);
	default:
		return -1;
	}
}

/* Moves the file to a place from which decoding reaches @time. */
static bool move_input(struct timeline *t, double time)
{
	struct input *input = t->feeder.input;
	struct slvpu_ratio unit = input->time_base;
	double start = MAX(time - MOST_LEADING_PICTURES * (t->next_time - t->last_time), 0);

	t->jumped = t->started && t->first_timestamp != NO_TIMESTAMP &&
		    input_seek(input, t->first_timestamp + (int64_t)(start * unit.den / unit.num));
	return t->jumped || (time < t->last_time && input_rewind(input));
}

bool timeline_seek(struct timeline *t, double time)
{
	time = MAX(time, 0);
	if (move_input(t, time)) {
		drop_frames(t);
		slvpu_flush(t->feeder.decoder);
		t->feeder.rest = (struct input_packet){};
		t->ended = false;
		t->last_timestamp = NO_TIMESTAMP;
		t->next_time = t->jumped ? time : 0;
		t->last_time = t->next_time;
	} else if (time < t->last_time) {
		return false;
	} else if (t->count > 1) {
		slvpu_frame_release(timeline_take(t).frame);
	}
	t->seeking = !t->ended;
	t->target = time;
	return true;
}
