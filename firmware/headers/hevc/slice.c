// SPDX-License-Identifier: MIT
#include <string.h>
#include <sys/param.h>

#include "firmware/headers/hevc/nal_types.h"
#include "firmware/headers/hevc/slice.h"

#define SLICE_FLAG(name) V4L2_HEVC_SLICE_PARAMS_FLAG_##name

#define MAX_REF_IDX 14

struct hevc_slice_start hevc_parse_slice_start(struct bits *b, unsigned int nal_unit_type)
{
	struct hevc_slice_start start = { .first_slice_segment_in_pic_flag = bits_flag(b) };

	start.no_output_of_prior_pics_flag = hevc_is_irap(nal_unit_type) && bits_flag(b);
	READ_UE(b, &start, slice_pic_parameter_set_id, HEVC_MAX_PPS - 1);
	return start;
}

static void parse_short_term(struct bits *b, struct hevc_slice *s,
			     const struct hevc_slice_context *context)
{
	unsigned int count = context->sps->num_short_term_ref_pic_sets;
	size_t start;

	s->short_term_ref_pic_set_sps_flag = bits_flag(b);
	if (s->short_term_ref_pic_set_sps_flag) {
		unsigned int index = INDEX(b, short_term_ref_pic_set_idx, count);

		if (context->rps)
			s->st_rps = context->rps->st_rps[index];
		s->st_rps.num_delta_pocs_of_ref_rps_idx = 0;
		return;
	}
	start = b->position;
	if (context->rps)
		hevc_parse_st_rps(b, &s->st_rps, context->rps->st_rps, count, count);
	else
		hevc_parse_st_rps_alone(b, &s->st_rps, count,
					context->decode->short_term_ref_pic_set_size);
	s->ctrl.short_term_ref_pic_set_size = b->position - start;
}

static void take_candidate(struct hevc_lt_ref *lt, const struct hevc_sps_rps *rps)
{
	const struct v4l2_ctrl_hevc_ext_sps_lt_rps *candidate = &rps->lt[lt->lt_idx_sps];

	lt->poc_lsb_lt = candidate->lt_ref_pic_poc_lsb_sps;
	lt->used_by_curr_pic_lt_flag = candidate->flags & V4L2_HEVC_EXT_SPS_LT_RPS_FLAG_USED_LT;
}

static void parse_long_term(struct bits *b, struct hevc_slice *s,
			    const struct hevc_slice_context *context)
{
	unsigned int candidates = context->sps->num_long_term_ref_pics_sps;
	unsigned int room = HEVC_MAX_REFS - s->st_rps.num_delta_pocs;
	size_t start = b->position;

	if (candidates)
		READ_UE(b, s, num_long_term_sps, MIN(candidates, room));
	s->lt_count = s->num_long_term_sps + UE(b, num_long_term_pics, room - s->num_long_term_sps);

	for (unsigned int i = 0; i < s->lt_count; i++) {
		struct hevc_lt_ref *lt = &s->lt[i];

		if (i < s->num_long_term_sps) {
			lt->lt_idx_sps = INDEX(b, lt_idx_sps, candidates);
			if (context->rps)
				take_candidate(lt, context->rps);
		} else {
			lt->poc_lsb_lt =
				bits_u(b, context->sps->log2_max_pic_order_cnt_lsb_minus4 + 4);
			lt->used_by_curr_pic_lt_flag = bits_flag(b);
		}
		lt->delta_poc_msb_present_flag = bits_flag(b);
		if (lt->delta_poc_msb_present_flag)
			READ_UE(b, lt, delta_poc_msb_cycle_lt, 1 << 28);
		if (i && i != s->num_long_term_sps)
			lt->delta_poc_msb_cycle_lt += lt[-1].delta_poc_msb_cycle_lt;
	}
	s->ctrl.long_term_ref_pic_set_size = b->position - start;
}

int hevc_count_references(const struct hevc_slice *s)
{
	int count = __builtin_popcount(s->st_rps.used_by_curr_pic);

	for (int i = 0; i < s->lt_count; i++)
		count += s->lt[i].used_by_curr_pic_lt_flag;
	return count;
}

/* ref_pic_lists_modification() (7.3.6.2) */
static void parse_list_modification(struct bits *b, struct hevc_slice *s)
{
	for (int x = 0; x < 2 && hevc_list_size(&s->ctrl, x); x++) {
		s->ref_pic_list_modification_flag[x] = bits_flag(b);
		if (s->ref_pic_list_modification_flag[x])
			for (int i = 0; i < hevc_list_size(&s->ctrl, x); i++)
				s->list_entry[x][i] = INDEX(b, list_entry, s->num_pic_total_curr);
	}
}

