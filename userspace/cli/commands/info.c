// SPDX-License-Identifier: MIT
/* slvpu info */
#include <inttypes.h>
#include <stdio.h>

#include "userspace/cli/codecs.h"
#include "userspace/cli/input/rate.h"
#include "userspace/cli/input/scan.h"
#include "userspace/cli/names.h"
#include "userspace/cli/output/json.h"

static const char help[] =
	"Usage: slvpu info FILE [--json] [--track N]\n"
	"Prints a file's tracks, and a stream's profile, size, colour, HRD and operation points.\n"
	"\n"
	"      --json      print JSON\n"
	"      --track N   describe track N of a container\n";

enum {
	OPTION_JSON = FIRST_LONG_OPTION,
	OPTION_TRACK,
};

static const struct option options[] = {
	{ "json", no_argument, NULL, OPTION_JSON },
	{ "track", required_argument, NULL, OPTION_TRACK },
	{},
};

struct info {
	bool json;
	int track;
};

static int take_option(void *opaque, int option, const char *value)
{
	struct info *info = opaque;

	if (option == OPTION_TRACK)
		return parse_track(value, &info->track);
	info->json = true;
	return 0;
}

#define LABEL "%-18s"

/* Base-layer pictures up to a temporal id. */
static uint64_t pictures_up_to(const struct slvpu_stream *s, unsigned int temporal_id)
{
	uint64_t pictures = 0;

	for (unsigned int i = 0; i <= temporal_id; i++)
		pictures += s->temporal_layers[i].pictures;
	return pictures;
}

static void print_layers(uint64_t layers)
{
	const char *separator = "";

	putchar('{');
	for (; layers; layers &= layers - 1, separator = ",")
		printf("%s%d", separator, __builtin_ctzll(layers));
	putchar('}');
}

static void print_format(const struct input *input, const struct slvpu_format *f)
{
	struct slvpu_ratio aspect = input_sample_aspect(input, f);
	struct slvpu_ratio rate = input_picture_rate(input, f);

	printf(LABEL "%ux%u", "Size:", f->crop.width, f->crop.height);
	if (f->crop.width != f->width || f->crop.height != f->height)
		printf(", coded as %ux%u", f->width, f->height);
	printf("\n" LABEL "%s, %u-bit", "Sampling:", chroma_names[f->chroma], f->luma_depth);
	if (f->chroma != SLVPU_CHROMA_400 && f->chroma_depth != f->luma_depth)
		printf(" luma, %u-bit chroma", f->chroma_depth);
	putchar('\n');
	if (aspect.num)
		printf(LABEL "%u:%u\n", "Sample aspect:", aspect.num, aspect.den);
	if (rate.num)
		printf(LABEL "%.5g a second (%u/%u)\n",
		       "Picture rate:", (double)rate.num / rate.den, rate.num, rate.den);
	printf(LABEL "primaries %s, transfer %s, matrix %s, %s range\n",
	       "Colour:", primaries_name(f->colour.primaries), transfer_name(f->colour.transfer),
	       matrix_name(f->colour.matrix), f->colour.full_range ? "full" : "limited");
}

static void print_hdr(const struct slvpu_hdr *hdr)
{
	if (hdr->preferred_transfer)
		printf(LABEL "%s\n", "Better transfer:", transfer_name(hdr->preferred_transfer));
	if (hdr->max_luminance)
		printf(LABEL "%g to %g cd/m2\n", "Mastered at:", hdr->min_luminance / 1e4,
		       hdr->max_luminance / 1e4);
	if (hdr->max_content_light_level)
		printf(LABEL "MaxCLL %u, MaxFALL %u cd/m2\n",
		       "Light level:", hdr->max_content_light_level, hdr->max_average_light_level);
}

static void print_operation_points(const struct slvpu_stream *s)
{
	printf("Operation points: %u\n", s->layer_set_count * s->temporal_layer_count);
	for (uint32_t set = 0; set < s->layer_set_count; set++) {
		for (uint32_t id = 0; id < s->temporal_layer_count; id++) {
			printf("  layer set %u ", set);
			print_layers(s->layer_sets[set]);
			printf(", temporal id %u: %" PRIu64
			       " base-layer pictures, DPB %u, reorder %u\n",
			       id, pictures_up_to(s, id), s->temporal_layers[id].dpb_size,
			       s->temporal_layers[id].reorder);
		}
	}
	if (s->schedule_count)
		puts("HRD:");
	for (uint32_t i = 0; i < s->schedule_count; i++) {
		const struct slvpu_schedule *h = &s->schedules[i];

		printf("  layer set %u, temporal id %u: %s %s %" PRIu64 " bit/s, CPB %" PRIu64
		       " bits (%s)\n",
		       h->layer_set, h->temporal_id, h->vcl ? "VCL" : "NAL",
		       h->constant ? "CBR" : "VBR", h->bit_rate, h->cpb_size,
		       h->in_sps ? "SPS" : "VPS");
	}
}

