/* SPDX-License-Identifier: MIT */
/* The syntax that the parameter sets of every codec have in common. */
#ifndef USERSPACE_LIB_STREAM_SYNTAX_H
#define USERSPACE_LIB_STREAM_SYNTAX_H

#include "firmware/headers/bits.h"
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

/* The end of a set that has no more extensions. Returns NULL, or the rule that it breaks. */
const char *parse_trailing_bits(const struct bits *b);

/* The loop over sub-layers in an SPS or VPS. Returns NULL, or a rule that the values break. */
const char *parse_dpb_limits(struct bits *b, struct dpb_limits *limits, bool each_sub_layer,
			     int max_sub_layers_minus1);

/* The offsets of a conformance window: left, right, top and bottom, in chroma samples. */
void parse_window(struct bits *b, uint32_t offsets[4]);

/* Sets the crop of a format that has its size and sampling. Returns false if nothing is left. */
bool apply_window(struct slvpu_format *format, const uint32_t offsets[4]);

/* aspect_ratio_idc and what follows it. */
struct slvpu_ratio parse_aspect_ratio(struct bits *b);

/* What a stream with no colour description has. */
#define UNSPECIFIED_COLOUR ((struct slvpu_colour){ .primaries = 2, .transfer = 2, .matrix = 2 })

#endif
