/* SPDX-License-Identifier: MIT */
/* Waits for a guest's data, and notices when QEMU has stopped running that guest. */
#ifndef USERSPACE_VM_WATCH_H
#define USERSPACE_VM_WATCH_H

#include <stdbool.h>

#include "userspace/vm/monitor.h"

/**
 * struct watch - one run of QEMU
 * @channel: the socket of the guest's init
 * @monitor: QEMU's monitor
 * @messages: a pipe that has what QEMU prints; it does not block
 * @muted: those messages are left in the pipe for now
 * @debugged: a debugger may pause the guest for any time
 * @boot_limit_ms: how long the guest may be silent while it boots; 0 once it has
 * @cause: why the guest has stopped, or empty if only its channel has ended
 */
struct watch {
	int channel;
	struct monitor monitor;
	int messages;
	bool muted;
	bool debugged;
	int boot_limit_ms;
	char cause[96];
};

enum watch_event {
	WATCH_STOPPED = -1,
	WATCH_DATA, /* or the end of the channel */
	WATCH_TIMER,
};

/* @timer is one more descriptor to wait for, or -1. */
enum watch_event watch_wait(struct watch *watch, int timer);

/* Copies what QEMU has printed so far to standard error. */
void watch_relay_messages(struct watch *watch);

void watch_close(struct watch *watch);

#endif
