// SPDX-License-Identifier: MIT
#include "firmware/hevc/parse/contexts.h"

/* Table 9-40: rangeTabLps, by pStateIdx and qRangeIdx. */
static const uint8_t lps_ranges[NUM_STATES][4] = {
	{ 128, 176, 208, 240 }, { 128, 167, 197, 227 }, { 128, 158, 187, 216 },
	{ 123, 150, 178, 205 }, { 116, 142, 169, 195 }, { 111, 135, 160, 185 },
	{ 105, 128, 152, 175 }, { 100, 122, 144, 166 }, { 95, 116, 137, 158 },
	{ 90, 110, 130, 150 },	{ 85, 104, 123, 142 },	{ 81, 99, 117, 135 },
	{ 77, 94, 111, 128 },	{ 73, 89, 105, 122 },	{ 69, 85, 100, 116 },
	{ 66, 80, 95, 110 },	{ 62, 76, 90, 104 },	{ 59, 72, 86, 99 },
	{ 56, 69, 81, 94 },	{ 53, 65, 77, 89 },	{ 51, 62, 73, 85 },
	{ 48, 59, 69, 80 },	{ 46, 56, 66, 76 },	{ 43, 53, 63, 72 },
	{ 41, 50, 59, 69 },	{ 39, 48, 56, 65 },	{ 37, 45, 54, 62 },
	{ 35, 43, 51, 59 },	{ 33, 41, 48, 56 },	{ 32, 39, 46, 53 },
	{ 30, 37, 43, 50 },	{ 29, 35, 41, 48 },	{ 27, 33, 39, 45 },
	{ 26, 31, 37, 43 },	{ 24, 30, 35, 41 },	{ 23, 28, 33, 39 },
	{ 22, 27, 32, 37 },	{ 21, 26, 30, 35 },	{ 20, 24, 29, 33 },
	{ 19, 23, 27, 31 },	{ 18, 22, 26, 30 },	{ 17, 21, 25, 28 },
	{ 16, 20, 23, 27 },	{ 15, 19, 22, 25 },	{ 14, 18, 21, 24 },
	{ 14, 17, 20, 23 },	{ 13, 16, 19, 22 },	{ 12, 15, 18, 21 },
	{ 12, 14, 17, 20 },	{ 11, 14, 16, 19 },	{ 11, 13, 15, 18 },
	{ 10, 12, 15, 17 },	{ 10, 12, 14, 16 },	{ 9, 11, 13, 15 },
	{ 9, 11, 12, 14 },	{ 8, 10, 12, 14 },	{ 8, 9, 11, 13 },
	{ 7, 9, 11, 12 },	{ 7, 9, 10, 12 },	{ 7, 8, 10, 11 },
	{ 6, 8, 9, 11 },	{ 6, 7, 9, 10 },	{ 6, 7, 8, 9 },
};

/* Table 9-41: transIdxLps. The more probable symbol moves one state up. */
static const uint8_t state_after_lps[NUM_STATES] = {
	0,  0,	1,  2,	2,  4,	4,  5,	6,  7,	8,  9,	9,  11, 11, 12, 13, 13, 15, 15, 16,
	16, 18, 18, 19, 19, 21, 21, 22, 22, 23, 24, 24, 25, 26, 26, 27, 27, 28, 29, 29, 30,
	30, 30, 31, 32, 32, 33, 33, 33, 34, 34, 35, 35, 35, 36, 36, 36, 37, 37, 37, 38, 38,
};

