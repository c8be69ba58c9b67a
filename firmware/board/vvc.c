// SPDX-License-Identifier: MIT
/* Which controls make up a VVC job. The firmware checks what is in them. */

#include "firmware/board/vvc.h"
#include "uapi/slvpu-controls.h"

_Static_assert(VVC_PARAMS <= GATHER_MAX_CONTROLS, "each control needs a payload");

static const struct gather_control controls[VVC_PARAMS] = {
	[VVC_PARAM_SLICES] =
		GATHER_CONTROL(SLVPU_CID_VVC_SLICE_PARAMS, slvpu_ctrl_vvc_slice_params, PER_SLICE),
	[VVC_PARAM_SPS] = GATHER_CONTROL(SLVPU_CID_VVC_SPS, slvpu_ctrl_vvc_sps, SINGLE),
	[VVC_PARAM_PPS] = GATHER_CONTROL(SLVPU_CID_VVC_PPS, slvpu_ctrl_vvc_pps, SINGLE),
	[VVC_PARAM_TILES] = GATHER_CONTROL(SLVPU_CID_VVC_TILES, slvpu_ctrl_vvc_tiles, SINGLE),
	[VVC_PARAM_SUBPICS] = GATHER_CONTROL(SLVPU_CID_VVC_SUBPICS, slvpu_ctrl_vvc_subpic, ARRAY),
	[VVC_PARAM_PH] =
		GATHER_CONTROL(SLVPU_CID_VVC_PICTURE_HEADER, slvpu_ctrl_vvc_picture_header, SINGLE),
	[VVC_PARAM_DECODE] =
		GATHER_CONTROL(SLVPU_CID_VVC_DECODE_PARAMS, slvpu_ctrl_vvc_decode_params, SINGLE),
	[VVC_PARAM_ALF] = GATHER_CONTROL(SLVPU_CID_VVC_ALF, slvpu_ctrl_vvc_alf, SINGLE),
	[VVC_PARAM_LMCS] = GATHER_CONTROL(SLVPU_CID_VVC_LMCS, slvpu_ctrl_vvc_lmcs, SINGLE),
	[VVC_PARAM_SCALING] =
		GATHER_CONTROL(SLVPU_CID_VVC_SCALING_LIST, slvpu_ctrl_vvc_scaling_list, SINGLE),
	[VVC_PARAM_HEADERS] = { SLVPU_CID_VVC_HEADERS, sizeof(uint8_t), GATHER_ARRAY },
};

static size_t slice_size(const void *slice)
{
	return ((const struct slvpu_ctrl_vvc_slice_params *)slice)->bit_size / 8;
}

const char *gather_vvc_controls(struct slvpu_vvc_controls *c, const struct gathered *payloads)
{
	*c = (struct slvpu_vvc_controls){
		.sps = gathered_data(&payloads[VVC_PARAM_SPS]),
		.pps = gathered_data(&payloads[VVC_PARAM_PPS]),
		.tiles = gathered_data(&payloads[VVC_PARAM_TILES]),
		.subpics = gathered_data(&payloads[VVC_PARAM_SUBPICS]),
		.ph = gathered_data(&payloads[VVC_PARAM_PH]),
		.decode = gathered_data(&payloads[VVC_PARAM_DECODE]),
		.alf = gathered_data(&payloads[VVC_PARAM_ALF]),
		.lmcs = gathered_data(&payloads[VVC_PARAM_LMCS]),
		.scaling = gathered_data(&payloads[VVC_PARAM_SCALING]),
		.slices = gathered_data(&payloads[VVC_PARAM_SLICES]),
		.num_subpics = payloads[VVC_PARAM_SUBPICS].size / sizeof(*c->subpics),
		.num_slices = payloads[VVC_PARAM_SLICES].size / sizeof(*c->slices),
	};

	if (!c->sps || !c->pps || !c->tiles || !c->subpics || !c->ph || !c->decode)
		return "a control that every picture needs is missing";
	return NULL;
}

static const char *fill_job(struct fw_job *job, const struct gathered *payloads)
{
	job->codec = FW_CODEC_VVC;
	return gather_vvc_controls(&job->controls.vvc, payloads);
}

const struct gather_codec gather_vvc = {
	.fourcc = SLVPU_PIX_FMT_VVC_SLICE,
	.controls = controls,
	.num_controls = VVC_PARAMS,
	.slice_size = slice_size,
	.fill_job = fill_job,
};
