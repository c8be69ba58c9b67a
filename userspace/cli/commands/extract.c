// SPDX-License-Identifier: MIT
/* slvpu extract */
#include "userspace/cli/input/scan.h"
#include "userspace/cli/output/output.h"

#define MAX_LAYER_SET 1023

static const char help[] =
	"Usage: slvpu extract FILE -o OUT [OPTION]...\n"
	"Writes one operation point as an Annex B byte stream. 'slvpu info' lists them.\n"
	"\n"
	"  -o, --output OUT          where to write; '-' is standard output\n"
	"      --track N             take track N of a container\n"
	"      --max-temporal-id N   drop the sub-layers above N\n"
	"      --layer-set K         drop the layers outside layer set K of the VPS\n";

enum {
	OPTION_MAX_TEMPORAL_ID = FIRST_LONG_OPTION,
	OPTION_LAYER_SET,
	OPTION_TRACK,
};

static const struct option options[] = {
	{ "output", required_argument, NULL, 'o' },
	{ "max-temporal-id", required_argument, NULL, OPTION_MAX_TEMPORAL_ID },
	{ "layer-set", required_argument, NULL, OPTION_LAYER_SET },
	{ "track", required_argument, NULL, OPTION_TRACK },
	{},
};

struct extract {
	struct slvpu_scanner_settings settings;
	const char *output_path;
	int track;
};

static int take_option(void *opaque, int option, const char *value)
{
	struct extract *e = opaque;

	switch (option) {
	case OPTION_MAX_TEMPORAL_ID:
		return parse_max_temporal_id(value, &e->settings.temporal_layers);
	case OPTION_LAYER_SET:
		e->settings.flags |= SLVPU_SCAN_LAYER_SET;
		return parse_number("--layer-set", value, 0, MAX_LAYER_SET, &e->settings.layer_set);
	case OPTION_TRACK:
		return parse_track(value, &e->track);
	default:
		e->output_path = value;
		return 0;
	}
}

/* The zero_byte that some units need is allowed before all (B.1.2). */
static int write_unit(void *output, const uint8_t *unit, size_t size)
{
	static const uint8_t start_code[] = { 0, 0, 0, 1 };

	return output_write(output, start_code, sizeof(start_code)) ?:
		       output_write(output, unit, size);
}

int cmd_extract(int argc, char **argv)
{
	static const struct syntax syntax = { help, options, take_option };
	struct output output = {};
	struct extract e = { .settings = { .extract = write_unit, .opaque = &output },
			     .track = BEST_TRACK };
	struct input input;
	const char *path;
	int ret;

	if (parse_arguments(argc, argv, &syntax, &e, &path))
		return STATUS_FAILED;
	if (!e.output_path)
		return exit_status(fail("extract", "-o is needed; see --help"));
	ret = input_open(&input, path, e.track);
	if (!ret)
		ret = output_open(&output, e.output_path, input.fd);
	if (!ret)
		ret = scan_input(&input, &e.settings, NULL, NULL);
	ret = output_close(&output, ret);
	input_close(&input);
	return exit_status(ret);
}
