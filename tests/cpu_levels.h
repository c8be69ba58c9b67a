/* SPDX-License-Identifier: MIT */
/* The sets of CPU flags that tests try. Each adds one flag to the set before it. */
#ifndef TESTS_CPU_LEVELS_H
#define TESTS_CPU_LEVELS_H

#include "firmware/runtime/cpu.h"

#define NUM_CPU_LEVELS 3

static const struct cpu_level {
	const char *name;
	unsigned int flags;
} cpu_levels[NUM_CPU_LEVELS] = {
	{ "c", 0 },
	{ "avx2", FW_CPU_X86_AVX2 },
	{ "avx512", FW_CPU_X86_AVX2 | FW_CPU_X86_AVX512 },
};

static inline bool cpu_has_level(int level)
{
	return level < NUM_CPU_LEVELS && !(cpu_levels[level].flags & ~cpu_detect_flags());
}

#endif
