// SPDX-License-Identifier: MIT
#include <endian.h>
#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "userspace/vm/channel.h"

int write_fully(int fd, const void *data, size_t size)
{
	struct pollfd writable = { fd, POLLOUT, 0 };

	for (size_t done = 0; done < size;) {
		ssize_t part = write(fd, (const char *)data + done, size - done);

		if (part >= 0)
			done += part;
		else if (errno == EAGAIN)
			poll(&writable, 1, -1);
		else if (errno != EINTR)
			return -1;
	}
	return 0;
}

static int read_fully(int fd, void *data, size_t size, int (*wait)(void *opaque), void *opaque)
{
	for (size_t done = 0; done < size;) {
		ssize_t part;

		if (wait && wait(opaque))
			return -1;
		part = TEMP_FAILURE_RETRY(read(fd, (char *)data + done, size - done));
		if (part <= 0)
			return -1;
		done += part;
	}
	return 0;
}

int channel_send(int fd, enum message_type type, const void *data, size_t size)
{
	uint32_t header[] = { htole32(type), htole32(size) };

	return write_fully(fd, header, sizeof(header)) ? -1 : write_fully(fd, data, size);
}

int channel_receive(int fd, struct message *message, int (*wait)(void *opaque), void *opaque)
{
	uint32_t header[2];

	if (read_fully(fd, header, sizeof(header), wait, opaque))
		return -1;
	message->type = le32toh(header[0]);
	message->size = le32toh(header[1]);
	if (message->size > MESSAGE_MAX_SIZE)
		return -1;
	message->data[message->size] = '\0';
	return read_fully(fd, message->data, message->size, wait, opaque);
}
