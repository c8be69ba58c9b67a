// SPDX-License-Identifier: MIT
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/cli/codecs.h"
#include "userspace/cli/input/container.h"
#include "userspace/cli/input/libav.h"

#define IO_BUFFER_SIZE (64 << 10)

/**
 * struct container - an open container
 * @av: libavformat
 * @input: the file
 * @kind: its format
 * @io: how libavformat reads it
 * @format: libavformat's state
 * @packet: the last packet read
 * @packet_is_new: it has yet to be handed on
 * @track: the video track, once it is known
 * @own_record: its configuration record if libavformat has none for us, or NULL
 * @own_record_size: its bytes
 * @configured: the track's configuration record has been handed on
 * @first_dts: of the track's first packet
 * @complaint: the first error that libavformat has logged and we have not, or empty
 */
struct container {
	struct libav av;
	struct input *input;
	const struct container_kind *kind;
	AVIOContext *io;
	AVFormatContext *format;
	AVPacket *packet;
	bool packet_is_new;
	AVStream *track;
	uint8_t *own_record;
	size_t own_record_size;
	bool configured;
	int64_t first_dts;
	char complaint[200];
};

/* libavformat has one log for the process, and the command has one input. */
static struct container *logging_container;

PRINTF_LIKE(3, 0)
static void keep_complaint(void *object, int level, const char *format, va_list args)
{
	struct container *c = logging_container;

	if (level > AV_LOG_ERROR || !c || c->complaint[0])
		return;
	vsnprintf(c->complaint, sizeof(c->complaint), format, args);
	c->complaint[strcspn(c->complaint, "\n")] = '\0';
}

static const char *explain(struct container *c, int error)
{
	if (!c->complaint[0])
		c->av.av_strerror(error, c->complaint, sizeof(c->complaint));
	return c->complaint;
}

static int read_callback(void *input, uint8_t *to, int size)
{
	ssize_t got = input_read_bytes(input, to, size);

	return got < 0 ? AVERROR(errno) : (int)got ?: AVERROR_EOF;
}

static int64_t seek_callback(void *opaque, int64_t offset, int whence)
{
	struct input *input = opaque;

	if (whence & AVSEEK_SIZE)
		return input->size;
	offset = input_seek_bytes(input, offset, whence & ~AVSEEK_FORCE);
	return offset < 0 ? AVERROR(errno) : offset;
}

/* A container may name other files or addresses. None is ever opened. */
static int refuse_to_open(AVFormatContext *format, AVIOContext **io, const char *url, int flags,
			  AVDictionary **options)
{
	return AVERROR(EPERM);
}

static bool is_video(const AVStream *stream)
{
	return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
	       !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC);
}

static struct slvpu_ratio to_ratio(AVRational ratio)
{
	if (ratio.num <= 0 || ratio.den <= 0)
		return (struct slvpu_ratio){};
	return (struct slvpu_ratio){ ratio.num, ratio.den };
}

/* For a codec that it does not know, libavformat leaves the container's own tag. */
static bool has_codec(const struct container *c, const AVStream *stream,
		      const struct known_codec *codec)
{
	uint32_t tag = stream->codecpar->codec_tag;
	const char type[] = { tag, tag >> 8, tag >> 16, tag >> 24 };

	if (is_video(stream) && stream->codecpar->codec_id == codec->av_id)
		return true;
	if (c->kind->byte_stream)
		return codec->stream_type && tag == codec->stream_type;
	return codec->mp4 && mp4_box_has_type(&codec->mp4->sample_entry, type);
}

/* Returns an &enum slvpu_codec or -1. */
static int codec_of(const struct container *c, const AVStream *stream)
{
	for (size_t i = 0; i < known_codec_count; i++)
		if (has_codec(c, stream, &known_codecs[i]))
			return i;
	return -1;
}

