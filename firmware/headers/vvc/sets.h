/* SPDX-License-Identifier: MIT */
/*
 * The parameter sets of H.266 and the structures within them. An element that a V4L2 control holds
 * is parsed straight into that control. Each parser leaves its fault or violation in the reader.
 */
#ifndef FIRMWARE_HEADERS_VVC_SETS_H
#define FIRMWARE_HEADERS_VVC_SETS_H

#include <sys/param.h>

#include "firmware/headers/syntax.h"
#include "firmware/rules/vvc_vps.h"

#define VVC_MAX_SPS 16
#define VVC_MAX_PPS 64
#define VVC_MAX_LMCS_APS 4
#define VVC_MAX_SPS_RPLS 64
#define VVC_MAX_RPL_ENTRIES (SLVPU_VVC_DPB_SIZE + 13)

#define SPS_FLAG(name) SLVPU_VVC_SPS_FLAG_##name
#define PPS_FLAG(name) SLVPU_VVC_PPS_FLAG_##name
#define PH_FLAG(name) SLVPU_VVC_PH_FLAG_##name
#define SLICE_FLAG(name) SLVPU_VVC_SLICE_FLAG_##name

/* The values of sps_chroma_format_idc. */
enum vvc_chroma {
	VVC_CHROMA_400,
	VVC_CHROMA_420,
	VVC_CHROMA_422,
	VVC_CHROMA_444,
};

/* SubWidthC and SubHeightC (table 2). */
static inline int vvc_sub_width(enum vvc_chroma chroma)
{
	return chroma == VVC_CHROMA_420 || chroma == VVC_CHROMA_422 ? 2 : 1;
}

static inline int vvc_sub_height(enum vvc_chroma chroma)
{
	return chroma == VVC_CHROMA_420 ? 2 : 1;
}

/* profile_tier_level() */
struct vvc_ptl {
	uint8_t general_profile_idc; /* 0 if there is none */
	bool general_tier_flag;
	uint8_t general_level_idc;
};

/* Without @profile_present, @ptl keeps its profile and tier. */
void vvc_parse_ptl(struct bits *b, struct vvc_ptl *ptl, bool profile_present,
		   int max_sublayers_minus1);

enum vvc_ref_kind {
	VVC_SHORT_TERM,
	VVC_LONG_TERM,
	VVC_INTER_LAYER,
};

/**
 * struct vvc_rpl_entry - an entry of a reference picture list, as a header describes it
 * @value: short-term: its order count less the current one. Long-term: PocLsbLt.
 * @msb_cycle: DeltaPocMsbCycleLt
 * @kind: an &enum vvc_ref_kind
 * @msb_present: delta_poc_msb_cycle_present_flag
 */
struct vvc_rpl_entry {
	int32_t value;
	uint32_t msb_cycle;
	uint8_t kind;
	bool msb_present;
};

/* ref_pic_list_struct() */
struct vvc_rpl {
	uint8_t num_ref_entries;
	bool ltrp_in_header_flag;
	struct vvc_rpl_entry entries[VVC_MAX_RPL_ENTRIES];
};

/* Virtual boundaries in luma samples: the vertical ones, then the horizontal ones. */
struct vvc_boundaries {
	uint8_t count[2];
	uint16_t position[2][3];
};

/* The subpicture ids of an SPS or PPS. */
struct vvc_subpic_ids {
	uint16_t count; /* 0 if it has none */
	uint8_t length; /* in bits; an SPS has this even without ids */
	uint16_t id[SLVPU_VVC_MAX_SLICES];
};

/* seq_parameter_set_rbsp() */
struct vvc_sps {
	struct slvpu_ctrl_vvc_sps ctrl;
	uint8_t sps_seq_parameter_set_id;
	uint8_t sps_video_parameter_set_id;
	uint8_t sps_max_sublayers_minus1;
	bool sps_ptl_dpb_hrd_params_present_flag;
	struct vvc_ptl ptl;
	uint32_t width, height; /* which may be too large for the control */
	uint32_t conformance_window[4];
	struct dpb_limits limits[SLVPU_VVC_MAX_SUB_LAYERS];
	bool sps_res_change_in_clvs_allowed_flag;

