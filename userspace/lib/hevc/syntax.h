/* SPDX-License-Identifier: MIT */
/*
 * The parameter sets of H.265 and the structures within them. An element that a V4L2 control holds
 * is parsed straight into that control. Each parser leaves its fault in the reader.
 */
#ifndef USERSPACE_LIB_HEVC_SYNTAX_H
#define USERSPACE_LIB_HEVC_SYNTAX_H

#include <stddef.h>

#include "uapi/slvpu-hevc-rules.h"
#include "userspace/lib/bits.h"
#include "userspace/lib/buffer.h"
#include "userspace/lib/dpb.h"

#define HEVC_MAX_VPS 16
#define HEVC_MAX_SPS 16
#define HEVC_MAX_PPS 64
#define HEVC_MAX_SUB_LAYERS 7
#define HEVC_MAX_LAYER_SETS 1024
#define HEVC_MAX_ST_RPS 64
#define HEVC_MAX_LT_REF_PICS_SPS 32
#define HEVC_MAX_REFS 16

/* Among the eight flags that say which extensions an SPS or PPS has. */
#define HEVC_RANGE_EXTENSION 0x80

/* profile_tier_level() */
struct hevc_ptl {
	uint8_t general_profile_space;
	bool general_tier_flag;
	uint8_t general_profile_idc;
	uint32_t general_profile_compatibility_flags; /* flag 0 is the top bit */
	uint8_t general_level_idc;
};

void hevc_parse_ptl(struct bits *b, struct hevc_ptl *ptl, int max_sub_layers_minus1);
const char *hevc_profile_name(const struct hevc_ptl *ptl);
bool hevc_profile_is_supported(const struct hevc_ptl *ptl);
bool hevc_profile_has_extensions(const struct hevc_ptl *ptl);

/* The loop over sub-layers of a VPS or SPS. Returns NULL, or a rule that the values break. */
const char *hevc_parse_ordering(struct bits *b, struct dpb_limits *limits,
				int max_sub_layers_minus1);

/* One turn of the loop in sub_layer_hrd_parameters(). It has no padding, for memcmp(). */
struct hevc_cpb {
	uint32_t bit_rate_value_minus1;
	uint32_t cpb_size_value_minus1;
	uint32_t cpb_size_du_value_minus1;
	uint32_t bit_rate_du_value_minus1;
	uint8_t cbr_flag;
	uint8_t is_vcl;
	uint16_t temporal_id;
};

struct hevc_hrd_common {
	uint8_t nal_hrd_parameters_present_flag;
	uint8_t vcl_hrd_parameters_present_flag;
	uint8_t sub_pic_hrd_params_present_flag;
	uint8_t tick_divisor_minus2;
	uint8_t du_cpb_removal_delay_increment_length_minus1;
	uint8_t sub_pic_cpb_params_in_pic_timing_sei_flag;
	uint8_t dpb_output_delay_du_length_minus1;
	uint8_t bit_rate_scale;
	uint8_t cpb_size_scale;
	uint8_t cpb_size_du_scale;
	uint8_t initial_cpb_removal_delay_length_minus1;
	uint8_t au_cpb_removal_delay_length_minus1;
	uint8_t dpb_output_delay_length_minus1;
};

struct hevc_hrd_sub_layer {
	uint8_t fixed_pic_rate_general_flag;
	uint8_t fixed_pic_rate_within_cvs_flag;
	uint16_t elemental_duration_in_tc_minus1;
	uint8_t low_delay_hrd_flag;
	uint8_t cpb_cnt_minus1;
};

/* hrd_parameters(). Its CPBs are a run in an array that the parameter set keeps. */
struct hevc_hrd {
	uint16_t hrd_layer_set_idx;
	struct hevc_hrd_common common;
	struct hevc_hrd_sub_layer sub_layers[HEVC_MAX_SUB_LAYERS];
	uint32_t first_cpb;
	uint32_t cpb_count;
};

/* Appends to @cpbs, unless that is NULL. Without @common_present, @hrd has the common part. */
void hevc_parse_hrd(struct bits *b, struct hevc_hrd *hrd, bool common_present,
		    int max_sub_layers_minus1, struct buffer *cpbs);

/**
 * struct hevc_vps - video_parameter_set_rbsp(), short of its extension
 * @layer_sets: for each set, a uint64_t with a bit for each nuh_layer_id in it
 * @hrds: a &struct hevc_hrd for each hrd_parameters()
 * @cpbs: their &struct hevc_cpb
 * @violation: NULL, or a broken rule that did not stop the parsing
 */
