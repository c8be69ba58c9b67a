// SPDX-License-Identifier: MIT
/* What is refused when a control is set, and what the VPS controls do to requests. */

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"

#define SET(id, payload) client_set_control(&self->client, -1, id, &(payload), sizeof(payload))

/* The same for 32- and 64-bit programs. */
_Static_assert(sizeof(struct slvpu_ctrl_hevc_vps) == 80, "ABI");
_Static_assert(sizeof(struct slvpu_ctrl_hevc_layer_set) == 8, "ABI");
_Static_assert(sizeof(struct slvpu_ctrl_hevc_hrd) == 48, "ABI");
_Static_assert(sizeof(struct slvpu_ctrl_hevc_cpb) == 20, "ABI");
_Static_assert(sizeof(struct slvpu_ctrl_hevc_range_params) == 32, "ABI");
_Static_assert(sizeof(struct slvpu_ctrl_hevc_range_slice_params) == 208, "ABI");

static const struct sequence *const small = &small_sequence;

/* clang-format off */
FIXTURE(controls) { struct client client; struct slvpu_ctrl_hevc_vps vps; };
/* clang-format on */

FIXTURE_SETUP(controls)
{
	ASSERT_EQ(0, client_begin(&self->client, small));
	self->vps = (struct slvpu_ctrl_hevc_vps){
		.vps_max_sub_layers_minus1 = 1,
		.vps_max_dec_pic_buffering_minus1 = { 1, 1 },
		.num_layer_sets = 1,
	};
}

FIXTURE_TEARDOWN(controls)
{
	client_close(&self->client);
}

TEST_F(controls, ours_report_their_types_in_the_driver_range)
{
	for (uint32_t id = SLVPU_CID_HEVC_VPS; id <= SLVPU_CID_HEVC_RANGE_SLICE_PARAMS; id++) {
		struct v4l2_query_ext_ctrl query = { .id = id };

		ASSERT_EQ(0, try_ioctl(self->client.video, VIDIOC_QUERY_EXT_CTRL, &query));
		EXPECT_EQ(SLVPU_CTRL_TYPE(id), query.type);
		EXPECT_TRUE(V4L2_CTRL_DRIVER_PRIV(id));
	}
}

TEST_F(controls, an_sps_must_fit_the_formats)
{
	struct v4l2_ctrl_hevc_sps sps = sequence_sps(small);

	sps.pic_width_in_luma_samples = 96;
	EXPECT_EQ(-EINVAL, SET(V4L2_CID_STATELESS_HEVC_SPS, sps));
	sps = sequence_sps(small);
	sps.chroma_format_idc = 4;
	EXPECT_EQ(-EINVAL, SET(V4L2_CID_STATELESS_HEVC_SPS, sps));
	sps.chroma_format_idc = 2;
	EXPECT_EQ(-EBUSY, SET(V4L2_CID_STATELESS_HEVC_SPS, sps));
}

TEST_F(controls, a_faulty_vps_is_refused_when_it_is_set)
{
	struct slvpu_ctrl_hevc_layer_set sets[] = { { 1 }, { 3 }, { 3 } };
	struct slvpu_ctrl_hevc_hrd hrd[2] = { 0 };

	EXPECT_EQ(-EINVAL, SET(SLVPU_CID_HEVC_LAYER_SETS, sets));
	EXPECT_EQ(-EINVAL, SET(SLVPU_CID_HEVC_HRD, hrd));
	self->vps.reserved[3] = 1;
	EXPECT_EQ(-EINVAL, SET(SLVPU_CID_HEVC_VPS, self->vps));
}

TEST_F(controls, a_vps_with_all_its_lists_is_accepted)
{
	struct slvpu_ctrl_hevc_layer_set sets[] = { { 1 }, { 3 } };
	struct slvpu_ctrl_hevc_hrd hrd = { .flags = SLVPU_HEVC_HRD_FLAG_NAL_PARAMETERS_PRESENT };
	struct slvpu_ctrl_hevc_cpb cpbs[2] = { 0 };

	self->vps.flags = SLVPU_HEVC_VPS_FLAG_TIMING_INFO_PRESENT;
	self->vps.vps_num_units_in_tick = 1;
	self->vps.vps_time_scale = 25;
	self->vps.vps_max_layers_minus1 = 1;
	self->vps.vps_max_layer_id = 1;
	self->vps.num_layer_sets = 2;
	self->vps.vps_num_hrd_parameters = 1;
	ASSERT_EQ(0, SET(SLVPU_CID_HEVC_VPS, self->vps));
	ASSERT_EQ(0, SET(SLVPU_CID_HEVC_LAYER_SETS, sets));
	ASSERT_EQ(0, SET(SLVPU_CID_HEVC_HRD, hrd));
	EXPECT_EQ(FLAGGED, client_decode(&self->client, intra_picture(small, 1, 5), 5));
	ASSERT_EQ(0, SET(SLVPU_CID_HEVC_CPB, cpbs));
	EXPECT_EQ(EXACT, client_decode(&self->client, intra_picture(small, 2, 5), 5));
}

TEST_F(controls, slices_above_the_operation_point_are_refused)
{
	struct picture *picture = intra_picture(small, 1, 5);

	picture->slices[0].nuh_temporal_id_plus1 = 2;
	ASSERT_EQ(0, SET(SLVPU_CID_HEVC_VPS, self->vps));
	EXPECT_EQ(FLAGGED, client_decode(&self->client, picture, 5));
	self->vps.target_temporal_id = 1;
	ASSERT_EQ(0, SET(SLVPU_CID_HEVC_VPS, self->vps));
	EXPECT_EQ(EXACT, client_decode(&self->client, picture, 5));
}

TEST_F(controls, an_sps_that_exceeds_the_vps_decodes_once_the_vps_is_withdrawn)
{
	struct picture *picture = intra_picture(small, 1, 5);

	picture->sps.sps_max_dec_pic_buffering_minus1 = 2;
	ASSERT_EQ(0, SET(SLVPU_CID_HEVC_VPS, self->vps));
	EXPECT_EQ(FLAGGED, client_decode(&self->client, picture, 5));
	memset(&self->vps, 0, sizeof(self->vps));
	ASSERT_EQ(0, SET(SLVPU_CID_HEVC_VPS, self->vps));
	EXPECT_EQ(EXACT, client_decode(&self->client, picture, 5));
}

TEST_F(controls, range_extensions_of_slices_must_match_them_in_number)
{
	struct slvpu_ctrl_hevc_range_params range = {
		.flags = SLVPU_HEVC_RANGE_FLAG_HIGH_PRECISION_OFFSETS,
	};
	struct slvpu_ctrl_hevc_range_slice_params slices[4] = { 0 };

	ASSERT_EQ(0, SET(SLVPU_CID_HEVC_RANGE_PARAMS, range));
	EXPECT_EQ(FLAGGED, client_decode(&self->client, intra_picture(small, 1, 5), 5));
	ASSERT_EQ(0, SET(SLVPU_CID_HEVC_RANGE_SLICE_PARAMS, slices));
	EXPECT_EQ(EXACT, client_decode(&self->client, intra_picture(small, 2, 5), 5));
}

TEST_HARNESS_MAIN
