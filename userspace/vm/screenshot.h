/* SPDX-License-Identifier: MIT */
#ifndef USERSPACE_VM_SCREENSHOT_H
#define USERSPACE_VM_SCREENSHOT_H

/**
 * struct screenshot - the way to a picture of the guest's display
 * @monitor: a socket to QEMU's QMP monitor: our end, and QEMU's
 * @image: a file in memory, which QEMU has under the same number
 */
struct screenshot {
	int monitor[2];
	int image;
};

/* These return 0, or -1 after saying why not. A machine has one screenshot taken at most. */
int screenshot_prepare(struct screenshot *screenshot);
int screenshot_save(struct screenshot *screenshot, const char *path);

#endif
