/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * What the accelerator accepts as HEVC controls. The driver applies these rules to refuse a request
 * early, and the firmware applies them again because it trusts no guest.
 *
 * Each check returns NULL, or a constant string that names the field at fault. A check may rely on
 * the checks of the structures that come before its own in the argument list. Ranges are those of
 * H.265 clause 7.4, unless a comment says otherwise.
 */
#ifndef FIRMWARE_RULES_HEVC_H
#define FIRMWARE_RULES_HEVC_H

#include <linux/types.h>
#include <linux/v4l2-controls.h>

#include "firmware/rules/rules.h"
#include "uapi/slvpu-hevc-range.h"

/* Picture size and tiles are those of level 6.2 (table A.8), which allows 600 slice segments. */
#define SLVPU_HEVC_MIN_SIZE 8
#define SLVPU_HEVC_MAX_SIZE 16888
#define SLVPU_HEVC_MAX_LUMA_SAMPLES 35651584
#define SLVPU_HEVC_MAX_TILE_COLUMNS 20
#define SLVPU_HEVC_MAX_TILE_ROWS 22
#define SLVPU_HEVC_MAX_SLICES 1024

/* In ref_idx_l0 and ref_idx_l1: a picture that the client does not have. */
#define SLVPU_HEVC_MISSING_REFERENCE 0xff

/**
 * struct slvpu_hevc_controls - the control payloads of one request
 * @sps: V4L2_CID_STATELESS_HEVC_SPS
 * @pps: V4L2_CID_STATELESS_HEVC_PPS
 * @decode: V4L2_CID_STATELESS_HEVC_DECODE_PARAMS
 * @scaling: V4L2_CID_STATELESS_HEVC_SCALING_MATRIX; may be NULL unless the SPS enables the lists
 * @range: the range extensions, or NULL
 * @slices: V4L2_CID_STATELESS_HEVC_SLICE_PARAMS, in decoding order
 * @range_slices: the range extensions of @slices, or NULL
 * @num_slices: elements in @slices and @range_slices
 */
struct slvpu_hevc_controls {
	const struct v4l2_ctrl_hevc_sps *sps;
	const struct v4l2_ctrl_hevc_pps *pps;
	const struct v4l2_ctrl_hevc_decode_params *decode;
	const struct v4l2_ctrl_hevc_scaling_matrix *scaling;
	const struct slvpu_ctrl_hevc_range_params *range;
	const struct v4l2_ctrl_hevc_slice_params *slices;
	const struct slvpu_ctrl_hevc_range_slice_params *range_slices;
	__u32 num_slices;
};

static inline int slvpu_hevc_log2_ctb_size(const struct v4l2_ctrl_hevc_sps *sps)
{
	return sps->log2_min_luma_coding_block_size_minus3 + 3 +
	       sps->log2_diff_max_min_luma_coding_block_size;
}

/* How many CTBs cover a length in luma samples. */
static inline int slvpu_hevc_ctbs(const struct v4l2_ctrl_hevc_sps *sps, int samples)
{
	int log2_ctb = slvpu_hevc_log2_ctb_size(sps);

	return (samples + (1 << log2_ctb) - 1) >> log2_ctb;
}

static inline const char *slvpu_hevc_check_pcm(const struct v4l2_ctrl_hevc_sps *sps)
{
	int log2_max = sps->log2_min_pcm_luma_coding_block_size_minus3 + 3 +
		       sps->log2_diff_max_min_pcm_luma_coding_block_size;

	if (sps->pcm_sample_bit_depth_luma_minus1 > sps->bit_depth_luma_minus8 + 7 ||
	    sps->pcm_sample_bit_depth_chroma_minus1 > sps->bit_depth_chroma_minus8 + 7)
		return "the PCM bit depth is above the picture's";
	if (log2_max > 5)
		return "the PCM block size is out of range";
	return NULL;
}

