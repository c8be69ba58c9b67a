// SPDX-License-Identifier: MIT
/*
 * With one coding unit to a slice, CABAC starts afresh each time, and its few bins are always the
 * same bytes. They are worked out from H.265 9.3 for SliceQpY 26; the decoder starts with a range
 * of 510 and reads a 9-bit offset. The slices have no header until add_headers() gives them one.
 */

#include <string.h>

#include "tests/selftests/picture.h"

#define NAL_TRAIL_R 1
#define NAL_IDR_N_LP 20
#define NAL_HEADER_SIZE 2

/* Offset 269: part_mode 2Nx2N is the likelier bin and leaves 270; pcm_flag is 1 from 268 up. */
static const uint8_t pcm_start[] = { 0x86, 0x80 };

/* Offset 509: end_of_slice_segment_flag is 1 from 508 up. */
static const uint8_t slice_end[] = { 0xfe, 0x80 };

/*
 * Offset 509: cu_skip_flag is the less likely bin, from 400 up, and leaves 109 of 110. Two more set
 * bits make that 439 of 440, which ends the slice. The only merge candidate is the zero vector.
 */
static const uint8_t skipped_block[] = { 0xfe, 0xe0 };

const struct sequence small_sequence = { 64, 64, SLVPU_SAMPLING_420, 8 };

static _Thread_local struct picture picture;

uint8_t pattern_sample(uint32_t seed, int component, int x, int y)
{
	uint32_t mix = (seed * 3 + component + 1) * 0x9e3779b1U + y * 0x85ebca6bU + x * 0xc2b2ae35U;

	/* Samples above 3 never call for emulation prevention. */
	return 4 + (mix ^ mix >> 15) * 0x2c1b3c6dU / 65536 % 252;
}

static int components(const struct sequence *sequence)
{
	return sequence->sampling == SLVPU_SAMPLING_400 ? 1 : 3;
}

static int shift_x(const struct sequence *sequence, int component)
{
	return component && sequence->sampling != SLVPU_SAMPLING_444;
}

static int shift_y(const struct sequence *sequence, int component)
{
	return component && sequence->sampling == SLVPU_SAMPLING_420;
}

struct v4l2_ctrl_hevc_sps sequence_sps(const struct sequence *sequence)
{
	return (struct v4l2_ctrl_hevc_sps){
		.pic_width_in_luma_samples = sequence->width,
		.pic_height_in_luma_samples = sequence->height,
		.chroma_format_idc = sequence->sampling,
		.bit_depth_luma_minus8 = sequence->depth - 8,
		.bit_depth_chroma_minus8 = sequence->depth - 8,
		.sps_max_dec_pic_buffering_minus1 = 1,
		.log2_min_luma_coding_block_size_minus3 = 2,
		.log2_diff_max_min_luma_transform_block_size = 3,
		.pcm_sample_bit_depth_luma_minus1 = 7,
		.pcm_sample_bit_depth_chroma_minus1 = 7,
		.log2_min_pcm_luma_coding_block_size_minus3 = 2,
		.flags = V4L2_HEVC_SPS_FLAG_PCM_ENABLED |
			 V4L2_HEVC_SPS_FLAG_SPS_TEMPORAL_MVP_ENABLED,
	};
}

static void append(unsigned int slice, const void *bytes, size_t size)
{
	memcpy(picture.data[slice] + picture.slices[slice].bit_size / 8, bytes, size);
	picture.slices[slice].bit_size += size * 8;
}

static void begin_picture(const struct sequence *sequence, uint64_t timestamp, int nal_type)
{
	const uint8_t header[NAL_HEADER_SIZE] = { nal_type << 1, 1 };

	picture.timestamp = timestamp;
	picture.sps = sequence_sps(sequence);
	picture.pps = (struct v4l2_ctrl_hevc_pps){
		.flags = V4L2_HEVC_PPS_FLAG_PPS_DISABLE_DEBLOCKING_FILTER,
	};
	picture.num_slices = sequence->width / BLOCK_SIZE * (sequence->height / BLOCK_SIZE);
	for (unsigned int i = 0; i < picture.num_slices; i++) {
		picture.slices[i] = (struct v4l2_ctrl_hevc_slice_params){
			.data_byte_offset = NAL_HEADER_SIZE,
			.nal_unit_type = nal_type,
			.nuh_temporal_id_plus1 = 1,
			.five_minus_max_num_merge_cand = 4,
			.slice_segment_addr = i,
			.flags = V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_DEBLOCKING_FILTER_DISABLED |
				 V4L2_HEVC_SLICE_PARAMS_FLAG_COLLOCATED_FROM_L0,
		};
		append(i, header, sizeof(header));
	}
}

