/* SPDX-License-Identifier: MIT */
/* Reference picture sets, as an SPS lists them and a slice header picks or codes one. */
#ifndef FIRMWARE_HEADERS_HEVC_RPS_H
#define FIRMWARE_HEADERS_HEVC_RPS_H

#include "firmware/headers/bits.h"
#include "uapi/slvpu-hevc-rps.h"

#define HEVC_MAX_ST_RPS 64
#define HEVC_MAX_LT_REF_PICS_SPS 32
#define HEVC_MAX_REFS 16

/*
 * st_ref_pic_set(). @ctrl has it as it is coded, and the rest as (7-47) to (7-57) derive it:
 * DeltaPocS0, then DeltaPocS1.
 */
struct hevc_st_rps {
	struct v4l2_ctrl_hevc_ext_sps_st_rps ctrl;
	uint8_t num_negative_pics;
	uint8_t num_delta_pocs;
	uint8_t num_delta_pocs_of_ref_rps_idx;
	uint16_t used_by_curr_pic; /* a bit for each */
	int32_t delta_poc[HEVC_MAX_REFS];
};

static inline bool hevc_st_rps_is_predicted(const struct hevc_st_rps *rps)
{
	return rps->ctrl.flags & V4L2_HEVC_EXT_SPS_ST_RPS_FLAG_INTER_REF_PIC_SET_PRED;
}

/* deltaRps (7-46), of a predicted set. */
static inline int32_t hevc_delta_rps(const struct hevc_st_rps *rps)
{
	return (rps->ctrl.delta_rps_sign ? -1 : 1) * (rps->ctrl.abs_delta_rps_minus1 + 1);
}

/* Reads set number @index; that is @count in a slice header. @sets are the @count of the SPS. */
void hevc_parse_st_rps(struct bits *b, struct hevc_st_rps *rps, const struct hevc_st_rps *sets,
		       unsigned int index, unsigned int count);

/*
 * Reads a slice header's set without the @count sets of the SPS. A predicted one must be @size bits
 * long, and is left with no pictures.
 */
void hevc_parse_st_rps_alone(struct bits *b, struct hevc_st_rps *rps, unsigned int count,
			     size_t size);

/*
 * Derives set number @index from its control, which need not be sound, and from the @sets before
 * it. Returns NULL, or what is wrong.
 */
const char *hevc_derive_st_rps(struct hevc_st_rps *rps, const struct hevc_st_rps *sets,
			       unsigned int index);

/* The candidates of an SPS. Its control says how many there are. */
struct hevc_sps_rps {
	struct hevc_st_rps st_rps[HEVC_MAX_ST_RPS];
	struct v4l2_ctrl_hevc_ext_sps_lt_rps lt[HEVC_MAX_LT_REF_PICS_SPS];
};

#endif
