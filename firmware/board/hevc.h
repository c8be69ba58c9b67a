/* SPDX-License-Identifier: MIT */
/* The payloads of an HEVC picture, and the reading of slice headers into them. */
#ifndef FIRMWARE_BOARD_HEVC_H
#define FIRMWARE_BOARD_HEVC_H

#include "firmware/board/gather.h"

enum {
	SLICES = GATHER_SLICE_PARAMS,
	SPS,
	PPS,
	DECODE,
	SCALING,
	RANGE,
	RANGE_SLICES,
	ST_RPS,
	LT_RPS,
	NUM_CONTROLS
};

/* Points @c at the payloads. Returns NULL, or what is missing. */
const char *gather_hevc_controls(struct slvpu_hevc_controls *c, const struct gathered *payloads);

/* As &gather_codec.read_slices. */
struct result gather_hevc_slices(struct gather *gather, struct annex_b *stream);

#endif
