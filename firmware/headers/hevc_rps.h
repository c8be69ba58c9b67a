/* SPDX-License-Identifier: MIT */
/* Reference picture sets, as an SPS lists them and a slice header picks or codes one. */
#ifndef FIRMWARE_HEADERS_HEVC_RPS_H
#define FIRMWARE_HEADERS_HEVC_RPS_H

#include "firmware/headers/bits.h"

#define HEVC_MAX_ST_RPS 64
#define HEVC_MAX_LT_REF_PICS_SPS 32
#define HEVC_MAX_REFS 16

/* st_ref_pic_set(), as (7-47) to (7-57) derive it: DeltaPocS0, then DeltaPocS1. */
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

/* The candidates of an SPS. Its control says how many there are. */
struct hevc_sps_rps {
	struct hevc_st_rps st_rps[HEVC_MAX_ST_RPS];
	uint16_t lt_ref_pic_poc_lsb_sps[HEVC_MAX_LT_REF_PICS_SPS];
	bool used_by_curr_pic_lt_sps_flag[HEVC_MAX_LT_REF_PICS_SPS];
};

#endif
