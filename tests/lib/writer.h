/* SPDX-License-Identifier: MIT */
/* Writes syntax elements, to make the input of a parser under test. */
#ifndef TESTS_LIB_WRITER_H
#define TESTS_LIB_WRITER_H

#include "firmware/headers/bits.h"

struct writer {
	uint8_t bytes[512];
	size_t size;
	unsigned int pending, pending_bits;
};

static inline void put_u(struct writer *w, int count, uint64_t value)
{
	while (count--) {
		w->pending = w->pending << 1 | (value >> count & 1);
		if (++w->pending_bits < 8)
			continue;
		if (w->size >= 2 && !w->bytes[w->size - 1] && !w->bytes[w->size - 2] &&
		    w->pending <= 3)
			w->bytes[w->size++] = 3;
		w->bytes[w->size++] = w->pending;
		w->pending = 0;
		w->pending_bits = 0;
	}
}

static inline void put_ue(struct writer *w, uint32_t value)
{
	put_u(w, 2 * ceil_log2(value + 2) - 1, value + 1);
}

static inline void put_se(struct writer *w, int32_t value)
{
	put_ue(w, value > 0 ? 2 * value - 1 : -2 * value);
}

/* Adds rbsp_trailing_bits(), and returns a reader at the start. */
static inline struct bits finish(struct writer *w)
{
	put_u(w, 1, 1);
	put_u(w, -w->pending_bits % 8, 0);
	return bits_start(w->bytes, w->size);
}

#endif
