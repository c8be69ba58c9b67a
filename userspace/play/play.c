// SPDX-License-Identifier: MIT
/* slvpu play: the options, the clock and the event loop. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <time.h>

#include "userspace/play/keys.h"
#include "userspace/play/screen.h"
#include "userspace/play/timeline.h"

#define SEEK_STEP 5.0

/* Further behind than this, the clock waits for the decoder rather than frames being dropped. */
#define LONGEST_DELAY 0.25

static const char help[] =
	"Usage: slvpu play FILE [OPTION]...\n"
	"Plays a file on a KMS display, without sound. '-' is standard input.\n"
	"\n"
	"      --display CARD    /dev/dri/cardN (default: the first with a screen)\n"
	"      --device DEVICE   auto (the default), embedded or /dev/videoN\n"
	"      --threads N       threads of the embedded decoder (default: one for each CPU)\n"
	"      --track N         take track N, as 'slvpu info' lists them\n"
	"      --paused          start paused\n"
	"      --hold            pause at the end instead of leaving\n"
	"  -v, --verbose         say where it pauses, and how the frames reached the screen\n"
	"\n"
	"Keys: space pauses, '.' steps, left and right seek by 5 seconds, 'q' quits.\n";

enum {
	OPTION_DISPLAY = FIRST_LONG_OPTION,
	OPTION_DEVICE,
	OPTION_THREADS,
	OPTION_TRACK,
	OPTION_PAUSED,
	OPTION_HOLD,
};

static const struct option options[] = {
	{ "display", required_argument, NULL, OPTION_DISPLAY },
	{ "device", required_argument, NULL, OPTION_DEVICE },
	{ "threads", required_argument, NULL, OPTION_THREADS },
	{ "track", required_argument, NULL, OPTION_TRACK },
	{ "paused", no_argument, NULL, OPTION_PAUSED },
	{ "hold", no_argument, NULL, OPTION_HOLD },
	{ "verbose", no_argument, NULL, 'v' },
	{},
};

/**
 * struct player - a file being played
 * @settings: of the decoder
 * @card: the display's path, or NULL
 * @track: as for input_open()
 * @hold: the end of the file is a pause
 * @verbose: see the help
 * @input: the file
 * @timeline: its frames
 * @screen: the display
 * @keys: the viewer
 * @paused: the clock stands
 * @wants_frame: the next frame is to be shown at once, and sets the clock
 * @announced: the viewer has been told of this pause
 * @quit: the viewer has had enough
 * @origin: the monotonic time that is, or would have been, that of the first frame
 * @position: the time of the frame on the screen
 * @duration: how long that frame lasts
 * @dropped: how many frames came too late to be shown
 */
struct player {
	struct slvpu_settings settings;
	const char *card;
	int track;
	bool hold;
	bool verbose;

	struct input input;
	struct timeline timeline;
	struct screen screen;
	struct keys keys;
	bool paused;
	bool wants_frame;
	bool announced;
	bool quit;
	double origin;
	double position;
	double duration;
	uint64_t dropped;
};

