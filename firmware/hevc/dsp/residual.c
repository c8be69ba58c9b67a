// SPDX-License-Identifier: MIT
/* Residuals that fit 16 bits, and their addition to the prediction (8.6.7) */
#include "firmware/hevc/dsp.h"
#include "firmware/hevc/dsp/block_table.h"
#include "firmware/pixel.h"

static ALWAYS_INLINE void inverse_transform(int16_t *out, const struct coef *coefs,
					    const struct residual *residual, int shift,
					    enum transform transform)
{
	const int size = transform_size(transform);
	int32_t exact[MAX_TB_SIZE * MAX_TB_SIZE];

	hevc_inverse_transform(exact, coefs, residual, transform, false, 15, shift);
	for (int i = 0; i < size * size; i++)
		out[i] = (int16_t)iclip(exact[i], INT16_MIN, INT16_MAX);
}

static ALWAYS_INLINE void add_residual(uint8_t *bytes, ptrdiff_t stride, const int16_t *first,
				       const int16_t *second, int depth, int plane, int size)
{
	for (int y = 0; y < size; y++) {
		pixel *restrict dst = (pixel *)(bytes + y * stride);

		for (int x = 0; x < size; x++, dst += 1 + plane) {
			dst[0] = clip_pixel(dst[0] + first[y * size + x], depth);
			if (plane)
				dst[1] = clip_pixel(dst[1] + second[y * size + x], depth);
		}
	}
}

static ALWAYS_INLINE void add_dc(uint8_t *bytes, ptrdiff_t stride, int even, int odd, int depth,
				 int plane, int size)
{
	for (int y = 0; y < size; y++) {
		pixel *dst = (pixel *)(bytes + y * stride);

		for (int x = 0; x < size << plane; x += 2) {
			dst[x] = clip_pixel(dst[x] + even, depth);
			dst[x + 1] = clip_pixel(dst[x + 1] + odd, depth);
		}
	}
}

static ALWAYS_INLINE bool takes_width(int width)
{
	return true;
}

EACH_TRANSFORM(DEFINE_TRANSFORM)
EACH_BLOCK(DEFINE_ADD)

dsp_init_fn VARIANT_NAME(hevc_residual_init);

void VARIANT_NAME(hevc_residual_init)(struct hevc_dsp *dsp, int depth)
{
	EACH_TRANSFORM(INSTALL_TRANSFORM)
	EACH_BLOCK(INSTALL_ADD)
}
