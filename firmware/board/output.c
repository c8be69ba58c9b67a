// SPDX-License-Identifier: MIT
#include <endian.h>
#include <math.h>
#include <sys/param.h>

#include "firmware/board/output.h"

/* Samples or pixels converted at a time: few enough to stay in the first-level cache. */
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

struct result output_load(struct output *output, const struct dma_memory *memory,
			  const struct slvpu_accel_picture *picture)
{
	enum slvpu_accel_status status;

	output->format = slvpu_pix_format_find(le32toh(picture->format));
	output->stride = le32toh(picture->stride);
	output->height = le16toh(picture->height);
	output->matrix = picture->matrix;
	output->full_range = picture->full_range;
	if (!output->format || output->height % 2 || picture->matrix > SLVPU_ACCEL_MATRIX_BT2020 ||
	    picture->full_range > 1)
		return result_invalid("the picture's format is unknown");

	status = dma_list_load(&output->buffer, memory, &picture->buffer);
	if (status)
		return result_of_dma(status, "the picture's buffer is not in memory");
	if (output->buffer.size < slvpu_pix_size(output->format, output->stride, output->height))
		return result_of_dma(SLVPU_ACCEL_BAD_ADDRESS, "the picture's buffer is too short");
	return RESULT_OK;
}

bool output_takes(const struct output *output, const struct fw_format *format)
{
	return slvpu_pix_format_takes(output->format, format->chroma,
				      MAX(format->depth[0], format->depth[1])) &&
	       (uint32_t)format->width * output->format->bytes <= output->stride &&
	       format->height <= output->height;
}

static const uint8_t *frame_line(const struct fw_frame *frame, int plane, int y)
{
	return frame->plane[plane] + y * frame->stride[plane];
}

static void write_shifted(const struct output *output, uint64_t offset, const uint16_t *samples,
			  int count, int shift)
{
	uint16_t shifted[CHUNK];

	for (int x = 0; x < count; x += CHUNK) {
		int part = MIN(count - x, CHUNK);

		for (int i = 0; i < part; i++)
			shifted[i] = htole16(samples[x + i] << shift);
		dma_write(&output->buffer, offset + x * sizeof(*shifted), shifted,
			  part * sizeof(*shifted));
	}
}

static void write_plane(const struct output *output, const struct fw_frame *frame, int plane,
			int first, int end)
{
	const struct fw_format *format = &frame->format;
	uint64_t start = plane ? (uint64_t)output->stride * output->height : 0;
	uint64_t stride = plane ? slvpu_pix_chroma_stride(output->format, output->stride) :
				  output->stride;
	int samples = format->width << (plane && format->chroma == FW_CHROMA_444);

	for (int y = first; y < end; y++) {
		const void *line = frame_line(frame, plane, y);

		if (format->sample_bytes == 1)
			dma_write(&output->buffer, start + y * stride, line, samples);
		else
			write_shifted(output, start + y * stride, line, samples,
				      16 - format->depth[plane]);
	}
}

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
	const void *luma = frame_line(frame, 0, y);
	int shift = format->chroma != FW_CHROMA_444;
	const void *chroma = NULL;
	uint32_t pixels[CHUNK];

	if (format->chroma != FW_CHROMA_400)
		chroma = frame_line(frame, 1, y >> (format->chroma == FW_CHROMA_420));

	for (int start = 0; start < format->width; start += CHUNK) {
		int part = MIN(format->width - start, CHUNK);

		for (int x = start; x < start + part; x++) {
			int pair = 2 * (x >> shift);
			int cb = chroma ? sample_at(format, chroma, pair) - k->chroma_zero : 0;
			int cr = chroma ? sample_at(format, chroma, pair + 1) - k->chroma_zero : 0;

			pixels[x - start] =
				htole32(rgb_pixel(k, sample_at(format, luma, x), cb, cr));
		}
		dma_write(&output->buffer, (uint64_t)y * output->stride + start * sizeof(*pixels),
			  pixels, part * sizeof(*pixels));
	}
}

void output_write(const struct output *output, const struct fw_frame *frame, int first, int end)
{
	int shift = frame->format.chroma == FW_CHROMA_420;

	if (output->format->sampling == SLVPU_SAMPLING_RGB) {
		struct rgb_factors factors = rgb_factors(output, &frame->format);

		for (int y = first; y < end; y++)
			write_rgb_line(output, frame, &factors, y);
	} else {
		write_plane(output, frame, 0, first, end);
		if (frame->format.chroma != FW_CHROMA_400)
			write_plane(output, frame, 1, first >> shift, end >> shift);
	}
	dma_write_barrier();
}
