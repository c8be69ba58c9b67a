// SPDX-License-Identifier: MIT
/* Quantisation parameters (8.7.1) */
#include "firmware/vvc/parse/parser.h"

/* Sets the QP to qPY_PRED, for the quantisation group at @x, @y. */
void vvc_start_qp_group(struct parser *p, int x, int y)
{
	const tb_info *corner = &p->tb_info[PLANE_LUMA][diagonal_of(x, y)];
	const tb_info *left = corner - 1, *above = corner + 1;
	const bool left_in_ctb = x & p->ctb_mask, above_in_ctb = y & p->ctb_mask;
	const bool starts_ctb_row = !left_in_ctb && !above_in_ctb && !p->has_left;
	const int qp_a = left_in_ctb ? vvc_luma_qp_of(*left) : p->last_qp;
	const int qp_b = above_in_ctb ? vvc_luma_qp_of(*above) : p->last_qp;

	p->wants_qp_delta = true;
	if (starts_ctb_row && p->has_top)
		p->qp = vvc_luma_qp_of(*above);
	else
		p->qp = (qp_a + qp_b + 1) >> 1;
}

static void parse_qp_delta(struct parser *p)
{
	const int delta = parse_cu_qp_delta(bins(p), CTX_CU_QP_DELTA_ABS);

	p->wants_qp_delta = false;
	if (!add_cu_qp_delta(&p->qp, delta, qp_bd_offset(p->pic), MAX_QP))
		p->broken = true;
}

static void parse_chroma_qp_offset(struct parser *p)
{
	const struct slvpu_ctrl_vvc_pps *pps = &p->pic->pps;
	const int index = parse_chroma_qp_offset_idx(bins(p), CTX_CU_CHROMA_QP_OFFSET,
						     pps->pps_chroma_qp_offset_list_len_minus1);

	p->wants_chroma_qp_offset = false;
	p->cu_chroma_qp_offset[QP_CB] = index < 0 ? 0 : pps->pps_cb_qp_offset_list[index];
	p->cu_chroma_qp_offset[QP_CR] = index < 0 ? 0 : pps->pps_cr_qp_offset_list[index];
	p->cu_chroma_qp_offset[QP_CBCR] = index < 0 ? 0 : pps->pps_joint_cbcr_qp_offset_list[index];
}

/*
 * Reads the QP delta if the unit uses its @luma QP, and the chroma QP offset if it uses its @chroma
 * QPs. Each is coded at most once in a quantisation group.
 */
void vvc_parse_qp_changes(struct parser *p, bool luma, bool chroma)
{
	if (p->wants_qp_delta && luma && has_luma(p)) {
		parse_qp_delta(p);
		p->cu.qp = p->qp;
	}
	if (p->wants_chroma_qp_offset && chroma && has_chroma(p))
		parse_chroma_qp_offset(p);
}

/* Qp'Cb, Qp'Cr or Qp'CbCr */
int vvc_chroma_qp(const struct parser *p, enum chroma_qp which)
{
	const int offset = qp_bd_offset(p->pic);
	const int qp = p->pic->sps.chroma_qp_table[which][p->cu.qp + offset] +
		       p->slice->chroma_qp_offset[which] + p->cu_chroma_qp_offset[which];

	return iclip(qp, -offset, MAX_QP) + offset;
}
