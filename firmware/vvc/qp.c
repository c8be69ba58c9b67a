// SPDX-License-Identifier: MIT
/* Quantisation parameters (8.7.1) */
#include "firmware/vvc/parser.h"

void vvc_start_qp_group(struct parser *p, int x, int y)
{
	const trace *corner = &p->traces[PLANE_LUMA][diagonal_of(x, y)];
	const int left = x & p->ctb_mask ? vvc_trace_qp(corner[-1]) : p->last_qp;
	const int above = y & p->ctb_mask ? vvc_trace_qp(corner[1]) : p->last_qp;

	p->wants_qp_delta = true;
	if (!((x | y) & p->ctb_mask) && !p->has_left && p->has_top)
		p->qp = vvc_trace_qp(corner[1]);
	else
		p->qp = (left + above + 1) >> 1;
}

static void parse_qp_delta(struct parser *p)
{
	const int offset = qp_bd_offset(p->pic);
	int delta = 0;

	p->wants_qp_delta = false;
	while (delta < 5 && parse_bin(p, CTX_CU_QP_DELTA_ABS + (delta > 0)))
		delta++;
	if (!delta)
		return;
	if (delta == 5)
		delta += cabac_bypass_golomb(&p->cabac, 0);
	delta *= 1 - 2 * (int)cabac_bypass(&p->cabac);

	if (delta < -(32 + offset / 2) || delta > 31 + offset / 2) {
		p->broken = true;
		return;
	}
	p->qp = (p->qp + delta + 64 + 2 * offset) % (64 + offset) - offset;
	p->cu.qp = p->qp;
}

static void parse_chroma_qp_offset(struct parser *p)
{
	const struct slvpu_ctrl_vvc_pps *pps = &p->pic->pps;
	const bool listed = parse_bin(p, CTX_CU_CHROMA_QP_OFFSET);
	int index = 0;

	while (listed && index < pps->pps_chroma_qp_offset_list_len_minus1 &&
	       parse_bin(p, CTX_CU_CHROMA_QP_OFFSET_IDX))
		index++;
	p->cu_chroma_qp_offset[0] = listed ? pps->pps_cb_qp_offset_list[index] : 0;
	p->cu_chroma_qp_offset[1] = listed ? pps->pps_cr_qp_offset_list[index] : 0;
	p->cu_chroma_qp_offset[2] = listed ? pps->pps_joint_cbcr_qp_offset_list[index] : 0;
	p->wants_chroma_qp_offset = false;
}

/* Reads what the groups still lack, given whether the unit needs each QP. */
void vvc_parse_qp_changes(struct parser *p, bool luma, bool chroma)
{
	if (p->wants_qp_delta && luma && has_luma(p))
		parse_qp_delta(p);
	if (p->wants_chroma_qp_offset && chroma && has_chroma(p))
		parse_chroma_qp_offset(p);
}

int vvc_chroma_qp(const struct parser *p, int index)
{
	const int offset = qp_bd_offset(p->pic);
	const int qp = p->pic->sps.chroma_qp_table[index][p->cu.qp + offset] +
		       p->slice->chroma_qp_offset[index] + p->cu_chroma_qp_offset[index];

	return iclip(qp, -offset, 63) + offset;
}
