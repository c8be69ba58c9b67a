/* SPDX-License-Identifier: MIT */
/* The payloads of an HEVC picture, and the reading of slice headers into them. */
#ifndef FIRMWARE_BOARD_HEVC_H
#define FIRMWARE_BOARD_HEVC_H

#include "firmware/board/gather.h"
#include "firmware/headers/hevc/slice.h"

enum {
	HEVC_PARAM_SLICES = GATHER_SLICE_PARAMS,
	HEVC_PARAM_SPS,
	HEVC_PARAM_PPS,
	HEVC_PARAM_DECODE,
	HEVC_PARAM_SCALING,
	HEVC_PARAM_RANGE,
	HEVC_PARAM_RANGE_SLICES,
	HEVC_PARAM_ST_RPS,
	HEVC_PARAM_LT_RPS,
	HEVC_PARAM_ENTRY_POINTS,
	HEVC_PARAMS
};

/* Points @c at the payloads. Returns NULL, or what is missing. */
const char *gather_hevc_controls(struct slvpu_hevc_controls *c, const struct gathered *payloads);

static inline bool gather_hevc_has_sets(const struct gathered *payloads)
{
	return payloads[HEVC_PARAM_ST_RPS].size || payloads[HEVC_PARAM_LT_RPS].size;
}

/* Derives the reference picture sets of a sound SPS. Returns NULL, or what is wrong with them. */
const char *gather_hevc_sets(struct hevc_sps_rps *rps, const struct v4l2_ctrl_hevc_sps *sps,
			     const struct gathered *payloads);

/* For reading slice headers without those sets. */
static inline struct hevc_slice_context gather_hevc_context(const struct slvpu_hevc_controls *c)
{
	return (struct hevc_slice_context){
		.sps = c->sps,
		.pps = c->pps,
		.decode = c->decode,
		.range_flags = c->range ? c->range->flags : 0,
	};
}

/* As &gather_codec.read_slices and &gather_codec.place_slices. */
struct result gather_hevc_slices(struct gather *gather, struct annex_b *stream);
void gather_hevc_place_slices(struct gather *gather, size_t first, uint64_t payload_size);

#endif