static const char *media_of(const struct track *t)
{
	return t->is_video ? "video" : t->media;
}

static void print_tracks(const struct input *input)
{
	if (input->track_count)
		printf(LABEL "%u\n", "Tracks:", input->track_count);
	for (int i = 0; i < (int)input->track_count; i++) {
		const struct track *t = &input->tracks[i];

		printf("  track %d: %s, %s", i, media_of(t), track_codec_name(t));
		if (t->is_video && t->listed_packets)
			printf(", %" PRIu64 " sample%s", t->listed_packets,
			       t->listed_packets == 1 ? "" : "s");
		if (t->role)
			printf(", %s", t->role);
		printf("%s%s%s%s\n", t->is_default ? ", default" : "",
		       t->encrypted ? ", encrypted" : "",
		       i == input->track ? ", described here" : "",
		       t->followed ? ", continues it" : "");
	}
}

static int print_text(void *opaque, const struct slvpu_stream *s)
{
	const struct input *input = opaque;

	printf(LABEL "%s\n", "Container:", input->kind);
	print_tracks(input);
	printf(LABEL "%s\n", "Codec:", known_codecs[s->codec].name);
	printf(LABEL "%s, %s tier, level %g\n", "Profile:", s->profile,
	       s->high_tier ? "High" : "Main", s->level / 10.0);
	if (s->unsupported)
		printf(LABEL "%s\n", "Cannot decode:", s->unsupported);
	print_format(input, &s->format);
	print_hdr(&s->hdr);
	printf(LABEL "%" PRIu64 "\n", "Pictures:", s->pictures);
	if (s->format_changes)
		printf(LABEL "%" PRIu64 "; the above is the first format\n",
		       "Format changes:", s->format_changes);
	printf(LABEL, "Layers:");
	print_layers(s->layers);
	if (__builtin_popcountll(s->layers) > 1)
		fputs("; there are more layers than the base layer, which alone is decoded",
		      stdout);
	putchar('\n');
	print_operation_points(s);
	return 0;
}

static void put_layers(json_object *parent, const char *key, uint64_t layers)
{
	json_object *list = put_array(parent, key);

	for (; layers; layers &= layers - 1)
		put_int(list, NULL, __builtin_ctzll(layers));
}

static void put_pair(json_object *parent, const char *key, uint32_t first, uint32_t second)
{
	json_object *pair = put_array(parent, key);

	put_int(pair, NULL, first);
	put_int(pair, NULL, second);
}

static void put_ratio(json_object *parent, const char *key, struct slvpu_ratio ratio)
{
	if (ratio.num)
		put_pair(parent, key, ratio.num, ratio.den);
	else
		put(parent, key, NULL);
}

static void put_format(json_object *root, const struct input *input, const struct slvpu_format *f)
{
	json_object *colour;

	put_int(root, "width", f->crop.width);
	put_int(root, "height", f->crop.height);
	put_int(root, "coded_width", f->width);
	put_int(root, "coded_height", f->height);
	put_string(root, "chroma", chroma_names[f->chroma]);
	put_int(root, "luma_depth", f->luma_depth);
	put_int(root, "chroma_depth", f->chroma_depth);
	put_ratio(root, "sample_aspect", input_sample_aspect(input, f));
	put_ratio(root, "picture_rate", input_picture_rate(input, f));
	colour = put_object(root, "colour");
	put_int(colour, "primaries", f->colour.primaries);
	put_int(colour, "transfer", f->colour.transfer);
	put_int(colour, "matrix", f->colour.matrix);
	put_bool(colour, "full_range", f->colour.full_range);
	put_int(colour, "chroma_location", f->colour.chroma_location);
}

