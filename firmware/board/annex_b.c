// SPDX-License-Identifier: MIT
#include <string.h>
#include <sys/param.h>

#include "firmware/board/annex_b.h"
#include "firmware/board/progress.h"

/* Progress is shown each time that this much has been searched. */
#define SEARCH_STEP ((size_t)4 << 20)

static const uint8_t start_code[ANNEX_B_START_CODE_SIZE] = { 0, 0, 1 };

static const uint8_t *find_start_code(const struct annex_b *stream, const uint8_t *from)
{
	size_t size = stream->end - from;

	for (size_t at = 0; at < size; at += SEARCH_STEP) {
		size_t span = MIN(size - at, SEARCH_STEP + sizeof(start_code) - 1);
		const uint8_t *found = memmem(from + at, span, start_code, sizeof(start_code));

		show_progress(stream->regs);
		if (found)
			return found;
	}
	return stream->end;
}

static void take_unit(struct annex_b *stream, const uint8_t *unit)
{
	stream->unit = unit;
	stream->next = find_start_code(stream, unit);
	stream->size = stream->next - unit;
	while (stream->size && !unit[stream->size - 1])
		stream->size--;
}

bool annex_b_start(struct annex_b *stream, uint8_t *data, size_t size,
		   struct slvpu_accel_regs *regs)
{
	*stream = (struct annex_b){ .end = data + size, .kept = data, .regs = regs };
	take_unit(stream, data);
	return !stream->size;
}

bool annex_b_next(struct annex_b *stream)
{
	if (stream->next == stream->end)
		return false;
	take_unit(stream, stream->next + sizeof(start_code));
	return true;
}

void annex_b_keep(struct annex_b *stream)
{
	uint8_t *to = mempcpy(stream->kept, start_code, sizeof(start_code));

	stream->unit = memmove(to, stream->unit, stream->size);
	stream->kept = to + stream->size;
}
