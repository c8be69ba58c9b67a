/* SPDX-License-Identifier: MIT */
/* The adapters that a program has put into its epoll sets. */
#ifndef USERSPACE_WRAP_INTERESTS_H
#define USERSPACE_WRAP_INTERESTS_H

#include <sys/epoll.h>

#include "userspace/wrap/adapter.h"

/* Does the work of epoll_ctl() for @fd, which stands for @adapter. Returns 0 or -errno. */
int interests_control(int epoll, int operation, int fd, struct adapter *adapter,
		      const struct epoll_event *event);

/*
 * Turns what the kernel reports about adapters into what the program expects, and leaves out those
 * that have nothing to report. Returns how many events are left.
 */
int interests_translate(struct epoll_event *events, int count);

/* @fd is being closed or replaced. It takes no lock unless an interest names @fd. */
void interests_forget(int fd);

#endif
