// SPDX-License-Identifier: MIT
/*
 * The in-loop filters for one row. Inverse luma mapping, deblocking and SAO work in the strip; the
 * adaptive loop filter reads the strip and writes the frame.
 */
#include "firmware/common/sao.h"
#include "firmware/vvc/picture.h"
#include "firmware/vvc/tables/thresholds.h"

static const struct ctu *row_ctus(const struct vvc_picture *pic, int row)
{
	return &pic->ctus[(ptrdiff_t)row * pic->ctb_columns];
}

static void unmap_luma(const struct vvc_picture *pic, int row)
{
	const struct ctu *ctus = row_ctus(pic, row);

	for (int x = 0, end; x < pic->ctb_columns; x = end) {
		const int left = x << pic->log2_ctb;

		end = x + 1;
		while (end < pic->ctb_columns && ctus[end].slice == ctus[x].slice)
			end++;
		if (SLICE_HAS(&pic->slices[ctus[x].slice], LMCS_USED))
			pic->dsp.map_inverse(
				&(struct dst_block){
					job_strip(pic->job, row, &pic->plane[PLANE_LUMA]) +
						left * SAMPLE_BYTES,
					pic->plane[PLANE_LUMA].strip_stride,
					imin(end << pic->log2_ctb, pic->width) - left,
					row_lines(pic, row), pic->depth },
				&pic->lmcs.inverse);
	}
}

/* 8.8.3.6.2: luma-adaptive deblocking moves the QP of a segment by how bright it is. */
static void adapt_to_luma(const struct vvc_picture *pic, const uint8_t *strip, int direction,
			  struct edge *edge)
{
	const struct slvpu_ctrl_vvc_sps *sps = &pic->sps;
	const ptrdiff_t stride = pic->plane[PLANE_LUMA].strip_stride / SAMPLE_BYTES;
	const ptrdiff_t across = direction == EDGE_VERTICAL ? 1 : stride;
	const ptrdiff_t along = direction == EDGE_VERTICAL ? stride : 1;

	for (int i = 0; i < 2; i++) {
		const sample *q = (const sample *)(strip + edge->offset) + 4 * along * i;
		const sample *p = q - across;
		const unsigned int level = (p[0] + p[3 * along] + q[0] + q[3 * along]) >> 2;
		const int tc = edge->luma.tc[i];
		int offset = (int)sps->sps_ladf_lowest_interval_qp_offset;

		if (!tc)
			continue;
		for (int j = 0; j <= sps->sps_num_ladf_intervals_minus2 &&
				level > sps->ladf_interval_lower_bound[j];
		     j++)
			offset = (int)sps->sps_ladf_qp_offset[j];
		offset -= EDGE_INDEX_BIAS;
		edge->luma.tc[i] = (tc & ~EDGE_TC_MASK) |
				   edge_tc((tc & EDGE_TC_MASK) + offset, pic->depth);
		edge->luma.beta[i] = edge_beta(edge->luma.beta[i] + offset);
	}
}

static void deblock(const struct vvc_picture *pic, struct commands *commands, int plane,
		    uint8_t *strip)
{
	const struct plane_layout *layout = &pic->plane[plane];

	for (int direction = EDGE_VERTICAL; direction <= EDGE_HORIZONTAL; direction++) {
		struct edge *edges = commands->edges[plane][direction];
		const int count = (int)commands->count.edges[plane][direction];

		if (!count)
			continue;
		for (int i = 0; plane == PLANE_LUMA && SPS_HAS(pic, LADF) && i < count; i++)
			adapt_to_luma(pic, strip, direction, &edges[i]);
		/* Edges whose tc is 0 fill the last batch. */
		memset(&edges[count], 0, (EDGE_BATCH - 1) * sizeof(*edges));
		pic->dsp.deblock[plane][direction](strip, layout->strip_stride, edges, count,
						   pic->depth,
						   !(direction == EDGE_VERTICAL ? layout->shift_y :
										  layout->shift_x));
	}
}

unsigned int vvc_closed_neighbours(const struct vvc_picture *pic, int ctb_x, int ctb_y,
				   bool with_below)
{
	const struct ctu *ctu = &row_ctus(pic, ctb_y)[ctb_x];
	const int left = ctb_x << pic->log2_ctb, top = ctb_y << pic->log2_ctb;
	const int size = 1 << pic->log2_ctb;
	unsigned int closed = neighbours_outside(ctb_x, ctb_y, pic->ctb_columns, pic->ctb_rows);

	if (unlikely(pic->ph.num_ver_virtual_boundaries | pic->ph.num_hor_virtual_boundaries)) {
		closed |= virtual_boundary(pic, EDGE_VERTICAL, left, left + 1) < 0 ?
				  0 :
				  NEIGHBOURS_LEFT;
		closed |= virtual_boundary(pic, EDGE_VERTICAL, left + size, left + size + 1) < 0 ?
				  0 :
				  NEIGHBOURS_RIGHT;
		closed |= virtual_boundary(pic, EDGE_HORIZONTAL, top, top + 1) < 0 ?
				  0 :
				  NEIGHBOURS_ABOVE;
		closed |= virtual_boundary(pic, EDGE_HORIZONTAL, top + size, top + size + 1) < 0 ?
				  0 :
				  NEIGHBOURS_BELOW;
	}
	if (pic->has_filter_barriers)
		for (int dy = -1; dy <= with_below; dy++)
			for (int dx = -1; dx <= 1; dx++)
				if (!(closed & NEIGHBOUR(dx, dy)) &&
				    !may_cross(pic, ctu, &ctu[dy * pic->ctb_columns + dx]))
					closed |= NEIGHBOUR(dx, dy);
	return closed;
}

