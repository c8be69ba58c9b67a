/* SPDX-License-Identifier: MIT */
/*
 * The binary arithmetic decoder, without a probability model. Clauses are those of H.265 (9.3.4.3).
 *
 * The standard's two 9-bit registers are the top bits of 64-bit words. Below its nine bits the
 * offset holds data that has been read ahead, and then a single marker bit. Refilling when the
 * marker leaves the low half keeps CABAC_MAX_BYPASS bits in hand, with no counter to update. The
 * marker is the idea of FFmpeg's CABAC decoder.
 */
#ifndef FIRMWARE_COMMON_CABAC_H
#define FIRMWARE_COMMON_CABAC_H

#include <endian.h>

#include "firmware/common/util.h"

#define CABAC_SHIFT 55
#define CABAC_MAX_BYPASS 22

/* Bytes that must be readable after the data. */
#define CABAC_PADDING 4

struct cabac {
	uint64_t offset; /* ivlOffset */
	uint64_t range; /* ivlCurrRange */
	const uint8_t *data;
	size_t position; /* of the next read, which goes on counting past the end */
	size_t size;
};

static ALWAYS_INLINE uint64_t cabac_read_word(struct cabac *c)
{
	uint32_t word;

	memcpy(&word, c->data + (c->position < c->size ? c->position : c->size), sizeof(word));
	c->position += sizeof(word);
	return be32toh(word);
}

static ALWAYS_INLINE void cabac_refill(struct cabac *c)
{
	if (unlikely(!(uint32_t)c->offset)) {
		int marker = __builtin_ctzll(c->offset);

		/* The new word replaces the marker, and a new marker follows it. */
		c->offset &= c->offset - 1;
		c->offset |= (cabac_read_word(c) << 1 | 1) << (marker - 32);
	}
}

/* 9.3.2.5. Returns false if the data starts with one of the two forbidden offsets. */
static inline bool cabac_start(struct cabac *c, size_t position)
{
	c->position = position;
	c->range = 510ULL << CABAC_SHIFT;
	c->offset = cabac_read_word(c) << 32 | 1U << 31;
	if (likely(c->offset < c->range))
		return true;
	c->offset = 1U << 31;
	return false;
}

/* Bits that the standard's decoder has read. */
static inline uint64_t cabac_bits_used(const struct cabac *c)
{
	return (uint64_t)c->position * 8 - (CABAC_SHIFT - 1 - __builtin_ctzll(c->offset));
}

static inline bool cabac_overran(const struct cabac *c)
{
	return cabac_bits_used(c) > (uint64_t)c->size * 8;
}

/*
 * After a terminating bin: checks that the code word ends in a one and then zeroes up to a byte
 * boundary, and gives the position of the next byte.
 */
static inline bool cabac_finish(const struct cabac *c, size_t *next)
{
	uint64_t last = cabac_bits_used(c) - 1;

	*next = last / 8 + 1;
	return *next <= c->size && (uint8_t)(c->data[last / 8] << last % 8) == 0x80;
}

/* 9.3.4.3.2.1 and 9.3.4.3.3, given ivlLpsRange. Returns 1 for the less probable symbol. */
static ALWAYS_INLINE unsigned int cabac_decide(struct cabac *c, uint64_t lps_range)
{
	uint64_t range = c->range - lps_range;
	uint64_t offset = c->offset;
	unsigned int is_lps;
	int shift;

#ifdef __x86_64__
	/* No predictor can learn this branch, and compilers cannot be kept from making one. */
	uint64_t reduced = offset;

	__asm__("sub %[range], %[reduced]\n\t"
		"cmovae %[lps], %[range]\n\t"
		"cmovae %[reduced], %[offset]"
		: [range] "+&r"(range), [offset] "+&r"(offset), [reduced] "+&r"(reduced),
		  "=@ccae"(is_lps)
		: [lps] "r"(lps_range));
#else
	is_lps = offset >= range;
	offset -= range & -(uint64_t)is_lps;
	range = is_lps ? lps_range : range;
#endif
	shift = __builtin_clzll(range);
	c->range = range << shift;
	c->offset = offset << shift;
	cabac_refill(c);
	return is_lps;
}

/* 9.3.4.3.5 */
static inline bool cabac_terminate(struct cabac *c)
{
	uint64_t range = c->range - (2ULL << CABAC_SHIFT);
	int shift = !(range >> 63);

	if (c->offset >= range)
		return true;
	c->range = range << shift;
	c->offset <<= shift;
	cabac_refill(c);
	return false;
}

