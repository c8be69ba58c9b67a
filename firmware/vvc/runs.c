// SPDX-License-Identifier: MIT
/*
 * The order in which a picture's CTBs are decoded (6.5.1). Slices that overlap are cut short and
 * gaps are filled in, so parsing can rely on finding every CTB above and to the left of its own
 * done.
 */
#include "firmware/vvc/picture.h"

#define MIN_CTB_SIZE 32
#define MAX_CTB_ROWS (SLVPU_VVC_MAX_SIZE / MIN_CTB_SIZE + 1)

struct coverage {
	struct vvc_picture *pic;
	uint16_t column_start[SLVPU_VVC_MAX_TILE_COLUMNS + 1];
	uint16_t row_start[SLVPU_VVC_MAX_TILES + 1];
	int tile_columns, tile_rows;
	uint16_t done[MAX_CTB_ROWS]; /* how many CTBs of each row, from the left, have a run */
	int lowest; /* the row below the last that any run has reached */
};

static void add_run(struct coverage *c, struct run run)
{
	struct vvc_picture *pic = c->pic;

	pic->runs[pic->num_runs++] = run;
	for (int y = run.top; y < run.bottom; y++) {
		c->done[y] = run.right;
		c->lowest = imax(c->lowest, y + 1);
		/*
		 * With tiles, the rows below this one may be parsed before its last CTB. It
		 * then needs the collocated motion of all of them.
		 */
		if (run.right == pic->ctb_columns)
			pic->job->row[y].motion_lines =
				imin(c->lowest << pic->log2_ctb, pic->height);
	}
}

/* Conceals what is missing from the first @columns CTBs of the rows from @top up to @bottom. */
static void fill_gaps(struct coverage *c, int top, int bottom, int columns)
{
	for (int y = top; y < bottom; y++) {
		const struct run gap = {
			.left = c->done[y],
			.right = columns,
			.top = y,
			.bottom = y + 1,
			.slice = c->pic->num_slices,
		};

		if (gap.left >= gap.right)
			continue;
		c->pic->job->damage |= FW_DAMAGE_MISSING_SLICE;
		add_run(c, gap);
	}
}

/* Returns false if the part overlaps what is done. */
static bool add_part(struct coverage *c, struct run run)
{
	if (c->done[run.top] > run.left) {
		c->pic->job->damage |= FW_DAMAGE_SLICE_ORDER;
		return false;
	}
	fill_gaps(c, 0, run.top, run.right);
	fill_gaps(c, run.top, run.bottom, run.left);
	add_run(c, run);
	return true;
}

static void add_slice(struct coverage *c, int index)
{
	const struct slvpu_ctrl_vvc_slice_params *params = &c->pic->slices[index].params;
	const struct slvpu_vvc_rect *rect = &params->rect;
	const bool is_rect = PPS_HAS(c->pic, RECT_SLICE);
	const int first = is_rect ? 0 : params->first_tile;
	const int end = is_rect ? c->tile_columns * c->tile_rows : first + params->num_tiles;
	bool starts_slice = true;

	for (int tile = first; tile < end; tile++) {
		/* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): the rules demand a column. */
		const int column = tile % c->tile_columns, row = tile / c->tile_columns;
		struct run run = {
			.left = c->column_start[column],
			.right = c->column_start[column + 1],
			.top = c->row_start[row],
			.bottom = c->row_start[row + 1],
			.slice = index,
			.tile = tile,
			.starts_slice = starts_slice,
		};

		if (is_rect) {
			run.top = imax(run.top, rect->y);
			run.bottom = imin(run.bottom, rect->y + rect->height);
			if (run.top >= run.bottom || run.left < rect->x ||
			    run.left >= rect->x + rect->width)
				continue;
		}
		if (!add_part(c, run))
			return;
		starts_slice = false;
	}
}

void vvc_setup_runs(struct vvc_picture *pic, const struct slvpu_ctrl_vvc_tiles *tiles)
{
	struct coverage c = {
		.pic = pic,
		.tile_columns = tiles->num_tile_columns,
		.tile_rows = tiles->num_tile_rows,
	};

	for (int i = 0; i < c.tile_columns; i++)
		c.column_start[i + 1] = c.column_start[i] + tiles->col_width[i];
	for (int i = 0; i < c.tile_rows; i++)
		c.row_start[i + 1] = c.row_start[i] + tiles->row_height[i];

	pic->num_runs = 0;
	for (int i = 0; i < pic->num_slices; i++)
		add_slice(&c, i);
	fill_gaps(&c, 0, pic->ctb_rows, pic->ctb_columns);
}
