// SPDX-License-Identifier: MIT
/* How a PPS divides a picture into tiles and rectangular slices (7.3.2.5, 6.5.1). */
#include "firmware/headers/vvc/sets.h"

/* The CTBs in a line of the largest picture. */
#define MAX_CTBS (SLVPU_VVC_MAX_SIZE / 32 + 1)

/*
 * Cuts @ctbs into parts: @sent sizes are in the stream, the last of them repeats, and the remainder
 * ends the list. Returns how many there are; @sizes has room for one part a CTB.
 */
static int parse_parts(struct bits *b, uint16_t *sizes, int sent, int ctbs)
{
	int count = 0, size = ctbs;

	for (; ctbs; ctbs -= sizes[count++]) {
		if (count < sent)
			size = bits_ue(b, ctbs - 1, "a tile or slice is too large") + 1;
		sizes[count] = MIN(size, ctbs);
	}
	if (count < sent)
		bits_fail(b, "there are more tiles or slices than there is room for");
	return count;
}

static void parse_tiles(struct bits *b, struct vvc_pps *pps)
{
	int ctb_size = 32 << pps->pps_log2_ctu_size_minus5;
	int width = howmany(pps->ctrl.pps_pic_width_in_luma_samples, ctb_size);
	int height = howmany(pps->ctrl.pps_pic_height_in_luma_samples, ctb_size);
	int sent_columns = UE(b, pps_num_exp_tile_columns_minus1, width - 1) + 1;
	int sent_rows = UE(b, pps_num_exp_tile_rows_minus1, height - 1) + 1;
	struct slvpu_ctrl_vvc_tiles *tiles = &pps->tiles;
	uint16_t widths[MAX_CTBS];
	int columns = parse_parts(b, widths, sent_columns, width);

	tiles->num_tile_rows = parse_parts(b, tiles->row_height, sent_rows, height);
	if (columns > SLVPU_VVC_MAX_TILE_COLUMNS ||
	    columns * tiles->num_tile_rows > SLVPU_VVC_MAX_TILES) {
		pps->refusal = "the picture is above the limit of 30 tile columns or 990 tiles";
		return;
	}
	for (; tiles->num_tile_columns < columns; tiles->num_tile_columns++)
		tiles->col_width[tiles->num_tile_columns] = widths[tiles->num_tile_columns];
}

static int sum(const uint16_t *sizes, int count)
{
	int total = 0;

	while (count--)
		total += sizes[count];
	return total;
}

/* From a rectangle of tiles to one of CTBs. */
static struct slvpu_vvc_rect to_ctbs(const struct slvpu_ctrl_vvc_tiles *tiles,
				     const struct slvpu_vvc_rect *r)
{
	return (struct slvpu_vvc_rect){
		.x = sum(tiles->col_width, r->x),
		.y = sum(tiles->row_height, r->y),
		.width = sum(tiles->col_width + r->x, r->width),
		.height = sum(tiles->row_height + r->y, r->height),
	};
}

/* Adds the slices that share one tile. */
static void parse_slices_in_tile(struct bits *b, struct vvc_pps *pps, struct slvpu_vvc_rect tile,
				 int total)
{
	int sent = tile.height > 1 ? UE(b, pps_num_exp_slices_in_tile, tile.height - 1) : 0;
	uint16_t heights[MAX_CTBS];
	int count = parse_parts(b, heights, sent, tile.height);

	if (pps->num_slices + count > total) {
		bits_fail(b, "there are more slices than pps_num_slices_in_pic_minus1 says");
		return;
	}
	for (int i = 0; i < count; i++) {
		tile.height = heights[i];
		pps->slices[pps->num_slices++] = tile;
		tile.y += tile.height;
	}
}

/* Reads a slice's size in tiles. Within a row of slices, each keeps the height of the one before. */
static void parse_slice_size(struct bits *b, const struct slvpu_ctrl_vvc_tiles *tiles,
			     struct slvpu_vvc_rect *r, bool any_order)
{
	int columns_left = tiles->num_tile_columns - r->x;
	int rows_left = tiles->num_tile_rows - r->y;

	r->width = 1;
	if (columns_left > 1)
		r->width += UE(b, pps_slice_width_in_tiles_minus1, columns_left - 1);
	if (rows_left == 1)
		r->height = 1;
	else if (any_order || !r->x)
		r->height = UE(b, pps_slice_height_in_tiles_minus1, rows_left - 1) + 1;
}

static void parse_slices(struct bits *b, struct vvc_pps *pps, int total)
{
	const struct slvpu_ctrl_vvc_tiles *tiles = &pps->tiles;
	int columns = tiles->num_tile_columns, rows = tiles->num_tile_rows;
	bool pps_tile_idx_delta_present_flag = total > 2 && bits_flag(b);
	struct slvpu_vvc_rect r = {};
	int tile = 0;

	while (pps->num_slices < total && !b->fault) {
		bool last = pps->num_slices == total - 1;

		if (tile >= columns * rows) {
			bits_fail(b, "a slice is outside the picture");
			return;
		}
		r.x = tile % columns;
		r.y = tile / columns;
		if (last) {
			r.width = columns - r.x;
			r.height = rows - r.y;
		} else {
			parse_slice_size(b, tiles, &r, pps_tile_idx_delta_present_flag);
		}
		if (!last && r.width == 1 && r.height == 1)
			parse_slices_in_tile(b, pps, to_ctbs(tiles, &r), total);
		else
			pps->slices[pps->num_slices++] = to_ctbs(tiles, &r);

		if (!pps_tile_idx_delta_present_flag)
			tile += r.width + (r.x + r.width == columns ? (r.height - 1) * columns : 0);
		else if (pps->num_slices < total)
			tile += SE(b, pps_tile_idx_delta_val, -tile, columns * rows - 1 - tile);
	}
}

void vvc_parse_layout(struct bits *b, struct vvc_pps *pps)
{
	const struct slvpu_ctrl_vvc_tiles *tiles = &pps->tiles;
	struct slvpu_ctrl_vvc_pps *c = &pps->ctrl;

	pps->pps_log2_ctu_size_minus5 = INDEX(b, pps_log2_ctu_size_minus5, 3);
	parse_tiles(b, pps);
	if (pps->refusal)
		return;
	if (tiles->num_tile_columns * tiles->num_tile_rows > 1) {
		READ_FLAG(b, c->flags, PPS_FLAG(LOOP_FILTER_ACROSS_TILES));
		READ_FLAG(b, c->flags, PPS_FLAG(RECT_SLICE));
	} else {
		c->flags |= PPS_FLAG(RECT_SLICE);
	}
	if ((c->flags & PPS_FLAG(RECT_SLICE)) &&
	    !bits_flag(b)) { /* pps_single_slice_per_subpic_flag */
		uint32_t total = UE(b, pps_num_slices_in_pic_minus1, UINT16_MAX) + 1;

		if (total > SLVPU_VVC_MAX_SLICES) {
			pps->refusal = "the picture is above the limit of 1000 slices";
			return;
		}
		parse_slices(b, pps, total);
	}
	if (pps->num_slices != 1)
		READ_FLAG(b, c->flags, PPS_FLAG(LOOP_FILTER_ACROSS_SLICES));
}