/* The fields that decide the capture formats. */
static inline const char *slvpu_hevc_check_format(const struct v4l2_ctrl_hevc_sps *sps)
{
	int width = sps->pic_width_in_luma_samples;
	int height = sps->pic_height_in_luma_samples;

	if (slvpu_outside(width, SLVPU_HEVC_MIN_SIZE, SLVPU_HEVC_MAX_SIZE) ||
	    slvpu_outside(height, SLVPU_HEVC_MIN_SIZE, SLVPU_HEVC_MAX_SIZE))
		return "the picture's width or height is outside the limits of 8 to 16888";
	if (width * height > SLVPU_HEVC_MAX_LUMA_SAMPLES)
		return "the picture is above the limit of 35651584 luma samples";
	if (sps->chroma_format_idc > 3)
		return "chroma_format_idc is out of range";
	/* No profile allows them. */
	if (sps->flags & V4L2_HEVC_SPS_FLAG_SEPARATE_COLOUR_PLANE)
		return "separate colour planes are not supported";
	if (sps->bit_depth_luma_minus8 > 8 || sps->bit_depth_chroma_minus8 > 8)
		return "the bit depth is above 16";
	return NULL;
}

static inline const char *slvpu_hevc_check_sps(const struct v4l2_ctrl_hevc_sps *sps)
{
	int width = sps->pic_width_in_luma_samples;
	int height = sps->pic_height_in_luma_samples;
	int log2_ctb = slvpu_hevc_log2_ctb_size(sps);
	int log2_min_cb = sps->log2_min_luma_coding_block_size_minus3 + 3;
	int log2_min_tb = sps->log2_min_luma_transform_block_size_minus2 + 2;
	int log2_max_tb = log2_min_tb + sps->log2_diff_max_min_luma_transform_block_size;
	const char *why = slvpu_hevc_check_format(sps);

	if (why)
		return why;
	if (slvpu_outside(log2_ctb, 4, 6))
		return "the CTB size is not 16, 32 or 64";
	if ((width | height) & ((1 << log2_min_cb) - 1))
		return "the picture size is no multiple of the smallest coding block";
	if (log2_min_tb >= log2_min_cb || log2_max_tb > 5 || log2_max_tb > log2_ctb)
		return "the transform block sizes are out of range";
	if (sps->max_transform_hierarchy_depth_inter > log2_ctb - log2_min_tb ||
	    sps->max_transform_hierarchy_depth_intra > log2_ctb - log2_min_tb)
		return "max_transform_hierarchy_depth is out of range";
	if (sps->log2_max_pic_order_cnt_lsb_minus4 > 12)
		return "log2_max_pic_order_cnt_lsb_minus4 is out of range";
	if (sps->sps_max_sub_layers_minus1 > 6)
		return "sps_max_sub_layers_minus1 is out of range";
	if (sps->sps_max_dec_pic_buffering_minus1 >= V4L2_HEVC_DPB_ENTRIES_NUM_MAX)
		return "sps_max_dec_pic_buffering_minus1 is out of range";
	if (sps->num_short_term_ref_pic_sets > 64 || sps->num_long_term_ref_pics_sps > 32)
		return "the SPS has too many reference picture sets or long-term pictures";
	return sps->flags & V4L2_HEVC_SPS_FLAG_PCM_ENABLED ? slvpu_hevc_check_pcm(sps) : NULL;
}

/* Whether the first @count tiles leave at least one of @ctbs for the last. */
static inline int slvpu_hevc_tiles_fit(const struct v4l2_ctrl_hevc_pps *pps,
				       const __u8 *size_minus1, int count, int ctbs)
{
	int used = count;
	int i;

	if (!(pps->flags & V4L2_HEVC_PPS_FLAG_UNIFORM_SPACING))
		for (i = 0; i < count; i++)
			used += size_minus1[i];
	return used < ctbs;
}