/* WpOffsetHalfRangeY or WpOffsetHalfRangeC */
static int offset_half_range(const struct hevc_slice_context *context, int depth)
{
	bool high_precision = context->range_flags & SLVPU_HEVC_RANGE_FLAG_HIGH_PRECISION_OFFSETS;

	return 1 << (high_precision ? depth - 1 : 7);
}

/* The weights of list @x. Offsets also go to the range control, as V4L2's holds only 8 bits. */
static void parse_weights(struct bits *b, struct hevc_slice *s,
			  const struct hevc_slice_context *context, int x)
{
	struct v4l2_hevc_pred_weight_table *t = &s->ctrl.pred_weight_table;
	int8_t *delta_luma_weight = x ? t->delta_luma_weight_l1 : t->delta_luma_weight_l0;
	int8_t *luma_offset = x ? t->luma_offset_l1 : t->luma_offset_l0;
	int8_t(*delta_chroma_weight)[2] = x ? t->delta_chroma_weight_l1 : t->delta_chroma_weight_l0;
	int8_t(*chroma_offset)[2] = x ? t->chroma_offset_l1 : t->chroma_offset_l0;
	int denom = t->luma_log2_weight_denom + t->delta_chroma_log2_weight_denom;
	int half_y = offset_half_range(context, context->sps->bit_depth_luma_minus8 + 8);
	int half_c = offset_half_range(context, context->sps->bit_depth_chroma_minus8 + 8);
	int count = hevc_list_size(&s->ctrl, x);
	uint32_t luma_weight_flags = bits_u(b, count);
	uint32_t chroma_weight_flags = context->sps->chroma_format_idc ? bits_u(b, count) : 0;

	for (int i = 0; i < count; i++) {
		uint32_t flag = 1U << (count - 1 - i);

		if (luma_weight_flags & flag) {
			delta_luma_weight[i] = SE(b, delta_luma_weight, -128, 127);
			s->range.luma_offset[x][i] = SE(b, luma_offset, -half_y, half_y - 1);
			luma_offset[i] = s->range.luma_offset[x][i];
		}
		for (int c = 0; c < 2 && (chroma_weight_flags & flag); c++) {
			int weight, offset;

			delta_chroma_weight[i][c] = SE(b, delta_chroma_weight, -128, 127);
			weight = (1 << denom) + delta_chroma_weight[i][c];
			offset = SE(b, delta_chroma_offset, -4 * half_c, 4 * half_c - 1);
			offset += half_c - (half_c * weight >> denom); /* (7-44) */
			s->range.chroma_offset[x][i][c] = MIN(MAX(offset, -half_c), half_c - 1);
			chroma_offset[i][c] = s->range.chroma_offset[x][i][c];
		}
	}
}

/* pred_weight_table() (7.3.6.3) */
static void parse_pred_weight_table(struct bits *b, struct hevc_slice *s,
				    const struct hevc_slice_context *context)
{
	struct v4l2_hevc_pred_weight_table *t = &s->ctrl.pred_weight_table;
	int denom = READ_UE(b, t, luma_log2_weight_denom, 7);

	if (context->sps->chroma_format_idc)
		READ_SE(b, t, delta_chroma_log2_weight_denom, -denom, 7 - denom);
	parse_weights(b, s, context, 0);
	parse_weights(b, s, context, 1);
}

static void parse_inter(struct bits *b, struct hevc_slice *s,
			const struct hevc_slice_context *context)
{
	const struct v4l2_ctrl_hevc_pps *pps = context->pps;
	struct v4l2_ctrl_hevc_slice_params *c = &s->ctrl;
	bool is_b = c->slice_type == V4L2_HEVC_SLICE_TYPE_B;

	if (!s->num_pic_total_curr)
		bits_fail(b, "a P or B slice has no reference picture");
	if (bits_flag(b)) { /* num_ref_idx_active_override_flag */
		READ_UE(b, c, num_ref_idx_l0_active_minus1, MAX_REF_IDX);
		if (is_b)
			READ_UE(b, c, num_ref_idx_l1_active_minus1, MAX_REF_IDX);
	} else {
		c->num_ref_idx_l0_active_minus1 = pps->num_ref_idx_l0_default_active_minus1;
		if (is_b)
			c->num_ref_idx_l1_active_minus1 = pps->num_ref_idx_l1_default_active_minus1;
	}
	if ((pps->flags & V4L2_HEVC_PPS_FLAG_LISTS_MODIFICATION_PRESENT) &&
	    s->num_pic_total_curr > 1)
		parse_list_modification(b, s);
	if (is_b)
		READ_FLAG(b, c->flags, SLICE_FLAG(MVD_L1_ZERO));
	if (pps->flags & V4L2_HEVC_PPS_FLAG_CABAC_INIT_PRESENT)
		READ_FLAG(b, c->flags, SLICE_FLAG(CABAC_INIT));
	if (c->flags & SLICE_FLAG(SLICE_TEMPORAL_MVP_ENABLED)) {
		bool collocated_from_l0_flag = !is_b || bits_flag(b);
		int size = hevc_list_size(c, !collocated_from_l0_flag);

		if (!collocated_from_l0_flag)
			c->flags &= ~SLICE_FLAG(COLLOCATED_FROM_L0);
		if (size > 1)
			READ_UE(b, c, collocated_ref_idx, size - 1);
	}
	if (slvpu_hevc_is_weighted(pps, c))
		parse_pred_weight_table(b, s, context);
	READ_UE(b, c, five_minus_max_num_merge_cand, 4);
}

