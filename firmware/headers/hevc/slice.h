/* SPDX-License-Identifier: MIT */
/*
 * The slice segment header (7.3.6), read into its controls. Here and in rps.h, equations are
 * numbered as in the first edition of H.265 (2013).
 */
#ifndef FIRMWARE_HEADERS_HEVC_SLICE_H
#define FIRMWARE_HEADERS_HEVC_SLICE_H

#include "firmware/headers/hevc/rps.h"
#include "firmware/rules/hevc.h"

#define HEVC_MAX_PPS 64

/* Without the candidates of the SPS, an entry that picks one has only its index and its MSB. */
struct hevc_lt_ref {
	uint8_t lt_idx_sps;
	uint16_t poc_lsb_lt;
	bool used_by_curr_pic_lt_flag;
	bool delta_poc_msb_present_flag;
	int64_t delta_poc_msb_cycle_lt; /* DeltaPocMsbCycleLt, the sum of (7-38) */
};

/* The elements before those that need parameter sets. */
struct hevc_slice_start {
	bool first_slice_segment_in_pic_flag;
	bool no_output_of_prior_pics_flag;
	uint8_t slice_pic_parameter_set_id;
};

struct hevc_slice {
	struct hevc_slice_start start;
	struct v4l2_ctrl_hevc_slice_params ctrl; /* all but the order count and reference lists */
	struct slvpu_ctrl_hevc_range_slice_params range;
	bool pic_output_flag;
	uint16_t slice_pic_order_cnt_lsb;
	bool short_term_ref_pic_set_sps_flag;
	struct hevc_st_rps st_rps; /* may lack its pictures without the candidates of the SPS */
	uint8_t num_long_term_sps;
	uint8_t lt_count;
	struct hevc_lt_ref lt[HEVC_MAX_REFS];
	uint8_t num_pic_total_curr;
	bool ref_pic_list_modification_flag[2];
	uint8_t list_entry[2][HEVC_MAX_REFS];
	uint8_t offset_len; /* offset_len_minus1 + 1 */
	struct bits entry_points; /* at the first entry_point_offset_minus1, in the NAL unit */
};

/* Entries in reference picture list @x. */
static inline int hevc_list_size(const struct v4l2_ctrl_hevc_slice_params *c, int x)
{
	if (c->slice_type == V4L2_HEVC_SLICE_TYPE_I)
		return 0;
	if (x == 0)
		return c->num_ref_idx_l0_active_minus1 + 1;
	return c->slice_type == V4L2_HEVC_SLICE_TYPE_B ? c->num_ref_idx_l1_active_minus1 + 1 : 0;
}

/* NumPicTotalCurr (7-43), as far as the header's sets are known. */
int hevc_count_references(const struct hevc_slice *s);

struct hevc_slice_start hevc_parse_slice_start(struct bits *b, unsigned int nal_unit_type);

/**
 * struct hevc_slice_context - what the rest of a header is read with
 * @nal_size: bytes in the slice's NAL unit
 * @nal_unit_type: from its header
 * @temporal_id: likewise
 * @sps: the active SPS
 * @pps: the active PPS
 * @rps: the candidate reference pictures of @sps, or NULL if they are not known
 * @decode: needed without @rps: it then gives NumPicTotalCurr and the size of a predicted set
 * @range_flags: the SLVPU_HEVC_RANGE_FLAG_* of @sps and @pps together
 * @previous: the header that a dependent slice segment would continue, or NULL
 */
struct hevc_slice_context {
	size_t nal_size;
	unsigned int nal_unit_type;
	unsigned int temporal_id;
	const struct v4l2_ctrl_hevc_sps *sps;
	const struct v4l2_ctrl_hevc_pps *pps;
	const struct hevc_sps_rps *rps;
	const struct v4l2_ctrl_hevc_decode_params *decode;
	uint32_t range_flags;
	const struct hevc_slice *previous;
};

void hevc_parse_slice(struct bits *b, struct hevc_slice *slice, struct hevc_slice_start start,
		      const struct hevc_slice_context *context);

/*
 * Reads a whole NAL unit, whose size and header complete @context. Returns false if it is no slice
 * of the base layer.
 */
bool hevc_parse_slice_unit(struct bits *b, struct hevc_slice *slice,
			   struct hevc_slice_context context);

/* Stores each entry_point_offset_minus1 plus one. The slice's NAL unit must still be there. */
void hevc_read_entry_points(const struct hevc_slice *slice, uint32_t *offsets);

#endif
