// SPDX-License-Identifier: MIT
/* sao() (7.3.8.3) */
#include "firmware/hevc/parser.h"
#include "firmware/sao.h"

void hevc_parse_sao(struct parser *p)
{
	const struct picture *pic = p->pic;
	const bool used[MAX_PLANES] = { SLICE_HAS(p->slice, SLICE_SAO_LUMA),
					SLICE_HAS(p->slice, SLICE_SAO_CHROMA) && pic->planes > 1 };
	const int log2_scale[MAX_PLANES] = { pic->range.log2_sao_offset_scale_luma,
					     pic->range.log2_sao_offset_scale_chroma };
	struct ctu *ctu = p->ctu;

	if (!used[PLANE_LUMA] && !used[PLANE_CHROMA])
		return;

	if (p->has_left && parse_bin(p, CTX_SAO_MERGE))
		memcpy(ctu->sao, ctu[-1].sao, sizeof(ctu->sao));
	else if (p->has_top && parse_bin(p, CTX_SAO_MERGE))
		memcpy(ctu->sao, ctu[-pic->ctb_columns].sao, sizeof(ctu->sao));
	else
		for (int i = 0; i < MAX_PLANES; i++)
			if (used[i] && parse_bin(p, CTX_SAO_TYPE))
				sao_parse(&ctu->sao[i], &p->cabac, i, pic->plane[i].depth,
					  log2_scale[i]);
}
