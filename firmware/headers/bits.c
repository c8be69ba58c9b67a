// SPDX-License-Identifier: MIT
#include <sys/param.h>

#include "firmware/headers/bits.h"

const char *const bits_cut_short = "it is cut short";

static uint8_t next_byte(struct bits *b)
{
	uint8_t byte;

	if (b->zeros >= 2 && b->next < b->end && *b->next == 3) {
		b->next++;
		b->zeros = 0;
	}
	if (b->next == b->end && b->padding) {
		b->padding--;
		return 0;
	}
	if (b->next == b->end) {
		bits_fail(b, bits_cut_short);
		b->missing++;
		return 0;
	}
	byte = *b->next++;
	b->zeros = byte ? 0 : b->zeros + 1;
	return byte;
}

uint32_t bits_u(struct bits *b, unsigned int count)
{
	for (; b->cached < count; b->cached += 8)
		b->cache = b->cache << 8 | next_byte(b);
	b->cached -= count;
	b->position += count;
	return b->cache >> b->cached & ((1ULL << count) - 1);
}

void bits_skip(struct bits *b, size_t count)
{
	for (; count > 32 && !b->fault; count -= 32)
		bits_u(b, 32);
	bits_u(b, MIN(count, 32));
}

uint32_t bits_ue(struct bits *b, uint32_t max, const char *fault)
{
	unsigned int zeros = 0;

	while (zeros < 32 && !bits_flag(b))
		zeros++;
	if (zeros < 32) {
		uint32_t value = (1U << zeros) - 1 + bits_u(b, zeros);

		if (value <= max)
			return value;
	}
	bits_fail(b, fault);
	return 0;
}

/* An encoder that writes -1 makes a code of 32 zeros, which is one more than the standard has. */
uint32_t bits_advisory_ue(struct bits *b, uint32_t max, uint32_t fallback, const char *rule)
{
	unsigned int zeros = 0;
	uint64_t value;

	while (!bits_flag(b)) {
		if (++zeros > 32) {
			bits_fail(b, rule);
			return fallback;
		}
	}
	value = (1ULL << zeros) - 1 + bits_u(b, zeros);
	if (value <= max && !b->fault)
		return value;
	bits_violate(b, rule);
	return fallback;
}

int32_t bits_se(struct bits *b, int32_t min, int32_t max, const char *fault)
{
	int64_t code = bits_ue(b, UE_MAX, fault);
	int64_t value = code & 1 ? (code + 1) / 2 : -code / 2;

	if (value >= min && value <= max)
		return value;
	bits_fail(b, fault);
	return min;
}

uint32_t bits_index(struct bits *b, uint32_t count, const char *fault)
{
	uint32_t value = bits_u(b, ceil_log2(count));

	if (value < count)
		return value;
	bits_fail(b, fault);
	return 0;
}

bool bits_align(struct bits *b)
{
	bool one = bits_flag(b);

	return !bits_u(b, b->cached) && one;
}

bool bits_more_data(const struct bits *b)
{
	struct bits rest = *b;
	bool trailing = bits_align(&rest);

	return !rest.fault && (!trailing || rest.next != rest.end);
}
