// SPDX-License-Identifier: MIT
/* The HEVC engine: from the picture-level controls to a job. */
#include "firmware/hevc/picture.h"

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
static size_t set_geometry(struct hevc_picture *pic, const struct slvpu_hevc_controls *controls)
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

/* Returns the size of the picture's state, and points its parts into @state, which may be NULL. */
static size_t lay_out_state(struct hevc_picture *pic, void *state)
{
	const size_t ctus = (size_t)pic->ctb_columns * pic->ctb_rows;
	size_t size = sizeof(*pic);

	pic->ctus = layout_place(state, &size, ctus * sizeof(*pic->ctus));
	pic->parser = layout_place(state, &size, hevc_parser_size(pic));
	for (int i = 0; i < pic->planes; i++)
		place_line_buffers(&pic->plane[i], state, &size, FILTER_LAG);
	return size;
}

/* The worst case for a row is one that is tiled with the smallest blocks, all fully coded. */
static struct command_sizes command_sizes(const struct hevc_picture *pic)
{
	const struct plane_layout *chroma = &pic->plane[PLANE_CHROMA];
	const size_t luma_samples = (size_t)pic->width << pic->log2_ctb;
	const size_t chroma_pairs =
		pic->planes > 1 ? luma_samples >> (chroma->shift_x + chroma->shift_y) : 0;
	/*
	 * An 8x8 block adds at most two entries to a list of edges, as it does in 4:4:4 chroma. The
	 * padding holds the rest of the last batch, and a vector load past that.
	 */
	const size_t edges =
		(luma_samples / (8 * 8) * 2 + 2 * (size_t)EDGE_BATCH) * sizeof(struct edge);

	return (struct command_sizes){
		.inter = luma_samples / (8 * 4) * sizeof(struct inter_command),
		.transform =
			(luma_samples + chroma_pairs) / (4 * 4) * sizeof(struct transform_block),
		.coefs = (luma_samples + 2 * chroma_pairs) * sizeof(struct coef) << pic->wide,
		.edges = { edges, edges },
	};
}

static const char *plan_job(const struct fw_job *request, struct job_plan *plan)
{
	const struct slvpu_hevc_controls *controls = &request->controls.hevc;
	const char *why = slvpu_hevc_check_controls(controls, request->bitstream_size);
	struct hevc_picture pic;
	size_t strip_size, motion_blocks;

	if (why)
		return why;

	strip_size = set_geometry(&pic, controls);
	motion_blocks = (size_t)pic.motion_stride * (((pic.height - 1) >> LOG2_MOTION_GRID) + 1);
	*plan = (struct job_plan){
		.format = format_of(controls->sps),
		.working_bytes = 1 << pic.log2_sample_bytes,
		.rows = pic.ctb_rows,
		.row_height = 1 << pic.log2_ctb,
		.filter_lag = FILTER_LAG,
		.motion_stage = STAGE_PARSE,
		.state_size = lay_out_state(&pic, NULL),
		.payload_size = hevc_slices_size(controls),
		.motion_size = sizeof(struct frame_motion) + motion_blocks * sizeof(union motion),
		.commands = command_sizes(&pic),
		.strip_size = strip_size,
	};
	return NULL;
}

/* 6.5.1 */
static void set_tile_axis(struct tile_axis *axis, const struct hevc_picture *pic, int count_minus1,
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

/* The picture nearest in output order stands in for each reference that is missing. */
static void set_refs(struct hevc_picture *pic, const struct v4l2_ctrl_hevc_decode_params *decode)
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

/*
 * How much of a collocated picture's motion each row's parsing reads. With several columns of
 * tiles, completing a row means parsing all but the last of them to the bottom of the row of tiles.
 */
static void set_motion_needs(const struct hevc_picture *pic)
{
	const struct tile_axis *tiles = &pic->tile_rows;

	for (int tile = 0; tile < tiles->count; tile++) {
		for (int row = tiles->start[tile]; row < tiles->start[tile + 1]; row++) {
			int end = pic->tile_columns.count > 1 ? tiles->start[tile + 1] : row + 1;

			pic->job->row[row].motion_lines = imin(end << pic->log2_ctb, pic->height);
		}
	}
}

static void start_job(struct job *job, const struct fw_job *request, unsigned int cpu_flags)
{
	const struct slvpu_hevc_controls *controls = &request->controls.hevc;
	const struct v4l2_ctrl_hevc_pps *pps = controls->pps;
	struct frame_motion *motion = job->frame->motion;
	struct hevc_picture *pic = job->state;

	pic->job = job;
	set_geometry(pic, controls);
	pic->pps = *pps;
	if (SPS_HAS(pic, SCALING_LIST_ENABLED))
		pic->scaling = *controls->scaling;
	lay_out_state(pic, job->state);

	set_tile_axis(&pic->tile_columns, pic, pps->num_tile_columns_minus1,
		      pps->column_width_minus1, pic->ctb_columns);
	set_tile_axis(&pic->tile_rows, pic, pps->num_tile_rows_minus1, pps->row_height_minus1,
		      pic->ctb_rows);
	set_refs(pic, controls->decode);
	set_motion_needs(pic);
	motion->order = pic->order;
	motion->valid = SPS_HAS(pic, SPS_TEMPORAL_MVP_ENABLED);

	hevc_dsp_init(&pic->dsp, imax(pic->plane[PLANE_LUMA].depth, pic->plane[PLANE_CHROMA].depth),
		      cpu_flags);
	hevc_setup_slices(pic, request);
	hevc_parser_init(pic, request->inspection, cpu_flags);
}

const struct engine hevc_engine = {
	.plan = plan_job,
	.start = start_job,
	.parse = hevc_parse_row,
	.reconstruct = hevc_reconstruct_row,
	.filter = hevc_filter_row,
};
