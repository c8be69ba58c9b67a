/* SPDX-License-Identifier: MIT */
/* Motion vectors and their arithmetic. */
#ifndef FIRMWARE_VVC_MOTION_H
#define FIRMWARE_VVC_MOTION_H

#include "firmware/common/order.h"

#define MV_BITS 18
#define MV_FRACTION_BITS 4

/* In sixteenths of a luma sample. */
struct mv {
	int32_t x, y;
};

/* The reference of an IBC block, which is the current picture. */
#define REF_CURRENT JOB_MAX_REFS

/* An unused list has a zero vector and -1 for both indices, so that motion compares as bytes. */
struct motion {
	struct mv mv[2];
	int8_t ref_idx[2]; /* in the slice's lists */
	int8_t ref[2]; /* in the picture's DPB */
	uint16_t bcw_idx;
	uint16_t hpel_if_idx;
};

#define NO_MOTION ((struct motion){ .ref_idx = { -1, -1 }, .ref = { -1, -1 } })

static inline bool mv_equal(struct mv a, struct mv b)
{
	return !((a.x ^ b.x) | (a.y ^ b.y));
}

static inline struct mv mv_add(struct mv a, struct mv b)
{
	return (struct mv){ a.x + b.x, a.y + b.y };
}

static inline struct mv mv_sub(struct mv a, struct mv b)
{
	return (struct mv){ a.x - b.x, a.y - b.y };
}

static inline struct mv mv_times(struct mv a, int factor)
{
	return (struct mv){ a.x * factor, a.y * factor };
}

/* 8.5.2.14: halves round toward zero. */
static inline struct mv mv_shift_down(struct mv a, int shift)
{
	const int half = 1 << (shift - 1);

	return (struct mv){ (a.x + half - (a.x >= 0)) >> shift,
			    (a.y + half - (a.y >= 0)) >> shift };
}

/* Rounds to the precision that AmvrShift gives. */
static inline struct mv mv_round(struct mv a, int shift)
{
	return shift ? mv_times(mv_shift_down(a, shift), 1 << shift) : a;
}

static inline struct mv mv_clip(struct mv a)
{
	const int limit = 1 << (MV_BITS - 1);

	return (struct mv){ iclip(a.x, -limit, limit - 1), iclip(a.y, -limit, limit - 1) };
}

/* The sum of a predictor and a difference is taken modulo 2^18 (8.5.2.1). */
static inline struct mv mv_wrap(struct mv a)
{
	const int half = 1 << (MV_BITS - 1), mask = 2 * half - 1;

	return (struct mv){ ((a.x + half) & mask) - half, ((a.y + half) & mask) - half };
}

/* Stretches a vector that spans @from pictures to span @to. */
static inline struct mv mv_scale(struct mv a, int from, int to)
{
	int factor;

	if (from == to || !from)
		return mv_clip(a);
	factor = mv_scale_factor(from, to);
	return mv_clip((struct mv){ mv_apply_factor(a.x, factor), mv_apply_factor(a.y, factor) });
}

/* Whether the vectors and references are the same. bcwIdx and hpelIfIdx do not count. */
static inline bool motion_equal(const struct motion *a, const struct motion *b)
{
	return !memcmp(a, b, offsetof(struct motion, bcw_idx));
}

/* Whether both lists are used. This and the next test the two sign bits at once. */
static inline bool motion_is_bi(const struct motion *motion)
{
	return (motion->ref[0] | motion->ref[1]) >= 0;
}

/* Whether either list is used. */
static inline bool motion_is_used(const struct motion *motion)
{
	return (motion->ref[0] & motion->ref[1]) >= 0;
}

static inline void motion_copy_list(struct motion *to, const struct motion *from, int list)
{
	to->mv[list] = from->mv[list];
	to->ref_idx[list] = from->ref_idx[list];
	to->ref[list] = from->ref[list];
}

#define AFFINE_SHIFT 7

/*
 * One list's affine motion (8.5.5.9), scaled up by AFFINE_SHIFT: the vector at a block's top left
 * corner, and its change with each sample across (dHorX, dVerX) and down (dHorY, dVerY).
 */
struct affine {
	struct mv origin, across, down;
};

static inline struct mv affine_mv(const struct affine *model, int x, int y)
{
	const struct mv change = mv_add(mv_times(model->across, x), mv_times(model->down, y));

	return mv_clip(mv_shift_down(mv_add(model->origin, change), AFFINE_SHIFT));
}

/*
 * The model of the vectors at the top two corners, and with six parameters at the bottom left too.
 * With four parameters the block only zooms and rotates, so one gradient follows from the other.
 */
static inline struct affine affine_from_corners(const struct mv *corner, bool six_parameters,
						int log2_width, int log2_height)
{
	const struct mv across =
		mv_times(mv_sub(corner[1], corner[0]), 1 << (AFFINE_SHIFT - log2_width));
	struct mv down = { -across.y, across.x };

	if (six_parameters)
		down = mv_times(mv_sub(corner[2], corner[0]), 1 << (AFFINE_SHIFT - log2_height));
	return (struct affine){ mv_times(corner[0], 1 << AFFINE_SHIFT), across, down };
}

/*
 * Motion as later pictures see it (8.5.2.15), in one word. Each list has one half, which holds from
 * the lowest bit up x, y and a signed DPB slot. A component is an exponent under a signed 8-bit
 * mantissa.
 */
typedef uint64_t stored_motion;

#define STORED_EXPONENT_BITS 4
#define STORED_Y_SHIFT 12
#define STORED_REF_SHIFT 24
#define STORED_LIST_BITS 32

/* Both slots are -1. */
#define STORED_NO_MOTION 0xff000000ff000000ULL

#define LOG2_STORED_GRID 3

/* Rounds @value to six significant bits. */
static inline uint32_t store_component(int value)
{
	const int magnitude = value < 0 ? ~value : value;
	const int exponent = imax(ilog2(magnitude | 31) - 5, 0);
	const uint8_t mantissa = (value + (1 << exponent >> 1)) >> exponent;

	return (uint32_t)mantissa << STORED_EXPONENT_BITS | exponent;
}

/* Reads the component in the lowest of @bits. */
static inline int stored_component(uint32_t bits)
{
	const int8_t mantissa = (int8_t)(bits >> STORED_EXPONENT_BITS);

	return mantissa * (1 << (bits & low_bits(STORED_EXPONENT_BITS)));
}

static inline uint32_t store_list(const struct motion *motion, int list)
{
	return store_component(motion->mv[list].x) |
	       store_component(motion->mv[list].y) << STORED_Y_SHIFT |
	       (uint32_t)(uint8_t)motion->ref[list] << STORED_REF_SHIFT;
}

static inline stored_motion store_motion(const struct motion *motion)
{
	return store_list(motion, 0) | (stored_motion)store_list(motion, 1) << STORED_LIST_BITS;
}

static inline int stored_ref(stored_motion word, int list)
{
	return (int32_t)(word >> STORED_LIST_BITS * list) >> STORED_REF_SHIFT;
}

static inline struct mv stored_mv(stored_motion word, int list)
{
	const uint32_t bits = (uint32_t)(word >> STORED_LIST_BITS * list);

	return (struct mv){ stored_component(bits), stored_component(bits >> STORED_Y_SHIFT) };
}

/* A frame's motion, one entry for each 8x8 block. */
struct frame_motion {
	struct ref_order order;
	bool valid;
	stored_motion block[];
};

#endif
