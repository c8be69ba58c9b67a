/* SPDX-License-Identifier: MIT */
/* Specialises the functions that work on a transform block, for each plane and size. */
#ifndef FIRMWARE_HEVC_DSP_BLOCK_TABLE_H
#define FIRMWARE_HEVC_DSP_BLOCK_TABLE_H

#define EACH_SIZE(X, plane) X(plane, 2) X(plane, 3) X(plane, 4) X(plane, 5)
#define EACH_BLOCK(X) EACH_SIZE(X, 0) EACH_SIZE(X, 1)

#define EACH_TRANSFORM(X) X(DST_4) X(DCT_4) X(DCT_8) X(DCT_16) X(DCT_32)

/* For a template that defines inverse_transform(). */
#define DEFINE_TRANSFORM(kind)                                                   \
	static void transform_##kind(int16_t *out, const struct coef *coefs,     \
				     const struct residual *residual, int shift) \
	{                                                                        \
		inverse_transform(out, coefs, residual, shift, kind);            \
	}

/* For a template that defines add_residual() and add_dc(), with the plane and the size last. */
#define DEFINE_ADD(plane, log2_size)                                                       \
	static void add_residual_##plane##_##log2_size(uint8_t *dst, ptrdiff_t stride,     \
						       const int16_t *first,               \
						       const int16_t *second, int depth)   \
	{                                                                                  \
		add_residual(dst, stride, first, second, depth, plane, 1 << (log2_size));  \
	}                                                                                  \
	static void add_dc_##plane##_##log2_size(uint8_t *dst, ptrdiff_t stride, int even, \
						 int odd, int depth)                       \
	{                                                                                  \
		add_dc(dst, stride, even, odd, depth, plane, 1 << (log2_size));            \
	}

/* For a template that defines predict_intra(). */
#define DEFINE_INTRA(plane, log2_size)                                                          \
	static void intra_##plane##_##log2_size(uint8_t *dst, ptrdiff_t stride,                 \
						const struct intra_params *params, int depth)   \
	{                                                                                       \
		predict_intra(dst, stride, params, known_depth(depth), 1 + (plane), log2_size); \
	}

/* A template says with takes_width() which blocks it is for; the others are optimised away. */
#define INSTALL(name, plane, log2_size)                \
	if (takes_width(1 << ((log2_size) + (plane)))) \
		dsp->name[plane][(log2_size)-2] = name##_##plane##_##log2_size;

/* A transform's sums are twice as wide as samples. */
#define INSTALL_TRANSFORM(kind)                    \
	if (takes_width(2 * transform_size(kind))) \
		dsp->transform[kind] = transform_##kind;

#define INSTALL_ADD(plane, log2_size) \
	INSTALL(add_residual, plane, log2_size) INSTALL(add_dc, plane, log2_size)
#define INSTALL_INTRA(plane, log2_size) INSTALL(intra, plane, log2_size)

#endif
