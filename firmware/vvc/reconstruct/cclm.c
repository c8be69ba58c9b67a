// SPDX-License-Identifier: MIT
/* CCLM (8.4.5.2.14): chroma as a linear function of luma, fitted to four neighbouring samples. */
#include "firmware/vvc/dsp/downsample.h"
#include "firmware/vvc/reconstruct/reconstruct.h"

struct pick {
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
static struct pick pick_at(const struct reconstruction *r, const struct transform_block *block,
			   const struct dst_block *chroma, struct src_block luma, int x, int y)
{
	const struct plane_layout *layout = &r->pic->plane[PLANE_CHROMA];
	const sample *pair = (const sample *)(chroma->dst + y * chroma->stride) + 2L * x;
	const unsigned int flags = block->intra.flags;
	enum luma_sampling sampling = sampling_of(r->pic);
	int line = y * (1 << layout->shift_y);

	/* Only one line of the row above is kept. */
	if (y < 0 && !block->y && layout->shift_y) {
		sampling = LUMA_422;
		line = -1;
	}
	return (struct pick){ {
		downsample((const sample *)(luma.at + line * luma.stride) +
				   (ptrdiff_t)x * (1 << layout->shift_x),
			   luma.stride / SAMPLE_BYTES, sampling, x || (flags & INTRA_HAS_LEFT),
			   y || (flags & INTRA_HAS_TOP)),
		pair[0],
		pair[1],
	} };
}

static void order(const struct pick **low, const struct pick **high)
{
	const struct pick *first = *low;

	if (first->value[COMPONENT_Y] > (*high)->value[COMPONENT_Y]) {
		*low = *high;
		*high = first;
	}
}

/* The line through the mean of the two darker picks and the mean of the two lighter. */
static struct linear_model fit(const struct pick picks[4])
{
	static const uint8_t reciprocal[16] = { 8,  15, 14, 13, 13, 12, 12, 11,
						11, 10, 10, 9,	9,  9,	9,  8 };
	const struct pick *min[2] = { &picks[0], &picks[2] }, *max[2] = { &picks[1], &picks[3] };
	int low[NUM_COMPONENTS], rise[NUM_COMPONENTS], mantissa, exponent;
	struct linear_model model = { 0 };

	order(&min[0], &min[1]);
	order(&max[0], &max[1]);
	if (min[0]->value[COMPONENT_Y] > max[1]->value[COMPONENT_Y]) {
		const struct pick *darker[2] = { max[0], max[1] };

		memcpy(max, min, sizeof(max));
		memcpy(min, darker, sizeof(min));
	}
	order(&min[1], &max[0]);

	for (int c = 0; c < NUM_COMPONENTS; c++) {
		low[c] = (min[0]->value[c] + min[1]->value[c] + 1) >> 1;
		rise[c] = ((max[0]->value[c] + max[1]->value[c] + 1) >> 1) - low[c];
	}
	model.b[0] = low[COMPONENT_CB];
	model.b[1] = low[COMPONENT_CR];
	if (!rise[COMPONENT_Y])
		return model;

	exponent = ilog2(rise[COMPONENT_Y]);
	mantissa = rise[COMPONENT_Y] << 4 >> exponent & 15;
	exponent += mantissa != 0;
	for (int c = 0; c < 2; c++) {
		const int change = rise[COMPONENT_CB + c];
		const int bits = change ? ilog2(abs(change)) + 1 : 0;
		const int slope = (change * reciprocal[mantissa] + (1 << bits >> 1)) >> bits;
		const int shift = 3 + exponent - bits;

		model.a[c] = shift < 1 ? 15 * isign(slope) : slope;
		model.k[c] = imax(shift, 1);
		model.b[c] -= model.a[c] * low[COMPONENT_Y] >> model.k[c];
	}
	return model;
}

void vvc_predict_from_luma(const struct reconstruction *r, const struct transform_block *block)
{
	const struct plane_layout *layout = &r->pic->plane[PLANE_CHROMA];
	const struct dst_block chroma = block_target(r, block);
	const struct dst_block corner =
		target_at(r, PLANE_LUMA,
			  (struct rect){ block->x << layout->shift_x, block->y << layout->shift_y,
					 0, 0 });
	const struct src_block luma = { corner.dst, corner.stride };
	const int lengths[2] = { block->intra.top, block->intra.left };
	const int log2_each = lengths[0] && lengths[1] ? 1 : 2;
	const int grey = 1 << (r->pic->depth - 1);
	struct linear_model model = { .b = { grey, grey } };
	struct pick picks[4];
	int count = 0;

	for (int side = 0; side < 2; side++) {
		const int length = lengths[side];

		for (int i = 0; i < imin(length, 1 << log2_each); i++) {
			const int at =
				(length >> (1 + log2_each)) + i * imax(length >> log2_each, 1);

			picks[count++] =
				pick_at(r, block, &chroma, luma, side ? -1 : at, side ? at : -1);
		}
	}
	if (count == 2)
		model = fit((struct pick[]){ picks[1], picks[0], picks[1], picks[0] });
	else if (count == 4)
		model = fit(picks);
	r->pic->dsp.cclm[mc_width_class(chroma.width)](&chroma, luma, sampling_of(r->pic),
						       block->intra.flags, &model);
}
