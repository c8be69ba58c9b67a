/* SPDX-License-Identifier: MIT */
/* Coefficients, and the basis functions of the inverse transforms. HEVC's are a subset of VVC's. */
#ifndef FIRMWARE_COMMON_TRANSFORM_H
#define FIRMWARE_COMMON_TRANSFORM_H

#include "firmware/common/util.h"

#define LOG2_MAX_TRANSFORM 6
#define MAX_TRANSFORM (1 << LOG2_MAX_TRANSFORM)

/* No block has coefficients past this column or row. */
#define MAX_CODED 32

/* Coefficients are placed by column, because the inverse transform starts with the columns. */
#define COEF_POSITION(x, y) ((x)*MAX_CODED + (y))
#define COEF_COLUMN(position) ((position) / MAX_CODED)
#define COEF_ROW(position) ((position) % MAX_CODED)

struct coef {
	uint16_t position;
	int16_t value;
};

enum transform_type {
	TRANSFORM_DCT2,
	TRANSFORM_DST7,
	TRANSFORM_DCT8,
	NUM_TRANSFORM_TYPES
};

/* Two neighbouring columns, or two basis functions: element [i] has sample i of both. */
typedef int16_t sample_pairs[MAX_TRANSFORM][2];

/*
 * By type and log2 of the size; [k / 2][i][k % 2] is sample i of function k. A transform of size 1
 * passes its input through the first pass unchanged.
 */
extern HIDDEN sample_pairs
	transform_basis[NUM_TRANSFORM_TYPES][LOG2_MAX_TRANSFORM + 1][MAX_CODED / 2];

/* Any thread may call it, any number of times. */
void transform_build_basis(void);

/* One block for the inverse transform. */
struct transform {
	const struct coef *coefs;
	int count;
	int last_x, last_y; /* no coefficient lies past these */
	const sample_pairs *across, *down;
	int height;
	int shift; /* after the second pass */
};

/*
 * levelScale[qP % 6] << (qP / 6). @odd is for VVC: a block whose area is an odd power of two is
 * scaled by a further square root of two.
 */
static inline int level_scale(unsigned int qp, bool odd)
{
	static const uint8_t scale[2][6] = { { 40, 45, 51, 57, 64, 72 },
					     { 57, 64, 72, 80, 90, 102 } };

	return scale[odd][qp % 6] << qp / 6;
}

/* Both passes of a DCT whose only coefficient is the first. */
static inline int transform_dc(int value, int shift)
{
	return (((value + 1) >> 1) * 64 + (1 << (shift - 1))) >> shift;
}

#endif
