// SPDX-License-Identifier: MIT
/* The protocol is that of QEMU's docs/specs/ivshmem-spec. */

#include <endian.h>
#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "firmware/board/bus.h"

#define PROTOCOL_VERSION 0
#define SHARED_MEMORY_MESSAGE (-1)
#define GUEST_PEER 0
#define BOARD_PEER 1

/* A power of two, and a whole number of pages on any host. */
#define BAR_SIZE 0x10000

/* Return: the first connection to a new socket at @path, which is removed again. */
int bus_accept(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int listener, connection = -1;

	if (strlen(path) >= sizeof(address.sun_path)) {
		errno = ENAMETOOLONG;
		return -1;
	}
	memcpy(address.sun_path, path, strlen(path));

	listener = socket(AF_UNIX, SOCK_STREAM, 0);
	if (listener < 0)
		return -1;
	if (!bind(listener, (struct sockaddr *)&address, sizeof(address))) {
		if (!listen(listener, 1))
			connection = accept(listener, NULL, NULL);
		unlink(path);
	}
	close(listener);
	return connection;
}

int bus_create(struct bus *bus, int socket)
{
	bus->socket = socket;
	/* The peer goes in the upper half, and its vector, 0, in the lower. */
	bus->doorbell = BOARD_PEER << 16;
	bus->doorbell_fd = eventfd(0, EFD_NONBLOCK);
	bus->interrupt_fd = eventfd(0, EFD_NONBLOCK);
	bus->regs_fd = memfd_create("slvpu-registers", 0);
	if (bus->doorbell_fd < 0 || bus->interrupt_fd < 0 || bus->regs_fd < 0 ||
	    ftruncate(bus->regs_fd, BAR_SIZE))
		return -1;

	bus->regs = mmap(NULL, BAR_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, bus->regs_fd, 0);
	return bus->regs == MAP_FAILED ? -1 : 0;
}

/* A message is a number, with a descriptor unless @fd is negative. */
static int send_message(const struct bus *bus, int64_t value, int fd)
{
	union {
		struct cmsghdr header;
		char space[CMSG_SPACE(sizeof(int))];
	} control = { .space = "" };
	uint64_t word = htole64(value);
	struct iovec data = { &word, sizeof(word) };
	struct msghdr message = { .msg_iov = &data, .msg_iovlen = 1 };

	if (fd >= 0) {
		control.header.cmsg_level = SOL_SOCKET;
		control.header.cmsg_type = SCM_RIGHTS;
		control.header.cmsg_len = CMSG_LEN(sizeof(fd));
		memcpy(CMSG_DATA(&control.header), &fd, sizeof(fd));
		message.msg_control = &control;
		message.msg_controllen = sizeof(control);
	}
	return sendmsg(bus->socket, &message, MSG_NOSIGNAL) < 0 ? -1 : 0;
}

int bus_attach(const struct bus *bus)
{
	const struct {
		int64_t value;
		int fd;
	} greeting[] = {
		{ PROTOCOL_VERSION, -1 },
		{ GUEST_PEER, -1 },
		{ SHARED_MEMORY_MESSAGE, bus->regs_fd },
		{ BOARD_PEER, bus->doorbell_fd },
		{ GUEST_PEER, bus->interrupt_fd },
	};

	for (size_t i = 0; i < sizeof(greeting) / sizeof(*greeting); i++)
		if (send_message(bus, greeting[i].value, greeting[i].fd))
			return -1;
	return 0;
}

bool bus_wait(const struct bus *bus)
{
	/* QEMU sends nothing, so its socket becomes readable only when it closes. */
	struct pollfd fds[] = { { bus->socket, POLLIN, 0 }, { bus->doorbell_fd, POLLIN, 0 } };
	eventfd_t rings;

	if (TEMP_FAILURE_RETRY(poll(fds, 2, -1)) < 0 || fds[0].revents)
		return false;
	eventfd_read(bus->doorbell_fd, &rings);
	return true;
}
