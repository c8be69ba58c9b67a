// SPDX-License-Identifier: MIT
#include "firmware/runtime/cpu.h"

#ifdef __x86_64__
/* The features named here are those that meson.build compiles each flag's code with. */
unsigned int cpu_detect_flags(void)
{
	/* No CPU has BMI2 without LZCNT and MOVBE, which not every compiler can test for. */
	const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
			  __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
	const bool avx512 =
		avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
		__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
		__builtin_cpu_supports("avx512vnni");

	return (avx2 ? FW_CPU_X86_AVX2 : 0) | (avx512 ? FW_CPU_X86_AVX512 : 0);
}
#else
unsigned int cpu_detect_flags(void)
{
	return 0;
}
#endif