static void choose_track(struct container *c)
{
	unsigned int chosen = 0;

	while (chosen < c->format->nb_streams && codec_of(c, c->format->streams[chosen]) < 0)
		chosen++;
	if (chosen == c->format->nb_streams)
		return;
	c->track = c->format->streams[chosen];
	for (unsigned int i = 0; i < c->format->nb_streams; i++)
		if (i != chosen)
			c->format->streams[i]->discard = AVDISCARD_ALL;
	c->input->codec = codec_of(c, c->track);
	/* r_frame_rate is known only where all pictures last equally long, and is then exact. */
	c->input->picture_rate = to_ratio(c->track->r_frame_rate.num ? c->track->r_frame_rate :
								       c->track->avg_frame_rate);
	c->input->time_base = to_ratio(c->track->time_base);
	c->input->sample_aspect = to_ratio(c->track->sample_aspect_ratio);
}

static int refuse_tracks(struct container *c)
{
	for (unsigned int i = 0; i < c->format->nb_streams; i++) {
		const AVStream *stream = c->format->streams[i];

		if (is_video(stream))
			return fail(c->input->name, "its video is %s, not " ANY_CODEC,
				    c->av.avcodec_get_name(stream->codecpar->codec_id));
	}
	return fail(c->input->name, "it has no " ANY_CODEC " video track");
}

/* A transport stream may announce its tracks at any point; this much of it is searched. */
#define TRACK_SEARCH_SIZE (64 << 20)

static int find_track(struct container *c)
{
	choose_track(c);
	while (!c->track && c->kind->byte_stream && c->input->position < TRACK_SEARCH_SIZE) {
		c->av.av_packet_unref(c->packet);
		c->packet_is_new = c->av.av_read_frame(c->format, c->packet) >= 0;
		if (!c->packet_is_new)
			break;
		choose_track(c);
	}
	return c->track ? 0 : refuse_tracks(c);
}

static int find_record(struct container *c)
{
	struct input *input = c->input;
	const struct known_codec *codec = &known_codecs[input->codec];

	if (!codec->mp4 || c->kind->byte_stream || c->track->codecpar->extradata_size)
		return 0;
	c->own_record = mp4_read_record(input->fd, input->size, codec->mp4, &c->own_record_size);
	if (!c->own_record)
		return fail(input->name, "its %s track has no configuration record", codec->name);
	return 0;
}

static int open_format(struct container *c)
{
	uint8_t *buffer = c->av.av_malloc(IO_BUFFER_SIZE);
	struct input *input = c->input;
	int ret;

	if (buffer)
		c->io = c->av.avio_alloc_context(buffer, IO_BUFFER_SIZE, 0, input, read_callback,
						 NULL, input->size ? seek_callback : NULL);
	if (!c->io)
		c->av.av_free(buffer);
	c->format = c->av.avformat_alloc_context();
	c->packet = c->av.av_packet_alloc();
	if (!c->io || !c->format || !c->packet)
		return fail(input->name, "out of memory");

	c->format->pb = c->io;
	c->format->io_open = refuse_to_open;
	/* The packets as they are: libavcodec's parsers have no part in this. */
	c->format->flags |= AVFMT_FLAG_NOPARSE | AVFMT_FLAG_NOFILLIN;
	ret = c->av.avformat_open_input(&c->format, "",
					c->av.av_find_input_format(c->kind->demuxer), NULL);
	if (ret < 0)
		return fail(input->name, "a broken %s file: %s", c->kind->name, explain(c, ret));
	return 0;
}

int container_open(struct input *input, const struct container_kind *kind)
{
	struct container *c;
	const char *why;

	input->kind = kind->name;
	if (!kind->demuxer)
		return fail(input->name, "the container is not supported: %s", kind->name);
	if (kind->must_seek && input_make_seekable(input))
		return -1;
	c = calloc(1, sizeof(*c));
	if (!c)
		return fail(input->name, "out of memory");
	why = libav_load(&c->av);
	if (why) {
		free(c);
		return fail(input->name, "%s needs libavformat: %s", kind->name, why);
	}
	c->input = input;
	c->kind = kind;
	c->first_dts = AV_NOPTS_VALUE;
	input->container = c;
	logging_container = c;
	c->av.av_log_set_callback(keep_complaint);
	if (open_format(c) || find_track(c) || find_record(c))
		return -1;
	/* What did not stop the file from opening was about its metadata. */
	c->complaint[0] = '\0';
	return 0;
}

