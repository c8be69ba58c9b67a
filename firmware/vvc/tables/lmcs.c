// SPDX-License-Identifier: MIT
/* The tables of luma mapping with chroma scaling (7.4.3.19, 8.7.5.2, 8.8.2). */
#include "firmware/vvc/picture.h"

/* Fills a map's step and table. A sample can only be in the pieces from @first to @last. */
static void finish_map(struct luma_map *map, int first, int last, int depth)
{
	const int log2_part = depth - LOG2_LMCS_PARTS, max = (1 << depth) - 1;

	for (int part = 0, piece = first; part < LMCS_PARTS; part++) {
		int end = (part + 1) << log2_part;

		while (piece < last && map->in[piece + 1] <= part << log2_part)
			piece++;
		if (piece < last)
			end = imin(end, map->in[piece + 1]);
		/* The step takes the piece's end to the start of the next piece's part. */
		map->step[part] = (int16_t)(((piece + 1) << log2_part) - end);
	}

	for (int x = 0; x <= max; x++) {
		const int piece = luma_piece(map, x, depth);
		const int rise = lmcs_times(x - map->in[piece], map->slope[piece]);

		map->table[x] = iclip(map->out[piece] + rise, 0, max);
	}
}

void vvc_setup_lmcs(struct lmcs *lmcs, const struct slvpu_ctrl_vvc_lmcs *aps, int depth)
{
	const int log2_org_cw = depth - LOG2_LMCS_BINS, org_cw = 1 << log2_org_cw;
	const int first = aps->lmcs_min_bin_idx, last = LMCS_BINS - 1 - aps->lmcs_delta_max_bin_idx;
	const int unit = 1 << LMCS_SCALE_BITS;
	struct luma_map *forward = &lmcs->forward, *inverse = &lmcs->inverse;
	int pivot = 0;

	for (int i = 0; i < LMCS_BINS; i++) {
		const int cw = i < first || i > last ? 0 : org_cw + aps->lmcs_delta_cw[i];

		/* InputPivot, LmcsPivot and ScaleCoeff */
		forward->in[i] = (int16_t)(i * org_cw);
		forward->out[i] = (int16_t)pivot;
		forward->slope[i] = (int16_t)(cw << (LMCS_SCALE_BITS - log2_org_cw));
		inverse->in[i] = forward->out[i];
		inverse->out[i] = forward->in[i];
		/* InvScaleCoeff and ChromaScaleCoeff */
		if (cw) {
			inverse->slope[i] = (int16_t)(org_cw * unit / cw);
			lmcs->chroma_scale[i] =
				(int16_t)(org_cw * unit / (cw + aps->lmcs_delta_crs));
		} else {
			inverse->slope[i] = 0;
			lmcs->chroma_scale[i] = (int16_t)unit;
		}
		pivot += cw;
	}
	finish_map(forward, 0, LMCS_BINS - 1, depth);
	finish_map(inverse, first, imin(last + 1, LMCS_BINS - 1), depth);
}
