// SPDX-License-Identifier: MIT
/* Which controls make up an HEVC job. The firmware checks what is in them. */

#include <linux/videodev2.h>

#include "firmware/board/hevc.h"
#include "uapi/slvpu-controls.h"
#include "uapi/slvpu-hevc-rps.h"

_Static_assert(HEVC_PARAMS <= GATHER_MAX_CONTROLS, "each control needs a payload");

static const struct gather_control controls[HEVC_PARAMS] = {
	[HEVC_PARAM_SLICES] = GATHER_CONTROL(V4L2_CID_STATELESS_HEVC_SLICE_PARAMS,
					     v4l2_ctrl_hevc_slice_params, PER_SLICE),
	[HEVC_PARAM_SPS] = GATHER_CONTROL(V4L2_CID_STATELESS_HEVC_SPS, v4l2_ctrl_hevc_sps, SINGLE),
	[HEVC_PARAM_PPS] = GATHER_CONTROL(V4L2_CID_STATELESS_HEVC_PPS, v4l2_ctrl_hevc_pps, SINGLE),
	[HEVC_PARAM_DECODE] = GATHER_CONTROL(V4L2_CID_STATELESS_HEVC_DECODE_PARAMS,
					     v4l2_ctrl_hevc_decode_params, SINGLE),
	[HEVC_PARAM_SCALING] = GATHER_CONTROL(V4L2_CID_STATELESS_HEVC_SCALING_MATRIX,
					      v4l2_ctrl_hevc_scaling_matrix, SINGLE),
	[HEVC_PARAM_RANGE] =
		GATHER_CONTROL(SLVPU_CID_HEVC_RANGE_PARAMS, slvpu_ctrl_hevc_range_params, SINGLE),
	[HEVC_PARAM_RANGE_SLICES] = GATHER_CONTROL(SLVPU_CID_HEVC_RANGE_SLICE_PARAMS,
						   slvpu_ctrl_hevc_range_slice_params, PER_SLICE),
	[HEVC_PARAM_ST_RPS] = GATHER_CONTROL(V4L2_CID_STATELESS_HEVC_EXT_SPS_ST_RPS,
					     v4l2_ctrl_hevc_ext_sps_st_rps, ARRAY),
	[HEVC_PARAM_LT_RPS] = GATHER_CONTROL(V4L2_CID_STATELESS_HEVC_EXT_SPS_LT_RPS,
					     v4l2_ctrl_hevc_ext_sps_lt_rps, ARRAY),
	[HEVC_PARAM_ENTRY_POINTS] = { V4L2_CID_STATELESS_HEVC_ENTRY_POINT_OFFSETS, sizeof(uint32_t),
				      GATHER_ARRAY },
};

static size_t slice_size(const void *slice)
{
	return ((const struct v4l2_ctrl_hevc_slice_params *)slice)->bit_size / 8;
}

const char *gather_hevc_controls(struct slvpu_hevc_controls *c, const struct gathered *payloads)
{
	*c = (struct slvpu_hevc_controls){
		.sps = gathered_data(&payloads[HEVC_PARAM_SPS]),
		.pps = gathered_data(&payloads[HEVC_PARAM_PPS]),
		.decode = gathered_data(&payloads[HEVC_PARAM_DECODE]),
		.scaling = gathered_data(&payloads[HEVC_PARAM_SCALING]),
		.range = gathered_data(&payloads[HEVC_PARAM_RANGE]),
		.slices = gathered_data(&payloads[HEVC_PARAM_SLICES]),
		.range_slices = gathered_data(&payloads[HEVC_PARAM_RANGE_SLICES]),
		.num_slices = payloads[HEVC_PARAM_SLICES].size / sizeof(*c->slices),
	};

	if (!c->sps || !c->pps || !c->decode)
		return "the SPS, the PPS or the decode parameters are missing";
	if (c->range_slices &&
	    payloads[HEVC_PARAM_RANGE_SLICES].size / sizeof(*c->range_slices) != c->num_slices)
		return "the slices and their range extensions differ in number";
	return NULL;
}

static const char *fill_job(struct fw_job *job, const struct gathered *payloads)
{
	job->codec = FW_CODEC_HEVC;
	return gather_hevc_controls(&job->controls.hevc, payloads);
}

const struct gather_codec gather_hevc = {
	.fourcc = V4L2_PIX_FMT_HEVC_SLICE,
	.controls = controls,
	.num_controls = HEVC_PARAMS,
	.slice_size = slice_size,
	.read_slices = gather_hevc_slices,
	.place_slices = gather_hevc_place_slices,
	.fill_job = fill_job,
};
