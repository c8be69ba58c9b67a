// SPDX-License-Identifier: MIT
/* CCLM (8.4.5.2.14): chroma as a linear function of luma, fitted to four neighbouring samples. */
#include "firmware/vvc/dsp/downsample.h"
#include "firmware/vvc/reconstruct/reconstruct.h"

#define NUM_SELECTED 4

/* A neighbour that the model is fitted to: pSelDsY, and pSelC of Cb and of Cr. */
struct selected {
	int value[NUM_COMPONENTS];
};

static enum luma_sampling sampling_of(const struct vvc_picture *pic)
{
	const struct plane_layout *chroma = &pic->plane[PLANE_CHROMA];

	if (!chroma->shift_y)
		return chroma->shift_x ? LUMA_422 : LUMA_444;
	return SPS_HAS(pic, CHROMA_VERTICAL_COLLOCATED) ? LUMA_420_COLLOCATED : LUMA_420;
}

/* The neighbour at @x, @y chroma samples from the block's corner; one of them is -1. */
static struct selected select_at(const struct reconstruction *r,
				 const struct transform_block *block,
				 const struct dst_block *chroma, struct src_block luma, int x,
				 int y)
{
	const struct plane_layout *layout = &r->pic->plane[PLANE_CHROMA];
	const sample *pair = (const sample *)(chroma->dst + y * chroma->stride) + 2L * x;
	const bool has_left = x || (block->intra.flags & INTRA_HAS_LEFT);
	const bool has_top = y || (block->intra.flags & INTRA_HAS_TOP);
	const ptrdiff_t luma_x = (ptrdiff_t)x * (1 << layout->shift_x);
	int luma_y = y * (1 << layout->shift_y);
	enum luma_sampling sampling = sampling_of(r->pic);
	const sample *at;

	/* bCTUboundary: only one luma line of the CTU above is read, and it is filtered across. */
	if (y < 0 && !block->y && layout->shift_y) {
		sampling = LUMA_422;
		luma_y = -1;
	}
	at = (const sample *)(luma.at + luma_y * luma.stride) + luma_x;
	return (struct selected){ {
		[COMPONENT_Y] =
			downsample(at, luma.stride / SAMPLE_BYTES, sampling, has_left, has_top),
		[COMPONENT_CB] = pair[0],
		[COMPONENT_CR] = pair[1],
	} };
}

/* Takes evenly spaced neighbours from the top and then from the left. Returns cntT + cntL. */
static int select_neighbours(struct selected out[NUM_SELECTED], const struct reconstruction *r,
			     const struct transform_block *block, const struct dst_block *chroma,
			     struct src_block luma)
{
	const int num_samp[2] = { block->intra.top, block->intra.left };
	/* Each of two sides gives two neighbours, and a side that is alone gives four. */
	const int log2_each = num_samp[0] && num_samp[1] ? 1 : 2;
	int count = 0;

	for (int side = 0; side < 2; side++) {
		const bool is_left = side == 1;
		const int start_pos = num_samp[side] >> (1 + log2_each);
		const int pick_step = imax(num_samp[side] >> log2_each, 1);

		for (int i = 0; i < imin(num_samp[side], 1 << log2_each); i++) {
			const int pos = start_pos + i * pick_step;

			out[count++] = select_at(r, block, chroma, luma, is_left ? -1 : pos,
						 is_left ? pos : -1);
		}
	}
	return count;
}

static bool is_lighter(const struct selected *a, const struct selected *b)
{
	return a->value[COMPONENT_Y] > b->value[COMPONENT_Y];
}

static void exchange(const struct selected **a, const struct selected **b)
{
	const struct selected *first = *a;

	*a = *b;
	*b = first;
}

/* minGrpIdx and maxGrpIdx: puts the two darker neighbours in @min and the others in @max. */
static ALWAYS_INLINE void sort_groups(const struct selected *min[2], const struct selected *max[2])
{
	if (is_lighter(min[0], min[1]))
		exchange(&min[0], &min[1]);
	if (is_lighter(max[0], max[1]))
		exchange(&max[0], &max[1]);
	if (is_lighter(min[0], max[1])) {
		exchange(&min[0], &max[0]);
		exchange(&min[1], &max[1]);
	}
	if (is_lighter(min[1], max[0]))
		exchange(&min[1], &max[0]);
}

/*
 * The line through the mean of the darker group and the mean of the lighter. To spare a division,
 * the difference in luma becomes an exponent and four bits, whose reciprocal comes from a table.
 */
static struct linear_model fit(const struct selected selected[NUM_SELECTED])
{
	/* divSigTable[] | 8 */
	static const uint8_t reciprocal[16] = { 8,  15, 14, 13, 13, 12, 12, 11,
						11, 10, 10, 9,	9,  9,	9,  8 };
	const struct selected *min[2] = { &selected[0], &selected[2] };
	const struct selected *max[2] = { &selected[1], &selected[3] };
	int low[NUM_COMPONENTS], diff[NUM_COMPONENTS], norm_diff, exponent;
	struct linear_model model = { 0 };

	sort_groups(min, max);
	for (int c = 0; c < NUM_COMPONENTS; c++) {
		low[c] = (min[0]->value[c] + min[1]->value[c] + 1) >> 1;
		diff[c] = ((max[0]->value[c] + max[1]->value[c] + 1) >> 1) - low[c];
	}
	model.b[0] = low[COMPONENT_CB];
	model.b[1] = low[COMPONENT_CR];
	if (!diff[COMPONENT_Y])
		return model;

	exponent = ilog2(diff[COMPONENT_Y]);
	norm_diff = ((diff[COMPONENT_Y] << 4) >> exponent) & 15;
	exponent += norm_diff != 0;
	for (int c = 0; c < 2; c++) {
		const int diff_c = diff[COMPONENT_CB + c];
		const int bits = diff_c ? ilog2(abs(diff_c)) + 1 : 0;
		const int a = (diff_c * reciprocal[norm_diff] + (1 << bits >> 1)) >> bits;
		const int k = 3 + exponent - bits;

		model.a[c] = k < 1 ? 15 * isign(a) : a;
		model.k[c] = imax(k, 1);
		model.b[c] -= (model.a[c] * low[COMPONENT_Y]) >> model.k[c];
	}
	return model;
}

void vvc_predict_from_luma(const struct reconstruction *r, const struct transform_block *block)
{
	const struct plane_layout *layout = &r->pic->plane[PLANE_CHROMA];
	const struct dst_block chroma = block_target(r, block);
	const struct src_block luma = reconstructed_at(r, PLANE_LUMA, block->x << layout->shift_x,
						       block->y << layout->shift_y);
	const int grey = 1 << (r->pic->depth - 1);
	struct linear_model model = { .b = { grey, grey } };
	struct selected sel[NUM_SELECTED];
	const int count = select_neighbours(sel, r, block, &chroma, luma);

	/* Two neighbours are each used twice. With none, the block is grey. */
	if (count == 2)
		model = fit((struct selected[]){ sel[1], sel[0], sel[1], sel[0] });
	else if (count == NUM_SELECTED)
		model = fit(sel);
	r->pic->dsp.cclm[mc_width_class(chroma.width)](&chroma, luma, sampling_of(r->pic),
						       block->intra.flags, &model);
}
