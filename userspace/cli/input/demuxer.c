// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/cli/codecs.h"
#include "userspace/cli/input/demuxer.h"
#include "userspace/cli/input/ts.h"

#define IO_BUFFER_SIZE (64 << 10)
/* What demuxer_end_track() adds can come only after all that libavformat has already read. */
#define TRANSPORT_READ_SIZE (4 << 10)

/* libavformat has one log for the process, and the command has one input. */
static struct demuxer *logging_demuxer;

PRINTF_LIKE(3, 0)
static void keep_complaint(void *object, int level, const char *format, va_list args)
{
	struct demuxer *d = logging_demuxer;

	if (level > AV_LOG_ERROR || !d || d->complaint[0])
		return;
	vsnprintf(d->complaint, sizeof(d->complaint), format, args);
	d->complaint[strcspn(d->complaint, "\n")] = '\0';
}

static const char *explain(struct demuxer *d, int error)
{
	if (!d->complaint[0])
		d->av.av_strerror(error, d->complaint, sizeof(d->complaint));
	return d->complaint;
}

static int read_callback(void *opaque, uint8_t *to, int size)
{
	struct demuxer *d = opaque;
	size_t wanted = d->kind.traits & KIND_TRANSPORT ? MIN(size, TRANSPORT_READ_SIZE) : size;
	bool adding = d->pid_to_end && wanted > 2 * TS_LONGEST_PERIOD;
	ssize_t got = input_read_bytes(d->input, to, wanted - (adding ? TS_LONGEST_PERIOD : 0));
	size_t added;

	if (got <= 0)
		return got ? AVERROR(errno) : AVERROR_EOF;
	if (d->kind.traits & KIND_TRANSPORT && !d->scrambled)
		d->scrambled = ts_is_scrambled(to, got);
	added = adding ? ts_insert_pes_start(to, got, d->pid_to_end) : 0;
	if (added) {
		d->pid_to_end = 0;
		d->ended_at = d->io->pos + got + added;
		d->added += added;
	}
	return got + added;
}

static int64_t seek_callback(void *opaque, int64_t offset, int whence)
{
	struct demuxer *d = opaque;

	if (whence & AVSEEK_SIZE)
		return d->input->size;
	d->added = 0;
	offset = input_seek_bytes(d->input, offset, whence & ~AVSEEK_FORCE);
	return offset < 0 ? AVERROR(errno) : offset;
}

void demuxer_end_track(struct demuxer *d, int track)
{
	d->pid_to_end = d->format->streams[track]->id;
}

bool demuxer_is_ending(const struct demuxer *d)
{
	return d->pid_to_end || d->io->pos - (d->io->buf_end - d->io->buf_ptr) < d->ended_at;
}

/* A container may name other files or addresses. None is ever opened. */
static int refuse_to_open(AVFormatContext *format, AVIOContext **io, const char *url, int flags,
			  AVDictionary **options)
{
	return AVERROR(EPERM);
}

/* For a codec that it does not know, libavformat leaves the container's own tag. */
static int declared_codec(const struct demuxer *d, const AVCodecParameters *parameters)
{
	uint32_t tag = parameters->codec_tag;
	const char type[] = { tag, tag >> 8, tag >> 16, tag >> 24 };

	for (size_t i = 0; i < known_codec_count; i++) {
		const struct known_codec *codec = &known_codecs[i];

		if (parameters->codec_id == codec->av_id ||
		    (d->kind.traits & KIND_TRANSPORT && tag && tag == codec->stream_type) ||
		    (codec->mp4 && mp4_box_has_type(&codec->mp4->sample_entry, type)))
			return i;
	}
	return -1;
}

static const char *role_of(const AVStream *stream)
{
	if (stream->disposition & AV_DISPOSITION_TIMED_THUMBNAILS)
		return "thumbnails";
	if (stream->disposition & AV_DISPOSITION_ATTACHED_PIC)
		return "cover";
	return stream->disposition & AV_DISPOSITION_DEPENDENT ? "part of another" : NULL;
}

