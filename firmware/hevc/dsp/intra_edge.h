/* SPDX-License-Identifier: MIT */
/*
 * The neighbouring samples of an intra block: gathered, substituted (8.4.4.2.2) and filtered
 * (8.4.4.2.3). Shared by the C and the vector predictors, each of which compiles it for its own
 * instruction set. @step is 1 for luma and 2 for chroma, whose components alternate here too.
 */
#ifndef FIRMWARE_HEVC_DSP_INTRA_EDGE_H
#define FIRMWARE_HEVC_DSP_INTRA_EDGE_H

#include "firmware/common/dsp/pixel.h"
#include "firmware/hevc/tables/tables.h"

/*
 * A side is an array that runs away from the corner, which is at index -1. Before that is room for
 * the samples that a negative angle takes from the other side, and after it for vector loads.
 */
#define SIDE_ORIGIN (4 * MAX_TB_SIZE)
#define SIDE_LENGTH (SIDE_ORIGIN + 6 * MAX_TB_SIZE)

struct intra_edge {
	uint16_t *left, *top; /* p[-1][y] and p[x][-1], in one of the two stores */
	uint16_t unfiltered[2][SIDE_LENGTH] CACHE_ALIGNED;
	uint16_t filtered[2][SIDE_LENGTH];
};

static ALWAYS_INLINE void copy_neighbour(uint16_t *to, const uint16_t *from, int step)
{
	memcpy(to, from, step * sizeof(*to));
}

/* Gives each unavailable sample the value of the one before it, from bottom left to top right. */
static NOINLINE void substitute(uint16_t *left, uint16_t *top, const struct intra_params *params,
				int depth, int step, int length)
{
	const uint16_t grey[2] = { 1 << (depth - 1), 1 << (depth - 1) };
	const uint16_t *last = grey;

	/* The search starts with the first available sample in that order. */
	if (params->left)
		last = &left[(((ilog2(params->left) + 1) << params->log2_unit_left) - 1) * step];
	else if (params->flags & INTRA_HAS_CORNER)
		last = &top[-step];
	else if (params->top)
		last = &top[(__builtin_ctz(params->top) << params->log2_unit_top) * step];

	for (int i = length - 1; i >= 0; i--) {
		if (!(params->left >> (i >> params->log2_unit_left) & 1))
			copy_neighbour(&left[i * step], last, step);
		last = &left[i * step];
	}
	if (!(params->flags & INTRA_HAS_CORNER))
		copy_neighbour(&top[-step], last, step);
	copy_neighbour(&left[-step], &top[-step], step);
	for (int i = 0; i < length; i++)
		if (!(params->top >> (i >> params->log2_unit_top) & 1))
			copy_neighbour(&top[i * step], &top[(i - 1) * step], step);
}

/* The common substitution: a side whose second half is missing. */
static ALWAYS_INLINE void extend_side(uint16_t *side, int step, int size)
{
	const uint16_t even = side[(size - 1) * step], odd = side[size * step - 1];

	for (int i = size * step; i < 2 * size * step; i += 2) {
		side[i] = even;
		side[i + 1] = odd;
	}
}

static ALWAYS_INLINE void gather_left(uint16_t *left, const uint8_t *dst, ptrdiff_t stride,
				      int step, int first, int end)
{
	for (int y = first; y < end; y++)
		for (int c = 0; c < step; c++)
			left[y * step + c] = ((const pixel *)(dst + y * stride))[c - step];
}

/* Doubles the length of a mask of low bits: (2^n - 1) * (2^n + 1) is 2^2n - 1. */
static ALWAYS_INLINE unsigned int both_halves(unsigned int half)
{
	return half * (half + 2);
}

static ALWAYS_INLINE void gather_edge(struct intra_edge *edge, const uint8_t *dst, ptrdiff_t stride,
				      const struct intra_params *params, int depth, int step,
				      int size)
{
	const pixel *above = (const pixel *)(dst - stride);
	const unsigned int left_half = low_bits(size >> params->log2_unit_left);
	const unsigned int top_half = low_bits(size >> params->log2_unit_top);
	const bool short_left = params->left == left_half, short_top = params->top == top_half;
	uint16_t *restrict left = edge->unfiltered[0] + SIDE_ORIGIN;
	uint16_t *restrict top = edge->unfiltered[1] + SIDE_ORIGIN;

	edge->left = left;
	edge->top = top;
	for (int i = 0; i < 2 * size * step; i++)
		top[i] = above[i];
	for (int i = -step; i < 0; i++)
		top[i] = above[i];
	gather_left(left, dst, stride, step, -1, size);
	if (short_left)
		extend_side(left, step, size);
	else
		gather_left(left, dst, stride, step, size, 2 * size);
	if (short_top)
		extend_side(top, step, size);

	if (unlikely(!(params->flags & INTRA_HAS_CORNER) ||
		     !(short_left || params->left == both_halves(left_half)) ||
		     !(short_top || params->top == both_halves(top_half))))
		substitute(left, top, params, depth, step, 2 * size);
}

