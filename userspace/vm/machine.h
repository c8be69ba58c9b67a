/* SPDX-License-Identifier: MIT */
/* The host's processes that make up a guest: QEMU and the accelerator. They end with this one. */
#ifndef USERSPACE_VM_MACHINE_H
#define USERSPACE_VM_MACHINE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "userspace/vm/watch.h"

/* How QEMU runs the guest's CPUs. */
enum accel {
	ACCEL_AUTO,
	ACCEL_KVM,
	ACCEL_TCG,
};

/**
 * struct machine_config - the guest to start
 * @kernel_log: the file that takes the guest's console
 * @screenshot: a file for QEMU to inherit, or 0
 * @qemu_arguments: further ones, as an argz vector
 * @qemu_arguments_size: its bytes
 * @memory_mib: the guest's RAM
 * @cpus: the guest's CPUs
 * @threads: the accelerator's threads, or 0 for its default
 * @accel: KVM or emulation
 * @display: the QEMU device of its display, or NULL
 * @kernel: the folder of a kernel of the user's own, or NULL
 * @audit: the accelerator audits every request
 * @debug_kernel: boot the kernel with the checks rather than Debian's
 */
struct machine_config {
	int kernel_log;
	int screenshot;
	char *qemu_arguments;
	size_t qemu_arguments_size;
	uint32_t memory_mib;
	uint32_t cpus;
	uint32_t threads;
	enum accel accel;
	const char *display;
	const char *kernel;
	bool audit;
	bool debug_kernel;
};

/* Fills the cache if need be. This and the next return 0, or -1 after saying why not. */
int machine_prepare(const struct machine_config *config);

/* Returns once the guest's init listens on the channel of @watch. */
int machine_start(const struct machine_config *config, struct watch *watch);

/* Says why the guest has stopped early, with the end of its console. Return: -1. */
int machine_explain(const struct machine_config *config, struct watch *watch);

/* Says so if the accelerator has died. */
void machine_check(void);

/*
 * Ends QEMU, and lets the accelerator report what its audit has found. Return: 1 if that has an
 * error, 0 if not, or -1 if there is no report. A signal handler may call this.
 */
int machine_end_audit(void);

/* Ends both processes and waits for them. A signal handler may call this. */
void machine_stop(void);

#endif
