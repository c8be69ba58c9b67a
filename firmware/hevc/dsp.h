/* SPDX-License-Identifier: MIT */
/*
 * The sample-level functions. The table is filled with portable C from dsp/, then overridden by CPU
 * feature from x86/. Pointers and strides are in bytes whatever the depth; widths count samples, so
 * a chroma block is twice as wide as either component.
 */
#ifndef FIRMWARE_HEVC_DSP_H
#define FIRMWARE_HEVC_DSP_H

#include "firmware/hevc/commands.h"

/* Above this depth, 16 bits do not hold intermediate predictions, and only portable C is used. */
#define MAX_NARROW_DEPTH 12

/* Intermediate predictions have 14 bits; they fit int16_t only with this taken off. */
#define MC_BIAS 8192
#define MC_TMP_STRIDE MAX_CTB_SIZE

/* Samples that the luma filter reads before and after a block. Chroma reads 1 and 2 pairs. */
#define MC_BEFORE 3
#define MC_AFTER 4

/* Room for one intermediate prediction. */
union mc_tmp {
	int16_t narrow[MAX_CTB_SIZE * MC_TMP_STRIDE];
	int32_t wide[MAX_CTB_SIZE * MC_TMP_STRIDE];
} CACHE_ALIGNED;

/*
 * A block is at most 64 samples wide and has an even height. Functions may write past its right
 * edge, up to the width of its class or a multiple of 32, and read a cache line past what they need.
 */
struct mc_block {
	uint8_t *dst;
	ptrdiff_t dst_stride;
	union mc_tmp *tmp;
	int width, height;
	int depth;
};

enum mc_width {
	MC_UP_TO_8,
	MC_UP_TO_16,
	MC_UP_TO_64,
	NUM_MC_WIDTHS
};

static inline enum mc_width mc_width_class(int width)
{
	return (width > 8) + (width > 16);
}

enum mc_output {
	MC_PUT, /* to dst */
	MC_PREP, /* to tmp */
	MC_AVERAGE, /* to dst, averaged with tmp */
	NUM_MC_OUTPUTS,
};

enum mc_filter {
	MC_COPY,
	MC_H,
	MC_V,
	MC_HV,
	NUM_MC_FILTERS
};

/* Fractions are in quarters for luma and eighths for chroma. */
typedef void mc_fn(const struct mc_block *block, const uint8_t *src, ptrdiff_t src_stride, int fx,
		   int fy);

/* 8.5.3.3.4.3, for even and odd samples. Uni-prediction has zero as its second weights. */
struct mc_weights {
	int16_t weight[2][2];
	int32_t rounding[2]; /* the offsets, scaled, and the rounding term */
	int shift;
};

/* Writes (tmp * weight[0] + second * weight[1] + rounding) >> shift to dst. */
typedef void weight_fn(const struct mc_block *block, const union mc_tmp *second,
		       const struct mc_weights *weights);

enum transform {
	DST_4,
	DCT_4,
	DCT_8,
	DCT_16,
	DCT_32,
	NUM_TRANSFORMS
};

#define NUM_TB_SIZES 4

/* Both passes of 8.6.4.2 and the final shift, saturated to 16 bits. @out has no padding. */
typedef void transform_fn(int16_t *out, const struct coef *coefs, const struct residual *residual,
			  int shift);

/* @second is the Cr residual. */
typedef void add_residual_fn(uint8_t *dst, ptrdiff_t stride, const int16_t *first,
			     const int16_t *second, int depth);
typedef void add_dc_fn(uint8_t *dst, ptrdiff_t stride, int even, int odd, int depth);

/* Reads the neighbours around @dst; it may read those that are not available. */
typedef void intra_fn(uint8_t *dst, ptrdiff_t stride, const struct intra_params *params, int depth);

typedef void deblock_fn(uint8_t *plane, ptrdiff_t stride, const struct edge *edges, int count,
			int depth);

/* Functions may read and write up to a cache line past the right edge. */
struct sao_block {
	uint8_t *dst;
	const uint8_t *src;
	ptrdiff_t dst_stride, src_stride;
	int width, height;
	int depth;
};

/* Edge offset compares each sample with those @neighbour bytes before and after it. */
typedef void sao_fn(const struct sao_block *block, const struct sao *sao, ptrdiff_t neighbour);

struct hevc_dsp {
	mc_fn *mc[MAX_PLANES][NUM_MC_WIDTHS][NUM_MC_OUTPUTS][NUM_MC_FILTERS];
	weight_fn *weight[NUM_MC_WIDTHS];
	transform_fn *transform[NUM_TRANSFORMS];
	add_residual_fn *add_residual[MAX_PLANES][NUM_TB_SIZES];
	add_dc_fn *add_dc[MAX_PLANES][NUM_TB_SIZES];
	intra_fn *intra[MAX_PLANES][NUM_TB_SIZES];
	deblock_fn *deblock[MAX_PLANES][2];
	sao_fn *sao_band, *sao_edge, *sao_copy;
};

typedef void dsp_init_fn(struct hevc_dsp *dsp, int depth);

/* @depth is the greater of the luma and chroma depths. */
void hevc_dsp_init(struct hevc_dsp *dsp, int depth, enum fw_simd simd);

/* The inverse transform at any precision. @log2_range bounds the values between its passes. */
void hevc_inverse_transform(int32_t *out, const struct coef *coefs, const struct residual *residual,
			    enum transform transform, bool wide, int log2_range, int shift);

static inline int transform_size(enum transform transform)
{
	return transform == DST_4 ? 4 : 2 << transform;
}

#endif
