// SPDX-License-Identifier: MIT
/* The HEVC codec descriptor: from the picture-level controls to a job. */
#include "firmware/hevc/picture.h"

/* Where the parts of a picture's state lie. */
struct state_layout {
	size_t ctus, parser;
	size_t intra_line[MAX_PLANES], carry[MAX_PLANES];
	size_t size;
};

static struct fw_format format_of(const struct v4l2_ctrl_hevc_sps *sps)
{
	int luma = sps->bit_depth_luma_minus8 + 8;
	int chroma = sps->chroma_format_idc ? sps->bit_depth_chroma_minus8 + 8 : luma;

	return (struct fw_format){
		.width = sps->pic_width_in_luma_samples,
		.height = sps->pic_height_in_luma_samples,
		.chroma = sps->chroma_format_idc,
		.depth = { luma, chroma },
		.sample_bytes = imax(luma, chroma) > 8 ? 2 : 1,
	};
}

/* Sets all that follows from the SPS, and returns the size of a strip. */
static size_t set_geometry(struct picture *pic, const struct slvpu_hevc_controls *controls)
{
	const struct fw_format format = format_of(controls->sps);

	pic->sps = *controls->sps;
	pic->range = controls->range ? *controls->range :
				       (struct slvpu_ctrl_hevc_range_params){ 0 };
	pic->width = format.width;
	pic->height = format.height;
	pic->log2_ctb = slvpu_hevc_log2_ctb_size(&pic->sps);
	pic->ctb_columns = slvpu_hevc_ctbs(&pic->sps, pic->width);
	pic->ctb_rows = slvpu_hevc_ctbs(&pic->sps, pic->height);
	pic->motion_stride = ((pic->width - 1) >> LOG2_MOTION_GRID) + 1;
	pic->planes = format_planes(&format);
	pic->log2_sample_bytes = format.sample_bytes - 1;
	pic->wide = imax(format.depth[0], format.depth[1]) > MAX_NARROW_DEPTH ||
		    RANGE_HAS(pic, EXTENDED_PRECISION_PROCESSING);

	/* Intra prediction may read a block's length below the row, and SAO a line all round. */
	return lay_out_planes(pic->plane, &format,
			      (struct strip_shape){ 1 + STRIP_MARGIN, 1 << pic->log2_ctb,
						    MAX_TB_SIZE });
}

static struct state_layout lay_out_state(const struct picture *pic)
{
	struct state_layout layout = { .size = sizeof(*pic) };
	size_t ctus = (size_t)pic->ctb_columns * pic->ctb_rows;

	layout.ctus = layout_add(&layout.size, ctus * sizeof(struct ctu));
	layout.parser = layout_add(&layout.size, hevc_parser_size(pic));
	for (int i = 0; i < pic->planes; i++) {
		size_t stride = pic->plane[i].strip_stride;

		layout.intra_line[i] = layout_add(&layout.size, stride);
		layout.carry[i] = layout_add(&layout.size, STRIP_MARGIN * stride);
	}
	return layout;
}

static const char *plan_job(const struct fw_job *request, struct job_plan *plan)
{
	const struct slvpu_hevc_controls *controls = &request->controls.hevc;
	const char *why = slvpu_hevc_check_controls(controls, request->bitstream_size);
	struct picture pic;
	size_t motion_blocks;

	if (why)
		return why;

	plan->strip_size = set_geometry(&pic, controls);
	motion_blocks = (size_t)pic.motion_stride * (((pic.height - 1) >> LOG2_MOTION_GRID) + 1);
	plan->format = format_of(controls->sps);
	plan->working_bytes = plan->format.sample_bytes;
	plan->motion_stage = STAGE_PARSE;
	plan->rows = pic.ctb_rows;
	plan->row_height = 1 << pic.log2_ctb;
	plan->filter_lag = FILTER_LAG;
	plan->state_size = lay_out_state(&pic).size;
	plan->payload_size = hevc_slices_size(controls);
	plan->motion_size = sizeof(struct frame_motion) + motion_blocks * sizeof(union motion);
	plan->commands_size = hevc_commands_size(&pic);
	return NULL;
}

