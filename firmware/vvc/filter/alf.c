// SPDX-License-Identifier: MIT
/*
 * The adaptive loop filter (8.8.5): which filter each part of a row takes, and what it may read.
 * Its virtual boundaries cut the picture into bands that do not look at each other, one for each
 * row.
 *
 * Those are the boundaries that lie four luma lines above the bottom of each CTU. The ones that a
 * picture header signals are handled like the edges of slices and tiles, by padding.
 */
#include <pthread.h>

#include "firmware/common/neighbours.h"
#include "firmware/vvc/picture.h"
#include "firmware/vvc/tables/tables.h"

/* Room for a block and its surroundings. The block starts one cache line in from the left. */
#define COPY_STRIDE ((ptrdiff_t)11 * CACHE_LINE)
#define COPY_BYTES (COPY_STRIDE * (MAX_CTB_SIZE + 2 * ALF_REACH + 1))

/* AlfClip: the bound that a clipping index stands for. */
static int16_t clip_of(int index, int depth)
{
	return (int16_t)(1 << (depth - (index ? 2 * index + 1 : 0)));
}

/*
 * Stores a class's filter once for each transposeIdx (8.8.5.2). As in VVdeC, that is done ahead, so
 * that the filter itself never reorders coefficients.
 */
static void set_class(struct alf_set *set, int class_idx, const int8_t *coeff,
		      const uint8_t *clip_idx, int depth)
{
	static const uint8_t order[ALF_TRANSPOSES][ALF_LUMA_TAPS] = {
		{ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 },
		{ 9, 4, 10, 8, 1, 5, 11, 7, 3, 0, 2, 6 },
		{ 0, 3, 2, 1, 8, 7, 6, 5, 4, 9, 10, 11 },
		{ 9, 8, 10, 4, 3, 7, 11, 5, 1, 0, 2, 6 },
	};

	for (int transpose_idx = 0; transpose_idx < ALF_TRANSPOSES; transpose_idx++) {
		struct alf_filter *filter = &set->filter[class_idx][transpose_idx];

		*filter = (struct alf_filter){ 0 };
		for (int i = 0; i < ALF_LUMA_TAPS; i++) {
			const int tap = order[transpose_idx][i];

			filter->coeff[i] = (int16_t)coeff[tap];
			filter->centre = (int16_t)(filter->centre - 2 * coeff[tap]);
			filter->clip[i] = clip_of(clip_idx[tap], depth);
			set->clips |= clip_idx[tap] && coeff[tap];
		}
	}
}

static struct alf_set fixed_sets[ALF_FIXED_SETS];

static void build_fixed_sets(void)
{
	static const uint8_t unclipped[ALF_LUMA_TAPS];

	for (int i = 0; i < ALF_FIXED_SETS; i++)
		for (int class_idx = 0; class_idx < SLVPU_VVC_ALF_CLASSES; class_idx++)
			set_class(&fixed_sets[i], class_idx,
				  vvc_alf_fixed_coeff[vvc_alf_fixed_sets[i][class_idx]], unclipped,
				  SLVPU_VVC_MAX_BIT_DEPTH);
}

void vvc_setup_alf(struct vvc_picture *pic, const struct slvpu_ctrl_vvc_alf *alf)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	unsigned int luma_ids = 0;
	bool used = false;

	for (int i = 0; i < pic->num_slices; i++) {
		const struct slice *slice = &pic->slices[i];

		if (!SLICE_HAS(slice, ALF))
			continue;
		used = true;
		for (int j = 0; j < slice->params.sh_num_alf_aps_ids_luma; j++)
			luma_ids |= 1U << slice->params.sh_alf_aps_id_luma[j];
	}
	if (!used)
		return;

	pthread_once(&once, build_fixed_sets);
	if (alf)
		pic->alf = *alf;
	for_each_bit(id, luma_ids) {
		const struct slvpu_vvc_alf_aps *aps = &pic->alf.aps[id];

		pic->alf_sets[id].clips = false;
		for (int class_idx = 0; class_idx < SLVPU_VVC_ALF_CLASSES; class_idx++)
			set_class(&pic->alf_sets[id], class_idx, aps->luma_coeff[class_idx],
				  aps->luma_clip_idx[class_idx], pic->depth);
	}
}

/* A part of a CTU that no boundary of any kind runs through. */
struct ctu_part {
	const struct ctu *ctu;
	struct rect area; /* in luma samples, with y from the top of the row being filtered */
	bool boundary_above, boundary_below; /* whether ALF's own virtual boundary lies there */
	/* The neighbours that it may not read, apart from those that the strip's margins repeat. */
	unsigned int closed;
};