/* One side's condition for biIntFlag, the strong filter of 32x32 luma blocks. */
static ALWAYS_INLINE bool side_is_straight(const uint16_t *side, int depth)
{
	return abs(side[-1] + side[63] - 2 * side[31]) < 1 << (depth - 5);
}

static ALWAYS_INLINE void straighten_side(uint16_t *restrict out, const uint16_t *side)
{
	const int first = side[-1], last = side[63];

	out[-1] = first;
	for (int i = 0; i < 64; i++)
		out[i] = ((63 - i) * first + (i + 1) * last + 32) >> 6;
}

static ALWAYS_INLINE void smooth_side(uint16_t *restrict out, const uint16_t *side,
				      const uint16_t *other, int step, int size)
{
	const int last = (2 * size - 1) * step;

	/* (a + 2 * b + c + 2) >> 2, in two steps that compilers know to stay within 16 bits. */
	for (int i = 0; i < last + step; i++) {
		uint16_t outer = (side[i - step] + side[i + step]) >> 1;

		out[i] = (outer + side[i] + 1) >> 1;
	}
	for (int c = 0; c < step; c++) {
		out[c - step] = (side[c] + 2 * side[c - step] + other[c] + 2) >> 2;
		out[last + c] = side[last + c];
	}
}

static ALWAYS_INLINE void prepare_edge(struct intra_edge *edge, const uint8_t *dst,
				       ptrdiff_t stride, const struct intra_params *params,
				       int depth, int step, int size)
{
	uint16_t *left = edge->filtered[0] + SIDE_ORIGIN, *top = edge->filtered[1] + SIDE_ORIGIN;

	gather_edge(edge, dst, stride, params, depth, step, size);
	if (size == 4 || !(params->flags & INTRA_SMOOTH))
		return;

	if (size == MAX_TB_SIZE && step == 1 && (params->flags & INTRA_ALLOW_STRONG) &&
	    side_is_straight(edge->left, depth) && side_is_straight(edge->top, depth)) {
		straighten_side(left, edge->left);
		straighten_side(top, edge->top);
	} else {
		/* The filter reads one sample past each side, for a result that is not kept. */
		memset(&edge->left[2 * size * step], 0, step * sizeof(*left));
		memset(&edge->top[2 * size * step], 0, step * sizeof(*top));
		smooth_side(left, edge->left, edge->top, step, size);
		smooth_side(top, edge->top, edge->left, step, size);
	}
	edge->left = left;
	edge->top = top;
}

/*
 * The line that an angular mode predicts from (8.4.4.2.6), with ref[1] at index 0. A negative angle
 * extends it backwards with samples of the other side.
 */
static ALWAYS_INLINE const uint16_t *angular_reference(struct intra_edge *edge, int mode, int step,
						       int size)
{
	uint16_t *main = mode >= INTRA_DIAGONAL ? edge->top : edge->left;
	const uint16_t *other = mode >= INTRA_DIAGONAL ? edge->left : edge->top;

	for (int x = -1; x > size * hevc_intra_angle[mode] >> 5; x--)
		copy_neighbour(&main[(x - 1) * step],
			       &other[(((x * hevc_inverse_angle[mode] + 128) >> 8) - 1) * step],
			       step);
	return main;
}

/* dcVal (8.4.4.2.5) of one component. */
static ALWAYS_INLINE int edge_mean(const struct intra_edge *edge, int c, int step, int log2_size)
{
	int sum = 1 << log2_size;

	for (int i = 0; i < 1 << log2_size; i++)
		sum += edge->left[i * step + c] + edge->top[i * step + c];
	return sum >> (log2_size + 1);
}

/* The boundary filters of the DC, horizontal and vertical modes, which only luma has. */
static ALWAYS_INLINE void blend_edges(uint8_t *bytes, ptrdiff_t stride,
				      const struct intra_edge *edge, int mode, int depth, int size)
{
	const uint16_t *left = edge->left, *top = edge->top;
	pixel *restrict dst = (pixel *)bytes;

	stride /= PIXEL_BYTES;
	if (mode == INTRA_DC) {
		const int dc = dst[0];

		for (int i = 0; i < size; i++)
			dst[i] = (top[i] + 3 * dc + 2) >> 2;
		for (int i = 1; i < size; i++)
			dst[i * stride] = (left[i] + 3 * dc + 2) >> 2;
		dst[0] = (left[0] + 2 * dc + top[0] + 2) >> 2;
	} else if (mode == INTRA_HORIZONTAL) {
		for (int i = 0; i < size; i++)
			dst[i] = clip_pixel(left[0] + ((top[i] - top[-1]) >> 1), depth);
	} else if (mode == INTRA_VERTICAL) {
		for (int i = 0; i < size; i++)
			dst[i * stride] = clip_pixel(top[0] + ((left[i] - left[-1]) >> 1), depth);
	}
}

#endif
