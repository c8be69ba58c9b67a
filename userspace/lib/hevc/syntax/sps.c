// SPDX-License-Identifier: MIT
/* The sequence parameter set (7.3.2.2), as far as its VUI. */
#include <string.h>

#include "userspace/lib/hevc/syntax/syntax.h"
#include "userspace/lib/stream/format.h"

static void parse_format(struct bits *b, struct hevc_sps *sps)
{
	struct v4l2_ctrl_hevc_sps *c = &sps->ctrl;
	struct slvpu_format *format = &sps->format;
	uint32_t window[4] = {};

	format->chroma = READ_UE(b, c, chroma_format_idc, SLVPU_CHROMA_444);
	if (format->chroma == SLVPU_CHROMA_444)
		READ_FLAG(b, c->flags, V4L2_HEVC_SPS_FLAG_SEPARATE_COLOUR_PLANE);
	format->width = UE(b, pic_width_in_luma_samples, UE_MAX);
	format->height = UE(b, pic_height_in_luma_samples, UE_MAX);
	c->pic_width_in_luma_samples = MIN(format->width, UINT16_MAX);
	c->pic_height_in_luma_samples = MIN(format->height, UINT16_MAX);
	if (bits_flag(b)) /* conformance_window_flag */
		parse_window(b, window);
	if (!apply_window(format, window)) {
		bits_violate(b, "the conformance window is empty");
		format->crop = format_area(format);
	}
	format->luma_depth = READ_UE(b, c, bit_depth_luma_minus8, 8) + 8;
	format->chroma_depth = READ_UE(b, c, bit_depth_chroma_minus8, 8) + 8;
	format->colour = UNSPECIFIED_COLOUR;
}

static void parse_ordering(struct bits *b, struct hevc_sps *sps)
{
	struct v4l2_ctrl_hevc_sps *c = &sps->ctrl;
	const struct dpb_limits *highest = &sps->limits[c->sps_max_sub_layers_minus1];

	parse_dpb_limits(b, sps->limits, bits_flag(b), c->sps_max_sub_layers_minus1);
	c->sps_max_dec_pic_buffering_minus1 = highest->max_dec_pic_buffering_minus1;
	c->sps_max_num_reorder_pics = highest->max_num_reorder_pics;
	c->sps_max_latency_increase_plus1 = MIN(highest->max_latency_increase_plus1, UINT8_MAX);
}

static void parse_coding_tools(struct bits *b, struct hevc_sps *sps)
{
	struct v4l2_ctrl_hevc_sps *c = &sps->ctrl;

	READ_UE(b, c, log2_min_luma_coding_block_size_minus3, 3);
	READ_UE(b, c, log2_diff_max_min_luma_coding_block_size, 3);
	READ_UE(b, c, log2_min_luma_transform_block_size_minus2, 3);
	READ_UE(b, c, log2_diff_max_min_luma_transform_block_size, 3);
	READ_UE(b, c, max_transform_hierarchy_depth_inter, 4);
	READ_UE(b, c, max_transform_hierarchy_depth_intra, 4);

	if (!READ_FLAG(b, c->flags, V4L2_HEVC_SPS_FLAG_SCALING_LIST_ENABLED))
		memset(&sps->scaling, 16, sizeof(sps->scaling));
	else if (bits_flag(b)) /* sps_scaling_list_data_present_flag */
		hevc_parse_scaling_list(b, &sps->scaling);
	else
		hevc_default_scaling_list(&sps->scaling);

	READ_FLAG(b, c->flags, V4L2_HEVC_SPS_FLAG_AMP_ENABLED);
	READ_FLAG(b, c->flags, V4L2_HEVC_SPS_FLAG_SAMPLE_ADAPTIVE_OFFSET);
	if (READ_FLAG(b, c->flags, V4L2_HEVC_SPS_FLAG_PCM_ENABLED)) {
		c->pcm_sample_bit_depth_luma_minus1 = bits_u(b, 4);
		c->pcm_sample_bit_depth_chroma_minus1 = bits_u(b, 4);
		READ_UE(b, c, log2_min_pcm_luma_coding_block_size_minus3, 2);
		READ_UE(b, c, log2_diff_max_min_pcm_luma_coding_block_size, 2);
		READ_FLAG(b, c->flags, V4L2_HEVC_SPS_FLAG_PCM_LOOP_FILTER_DISABLED);
	}
}

