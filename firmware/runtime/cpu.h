/* SPDX-License-Identifier: MIT */
#ifndef FIRMWARE_RUNTIME_CPU_H
#define FIRMWARE_RUNTIME_CPU_H

#include "firmware/firmware.h"

/* The &enum fw_cpu_flag bits that this CPU, its kernel and this build all support. */
unsigned int cpu_detect_flags(void);

/* For the body of a polling loop. */
static inline void cpu_relax(void)
{
#if defined(__x86_64__) || defined(__i386__)
	__builtin_ia32_pause();
#endif
}

#endif
