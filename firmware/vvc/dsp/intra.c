// SPDX-License-Identifier: MIT
/* Intra sample prediction (8.4.5.2), and its blend with inter prediction in CIIP (8.5.6.7) */
#include "firmware/common/dsp/pixel.h"
#include "firmware/vvc/dsp/downsample.h"
#include "firmware/vvc/dsp/matrix.h"

static ALWAYS_INLINE sample *line_of(const struct dst_block *block, int y)
{
	return (sample *)(block->dst + y * block->stride);
}

static ALWAYS_INLINE int planar_sample(const struct intra_edge *edge, int x, int y, int c,
				       int width, int height, int step)
{
	const int down = (height - 1 - y) * edge->top[x * step + c] +
			 (y + 1) * edge->left[height * step + c];
	const int across =
		(width - 1 - x) * edge->left[y * step + c] + (x + 1) * edge->top[width * step + c];

	return (down * width + across * height + width * height) >> (ilog2(width * height) + 1);
}

static ALWAYS_INLINE void predict_smooth(const struct dst_block *block,
					 const struct intra_params *params,
					 const struct intra_edge *edge, int step)
{
	const int width = block->width / step, height = block->height, weight = params->ciip_weight;
	const int scale = (ilog2(width * height) - 2) >> 2;
	const int dc[2] = { edge_mean(edge, 0, width, height, step),
			    edge_mean(edge, step - 1, width, height, step) };

	for (int y = 0; y < height; y++) {
		sample *dst = line_of(block, y);

		for (int i = 0; i < block->width; i++) {
			const int x = i / step, c = i % step;
			int value = params->mode == INTRA_DC ?
					    dc[c] :
					    planar_sample(edge, x, y, c, width, height, step);

			if (params->flags & INTRA_PDPC)
				value += (pdpc_weight(x, scale) *
						  (edge->left[y * step + c] - value) +
					  pdpc_weight(y, scale) * (edge->top[i] - value) + 32) >>
					 6;
			dst[i] = weight ? (weight * value + (4 - weight) * dst[i] + 2) >> 2 : value;
		}
	}
}

static ALWAYS_INLINE void predict_angular(const struct dst_block *block,
					  const struct intra_params *params,
					  struct intra_edge *edge, int step)
{
	const struct slant s =
		prepare_slant(edge, params, block->width / step, block->height, step);
	const ptrdiff_t stride = block->stride / SAMPLE_BYTES;
	const ptrdiff_t away = params->mode >= INTRA_DIAGONAL ? stride : step;
	const ptrdiff_t along = params->mode >= INTRA_DIAGONAL ? step : stride;

	for (int y = 0; y < s.lines; y++) {
		const int position = (y + 1 + params->ref_line) * s.angle, f = position & 31;
		const sample *ref = &s.main[(ptrdiff_t)(position >> 5) * step];
		const int16_t *taps = s.taps[f];

		for (int i = 0; i < s.along * step; i++) {
			const int x = i / step, c = i % step;
			int value;

			if (step == 1)
				value = clip_pixel((taps[0] * ref[i - 1] + taps[1] * ref[i] +
						    taps[2] * ref[i + 1] + taps[3] * ref[i + 2] +
						    32) >> 6,
						   block->depth);
			else
				value = ((32 - f) * ref[i] + f * ref[i + step] + 16) >> 5;

			if (s.pdpc_scale >= 0 && x < 3 << s.pdpc_scale) {
				const int pull =
					s.angle ? s.side[(y + (((x + 1) * s.inverse + 256) >> 9)) *
								 step +
							 c] -
							  value :
						  s.side[y * step + c] - s.side[c - step];

				value = clip_pixel(value + ((pdpc_weight(x, s.pdpc_scale) * pull +
							     32) >>
							    6),
						   block->depth);
			}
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
		predict_smooth(block, params, &edge, step);
	else
		predict_angular(block, params, &edge, step);
}

/* Sample @i of a line that passes through @before just ahead of it, and through @after 1 << @log2 on. */
static ALWAYS_INLINE int between(int before, int after, int i, int log2)
{
	return before + (((after - before) * (i + 1) + (1 << log2 >> 1)) >> log2);
}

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

			known[i] = between(at < step ? edge.left[last * step + at] :
						       reduced[row][at - step],
					   reduced[row][at], x & (int)low_bits(log2_across),
					   log2_across);
		}
		for (int y = 0; y < (1 << log2_down) - 1; y++)
			for (int i = 0; i < block->width; i++)
				line_of(block, (row << log2_down) + y)[i] =
					between(above[i], known[i], y, log2_down);
		above = known;
	}
}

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

			for (int c = 0; c < 2; c++)
				line_of(block, y)[2 * x + c] =
					clip_pixel((value * model->a[c] >> model->k[c]) +
							   model->b[c],
						   block->depth);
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
