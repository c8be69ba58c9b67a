/* SPDX-License-Identifier: MIT */
/* The host's processes that make up a guest: QEMU and the accelerator. They end with this one. */
#ifndef USERSPACE_VM_MACHINE_H
#define USERSPACE_VM_MACHINE_H

#include <stdbool.h>
#include <stdint.h>

#include "userspace/vm/screenshot.h"

/**
 * struct machine_config - the guest to start
 * @kernel_log: the file that takes the guest's console
 * @qemu_arguments: further ones, as an argz vector
 * @qemu_arguments_size: its bytes
 * @memory_mib: the guest's RAM
 * @cpus: the guest's CPUs
 * @threads: the accelerator's threads, or 0 for its default
 * @display: the QEMU device of its display, or NULL
 * @screenshot: prepared, or NULL if none is to be taken
 * @debug_kernel: boot the kernel with the checks rather than Debian's
 */
struct machine_config {
	int kernel_log;
	char *qemu_arguments;
	size_t qemu_arguments_size;
	uint32_t memory_mib;
	uint32_t cpus;
	uint32_t threads;
	const char *display;
	const struct screenshot *screenshot;
	bool debug_kernel;
};

/* Fills the cache if need be. Return: the channel to the guest, or -1 after saying why not. */
int machine_start(const struct machine_config *config);

/* Says so if the accelerator has died. */
void machine_check(void);

/* Ends both processes and waits for them. A signal handler may call this. */
void machine_stop(void);

#endif
