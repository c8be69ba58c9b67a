// SPDX-License-Identifier: MIT
#include "firmware/headers/start_code.h"
#include "userspace/lib/stream/framing.h"

#define USUAL_LENGTH_SIZE 4

/* Whether the length prefixes lead exactly to the end of the sample. */
static bool lengths_fit(const uint8_t *data, size_t size, unsigned int length_size)
{
	size_t at = 0;

	while (size - at > length_size) {
		uint32_t length = 0;

		for (unsigned int i = 0; i < length_size; i++)
			length = length << 8 | data[at++];
		if (length < NAL_HEADER_SIZE || length > size - at)
			return false;
		at += length;
	}
	return at == size;
}

unsigned int framing_of_sample(const uint8_t *data, size_t size, unsigned int length_size,
			       bool settled)
{
	size_t start_code = start_code_size(data, size);

	if (length_size ? lengths_fit(data, size, length_size) : start_code)
		return length_size;
	if (lengths_fit(data, size, USUAL_LENGTH_SIZE))
		return USUAL_LENGTH_SIZE;
	/* A damaged sample whose first unit has 256 to 511 bytes begins like a short start code. */
	if (start_code == 4 || (start_code && !settled))
		return 0;
	return length_size;
}