static inline const char *slvpu_hevc_check_tiles(const struct v4l2_ctrl_hevc_sps *sps,
						 const struct v4l2_ctrl_hevc_pps *pps)
{
	if (pps->num_tile_columns_minus1 >= SLVPU_HEVC_MAX_TILE_COLUMNS ||
	    pps->num_tile_rows_minus1 >= SLVPU_HEVC_MAX_TILE_ROWS)
		return "the picture is above the limit of 20 by 22 tiles";
	if (!slvpu_hevc_tiles_fit(pps, pps->column_width_minus1, pps->num_tile_columns_minus1,
				  slvpu_hevc_ctbs(sps, sps->pic_width_in_luma_samples)) ||
	    !slvpu_hevc_tiles_fit(pps, pps->row_height_minus1, pps->num_tile_rows_minus1,
				  slvpu_hevc_ctbs(sps, sps->pic_height_in_luma_samples)))
		return "the tiles do not fit the picture";
	return NULL;
}

static inline const char *slvpu_hevc_check_pps(const struct v4l2_ctrl_hevc_sps *sps,
					       const struct v4l2_ctrl_hevc_pps *pps)
{
	if (pps->num_ref_idx_l0_default_active_minus1 > 14 ||
	    pps->num_ref_idx_l1_default_active_minus1 > 14)
		return "num_ref_idx_default_active_minus1 is out of range";
	if (slvpu_outside(pps->init_qp_minus26, -26 - 6 * sps->bit_depth_luma_minus8, 25))
		return "init_qp_minus26 is out of range";
	if (pps->diff_cu_qp_delta_depth > sps->log2_diff_max_min_luma_coding_block_size)
		return "diff_cu_qp_delta_depth is out of range";
	if (slvpu_outside(pps->pps_cb_qp_offset, -12, 12) ||
	    slvpu_outside(pps->pps_cr_qp_offset, -12, 12))
		return "pps_cb_qp_offset or pps_cr_qp_offset is out of range";
	if (slvpu_outside(pps->pps_beta_offset_div2, -6, 6) ||
	    slvpu_outside(pps->pps_tc_offset_div2, -6, 6))
		return "pps_beta_offset_div2 or pps_tc_offset_div2 is out of range";
	if (pps->log2_parallel_merge_level_minus2 + 2 > slvpu_hevc_log2_ctb_size(sps))
		return "log2_parallel_merge_level_minus2 is out of range";
	if (pps->flags & V4L2_HEVC_PPS_FLAG_TILES_ENABLED)
		return slvpu_hevc_check_tiles(sps, pps);
	return NULL;
}

static inline const char *slvpu_hevc_check_range(const struct v4l2_ctrl_hevc_sps *sps,
						 const struct slvpu_ctrl_hevc_range_params *range)
{
	int luma_scale = range->log2_sao_offset_scale_luma;
	int chroma_scale = range->log2_sao_offset_scale_chroma;
	int i;

	if ((range->flags & ~SLVPU_HEVC_RANGE_FLAGS) ||
	    slvpu_any_set(range->reserved, sizeof(range->reserved)))
		return "a reserved field of the range extension is not zero";
	if (range->log2_max_transform_skip_block_size_minus2 > 3)
		return "log2_max_transform_skip_block_size_minus2 is out of range";
	if ((range->flags & SLVPU_HEVC_RANGE_FLAG_CROSS_COMPONENT_PREDICTION) &&
	    sps->chroma_format_idc != 3)
		return "cross-component prediction needs 4:4:4";
	if (range->diff_cu_chroma_qp_offset_depth > sps->log2_diff_max_min_luma_coding_block_size)
		return "diff_cu_chroma_qp_offset_depth is out of range";
	if (range->chroma_qp_offset_list_len_minus1 > 5)
		return "chroma_qp_offset_list_len_minus1 is out of range";
	for (i = 0; i <= range->chroma_qp_offset_list_len_minus1; i++)
		if (slvpu_outside(range->cb_qp_offset_list[i], -12, 12) ||
		    slvpu_outside(range->cr_qp_offset_list[i], -12, 12))
			return "cb_qp_offset_list or cr_qp_offset_list is out of range";
	if ((luma_scale && luma_scale > sps->bit_depth_luma_minus8 - 2) ||
	    (chroma_scale && chroma_scale > sps->bit_depth_chroma_minus8 - 2))
		return "log2_sao_offset_scale is out of range";
	return NULL;
}

