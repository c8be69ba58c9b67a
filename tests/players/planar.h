/* SPDX-License-Identifier: MIT */
/* Digests pictures of the capture formats as the planar YUV that manifests describe. */
#ifndef TESTS_PLAYERS_PLANAR_H
#define TESTS_PLAYERS_PLANAR_H

#include <md5.h>

#include "uapi/slvpu-formats.h"

struct packed_picture {
	const struct slvpu_pix_format *pixels;
	uint32_t width, height;
	const uint8_t *plane[2];
	size_t stride[2];
};

static inline void digest_packed(MD5_CTX *md5, const struct packed_picture *p)
{
	int sampling = p->pixels->sampling, bytes = p->pixels->bytes;

	for (int c = 0; c < (sampling == SLVPU_SAMPLING_400 ? 1 : 3); c++) {
		uint32_t width = p->width >> (c && sampling != SLVPU_SAMPLING_444);
		uint32_t height = p->height >> (c && sampling == SLVPU_SAMPLING_420);

		for (size_t i = 0; i < (size_t)width * height; i++) {
			size_t column = c ? 2 * (i % width) + c - 1 : i % width;
			const uint8_t *at =
				p->plane[!!c] + i / width * p->stride[!!c] + column * bytes;
			int value = bytes == 1 ? *at :
						 (at[0] | at[1] << 8) >> (16 - p->pixels->depth);

			MD5Update(md5, (uint8_t[]){ value, value >> 8 }, bytes);
		}
	}
}

#endif
