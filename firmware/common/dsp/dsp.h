/* SPDX-License-Identifier: MIT */
/*
 * The sample-level functions that the codecs share. Pointers and strides are in bytes whatever the
 * depth. Widths count samples, so a chroma block is twice as wide as either component.
 *
 * The design is dav1d's: each source file is a template that is compiled once for each kind of
 * sample, and a table of functions is filled with portable C and then overridden by whatever vector
 * code the CPU can run. So is the split of motion compensation into "put" and "prep".
 */
#ifndef FIRMWARE_COMMON_DSP_DSP_H
#define FIRMWARE_COMMON_DSP_DSP_H

#include "firmware/common/plane.h"
#include "firmware/common/transform.h"

/* Above this depth, 16 bits do not hold intermediate predictions, and only portable C is used. */
#define MAX_NARROW_DEPTH 12

/* The bits of an intermediate prediction, and log2 of what a filter's taps add up to. */
#define MC_BITS 14
#define MC_FILTER_BITS 6

/* Filters overshoot, so a prediction fits int16_t only with this taken off, as in HM and VTM. */
#define MC_BIAS 8192
#define MC_MAX_SIZE 64
#define MC_TMP_STRIDE MC_MAX_SIZE

/* Samples that the luma filter reads before and after a block. Chroma reads 1 and 2 pairs. */
#define MC_BEFORE 3
#define MC_AFTER 4
#define MC_MAX_TAPS (MC_BEFORE + 1 + MC_AFTER)

/* Luma has eight taps and chroma four. */
static ALWAYS_INLINE int mc_taps(int plane)
{
	return MC_MAX_TAPS >> plane;
}

/* These bring a cache line into the second level, for a later block. */
static ALWAYS_INLINE void prefetch_to_read(const void *at)
{
	__builtin_prefetch(at, 0, 2);
}

static ALWAYS_INLINE void prefetch_to_write(const void *at)
{
	__builtin_prefetch(at, 1, 2);
}

/* Room for one intermediate prediction. */
union mc_tmp {
	int16_t narrow[MC_MAX_SIZE * MC_TMP_STRIDE];
	int32_t wide[MC_MAX_SIZE * MC_TMP_STRIDE];
} CACHE_ALIGNED;

/*
 * A block is at most 64 samples wide and has an even height. Functions may write past its right
 * edge, up to the width of its class or a multiple of 32, and read a cache line past what they
 * need.
 */
struct mc_block {
	uint8_t *dst;
	ptrdiff_t dst_stride;
	union mc_tmp *tmp;
	int width, height;
	int depth;
};

/* Each class of widths has its own functions, so a narrow block does not pay for wide vectors. */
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

/* The directions in which a block is filtered. MC_HV is MC_H | MC_V. */
enum mc_filter {
	MC_COPY,
	MC_H,
	MC_V,
	MC_HV,
	NUM_MC_FILTERS
};

/* The taps of a direction that is not filtered are not read. */
typedef void mc_fn(const struct mc_block *block, const uint8_t *src, ptrdiff_t src_stride,
		   const int8_t *across, const int8_t *down);

/* H.265 8.5.3.3.4.3, for even and odd samples. Uni-prediction has zero as its second weights. */
struct mc_weights {
	int16_t weight[2][2];
	int32_t rounding[2]; /* the offsets, scaled, and the rounding term */
	int shift;
};

/* Writes (tmp * weight[0] + second * weight[1] + rounding) >> shift to dst. */
typedef void weight_fn(const struct mc_block *block, const union mc_tmp *second,
		       const struct mc_weights *weights);

/* A prediction's weight, and its offset on the scale of the samples. */
struct pred_weight {
	int16_t weight;
	int16_t offset;
};

/* @one and @two each have a weight for every component. @two is NULL for uni-prediction. */
static inline struct mc_weights mc_combine_weights(const struct pred_weight *one,
						   const struct pred_weight *two, int plane,
						   int log2_denom, int depth)
{
	const int log2_wd = log2_denom + imax(MC_BITS - depth, 2);
	struct mc_weights out = { .shift = log2_wd + (two != NULL) };

	for (int parity = 0; parity < 2; parity++) {
		const int component = plane ? COMPONENT_CB + parity : COMPONENT_Y;
		const struct pred_weight a = one[component];
		const struct pred_weight b = two ? two[component] : (struct pred_weight){ 0 };

		out.weight[0][parity] = a.weight;
		out.weight[1][parity] = b.weight;
		out.rounding[parity] = (a.offset + b.offset) * (1 << log2_wd) +
				       (1 << (out.shift - 1)) + (a.weight + b.weight) * MC_BIAS;
	}
	return out;
}

/* The first pass of an inverse transform rounds off this many bits. */
#define FIRST_PASS_SHIFT 7

/*
 * The two passes of an inverse transform. The second one saturates and leaves no padding between
 * lines. It may write eight lines even if the block has fewer.
 */
typedef void transform_columns_fn(sample_pairs *out, const struct transform *t);
typedef void transform_lines_fn(int16_t *out, const sample_pairs *in, const struct transform *t);

struct residual_block {
	uint8_t *dst;
	ptrdiff_t stride;
	int height;
	int depth;
};

/* @second is the Cr residual. */
typedef void add_residual_fn(const struct residual_block *block, const int16_t *first,
			     const int16_t *second);
typedef void add_dc_fn(const struct residual_block *block, int even, int odd);

enum sao_type {
	SAO_NONE,
	SAO_BAND,
	SAO_EDGE_HORIZONTAL,
	SAO_EDGE_VERTICAL,
	SAO_EDGE_135,
	SAO_EDGE_45,
};

/* Band offset cuts the range of samples into 32 bands. Both kinds of offset have four values. */
#define LOG2_SAO_BANDS 5
#define SAO_BANDS (1 << LOG2_SAO_BANDS)
#define SAO_OFFSETS 4

/* For even and odd samples: Cb and Cr, or luma twice. */
struct sao {
	uint8_t type;
	uint8_t band_position[2];
	int16_t offset[2][SAO_OFFSETS];
};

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

struct dsp {
	mc_fn *mc[MAX_PLANES][NUM_MC_WIDTHS][NUM_MC_OUTPUTS][NUM_MC_FILTERS];
	weight_fn *weight[NUM_MC_WIDTHS];
	/*
	 * The first is indexed by log2 of the height, and the rest by log2 of one component's
	 * width.
	 */
	transform_columns_fn *transform_columns[LOG2_MAX_TRANSFORM + 1];
	transform_lines_fn *transform_lines[LOG2_MAX_TRANSFORM + 1];
	add_residual_fn *add_residual[MAX_PLANES][LOG2_MAX_TRANSFORM + 1];
	add_dc_fn *add_dc[MAX_PLANES][LOG2_MAX_TRANSFORM + 1];
	sao_fn *sao_band, *sao_edge, *sao_copy;
};

/* @depth is the greater of the luma and chroma depths. */
void dsp_init(struct dsp *dsp, int depth, int sample_bytes, unsigned int cpu_flags);

static inline void dsp_transform(const struct dsp *dsp, int16_t *out, const struct transform *t,
				 int log2_width, int log2_height)
{
	sample_pairs columns[MAX_CODED / 2] CACHE_ALIGNED;

	dsp->transform_columns[log2_height](columns, t);
	dsp->transform_lines[log2_width](out, columns, t);
}

#endif
