// SPDX-License-Identifier: MIT
#include <sys/param.h>

#include "tests/fuzz/fuzz.h"

enum {
	HAS_SCALING = 1 << 0,
	HAS_ALF = 1 << 1,
	HAS_LMCS = 1 << 2,
};

static bool describe(const struct fw_job *job, struct fuzz_job *header)
{
	const struct slvpu_vvc_controls *c = &job->controls.vvc;

	header->flags = (c->scaling ? HAS_SCALING : 0) | (c->alf ? HAS_ALF : 0) |
			(c->lmcs ? HAS_LMCS : 0);
	header->num_slices = c->num_slices;
	header->num_subpics = c->num_subpics;
	return c->num_slices <= UINT8_MAX && c->num_subpics <= UINT8_MAX;
}

static void visit_controls(struct fw_job *job, const struct fuzz_job *header, fuzz_visitor visit,
			   void *opaque)
{
	struct slvpu_vvc_controls *c = &job->controls.vvc;

	c->num_slices = header->num_slices;
	c->num_subpics = header->num_subpics;
	VISIT(sps, 1);
	VISIT(pps, 1);
	VISIT(ph, 1);
	VISIT(subpics, c->num_subpics);
	VISIT(slices, c->num_slices);
	VISIT(decode, 1);
	if (header->flags & HAS_LMCS)
		VISIT(lmcs, 1);
	VISIT(tiles, 1);
	if (header->flags & HAS_SCALING)
		VISIT(scaling, 1);
	if (header->flags & HAS_ALF)
		VISIT(alf, 1);
}

static struct fw_format format(const struct fw_job *job, int ref)
{
	const struct slvpu_vvc_controls *c = &job->controls.vvc;
	struct fw_format result = {
		.width = c->pps->pps_pic_width_in_luma_samples,
		.height = c->pps->pps_pic_height_in_luma_samples,
		.chroma = c->sps->sps_chroma_format_idc,
		.depth = { c->sps->sps_bitdepth_minus8 + 8, c->sps->sps_bitdepth_minus8 + 8 },
	};

	if (ref != FUZZ_OWN_PICTURE) {
		result.width = c->decode->dpb[ref].pps_pic_width_in_luma_samples;
		result.height = c->decode->dpb[ref].pps_pic_height_in_luma_samples;
	}
	return result;
}

static const char *check(const struct fw_job *job)
{
	return slvpu_vvc_check_controls(&job->controls.vvc, job->bitstream_size);
}

/* Returns how many tiles are left in @ctbs, the last of which may have become smaller. */
static int cut_tiles(uint16_t *sizes, int ctbs)
{
	int count;

	for (count = 0; ctbs; ctbs -= sizes[count++])
		sizes[count] = MIN(sizes[count], ctbs);
	return count;
}

static void cut_rect(struct slvpu_vvc_rect *rect, int columns, int rows)
{
	rect->width = MAX(0, MIN(rect->width, columns - rect->x));
	rect->height = MAX(0, MIN(rect->height, rows - rect->y));
}

static void shrink_layout(struct slvpu_vvc_controls *c)
{
	int columns = slvpu_vvc_ctbs(c->sps, c->pps->pps_pic_width_in_luma_samples);
	int rows = slvpu_vvc_ctbs(c->sps, c->pps->pps_pic_height_in_luma_samples);
	struct slvpu_ctrl_vvc_slice_params *slices = (void *)c->slices;
	struct slvpu_ctrl_vvc_subpic *subpics = (void *)c->subpics;
	struct slvpu_ctrl_vvc_tiles *tiles = (void *)c->tiles;
	int tile_count;

	tiles->num_tile_columns = cut_tiles(tiles->col_width, columns);
	tiles->num_tile_rows = cut_tiles(tiles->row_height, rows);
	tile_count = tiles->num_tile_columns * tiles->num_tile_rows;
	for (uint32_t i = 0; i < c->num_subpics; i++)
		cut_rect(&subpics[i].rect, columns, rows);
	for (uint32_t i = 0; i < c->num_slices; i++) {
		cut_rect(&slices[i].rect, columns, rows);
		slices[i].num_tiles = MIN(slices[i].num_tiles, tile_count - slices[i].first_tile);
	}
	while (c->num_subpics > 1 && slvpu_vvc_check_subpics(c))
		c->num_subpics--;
}

static void shrink(struct fw_job *job, int width, int height)
{
	struct slvpu_vvc_controls *c = &job->controls.vvc;
	struct slvpu_ctrl_vvc_decode_params *decode = (void *)c->decode;
	struct slvpu_ctrl_vvc_pps *pps = (void *)c->pps;
	int log2_unit = MAX(3, c->sps->sps_log2_min_luma_coding_block_size_minus2 + 2);

	pps->pps_pic_width_in_luma_samples =
		fuzz_shorten(pps->pps_pic_width_in_luma_samples, width, log2_unit);
	pps->pps_pic_height_in_luma_samples =
		fuzz_shorten(pps->pps_pic_height_in_luma_samples, height, log2_unit);
	for (int i = 0; i < decode->num_active_dpb_entries; i++) {
		struct slvpu_vvc_dpb_entry *ref = &decode->dpb[i];

		ref->pps_pic_width_in_luma_samples =
			fuzz_shorten(ref->pps_pic_width_in_luma_samples, width, log2_unit);
		ref->pps_pic_height_in_luma_samples =
			fuzz_shorten(ref->pps_pic_height_in_luma_samples, height, log2_unit);
	}
	shrink_layout(c);
	while (c->num_slices > 1 && check(job))
		c->num_slices--;
}

const struct fuzz_codec fuzz_vvc = {
	.describe = describe,
	.visit_controls = visit_controls,
	.format = format,
	.check = check,
	.shrink = shrink,
};
