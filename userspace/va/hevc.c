// SPDX-License-Identifier: MIT
/* VA-API's HEVC parameters as V4L2 controls. */
#include <string.h>

#include "firmware/rules/hevc.h"
#include "userspace/lib/hevc/hevc.h"
#include "userspace/lib/hevc/syntax/syntax.h"
#include "userspace/va/codec.h"
#include "userspace/va/hevc.h"

#define VA_REFS 15
#define VA_RPS_CURR                                                               \
	(VA_PICTURE_HEVC_RPS_ST_CURR_BEFORE | VA_PICTURE_HEVC_RPS_ST_CURR_AFTER | \
	 VA_PICTURE_HEVC_RPS_LT_CURR)

#define SPS_FLAG(name, set) ((set) ? V4L2_HEVC_SPS_FLAG_##name : 0)
#define PPS_FLAG(name, set) ((set) ? V4L2_HEVC_PPS_FLAG_##name : 0)
#define SLICE_FLAG(name, set) ((set) ? V4L2_HEVC_SLICE_PARAMS_FLAG_##name : 0)

/* An initialiser for a field that has the same name in @from. */
#define SAME(from, field) .field = (from)->field

/* Copies an array to one that is at least as long. */
#define COPY(to, from) memcpy(to, from, sizeof(from))

static const char no_memory[] = "out of memory";

static struct v4l2_ctrl_hevc_sps convert_sps(const VAPictureParameterBufferHEVC *p)
{
	const typeof(p->slice_parsing_fields.bits) *parse = &p->slice_parsing_fields.bits;
	const typeof(p->pic_fields.bits) *pic = &p->pic_fields.bits;
	struct v4l2_ctrl_hevc_sps sps = {
		SAME(p, pic_width_in_luma_samples),
		SAME(p, pic_height_in_luma_samples),
		SAME(p, bit_depth_luma_minus8),
		SAME(p, bit_depth_chroma_minus8),
		SAME(p, log2_max_pic_order_cnt_lsb_minus4),
		SAME(p, sps_max_dec_pic_buffering_minus1),
		SAME(p, log2_min_luma_coding_block_size_minus3),
		SAME(p, log2_diff_max_min_luma_coding_block_size),
		SAME(p, max_transform_hierarchy_depth_inter),
		SAME(p, max_transform_hierarchy_depth_intra),
		SAME(p, num_short_term_ref_pic_sets),
		SAME(pic, chroma_format_idc),
		.log2_min_luma_transform_block_size_minus2 =
			p->log2_min_transform_block_size_minus2,
		.log2_diff_max_min_luma_transform_block_size =
			p->log2_diff_max_min_transform_block_size,
		.num_long_term_ref_pics_sps = p->num_long_term_ref_pic_sps,
		/* VA-API gives neither, so they are as large as they may be. */
		.sps_max_num_reorder_pics = p->sps_max_dec_pic_buffering_minus1,
		.sps_max_sub_layers_minus1 = HEVC_MAX_SUB_LAYERS - 1,
	};

	sps.flags =
		SPS_FLAG(SEPARATE_COLOUR_PLANE, pic->separate_colour_plane_flag) |
		SPS_FLAG(SCALING_LIST_ENABLED, pic->scaling_list_enabled_flag) |
		SPS_FLAG(AMP_ENABLED, pic->amp_enabled_flag) |
		SPS_FLAG(SAMPLE_ADAPTIVE_OFFSET, parse->sample_adaptive_offset_enabled_flag) |
		SPS_FLAG(PCM_ENABLED, pic->pcm_enabled_flag) |
		SPS_FLAG(PCM_LOOP_FILTER_DISABLED, pic->pcm_loop_filter_disabled_flag) |
		SPS_FLAG(LONG_TERM_REF_PICS_PRESENT, parse->long_term_ref_pics_present_flag) |
		SPS_FLAG(SPS_TEMPORAL_MVP_ENABLED, parse->sps_temporal_mvp_enabled_flag) |
		SPS_FLAG(STRONG_INTRA_SMOOTHING_ENABLED, pic->strong_intra_smoothing_enabled_flag);
	if (pic->pcm_enabled_flag) {
		sps.pcm_sample_bit_depth_luma_minus1 = p->pcm_sample_bit_depth_luma_minus1;
		sps.pcm_sample_bit_depth_chroma_minus1 = p->pcm_sample_bit_depth_chroma_minus1;
		sps.log2_min_pcm_luma_coding_block_size_minus3 =
			p->log2_min_pcm_luma_coding_block_size_minus3;
		sps.log2_diff_max_min_pcm_luma_coding_block_size =
			p->log2_diff_max_min_pcm_luma_coding_block_size;
	}
	return sps;
}

