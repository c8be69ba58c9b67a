// SPDX-License-Identifier: MIT
#include <string.h>

#include "userspace/cli/input/detect.h"
#include "userspace/cli/input/libav.h"
#include "userspace/cli/input/ts.h"

_Static_assert(HEAD_PADDING >= AVPROBE_PADDING_SIZE, "libavformat reads past the head");

static bool has_at(const uint8_t *head, size_t size, size_t offset, const char *four_bytes)
{
	return size >= offset + 4 && !memcmp(head + offset, four_bytes, 4);
}

static bool has_any_at(const uint8_t *head, size_t size, size_t offset, const char *names)
{
	for (; *names; names += names[4] ? 5 : 4)
		if (has_at(head, size, offset, names))
			return true;
	return false;
}

static bool is_heif(const uint8_t *head, size_t size)
{
	return has_at(head, size, 4, "ftyp") &&
	       has_any_at(head, size, 8, "heic heix heim heis mif1 mif2 vvic");
}

static bool is_mp4(const uint8_t *head, size_t size)
{
	return has_any_at(head, size, 4, "ftyp styp moov moof mdat free skip wide pnot");
}

static bool is_matroska(const uint8_t *head, size_t size)
{
	return has_at(head, size, 0, "\x1a\x45\xdf\xa3");
}

static bool is_avi(const uint8_t *head, size_t size)
{
	return has_at(head, size, 0, "RIFF") && has_at(head, size, 8, "AVI ");
}

static bool is_flv(const uint8_t *head, size_t size)
{
	return has_at(head, size, 0, "FLV\1");
}

/*
 * A pack header with a packet behind it, anywhere: recorders put a header of their own first. No
 * NAL unit starts as they do, because its first bit is zero.
 */
static bool is_program_stream(const uint8_t *head, size_t size)
{
	const uint8_t *end = head + size;

	for (const uint8_t *pack = head; (pack = memmem(pack, end - pack, "\0\0\1\xba", 4));
	     pack++) {
		size_t length;

		if (end - pack < 14 + 7 + 4)
			break;
		/* MPEG-2's has stuffing, and MPEG-1's is shorter. */
		length = pack[4] >> 6 == 1 ? 14 + (pack[13] & 7) : 12;
		if (!memcmp(pack + length, "\0\0\1", 3) && pack[length + 3] > 0xba)
			return true;
	}
	return false;
}

static const struct {
	bool (*detect)(const uint8_t *head, size_t size);
	struct container_kind kind;
} common[] = {
	{ is_heif, { "HEIF", "mov", KIND_MUST_SEEK | KIND_SAMPLES | KIND_HEIF } },
	{ is_mp4, { "MP4 or MOV", "mov", KIND_MUST_SEEK | KIND_SAMPLES } },
	{ is_matroska, { "Matroska", "matroska", KIND_SAMPLES } },
	{ is_avi, { "AVI", "avi", KIND_SAMPLES } },
	{ is_flv, { "FLV", "flv", KIND_SAMPLES } },
	{ ts_has_packets,
	  { "MPEG transport stream", "mpegts", KIND_BYTE_STREAM | KIND_TRANSPORT } },
	{ is_program_stream, { "MPEG program stream", "mpeg", KIND_BYTE_STREAM } },
};

bool detect_container(const uint8_t *head, size_t size, struct container_kind *kind)
{
	for (size_t i = 0; i < ARRAY_SIZE(common); i++) {
		if (common[i].detect(head, size)) {
			*kind = common[i].kind;
			return true;
		}
	}
	return false;
}

bool guess_container(uint8_t *head, size_t size, bool sure, struct container_kind *kind)
{
	AVProbeData data = { .filename = "", .buf = head, .buf_size = size };
	const AVInputFormat *format;
	struct libav av;
	int score;

	if (libav_load(&av))
		return false;
	av.av_log_set_callback(NULL);
	format = av.av_probe_input_format3(&data, true, &score);
	/* The raw formats of other codecs score just above an extension. */
	if (!format || score <= (sure ? AVPROBE_SCORE_EXTENSION + 1 : AVPROBE_SCORE_RETRY) ||
	    av.av_match_name(format->name, "hevc,vvc"))
		return false;

	*kind = (struct container_kind){ format->long_name ?: format->name, "", KIND_GUESSED };
	snprintf(kind->demuxer, sizeof(kind->demuxer), "%.*s", (int)strcspn(format->name, ","),
		 format->name);
	if (av.av_match_name(kind->demuxer, "ifv,mov,mxf,wtv"))
		kind->traits |= KIND_MUST_SEEK;
	if (format->flags & AVFMT_NOFILE ||
	    av.av_match_name(kind->demuxer, "avisynth,concat,dash,hls,imf,sdp,vapoursynth,vobsub"))
		kind->traits |= KIND_PLAYLIST;
	return true;
}
