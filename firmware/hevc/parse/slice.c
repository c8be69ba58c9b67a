// SPDX-License-Identifier: MIT
/*
 * slice_segment_data() (7.3.8.1): the scan of a picture's CTUs, through its tiles, segments and
 * substreams. Every CTU is either parsed whole or concealed.
 *
 * A substream starts at the byte after the one before it ends, so entry points are not needed.
 */
#include "firmware/hevc/parse/parser.h"

/* Returns the size of the parser's memory, and sets its pointers unless @p is NULL. */
static size_t lay_out_parser(const struct hevc_picture *pic, struct parser *p)
{
	const size_t below = neighbour_cells_reach(pic->ctb_rows, pic->log2_ctb);
	const size_t above = neighbour_cells_reach(pic->ctb_columns, pic->log2_ctb);
	size_t size = sizeof(*p);
	struct cell *cells = layout_place(p, &size, (below + above) * sizeof(*cells));
	struct ctb_border *rows = layout_place(p, &size, pic->ctb_rows * sizeof(*rows));
	struct ctb_border *columns = layout_place(p, &size, pic->ctb_columns * sizeof(*columns));

	if (p) {
		memset(p, 0, size);
		p->cells = cells + below;
		p->border[EDGE_VERTICAL] = rows;
		p->border[EDGE_HORIZONTAL] = columns;
	}
	return size;
}

size_t hevc_parser_size(const struct hevc_picture *pic)
{
	return lay_out_parser(pic, NULL);
}

void hevc_parser_init(struct hevc_picture *pic, struct fw_inspection *inspection,
		      unsigned int cpu_flags)
{
	struct frame_motion *motion = pic->job->frame->motion;
	struct parser *p = pic->parser;

	lay_out_parser(pic, p);
	p->pic = pic;
	p->ctb_mask = (1 << pic->log2_ctb) - 1;
	p->stored_motion = motion->valid ? motion->block : NULL;
	p->log2_chroma_qp_group = pic->log2_ctb - pic->range.diff_cu_chroma_qp_offset_depth;
	/* Without cu_qp_delta no block is large enough to start a group. */
	p->log2_qp_group = PPS_HAS(pic, CU_QP_DELTA_ENABLED) ?
				   pic->log2_ctb - pic->pps.diff_cu_qp_delta_depth :
				   pic->log2_ctb + 1;

	p->parse_residual = hevc_parse_residual_c;
#ifdef __x86_64__
	if (cpu_flags & FW_CPU_X86_AVX2)
		p->parse_residual = hevc_parse_residual_avx2;
#endif
	inspector_start(&p->inspector, inspection, pic->width, pic->height);
}

static void report(const struct parser *p, enum fw_damage damage)
{
	p->pic->job->damage |= damage;
}

static int tile_left(const struct parser *p)
{
	return p->pic->tile_columns.start[p->tile_x];
}

static int tile_right(const struct parser *p)
{
	return p->pic->tile_columns.start[p->tile_x + 1];
}

static bool starts_tile(const struct parser *p)
{
	return p->ctb_x == tile_left(p) && p->ctb_y == p->pic->tile_rows.start[p->tile_y];
}

static bool starts_wavefront_row(const struct parser *p)
{
	return p->ctb_x == tile_left(p) && PPS_HAS(p->pic, ENTROPY_CODING_SYNC_ENABLED);
}

/* Moves to the next CTB in tile scan. */
static void advance(struct parser *p)
{
	const struct hevc_picture *pic = p->pic;

	p->address++;
	if (++p->ctb_x < tile_right(p))
		return;
	if (++p->ctb_y == pic->tile_rows.start[p->tile_y + 1]) {
		if (++p->tile_x == pic->tile_columns.count) {
			p->tile_x = 0;
			p->tile_y++;
		}
		p->ctb_y = pic->tile_rows.start[p->tile_y];
	}
	p->ctb_x = tile_left(p);
}

