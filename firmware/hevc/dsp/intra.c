// SPDX-License-Identifier: MIT
/* Intra sample prediction (8.4.4.2.4 to 8.4.4.2.6) */
#include "firmware/hevc/dsp/intra_edge.h"
#include "firmware/hevc/dsp/intra_table.h"

static ALWAYS_INLINE void predict_planar(pixel *dst, ptrdiff_t stride,
					 const struct intra_edge *edge, int step, int log2_size)
{
	const uint16_t *left = edge->left, *top = edge->top;
	const int size = 1 << log2_size;

	for (int y = 0; y < size; y++, dst += stride) {
		for (int i = 0; i < size * step; i++) {
			int x = i / step, c = i % step;
			int across = (size - 1 - x) * left[y * step + c] +
				     (x + 1) * top[size * step + c];
			int down = (size - 1 - y) * top[i] + (y + 1) * left[size * step + c];

			dst[i] = (across + down + size) >> (log2_size + 1);
		}
	}
}

static ALWAYS_INLINE void predict_dc(pixel *dst, ptrdiff_t stride, const struct intra_edge *edge,
				     int step, int log2_size)
{
	const int dc[2] = { edge_mean(edge, 0, step, log2_size),
			    edge_mean(edge, step - 1, step, log2_size) };

	for (int y = 0; y < 1 << log2_size; y++, dst += stride)
		for (int i = 0; i < step << log2_size; i++)
			dst[i] = dc[i & 1];
}

static ALWAYS_INLINE void predict_angular(pixel *dst, ptrdiff_t stride, struct intra_edge *edge,
					  int mode, int step, int size)
{
	const uint16_t *ref = angular_reference(edge, mode, step, size);
	/* A horizontal mode is a vertical one with the axes exchanged. */
	const ptrdiff_t away = mode >= INTRA_DIAGONAL ? stride : step;
	const ptrdiff_t along = mode >= INTRA_DIAGONAL ? step : stride;

	for (int line = 0; line < size; line++, dst += away) {
		const int position = (line + 1) * hevc_intra_angle[mode];
		const int i_idx = position >> 5, i_fact = position & 31;
		const uint16_t *near = &ref[(ptrdiff_t)i_idx * step];
		const uint16_t *far = i_fact ? near + step : near;

		for (int i = 0; i < size * step; i++)
			dst[i / step * along + i % step] =
				((32 - i_fact) * near[i] + i_fact * far[i] + 16) >> 5;
	}
}

static ALWAYS_INLINE void predict_intra(uint8_t *dst, ptrdiff_t stride,
					const struct intra_params *params, int depth, int step,
					int log2_size)
{
	const int size = 1 << log2_size;
	struct intra_edge edge;

	prepare_edge(&edge, dst, stride, params, depth, step, size);
	if (params->mode == INTRA_PLANAR)
		predict_planar((pixel *)dst, stride / PIXEL_BYTES, &edge, step, log2_size);
	else if (params->mode == INTRA_DC)
		predict_dc((pixel *)dst, stride / PIXEL_BYTES, &edge, step, log2_size);
	else
		predict_angular((pixel *)dst, stride / PIXEL_BYTES, &edge, params->mode, step,
				size);
	if (step == 1 && (params->flags & INTRA_BLEND_EDGES))
		blend_edges(dst, stride, &edge, params->mode, depth, size);
}

static ALWAYS_INLINE bool takes_width(int width)
{
	return true;
}

EACH_BLOCK(DEFINE_INTRA)

DEFINE_INIT(hevc_intra, hevc_dsp)
{
	EACH_BLOCK(INSTALL_INTRA)
}
