/* SPDX-License-Identifier: MIT */
/* The sample-level functions that only VVC has, on the terms of firmware/common/dsp/dsp.h. */
#ifndef FIRMWARE_VVC_DSP_DSP_H
#define FIRMWARE_VVC_DSP_DSP_H

#include "firmware/vvc/commands.h"

/* The components whose samples alternate in a plane: one in luma, and two in chroma. */
static ALWAYS_INLINE int components_in(int plane)
{
	return 1 << plane;
}

/* The bytes from a sample to the next of the same component. */
static ALWAYS_INLINE ptrdiff_t column_bytes(int plane)
{
	return SAMPLE_BYTES << plane;
}

/* A block to write. In chroma, the width counts the samples of both components. */
struct dst_block {
	uint8_t *dst;
	ptrdiff_t stride;
	int width, height;
	int depth;
};

/* A block to read: its first sample, and the bytes from one line to the next. */
struct src_block {
	const uint8_t *at;
	ptrdiff_t stride;
};

/* 8.4.5.2. It reads the neighbours around the block, including some that are not available. */
typedef void intra_fn(const struct dst_block *block, const struct intra_params *params);

/* CCLM: a chroma sample is (luma * a >> k) + b, for Cb and for Cr. */
struct linear_model {
	int a[2], k[2], b[2];
};

/* Chooses the filter that down-samples luma: the chroma format, and where chroma samples lie. */
enum luma_sampling {
	LUMA_444,
	LUMA_422,
	LUMA_420,
	LUMA_420_COLLOCATED /* sps_chroma_vertical_collocated_flag */
};

/* Of @flags, only INTRA_HAS_LEFT and INTRA_HAS_TOP matter. */
typedef void cclm_fn(const struct dst_block *block, struct src_block luma,
		     enum luma_sampling sampling, unsigned int flags,
		     const struct linear_model *model);

/* LMCS (8.7.5.3): scales @count residuals, which are padded to a multiple of 32. */
typedef void scale_residual_fn(int16_t *residual, int count, int scale, int depth);

#define LOG2_LMCS_BINS 4
#define LMCS_BINS (1 << LOG2_LMCS_BINS)

/* The fractional bits of ScaleCoeff, InvScaleCoeff and ChromaScaleCoeff. */
#define LMCS_SCALE_BITS 11

static inline int lmcs_times(int value, int scale)
{
	return (value * scale + (1 << (LMCS_SCALE_BITS - 1))) >> LMCS_SCALE_BITS;
}

/*
 * The range of samples is cut into 32 equal parts. The standard lets at most one piece of a mapping
 * start inside each part, so a sample's piece can be found without a search.
 */
#define LOG2_LMCS_PARTS 5
#define LMCS_PARTS (1 << LOG2_LMCS_PARTS)

/* One direction of the mapping. Within a piece, x maps to out + lmcs_times(x - in, slope). */
struct luma_map {
	int16_t in[LMCS_BINS], out[LMCS_BINS], slope[LMCS_BINS];
	/* Added to a sample in a part, this moves it to the part that has its piece's number. */
	int16_t step[LMCS_PARTS];
	sample table[1 << SLVPU_VVC_MAX_BIT_DEPTH]; /* the result for each sample value */
} CACHE_ALIGNED;

/* The index of the piece that holds @x (8.8.2.3). */
static inline int luma_piece(const struct luma_map *map, int x, int depth)
{
	const int log2_part = depth - LOG2_LMCS_PARTS;

	return (x + map->step[x >> log2_part]) >> log2_part;
}

/* Samples need not be in range. It may write up to a cache line past the right edge. */
typedef void map_luma_fn(const struct dst_block *block, const struct luma_map *map);

/* A DMVR or BDOF unit is at most this wide and high, and at least half that. */
#define REFINE_SIZE 16
#define DMVR_RANGE 2

struct dmvr_result {
	struct mv offset; /* of list 0; list 1 moves the other way */
	int cost; /* dmvrSad */
};

/* 8.5.3. Each source is where the whole samples of its list's vector move the unit to. */
typedef struct dmvr_result dmvr_fn(const struct src_block source[2], const struct mv mv[2],
				   int width, int height, int depth);

/* 8.5.6.5. Each of @nearest is the unit's reference, with its vector rounded to whole samples. */
typedef void bdof_fn(const struct dst_block *block, const union mc_tmp tmp[2],
		     const struct src_block nearest[2]);

struct affine_sub_block {
	const uint8_t *src; /* where the whole samples of its vector move it to */
	uint8_t fx, fy; /* the fractions of its vector */
};

/* diffMv (8.5.5.9) for the samples of a sub-block: across, then down. */
struct prof {
	int16_t diff[2][4][4];
};

/* Vector code takes this many sub-blocks at once, so a row is followed by copies of its last. */
#define AFFINE_BATCH 4

/* Writes the intermediate predictions of a row of 4x4 luma sub-blocks. @prof may be NULL. */
typedef void affine_fn(int16_t *tmp, const struct affine_sub_block *blocks, int count,
		       ptrdiff_t stride, const struct prof *prof, int depth);

/* The first partition's weight is Clip3(0, 8, (origin + x * across + y * down) >> 3). */
struct ramp {
	int origin, across, down;
};

/* 8.5.7.2. In chroma, x counts pairs. It may write as far as a block of its width class. */
typedef void blend_fn(const struct dst_block *block, const union mc_tmp tmp[2],
		      const struct ramp *ramp, int plane);

/*
 * 8.8.3.6. A chroma edge is four lines long. With @long_segments, chroma is not subsampled along
 * the edge and they are one segment; otherwise they are two.
 */
typedef void deblock_fn(uint8_t *plane, ptrdiff_t stride, const struct edge *edges, int count,
			int depth, bool long_segments);

/*
 * A block that none of the adaptive loop filter's virtual boundaries runs through, though one may
 * lie at its top or bottom. The filters do not read across those; elsewhere they read up to
 * ALF_REACH samples past the block. The width is a multiple of 8, and functions may write up to a
 * cache line past it.
 */
struct alf_block {
	struct dst_block out;
	struct src_block in;
	bool boundary_above, boundary_below;
};

#define ALF_REACH 3
#define ALF_TRANSPOSES 4
#define ALF_LUMA_TAPS 12
#define ALF_CHROMA_TAPS 6
#define ALF_CC_TAPS 7

/* The padding lets vector code load the coefficients and the clipping bounds in whole lanes. */
struct alf_filter {
	int16_t coeff[ALF_LUMA_TAPS];
	int16_t centre; /* minus twice the sum of the others */
	int16_t zeros[3];
	int16_t clip[ALF_LUMA_TAPS + 4];
};

struct alf_set {
	/* By filtIdx and transposeIdx. */
	struct alf_filter filter[SLVPU_VVC_ALF_CLASSES][ALF_TRANSPOSES];
	bool clips; /* false if no clipping bound can change a result */
} CACHE_ALIGNED;

/* For Cb and Cr. A component that is not filtered has zero coefficients. */
struct alf_chroma {
	int16_t coeff[ALF_CC_TAPS][2], clip[ALF_CHROMA_TAPS][2];
};

/* Classifies and filters (8.8.5.2, 8.8.5.3). */
typedef void alf_luma_fn(const struct alf_block *block, const struct alf_set *set);
typedef void alf_chroma_fn(const struct alf_block *block, const struct alf_chroma *filter);

/* 8.8.5.7. It reads luma from the block's @in, and corrects its @out. The boundaries are luma's. */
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
