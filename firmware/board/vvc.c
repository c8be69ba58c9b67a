// SPDX-License-Identifier: MIT
/* Which controls make up a VVC job. The firmware checks what is in them. */

#include "firmware/board/gather.h"
#include "uapi/slvpu-controls.h"

enum {
	SLICES = GATHER_SLICE_PARAMS,
	SPS,
	PPS,
	TILES,
	SUBPICS,
	PH,
	DECODE,
	ALF,
	LMCS,
	SCALING,
	NUM_CONTROLS
};

_Static_assert(NUM_CONTROLS <= GATHER_MAX_CONTROLS, "each control needs a payload");

static const struct gather_control controls[NUM_CONTROLS] = {
	[SLICES] =
		GATHER_CONTROL(SLVPU_CID_VVC_SLICE_PARAMS, slvpu_ctrl_vvc_slice_params, PER_SLICE),
	[SPS] = GATHER_CONTROL(SLVPU_CID_VVC_SPS, slvpu_ctrl_vvc_sps, SINGLE),
	[PPS] = GATHER_CONTROL(SLVPU_CID_VVC_PPS, slvpu_ctrl_vvc_pps, SINGLE),
	[TILES] = GATHER_CONTROL(SLVPU_CID_VVC_TILES, slvpu_ctrl_vvc_tiles, SINGLE),
	[SUBPICS] = GATHER_CONTROL(SLVPU_CID_VVC_SUBPICS, slvpu_ctrl_vvc_subpic, ARRAY),
	[PH] = GATHER_CONTROL(SLVPU_CID_VVC_PICTURE_HEADER, slvpu_ctrl_vvc_picture_header, SINGLE),
	[DECODE] =
		GATHER_CONTROL(SLVPU_CID_VVC_DECODE_PARAMS, slvpu_ctrl_vvc_decode_params, SINGLE),
	[ALF] = GATHER_CONTROL(SLVPU_CID_VVC_ALF, slvpu_ctrl_vvc_alf, SINGLE),
	[LMCS] = GATHER_CONTROL(SLVPU_CID_VVC_LMCS, slvpu_ctrl_vvc_lmcs, SINGLE),
	[SCALING] = GATHER_CONTROL(SLVPU_CID_VVC_SCALING_LIST, slvpu_ctrl_vvc_scaling_list, SINGLE),
};

static size_t slice_size(const void *slice)
{
	return ((const struct slvpu_ctrl_vvc_slice_params *)slice)->bit_size / 8;
}

static const char *fill_job(struct fw_job *job, const struct gathered *payloads)
{
	const struct slvpu_vvc_controls c = {
		.sps = gathered_data(&payloads[SPS]),
		.pps = gathered_data(&payloads[PPS]),
		.tiles = gathered_data(&payloads[TILES]),
		.subpics = gathered_data(&payloads[SUBPICS]),
		.ph = gathered_data(&payloads[PH]),
		.decode = gathered_data(&payloads[DECODE]),
		.alf = gathered_data(&payloads[ALF]),
		.lmcs = gathered_data(&payloads[LMCS]),
		.scaling = gathered_data(&payloads[SCALING]),
		.slices = gathered_data(&payloads[SLICES]),
		.num_subpics = payloads[SUBPICS].size / sizeof(*c.subpics),
		.num_slices = payloads[SLICES].size / sizeof(*c.slices),
	};

	job->codec = FW_CODEC_VVC;
	job->controls.vvc = c;
	if (!c.sps || !c.pps || !c.tiles || !c.subpics || !c.ph || !c.decode)
		return "a control that every picture needs is missing";
	return NULL;
}

const struct gather_codec gather_vvc = {
	.fourcc = SLVPU_PIX_FMT_VVC_SLICE,
	.controls = controls,
	.num_controls = NUM_CONTROLS,
	.slice_size = slice_size,
	.fill_job = fill_job,
};
