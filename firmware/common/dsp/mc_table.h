/* SPDX-License-Identifier: MIT */
/*
 * Specialises a template's predict() for each plane, output and filter. The template defines
 * predict(block, src, src_stride, across, down, plane, output, filter) and then includes this.
 */
#ifndef FIRMWARE_COMMON_DSP_MC_TABLE_H
#define FIRMWARE_COMMON_DSP_MC_TABLE_H

#define DEFINE_MC(plane, output, filter)                                                       \
	static void mc_##plane##_##output##_##filter(const struct mc_block *block,             \
						     const uint8_t *src, ptrdiff_t src_stride, \
						     const int8_t *across, const int8_t *down) \
	{                                                                                      \
		predict(block, src, src_stride, across, down, PLANE_##plane, MC_##output,      \
			MC_##filter);                                                          \
	}

#define LIST_MC(plane, output, filter) \
	[PLANE_##plane][MC_##output][MC_##filter] = mc_##plane##_##output##_##filter,

#define EACH_FILTER(X, plane, output) \
	X(plane, output, COPY) X(plane, output, H) X(plane, output, V) X(plane, output, HV)
#define EACH_OUTPUT(X, plane) \
	EACH_FILTER(X, plane, PUT) EACH_FILTER(X, plane, PREP) EACH_FILTER(X, plane, AVERAGE)
#define EACH_MC(X) EACH_OUTPUT(X, LUMA) EACH_OUTPUT(X, CHROMA)

EACH_MC(DEFINE_MC)

static mc_fn *const mc_table[MAX_PLANES][NUM_MC_OUTPUTS][NUM_MC_FILTERS] = { EACH_MC(LIST_MC) };

/* Installs the functions for blocks of class @narrowest and wider. */
static void install_mc(struct dsp *dsp, enum mc_width narrowest, weight_fn *weigh)
{
	for (int width = narrowest; width < NUM_MC_WIDTHS; width++) {
		for (int plane = 0; plane < MAX_PLANES; plane++)
			memcpy(dsp->mc[plane][width], mc_table[plane], sizeof(mc_table[plane]));
		dsp->weight[width] = weigh;
	}
}

#endif