/* NumPicTotalCurr */
static inline int slvpu_hevc_total_curr(const struct v4l2_ctrl_hevc_decode_params *decode)
{
	return decode->num_poc_st_curr_before + decode->num_poc_st_curr_after +
	       decode->num_poc_lt_curr;
}

static inline const char *slvpu_hevc_check_decode(const struct v4l2_ctrl_hevc_decode_params *decode)
{
	if (decode->num_active_dpb_entries > V4L2_HEVC_DPB_ENTRIES_NUM_MAX)
		return "num_active_dpb_entries is out of range";
	if (slvpu_hevc_total_curr(decode) > V4L2_HEVC_DPB_ENTRIES_NUM_MAX)
		return "the reference picture set has more than 16 pictures";
	return NULL;
}

/* An index past the active DPB entries is no fault of the request: it is a missing reference. */
static inline const char *slvpu_hevc_check_list(const __u8 *ref_idx, int active_minus1)
{
	int i;

	if (active_minus1 > 14)
		return "num_ref_idx_active_minus1 is out of range";
	for (i = 0; i <= active_minus1; i++)
		if (ref_idx[i] >= V4L2_HEVC_DPB_ENTRIES_NUM_MAX &&
		    ref_idx[i] != SLVPU_HEVC_MISSING_REFERENCE)
			return "a reference list entry is out of range";
	return NULL;
}

static inline int slvpu_hevc_is_weighted(const struct v4l2_ctrl_hevc_pps *pps,
					 const struct v4l2_ctrl_hevc_slice_params *slice)
{
	if (slice->slice_type == V4L2_HEVC_SLICE_TYPE_B)
		return !!(pps->flags & V4L2_HEVC_PPS_FLAG_WEIGHTED_BIPRED);
	return slice->slice_type == V4L2_HEVC_SLICE_TYPE_P &&
	       (pps->flags & V4L2_HEVC_PPS_FLAG_WEIGHTED_PRED);
}

static inline const char *slvpu_hevc_check_inter(const struct v4l2_ctrl_hevc_pps *pps,
						 const struct v4l2_ctrl_hevc_slice_params *slice)
{
	const struct v4l2_hevc_pred_weight_table *weights = &slice->pred_weight_table;
	int denom = weights->luma_log2_weight_denom;
	int last_collocated = slice->num_ref_idx_l0_active_minus1;
	const char *why;

	why = slvpu_hevc_check_list(slice->ref_idx_l0, slice->num_ref_idx_l0_active_minus1);
	if (why)
		return why;
	if (slice->slice_type == V4L2_HEVC_SLICE_TYPE_B) {
		why = slvpu_hevc_check_list(slice->ref_idx_l1, slice->num_ref_idx_l1_active_minus1);
		if (why)
			return why;
		if (!(slice->flags & V4L2_HEVC_SLICE_PARAMS_FLAG_COLLOCATED_FROM_L0))
			last_collocated = slice->num_ref_idx_l1_active_minus1;
	}
	if ((slice->flags & V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_TEMPORAL_MVP_ENABLED) &&
	    slice->collocated_ref_idx > last_collocated)
		return "collocated_ref_idx is out of range";
	if (slice->five_minus_max_num_merge_cand > 4)
		return "five_minus_max_num_merge_cand is out of range";
	if (slvpu_hevc_is_weighted(pps, slice) &&
	    (denom > 7 || slvpu_outside(denom + weights->delta_chroma_log2_weight_denom, 0, 7)))
		return "a prediction weight's denominator is out of range";
	return NULL;
}

