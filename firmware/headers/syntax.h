/* SPDX-License-Identifier: MIT */
/* Syntax that the parameter sets of HEVC and VVC have in common. */
#ifndef FIRMWARE_HEADERS_SYNTAX_H
#define FIRMWARE_HEADERS_SYNTAX_H

#include "firmware/headers/bits.h"

/* One sub-layer's sps_max_dec_pic_buffering_minus1 and its neighbours, or those of the VPS. */
struct dpb_limits {
	uint8_t max_dec_pic_buffering_minus1;
	uint8_t max_num_reorder_pics;
	uint32_t max_latency_increase_plus1;
};

/* The end of a set that has no more extensions. Returns NULL, or the rule that it breaks. */
const char *parse_trailing_bits(const struct bits *b);

/* The loop over sub-layers in an SPS or VPS. Returns NULL, or a rule that the values break. */
const char *parse_dpb_limits(struct bits *b, struct dpb_limits *limits, bool each_sub_layer,
			     int max_sub_layers_minus1);

/* The offsets of a conformance window: left, right, top and bottom, in chroma samples. */
void parse_window(struct bits *b, uint32_t offsets[4]);

#endif
