// SPDX-License-Identifier: MIT
/*
 * From coefficients to reconstructed samples (8.6.2, 8.6.4, 8.6.5). Ordinary transforms go to the
 * DSP table; every other tool takes one general path in 32 bits.
 */
#include "firmware/hevc/reconstruct/reconstruct.h"

static const int16_t no_residual[MAX_TB_SAMPLES] CACHE_ALIGNED;

static struct transform describe_transform(const struct reconstruction *r,
					   const struct residual *residual, int log2_size,
					   int shift)
{
	const sample_pairs *basis =
		transform_basis[residual->kind == RESIDUAL_DST ? TRANSFORM_DST7 : TRANSFORM_DCT2]
			       [log2_size];

	return (struct transform){
		.coefs = r->coefs + residual->first,
		.count = residual->count,
		.last_x = residual->last_x,
		.last_y = residual->last_y,
		.across = basis,
		.down = basis,
		.height = 1 << log2_size,
		.shift = shift,
	};
}

/* bdShift (8.6.2) */
static int bd_shift(const struct hevc_picture *pic, int plane)
{
	return imax(20 - pic->plane[plane].depth,
		    RANGE_HAS(pic, EXTENDED_PRECISION_PROCESSING) ? 11 : 0);
}

/* Residual DPCM: each sample was coded as its difference from the one above, or to the left. */
static void accumulate_rdpcm(int32_t *samples, int size, unsigned int flags)
{
	if (flags & RESIDUAL_RDPCM_VERTICAL)
		for (int i = size; i < size * size; i++)
			samples[i] += samples[i - size];
	if (flags & RESIDUAL_RDPCM_HORIZONTAL)
		for (int i = 0; i < size * size; i++)
			samples[i] += i % size ? samples[i - 1] : 0;
}

/* The residual of a block without a transform (8.6.2). */
static void place_samples(int32_t *out, const struct reconstruction *r,
			  const struct transform_block *block, const struct residual *residual)
{
	const struct hevc_picture *pic = r->pic;
	const int size = 1 << block->log2_size, shift = bd_shift(pic, block->plane);
	const int ts_shift =
		block->log2_size +
		(RANGE_HAS(pic, EXTENDED_PRECISION_PROCESSING) ? imin(5, shift - 2) : 5);
	/* Inverting every bit of a sample's index turns the block by half a circle. */
	const int flip = residual->flags & RESIDUAL_ROTATE ? size * size - 1 : 0;
	const struct coef *coef = r->coefs + residual->first;

	memset(out, 0, sizeof(*out) * size * size);
	for (int i = 0; i < residual->count; i++, coef += 1 + pic->wide) {
		int x = COEF_COLUMN(coef->position), y = COEF_ROW(coef->position);
		int64_t value = coef_value(coef, pic->wide);

		if (residual->kind == RESIDUAL_TRANSFORM_SKIP)
			value = (value * (1 << ts_shift) + (1 << (shift - 1))) >> shift;
		out[(y * size + x) ^ flip] = (int32_t)value;
	}
	accumulate_rdpcm(out, size, residual->flags);
}

/* 8.6.5. @parity is 1 for Cr, whose samples alternate with those of Cb. */
static void add_samples(const struct hevc_picture *pic, const struct transform_block *block,
			uint8_t *dst, int parity, const int32_t *residual)
{
	const struct plane_layout *plane = &pic->plane[block->plane];
	const int size = 1 << block->log2_size, max = (1 << plane->depth) - 1;

	for (int y = 0; y < size; y++, dst += plane->strip_stride, residual += size) {
		for (int x = 0; x < size; x++) {
			int at = (x << block->plane) + parity;
			uint16_t *deep = (uint16_t *)dst;

			if (pic->log2_sample_bytes)
				deep[at] = iclip(deep[at] + residual[x], 0, max);
			else
				dst[at] = iclip(dst[at] + residual[x], 0, max);
		}
	}
}

