// SPDX-License-Identifier: MIT
/* The VVC engine: from the picture-level controls to a job. */
#include "firmware/common/neighbour_cells.h"
#include "firmware/vvc/picture.h"

static struct fw_format format_of(const struct slvpu_vvc_controls *controls, int sample_bytes)
{
	const int depth = controls->sps->sps_bitdepth_minus8 + 8;

	return (struct fw_format){
		.width = controls->pps->pps_pic_width_in_luma_samples,
		.height = controls->pps->pps_pic_height_in_luma_samples,
		.chroma = controls->sps->sps_chroma_format_idc,
		.depth = { depth, depth },
		.sample_bytes = sample_bytes,
	};
}

static void set_geometry(struct vvc_picture *pic, const struct slvpu_vvc_controls *controls)
{
	const struct fw_format format = format_of(controls, SAMPLE_BYTES);
	const int log2_ctb = slvpu_vvc_log2_ctb_size(controls->sps);
	const struct strip_shape shape = { STRIP_MARGIN + 1, 1 << log2_ctb, STRIP_MARGIN + 1 };

	pic->width = format.width;
	pic->height = format.height;
	pic->depth = format.depth[0];
	pic->log2_ctb = log2_ctb;
	pic->ctb_columns = slvpu_vvc_ctbs(controls->sps, pic->width);
	pic->ctb_rows = slvpu_vvc_ctbs(controls->sps, pic->height);
	pic->motion_stride = pic->width >> LOG2_STORED_GRID;
	pic->planes = format_planes(&format);
	pic->sao_offset = align_up(lay_out_planes(pic->plane, &format, shape), CACHE_LINE);
}

/* Returns the size of the picture's state, and points its parts into @state, which may be NULL. */
static size_t lay_out_state(struct vvc_picture *pic, void *state)
{
	const size_t ctus = (size_t)pic->ctb_columns * pic->ctb_rows;
	size_t size = sizeof(*pic);

	pic->ctus = layout_place(state, &size, ctus * sizeof(*pic->ctus));
	pic->runs = layout_place(state, &size, ctus * sizeof(*pic->runs));
	pic->parser = layout_place(state, &size, vvc_parser_size(pic));
	for (int i = 0; i < pic->planes; i++)
		place_line_buffers(&pic->plane[i], state, &size, LUMA_LAG);
	return size;
}

static struct command_sizes command_sizes(const struct vvc_picture *pic)
{
	const struct plane_layout *chroma = &pic->plane[PLANE_CHROMA];
	const size_t luma_samples = (size_t)pic->width << pic->log2_ctb;
	const size_t chroma_samples =
		pic->planes > 1 ? 2 * luma_samples >> (chroma->shift_x + chroma->shift_y) : 0;
	const size_t cells = luma_samples >> 2 * LOG2_CELL;

	return (struct command_sizes){
		/*
		 * No unit has more commands than cells. The densest is 8x8 and affine, with three.
		 */
		.inter = cells * sizeof(struct inter_command),
		/* A cell can have a block in each plane, and so can the prediction of its unit. */
		.transform = 2 * cells * pic->planes * sizeof(struct transform_block),
		.coefs = (luma_samples + chroma_samples + 1) * sizeof(struct coef),
		.edges = { (cells + EDGE_BATCH) * sizeof(struct edge),
			   (cells / 2 + EDGE_BATCH) * sizeof(struct edge) },
	};
}

/* DMVR changes the motion that later pictures see. */
static bool may_refine_motion(const struct slvpu_vvc_controls *controls)
{
	for (uint32_t i = 0; i < controls->num_slices; i++)
		if (controls->slices[i].sh_slice_type == SLVPU_VVC_SLICE_TYPE_B)
			return !(controls->ph->flags & SLVPU_VVC_PH_FLAG_DMVR_DISABLED);
	return false;
}

static const char *plan_job(const struct fw_job *request, struct job_plan *plan)
{
	const struct slvpu_vvc_controls *controls = &request->controls.vvc;
	const char *why = slvpu_vvc_check_controls(controls, request->bitstream_size);
	struct vvc_picture pic;

	if (why)
		return why;

	set_geometry(&pic, controls);
	*plan = (struct job_plan){
		.format = format_of(controls, pic.depth > 8 ? 2 : 1),
		.working_bytes = SAMPLE_BYTES,
		.rows = pic.ctb_rows,
		.row_height = 1 << pic.log2_ctb,
		.filter_lag = LUMA_LAG,
		.motion_stage = may_refine_motion(controls) ? STAGE_RECONSTRUCT : STAGE_PARSE,
		.state_size = lay_out_state(&pic, NULL),
		.payload_size = vvc_slices_size(controls),
		.motion_size =
			sizeof(struct frame_motion) + sizeof(stored_motion) * pic.motion_stride *
							      (pic.height >> LOG2_STORED_GRID),
		.commands = command_sizes(&pic),
		.strip_size = 2 * pic.sao_offset,
	};
	return NULL;
}

