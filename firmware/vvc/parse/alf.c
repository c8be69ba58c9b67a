// SPDX-License-Identifier: MIT
/* A CTU's parameters for the adaptive loop filter (7.3.11.2) */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/tables/tables.h"

/* An element has a context for each count of neighbours, from 0 to 2, in each component. */
#define CONTEXTS_PER_COMPONENT 3

/*
 * condL + condA (9.3.4.2.2). @field is a member of the current CTU, and the same member of the CTUs
 * to the left and above counts if it is not 0.
 */
static int count_neighbours(const struct parser *p, const uint8_t *field)
{
	const ptrdiff_t step = sizeof(struct ctu);

	return (p->has_left && field[-step]) + (p->has_top && field[-step * p->pic->ctb_columns]);
}

static bool parse_alf_ctb_flag(struct parser *p, enum component c)
{
	return parse_bin(p, CTX_ALF_CTB + CONTEXTS_PER_COMPONENT * (int)c +
				    count_neighbours(p, &p->ctu->alf[c]));
}

static int parse_luma_set(struct parser *p)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &p->slice->params;
	const int num_aps = params->sh_num_alf_aps_ids_luma;

	if (num_aps && parse_bin(p, CTX_ALF_USE_APS))
		return ALF_FIXED_SETS +
		       params->sh_alf_aps_id_luma[cabac_bypass_truncated(&p->cabac, num_aps)];
	return cabac_bypass_truncated(&p->cabac, ALF_FIXED_SETS);
}

static void parse_chroma_filter(struct parser *p, int c)
{
	const int count = p->pic->alf.aps[p->slice->params.sh_alf_aps_id_chroma].num_chroma_filters;

	if (parse_alf_ctb_flag(p, COMPONENT_CB + c))
		p->ctu->alf[COMPONENT_CB + c] =
			1 + parse_unary(bins(p), CTX_ALF_FILTER_ALT + c, 0, count - 1);
}

static void parse_cc_filter(struct parser *p, int c)
{
	const int count = p->pic->alf.aps[p->slice->params.sh_alf_cc_aps_id[c]].num_cc_filters[c];
	uint8_t *idc = &p->ctu->cc_alf[c];
	const int context = CTX_ALF_CC_IDC + CONTEXTS_PER_COMPONENT * c + count_neighbours(p, idc);

	*idc = parse_index(bins(p), context, count);
}

void vvc_parse_ctu_alf(struct parser *p)
{
	if (!SLICE_HAS(p->slice, ALF))
		return;

	if (parse_alf_ctb_flag(p, COMPONENT_Y))
		p->ctu->alf[COMPONENT_Y] = 1 + parse_luma_set(p);
	if (SLICE_HAS(p->slice, ALF_CB))
		parse_chroma_filter(p, 0);
	if (SLICE_HAS(p->slice, ALF_CR))
		parse_chroma_filter(p, 1);
	if (SLICE_HAS(p->slice, ALF_CC_CB))
		parse_cc_filter(p, 0);
	if (SLICE_HAS(p->slice, ALF_CC_CR))
		parse_cc_filter(p, 1);
}
