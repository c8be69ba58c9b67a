// SPDX-License-Identifier: MIT
#include "firmware/runtime/cpu.h"

/* The features named here are those that meson.build compiles each level with. */
enum fw_simd cpu_best_simd(void)
{
#ifdef __x86_64__
	/* No CPU has BMI2 without LZCNT and MOVBE, which not every compiler can test for. */
	if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
	    !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt"))
		return FW_SIMD_NONE;
	if (!__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512dq") ||
	    !__builtin_cpu_supports("avx512vl") || !__builtin_cpu_supports("avx512vbmi") ||
	    !__builtin_cpu_supports("avx512vnni"))
		return FW_SIMD_AVX2;
	return FW_SIMD_AVX512;
#else
	return FW_SIMD_NONE;
#endif
}