static struct reference grey_reference(int depth)
{
	/* These are for 8, 9 and 10 bits. Padding reads a cache line at a time. */
	static const sample grey[3][CACHE_LINE] = { { 128, 128 }, { 256, 256 }, { 512, 512 } };
	const uint8_t *samples = (const uint8_t *)grey[depth - 8];

	return (struct reference){ .plane = { samples, samples }, .is_grey = true };
}

static int scale_ratio(int theirs, int ours)
{
	return (int)((((int64_t)theirs << LOG2_UNIT_SCALE) + (ours >> 1)) / ours);
}

/* 8.3.2 */
static void set_scaling(struct reference *ref, const struct vvc_picture *pic,
			const struct slvpu_vvc_dpb_entry *entry)
{
	const struct slvpu_vvc_window *ours = &pic->pps.scaling_win, *theirs = &entry->scaling_win;

	ref->width = entry->pps_pic_width_in_luma_samples;
	ref->height = entry->pps_pic_height_in_luma_samples;
	ref->is_scaled = ref->width != pic->width || ref->height != pic->height ||
			 memcmp(ours, theirs, sizeof(*ours)) != 0;
	ref->scale[0] = scale_ratio(ref->width - theirs->left - theirs->right,
				    pic->width - ours->left - ours->right);
	ref->scale[1] = scale_ratio(ref->height - theirs->top - theirs->bottom,
				    pic->height - ours->top - ours->bottom);
	ref->window[0] = theirs->left;
	ref->window[1] = theirs->top;
}

static void set_ref(struct vvc_picture *pic, int slot, const struct slvpu_vvc_dpb_entry *entry)
{
	struct reference *ref = &pic->ref[slot];
	const struct frame *frame = pic->job->refs[slot];
	const bool unavailable = entry->flags & SLVPU_VVC_DPB_FLAG_UNAVAILABLE;

	pic->order.ref_poc[slot] = entry->pic_order_cnt_val;
	if (frame && !unavailable &&
	    frame->public.format.width == entry->pps_pic_width_in_luma_samples &&
	    frame->public.format.height == entry->pps_pic_height_in_luma_samples) {
		*ref = (struct reference){
			.plane = { frame->working[0], frame->working[1] },
			.stride = { frame->working_stride[0], frame->working_stride[1] },
		};
	} else {
		*ref = grey_reference(pic->depth);
		job_set_ref(pic->job, slot, NULL);
		if (!unavailable)
			pic->missing_refs |= 1U << slot;
	}
	set_scaling(ref, pic, entry);
}

static void set_refs(struct vvc_picture *pic, const struct slvpu_ctrl_vvc_decode_params *decode)
{
	uint32_t unscaled = 0;
	int stand_in;

	pic->order = (struct ref_order){ .poc = decode->pic_order_cnt_val };
	pic->missing_refs = 0;
	for (int i = 0; i < FW_MAX_REFS; i++) {
		pic->ref[i] = grey_reference(pic->depth);
		if (i < decode->num_active_dpb_entries)
			set_ref(pic, i, &decode->dpb[i]);
		if (!pic->ref[i].is_grey && !pic->ref[i].is_scaled)
			unscaled |= 1U << i;
	}

	/* Concealed CTUs are copied from the nearest picture that needs no scaling. */
	stand_in = nearest_ref(&pic->order, unscaled, pic->order.poc);
	pic->ref[REF_NOWHERE] = stand_in < 0 ? grey_reference(pic->depth) : pic->ref[stand_in];
	job_set_ref(pic->job, REF_NOWHERE, stand_in < 0 ? NULL : pic->job->refs[stand_in]);
}

static void start_job(struct job *job, const struct fw_job *request, unsigned int cpu_flags)
{
	const struct slvpu_vvc_controls *controls = &request->controls.vvc;
	struct frame_motion *motion = job->frame->motion;
	struct vvc_picture *pic = job->state;

	pic->job = job;
	pic->sps = *controls->sps;
	pic->pps = *controls->pps;
	pic->ph = *controls->ph;
	if (PH_HAS(pic, EXPLICIT_SCALING_LIST))
		pic->scaling = *controls->scaling;
	set_geometry(pic, controls);
	lay_out_state(pic, job->state);

	vvc_dsp_init(&pic->dsp, pic->depth, cpu_flags);
	set_refs(pic, controls->decode);
	vvc_setup_slices(pic, request);
	vvc_setup_runs(pic, controls->tiles);
	vvc_setup_alf(pic, controls->alf);
	if (PH_HAS(pic, LMCS))
		vvc_setup_lmcs(&pic->lmcs, controls->lmcs, pic->depth);

	motion->order = pic->order;
	motion->valid = SPS_HAS(pic, TEMPORAL_MVP) && !PH_HAS(pic, NON_REF_PIC);
	pic->stored_motion = motion->valid ? motion->block : NULL;
	vvc_parser_init(pic, request->inspection, cpu_flags);
}

const struct engine vvc_engine = {
	.scales_refs = true,
	.plan = plan_job,
	.start = start_job,
	.parse = vvc_parse_row,
	.reconstruct = vvc_reconstruct_row,
	.filter = vvc_filter_row,
};
