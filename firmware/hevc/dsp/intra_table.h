/* SPDX-License-Identifier: MIT */
/* Specialises a template's predict_intra() for each plane and size that takes_width() accepts. */
#ifndef FIRMWARE_HEVC_DSP_INTRA_TABLE_H
#define FIRMWARE_HEVC_DSP_INTRA_TABLE_H

#define EACH_SIZE(X, plane) X(plane, 2) X(plane, 3) X(plane, 4) X(plane, 5)
#define EACH_BLOCK(X) EACH_SIZE(X, 0) EACH_SIZE(X, 1)

#define DEFINE_INTRA(plane, log2_size)                                                          \
	static void intra_##plane##_##log2_size(uint8_t *dst, ptrdiff_t stride,                 \
						const struct intra_params *params, int depth)   \
	{                                                                                       \
		predict_intra(dst, stride, params, known_depth(depth), 1 + (plane), log2_size); \
	}

#define INSTALL_INTRA(plane, log2_size)                \
	if (takes_width(1 << ((log2_size) + (plane)))) \
		dsp->intra[plane][(log2_size)-LOG2_MIN_TB_SIZE] = intra_##plane##_##log2_size;

#endif