static uint64_t pps_flags(const VAPictureParameterBufferHEVC *p)
{
	const typeof(p->slice_parsing_fields.bits) *parse = &p->slice_parsing_fields.bits;
	const typeof(p->pic_fields.bits) *pic = &p->pic_fields.bits;
	bool deblocking_control = parse->deblocking_filter_override_enabled_flag ||
				  parse->pps_disable_deblocking_filter_flag ||
				  p->pps_beta_offset_div2 || p->pps_tc_offset_div2;

	return PPS_FLAG(DEPENDENT_SLICE_SEGMENT_ENABLED,
			parse->dependent_slice_segments_enabled_flag) |
	       PPS_FLAG(OUTPUT_FLAG_PRESENT, parse->output_flag_present_flag) |
	       PPS_FLAG(SIGN_DATA_HIDING_ENABLED, pic->sign_data_hiding_enabled_flag) |
	       PPS_FLAG(CABAC_INIT_PRESENT, parse->cabac_init_present_flag) |
	       PPS_FLAG(CONSTRAINED_INTRA_PRED, pic->constrained_intra_pred_flag) |
	       PPS_FLAG(TRANSFORM_SKIP_ENABLED, pic->transform_skip_enabled_flag) |
	       PPS_FLAG(CU_QP_DELTA_ENABLED, pic->cu_qp_delta_enabled_flag) |
	       PPS_FLAG(PPS_SLICE_CHROMA_QP_OFFSETS_PRESENT,
			parse->pps_slice_chroma_qp_offsets_present_flag) |
	       PPS_FLAG(WEIGHTED_PRED, pic->weighted_pred_flag) |
	       PPS_FLAG(WEIGHTED_BIPRED, pic->weighted_bipred_flag) |
	       PPS_FLAG(TRANSQUANT_BYPASS_ENABLED, pic->transquant_bypass_enabled_flag) |
	       PPS_FLAG(TILES_ENABLED, pic->tiles_enabled_flag) |
	       PPS_FLAG(ENTROPY_CODING_SYNC_ENABLED, pic->entropy_coding_sync_enabled_flag) |
	       PPS_FLAG(LOOP_FILTER_ACROSS_TILES_ENABLED,
			pic->loop_filter_across_tiles_enabled_flag) |
	       PPS_FLAG(PPS_LOOP_FILTER_ACROSS_SLICES_ENABLED,
			pic->pps_loop_filter_across_slices_enabled_flag) |
	       PPS_FLAG(DEBLOCKING_FILTER_OVERRIDE_ENABLED,
			parse->deblocking_filter_override_enabled_flag) |
	       PPS_FLAG(PPS_DISABLE_DEBLOCKING_FILTER, parse->pps_disable_deblocking_filter_flag) |
	       PPS_FLAG(LISTS_MODIFICATION_PRESENT, parse->lists_modification_present_flag) |
	       PPS_FLAG(SLICE_SEGMENT_HEADER_EXTENSION_PRESENT,
			parse->slice_segment_header_extension_present_flag) |
	       PPS_FLAG(DEBLOCKING_FILTER_CONTROL_PRESENT, deblocking_control);
}

/* VA-API spells out uniform spacing, and has no room for the last of the most tiles. */
static bool convert_tile_sizes(uint8_t *to, const uint16_t *from, int count)
{
	for (int i = 0; i < count; i++) {
		if (from[i] > UINT8_MAX)
			return false;
		to[i] = from[i];
	}
	return true;
}

