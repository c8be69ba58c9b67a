// SPDX-License-Identifier: MIT
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "firmware/board/output.h"
#include "firmware/board/rgb.h"
#include "firmware/layouts/write.h"

/* Pairs of chroma samples that are reordered at a time. */
#define PAIRS 512

static struct result load_memory(struct dma_list *list, const struct dma_memory *memory,
				 const struct slvpu_accel_buffer *buffer, uint64_t size)
{
	enum slvpu_accel_status status = dma_list_load(list, memory, buffer);

	if (status)
		return result_of_dma(status, "the picture's buffer is not in memory");
	if (list->size < size)
		return result_of_dma(SLVPU_ACCEL_BAD_ADDRESS, "the picture's buffer is too short");
	return RESULT_OK;
}

/* No plane has more than two samples for each of luma in a line. @width is 0 if none is needed. */
static struct result make_strip(struct output *output, size_t width)
{
	free(output->strip);
	output->strip = width ? malloc(2 * width * LAYOUT_STRIP * sizeof(uint16_t)) : NULL;
	return width && !output->strip ? RESULT_NO_MEMORY : RESULT_OK;
}

struct result output_load(struct output *output, const struct dma_memory *memory,
			  const struct slvpu_accel_picture *picture,
			  const struct slvpu_accel_layout *layout)
{
	struct slvpu_geometry *g = &output->geometry;
	const uint32_t fourcc = le32toh(picture->format);
	const uint32_t layout_code = slvpu_writable_layout(fourcc).fourcc;
	struct result result;

	output->chroma_order = slvpu_chroma_order(fourcc);
	output->matrix = picture->matrix;
	output->full_range = picture->full_range;
	if (!layout_code || le16toh(picture->height) % 2 ||
	    picture->matrix > SLVPU_ACCEL_MATRIX_BT2020 || picture->full_range > 1 ||
	    layout->adapt > 1)
		return result_invalid("the picture's format is unknown");
	if (!layout->width && (layout->adapt || !slvpu_pix_format_find(fourcc)))
		return result_invalid("the picture's format needs a width");
	if (!slvpu_geometry_init(g, layout_code, le16toh(layout->width), le16toh(picture->height),
				 le32toh(picture->stride)))
		return result_invalid("the picture's stride is too short");

	result = load_memory(&output->memory[0], memory, &picture->buffer, g->size[0]);
	if (!result.status && g->layout.memories > 1)
		result = load_memory(&output->memory[1], memory, &layout->chroma, g->size[1]);
	return result.status ? result : make_strip(output, layout->adapt ? g->width : 0);
}

void output_free(struct output *output)
{
	for (int i = 0; i < SLVPU_PLANES; i++)
		dma_list_free(&output->memory[i]);
	free(output->strip);
}

static bool lacks_chroma(const struct output *output, const struct fw_format *format)
{
	return format->chroma == FW_CHROMA_400 &&
	       output->geometry.samples->sampling == SLVPU_SAMPLING_420;
}

bool output_takes(const struct output *output, const struct fw_format *format)
{
	const struct slvpu_geometry *g = &output->geometry;
	const uint32_t width = g->width ?: g->stride / g->samples->bytes;
	int depth = MAX(format->depth[0], format->depth[1]);
	int sampling = format->chroma;

	if (output->strip && g->samples->depth == 8)
		depth = 8;
	if (output->strip && lacks_chroma(output, format))
		sampling = SLVPU_SAMPLING_420;
	return slvpu_pix_format_takes(g->samples, sampling, depth) &&
	       (uint32_t)format->width <= width && (uint32_t)format->height <= g->height;
}

static void put(void *opaque, unsigned int memory, uint64_t offset, const void *data, size_t size)
{
	const struct output *output = opaque;

	dma_write(&output->memory[memory], offset, data, size);
}

/* These two stand in for put(), and are given a whole line of NV12's chroma. */
static void put_swapped(void *opaque, unsigned int memory, uint64_t offset, const void *data,
			size_t size)
{
	const uint8_t *line = data;
	uint8_t swapped[2 * PAIRS];

	for (size_t x = 0; x < size; x += sizeof(swapped)) {
		const size_t part = MIN(size - x, sizeof(swapped));

		for (size_t i = 0; i < part; i++)
			swapped[i] = line[x + (i ^ 1)];
		put(opaque, memory, offset + x, swapped, part);
	}
}

