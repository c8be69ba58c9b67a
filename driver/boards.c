// SPDX-License-Identifier: GPL-2.0
/*
 * The boards that the driver can imitate. The facts are from the source of their drivers: those of
 * Linux 7.2, and hevc_dec in the Raspberry Pi's kernel.
 */

#include <linux/align.h>
#include <linux/math.h>

#include "driver/boards.h"
#include "driver/codec.h"
#include "firmware/rules/boards.h"

/* rkvdec keeps motion vectors behind the picture: 128 bytes for each block of 16 by 16. */
static u32 slvpu_rkvdec_trailer(u32 width, u32 height, u32 depth)
{
	return (width / 16) * (height / 16) * 128;
}

/* So does hantro, in the formats that its references have. */
static u32 slvpu_hantro_trailer(u32 width, u32 height, u32 depth)
{
	return width * height / 16;
}

/* cedrus keeps the two low bits of each sample there. */
static u32 slvpu_cedrus_trailer(u32 width, u32 height, u32 depth)
{
	return depth > 8 ? ALIGN(width / 4, 32) * (height + height / 2) : 0;
}

/* clang-format off */
/* Sizes are the least, the greatest and the step, first of the width and then of the height. */
const struct slvpu_board slvpu_boards[SLVPU_NUM_BOARDS] = {
	[SLVPU_BOARD_RK3399] = {
		.driver = "rkvdec",
		.formats = {
			{ V4L2_PIX_FMT_NV12, 64, 16, slvpu_rkvdec_trailer },
			{ V4L2_PIX_FMT_NV15, 64, 16, slvpu_rkvdec_trailer },
		},
		.sizes = { 64, 4096, 64, 64, 2304, 16 },
		.listed_sizes = { 1, 4096, 1, 1, 2304, 1 },
		.habits = SLVPU_FIXES_STRIDE | SLVPU_LISTS_ALL_AT_FIRST | SLVPU_FORGETS_DEPTH |
			  SLVPU_ADDS_CHROMA,
		.depths = BIT(8) | BIT(10),
		.decode_mode = { SLVPU_FRAME_BASED, SLVPU_FRAME_BASED },
		.start_code = { SLVPU_ANNEX_B, SLVPU_ANNEX_B },
		.slices = 600,
		.level.max = V4L2_MPEG_VIDEO_HEVC_LEVEL_5_1,
	},
	[SLVPU_BOARD_RK3588] = {
		.driver = "rkvdec",
		.formats = {
			{ V4L2_PIX_FMT_NV12, 64, 16, slvpu_rkvdec_trailer },
			{ V4L2_PIX_FMT_NV15, 64, 16, slvpu_rkvdec_trailer },
		},
		/* The real driver goes up to 65472. These are the last steps within our limit. */
		.sizes = { 64, 16832, 64, 64, 16880, 16 },
		.listed_sizes = { 1, 16832, 1, 1, 16880, 1 },
		.habits = SLVPU_FIXES_STRIDE | SLVPU_LISTS_ALL_AT_FIRST | SLVPU_FORGETS_DEPTH,
		.depths = BIT(8) | BIT(10),
		.decode_mode = { SLVPU_FRAME_BASED, SLVPU_FRAME_BASED },
		.start_code = { SLVPU_ANNEX_B, SLVPU_ANNEX_B },
		.sps_sets = true,
		.level.max = V4L2_MPEG_VIDEO_HEVC_LEVEL_6_1,
		.skipped_profiles = BIT(V4L2_MPEG_VIDEO_HEVC_PROFILE_MAIN_STILL_PICTURE),
	},
	[SLVPU_BOARD_IMX8M] = {
		.driver = "hantro-vpu",
		.formats = {
			{ V4L2_PIX_FMT_NV12_4L4, 8, 32, slvpu_hantro_trailer },
			{ V4L2_PIX_FMT_NV15_4L4, 8, 32, slvpu_hantro_trailer },
			{ V4L2_PIX_FMT_NV12, 16, 16 },
			{ V4L2_PIX_FMT_P010, 16, 16 },
		},
		.sizes = { 48, 3840, 4, 48, 2160, 4 },
		.listed_sizes = { 48, 3840, 4, 48, 2160, 4 },
		.habits = SLVPU_FIXES_STRIDE | SLVPU_FIXES_SIZE | SLVPU_TAKES_ANY_FORMAT |
			  SLVPU_FORGETS_DEPTH,
		.depths = BIT(8) | BIT(10),
		.decode_mode = { SLVPU_FRAME_BASED, SLVPU_FRAME_BASED },
		.start_code = { SLVPU_ANNEX_B, SLVPU_ANNEX_B },
		.level.max = V4L2_MPEG_VIDEO_HEVC_LEVEL_5_1,
	},
	/* The Allwinner H6, which has all that this driver knows of HEVC. */
	[SLVPU_BOARD_CEDRUS] = {
		.driver = "cedrus",
		.formats = {
			{ V4L2_PIX_FMT_NV12, 1, 16, slvpu_cedrus_trailer },
			{ V4L2_PIX_FMT_NV12_32L32, 1, 32, slvpu_cedrus_trailer },
			{ V4L2_PIX_FMT_NV21, 1, 16, slvpu_cedrus_trailer },
			{ V4L2_PIX_FMT_YUV420, 1, 16, slvpu_cedrus_trailer },
			{ V4L2_PIX_FMT_YVU420, 1, 16, slvpu_cedrus_trailer },
		},
		.sizes = { 16, 4096, 1, 16, 2304, 1 },
		.stride_align = 16,
		.single_planar = true,
		.habits = SLVPU_FIXES_STRIDE | SLVPU_FIXES_SIZE | SLVPU_RESETS_AT_SEQUENCE |
			  SLVPU_DROPS_LOW_BITS,
		.depths = BIT(8) | BIT(9) | BIT(10),
		.mixed_depths = true,
		.decode_mode = { SLVPU_SLICE_BASED, SLVPU_SLICE_BASED },
		.start_code = { SLVPU_NO_START_CODE, SLVPU_NO_START_CODE },
		.slices = 1,
		.entry_points = 256,
	},
	[SLVPU_BOARD_MT8195] = {
		.driver = "mtk-vcodec-dec",
		.formats = {
			{ V4L2_PIX_FMT_MT2110T, 64, 64 },
			{ V4L2_PIX_FMT_MM21, 64, 64 },
		},
		.sizes = { 64, 4096, 1, 64, 2304, 1 },
		.listed_sizes = { 64, 4096, 16, 64, 2304, 16 },
		.habits = SLVPU_FIXES_STRIDE | SLVPU_TAKES_ANY_SIZE | SLVPU_TAKES_ANY_FORMAT |
			  SLVPU_KEEPS_DEPTH | SLVPU_STRIDE_IN_SAMPLES | SLVPU_NEEDS_BITSTREAM_SIZE,
		.depths = BIT(8) | BIT(10),
		.decode_mode = { SLVPU_FRAME_BASED, SLVPU_FRAME_BASED },
		.start_code = { SLVPU_ANNEX_B, SLVPU_ANNEX_B },
		.level.max = V4L2_MPEG_VIDEO_HEVC_LEVEL_5_2,
		.level.def = V4L2_MPEG_VIDEO_HEVC_LEVEL_4,
	},
	[SLVPU_BOARD_RPI5] = {
		.driver = "rpi-hevc-dec",
		.formats = {
			{ V4L2_PIX_FMT_NV12MT_COL128, 128, 8 },
			{ V4L2_PIX_FMT_NV12MT_10_COL128, 96, 8 },
			{ V4L2_PIX_FMT_NV12_COL128, 128, 16 },
			{ V4L2_PIX_FMT_NV12_10_COL128, 96, 16 },
		},
		.sizes = { 16, 4096, 1, 16, 4096, 1 },
		.listed_sizes = { 16, 4096, 4, 16, 4096, 4 },
		.habits = SLVPU_FIXES_STRIDE | SLVPU_TAKES_ANY_SIZE | SLVPU_LISTS_ALL_AT_FIRST |
			  SLVPU_RESETS_AT_SEQUENCE | SLVPU_SIZES_BY_SEQUENCE | SLVPU_KEEPS_CHOICE,
		.depths = BIT(8) | BIT(10),
		.decode_mode = { SLVPU_FRAME_BASED, SLVPU_FRAME_BASED },
		.start_code = { SLVPU_NO_START_CODE, SLVPU_ANNEX_B, .def = SLVPU_NO_START_CODE },
		.slices = 600,
		.level.max = V4L2_MPEG_VIDEO_HEVC_LEVEL_5_1,
		.level.def = V4L2_MPEG_VIDEO_HEVC_LEVEL_4_1,
	},
};

/* clang-format on */