struct alf_row {
	const struct vvc_picture *pic;
	int row;
	uint8_t copy[MAX_PLANES][COPY_BYTES] CACHE_ALIGNED;
};

/*
 * clipTopLeftFlag and clipBotRightFlag (8.8.5.5): where a corner is closed but both its sides are
 * open, each of its lines repeats the nearest sample above or below the block.
 */
static void pad_corner(uint8_t *edge_sample, int pixel, int dx, int dy)
{
	for (ptrdiff_t y = 1; y <= ALF_REACH; y++)
		for (ptrdiff_t x = 1; x <= ALF_REACH; x++)
			memcpy(edge_sample + dy * y * COPY_STRIDE + dx * x * pixel,
			       edge_sample + dy * y * COPY_STRIDE, pixel);
}

/* 8.8.5.6: copies a block and its surroundings, repeating its edge wherever a side is closed. */
static struct src_block copy_part(struct alf_row *a, int plane, struct src_block in, int width,
				  int height, unsigned int closed)
{
	const int log2_pixel = a->pic->plane[plane].log2_pixel, pixel = 1 << log2_pixel;
	const int left = closed & NEIGHBOUR(-1, 0) ? 0 : ALF_REACH;
	const int right = closed & NEIGHBOUR(1, 0) ? 0 : ALF_REACH;
	const int above = closed & NEIGHBOUR(0, -1) ? 0 : ALF_REACH;
	const int below = closed & NEIGHBOUR(0, 1) ? 0 : ALF_REACH;
	uint8_t *origin = a->copy[plane] + ALF_REACH * COPY_STRIDE + CACHE_LINE;

	copy_padded(origin - ALF_REACH * (COPY_STRIDE + pixel), COPY_STRIDE,
		    in.at - ALF_REACH * (in.stride + pixel), in.stride, log2_pixel,
		    &(struct rect){ ALF_REACH - left, ALF_REACH - above, left + width + right,
				    above + height + below },
		    &(struct rect){ 0, 0, width + 2 * ALF_REACH, height + 2 * ALF_REACH });
	if (left && above && (closed & NEIGHBOUR(-1, -1)))
		pad_corner(origin, pixel, -1, -1);
	if (right && below && (closed & NEIGHBOUR(1, 1)))
		pad_corner(origin + (height - 1) * COPY_STRIDE + (ptrdiff_t)(width - 1) * pixel,
			   pixel, 1, 1);
	return (struct src_block){ origin, COPY_STRIDE };
}

/* The line of a plane for luma line @y. Chroma's boundary is two lines up, whatever the format. */
static int plane_line(const struct plane_layout *layout, int plane, int y, bool is_boundary)
{
	if (plane == PLANE_CHROMA && is_boundary)
		return ((y + LUMA_LAG) >> layout->shift_y) - CHROMA_LAG;
	return y >> layout->shift_y;
}

static struct alf_block block_of(struct alf_row *a, const struct ctu_part *part, int plane,
				 bool reads_around)
{
	const struct vvc_picture *pic = a->pic;
	const struct plane_layout *layout = &pic->plane[plane];
	const struct frame *frame = pic->job->frame;
	const struct rect *area = &part->area;
	const int top = plane_line(layout, plane, area->y, part->boundary_above);
	const int bottom = plane_line(layout, plane, area->y + area->height, part->boundary_below);
	const int left = area->x >> layout->shift_x << layout->log2_pixel;
	const int width = area->width >> layout->shift_x;
	const int frame_top = ((a->row << pic->log2_ctb) >> layout->shift_y) + top;
	const uint8_t *strip = job_strip(pic->job, a->row, layout);
	struct alf_block block = {
		.out.dst = frame->working[plane] + frame_top * frame->working_stride[plane] + left,
		.out.stride = frame->working_stride[plane],
		.out.width = width * components_in(plane),
		.out.height = bottom - top,
		.out.depth = pic->depth,
		.in = { strip + top * layout->strip_stride + left, layout->strip_stride },
		.boundary_above = part->boundary_above,
		.boundary_below = part->boundary_below,
	};

	if (unlikely(part->closed) && reads_around)
		block.in = copy_part(a, plane, block.in, width, bottom - top, part->closed);
	return block;
}

static void copy_unfiltered(const struct vvc_picture *pic, const struct alf_block *block)
{
	const struct dst_block *out = &block->out;

	pic->dsp.common.sao_copy(&(struct sao_block){ out->dst, block->in.at, out->stride,
						      block->in.stride, out->width, out->height,
						      out->depth },
				 NULL, 0);
}

