/* SPDX-License-Identifier: MIT */
/* Table 7-1. */
#ifndef FIRMWARE_HEADERS_HEVC_NAL_TYPES_H
#define FIRMWARE_HEADERS_HEVC_NAL_TYPES_H

#include <stdbool.h>

enum hevc_nal_type {
	HEVC_TRAIL_N,
	HEVC_TRAIL_R,
	HEVC_TSA_N,
	HEVC_TSA_R,
	HEVC_STSA_N,
	HEVC_STSA_R,
	HEVC_RADL_N,
	HEVC_RADL_R,
	HEVC_RASL_N,
	HEVC_RASL_R,
	HEVC_BLA_W_LP = 16,
	HEVC_BLA_W_RADL,
	HEVC_BLA_N_LP,
	HEVC_IDR_W_RADL,
	HEVC_IDR_N_LP,
	HEVC_CRA_NUT,
	HEVC_VPS_NUT = 32,
	HEVC_SPS_NUT,
	HEVC_PPS_NUT,
	HEVC_AUD_NUT,
	HEVC_EOS_NUT,
	HEVC_EOB_NUT,
	HEVC_FD_NUT,
	HEVC_PREFIX_SEI_NUT,
	HEVC_SUFFIX_SEI_NUT,
};

/* Reserved types count as none of these. */
static inline bool hevc_is_irap(unsigned int type)
{
	return type >= HEVC_BLA_W_LP && type <= HEVC_CRA_NUT;
}

static inline bool hevc_is_slice(unsigned int type)
{
	return type <= HEVC_RASL_R || hevc_is_irap(type);
}

static inline bool hevc_is_idr(unsigned int type)
{
	return type == HEVC_IDR_W_RADL || type == HEVC_IDR_N_LP;
}

static inline bool hevc_is_rasl(unsigned int type)
{
	return type == HEVC_RASL_N || type == HEVC_RASL_R;
}

static inline bool hevc_is_leading(unsigned int type)
{
	return type >= HEVC_RADL_N && type <= HEVC_RASL_R;
}

static inline bool hevc_is_sub_layer_non_reference(unsigned int type)
{
	return type <= HEVC_RASL_R && !(type & 1);
}

#endif
