// SPDX-License-Identifier: MIT
/* Intra sample prediction (8.4.5.2), and its blend with inter prediction in CIIP (8.5.6.7) */
#include "firmware/common/dsp/pixel.h"
#include "firmware/vvc/dsp/downsample.h"
#include "firmware/vvc/dsp/matrix.h"

static ALWAYS_INLINE sample *line_of(const struct dst_block *block, int y)
{
	return (sample *)(block->dst + y * block->stride);
}

/* 8.4.5.2.11 */
static ALWAYS_INLINE int planar_sample(const struct intra_edge *edge, int x, int y, int c,
				       int width, int height, int step)
{
	const int down = (height - 1 - y) * edge->top[x * step + c] +
			 (y + 1) * edge->left[height * step + c];
	const int across =
		(width - 1 - x) * edge->left[y * step + c] + (x + 1) * edge->top[width * step + c];

	return (down * width + across * height + width * height) >> (ilog2(width * height) + 1);
}

/* 8.4.5.2.15: what PDPC adds to a sample, given a sum of weighted differences. */
static ALWAYS_INLINE int pdpc_change(int sum)
{
	return (sum + (1 << (PDPC_BITS - 1))) >> PDPC_BITS;
}

static ALWAYS_INLINE void predict_planar_or_dc(const struct dst_block *block,
					       const struct intra_params *params,
					       const struct intra_edge *edge, int step)
{
	const int width = block->width / step, height = block->height, w = params->ciip_weight;
	const int scale = (ilog2(width * height) - 2) >> 2;
	const int dc[2] = { dc_value(edge, 0, width, height, step),
			    dc_value(edge, step - 1, width, height, step) };

	for (int y = 0; y < height; y++) {
		sample *dst = line_of(block, y);

		for (int i = 0; i < block->width; i++) {
			const int x = i / step, c = i % step;
			const int left = edge->left[y * step + c], top = edge->top[i];
			int value = dc[c];

			if (params->mode == INTRA_PLANAR)
				value = planar_sample(edge, x, y, c, width, height, step);
			if (params->flags & INTRA_PDPC)
				value += pdpc_change(pdpc_weight(x, scale) * (left - value) +
						     pdpc_weight(y, scale) * (top - value));
			/* 8.5.6.7: the inter prediction is in the block already. */
			if (w)
				value = (w * value + (4 - w) * dst[i] + 2) >> 2;
			dst[i] = value;
		}
	}
}

/* The sample @fact 32nds past @ref. Luma takes four taps, and chroma a straight line. */
static ALWAYS_INLINE int angular_sample(const struct angular_mode *m, const sample *ref, int fact,
					int depth, int step)
{
	const int16_t *taps = m->taps[fact];
	int sum;

	if (step == 2)
		return ((32 - fact) * ref[0] + fact * ref[step] + 16) >> ANGLE_BITS;
	sum = taps[0] * ref[-1] + taps[1] * ref[0] + taps[2] * ref[1] + taps[3] * ref[2];
	return clip_pixel((sum + 32) >> 6, depth);
}

/*
 * 8.4.5.2.15. A sample moves towards the one that its angle points at on the other side. In a
 * purely vertical mode, it follows that side's change from the corner instead.
 */
static ALWAYS_INLINE int angular_pdpc(const struct angular_mode *m, int value, int x, int y, int c,
				      int step)
{
	const int side = m->side[(y + project(m, x + 1)) * step + c];
	const int base = m->angle ? value : m->side[c - step];

	return value + pdpc_change(pdpc_weight(x, m->pdpc_scale) * (side - base));
}

/* 8.4.5.2.13 */
static ALWAYS_INLINE void predict_angular(const struct dst_block *block,
					  const struct intra_params *params,
					  struct intra_edge *edge, int step)
{
	const struct angular_mode m =
		prepare_angular(edge, params, block->width / step, block->height, step);
	const ptrdiff_t stride = block->stride / SAMPLE_BYTES;
	const ptrdiff_t away = params->mode >= INTRA_DIAGONAL ? stride : step;
	const ptrdiff_t along = params->mode >= INTRA_DIAGONAL ? step : stride;

