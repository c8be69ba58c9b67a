/* SPDX-License-Identifier: MIT */
/* The start code of a byte stream (annex B). */
#ifndef FIRMWARE_HEADERS_START_CODE_H
#define FIRMWARE_HEADERS_START_CODE_H

#include <stddef.h>
#include <stdint.h>

/* The bytes of the start code that @data begins with, and of the zeros before it; or 0. */
static inline size_t start_code_size(const uint8_t *data, size_t size)
{
	size_t zeros = 0;

	while (zeros < size && !data[zeros])
		zeros++;
	return zeros >= 2 && zeros < size && data[zeros] == 1 ? zeros + 1 : 0;
}

#endif