static int take_option(void *opaque, int option, const char *value)
{
	struct player *p = opaque;

	switch (option) {
	case OPTION_DISPLAY:
		p->card = value;
		break;
	case OPTION_DEVICE:
		return parse_device(value, &p->settings.device);
	case OPTION_THREADS:
		return parse_number("--threads", value, 1, SLVPU_MAX_THREADS, &p->settings.threads);
	case OPTION_TRACK:
		return parse_track(value, &p->track);
	case OPTION_PAUSED:
		p->paused = true;
		break;
	case OPTION_HOLD:
		p->hold = true;
		break;
	case 'v':
		p->verbose = true;
		break;
	}
	return 0;
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static bool is_over(const struct player *p)
{
	return p->timeline.ended && !p->timeline.count;
}

/* Seconds until the screen is to change, which may be negative or infinite. */
static double time_to_wait(const struct player *p)
{
	const struct timeline *t = &p->timeline;

	if (p->screen.kms.flipping)
		return INFINITY;
	if (timeline_has_frame(t) && p->wants_frame)
		return 0;
	if (p->paused || (!timeline_has_frame(t) && !is_over(p)))
		return INFINITY;
	return p->origin + (t->count ? t->ahead[0].time : p->position + p->duration) - now();
}

static int show_next(struct player *p)
{
	struct timeline *t = &p->timeline;
	struct timed_frame next = timeline_take(t);
	double clock = now() - p->origin;

	if (p->wants_frame || clock - next.time > LONGEST_DELAY) {
		p->origin = now() - next.time;
	} else if (t->count && t->ahead[0].time <= clock) {
		slvpu_frame_release(next.frame);
		p->dropped++;
		return 0;
	}
	p->wants_frame = false;
	p->announced = false;
	p->position = next.time;
	p->duration = next.duration;
	return screen_show(&p->screen, next.frame,
			   input_sample_aspect(&p->input, &next.frame->format));
}

static void obey(struct player *p, enum key key)
{
	switch (key) {
	case KEY_PAUSE:
		p->paused = !p->paused;
		p->announced = false;
		p->origin = now() - p->position;
		break;
	case KEY_STEP:
		p->paused = true;
		p->wants_frame = true;
		break;
	case KEY_BACK:
	case KEY_FORWARD:
		p->wants_frame =
			timeline_seek(&p->timeline,
				      p->position + (key == KEY_BACK ? -1 : 1) * SEEK_STEP);
		if (!p->wants_frame)
			report(p->input.name, "cannot go back in a pipe");
		break;
	case KEY_QUIT:
		p->quit = true;
		break;
	case KEY_NONE:
		break;
	}
}

/* Whether the last key has had its whole effect. The next is read only then. */
static bool is_settled(const struct player *p)
{
	return !p->screen.kms.flipping && (!p->wants_frame || is_over(p));
}

static int poll_timeout(double seconds)
{
	if (isinf(seconds))
		return -1;
	return seconds > 0 ? (int)(seconds * 1000) + 1 : 0;
}

static int wait_for_events(struct player *p, enum timeline_state state)
{
	enum {
		SIGNAL,
		CARD,
		KEYS,
		DECODER,
		COUNT
	};
	int decoder = state == TIMELINE_WAITING ? slvpu_poll_fd(p->timeline.feeder.decoder) : -1;
	struct pollfd fds[COUNT] = {
		[SIGNAL] = { p->keys.signal_fd, .events = POLLIN },
		[CARD] = { p->screen.kms.fd, .events = POLLIN },
		[KEYS] = { is_settled(p) ? p->keys.fd : -1, .events = POLLIN },
		[DECODER] = { decoder, .events = POLLIN },
	};
	int timeout = state == TIMELINE_WORKING ? 0 : poll_timeout(time_to_wait(p));

	if (poll(fds, COUNT, timeout) < 0 && errno != EINTR)
		return fail("play", "poll: %s", strerror(errno));
	p->quit = fds[SIGNAL].revents;
	if (fds[KEYS].revents)
		obey(p, keys_read(&p->keys));
	return fds[CARD].revents ? screen_handle_events(&p->screen) : 0;
}

static int play_step(struct player *p)
{
	int state = timeline_advance(&p->timeline);

	if (state < 0)
		return -1;
	if (state == TIMELINE_STARVED && !timeline_has_frame(&p->timeline) &&
	    !p->screen.kms.flipping)
		return feeder_fail_starved(&p->timeline.feeder);

	if (time_to_wait(p) <= 0) {
		if (!is_over(p))
			return show_next(p);
		p->paused = true;
		p->quit = !p->hold;
		return 0;
	}
	if (p->paused && is_settled(p) && !p->announced && p->verbose)
		report(p->input.name, "paused at %.3f s", p->position);
	p->announced = p->paused && is_settled(p);
	return wait_for_events(p, state);
}

static int play(struct player *p)
{
	int ret;

	p->settings.allocator = &p->screen.allocator;
	p->wants_frame = true;
	ret = timeline_open(&p->timeline, &p->input, &p->settings);
	while (!ret && !p->quit)
		ret = play_step(p);
	timeline_close(&p->timeline);
	if (!ret && p->verbose)
		report(p->input.name,
		       "%" PRIu64 " frames shown with no copy, %" PRIu64 " converted, %" PRIu64
		       " dropped",
		       p->screen.direct, p->screen.converted, p->dropped);
	return ret;
}

int cmd_play(int argc, char **argv)
{
	static const struct syntax syntax = { help, options, take_option };
	struct player p = { .track = BEST_TRACK };
	const char *path;
	int ret;

	if (parse_arguments(argc, argv, &syntax, &p, &path))
		return STATUS_FAILED;
	ret = input_open(&p.input, path, p.track);
	if (!ret) {
		keys_open(&p.keys, strcmp(path, "-") != 0);
		ret = screen_open(&p.screen, p.card) ?: play(&p);
		screen_close(&p.screen);
		keys_close(&p.keys);
	}
	input_close(&p.input);
	return exit_status(ret);
}
