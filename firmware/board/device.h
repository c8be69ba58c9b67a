/* SPDX-License-Identifier: MIT */
/* The device of uapi/slvpu-accel.h, on any bus: registers, rings, sessions and commands. */
#ifndef FIRMWARE_BOARD_DEVICE_H
#define FIRMWARE_BOARD_DEVICE_H

#include "firmware/board/audit/audit.h"
#include "firmware/board/dma.h"
#include "firmware/firmware.h"

struct device;

/**
 * struct device_config - what a device is made of
 * @fw: the firmware
 * @audit: NULL, or what is to audit every request
 * @regs: the registers, zeroed, which the guest can write at any time
 * @memory: the guest's RAM
 * @doorbell: the value for the register of that name
 * @memory_limit: bytes for all sessions together; each may take half
 * @interrupt_fd: an eventfd that raises the interrupt
 */
struct device_config {
	struct fw *fw;
	struct audit *audit;
	struct slvpu_accel_regs *regs;
	struct dma_memory memory;
	uint32_t doorbell;
	size_t memory_limit;
	int interrupt_fd;
};

/* NULL if memory ran out. */
struct device *device_create(const struct device_config *config);
void device_destroy(struct device *device);

/* Answers the doorbell: carries out a reset, or starts the new commands. */
void device_ring(struct device *device);

#endif
