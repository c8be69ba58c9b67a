// SPDX-License-Identifier: MIT
/* From the slice controls and the bitstream to a job's own copy of its slices. */
#include "firmware/common/slice_data.h"
#include "firmware/vvc/picture.h"

static size_t headers_size(const struct slvpu_vvc_controls *controls)
{
	return (controls->num_slices + 1) * sizeof(struct slice);
}

size_t vvc_slices_size(const struct slvpu_vvc_controls *controls)
{
	size_t size = headers_size(controls);

	for (uint32_t i = 0; i < controls->num_slices; i++)
		size += slice_data_room(controls->slices[i].bit_size);
	return size;
}

static void set_collocated(struct vvc_picture *pic, struct slice *slice)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &slice->params;
	const int list = params->num_ref_idx_active[1] && !SLICE_HAS(slice, COLLOCATED_FROM_L0);
	const int slot = params->ref_idx[list][params->sh_collocated_ref_idx];
	const struct reference *ref = &pic->ref[slot];
	struct job *job = pic->job;
	const struct frame_motion *motion;

	/* A picture that was generated as unavailable is all intra, and that is no damage. */
	if (ref->is_grey && !(pic->missing_refs >> slot & 1))
		return;
	motion = ref->is_grey ? NULL : job->refs[slot]->motion;
	if (!motion || !motion->valid || ref->width != pic->width || ref->height != pic->height) {
		job->damage |= FW_DAMAGE_MISSING_REF;
		return;
	}
	slice->collocated = motion;
	slice->collocated_ref = slot;
	job->motion_refs |= 1U << slot;
}

/* Where a reference lies in output order, as the sign of its poc_distance(). */
enum side {
	BEFORE = 1,
	AFTER = -1
};

/* The short-term entry of a list that is nearest to the picture on one side of it, or -1. */
static int nearest_entry(const struct vvc_picture *pic, const struct slice *slice, int list,
			 enum side side)
{
	int best = -1, best_distance = 0;

	for (int i = 0; i < slice->params.num_ref_idx_active[list]; i++) {
		const int distance =
			side * poc_distance(&pic->order, slice->params.ref_idx[list][i]);

		if (!(slice->params.long_term[list] >> i & 1) && distance > 0 &&
		    (best < 0 || distance < best_distance)) {
			best = i;
			best_distance = distance;
		}
	}
	return best;
}

/* 8.3.5. The two references lie on opposite sides, with that of list 0 before if it can be. */
static void set_symmetric_refs(const struct vvc_picture *pic, struct slice *slice)
{
	int8_t *ref_idx = slice->symmetric_ref_idx;

	ref_idx[0] = (int8_t)nearest_entry(pic, slice, 0, BEFORE);
	ref_idx[1] = (int8_t)nearest_entry(pic, slice, 1, AFTER);
	if (ref_idx[0] < 0 || ref_idx[1] < 0) {
		ref_idx[0] = (int8_t)nearest_entry(pic, slice, 0, AFTER);
		ref_idx[1] = (int8_t)nearest_entry(pic, slice, 1, BEFORE);
	}
}

static void set_lists(struct vvc_picture *pic, struct slice *slice)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &slice->params;

	slice->no_backward_refs = true;
	for (int list = 0; list < 2; list++) {
		for (int i = 0; i < params->num_ref_idx_active[list]; i++) {
			const int slot = params->ref_idx[list][i];

			pic->order.long_term |= (params->long_term[list] >> i & 1U) << slot;
			if (poc_distance(&pic->order, slot) < 0)
				slice->no_backward_refs = false;
		}
	}
	set_symmetric_refs(pic, slice);
	if (PH_HAS(pic, TEMPORAL_MVP))
		set_collocated(pic, slice);
}

