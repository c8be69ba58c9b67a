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

/* 8.8.2, for the CTUs from @first up to @end. */
static void unmap_ctus(const struct vvc_picture *pic, int row, int first, int end)
{
	const struct plane_layout *luma = &pic->plane[PLANE_LUMA];
	const int left = first << pic->log2_ctb, right = imin(end << pic->log2_ctb, pic->width);
	const struct dst_block block = {
		.dst = job_strip(pic->job, row, luma) + left * SAMPLE_BYTES,
		.stride = luma->strip_stride,
		.width = right - left,
		.height = row_lines(pic, row),
		.depth = pic->depth,
	};

	pic->dsp.map_inverse(&block, &pic->lmcs.inverse);
}

/* Each slice chooses whether it is mapped, so the row is taken a slice at a time. */
static void unmap_luma(const struct vvc_picture *pic, int row)
{
	const struct ctu *ctus = row_ctus(pic, row);

	for (int x = 0, end; x < pic->ctb_columns; x = end) {
		end = x + 1;
		while (end < pic->ctb_columns && ctus[end].slice == ctus[x].slice)
			end++;
		if (SLICE_HAS(&pic->slices[ctus[x].slice], LMCS_USED))
			unmap_ctus(pic, row, x, end);
	}
}

/* qpOffset (8.8.3.6.2) */
static int ladf_qp_offset(const struct slvpu_ctrl_vvc_sps *sps, unsigned int luma_level)
{
	int offset = (int)sps->sps_ladf_lowest_interval_qp_offset;

	for (int i = 0; i <= sps->sps_num_ladf_intervals_minus2; i++) {
		if (luma_level <= sps->ladf_interval_lower_bound[i])
			break;
		offset = (int)sps->sps_ladf_qp_offset[i];
	}
	return offset;
}

/*
 * 8.8.3.6.2: luma-adaptive deblocking moves the QP of a segment by how bright it is. The parser has
 * left table indices in the edge, and this turns them into tc and beta.
 */
static void adapt_to_luma(const struct vvc_picture *pic, const uint8_t *strip, int direction,
			  struct edge *edge)
{
	const ptrdiff_t stride = pic->plane[PLANE_LUMA].strip_stride / SAMPLE_BYTES;
	const ptrdiff_t across = direction == EDGE_VERTICAL ? 1 : stride;
	const ptrdiff_t along = direction == EDGE_VERTICAL ? stride : 1;

	for (int i = 0; i < 2; i++) {
		const sample *q = (const sample *)(strip + edge->offset) + 4 * along * i;
		const sample *p = q - across;
		const unsigned int luma_level = (p[0] + p[3 * along] + q[0] + q[3 * along]) >> 2;
		const int tc = edge->luma.tc[i];
		int offset;

		if (!tc)
			continue;
		offset = ladf_qp_offset(&pic->sps, luma_level) - EDGE_INDEX_BIAS;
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
		const int shift_along = direction == EDGE_VERTICAL ? layout->shift_y :
								     layout->shift_x;

		if (!count)
			continue;
		if (plane == PLANE_LUMA && SPS_HAS(pic, LADF))
			for (int i = 0; i < count; i++)
				adapt_to_luma(pic, strip, direction, &edges[i]);
		/* Edges whose tc is 0 fill the last batch. */
		memset(&edges[count], 0, (EDGE_BATCH - 1) * sizeof(*edges));
		pic->dsp.deblock[plane][direction](strip, layout->strip_stride, edges, count,
						   pic->depth, shift_along == 0);
	}
}

static bool has_virtual_boundary_at(const struct vvc_picture *pic, enum edge_direction direction,
				    int position)
{
	return virtual_boundary(pic, direction, position, position + 1) >= 0;
}

/* The neighbours of a CTU that lie beyond a virtual boundary along one of its sides. */
static unsigned int behind_virtual_boundaries(const struct vvc_picture *pic, int ctb_x, int ctb_y)
{
	const int size = 1 << pic->log2_ctb, left = ctb_x * size, top = ctb_y * size;
	unsigned int closed = 0;

	if (has_virtual_boundary_at(pic, EDGE_VERTICAL, left))
		closed |= NEIGHBOURS_LEFT;
	if (has_virtual_boundary_at(pic, EDGE_VERTICAL, left + size))
		closed |= NEIGHBOURS_RIGHT;
	if (has_virtual_boundary_at(pic, EDGE_HORIZONTAL, top))
		closed |= NEIGHBOURS_ABOVE;
	if (has_virtual_boundary_at(pic, EDGE_HORIZONTAL, top + size))
		closed |= NEIGHBOURS_BELOW;
	return closed;
}

unsigned int vvc_closed_neighbours(const struct vvc_picture *pic, int ctb_x, int ctb_y,
				   bool with_below)
{
	const struct ctu *ctu = &row_ctus(pic, ctb_y)[ctb_x];
	const int last_dy = with_below ? 1 : 0;
	unsigned int closed = neighbours_outside(ctb_x, ctb_y, pic->ctb_columns, pic->ctb_rows);

	if (unlikely(pic->ph.num_ver_virtual_boundaries | pic->ph.num_hor_virtual_boundaries))
		closed |= behind_virtual_boundaries(pic, ctb_x, ctb_y);
	if (pic->has_filter_barriers)
		for (int dy = -1; dy <= last_dy; dy++)
			for (int dx = -1; dx <= 1; dx++)
				if (!(closed & NEIGHBOUR(dx, dy)) &&
				    !may_cross(pic, ctu, &ctu[dy * pic->ctb_columns + dx]))
					closed |= NEIGHBOUR(dx, dy);
	return closed;
}

