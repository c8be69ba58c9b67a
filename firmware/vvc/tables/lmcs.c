// SPDX-License-Identifier: MIT
/* The tables of luma mapping with chroma scaling (7.4.3.19, 8.7.5.2, 8.8.2). */
#include "firmware/vvc/picture.h"

/* @last is the highest piece that a sample can be in. */
static void finish_map(struct luma_map *map, int first, int last, int depth)
{
	const int log2_part = depth - 5, max = (1 << depth) - 1;

	/* The standard lets at most one piece start inside each 32nd of the range. */
	for (int part = 0, piece = first; part < 2 * LMCS_BINS; part++) {
		int end = (part + 1) << log2_part;

		while (piece < last && map->in[piece + 1] <= part << log2_part)
			piece++;
		if (piece < last)
			end = imin(end, map->in[piece + 1]);
		map->step[part] = (int16_t)(((piece + 1) << log2_part) - end);
	}

	for (int x = 0; x <= max; x++) {
		const int piece = luma_piece(map, x, depth);
		const int rise = ((x - map->in[piece]) * map->slope[piece] + 1024) >> 11;

		map->table[x] = iclip(map->out[piece] + rise, 0, max);
	}
}

void vvc_setup_lmcs(struct lmcs *lmcs, const struct slvpu_ctrl_vvc_lmcs *aps, int depth)
{
	const int log2_bin = depth - 4, bin = 1 << log2_bin;
	const int first = aps->lmcs_min_bin_idx, last = LMCS_BINS - 1 - aps->lmcs_delta_max_bin_idx;
	struct luma_map *forward = &lmcs->forward, *inverse = &lmcs->inverse;
	int pivot = 0;

	for (int i = 0; i < LMCS_BINS; i++) {
		const int codewords = i < first || i > last ? 0 : bin + aps->lmcs_delta_cw[i];

		forward->in[i] = (int16_t)(i * bin);
		forward->out[i] = (int16_t)pivot;
		forward->slope[i] = (int16_t)(codewords << (11 - log2_bin));
		inverse->in[i] = forward->out[i];
		inverse->out[i] = forward->in[i];
		inverse->slope[i] = (int16_t)(codewords ? (bin << 11) / codewords : 0);
		lmcs->chroma_scale[i] =
			(int16_t)(codewords ? (bin << 11) / (codewords + aps->lmcs_delta_crs) :
					      1 << 11);
		pivot += codewords;
	}
	finish_map(forward, 0, LMCS_BINS - 1, depth);
	finish_map(inverse, first, imin(last + 1, LMCS_BINS - 1), depth);
}
