// SPDX-License-Identifier: MIT
/* Stands in for the firmware under the stream fuzzer: it checks each job and decodes nothing. */
#include <errno.h>
#include <string.h>

#include "tests/fuzz/fuzz.h"

struct fw {
	unsigned int jobs;
};

struct numbered_frame {
	struct fw_frame frame;
	unsigned int job;
};

FILE *recorded_jobs;

struct fw *fw_create(unsigned int workers, enum fw_simd simd)
{
	return calloc(1, sizeof(struct fw));
}

void fw_destroy(struct fw *fw)
{
	free(fw);
}

enum fw_simd fw_simd_level(const struct fw *fw)
{
	return FW_SIMD_NONE;
}

unsigned int fw_useful_jobs(const struct fw *fw)
{
	return 1;
}

struct fw_session *fw_session_create(struct fw *fw, size_t memory_limit)
{
	return (struct fw_session *)fw;
}

void fw_session_destroy(struct fw_session *session)
{
}

void fw_frame_unref(struct fw_frame *frame)
{
	free(frame);
}

static void record(const void *data, size_t size)
{
	if (data)
		require(fwrite(data, size, 1, recorded_jobs) == 1, "a seed can be written");
}

static void record_job(const struct fw_job *job)
{
	const struct slvpu_hevc_controls *c = &job->controls.hevc;
	bool scaled = c->sps->flags & V4L2_HEVC_SPS_FLAG_SCALING_LIST_ENABLED;
	struct fuzz_job header = {
		.flags = (scaled ? FUZZ_HAS_SCALING : 0) |
			 (c->range ? FUZZ_HAS_RANGE | FUZZ_HAS_RANGE_SLICES : 0),
		.num_slices = c->num_slices,
		.bitstream_size = job->bitstream_size,
	};

	if (c->num_slices > UINT8_MAX || job->bitstream_size > UINT16_MAX)
		return;
	for (int i = 0; i < FW_MAX_REFS; i++)
		header.refs[i] = job->refs[i] ? ((struct numbered_frame *)job->refs[i])->job : 0xff;
	record(&header, sizeof(header));
	record(c->sps, sizeof(*c->sps));
	record(c->pps, sizeof(*c->pps));
	record(c->decode, sizeof(*c->decode));
	record(scaled ? c->scaling : NULL, sizeof(*c->scaling));
	record(c->range, sizeof(*c->range));
	record(c->slices, c->num_slices * sizeof(*c->slices));
	record(c->range_slices, c->num_slices * sizeof(*c->range_slices));
	record(job->bitstream, job->bitstream_size);
}

int fw_submit(struct fw_session *session, const struct fw_job *request, struct fw_frame **frame,
	      const char **why)
{
	/* With no stride, every line of every frame is this one. */
	static uint8_t line[SLVPU_HEVC_MAX_SIZE * 4];
	const struct v4l2_ctrl_hevc_sps *sps = request->controls.hevc.sps;
	struct fw_format format = {
		.width = sps->pic_width_in_luma_samples,
		.height = sps->pic_height_in_luma_samples,
		.chroma = sps->chroma_format_idc,
		.depth = { sps->bit_depth_luma_minus8 + 8, sps->bit_depth_chroma_minus8 + 8 },
		.sample_bytes = sps->bit_depth_luma_minus8 || sps->bit_depth_chroma_minus8 ? 2 : 1,
	};
	struct fw *fw = (struct fw *)session;
	struct numbered_frame *made;

	*why = slvpu_hevc_check_controls(&request->controls.hevc, request->bitstream_size);
	require(!*why, *why);
	for (int i = 0; i < FW_MAX_REFS; i++)
		require(!request->refs[i] ||
				!memcmp(&request->refs[i]->format, &format, sizeof(format)),
			"a reference has the picture's format");
	if (format.width * format.height > FUZZ_MAX_SAMPLES) {
		*why = "too large to fuzz";
		return -EINVAL;
	}
	made = malloc(sizeof(*made));
	if (!made)
		return -ENOMEM;
	*made = (struct numbered_frame){ { format, .plane = { line, line } }, fw->jobs++ };
	if (recorded_jobs && made->job < FUZZ_MAX_JOBS)
		record_job(request);
	if (request->inspection)
		memset(request->inspection->count, 0, sizeof(request->inspection->count));
	*frame = &made->frame;
	request->done(request->opaque, 0);
	return 0;
}