/* 8.8.5.4 */
static void filter_chroma(const struct vvc_picture *pic, const struct ctu *ctu,
			  const struct alf_block *block)
{
	const struct slvpu_vvc_alf_aps *aps =
		&pic->alf.aps[pic->slices[ctu->slice].params.sh_alf_aps_id_chroma];
	struct alf_chroma filter = { 0 };

	for (int c = 0; c < 2; c++) {
		const int alt_idx = ctu->alf[COMPONENT_CB + c] - 1;

		if (alt_idx < 0)
			continue;
		for (int i = 0; i < ALF_CHROMA_TAPS; i++) {
			filter.coeff[i][c] = (int16_t)aps->chroma_coeff[alt_idx][i];
			filter.clip[i][c] = clip_of(aps->chroma_clip_idx[alt_idx][i], pic->depth);
		}
	}
	pic->dsp.alf_chroma(block, &filter);
}

/* 8.8.5.7 */
static void filter_across_components(const struct vvc_picture *pic, const struct ctu *ctu,
				     const struct alf_block *luma, const struct alf_block *chroma)
{
	const struct plane_layout *layout = &pic->plane[PLANE_CHROMA];
	const uint8_t *ids = pic->slices[ctu->slice].params.sh_alf_cc_aps_id;
	struct alf_block block = { chroma->out, luma->in, luma->boundary_above,
				   luma->boundary_below };
	struct alf_chroma filter = { 0 };

	for (int c = 0; c < 2; c++) {
		const int filter_idx = ctu->cc_alf[c] - 1;

		if (filter_idx < 0)
			continue;
		for (int i = 0; i < ALF_CC_TAPS; i++)
			filter.coeff[i][c] =
				(int16_t)pic->alf.aps[ids[c]].cc_coeff[c][filter_idx][i];
	}

	/*
	 * Without vertical subsampling, chroma's boundary lies two lines below luma's. The two
	 * lines between them are not corrected.
	 */
	if (!layout->shift_y && block.boundary_below)
		block.out.height -= LUMA_LAG - CHROMA_LAG;
	if (!layout->shift_y && block.boundary_above) {
		block.in.at += (LUMA_LAG - CHROMA_LAG) * block.in.stride;
		block.boundary_above = false;
	}
	pic->dsp.alf_cc(&block, &filter, layout->shift_x, layout->shift_y);
}

/* AlfCtbFiltSetIdxY numbers the fixed sets first, and then those of the APSs. */
static const struct alf_set *luma_set(const struct vvc_picture *pic, int index)
{
	if (index < ALF_FIXED_SETS)
		return &fixed_sets[index];
	return &pic->alf_sets[index - ALF_FIXED_SETS];
}

static void filter_part(struct alf_row *a, const struct ctu_part *part)
{
	const struct vvc_picture *pic = a->pic;
	const struct ctu *ctu = part->ctu;
	const int set = ctu->alf[COMPONENT_Y] - 1;
	const bool has_chroma = ctu->alf[COMPONENT_CB] | ctu->alf[COMPONENT_CR];
	const bool has_cc = ctu->cc_alf[0] | ctu->cc_alf[1];
	const struct alf_block luma = block_of(a, part, PLANE_LUMA, set >= 0 || has_cc);
	struct alf_block chroma;

	if (set < 0)
		copy_unfiltered(pic, &luma);
	else
		pic->dsp.alf_luma(&luma, luma_set(pic, set));
	if (pic->planes == 1)
		return;

	chroma = block_of(a, part, PLANE_CHROMA, has_chroma);
	if (has_chroma)
		filter_chroma(pic, ctu, &chroma);
	else
		copy_unfiltered(pic, &chroma);
	if (has_cc)
		filter_across_components(pic, ctu, &luma, &chroma);
}

/*
 * Splits a part at a signalled vertical boundary. The left side goes first, so that what a function
 * writes past its block is overwritten.
 */
static void split_across(struct alf_row *a, struct ctu_part part)
{
	const int end = part.area.x + part.area.width;
	const int x = virtual_boundary(a->pic, EDGE_VERTICAL, part.area.x + 1, end);

	if (unlikely(x >= 0)) {
		struct ctu_part left = part;

		left.area.width = x - part.area.x;
		left.closed |= NEIGHBOURS_RIGHT;
		filter_part(a, &left);
		part.area.x = x;
		part.area.width = end - x;
		part.closed |= NEIGHBOURS_LEFT;
	}
	filter_part(a, &part);
}

