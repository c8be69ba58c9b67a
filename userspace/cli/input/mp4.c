// SPDX-License-Identifier: MIT
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "userspace/cli/input/mp4.h"
#include "userspace/lib/base/util.h"

#define MAX_RECORD_SIZE (16 << 20)

struct span {
	int64_t start, end;
};

bool mp4_box_has_type(const struct mp4_box *box, const char *type)
{
	for (size_t i = 0; i < ARRAY_SIZE(box->types) && *box->types[i]; i++)
		if (!memcmp(box->types[i], type, 4))
			return true;
	return false;
}

/* Takes the first box off @rest. Returns false if there is no whole one. */
static bool next_box(int fd, struct span *rest, char type[4], struct span *content)
{
	struct {
		uint32_t size;
		char type[4];
		uint64_t large_size;
	} header = {};
	uint64_t room = rest->end - rest->start, size, header_size = 8;

	if (rest->start >= rest->end || pread(fd, &header, sizeof(header), rest->start) < 8)
		return false;
	size = be32toh(header.size) ?: room;
	if (size == 1) {
		size = be64toh(header.large_size);
		header_size = sizeof(header);
	}
	if (size < header_size || size > room)
		return false;
	memcpy(type, header.type, sizeof(header.type));
	*content = (struct span){ rest->start + header_size, rest->start + size };
	rest->start += size;
	return true;
}

/* Follows @steps boxes of @path, each within the one before. */
static bool find(int fd, struct span within, const struct mp4_box *path, size_t steps,
		 struct span *found)
{
	char type[4];

	while (next_box(fd, &within, type, found)) {
		if (!mp4_box_has_type(path, type))
			continue;
		found->start += path->fields;
		if (steps == 1 || find(fd, *found, path + 1, steps - 1, found))
			return true;
	}
	return false;
}

static bool find_track(int fd, int64_t file_size, int track, struct span *found)
{
	static const struct mp4_box moov = { { "moov" }, 0 };
	struct span rest;
	char type[4];

	if (!find(fd, (struct span){ 0, file_size }, &moov, 1, &rest))
		return false;
	while (next_box(fd, &rest, type, found))
		if (!memcmp(type, "trak", 4) && !track--)
			return true;
	return false;
}

uint8_t *mp4_read_record(int fd, int64_t file_size, int track, const struct mp4_boxes *boxes,
			 size_t *size)
{
	/* ISO/IEC 14496-12 */
	const struct mp4_box path[] = {
		{ { "mdia" }, 0 }, { { "minf" }, 0 },	{ { "stbl" }, 0 },
		{ { "stsd" }, 8 }, boxes->sample_entry, boxes->record,
	};
	struct span record;
	uint8_t *bytes;

	if (!find_track(fd, file_size, track, &record) ||
	    !find(fd, record, path, ARRAY_SIZE(path), &record) || record.end <= record.start ||
	    record.end - record.start > MAX_RECORD_SIZE)
		return NULL;
	*size = record.end - record.start;
	bytes = malloc(*size);
	if (bytes && pread(fd, bytes, *size, record.start) == *size)
		return bytes;
	free(bytes);
	*size = 0;
	return NULL;
}
