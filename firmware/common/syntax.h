/* SPDX-License-Identifier: MIT */
/*
 * The syntax elements that H.265 and H.266 code alike, though with different probability models.
 * A codec's parser.h includes this after it has defined struct parser, parse_bin() and the CTX_
 * names used here. Clauses are those of H.265.
 */
#ifndef FIRMWARE_COMMON_SYNTAX_H
#define FIRMWARE_COMMON_SYNTAX_H

#include "firmware/common/sao.h"

/* inter_pred_idc, as a mask of lists. */
enum {
	USES_L0 = 1,
	USES_L1 = 2,
	USES_BOTH = 3
};

/* initType (9.3.2.2) */
static inline int context_init_type(bool is_i, bool is_b, bool cabac_init_flag)
{
	return is_i ? 0 : 1 + (is_b != cabac_init_flag);
}

/* Counts ones up to a zero or up to @max. Each bin's context lies @step after the one before. */
static ALWAYS_INLINE int parse_unary(struct parser *p, int context, int step, int max)
{
	int count = 0;

	while (count < max && parse_bin(p, context + step * count))
		count++;
	return count;
}

/* The same code with a context for the first bin only, as many indices have it. */
static inline int parse_index(struct parser *p, int context, int max)
{
	return max > 0 && parse_bin(p, context) ? 1 + cabac_bypass_unary(&p->cabac, max - 1) : 0;
}

static inline int parse_ref_idx(struct parser *p, int num_refs)
{
	if (num_refs < 2 || !parse_bin(p, CTX_REF_IDX))
		return 0;
	return 1 + parse_index(p, CTX_REF_IDX + 1, num_refs - 2);
}

/* mvd_coding() (7.3.8.9). The codecs end a long abs_mvd_minus2 differently. */
static ALWAYS_INLINE void parse_mvd_coding(struct parser *p, int mvd[2],
					   int (*abs_mvd_minus2)(struct parser *p))
{
	for (int i = 0; i < 2; i++)
		mvd[i] = (int)parse_bin(p, CTX_ABS_MVD_GREATER0);
	for (int i = 0; i < 2; i++)
		if (mvd[i])
			mvd[i] += (int)parse_bin(p, CTX_ABS_MVD_GREATER1);
	for (int i = 0; i < 2; i++) {
		if (!mvd[i])
			continue;
		if (mvd[i] == 2)
			mvd[i] += abs_mvd_minus2(p);
		mvd[i] = cabac_bypass_sign(&p->cabac, mvd[i]);
	}
}

/* Adds CuQpDeltaVal (7.4.9.10) to the QP, which wraps within -@bd_offset to @max_qp (8.6.1). */
static inline void parse_qp_delta(struct parser *p, int bd_offset, int max_qp)
{
	const int count = bd_offset + max_qp + 1;
	int delta;

	p->wants_qp_delta = false;
	if (!parse_bin(p, CTX_CU_QP_DELTA_ABS))
		return;
	delta = 1 + parse_unary(p, CTX_CU_QP_DELTA_ABS + 1, 0, 4);
	if (delta == 5)
		delta += cabac_bypass_golomb(&p->cabac, 0);
	delta = cabac_bypass_sign(&p->cabac, delta);

	if (delta < -count / 2 || delta >= count / 2) {
		p->broken = true;
		return;
	}
	p->qp += delta;
	if (p->qp < -bd_offset)
		p->qp += count;
	else if (p->qp > max_qp)
		p->qp -= count;
}

/* cu_chroma_qp_offset_idx, or -1 if cu_chroma_qp_offset_flag is 0. */
static inline int parse_chroma_qp_offset_idx(struct parser *p, int list_len_minus1)
{
	p->wants_chroma_qp_offset = false;
	if (!parse_bin(p, CTX_CU_CHROMA_QP_OFFSET))
		return -1;
	return parse_unary(p, CTX_CU_CHROMA_QP_OFFSET_IDX, 0, list_len_minus1);
}

/* sao() (7.3.8.3), for the planes that the slice uses it in. */
static inline void parse_sao(struct parser *p, bool luma, bool chroma, int log2_luma_scale,
			     int log2_chroma_scale)
{
	const bool used[MAX_PLANES] = { luma, chroma && p->pic->planes > 1 };
	struct ctu *ctu = p->ctu;

	if (!used[PLANE_LUMA] && !used[PLANE_CHROMA])
		return;

	if (p->has_left && parse_bin(p, CTX_SAO_MERGE))
		memcpy(ctu->sao, ctu[-1].sao, sizeof(ctu->sao));
	else if (p->has_top && parse_bin(p, CTX_SAO_MERGE))
		memcpy(ctu->sao, ctu[-p->pic->ctb_columns].sao, sizeof(ctu->sao));
	else
		for (int i = 0; i < MAX_PLANES; i++)
			if (used[i] && parse_bin(p, CTX_SAO_TYPE))
				sao_parse(&ctu->sao[i], &p->cabac, i, p->pic->plane[i].depth,
					  i ? log2_chroma_scale : log2_luma_scale);
}

#endif
