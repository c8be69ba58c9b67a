// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "userspace/cli/codecs.h"
#include "userspace/cli/input/container.h"

#define READ_SIZE (64 << 10)

/* The kind of file is told from as little of it as will do. */
#define FIRST_PROBE_SIZE (4 << 10)
#define LAST_PROBE_SIZE (64 << 20)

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
	uint8_t *head = realloc(input->head, MAX(size, READ_SIZE));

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
	return input->head_size ? 0 : fail(input->name, "the file is empty");
}

static int identify(struct input *input)
{
	for (size_t size = FIRST_PROBE_SIZE; size <= LAST_PROBE_SIZE; size *= 4) {
		const struct container_kind *kind;
		int codec;

		if (read_head(input, size))
			return -1;
		kind = detect_container(input->head, input->head_size);
		if (kind)
			return container_open(input, kind);
		codec = slvpu_probe(input->head, input->head_size);
		if (codec >= 0) {
			input->codec = codec;
			input->kind = "Annex B byte stream";
			return 0;
		}
		if (input->head_size < size)
			break;
	}
	return fail(input->name,
		    "not an " ANY_CODEC " stream, nor an MP4, MOV, Matroska or TS file");
}

int input_open(struct input *input, const char *path)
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
	return identify(input);
}

void input_close(struct input *input)
{
	container_close(input->container);
	free(input->head);
	if (input->fd >= 0)
		close(input->fd);
}

bool input_seek(struct input *input, int64_t timestamp)
{
	return input->size && input->container && container_seek(input->container, timestamp);
}

bool input_rewind(struct input *input)
{
	if (!input->size)
		return false;
	return input->container ? container_rewind(input->container) :
				  !input_seek_bytes(input, 0, SEEK_SET);
}

bool input_read(struct input *input, struct input_packet *packet)
{
	ssize_t size = input->head_size - input->head_used;

	*packet = (struct input_packet){};
	if (input->container)
		return container_read(input->container, packet);

	input->head_used = input->head_size;
	if (!size)
		size = read_file(input, input->head, READ_SIZE);
	if (size < 0)
		report_damage(input->name, "cannot read it to its end: %s", strerror(errno));
	packet->packet.data = input->head;
	packet->packet.size = size;
	return size > 0;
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
	return first_known(input->picture_rate,
			   first_known(format->picture_rate, input->measured_rate));
}

struct slvpu_ratio input_sample_aspect(const struct input *input, const struct slvpu_format *format)
{
	return first_known(input->sample_aspect, format->sample_aspect);
}

int input_percent(const struct input *input)
{
	return input->size ? MIN(input->position * 100 / input->size, 100) : -1;
}
