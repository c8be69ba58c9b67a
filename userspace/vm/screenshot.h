/* SPDX-License-Identifier: MIT */
#ifndef USERSPACE_VM_SCREENSHOT_H
#define USERSPACE_VM_SCREENSHOT_H

#include "userspace/vm/monitor.h"

/*
 * Has QEMU write its display as a PNG file to @image, a file in memory that it has inherited, and
 * copies that to @path. Return: 0, or -1 after saying why not.
 */
int screenshot_save(struct monitor *monitor, int image, const char *path);

#endif