/* Returns the segment that begins at this CTU, or NULL. Those that began earlier are dropped. */
static const struct slice *take_segment(struct parser *p)
{
	const struct hevc_picture *pic = p->pic;

	while (p->next_segment < pic->num_slices &&
	       pic->slices[p->next_segment].address <= p->address) {
		const struct slice *segment = &pic->slices[p->next_segment++];

		if (segment->address == p->address)
			return segment;
		report(p, FW_DAMAGE_SLICE_ORDER);
	}
	return NULL;
}

/* Leaves in_segment false if the segment cannot be decoded. */
static void start_segment(struct parser *p, const struct slice *segment)
{
	/* The segment before claims this CTU too, and is the likelier to be wrong. */
	if (p->in_segment)
		report(p, FW_DAMAGE_SLICE_ORDER);
	p->in_segment = false;

	if (!SLICE_HAS(segment, DEPENDENT_SLICE_SEGMENT))
		p->slice = segment;
	else if (!p->can_continue)
		return;

	p->cabac.data = segment->data;
	p->cabac.size = segment->size;
	p->in_segment = cabac_start(&p->cabac, 0);
	if (!p->in_segment)
		report(p, FW_DAMAGE_SLICE_DATA);
}

static void enter_ctu(struct parser *p)
{
	const struct hevc_picture *pic = p->pic;
	struct ctu *ctu = &pic->ctus[p->ctb_y * pic->ctb_columns + p->ctb_x];
	const int slice = (int)(p->slice - pic->slices);
	const bool below_top = p->ctb_y > pic->tile_rows.start[p->tile_y];
	const bool after_left = p->ctb_x > tile_left(p);

	p->commands = job_commands(pic->job, p->ctb_y);
	p->ref_lines = pic->job->row[p->ctb_y].ref_lines;
	p->ctu = ctu;
	*ctu = (struct ctu){
		.slice = slice,
		.tile = p->tile_y * pic->tile_columns.count + p->tile_x,
	};

	p->has_left = after_left && ctu[-1].slice == slice;
	p->has_top = below_top && ctu[-pic->ctb_columns].slice == slice;
	p->has_top_left = below_top && after_left && ctu[-pic->ctb_columns - 1].slice == slice;
	p->has_top_right = below_top && p->ctb_x + 1 < tile_right(p) &&
			   ctu[-pic->ctb_columns + 1].slice == slice;
	hevc_edges_start_ctu(p);
}

static void leave_ctu(struct parser *p)
{
	hevc_edges_finish_ctu(p);
	p->ctu->inter_end = p->commands->count.inter;
	p->ctu->transform_end = p->commands->count.transform;
}

/*
 * The contexts (9.3.1) and qPY_PREV (8.6.1) start afresh with each slice, tile and wavefront row.
 * Anywhere else, even in a new dependent segment, they carry on from the CTU before.
 */
static void prepare_contexts(struct parser *p, bool starts_slice)
{
	const struct slice *slice = p->slice;
	const int init_type = context_init_type(slice->type == V4L2_HEVC_SLICE_TYPE_I,
						slice->type == V4L2_HEVC_SLICE_TYPE_B,
						SLICE_HAS(slice, CABAC_INIT));

	if (!starts_slice && !starts_tile(p) && !starts_wavefront_row(p))
		return;
	p->qp = (int)slice->qp;
	p->last_qp = p->qp;

	if (starts_wavefront_row(p) && p->has_top_right)
		p->contexts = p->wavefront;
	else
		hevc_init_contexts(&p->contexts, init_type, slice->qp);
}

