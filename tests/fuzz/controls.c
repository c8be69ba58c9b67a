// SPDX-License-Identifier: MIT
/* What both fuzzers know about each codec's controls. */
#include "tests/fuzz/fuzz.h"

#define VISIT(member, count) (c->member = visit(opaque, c->member, (count) * sizeof(*c->member)))

void fuzz_visit_controls(struct fw_job *job, const struct fuzz_job *header,
			 const void *(*visit)(void *opaque, const void *payload, size_t size),
			 void *opaque)
{
	if (header->flags & FUZZ_IS_VVC) {
		struct slvpu_vvc_controls *c = &job->controls.vvc;

		job->codec = FW_CODEC_VVC;
		c->num_slices = header->num_slices;
		c->num_subpics = (uint8_t)header->num_subpics;
		VISIT(sps, 1);
		VISIT(pps, 1);
		VISIT(ph, 1);
		VISIT(subpics, c->num_subpics);
		VISIT(slices, c->num_slices);
		VISIT(decode, 1);
		if (header->flags & FUZZ_HAS_LMCS)
			VISIT(lmcs, 1);
		VISIT(tiles, 1);
		if (header->flags & FUZZ_HAS_SCALING)
			VISIT(scaling, 1);
		if (header->flags & FUZZ_HAS_ALF)
			VISIT(alf, 1);
	} else {
		struct slvpu_hevc_controls *c = &job->controls.hevc;

		job->codec = FW_CODEC_HEVC;
		c->num_slices = header->num_slices;
		VISIT(sps, 1);
		VISIT(pps, 1);
		VISIT(decode, 1);
		if (header->flags & FUZZ_HAS_SCALING)
			VISIT(scaling, 1);
		if (header->flags & FUZZ_HAS_RANGE)
			VISIT(range, 1);
		VISIT(slices, c->num_slices);
		if (header->flags & FUZZ_HAS_RANGE_SLICES)
			VISIT(range_slices, c->num_slices);
	}
}

struct fw_format fuzz_format_of(const struct fw_job *job)
{
	const struct slvpu_hevc_controls *hevc = &job->controls.hevc;
	const struct slvpu_vvc_controls *vvc = &job->controls.vvc;
	struct fw_format format;

	if (job->codec == FW_CODEC_VVC)
		format = (struct fw_format){
			.width = vvc->pps->pps_pic_width_in_luma_samples,
			.height = vvc->pps->pps_pic_height_in_luma_samples,
			.chroma = vvc->sps->sps_chroma_format_idc,
			.depth[0] = vvc->sps->sps_bitdepth_minus8 + 8,
			.depth[1] = vvc->sps->sps_bitdepth_minus8 + 8,
		};
	else
		format = (struct fw_format){
			.width = hevc->sps->pic_width_in_luma_samples,
			.height = hevc->sps->pic_height_in_luma_samples,
			.chroma = hevc->sps->chroma_format_idc,
			.depth[0] = hevc->sps->bit_depth_luma_minus8 + 8,
			.depth[1] = hevc->sps->bit_depth_chroma_minus8 + 8,
		};
	format.sample_bytes = format.depth[0] > 8 || format.depth[1] > 8 ? 2 : 1;
	return format;
}