/* Splits a part at a signalled horizontal boundary. */
static void split_down(struct alf_row *a, struct ctu_part part)
{
	const int top = a->row << a->pic->log2_ctb, end = part.area.y + part.area.height;
	const int y =
		virtual_boundary(a->pic, EDGE_HORIZONTAL, top + part.area.y + 1, top + end) - top;

	if (unlikely(y > 0)) {
		struct ctu_part upper = part;

		upper.area.height = y - part.area.y;
		upper.closed |= NEIGHBOURS_BELOW;
		upper.boundary_below = false;
		split_across(a, upper);
		part.area.y = y;
		part.area.height = end - y;
		part.closed |= NEIGHBOURS_ABOVE;
		part.boundary_above = false;
	}
	split_across(a, part);
}

/* Lines from @top up to @bottom of the strip, which belong to the CTUs of row @ctb_y. */
static void filter_band(struct alf_row *a, int ctb_y, int top, int bottom)
{
	const struct vvc_picture *pic = a->pic;
	const int size = 1 << pic->log2_ctb;
	const bool boundary_above = top != 0, boundary_below = bottom == size - LUMA_LAG;

	for (int x = 0; x < pic->ctb_columns; x++) {
		struct ctu_part part = {
			.ctu = &pic->ctus[ctb_y * pic->ctb_columns + x],
			.area = { x * size, top, imin(size, pic->width - x * size), bottom - top },
			.boundary_above = boundary_above,
			.boundary_below = boundary_below,
			.closed = vvc_closed_neighbours(pic, x, ctb_y, !boundary_below),
		};

		/* The strip's margins repeat the picture's edges already. */
		part.closed &= ~neighbours_outside(x, ctb_y, pic->ctb_columns, pic->ctb_rows);
		/* The standard pads only the top left and the bottom right corner. */
		part.closed &= ~(NEIGHBOUR(1, -1) | NEIGHBOUR(-1, 1));
		/* Nothing is read across ALF's own boundaries. */
		if (boundary_above)
			part.closed &= ~NEIGHBOURS_ABOVE;
		if (boundary_below)
			part.closed &= ~NEIGHBOURS_BELOW;
		split_down(a, part);
	}
}

/* Repeats the first and the last sample of each component past the ends of a line. */
static ALWAYS_INLINE void pad_line(sample *line, int width, int components)
{
	sample *last = line + (ptrdiff_t)(width - 1) * components;

	for (int i = 1; i <= ALF_REACH; i++) {
		for (int c = 0; c < components; c++) {
			line[c - i * components] = line[c];
			last[c + i * components] = last[c];
		}
	}
}

/* Repeats the picture's edges in the strip's margins, so that few parts need a copy. */
static void pad_margins(const struct vvc_picture *pic, int row, int plane)
{
	const struct plane_layout *layout = &pic->plane[plane];
	const int pixel = 1 << layout->log2_pixel, lines = row_lines(pic, row) >> layout->shift_y;
	const ptrdiff_t stride = layout->strip_stride, margin = (ptrdiff_t)ALF_REACH * pixel;
	uint8_t *strip = job_strip(pic->job, row, layout);

	for (int y = row ? -LUMA_LAG : 0; y < lines; y++) {
		sample *line = (sample *)(strip + y * stride);

		if (plane == PLANE_LUMA)
			pad_line(line, layout->width, components_in(PLANE_LUMA));
		else
			pad_line(line, layout->width, components_in(PLANE_CHROMA));
	}
	for (int i = 1; i <= ALF_REACH; i++) {
		uint8_t *first = strip - margin, *last = first + (lines - 1) * stride;

		if (!row)
			memcpy(first - i * stride, first, layout->line_bytes + 2 * margin);
		if (row == pic->ctb_rows - 1)
			memcpy(last + i * stride, last, layout->line_bytes + 2 * margin);
	}
}

void vvc_alf_row(const struct vvc_picture *pic, int row)
{
	const int lines = row_lines(pic, row), boundary = (1 << pic->log2_ctb) - LUMA_LAG;
	struct alf_row a;

	a.pic = pic;
	a.row = row;
	for (int plane = 0; plane < pic->planes; plane++)
		pad_margins(pic, row, plane);

	/* The lines below a row's boundary are filtered with the next row, if there is one. */
	if (row)
		filter_band(&a, row - 1, -LUMA_LAG, 0);
	filter_band(&a, row, 0, imin(lines, boundary));
	if (row == pic->ctb_rows - 1 && lines > boundary)
		filter_band(&a, row, boundary, lines);
}
