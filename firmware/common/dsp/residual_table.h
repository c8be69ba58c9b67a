/* SPDX-License-Identifier: MIT */
/*
 * Specialises a template's transform_columns(), transform_lines(), add_residual() and add_dc() for
 * each size. The sizes that takes_width() turns down, and transforms that are smaller than the
 * template's MIN_TRANSFORM, are not installed and so are optimised away.
 */
#ifndef FIRMWARE_COMMON_DSP_RESIDUAL_TABLE_H
#define FIRMWARE_COMMON_DSP_RESIDUAL_TABLE_H

#define EACH_SIZE(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6)

#define DEFINE_ADD(plane, log2)                                                                    \
	static void add_residual_##plane##_##log2(const struct residual_block *block,              \
						  const int16_t *first, const int16_t *second)     \
	{                                                                                          \
		add_residual(*block, first, second, plane, 1 << (log2));                           \
	}                                                                                          \
	static void add_dc_##plane##_##log2(const struct residual_block *block, int even, int odd) \
	{                                                                                          \
		add_dc(*block, even, odd, plane, 1 << (log2));                                     \
	}

#define DEFINE_SIZE(log2)                                                                  \
	static void transform_columns_##log2(sample_pairs *out, const struct transform *t) \
	{                                                                                  \
		transform_columns(out, t, 1 << (log2));                                    \
	}                                                                                  \
	static void transform_lines_##log2(int16_t *out, const sample_pairs *in,           \
					   const struct transform *t)                      \
	{                                                                                  \
		transform_lines(out, in, t, 1 << (log2));                                  \
	}                                                                                  \
	DEFINE_ADD(0, log2)                                                                \
	DEFINE_ADD(1, log2)

#define INSTALL_ADD(plane, log2)                                                \
	if (takes_width(1 << ((log2) + (plane)))) {                             \
		dsp->add_residual[plane][log2] = add_residual_##plane##_##log2; \
		dsp->add_dc[plane][log2] = add_dc_##plane##_##log2;             \
	}

/* A transform's sums are doublewords, so a line of them is twice as many words. */
#define INSTALL_SIZE(log2)                                               \
	if (takes_width(2 << (log2)) && 1 << (log2) >= MIN_TRANSFORM) {  \
		dsp->transform_columns[log2] = transform_columns_##log2; \
		dsp->transform_lines[log2] = transform_lines_##log2;     \
	}                                                                \
	INSTALL_ADD(0, log2)                                             \
	INSTALL_ADD(1, log2)

EACH_SIZE(DEFINE_SIZE)

DEFINE_INIT(residual, dsp)
{
	EACH_SIZE(INSTALL_SIZE)
}

#endif
