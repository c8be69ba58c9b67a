/* SPDX-License-Identifier: MIT */
/* NAL unit types (table 5). */
#ifndef FIRMWARE_HEADERS_VVC_NAL_TYPES_H
#define FIRMWARE_HEADERS_VVC_NAL_TYPES_H

#include <stdbool.h>

enum vvc_nal_type {
	VVC_TRAIL_NUT,
	VVC_STSA_NUT,
	VVC_RADL_NUT,
	VVC_RASL_NUT,
	VVC_IDR_W_RADL = 7,
	VVC_IDR_N_LP,
	VVC_CRA_NUT,
	VVC_GDR_NUT,
	VVC_OPI_NUT = 12,
	VVC_DCI_NUT,
	VVC_VPS_NUT,
	VVC_SPS_NUT,
	VVC_PPS_NUT,
	VVC_PREFIX_APS_NUT,
	VVC_SUFFIX_APS_NUT,
	VVC_PH_NUT,
	VVC_AUD_NUT,
	VVC_EOS_NUT,
	VVC_EOB_NUT,
	VVC_PREFIX_SEI_NUT,
	VVC_SUFFIX_SEI_NUT,
};

static inline bool vvc_is_idr(unsigned int type)
{
	return type == VVC_IDR_W_RADL || type == VVC_IDR_N_LP;
}

static inline bool vvc_is_irap(unsigned int type)
{
	return vvc_is_idr(type) || type == VVC_CRA_NUT;
}

static inline bool vvc_is_random_access(unsigned int type)
{
	return vvc_is_irap(type) || type == VVC_GDR_NUT;
}

static inline bool vvc_is_leading(unsigned int type)
{
	return type == VVC_RADL_NUT || type == VVC_RASL_NUT;
}

/* Reserved types are left out: a decoder ignores them. */
static inline bool vvc_is_slice(unsigned int type)
{
	return type <= VVC_RASL_NUT || vvc_is_random_access(type);
}

/* C.6: the units that belong to the whole stream, whatever their layer id. */
static inline bool vvc_is_of_all_layers(unsigned int type)
{
	return type == VVC_OPI_NUT || type == VVC_DCI_NUT || type == VVC_VPS_NUT ||
	       type == VVC_AUD_NUT || type == VVC_EOB_NUT;
}

#endif