static void append_samples(const struct sequence *sequence, unsigned int slice, uint32_t seed,
			   int component)
{
	int width = BLOCK_SIZE >> shift_x(sequence, component);
	int height = BLOCK_SIZE >> shift_y(sequence, component);
	int columns = sequence->width / BLOCK_SIZE;
	int left = (int)slice % columns * width, top = (int)slice / columns * height;
	uint8_t line[BLOCK_SIZE];

	for (int y = 0; y < height; y++) {
		for (int x = 0; x < width; x++)
			line[x] = pattern_sample(seed, component, left + x, top + y);
		append(slice, line, width);
	}
}

struct picture *intra_picture(const struct sequence *sequence, uint64_t timestamp, uint32_t seed)
{
	begin_picture(sequence, timestamp, NAL_IDR_N_LP);
	picture.decode = (struct v4l2_ctrl_hevc_decode_params){
		.flags = V4L2_HEVC_DECODE_PARAM_FLAG_IRAP_PIC | V4L2_HEVC_DECODE_PARAM_FLAG_IDR_PIC,
	};
	for (unsigned int i = 0; i < picture.num_slices; i++) {
		picture.slices[i].slice_type = V4L2_HEVC_SLICE_TYPE_I;
		append(i, pcm_start, sizeof(pcm_start));
		for (int component = 0; component < components(sequence); component++)
			append_samples(sequence, i, seed, component);
		append(i, slice_end, sizeof(slice_end));
	}
	return &picture;
}

struct picture *inter_picture(const struct sequence *sequence, uint64_t timestamp,
			      uint64_t reference)
{
	begin_picture(sequence, timestamp, NAL_TRAIL_R);
	picture.decode = (struct v4l2_ctrl_hevc_decode_params){
		.pic_order_cnt_val = (int32_t)timestamp,
		.num_active_dpb_entries = 1,
		.num_poc_st_curr_before = 1,
		.dpb[0] = { .timestamp = reference * 1000,
			    .pic_order_cnt_val = (int32_t)reference },
	};
	for (unsigned int i = 0; i < picture.num_slices; i++) {
		picture.slices[i].slice_type = V4L2_HEVC_SLICE_TYPE_P;
		picture.slices[i].slice_pic_order_cnt = (int32_t)timestamp;
		append(i, skipped_block, sizeof(skipped_block));
	}
	return &picture;
}

static bool sample_matches(const struct pixels *pixels, const struct sequence *sequence,
			   int component, int x, int y, uint8_t expected)
{
	size_t bytes = sequence->depth > 8 ? 2 : 1;
	const uint8_t *sample = pixels->data;
	size_t stride = pixels->stride;

	if (component) {
		sample += stride * pixels->height;
		stride <<= sequence->sampling == SLVPU_SAMPLING_444;
		x = 2 * x + component - 1;
	}
	sample += y * stride + x * bytes;
	return sample[bytes - 1] == expected && (bytes == 1 || !sample[0]);
}

int pattern_percent(const struct pixels *pixels, const struct sequence *sequence, uint32_t seed)
{
	int matches = 0, total = 0;

	for (int c = 0; c < components(sequence); c++)
		for (int y = 0; y < sequence->height >> shift_y(sequence, c); y++)
			for (int x = 0; x < sequence->width >> shift_x(sequence, c); x++, total++)
				matches += sample_matches(pixels, sequence, c, x, y,
							  pattern_sample(seed, c, x, y));
	return total ? 100 * matches / total : 0;
}