	for (int y = 0; y < m.lines; y++) {
		const int position = (y + 1 + params->ref_line) * m.angle;
		const int idx = position >> ANGLE_BITS, fact = position & ((1 << ANGLE_BITS) - 1);
		const sample *ref = &m.main[(ptrdiff_t)idx * step];

		for (int i = 0; i < m.along * step; i++) {
			const int x = i / step, c = i % step;
			int value = angular_sample(&m, &ref[i], fact, block->depth, step);

			if (m.pdpc_scale >= 0 && x < pdpc_reach(m.pdpc_scale))
				value = clip_pixel(angular_pdpc(&m, value, x, y, c, step),
						   block->depth);
			line_of(block, 0)[y * away + x * along + c] = value;
		}
	}
}

static ALWAYS_INLINE void predict_intra(const struct dst_block *block,
					const struct intra_params *params, int step)
{
	struct intra_edge edge;

	prepare_edge(&edge, block, params, step);
	if (params->mode == INTRA_PLANAR || params->mode == INTRA_DC)
		predict_planar_or_dc(block, params, &edge, step);
	else
		predict_angular(block, params, &edge, step);
}

/* Sample @i of the 1 << @log2 that follow @before, on a straight line that ends at @after. */
static ALWAYS_INLINE int upsample(int before, int after, int i, int log2)
{
	return before + (((after - before) * (i + 1) + (1 << log2 >> 1)) >> log2);
}

/*
 * 8.4.5.2.2, 8.4.5.2.5. Each line of the reduced block is upsampled across. The lines between
 * follow.
 */
static ALWAYS_INLINE void predict_matrix(const struct dst_block *block,
					 const struct intra_params *params, int step)
{
	sample reduced[MAX_REDUCED][2 * MAX_REDUCED];
	struct intra_edge edge;
	const sample *above;
	int size = 0, log2_across, log2_down;

	prepare_edge(&edge, block, params, step);
	for (int c = 0; c < step; c++)
		size = predict_reduced(reduced, &edge, block, params, c, step);
	log2_across = ilog2(block->width / step / size);
	log2_down = ilog2(block->height / size);

	above = edge.top;
	for (int row = 0; row < size; row++) {
		const int last = ((row + 1) << log2_down) - 1;
		sample *known = line_of(block, last);

		for (int i = 0; i < block->width; i++) {
			const int x = i / step, at = (x >> log2_across) * step + i % step;
			const int before = at < step ? edge.left[last * step + at] :
						       reduced[row][at - step];

			known[i] = upsample(before, reduced[row][at],
					    x & (int)low_bits(log2_across), log2_across);
		}
		for (int y = 0; y < (1 << log2_down) - 1; y++)
			for (int i = 0; i < block->width; i++)
				line_of(block, (row << log2_down) + y)[i] =
					upsample(above[i], known[i], y, log2_down);
		above = known;
	}
}

/* 8.4.5.2.14 */
static void cclm(const struct dst_block *block, struct src_block luma, enum luma_sampling sampling,
		 unsigned int flags, const struct linear_model *model)
{
	const int shift_x = sampling != LUMA_444, shift_y = sampling >= LUMA_420;

	for (int y = 0; y < block->height; y++) {
		const sample *line = (const sample *)(luma.at + (y << shift_y) * luma.stride);

		for (int x = 0; x < block->width / 2; x++) {
			const int value = downsample(&line[x << shift_x],
						     luma.stride / SAMPLE_BYTES, sampling,
						     x || (flags & INTRA_HAS_LEFT),
						     y || (flags & INTRA_HAS_TOP));

			for (int c = 0; c < 2; c++) {
				const int chroma =
					((value * model->a[c]) >> model->k[c]) + model->b[c];

				line_of(block, y)[2 * x + c] = clip_pixel(chroma, block->depth);
			}
		}
	}
}

static void intra_luma(const struct dst_block *block, const struct intra_params *params)
{
	predict_intra(block, params, 1);
}

static void intra_chroma(const struct dst_block *block, const struct intra_params *params)
{
	predict_intra(block, params, 2);
}

static void matrix_luma(const struct dst_block *block, const struct intra_params *params)
{
	predict_matrix(block, params, 1);
}

static void matrix_chroma(const struct dst_block *block, const struct intra_params *params)
{
	predict_matrix(block, params, 2);
}

DEFINE_INIT(vvc_intra, vvc_dsp)
{
	for (int i = 0; i < NUM_MC_WIDTHS; i++) {
		dsp->intra[PLANE_LUMA][i] = intra_luma;
		dsp->intra[PLANE_CHROMA][i] = intra_chroma;
		dsp->matrix[PLANE_LUMA][i] = matrix_luma;
		dsp->matrix[PLANE_CHROMA][i] = matrix_chroma;
		dsp->cclm[i] = cclm;
	}
}
