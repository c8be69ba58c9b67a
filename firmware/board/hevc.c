// SPDX-License-Identifier: MIT
/* Which controls make up an HEVC job. The firmware checks what is in them. */

#include <linux/videodev2.h>

#include "firmware/board/gather.h"
#include "uapi/slvpu-controls.h"

enum {
	SLICES,
	SPS,
	PPS,
	DECODE,
	SCALING,
	RANGE,
	RANGE_SLICES,
	NUM_CONTROLS
};

static const struct gather_control controls[NUM_CONTROLS] = {
	[SLICES] = { V4L2_CID_STATELESS_HEVC_SLICE_PARAMS,
		     sizeof(struct v4l2_ctrl_hevc_slice_params), GATHER_PER_SLICE },
	[SPS] = { V4L2_CID_STATELESS_HEVC_SPS, sizeof(struct v4l2_ctrl_hevc_sps), GATHER_SINGLE },
	[PPS] = { V4L2_CID_STATELESS_HEVC_PPS, sizeof(struct v4l2_ctrl_hevc_pps), GATHER_SINGLE },
	[DECODE] = { V4L2_CID_STATELESS_HEVC_DECODE_PARAMS,
		     sizeof(struct v4l2_ctrl_hevc_decode_params), GATHER_SINGLE },
	[SCALING] = { V4L2_CID_STATELESS_HEVC_SCALING_MATRIX,
		      sizeof(struct v4l2_ctrl_hevc_scaling_matrix), GATHER_SINGLE },
	[RANGE] = { SLVPU_CID_HEVC_RANGE_PARAMS, sizeof(struct slvpu_ctrl_hevc_range_params),
		    GATHER_SINGLE },
	[RANGE_SLICES] = { SLVPU_CID_HEVC_RANGE_SLICE_PARAMS,
			   sizeof(struct slvpu_ctrl_hevc_range_slice_params), GATHER_PER_SLICE },
};

static size_t slice_size(const void *slice)
{
	return ((const struct v4l2_ctrl_hevc_slice_params *)slice)->bit_size / 8;
}

static size_t count(const struct gathered *payloads, int control)
{
	return payloads[control].size / controls[control].size;
}

static const char *fill_job(struct fw_job *job, const struct gathered *payloads)
{
	struct slvpu_hevc_controls *c = &job->controls.hevc;

	job->codec = FW_CODEC_HEVC;
	c->sps = gathered_data(&payloads[SPS]);
	c->pps = gathered_data(&payloads[PPS]);
	c->decode = gathered_data(&payloads[DECODE]);
	c->scaling = gathered_data(&payloads[SCALING]);
	c->range = gathered_data(&payloads[RANGE]);
	c->slices = gathered_data(&payloads[SLICES]);
	c->range_slices = gathered_data(&payloads[RANGE_SLICES]);
	c->num_slices = count(payloads, SLICES);

	if (!c->sps || !c->pps || !c->decode)
		return "the SPS, the PPS or the decode parameters are missing";
	if (c->range_slices && count(payloads, RANGE_SLICES) != c->num_slices)
		return "the slices and their range extensions differ in number";
	return NULL;
}

const struct gather_codec gather_hevc = {
	.fourcc = V4L2_PIX_FMT_HEVC_SLICE,
	.controls = controls,
	.num_controls = NUM_CONTROLS,
	.slice_size = slice_size,
	.fill_job = fill_job,
};
