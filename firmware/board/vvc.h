/* SPDX-License-Identifier: MIT */
/* The payloads of a VVC picture. */
#ifndef FIRMWARE_BOARD_VVC_H
#define FIRMWARE_BOARD_VVC_H

#include "firmware/board/gather.h"

enum {
	VVC_PARAM_SLICES = GATHER_SLICE_PARAMS,
	VVC_PARAM_SPS,
	VVC_PARAM_PPS,
	VVC_PARAM_TILES,
	VVC_PARAM_SUBPICS,
	VVC_PARAM_PH,
	VVC_PARAM_DECODE,
	VVC_PARAM_ALF,
	VVC_PARAM_LMCS,
	VVC_PARAM_SCALING,
	VVC_PARAM_HEADERS,
	VVC_PARAMS
};

/* Points @c at the payloads. Returns NULL, or what is missing. */
const char *gather_vvc_controls(struct slvpu_vvc_controls *c, const struct gathered *payloads);

#endif
