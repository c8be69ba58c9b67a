/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/* What the rules of every codec are written with. */
#ifndef FIRMWARE_RULES_RULES_H
#define FIRMWARE_RULES_RULES_H

#include <linux/types.h>
#ifndef __KERNEL__
#include <stddef.h>
#endif

static inline int slvpu_outside(int value, int low, int high)
{
	return value < low || value > high;
}

static inline int slvpu_any_set(const __u8 *bytes, unsigned int size)
{
	while (size--)
		if (bytes[size])
			return 1;
	return 0;
}

#endif
