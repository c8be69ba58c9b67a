/* SPDX-License-Identifier: MIT */
#ifndef FIRMWARE_BOARD_SANDBOX_H
#define FIRMWARE_BOARD_SANDBOX_H

#include <stddef.h>

/**
 * sandbox_enter() - confine every thread of this process for good
 * @memory_limit: bytes of private memory that it may hold; the guest's RAM does not count
 *
 * Afterwards the process can compute, manage its memory and use the descriptors that it has.
 * Any other system call ends it.
 *
 * Return: 0, or a negative errno.
 */
int sandbox_enter(size_t memory_limit);

#endif
