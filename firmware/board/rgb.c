// SPDX-License-Identifier: MIT
/* The output stage for RGB formats. */
#include <endian.h>
#include <math.h>
#include <sys/param.h>

#include "firmware/board/rgb.h"

/* Pixels converted at a time: few enough to stay in the first-level cache. */
#define CHUNK 2048

#define RGB_FRACTION_BITS 20

/* The limited range of 8-bit samples: where black is, and how many steps each component spans. */
#define LIMITED_BLACK 16
#define LIMITED_LUMA_STEPS 219
#define LIMITED_CHROMA_STEPS 224

/* The factors of H.273 equations 38 to 40, inverted and scaled to give 8 bits. */
struct rgb_factors {
	int luma_zero;
	int chroma_zero;
	int luma;
	int red_cr;
	int green_cb;
	int green_cr;
	int blue_cb;
};

/* The factor that stretches a component's range to 255. @limited is its limited range at 8 bits. */
static double rgb_scale(const struct output *output, int depth, int limited)
{
	int excursion = output->full_range ? (1 << depth) - 1 : limited << (depth - 8);

	return ldexp(255, RGB_FRACTION_BITS) / excursion;
}

static struct rgb_factors rgb_factors(const struct output *output, const struct fw_format *format)
{
	/* Kr and Kb */
	static const double weights[][2] = {
		[SLVPU_ACCEL_MATRIX_BT601] = { 0.299, 0.114 },
		[SLVPU_ACCEL_MATRIX_BT709] = { 0.2126, 0.0722 },
		[SLVPU_ACCEL_MATRIX_BT2020] = { 0.2627, 0.0593 },
	};
	double kr = weights[output->matrix][0], kb = weights[output->matrix][1], kg = 1 - kr - kb;
	double chroma = 2 * rgb_scale(output, format->depth[1], LIMITED_CHROMA_STEPS);

	return (struct rgb_factors){
		.luma_zero = output->full_range ? 0 : LIMITED_BLACK << (format->depth[0] - 8),
		.chroma_zero = 1 << (format->depth[1] - 1),
		.luma = (int)lrint(rgb_scale(output, format->depth[0], LIMITED_LUMA_STEPS)),
		.red_cr = (int)lrint(chroma * (1 - kr)),
		.green_cb = (int)lrint(chroma * (1 - kb) * kb / kg),
		.green_cr = (int)lrint(chroma * (1 - kr) * kr / kg),
		.blue_cb = (int)lrint(chroma * (1 - kb)),
	};
}

static int sample_at(const struct fw_format *format, const void *line, int x)
{
	return format->sample_bytes == 1 ? ((const uint8_t *)line)[x] : ((const uint16_t *)line)[x];
}

static uint32_t rgb_component(int value)
{
	return MIN(MAX(value + (1 << (RGB_FRACTION_BITS - 1)), 0) >> RGB_FRACTION_BITS, 255);
}

static uint32_t rgb_pixel(const struct rgb_factors *k, int luma, int cb, int cr)
{
	int grey = (luma - k->luma_zero) * k->luma;

	return 0xffU << 24 | rgb_component(grey + cr * k->red_cr) << 16 |
	       rgb_component(grey - cb * k->green_cb - cr * k->green_cr) << 8 |
	       rgb_component(grey + cb * k->blue_cb);
}

/* Each chroma sample serves all the pixels that it covers. */
static void write_rgb_line(const struct output *output, const struct fw_frame *frame,
			   const struct rgb_factors *k, int y)
{
	const struct fw_format *format = &frame->format;
	const void *luma = frame->plane[0] + y * frame->stride[0];
	int shift = format->chroma != FW_CHROMA_444;
	const void *chroma = NULL;
	uint32_t pixels[CHUNK];

	if (format->chroma != FW_CHROMA_400)
		chroma = frame->plane[1] +
			 (y >> (format->chroma == FW_CHROMA_420)) * frame->stride[1];

	for (int start = 0; start < format->width; start += CHUNK) {
		int part = MIN(format->width - start, CHUNK);

		for (int x = start; x < start + part; x++) {
			int pair = 2 * (x >> shift);
			int cb = chroma ? sample_at(format, chroma, pair) - k->chroma_zero : 0;
			int cr = chroma ? sample_at(format, chroma, pair + 1) - k->chroma_zero : 0;

			pixels[x - start] =
				htole32(rgb_pixel(k, sample_at(format, luma, x), cb, cr));
		}
		dma_write(&output->memory[0],
			  (uint64_t)y * output->geometry.stride + start * sizeof(*pixels), pixels,
			  part * sizeof(*pixels));
	}
}

void rgb_write(const struct output *output, const struct fw_frame *frame, int first, int end)
{
	struct rgb_factors factors = rgb_factors(output, &frame->format);

	for (int y = first; y < end; y++)
		write_rgb_line(output, frame, &factors, y);
}