/* Tables 9-5 to 9-31, by initType. */
/* clang-format off */
static const uint8_t init_values[3][NUM_CONTEXTS] = {
	{
		[CTX_SAO_MERGE] = 153,
		[CTX_SAO_TYPE] = 200,
		[CTX_SPLIT_CU] = 139, 141, 157,
		[CTX_TRANSQUANT_BYPASS] = 154,
		[CTX_PART_MODE] = 184,
		[CTX_PREV_INTRA_LUMA_PRED] = 184,
		[CTX_INTRA_CHROMA_PRED_MODE] = 63,
		[CTX_SPLIT_TRANSFORM] = 153, 138, 138,
		[CTX_CBF_LUMA] = 111, 141,
		[CTX_CBF_CHROMA] = 94, 138, 182, 154, 154,
		[CTX_CU_QP_DELTA_ABS] = 154, 154,
		[CTX_TRANSFORM_SKIP] = 139, 139,
		[CTX_LAST_X_PREFIX] =
			110, 110, 124, 125, 140, 153, 125, 127, 140,
			109, 111, 143, 127, 111, 79, 108, 123, 63,
		[CTX_LAST_Y_PREFIX] =
			110, 110, 124, 125, 140, 153, 125, 127, 140,
			109, 111, 143, 127, 111, 79, 108, 123, 63,
		[CTX_CODED_SUB_BLOCK] = 91, 171, 134, 141,
		[CTX_SIG_COEFF] =
			111, 111, 125, 110, 110, 94, 124, 108, 124, 107, 125, 141, 179, 153,
			125, 107, 125, 141, 179, 153, 125, 107, 125, 141, 179, 153, 125, 140,
			139, 182, 182, 152, 136, 152, 136, 153, 136, 139, 111, 136, 139, 111,
		[CTX_SIG_COEFF_SKIPPED] = 141, 111,
		[CTX_GREATER1] =
			140, 92, 137, 138, 140, 152, 138, 139, 153, 74, 149, 92,
			139, 107, 122, 152, 140, 179, 166, 182, 140, 227, 122, 197,
		[CTX_GREATER2] = 138, 153, 136, 167, 152, 152,
		[CTX_LOG2_RES_SCALE_ABS] = 154, 154, 154, 154, 154, 154, 154, 154,
		[CTX_RES_SCALE_SIGN] = 154, 154,
		[CTX_CU_CHROMA_QP_OFFSET] = 154,
		[CTX_CU_CHROMA_QP_OFFSET_IDX] = 154,
	},
	{
		[CTX_SAO_MERGE] = 153,
		[CTX_SAO_TYPE] = 185,
		[CTX_SPLIT_CU] = 107, 139, 126,
		[CTX_TRANSQUANT_BYPASS] = 154,
		[CTX_CU_SKIP] = 197, 185, 201,
		[CTX_PRED_MODE] = 149,
		[CTX_PART_MODE] = 154, 139, 154, 154,
		[CTX_PREV_INTRA_LUMA_PRED] = 154,
		[CTX_INTRA_CHROMA_PRED_MODE] = 152,
		[CTX_RQT_ROOT_CBF] = 79,
		[CTX_MERGE_FLAG] = 110,
		[CTX_MERGE_IDX] = 122,
		[CTX_INTER_PRED_IDC] = 95, 79, 63, 31, 31,
		[CTX_REF_IDX] = 153, 153,
		[CTX_MVP_FLAG] = 168,
		[CTX_SPLIT_TRANSFORM] = 124, 138, 94,
		[CTX_CBF_LUMA] = 153, 111,
		[CTX_CBF_CHROMA] = 149, 107, 167, 154, 154,
		[CTX_ABS_MVD_GREATER0] = 140,
		[CTX_ABS_MVD_GREATER1] = 198,
		[CTX_CU_QP_DELTA_ABS] = 154, 154,
		[CTX_TRANSFORM_SKIP] = 139, 139,
		[CTX_LAST_X_PREFIX] =
			125, 110, 94, 110, 95, 79, 125, 111, 110,
			78, 110, 111, 111, 95, 94, 108, 123, 108,
		[CTX_LAST_Y_PREFIX] =
			125, 110, 94, 110, 95, 79, 125, 111, 110,
			78, 110, 111, 111, 95, 94, 108, 123, 108,
		[CTX_CODED_SUB_BLOCK] = 121, 140, 61, 154,
		[CTX_SIG_COEFF] =
			155, 154, 139, 153, 139, 123, 123, 63, 153, 166, 183, 140, 136, 153,
			154, 166, 183, 140, 136, 153, 154, 166, 183, 140, 136, 153, 154, 170,
			153, 123, 123, 107, 121, 107, 121, 167, 151, 183, 140, 151, 183, 140,
		[CTX_SIG_COEFF_SKIPPED] = 140, 140,
		[CTX_GREATER1] =
			154, 196, 196, 167, 154, 152, 167, 182, 182, 134, 149, 136,
			153, 121, 136, 137, 169, 194, 166, 167, 154, 167, 137, 182,
		[CTX_GREATER2] = 107, 167, 91, 122, 107, 167,
		[CTX_EXPLICIT_RDPCM] = 139, 139,
		[CTX_EXPLICIT_RDPCM_DIR] = 139, 139,
		[CTX_LOG2_RES_SCALE_ABS] = 154, 154, 154, 154, 154, 154, 154, 154,
		[CTX_RES_SCALE_SIGN] = 154, 154,
		[CTX_CU_CHROMA_QP_OFFSET] = 154,
		[CTX_CU_CHROMA_QP_OFFSET_IDX] = 154,
	},
	{
		[CTX_SAO_MERGE] = 153,
		[CTX_SAO_TYPE] = 160,
		[CTX_SPLIT_CU] = 107, 139, 126,
		[CTX_TRANSQUANT_BYPASS] = 154,
		[CTX_CU_SKIP] = 197, 185, 201,
		[CTX_PRED_MODE] = 134,
		[CTX_PART_MODE] = 154, 139, 154, 154,
		[CTX_PREV_INTRA_LUMA_PRED] = 183,
		[CTX_INTRA_CHROMA_PRED_MODE] = 152,
		[CTX_RQT_ROOT_CBF] = 79,
		[CTX_MERGE_FLAG] = 154,
		[CTX_MERGE_IDX] = 137,
		[CTX_INTER_PRED_IDC] = 95, 79, 63, 31, 31,
		[CTX_REF_IDX] = 153, 153,
		[CTX_MVP_FLAG] = 168,
		[CTX_SPLIT_TRANSFORM] = 224, 167, 122,
		[CTX_CBF_LUMA] = 153, 111,
		[CTX_CBF_CHROMA] = 149, 92, 167, 154, 154,
		[CTX_ABS_MVD_GREATER0] = 169,
		[CTX_ABS_MVD_GREATER1] = 198,
		[CTX_CU_QP_DELTA_ABS] = 154, 154,
		[CTX_TRANSFORM_SKIP] = 139, 139,
		[CTX_LAST_X_PREFIX] =
			125, 110, 124, 110, 95, 94, 125, 111, 111,
			79, 125, 126, 111, 111, 79, 108, 123, 93,
		[CTX_LAST_Y_PREFIX] =
			125, 110, 124, 110, 95, 94, 125, 111, 111,
			79, 125, 126, 111, 111, 79, 108, 123, 93,
		[CTX_CODED_SUB_BLOCK] = 121, 140, 61, 154,
		[CTX_SIG_COEFF] =
			170, 154, 139, 153, 139, 123, 123, 63, 124, 166, 183, 140, 136, 153,
			154, 166, 183, 140, 136, 153, 154, 166, 183, 140, 136, 153, 154, 170,
			153, 138, 138, 122, 121, 122, 121, 167, 151, 183, 140, 151, 183, 140,
		[CTX_SIG_COEFF_SKIPPED] = 140, 140,
		[CTX_GREATER1] =
			154, 196, 167, 167, 154, 152, 167, 182, 182, 134, 149, 136,
			153, 121, 136, 122, 169, 208, 166, 167, 154, 152, 167, 182,
		[CTX_GREATER2] = 107, 167, 91, 107, 107, 167,
		[CTX_EXPLICIT_RDPCM] = 139, 139,
		[CTX_EXPLICIT_RDPCM_DIR] = 139, 139,
		[CTX_LOG2_RES_SCALE_ABS] = 154, 154, 154, 154, 154, 154, 154, 154,
		[CTX_RES_SCALE_SIGN] = 154, 154,
		[CTX_CU_CHROMA_QP_OFFSET] = 154,
		[CTX_CU_CHROMA_QP_OFFSET_IDX] = 154,
	},
};

