// SPDX-License-Identifier: MIT
/* Fills the DSP table from the builds of each template. */
#include "firmware/hevc/dsp.h"

#include "firmware/hevc/tables.h"

#define FAMILIES(X, variant) \
	X(mc, variant) X(residual, variant) X(intra, variant) X(deblock, variant) X(sao, variant)

#define DECLARE_INIT(family, variant) dsp_init_fn hevc_##family##_init_##variant;
#define CALL_INIT(family, variant) hevc_##family##_init_##variant(dsp, depth);

#define VARIANT(variant)                                            \
	FAMILIES(DECLARE_INIT, variant)                             \
	static void init_##variant(struct hevc_dsp *dsp, int depth) \
	{                                                           \
		FAMILIES(CALL_INIT, variant)                        \
	}

VARIANT(8_c)
VARIANT(16_c)
VARIANT(wide_c)

#ifdef __x86_64__
VARIANT(8_xmm)
VARIANT(16_xmm)
VARIANT(8_ymm)
VARIANT(16_ymm)
VARIANT(8_zmm)
VARIANT(16_zmm)

/* Each width of vector takes over the blocks that are wide enough for it. */
static void init_x86(struct hevc_dsp *dsp, int depth, enum fw_simd simd)
{
	if (simd >= FW_SIMD_AVX2) {
		(depth == 8 ? init_8_xmm : init_16_xmm)(dsp, depth);
		(depth == 8 ? init_8_ymm : init_16_ymm)(dsp, depth);
	}
	if (simd >= FW_SIMD_AVX512)
		(depth == 8 ? init_8_zmm : init_16_zmm)(dsp, depth);
}
#endif

void hevc_dsp_init(struct hevc_dsp *dsp, int depth, enum fw_simd simd)
{
	hevc_build_tables();
	if (depth > MAX_NARROW_DEPTH) {
		init_wide_c(dsp, depth);
		return;
	}

	(depth == 8 ? init_8_c : init_16_c)(dsp, depth);
#ifdef __x86_64__
	init_x86(dsp, depth, simd);
#endif
}
