/* SPDX-License-Identifier: MIT */
/* The syntax that describes a stream to its user, as far as every codec has it in common. */
#ifndef USERSPACE_LIB_STREAM_SYNTAX_H
#define USERSPACE_LIB_STREAM_SYNTAX_H

#include "firmware/headers/syntax.h"
#include "userspace/lib/base/util.h"
#include "userspace/lib/stream/dpb.h"

/* Appends to @list, unless that is NULL. A lack of memory is a fault in the reader. */
void keep_element(struct bits *b, struct buffer *list, const void *element, size_t size);

/* BitRate and CpbSize of the HRD, in bits a second and in bits. */
static inline uint64_t hrd_bit_rate(uint32_t value_minus1, unsigned int scale)
{
	return (value_minus1 + 1ULL) << (6 + scale);
}

static inline uint64_t hrd_cpb_size(uint32_t value_minus1, unsigned int scale)
{
	return (value_minus1 + 1ULL) << (4 + scale);
}

/* These read elements of the HRD, and let a value that is out of range pass as a violation. */
uint8_t parse_cpb_cnt_minus1(struct bits *b);
uint16_t parse_elemental_duration(struct bits *b);

/* The rate of pictures that each last @duration_minus1 + 1 clock ticks. */
struct slvpu_ratio hrd_picture_rate(uint32_t time_scale, uint32_t num_units_in_tick,
				    uint16_t duration_minus1);

/* Sets the crop of a format that has its size and sampling. Returns false if nothing is left. */
bool apply_window(struct slvpu_format *format, const uint32_t offsets[4]);

/* colour_primaries and the two codes after it. @colour is left alone if they are not all there. */
void parse_colour_description(struct bits *b, struct slvpu_colour *colour);

/* aspect_ratio_idc and what follows it. The ratio is unknown if that is not all there. */
struct slvpu_ratio parse_aspect_ratio(struct bits *b);

/* The violation of an SPS whose profile is beyond this library, though its pictures are not. */
#define PROFILE_OVERSTATED "its profile is not supported, but it uses none of that profile's tools"

/* The refusal of an SPS whose extension cannot be ignored, as its profile may give it a meaning. */
#define UNKNOWN_EXTENSION "an extension of an unknown profile is not supported"

/* What a stream with no colour description has. */
#define UNSPECIFIED_COLOUR ((struct slvpu_colour){ .primaries = 2, .transfer = 2, .matrix = 2 })

#endif