static void parse_reference_sets(struct bits *b, struct hevc_sps *sps)
{
	struct v4l2_ctrl_hevc_sps *c = &sps->ctrl;

	READ_UE(b, c, num_short_term_ref_pic_sets, HEVC_MAX_ST_RPS);
	for (int i = 0; i < c->num_short_term_ref_pic_sets; i++)
		hevc_parse_st_rps(b, &sps->rps.st_rps[i], sps->rps.st_rps, i,
				  c->num_short_term_ref_pic_sets);
	if (READ_FLAG(b, c->flags, V4L2_HEVC_SPS_FLAG_LONG_TERM_REF_PICS_PRESENT))
		READ_UE(b, c, num_long_term_ref_pics_sps, HEVC_MAX_LT_REF_PICS_SPS);
	for (int i = 0; i < c->num_long_term_ref_pics_sps; i++) {
		struct v4l2_ctrl_hevc_ext_sps_lt_rps *lt = &sps->rps.lt[i];

		lt->lt_ref_pic_poc_lsb_sps = bits_u(b, c->log2_max_pic_order_cnt_lsb_minus4 + 4);
		READ_FLAG(b, lt->flags, V4L2_HEVC_EXT_SPS_LT_RPS_FLAG_USED_LT);
	}
}

static bool beyond_decoder(const struct hevc_sps *sps)
{
	const struct slvpu_format *format = &sps->format;

	return format->width > SLVPU_HEVC_MAX_SIZE || format->height > SLVPU_HEVC_MAX_SIZE ||
	       format->width * format->height > SLVPU_HEVC_MAX_LUMA_SAMPLES ||
	       (sps->ctrl.flags & V4L2_HEVC_SPS_FLAG_SEPARATE_COLOUR_PLANE);
}

void hevc_parse_sps(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs)
{
	struct v4l2_ctrl_hevc_sps *c = &sps->ctrl;

	memset(sps, 0, sizeof(*sps));
	c->video_parameter_set_id = bits_u(b, 4);
	c->sps_max_sub_layers_minus1 = INDEX(b, sps_max_sub_layers_minus1, HEVC_MAX_SUB_LAYERS);
	bits_skip(b, 1); /* sps_temporal_id_nesting_flag */
	hevc_parse_ptl(b, &sps->ptl, c->sps_max_sub_layers_minus1);
	c->seq_parameter_set_id = UE(b, sps_seq_parameter_set_id, HEVC_MAX_SPS - 1);
	parse_format(b, sps);
	READ_UE(b, c, log2_max_pic_order_cnt_lsb_minus4, 12);
	parse_ordering(b, sps);
	parse_coding_tools(b, sps);
	parse_reference_sets(b, sps);
	READ_FLAG(b, c->flags, V4L2_HEVC_SPS_FLAG_SPS_TEMPORAL_MVP_ENABLED);
	READ_FLAG(b, c->flags, V4L2_HEVC_SPS_FLAG_STRONG_INTRA_SMOOTHING_ENABLED);
	if (!b->fault)
		hevc_parse_sps_tail(b, sps, cpbs);

	bits_violate(b, hevc_check_profile(&sps->ptl, &sps->format));
	if (beyond_decoder(sps))
		sps->refusal = slvpu_hevc_check_sps(c);
	else
		bits_fail(b, slvpu_hevc_check_sps(c));
	if (!sps->refusal && !hevc_profile_is_supported(&sps->ptl))
		bits_violate(b, PROFILE_OVERSTATED);
}