/* 6.5.1 */
static void set_tile_axis(struct tile_axis *axis, const struct picture *pic, int count_minus1,
			  const uint8_t *size_minus1, int ctbs)
{
	axis->count = PPS_HAS(pic, TILES_ENABLED) ? count_minus1 + 1 : 1;
	axis->start[0] = 0;
	for (int i = 1; i < axis->count; i++) {
		if (PPS_HAS(pic, UNIFORM_SPACING))
			axis->start[i] = i * ctbs / axis->count;
		else
			axis->start[i] = axis->start[i - 1] + size_minus1[i - 1] + 1;
	}
	axis->start[axis->count] = ctbs;
}

static void set_refs(struct picture *pic, const struct v4l2_ctrl_hevc_decode_params *decode)
{
	struct frame **refs = pic->job->refs;
	uint32_t present = 0;

	pic->order = (struct ref_order){ .poc = decode->pic_order_cnt_val };
	for (int i = 0; i < JOB_MAX_REFS; i++) {
		if (i >= decode->num_active_dpb_entries) {
			pic->order.ref_poc[i] = pic->order.poc;
			continue;
		}
		pic->order.ref_poc[i] = decode->dpb[i].pic_order_cnt_val;
		if (decode->dpb[i].flags & V4L2_HEVC_DPB_ENTRY_LONG_TERM_REFERENCE)
			pic->order.long_term |= 1U << i;
		if (refs[i])
			present |= 1U << i;
	}

	pic->missing_refs = ~present & low_bits(JOB_MAX_REFS);
	for_each_bit(i, pic->missing_refs) {
		int stand_in = nearest_ref(&pic->order, present, pic->order.ref_poc[i]);

		job_set_ref(pic->job, (int)i, stand_in < 0 ? NULL : refs[stand_in]);
	}
}

/* The first row of a tile is complete only when the tiles to its left are, all the way down. */
static void set_motion_needs(const struct picture *pic)
{
	const struct tile_axis *tiles = &pic->tile_rows;

	for (int tile = 0; tile < tiles->count; tile++) {
		for (int row = tiles->start[tile]; row < tiles->start[tile + 1]; row++) {
			int end = pic->tile_columns.count > 1 ? tiles->start[tile + 1] : row + 1;

			pic->job->row[row].motion_lines = imin(end << pic->log2_ctb, pic->height);
		}
	}
}

static void start_job(struct job *job, const struct fw_job *request, enum fw_simd simd)
{
	const struct slvpu_hevc_controls *controls = &request->controls.hevc;
	const struct v4l2_ctrl_hevc_pps *pps = controls->pps;
	struct frame_motion *motion = job->frame->motion;
	struct picture *pic = job->state;
	uint8_t *state = job->state;
	struct state_layout layout;

	pic->job = job;
	set_geometry(pic, controls);
	pic->pps = *pps;
	if (SPS_HAS(pic, SCALING_LIST_ENABLED))
		pic->scaling = *controls->scaling;

	layout = lay_out_state(pic);
	pic->ctus = (struct ctu *)(state + layout.ctus);
	pic->parser = (struct parser *)(state + layout.parser);
	for (int i = 0; i < pic->planes; i++) {
		pic->plane[i].intra_line = state + layout.intra_line[i];
		pic->plane[i].carry = state + layout.carry[i];
	}

	set_tile_axis(&pic->tile_columns, pic, pps->num_tile_columns_minus1,
		      pps->column_width_minus1, pic->ctb_columns);
	set_tile_axis(&pic->tile_rows, pic, pps->num_tile_rows_minus1, pps->row_height_minus1,
		      pic->ctb_rows);
	set_refs(pic, controls->decode);
	set_motion_needs(pic);
	motion->order = pic->order;
	motion->valid = SPS_HAS(pic, SPS_TEMPORAL_MVP_ENABLED);

	hevc_dsp_init(&pic->dsp, imax(pic->plane[0].depth, pic->plane[1].depth), simd);
	hevc_setup_slices(pic, request);
	hevc_parser_init(pic, request->inspection, simd);
}

const struct engine hevc_engine = {
	.plan = plan_job,
	.start = start_job,
	.parse = hevc_parse_row,
	.reconstruct = hevc_reconstruct_row,
	.filter = hevc_filter_row,
};