static void describe(struct demuxer *d, const AVStream *stream, struct track *t)
{
	const AVCodecParameters *parameters = stream->codecpar;

	if (t->codec < 0)
		t->codec = declared_codec(d, parameters);
	t->is_video = t->codec >= 0 || parameters->codec_type == AVMEDIA_TYPE_VIDEO;
	t->media = d->av.av_get_media_type_string(parameters->codec_type) ?: "unknown";
	t->codec_name = parameters->codec_id ? d->av.avcodec_get_name(parameters->codec_id) : NULL;
	t->role = role_of(stream);
	t->is_default = stream->disposition & AV_DISPOSITION_DEFAULT;
	t->listed_packets = MAX(stream->nb_frames, 0);
	t->encrypted |= parameters->codec_tag == MKTAG('e', 'n', 'c', 'v') ||
			d->av.av_dict_get(stream->metadata, "enc_key_id", NULL, 0);
}

/* Some formats announce a track at any point. */
static int list_new_tracks(struct demuxer *d)
{
	struct input *input = d->input;
	unsigned int count = d->format->nb_streams;
	struct track *tracks;

	if (count <= input->track_count)
		return 0;
	tracks = reallocarray(input->tracks, count, sizeof(*tracks));
	if (!tracks)
		return AVERROR(ENOMEM);
	input->tracks = tracks;
	for (unsigned int i = input->track_count; i < count; i++) {
		tracks[i] = (struct track){ .codec = -1 };
		describe(d, d->format->streams[i], &tracks[i]);
	}
	input->track_count = count;
	return 0;
}

int demuxer_fail_too_old(const struct demuxer *d, const char *what, const char *version)
{
	return fail(d->input->name, "%s needs the libavformat of FFmpeg %s or later, not %d.%d",
		    what, version, LIBAVFORMAT_VERSION_MAJOR, LIBAVFORMAT_VERSION_MINOR);
}

static int refuse(struct demuxer *d, int error)
{
	const char *name = d->input->name;

	if (d->kind.traits & KIND_HEIF && LIBAVFORMAT_VERSION_MAJOR < 61)
		return demuxer_fail_too_old(d, "a HEIF picture", "7.0");
	if (d->kind.traits & KIND_GUESSED)
		return fail(name, NOT_OURS ", nor a sound file of the format '%s': %s",
			    d->kind.name, explain(d, error));
	return fail(name, "a broken %s file: %s", d->kind.name, explain(d, error));
}

static int open_format(struct demuxer *d)
{
	const AVInputFormat *format = d->av.av_find_input_format(d->kind.demuxer);
	struct input *input = d->input;
	uint8_t *buffer;
	int ret;

	if (!format)
		return fail(input->name, "this libavformat cannot read %s", d->kind.name);
	buffer = d->av.av_malloc(IO_BUFFER_SIZE);
	if (buffer)
		d->io = d->av.avio_alloc_context(buffer, IO_BUFFER_SIZE, 0, d, read_callback, NULL,
						 input->size ? seek_callback : NULL);
	if (!d->io)
		d->av.av_free(buffer);
	d->format = d->av.avformat_alloc_context();
	d->packet = d->av.av_packet_alloc();
	/* A demuxer that starts another passes the list of protocols on, but not io_open. */
	if (!d->io || !d->format || !d->packet ||
	    d->av.av_opt_set(d->format, "protocol_whitelist", "none", 0))
		return fail(input->name, "out of memory");

	d->format->pb = d->io;
	d->format->io_open = refuse_to_open;
	/* The packets as they are: libavcodec's parsers have no part in this. */
	d->format->flags |= AVFMT_FLAG_NOPARSE | AVFMT_FLAG_NOFILLIN;
	ret = d->av.avformat_open_input(&d->format, "", format, NULL);
	if (ret >= 0)
		ret = list_new_tracks(d);
	return ret < 0 ? refuse(d, ret) : 0;
}

