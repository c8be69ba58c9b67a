// SPDX-License-Identifier: MIT
#include "firmware/hevc/dsp/dsp.h"

#include "firmware/hevc/tables/tables.h"

#define FAMILIES(X, variant) X(hevc_intra, variant) X(hevc_deblock, variant)
#define TABLE hevc_dsp
#include "firmware/common/dsp/variants.h"

void hevc_dsp_init(struct hevc_dsp *dsp, int depth, unsigned int cpu_flags)
{
	const int sample_bytes = depth > 8 ? 2 : 1;

	hevc_build_tables();
	dsp_init(&dsp->common, depth, sample_bytes, cpu_flags);
	install_variants(dsp, depth, sample_bytes, cpu_flags);
}
