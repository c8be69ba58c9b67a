// SPDX-License-Identifier: MIT
#include <string.h>

#include "userspace/cli/input/detect.h"

#define TS_SYNC_BYTE 0x47

/* How many packets in a row make a transport stream, how many will do in a short file, */
#define TS_ENOUGH_PACKETS 8
#define TS_FEWEST_PACKETS 3
/* and how far into the file they may start. */
#define TS_SEARCHED_PACKETS 1024

static bool has_at(const uint8_t *head, size_t size, size_t offset, const char *four_bytes)
{
	return size >= offset + 4 && !memcmp(head + offset, four_bytes, 4);
}

static bool is_mp4(const uint8_t *head, size_t size)
{
	static const char *const boxes[] = { "ftyp", "styp", "moov", "moof", "mdat",
					     "free", "skip", "wide", "pnot" };

	for (size_t i = 0; i < ARRAY_SIZE(boxes); i++)
		if (has_at(head, size, 4, boxes[i]))
			return true;
	return false;
}

static bool is_matroska(const uint8_t *head, size_t size)
{
	return has_at(head, size, 0, "\x1a\x45\xdf\xa3");
}

static bool has_ts_packets(const uint8_t *head, size_t size, size_t at, size_t period, size_t count)
{
	/* In a header, adaptation_field_control is never 0. */
	for (; count && at + 3 < size && head[at] == TS_SYNC_BYTE && (head[at + 3] & 0x30); count--)
		at += period;
	return !count;
}

/* A capture may start anywhere, and may have 4 bytes of time or 16 of parity with each packet. */
static bool is_transport_stream(const uint8_t *head, size_t size)
{
	static const size_t periods[] = { 188, 192, 204 };

	for (size_t i = 0; i < ARRAY_SIZE(periods); i++) {
		size_t period = periods[i], end = MIN(size, TS_SEARCHED_PACKETS * period);
		size_t count = MIN(size / period, TS_ENOUGH_PACKETS);

		for (size_t start = 0; count >= TS_FEWEST_PACKETS && start < end; start++)
			if (has_ts_packets(head, size, start, period, count))
				return true;
	}
	return false;
}

/* These hold pieces of Annex B, which would pass for a damaged raw stream. */
static bool is_unsupported(const uint8_t *head, size_t size)
{
	return has_at(head, size, 0, "RIFF") || has_at(head, size, 0, "FLV\1") ||
	       has_at(head, size, 0, "\0\0\1\xba");
}

static const struct container_kind kinds[] = {
	{ "MP4 or MOV", is_mp4, .demuxer = "mov", .must_seek = true },
	{ "Matroska", is_matroska, .demuxer = "matroska" },
	{ "RIFF, FLV or MPEG program stream", is_unsupported, .demuxer = NULL },
	{ "MPEG transport stream", is_transport_stream, .demuxer = "mpegts", .byte_stream = true },
};

const struct container_kind *detect_container(const uint8_t *head, size_t size)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (kinds[i].detect(head, size))
			return &kinds[i];
	return NULL;
}