int demuxer_open(struct demuxer *d, struct input *input, const struct container_kind *kind)
{
	const char *why = libav_load(&d->av);

	if (why)
		return fail(input->name, "%s needs libavformat: %s", kind->name, why);
	d->input = input;
	d->kind = *kind;
	logging_demuxer = d;
	d->av.av_log_set_callback(keep_complaint);
	if (open_format(d))
		return -1;
	/* What did not stop the file from opening was about its metadata. */
	d->complaint[0] = '\0';
	return 0;
}

void demuxer_close(struct demuxer *d)
{
	if (!d->input)
		return;
	logging_demuxer = NULL;
	d->av.av_packet_free(&d->packet);
	d->av.avformat_close_input(&d->format);
	if (d->io)
		d->av.av_free(d->io->buffer);
	d->av.avio_context_free(&d->io);
	free(d->own_record);
}

static bool read_packet(struct demuxer *d)
{
	int ret;

	do {
		d->av.av_packet_unref(d->packet);
		ret = d->av.av_read_frame(d->format, d->packet);
		ret = list_new_tracks(d) ?: ret;
		if (ret < 0 && ret != AVERROR_EOF && ret != AVERROR(EAGAIN))
			explain(d, ret);
	} while (ret == AVERROR(EAGAIN) || (ret >= 0 && d->packet->size <= 0));
	return ret >= 0;
}

/* The record that a track starts with. */
static void find_record(struct demuxer *d, int track, struct input_packet *out)
{
	const AVCodecParameters *parameters = d->format->streams[track]->codecpar;
	int codec = d->input->tracks[track].codec;

	out->record = parameters->extradata;
	out->record_size = parameters->extradata_size;
	if (out->record_size || codec < 0 || !known_codecs[codec].mp4 ||
	    strcmp(d->kind.demuxer, "mov") != 0)
		return;
	free(d->own_record);
	d->own_record = mp4_read_record(d->input->fd, d->input->size, track,
					known_codecs[codec].mp4, &out->record_size);
	out->record = d->own_record;
}

bool demuxer_read(struct demuxer *d, struct input_packet *out)
{
	const AVPacket *packet = d->packet;
	struct track *t;

	if (!read_packet(d))
		return false;
	*out = (struct input_packet){
		.packet = { .data = packet->data, .size = packet->size, .timestamp = packet->pts },
		.time = packet->pts != AV_NOPTS_VALUE ? packet->pts : packet->dts,
		.track = packet->stream_index,
		.lost_at = packet->flags & AV_PKT_FLAG_CORRUPT ? MAX(packet->pos - d->added, 0) :
								 -1,
	};
	t = &d->input->tracks[out->track];
	/* Some formats learn the codec from the first packet. */
	if (!t->packets++)
		describe(d, d->format->streams[out->track], t);
	t->encrypted |= !!d->av.av_packet_get_side_data(packet, AV_PKT_DATA_ENCRYPTION_INFO, NULL);

	out->record =
		d->av.av_packet_get_side_data(packet, AV_PKT_DATA_NEW_EXTRADATA, &out->record_size);
	if (!out->record && t->packets == 1)
		find_record(d, out->track, out);
	/* A record starts with its version, and Annex B with zero. */
	t->has_samples |= d->kind.traits & KIND_SAMPLES ||
			  (out->record && out->record_size && out->record[0]);
	out->packet.flags = (t->has_samples ? SLVPU_PACKET_ENDS_PICTURE : 0) |
			    (packet->flags & AV_PKT_FLAG_DISCARD ? SLVPU_PACKET_DISCARD : 0);
	return true;
}

bool demuxer_seek(struct demuxer *d, int track, int64_t target, int flags)
{
	bool done = d->av.av_seek_frame(d->format, track, target, flags) >= 0;

	if (done) {
		d->pid_to_end = 0;
		d->ended_at = 0;
	}
	d->complaint[0] = '\0';
	return done;
}
