/* SPDX-License-Identifier: MIT */
/* HEVC's probability model (9.3.2.2, 9.3.4.3.2). */
#ifndef FIRMWARE_HEVC_PARSE_CONTEXTS_H
#define FIRMWARE_HEVC_PARSE_CONTEXTS_H

#include "firmware/common/cabac.h"

#define NUM_STATES 63

/* The first context of each syntax element. */
enum {
	CTX_SAO_MERGE = 0,
	CTX_SAO_TYPE = CTX_SAO_MERGE + 1,
	CTX_SPLIT_CU = CTX_SAO_TYPE + 1,
	CTX_TRANSQUANT_BYPASS = CTX_SPLIT_CU + 3,
	CTX_CU_SKIP = CTX_TRANSQUANT_BYPASS + 1,
	CTX_PRED_MODE = CTX_CU_SKIP + 3,
	CTX_PART_MODE = CTX_PRED_MODE + 1,
	CTX_PREV_INTRA_LUMA_PRED = CTX_PART_MODE + 4,
	CTX_INTRA_CHROMA_PRED_MODE = CTX_PREV_INTRA_LUMA_PRED + 1,
	CTX_RQT_ROOT_CBF = CTX_INTRA_CHROMA_PRED_MODE + 1,
	CTX_MERGE_FLAG = CTX_RQT_ROOT_CBF + 1,
	CTX_MERGE_IDX = CTX_MERGE_FLAG + 1,
	CTX_INTER_PRED_IDC = CTX_MERGE_IDX + 1,
	CTX_REF_IDX = CTX_INTER_PRED_IDC + 5,
	CTX_MVP_FLAG = CTX_REF_IDX + 2,
	CTX_SPLIT_TRANSFORM = CTX_MVP_FLAG + 1,
	CTX_CBF_LUMA = CTX_SPLIT_TRANSFORM + 3,
	CTX_CBF_CHROMA = CTX_CBF_LUMA + 2,
	CTX_ABS_MVD_GREATER0 = CTX_CBF_CHROMA + 5,
	CTX_ABS_MVD_GREATER1 = CTX_ABS_MVD_GREATER0 + 1,
	CTX_CU_QP_DELTA_ABS = CTX_ABS_MVD_GREATER1 + 1,
	CTX_TRANSFORM_SKIP = CTX_CU_QP_DELTA_ABS + 2,
	CTX_LAST_X_PREFIX = CTX_TRANSFORM_SKIP + 2,
	CTX_LAST_Y_PREFIX = CTX_LAST_X_PREFIX + 18,
	CTX_CODED_SUB_BLOCK = CTX_LAST_Y_PREFIX + 18,
	CTX_SIG_COEFF = CTX_CODED_SUB_BLOCK + 4,
	CTX_SIG_COEFF_SKIPPED = CTX_SIG_COEFF + 42,
	CTX_GREATER1 = CTX_SIG_COEFF_SKIPPED + 2,
	CTX_GREATER2 = CTX_GREATER1 + 24,
	CTX_EXPLICIT_RDPCM = CTX_GREATER2 + 6,
	CTX_EXPLICIT_RDPCM_DIR = CTX_EXPLICIT_RDPCM + 2,
	CTX_LOG2_RES_SCALE_ABS = CTX_EXPLICIT_RDPCM_DIR + 2,
	CTX_RES_SCALE_SIGN = CTX_LOG2_RES_SCALE_ABS + 8,
	CTX_CU_CHROMA_QP_OFFSET = CTX_RES_SCALE_SIGN + 2,
	CTX_CU_CHROMA_QP_OFFSET_IDX = CTX_CU_CHROMA_QP_OFFSET + 1,
	NUM_CONTEXTS = CTX_CU_CHROMA_QP_OFFSET_IDX + 1,
};

/*
 * A context is one word. It carries its whole row of rangeTabLps, so that no load lies between one
 * bin's range and the next. The entry for qRangeIdx 0 lies at CABAC_SHIFT, where the arithmetic
 * decoder wants it, and each further entry a byte lower. The low byte is context_index().
 */
struct contexts {
	uint64_t state[NUM_CONTEXTS];
	uint8_t stat_coeff[4]; /* StatCoeff, by sbType */
};

#define VAL_MPS_BIT 1

static inline int context_index(int p_state_idx, int val_mps)
{
	return 4 * p_state_idx + (val_mps << VAL_MPS_BIT);
}

/* The context that follows a bin, by context_index(), plus 1 after the less probable symbol. */
extern uint64_t hevc_next_context[4 * NUM_STATES];

/* Called once, by hevc_build_tables(). */
void hevc_build_context_table(void);

void hevc_init_contexts(struct contexts *contexts, int init_type, int qp);

/* DecodeDecision (9.3.4.3.2) */
static ALWAYS_INLINE unsigned int cabac_bin(struct cabac *c, uint64_t *context)
{
	const uint64_t state = *context;
	/* qRangeIdx is bits 6 and 7 of ivlCurrRange. One shift fetches it, multiplied by 8. */
	const uint64_t entry_shift = c->range >> (CABAC_SHIFT + 6 - 3) & (3 << 3);
	const uint64_t lps_range = (state << entry_shift) & (0xffULL << CABAC_SHIFT);
	const unsigned int is_lps = cabac_decide(c, lps_range);

	*context = hevc_next_context[(uint8_t)state + is_lps];
	return (state >> VAL_MPS_BIT ^ is_lps) & 1;
}

#endif