/* 9.3.4.3.4 */
static ALWAYS_INLINE unsigned int cabac_bypass(struct cabac *c)
{
	uint64_t half = c->range >> 1;
	unsigned int bin = c->offset >= half;

	c->offset = (c->offset - (half & -(uint64_t)bin)) << 1;
	cabac_refill(c);
	return bin;
}

/* Gives @magnitude the sign that follows it. */
static ALWAYS_INLINE int cabac_bypass_sign(struct cabac *c, int magnitude)
{
	return magnitude * (1 - 2 * (int)cabac_bypass(c));
}

/*
 * A run of bypass bins is a long division of the offset by the range, so one divide finds them all.
 * The Raspberry Pi fork of FFmpeg looks 22 bins ahead in this way too, in get_cabac_by22_peek().
 */
static ALWAYS_INLINE uint32_t cabac_peek_bypass(const struct cabac *c, int count)
{
	return (uint32_t)(c->offset >> (CABAC_SHIFT - count)) / (uint32_t)(c->range >> CABAC_SHIFT);
}

/* Consumes the next @count bypass bins, which are known to be @bins. */
static ALWAYS_INLINE void cabac_skip_bypass(struct cabac *c, uint32_t bins, int count)
{
	c->offset = (c->offset << count) - bins * c->range;
	cabac_refill(c);
}

/* Up to CABAC_MAX_BYPASS bins, the first in the highest bit. */
static ALWAYS_INLINE uint32_t cabac_bypass_bits(struct cabac *c, int count)
{
	uint32_t bins = cabac_peek_bypass(c, count);

	cabac_skip_bypass(c, bins, count);
	return bins;
}

/* Up to 32 bins. */
static ALWAYS_INLINE uint32_t cabac_bypass_long(struct cabac *c, int count)
{
	int low = imin(count, 16);
	uint32_t high = count > 16 ? cabac_bypass_bits(c, count - 16) : 0;

	return high << low | cabac_bypass_bits(c, low);
}

/* Counts bypass ones up to a zero, which is consumed, or up to @max. */
static ALWAYS_INLINE int cabac_bypass_unary(struct cabac *c, int max)
{
	int count = 0;

	while (count < max && cabac_bypass(c))
		count++;
	return count;
}

/* EGk (9.3.3.3), for values below 1 << 17. A longer prefix gives a value above that. */
static inline int cabac_bypass_golomb(struct cabac *c, int k)
{
	int ones = cabac_bypass_unary(c, 18);

	return (int)((low_bits(ones) << k) + cabac_bypass_bits(c, ones + k));
}

/* A truncated binary code for one of @count values. */
static inline int cabac_bypass_truncated(struct cabac *c, int count)
{
	const int bits = ilog2(count), short_codes = (2 << bits) - count;
	const int value = (int)cabac_bypass_bits(c, bits);

	return value < short_codes ? value : 2 * value + (int)cabac_bypass(c) - short_codes;
}

/* LastSignificantCoeffX or Y, from its prefix and the suffix that follows. */
static ALWAYS_INLINE int cabac_last_position(struct cabac *c, int prefix)
{
	const int bits = (prefix >> 1) - 1;

	if (prefix < 4)
		return prefix;
	return ((2 + (prefix & 1)) << bits) + (int)cabac_bypass_bits(c, bits);
}

/*
 * Reads, without a loop, a Rice code that turns into an Exp-Golomb code after @cutoff ones. Returns
 * false, and consumes nothing, if the code starts with ten ones or is longer than CABAC_MAX_BYPASS.
 */
static ALWAYS_INLINE bool cabac_short_rice(struct cabac *c, int rice, int cutoff, uint32_t *value)
{
	const uint32_t bins = cabac_peek_bypass(c, CABAC_MAX_BYPASS);
	const int prefix = __builtin_clz(~(bins << (32 - CABAC_MAX_BYPASS)));
	const int excess = imax(prefix - cutoff, 0), length = prefix + 1 + excess + rice;
	uint32_t code;

	if (unlikely(prefix >= 10 || length > CABAC_MAX_BYPASS))
		return false;
	code = bins >> (CABAC_MAX_BYPASS - length);
	cabac_skip_bypass(c, code, length);
	*value = ((prefix - excess + low_bits(excess)) << rice) + (code & low_bits(excess + rice));
	return true;
}

/* cabac_bypass_alignment_enabled_flag */
static ALWAYS_INLINE void cabac_align(struct cabac *c)
{
	c->range = 256ULL << CABAC_SHIFT;
	/* Only damaged data has this bit set; the offset must stay below the range. */
	c->offset &= c->range - 1;
}

#endif
