// SPDX-License-Identifier: MIT
/* How the controls of a VVC job reach a driver or the firmware. */
#include "firmware/firmware.h"
#include "uapi/slvpu-controls.h"
#include "userspace/lib/vvc/vvc.h"

static void add_start_code(void *element, unsigned int size)
{
	struct slvpu_ctrl_vvc_slice_params *slice = element;

	slice->bit_size += size * 8;
	slice->data_byte_offset += size;
}

#define CONTROL(cid, title, part, payload)                                                        \
	.id = SLVPU_CID_VVC_##cid, .type = SLVPU_CTRL_TYPE(SLVPU_CID_VVC_##cid), .name = (title), \
	.scope = CONTROL_##part, .element_size = sizeof(struct slvpu_ctrl_vvc_##payload)

static const struct codec_control controls[VVC_CONTROLS] = {
	[VVC_CONTROL_VPS] = { CONTROL(VPS, "VPS", PICTURE, vps) },
	[VVC_CONTROL_OLS] = { CONTROL(OLS, "output layer sets", PICTURE, ols) },
	[VVC_CONTROL_SPS] = { CONTROL(SPS, "SPS", SEQUENCE, sps) },
	[VVC_CONTROL_PPS] = { CONTROL(PPS, "PPS", PICTURE, pps) },
	[VVC_CONTROL_TILES] = { CONTROL(TILES, "tiles", PICTURE, tiles) },
	[VVC_CONTROL_SUBPICS] = { CONTROL(SUBPICS, "subpictures", PICTURE, subpic) },
	[VVC_CONTROL_PICTURE_HEADER] = { CONTROL(PICTURE_HEADER, "picture header", PICTURE,
						 picture_header) },
	[VVC_CONTROL_DECODE] = { CONTROL(DECODE_PARAMS, "decode parameters", PICTURE,
					 decode_params) },
	[VVC_CONTROL_ALF] = { CONTROL(ALF, "ALF", PICTURE, alf) },
	[VVC_CONTROL_LMCS] = { CONTROL(LMCS, "LMCS", PICTURE, lmcs) },
	[VVC_CONTROL_SCALING] = { CONTROL(SCALING_LIST, "scaling list", PICTURE, scaling_list) },
	[VVC_CONTROL_SLICES] = { CONTROL(SLICE_PARAMS, "slice parameters", SLICE, slice_params),
				 .add_start_code = add_start_code },
	[VVC_CONTROL_HEADERS] = { SLVPU_CID_VVC_HEADERS, SLVPU_CTRL_TYPE(SLVPU_CID_VVC_HEADERS),
				  "headers", CONTROL_PICTURE, .element_size = 1 },
};

static int describe_format(struct backend_job *job, const struct slvpu_format *format)
{
	struct slvpu_ctrl_vvc_sps sps = {
		.sps_pic_width_max_in_luma_samples = roundup(format->width, 8),
		.sps_pic_height_max_in_luma_samples = roundup(format->height, 8),
		.sps_chroma_format_idc = format->chroma,
		.sps_bitdepth_minus8 = format->luma_depth - 8,
		.max_num_merge_cand = 1,
	};

	return buffer_set(&job->controls[VVC_CONTROL_SPS], &sps, sizeof(sps));
}

const struct codec_v4l2 vvc_v4l2 = {
	.fourcc = SLVPU_PIX_FMT_VVC_SLICE,
	.decode_mode_id = SLVPU_CID_VVC_DECODE_MODE,
	.start_code_id = SLVPU_CID_VVC_START_CODE,
	.controls = controls,
	.control_count = VVC_CONTROLS,
	.describe_format = describe_format,
};

/* A buffer that is empty may still have the memory of an earlier job. */
static const void *payload_of(const struct backend_job *job, enum vvc_control control)
{
	return job->controls[control].size ? job->controls[control].data : NULL;
}

struct slvpu_vvc_controls vvc_job_controls(const struct backend_job *job)
{
	return (struct slvpu_vvc_controls){
		.sps = payload_of(job, VVC_CONTROL_SPS),
		.pps = payload_of(job, VVC_CONTROL_PPS),
		.tiles = payload_of(job, VVC_CONTROL_TILES),
		.subpics = payload_of(job, VVC_CONTROL_SUBPICS),
		.ph = payload_of(job, VVC_CONTROL_PICTURE_HEADER),
		.decode = payload_of(job, VVC_CONTROL_DECODE),
		.alf = payload_of(job, VVC_CONTROL_ALF),
		.lmcs = payload_of(job, VVC_CONTROL_LMCS),
		.scaling = payload_of(job, VVC_CONTROL_SCALING),
		.slices = payload_of(job, VVC_CONTROL_SLICES),
		.num_subpics = job->controls[VVC_CONTROL_SUBPICS].size /
			       sizeof(struct slvpu_ctrl_vvc_subpic),
		.num_slices = job_slice_count(job),
	};
}

void vvc_fill_firmware_job(const struct backend_job *job, struct fw_job *fw_job)
{
	fw_job->codec = FW_CODEC_VVC;
	fw_job->controls.vvc = vvc_job_controls(job);
}
