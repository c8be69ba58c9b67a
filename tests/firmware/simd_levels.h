/* SPDX-License-Identifier: MIT */
/* For a test program that tries each instruction set of the CPU: shows those that it cannot try. */
#ifndef TESTS_FIRMWARE_SIMD_LEVELS_H
#define TESTS_FIRMWARE_SIMD_LEVELS_H

#include "firmware/runtime/cpu.h"
#include "tests/firmware/unit.h"

static void the_cpu_has_every_instruction_set(void **state)
{
	if (cpu_best_simd() == FW_SIMD_BEST)
		return;
	print_message("the CPU lacks %s, so that code is not tested\n",
		      cpu_best_simd() == FW_SIMD_NONE ? "AVX2 and AVX-512" : "AVX-512");
	skip();
}

#endif
