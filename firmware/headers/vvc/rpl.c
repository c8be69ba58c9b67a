// SPDX-License-Identifier: MIT
/* The syntax of reference picture lists and their weights (7.3.8 to 7.3.10). */
#include "firmware/headers/vvc/headers.h"

/* Only with weighted prediction is there a reason to list a picture twice in a row. */
static int parse_delta_poc(struct bits *b, const struct vvc_sps *sps, int index)
{
	bool may_repeat = index && (sps->sps_weighted_pred_flag || sps->sps_weighted_bipred_flag);
	int delta = UE(b, abs_delta_poc_st, INT16_MAX) + !may_repeat;

	return delta && bits_flag(b) ? -delta : delta; /* strp_entry_sign_flag */
}

void vvc_parse_rpl(struct bits *b, const struct vvc_sps *sps, struct vvc_rpl *rpl, bool in_sps)
{
	int distance = 0;

	READ_UE(b, rpl, num_ref_entries, VVC_MAX_RPL_ENTRIES);
	rpl->ltrp_in_header_flag = !in_sps || (sps->sps_long_term_ref_pics_flag &&
					       rpl->num_ref_entries && bits_flag(b));
	for (int i = 0; i < rpl->num_ref_entries; i++) {
		struct vvc_rpl_entry *entry = &rpl->entries[i];

		if (sps->sps_inter_layer_prediction_enabled_flag && bits_flag(b)) {
			*entry = (struct vvc_rpl_entry){ .kind = VVC_INTER_LAYER };
			UE(b, ilrp_idx, SLVPU_VVC_MAX_LAYERS - 2);
		} else if (!sps->sps_long_term_ref_pics_flag ||
			   bits_flag(b)) { /* st_ref_pic_flag */
			distance += parse_delta_poc(b, sps, i);
			*entry = (struct vvc_rpl_entry){ distance, .kind = VVC_SHORT_TERM };
		} else {
			*entry = (struct vvc_rpl_entry){ .kind = VVC_LONG_TERM };
			if (!rpl->ltrp_in_header_flag)
				entry->value = bits_u(b, sps->poc_lsb_bits);
		}
	}
}

static void parse_long_term_entries(struct bits *b, const struct vvc_sps *sps, struct vvc_rpl *rpl)
{
	uint32_t cycle = 0;

	for (int i = 0; i < rpl->num_ref_entries; i++) {
		struct vvc_rpl_entry *entry = &rpl->entries[i];

		if (entry->kind != VVC_LONG_TERM)
			continue;
		if (rpl->ltrp_in_header_flag)
			entry->value = bits_u(b, sps->poc_lsb_bits);
		entry->msb_present = bits_flag(b);
		if (entry->msb_present)
			cycle += UE(b, delta_poc_msb_cycle_lt, 1U << (32 - sps->poc_lsb_bits));
		entry->msb_cycle = cycle;
	}
}

void vvc_parse_ref_pic_lists(struct bits *b, const struct vvc_active *a, struct vvc_rpl rpls[2])
{
	bool rpl_sps_flag = false;
	unsigned int index = 0;

	/* What list 1 does not send, it takes from list 0. */
	for (int x = 0; x < 2; x++) {
		unsigned int count = a->sps.sps_num_ref_pic_lists[x];
		bool sent = !x || a->pps.pps_rpl1_idx_present_flag;

		if (sent || !count)
			rpl_sps_flag = count && bits_flag(b);
		if (rpl_sps_flag) {
			if (sent || count == 1)
				index = INDEX(b, rpl_idx, count);
			if (index >= count)
				bits_fail(b, "rpl_idx is out of range");
			rpls[x] = a->sps.rpls[x][index];
		} else {
			vvc_parse_rpl(b, &a->sps, &rpls[x], false);
		}
		parse_long_term_entries(b, &a->sps, &rpls[x]);
	}
}

struct vvc_wanted vvc_describe_entry(const struct vvc_rpl_entry *entry, const struct vvc_sps *sps,
				     uint32_t current)
{
	uint32_t lsb_mask = (1U << sps->poc_lsb_bits) - 1;
	uint32_t msb = (current & ~lsb_mask) - (entry->msb_cycle << sps->poc_lsb_bits);

	if (entry->kind != VVC_LONG_TERM)
		return (struct vvc_wanted){ current + entry->value, UINT32_MAX };
	if (entry->msb_present)
		return (struct vvc_wanted){ msb + entry->value, UINT32_MAX };
	return (struct vvc_wanted){ entry->value, lsb_mask };
}

static uint16_t parse_weight_flags(struct bits *b, int count)
{
	uint16_t flags = 0;

	for (int i = 0; i < count; i++)
		READ_FLAG(b, flags, 1 << i);
	return flags;
}

static void parse_chroma_weight(struct bits *b, int log2_denom, int16_t *weight, int16_t *offset)
{
	int value;

	*weight += SE(b, delta_chroma_weight, -128, 127);
	value = 128 + SE(b, delta_chroma_offset, -4 * 128, 4 * 127) - (128 * *weight >> log2_denom);
	*offset = MAX(MIN(value, 127), -128);
}

static void parse_list_weights(struct bits *b, struct slvpu_vvc_pred_weight_table *w, int x,
			       int count, bool chroma)
{
	w->luma_weight_flags[x] = parse_weight_flags(b, count);
	w->chroma_weight_flags[x] = parse_weight_flags(b, chroma ? count : 0);
	for (int i = 0; i < SLVPU_VVC_MAX_ACTIVE_REFS; i++) {
		w->luma_weight[x][i] = 1 << w->luma_log2_weight_denom;
		if (w->luma_weight_flags[x] >> i & 1) {
			w->luma_weight[x][i] += SE(b, delta_luma_weight, -128, 127);
			w->luma_offset[x][i] = SE(b, luma_offset, -128, 127);
		}
		for (int c = 0; c < 2; c++) {
			w->chroma_weight[x][i][c] = 1 << w->chroma_log2_weight_denom;
			if (w->chroma_weight_flags[x] >> i & 1)
				parse_chroma_weight(b, w->chroma_log2_weight_denom,
						    &w->chroma_weight[x][i][c],
						    &w->chroma_offset[x][i][c]);
		}
	}
}

void vvc_parse_weights(struct bits *b, const struct vvc_active *a, struct vvc_slice *slice)
{
	struct slvpu_vvc_pred_weight_table *w = &slice->ctrl.pred_weight_table;
	int denom = READ_UE(b, w, luma_log2_weight_denom, 7);
	bool chroma = a->sps.ctrl.sps_chroma_format_idc;

	w->chroma_log2_weight_denom = denom;
	if (chroma)
		w->chroma_log2_weight_denom +=
			SE(b, delta_chroma_log2_weight_denom, -denom, 7 - denom);
	for (int x = 0; x < 2; x++) {
		int entries = MIN(slice->rpls[x].num_ref_entries, SLVPU_VVC_MAX_ACTIVE_REFS);
		int count = slice->ctrl.num_ref_idx_active[x];

		if (x && (!(a->pps.ctrl.flags & PPS_FLAG(WEIGHTED_BIPRED)) || !entries))
			count = 0;
		else if (a->pps.pps_wp_info_in_ph_flag)
			count = UE(b, num_weights, entries);
		parse_list_weights(b, w, x, count, chroma);
	}
}
