/* SPDX-License-Identifier: MIT */
/*
 * The driver as an administrator sees it, in sysfs and debugfs. Paths are patterns for glob().
 * Functions return 0 or a negative errno, unless they say otherwise.
 */
#ifndef TESTS_SELFTESTS_SYSTEM_H
#define TESTS_SELFTESTS_SYSTEM_H

#include <stdbool.h>

#define DRIVER "/sys/bus/pci/drivers/slvpu/"
#define DEBUGFS "/sys/kernel/debug/slvpu-*/"
#define TIMEOUT_MS "/sys/module/slvpu/parameters/timeout_ms"
#define REFERENCES "/sys/module/slvpu/refcnt"

#define NO_FAULT_INJECTION "the kernel lacks CONFIG_FAULT_INJECTION_DEBUG_FS"

/* The time limit of a test that SLVPU_SOAK_ROUNDS can lengthen. */
#define SOAK_SECONDS 3600

/* Return: SLVPU_SOAK_ROUNDS, or else @usual. */
int soak_rounds(int usual);

/* Return: a descriptor. */
int open_match(const char *pattern, int flags);
int write_text(const char *pattern, const char *text);

/* Return: the number after @name in a file, or -1. */
long read_number(const char *pattern, const char *name);
long counter(const char *name);

/* Makes the next @times interrupts or commands fail; -1 is all of them. */
int inject(const char *fault, const char *times);

/*
 * Both return a descriptor. A file that outlives an unbind keeps its node's number in use, so the
 * numbers are not always 0.
 */
int open_video(int flags);
int open_media(void);

/* Return: the device's PCI address, or NULL. The driver must be bound at the first call. */
const char *device_address(void);
int bind_driver(void);
int unbind_driver(void);

/*
 * Lets fail_nth() reach every allocation but a few that the kernel itself cannot do without.
 * Return: false if the kernel cannot inject faults.
 */
bool fail_nth_prepare(void);

/*
 * Lets fail_nth() count pages or else slab objects; it always counts copies. Slabs take pages at
 * moments that vary, and that would shift the numbers of the objects from one attempt to the next.
 */
int fail_nth_choose(bool pages);

/* fail_nth() reaches the driver's fail_command too, which after each bind would dump the stack. */
void silence_driver_faults(void);

/* Return: the descriptor of the calling thread's fail-nth file. */
int fail_nth_open(void);

/* Fails a thread's @n-th allocation or copy from now. */
void fail_nth(int fd, int n);

/* Ends that. Return: whether the fault struck. */
bool fail_nth_end(int fd);

#endif
