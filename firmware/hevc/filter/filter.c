// SPDX-License-Identifier: MIT
/*
 * The in-loop filters for one row. Deblocking works in the strip; SAO (8.7.3) reads the strip and
 * writes the frame, so it needs no copy of its input, and each sample of a frame is written once.
 */
#include "firmware/common/sao.h"
#include "firmware/hevc/filter/lossless_deblock.h"
#include "firmware/hevc/picture.h"

/*
 * Lines of one plane that all lie in the same row of CTUs. Each row writes two such bands: the last
 * lines of the row above, which had to wait for it, and its own but for the last.
 */
struct band {
	const struct hevc_picture *pic;
	int plane;
	int ctb_y;
	int first_line; /* from the top of that row */
	struct sao_block whole;
};

static void deblock(const struct hevc_picture *pic, struct commands *commands, int plane,
		    uint8_t *strip)
{
	for (int direction = EDGE_VERTICAL; direction <= EDGE_HORIZONTAL; direction++) {
		struct edge *edges = commands->edges[plane][direction];
		const int count = (int)commands->count.edges[plane][direction];

		if (!count)
			continue;
		/* The edges of a batch are read before any is written, so a repeat does no harm. */
		for (int i = 0; i < EDGE_BATCH - 1; i++)
			edges[count + i] = edges[count - 1];
		pic->dsp.deblock[plane][direction](strip, pic->plane[plane].strip_stride, edges,
						   count, pic->plane[plane].depth);
	}
}

/* Whether SAO may read @there for a sample of @here (8.7.3.2). The later slice decides. */
static bool may_cross(const struct hevc_picture *pic, const struct ctu *here,
		      const struct ctu *there)
{
	if (here->tile != there->tile && !PPS_HAS(pic, LOOP_FILTER_ACROSS_TILES_ENABLED))
		return false;
	return here->slice == there->slice ||
	       SLICE_HAS(&pic->slices[imax(here->slice, there->slice)],
			 SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED);
}

/* The neighbours that edge offset may not read, for the part of @ctu that lies in the band. */
static unsigned int closed_neighbours(const struct band *band, const struct ctu *ctu, int ctb_x)
{
	const struct hevc_picture *pic = band->pic;
	const bool at_bottom = band->first_line + band->whole.height ==
			       row_lines(pic, band->ctb_y, band->plane);
	unsigned int closed =
		neighbours_outside(ctb_x, band->ctb_y, pic->ctb_columns, pic->ctb_rows);

	/* The row below is not parsed yet, unless the band reaches down to it. */
	if (pic->has_filter_barriers)
		for (int dy = -1; dy <= at_bottom; dy++)
			for (int dx = -1; dx <= 1; dx++)
				if (!(closed & NEIGHBOUR(dx, dy)) &&
				    !may_cross(pic, ctu, &ctu[dy * pic->ctb_columns + dx]))
					closed |= NEIGHBOUR(dx, dy);
	return neighbours_of_part(closed, !band->first_line, at_bottom);
}

static void apply_sao(const struct band *band, const struct sao_block *block, const struct ctu *ctu,
		      int ctb_x)
{
	const struct hevc_picture *pic = band->pic;
	const struct plane_layout *plane = &pic->plane[band->plane];

	sao_apply(&pic->dsp.common, block, &ctu->sao[band->plane], plane->log2_pixel,
		  pic->log2_sample_bytes, closed_neighbours(band, ctu, ctb_x));

	/* A band that does not start its row is shorter than an 8x8 block, and lies in one. */
	if (unlikely(ctu->spared)) {
		const int unit_width = GRID_SIZE >> plane->shift_x << band->plane;
		const int unit_height = GRID_SIZE >> plane->shift_y;
		const int units_above = band->first_line / unit_height * CTB_GRID;

		hevc_restore_spared(block, ctu->spared >> units_above, pic->log2_sample_bytes,
				    unit_width, unit_height);
	}
}

/* From left to right, so that what a function writes past its block is overwritten. */
static void write_band(const struct band *band)
{
	const struct hevc_picture *pic = band->pic;
	const struct ctu *ctus = &pic->ctus[(ptrdiff_t)band->ctb_y * pic->ctb_columns];
	const int ctb_width = 1 << pic->log2_ctb >> pic->plane[band->plane].shift_x << band->plane;

	for (int x = 0, end; x < pic->ctb_columns; x = end) {
		const bool filtered = ctus[x].sao[band->plane].type != SAO_NONE;
		struct sao_block block = band->whole;

		/* A run of CTUs without SAO is copied in one call. */
		end = x + 1;
		while (!filtered && end < pic->ctb_columns &&
		       ctus[end].sao[band->plane].type == SAO_NONE)
			end++;
		block.dst += x * ctb_width << pic->log2_sample_bytes;
		block.src += x * ctb_width << pic->log2_sample_bytes;
		block.width = imin(end * ctb_width, block.width) - x * ctb_width;

		if (filtered)
			apply_sao(band, &block, &ctus[x], x);
		else
			pic->dsp.common.sao_copy(&block, NULL, 0);
	}
}

static void filter_plane(const struct hevc_picture *pic, int row, int index)
{
	const struct plane_layout *plane = &pic->plane[index];
	const struct fw_frame *frame = &pic->job->frame->public;
	const ptrdiff_t stride = plane->strip_stride;
	const int ctb_height = 1 << pic->log2_ctb >> plane->shift_y;
	const int lag = FILTER_LAG >> plane->shift_y;
	const int lines = row_lines(pic, row, index);
	const bool is_last = row == pic->ctb_rows - 1;
	uint8_t *strip = job_strip(pic->job, row, plane);
	const struct band band = {
		.pic = pic,
		.plane = index,
		.ctb_y = row,
		.whole = {
			.dst = frame->plane[index] + frame->stride[index] * row * ctb_height,
			.src = strip,
			.dst_stride = frame->stride[index],
			.src_stride = stride,
			.width = plane->width << index,
			.height = is_last ? lines : lines - lag,
			.depth = plane->depth,
		},
	};

	if (row)
		restore_carry(plane, strip, lag);
	deblock(pic, pic->job->row[row].commands, index, strip);

	if (row) {
		struct band above = band;

		above.ctb_y--;
		above.first_line = ctb_height - lag;
		above.whole.dst -= lag * above.whole.dst_stride;
		above.whole.src -= lag * stride;
		above.whole.height = lag;
		write_band(&above);
	}
	write_band(&band);

	if (!is_last)
		save_carry(plane, strip, lines, lag);
}

void hevc_filter_row(struct job *job, int row)
{
	const struct hevc_picture *pic = job->state;

	for (int plane = 0; plane < pic->planes; plane++)
		filter_plane(pic, row, plane);
}