static const char *convert_pps(struct v4l2_ctrl_hevc_pps *pps, const struct v4l2_ctrl_hevc_sps *sps,
			       const VAPictureParameterBufferHEVC *p)
{
	*pps = (struct v4l2_ctrl_hevc_pps){
		SAME(p, num_extra_slice_header_bits),
		SAME(p, num_ref_idx_l0_default_active_minus1),
		SAME(p, num_ref_idx_l1_default_active_minus1),
		SAME(p, init_qp_minus26),
		SAME(p, diff_cu_qp_delta_depth),
		SAME(p, pps_cb_qp_offset),
		SAME(p, pps_cr_qp_offset),
		SAME(p, pps_beta_offset_div2),
		SAME(p, pps_tc_offset_div2),
		SAME(p, log2_parallel_merge_level_minus2),
		.flags = pps_flags(p),
	};
	if (!p->pic_fields.bits.tiles_enabled_flag)
		return NULL;
	pps->num_tile_columns_minus1 = p->num_tile_columns_minus1;
	pps->num_tile_rows_minus1 = p->num_tile_rows_minus1;
	if (p->num_tile_columns_minus1 > ARRAY_SIZE(p->column_width_minus1) ||
	    p->num_tile_rows_minus1 > ARRAY_SIZE(p->row_height_minus1) ||
	    !convert_tile_sizes(pps->column_width_minus1, p->column_width_minus1,
				p->num_tile_columns_minus1) ||
	    !convert_tile_sizes(pps->row_height_minus1, p->row_height_minus1,
				p->num_tile_rows_minus1))
		return "the tiles are too many or too large for the V4L2 control";
	hevc_fill_tile_sizes(pps, sps);
	return NULL;
}

static bool is_valid(const VAPictureHEVC *reference)
{
	return !(reference->flags & VA_PICTURE_HEVC_INVALID) &&
	       reference->picture_id != VA_INVALID_SURFACE;
}

/* The entry of the V4L2 DPB for one of ReferenceFrames. */
static uint8_t dpb_index(const struct v4l2_ctrl_hevc_decode_params *c,
			 const VAPictureParameterBufferHEVC *p, unsigned int index)
{
	if (index >= VA_REFS || !is_valid(&p->ReferenceFrames[index]))
		return SLVPU_HEVC_MISSING_REFERENCE;
	for (int i = 0; i < c->num_active_dpb_entries; i++)
		if (c->dpb[i].pic_order_cnt_val == p->ReferenceFrames[index].pic_order_cnt)
			return i;
	return SLVPU_HEVC_MISSING_REFERENCE;
}

/* 8.3.2 lists the nearest picture first. */
static void add_by_distance(const struct v4l2_ctrl_hevc_decode_params *c, uint8_t *set,
			    uint8_t *size, uint8_t index)
{
	int32_t order_count = c->dpb[index].pic_order_cnt_val;
	bool before = order_count < c->pic_order_cnt_val;
	int at = (*size)++;

	for (; at && (c->dpb[set[at - 1]].pic_order_cnt_val < order_count) == before; at--)
		set[at] = set[at - 1];
	set[at] = index;
}

/*
 * Gives @refs the picture behind each entry. FFmpeg also lists the pictures that a stream has kept
 * from before its start. They are left out, since hantro fails on any entry that it has not decoded.
 */
static struct v4l2_ctrl_hevc_decode_params convert_decode(const VAPictureParameterBufferHEVC *p,
							  const struct context *context,
							  struct picture **refs)
{
	const typeof(p->slice_parsing_fields.bits) *parse = &p->slice_parsing_fields.bits;
	struct v4l2_ctrl_hevc_decode_params c = {
		.pic_order_cnt_val = p->CurrPic.pic_order_cnt,
		.short_term_ref_pic_set_size = p->st_rps_bits,
		.flags = (parse->RapPicFlag ? V4L2_HEVC_DECODE_PARAM_FLAG_IRAP_PIC : 0) |
			 (parse->IdrPicFlag ? V4L2_HEVC_DECODE_PARAM_FLAG_IDR_PIC : 0),
	};

