// SPDX-License-Identifier: MIT
/*
 * The layouts of boards' capture formats. The expected addresses are worked out here for each format
 * on its own, from the kernel's pixfmt-yuv-planar.rst and the Raspberry Pi's additions to it.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "firmware/firmware.h"
#include "firmware/layouts/read.h"
#include "firmware/layouts/write.h"
#include "tests/firmware/unit.h"
#include "tests/random.h"

/* Wider than what the writer packs at a time, and no multiple of any wide tile. */
#define WIDTH 1672
#define HEIGHT 72

struct picture {
	struct slvpu_geometry g;
	uint8_t *memory[SLVPU_PLANES];
	uint16_t samples[SLVPU_PLANES][HEIGHT][2 * WIDTH];
};

static uint64_t seed;

static void put(void *opaque, unsigned int memory, uint64_t offset, const void *data, size_t size)
{
	struct picture *p = opaque;

	assert_true(offset + size <= p->g.size[memory]);
	memcpy(p->memory[memory] + offset, data, size);
}

/* In two parts, as the device writes rows. */
static void write_plane(struct picture *p, int plane)
{
	static uint8_t bytes[HEIGHT][2 * WIDTH];
	const int depth = p->g.samples->depth, split = 3 * LAYOUT_STRIP;
	const struct layout_sink sink = { put, p };
	struct layout_source source = {
		.data = depth == 8 ? *bytes : (uint8_t *)p->samples[plane],
		.stride = sizeof(*bytes) * p->g.samples->bytes,
		.shift = 16 - depth,
		.samples = slvpu_geometry_samples(&p->g, plane, WIDTH),
		.lines = split,
	};

	for (int y = 0; y < HEIGHT; y++)
		for (int x = 0; x < 2 * WIDTH; x++)
			bytes[y][x] = p->samples[plane][y][x] = random_next(&seed) >> (32 - depth);
	layout_write(&p->g, plane, &source, &sink);
	source.data += split * source.stride;
	source.first = split;
	source.lines = slvpu_geometry_lines(&p->g, plane, HEIGHT) - split;
	layout_write(&p->g, plane, &source, &sink);
}

/* Its memory is exactly as large as it must be, so that ASan sees any access beyond. */
static struct picture *make_picture(uint32_t fourcc)
{
	const struct slvpu_layout layout = slvpu_layout_find(fourcc);
	struct picture *p = calloc(1, sizeof(*p));

	assert_true(slvpu_geometry_init(&p->g, fourcc, WIDTH, HEIGHT,
					slvpu_layout_min_stride(&layout, WIDTH, HEIGHT)));
	for (int m = 0; m < SLVPU_PLANES && p->g.size[m]; m++)
		p->memory[m] = malloc(p->g.size[m]);
	for (int plane = 0; plane < slvpu_geometry_planes(&p->g); plane++)
		write_plane(p, plane);
	return p;
}

static void free_picture(struct picture *p)
{
	free(p->memory[0]);
	free(p->memory[1]);
	free(p);
}

static unsigned int bits_at(const uint8_t *bytes, size_t first, int count)
{
	unsigned int value = 0;

	for (int i = 0; i < count; i++)
		value |= (bytes[(first + i) / 8] >> (first + i) % 8 & 1) << i;
	return value;
}

/* How many samples come before this one, in a plane of tiles of @w by @h. */
static size_t tiled(int x, int y, int w, int h)
{
	return ((size_t)y / h * howmany(WIDTH, w) + x / w) * w * h + y % h * w + x % w;
}

static unsigned int mediatek_sample(const uint8_t *plane, size_t index, bool raster)
{
	const uint8_t *partition = plane + index / 64 * 80;
	const size_t i = index % 64;

	return partition[16 + i] << 2 |
	       bits_at(partition, raster ? 2 * i : i % 16 * 8 + i / 16 * 2, 2);
}

static unsigned int column_sample(const uint8_t *plane, int lines, int x, int y, bool ten)
{
	const int width = ten ? 96 : 128, i = x % width;
	const uint8_t *line = plane + ((size_t)x / width * lines + y) * 128;

	return ten ? bits_at(line, i / 3 * 32 + i % 3 * 10, 10) : line[i];
}

static unsigned int documented_sample(const struct picture *p, int chroma, int x, int y)
{
	const uint8_t *one = p->memory[0], *own = p->memory[chroma];
	const uint32_t fourcc = p->g.layout.fourcc;
	const int stacked = y + chroma * HEIGHT;

	switch (fourcc) {
	case V4L2_PIX_FMT_NV12M:
		return own[y * WIDTH + x];
	case V4L2_PIX_FMT_NV15:
	case V4L2_PIX_FMT_NV20:
		return bits_at(one, ((size_t)stacked * WIDTH + x) * 10, 10);
	case V4L2_PIX_FMT_NV12_4L4:
		return one[tiled(x, stacked, 4, 4)];
	case V4L2_PIX_FMT_NV15_4L4:
		return bits_at(one, tiled(x, stacked, 4, 4) * 10, 10);
	case V4L2_PIX_FMT_P010_4L4:
		return bits_at(one, tiled(x, stacked, 4, 4) * 16 + 6, 10);
	case V4L2_PIX_FMT_NV12_32L32:
		return one[tiled(x, y + chroma * roundup(HEIGHT, 32), 32, 32)];
	case V4L2_PIX_FMT_MM21:
		return own[tiled(x, y, 16, 32 >> chroma)];
	case V4L2_PIX_FMT_MT2110T:
	case V4L2_PIX_FMT_MT2110R:
		return mediatek_sample(own, tiled(x, y, 16, 32 >> chroma),
				       fourcc == V4L2_PIX_FMT_MT2110R);
	case V4L2_PIX_FMT_NV12MT_COL128:
	case V4L2_PIX_FMT_NV12MT_10_COL128:
		return column_sample(own, HEIGHT >> chroma, x, y,
				     fourcc == V4L2_PIX_FMT_NV12MT_10_COL128);
	case V4L2_PIX_FMT_NV12_COL128:
	case V4L2_PIX_FMT_NV12_10_COL128:
		return column_sample(one, HEIGHT * 3 / 2, x, stacked,
				     fourcc == V4L2_PIX_FMT_NV12_10_COL128);
	}
	fail_msg("this test does not know format %#x", fourcc);
	return 0;
}

