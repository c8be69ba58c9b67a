// SPDX-License-Identifier: MIT
#include <string.h>

#include "tests/lib/writer.h"
#include "tests/selftests/header.h"

#define NAL_HEADER_SIZE 2

static size_t bits_written(const struct writer *w)
{
	return 8 * w->size + w->pending_bits;
}

/* 7.3.7. The last set of the SPS is taken to have two pictures, and neither is kept. */
static void put_predicted_set(struct writer *w)
{
	put_u(w, 1, 1); /* inter_ref_pic_set_prediction_flag */
	put_ue(w, 0); /* delta_idx_minus1 */
	put_u(w, 1, 1); /* delta_rps_sign */
	put_ue(w, 0); /* abs_delta_rps_minus1 */
	put_u(w, 4, 0); /* used_by_curr_pic_flag and use_delta_flag, twice */
	put_u(w, 1, 1); /* used_by_curr_pic_flag */
}

static void put_explicit_set(struct writer *w, int num_negative_pics)
{
	put_ue(w, num_negative_pics);
	put_ue(w, 0); /* num_positive_pics */
	for (int i = 0; i < num_negative_pics; i++) {
		put_ue(w, 0); /* delta_poc_s0_minus1 */
		put_u(w, 1, 1); /* used_by_curr_pic_s0_flag */
	}
}

/* Return: short_term_ref_pic_set_size. */
static size_t put_set(struct writer *w, const struct header *header)
{
	size_t start;

	put_u(w, 1, header->set == SET_OF_SPS); /* short_term_ref_pic_set_sps_flag */
	if (header->set == SET_OF_SPS) {
		put_u(w, ceil_log2(SETS_IN_SPS), 2); /* short_term_ref_pic_set_idx */
		return 0;
	}
	start = bits_written(w);
	if (header->set == SET_PREDICTED)
		put_predicted_set(w);
	else
		put_explicit_set(w, 1 + header->second_reference);
	return bits_written(w) - start;
}

static void put_inter_fields(struct writer *w, struct v4l2_ctrl_hevc_slice_params *slice,
			     const struct header *header)
{
	slice->slice_pic_order_cnt = header->reference_count + 1;
	put_u(w, 4, slice->slice_pic_order_cnt); /* slice_pic_order_cnt_lsb */
	slice->short_term_ref_pic_set_size = put_set(w, header);
	put_u(w, 1, 0); /* slice_temporal_mvp_enabled_flag */
	put_u(w, 1, 0); /* num_ref_idx_active_override_flag */
	put_ue(w, slice->five_minus_max_num_merge_cand);
}

/* 7.3.6.1 */
static void put_header(struct writer *w, const struct picture *picture,
		       struct v4l2_ctrl_hevc_slice_params *slice, const struct header *header)
{
	bool idr = picture->decode.flags & V4L2_HEVC_DECODE_PARAM_FLAG_IDR_PIC;

	put_u(w, 1, !slice->slice_segment_addr); /* first_slice_segment_in_pic_flag */
	if (idr)
		put_u(w, 1, 0); /* no_output_of_prior_pics_flag */
	put_ue(w, 0); /* slice_pic_parameter_set_id */
	if (slice->slice_segment_addr)
		put_u(w, ceil_log2(picture->num_slices), slice->slice_segment_addr);
	put_ue(w, slice->slice_type);
	if (!idr)
		put_inter_fields(w, slice, header);
	put_se(w, slice->slice_qp_delta);
	if (picture->pps.flags & V4L2_HEVC_PPS_FLAG_TILES_ENABLED)
		put_ue(w, 0); /* num_entry_point_offsets */
	if (header->zeros)
		put_ue(w, header->zeros); /* slice_segment_header_extension_length */
	for (unsigned int i = 0; i < header->zeros; i++)
		put_u(w, 8, 0);
	finish(w);
}

static size_t count_emulation_prevention(const struct writer *w)
{
	size_t count = 0;

	for (size_t i = 2; i < w->size; i++)
		count += !memcmp(w->bytes + i - 2, "\0\0\3", 3);
	return count;
}

static void add_header(struct picture *picture, unsigned int index, const struct header *header)
{
	struct v4l2_ctrl_hevc_slice_params *slice = &picture->slices[index];
	uint8_t *data = picture->data[index] + NAL_HEADER_SIZE;
	struct writer w = {};

	put_header(&w, picture, slice, header);
	memmove(data + w.size, data, slice->bit_size / 8 - NAL_HEADER_SIZE);
	memcpy(data, w.bytes, w.size);
	slice->bit_size += 8 * w.size;
	slice->data_byte_offset += w.size - count_emulation_prevention(&w);
}

struct picture *add_headers(struct picture *picture, struct header header)
{
	struct v4l2_ctrl_hevc_decode_params *decode = &picture->decode;

	if (header.set != SET_EXPLICIT)
		picture->sps.num_short_term_ref_pic_sets = SETS_IN_SPS;
	if (header.zeros)
		picture->pps.flags |= V4L2_HEVC_PPS_FLAG_SLICE_SEGMENT_HEADER_EXTENSION_PRESENT;
	picture->pps.flags |= V4L2_HEVC_PPS_FLAG_DEBLOCKING_FILTER_CONTROL_PRESENT;
	for (unsigned int i = 0; i < picture->num_slices; i++)
		add_header(picture, i, &header);

	decode->pic_order_cnt_val = picture->slices[0].slice_pic_order_cnt;
	decode->dpb[0].pic_order_cnt_val = header.reference_count;
	decode->short_term_ref_pic_set_size = picture->slices[0].short_term_ref_pic_set_size;
	decode->num_delta_pocs_of_ref_rps_idx = header.set == SET_PREDICTED ? 2 : 0;
	return picture;
}
