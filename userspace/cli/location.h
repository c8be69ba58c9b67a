/* SPDX-License-Identifier: MIT */
/* Where the other parts of this build are, whether or not it has been installed. */
#ifndef USERSPACE_CLI_LOCATION_H
#define USERSPACE_CLI_LOCATION_H

enum part {
	PART_COMMAND,
	PART_ACCELERATOR,
	PART_ADAPTER,
	PART_VA_DRIVER_FOLDER,
	PART_GUEST_INIT,
	PART_BOOT_SCRIPT,
	PART_COUNT,
};

/* Finds this program. Return: 0, or -1 after saying why not. */
int location_init(void);

/* An absolute path, valid after location_init() and until the program ends. */
const char *location_of(enum part part);

#endif
