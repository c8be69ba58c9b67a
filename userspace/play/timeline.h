/* SPDX-License-Identifier: MIT */
/* A file's frames with their times, in seconds from the first. Failures are as fail()'s. */
#ifndef USERSPACE_PLAY_TIMELINE_H
#define USERSPACE_PLAY_TIMELINE_H

#include "userspace/cli/input/frames.h"

struct timed_frame {
	const struct slvpu_frame *frame;
	double time;
	double duration;
};

/**
 * struct timeline - a file being decoded
 * @feeder: the file and its decoder
 * @log: where the decoder's messages go on to
 * @ahead: the next frames; a player needs the second to tell whether to drop the first
 * @count: how many of them there are
 * @started: there has been a frame
 * @ended: there will be no more
 * @first_timestamp: of the first frame
 * @last_timestamp: of the newest frame; INT64_MIN if it had none, or after a seek
 * @last_time: of the newest frame
 * @next_time: when that frame ends
 * @seeking: frames that end before @target are passed over
 * @target: see @seeking
 * @jumped: the seek began in the middle of the file, so the next frame's time is in its timestamp
 */
struct timeline {
	struct feeder feeder;
	struct slvpu_log log;
	struct timed_frame ahead[2];
	unsigned int count;
	bool started;
	bool ended;
	int64_t first_timestamp;
	int64_t last_timestamp;
	double last_time;
	double next_time;
	bool seeking;
	double target;
	bool jumped;
};

/* Call timeline_close() even if this fails. */
int timeline_open(struct timeline *t, struct input *input, const struct slvpu_settings *settings);
void timeline_close(struct timeline *t);

enum timeline_state {
	TIMELINE_FULL, /* or at the end */
	TIMELINE_WORKING, /* call again at once */
	TIMELINE_WAITING, /* call again when slvpu_poll_fd() polls readable */
	TIMELINE_STARVED, /* call again when a frame has been released */
};

/* Does a little of the work. Returns an &enum timeline_state, or -1. */
int timeline_advance(struct timeline *t);

/* Whether &timeline.ahead starts with the frame to show next. */
static inline bool timeline_has_frame(const struct timeline *t)
{
	return t->count && !t->seeking;
}

/* Takes that frame. */
struct timed_frame timeline_take(struct timeline *t);

/* The next frame will be the one at @time, or the last. Returns false if the file cannot go back. */
bool timeline_seek(struct timeline *t, double time);

#endif
