/* SPDX-License-Identifier: MIT */
#ifndef FIRMWARE_BOARD_PROGRESS_H
#define FIRMWARE_BOARD_PROGRESS_H

#include "uapi/slvpu-accel.h"

/* Tells the driver's watchdog that the device is alive. Long work calls it between its parts. */
static inline void show_progress(struct slvpu_accel_regs *regs)
{
	__atomic_add_fetch(&regs->progress, 1, __ATOMIC_RELAXED);
}

#endif
