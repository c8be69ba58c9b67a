// SPDX-License-Identifier: MIT
/* slvpu devices */
#include <stdio.h>

#include "userspace/cli/cli.h"
#include "userspace/cli/codecs.h"
#include "userspace/cli/names.h"
#include "userspace/include/slvpu-devices.h"

static const char help[] = "Usage: slvpu devices\n"
			   "Lists the decoders of this machine and what each can do.\n";

#define LABEL "  %-11s"

static void print_interface(const struct slvpu_device *device)
{
	static const struct {
		uint32_t flag;
		const char *name;
	} shapes[] = {
		{ SLVPU_DEVICE_FRAME_BASED, "frame-based" },
		{ SLVPU_DEVICE_SLICE_BASED, "slice-based" },
		{ SLVPU_DEVICE_ANNEX_B, "Annex B start codes" },
		{ SLVPU_DEVICE_NO_START_CODE, "no start codes" },
	};

	printf(LABEL "%s\n", "media:", device->media_path);
	printf(LABEL "%s-planar",
	       "interface:", device->flags & SLVPU_DEVICE_MULTI_PLANAR ? "multi" : "single");
	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++)
		if (device->flags & shapes[i].flag)
			printf(", %s", shapes[i].name);
	printf("\n" LABEL, "controls:");
	for (const char *const *name = device->controls; *name; name++)
		printf("%s%s", *name, name[1] ? ", " : "");
	putchar('\n');
}

static void print_formats(const struct slvpu_device *device)
{
	const struct slvpu_device_format *end = device->formats + device->format_count;

	for (const struct slvpu_device_format *f = device->formats; f < end; f++) {
		if (f == device->formats || f[-1].chroma != f->chroma)
			printf(LABEL, chroma_names[f->chroma]);
		printf("%u-bit", f->depth);
		if (f->fourcc)
			printf(" as %.*s", f->fourcc >> 24 == ' ' ? 3 : 4,
			       (char[]){ f->fourcc, f->fourcc >> 8, f->fourcc >> 16,
					 f->fourcc >> 24 });
		if (!f->readable)
			fputs(" (which slvpu cannot read)", stdout);
		fputs(f + 1 < end && f[1].chroma == f->chroma ? ", " : "\n", stdout);
	}
}

static void print_device(void *opaque, const struct slvpu_device *device)
{
	printf("%s: %s (driver %s)\n", device->path, device->name, device->driver);
	if (device->flags & SLVPU_DEVICE_VIRTUAL)
		printf(LABEL "it decodes nothing, so --device auto passes it over\n", "virtual:");
	printf(LABEL "%s", "codec:", known_codecs[device->codec].name);
	if (device->max_width)
		printf(", up to %u wide and %u high", device->max_width, device->max_height);
	putchar('\n');
	if (device->media_path)
		print_interface(device);
	else
		printf(LABEL "%u thread%s, SIMD %s\n", "runs on:", device->threads,
		       device->threads == 1 ? "" : "s", simd_names[device->simd]);
	print_formats(device);
}

int cmd_devices(int argc, char **argv)
{
	static const struct option none[] = { {} };
	static const struct syntax syntax = { .help = help, .options = none };
	struct slvpu_log log = report_log("devices");

	if (parse_arguments(argc, argv, &syntax, NULL, NULL))
		return STATUS_FAILED;
	return exit_status(slvpu_list_devices(print_device, NULL, &log));
}
