/* SPDX-License-Identifier: MIT */
/*
 * The syntax of H.266 that describes a stream, and that decoding can do without. Each parser leaves
 * its fault in the reader.
 */
#ifndef USERSPACE_LIB_VVC_SYNTAX_SYNTAX_H
#define USERSPACE_LIB_VVC_SYNTAX_SYNTAX_H

#include "firmware/headers/vvc/sets.h"
#include "firmware/rules/vvc_vps.h"
#include "userspace/lib/stream/syntax.h"

#define VVC_MAX_VPS 16

const char *vvc_profile_name(const struct vvc_ptl *ptl);
bool vvc_profile_is_version_1(const struct vvc_ptl *ptl);
bool vvc_profile_is_known(const struct vvc_ptl *ptl);

/* general_timing_hrd_parameters() */
struct vvc_hrd {
	uint32_t num_units_in_tick;
	uint32_t time_scale;
	bool params_present[2]; /* NAL, then VCL */
	bool general_du_hrd_params_present_flag;
	uint8_t bit_rate_scale;
	uint8_t cpb_size_scale;
	uint8_t hrd_cpb_cnt_minus1;
	struct slvpu_ratio fixed_rates[SLVPU_VVC_MAX_SUB_LAYERS]; /* zero where none is stated */
};

void vvc_parse_general_hrd(struct bits *b, struct vvc_hrd *hrd);

/*
 * ols_timing_hrd_parameters(). Each CPB is appended to @schedules, unless that is NULL, as a
 * &struct slvpu_schedule of layer set @layer_set. The picture rates go into @hrd.
 */
void vvc_parse_ols_hrd(struct bits *b, struct vvc_hrd *hrd, bool each_sublayer,
		       int max_sublayers_minus1, struct buffer *schedules, int layer_set);

/* video_parameter_set_rbsp() */
struct vvc_vps {
	struct slvpu_ctrl_vvc_vps ctrl;
	struct slvpu_ctrl_vvc_ols olss[SLVPU_VVC_MAX_OLSS];
	const char *violation; /* NULL, or a broken rule that did not stop the parsing */
};

/* The schedules of each output layer set are appended to @schedules, unless that is NULL. */
void vvc_parse_vps(struct bits *b, struct vvc_vps *vps, struct buffer *schedules);

/* A whole SPS. @format is that of its largest pictures. */
struct vvc_sequence {
	struct vvc_sps sps;
	struct slvpu_format format;
	struct vvc_hrd hrd;
	bool sps_field_seq_flag;
};

/* The schedules of its HRD parameters are appended to @schedules, unless that is NULL. */
void vvc_parse_sequence(struct bits *b, struct vvc_sequence *sequence, struct buffer *schedules);
void vvc_parse_vui(struct bits *b, struct slvpu_format *format);

#endif