static bool read_track_packet(struct container *c)
{
	AVPacket *packet = c->packet;

	do {
		int ret = 0;

		if (!c->packet_is_new) {
			c->av.av_packet_unref(packet);
			ret = c->av.av_read_frame(c->format, packet);
		}
		c->packet_is_new = false;
		if (c->complaint[0] || (ret < 0 && ret != AVERROR_EOF && ret != AVERROR(EAGAIN)))
			report_damage(c->input->name, "the container is damaged: %s",
				      explain(c, ret));
		c->complaint[0] = '\0';
		if (ret < 0 && ret != AVERROR(EAGAIN))
			return false;
	} while (packet->stream_index != c->track->index || packet->size <= 0);
	return true;
}

static void measure_rate(struct container *c, int64_t dts)
{
	AVRational unit = c->track->time_base;

	if (c->input->measured_rate.num || dts == AV_NOPTS_VALUE)
		return;
	if (c->first_dts == AV_NOPTS_VALUE)
		c->first_dts = dts;
	else if (dts > c->first_dts && (uint64_t)dts - c->first_dts <= INT_MAX / unit.num)
		c->input->measured_rate =
			to_ratio((AVRational){ unit.den, (int)(dts - c->first_dts) * unit.num });
}

bool container_read(struct container *c, struct input_packet *out)
{
	AVPacket *packet = c->packet;

	if (!read_track_packet(c))
		return false;
	if (packet->flags & AV_PKT_FLAG_CORRUPT)
		report_damage(c->input->name, "the packet at byte %" PRId64 " has lost data",
			      packet->pos);
	measure_rate(c, packet->dts);

	out->record =
		c->av.av_packet_get_side_data(packet, AV_PKT_DATA_NEW_EXTRADATA, &out->record_size);
	if (!out->record && !c->configured && !c->kind->byte_stream) {
		out->record = c->own_record ?: c->track->codecpar->extradata;
		out->record_size = c->own_record ? c->own_record_size :
						   c->track->codecpar->extradata_size;
	}
	c->configured = true;
	out->packet = (struct slvpu_packet){
		.data = packet->data,
		.size = packet->size,
		.timestamp = packet->pts,
		.flags = (c->kind->byte_stream ? 0 : SLVPU_PACKET_ENDS_PICTURE) |
			 (packet->flags & AV_PKT_FLAG_DISCARD ? SLVPU_PACKET_DISCARD : 0),
	};
	return true;
}

static bool seek(struct container *c, int64_t target, int flags)
{
	bool done = c->av.av_seek_frame(c->format, c->track->index, target, flags) >= 0;

	c->packet_is_new &= !done;
	c->complaint[0] = '\0';
	return done;
}

/* A byte stream has no index, and libavformat would land between random-access points. */
bool container_seek(struct container *c, int64_t timestamp)
{
	return !c->kind->byte_stream && seek(c, timestamp, AVSEEK_FLAG_BACKWARD);
}

bool container_rewind(struct container *c)
{
	return seek(c, 0, c->kind->byte_stream ? AVSEEK_FLAG_BYTE : 0);
}

void container_close(struct container *c)
{
	if (!c)
		return;
	logging_container = NULL;
	c->av.av_packet_free(&c->packet);
	c->av.avformat_close_input(&c->format);
	if (c->io)
		c->av.av_free(c->io->buffer);
	c->av.avio_context_free(&c->io);
	free(c->own_record);
	free(c);
}
