// SPDX-License-Identifier: MIT
/* slvpu decode */
#include <inttypes.h>
#include <md5.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/cli/codecs.h"
#include "userspace/cli/input/frames.h"
#include "userspace/cli/input/rate.h"
#include "userspace/cli/names.h"
#include "userspace/cli/output/y4m.h"

static const char help[] =
	"Usage: slvpu decode FILE [OPTION]...\n"
	"Decodes " ANY_CODEC ", raw or in a container. '-' is standard input.\n"
	"\n"
	"  -o, --output OUT      write Y4M if OUT ends in .y4m, else planar YUV; '-' is stdout\n"
	"      --y4m             write Y4M whatever the name\n"
	"      --md5             print the MD5 of the planar YUV\n"
	"      --null            finish every frame and write nothing (the default)\n"
	"      --verify          check each picture against its hash SEI message\n"
	"      --strict          refuse a stream whose VPS fails 'slvpu check --strict'\n"
	"      --device DEVICE   auto (the default), embedded or /dev/videoN\n"
	"      --threads N       threads of the embedded decoder (default: one for each CPU)\n"
	"      --simd LEVEL      limit it to none, avx2 or avx512 (default: $SLVPU_SIMD or all)\n"
	"      --track N         take track N, as 'slvpu info' lists them\n"
	"      --max-temporal-id N   drop the sub-layers above N\n"
	"  -v, --verbose         say how many frames were decoded and verified\n";

enum {
	OPTION_Y4M = FIRST_LONG_OPTION,
	OPTION_MD5,
	OPTION_NULL,
	OPTION_VERIFY,
	OPTION_STRICT,
	OPTION_DEVICE,
	OPTION_THREADS,
	OPTION_SIMD,
	OPTION_TRACK,
	OPTION_MAX_TEMPORAL_ID,
};

static const struct option options[] = {
	{ "output", required_argument, NULL, 'o' },
	{ "y4m", no_argument, NULL, OPTION_Y4M },
	{ "md5", no_argument, NULL, OPTION_MD5 },
	{ "null", no_argument, NULL, OPTION_NULL },
	{ "verify", no_argument, NULL, OPTION_VERIFY },
	{ "strict", no_argument, NULL, OPTION_STRICT },
	{ "device", required_argument, NULL, OPTION_DEVICE },
	{ "threads", required_argument, NULL, OPTION_THREADS },
	{ "simd", required_argument, NULL, OPTION_SIMD },
	{ "track", required_argument, NULL, OPTION_TRACK },
	{ "max-temporal-id", required_argument, NULL, OPTION_MAX_TEMPORAL_ID },
	{ "verbose", no_argument, NULL, 'v' },
	{},
};

struct decode {
	struct slvpu_settings settings;
	const char *output_path;
	int track;
	bool as_y4m, want_md5, want_null, verbose;

	struct input input;
	struct output output;
	struct y4m y4m;
	MD5_CTX md5;
	uint8_t *planar;
	size_t planar_capacity;
	uint64_t frames, hashed, matching;
};

static int parse_simd(const char *text, enum slvpu_simd *simd)
{
	int choice = parse_choice("--simd", text, simd_names, ARRAY_SIZE(simd_names));

	if (choice < 0)
		return -1;
	*simd = choice;
	return 0;
}

static int take_option(void *opaque, int option, const char *value)
{
	struct decode *d = opaque;

	switch (option) {
	case 'o':
		d->output_path = value;
		break;
	case 'v':
		d->verbose = true;
		break;
	case OPTION_Y4M:
		d->as_y4m = true;
		break;
	case OPTION_MD5:
		d->want_md5 = true;
		break;
	case OPTION_NULL:
		d->want_null = true;
		break;
	case OPTION_VERIFY:
		d->settings.flags |= SLVPU_VERIFY;
		break;
	case OPTION_STRICT:
		d->settings.flags |= SLVPU_STRICT;
		break;
	case OPTION_DEVICE:
		return parse_device(value, &d->settings.device);
	case OPTION_THREADS:
		return parse_number("--threads", value, 1, SLVPU_MAX_THREADS, &d->settings.threads);
	case OPTION_SIMD:
		return parse_simd(value, &d->settings.simd);
	case OPTION_TRACK:
		return parse_track(value, &d->track);
	case OPTION_MAX_TEMPORAL_ID:
		return parse_max_temporal_id(value, &d->settings.temporal_layers);
	}
	return 0;
}

static int settle_output(struct decode *d)
{
	const char *extension;

	if (!d->output_path)
		return d->as_y4m ? fail("decode", "--y4m needs -o") : 0;
	if (d->want_null)
		return fail("decode", "--null and -o exclude each other");
	if (d->want_md5 && !strcmp(d->output_path, "-"))
		return fail("decode", "--md5 and -o - would both write to standard output");
	extension = strrchr(d->output_path, '.');
	d->as_y4m |= extension && !strcasecmp(extension, ".y4m");
	return 0;
}

static int take_frame(void *opaque, const struct slvpu_frame *frame)
{
	struct decode *d = opaque;
	size_t size;

	d->frames++;
	d->hashed += !!(frame->flags & (SLVPU_FRAME_HASH_MATCHES | SLVPU_FRAME_HASH_DIFFERS));
	d->matching += !!(frame->flags & SLVPU_FRAME_HASH_MATCHES);
	if (!d->want_md5 && !d->output_path)
		return 0;

	size = slvpu_frame_copy(frame, d->planar, d->planar_capacity);
	if (size > d->planar_capacity) {
		free(d->planar);
		d->planar = malloc(size);
		if (!d->planar)
			return fail(d->input.name, "out of memory");
		d->planar_capacity = slvpu_frame_copy(frame, d->planar, size);
	}
	if (d->want_md5)
		MD5Update(&d->md5, d->planar, size);
	if (d->as_y4m)
		return y4m_write_frame(&d->y4m, &d->output, &d->input, frame, d->planar, size);
	return d->output_path ? output_write(&d->output, d->planar, size) : 0;
}

static void print_results(struct decode *d)
{
	bool verified = d->settings.flags & SLVPU_VERIFY;
	char digest[MD5_DIGEST_STRING_LENGTH];

	if (verified && d->hashed < d->frames)
		report(d->input.name,
		       "warning: %" PRIu64 " of %" PRIu64 " frames have no hash to verify",
		       d->frames - d->hashed, d->frames);
	if (d->verbose && verified)
		report(d->input.name, "%" PRIu64 " frames, of which %" PRIu64 " match their hash",
		       d->frames, d->matching);
	else if (d->verbose)
		report(d->input.name, "%" PRIu64 " frame%s", d->frames, d->frames == 1 ? "" : "s");
	if (d->want_md5)
		puts(MD5End(&d->md5, digest));
}

int cmd_decode(int argc, char **argv)
{
	static const struct syntax syntax = { help, options, take_option };
	struct decode d = { .track = BEST_TRACK };
	const char *path;
	int ret;

	if (parse_arguments(argc, argv, &syntax, &d, &path) || settle_output(&d))
		return STATUS_FAILED;
	MD5Init(&d.md5);
	ret = input_open(&d.input, path, d.track);
	if (!ret && d.as_y4m)
		ret = measure_rate(&d.input, d.settings.temporal_layers);
	if (!ret && d.output_path)
		ret = output_open(&d.output, d.output_path, d.input.fd);
	if (!ret)
		ret = for_each_frame(&d.input, &d.settings, take_frame, &d);
	ret = output_close(&d.output, ret);
	if (!ret)
		print_results(&d);
	input_close(&d.input);
	free(d.planar);
	return exit_status(ret);
}
