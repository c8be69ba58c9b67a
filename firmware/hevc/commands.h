/* SPDX-License-Identifier: MIT */
/* HEVC's commands, on the terms of firmware/common/commands.h. */
#ifndef FIRMWARE_HEVC_COMMANDS_H
#define FIRMWARE_HEVC_COMMANDS_H

#include "firmware/common/commands.h"
#include "firmware/common/dsp/dsp.h"

#define MAX_CTB_SIZE 64
#define LOG2_MIN_TB_SIZE 2
#define LOG2_MAX_TB_SIZE 5
#define MAX_TB_SIZE (1 << LOG2_MAX_TB_SIZE)

/* In quarter luma samples. */
union mv {
	struct {
		int16_t x, y;
	};
	uint32_t both;
};

/* An unused list has a zero vector and -1 for both indices, so that motion compares as bytes. */
union motion {
	struct {
		union mv mv[2];
		int8_t ref_idx[2]; /* in the slice's lists */
		int8_t ref[2]; /* in the picture's DPB */
	};
	uint32_t word[3];
};

static inline bool motion_equal(const union motion *a, const union motion *b)
{
	return !((a->word[0] ^ b->word[0]) | (a->word[1] ^ b->word[1]) | (a->word[2] ^ b->word[2]));
}

/* predFlagL0 or predFlagL1 */
static inline bool motion_uses(const union motion *motion, int list)
{
	return motion->ref[list] >= 0;
}

/* These two test both sign bits at once. */
static inline bool motion_is_inter(const union motion *motion)
{
	return (motion->ref[0] & motion->ref[1]) >= 0;
}

static inline bool motion_is_bi(const union motion *motion)
{
	return (motion->ref[0] | motion->ref[1]) >= 0;
}

#define NO_MOTION ((union motion){ .ref_idx = { -1, -1 }, .ref = { -1, -1 } })

struct inter_command {
	union motion motion;
	uint16_t x;
	uint8_t y;
	uint8_t width, height;
	bool weighted;
};

/* In a wide picture a coefficient takes two entries: its high half, then its low half. */
static inline struct coef *coef_put(struct coef *coef, int position, int value, bool wide)
{
	if (wide)
		*coef++ = (struct coef){ position, (int16_t)(value >> 16) };
	*coef++ = (struct coef){ position, (int16_t)value };
	return coef;
}

static inline int coef_value(const struct coef *coef, bool wide)
{
	return wide ? coef[0].value * 65536 + (uint16_t)coef[1].value : coef->value;
}

enum residual_kind {
	RESIDUAL_DCT,
	RESIDUAL_DST,
	RESIDUAL_TRANSFORM_SKIP,
	RESIDUAL_BYPASS, /* lossless, or the samples of a PCM block */
};

/* The coefficients of such a block are its samples, which rotation and RDPCM may then change. */
static inline bool skips_transform(enum residual_kind kind)
{
	return kind >= RESIDUAL_TRANSFORM_SKIP;
}

enum residual_flag {
	RESIDUAL_ROTATE = 1 << 0,
	RESIDUAL_RDPCM_HORIZONTAL = 1 << 1,
	RESIDUAL_RDPCM_VERTICAL = 1 << 2,
	RESIDUAL_RDPCM = RESIDUAL_RDPCM_HORIZONTAL | RESIDUAL_RDPCM_VERTICAL,
};

/* The scaled, non-zero coefficients of one component. */
struct residual {
	uint32_t first; /* in the row's coefs */
	uint16_t count;
	uint8_t last_x, last_y; /* no coefficient lies past these */
	uint8_t kind;
	uint8_t flags;
	int8_t res_scale_val; /* for cross-component prediction */
};

enum intra_mode {
	INTRA_PLANAR = 0,
	INTRA_DC = 1,
	INTRA_HORIZONTAL = 10,
	INTRA_DIAGONAL = 18,
	INTRA_VERTICAL = 26,
	INTRA_LAST = 34,
	/* Not the standard's: */
	INTRA_PCM, /* predict zero */
	INTRA_NONE, /* the block has been inter predicted */
};

enum intra_flag {
	INTRA_HAS_CORNER = 1 << 0,
	INTRA_SMOOTH = 1 << 1, /* filterFlag */
	INTRA_ALLOW_STRONG = 1 << 2, /* strong_intra_smoothing_enabled_flag */
	INTRA_BLEND_EDGES = 1 << 3, /* the boundary filters of DC, horizontal and vertical */
};

struct intra_params {
	uint8_t mode;
	uint8_t flags;
	/*
	 * The available neighbours, from the corner outwards. A bit covers 1 << log2_unit samples.
	 */
	uint16_t left, top;
	uint8_t log2_unit_left, log2_unit_top;
};

struct transform_block {
	uint16_t x;
	uint8_t y;
	uint8_t log2_size : 4;
	uint8_t plane : 4;
	struct intra_params intra;
	struct residual residual[2]; /* luma uses the first */
};

/* The side of an edge that the filter must leave alone: nDp or nDq is 0 (8.7.2.5.7). */
enum edge_flag {
	EDGE_SPARE_P = 1 << 0,
	EDGE_SPARE_Q = 1 << 1,
};

/*
 * Eight samples along an edge: two luma segments of four, or four pairs of Cb and Cr. The two tc
 * values are for the segments or the components, and 0 means no filtering. tc and beta are not yet
 * scaled to the bit depth.
 */
struct edge {
	uint32_t offset; /* of q0, in bytes from the start of the strip's plane */
	uint8_t tc[2];
	uint8_t beta;
	uint8_t flags;
};

struct ctu {
	/* 8x8 luma blocks that the filters must leave alone: bit 8 * row + column. */
	uint64_t spared;
	struct sao sao[MAX_PLANES];
	uint16_t slice; /* the index of its slice's independent segment */
	uint16_t tile;
	/* Where its blocks end in the row's arrays. */
	uint32_t inter_end, transform_end;
};

#endif