struct hevc_vps {
	uint8_t vps_video_parameter_set_id;
	bool vps_base_layer_internal_flag;
	uint8_t vps_max_layers_minus1;
	uint8_t vps_max_sub_layers_minus1;
	bool vps_temporal_id_nesting_flag;
	struct hevc_ptl ptl;
	struct dpb_limits limits[HEVC_MAX_SUB_LAYERS];
	uint8_t vps_max_layer_id;
	uint16_t vps_num_layer_sets_minus1;
	bool vps_timing_info_present_flag;
	uint32_t vps_num_units_in_tick;
	uint32_t vps_time_scale;
	bool vps_poc_proportional_to_timing_flag;
	uint32_t vps_num_ticks_poc_diff_one_minus1;
	uint16_t vps_num_hrd_parameters;
	struct buffer layer_sets;
	struct buffer hrds;
	struct buffer cpbs;
	const char *violation;
};

/* @vps is zeroed or was parsed before, and its memory is used again. */
void hevc_parse_vps(struct bits *b, struct hevc_vps *vps);
void hevc_free_vps(struct hevc_vps *vps);

/* st_ref_pic_set(), as (7-59) to (7-68) derive it: DeltaPocS0, then DeltaPocS1. */
struct hevc_st_rps {
	uint8_t num_negative_pics;
	uint8_t num_delta_pocs;
	uint8_t num_delta_pocs_of_ref_rps_idx;
	uint16_t used_by_curr_pic; /* a bit for each */
	int32_t delta_poc[HEVC_MAX_REFS];
};

/* Reads set number @index; that is @count in a slice header. @sets are the @count of the SPS. */
void hevc_parse_st_rps(struct bits *b, struct hevc_st_rps *rps, const struct hevc_st_rps *sets,
		       unsigned int index, unsigned int count);

void hevc_parse_scaling_list(struct bits *b, struct v4l2_ctrl_hevc_scaling_matrix *matrix);
void hevc_default_scaling_list(struct v4l2_ctrl_hevc_scaling_matrix *matrix);

/* What is kept of vui_parameters(), beside the fields of &struct slvpu_format. */
struct hevc_vui {
	bool field_seq_flag;
	bool frame_field_info_present_flag;
	bool vui_hrd_parameters_present_flag;
	struct hevc_hrd hrd;
};

/**
 * struct hevc_sps - seq_parameter_set_rbsp()
 * @scaling: its lists, or the default ones, or flat ones if lists are disabled
 * @range_flags: sps_range_extension(), as SLVPU_HEVC_RANGE_FLAG_*
 * @violation: NULL, or a broken rule that decoding can live with
 * @refusal: NULL, or why this legal SPS is beyond the decoder
 */
struct hevc_sps {
	struct v4l2_ctrl_hevc_sps ctrl;
	struct hevc_ptl ptl;
	struct slvpu_format format;
	struct dpb_limits limits[HEVC_MAX_SUB_LAYERS];
	struct v4l2_ctrl_hevc_scaling_matrix scaling;
	struct hevc_st_rps st_rps[HEVC_MAX_ST_RPS];
	uint16_t lt_ref_pic_poc_lsb_sps[HEVC_MAX_LT_REF_PICS_SPS];
	bool used_by_curr_pic_lt_sps_flag[HEVC_MAX_LT_REF_PICS_SPS];
	struct hevc_vui vui;
	uint32_t range_flags;
	const char *violation;
	const char *refusal;
};

/* The CPBs of the VUI's HRD parameters are appended to @cpbs, unless that is NULL. */
void hevc_parse_sps(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs);
void hevc_parse_vui(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs);

/* pic_parameter_set_rbsp(). @violation and @refusal are as in the SPS. */
struct hevc_pps {
	struct v4l2_ctrl_hevc_pps ctrl;
	uint8_t pps_seq_parameter_set_id;
	bool pps_scaling_list_data_present_flag;
	struct v4l2_ctrl_hevc_scaling_matrix scaling;
	struct slvpu_ctrl_hevc_range_params range;
	const char *violation;
	const char *refusal;
};

void hevc_parse_pps(struct bits *b, struct hevc_pps *pps);

/* The end of a parameter set that has no more extensions. Returns NULL, or the rule it breaks. */
static inline const char *hevc_parse_trailing_bits(const struct bits *b)
{
	struct bits rest = *b;

	if (!bits_align(&rest) || rest.next != rest.end)
		return "it does not end with rbsp_trailing_bits()";
	return NULL;
}

#endif
