// SPDX-License-Identifier: MIT
#include <string.h>

#include "userspace/cli/codecs.h"
#include "userspace/cli/input/scan.h"
#include "userspace/cli/input/tracks.h"

/* A track that has no packet among this many is taken to have none. */
#define SURVEY_PACKETS 512
/* A byte stream may announce its tracks, and repeat its parameter sets, at any point. */
#define SURVEY_SIZE (64 << 20)

static uint64_t packets_of(const struct track *t)
{
	return MAX(t->packets, t->listed_packets);
}

bool is_film(const struct track *t)
{
	return t->is_video && !t->role && packets_of(t) > 1;
}

/* If @hopeful, a track of which nothing has been seen yet counts as a film. */
static int rank(const struct track *t, bool hopeful)
{
	bool film = is_film(t) || (hopeful && !t->role && !t->listed_packets);

	if (!t->is_video)
		return 0;
	return film << 5 | (film || packets_of(t)) << 4 | (t->codec >= 0) << 3 | !t->role << 2 |
	       t->is_default << 1 | 1;
}

/* The first of the highest rank, or -1. */
static int best_track(const struct input *input, bool hopeful)
{
	int best = -1, best_rank = 0;

	for (unsigned int i = 0; i < input->track_count; i++) {
		if (rank(&input->tracks[i], hopeful) > best_rank) {
			best = i;
			best_rank = rank(&input->tracks[i], hopeful);
		}
	}
	return best;
}

static bool is_sure_to_be_best(const struct input *input, int track)
{
	return is_film(&input->tracks[track]) && track == best_track(input, true);
}

/* A track has a codec, whatever its label, if it holds a picture with its parameter sets. */
static void find_pictures(const struct demuxer *d)
{
	struct input *input = d->input;

	for (int i = 0; i < (int)input->track_count; i++) {
		struct track *t = &input->tracks[i];
		struct glance glance;

		if (!t->packets || (t->codec >= 0 && !d->scrambled))
			continue;
		for (int codec = 0; !t->has_picture && codec < (int)known_codec_count; codec++) {
			if (scan_ahead(input, i, codec, 0, &glance)) {
				t->codec = codec;
				t->is_video = true;
				t->has_picture = true;
			}
		}
	}
}

/* Scrambled packets can pass for clear ones, and a recording may become clear after a while. */
static bool is_usable(const struct demuxer *d, int track)
{
	const struct track *t;

	if (track < 0 || track >= d->input->track_count)
		return false;
	t = &d->input->tracks[track];
	return t->codec >= 0 && t->packets && (t->has_picture || !d->scrambled);
}

/* Reads until more packets could not change the choice, or for long enough. Returns 0 or -1. */
static int survey(struct demuxer *d, int wanted)
{
	struct input *input = d->input;
	struct input_packet packet;

	for (uint64_t count = 1; input->ahead.bytes < SURVEY_SIZE && demuxer_read(d, &packet);
	     count++) {
		int track;

		if (!queue_add(&input->ahead, &packet))
			return fail(input->name, "out of memory");
		/* Each round starts from the first packet, so they come ever more seldom. */
		if (!(count & (count - 1)))
			find_pictures(d);
		track = wanted >= 0 ? wanted : best_track(input, false);
		if (is_usable(d, track) &&
		    (wanted >= 0 || count >= SURVEY_PACKETS || is_sure_to_be_best(input, track)))
			return 0;
		/* A track that is known to be ours may start late. */
		if (count >= SURVEY_PACKETS && !(d->kind.traits & KIND_BYTE_STREAM)) {
			if (track < 0 || track >= input->track_count ||
			    input->tracks[track].codec < 0)
				break;
			queue_keep_track(&input->ahead, track);
		}
	}
	find_pictures(d);
	return 0;
}

/* An old libavformat takes the newer ways of naming a codec in FLV for other things. */
static int refuse_new_flv(const struct demuxer *d, int track)
{
	const struct input *input = d->input;

	if (strcmp(d->kind.demuxer, "flv") != 0)
		return 0;
	if (LIBAVFORMAT_VERSION_INT < AV_VERSION_INT(60, 16, 100) &&
	    memmem(input->head, input->head_size, "hvc1", 4))
		return demuxer_fail_too_old(d, "HEVC in enhanced FLV", "6.1");
	if (LIBAVFORMAT_VERSION_MAJOR < 62 && track >= 0 &&
	    d->format->streams[track]->codecpar->codec_tag == 12)
		return demuxer_fail_too_old(d, "HEVC in FLV as codec 12", "8.0");
	return 0;
}

static int refuse(const struct demuxer *d, int track, bool asked_for)
{
	const struct input *input = d->input;
	const struct track *t = track < 0 ? NULL : &input->tracks[track];
	const char *codec = t && t->codec_name ? t->codec_name : "of an unknown codec";

	if (d->scrambled && (!t || t->codec >= 0 || !t->codec_name))
		return fail(input->name, "its video is encrypted (scrambled)");
	if (refuse_new_flv(d, track))
		return -1;
	if (t && t->codec >= 0)
		return fail(input->name, "its %s track %d has no packets%s%s",
			    known_codecs[t->codec].name, track, d->complaint[0] ? ": " : "",
			    d->complaint);
	if (t && asked_for)
		return fail(input->name, "track %d is %s (%s), not " ANY_CODEC, track, codec,
			    t->media);
	if (d->kind.traits & KIND_GUESSED)
		return fail(input->name, NOT_OURS ": its format is %s, and %s%s", d->kind.name,
			    t ? "its video is " : "it has no video", t ? codec : "");
	if (t)
		return fail(input->name, "its video is %s, not " ANY_CODEC, codec);
	return fail(input->name, "it has no " ANY_CODEC " video track");
}

int choose_track(struct demuxer *d, int wanted)
{
	struct input *input = d->input;
	const struct track *t;
	int track;

	if (survey(d, wanted))
		return -1;
	if (wanted >= (int)input->track_count)
		return fail(input->name, "there is no track %d; it has %u, numbered from 0", wanted,
			    input->track_count);
	track = wanted >= 0 ? wanted : best_track(input, false);
	if (track >= 0 && input->tracks[track].encrypted)
		return fail(input->name, "its video is encrypted");
	if (!is_usable(d, track))
		return refuse(d, track, wanted >= 0);
	t = &input->tracks[track];
	/* libavformat marks the primary picture as the default, if that is a coded one. */
	if (d->kind.traits & KIND_HEIF && wanted < 0 && !t->is_default && !is_film(t))
		return fail(
			input->name,
			"this HEIF picture is a grid or is derived from others, and cannot be put together; --track picks one of its %u parts",
			input->track_count);
	input->track = track;
	input->codec = t->codec;
	queue_keep_track(&input->ahead, track);
	return 0;
}