static inline const char *slvpu_hevc_check_slice(const struct v4l2_ctrl_hevc_sps *sps,
						 const struct v4l2_ctrl_hevc_pps *pps,
						 const struct v4l2_ctrl_hevc_slice_params *slice)
{
	__u32 ctbs = slvpu_hevc_ctbs(sps, sps->pic_width_in_luma_samples) *
		     slvpu_hevc_ctbs(sps, sps->pic_height_in_luma_samples);
	int qp = 26 + pps->init_qp_minus26 + slice->slice_qp_delta;

	if (slice->slice_segment_addr >= ctbs)
		return "slice_segment_addr is outside the picture";
	/* The other fields are taken from the independent slice segment before it. */
	if (slice->flags & V4L2_HEVC_SLICE_PARAMS_FLAG_DEPENDENT_SLICE_SEGMENT)
		return NULL;
	if (slice->slice_type > V4L2_HEVC_SLICE_TYPE_I)
		return "slice_type is out of range";
	if (slvpu_outside(qp, -6 * sps->bit_depth_luma_minus8, 51))
		return "slice_qp_delta is out of range";
	if (slvpu_outside(slice->slice_cb_qp_offset, -12, 12) ||
	    slvpu_outside(slice->slice_cr_qp_offset, -12, 12))
		return "slice_cb_qp_offset or slice_cr_qp_offset is out of range";
	if (slvpu_outside(slice->slice_beta_offset_div2, -6, 6) ||
	    slvpu_outside(slice->slice_tc_offset_div2, -6, 6))
		return "slice_beta_offset_div2 or slice_tc_offset_div2 is out of range";
	if (slice->slice_type != V4L2_HEVC_SLICE_TYPE_I)
		return slvpu_hevc_check_inter(pps, slice);
	return NULL;
}

static inline const char *slvpu_hevc_check_range_slice(
	const struct slvpu_ctrl_hevc_range_slice_params *slice)
{
	if ((slice->flags & ~SLVPU_HEVC_RANGE_SLICE_FLAGS) ||
	    slvpu_any_set(slice->reserved, sizeof(slice->reserved)))
		return "a reserved field of a slice's range extension is not zero";
	return NULL;
}

/* The rules for all but the slices. */
static inline const char *slvpu_hevc_check_picture(const struct slvpu_hevc_controls *c)
{
	const char *why = slvpu_hevc_check_sps(c->sps);

	if (!why)
		why = slvpu_hevc_check_pps(c->sps, c->pps);
	if (!why && c->range)
		why = slvpu_hevc_check_range(c->sps, c->range);
	if (!why)
		why = slvpu_hevc_check_decode(c->decode);
	if (why)
		return why;
	if ((c->sps->flags & V4L2_HEVC_SPS_FLAG_SCALING_LIST_ENABLED) && !c->scaling)
		return "scaling lists are enabled but not given";
	return NULL;
}

/* The rules for all but where the slices are. */
static inline const char *slvpu_hevc_check_headers(const struct slvpu_hevc_controls *c)
{
	const char *why = slvpu_hevc_check_picture(c);
	__u32 i;

	if (why)
		return why;
	if (!c->num_slices || c->num_slices > SLVPU_HEVC_MAX_SLICES)
		return "the number of slice segments is outside the limits of 1 to 1024";

	for (i = 0; !why && i < c->num_slices; i++) {
		why = slvpu_hevc_check_slice(c->sps, c->pps, &c->slices[i]);
		if (!why && c->range_slices)
			why = slvpu_hevc_check_range_slice(&c->range_slices[i]);
	}
	return why;
}

/**
 * slvpu_hevc_check_controls() - apply every rule to a job
 * @c: its controls
 * @payload_size: its bytes of bitstream, in which the slices follow each other without gaps
 *
 * Return: NULL if the job may be decoded, or else why not.
 */
static inline const char *slvpu_hevc_check_controls(const struct slvpu_hevc_controls *c,
						    __u64 payload_size)
{
	const char *why = slvpu_hevc_check_headers(c);
	__u64 bytes = 0;
	__u32 i;

	if (why)
		return why;
	for (i = 0; i < c->num_slices; i++) {
		if (c->slices[i].data_byte_offset >= c->slices[i].bit_size / 8)
			return "data_byte_offset is past the end of the slice";
		bytes += c->slices[i].bit_size / 8;
	}
	return bytes > payload_size ? "the slices reach past the end of the payload" : NULL;
}

#endif
