/* SPDX-License-Identifier: MIT */
/* Finds the NAL units in a request's buffer, whatever its slice parameters say. */
#ifndef FIRMWARE_BOARD_AUDIT_UNITS_H
#define FIRMWARE_BOARD_AUDIT_UNITS_H

#include "firmware/board/gather.h"
#include "firmware/headers/bits.h"

/**
 * struct unit - a NAL unit. Its places are in bytes from the start of the buffer.
 * @buffer: that buffer
 * @start_codes: its units have them
 * @start: where the unit before ended; its own start code follows, perhaps after some zeros
 * @header: its NAL unit header
 * @end: after its last byte
 * @limit: after the zeros that follow it
 */
struct unit {
	const struct gathered *buffer;
	bool start_codes;
	size_t start;
	size_t header;
	size_t end;
	size_t limit;
};

/* For a unit that is the last, or that has start codes around it. */
#define NO_GUESS SIZE_MAX

/*
 * Moves on to the unit after @end, and returns false if there is none. Without start codes nothing
 * marks its end, so that is taken to be the nearest place to @guess where a like unit begins.
 */
bool unit_next(struct unit *unit, size_t guess);

/* Whether a client may take the unit to end at @place. If so, the next one starts there. */
bool unit_ends_at(struct unit *unit, uint64_t place);

static inline struct bits unit_bits(const struct unit *unit)
{
	return bits_start(unit->buffer->data + unit->header, unit->end - unit->header);
}

#endif
