// SPDX-License-Identifier: MIT
#include <math.h>
#include <stdlib.h>

#include "userspace/cli/input/rate.h"
#include "userspace/cli/input/scan.h"

/* How far to read ahead. */
#define WINDOW_TIMES 160
#define WINDOW_SIZE (32 << 20)

/* Where a window ends, this many pictures may still have others to come between them. */
#define MOST_REORDERED 32

/* A longer step, in seconds, is a new time line. */
#define LONGEST_GAP 60

/* Jitter never excuses a rate that is further than this from the mean. */
#define TOLERANCE 0.03

/* @pictures take @seconds, give or take @slack. */
struct pace {
	double pictures, seconds, slack;
};

static int compare_times(const void *a, const void *b)
{
	return (*(const int64_t *)a > *(const int64_t *)b) -
	       (*(const int64_t *)a < *(const int64_t *)b);
}

/**
 * struct window - the times of the packets that have been read ahead
 * @times: the first of them
 * @count: how many there are, also beyond those
 * @last: the latest to come
 * @whole: @times has all that the file has
 */
struct window {
	int64_t times[WINDOW_TIMES];
	int count;
	int64_t last;
	bool whole;
};

/* The pieces of one picture may repeat its time. */
static void add_time(struct window *w, int64_t time)
{
	if (time == NO_TIME || (w->count && time == w->last))
		return;
	if (w->count < WINDOW_TIMES)
		w->times[w->count] = time;
	w->count++;
	w->last = time;
}

static int fill_window(struct window *w, struct input *input)
{
	int got = 1;

	for (const struct queued *item = input->ahead.first; item; item = item->next)
		add_time(w, item->input.time);
	while (got > 0 && w->count < WINDOW_TIMES && input->ahead.bytes < WINDOW_SIZE) {
		got = input_read_ahead(input);
		if (got > 0)
			add_time(w, input->ahead.last->input.time);
	}
	w->whole = !got;
	return MIN(got, 0);
}

static struct pace find_pace(struct window *w, double tick)
{
	int count = MIN(w->count, WINDOW_TIMES);
	double shortest = INFINITY, longest = 0;
	int64_t *times = w->times;
	struct pace pace = {};

	qsort(times, count, sizeof(*times), compare_times);
	if (!w->whole)
		count -= MIN(count / 2, MOST_REORDERED);
	for (int i = 1; i < count; i++) {
		double gap = ((double)times[i] - (double)times[i - 1]) * tick;

		if (gap <= 0 || gap > LONGEST_GAP)
			continue;
		pace.pictures++;
		pace.seconds += gap;
		shortest = MIN(shortest, gap);
		longest = MAX(longest, gap);
	}
	if (pace.pictures)
		pace.slack = MIN(longest - shortest + tick / 2, pace.seconds * TOLERANCE);
	return pace;
}

static double error_of(struct pace pace, struct slvpu_ratio rate)
{
	return rate.num ? fabs(pace.pictures * rate.den / rate.num - pace.seconds) : INFINITY;
}

static struct slvpu_ratio to_ratio(double rate, uint32_t den)
{
	return (struct slvpu_ratio){ (uint32_t)(MIN(rate * den, INT32_MAX) + 0.5), den };
}

/* The rate that is stated, or else a usual one, if the timestamps bear it out; else their mean. */
static struct slvpu_ratio name_pace(struct pace pace, struct slvpu_ratio container,
				    struct slvpu_ratio stream)
{
	double mean = pace.pictures / pace.seconds;
	struct slvpu_ratio whole = to_ratio(mean, 1), ntsc = to_ratio(mean * 1.001, 1);
	struct slvpu_ratio candidates[] = {
		container, stream, whole, { MIN(ntsc.num, INT32_MAX / 1000) * 1000, 1001 }
	};

	for (size_t i = 0; i < ARRAY_SIZE(candidates); i++)
		if (error_of(pace, candidates[i]) <= pace.slack)
			return candidates[i];
	return to_ratio(mean, 1000);
}

static struct slvpu_ratio scale(struct slvpu_ratio rate, uint64_t by, uint64_t over)
{
	uint64_t num = rate.num * by, den = rate.den * over;

	if (MAX(num, den) > INT32_MAX)
		return to_ratio((double)num / (double)den, 1000);
	return (struct slvpu_ratio){ num, den };
}

static double value_of(struct slvpu_ratio ratio)
{
	return ratio.num ? (double)ratio.num / ratio.den : 0;
}

/* The rate of what remains: as stated, or exact if that is every nth picture, or else its mean. */
static struct slvpu_ratio thin_out(const struct input *input, struct slvpu_ratio rate,
				   const struct glance *glance, uint32_t temporal_layers)
{
	int64_t all = glance->pictures, kept = 0, step;
	double whole_rate = value_of(glance->picture_rate);
	struct glance part = {};

	scan_ahead(input, -1, input->codec, temporal_layers, &part);
	if (value_of(part.picture_rate) < whole_rate && value_of(rate) == whole_rate)
		return part.picture_rate;
	for (uint32_t i = 0; i < temporal_layers; i++)
		kept += glance->temporal_layers[i];
	if (!kept || kept == all)
		return rate;
	step = kept > 1 ? (all - 1 + (kept - 1) / 2) / (kept - 1) : all;
	if (step > 1 && llabs((kept - 1) * step - (all - 1)) < step)
		return scale(rate, 1, step);
	return scale(rate, kept, all);
}

int measure_rate(struct input *input, uint32_t temporal_layers)
{
	struct slvpu_ratio unit = input->time_base, stated = input->picture_rate, rate;
	struct window w = {};
	struct glance glance = {};
	struct pace pace = {};

	if (!input->container && !temporal_layers)
		return 0;
	if (fill_window(&w, input))
		return -1;
	scan_ahead(input, -1, input->codec, 0, &glance);
	if (unit.num)
		pace = find_pace(&w, (double)unit.num / unit.den);
	/* Not every picture need have a time: two fields often share one. */
	if (pace.pictures && glance.pictures > w.count + w.count / 8 + 1) {
		pace.pictures *= (double)glance.pictures / w.count;
		pace.slack = pace.seconds * MAX(TOLERANCE, 1.0 / w.count);
		stated = (struct slvpu_ratio){};
	}

	if (!pace.pictures)
		rate = stated.num ? stated : glance.picture_rate;
	else if (input->rate_is_mean && stated.num && !w.whole &&
		 error_of(pace, stated) > pace.seconds * TOLERANCE)
		rate = stated;
	else
		rate = name_pace(pace, stated, glance.picture_rate);
	if (temporal_layers)
		rate = thin_out(input, rate.num ? rate : DEFAULT_PICTURE_RATE, &glance,
				temporal_layers);
	input->picture_rate = rate;
	return 0;
}
