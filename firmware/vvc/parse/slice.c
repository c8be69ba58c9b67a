// SPDX-License-Identifier: MIT
/*
 * slice_data() (7.3.11.1): the scan of a picture's runs of CTUs. Every CTU is either parsed whole
 * or concealed. A substream starts at the byte after the one before it ends.
 */
#include "firmware/vvc/parse/parser.h"

/* Returns the size of the parser's memory, and sets its pointers unless @p is NULL. */
static size_t lay_out_parser(const struct vvc_picture *pic, struct parser *p)
{
	const size_t below = neighbour_cells_reach(pic->ctb_rows, pic->log2_ctb);
	const size_t diagonals = below + neighbour_cells_reach(pic->ctb_columns, pic->log2_ctb);
	size_t size = sizeof(*p);

	/* There are two of each: for the two planes, or for even and odd rows of CTBs. */
	for (int i = 0; i < 2; i++) {
		struct cell *cells = layout_place(p, &size, diagonals * sizeof(*cells));
		tb_info *info = layout_place(p, &size, diagonals * sizeof(*info));
		void *affine =
			layout_place(p, &size,
				     pic->width / SUB_BLOCK_SIZE * sizeof(*p->bottom_affine[i]));

		if (p) {
			memset(cells, 0, diagonals * sizeof(*cells));
			memset(info, 0, diagonals * sizeof(*info));
			p->cells[i] = cells + below;
			p->tb_info[i] = info + below;
			p->bottom_affine[i] = affine;
		}
	}
	return size;
}

size_t vvc_parser_size(const struct vvc_picture *pic)
{
	return lay_out_parser(pic, NULL);
}

void vvc_parser_init(struct vvc_picture *pic, struct fw_inspection *inspection,
		     unsigned int cpu_flags)
{
	struct parser *p = pic->parser;

	/* The tables at the end are written before they are read. */
	memset(p, 0, offsetof(struct parser, affine));
	lay_out_parser(pic, p);
	p->pic = pic;
	p->ctb_mask = (1 << pic->log2_ctb) - 1;
	p->log2_max_tb = SPS_HAS(pic, MAX_LUMA_TRANSFORM_SIZE_64) ? 6 : 5;
	p->log2_max_ts = pic->sps.sps_log2_transform_skip_max_size_minus2 + 2;
	p->run = pic->runs;

	p->parse_residual = vvc_parse_residual_c;
#ifdef __x86_64__
	if (cpu_flags & FW_CPU_X86_AVX2)
		p->parse_residual = vvc_parse_residual_avx2;
#endif
	inspector_start(&p->inspector, inspection, pic->width, pic->height);
}

static void enter_ctu(struct parser *p, int slice)
{
	const struct vvc_picture *pic = p->pic;
	const struct run *run = p->run;

	p->commands = job_commands(pic->job, p->ctb_y);
	p->ref_lines = pic->job->row[p->ctb_y].ref_lines;
	p->slice = &pic->slices[slice];
	p->ctu = &pic->ctus[p->ctb_y * pic->ctb_columns + p->ctb_x];
	*p->ctu = (struct ctu){ .slice = slice, .tile = run->tile };

	p->has_left = p->ctb_x > run->left;
	p->has_top = p->ctb_y > run->top;
	p->has_top_right = p->has_top && p->ctb_x + 1 < run->right &&
			   !SPS_HAS(pic, ENTROPY_CODING_SYNC);
	vvc_edges_start_ctu(p);
}

/* Resets the contexts (9.3.1) and whatever else starts afresh with a run, or with a row of one. */
static void start_row(struct parser *p)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &p->slice->params;
	const int init_type = context_init_type(slice_is_intra(p),
						params->sh_slice_type == SLVPU_VVC_SLICE_TYPE_B,
						SLICE_HAS(p->slice, CABAC_INIT));

	p->history.count = 0;
	p->ibc_history.count = 0;
	if (p->has_top) {
		if (SPS_HAS(p->pic, ENTROPY_CODING_SYNC))
			p->entropy = p->wavefront;
		return;
	}

	vvc_init_contexts(p->entropy.contexts, init_type, params->slice_qp_y);
	memset(p->entropy.palette.size, 0, sizeof(p->entropy.palette.size));
	memset(p->cu_chroma_qp_offset, 0, sizeof(p->cu_chroma_qp_offset));
	p->qp = (int)params->slice_qp_y;
	p->last_qp = p->qp;
	p->wants_qp_delta = false;
	p->wants_chroma_qp_offset = false;
}