static void put_hdr(json_object *object, const struct slvpu_hdr *hdr)
{
	static const char *const primaries[] = { "green", "blue", "red" };

	if (hdr->max_luminance) {
		json_object *display = put_object(object, "mastering_display");

		for (int i = 0; i < 3; i++)
			put_pair(display, primaries[i], hdr->display_primaries[i][0],
				 hdr->display_primaries[i][1]);
		put_pair(display, "white", hdr->white_point[0], hdr->white_point[1]);
		put_int(display, "min_luminance", hdr->min_luminance);
		put_int(display, "max_luminance", hdr->max_luminance);
	}
	if (hdr->max_content_light_level) {
		put_int(object, "max_content_light_level", hdr->max_content_light_level);
		put_int(object, "max_average_light_level", hdr->max_average_light_level);
	}
	if (hdr->preferred_transfer)
		put_int(object, "preferred_transfer", hdr->preferred_transfer);
}

static void put_operation_points(json_object *root, const struct slvpu_stream *s)
{
	json_object *sets = put_array(root, "layer_sets");
	json_object *points = put_array(root, "operation_points");
	json_object *schedules = put_array(root, "hrd");

	for (uint32_t set = 0; set < s->layer_set_count; set++) {
		put_layers(sets, NULL, s->layer_sets[set]);
		for (uint32_t id = 0; id < s->temporal_layer_count; id++) {
			json_object *point = put_object(points, NULL);

			put_int(point, "layer_set", set);
			put_layers(point, "layers", s->layer_sets[set]);
			put_int(point, "max_temporal_id", id);
			put_int(point, "base_layer_pictures", pictures_up_to(s, id));
			put_int(point, "dpb_size", s->temporal_layers[id].dpb_size);
			put_int(point, "reorder", s->temporal_layers[id].reorder);
		}
	}
	for (uint32_t i = 0; i < s->schedule_count; i++) {
		const struct slvpu_schedule *h = &s->schedules[i];
		json_object *schedule = put_object(schedules, NULL);

		put_string(schedule, "source", h->in_sps ? "SPS" : "VPS");
		put_int(schedule, "layer_set", h->layer_set);
		put_int(schedule, "max_temporal_id", h->temporal_id);
		put_string(schedule, "kind", h->vcl ? "VCL" : "NAL");
		put_bool(schedule, "constant_bit_rate", h->constant);
		put_int(schedule, "bit_rate", h->bit_rate);
		put_int(schedule, "cpb_size", h->cpb_size);
	}
}

static void put_tracks(json_object *list, const struct input *input)
{
	for (int i = 0; i < (int)input->track_count; i++) {
		const struct track *t = &input->tracks[i];
		json_object *track = put_object(list, NULL);

		put_int(track, "index", i);
		put_string(track, "media", media_of(t));
		put_string(track, "codec", track_codec_name(t));
		put_string(track, "role", t->role);
		put_bool(track, "default", t->is_default);
		put_bool(track, "encrypted", t->encrypted);
		put_bool(track, "chosen", i == input->track || t->followed);
	}
}

static int print_json(void *opaque, const struct slvpu_stream *s)
{
	const struct input *input = opaque;
	json_object *root = json_object_new_object();
	char level[16];

	snprintf(level, sizeof(level), "%g", s->level / 10.0);
	put_string(root, "container", input->kind);
	put_tracks(put_array(root, "tracks"), input);
	put_string(root, "codec", known_codecs[s->codec].name);
	put_string(root, "profile", s->profile);
	put_int(root, "profile_idc", s->profile_idc);
	put_string(root, "tier", s->high_tier ? "High" : "Main");
	put_string(root, "level", level);
	put_string(root, "unsupported", s->unsupported);
	put_format(root, input, &s->format);
	put_hdr(put_object(root, "hdr"), &s->hdr);
	put_int(root, "pictures", s->pictures);
	put_int(root, "format_changes", s->format_changes);
	put_layers(root, "layers", s->layers);
	put_operation_points(root, s);
	puts(json_object_to_json_string_ext(root,
					    JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED));
	json_object_put(root);
	return 0;
}

int cmd_info(int argc, char **argv)
{
	static const struct syntax syntax = { help, options, take_option };
	static const struct slvpu_scanner_settings settings;
	struct input input;
	struct info info = { .track = BEST_TRACK_QUIETLY };
	const char *path;
	int ret;

	if (parse_arguments(argc, argv, &syntax, &info, &path))
		return STATUS_FAILED;
	ret = input_open(&input, path, info.track) ?: measure_rate(&input, 0);
	if (!ret)
		ret = scan_input(&input, &settings, info.json ? print_json : print_text, &input);
	input_close(&input);
	return exit_status(ret);
}
