/* SPDX-License-Identifier: MIT */
/* Motion vectors and their arithmetic. */
#ifndef FIRMWARE_VVC_MOTION_H
#define FIRMWARE_VVC_MOTION_H

#include "firmware/common/order.h"

#define MV_BITS 18

/* In sixteenths of a luma sample. */
struct mv {
	int32_t x, y;
};

/* What a block vector has for its reference. */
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

/* To the precision that AmvrShift gives. */
static inline struct mv mv_round(struct mv a, int shift)
{
	return shift ? mv_times(mv_shift_down(a, shift), 1 << shift) : a;
}

static inline struct mv mv_clip(struct mv a)
{
	const int limit = 1 << (MV_BITS - 1);

	return (struct mv){ iclip(a.x, -limit, limit - 1), iclip(a.y, -limit, limit - 1) };
}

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

static inline bool motion_equal(const struct motion *a, const struct motion *b)
{
	return !memcmp(a, b, offsetof(struct motion, bcw_idx));
}

static inline bool motion_is_bi(const struct motion *motion)
{
	return (motion->ref[0] | motion->ref[1]) >= 0;
}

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

/* One list's affine motion: at a block's corner, and its change with each sample across and down. */
struct affine {
	struct mv origin, across, down;
};

static inline struct mv affine_mv(const struct affine *model, int x, int y)
{
	const struct mv change = mv_add(mv_times(model->across, x), mv_times(model->down, y));

	return mv_clip(mv_shift_down(mv_add(model->origin, change), AFFINE_SHIFT));
}

/* From the vectors at the top two corners, and with six parameters at the bottom left too. */
static inline struct affine affine_from_corners(const struct mv *corner, bool six, int log2_width,
						int log2_height)
{
	const struct mv across =
		mv_times(mv_sub(corner[1], corner[0]), 1 << (AFFINE_SHIFT - log2_width));

	return (struct affine){
		.origin = mv_times(corner[0], 1 << AFFINE_SHIFT),
		.across = across,
		.down = six ? mv_times(mv_sub(corner[2], corner[0]),
				       1 << (AFFINE_SHIFT - log2_height)) :
			      (struct mv){ -across.y, across.x },
	};
}

/*
 * Motion as later pictures see it (8.5.2.15), in one word: for each list, two components of a 4-bit
 * exponent under an 8-bit mantissa, and above them the DPB slot.
 */
typedef uint64_t stored_motion;

#define LOG2_STORED_GRID 3
#define STORED_NO_MOTION 0xff000000ff000000ULL

static inline uint32_t store_component(int value)
{
	const int exponent = imax(ilog2((value ^ value >> 31) | 31) - 5, 0);

	return (uint32_t)((value + (1 << exponent >> 1)) >> exponent & 0xff) << 4 | exponent;
}

static inline stored_motion store_motion(const struct motion *motion)
{
	stored_motion word = 0;

	for (int list = 0; list < 2; list++)
		word |= (uint64_t)(store_component(motion->mv[list].x) |
				   store_component(motion->mv[list].y) << 12 |
				   (uint32_t)(uint8_t)motion->ref[list] << 24)
			<< 32 * list;
	return word;
}

static inline int stored_ref(stored_motion word, int list)
{
	return (int32_t)(word >> 32 * list) >> 24;
}

static inline struct mv stored_mv(stored_motion word, int list)
{
	const uint32_t bits = (uint32_t)(word >> 32 * list);

	return (struct mv){ (int8_t)(bits >> 4) * (1 << (bits & 15)),
			    (int8_t)(bits >> 16) * (1 << (bits >> 12 & 15)) };
}

/* A frame's motion, one entry for each 8x8 block. */
struct frame_motion {
	struct ref_order order;
	bool valid;
	stored_motion block[];
};

#endif