static void parse_quantisation(struct bits *b, struct hevc_slice *s,
			       const struct hevc_slice_context *context)
{
	READ_SE(b, &s->ctrl, slice_qp_delta, INT8_MIN, INT8_MAX);
	if (context->pps->flags & V4L2_HEVC_PPS_FLAG_PPS_SLICE_CHROMA_QP_OFFSETS_PRESENT) {
		READ_SE(b, &s->ctrl, slice_cb_qp_offset, -12, 12);
		READ_SE(b, &s->ctrl, slice_cr_qp_offset, -12, 12);
	}
	if (context->range_flags & SLVPU_HEVC_RANGE_FLAG_CHROMA_QP_OFFSET_LIST)
		READ_FLAG(b, s->range.flags, SLVPU_HEVC_RANGE_SLICE_FLAG_CU_CHROMA_QP_OFFSET);
}

static void parse_loop_filters(struct bits *b, struct v4l2_ctrl_hevc_slice_params *c,
			       const struct v4l2_ctrl_hevc_pps *pps)
{
	bool sao = c->flags & (SLICE_FLAG(SLICE_SAO_LUMA) | SLICE_FLAG(SLICE_SAO_CHROMA));
	bool disabled = pps->flags & V4L2_HEVC_PPS_FLAG_PPS_DISABLE_DEBLOCKING_FILTER;

	c->slice_beta_offset_div2 = pps->pps_beta_offset_div2;
	c->slice_tc_offset_div2 = pps->pps_tc_offset_div2;
	if ((pps->flags & V4L2_HEVC_PPS_FLAG_DEBLOCKING_FILTER_OVERRIDE_ENABLED) &&
	    bits_flag(b)) { /* deblocking_filter_override_flag */
		disabled = bits_flag(b); /* slice_deblocking_filter_disabled_flag */
		if (!disabled) {
			READ_SE(b, c, slice_beta_offset_div2, -6, 6);
			READ_SE(b, c, slice_tc_offset_div2, -6, 6);
		}
	}
	if (disabled)
		c->flags |= SLICE_FLAG(SLICE_DEBLOCKING_FILTER_DISABLED);
	/* With both filters off the flag is not coded, and takes the value of the PPS. */
	if ((pps->flags & V4L2_HEVC_PPS_FLAG_PPS_LOOP_FILTER_ACROSS_SLICES_ENABLED) &&
	    ((disabled && !sao) || bits_flag(b)))
		c->flags |= SLICE_FLAG(SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED);
}

static void parse_independent(struct bits *b, struct hevc_slice *s,
			      const struct hevc_slice_context *context)
{
	const struct v4l2_ctrl_hevc_pps *pps = context->pps;
	const struct v4l2_ctrl_hevc_sps *sps = context->sps;
	struct v4l2_ctrl_hevc_slice_params *c = &s->ctrl;

	c->flags = SLICE_FLAG(COLLOCATED_FROM_L0); /* unless it is coded */
	bits_skip(b, pps->num_extra_slice_header_bits);
	READ_UE(b, c, slice_type, V4L2_HEVC_SLICE_TYPE_I);
	s->pic_output_flag = !(pps->flags & V4L2_HEVC_PPS_FLAG_OUTPUT_FLAG_PRESENT) || bits_flag(b);
	if (!hevc_is_idr(context->nal_unit_type)) {
		s->slice_pic_order_cnt_lsb = bits_u(b, sps->log2_max_pic_order_cnt_lsb_minus4 + 4);
		parse_short_term(b, s, context);
		if (sps->flags & V4L2_HEVC_SPS_FLAG_LONG_TERM_REF_PICS_PRESENT)
			parse_long_term(b, s, context);
		s->num_pic_total_curr = context->rps ? hevc_count_references(s) :
						       slvpu_hevc_total_curr(context->decode);
		if (sps->flags & V4L2_HEVC_SPS_FLAG_SPS_TEMPORAL_MVP_ENABLED)
			READ_FLAG(b, c->flags, SLICE_FLAG(SLICE_TEMPORAL_MVP_ENABLED));
	}
	if (sps->flags & V4L2_HEVC_SPS_FLAG_SAMPLE_ADAPTIVE_OFFSET) {
		READ_FLAG(b, c->flags, SLICE_FLAG(SLICE_SAO_LUMA));
		if (sps->chroma_format_idc)
			READ_FLAG(b, c->flags, SLICE_FLAG(SLICE_SAO_CHROMA));
	}
	if (c->slice_type != V4L2_HEVC_SLICE_TYPE_I)
		parse_inter(b, s, context);
	parse_quantisation(b, s, context);
	parse_loop_filters(b, c, pps);
}

