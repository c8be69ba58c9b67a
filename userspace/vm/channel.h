/* SPDX-License-Identifier: MIT */
/*
 * The one channel between `slvpu vm` and the guest's init, over a virtio-serial port. Because the
 * exit status travels behind the output, none of the output can be lost when the guest is ended.
 */
#ifndef USERSPACE_VM_CHANNEL_H
#define USERSPACE_VM_CHANNEL_H

#include <stddef.h>
#include <stdint.h>

/* The kernel's limit on one argument of a program. */
#define MESSAGE_MAX_SIZE (128 * 1024)

/* The names under which QEMU exports the host's files. */
#define ROOT_MOUNT_TAG "root"
#define WORK_MOUNT_TAG "work"

/* First on the guest's PATH. It holds a link to the command that started the guest. */
#define GUEST_BIN "/run/bin"

enum message_type {
	/* To the guest, before MESSAGE_RUN: a string each */
	MESSAGE_DIRECTORY,
	MESSAGE_SLVPU,
	MESSAGE_MODULE_OPTIONS,
	MESSAGE_DISPLAY_MODULE,
	MESSAGE_ARGUMENT,
	MESSAGE_VARIABLE,
	MESSAGE_RUN,
	/* To the guest: bytes; none at the end of the input */
	MESSAGE_STDIN,
	/* To the host, first of all, and then as the command starts: nothing */
	MESSAGE_BOOTED,
	MESSAGE_STARTED,
	/* To the host: bytes */
	MESSAGE_STDOUT,
	MESSAGE_STDERR,
	/* To the host, last: one byte */
	MESSAGE_STATUS,
};

/* A zero byte follows the data. */
struct message {
	uint32_t type;
	uint32_t size;
	char data[MESSAGE_MAX_SIZE + 1];
};

/* These return 0, or -1 on an error or at the end of the channel. */
int write_fully(int fd, const void *data, size_t size);
int channel_send(int fd, enum message_type type, const void *data, size_t size);

/* Unless it is NULL, @wait is called before each read. It returns 0, or -1 to give up. */
int channel_receive(int fd, struct message *message, int (*wait)(void *opaque), void *opaque);

#endif
