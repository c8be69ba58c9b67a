/* SPDX-License-Identifier: MIT */
/* The sample-level functions that only VVC has, on the terms of firmware/common/dsp/dsp.h. */
#ifndef FIRMWARE_VVC_DSP_DSP_H
#define FIRMWARE_VVC_DSP_DSP_H

#include "firmware/vvc/commands.h"

/* A rectangle to write. The width counts samples, of both components in chroma. */
struct dst_block {
	uint8_t *dst;
	ptrdiff_t stride;
	int width, height;
	int depth;
};

/* Somewhere in a plane. */
struct src_block {
	const uint8_t *at;
	ptrdiff_t stride;
};

/* Reads the neighbours around the block, also some that are not available. */
typedef void intra_fn(const struct dst_block *block, const struct intra_params *params);

/* CCLM: a chroma sample is (luma * a >> k) + b, for Cb and for Cr. */
struct linear_model {
	int a[2], k[2], b[2];
};

enum luma_sampling {
	LUMA_444,
	LUMA_422,
	LUMA_420,
	LUMA_420_COLLOCATED
};

/* Of @flags, only INTRA_HAS_LEFT and INTRA_HAS_TOP matter. */
typedef void cclm_fn(const struct dst_block *block, struct src_block luma,
		     enum luma_sampling sampling, unsigned int flags,
		     const struct linear_model *model);

/* LMCS (8.7.5.3): scales @count residuals, which are padded to a multiple of 32. */
typedef void scale_residual_fn(int16_t *residual, int count, int scale, int depth);

#define LMCS_BINS 16

/* One direction of the mapping: within a piece, out + ((x - in) * slope + 1024 >> 11). */
struct luma_map {
	int16_t in[LMCS_BINS], out[LMCS_BINS], slope[LMCS_BINS];
	/* For each 32nd of the range: what luma_piece() adds to a sample in it. */
	int16_t step[2 * LMCS_BINS];
	sample table[1 << SLVPU_VVC_MAX_BIT_DEPTH]; /* all of that worked out */
} CACHE_ALIGNED;

static inline int luma_piece(const struct luma_map *map, int x, int depth)
{
	return (x + map->step[x >> (depth - 5)]) >> (depth - 5);
}

/* Samples need not be in range. It may write up to a cache line past the right edge. */
typedef void map_luma_fn(const struct dst_block *block, const struct luma_map *map);

/* A DMVR or BDOF unit is at most this wide and high, and at least half that. */
#define REFINE_SIZE 16
#define DMVR_RANGE 2

struct dmvr_result {
	struct mv offset; /* of list 0; list 1 moves the other way */
	int cost;
};

/* 8.5.3. Each source is the unit's first sample by the integer part of its vector. */
typedef struct dmvr_result dmvr_fn(const struct src_block source[2], const struct mv mv[2],
				   int width, int height, int depth);

/* 8.5.6.5. Each of @nearest is the first sample by the vector rounded to whole samples. */
typedef void bdof_fn(const struct dst_block *block, const union mc_tmp tmp[2],
		     const struct src_block nearest[2]);

struct affine_sub_block {
	const uint8_t *src;
	uint8_t fx, fy;
};

/* diffMv (8.5.5.9) for the samples of a sub-block: across, then down. */
struct prof {
	int16_t diff[2][4][4];
};

/* Vector code takes this many sub-blocks at once, so a row is followed by copies of its last. */
#define AFFINE_BATCH 4

/* A row of 4x4 luma sub-blocks side by side, to intermediate predictions. @prof may be NULL. */
typedef void affine_fn(int16_t *tmp, const struct affine_sub_block *blocks, int count,
		       ptrdiff_t stride, const struct prof *prof, int depth);

/* The first partition's weight is Clip3(0, 8, (origin + x * across + y * down) >> 3). */
struct ramp {
	int origin, across, down;
};

/* 8.5.7.2. In chroma, x counts pairs. It may write as far as a block of its width class. */
typedef void blend_fn(const struct dst_block *block, const union mc_tmp tmp[2],
		      const struct ramp *ramp, int plane);

/* @long_segments: a chroma segment is all four pairs of its edge, not two. */
typedef void deblock_fn(uint8_t *plane, ptrdiff_t stride, const struct edge *edges, int count,
			int depth, bool long_segments);

/*
 * Lines between two of the adaptive loop filter's virtual boundaries, or some of them. At a boundary
 * the filters fold back; elsewhere they read three samples past the block. The width is a multiple of
 * 8, and functions may write up to a cache line past it.
 */
struct alf_block {
	struct dst_block out;
	struct src_block in;
	bool boundary_above, boundary_below;
};

#define ALF_LUMA_TAPS 12
#define ALF_CHROMA_TAPS 6
#define ALF_CC_TAPS 7

struct alf_filter {
	int16_t coeff[ALF_LUMA_TAPS];
	int16_t centre; /* minus twice the sum of the others */
	int16_t zeros[3];
	int16_t clip[ALF_LUMA_TAPS + 4];
};

struct alf_set {
	struct alf_filter filter[SLVPU_VVC_ALF_CLASSES][4]; /* by class and transposition */
	bool clips;
} CACHE_ALIGNED;

/* For Cb and Cr. A component that is not filtered has zero coefficients. */
struct alf_chroma {
	int16_t coeff[ALF_CC_TAPS][2], clip[ALF_CHROMA_TAPS][2];
};

/* Classifies and filters (8.8.5.2, 8.8.5.3). */
typedef void alf_luma_fn(const struct alf_block *block, const struct alf_set *set);
typedef void alf_chroma_fn(const struct alf_block *block, const struct alf_chroma *filter);

/* 8.8.5.7: adds to the chroma in @out from the luma in @in, whose boundaries the flags mean. */
typedef void alf_cc_fn(const struct alf_block *block, const struct alf_chroma *filter, int shift_x,
		       int shift_y);

struct vvc_dsp {
	struct dsp common;
	intra_fn *intra[MAX_PLANES][NUM_MC_WIDTHS], *matrix[MAX_PLANES][NUM_MC_WIDTHS];
	cclm_fn *cclm[NUM_MC_WIDTHS];
	scale_residual_fn *scale_residual;
	map_luma_fn *map_forward, *map_inverse;
	dmvr_fn *dmvr;
	bdof_fn *bdof;
	affine_fn *affine;
	blend_fn *blend[NUM_MC_WIDTHS];
	deblock_fn *deblock[MAX_PLANES][2];
	alf_luma_fn *alf_luma;
	alf_chroma_fn *alf_chroma;
	alf_cc_fn *alf_cc;
};

void vvc_dsp_init(struct vvc_dsp *dsp, int depth, unsigned int cpu_flags);

#endif