	for (int i = 0; i < VA_REFS; i++) {
		const VAPictureHEVC *from = &p->ReferenceFrames[i];
		uint8_t index = c.num_active_dpb_entries;

		if (!is_valid(from))
			continue;
		refs[index] = picture_ref(
			context_find_reference(context, from->picture_id, from->pic_order_cnt));
		if (!refs[index] && !(from->flags & VA_RPS_CURR))
			continue;
		c.dpb[c.num_active_dpb_entries++] = (struct v4l2_hevc_dpb_entry){
			.timestamp = picture_timestamp(refs[index]),
			.flags = from->flags & VA_PICTURE_HEVC_LONG_TERM_REFERENCE ?
					 V4L2_HEVC_DPB_ENTRY_LONG_TERM_REFERENCE :
					 0,
			.pic_order_cnt_val = from->pic_order_cnt,
		};
		if (from->flags & VA_PICTURE_HEVC_RPS_ST_CURR_BEFORE)
			add_by_distance(&c, c.poc_st_curr_before, &c.num_poc_st_curr_before, index);
		else if (from->flags & VA_PICTURE_HEVC_RPS_ST_CURR_AFTER)
			add_by_distance(&c, c.poc_st_curr_after, &c.num_poc_st_curr_after, index);
		else if (from->flags & VA_PICTURE_HEVC_RPS_LT_CURR)
			c.poc_lt_curr[c.num_poc_lt_curr++] = index;
	}
	return c;
}

static const char *set_picture(struct backend_job *job, const void *picture,
			       const struct context *context)
{
	const VAPictureParameterBufferHEVC *p = picture;
	struct v4l2_ctrl_hevc_decode_params decode;
	struct v4l2_ctrl_hevc_sps sps = convert_sps(p);
	struct slvpu_frame *frame = &job->picture->frame;
	struct v4l2_ctrl_hevc_pps pps;
	const char *why = slvpu_hevc_check_sps(&sps) ?: convert_pps(&pps, &sps, p);

	if (why)
		return why;
	picture_drop_refs(job->picture);
	decode = convert_decode(p, context, job->picture->refs);
	frame->order_count = decode.pic_order_cnt_val;
	frame->format = (struct slvpu_format){
		.width = sps.pic_width_in_luma_samples,
		.height = sps.pic_height_in_luma_samples,
		.chroma = sps.chroma_format_idc,
		.luma_depth = sps.bit_depth_luma_minus8 + 8,
		.chroma_depth = sps.bit_depth_chroma_minus8 + 8,
	};

	job->dpb_size = sps.sps_max_dec_pic_buffering_minus1 + 1;
	job->essential = 1 << HEVC_CONTROL_SPS | 1 << HEVC_CONTROL_PPS | 1 << HEVC_CONTROL_DECODE;
	if (p->pic_fields.bits.scaling_list_enabled_flag)
		job->essential |= 1 << HEVC_CONTROL_SCALING;
	if (buffer_set(&job->controls[HEVC_CONTROL_SPS], &sps, sizeof(sps)) ||
	    buffer_set(&job->controls[HEVC_CONTROL_PPS], &pps, sizeof(pps)) ||
	    buffer_set(&job->controls[HEVC_CONTROL_DECODE], &decode, sizeof(decode)))
		return no_memory;
	return NULL;
}

/* Both have the coefficients in raster order. */
static const char *set_matrix(struct backend_job *job, const void *data)
{
	const VAIQMatrixBufferHEVC *matrix = data;
	struct v4l2_ctrl_hevc_scaling_matrix c;

	COPY(c.scaling_list_4x4, matrix->ScalingList4x4);
	COPY(c.scaling_list_8x8, matrix->ScalingList8x8);
	COPY(c.scaling_list_16x16, matrix->ScalingList16x16);
	COPY(c.scaling_list_32x32, matrix->ScalingList32x32);
	COPY(c.scaling_list_dc_coef_16x16, matrix->ScalingListDC16x16);
	COPY(c.scaling_list_dc_coef_32x32, matrix->ScalingListDC32x32);
	return buffer_set(&job->controls[HEVC_CONTROL_SCALING], &c, sizeof(c)) ? no_memory : NULL;
}

