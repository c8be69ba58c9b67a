// SPDX-License-Identifier: MIT
#include "firmware/vvc/dsp/dsp.h"

#include "firmware/vvc/tables/tables.h"

#define FAMILIES(X, variant)  \
	X(vvc_intra, variant) \
	X(vvc_lmcs, variant) X(vvc_inter, variant) X(vvc_deblock, variant) X(vvc_alf, variant)
#define TABLE vvc_dsp
#define ONLY_16_BIT_SAMPLES
#include "firmware/common/dsp/variants.h"

/* A line of their units is exactly one 256-bit vector, so these are built for no other width. */
DECLARE_INIT(vvc_bdof, 16_ymm)
DECLARE_INIT(vvc_dmvr, 16_ymm)

void vvc_dsp_init(struct vvc_dsp *dsp, int depth, unsigned int cpu_flags)
{
	vvc_build_tables();
	dsp_init(&dsp->common, depth, SAMPLE_BYTES, cpu_flags);
	install_variants(dsp, depth, SAMPLE_BYTES, cpu_flags);
#ifdef __x86_64__
	if (cpu_flags & FW_CPU_X86_AVX2) {
		vvc_bdof_init_16_ymm(dsp, depth);
		vvc_dmvr_init_16_ymm(dsp, depth);
	}
#endif
}