/* Cross-component prediction. The clip only keeps damaged data from overflowing later sums. */
static void predict_from_luma(int32_t *out, const struct reconstruction *r, int samples,
			      int res_scale_val)
{
	const int64_t chroma_unit = 1 << r->pic->plane[PLANE_CHROMA].depth;
	const int luma_depth = r->pic->plane[PLANE_LUMA].depth;

	for (int i = 0; i < samples; i++) {
		const int64_t luma = r->luma_residual[i] * chroma_unit >> luma_depth;

		out[i] = clip64(out[i] + (res_scale_val * luma >> 3), -(1 << 30), 1 << 30);
	}
}

static NOINLINE void add_general(struct reconstruction *r, const struct transform_block *block,
				 uint8_t *dst)
{
	const struct hevc_picture *pic = r->pic;
	const int components = block->plane == PLANE_CHROMA ? 2 : 1;
	int32_t chroma[MAX_TB_SAMPLES];
	int32_t *out = block->plane ? chroma : r->luma_residual;

	for (int i = 0; i < components; i++) {
		const struct residual *residual = &block->residual[i];
		const struct transform t = describe_transform(r, residual, block->log2_size,
							      bd_shift(pic, block->plane));

		if (!residual->count && !residual->res_scale_val)
			continue;
		if (!residual->count || skips_transform(residual->kind))
			place_samples(out, r, block, residual);
		else
			hevc_wide_transform(out, &t, pic->wide, log2_coef_range(pic, block->plane));
		if (residual->res_scale_val)
			predict_from_luma(out, r, 1 << 2 * block->log2_size,
					  residual->res_scale_val);
		add_samples(pic, block, dst, i, out);
	}
}

static int dc_residual(const struct reconstruction *r, const struct residual *residual, int shift)
{
	return residual->count ? transform_dc(r->coefs[residual->first].value, shift) : 0;
}

static const int16_t *transform(struct reconstruction *r, const struct transform_block *block,
				int i, int shift)
{
	const struct transform t =
		describe_transform(r, &block->residual[i], block->log2_size, shift);

	if (!t.count)
		return no_residual;
	dsp_transform(&r->pic->dsp.common, r->residual[i], &t, block->log2_size, block->log2_size);
	return r->residual[i];
}

/* Whether either is more than the DC of a DCT. RESIDUAL_DCT is 0, so one branch tests all. */
static inline bool needs_transform(const struct residual *a, const struct residual *b)
{
	return a->last_x | a->last_y | a->kind | b->last_x | b->last_y;
}

void hevc_add_residual(struct reconstruction *r, const struct transform_block *block, uint8_t *dst)
{
	const struct hevc_picture *pic = r->pic;
	const struct dsp *dsp = &pic->dsp.common;
	const struct plane_layout *plane = &pic->plane[block->plane];
	/* Luma and an empty residual, or Cb and Cr. */
	const struct residual *a = &block->residual[0], *b = &block->residual[1];
	const struct residual_block target = { dst, plane->strip_stride, 1 << block->log2_size,
					       plane->depth };
	const int shift = 20 - plane->depth; /* bdShift, without extended precision */

	if (unlikely(skips_transform(a->kind | b->kind) || pic->wide ||
		     RANGE_HAS(pic, CROSS_COMPONENT_PREDICTION))) {
		add_general(r, block, dst);
	} else if (needs_transform(a, b)) {
		const int16_t *first = transform(r, block, 0, shift);
		const int16_t *second = block->plane ? transform(r, block, 1, shift) : NULL;

		dsp->add_residual[block->plane][block->log2_size](&target, first, second);
	} else if (a->count | b->count) {
		const int even = dc_residual(r, a, shift);
		const int odd = dc_residual(r, block->plane ? b : a, shift);

		dsp->add_dc[block->plane][block->log2_size](&target, even, odd);
	}
}
