/* SPDX-License-Identifier: MIT */
/*
 * Reads the syntax elements of a NAL unit in place, stepping over emulation prevention bytes.
 *
 * The first fault sticks, and a read that fails returns a value within its range. So a parser can
 * follow the standard's syntax table line by line, and look at the fault once, at the end.
 */
#ifndef FIRMWARE_HEADERS_BITS_H
#define FIRMWARE_HEADERS_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/**
 * struct bits - a place in a NAL unit
 * @next: the first byte not yet in @cache
 * @end: the end of the NAL unit
 * @cache: its low @cached bits are the next to be read
 * @cached: below 8 between reads
 * @zeros: how many zero bytes came just before @next
 * @position: bits read so far, not counting emulation prevention
 * @padding: zero bytes that are known to follow @end, and may be read
 * @missing: bytes that were read as zeros past those
 * @fault: NULL, or what was wrong
 * @violation: NULL, or the first broken rule that decoding can live with
 */
struct bits {
	const uint8_t *next;
	const uint8_t *end;
	uint64_t cache;
	unsigned int cached;
	unsigned int zeros;
	size_t position;
	size_t padding;
	size_t missing;
	const char *fault;
	const char *violation;
};

static inline struct bits bits_start(const uint8_t *data, size_t size)
{
	return (struct bits){ .next = data, .end = data + size };
}

/* Keeps the first fault. @fault may be NULL, so the result of a check can be passed as it is. */
static inline void bits_fail(struct bits *b, const char *fault)
{
	if (!b->fault)
		b->fault = fault;
}

/* The same for a violation. What is read after a fault means nothing, so it breaks no rule. */
static inline void bits_violate(struct bits *b, const char *rule)
{
	if (!b->violation && !b->fault)
		b->violation = rule;
}

/* The fault of a read past the end. */
extern const char *const bits_cut_short;

/* Ceil(Log2(value)), for a value of at least 1. */
static inline int ceil_log2(uint32_t value)
{
	return value > 1 ? 32 - __builtin_clz(value - 1) : 0;
}

/* u(n), for at most 32 bits. */
uint32_t bits_u(struct bits *b, unsigned int count);
void bits_skip(struct bits *b, size_t count);

/* ue(v), se(v) and u(v), which fail with @fault outside their range. */
uint32_t bits_ue(struct bits *b, uint32_t max, const char *fault);
int32_t bits_se(struct bits *b, int32_t min, int32_t max, const char *fault);
uint32_t bits_index(struct bits *b, uint32_t count, const char *fault);

/* A ue(v) that no sample depends on. Above @max it is a violation of @rule, and gives @fallback. */
uint32_t bits_advisory_ue(struct bits *b, uint32_t max, uint32_t fallback, const char *rule);

/* more_rbsp_data() */
bool bits_more_data(const struct bits *b);

/* byte_alignment(), which has the form of rbsp_trailing_bits() too. Returns whether it is right. */
bool bits_align(struct bits *b);

static inline bool bits_flag(struct bits *b)
{
	return bits_u(b, 1);
}

/* Reads a flag and keeps it as @mask in the flags of a V4L2 control. */
#define READ_FLAG(b, flags, mask)              \
	({                                     \
		bool flag_ = bits_flag(b);     \
		(flags) |= flag_ ? (mask) : 0; \
		flag_;                         \
	})

#define UE_MAX (UINT32_MAX - 1)

/* These name the syntax element in the fault. The READ_ ones store it in the field of that name. */
#define UE(b, name, max) bits_ue(b, max, #name " is out of range")
#define SE(b, name, min, max) bits_se(b, min, max, #name " is out of range")
#define INDEX(b, name, count) bits_index(b, count, #name " is out of range")
#define ADVISORY_UE(b, name, max, fallback) \
	bits_advisory_ue(b, max, fallback, #name " is out of range")
#define READ_UE(b, s, name, max) ((s)->name = UE(b, name, max))
#define READ_SE(b, s, name, min, max) ((s)->name = SE(b, name, min, max))

#endif
