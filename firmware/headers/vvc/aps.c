// SPDX-License-Identifier: MIT
/* The content of adaptation parameter sets (7.3.2.18 to 7.3.2.20). */
#include <string.h>

#include "firmware/headers/vvc/sets.h"

static int with_sign(struct bits *b, int magnitude)
{
	return magnitude && bits_flag(b) ? -magnitude : magnitude;
}

static void parse_coefficients(struct bits *b, int8_t *coeff, int count)
{
	for (int j = 0; j < count; j++) {
		int value = with_sign(b, UE(b, alf_coeff_abs, 128));

		if (value > INT8_MAX)
			bits_fail(b, "an ALF coefficient is out of range");
		coeff[j] = value;
	}
}

static void parse_clip_indices(struct bits *b, uint8_t *clip_idx, int count)
{
	for (int j = 0; j < count; j++)
		clip_idx[j] = bits_u(b, 2);
}

static void parse_luma_filters(struct bits *b, struct slvpu_vvc_alf_aps *alf)
{
	bool alf_luma_clip_flag = bits_flag(b);
	int count = UE(b, alf_luma_num_filters_signalled_minus1, SLVPU_VVC_ALF_CLASSES - 1) + 1;
	uint8_t filter_of[SLVPU_VVC_ALF_CLASSES];
	struct slvpu_vvc_alf_aps sent = {};

	for (int i = 0; i < SLVPU_VVC_ALF_CLASSES; i++)
		filter_of[i] = INDEX(b, alf_luma_coeff_delta_idx, count);
	for (int i = 0; i < count; i++)
		parse_coefficients(b, sent.luma_coeff[i], 12);
	for (int i = 0; i < count && alf_luma_clip_flag; i++)
		parse_clip_indices(b, sent.luma_clip_idx[i], 12);
	for (int i = 0; i < SLVPU_VVC_ALF_CLASSES; i++) {
		memcpy(alf->luma_coeff[i], sent.luma_coeff[filter_of[i]], 12);
		memcpy(alf->luma_clip_idx[i], sent.luma_clip_idx[filter_of[i]], 12);
	}
}

static void parse_chroma_filters(struct bits *b, struct slvpu_vvc_alf_aps *alf)
{
	bool alf_chroma_clip_flag = bits_flag(b);

	alf->num_chroma_filters =
		UE(b, alf_chroma_num_alt_filters_minus1, SLVPU_VVC_ALF_MAX_CHROMA_FILTERS - 1) + 1;
	for (int i = 0; i < alf->num_chroma_filters; i++) {
		parse_coefficients(b, alf->chroma_coeff[i], 6);
		if (alf_chroma_clip_flag)
			parse_clip_indices(b, alf->chroma_clip_idx[i], 6);
	}
}

/* Each coefficient is zero or a power of two. */
static void parse_cc_filters(struct bits *b, struct slvpu_vvc_alf_aps *alf, int c)
{
	alf->num_cc_filters[c] =
		UE(b, alf_cc_filters_signalled_minus1, SLVPU_VVC_ALF_MAX_CC_FILTERS - 1) + 1;
	for (int i = 0; i < alf->num_cc_filters[c]; i++)
		for (int j = 0; j < 7; j++)
			alf->cc_coeff[c][i][j] = with_sign(b, 1 << bits_u(b, 3) >> 1);
}

void vvc_parse_alf(struct bits *b, struct slvpu_vvc_alf_aps *alf, bool chroma_present)
{
	bool luma = bits_flag(b);
	bool chroma = chroma_present && bits_flag(b);
	bool cc_cb = chroma_present && bits_flag(b);
	bool cc_cr = chroma_present && bits_flag(b);

	*alf = (struct slvpu_vvc_alf_aps){ .flags = luma ? SLVPU_VVC_ALF_FLAG_LUMA_FILTER_SIGNAL :
							   0 };
	if (luma)
		parse_luma_filters(b, alf);
	if (chroma)
		parse_chroma_filters(b, alf);
	if (cc_cb)
		parse_cc_filters(b, alf, 0);
	if (cc_cr)
		parse_cc_filters(b, alf, 1);
}

void vvc_parse_lmcs(struct bits *b, struct slvpu_ctrl_vvc_lmcs *lmcs, bool chroma_present)
{
	const int last = SLVPU_VVC_LMCS_BINS - 1;
	int precision;

	*lmcs = (struct slvpu_ctrl_vvc_lmcs){};
	READ_UE(b, lmcs, lmcs_min_bin_idx, last);
	READ_UE(b, lmcs, lmcs_delta_max_bin_idx, last - lmcs->lmcs_min_bin_idx);
	precision = UE(b, lmcs_delta_cw_prec_minus1, 14) + 1;
	for (int i = lmcs->lmcs_min_bin_idx; i <= last - lmcs->lmcs_delta_max_bin_idx; i++)
		lmcs->lmcs_delta_cw[i] = with_sign(b, bits_u(b, precision));
	if (chroma_present)
		lmcs->lmcs_delta_crs = with_sign(b, bits_u(b, 3));
}

