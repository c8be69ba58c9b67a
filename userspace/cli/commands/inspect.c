// SPDX-License-Identifier: MIT
/* slvpu inspect */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "userspace/cli/input/frames.h"
#include "userspace/cli/output/draw.h"
#include "userspace/cli/output/json.h"

static const char help[] =
	"Usage: slvpu inspect FILE [--json] [--frame N] [--draw KIND -o OUT.png]\n"
	"Says how each picture was coded, in output order, or paints that over one picture.\n"
	"\n"
	"      --json         print JSON\n"
	"      --track N      take track N, as 'slvpu info' lists them\n"
	"      --frame N      only frame N of the output, counting from 0\n"
	"      --draw KIND    paint partitions, intra, motion, qp or deblock over frame N; by\n"
	"                     default over the first, or for motion the first that has some\n"
	"  -o, --output OUT   the PNG file to write; '-' is standard output\n";

enum {
	OPTION_JSON = FIRST_LONG_OPTION,
	OPTION_FRAME,
	OPTION_DRAW,
	OPTION_TRACK,
};

static const struct option options[] = {
	{ "json", no_argument, NULL, OPTION_JSON },
	{ "frame", required_argument, NULL, OPTION_FRAME },
	{ "draw", required_argument, NULL, OPTION_DRAW },
	{ "output", required_argument, NULL, 'o' },
	{ "track", required_argument, NULL, OPTION_TRACK },
	{},
};

struct inspect {
	bool json, one_frame, draw;
	uint32_t wanted;
	enum drawing drawing;
	const char *output_path;
	int track;

	struct input input;
	struct output output;
	uint64_t frames, shown;
};

static int take_option(void *opaque, int option, const char *value)
{
	struct inspect *s = opaque;
	int choice;

	switch (option) {
	case OPTION_JSON:
		s->json = true;
		return 0;
	case OPTION_FRAME:
		s->one_frame = true;
		return parse_number("--frame", value, 0, UINT32_MAX, &s->wanted);
	case OPTION_DRAW:
		choice = parse_choice("--draw", value, drawing_names, DRAWINGS);
		s->draw = true;
		s->drawing = choice;
		return MIN(choice, 0);
	case OPTION_TRACK:
		return parse_track(value, &s->track);
	default:
		s->output_path = value;
		return 0;
	}
}

static bool starts_group(const struct slvpu_coding *coding, uint32_t i)
{
	return !i || strcmp(coding->counters[i].group, coding->counters[i - 1].group) != 0;
}

static void print_text(uint64_t index, const struct slvpu_frame *frame)
{
	const struct slvpu_coding *c = frame->coding;

	printf("frame %" PRIu64 ": picture %" PRIu64
	       ", %c %s, order count %d, temporal id %u, %ux%u, %u bytes in %u slice%s%s\n",
	       index, frame->number, c->slice_type, c->nal_type, frame->order_count, c->temporal_id,
	       frame->format.crop.width, frame->format.crop.height, c->bytes, c->slices,
	       c->slices == 1 ? "" : "s", frame->flags & SLVPU_FRAME_DAMAGED ? ", damaged" : "");
	printf("  %-11s%s", "references", c->reference_count ? "" : " none");
	for (uint32_t i = 0; i < c->reference_count; i++)
		printf(" %d", c->references[i]);
	for (uint32_t i = 0; i < c->counter_count; i++) {
		if (starts_group(c, i))
			printf("\n  %-11s", c->counters[i].group);
		else
			putchar(',');
		printf(" %s %u", c->counters[i].name, c->counters[i].value);
	}
	putchar('\n');
}

/* The array is printed an element at a time, so that a long stream takes no more memory. */
static void print_json(uint64_t index, const struct slvpu_frame *frame, bool first)
{
	const struct slvpu_coding *c = frame->coding;
	json_object *root = json_object_new_object();
	json_object *part;

	put_int(root, "frame", index);
	put_int(root, "picture", frame->number);
	put_string(root, "type", (char[]){ c->slice_type, '\0' });
	put_string(root, "nal_type", c->nal_type);
	put_int(root, "order_count", frame->order_count);
	put_int(root, "temporal_id", c->temporal_id);
	put_int(root, "width", frame->format.crop.width);
	put_int(root, "height", frame->format.crop.height);
	put_int(root, "bytes", c->bytes);
	put_int(root, "slices", c->slices);
	put_bool(root, "damaged", frame->flags & SLVPU_FRAME_DAMAGED);
	part = put_array(root, "references");
	for (uint32_t i = 0; i < c->reference_count; i++)
		put_int(part, NULL, c->references[i]);
	for (uint32_t i = 0; i < c->counter_count; i++) {
		if (starts_group(c, i))
			part = put_object(root, c->counters[i].group);
		put_int(part, c->counters[i].name, c->counters[i].value);
	}
	printf("%s\n%s", first ? "[" : ",", json_object_to_json_string(root));
	json_object_put(root);
}

static bool is_wanted(const struct inspect *s, uint64_t index, const struct slvpu_frame *frame)
{
	if (s->one_frame)
		return index == s->wanted;
	return !s->draw || s->drawing != DRAW_MOTION || frame->coding->slice_type != 'I';
}

static int take_frame(void *opaque, const struct slvpu_frame *frame)
{
	struct inspect *s = opaque;
	uint64_t index = s->frames++;

	if (!is_wanted(s, index, frame))
		return 0;
	if (s->json)
		print_json(index, frame, !s->shown);
	else if (!s->draw)
		print_text(index, frame);
	s->shown++;
	if (ferror(stdout))
		return fail("standard output", "cannot write: %s", strerror(errno));
	if (s->draw && draw_frame(s->input.codec, frame, index, s->drawing, &s->output))
		return -1;
	return s->draw || s->one_frame;
}

static int check_options(const struct inspect *s)
{
	if (s->draw != !!s->output_path)
		return fail("inspect", "--draw and -o go together; see --help");
	if (s->json && s->draw && !strcmp(s->output_path, "-"))
		return fail("inspect", "--json and -o - would both write to standard output");
	return 0;
}

int cmd_inspect(int argc, char **argv)
{
	static const struct syntax syntax = { help, options, take_option };
	static const struct slvpu_settings settings = { .flags = SLVPU_INSPECT };
	struct inspect s = { .track = BEST_TRACK };
	const char *path;
	int ret;

	if (parse_arguments(argc, argv, &syntax, &s, &path) || check_options(&s))
		return STATUS_FAILED;
	ret = input_open(&s.input, path, s.track);
	if (!ret && s.draw)
		ret = output_open(&s.output, s.output_path, s.input.fd);
	if (!ret)
		ret = for_each_frame(&s.input, &settings, take_frame, &s);
	if (s.json && s.shown)
		puts("\n]");
	if (!ret && !s.shown && s.one_frame)
		ret = fail(s.input.name, "there is no frame %u: the last is %" PRIu64, s.wanted,
			   s.frames - 1);
	else if (!ret && !s.shown)
		ret = fail(s.input.name, "no picture has motion");
	ret = output_close(&s.output, ret);
	input_close(&s.input);
	return exit_status(ret);
}
