// SPDX-License-Identifier: MIT
#include <kselftest.h>
#include <string.h>

#include "tests/selftests/vvc_client.h"

#define GREY 128

/*
 * The header of a TRAIL unit, then slice data. At QP 32, cu_skip_flag is 1 from an offset of 349
 * on; ten bits of 1019 leave 321 of a range of 322 after it, which is end_of_slice_one_bit.
 */
static const uint8_t skipped_block[] = { 0x00, 0x01, 0xfe, 0xc0 };

/* Not const: setting a control writes its payload back. */
struct slvpu_ctrl_vvc_sps vvc_sps = {
	.flags = SLVPU_VVC_SPS_FLAG_REF_PIC_RESAMPLING,
	.sps_pic_width_max_in_luma_samples = VVC_COLUMNS * BLOCK_SIZE,
	.sps_pic_height_max_in_luma_samples = BLOCK_SIZE,
	.sps_chroma_format_idc = SLVPU_SAMPLING_420,
	.sps_log2_min_luma_coding_block_size_minus2 = 3,
	.max_num_merge_cand = 1,
};

static struct slvpu_ctrl_vvc_picture_header ph = {
	.flags = SLVPU_VVC_PH_FLAG_BDOF_DISABLED | SLVPU_VVC_PH_FLAG_DMVR_DISABLED |
		 SLVPU_VVC_PH_FLAG_PROF_DISABLED,
	.intra_slice_luma = { 5, 5, 5, 0 },
	.inter_slice = { 5, 5, 5, 0 },
};

struct vvc_picture vvc_copy(uint64_t reference, int ref_columns, uint64_t timestamp, int columns)
{
	struct vvc_picture p = {
		.timestamp = timestamp,
		.pps.flags = SLVPU_VVC_PPS_FLAG_RECT_SLICE,
		.pps.pps_pic_width_in_luma_samples = columns * BLOCK_SIZE,
		.pps.pps_pic_height_in_luma_samples = BLOCK_SIZE,
		.tiles = { columns, 1, .col_width = { 1, 1 }, .row_height = { 1 } },
		.subpic.rect = { 0, 0, columns, 1 },
		.decode.pic_order_cnt_val = timestamp,
		.decode.num_active_dpb_entries = 1,
		.num_slices = columns,
	};

	p.decode.dpb[0] = (struct slvpu_vvc_dpb_entry){
		.timestamp = reference * 1000,
		.pic_order_cnt_val = reference,
		.pps_pic_width_in_luma_samples = ref_columns * BLOCK_SIZE,
		.pps_pic_height_in_luma_samples = BLOCK_SIZE,
		.flags = reference == GENERATED ? SLVPU_VVC_DPB_FLAG_UNAVAILABLE : 0,
	};
	for (int i = 0; i < columns; i++)
		p.slices[i] = (struct slvpu_ctrl_vvc_slice_params){
			.bit_size = 8 * sizeof(skipped_block),
			.data_byte_offset = 2,
			.rect = { i, 0, 1, 1 },
			.sh_slice_type = SLVPU_VVC_SLICE_TYPE_P,
			.slice_qp_y = 32,
			.num_ref_idx_active = { 1 },
		};
	return p;
}

static int queue_slices(struct client *client, const struct vvc_picture *p, unsigned int first,
			unsigned int count)
{
	const struct {
		uint32_t id;
		const void *payload;
		size_t size;
	} controls[] = {
		{ SLVPU_CID_VVC_PPS, &p->pps, sizeof(p->pps) },
		{ SLVPU_CID_VVC_TILES, &p->tiles, sizeof(p->tiles) },
		{ SLVPU_CID_VVC_SUBPICS, &p->subpic, sizeof(p->subpic) },
		{ SLVPU_CID_VVC_PICTURE_HEADER, &ph, sizeof(ph) },
		{ SLVPU_CID_VVC_DECODE_PARAMS, &p->decode, sizeof(p->decode) },
		{ SLVPU_CID_VVC_SLICE_PARAMS, &p->slices[first], count * sizeof(*p->slices) },
	};
	uint32_t flags = first + count < p->num_slices ? V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF : 0;
	uint8_t *bitstream;
	int request = client_next_request(client, &bitstream);
	int ret = request < 0 ? request : 0;

	for (unsigned int i = 0; !ret && i < ARRAY_SIZE(controls); i++)
		ret = client_set_control(client, request, controls[i].id, controls[i].payload,
					 controls[i].size);
	for (unsigned int i = 0; !ret && i < count; i++)
		memcpy(bitstream + i * sizeof(skipped_block), skipped_block, sizeof(skipped_block));
	if (!ret)
		ret = client_attach_bitstream(client, count * sizeof(skipped_block), p->timestamp,
					      flags);
	return ret ?: client_queue(client);
}

int vvc_decode(struct client *client, struct vvc_picture p)
{
	unsigned int step = client->slice_based ? 1 : p.num_slices;
	int wrong = 0, ret = 0;
	struct frame frame;

	for (unsigned int i = 0; !ret && i < p.num_slices; i += step)
		ret = queue_slices(client, &p, i, step);
	ret = ret ?: client_receive(client, &frame);
	if (ret || frame.failed)
		return ret ?: FLAGGED;
	for (unsigned int y = 0; y < BLOCK_SIZE * 3 / 2; y++)
		for (unsigned int x = 0; x < p.pps.pps_pic_width_in_luma_samples; x++)
			wrong += frame.pixels.data[y * frame.pixels.stride + x] != GREY;
	return wrong ? SILENTLY_WRONG : EXACT;
}

int vvc_decode_stream(struct client *client, unsigned int pictures)
{
	int ret = 0;

	for (unsigned int i = GENERATED; !ret && i < pictures; i++)
		ret = vvc_decode(client, vvc_copy(i, VVC_COLUMNS, i + 1, VVC_COLUMNS));
	return ret;
}

int vvc_begin(struct client *client, bool slice_based)
{
	struct v4l2_pix_format coded = {
		.width = VVC_COLUMNS * BLOCK_SIZE,
		.height = BLOCK_SIZE,
		.pixelformat = SLVPU_PIX_FMT_VVC_SLICE,
	};
	int ret = client_open(client);

	client->slice_based = slice_based;
	ret = ret ?: client_set_format(client, client->src_type, &coded);
	ret = ret ?: client_set_sps(client, SLVPU_CID_VVC_SPS, &vvc_sps, sizeof(vvc_sps));
	ret = ret ?: client_set_menu(client, SLVPU_CID_VVC_DECODE_MODE, !slice_based);
	ret = ret ?: client_set_menu(client, SLVPU_CID_VVC_START_CODE, 0);
	return ret ?: client_start(client);
}
