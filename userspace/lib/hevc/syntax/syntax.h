/* SPDX-License-Identifier: MIT */
/*
 * The parameter sets of H.265 and the structures within them. An element that a V4L2 control holds
 * is parsed straight into that control. Each parser leaves its fault or violation in the reader.
 */
#ifndef USERSPACE_LIB_HEVC_SYNTAX_SYNTAX_H
#define USERSPACE_LIB_HEVC_SYNTAX_SYNTAX_H

#include <stddef.h>

#include "firmware/headers/hevc/slice.h"
#include "firmware/rules/hevc_vps.h"
#include "userspace/lib/stream/syntax.h"

#define HEVC_MAX_VPS 16
#define HEVC_MAX_SPS 16
#define HEVC_MAX_SUB_LAYERS SLVPU_HEVC_MAX_SUB_LAYERS

/* Among the eight flags that say which extensions an SPS or PPS has. */
#define HEVC_RANGE_EXTENSION 0x80
#define HEVC_MULTILAYER_EXTENSION 0x40
#define HEVC_3D_EXTENSION 0x20
#define HEVC_SCC_EXTENSION 0x10
#define HEVC_EXTENSION_4BITS 0x0f

#define HEVC_SCC_REFUSAL(tool) "screen content coding (" tool ") is not supported"

/* profile_tier_level() */
struct hevc_ptl {
	uint8_t general_profile_space;
	bool general_tier_flag;
	uint8_t general_profile_idc;
	uint32_t general_profile_compatibility_flags; /* flag 0 is the top bit */
	bool general_progressive_source_flag;
	bool general_interlaced_source_flag;
	uint8_t general_level_idc;
};

void hevc_parse_ptl(struct bits *b, struct hevc_ptl *ptl, int max_sub_layers_minus1);
const char *hevc_profile_name(const struct hevc_ptl *ptl);
bool hevc_profile_is_supported(const struct hevc_ptl *ptl);
bool hevc_profile_is_known(const struct hevc_ptl *ptl);
bool hevc_profile_has_extensions(const struct hevc_ptl *ptl);

/* Returns NULL, or what a version 1 profile does not allow of this format. */
const char *hevc_check_profile(const struct hevc_ptl *ptl, const struct slvpu_format *format);

/*
 * hrd_parameters(). Each &struct slvpu_ctrl_hevc_cpb is appended to @cpbs, unless that is NULL.
 * Without @common_present, @hrd already has the part that is common to all sub-layers.
 */
void hevc_parse_hrd(struct bits *b, struct slvpu_ctrl_hevc_hrd *hrd, bool common_present,
		    int max_sub_layers_minus1, struct buffer *cpbs);

/* video_parameter_set_rbsp(), short of its extension. */
struct hevc_vps {
	struct slvpu_ctrl_hevc_vps ctrl;
	struct buffer layer_sets; /* of struct slvpu_ctrl_hevc_layer_set */
	struct buffer hrds; /* of struct slvpu_ctrl_hevc_hrd */
	struct buffer cpbs; /* of struct slvpu_ctrl_hevc_cpb */
	const char *violation; /* NULL, or a broken rule that did not stop the parsing */
};

/* @vps is zeroed or was parsed before, and its memory is used again. */
void hevc_parse_vps(struct bits *b, struct hevc_vps *vps);
void hevc_free_vps(struct hevc_vps *vps);

void hevc_parse_scaling_list(struct bits *b, struct v4l2_ctrl_hevc_scaling_matrix *matrix);
void hevc_default_scaling_list(struct v4l2_ctrl_hevc_scaling_matrix *matrix);

/* What is kept of vui_parameters(), beside the fields of &struct slvpu_format. */
struct hevc_vui {
	bool field_seq_flag;
	bool frame_field_info_present_flag;
	uint32_t vui_num_units_in_tick;
	uint32_t vui_time_scale;
	struct slvpu_ctrl_hevc_hrd hrd;
};

/* seq_parameter_set_rbsp() */
struct hevc_sps {
	struct v4l2_ctrl_hevc_sps ctrl;
	struct hevc_ptl ptl;
	struct slvpu_format format;
	struct dpb_limits limits[HEVC_MAX_SUB_LAYERS];
	struct v4l2_ctrl_hevc_scaling_matrix scaling; /* its own, the default or flat */
	struct hevc_sps_rps rps;
	struct hevc_vui vui;
	uint32_t range_flags; /* sps_range_extension(), as SLVPU_HEVC_RANGE_FLAG_* */
	const char *refusal; /* NULL, or why this legal SPS is beyond the decoder */
};

/* The CPBs of the VUI's HRD parameters are appended to @cpbs, unless that is NULL. */
void hevc_parse_sps(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs);

/* The part of that from vui_parameters_present_flag on. The reader has had no fault. */
void hevc_parse_sps_tail(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs);

/* Keeps each value that comes before a fault. A @draft has no default_display_window_flag. */
void hevc_parse_vui(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs, bool draft);

/* pic_parameter_set_rbsp(). @refusal is as in the SPS. */
struct hevc_pps {
	struct v4l2_ctrl_hevc_pps ctrl;
	uint8_t pps_seq_parameter_set_id;
	bool pps_scaling_list_data_present_flag;
	struct v4l2_ctrl_hevc_scaling_matrix scaling;
	struct slvpu_ctrl_hevc_range_params range;
	const char *refusal;
};

void hevc_parse_pps(struct bits *b, struct hevc_pps *pps);

#endif
