// SPDX-License-Identifier: MIT
/* Which controls make up a VVC job. The firmware checks what is in them. */

#include "firmware/board/gather.h"
#include "uapi/slvpu-controls.h"

enum {
	SLICES,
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

#define CONTROL(id, payload, kind)                                                         \
	{                                                                                  \
		SLVPU_CID_VVC_##id, sizeof(struct slvpu_ctrl_vvc_##payload), GATHER_##kind \
	}

static const struct gather_control controls[NUM_CONTROLS] = {
	[SLICES] = CONTROL(SLICE_PARAMS, slice_params, PER_SLICE),
	[SPS] = CONTROL(SPS, sps, SINGLE),
	[PPS] = CONTROL(PPS, pps, SINGLE),
	[TILES] = CONTROL(TILES, tiles, SINGLE),
	[SUBPICS] = CONTROL(SUBPICS, subpic, ARRAY),
	[PH] = CONTROL(PICTURE_HEADER, picture_header, SINGLE),
	[DECODE] = CONTROL(DECODE_PARAMS, decode_params, SINGLE),
	[ALF] = CONTROL(ALF, alf, SINGLE),
	[LMCS] = CONTROL(LMCS, lmcs, SINGLE),
	[SCALING] = CONTROL(SCALING_LIST, scaling_list, SINGLE),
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
