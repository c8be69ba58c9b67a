// SPDX-License-Identifier: MIT
#include "tests/fuzz/fuzz.h"

enum {
	HAS_SCALING = 1 << 0,
	HAS_RANGE = 1 << 1,
	HAS_RANGE_SLICES = 1 << 2,
};

static bool describe(const struct fw_job *job, struct fuzz_job *header)
{
	const struct slvpu_hevc_controls *c = &job->controls.hevc;

	if (c->sps->flags & V4L2_HEVC_SPS_FLAG_SCALING_LIST_ENABLED)
		header->flags |= HAS_SCALING;
	if (c->range)
		header->flags |= HAS_RANGE;
	if (c->range_slices)
		header->flags |= HAS_RANGE_SLICES;
	header->num_slices = c->num_slices;
	return c->num_slices <= UINT8_MAX;
}

static void visit_controls(struct fw_job *job, const struct fuzz_job *header, fuzz_visitor visit,
			   void *opaque)
{
	struct slvpu_hevc_controls *c = &job->controls.hevc;

	c->num_slices = header->num_slices;
	VISIT(sps, 1);
	VISIT(pps, 1);
	VISIT(decode, 1);
	if (header->flags & HAS_SCALING)
		VISIT(scaling, 1);
	if (header->flags & HAS_RANGE)
		VISIT(range, 1);
	VISIT(slices, c->num_slices);
	if (header->flags & HAS_RANGE_SLICES)
		VISIT(range_slices, c->num_slices);
}

static struct fw_format format(const struct fw_job *job, int ref)
{
	const struct v4l2_ctrl_hevc_sps *sps = job->controls.hevc.sps;

	return (struct fw_format){
		.width = sps->pic_width_in_luma_samples,
		.height = sps->pic_height_in_luma_samples,
		.chroma = sps->chroma_format_idc,
		.depth = { sps->bit_depth_luma_minus8 + 8, sps->bit_depth_chroma_minus8 + 8 },
	};
}

static const char *check(const struct fw_job *job)
{
	return slvpu_hevc_check_controls(&job->controls.hevc, job->bitstream_size);
}

/* Returns how many tiles, less one, still fit in @ctbs. */
static int cut_tiles(const struct v4l2_ctrl_hevc_pps *pps, const uint8_t *size_minus1,
		     int count_minus1, int ctbs)
{
	while (count_minus1 && !slvpu_hevc_tiles_fit(pps, size_minus1, count_minus1, ctbs))
		count_minus1--;
	return count_minus1;
}

static void shrink(struct fw_job *job, int width, int height)
{
	struct slvpu_hevc_controls *c = &job->controls.hevc;
	struct v4l2_ctrl_hevc_sps *sps = (void *)c->sps;
	struct v4l2_ctrl_hevc_pps *pps = (void *)c->pps;
	int log2_unit = sps->log2_min_luma_coding_block_size_minus3 + 3;
	int columns, rows;

	sps->pic_width_in_luma_samples =
		fuzz_shorten(sps->pic_width_in_luma_samples, width, log2_unit);
	sps->pic_height_in_luma_samples =
		fuzz_shorten(sps->pic_height_in_luma_samples, height, log2_unit);
	columns = slvpu_hevc_ctbs(sps, sps->pic_width_in_luma_samples);
	rows = slvpu_hevc_ctbs(sps, sps->pic_height_in_luma_samples);

	if (pps->flags & V4L2_HEVC_PPS_FLAG_TILES_ENABLED) {
		pps->num_tile_columns_minus1 = cut_tiles(pps, pps->column_width_minus1,
							 pps->num_tile_columns_minus1, columns);
		pps->num_tile_rows_minus1 =
			cut_tiles(pps, pps->row_height_minus1, pps->num_tile_rows_minus1, rows);
	}
	while (c->num_slices > 1 && check(job))
		c->num_slices--;
}

const struct fuzz_codec fuzz_hevc = {
	.describe = describe,
	.visit_controls = visit_controls,
	.format = format,
	.check = check,
	.shrink = shrink,
};