/* Lines of one plane that all lie in the same row of CTUs. */
struct band {
	int plane;
	int ctb_y;
	int first_line, lines; /* from the top of that row */
	uint8_t *samples;
};

/* SAO writes a CTU's part of a band beside the strip. */
static struct sao_block part_of(const struct vvc_picture *pic, const struct band *band, int ctb_x)
{
	const struct plane_layout *plane = &pic->plane[band->plane];
	const int ctb_width = 1 << pic->log2_ctb >> plane->shift_x << band->plane;
	uint8_t *samples = band->samples + SAMPLE_BYTES * ctb_x * ctb_width;

	return (struct sao_block){
		.dst = samples + pic->sao_offset,
		.src = samples,
		.dst_stride = plane->strip_stride,
		.src_stride = plane->strip_stride,
		.width = imin(ctb_width, (plane->width << band->plane) - ctb_x * ctb_width),
		.height = band->lines,
		.depth = pic->depth,
	};
}

/* Edge offset does not look across a virtual boundary inside the CTU either. */
static void undo_at_boundaries(const struct vvc_picture *pic, const struct band *band,
			       const struct sao_block *block, int ctb_x, enum sao_type type)
{
	const struct plane_layout *plane = &pic->plane[band->plane];
	const int size = 1 << pic->log2_ctb, left = ctb_x * size, top = band->ctb_y * size;
	const int x = virtual_boundary(pic, EDGE_VERTICAL, left + 1, left + size);
	const int y = virtual_boundary(pic, EDGE_HORIZONTAL, top + 1, top + size);

	if (x >= 0 && type != SAO_EDGE_VERTICAL)
		sao_undo(block, (((x - left) >> plane->shift_x) - 1) << plane->log2_pixel, 0,
			 2 << plane->log2_pixel, block->height);
	if (y >= 0 && type != SAO_EDGE_HORIZONTAL && !band->first_line)
		sao_undo(block, 0, ((y - top) >> plane->shift_y) - 1,
			 block->width * (int)SAMPLE_BYTES, 2);
}

static void offset_band(const struct vvc_picture *pic, const struct band *band)
{
	const struct plane_layout *plane = &pic->plane[band->plane];
	const struct ctu *ctus = row_ctus(pic, band->ctb_y);
	const bool at_bottom = band->first_line + band->lines ==
			       row_lines(pic, band->ctb_y) >> plane->shift_y;

	for (int x = 0; x < pic->ctb_columns; x++) {
		const struct sao *sao = &ctus[x].sao[band->plane];
		struct sao_block block;

		if (sao->type == SAO_NONE)
			continue;
		block = part_of(pic, band, x);
		sao_apply(&pic->dsp.common, &block, sao, plane->log2_pixel, 1,
			  neighbours_of_part(vvc_closed_neighbours(pic, x, band->ctb_y, at_bottom),
					     !band->first_line, at_bottom));
		if (sao->type != SAO_BAND)
			undo_at_boundaries(pic, band, &block, x, sao->type);
	}
}

/* A CTB's lines are whole cache lines, so no copy runs into its neighbour. */
static void take_back_band(const struct vvc_picture *pic, const struct band *band)
{
	const struct ctu *ctus = row_ctus(pic, band->ctb_y);

	for (int x = 0; x < pic->ctb_columns; x++) {
		struct sao_block block;

		if (ctus[x].sao[band->plane].type == SAO_NONE)
			continue;
		block = part_of(pic, band, x);
		block.src = block.dst;
		block.dst -= pic->sao_offset;
		pic->dsp.common.sao_copy(&block, NULL, 0);
	}
}

static void filter_plane(const struct vvc_picture *pic, int row, int index)
{
	const struct plane_layout *plane = &pic->plane[index];
	const ptrdiff_t stride = plane->strip_stride;
	const int lag = index ? CHROMA_LAG : LUMA_LAG;
	const int lines = row_lines(pic, row) >> plane->shift_y;
	const bool is_last = row == pic->ctb_rows - 1;
	uint8_t *strip = job_strip(pic->job, row, plane);
	const struct band bands[2] = {
		{ index, row, 0, is_last ? lines : lines - lag, strip },
		{ index, row - 1, (1 << pic->log2_ctb >> plane->shift_y) - lag, lag,
		  strip - lag * stride },
	};

	if (row)
		restore_carry(plane, strip, lag);
	deblock(pic, pic->job->row[row].commands, index, strip);
	if (!is_last)
		save_carry(plane, strip, lines, lag);

	for (int i = 0; i <= (row > 0); i++)
		offset_band(pic, &bands[i]);
	for (int i = 0; i <= (row > 0); i++)
		take_back_band(pic, &bands[i]);
}

void vvc_filter_row(struct job *job, int row)
{
	const struct vvc_picture *pic = job->state;

	if (PH_HAS(pic, LMCS))
		unmap_luma(pic, row);
	for (int plane = 0; plane < pic->planes; plane++)
		filter_plane(pic, row, plane);
	vvc_alf_row(pic, row);
	frame_publish_lines(job->frame, job_final_lines(job, row), job_final_lines(job, row + 1));
}
