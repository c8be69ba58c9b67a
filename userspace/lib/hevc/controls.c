// SPDX-License-Identifier: MIT
/* How the controls of an HEVC job reach a driver or the firmware. */
#include <linux/videodev2.h>

#include "firmware/firmware.h"
#include "uapi/slvpu-controls.h"
#include "uapi/slvpu-hevc-rps.h"
#include "userspace/lib/hevc/hevc.h"

static void add_start_code(void *element, unsigned int size)
{
	struct v4l2_ctrl_hevc_slice_params *slice = element;

	slice->bit_size += size * 8;
	slice->data_byte_offset += size;
}

#define MAINLINE(name) .id = V4L2_CID_STATELESS_HEVC_##name, .type = V4L2_CTRL_TYPE_HEVC_##name
#define OURS(name) .id = SLVPU_CID_HEVC_##name, .type = SLVPU_CTRL_TYPE(SLVPU_CID_HEVC_##name)

/* clang-format off */
static const struct codec_control controls[HEVC_CONTROLS] = {
	[HEVC_CONTROL_VPS] = {
		OURS(VPS), "VPS",
		CONTROL_PICTURE, .element_size = sizeof(struct slvpu_ctrl_hevc_vps),
	},
	[HEVC_CONTROL_LAYER_SETS] = {
		OURS(LAYER_SETS), "layer sets",
		CONTROL_PICTURE, .element_size = sizeof(struct slvpu_ctrl_hevc_layer_set),
	},
	[HEVC_CONTROL_HRD] = {
		OURS(HRD), "HRD",
		CONTROL_PICTURE, .element_size = sizeof(struct slvpu_ctrl_hevc_hrd),
	},
	[HEVC_CONTROL_CPB] = {
		OURS(CPB), "CPB",
		CONTROL_PICTURE, .element_size = sizeof(struct slvpu_ctrl_hevc_cpb),
	},
	[HEVC_CONTROL_SPS] = {
		MAINLINE(SPS), "SPS",
		CONTROL_SEQUENCE, .element_size = sizeof(struct v4l2_ctrl_hevc_sps),
	},
	[HEVC_CONTROL_ST_RPS] = {
		MAINLINE(EXT_SPS_ST_RPS), "short-term reference sets",
		CONTROL_PICTURE, .element_size = sizeof(struct v4l2_ctrl_hevc_ext_sps_st_rps),
	},
	[HEVC_CONTROL_LT_RPS] = {
		MAINLINE(EXT_SPS_LT_RPS), "long-term references",
		CONTROL_PICTURE, .element_size = sizeof(struct v4l2_ctrl_hevc_ext_sps_lt_rps),
	},
	[HEVC_CONTROL_PPS] = {
		MAINLINE(PPS), "PPS",
		CONTROL_PICTURE, .element_size = sizeof(struct v4l2_ctrl_hevc_pps),
	},
	[HEVC_CONTROL_RANGE] = {
		OURS(RANGE_PARAMS), "range extension",
		CONTROL_PICTURE, .element_size = sizeof(struct slvpu_ctrl_hevc_range_params),
	},
	[HEVC_CONTROL_SCALING] = {
		MAINLINE(SCALING_MATRIX), "scaling matrix",
		CONTROL_PICTURE, .element_size = sizeof(struct v4l2_ctrl_hevc_scaling_matrix),
	},
	[HEVC_CONTROL_DECODE] = {
		MAINLINE(DECODE_PARAMS), "decode parameters",
		CONTROL_PICTURE, .element_size = sizeof(struct v4l2_ctrl_hevc_decode_params),
	},
	[HEVC_CONTROL_SLICES] = {
		MAINLINE(SLICE_PARAMS), "slice parameters",
		CONTROL_SLICE, sizeof(struct v4l2_ctrl_hevc_slice_params), add_start_code,
	},
	[HEVC_CONTROL_RANGE_SLICES] = {
		OURS(RANGE_SLICE_PARAMS), "slice range extension",
		CONTROL_SLICE, .element_size = sizeof(struct slvpu_ctrl_hevc_range_slice_params),
	},
	[HEVC_CONTROL_ENTRY_POINTS] = {
		V4L2_CID_STATELESS_HEVC_ENTRY_POINT_OFFSETS, V4L2_CTRL_TYPE_U32, "entry points",
		CONTROL_ENTRY_POINT, .element_size = sizeof(uint32_t),
	},
};
/* clang-format on */

static int describe_format(struct backend_job *job, const struct slvpu_format *format)
{
	struct v4l2_ctrl_hevc_sps sps = {
		.pic_width_in_luma_samples = format->width,
		.pic_height_in_luma_samples = format->height,
		.chroma_format_idc = format->chroma,
		.bit_depth_luma_minus8 = format->luma_depth - 8,
		.bit_depth_chroma_minus8 = format->chroma_depth - 8,
		.log2_diff_max_min_luma_coding_block_size = 2,
		.log2_diff_max_min_luma_transform_block_size = 3,
	};

	return buffer_set(&job->controls[HEVC_CONTROL_SPS], &sps, sizeof(sps));
}

const struct codec_v4l2 hevc_v4l2 = {
	.fourcc = V4L2_PIX_FMT_HEVC_SLICE,
	.decode_mode_id = V4L2_CID_STATELESS_HEVC_DECODE_MODE,
	.start_code_id = V4L2_CID_STATELESS_HEVC_START_CODE,
	.controls = controls,
	.control_count = HEVC_CONTROLS,
	.describe_format = describe_format,
};

void hevc_fill_firmware_job(const struct backend_job *job, struct fw_job *fw_job)
{
	const struct buffer *payloads = job->controls;
	bool range = job->essential & 1 << HEVC_CONTROL_RANGE;

	fw_job->codec = FW_CODEC_HEVC;
	fw_job->controls.hevc = (struct slvpu_hevc_controls){
		.sps = payloads[HEVC_CONTROL_SPS].data,
		.pps = payloads[HEVC_CONTROL_PPS].data,
		.decode = payloads[HEVC_CONTROL_DECODE].data,
		.scaling = payloads[HEVC_CONTROL_SCALING].data,
		.range = range ? payloads[HEVC_CONTROL_RANGE].data : NULL,
		.slices = payloads[HEVC_CONTROL_SLICES].data,
		.range_slices = range ? payloads[HEVC_CONTROL_RANGE_SLICES].data : NULL,
		.num_slices = job_slice_count(job),
	};
}
