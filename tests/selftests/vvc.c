// SPDX-License-Identifier: MIT
/*
 * The VVC controls, through the uAPI alone. Every 32x32 block is a tile and a P slice that copies
 * its reference, and the first reference is one that the decoder generates: so all is mid-grey.
 */

#include <kselftest_harness.h>

#include "tests/selftests/client.h"

#define COLUMNS 2
#define GREY 128
#define GENERATED 0

/*
 * The header of a TRAIL unit, then slice data. At QP 32, cu_skip_flag is 1 from an offset of 349
 * on; ten bits of 1019 leave 321 of a range of 322 after it, which is end_of_slice_one_bit.
 */
static const uint8_t skipped_block[] = { 0x00, 0x01, 0xfe, 0xc0 };

/* Not const: setting a control writes its payload back. */
static struct slvpu_ctrl_vvc_sps sps = {
	.flags = SLVPU_VVC_SPS_FLAG_REF_PIC_RESAMPLING,
	.sps_pic_width_max_in_luma_samples = COLUMNS * BLOCK_SIZE,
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

struct vvc_picture {
	uint64_t timestamp;
	struct slvpu_ctrl_vvc_pps pps;
	struct slvpu_ctrl_vvc_tiles tiles;
	struct slvpu_ctrl_vvc_subpic subpic;
	struct slvpu_ctrl_vvc_decode_params decode;
	unsigned int num_slices;
	struct slvpu_ctrl_vvc_slice_params slices[COLUMNS];
};

/* Timestamps are in microseconds, and serve as order counts too. */
static struct vvc_picture copy_of(uint64_t reference, int ref_columns, uint64_t timestamp,
				  int columns)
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

/* Return: an &enum outcome, or an error. */
static int decode(struct client *client, struct vvc_picture p)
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

/* clang-format off */
FIXTURE(vvc) { struct client client; };
FIXTURE_VARIANT(vvc) { bool slice_based; };
FIXTURE_VARIANT_ADD(vvc, frames) { .slice_based = false };
FIXTURE_VARIANT_ADD(vvc, slices) { .slice_based = true };
/* clang-format on */

FIXTURE_SETUP(vvc)
{
	struct client *client = &self->client;
	struct v4l2_pix_format coded = {
		.width = COLUMNS * BLOCK_SIZE,
		.height = BLOCK_SIZE,
		.pixelformat = SLVPU_PIX_FMT_VVC_SLICE,
	};

	ASSERT_EQ(0, client_open(client));
	ASSERT_EQ(0, client_set_format(client, client->src_type, &coded));
	ASSERT_EQ(SLVPU_PIX_FMT_VVC_SLICE, coded.pixelformat);
	ASSERT_EQ(0, client_set_sps(client, SLVPU_CID_VVC_SPS, &sps, sizeof(sps)));
	ASSERT_EQ(V4L2_PIX_FMT_NV12, client->format.pixelformat);
	ASSERT_EQ(0, client_set_menu(client, SLVPU_CID_VVC_DECODE_MODE, !variant->slice_based));
	ASSERT_EQ(0, client_set_menu(client, SLVPU_CID_VVC_START_CODE, 0));
	client->slice_based = variant->slice_based;
	ASSERT_EQ(0, client_start(client));
}

/* Whatever the test did, every request completes and the next picture is exact. */
FIXTURE_TEARDOWN(vvc)
{
	EXPECT_EQ(0, client_wait_for_requests(&self->client));
	EXPECT_EQ(EXACT, decode(&self->client, copy_of(GENERATED, 2, 9, 2)));
	EXPECT_EQ(0, client_stream(&self->client, self->client.src_type, false));
	EXPECT_EQ(0, client_stream(&self->client, self->client.dst_type, false));
	client_close(&self->client);
}

TEST_F(vvc, a_generated_reference_is_grey_and_no_error)
{
	ASSERT_EQ(EXACT, decode(&self->client, copy_of(GENERATED, 2, 1, 2)));
	EXPECT_EQ(EXACT, decode(&self->client, copy_of(1, 2, 2, 2)));
}

TEST_F(vvc, the_size_changes_within_the_buffers_of_a_sequence)
{
	ASSERT_EQ(EXACT, decode(&self->client, copy_of(GENERATED, 2, 1, 2)));
	EXPECT_EQ(EXACT, decode(&self->client, copy_of(1, 2, 2, 1)));
	EXPECT_EQ(EXACT, decode(&self->client, copy_of(2, 1, 3, 2)));
}

TEST_F(vvc, an_unknown_timestamp_is_flagged_and_the_flag_spreads)
{
	EXPECT_EQ(FLAGGED, decode(&self->client, copy_of(1, 2, 2, 2)));
	EXPECT_EQ(FLAGGED, decode(&self->client, copy_of(2, 2, 3, 2)));
}

TEST_F(vvc, a_reference_of_another_size_than_its_entry_is_flagged)
{
	ASSERT_EQ(EXACT, decode(&self->client, copy_of(GENERATED, 1, 1, 1)));
	EXPECT_EQ(FLAGGED, decode(&self->client, copy_of(1, 2, 2, 2)));
}

TEST_F(vvc, a_missing_slice_is_flagged)
{
	struct vvc_picture p = copy_of(GENERATED, 2, 1, 2);

	p.num_slices = 1;
	EXPECT_EQ(FLAGGED, decode(&self->client, p));
}

TEST_F(vvc, overlapping_slices_are_flagged)
{
	struct vvc_picture p = copy_of(GENERATED, 2, 1, 2);

	p.slices[1].rect.x = 0;
	EXPECT_EQ(FLAGGED, decode(&self->client, p));
}

TEST_F(vvc, a_truncated_slice_is_flagged)
{
	struct vvc_picture p = copy_of(GENERATED, 2, 1, 2);

	p.slices[1].bit_size -= 8;
	EXPECT_EQ(FLAGGED, decode(&self->client, p));
}

TEST_F(vvc, a_slice_past_the_payload_fails_its_request)
{
	struct vvc_picture p = copy_of(GENERATED, 2, 1, 2);

	p.slices[1].bit_size += 8;
	EXPECT_EQ(FLAGGED, decode(&self->client, p));
	ASSERT_EQ(0, client_wait_for_requests(&self->client));
	EXPECT_EQ(1, self->client.failed_requests);
}

TEST_F(vvc, an_sps_of_12_bits_is_refused_when_it_is_set)
{
	struct slvpu_ctrl_vvc_sps deep = sps;

	deep.sps_bitdepth_minus8 = 4;
	EXPECT_EQ(-EINVAL, client_set_sps(&self->client, SLVPU_CID_VVC_SPS, &deep, sizeof(deep)));
}

TEST_HARNESS_MAIN