/* Lines of one plane that all lie in the same row of CTUs. */
struct sao_stripe {
	int plane;
	int ctb_y;
	int first_line, lines; /* from the top of that row */
	uint8_t *samples;
};

/*
 * One CTU's part of a stripe. SAO must read samples that it has not changed, so it writes
 * elsewhere.
 */
static struct sao_block part_of(const struct vvc_picture *pic, const struct sao_stripe *stripe,
				int ctb_x)
{
	const struct plane_layout *plane = &pic->plane[stripe->plane];
	const int components = components_in(stripe->plane);
	const int ctb_width = ((1 << pic->log2_ctb) >> plane->shift_x) * components;
	uint8_t *samples = stripe->samples + SAMPLE_BYTES * ctb_x * ctb_width;

	return (struct sao_block){
		.dst = samples + pic->sao_offset,
		.src = samples,
		.dst_stride = plane->strip_stride,
		.src_stride = plane->strip_stride,
		.width = imin(ctb_width, plane->width * components - ctb_x * ctb_width),
		.height = stripe->lines,
		.depth = pic->depth,
	};
}

/* Edge offset may not look across a virtual boundary, so the samples beside one are put back. */
static void undo_at_boundaries(const struct vvc_picture *pic, const struct sao_stripe *stripe,
			       const struct sao_block *block, int ctb_x, enum sao_type type)
{
	const struct plane_layout *plane = &pic->plane[stripe->plane];
	const int size = 1 << pic->log2_ctb, left = ctb_x * size, top = stripe->ctb_y * size;
	const int x = virtual_boundary(pic, EDGE_VERTICAL, left + 1, left + size);
	const int y = virtual_boundary(pic, EDGE_HORIZONTAL, top + 1, top + size);

	if (x >= 0 && type != SAO_EDGE_VERTICAL)
		sao_undo(block, (((x - left) >> plane->shift_x) - 1) << plane->log2_pixel, 0,
			 2 << plane->log2_pixel, block->height);
	if (y >= 0 && type != SAO_EDGE_HORIZONTAL && !stripe->first_line)
		sao_undo(block, 0, ((y - top) >> plane->shift_y) - 1,
			 block->width * (int)SAMPLE_BYTES, 2);
}

static void offset_stripe(const struct vvc_picture *pic, const struct sao_stripe *stripe)
{
	const struct plane_layout *plane = &pic->plane[stripe->plane];
	const struct ctu *ctus = row_ctus(pic, stripe->ctb_y);
	const bool at_bottom = stripe->first_line + stripe->lines ==
			       row_lines(pic, stripe->ctb_y) >> plane->shift_y;

	for (int x = 0; x < pic->ctb_columns; x++) {
		const struct sao *sao = &ctus[x].sao[stripe->plane];
		struct sao_block block;

		if (sao->type == SAO_NONE)
			continue;
		block = part_of(pic, stripe, x);
		sao_apply(&pic->dsp.common, &block, sao, plane->log2_pixel, 1,
			  neighbours_of_part(vvc_closed_neighbours(pic, x, stripe->ctb_y,
								   at_bottom),
					     !stripe->first_line, at_bottom));
		if (sao->type != SAO_BAND)
			undo_at_boundaries(pic, stripe, &block, x, sao->type);
	}
}

/*
 * Copies SAO's results back into the strip. A CTB's lines are whole cache lines, so no copy runs
 * into its neighbour.
 */
static void copy_stripe_back(const struct vvc_picture *pic, const struct sao_stripe *stripe)
{
	const struct ctu *ctus = row_ctus(pic, stripe->ctb_y);

	for (int x = 0; x < pic->ctb_columns; x++) {
		struct sao_block block;

		if (ctus[x].sao[stripe->plane].type == SAO_NONE)
			continue;
		block = part_of(pic, stripe, x);
		block.src = block.dst;
		block.dst -= pic->sao_offset;
		pic->dsp.common.sao_copy(&block, NULL, 0);
	}
}

static void filter_plane(const struct vvc_picture *pic, int row, int index)
{
	const struct plane_layout *plane = &pic->plane[index];
	const ptrdiff_t stride = plane->strip_stride;
	const int lag = index == PLANE_LUMA ? LUMA_LAG : CHROMA_LAG;
	const int lines = row_lines(pic, row) >> plane->shift_y;
	const bool is_last = row == pic->ctb_rows - 1;
	uint8_t *strip = job_strip(pic->job, row, plane);
	const int ctb_lines = (1 << pic->log2_ctb) >> plane->shift_y;
	/* The last lines of a row wait for the next row, whose deblocking can change them. */
	const struct sao_stripe stripes[2] = {
		{ index, row, 0, is_last ? lines : lines - lag, strip },
		{ index, row - 1, ctb_lines - lag, lag, strip - lag * stride },
	};
	const int count = row ? 2 : 1;

	if (row)
		restore_carry(plane, strip, lag);
	deblock(pic, pic->job->row[row].commands, index, strip);
	if (!is_last)
		save_carry(plane, strip, lines, lag);

	for (int i = 0; i < count; i++)
		offset_stripe(pic, &stripes[i]);
	for (int i = 0; i < count; i++)
		copy_stripe_back(pic, &stripes[i]);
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
