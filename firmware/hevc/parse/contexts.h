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
 * A context carries its whole row of rangeTabLps, one byte after another from where the arithmetic
 * decoder wants it, so that no load lies between one bin's range and the next. Its low byte is
 * 4 * pStateIdx + 2 * valMps.
 */
struct contexts {
	uint64_t state[NUM_CONTEXTS];
	uint8_t rice_statistics[4]; /* StatCoeff */
};

/* The context that follows, by a context's low byte plus 1 for the less probable symbol. */
extern uint64_t hevc_next_context[4 * NUM_STATES];

/* Called once, by hevc_build_tables(). */
void hevc_build_context_table(void);

void hevc_init_contexts(struct contexts *contexts, int init_type, int qp);

static ALWAYS_INLINE unsigned int cabac_bin(struct cabac *c, uint64_t *context)
{
	uint64_t state = *context;
	uint64_t lps_range = state << (c->range >> 58 & 24) & 0xffULL << CABAC_SHIFT;
	unsigned int is_lps = cabac_decide(c, lps_range);

	*context = hevc_next_context[(uint8_t)state + is_lps];
	return (state >> 1 ^ is_lps) & 1;
}

#endif
