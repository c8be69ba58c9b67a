// SPDX-License-Identifier: MIT
/* sao() (7.3.8.3, 7.4.9.3) */
#include "firmware/hevc/parser.h"

static void parse_offsets(struct parser *p, struct sao *sao, int plane, int component)
{
	const struct picture *pic = p->pic;
	const int max = (1 << (imin(pic->plane[plane].depth, 10) - 5)) - 1;
	const int scale = 1 << (plane ? pic->range.log2_sao_offset_scale_chroma :
					pic->range.log2_sao_offset_scale_luma);
	int offset[4];

	for (int i = 0; i < 4; i++)
		offset[i] = cabac_bypass_unary(&p->cabac, max) * scale;

	if (sao->type == SAO_BAND) {
		for (int i = 0; i < 4; i++)
			if (offset[i] && cabac_bypass(&p->cabac))
				offset[i] = -offset[i];
		sao->band_position[component] = cabac_bypass_bits(&p->cabac, 5);
	} else {
		offset[2] = -offset[2];
		offset[3] = -offset[3];
		if (!component)
			sao->type += cabac_bypass_bits(&p->cabac, 2);
	}
	for (int i = 0; i < 4; i++)
		sao->offset[component][i] = (int16_t)offset[i];
}

static void parse_plane(struct parser *p, struct sao *sao, int plane)
{
	static const int16_t no_offsets[2][4];

	if (!parse_bin(p, CTX_SAO_TYPE))
		return;
	sao->type = cabac_bypass(&p->cabac) ? SAO_EDGE_HORIZONTAL : SAO_BAND;

	parse_offsets(p, sao, plane, 0);
	if (plane == PLANE_CHROMA) {
		parse_offsets(p, sao, plane, 1);
	} else {
		sao->band_position[1] = sao->band_position[0];
		memcpy(sao->offset[1], sao->offset[0], sizeof(sao->offset[0]));
	}
	if (!memcmp(sao->offset, no_offsets, sizeof(no_offsets)))
		sao->type = SAO_NONE;
}

void hevc_parse_sao(struct parser *p)
{
	const bool luma = SLICE_HAS(p->slice, SLICE_SAO_LUMA);
	const bool chroma = SLICE_HAS(p->slice, SLICE_SAO_CHROMA) && p->pic->planes > 1;
	struct ctu *ctu = p->ctu;

	if (!luma && !chroma)
		return;

	if (p->has_left && parse_bin(p, CTX_SAO_MERGE)) {
		memcpy(ctu->sao, ctu[-1].sao, sizeof(ctu->sao));
	} else if (p->has_top && parse_bin(p, CTX_SAO_MERGE)) {
		memcpy(ctu->sao, ctu[-p->pic->ctb_columns].sao, sizeof(ctu->sao));
	} else {
		if (luma)
			parse_plane(p, &ctu->sao[PLANE_LUMA], PLANE_LUMA);
		if (chroma)
			parse_plane(p, &ctu->sao[PLANE_CHROMA], PLANE_CHROMA);
	}
}
