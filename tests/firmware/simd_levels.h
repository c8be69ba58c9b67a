/* SPDX-License-Identifier: MIT */
/* For a test program that tries each instruction set of the CPU: shows those that it cannot try. */
#ifndef TESTS_FIRMWARE_SIMD_LEVELS_H
#define TESTS_FIRMWARE_SIMD_LEVELS_H

#include "tests/cpu_levels.h"
#include "tests/firmware/unit.h"

static void the_cpu_has_every_instruction_set(void **state)
{
	if (cpu_has_level(NUM_CPU_LEVELS - 1))
		return;
	print_message("the CPU lacks %s, so that code is not tested\n",
		      cpu_has_level(1) ? "AVX-512" : "AVX2 and AVX-512");
	skip();
}

#endif
