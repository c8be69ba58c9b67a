// SPDX-License-Identifier: MIT
/* slvpu check */
#include "userspace/cli/input/scan.h"

static const char help[] =
	"Usage: slvpu check FILE [--strict]\n"
	"Says where the parameter sets break the rules, and warns where they say something twice.\n"
	"\n"
	"      --strict   fail on a warning too\n";

static const struct option options[] = {
	{ "strict", no_argument, NULL, FIRST_LONG_OPTION },
	{},
};

int cmd_check(int argc, char **argv)
{
	static const struct syntax syntax = { help, options, take_switch };
	struct slvpu_scanner_settings settings = { .flags = SLVPU_SCAN_CHECK };
	bool strict = false;
	struct input input;
	const char *path;
	int ret;

	if (parse_arguments(argc, argv, &syntax, &strict, &path))
		return STATUS_FAILED;
	ret = input_open(&input, path) ?: scan_input(&input, &settings, NULL, NULL);
	input_close(&input);
	return MAX(exit_status(ret), strict && warning_count() ? STATUS_DAMAGED : STATUS_CLEAN);
}
