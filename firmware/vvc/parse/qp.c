// SPDX-License-Identifier: MIT
/* Quantisation parameters (8.7.1) */
#include "firmware/vvc/parse/parser.h"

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
	const int delta = parse_cu_qp_delta(bins(p), CTX_CU_QP_DELTA_ABS);

	p->wants_qp_delta = false;
	if (!add_cu_qp_delta(&p->qp, delta, qp_bd_offset(p->pic), 63))
		p->broken = true;
}

static void parse_chroma_qp_offset(struct parser *p)
{
	const struct slvpu_ctrl_vvc_pps *pps = &p->pic->pps;
	const int index = parse_chroma_qp_offset_idx(bins(p), CTX_CU_CHROMA_QP_OFFSET,
						     pps->pps_chroma_qp_offset_list_len_minus1);

	p->wants_chroma_qp_offset = false;
	p->cu_chroma_qp_offset[0] = index < 0 ? 0 : pps->pps_cb_qp_offset_list[index];
	p->cu_chroma_qp_offset[1] = index < 0 ? 0 : pps->pps_cr_qp_offset_list[index];
	p->cu_chroma_qp_offset[2] = index < 0 ? 0 : pps->pps_joint_cbcr_qp_offset_list[index];
}

/* Reads what the groups still lack, given whether the unit needs each QP. */
void vvc_parse_qp_changes(struct parser *p, bool luma, bool chroma)
{
	if (p->wants_qp_delta && luma && has_luma(p)) {
		parse_qp_delta(p);
		p->cu.qp = p->qp;
	}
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
