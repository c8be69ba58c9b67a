// SPDX-License-Identifier: MIT
#include "firmware/common/slice_data.h"

#include "firmware/common/cabac.h"
#include "firmware/firmware.h"

/* Unescaping this much takes some tens of milliseconds at worst. */
#define BYTES_PER_SIGN_OF_LIFE ((size_t)4 << 20)

size_t unescape_nal(uint8_t *dst, const uint8_t *src, size_t size)
{
	size_t copied = 0, written = 0;

	for (size_t at = 2; at < size; at++) {
		const uint8_t *three = memchr(src + at, 3, size - at);

		if (!three)
			break;
		at = three - src;
		if (three[-1] || three[-2])
			continue;
		memcpy(dst + written, src + copied, at - copied);
		written += at - copied;
		copied = at + 1;
	}
	memcpy(dst + written, src + copied, size - copied);
	return written + size - copied;
}

/*
 * Calls the request's working() after each part of a long slice. A part ends with a byte other than
 * zero, so that no escape sequence is cut in two.
 */
static size_t unescape_in_parts(const struct slice_copier *copier, size_t size)
{
	size_t written = 0;

	for (size_t at = 0, end; at < size; at = end) {
		end = size - at > BYTES_PER_SIGN_OF_LIFE ? at + BYTES_PER_SIGN_OF_LIFE : size;
		while (end < size && !copier->from[end - 1])
			end++;
		written += unescape_nal(copier->to + written, copier->from + at, end - at);
		if (copier->request->working)
			copier->request->working(copier->request->opaque);
	}
	return written;
}

size_t slice_data_room(uint32_t bit_size)
{
	return bit_size / 8 + CABAC_PADDING;
}

const uint8_t *copy_slice_data(struct slice_copier *copier, uint32_t bit_size,
			       uint32_t data_byte_offset, uint32_t *size)
{
	const size_t copied = unescape_in_parts(copier, bit_size / 8);
	const size_t header = data_byte_offset < copied ? data_byte_offset : copied;
	const uint8_t *data = copier->to + header;

	memset(copier->to + copied, 0, CABAC_PADDING);
	copier->to += copied + CABAC_PADDING;
	copier->from += bit_size / 8;
	*size = copied - header;
	return data;
}