/* Starts the arithmetic decoder if a substream begins with this CTU. Returns false on damage. */
static bool start_substream(struct parser *p)
{
	size_t next = 0;

	if (p->has_left || (p->has_top && !SPS_HAS(p->pic, ENTROPY_CODING_SYNC)))
		return true;
	if (p->run->starts_slice && !p->has_top) {
		p->cabac.data = p->slice->data;
		p->cabac.size = p->slice->size;
	} else {
		cabac_finish(&p->cabac, &next);
	}
	return cabac_start(&p->cabac, next);
}

/*
 * Reads end_of_slice_one_bit, end_of_tile_one_bit or end_of_subset_one_bit if a substream ends with
 * this CTU. Returns false on damage.
 */
static bool end_substream(struct parser *p)
{
	size_t next;

	if (p->ctb_x + 1 < p->run->right ||
	    (p->ctb_y + 1 < p->run->bottom && !SPS_HAS(p->pic, ENTROPY_CODING_SYNC)))
		return true;
	return cabac_terminate(&p->cabac) && cabac_finish(&p->cabac, &next);
}

static void parse_ctu_sao(struct parser *p)
{
	const struct sao_context context = {
		.used = { SLICE_HAS(p->slice, SAO_LUMA_USED),
			  SLICE_HAS(p->slice, SAO_CHROMA_USED) && p->pic->planes > 1 },
		.plane = p->pic->plane,
		.left = p->has_left ? p->ctu[-1].sao : NULL,
		.above = p->has_top ? p->ctu[-p->pic->ctb_columns].sao : NULL,
	};

	parse_sao(bins(p), CTX_SAO_MERGE, p->ctu->sao, &context);
}

/* Returns false, with nothing emitted, if the data is damaged. */
static bool parse_ctu(struct parser *p)
{
	struct command_counts before;

	enter_ctu(p, p->run->slice);
	before = p->commands->count;
	if (!start_substream(p))
		return false;
	if (!p->has_left)
		start_row(p);

	p->broken = false;
	parse_ctu_sao(p);
	vvc_parse_ctu_alf(p);
	vvc_parse_coding_tree(p);
	if (p->broken || cabac_overran(&p->cabac)) {
		p->commands->count = before;
		return false;
	}

	if (!p->has_left && SPS_HAS(p->pic, ENTROPY_CODING_SYNC))
		p->wavefront = p->entropy;
	return true;
}

static void parse_or_conceal_ctu(struct parser *p)
{
	const struct vvc_picture *pic = p->pic;
	const struct run *run = p->run;
	bool parsed = false;

	if (run->starts_slice && p->ctb_x == run->left && p->ctb_y == run->top)
		p->lost = false;
	if (run->slice < pic->num_slices && !p->lost) {
		parsed = parse_ctu(p);
		p->lost = !parsed || !end_substream(p);
		if (p->lost)
			pic->job->damage |= FW_DAMAGE_SLICE_DATA;
	}
	if (!parsed) {
		enter_ctu(p, pic->num_slices);
		vvc_conceal_ctu(p);
	}
	p->ctu->inter_end = p->commands->count.inter;
	p->ctu->transform_end = p->commands->count.transform;
}

static void advance(struct parser *p)
{
	if (++p->ctb_x < p->run->right)
		return;
	if (++p->ctb_y == p->run->bottom) {
		if (p->run == &p->pic->runs[p->pic->num_runs - 1])
			return;
		p->run++;
		p->ctb_y = p->run->top;
	}
	p->ctb_x = p->run->left;
}

/* With tiles, the way to the last CTU of @row leads through CTUs of later rows. */
void vvc_parse_row(struct job *job, int row)
{
	const struct vvc_picture *pic = job->state;
	struct parser *p = pic->parser;
	bool complete;

	do {
		complete = p->ctb_y == row && p->ctb_x == pic->ctb_columns - 1;
		parse_or_conceal_ctu(p);
		advance(p);
	} while (!complete);
}
