/* SPDX-License-Identifier: MIT */
/*
 * The neighbouring samples of an intra block: gathered, substituted and filtered (8.4.5.2.8 to
 * 8.4.5.2.11). Shared by the C and the vector predictors. @step is 1 for luma and 2 for chroma.
 */
#ifndef FIRMWARE_VVC_DSP_INTRA_EDGE_H
#define FIRMWARE_VVC_DSP_INTRA_EDGE_H

#include "firmware/vvc/dsp/dsp.h"
#include "firmware/vvc/tables/angles.h"
#include "firmware/vvc/tables/tables.h"

/* Index 0 of a side is level with the block. Before it come the corner and the other's projection. */
#define SIDE_ORIGIN (3 * MAX_TRANSFORM)
#define SIDE_LENGTH (SIDE_ORIGIN + 6 * MAX_TRANSFORM)

/* Sides are copied and extended this many samples at a time. */
#define SIDE_CHUNK 16

struct intra_edge {
	sample *left, *top;
	sample store[4][SIDE_LENGTH] CACHE_ALIGNED;
};

static ALWAYS_INLINE void copy_neighbour(sample *to, const sample *from, int step)
{
	memcpy(to, from, step * sizeof(*to));
}

/* Repeats neighbour @from - 1 at least as far as @end. */
static ALWAYS_INLINE void extend_side(sample *side, int from, int end, int step)
{
	sample chunk[SIDE_CHUNK];

	for (int i = 0; i < SIDE_CHUNK; i++)
		chunk[i] = side[(from - 1) * step + i % step];
	for (int i = from * step; i < end * step; i += SIDE_CHUNK)
		memcpy(&side[i], chunk, sizeof(chunk));
}

/* A side that is missing, and the corner, take the first sample of the other side, or grey. */
static NOINLINE void substitute_corner(struct intra_edge *edge, const struct intra_params *params,
				       int depth, int step)
{
	const sample grey[2] = { 1 << (depth - 1), 1 << (depth - 1) };
	const sample *stand_in = params->left ? edge->left : params->top ? edge->top : grey;

	for (ptrdiff_t i = -1 - params->ref_line; i < 0; i++) {
		copy_neighbour(&edge->left[i * step], stand_in, step);
		copy_neighbour(&edge->top[i * step], stand_in, step);
	}
}

static ALWAYS_INLINE void smooth_side(sample *restrict out, const sample *side, const sample *other,
				      int length)
{
	for (int start = 0; start < length; start += SIDE_CHUNK)
		for (int i = start; i < start + SIDE_CHUNK; i++)
			out[i] = (sample)(side[i - 1] + 2 * side[i] + side[i + 1] + 2) >> 2;
	out[-1] = (side[0] + 2 * side[-1] + other[0] + 2) >> 2;
	out[length - 1] = side[length - 1];
	extend_side(out, length, length + 4, 1);
}

/* The far ends of the sides are extended as far as any angle reads. */
static ALWAYS_INLINE void prepare_edge(struct intra_edge *edge, const struct dst_block *block,
				       const struct intra_params *params, int step)
{
	const int first = -1 - params->ref_line, further = 4 + 16 * params->ref_line;
	const sample *above = (const sample *)(block->dst + first * block->stride);
	const uint8_t *beside = block->dst + SAMPLE_BYTES * first * step;
	sample *left = edge->store[0] + SIDE_ORIGIN, *top = edge->store[1] + SIDE_ORIGIN;

	edge->left = left;
	edge->top = top;
	memcpy(top - 4, above - 4, 4 * sizeof(*top));
	for (int i = 0; i < params->top * step; i += SIDE_CHUNK)
		memcpy(&top[i], &above[i], SIDE_CHUNK * sizeof(*top));
	for (ptrdiff_t y = first; y < params->left; y++)
		copy_neighbour(&left[y * step], (const sample *)(beside + y * block->stride), step);
	if (unlikely(!params->left || !params->top))
		substitute_corner(edge, params, block->depth, step);
	extend_side(top, params->top, params->ref_width + further, step);
	extend_side(left, params->left, params->ref_height + further, step);

	if (step == 1 && (params->flags & INTRA_SMOOTH)) {
		edge->left = edge->store[2] + SIDE_ORIGIN;
		edge->top = edge->store[3] + SIDE_ORIGIN;
		smooth_side(edge->left, left, top, params->ref_height);
		smooth_side(edge->top, top, left, params->ref_width);
	}
}

/* An angular mode, as a vertical one: for a horizontal mode the block is turned about its diagonal. */
struct slant {
	const sample *main, *side;
	int along, lines; /* the block's size, in one component */
	int angle, inverse;
	int pdpc_scale; /* nScale; negative without PDPC */
	const int16_t (*taps)[4];
};

static ALWAYS_INLINE struct slant prepare_slant(struct intra_edge *edge,
						const struct intra_params *params, int width,
						int height, int step)
{
	const bool vertical = params->mode >= INTRA_DIAGONAL;
	const int corner = -1 - params->ref_line;
	sample *main = vertical ? edge->top : edge->left;
	struct slant s = {
		.main = main,
		.side = vertical ? edge->left : edge->top,
		.along = vertical ? width : height,
		.lines = vertical ? height : width,
		.angle = intra_angle(params->mode),
		.pdpc_scale = (ilog2(width) + ilog2(height) - 2) >> 2,
		.taps = vvc_intra_taps[!!(params->flags & INTRA_GAUSSIAN)],
	};

	if (s.angle) {
		s.inverse = inverse_angle(s.angle);
		s.pdpc_scale = imin(2, ilog2(s.lines) - ilog2(3 * s.inverse - 2) + 8);
	}
	if (!(params->flags & INTRA_PDPC))
		s.pdpc_scale = -1;

	/* A negative angle extends the main side backwards with samples of the other. */
	for (int i = 1; s.angle < 0 && i <= ((s.lines + params->ref_line) * -s.angle >> 5) + 2; i++)
		copy_neighbour(&main[(ptrdiff_t)(corner - i) * step],
			       &s.side[(ptrdiff_t)(corner +
						   imin((i * s.inverse + 256) >> 9, s.lines)) *
				       step],
			       step);
	return s;
}

/* dcVal (8.4.5.2.12) of one component. An oblong block uses only its longer side. */
static ALWAYS_INLINE int edge_mean(const struct intra_edge *edge, int c, int width, int height,
				   int step)
{
	const int across = width >= height ? width : 0, down = height >= width ? height : 0;
	int sum = (across + down) / 2;

	for (int i = 0; i < across; i++)
		sum += edge->top[i * step + c];
	for (int i = 0; i < down; i++)
		sum += edge->left[i * step + c];
	return sum >> ilog2(across + down);
}

/* wL or wT (8.4.5.2.15), @distance samples from its side. */
static ALWAYS_INLINE int pdpc_weight(int distance, int scale)
{
	return 32 >> imin(2 * distance >> scale, 6);
}

#endif
