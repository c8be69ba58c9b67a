/* SPDX-License-Identifier: MIT */
/* The bus: the server's end of QEMU's ivshmem-doorbell device. */
#ifndef FIRMWARE_BOARD_BUS_H
#define FIRMWARE_BOARD_BUS_H

#include <stdbool.h>
#include <stdint.h>

#include "uapi/slvpu-accel.h"

/**
 * struct bus - a connection to QEMU
 * @socket: QEMU holds the other end for as long as it runs
 * @regs: the memory that the guest sees in BAR 2
 * @regs_fd: its file
 * @doorbell: what the guest must write to ring the doorbell
 * @doorbell_fd: an eventfd that QEMU then signals
 * @interrupt_fd: an eventfd that makes QEMU raise the interrupt
 */
struct bus {
	int socket;
	struct slvpu_accel_regs *regs;
	int regs_fd;
	uint32_t doorbell;
	int doorbell_fd;
	int interrupt_fd;
};

/* These return -1 and set errno on failure. */
int bus_accept(const char *path);
int bus_create(struct bus *bus, int socket);

/* Shows the device to QEMU, which starts the guest only then. */
int bus_attach(const struct bus *bus);

/* Return: true when the doorbell has rung, false when QEMU has gone. */
bool bus_wait(const struct bus *bus);

#endif
