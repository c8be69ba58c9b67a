/* SPDX-License-Identifier: MIT */
#ifndef SLVPU_CODING_H
#define SLVPU_CODING_H

#include "slvpu.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A block is this many luma samples wide and high. */
#define SLVPU_BLOCK_SIZE 4

#define SLVPU_MAX_REFERENCES 16

/**
 * enum slvpu_block_kind - how a block is predicted
 * @SLVPU_BLOCK_CONCEALED: it was lost
 * @SLVPU_BLOCK_INTRA: from its own picture
 * @SLVPU_BLOCK_PCM: not at all: its samples are sent as they are
 * @SLVPU_BLOCK_INTER: by motion vectors that it codes
 * @SLVPU_BLOCK_MERGE: by those of a merge candidate
 * @SLVPU_BLOCK_SKIP: by those of a merge candidate, with no residual
 * @SLVPU_BLOCK_MATRIX: from its own picture, by a matrix in place of a mode
 * @SLVPU_BLOCK_COPY: by a copy of another block of its own picture
 * @SLVPU_BLOCK_PALETTE: not at all: its samples index a palette
 */
enum slvpu_block_kind {
	SLVPU_BLOCK_CONCEALED,
	SLVPU_BLOCK_INTRA,
	SLVPU_BLOCK_PCM,
	SLVPU_BLOCK_INTER,
	SLVPU_BLOCK_MERGE,
	SLVPU_BLOCK_SKIP,
	SLVPU_BLOCK_MATRIX,
	SLVPU_BLOCK_COPY,
	SLVPU_BLOCK_PALETTE,
};

/**
 * enum slvpu_boundary - what an edge of a block is the edge of
 * @SLVPU_BOUNDARY_CODING: a coding block
 * @SLVPU_BOUNDARY_PREDICTION: a prediction block
 * @SLVPU_BOUNDARY_TRANSFORM: a transform block
 */
enum slvpu_boundary {
	SLVPU_BOUNDARY_CODING = 1 << 0,
	SLVPU_BOUNDARY_PREDICTION = 1 << 1,
	SLVPU_BOUNDARY_TRANSFORM = 1 << 2,
};

/**
 * struct slvpu_block - how a small square of a picture was coded
 * @mv: for each reference list, x and y in quarter samples
 * @ref_idx: for each list, the index into it or -1; only for the three kinds with motion
 * @kind: &enum slvpu_block_kind
 * @intra_mode: the luma mode of an intra block
 * @qp: QpY
 * @lossless: nonzero if it bypasses the transform and the quantiser
 * @spared: nonzero if the in-loop filters leave its samples alone
 * @boundary: &enum slvpu_boundary bits, for its left edge and its top edge
 * @strength: the deblocking filter's bS, for the same two edges
 * @reserved: zero
 */
struct slvpu_block {
	int16_t mv[2][2];
	int8_t ref_idx[2];
	uint8_t kind;
	uint8_t intra_mode;
	int8_t qp;
	uint8_t lossless;
	uint8_t spared;
	uint8_t boundary[2];
	uint8_t strength[2];
	uint8_t reserved[13];
};

/**
 * struct slvpu_counter - how often a picture does something
 * @group: a constant string such as "merge"; the counters of a group follow each other
 * @name: a constant string such as "temporal"
 * @value: the count
 * @reserved: zero
 */
struct slvpu_counter {
	const char *group;
	const char *name;
	uint32_t value;
	uint32_t reserved[3];
};

/**
 * struct slvpu_coding - how a picture was coded; it lasts as long as its frame
 * @nal_type: the name of its slices' NAL unit type, such as "CRA_NUT", or "mixed"
 * @slice_type: 'B' if it has a B slice, else 'P' if it has a P slice, else 'I'
 * @temporal_id: its TemporalId
 * @slices: how many slice segments it has
 * @bytes: in their NAL units
 * @reference_count: the entries of @references in use
 * @references: the order counts of the pictures in its reference picture lists, ascending
 * @counter_count: the entries of @counters
 * @counters: its use of the coding tools
 * @blocks_wide: blocks in a row of the uncropped picture
 * @blocks_high: rows of them
 * @blocks: in raster order
 * @angular_modes: how many intra modes follow planar and DC: 33 in HEVC, 65 in VVC
 */
struct slvpu_coding {
	const char *nal_type;
	char slice_type;
	uint32_t temporal_id;
	uint32_t slices;
	uint32_t bytes;
	uint32_t reference_count;
	int32_t references[SLVPU_MAX_REFERENCES];
	uint32_t counter_count;
	const struct slvpu_counter *counters;
	uint32_t blocks_wide, blocks_high;
	const struct slvpu_block *blocks;
	uint32_t angular_modes;
};

#ifdef __cplusplus
}
#endif

#endif
