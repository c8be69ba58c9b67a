// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "firmware/headers/start_code.h"
#include "userspace/cli/codecs.h"
#include "userspace/cli/input/container.h"

#define READ_SIZE (64 << 10)

/* The kind of file is told from as little of it as will do. */
#define FIRST_PROBE_SIZE (4 << 10)
#define LAST_PROBE_SIZE (64 << 20)
/* A container shows itself within this much, even in a capture that starts anywhere. */
#define CONTAINER_PROBE_SIZE (256 << 10)
#define LAST_GUESS_SIZE (1 << 20)

static ssize_t read_file(struct input *input, uint8_t *to, size_t size)
{
	ssize_t got = TEMP_FAILURE_RETRY(read(input->fd, to, size));

	if (got > 0)
		input->position += got;
	return got;
}

ssize_t input_read_bytes(struct input *input, uint8_t *to, size_t size)
{
	size_t left = input->head_size - input->head_used;

	if (!left)
		return read_file(input, to, size);
	size = MIN(size, left);
	memcpy(to, input->head + input->head_used, size);
	input->head_used += size;
	return size;
}

int64_t input_seek_bytes(struct input *input, int64_t offset, int whence)
{
	offset = lseek(input->fd, offset, whence);
	if (offset >= 0) {
		input->head_used = input->head_size;
		input->position = offset;
	}
	return offset;
}

static bool copy_rest(struct input *input, int fd)
{
	uint8_t bytes[READ_SIZE];
	ssize_t got;

	while ((got = input_read_bytes(input, bytes, sizeof(bytes))) > 0) {
		for (ssize_t done = 0, written; done < got; done += written) {
			written = TEMP_FAILURE_RETRY(write(fd, bytes + done, got - done));
			if (written < 0)
				return false;
		}
	}
	return !got;
}

int input_make_seekable(struct input *input)
{
	const char *folder = getenv("TMPDIR") ?: "";
	char path[PATH_MAX];
	int fd, ret = 0;

	if (input->size)
		return 0;
	if (!*folder)
		folder = "/var/tmp";
	snprintf(path, sizeof(path), "%s/slvpu-XXXXXX", folder);
	fd = mkstemp(path);
	if (fd < 0 || unlink(path) || !copy_rest(input, fd))
		ret = fail(input->name, "cannot copy it to a file in %s: %s", folder,
			   strerror(errno));
	close(input->fd);
	input->fd = fd;
	input->size = input->position;
	if (!ret && input_seek_bytes(input, 0, SEEK_SET))
		ret = fail(input->name, "%s", strerror(errno));
	return ret;
}

static int read_head(struct input *input, size_t size)
{
	uint8_t *head = realloc(input->head, MAX(size, READ_SIZE) + HEAD_PADDING);

	if (!head)
		return fail(input->name, "out of memory");
	input->head = head;
	while (input->head_size < size) {
		ssize_t got = read_file(input, head + input->head_size, size - input->head_size);

		if (got < 0)
			return fail(input->name, "%s", strerror(errno));
		if (!got)
			break;
		input->head_size += got;
	}
	memset(head + input->head_size, 0, HEAD_PADDING);
	return input->head_size ? 0 : fail(input->name, "the file is empty");
}

static bool starts_with_unit(const struct input *input)
{
	size_t start_code = start_code_size(input->head, input->head_size);

	return start_code && input->head[start_code] < 0x80;
}

static int take_as_raw(struct input *input, enum slvpu_codec codec, int track)
{
	input->codec = codec;
	input->kind = "Annex B byte stream";
	return track > 0 ? fail(input->name, "there is no track %d in a raw stream", track) : 0;
}

/* Many containers hold pieces of Annex B, which would pass for a damaged raw stream. */
static int identify(struct input *input, int track)
{
	for (size_t size = FIRST_PROBE_SIZE; size <= LAST_PROBE_SIZE; size *= 4) {
		struct container_kind kind;
		bool whole;
		int codec;

		if (read_head(input, size))
			return -1;
		whole = input->head_size < size;
		if (detect_container(input->head, input->head_size, &kind))
			return container_open(input, &kind, track);
		codec = slvpu_probe(input->head, input->head_size);
		if (codec >= 0 && starts_with_unit(input))
			return take_as_raw(input, codec, track);
		if (!whole && size < CONTAINER_PROBE_SIZE)
			continue;
		if (size <= LAST_GUESS_SIZE &&
		    guess_container(input->head, input->head_size, codec >= 0, &kind))
			return container_open(input, &kind, track);
		if (codec >= 0)
			return take_as_raw(input, codec, track);
		if (whole)
			break;
	}
	return fail(input->name, NOT_OURS ", nor a container that libavformat knows");
}