/* The first matrices of 4x4 and 8x8 entries, and the first for blocks of 64x64. */
#define FIRST_4X4 2
#define FIRST_8X8 8
#define FIRST_64X64 26

/* Adds the sent differences to a predicted matrix, along the diagonals of 6.5.3. */
static void parse_differences(struct bits *b, int id, uint8_t *matrix, uint8_t *dc)
{
	int size = id < FIRST_4X4 ? 2 : id < FIRST_8X8 ? 4 : 8;
	int next = 0;

	if (id >= SLVPU_VVC_FIRST_SCALING_DC) {
		next = SE(b, scaling_list_dc_coef, -128, 127);
		*dc += next;
	}
	for (int diagonal = 0; diagonal < 2 * size - 1; diagonal++) {
		for (int y = MIN(diagonal, size - 1), x = diagonal - y; y >= 0 && x < size;
		     y--, x++) {
			/* A transform of 64 has no coefficients there. */
			if (id < FIRST_64X64 || x < 4 || y < 4)
				next += SE(b, scaling_list_delta_coef, -128, 127);
			matrix[y * size + x] += next;
		}
	}
}

static void parse_matrix(struct bits *b, struct slvpu_ctrl_vvc_scaling_list *list, int id,
			 bool sent)
{
	int first = id < FIRST_4X4 ? 0 : id < FIRST_8X8 ? FIRST_4X4 : FIRST_8X8;
	uint8_t *dcs = list->scaling_matrix_dc_rec, *matrix = list->scaling_matrix_rec[id];
	bool scaling_list_copy_mode_flag = !sent || bits_flag(b);
	bool predicted = scaling_list_copy_mode_flag || bits_flag(b);
	uint8_t dc = predicted ? 16 : 8;
	int ref = id;

	if (sent && predicted && id > first)
		ref -= UE(b, scaling_list_pred_id_delta, id - first);
	if (ref == id) {
		memset(matrix, dc, sizeof(list->scaling_matrix_rec[id]));
	} else {
		memcpy(matrix, list->scaling_matrix_rec[ref], sizeof(list->scaling_matrix_rec[id]));
		dc = ref >= SLVPU_VVC_FIRST_SCALING_DC ? dcs[ref - SLVPU_VVC_FIRST_SCALING_DC] :
							 matrix[0];
	}
	if (!scaling_list_copy_mode_flag)
		parse_differences(b, id, matrix, &dc);
	if (id >= SLVPU_VVC_FIRST_SCALING_DC)
		dcs[id - SLVPU_VVC_FIRST_SCALING_DC] = dc;
}

void vvc_parse_scaling_list(struct bits *b, struct slvpu_ctrl_vvc_scaling_list *list,
			    bool chroma_present)
{
	memset(list, 0, sizeof(*list));
	for (int id = 0; id < SLVPU_VVC_SCALING_MATRICES; id++)
		parse_matrix(b, list, id, chroma_present || id % 3 == 2 || id == 27);
}

/*
 * Almost any bits make filters, so bits that are left over are the one sign that they are damaged.
 * A set that lacks only its stop bit has none left over.
 */
static void parse_end(struct bits *b)
{
	vvc_parse_end(b, 0);
	if (b->next != b->end || bits_u(b, b->cached))
		bits_fail(b, b->violation);
}

void vvc_parse_aps(struct bits *b, struct vvc_aps *aps)
{
	bool aps_chroma_present_flag;

	aps->aps_params_type = bits_u(b, 3);
	aps->id = bits_u(b, 5);
	aps_chroma_present_flag = bits_flag(b);
	switch (aps->aps_params_type) {
	case VVC_ALF_APS:
		vvc_parse_alf(b, &aps->data.alf, aps_chroma_present_flag);
		aps->size = sizeof(aps->data.alf);
		break;
	case VVC_LMCS_APS:
		vvc_parse_lmcs(b, &aps->data.lmcs, aps_chroma_present_flag);
		aps->size = sizeof(aps->data.lmcs);
		break;
	case VVC_SCALING_APS:
		vvc_parse_scaling_list(b, &aps->data.scaling, aps_chroma_present_flag);
		aps->size = sizeof(aps->data.scaling);
		break;
	default:
		aps->size = 0;
		return;
	}
	parse_end(b);
	if (aps->id >= (aps->aps_params_type == VVC_LMCS_APS ? VVC_MAX_LMCS_APS : VVC_MAX_APS))
		b->fault = "its id is out of range";
}
