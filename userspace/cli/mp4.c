// SPDX-License-Identifier: MIT
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "userspace/cli/mp4.h"
#include "userspace/lib/util.h"

#define MAX_RECORD_SIZE (16 << 20)

struct span {
	int64_t start, end;
};

/* The way down to the record (ISO/IEC 14496-12 and -15), with the bytes that open each box. */
static const struct {
	char types[2][5];
	int64_t fields;
} path[] = {
	{ { "moov" }, 0 }, { { "trak" }, 0 }, { { "mdia" }, 0 },	  { { "minf" }, 0 },
	{ { "stbl" }, 0 }, { { "stsd" }, 8 }, { { "vvc1", "vvi1" }, 78 }, { { "vvcC" }, 4 },
};

/* Takes the first box off @rest. Returns false if there is no whole one. */
static bool next_box(int fd, struct span *rest, char type[5], struct span *content)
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

static bool find(int fd, struct span within, size_t depth, struct span *found)
{
	char type[5] = "";

	while (next_box(fd, &within, type, found)) {
		if (!*type || (strcmp(type, path[depth].types[0]) != 0 &&
			       strcmp(type, path[depth].types[1]) != 0))
			continue;
		found->start += path[depth].fields;
		if (depth + 1 == ARRAY_SIZE(path) || find(fd, *found, depth + 1, found))
			return true;
	}
	return false;
}

uint8_t *mp4_read_vvc_record(int fd, int64_t file_size, size_t *size)
{
	struct span record;
	uint8_t *bytes;

	if (!find(fd, (struct span){ 0, file_size }, 0, &record) || record.end <= record.start ||
	    record.end - record.start > MAX_RECORD_SIZE)
		return NULL;
	*size = record.end - record.start;
	bytes = malloc(*size);
	if (bytes && pread(fd, bytes, *size, record.start) == *size)
		return bytes;
	free(bytes);
	return NULL;
}
