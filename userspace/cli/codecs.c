// SPDX-License-Identifier: MIT
#include "userspace/cli/codecs.h"
#include "userspace/include/slvpu-coding.h"
#include "userspace/lib/base/util.h"

#define KIND(name) (1U << SLVPU_BLOCK_##name)
#define COMMON_KINDS (KIND(CONCEALED) | KIND(INTRA) | KIND(INTER) | KIND(MERGE) | KIND(SKIP))

static const uint8_t hevc_angles[] = { 0, 2, 5, 9, 13, 17, 21, 26, 32 };
static const uint8_t vvc_angles[] = { 0, 1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 23, 26, 29, 32 };

/* ISO/IEC 14496-15. The record's box opens with a version and flags. */
static const struct mp4_boxes vvc_boxes = {
	.sample_entry = { { "vvc1", "vvi1" }, MP4_VISUAL_ENTRY_FIELDS },
	.record = { { "vvcC" }, 4 },
};

const struct known_codec known_codecs[] = {
	[SLVPU_CODEC_HEVC] = {
		.name = "HEVC",
		.av_id = AV_CODEC_ID_HEVC,
		.block_kinds = COMMON_KINDS | KIND(PCM),
		.intra_angles = hevc_angles,
	},
	[SLVPU_CODEC_VVC] = {
		.name = "VVC",
		.av_id = AV_CODEC_ID_VVC,
		.stream_type = 0x33,
		.mp4 = &vvc_boxes,
		.block_kinds = COMMON_KINDS | KIND(MATRIX) | KIND(COPY) | KIND(PALETTE),
		.intra_angles = vvc_angles,
	},
};

const size_t known_codec_count = ARRAY_SIZE(known_codecs);
