// SPDX-License-Identifier: MIT
/* Sample interpolation (H.265 8.5.3.3.3) and weighted prediction (H.265 8.5.3.3.4) */
#include "firmware/common/dsp/dsp.h"
#include "firmware/common/dsp/pixel.h"

#ifdef WIDE
typedef int32_t intermediate;
#define TMP(tmp) ((tmp)->wide)
#else
typedef int16_t intermediate;
#define TMP(tmp) ((tmp)->narrow)
#endif

/* Bits that an intermediate prediction has beyond a sample. */
static ALWAYS_INLINE int headroom(int depth)
{
	return imax(MC_BITS - known_depth(depth), 2);
}

/* @step is the distance between the samples that the taps apply to. */
static ALWAYS_INLINE void filter_pixels(intermediate *restrict out, const pixel *restrict src,
					ptrdiff_t step, const int8_t *taps, int count, int width,
					int shift)
{
	src -= (count / 2 - 1) * step;
	for (int x = 0; x < width; x++) {
		int sum = 0;

		UNROLL
		for (int i = 0; i < count; i++)
			sum += taps[i] * src[x + i * step];
		out[x] = (intermediate)(sum >> shift);
	}
}

/* The second of two filters, down column @x of what the first has left. */
static ALWAYS_INLINE int filter_again(intermediate (*lines)[MC_MAX_SIZE], int x, const int8_t *taps,
				      int count)
{
	int sum = 0;

	UNROLL
	for (int i = 0; i < count; i++)
		sum += taps[i] * lines[i][x];
	return sum >> MC_FILTER_BITS;
}

/* Writes line @y to the block's output. MC_BIAS has not been taken off @line. */
static ALWAYS_INLINE void emit(const struct mc_block *block, int y, const int32_t *line,
			       enum mc_output output)
{
	pixel *restrict dst = (pixel *)(block->dst + y * block->dst_stride);
	intermediate *restrict tmp = TMP(block->tmp) + (ptrdiff_t)y * MC_TMP_STRIDE;
	const int width = block->width, depth = block->depth, shift = headroom(depth);

	for (int x = 0; x < width; x++) {
		if (output == MC_PREP)
			tmp[x] = (intermediate)(line[x] - MC_BIAS);
		else if (output == MC_PUT)
			dst[x] = clip_pixel((line[x] + (1 << (shift - 1))) >> shift, depth);
		else
			dst[x] = clip_pixel((line[x] + tmp[x] + MC_BIAS + (1 << shift)) >>
						    (shift + 1),
					    depth);
	}
}

static ALWAYS_INLINE void predict(const struct mc_block *block, const uint8_t *bytes,
				  ptrdiff_t src_stride, const int8_t *across, const int8_t *down,
				  int plane, enum mc_output output, enum mc_filter filter)
{
	const int taps = mc_taps(plane), step = 1 + plane;
	const int width = block->width, shift = MC_FILTER_BITS - headroom(block->depth);
	const ptrdiff_t stride = src_stride / PIXEL_BYTES;
	const pixel *src = (const pixel *)bytes;
	intermediate first[MC_MAX_SIZE + MC_MAX_TAPS - 1][MC_MAX_SIZE];
	int32_t line[MC_MAX_SIZE];

	if (filter == MC_HV)
		for (int y = 0; y < block->height + taps - 1; y++)
			filter_pixels(first[y], src + (y - (taps / 2 - 1)) * stride, step, across,
				      taps, width, shift);

	for (int y = 0; y < block->height; y++, src += stride) {
		if (filter == MC_H)
			filter_pixels(first[y], src, step, across, taps, width, shift);
		if (filter == MC_V)
			filter_pixels(first[y], src, stride, down, taps, width, shift);

		for (int x = 0; x < width; x++) {
			if (filter == MC_COPY)
				line[x] = src[x] << (MC_FILTER_BITS - shift);
			else if (filter == MC_HV)
				line[x] = filter_again(&first[y], x, down, taps);
			else
				line[x] = first[y][x];
		}
		emit(block, y, line, output);
	}
}

static void weight(const struct mc_block *block, const union mc_tmp *second,
		   const struct mc_weights *weights)
{
	const struct mc_weights w = *weights;

	for (int y = 0; y < block->height; y++) {
		const intermediate *a = TMP(block->tmp) + (ptrdiff_t)y * MC_TMP_STRIDE;
		const intermediate *b = TMP(second) + (ptrdiff_t)y * MC_TMP_STRIDE;
		pixel *dst = (pixel *)(block->dst + y * block->dst_stride);

		for (int x = 0; x < block->width; x++) {
			int sum = a[x] * w.weight[0][x & 1] + b[x] * w.weight[1][x & 1];

			dst[x] = clip_pixel((sum + w.rounding[x & 1]) >> w.shift, block->depth);
		}
	}
}

#include "firmware/common/dsp/mc_table.h"

DEFINE_INIT(mc, dsp)
{
	install_mc(dsp, MC_UP_TO_8, weight);
}