static void put_apart(void *opaque, unsigned int memory, uint64_t offset, const void *data,
		      size_t size)
{
	const struct output *output = opaque;
	const struct slvpu_geometry *g = &output->geometry;
	const bool cr_first = output->chroma_order & SLVPU_CHROMA_CR_FIRST;
	const uint64_t y = (offset - g->plane[1].offset) / g->stride;
	const uint8_t *line = data;
	uint8_t samples[PAIRS];

	for (int c = 0; c < 2; c++) {
		const uint64_t lines_before = c == cr_first ? y : y + g->height / 2;
		const uint64_t start = g->plane[1].offset + lines_before * (g->stride / 2);

		for (size_t x = 0; x < size / 2; x += PAIRS) {
			const size_t part = MIN(size / 2 - x, PAIRS);

			for (size_t i = 0; i < part; i++)
				samples[i] = line[2 * (x + i) + c];
			put(opaque, memory, start + x, samples, part);
		}
	}
}

static void write_lines(const struct output *output, int plane, const struct layout_source *lines)
{
	struct layout_sink sink = { put, (void *)output };

	if (plane && output->chroma_order)
		sink.put = output->chroma_order & SLVPU_CHROMA_APART ? put_apart : put_swapped;
	layout_write(&output->geometry, plane, lines, &sink);
}

/* Writes the high bytes of 16-bit samples to an 8-bit format. */
static void write_narrowed(const struct output *output, int plane, const struct layout_source *from)
{
	struct layout_source strip = {
		.data = output->strip,
		.stride = from->samples,
		.samples = from->samples,
	};

	for (uint32_t y = 0; y < from->lines; y += LAYOUT_STRIP) {
		uint8_t *to = output->strip;

		strip.first = from->first + y;
		strip.lines = MIN(from->lines - y, LAYOUT_STRIP);
		for (uint32_t n = y; n < y + strip.lines; n++) {
			const uint16_t *words = (const uint16_t *)(from->data + n * from->stride);

			for (uint32_t x = 0; x < from->samples; x++)
				*to++ = words[x] << from->shift >> 8;
		}
		write_lines(output, plane, &strip);
	}
}

/* Writes lines of chroma that are all the same, with samples in the middle of their range. */
static void write_neutral(const struct output *output, struct layout_source lines)
{
	uint16_t *words = output->strip;

	if (output->geometry.samples->bytes == 1)
		memset(output->strip, 0x80, lines.samples);
	else
		for (uint32_t x = 0; x < lines.samples; x++)
			words[x] = 0x8000;
	lines.data = output->strip;
	write_lines(output, 1, &lines);
}

static void write_plane(const struct output *output, const struct fw_frame *frame, int plane,
			int first, int end)
{
	const struct slvpu_geometry *g = &output->geometry;
	const struct fw_format *format = &frame->format;
	struct layout_source lines = {
		.samples = slvpu_geometry_samples(g, plane, format->width),
		.first = slvpu_geometry_lines(g, plane, first),
		.lines = slvpu_geometry_lines(g, plane, end - first),
	};

	if (plane && lacks_chroma(output, format)) {
		write_neutral(output, lines);
		return;
	}
	lines.stride = frame->stride[plane];
	lines.data = frame->plane[plane] + lines.first * lines.stride;
	lines.shift = 16 - format->depth[plane];
	if (format->sample_bytes > g->samples->bytes)
		write_narrowed(output, plane, &lines);
	else
		write_lines(output, plane, &lines);
}

void output_write(const struct output *output, const struct fw_frame *frame, int first, int end)
{
	const struct slvpu_geometry *g = &output->geometry;

	/* Tiles are written in whole strips, so the lines of a part of one wait for the next call. */
	if (g->layout.tile_lines[0] > 1) {
		first -= first % (2 * LAYOUT_STRIP);
		if (end < frame->format.height)
			end -= end % (2 * LAYOUT_STRIP);
	}
	if (g->samples->sampling == SLVPU_SAMPLING_RGB)
		rgb_write(output, frame, first, end);
	else
		for (int plane = 0; plane < slvpu_geometry_planes(g); plane++)
			write_plane(output, frame, plane, first, end);
	dma_write_barrier();
}
