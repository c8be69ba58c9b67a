// SPDX-License-Identifier: MIT
/*
 * The in-loop filters for one row. Deblocking works in the strip; SAO (8.7.3) reads the strip and
 * writes the frame, so it needs no copy of its input, and each sample of a frame is written once.
 *
 * The last lines of a row cannot be finished without the next row. They are carried over, and put
 * above that row's own lines in its strip.
 */
#include "firmware/hevc/lossless_deblock.h"
#include "firmware/hevc/picture.h"

/* Lines of one plane that all lie in the same row of CTUs. */
struct band {
	const struct picture *pic;
	int plane;
	int ctb_y;
	int first_line; /* from the top of that row */
	struct sao_block whole;
};

static void deblock(const struct picture *pic, struct commands *commands, int plane, uint8_t *strip)
{
	for (int direction = EDGE_VERTICAL; direction <= EDGE_HORIZONTAL; direction++) {
		struct edge *edges = commands->edges[plane][direction];
		const int count = (int)commands->count.edges[plane][direction];

		if (!count)
			continue;
		for (int i = 0; i < EDGE_BATCH - 1; i++)
			edges[count + i] = edges[count - 1];
		pic->dsp.deblock[plane][direction](strip, pic->plane[plane].strip_stride, edges,
						   count, pic->plane[plane].depth);
	}
}

/* Whether edge offset may look from a CTU into the one @dx, @dy away. */
static bool may_cross(const struct picture *pic, int ctb_x, int ctb_y, int dx, int dy)
{
	const struct ctu *here = &pic->ctus[ctb_y * pic->ctb_columns + ctb_x], *there;

	if ((unsigned int)(ctb_x + dx) >= pic->ctb_columns ||
	    (unsigned int)(ctb_y + dy) >= pic->ctb_rows)
		return false;
	if (!pic->has_filter_barriers)
		return true;

	there = here + (ptrdiff_t)dy * pic->ctb_columns + dx;
	if (here->tile != there->tile && !PPS_HAS(pic, LOOP_FILTER_ACROSS_TILES_ENABLED))
		return false;
	/* The later of two slices decides. */
	return here->slice == there->slice ||
	       SLICE_HAS(&pic->slices[imax(here->slice, there->slice)],
			 SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED);
}

/* Undoes SAO in a rectangle. @x and @bytes are in bytes. */
static void restore(const struct sao_block *block, int x, int y, int bytes, int lines)
{
	for (; lines > 0; lines--, y++)
		memcpy(block->dst + y * block->dst_stride + x,
		       block->src + y * block->src_stride + x, bytes);
}

/*
 * Undoes edge offset for the samples whose neighbour @dx, @dy away is off limits. That neighbour is in
 * another CTU for one column, one line, and the corner where they meet.
 */
static void restore_border(const struct band *band, const struct sao_block *block, int ctb_x,
			   int dx, int dy)
{
	const struct picture *pic = band->pic;
	const int pixel = 1 << pic->plane[band->plane].log2_pixel;
	const int bytes = block->width << pic->log2_sample_bytes;
	const int lines = row_lines(pic, band->ctb_y, band->plane);
	const bool has_line = dy < 0 ? !band->first_line :
				       dy > 0 && band->first_line + block->height == lines;
	const int column = dx < 0 ? 0 : bytes - pixel, line = dy < 0 ? 0 : block->height - 1;

	if (dx && !may_cross(pic, ctb_x, band->ctb_y, dx, 0))
		restore(block, column, has_line && dy < 0, pixel, block->height - has_line);
	if (has_line && !may_cross(pic, ctb_x, band->ctb_y, 0, dy))
		restore(block, dx < 0 ? pixel : 0, line, bytes - (dx ? pixel : 0), 1);
	if (has_line && dx && !may_cross(pic, ctb_x, band->ctb_y, dx, dy))
		restore(block, column, line, pixel, 1);
}

static void apply_sao(const struct band *band, const struct sao_block *block, const struct ctu *ctu,
		      int ctb_x)
{
	/* Table 8-12, by edge class. */
	static const int8_t towards[4][2] = { { 1, 0 }, { 0, 1 }, { 1, 1 }, { -1, 1 } };
	const struct picture *pic = band->pic;
	const struct plane_layout *plane = &pic->plane[band->plane];
	const struct sao *sao = &ctu->sao[band->plane];

	if (sao->type == SAO_BAND) {
		pic->dsp.sao_band(block, sao, 0);
	} else {
		const int dx = (int)towards[sao->type - SAO_EDGE_HORIZONTAL][0];
		const int dy = (int)towards[sao->type - SAO_EDGE_HORIZONTAL][1];

		pic->dsp.sao_edge(block, sao,
				  dy * block->src_stride +
					  (ptrdiff_t)dx * (1 << plane->log2_pixel));
		restore_border(band, block, ctb_x, dx, dy);
		restore_border(band, block, ctb_x, -dx, -dy);
	}

	/* A band that does not start its row is shorter than an 8x8 block, and lies in one. */
	if (unlikely(ctu->spared)) {
		const int unit_height = 8 >> plane->shift_y;

		hevc_restore_spared(block, ctu->spared >> band->first_line / unit_height * CTB_GRID,
				    pic->log2_sample_bytes, 8 >> plane->shift_x << band->plane,
				    unit_height);
	}
}

/* From left to right, so that what a function writes past its block is overwritten. */
static void write_band(const struct band *band)
{
	const struct picture *pic = band->pic;
	const struct ctu *ctus = &pic->ctus[(ptrdiff_t)band->ctb_y * pic->ctb_columns];
	const int ctb_width = 1 << pic->log2_ctb >> pic->plane[band->plane].shift_x << band->plane;

	for (int x = 0, end; x < pic->ctb_columns; x = end) {
		const bool filtered = ctus[x].sao[band->plane].type != SAO_NONE;
		struct sao_block block = band->whole;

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
			pic->dsp.sao_copy(&block, NULL, 0);
	}
}

static void filter_plane(const struct picture *pic, int row, int index)
{
	const struct plane_layout *plane = &pic->plane[index];
	const struct fw_frame *frame = &pic->job->frame->public;
	const ptrdiff_t stride = plane->strip_stride;
	const int ctb_height = 1 << pic->log2_ctb >> plane->shift_y;
	const int lag = FILTER_LAG >> plane->shift_y, carried = lag + 1;
	const int lines = row_lines(pic, row, index);
	const bool is_last = row == pic->ctb_rows - 1;
	uint8_t *strip = strip_plane(pic, row, index);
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
		memcpy(strip - carried * stride, plane->carry, carried * stride);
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
		memcpy(plane->carry, strip + (lines - carried) * stride, carried * stride);
}

void hevc_filter_row(struct job *job, int row)
{
	const struct picture *pic = job->state;

	for (int plane = 0; plane < pic->planes; plane++)
		filter_plane(pic, row, plane);
}
