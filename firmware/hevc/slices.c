// SPDX-License-Identifier: MIT
/* From the slice controls and the bitstream to a job's own copy of its slices. */
#include "firmware/common/slice_data.h"
#include "firmware/hevc/picture.h"

static size_t headers_size(const struct slvpu_hevc_controls *controls)
{
	return (controls->num_slices + 1) * sizeof(struct slice);
}

size_t hevc_slices_size(const struct slvpu_hevc_controls *controls)
{
	size_t size = headers_size(controls);

	for (uint32_t i = 0; i < controls->num_slices; i++)
		size += slice_data_room(controls->slices[i].bit_size);
	return size;
}

static int tile_at(const struct tile_axis *axis, int ctb)
{
	int tile = 0;

	while (ctb >= axis->start[tile + 1])
		tile++;
	return tile;
}

/* CtbAddrRsToTs (6.5.1) */
static uint32_t tile_scan_address(const struct hevc_picture *pic, int raster_address)
{
	const int x = raster_address % pic->ctb_columns, y = raster_address / pic->ctb_columns;
	const uint16_t *col_bd = &pic->tile_columns.start[tile_at(&pic->tile_columns, x)];
	const uint16_t *row_bd = &pic->tile_rows.start[tile_at(&pic->tile_rows, y)];
	const int tile_width = col_bd[1] - col_bd[0], tile_height = row_bd[1] - row_bd[0];
	const int in_earlier_tiles = row_bd[0] * pic->ctb_columns + col_bd[0] * tile_height;

	return in_earlier_tiles + (y - row_bd[0]) * tile_width + x - col_bd[0];
}

/* colPic (8.5.3.2.7) */
static void set_collocated(struct hevc_picture *pic, struct slice *slice, int ref_idx)
{
	int list = slice->type == V4L2_HEVC_SLICE_TYPE_B && !SLICE_HAS(slice, COLLOCATED_FROM_L0);
	int slot = (uint8_t)slice->ref[list][ref_idx];
	struct job *job = pic->job;
	const struct frame_motion *motion;

	motion = pic->missing_refs >> slot & 1 ? NULL : job->refs[slot]->motion;
	if (!motion || !motion->valid) {
		job->damage |= FW_DAMAGE_MISSING_REF;
		return;
	}
	slice->collocated = motion;
	job->motion_refs |= 1U << slot;
}

static void set_lists(struct hevc_picture *pic, struct slice *slice,
		      const struct v4l2_ctrl_hevc_slice_params *params)
{
	const uint8_t *const lists[2] = { params->ref_idx_l0, params->ref_idx_l1 };

	slice->max_merge_candidates = 5 - params->five_minus_max_num_merge_cand;
	slice->num_refs[0] = params->num_ref_idx_l0_active_minus1 + 1;
	if (slice->type == V4L2_HEVC_SLICE_TYPE_B)
		slice->num_refs[1] = params->num_ref_idx_l1_active_minus1 + 1;

	slice->no_backward_refs = true;
	for (int list = 0; list < 2; list++) {
		for (int i = 0; i < slice->num_refs[list]; i++) {
			int slot = imin(lists[list][i], REF_NOWHERE);

			slice->ref[list][i] = (int8_t)slot;
			if (pic->order.ref_poc[slot] > pic->order.poc)
				slice->no_backward_refs = false;
		}
	}
	if (SLICE_HAS(slice, SLICE_TEMPORAL_MVP_ENABLED))
		set_collocated(pic, slice, params->collocated_ref_idx);
}

/* One list entry's weights as the controls give them, for each component. */
struct coded_weights {
	int delta[NUM_COMPONENTS];
	int offset[NUM_COMPONENTS];
};

static struct coded_weights get_weights(const struct v4l2_hevc_pred_weight_table *t, int list,
					int i)
{
	const int8_t *delta = list ? t->delta_chroma_weight_l1[i] : t->delta_chroma_weight_l0[i];
	const int8_t *offset = list ? t->chroma_offset_l1[i] : t->chroma_offset_l0[i];

	return (struct coded_weights){
		.delta = { list ? t->delta_luma_weight_l1[i] : t->delta_luma_weight_l0[i], delta[0],
			   delta[1] },
		.offset = { list ? t->luma_offset_l1[i] : t->luma_offset_l0[i], offset[0],
			    offset[1] },
	};
}

