/* SPDX-License-Identifier: MIT */
/* QEMU's monitor, which speaks QMP. No call waits for longer than it is told to. */
#ifndef USERSPACE_VM_MONITOR_H
#define USERSPACE_VM_MONITOR_H

#include <json.h>
#include <stdio.h>

struct monitor {
	FILE *socket;
	int last_id;
};

/* Return: the socket's other end, for QEMU, or -1 with errno set. */
int monitor_open(struct monitor *monitor);
void monitor_close(struct monitor *monitor);

/*
 * @arguments are the members of a JSON object. Return: the whole answer, which the caller puts, or
 * NULL if QEMU has gone or says nothing for @seconds.
 */
json_object *monitor_call(struct monitor *monitor, const char *command, const char *arguments,
			  int seconds);

#endif
