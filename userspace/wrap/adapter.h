/* SPDX-License-Identifier: MIT */
/*
 * One open file of a stateful V4L2 decoder (dev-decoder.rst in the kernel's documentation), made of
 * a libslvpu decoder. It has no thread: each call moves the stream on. Any thread may make any
 * call. Failures are negative errno values.
 */
#ifndef USERSPACE_WRAP_ADAPTER_H
#define USERSPACE_WRAP_ADAPTER_H

#include <poll.h>

#include "userspace/include/slvpu.h"

struct adapter;

/* @device is a video node, or "embedded". Returns -ENODEV if it is no stateless decoder. */
int adapter_open(struct adapter **adapter, const char *device);

/* The caller of adapter_open() has the first reference. */
void adapter_ref(struct adapter *adapter);
void adapter_unref(struct adapter *adapter);

/* As on a descriptor that does not block. */
int adapter_ioctl(struct adapter *adapter, unsigned int request, void *argument);

/* As on a descriptor that blocks. */
int adapter_ioctl_waiting(struct adapter *adapter, unsigned int request, void *argument);

/* Returns a new descriptor of the memory that mmap() means by these arguments. */
int adapter_open_memory(struct adapter *adapter, int64_t offset, size_t length);

#define ADAPTER_WATCH_SIZE 2

/*
 * Returns what poll() would. If that is nothing, it fills @watch with what to poll before asking
 * again, to be given to adapter_unwatch() afterwards.
 */
int adapter_poll(struct adapter *adapter, short events, struct pollfd *watch);

/* As adapter_poll(), but it fills @watch whatever is ready, unless it fails. */
int adapter_watch(struct adapter *adapter, short events, struct pollfd *watch);
void adapter_unwatch(struct pollfd *watch);

#endif
