/* SPDX-License-Identifier: MIT */
/* QEMU's command line. */
#ifndef USERSPACE_VM_QEMU_H
#define USERSPACE_VM_QEMU_H

#include "userspace/vm/machine.h"

/**
 * struct qemu_wiring - the descriptors that QEMU is given
 * @ram: the guest's RAM
 * @bus: a socket to the accelerator
 * @channel: a socket for the guest's init
 * @monitor: a socket for QMP
 * @messages: a pipe for what QEMU itself prints
 */
struct qemu_wiring {
	int ram;
	int bus;
	int channel;
	int monitor;
	int messages;
};

/* @boot_files holds vmlinuz and initramfs. Return: the process, or 0 after saying why not. */
pid_t qemu_start(const struct machine_config *config, const struct qemu_wiring *wiring,
		 const char *boot_files, bool kvm);

/* Whether the user's own arguments give the guest a debugger, which may pause it at will. */
bool qemu_has_debugger(const struct machine_config *config);

#endif
