// SPDX-License-Identifier: MIT
/* The picture parameter set (7.3.2.3). What depends on the SPS is checked when it is activated. */
#include <string.h>

#include "userspace/lib/hevc/syntax/syntax.h"

#define MAX_QP_BD_OFFSET 48
#define MAX_CTBS_IN_A_LINE (SLVPU_HEVC_MAX_SIZE / 16)

static void parse_tile_sizes(struct bits *b, struct hevc_pps *pps, uint8_t *size_minus1, int count)
{
	for (int i = 0; i < count; i++) {
		uint32_t value = bits_ue(b, MAX_CTBS_IN_A_LINE, "a tile's size is out of range");

		if (value > UINT8_MAX)
			pps->refusal =
				"a tile of stated size is above the limit of 256 CTBs a side";
		else if (!pps->refusal)
			size_minus1[i] = value;
	}
}

static void parse_tiles(struct bits *b, struct hevc_pps *pps)
{
	int columns_minus1 = UE(b, num_tile_columns_minus1, MAX_CTBS_IN_A_LINE);
	int rows_minus1 = UE(b, num_tile_rows_minus1, MAX_CTBS_IN_A_LINE);
	struct v4l2_ctrl_hevc_pps *c = &pps->ctrl;

	if (columns_minus1 >= SLVPU_HEVC_MAX_TILE_COLUMNS ||
	    rows_minus1 >= SLVPU_HEVC_MAX_TILE_ROWS)
		pps->refusal = "the picture is above the limit of 20 by 22 tiles";
	c->num_tile_columns_minus1 = columns_minus1;
	c->num_tile_rows_minus1 = rows_minus1;
	if (!READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_UNIFORM_SPACING)) {
		parse_tile_sizes(b, pps, c->column_width_minus1, columns_minus1);
		parse_tile_sizes(b, pps, c->row_height_minus1, rows_minus1);
	}
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_LOOP_FILTER_ACROSS_TILES_ENABLED);
}

static void parse_deblocking(struct bits *b, struct v4l2_ctrl_hevc_pps *c)
{
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_DEBLOCKING_FILTER_OVERRIDE_ENABLED);
	if (!READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_PPS_DISABLE_DEBLOCKING_FILTER)) {
		READ_SE(b, c, pps_beta_offset_div2, -6, 6);
		READ_SE(b, c, pps_tc_offset_div2, -6, 6);
	}
}

static void parse_range_extension(struct bits *b, struct hevc_pps *pps)
{
	struct slvpu_ctrl_hevc_range_params *r = &pps->range;

	if (pps->ctrl.flags & V4L2_HEVC_PPS_FLAG_TRANSFORM_SKIP_ENABLED)
		READ_UE(b, r, log2_max_transform_skip_block_size_minus2, 3);
	READ_FLAG(b, r->flags, SLVPU_HEVC_RANGE_FLAG_CROSS_COMPONENT_PREDICTION);
	if (READ_FLAG(b, r->flags, SLVPU_HEVC_RANGE_FLAG_CHROMA_QP_OFFSET_LIST)) {
		READ_UE(b, r, diff_cu_chroma_qp_offset_depth, 3);
		READ_UE(b, r, chroma_qp_offset_list_len_minus1, 5);
		for (int i = 0; i <= r->chroma_qp_offset_list_len_minus1; i++) {
			r->cb_qp_offset_list[i] = SE(b, cb_qp_offset_list, -12, 12);
			r->cr_qp_offset_list[i] = SE(b, cr_qp_offset_list, -12, 12);
		}
	}
	READ_UE(b, r, log2_sao_offset_scale_luma, 6);
	READ_UE(b, r, log2_sao_offset_scale_chroma, 6);
}

/* Returns NULL, or the refusal of a tool. A palette is refused by the SPS that enables it. */
static const char *parse_scc_extension(struct bits *b)
{
	if (bits_flag(b)) /* pps_curr_pic_ref_enabled_flag */
		return HEVC_SCC_REFUSAL("intra block copy");
	if (bits_flag(b)) /* residual_adaptive_colour_transform_enabled_flag */
		return HEVC_SCC_REFUSAL("the adaptive colour transform");
	return NULL;
}

static void parse_tail(struct bits *b, struct hevc_pps *pps)
{
	unsigned int extensions;

	READ_FLAG(b, pps->ctrl.flags, V4L2_HEVC_PPS_FLAG_SLICE_SEGMENT_HEADER_EXTENSION_PRESENT);
	extensions = bits_flag(b) ? bits_u(b, 8) : 0;
	forgive_lost_end(b);
	if (extensions & HEVC_RANGE_EXTENSION)
		parse_range_extension(b, pps);

	/* The other extensions are not read, and one for screen content cannot be found behind them. */
	extensions &= ~HEVC_RANGE_EXTENSION;
	if (extensions == HEVC_SCC_EXTENSION && !pps->refusal)
		pps->refusal = parse_scc_extension(b);
	if (!extensions)
		bits_violate(b, parse_trailing_bits(b));
}

void hevc_parse_pps(struct bits *b, struct hevc_pps *pps)
{
	struct v4l2_ctrl_hevc_pps *c = &pps->ctrl;

	memset(pps, 0, sizeof(*pps));
	c->pic_parameter_set_id = UE(b, pps_pic_parameter_set_id, HEVC_MAX_PPS - 1);
	READ_UE(b, pps, pps_seq_parameter_set_id, HEVC_MAX_SPS - 1);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_DEPENDENT_SLICE_SEGMENT_ENABLED);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_OUTPUT_FLAG_PRESENT);
	c->num_extra_slice_header_bits = bits_u(b, 3);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_SIGN_DATA_HIDING_ENABLED);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_CABAC_INIT_PRESENT);
	READ_UE(b, c, num_ref_idx_l0_default_active_minus1, 14);
	READ_UE(b, c, num_ref_idx_l1_default_active_minus1, 14);
	READ_SE(b, c, init_qp_minus26, -26 - MAX_QP_BD_OFFSET, 25);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_CONSTRAINED_INTRA_PRED);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_TRANSFORM_SKIP_ENABLED);
	if (READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_CU_QP_DELTA_ENABLED))
		READ_UE(b, c, diff_cu_qp_delta_depth, 3);
	READ_SE(b, c, pps_cb_qp_offset, -12, 12);
	READ_SE(b, c, pps_cr_qp_offset, -12, 12);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_PPS_SLICE_CHROMA_QP_OFFSETS_PRESENT);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_WEIGHTED_PRED);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_WEIGHTED_BIPRED);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_TRANSQUANT_BYPASS_ENABLED);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_TILES_ENABLED);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_ENTROPY_CODING_SYNC_ENABLED);
	if (c->flags & V4L2_HEVC_PPS_FLAG_TILES_ENABLED)
		parse_tiles(b, pps);
	else
		c->flags |= V4L2_HEVC_PPS_FLAG_LOOP_FILTER_ACROSS_TILES_ENABLED;
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_PPS_LOOP_FILTER_ACROSS_SLICES_ENABLED);
	if (READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_DEBLOCKING_FILTER_CONTROL_PRESENT))
		parse_deblocking(b, c);
	pps->pps_scaling_list_data_present_flag = bits_flag(b);
	if (pps->pps_scaling_list_data_present_flag)
		hevc_parse_scaling_list(b, &pps->scaling);
	READ_FLAG(b, c->flags, V4L2_HEVC_PPS_FLAG_LISTS_MODIFICATION_PRESENT);
	READ_UE(b, c, log2_parallel_merge_level_minus2, 4);
	if (!b->fault)
		parse_tail(b, pps);
}
