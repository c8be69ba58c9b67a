/* SPDX-License-Identifier: MIT */
/* Syntax that the parameter sets of HEVC and VVC have in common. */
#ifndef FIRMWARE_HEADERS_SYNTAX_H
#define FIRMWARE_HEADERS_SYNTAX_H

#include "firmware/headers/bits.h"

#define MAX_DPB_SIZE 16

/* One sub-layer's sps_max_dec_pic_buffering_minus1 and its neighbours, or those of the VPS. */
struct dpb_limits {
	uint8_t max_dec_pic_buffering_minus1;
	uint8_t max_num_reorder_pics;
	uint32_t max_latency_increase_plus1;
};

/* The end of a set that has no more extensions. Returns NULL, or the rule that it breaks. */
const char *parse_trailing_bits(const struct bits *b);

/*
 * Recovery: if the reader has only just run past the end of a set, that becomes a violation, and the
 * lost bits stay zeros. The caller knows that all which a sample depends on came before the end.
 */
void forgive_lost_end(struct bits *b);

/* The loop over sub-layers in an SPS or VPS. */
void parse_dpb_limits(struct bits *b, struct dpb_limits *limits, bool each_sub_layer,
		      int max_sub_layers_minus1);

/* The offsets of a conformance window: left, right, top and bottom, in chroma samples. */
void parse_window(struct bits *b, uint32_t offsets[4]);

#endif
