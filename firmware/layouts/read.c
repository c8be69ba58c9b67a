// SPDX-License-Identifier: MIT
/* Vector code does the whole units of each line. This file reads the samples at either end. */
#include <sys/param.h>

#include "firmware/layouts/unpack.h"
#include "firmware/runtime/cpu.h"

/* The ten bits that start @bit bits into @bytes, as the high bits of a word. */
static uint16_t ten_bits_at(const uint8_t *bytes, unsigned int bit)
{
	const unsigned int pair = bytes[bit / 8] | bytes[bit / 8 + 1] << 8;

	return pair >> bit % 8 << 6;
}

/* @line is where the sample's line would start if the tile were not split. */
static uint16_t split_sample(const uint8_t *line, uint32_t x, uint32_t y, bool down)
{
	const uint32_t n = y % LAYOUT_STRIP;
	const uint8_t *low = line - n * (LAYOUT_SPLIT_WIDTH * 5 / 4);
	const uint8_t *high = low + (n + 1) * LAYOUT_SPLIT_WIDTH;
	const unsigned int bits = down ? low[x] >> 2 * n : low[4 * n + x / 4] >> 2 * (x % 4);

	return high[x] << 8 | (bits & 3) << 6;
}

static uint16_t sample_at(const struct slvpu_geometry *g, const uint8_t *memory, int plane,
			  uint32_t x, uint32_t y)
{
	const uint32_t width = g->layout.tile_samples;
	const uint8_t *line = memory + slvpu_geometry_offset(g, plane, x / width, y);

	x %= width;
	switch (g->layout.packing) {
	case SLVPU_PACKING_4_IN_5:
		return ten_bits_at(line, 10 * x);
	case SLVPU_PACKING_3_IN_4:
		return ten_bits_at(line, 32 * (x / 3) + 10 * (x % 3));
	case SLVPU_PACKING_SPLIT_DOWN:
		return split_sample(line, x, y, true);
	case SLVPU_PACKING_SPLIT_ALONG:
		return split_sample(line, x, y, false);
	default:
		return g->samples->bytes == 1 ? line[x] : line[2 * x] | line[2 * x + 1] << 8;
	}
}

/* The columns from @left up to @right of a part. */
static struct layout_read columns_of(const struct layout_read *read, uint32_t left, uint32_t right,
				     size_t bytes)
{
	const size_t skipped = (left - read->x) * bytes / (read->to_cr ? 2 : 1);
	struct layout_read part = *read;

	part.x = left;
	part.samples = right - left;
	part.to += skipped;
	if (part.to_cr)
		part.to_cr += skipped;
	return part;
}

static void read_singly(const struct slvpu_geometry *g, const uint8_t *memory, struct layout_read r)
{
	const size_t bytes = g->samples->bytes;

	for (uint32_t y = 0; y < r.lines; y++) {
		for (uint32_t x = 0; x < r.samples; x++) {
			const uint16_t sample = sample_at(g, memory, r.plane, r.x + x, r.y + y);
			uint8_t *to = r.to_cr && x % 2 ? r.to_cr : r.to;

			to += (ptrdiff_t)y * r.stride + (r.to_cr ? x / 2 : x) * bytes;
			if (bytes == 1) {
				to[0] = sample;
			} else {
				to[0] = sample >> r.shift;
				to[1] = sample >> r.shift >> 8;
			}
		}
	}
}

static layout_unpack_fn *choose_unpack(unsigned int cpu_mask)
{
#ifdef __x86_64__
	/* The baseline of x86-64 cannot shuffle bytes. */
	if (cpu_detect_flags() & cpu_mask & FW_CPU_X86_AVX2)
		return layout_unpack_avx2;
#endif
	return layout_unpack_c;
}

void layout_read_with(const struct slvpu_geometry *g, const uint8_t *memory,
		      const struct layout_read *read, unsigned int cpu_mask)
{
	const uint32_t unit = layout_unit(&g->layout), end = read->x + read->samples;
	const uint32_t left = roundup(read->x, unit), right = end / unit * unit;
	const size_t bytes = g->samples->bytes;
	struct layout_read middle;

	if (left >= right || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__) {
		read_singly(g, memory, *read);
		return;
	}
	middle = columns_of(read, left, right, bytes);
	choose_unpack(cpu_mask)(g, memory, &middle);
	read_singly(g, memory, columns_of(read, read->x, left, bytes));
	read_singly(g, memory, columns_of(read, right, end, bytes));
}

void layout_read(const struct slvpu_geometry *g, const uint8_t *memory,
		 const struct layout_read *read)
{
	layout_read_with(g, memory, read, FW_CPU_ALL);
}