static void samples_are_written_where_the_documents_say(void **state)
{
	const struct slvpu_layout *layout;

	for (int i = 0; (layout = slvpu_board_layout_at(i)); i++) {
		struct picture *p = make_picture(layout->fourcc);

		for (int plane = 0; plane < SLVPU_PLANES; plane++)
			for (int y = 0; y < slvpu_geometry_lines(&p->g, plane, HEIGHT); y++)
				for (int x = 0; x < WIDTH; x++)
					assert_int_equal(documented_sample(p, plane, x, y),
							 p->samples[plane][y][x]);
		free_picture(p);
	}
}

static void check_part(const struct picture *p, struct layout_read r, bool planar,
		       unsigned int cpu_mask)
{
	const int bytes = p->g.samples->bytes, depth = p->g.samples->depth;
	const size_t size = (size_t)r.lines * r.samples * bytes >> planar;

	r.stride = r.samples * bytes >> planar;
	r.to = malloc(size);
	r.to_cr = planar ? malloc(size) : NULL;
	layout_read_with(&p->g, p->memory[p->g.plane[r.plane].memory], &r, cpu_mask);
	for (uint32_t y = 0; y < r.lines; y++) {
		for (uint32_t x = 0; x < r.samples; x++) {
			const uint8_t *line = (planar && x % 2 ? r.to_cr : r.to) + y * r.stride;
			const uint8_t *got = line + (x >> planar) * bytes;
			const unsigned int sample = p->samples[r.plane][r.y + y][r.x + x];

			if (bytes == 1)
				assert_int_equal(*got, sample);
			else
				assert_int_equal(got[0] | got[1] << 8,
						 sample << (16 - depth) >> r.shift);
		}
	}
	free(r.to);
	free(r.to_cr);
}

/* Even rounds take the whole plane, and odd ones any part of it. */
static void check_format(uint32_t fourcc)
{
	struct picture *p = make_picture(fourcc);

	for (int round = 0; round < 16; round++) {
		const int plane = round / 2 % slvpu_geometry_planes(&p->g);
		const unsigned int cpu_mask = round & 8 ? FW_CPU_ALL : 0;
		struct layout_read r = {
			.plane = plane,
			.samples = slvpu_geometry_samples(&p->g, plane, WIDTH),
			.lines = slvpu_geometry_lines(&p->g, plane, HEIGHT),
			.shift = round & 4 ? 16 - p->g.samples->depth : 0,
		};

		if (round % 2) {
			r.x = random_in(&seed, 0, 200) << plane;
			r.y = random_in(&seed, 0, 9);
			r.samples = random_in(&seed, 1, 300) << plane;
			r.lines = random_in(&seed, 1, r.lines - r.y);
		}
		check_part(p, r, plane && (round & 4), cpu_mask);
	}
	free_picture(p);
}

static void any_part_of_any_format_reads_as_it_was_written(void **state)
{
	const struct slvpu_pix_format *plain;
	const struct slvpu_layout *layout;

	for (int i = 0; (layout = slvpu_board_layout_at(i)); i++)
		check_format(layout->fourcc);
	for (int i = 0; (plain = slvpu_pix_format_at(i)); i++)
		if (plain->sampling != SLVPU_SAMPLING_RGB)
			check_format(plain->fourcc);
}

static void a_geometry_with_no_room_is_refused(void **state)
{
	struct slvpu_geometry g;

	assert_true(slvpu_geometry_init(&g, V4L2_PIX_FMT_NV15, 64, 64, 80));
	assert_false(slvpu_geometry_init(&g, V4L2_PIX_FMT_NV15, 64, 64, 79));
	assert_false(slvpu_geometry_init(&g, V4L2_PIX_FMT_NV12_32L32, 40, 64, 48));
	assert_false(slvpu_geometry_init(&g, V4L2_PIX_FMT_NV12_COL128, 128, 128, 128));
	assert_false(slvpu_geometry_init(&g, V4L2_PIX_FMT_NV12, 64, 63, 64));
	assert_false(slvpu_geometry_init(&g, V4L2_PIX_FMT_NV12, 64, 65536, 64));
	assert_false(slvpu_geometry_init(&g, V4L2_PIX_FMT_YUYV, 64, 64, 128));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(samples_are_written_where_the_documents_say),
		cmocka_unit_test(any_part_of_any_format_reads_as_it_was_written),
		cmocka_unit_test(a_geometry_with_no_room_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
