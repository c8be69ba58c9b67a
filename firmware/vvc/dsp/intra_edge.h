/* SPDX-License-Identifier: MIT */
/*
 * The neighbouring samples of an intra block: gathered, substituted and filtered (8.4.5.2.8 to
 * 8.4.5.2.10). Shared by the C and the vector predictors. @step is 1 for luma and 2 for chroma,
 * whose components alternate here too.
 */
#ifndef FIRMWARE_VVC_DSP_INTRA_EDGE_H
#define FIRMWARE_VVC_DSP_INTRA_EDGE_H

#include "firmware/vvc/dsp/dsp.h"
#include "firmware/vvc/tables/angles.h"
#include "firmware/vvc/tables/tables.h"

/*
 * Index 0 of a side is level with the block's first sample. Before it come the corner, and room for
 * the samples that a negative angle projects from the other side.
 */
#define SIDE_ORIGIN (3 * MAX_TRANSFORM)
#define SIDE_LENGTH (SIDE_ORIGIN + 6 * MAX_TRANSFORM)

/* Sides are copied and extended this many samples at a time. */
#define SIDE_CHUNK 16

/* An angle counts 32nds of a sample for each line, and luma is interpolated with four taps. */
#define ANGLE_BITS 5
#define ANGULAR_TAPS 4

/* The widest angle moves this many samples along the side for each line. */
#define MAX_SLOPE 16

/* The corner has up to this many samples, with the furthest reference line or in chroma. */
#define MAX_CORNER 4

/* PDPC's weights are 64ths. */
#define PDPC_BITS 6

struct intra_edge {
	sample *left, *top;
	sample store[4][SIDE_LENGTH] CACHE_ALIGNED; /* the left and the top, then both filtered */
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

/*
 * 8.4.5.2.9, where a side is missing. The corner takes the first sample of the other side, or grey,
 * and the missing side is later extended from the corner.
 */
static NOINLINE void substitute_corner(struct intra_edge *edge, const struct intra_params *params,
				       int depth, int step)
{
	const sample grey[2] = { 1 << (depth - 1), 1 << (depth - 1) };
	const sample *stand_in = grey;

	if (params->left)
		stand_in = edge->left;
	else if (params->top)
		stand_in = edge->top;

	for (ptrdiff_t i = -1 - params->ref_line; i < 0; i++) {
		copy_neighbour(&edge->left[i * step], stand_in, step);
		copy_neighbour(&edge->top[i * step], stand_in, step);
	}
}

/* 8.4.5.2.10. The corner is filtered with both sides, and the last sample is not filtered. */
static ALWAYS_INLINE void smooth_side(sample *restrict out, const sample *side, const sample *other,
				      int length)
{
	for (int start = 0; start < length; start += SIDE_CHUNK)
		for (int i = start; i < start + SIDE_CHUNK; i++)
			out[i] = (sample)(side[i - 1] + 2 * side[i] + side[i + 1] + 2) >> 2;
	out[-1] = (side[0] + 2 * side[-1] + other[0] + 2) >> 2;
	out[length - 1] = side[length - 1];
	extend_side(out, length, length + ANGULAR_TAPS, 1);
}

/* 8.4.5.2.8. The far ends of the sides are extended as far as any angle reads. */
static ALWAYS_INLINE void prepare_edge(struct intra_edge *edge, const struct dst_block *block,
				       const struct intra_params *params, int step)
{
	const int first = -1 - params->ref_line;
	const int further = ANGULAR_TAPS + MAX_SLOPE * params->ref_line;
	const sample *above = (const sample *)(block->dst + first * block->stride);
	const uint8_t *beside = block->dst + SAMPLE_BYTES * first * step;
	sample *left = edge->store[0] + SIDE_ORIGIN, *top = edge->store[1] + SIDE_ORIGIN;

	edge->left = left;
	edge->top = top;
	memcpy(top - MAX_CORNER, above - MAX_CORNER, MAX_CORNER * sizeof(*top));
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

/*
 * An angular mode (8.4.5.2.13), described as a vertical one. As in HM, VTM and VVdeC, a horizontal
 * mode is the same with the block transposed and the two sides exchanged.
 */
struct angular_mode {
	const sample *main, *side; /* the side that is predicted from, and the other */
	int along; /* the block's size along the main side, in one component */
	int lines; /* its size away from that side */
	int angle; /* intraPredAngle */
	int inv_angle; /* the magnitude of invAngle, or 0 if the angle is 0 */
	int pdpc_scale; /* nScale; negative without PDPC */
	const int16_t (*taps)[ANGULAR_TAPS];
};

/* How far along the other side the angle has moved, @distance samples along the main one. */
static ALWAYS_INLINE int project(const struct angular_mode *m, int distance)
{
	return (distance * m->inv_angle + 256) >> 9;
}

/* A negative angle extends the main side backwards from the corner, with samples of the other. */
static ALWAYS_INLINE void extend_backwards(sample *main, const struct angular_mode *m, int ref_line,
					   int step)
{
	const ptrdiff_t corner = -1 - ref_line;
	const int count = (((m->lines + ref_line) * -m->angle) >> ANGLE_BITS) + ANGULAR_TAPS / 2;

	for (int i = 1; i <= count; i++) {
		const ptrdiff_t from = corner + imin(project(m, i), m->lines);

		copy_neighbour(&main[(corner - i) * step], &m->side[from * step], step);
	}
}

static ALWAYS_INLINE struct angular_mode prepare_angular(struct intra_edge *edge,
							 const struct intra_params *params,
							 int width, int height, int step)
{
	const bool vertical = params->mode >= INTRA_DIAGONAL;
	sample *main = vertical ? edge->top : edge->left;
	struct angular_mode m = {
		.main = main,
		.side = vertical ? edge->left : edge->top,
		.along = vertical ? width : height,
		.lines = vertical ? height : width,
		.angle = intra_angle(params->mode),
		.pdpc_scale = (ilog2(width) + ilog2(height) - 2) >> 2,
		.taps = vvc_intra_taps[!!(params->flags & INTRA_GAUSSIAN)],
	};

	if (m.angle) {
		m.inv_angle = inverse_angle(m.angle);
		m.pdpc_scale = imin(2, ilog2(m.lines) - ilog2(3 * m.inv_angle - 2) + 8);
	}
	if (!(params->flags & INTRA_PDPC))
		m.pdpc_scale = -1;
	if (m.angle < 0)
		extend_backwards(main, &m, params->ref_line, step);
	return m;
}

/* dcVal (8.4.5.2.12) of one component. An oblong block uses only its longer side. */
static ALWAYS_INLINE int dc_value(const struct intra_edge *edge, int c, int width, int height,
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
	return 32 >> imin((2 * distance) >> scale, PDPC_BITS);
}

/* The weights are 0 from this distance on. */
static ALWAYS_INLINE int pdpc_reach(int scale)
{
	return 3 << scale;
}

#endif
