// SPDX-License-Identifier: MIT
#include <string.h>

#include "userspace/cli/input/ts.h"

#define SYNC_BYTE 0x47

/* How many packets in a row make a transport stream, how many will do in a few bytes, */
#define ENOUGH_PACKETS 8
#define FEWEST_PACKETS 3
/* and how far in they may start. */
#define SEARCHED_PACKETS 1024

static bool has_run(const uint8_t *data, size_t size, size_t at, size_t period, size_t count)
{
	/* In a header, adaptation_field_control is never 0. */
	for (; count && at + 3 < size && data[at] == SYNC_BYTE && (data[at + 3] & 0x30); count--)
		at += period;
	return !count;
}

/* A packet may have 4 bytes of time or 16 of parity with it. Returns the period, or 0. */
static size_t find_packets(const uint8_t *data, size_t size, size_t *start)
{
	static const size_t periods[] = { 188, 192, TS_LONGEST_PERIOD };

	for (*start = 0; *start < MIN(size, SEARCHED_PACKETS * TS_LONGEST_PERIOD); ++*start) {
		for (size_t i = 0; data[*start] == SYNC_BYTE && i < ARRAY_SIZE(periods); i++) {
			size_t count = MIN(size / periods[i], ENOUGH_PACKETS);

			if (count >= FEWEST_PACKETS &&
			    has_run(data, size, *start, periods[i], count))
				return periods[i];
		}
	}
	return 0;
}

bool ts_has_packets(const uint8_t *data, size_t size)
{
	size_t start;

	return find_packets(data, size, &start);
}

bool ts_is_scrambled(const uint8_t *data, size_t size)
{
	size_t at, period = find_packets(data, size, &at);

	for (; period && at + 3 < size && data[at] == SYNC_BYTE; at += period)
		if (data[at + 3] & 0x80) /* transport_scrambling_control */
			return true;
	return false;
}

size_t ts_insert_pes_start(uint8_t *data, size_t size, unsigned int pid)
{
	/* payload_unit_start_indicator, then an adaptation field with discontinuity_indicator */
	const uint8_t header[] = { SYNC_BYTE, 0x40 | pid >> 8, pid, 0x30, 1, 0x80 };
	size_t at, period = find_packets(data, size, &at);

	if (!period)
		return 0;
	memmove(data + at + period, data + at, size - at);
	memset(data + at, 0xff, period);
	memcpy(data + at, header, sizeof(header));
	return period;
}
