// SPDX-License-Identifier: MIT
#include "firmware/common/dsp/dsp.h"

#define FAMILIES(X, variant) X(mc, variant) X(residual, variant) X(sao, variant)
#define TABLE dsp
#include "firmware/common/dsp/variants.h"

void dsp_init(struct dsp *dsp, int depth, int sample_bytes, unsigned int cpu_flags)
{
	transform_build_basis();
	install_variants(dsp, depth, sample_bytes, cpu_flags);
}