/* clang-format on */

uint64_t hevc_next_context[4 * NUM_STATES];

static uint64_t make_context(int state, int mps)
{
	uint64_t context = context_index(state, mps);

	for (int i = 0; i < 4; i++)
		context |= (uint64_t)lps_ranges[state][i] << (CABAC_SHIFT - 8 * i);
	return context;
}

/* 9.3.4.3.2.2 */
void hevc_build_context_table(void)
{
	for (int state = 0; state < NUM_STATES; state++) {
		for (int mps = 0; mps < 2; mps++) {
			uint64_t *next = &hevc_next_context[context_index(state, mps)];

			next[0] = make_context(imin(state + 1, NUM_STATES - 1), mps);
			next[1] = make_context(state_after_lps[state], state ? mps : !mps);
		}
	}
}

/* 9.3.2.2 */
void hevc_init_contexts(struct contexts *contexts, int init_type, int qp)
{
	qp = iclip(qp, 0, 51);
	for (int i = 0; i < NUM_CONTEXTS; i++) {
		const int slope_idx = init_values[init_type][i] >> 4;
		const int offset_idx = init_values[init_type][i] & 15;
		const int m = slope_idx * 5 - 45, n = offset_idx * 8 - 16;
		const int pre_ctx_state = iclip((m * qp >> 4) + n, 1, 126);

		if (pre_ctx_state <= 63)
			contexts->state[i] = make_context(63 - pre_ctx_state, 0);
		else
			contexts->state[i] = make_context(pre_ctx_state - 64, 1);
	}
	memset(contexts->stat_coeff, 0, sizeof(contexts->stat_coeff));
}
