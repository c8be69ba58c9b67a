// SPDX-License-Identifier: MIT
#include "firmware/common/sao.h"

/* One component of sao() and its SaoOffsetVal (H.265 7.3.8.3, 7.4.9.3). Cr has the class of Cb. */
static void parse_offsets(struct sao *sao, struct cabac *cabac, int component, int depth, int scale)
{
	const int max = (1 << (imin(depth, 10) - 5)) - 1;
	int offset[4];

	for (int i = 0; i < 4; i++)
		offset[i] = cabac_bypass_unary(cabac, max) * scale;

	if (sao->type == SAO_BAND) {
		for (int i = 0; i < 4; i++)
			if (offset[i] && cabac_bypass(cabac))
				offset[i] = -offset[i];
		sao->band_position[component] = cabac_bypass_bits(cabac, 5);
	} else {
		/*
		 * Edge offset raises local minima and lowers local maxima, so no signs are coded.
		 */
		offset[2] = -offset[2];
		offset[3] = -offset[3];
		if (!component)
			sao->type += cabac_bypass_bits(cabac, 2); /* SaoEoClass */
	}
	for (int i = 0; i < 4; i++)
		sao->offset[component][i] = (int16_t)offset[i];
}

void sao_parse(struct sao *sao, struct cabac *cabac, int plane, int depth, int log2_scale)
{
	static const int16_t no_offsets[2][4];

	sao->type = cabac_bypass(cabac) ? SAO_EDGE_HORIZONTAL : SAO_BAND;
	parse_offsets(sao, cabac, 0, depth, 1 << log2_scale);
	if (plane == PLANE_CHROMA) {
		parse_offsets(sao, cabac, 1, depth, 1 << log2_scale);
	} else {
		sao->band_position[1] = sao->band_position[0];
		memcpy(sao->offset[1], sao->offset[0], sizeof(sao->offset[0]));
	}
	if (!memcmp(sao->offset, no_offsets, sizeof(no_offsets)))
		sao->type = SAO_NONE;
}

void sao_undo(const struct sao_block *block, int x, int y, int bytes, int lines)
{
	for (; lines > 0; lines--, y++)
		memcpy(block->dst + y * block->dst_stride + x,
		       block->src + y * block->src_stride + x, bytes);
}

/*
 * Edge offset compared each sample with the one @dx, @dy away. Along one column, one line and the
 * corner between them, that lay in another CTU. Undoes each of the three whose CTU is @closed.
 */
static void undo_border(const struct sao_block *block, int pixel, int bytes, unsigned int closed,
			int dx, int dy)
{
	const int column = dx < 0 ? 0 : bytes - pixel, line = dy < 0 ? 0 : block->height - 1;
	const int column_top = dy < 0 ? 1 : 0, line_left = dx < 0 ? pixel : 0;

	if (dx && (closed & NEIGHBOUR(dx, 0)))
		sao_undo(block, column, column_top, pixel, block->height - abs(dy));
	if (dy && (closed & NEIGHBOUR(0, dy)))
		sao_undo(block, line_left, line, bytes - abs(dx) * pixel, 1);
	if (dx && dy && (closed & NEIGHBOUR(dx, dy)))
		sao_undo(block, column, line, pixel, 1);
}

void sao_apply(const struct dsp *dsp, const struct sao_block *block, const struct sao *sao,
	       int log2_pixel, int log2_sample_bytes, unsigned int closed)
{
	/* hPos and vPos of one of the two neighbours, by edge class (H.265 Table 8-12). */
	static const int towards[4][2] = { { 1, 0 }, { 0, 1 }, { 1, 1 }, { -1, 1 } };
	const int pixel = 1 << log2_pixel, bytes = block->width << log2_sample_bytes;
	int dx, dy;

	if (sao->type == SAO_BAND) {
		dsp->sao_band(block, sao, 0);
		return;
	}

	dx = towards[sao->type - SAO_EDGE_HORIZONTAL][0];
	dy = towards[sao->type - SAO_EDGE_HORIZONTAL][1];
	dsp->sao_edge(block, sao, dy * block->src_stride + (ptrdiff_t)dx * pixel);
	if (closed) {
		undo_border(block, pixel, bytes, closed, dx, dy);
		undo_border(block, pixel, bytes, closed, -dx, -dy);
	}
}