	bool sps_subpic_info_present_flag;
	bool sps_subpic_id_mapping_explicitly_signalled_flag;
	uint16_t num_subpics;
	struct slvpu_ctrl_vvc_subpic subpics[SLVPU_VVC_MAX_SLICES]; /* if there are several */
	struct vvc_subpic_ids subpic_ids;

	bool sps_entry_point_offsets_present_flag;
	uint8_t poc_lsb_bits;
	uint8_t poc_msb_cycle_bits; /* 0 without sps_poc_msb_cycle_flag */
	uint8_t num_extra_ph_bits;
	uint8_t num_extra_sh_bits;
	bool sps_partition_constraints_override_enabled_flag;
	struct slvpu_vvc_partition intra_slice_luma, intra_slice_chroma, inter_slice;

	bool sps_weighted_pred_flag;
	bool sps_weighted_bipred_flag;
	bool sps_long_term_ref_pics_flag;
	bool sps_inter_layer_prediction_enabled_flag;
	bool sps_idr_rpl_present_flag;
	uint8_t sps_num_ref_pic_lists[2];
	struct vvc_rpl rpls[2][VVC_MAX_SPS_RPLS];

	bool sps_bdof_control_present_in_ph_flag;
	bool sps_dmvr_control_present_in_ph_flag;
	bool sps_prof_control_present_in_ph_flag;
	bool sps_mmvd_fullpel_only_enabled_flag;
	uint8_t sps_five_minus_max_num_subblock_merge_cand;
	bool virtual_boundaries_in_ph;
	struct vvc_boundaries virtual_boundaries;

	const char *refusal; /* NULL, or the limit that it passes; the rest is then not parsed */
};

/*
 * Stops at the timing and the VUI, which decoding does not need. Returns false if it has stopped
 * sooner, at a limit.
 */
bool vvc_parse_sps(struct bits *b, struct vvc_sps *sps);

/* Turns a window of chroma samples into one of luma samples. Returns false if it is empty. */
bool vvc_scale_window(struct slvpu_vvc_window *window, const uint32_t offsets[4],
		      int chroma_format_idc, uint32_t width, uint32_t height);

/* What a picture header may give in place of the SPS. @chroma is for the chroma tree of two. */
void vvc_parse_partition(struct bits *b, const struct slvpu_ctrl_vvc_sps *sps,
			 struct slvpu_vvc_partition *partition, bool chroma);
void vvc_parse_boundaries(struct bits *b, struct vvc_boundaries *boundaries, int width, int height);

/* ref_pic_list_struct(), in the SPS or else in a header. */
void vvc_parse_rpl(struct bits *b, const struct vvc_sps *sps, struct vvc_rpl *rpl, bool in_sps);

/* What a PPS, a picture header or a slice header says about deblocking. */
struct vvc_deblocking {
	bool disabled;
	int8_t beta_offset_div2[3];
	int8_t tc_offset_div2[3];
};

/* pic_parameter_set_rbsp(). @refusal is as in the SPS. */
struct vvc_pps {
	struct slvpu_ctrl_vvc_pps ctrl; /* its scaling window is in chroma samples */
	uint8_t pps_pic_parameter_set_id;
	uint8_t pps_seq_parameter_set_id;
	bool pps_mixed_nalu_types_in_pic_flag;
	uint32_t conformance_window[4];
	bool pps_conformance_window_flag;
	bool pps_scaling_window_explicit_signalling_flag;
	bool pps_output_flag_present_flag;
	struct vvc_subpic_ids subpic_ids;

	bool pps_no_pic_partition_flag;
	uint8_t pps_log2_ctu_size_minus5;
	struct slvpu_ctrl_vvc_tiles tiles;
	uint16_t num_slices; /* 0 for raster slices, and for one slice in each subpicture */
	struct slvpu_vvc_rect slices[SLVPU_VVC_MAX_SLICES];

