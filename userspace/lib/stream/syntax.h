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

/* Sets the crop of a format that has its size and sampling. Returns false if nothing is left. */
bool apply_window(struct slvpu_format *format, const uint32_t offsets[4]);

/* aspect_ratio_idc and what follows it. */
struct slvpu_ratio parse_aspect_ratio(struct bits *b);

/* What a stream with no colour description has. */
#define UNSPECIFIED_COLOUR ((struct slvpu_colour){ .primaries = 2, .transfer = 2, .matrix = 2 })

#endif
