// SPDX-License-Identifier: MIT
/* slvpu check */
#include "userspace/cli/input/scan.h"

static const char help[] =
	"Usage: slvpu check FILE [--strict] [--track N]\n"
	"Says where the parameter sets break the rules, and warns where they say something twice.\n"
	"\n"
	"      --strict    fail on a warning too\n"
	"      --track N   take track N, as 'slvpu info' lists them\n";

enum {
	OPTION_STRICT = FIRST_LONG_OPTION,
	OPTION_TRACK,
};

static const struct option options[] = {
	{ "strict", no_argument, NULL, OPTION_STRICT },
	{ "track", required_argument, NULL, OPTION_TRACK },
	{},
};

struct check {
	bool strict;
	int track;
};

static int take_option(void *opaque, int option, const char *value)
{
	struct check *check = opaque;

	if (option == OPTION_TRACK)
		return parse_track(value, &check->track);
	check->strict = true;
	return 0;
}

int cmd_check(int argc, char **argv)
{
	static const struct syntax syntax = { help, options, take_option };
	struct slvpu_scanner_settings settings = { .flags = SLVPU_SCAN_CHECK };
	struct check check = { .track = BEST_TRACK };
	struct input input;
	const char *path;
	int ret;

	if (parse_arguments(argc, argv, &syntax, &check, &path))
		return STATUS_FAILED;
	ret = input_open(&input, path, check.track) ?: scan_input(&input, &settings, NULL, NULL);
	input_close(&input);
	return MAX(exit_status(ret),
		   check.strict && warning_count() ? STATUS_DAMAGED : STATUS_CLEAN);
}