static void parse_entry_points(struct bits *b, struct hevc_slice *s,
			       const struct hevc_slice_context *context)
{
	const struct v4l2_ctrl_hevc_sps *sps = context->sps;
	const struct v4l2_ctrl_hevc_pps *pps = context->pps;
	unsigned int rows = pps->flags & V4L2_HEVC_PPS_FLAG_ENTROPY_CODING_SYNC_ENABLED ?
				    slvpu_hevc_ctbs(sps, sps->pic_height_in_luma_samples) :
				    pps->num_tile_rows_minus1 + 1;
	struct v4l2_ctrl_hevc_slice_params *c = &s->ctrl;

	READ_UE(b, c, num_entry_point_offsets, (pps->num_tile_columns_minus1 + 1) * rows - 1);
	if (!c->num_entry_point_offsets)
		return;
	s->offset_len = UE(b, offset_len_minus1, 31) + 1;
	s->entry_points = *b;
	bits_skip(b, (size_t)c->num_entry_point_offsets * s->offset_len);
}

void hevc_read_entry_points(const struct hevc_slice *s, uint32_t *offsets)
{
	struct bits b = s->entry_points;

	for (uint32_t i = 0; i < s->ctrl.num_entry_point_offsets; i++)
		offsets[i] = bits_u(&b, s->offset_len) + 1;
}

void hevc_parse_slice(struct bits *b, struct hevc_slice *s, struct hevc_slice_start start,
		      const struct hevc_slice_context *context)
{
	const struct v4l2_ctrl_hevc_sps *sps = context->sps;
	const struct v4l2_ctrl_hevc_pps *pps = context->pps;
	struct v4l2_ctrl_hevc_slice_params *c = &s->ctrl;
	bool dependent = false;
	uint32_t address = 0;

	if (!start.first_slice_segment_in_pic_flag) {
		if (pps->flags & V4L2_HEVC_PPS_FLAG_DEPENDENT_SLICE_SEGMENT_ENABLED)
			dependent = bits_flag(b);
		address = INDEX(b, slice_segment_address,
				slvpu_hevc_ctbs(sps, sps->pic_width_in_luma_samples) *
					slvpu_hevc_ctbs(sps, sps->pic_height_in_luma_samples));
	}
	if (dependent && context->previous) {
		*s = *context->previous;
		c->flags |= SLICE_FLAG(DEPENDENT_SLICE_SEGMENT);
	} else {
		if (dependent)
			bits_fail(b, "it continues a slice that is missing");
		memset(s, 0, sizeof(*s));
		parse_independent(b, s, context);
	}
	s->start = start;
	c->slice_segment_addr = address;
	c->nal_unit_type = context->nal_unit_type;
	c->nuh_temporal_id_plus1 = context->temporal_id + 1;

	c->num_entry_point_offsets = 0;
	if (pps->flags &
	    (V4L2_HEVC_PPS_FLAG_TILES_ENABLED | V4L2_HEVC_PPS_FLAG_ENTROPY_CODING_SYNC_ENABLED))
		parse_entry_points(b, s, context);
	if (pps->flags & V4L2_HEVC_PPS_FLAG_SLICE_SEGMENT_HEADER_EXTENSION_PRESENT)
		bits_skip(b, (size_t)8 * UE(b, slice_segment_header_extension_length, 256));
	if (!bits_align(b))
		bits_fail(b, "it does not end with byte_alignment()");
	if (b->next == b->end)
		bits_fail(b, "no slice data follows it");

	c->bit_size = context->nal_size * 8;
	c->data_byte_offset = b->position / 8;
	bits_fail(b, slvpu_hevc_check_slice(sps, pps, c));
}

bool hevc_parse_slice_unit(struct bits *b, struct hevc_slice *slice,
			   struct hevc_slice_context context)
{
	unsigned int nuh_layer_id;

	context.nal_size = b->end - b->next;
	bits_skip(b, 1); /* forbidden_zero_bit */
	context.nal_unit_type = bits_u(b, 6);
	nuh_layer_id = bits_u(b, 6);
	context.temporal_id = bits_u(b, 3) - 1;
	if (b->fault || nuh_layer_id || !hevc_is_slice(context.nal_unit_type))
		return false;
	hevc_parse_slice(b, slice, hevc_parse_slice_start(b, context.nal_unit_type), &context);
	return true;
}
