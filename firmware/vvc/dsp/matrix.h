/* SPDX-License-Identifier: MIT */
/* Matrix-based intra prediction (8.4.5.2.2), as far as the reduced block that is then upsampled. */
#ifndef FIRMWARE_VVC_DSP_MATRIX_H
#define FIRMWARE_VVC_DSP_MATRIX_H

#include "firmware/vvc/dsp/intra_edge.h"

/* The greatest predSize. */
#define MAX_REDUCED 8

/* A matrix holds 64ths, with 32 added so that none is negative. */
#define MIP_SHIFT 6
#define MIP_OFFSET 32

/* 8.4.5.2.3: averages a side down to @count samples. */
static ALWAYS_INLINE void reduce_side(int *out, int count, const sample *side, int length, int step)
{
	const int log2_group = ilog2(length / count);

	for (int i = 0; i < count; i++) {
		int sum = 1 << log2_group >> 1;

		for (int j = 0; j < 1 << log2_group; j++, side += step)
			sum += *side;
		out[i] = sum >> log2_group;
	}
}

/* The standard's oW is the rounding term, less MIP_OFFSET for each input. */
static ALWAYS_INLINE void multiply(int32_t *sum, const uint8_t *matrix, const int *input,
				   int inputs, int outputs)
{
	for (int j = 0; j < outputs; j++)
		sum[j] = 1 << (MIP_SHIFT - 1);
	for (int i = 0; i < inputs; i++)
		for (int j = 0; j < outputs; j++)
			sum[j] +=
				(int16_t)(matrix[i * outputs + j] - MIP_OFFSET) * (int16_t)input[i];
}

/* Predicts component @c into every @step-th place of @out's lines, and returns predSize. */
static ALWAYS_INLINE int predict_reduced(sample out[MAX_REDUCED][2 * MAX_REDUCED],
					 const struct intra_edge *edge,
					 const struct dst_block *block,
					 const struct intra_params *params, int c, int step)
{
	const int width = block->width / step, size_id = mip_size_id(width, block->height);
	const int boundary = size_id ? 4 : 2, size = size_id == 2 ? 8 : 4;
	const bool transposed = params->flags & INTRA_TRANSPOSED;
	int32_t sum[MAX_REDUCED * MAX_REDUCED];
	int input[8], base;

	reduce_side(input + (transposed ? boundary : 0), boundary, edge->top + c, width, step);
	reduce_side(input + (transposed ? 0 : boundary), boundary, edge->left + c, block->height,
		    step);
	/* The inputs are relative to the first. In its place, the smaller matrices take grey. */
	base = input[0];
	input[0] = 1 << (block->depth - 1);
	for (int i = 0; i < 2 * boundary; i++)
		input[i] -= base;

	if (size_id == 0)
		multiply(sum, *vvc_mip_4x4[params->mode], input, 4, 16);
	else if (size_id == 1)
		multiply(sum, *vvc_mip_8x8[params->mode], input, 8, 16);
	else
		multiply(sum, *vvc_mip_16x16[params->mode], input + 1, 7, 64);

	for (int y = 0; y < size; y++) {
		for (int x = 0; x < size; x++) {
			const int at = transposed ? x * size + y : y * size + x;

			out[y][x * step + c] =
				iclip((sum[at] >> MIP_SHIFT) + base, 0, (1 << block->depth) - 1);
		}
	}
	return size;
}

#endif
