// SPDX-License-Identifier: MIT
#include <string.h>
#include <sys/param.h>

#include "firmware/board/audit/units.h"
#include "firmware/headers/start_code.h"

#define NAL_HEADER_SIZE 2

/* The slices of a picture share the last three bits. VVC lets their type, just above, differ. */
#define TEMPORAL_ID_MASK 7

static bool begins_like_unit(const struct unit *unit, size_t place)
{
	const uint8_t *data = unit->buffer->data, *header = data + unit->header;

	return place > unit->header + NAL_HEADER_SIZE &&
	       place + NAL_HEADER_SIZE < unit->buffer->size && data[place] == header[0] &&
	       !((data[place + 1] ^ header[1]) & TEMPORAL_ID_MASK);
}

static size_t find_like_unit(const struct unit *unit, size_t guess)
{
	const size_t size = unit->buffer->size;

	guess = MIN(guess, size);
	for (size_t distance = 0; distance < size; distance++) {
		if (distance <= guess && begins_like_unit(unit, guess - distance))
			return guess - distance;
		if (begins_like_unit(unit, guess + distance))
			return guess + distance;
	}
	return size;
}

bool unit_next(struct unit *unit, size_t guess)
{
	const uint8_t *data = unit->buffer->data, *next;
	const size_t size = unit->buffer->size;

	if (unit->limit == size)
		return false;
	unit->start = unit->start_codes ? unit->end : unit->limit;
	unit->header = unit->start;
	if (unit->start_codes) {
		unit->header += start_code_size(data + unit->start, size - unit->start);
		next = memmem(data + unit->header, size - unit->header, "\0\0\1",
			      ANNEX_B_START_CODE_SIZE);
		unit->limit = next ? (size_t)(next - data) : size;
	} else {
		unit->limit = guess == NO_GUESS ? size : find_like_unit(unit, guess);
	}
	for (unit->end = unit->limit; unit->end > unit->header && !data[unit->end - 1];)
		unit->end--;
	return true;
}

bool unit_ends_at(struct unit *unit, uint64_t place)
{
	if (place < unit->end || place > unit->limit)
		return false;
	unit->end = place;
	return true;
}
