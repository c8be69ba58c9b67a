/* SPDX-License-Identifier: MIT */
/* All that the command knows about each codec. The library knows the rest. */
#ifndef USERSPACE_CLI_CODECS_H
#define USERSPACE_CLI_CODECS_H

#include <libavcodec/codec_id.h>

#include "userspace/cli/input/mp4.h"
#include "userspace/include/slvpu.h"

/* For help and messages. */
#define ANY_CODEC "HEVC or VVC"
#define NOT_OURS "not an " ANY_CODEC " stream"

/**
 * struct known_codec - a codec
 * @name: for people
 * @av_id: what libavformat calls it
 * @stream_type: its type in a transport stream, if some libavformat does not know that; else 0
 * @mp4: its boxes in an MP4 file, if some libavformat does not know them; else NULL
 * @block_kinds: a bit for each &enum slvpu_block_kind that it has
 * @intra_angles: the size of intraPredAngle, for the modes from horizontal to diagonal
 */
struct known_codec {
	const char *name;
	enum AVCodecID av_id;
	uint8_t stream_type;
	const struct mp4_boxes *mp4;
	uint32_t block_kinds;
	const uint8_t *intra_angles;
};

/* By &enum slvpu_codec. */
extern const struct known_codec known_codecs[];
extern const size_t known_codec_count;

#endif
