/* SPDX-License-Identifier: MIT */
/* A record of how a picture was coded, which a job fills on request. */
#ifndef FIRMWARE_INSPECT_H
#define FIRMWARE_INSPECT_H

#include <stdint.h>

#define FW_BLOCK_LOG2_SIZE 2

/* Indexes a block's left and top edges. */
enum fw_edge {
	FW_EDGE_LEFT,
	FW_EDGE_TOP
};

enum fw_block_kind {
	FW_BLOCK_CONCEALED,
	FW_BLOCK_INTRA,
	FW_BLOCK_PCM,
	FW_BLOCK_INTER, /* with a coded motion vector difference */
	FW_BLOCK_MERGE,
	FW_BLOCK_SKIP,
	FW_BLOCK_MATRIX, /* matrix-based intra prediction */
	FW_BLOCK_COPY, /* intra block copy */
	FW_BLOCK_PALETTE,
};

enum fw_boundary {
	FW_BOUNDARY_CODING = 1 << 0,
	FW_BOUNDARY_PREDICTION = 1 << 1,
	FW_BOUNDARY_TRANSFORM = 1 << 2,
};

/**
 * struct fw_block - one square of 4x4 luma samples
 * @mv: for each list, x and y in quarter samples
 * @ref_idx: for each list, or -1; meaningful for the three inter kinds only
 * @kind: &enum fw_block_kind
 * @intra_mode: the luma mode of an intra block
 * @qp: QpY
 * @lossless: cu_transquant_bypass_flag
 * @spared: whether the in-loop filters leave its samples alone
 * @boundary: for each edge, &enum fw_boundary bits
 * @strength: for each edge, the deblocking filter's bS
 */
struct fw_block {
	int16_t mv[2][2];
	int8_t ref_idx[2];
	uint8_t kind;
	uint8_t intra_mode;
	int8_t qp;
	uint8_t lossless;
	uint8_t spared;
	uint8_t boundary[2];
	uint8_t strength[2];
};

/* Units are coding units, prediction blocks, or edges four luma samples long. */
enum fw_counter {
	FW_COUNT_INTRA_UNITS, /* not counting PCM */
	FW_COUNT_INTER_UNITS, /* not counting skipped units */
	FW_COUNT_SKIPPED_UNITS,
	FW_COUNT_PCM_UNITS,
	FW_COUNT_LOSSLESS_UNITS, /* of any of the four kinds above */
	FW_COUNT_MPM_0, /* intra blocks that take the first most probable mode */
	FW_COUNT_MPM_1,
	FW_COUNT_MPM_2,
	FW_COUNT_MPM_MISS,
	FW_COUNT_MERGE_SPATIAL,
	FW_COUNT_MERGE_TEMPORAL,
	FW_COUNT_MERGE_COMBINED,
	FW_COUNT_MERGE_ZERO,
	FW_COUNT_MVD_BLOCKS,
	FW_COUNT_EDGES_FILTERED, /* bS is not 0, and the filter may change both sides */
	FW_COUNT_EDGES_SPARED, /* bS is not 0, and a side is lossless, unfiltered PCM or palette */
	/* Only in VVC: */
	FW_COUNT_COPY_UNITS,
	FW_COUNT_PALETTE_UNITS,
	FW_COUNT_MPM_3,
	FW_COUNT_MPM_4,
	FW_COUNT_MPM_PLANAR, /* signalled apart from the list */
	FW_COUNT_MERGE_HISTORY,
	FW_COUNT_MERGE_AVERAGED,
	FW_COUNT_MERGE_SUB_BLOCK_TEMPORAL,
	FW_COUNT_MERGE_AFFINE_INHERITED,
	FW_COUNT_MERGE_AFFINE_CONSTRUCTED,
	FW_NUM_COUNTERS,
};

/**
 * struct fw_inspection - the record of one picture; the firmware clears it first
 * @count: by &enum fw_counter
 * @blocks: NULL, or room for (width / 4) * (height / 4) blocks, in raster order
 */
struct fw_inspection {
	uint32_t count[FW_NUM_COUNTERS];
	struct fw_block *blocks;
};

#endif
