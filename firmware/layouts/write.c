// SPDX-License-Identifier: MIT
#include <endian.h>
#include <stdbool.h>
#include <string.h>
#include <sys/param.h>

#include "firmware/layouts/write.h"

/* Samples of a line that are packed at a time: a multiple of the width of every tile. */
#define CHUNK 1536

/* The ten bits of a sample that lies in the high bits of a word. */
#define TEN_BITS(word) ((uint32_t)(word) >> 6)

/* Bytes as they are, and words with their samples in the high bits. */
struct strip {
	uint16_t line[LAYOUT_STRIP][CHUNK];
	int lines;
};

static void load_strip(struct strip *strip, const struct slvpu_geometry *g,
		       const struct layout_source *from, uint32_t x, uint32_t y, uint32_t count)
{
	const uint32_t padded = roundup(count, g->layout.tile_samples);

	for (int n = 0; n < strip->lines; n++) {
		const uint32_t known = y + n < from->lines ? count : 0;
		const uint8_t *bytes = from->data + (known ? y + n : y) * from->stride;
		const uint16_t *words = (const uint16_t *)bytes;
		uint16_t *to = strip->line[n];

		if (g->samples->bytes == 1)
			for (uint32_t i = 0; i < known; i++)
				to[i] = bytes[x + i];
		else
			for (uint32_t i = 0; i < known; i++)
				to[i] = words[x + i] << from->shift;
		memset(to + known, 0, (padded - known) * sizeof(*to));
	}
}

/* Each of these packs @count samples of a line, and returns the end of what it wrote. */
static uint8_t *pack_plain(uint8_t *to, const uint16_t *from, int count, int bytes)
{
	for (int i = 0; i < count; i++) {
		*to++ = from[i];
		if (bytes == 2)
			*to++ = from[i] >> 8;
	}
	return to;
}

static uint8_t *pack_bits(uint8_t *to, const uint16_t *from, int count, int samples, int bytes)
{
	for (int i = 0; i < count; i += samples) {
		uint64_t group = 0;

		for (int k = 0; k < samples; k++)
			group |= (uint64_t)TEN_BITS(from[i + k]) << 10 * k;
		group = htole64(group);
		to = mempcpy(to, &group, bytes);
	}
	return to;
}

static uint8_t *pack_split(uint8_t *to, const struct strip *strip, int x, bool down)
{
	uint8_t *low = to, *high = to + LAYOUT_SPLIT_WIDTH;

	memset(low, 0, LAYOUT_SPLIT_WIDTH);
	for (int n = 0; n < strip->lines; n++) {
		for (int i = 0; i < LAYOUT_SPLIT_WIDTH; i++) {
			const uint32_t sample = TEN_BITS(strip->line[n][x + i]);

			if (down)
				low[i] |= (sample & 3) << 2 * n;
			else
				low[4 * n + i / 4] |= (sample & 3) << 2 * (i % 4);
			*high++ = sample >> 2;
		}
	}
	return high;
}

/* Packs the strip's part of the tile that starts at sample @x. */
static uint8_t *pack_tile(uint8_t *to, const struct slvpu_geometry *g, const struct strip *strip,
			  int x)
{
	const enum slvpu_packing packing = g->layout.packing;
	const int count = g->layout.tile_samples;

	if (packing == SLVPU_PACKING_SPLIT_DOWN || packing == SLVPU_PACKING_SPLIT_ALONG)
		return pack_split(to, strip, x, packing == SLVPU_PACKING_SPLIT_DOWN);
	for (int n = 0; n < strip->lines; n++) {
		if (packing == SLVPU_PACKING_4_IN_5)
			to = pack_bits(to, &strip->line[n][x], count, 4, 5);
		else if (packing == SLVPU_PACKING_3_IN_4)
			to = pack_bits(to, &strip->line[n][x], count, 3, 4);
		else
			to = pack_plain(to, &strip->line[n][x], count, g->samples->bytes);
	}
	return to;
}

static void write_tiles(const struct slvpu_geometry *g, int plane, const struct layout_source *from,
			const struct layout_sink *to)
{
	const struct slvpu_plane *p = &g->plane[plane];
	const uint32_t width = g->layout.tile_samples;
	uint8_t packed[LAYOUT_STRIP * CHUNK * 2];
	struct strip strip;
	size_t size;

	strip.lines = MIN(g->layout.tile_lines[plane], LAYOUT_STRIP);
	size = strip.lines * g->layout.tile_bytes;
	for (uint32_t y = 0; y < from->lines; y += strip.lines) {
		for (uint32_t x = 0; x < from->samples; x += CHUNK) {
			const uint64_t start =
				slvpu_geometry_offset(g, plane, x / width, from->first + y);
			const uint32_t count = MIN(from->samples - x, CHUNK);
			const uint32_t tiles = howmany(count, width);
			/* How many of them follow each other in the buffer too. */
			const uint32_t run = p->across == size ? tiles : 1;
			uint8_t *end = packed;

			load_strip(&strip, g, from, x, y, count);
			for (uint32_t t = 0; t < tiles; t++)
				end = pack_tile(end, g, &strip, t * width);
			for (uint32_t t = 0; t < tiles; t += run)
				to->put(to->opaque, p->memory, start + t * p->across,
					packed + t * size, run * size);
		}
	}
}

static void write_words(const struct layout_sink *to, unsigned int memory, uint64_t offset,
			const uint16_t *words, uint32_t count, unsigned int shift)
{
	uint16_t shifted[CHUNK];

	for (uint32_t x = 0; x < count; x += CHUNK) {
		const int part = MIN(count - x, CHUNK);

		for (int i = 0; i < part; i++)
			shifted[i] = htole16(words[(size_t)x + i] << shift);
		to->put(to->opaque, memory, offset + x * sizeof(*shifted), shifted,
			part * sizeof(*shifted));
	}
}

void layout_write(const struct slvpu_geometry *g, int plane, const struct layout_source *from,
		  const struct layout_sink *to)
{
	const unsigned int memory = g->plane[plane].memory;

	if (!slvpu_layout_is_plain(&g->layout)) {
		write_tiles(g, plane, from, to);
		return;
	}
	for (uint32_t y = 0; y < from->lines; y++) {
		const uint64_t offset = slvpu_geometry_offset(g, plane, 0, from->first + y);
		const void *line = from->data + y * from->stride;

		if (g->samples->bytes == 1)
			to->put(to->opaque, memory, offset, line, from->samples);
		else
			write_words(to, memory, offset, line, from->samples, from->shift);
	}
}
