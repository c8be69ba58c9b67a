// SPDX-License-Identifier: MIT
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

const struct fuzz_codec fuzz_vvc = {
	.describe = describe,
	.visit_controls = visit_controls,
	.format = format,
	.check = check,
};