int parse_track(const char *text, int *track)
{
	uint32_t number;

	if (parse_number("--track", text, 0, INT16_MAX, &number))
		return -1;
	*track = (int)number;
	return 0;
}

const char *track_codec_name(const struct track *track)
{
	return track->codec >= 0 ? known_codecs[track->codec].name : track->codec_name ?: "unknown";
}

int input_open(struct input *input, const char *path, int track)
{
	bool is_stdin = !strcmp(path, "-");
	struct stat status;

	*input = (struct input){
		.name = is_stdin ? "standard input" : path,
		.fd = is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC),
	};
	if (input->fd < 0 || fstat(input->fd, &status))
		return fail(input->name, "%s", strerror(errno));
	if (S_ISREG(status.st_mode) && !lseek(input->fd, 0, SEEK_CUR))
		input->size = status.st_size;
	return identify(input, track);
}

void input_close(struct input *input)
{
	container_close(input->container);
	queue_keep_track(&input->ahead, -1);
	free(input->tracks);
	free(input->head);
	if (input->fd >= 0)
		close(input->fd);
}

static bool start_afresh(struct input *input)
{
	queue_keep_track(&input->ahead, -1);
	input->ended = false;
	return true;
}

bool input_seek(struct input *input, int64_t timestamp)
{
	return input->size && input->container && container_seek(input->container, timestamp) &&
	       start_afresh(input);
}

bool input_rewind(struct input *input)
{
	if (!input->size)
		return false;
	return (input->container ? container_rewind(input->container) :
				   !input_seek_bytes(input, 0, SEEK_SET)) &&
	       start_afresh(input);
}

static bool read_raw(struct input *input, struct input_packet *packet)
{
	ssize_t size = input->head_size - input->head_used;

	*packet = (struct input_packet){ .time = NO_TIME, .lost_at = -1 };
	input->head_used = input->head_size;
	if (!size)
		size = read_file(input, input->head, READ_SIZE);
	if (size < 0)
		report_damage(input->name, "cannot read it to its end: %s", strerror(errno));
	packet->packet.data = input->head;
	packet->packet.size = size;
	return size > 0;
}

static bool read_source(struct input *input, struct input_packet *packet)
{
	if (!input->ended)
		input->ended = !(input->container ? container_read(input->container, packet) :
						    read_raw(input, packet));
	return !input->ended;
}

int input_read_ahead(struct input *input)
{
	struct input_packet packet;

	if (!read_source(input, &packet))
		return 0;
	return queue_add(&input->ahead, &packet) ? 1 : fail(input->name, "out of memory");
}

bool input_read(struct input *input, struct input_packet *packet)
{
	if (!queue_take(&input->ahead, packet) && !read_source(input, packet)) {
		*packet = (struct input_packet){};
		return false;
	}
	if (packet->lost_at >= 0)
		report_damage(input->name, "the packet at byte %" PRId64 " has lost data",
			      packet->lost_at);
	return true;
}

static struct slvpu_ratio lowest_terms(struct slvpu_ratio ratio)
{
	uint32_t divisor = ratio.num;

	for (uint32_t rest = ratio.den; rest;) {
		uint32_t next = divisor % rest;

		divisor = rest;
		rest = next;
	}
	return divisor ? (struct slvpu_ratio){ ratio.num / divisor, ratio.den / divisor } : ratio;
}

static struct slvpu_ratio first_known(struct slvpu_ratio first, struct slvpu_ratio second)
{
	return lowest_terms(first.num ? first : second);
}

struct slvpu_ratio input_picture_rate(const struct input *input, const struct slvpu_format *format)
{
	return first_known(input->picture_rate, format->picture_rate);
}

struct slvpu_ratio input_sample_aspect(const struct input *input, const struct slvpu_format *format)
{
	return first_known(input->sample_aspect, format->sample_aspect);
}

int input_percent(const struct input *input)
{
	return input->size ? MIN(input->position * 100 / input->size, 100) : -1;
}