static void parse_ctu_sao(struct parser *p)
{
	const struct sao_context context = {
		.used = { SLICE_HAS(p->slice, SLICE_SAO_LUMA),
			  SLICE_HAS(p->slice, SLICE_SAO_CHROMA) && p->pic->planes > 1 },
		.log2_offset_scale = { p->pic->range.log2_sao_offset_scale_luma,
				       p->pic->range.log2_sao_offset_scale_chroma },
		.plane = p->pic->plane,
		.left = p->has_left ? p->ctu[-1].sao : NULL,
		.above = p->has_top ? p->ctu[-p->pic->ctb_columns].sao : NULL,
	};

	parse_sao(bins(p), CTX_SAO_MERGE, p->ctu->sao, &context);
}

/* coding_tree_unit() (7.3.8.2). Returns false, with nothing emitted, if the data is damaged. */
static bool parse_ctu(struct parser *p, bool starts_slice)
{
	struct command_counts before;

	enter_ctu(p);
	before = p->commands->count;
	if (starts_slice)
		memset(p->cu_chroma_qp_offset, 0, sizeof(p->cu_chroma_qp_offset));
	prepare_contexts(p, starts_slice);

	p->broken = false;
	parse_ctu_sao(p);
	hevc_parse_coding_tree(p);
	if (p->broken || cabac_overran(&p->cabac)) {
		p->commands->count = before;
		return false;
	}

	if (p->ctb_x == tile_left(p) + 1 && PPS_HAS(p->pic, ENTROPY_CODING_SYNC_ENABLED))
		p->wavefront = p->contexts;
	leave_ctu(p);
	return true;
}

/* Returns false if the data is damaged. */
static bool start_next_substream(struct parser *p)
{
	const struct job *job = p->pic->job;
	size_t next;

	/* end_of_subset_one_bit */
	if (!cabac_terminate(&p->cabac) || !cabac_finish(&p->cabac, &next))
		return false;
	if (job->substream)
		job->substream(job->opaque, p->next_segment - 1, next);
	return cabac_start(&p->cabac, next);
}

/* What follows a CTU, once the scan has moved past it. Returns false if the data is damaged. */
static bool parse_ctu_end(struct parser *p)
{
	size_t next;

	if (cabac_terminate(&p->cabac)) { /* end_of_slice_segment_flag */
		p->in_segment = false;
		p->can_continue = cabac_finish(&p->cabac, &next);
		return p->can_continue;
	}
	if (p->ctb_y == p->pic->ctb_rows)
		return false;
	if (starts_tile(p) || starts_wavefront_row(p))
		return start_next_substream(p);
	return true;
}

static void conceal_ctu(struct parser *p)
{
	p->slice = &p->pic->slices[p->pic->num_slices];
	enter_ctu(p);
	hevc_conceal_ctu(p);
	leave_ctu(p);
}

static void next_ctu(struct parser *p)
{
	const struct slice *segment = take_segment(p);
	const bool starts_slice = segment && !SLICE_HAS(segment, DEPENDENT_SLICE_SEGMENT);
	bool intact;

	if (segment)
		start_segment(p, segment);
	p->can_continue = false;
	if (!p->in_segment) {
		/* The CTUs after damaged data had a slice, so they are not reported as missing. */
		if (!(p->pic->job->damage & FW_DAMAGE_SLICE_DATA))
			report(p, FW_DAMAGE_MISSING_SLICE);
		conceal_ctu(p);
		advance(p);
		return;
	}

	intact = parse_ctu(p, starts_slice);
	if (!intact)
		conceal_ctu(p);
	advance(p);
	if (!intact || !parse_ctu_end(p)) {
		report(p, FW_DAMAGE_SLICE_DATA);
		p->in_segment = false;
	}
}

void hevc_parse_row(struct job *job, int row)
{
	const struct hevc_picture *pic = job->state;
	struct parser *p = pic->parser;
	bool complete;

	do {
		complete = p->ctb_y == row && p->ctb_x == pic->ctb_columns - 1;
		next_ctu(p);
	} while (!complete);

	if (row == pic->ctb_rows - 1 && p->next_segment < pic->num_slices)
		report(p, FW_DAMAGE_SLICE_ORDER);
}