static void convert_weights(struct v4l2_hevc_pred_weight_table *t,
			    const VASliceParameterBufferHEVC *s)
{
	t->luma_log2_weight_denom = s->luma_log2_weight_denom;
	t->delta_chroma_log2_weight_denom = s->delta_chroma_log2_weight_denom;
	COPY(t->delta_luma_weight_l0, s->delta_luma_weight_l0);
	COPY(t->delta_luma_weight_l1, s->delta_luma_weight_l1);
	COPY(t->luma_offset_l0, s->luma_offset_l0);
	COPY(t->luma_offset_l1, s->luma_offset_l1);
	COPY(t->delta_chroma_weight_l0, s->delta_chroma_weight_l0);
	COPY(t->delta_chroma_weight_l1, s->delta_chroma_weight_l1);
	COPY(t->chroma_offset_l0, s->ChromaOffsetL0);
	COPY(t->chroma_offset_l1, s->ChromaOffsetL1);
}

static void convert_inter(struct v4l2_ctrl_hevc_slice_params *c,
			  const struct v4l2_ctrl_hevc_decode_params *decode,
			  const VAPictureParameterBufferHEVC *p,
			  const VASliceParameterBufferHEVC *s)
{
	uint8_t *lists[2] = { c->ref_idx_l0, c->ref_idx_l1 };

	c->num_ref_idx_l0_active_minus1 = s->num_ref_idx_l0_active_minus1;
	if (c->slice_type == V4L2_HEVC_SLICE_TYPE_B)
		c->num_ref_idx_l1_active_minus1 = s->num_ref_idx_l1_active_minus1;
	if (s->LongSliceFlags.fields.slice_temporal_mvp_enabled_flag)
		c->collocated_ref_idx = s->collocated_ref_idx;
	c->five_minus_max_num_merge_cand = s->five_minus_max_num_merge_cand;
	for (int x = 0; x < 2; x++)
		for (int i = 0; i < MIN(hevc_list_size(c, x), VA_REFS); i++)
			lists[x][i] = dpb_index(decode, p, s->RefPicList[x][i]);
	convert_weights(&c->pred_weight_table, s);
}

static struct v4l2_ctrl_hevc_slice_params convert_slice(
	const struct v4l2_ctrl_hevc_decode_params *decode, const VAPictureParameterBufferHEVC *p,
	const VASliceParameterBufferHEVC *s, const struct nal_header *header)
{
	const typeof(s->LongSliceFlags.fields) *f = &s->LongSliceFlags.fields;
	bool is_b = f->slice_type == V4L2_HEVC_SLICE_TYPE_B;
	bool is_i = f->slice_type == V4L2_HEVC_SLICE_TYPE_I;
	struct v4l2_ctrl_hevc_slice_params c = {
		.data_byte_offset = s->slice_data_byte_offset,
		.nal_unit_type = header->type,
		.nuh_temporal_id_plus1 = header->temporal_id + 1,
		.slice_pic_order_cnt = p->CurrPic.pic_order_cnt,
		.slice_segment_addr = s->slice_segment_address,
		.short_term_ref_pic_set_size = p->st_rps_bits,
		SAME(f, slice_type),
		SAME(s, slice_qp_delta),
		SAME(s, slice_cb_qp_offset),
		SAME(s, slice_cr_qp_offset),
		SAME(s, slice_beta_offset_div2),
		SAME(s, slice_tc_offset_div2),
	};

	/* Not every client infers what is absent (7.4.7.1). FFmpeg keeps an earlier slice's values. */
	if (f->slice_deblocking_filter_disabled_flag) {
		c.slice_beta_offset_div2 = p->pps_beta_offset_div2;
		c.slice_tc_offset_div2 = p->pps_tc_offset_div2;
	}
	c.flags = SLICE_FLAG(SLICE_SAO_LUMA, f->slice_sao_luma_flag) |
		  SLICE_FLAG(SLICE_SAO_CHROMA, f->slice_sao_chroma_flag) |
		  SLICE_FLAG(SLICE_TEMPORAL_MVP_ENABLED, f->slice_temporal_mvp_enabled_flag) |
		  SLICE_FLAG(MVD_L1_ZERO, f->mvd_l1_zero_flag && is_b) |
		  SLICE_FLAG(CABAC_INIT, f->cabac_init_flag && !is_i) |
		  SLICE_FLAG(COLLOCATED_FROM_L0, f->collocated_from_l0_flag || !is_b ||
							 !f->slice_temporal_mvp_enabled_flag) |
		  SLICE_FLAG(SLICE_DEBLOCKING_FILTER_DISABLED,
			     f->slice_deblocking_filter_disabled_flag) |
		  SLICE_FLAG(SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED,
			     f->slice_loop_filter_across_slices_enabled_flag) |
		  SLICE_FLAG(DEPENDENT_SLICE_SEGMENT, f->dependent_slice_segment_flag);
	if (!is_i)
		convert_inter(&c, decode, p, s);
	return c;
}

