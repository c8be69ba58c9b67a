/* SPDX-License-Identifier: MIT */
/* VVC's commands, on the terms of firmware/common/commands.h. */
#ifndef FIRMWARE_VVC_COMMANDS_H
#define FIRMWARE_VVC_COMMANDS_H

#include "firmware/common/commands.h"
#include "firmware/common/dsp/dsp.h"
#include "firmware/vvc/motion.h"

#define LOG2_MAX_CTB 7
#define MAX_CTB_SIZE (1 << LOG2_MAX_CTB)

/* A virtual pipeline data unit: the square that the standard lets hardware decode at a time. */
#define LOG2_VPDU 6
#define VPDU_SIZE (1 << LOG2_VPDU)

/* Inside the engine a sample takes two bytes at any depth. */
typedef uint16_t sample;

#define SAMPLE_BYTES ((ptrdiff_t)sizeof(sample))

enum inter_kind {
	INTER_PLAIN,
	INTER_REFINED, /* by DMVR, BDOF or both */
	INTER_AFFINE,
	INTER_GEOMETRIC, /* the two lists of its motion are the two partitions */
};

enum inter_flag {
	INTER_WEIGHTED = 1 << 0,
	INTER_DMVR = 1 << 1,
	INTER_BDOF = 1 << 2,
	INTER_PROF_L0 = 1 << 3,
	INTER_PROF_L1 = 1 << 4,
	/* Affine motion that is the same everywhere; the filters are still the affine ones. */
	INTER_AFFINE_TAPS = 1 << 5,
};

struct inter_block {
	struct motion motion;
	uint16_t x;
	uint8_t y;
	uint8_t width, height;
	uint8_t kind;
	uint8_t flags;
	uint8_t partition_idx; /* merge_gpm_partition_idx */
};

/* An affine block is followed by the model of each list. */
struct inter_command {
	union {
		struct inter_block block;
		struct affine affine;
	};
};

enum intra_mode {
	INTRA_PLANAR = 0,
	INTRA_DC = 1,
	INTRA_HORIZONTAL = 18,
	INTRA_DIAGONAL = 34,
	INTRA_VERTICAL = 50,
	INTRA_LAST = 66, /* wide angles lie past this, and below 0 */
};

enum prediction {
	PREDICT_NONE, /* the block has been predicted already */
	PREDICT_INTRA,
	PREDICT_MATRIX,
	PREDICT_FROM_LUMA, /* CCLM, fitted to the neighbours counted in @left and @top */
	PREDICT_COPY, /* intra block copy */
	PREDICT_SAMPLES, /* a palette block, whose samples take the place of coefficients */
};

enum intra_flag {
	INTRA_HAS_LEFT = 1 << 0,
	INTRA_HAS_TOP = 1 << 1,
	INTRA_SMOOTH = 1 << 2, /* filter the neighbours */
	INTRA_GAUSSIAN = 1 << 3, /* interpolate them with fG */
	INTRA_PDPC = 1 << 4,
	INTRA_TRANSPOSED = 1 << 5, /* intra_mip_transposed_flag */
};

struct intra_params {
	int8_t mode; /* after the mapping to wide angles; or intra_mip_mode */
	uint8_t flags;
	uint8_t ref_line;
	uint8_t ciip_weight; /* the intra share of a CIIP block in quarters, or 0 without CIIP */
	uint8_t left, top; /* how many neighbouring samples are available */
	uint8_t ref_height, ref_width; /* refH and refW: how many the prediction can reach */
};

#define FLAT_MATRIX 0xff

/* The non-zero levels of one component. */
struct residual {
	uint32_t first; /* in the row's coefs */
	uint16_t count;
	uint8_t last_x, last_y; /* no coefficient lies past these */
	uint8_t qp; /* qP, and one more with dependent quantisation */
	uint8_t matrix; /* a scaling matrix's id */
	bool transform_skip;
	bool dep_quant;
};

enum block_flag {
	/* With ACT, a luma block's residual waits for the chroma block that follows it. */
	BLOCK_ACT = 1 << 0,
	BLOCK_SCALE_CHROMA = 1 << 1,
	/*
	 * The scale depends on the luma to the left of and above a VPDU. These say which VPDU of
	 * the CTB that is, and which of its neighbours are available.
	 */
	BLOCK_RIGHT_VPDU = 1 << 2,
	BLOCK_LOWER_VPDU = 1 << 3,
	BLOCK_VPDU_HAS_LEFT = 1 << 4,
	BLOCK_VPDU_HAS_TOP = 1 << 5,
	BLOCK_LFNST_TRANSPOSED = 1 << 6,
};

/* TuCResMode. The one residual that is coded is always in residual[0]. */
enum joint_mode {
	JOINT_NONE,
	JOINT_HALF_CR, /* Cb is coded, and Cr is half of it */
	JOINT_EQUAL, /* Cb is coded, and Cr is as large */
	JOINT_HALF_CB, /* Cr is coded, and Cb is half of it */
};

struct transform_block {
	uint16_t x;
	uint8_t y;
	uint8_t plane;
	uint8_t log2_width, log2_height;
	uint8_t prediction;
	uint8_t flags;
	union {
		struct intra_params intra;
		struct {
			uint16_t x, y;
		} source; /* of a copy */
		uint32_t samples; /* where they start in the row's coefs */
	};
	uint8_t type_across : 4;
	uint8_t type_down : 4;
	uint8_t lfnst_idx, lfnst_set;
	uint8_t joint;
	struct residual residual[2]; /* luma uses the first */
};

/* A tc value has flags in its high bits. */
#define EDGE_TC_MASK 0x03ff
#define EDGE_LONG 0x0800 /* chroma may take the strong filter */
#define EDGE_SHORT_P 0x1000 /* but reads only two samples of the P side */
#define EDGE_SPARE_P 0x2000 /* the side is a palette block, which the filter leaves as it is */
#define EDGE_SPARE_Q 0x4000

/*
 * With LADF, the QP depends on the samples. Until they are known, a luma edge's tc and beta hold
 * their table indices, plus this bias to keep them positive.
 */
#define EDGE_INDEX_BIAS 64

/*
 * Eight samples along an edge, in two segments. tc is scaled to the bit depth, and 0 means no
 * filtering; beta is not scaled.
 */
struct edge {
	uint32_t offset; /* of q0, in bytes from the start of the strip's plane */
	union {
		struct {
			uint16_t tc[2];
			uint8_t length_p[2], length_q[2];
			uint8_t beta[2];
		} luma;
		struct {
			uint16_t tc[2][2]; /* by segment and component */
			uint8_t beta[2][2];
		} chroma;
	};
};

struct ctu {
	struct sao sao[MAX_PLANES];
	/*
	 * 0 where ALF is off, or else one more than the filter's number. For luma that is a fixed
	 * set, or ALF_FIXED_SETS plus an APS id; for chroma it is alf_ctb_filter_alt_idx.
	 */
	uint8_t alf[NUM_COMPONENTS];
	uint8_t cc_alf[2]; /* alf_ctb_cc_cb_idc and alf_ctb_cc_cr_idc */
	uint16_t slice;
	uint16_t tile;
	/* Where its blocks end in the row's arrays. */
	uint32_t inter_end, transform_end;
};

#endif
