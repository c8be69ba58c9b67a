// SPDX-License-Identifier: MIT
/* Intra sample prediction, in columns one vector wide. Chroma differs only in @step. */
#include "firmware/common/dsp/vector/intra.h"
#include "firmware/hevc/dsp/intra_edge.h"
#include "firmware/hevc/dsp/intra_table.h"

/* Above this, the planar sum overflows a word. */
#define MAX_DEPTH 10

/* interpolate() takes iFact, which counts 32nds, as a fraction of 15 bits. */
#define FRACTION_SHIFT 10

struct target {
	uint8_t *dst;
	ptrdiff_t stride;
	int step, log2_size;
};

static ALWAYS_INLINE void put(const struct target *t, int i, int y, vec samples)
{
	v_store_row(t->dst + y * t->stride + i * PIXEL_BYTES, samples, t->step << t->log2_size);
}

static ALWAYS_INLINE void predict_planar(const struct target *t, const struct intra_edge *edge,
					 int i)
{
	const int size = 1 << t->log2_size;
	const uvec x = (uvec)column_numbers(i, t->step), top = (uvec)v_load(&edge->top[i]);
	const uvec right = (uvec)splat_neighbour(edge->top, size, t->step);
	const uvec descent = (uvec)splat_neighbour(edge->left, size, t->step) - top;
	const uvec left_weight = (uvec)v_splat(size - 1) - x;
	uvec sum = (x + 1) * right + ((top + 1) << t->log2_size);

	for (int y = 0; y < size; y++) {
		uvec left = (uvec)splat_neighbour(edge->left, y, t->step);

		sum += descent;
		put(t, i, y, (vec)((sum + left_weight * left) >> (t->log2_size + 1)));
	}
}

static ALWAYS_INLINE void predict_vertical(const struct target *t, const uint16_t *ref, int angle,
					   int i)
{
	const vec turn = v_splat(angle * (1 << FRACTION_SHIFT));
	vec fraction = v_splat(0);

	for (int y = 0, position = angle; y < 1 << t->log2_size; y++, position += angle) {
		const uint16_t *near = &ref[i + (position >> 5) * t->step];

		fraction = (vec)((uvec)fraction + (uvec)turn) & INT16_MAX;
		put(t, i, y, interpolate(v_load(near), v_load(near + t->step), fraction));
	}
}

/*
 * Each column has its own offset into the reference, but those of a lane lie within a lane's length
 * of each other, so one load and one fixed shuffle give a line: no transposition is needed.
 */
static ALWAYS_INLINE void predict_horizontal(const struct target *t, const uint16_t *ref, int angle,
					     int i)
{
	const int lane_columns = imin(8 / t->step, 1 << t->log2_size);
	const vec position = (column_numbers(i, t->step) + 1) * v_splat(angle);
	const vec fraction = (position & 31) << FRACTION_SHIFT;
	const int lowest = angle < 0 ? lane_columns * t->step - 1 : 0;
	const vec offset = (position >> 5) - v_shuffle8(position >> 5, v_splat(WORD_AT(lowest)));
	const vec word = t->step == 1 ? offset : offset + offset + v_splat_pair(0, 1);
	const vec pattern = word * 0x0202 + 0x0100; /* WORD_AT() of each */
	const uint16_t *start[VEC_LANES];
	vec near = v_splat(0);

	UNROLL
	for (int lane = 0; lane < VEC_LANES; lane++) {
		int column = (i + 8 * lane + lowest) / t->step;

		start[lane] = &ref[(ptrdiff_t)((column + 1) * angle >> 5) * t->step];
	}

	for (int y = -1; y < 1 << t->log2_size; y++) {
		__m128i lanes[VEC_LANES];
		vec far;

		UNROLL
		for (int lane = 0; lane < VEC_LANES; lane++)
			lanes[lane] = load_lane(start[lane] + (ptrdiff_t)(y + 1) * t->step);
		far = v_shuffle8(v_join(lanes), pattern);
		if (y >= 0)
			put(t, i, y, interpolate(near, far, fraction));
		near = far;
	}
}

static ALWAYS_INLINE void predict_intra(uint8_t *dst, ptrdiff_t stride,
					const struct intra_params *params, int depth, int step,
					int log2_size)
{
	const struct target t = { dst, stride, step, log2_size };
	const int size = 1 << log2_size, mode = params->mode;
	struct intra_edge edge;

	prepare_edge(&edge, dst, stride, params, depth, step, size);

	if (mode == INTRA_PLANAR) {
		for (int i = 0; i < size * step; i += VEC_WORDS)
			predict_planar(&t, &edge, i);
		return;
	}
	if (mode == INTRA_DC) {
		const vec dc = v_splat_pair(edge_mean(&edge, 0, step, log2_size),
					    edge_mean(&edge, step - 1, step, log2_size));

		for (int y = 0; y < size; y++)
			for (int i = 0; i < size * step; i += VEC_WORDS)
				put(&t, i, y, dc);
	} else {
		const uint16_t *ref = angular_reference(&edge, mode, step, size);

		for (int i = 0; i < size * step; i += VEC_WORDS) {
			if (mode >= INTRA_DIAGONAL)
				predict_vertical(&t, ref, hevc_intra_angle[mode], i);
			else
				predict_horizontal(&t, ref, hevc_intra_angle[mode], i);
		}
	}
	if (step == 1 && size < MAX_TB_SIZE && (params->flags & INTRA_BLEND_EDGES))
		blend_edges(dst, stride, &edge, mode, depth, size);
}

EACH_BLOCK(DEFINE_INTRA)

DEFINE_INIT(hevc_intra, hevc_dsp)
{
	if (depth > MAX_DEPTH)
		return;
	EACH_BLOCK(INSTALL_INTRA)
}
