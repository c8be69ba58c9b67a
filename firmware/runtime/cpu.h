/* SPDX-License-Identifier: MIT */
#ifndef FIRMWARE_RUNTIME_CPU_H
#define FIRMWARE_RUNTIME_CPU_H

#include "firmware/firmware.h"

/* The best instruction set that this CPU, its kernel and this build all support. */
enum fw_simd cpu_best_simd(void);

/* For the body of a polling loop. */
static inline void cpu_relax(void)
{
#if defined(__x86_64__) || defined(__i386__)
	__builtin_ia32_pause();
#endif
}

#endif
