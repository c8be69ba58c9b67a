/* SPDX-License-Identifier: MIT */
/*
 * Defines install_variants(), which fills a table of functions from the builds of its templates.
 * Portable C goes in first. Then each width of vector, from the narrowest up, replaces the entries
 * for the blocks that are wide enough for it.
 *
 * The file that includes this defines TABLE as the table's struct tag, and FAMILIES(X, variant) as
 * the list of its templates. It defines ONLY_16_BIT_SAMPLES if those have no 8-bit or wide builds.
 */
#ifndef FIRMWARE_COMMON_DSP_VARIANTS_H
#define FIRMWARE_COMMON_DSP_VARIANTS_H

#define DECLARE_INIT(family, variant) void family##_init_##variant(struct TABLE *table, int depth);
#define CALL_INIT(family, variant) family##_init_##variant(table, depth);

#define DEFINE_VARIANT(variant)                                       \
	FAMILIES(DECLARE_INIT, variant)                               \
	static void install_##variant(struct TABLE *table, int depth) \
	{                                                             \
		FAMILIES(CALL_INIT, variant)                          \
	}

DEFINE_VARIANT(16_c)
#ifdef __x86_64__
DEFINE_VARIANT(16_xmm)
DEFINE_VARIANT(16_ymm)
DEFINE_VARIANT(16_zmm)
#endif

#ifdef ONLY_16_BIT_SAMPLES
#define INSTALL_VARIANT(suffix) install_16_##suffix(table, depth)
#else
#define INSTALL_VARIANT(suffix) \
	(sample_bytes == 1 ? install_8_##suffix : install_16_##suffix)(table, depth)

DEFINE_VARIANT(wide_c)
DEFINE_VARIANT(8_c)
#ifdef __x86_64__
DEFINE_VARIANT(8_xmm)
DEFINE_VARIANT(8_ymm)
DEFINE_VARIANT(8_zmm)
#endif
#endif

static void install_variants(struct TABLE *table, int depth, int sample_bytes,
			     unsigned int cpu_flags)
{
#ifndef ONLY_16_BIT_SAMPLES
	if (depth > MAX_NARROW_DEPTH) {
		install_wide_c(table, depth);
		return;
	}
#endif
	INSTALL_VARIANT(c);
#ifdef __x86_64__
	if (cpu_flags & FW_CPU_X86_AVX2) {
		INSTALL_VARIANT(xmm);
		INSTALL_VARIANT(ymm);
	}
	if (cpu_flags & FW_CPU_X86_AVX512)
		INSTALL_VARIANT(zmm);
#endif
}

#endif