static void set_weights(const struct vvc_picture *pic, struct slice *slice)
{
	const struct slvpu_vvc_pred_weight_table *t = &slice->params.pred_weight_table;
	const int unit = 1 << (pic->depth - 8);

	for (int list = 0; list < 2; list++) {
		slice->weighted[list] = t->luma_weight_flags[list] | t->chroma_weight_flags[list];
		for (int i = 0; i < slice->params.num_ref_idx_active[list]; i++) {
			struct pred_weight *out = slice->weight[list][i];

			out[COMPONENT_Y] =
				(struct pred_weight){ t->luma_weight[list][i],
						      (int16_t)(t->luma_offset[list][i] * unit) };
			for (int c = 0; c < 2; c++)
				out[COMPONENT_CB + c] = (struct pred_weight){
					t->chroma_weight[list][i][c],
					(int16_t)(t->chroma_offset[list][i][c] * unit)
				};
		}
	}
}

static void set_subpicture(struct vvc_picture *pic, struct slice *slice,
			   const struct slvpu_vvc_controls *controls)
{
	const struct slvpu_ctrl_vvc_subpic *subpic = &controls->subpics[slice->params.subpic_idx];
	const int x = subpic->rect.x << pic->log2_ctb, y = subpic->rect.y << pic->log2_ctb;

	if (subpic->flags & SLVPU_VVC_SUBPIC_FLAG_TREATED_AS_PIC)
		slice->bounds = (struct rect){
			x, y, imin(subpic->rect.width << pic->log2_ctb, pic->width - x),
			imin(subpic->rect.height << pic->log2_ctb, pic->height - y)
		};
	slice->closed_subpic = controls->num_subpics > 1 &&
			       !(subpic->flags & SLVPU_VVC_SUBPIC_FLAG_LOOP_FILTER_ACROSS);
	pic->has_filter_barriers |= slice->closed_subpic;
}

void vvc_setup_slices(struct vvc_picture *pic, const struct fw_job *request)
{
	const struct slvpu_vvc_controls *controls = &request->controls.vvc;
	const struct rect whole = { 0, 0, pic->width, pic->height };
	struct slice_copier copier = { request, request->bitstream,
				       (uint8_t *)pic->job->payload + headers_size(controls) };

	pic->slices = memset(pic->job->payload, 0, headers_size(controls));
	pic->num_slices = (int)controls->num_slices;
	pic->has_filter_barriers =
		(pic->num_slices > 1 && !PPS_HAS(pic, LOOP_FILTER_ACROSS_SLICES)) ||
		(controls->tiles->num_tile_columns * controls->tiles->num_tile_rows > 1 &&
		 !PPS_HAS(pic, LOOP_FILTER_ACROSS_TILES));

	for (int i = 0; i < pic->num_slices; i++) {
		const struct slvpu_ctrl_vvc_slice_params *params = &controls->slices[i];
		struct slice *slice = &pic->slices[i];

		slice->params = *params;
		slice->data = copy_slice_data(&copier, params->bit_size, params->data_byte_offset,
					      &slice->size);
		slice->bounds = whole;
		slice->chroma_qp_offset[QP_CB] =
			pic->pps.pps_cb_qp_offset + params->sh_cb_qp_offset;
		slice->chroma_qp_offset[QP_CR] =
			pic->pps.pps_cr_qp_offset + params->sh_cr_qp_offset;
		slice->chroma_qp_offset[QP_CBCR] =
			pic->pps.pps_joint_cbcr_qp_offset_value + params->sh_joint_cbcr_qp_offset;
		set_subpicture(pic, slice, controls);
		if (params->sh_slice_type != SLVPU_VVC_SLICE_TYPE_I)
			set_lists(pic, slice);
		if (slvpu_vvc_is_weighted(&pic->pps, params))
			set_weights(pic, slice);
	}

	/* This is the slice of concealed CTUs. */
	pic->slices[pic->num_slices].bounds = whole;
	pic->slices[pic->num_slices].params.flags = SLVPU_VVC_SLICE_FLAG_DEBLOCKING_FILTER_DISABLED;
}
