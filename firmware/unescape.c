// SPDX-License-Identifier: MIT
#include "firmware/unescape.h"

#include <string.h>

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