static const char *add_slice(struct backend_job *job, const void *picture, const void *parameters,
			     const uint8_t *data, size_t size)
{
	const VASliceParameterBufferHEVC *s = parameters;
	struct job_slice slice = { .size = s->slice_data_size };
	struct v4l2_ctrl_hevc_slice_params c;
	struct nal_header header;
	struct nal nal;

	if (s->slice_data_flag != VA_SLICE_DATA_FLAG_ALL)
		return "a slice is split over several buffers";
	if (s->slice_data_offset > size || slice.size > size - s->slice_data_offset ||
	    slice.size > NAL_MAX_SIZE)
		return "a slice reaches past the end of its buffer";
	/* FFmpeg passes on the zeros that follow a unit in a byte stream (B.2). */
	while (slice.size && !data[s->slice_data_offset + slice.size - 1])
		slice.size--;
	nal = (struct nal){ data + s->slice_data_offset, .size = slice.size };
	if (nal.size < NAL_HEADER_SIZE || !hevc_codec.parse_nal_header(&nal, &header) ||
	    !header.is_slice)
		return "slice data does not start with the header of a slice's NAL unit";

	c = convert_slice(job->controls[HEVC_CONTROL_DECODE].data, picture, s, &header);
	c.bit_size = nal.size * 8;
	if (buffer_append(&job->controls[HEVC_CONTROL_SLICES], &c, sizeof(c)) ||
	    buffer_append(&job->bitstream, nal.data, nal.size) ||
	    buffer_append(&job->slices, &slice, sizeof(slice)))
		return no_memory;
	return NULL;
}

static const char *check(struct backend_job *job)
{
	const struct buffer *scaling = &job->controls[HEVC_CONTROL_SCALING];
	struct slvpu_hevc_controls controls = {
		.sps = job->controls[HEVC_CONTROL_SPS].data,
		.pps = job->controls[HEVC_CONTROL_PPS].data,
		.decode = job->controls[HEVC_CONTROL_DECODE].data,
		.scaling = scaling->size ? scaling->data : NULL,
		.slices = job->controls[HEVC_CONTROL_SLICES].data,
		.num_slices = job_slice_count(job),
	};
	const char *why = slvpu_hevc_check_controls(&controls, job->bitstream.size);

	if (why)
		return why;
	return va_hevc_read_headers(job) ? no_memory : NULL;
}

static const struct va_profile profiles[] = {
	{ VAProfileHEVCMain, VA_RT_FORMAT_YUV420, VA_RT_FORMAT_YUV420 },
	{ VAProfileHEVCMain10, VA_RT_FORMAT_YUV420_10,
	  VA_RT_FORMAT_YUV420 | VA_RT_FORMAT_YUV420_10 },
};

const struct va_codec va_hevc = {
	.codec = &hevc_codec,
	.profiles = profiles,
	.profile_count = ARRAY_SIZE(profiles),
	.min_size = SLVPU_HEVC_MIN_SIZE,
	.picture_size = sizeof(VAPictureParameterBufferHEVC),
	.matrix_size = sizeof(VAIQMatrixBufferHEVC),
	.slice_size = sizeof(VASliceParameterBufferHEVC),
	.set_picture = set_picture,
	.set_matrix = set_matrix,
	.add_slice = add_slice,
	.check = check,
};