/* 7.4.7.3 */
static void set_weights(const struct hevc_picture *pic, struct slice *slice,
			const struct v4l2_hevc_pred_weight_table *table,
			const struct slvpu_ctrl_hevc_range_slice_params *range)
{
	const bool precise = RANGE_HAS(pic, HIGH_PRECISION_OFFSETS);
	const int components = pic->planes > 1 ? NUM_COMPONENTS : 1;

	slice->log2_weight_denom[PLANE_LUMA] = table->luma_log2_weight_denom;
	slice->log2_weight_denom[PLANE_CHROMA] =
		table->luma_log2_weight_denom + table->delta_chroma_log2_weight_denom;

	for (int list = 0; list < 2; list++) {
		for (int i = 0; i < slice->num_refs[list]; i++) {
			struct coded_weights coded = get_weights(table, list, i);

			if (precise && range) {
				coded.offset[COMPONENT_Y] = range->luma_offset[list][i];
				coded.offset[COMPONENT_CB] = range->chroma_offset[list][i][0];
				coded.offset[COMPONENT_CR] = range->chroma_offset[list][i][1];
			}
			for (int c = 0; c < components; c++) {
				struct pred_weight *out = &slice->weight[list][i][c];
				int plane = c == COMPONENT_Y ? PLANE_LUMA : PLANE_CHROMA;
				int depth = pic->plane[plane].depth, half = 1 << (depth - 1);
				int offset = coded.offset[c] * (precise ? 1 : 1 << (depth - 8));

				out->weight = (int16_t)((1 << slice->log2_weight_denom[plane]) +
							coded.delta[c]);
				out->offset = (int16_t)iclip(offset, -half, half - 1);
				if (coded.delta[c] || offset)
					slice->weighted[list] |= 1U << i;
			}
		}
	}
}

static void set_header(struct hevc_picture *pic, struct slice *slice,
		       const struct v4l2_ctrl_hevc_slice_params *params,
		       const struct slvpu_ctrl_hevc_range_slice_params *range)
{
	slice->type = params->slice_type;
	slice->qp = (int8_t)(26 + pic->pps.init_qp_minus26 + params->slice_qp_delta);
	slice->chroma_qp_offset[0] =
		(int8_t)(pic->pps.pps_cb_qp_offset + params->slice_cb_qp_offset);
	slice->chroma_qp_offset[1] =
		(int8_t)(pic->pps.pps_cr_qp_offset + params->slice_cr_qp_offset);
	slice->cu_chroma_qp_offset_enabled =
		range && (range->flags & SLVPU_HEVC_RANGE_SLICE_FLAG_CU_CHROMA_QP_OFFSET);
	slice->beta_offset = (int8_t)(params->slice_beta_offset_div2 * 2);
	slice->tc_offset = (int8_t)(params->slice_tc_offset_div2 * 2);

	if (slice->address && !SLICE_HAS(slice, SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED))
		pic->has_filter_barriers = true;
	if (slice->type != V4L2_HEVC_SLICE_TYPE_I)
		set_lists(pic, slice, params);
	if (slvpu_hevc_is_weighted(&pic->pps, params))
		set_weights(pic, slice, &params->pred_weight_table, range);
}

void hevc_setup_slices(struct hevc_picture *pic, const struct fw_job *request)
{
	const struct slvpu_hevc_controls *controls = &request->controls.hevc;
	struct slice_copier copier = { request, request->bitstream,
				       (uint8_t *)pic->job->payload + headers_size(controls) };

	pic->slices = memset(pic->job->payload, 0, headers_size(controls));
	pic->num_slices = (int)controls->num_slices;
	pic->has_filter_barriers = PPS_HAS(pic, TILES_ENABLED) &&
				   !PPS_HAS(pic, LOOP_FILTER_ACROSS_TILES_ENABLED);

	for (int i = 0; i < pic->num_slices; i++) {
		const struct v4l2_ctrl_hevc_slice_params *params = &controls->slices[i];
		struct slice *slice = &pic->slices[i];

		slice->data = copy_slice_data(&copier, params->bit_size, params->data_byte_offset,
					      &slice->size);
		slice->address = tile_scan_address(pic, (int)params->slice_segment_addr);
		slice->flags = (uint32_t)params->flags;
		if (!SLICE_HAS(slice, DEPENDENT_SLICE_SEGMENT))
			set_header(pic, slice, params,
				   controls->range_slices ? &controls->range_slices[i] : NULL);
	}

	/* The slice for concealed CTUs. */
	pic->slices[pic->num_slices].flags =
		V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_DEBLOCKING_FILTER_DISABLED |
		V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED;
}