	bool pps_cabac_init_present_flag;
	uint8_t num_ref_idx_default_active[2];
	bool pps_rpl1_idx_present_flag;
	uint16_t pps_pic_width_minus_wraparound_offset;
	int8_t pps_init_qp_minus26;
	bool pps_chroma_tool_offsets_present_flag;
	bool pps_slice_chroma_qp_offsets_present_flag;
	bool pps_deblocking_filter_override_enabled_flag;
	struct vvc_deblocking deblocking;

	bool pps_dbf_info_in_ph_flag;
	bool pps_rpl_info_in_ph_flag;
	bool pps_sao_info_in_ph_flag;
	bool pps_alf_info_in_ph_flag;
	bool pps_wp_info_in_ph_flag;
	bool pps_qp_delta_info_in_ph_flag;
	bool pps_picture_header_extension_present_flag;
	bool pps_slice_header_extension_present_flag;

	const char *refusal;
};

void vvc_parse_pps(struct bits *b, struct vvc_pps *pps);

/* The tiles and slices of a PPS that divides its pictures. */
void vvc_parse_layout(struct bits *b, struct vvc_pps *pps);

/* The offsets for luma, and for chroma if the PPS has any. */
void vvc_parse_deblocking_offsets(struct bits *b, const struct vvc_pps *pps,
				  struct vvc_deblocking *deblocking);

/* The values of aps_params_type. */
enum vvc_aps_type {
	VVC_ALF_APS,
	VVC_LMCS_APS,
	VVC_SCALING_APS,
	VVC_APS_TYPES,
};

#define VVC_MAX_APS 8

/* adaptation_parameter_set_rbsp(). Of @data, @size bytes are in use: none for an unknown type. */
struct vvc_aps {
	unsigned int aps_params_type;
	unsigned int id;
	size_t size;
	union {
		struct slvpu_vvc_alf_aps alf;
		struct slvpu_ctrl_vvc_lmcs lmcs;
		struct slvpu_ctrl_vvc_scaling_list scaling;
	} data;
};

void vvc_parse_aps(struct bits *b, struct vvc_aps *aps);

/* The content of its three kinds. */
void vvc_parse_alf(struct bits *b, struct slvpu_vvc_alf_aps *alf, bool chroma_present);
void vvc_parse_lmcs(struct bits *b, struct slvpu_ctrl_vvc_lmcs *lmcs, bool chroma_present);
void vvc_parse_scaling_list(struct bits *b, struct slvpu_ctrl_vvc_scaling_list *list,
			    bool chroma_present);

/**
 * struct vvc_active - a PPS and its SPS, with all that follows from the two
 * @sps: it has at least one subpicture
 * @pps: its control, conformance window, tiles, rectangular slices and subpicture ids are complete
 */
struct vvc_active {
	struct vvc_sps sps;
	struct vvc_pps pps;
};

/* Completes a PPS as it was parsed. Neither set has a refusal. Returns NULL, or why they conflict. */
const char *vvc_resolve(struct vvc_active *active);

/* The members that the parameter sets give. */
struct slvpu_vvc_controls vvc_active_controls(const struct vvc_active *active);

/* Skips to the next byte boundary. */
static inline void vvc_skip_alignment(struct bits *b)
{
	bits_skip(b, b->cached);
}

/*
 * The end of a parameter set: @flags that are zero in nearly every stream, and the extension flag.
 * Returns the former. What later versions add is ignored.
 */
static inline uint32_t vvc_parse_end(struct bits *b, unsigned int flags)
{
	bool whole = !b->fault;
	uint32_t values = bits_u(b, flags);
	bool extension_flag = bits_flag(b);

	if (whole)
		forgive_lost_end(b);
	if (!extension_flag)
		bits_violate(b, parse_trailing_bits(b));
	return values;
}

#endif
