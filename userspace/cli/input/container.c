// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "userspace/cli/codecs.h"
#include "userspace/cli/input/container.h"
#include "userspace/cli/input/tracks.h"

/**
 * struct container - an open container
 * @demuxer: the source of packets
 * @track: the track that is read now, which changes when a service moves to another PID
 * @service: the number of its program in a transport stream, or -1
 * @warns: the user has to be told of the video that is left out
 * @held: packets of @track that came before the last one of the track before it
 * @old_track: that track while it has more to give, or -1
 */
struct container {
	struct demuxer demuxer;
	int track;
	int service;
	bool warns;
	struct queue held;
	int old_track;
};

static struct slvpu_ratio to_ratio(AVRational ratio)
{
	if (ratio.num <= 0 || ratio.den <= 0)
		return (struct slvpu_ratio){};
	return (struct slvpu_ratio){ ratio.num, ratio.den };
}

/* The number of a program that lists the track now, or -1. */
static int service_of(const struct container *c, int track)
{
	const AVProgram *program =
		c->demuxer.av.av_find_program_from_stream(c->demuxer.format, NULL, track);

	return program ? program->id : -1;
}

static bool has_service(const struct container *c, int service)
{
	for (unsigned int i = 0; i < c->demuxer.format->nb_streams; i++)
		if (service_of(c, i) == service)
			return true;
	return false;
}

/* Whether a new PMT or PAT has put @track in the place of ours. */
static bool succeeds(const struct container *c, int track)
{
	const struct demuxer *d = &c->demuxer;
	const AVCodecParameters *next = d->format->streams[track]->codecpar;
	const AVCodecParameters *old = d->format->streams[c->track]->codecpar;

	if (c->service < 0 || service_of(c, c->track) >= 0 || service_of(c, track) < 0)
		return false;
	if (service_of(c, track) != c->service && has_service(c, c->service))
		return false;
	/* A codec that was not declared before is not declared now. */
	return d->input->tracks[track].codec == d->input->codec ||
	       (next->codec_id == old->codec_id && next->codec_tag == old->codec_tag);
}

static void warn_of_track(struct container *c, int track)
{
	struct input *input = c->demuxer.input;
	struct track *t = &input->tracks[track];

	if (!c->warns || t->mentioned || !is_film(t))
		return;
	t->mentioned = true;
	report(input->name, "warning: the video of track %d (%s) is left out; see --track", track,
	       track_codec_name(t));
}

static void leave_other_tracks(struct container *c)
{
	struct demuxer *d = &c->demuxer;

	for (int i = 0; i < (int)d->input->track_count; i++) {
		const struct track *t = &d->input->tracks[i];

		if (i == c->track)
			continue;
		warn_of_track(c, i);
		/* With no index to say so, a track may yet turn out to be a film, or take over. */
		if (t->listed_packets || (!t->is_video && t->codec_name))
			d->format->streams[i]->discard = AVDISCARD_ALL;
	}
}

int container_open(struct input *input, const struct container_kind *kind, int track)
{
	const AVStream *stream;
	struct container *c;

	input->kind = kind->name;
	if (kind->traits & KIND_PLAYLIST)
		return fail(input->name,
			    NOT_OURS ", but a list of others, which is not followed (%s)",
			    kind->name);
	if (kind->traits & KIND_MUST_SEEK && input_make_seekable(input))
		return -1;
	c = calloc(1, sizeof(*c));
	if (!c)
		return fail(input->name, "out of memory");
	input->container = c;
	if (demuxer_open(&c->demuxer, input, kind) || choose_track(&c->demuxer, track))
		return -1;

	c->track = input->track;
	c->old_track = -1;
	c->service = kind->traits & KIND_TRANSPORT ? service_of(c, c->track) : -1;
	c->warns = track == BEST_TRACK;
	leave_other_tracks(c);
	stream = c->demuxer.format->streams[c->track];
	input->picture_rate = to_ratio(stream->avg_frame_rate.num ? stream->avg_frame_rate :
								    stream->r_frame_rate);
	input->rate_is_mean = !strcmp(kind->demuxer, "mov") && stream->nb_frames;
	input->time_base = to_ratio(stream->time_base);
	input->sample_aspect = to_ratio(stream->sample_aspect_ratio);
	return 0;
}

static bool read_any_track(struct container *c, struct input_packet *out)
{
	struct demuxer *d = &c->demuxer;
	bool got = demuxer_read(d, out);

	if (d->complaint[0])
		report_damage(d->input->name, "the container is damaged: %s", d->complaint);
	d->complaint[0] = '\0';
	if (got && d->input->tracks[c->track].encrypted) {
		report_damage(d->input->name, "the rest of its video is encrypted");
		return false;
	}
	return got;
}

static void follow(struct container *c, int track)
{
	struct track *t = &c->demuxer.input->tracks[track];

	demuxer_end_track(&c->demuxer, c->track);
	c->old_track = c->track;
	c->track = track;
	c->service = service_of(c, track);
	t->codec = c->demuxer.input->codec;
	t->is_video = true;
	t->followed = true;
	t->mentioned = true;
}

bool container_read(struct container *c, struct input_packet *out)
{
	for (;;) {
		if (c->old_track >= 0 && !demuxer_is_ending(&c->demuxer))
			c->old_track = -1;
		if (c->old_track < 0 && queue_take(&c->held, out))
			return true;
		if (!read_any_track(c, out)) {
			c->old_track = -1;
			return queue_take(&c->held, out);
		}
		if (out->track == c->old_track)
			return true;
		if (out->track != c->track && c->old_track < 0 && succeeds(c, out->track))
			follow(c, out->track);
		if (out->track != c->track)
			warn_of_track(c, out->track);
		else if (c->old_track < 0)
			return true;
		else if (!queue_add(&c->held, out))
			report_damage(c->demuxer.input->name, "out of memory; a packet is lost");
	}
}

/* A byte stream has no index, and libavformat would land between random-access points. */
bool container_seek(struct container *c, int64_t timestamp)
{
	return c->demuxer.input->tracks[c->track].has_samples &&
	       demuxer_seek(&c->demuxer, c->track, timestamp, AVSEEK_FLAG_BACKWARD);
}

bool container_rewind(struct container *c)
{
	struct demuxer *d = &c->demuxer;

	if (!demuxer_seek(d, c->track, 0, d->kind.traits & KIND_BYTE_STREAM ? AVSEEK_FLAG_BYTE : 0))
		return false;
	queue_keep_track(&c->held, -1);
	c->track = d->input->track;
	c->old_track = -1;
	return true;
}

void container_close(struct container *c)
{
	if (!c)
		return;
	demuxer_close(&c->demuxer);
	queue_keep_track(&c->held, -1);
	free(c);
}
