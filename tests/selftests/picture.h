/* SPDX-License-Identifier: MIT */
/*
 * HEVC pictures whose pixels are known without a decoder, and their controls. Every 32x32 block is
 * a slice of its own: raw PCM samples in an intra picture, a copy of the reference in an inter one.
 */
#ifndef TESTS_SELFTESTS_PICTURE_H
#define TESTS_SELFTESTS_PICTURE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "uapi/slvpu-controls.h"
#include "uapi/slvpu-formats.h"

#define BLOCK_SIZE 32
#define PICTURE_MAX_SLICES 64
#define SLICE_MAX_SIZE (3 * BLOCK_SIZE * BLOCK_SIZE + 16)

/* The width and the height are multiples of BLOCK_SIZE. */
struct sequence {
	int width;
	int height;
	enum slvpu_sampling sampling;
	int depth;
};

/* Each slice is a NAL unit without its start code, and its parameters count none. */
struct picture {
	uint64_t timestamp;
	struct v4l2_ctrl_hevc_sps sps;
	struct v4l2_ctrl_hevc_pps pps;
	struct v4l2_ctrl_hevc_decode_params decode;
	unsigned int num_slices;
	struct v4l2_ctrl_hevc_slice_params slices[PICTURE_MAX_SLICES];
	uint8_t data[PICTURE_MAX_SLICES][SLICE_MAX_SIZE];
};

/* Where decoded pixels are, in one of the YCbCr capture formats. */
struct pixels {
	const uint8_t *data;
	uint32_t stride;
	uint32_t height;
};

/* A sequence of four blocks. */
extern const struct sequence small_sequence;

struct v4l2_ctrl_hevc_sps sequence_sps(const struct sequence *sequence);

/* Both return the thread's one picture. Timestamps are in microseconds; a seed picks a pattern. */
struct picture *intra_picture(const struct sequence *sequence, uint64_t timestamp, uint32_t seed);
struct picture *inter_picture(const struct sequence *sequence, uint64_t timestamp,
			      uint64_t reference);

/* The top 8 bits of a pattern's sample; the others are zero. Components are Y, Cb and Cr. */
uint8_t pattern_sample(uint32_t seed, int component, int x, int y);

/* How many samples in a hundred are the pattern's, rounded down. */
int pattern_percent(const struct pixels *pixels, const struct sequence *sequence, uint32_t seed);

#endif
