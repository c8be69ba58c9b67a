// SPDX-License-Identifier: MIT
/* The values that other decoders read from HEVC's controls, and the quirks of their drivers. */
#include <stdio.h>
#include <string.h>

#include "tests/lib/jobs.h"
#include "tests/lib/writer.h"
#include "userspace/lib/backends/v4l2/quirks.h"
#include "userspace/lib/hevc/job.h"

#define TILES V4L2_HEVC_PPS_FLAG_TILES_ENABLED

/* 11 by 7 CTBs of 16, of which the last are cut. */
static const struct v4l2_ctrl_hevc_sps small_sps = {
	.pic_width_in_luma_samples = 168,
	.pic_height_in_luma_samples = 104,
	.log2_diff_max_min_luma_coding_block_size = 1,
	.chroma_format_idc = 1,
};

/* (6-3) and (6-4) */
static void every_tile_has_its_size(void **state)
{
	struct v4l2_ctrl_hevc_pps pps = { .num_tile_columns_minus1 = 3,
					  .num_tile_rows_minus1 = 1,
					  .flags = TILES | V4L2_HEVC_PPS_FLAG_UNIFORM_SPACING };

	hevc_fill_tile_sizes(&pps, &small_sps);
	assert_memory_equal(pps.column_width_minus1, "\1\2\2\2\0", 5);
	assert_memory_equal(pps.row_height_minus1, "\2\3\0", 3);

	pps = (struct v4l2_ctrl_hevc_pps){ .num_tile_columns_minus1 = 2,
					   .column_width_minus1 = { 0, 5 },
					   .flags = TILES };
	hevc_fill_tile_sizes(&pps, &small_sps);
	assert_memory_equal(pps.column_width_minus1, "\0\5\3\0", 4);
	assert_memory_equal(pps.row_height_minus1, "\6\0", 2);
}

static void add_up_tiles(void *count, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_sps *sps = JOB_CONTROL(job, SPS);
	const struct v4l2_ctrl_hevc_pps *pps = JOB_CONTROL(job, PPS);
	int width = 0, height = 0;

	if (!(pps->flags & TILES))
		return;
	for (int i = 0; i <= pps->num_tile_columns_minus1; i++)
		width += pps->column_width_minus1[i] + 1;
	for (int i = 0; i <= pps->num_tile_rows_minus1; i++)
		height += pps->row_height_minus1[i] + 1;
	assert_int_equal(width, slvpu_hevc_ctbs(sps, sps->pic_width_in_luma_samples));
	assert_int_equal(height, slvpu_hevc_ctbs(sps, sps->pic_height_in_luma_samples));
	++*(int *)count;
}

static void the_tiles_of_a_job_cover_its_picture(void **state)
{
	int count = 0;

	for_each_vector_job("hevc/main/tiles-*", add_up_tiles, &count);
	assert_int_not_equal(count, 0);
}

/* The set {-2, +4}, of which -2 is only kept, and a set that is predicted from it. */
static void sets_are_sent_as_they_are_coded(void **state)
{
	const struct v4l2_ctrl_hevc_ext_sps_st_rps expected[] = {
		{ .num_negative_pics = 1,
		  .num_positive_pics = 1,
		  .used_by_curr_pic = 0x2,
		  .delta_poc_s0_minus1 = { 1 },
		  .delta_poc_s1_minus1 = { 3 } },
		{ .delta_rps_sign = 1,
		  .abs_delta_rps_minus1 = 2,
		  .used_by_curr_pic = 0x4,
		  .use_delta_flag = 0x5,
		  .flags = V4L2_HEVC_EXT_SPS_ST_RPS_FLAG_INTER_REF_PIC_SET_PRED },
	};
	const struct v4l2_ctrl_hevc_sps sps = { .num_short_term_ref_pic_sets = 2 };
	struct hevc_sps_rps rps = {};
	struct backend_job job = {};
	struct writer w = {};
	struct bits b;

	put_ue(&w, 1);
	put_ue(&w, 1);
	put_ue(&w, 1);
	put_u(&w, 1, 0);
	put_ue(&w, 3);
	put_u(&w, 1, 1);
	put_u(&w, 2, 3); /* predicted, with a negative deltaRps */
	put_ue(&w, 2);
	put_u(&w, 5, 0x09); /* kept, dropped, used */
	b = finish(&w);
	for (int i = 0; i < 2; i++)
		hevc_parse_st_rps(&b, &rps.st_rps[i], rps.st_rps, i, 2);
	assert_int_equal(hevc_set_sps_rps(&job, &sps, &rps), 0);
	assert_true(buffer_equals(&job.controls[HEVC_CONTROL_ST_RPS], expected, sizeof(expected)));
	assert_int_equal(job.controls[HEVC_CONTROL_LT_RPS].size, 0);
	job_free(&job);
}

static void compare_fields(void *count, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_slice_params *slice = JOB_CONTROL(job, SLICES);
	const struct v4l2_ctrl_hevc_decode_params *c = JOB_CONTROL(job, DECODE);
	static uint8_t sent[256];

	sent[job->picture->frame.number] = slice->pic_struct;
	for (int i = 0; i < c->num_active_dpb_entries; i++) {
		assert_int_equal(c->dpb[i].field_pic, sent[job->picture->refs[i]->frame.number]);
		*(int *)count += !!c->dpb[i].field_pic;
	}
}

/* cedrus finds a reference's motion vectors by it. */
static void a_reference_has_the_pic_struct_that_it_was_decoded_with(void **state)
{
	int count = 0;

	for_each_vector_job("hevc/main/field-pic-struct.hevc", compare_fields, &count);
	assert_int_not_equal(count, 0);
}

static void check_inferred(void *opaque, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_slice_params *slice = JOB_CONTROL(job, SLICES);

	assert_true(slice->flags & V4L2_HEVC_SLICE_PARAMS_FLAG_COLLOCATED_FROM_L0);
}

/* 7.4.7.1 */
static void i_and_p_slices_are_collocated_from_l0(void **state)
{
	for_each_sample_job("low-delay.hevc", check_inferred, NULL);
}

/* A job of two slices that every driver takes, for a test to change. */
static struct {
	struct v4l2_ctrl_hevc_sps sps;
	struct v4l2_ctrl_hevc_pps pps;
	struct v4l2_ctrl_hevc_decode_params decode;
	struct v4l2_ctrl_hevc_slice_params slices[2];
	struct job_slice sizes[2];
	struct picture picture;
	struct backend_job job;
	struct device device;
} t;

#define BUFFER_OF(object) ((struct buffer){ &(object), .size = sizeof(object) })

static void start(const char *driver)
{
	memset(&t, 0, sizeof(t));
	t.sps = small_sps;
	t.job.picture = &t.picture;
	t.job.controls[HEVC_CONTROL_SPS] = BUFFER_OF(t.sps);
	t.job.controls[HEVC_CONTROL_PPS] = BUFFER_OF(t.pps);
	t.job.controls[HEVC_CONTROL_DECODE] = BUFFER_OF(t.decode);
	t.job.controls[HEVC_CONTROL_SLICES] = BUFFER_OF(t.slices);
	t.job.slices = BUFFER_OF(t.sizes);
	t.decode.num_active_dpb_entries = 1;
	t.decode.num_poc_st_curr_before = 1;
	t.decode.pic_order_cnt_val = 127;
	t.device.codec = &hevc_codec;
	t.device.controls[HEVC_CONTROL_SLICES].max_elements = 600;
	snprintf((char *)t.device.capability.driver, sizeof(t.device.capability.driver), "%s",
		 driver);
}

static void assert_refusal(const char *words)
{
	const char *why = quirks_refusal(&t.device, &t.job) ?: "nothing";

	if (!strstr(why, words))
		fail_msg("'%s' does not say '%s'", why, words);
}

/* The driver refuses the job once it is changed, and our own does not. */
#define assert_limit(driver, change, words)                     \
	do {                                                    \
		start(driver);                                  \
		assert_null(quirks_refusal(&t.device, &t.job)); \
		change;                                         \
		assert_refusal(words);                          \
		start("slvpu");                                 \
		change;                                         \
		assert_null(quirks_refusal(&t.device, &t.job)); \
	} while (0)

static void add_wavefronts_and_tiles(void)
{
	t.pps.flags = TILES | V4L2_HEVC_PPS_FLAG_ENTROPY_CODING_SYNC_ENABLED;
	t.pps.num_tile_rows_minus1 = 1;
}

static void a_driver_is_not_given_what_it_would_get_wrong(void **state)
{
	assert_limit("cedrus", t.sps.pic_height_in_luma_samples = 8, "less than 16");
	assert_limit("cedrus", add_wavefronts_and_tiles(), "wavefronts and tiles");
	assert_limit("cedrus", t.job.unread_headers = "some cause", "some cause");
	assert_limit("hantro-vpu", t.sps.chroma_format_idc = 0, "only 4:2:0");
	assert_limit("hantro-vpu", t.sps.bit_depth_luma_minus8 = 2, "different depths");
	assert_limit("hantro-vpu", t.decode.pic_order_cnt_val++, "over 127 away");
	assert_limit("hantro-vpu", t.slices[1].long_term_ref_pic_set_size++, "differ in length");
	assert_limit("mtk-vcodec-dec", t.sps.bit_depth_chroma_minus8 = 2, "different depths");
	assert_limit("rkvdec", t.slices[1].short_term_ref_pic_set_size = 512, "this length");
	assert_limit("rkvdec", t.slices[1].long_term_ref_pic_set_size = 1024, "this length");
	assert_limit("rkvdec", t.slices[1].num_ref_idx_l1_active_minus1 = 10, "list 1");
	assert_limit("rpi-hevc-dec", add_wavefronts_and_tiles(), "wavefronts and tiles");
}

static void only_a_driver_that_takes_the_sets_and_no_slices_needs_them(void **state)
{
	start("rkvdec");
	t.sps.num_long_term_ref_pics_sps = 1;
	assert_null(quirks_refusal(&t.device, &t.job));
	t.device.controls[HEVC_CONTROL_ST_RPS].max_elements = 64;
	assert_null(quirks_refusal(&t.device, &t.job));
	t.device.controls[HEVC_CONTROL_SLICES].max_elements = 0;
	assert_refusal("reference sets of the SPS");
}

/* The result lasts until the next call. */
static const void *amended(enum hevc_control index, const void *data, size_t size, size_t new_size)
{
	static uint64_t copy[128];
	struct buffer payload = {};

	assert_int_equal(buffer_set(&payload, data, size), 0);
	assert_int_equal(quirks_amend(&t.device, &t.job, index, &payload), 0);
	assert_int_equal(payload.size, new_size);
	memcpy(copy, payload.data, payload.size);
	buffer_free(&payload);
	return copy;
}

#define AMENDED(name, object) \
	amended(HEVC_CONTROL_##name, &(object), sizeof(object), sizeof(object))

static void hantro_is_told_the_order_count_of_a_stand_in(void **state)
{
	struct picture stand_in = { .frame = { .number = 1, .order_count = 5 } };
	struct picture reference = { .frame = { .number = 2, .order_count = 8 } };
	const struct v4l2_ctrl_hevc_decode_params *c;

	start("hantro-vpu");
	t.decode.dpb[0].pic_order_cnt_val = 6;
	t.picture.refs[0] = &stand_in;
	c = AMENDED(DECODE, t.decode);
	assert_int_equal(c->dpb[0].pic_order_cnt_val, 5);

	/* A picture that is in the DPB is sure to be known to the driver. */
	t.decode.dpb[t.decode.num_active_dpb_entries++].pic_order_cnt_val = 8;
	t.picture.refs[1] = &reference;
	c = AMENDED(DECODE, t.decode);
	for (int i = 0; i < 2; i++) {
		assert_int_equal(c->dpb[i].pic_order_cnt_val, 8);
		assert_int_equal(c->dpb[i].timestamp, picture_timestamp(&reference));
	}

	/* RK3588 looks for the order count that the slice header gives. */
	memcpy(t.device.capability.driver, "rkvdec", sizeof("rkvdec"));
	assert_memory_equal(AMENDED(DECODE, t.decode), &t.decode, sizeof(t.decode));
}

static void cedrus_is_given_a_picture_for_every_entry(void **state)
{
	struct picture reference = { .frame = { .number = 2, .order_count = 8 } };
	const struct v4l2_ctrl_hevc_decode_params *c;

	start("cedrus");
	t.picture.frame.number = 3;
	t.decode.dpb[0].pic_order_cnt_val = 6;
	c = AMENDED(DECODE, t.decode);
	assert_int_equal(c->dpb[0].timestamp, picture_timestamp(&t.picture));

	t.decode.dpb[t.decode.num_active_dpb_entries++].pic_order_cnt_val = 8;
	t.picture.refs[1] = &reference;
	c = AMENDED(DECODE, t.decode);
	assert_int_equal(c->dpb[0].timestamp, picture_timestamp(&reference));
	assert_int_equal(c->dpb[0].pic_order_cnt_val, 6);
}

static void rkvdec_notices_any_change_of_the_sets(void **state)
{
	struct v4l2_ctrl_hevc_ext_sps_st_rps sets[2] = {}, first;
	struct v4l2_ctrl_hevc_ext_sps_lt_rps lt = {};

	start("rkvdec");
	memcpy(&first, AMENDED(ST_RPS, sets), sizeof(first));
	assert_memory_not_equal(&first, sets, sizeof(first));
	sets[1].num_negative_pics = 1;
	assert_memory_not_equal(AMENDED(ST_RPS, sets), &first, sizeof(first));
	first.use_delta_flag = 0;
	assert_memory_equal(&first, sets, sizeof(first));

	amended(HEVC_CONTROL_LT_RPS, &lt, sizeof(lt), 2 * sizeof(lt));
	lt.lt_ref_pic_poc_lsb_sps = 1;
	assert_memory_equal(AMENDED(LT_RPS, lt), &lt, sizeof(lt));
}

static void the_pi_is_given_places_in_the_buffer(void **state)
{
	/* Two slices, with headers of 3 and 6 bytes. The second has an escape in its header. */
	static uint8_t units[] = { 2, 1, 0x80, 9, 9, 2, 1, 0, 0, 3, 1, 0x80, 9 };
	struct v4l2_ctrl_hevc_slice_params with_codes[2];
	const struct v4l2_ctrl_hevc_slice_params *c;

	start("rpi-hevc-dec");
	t.job.bitstream = BUFFER_OF(units);
	t.slices[0] =
		(struct v4l2_ctrl_hevc_slice_params){ .bit_size = 5 * 8, .data_byte_offset = 3 };
	t.slices[1] =
		(struct v4l2_ctrl_hevc_slice_params){ .bit_size = 8 * 8, .data_byte_offset = 6 };
	for (int i = 0; i < 2; i++) {
		with_codes[i] = t.slices[i];
		hevc_v4l2.controls[HEVC_CONTROL_SLICES].add_start_code(&with_codes[i], 3);
	}
	c = AMENDED(SLICES, with_codes);
	assert_int_equal(c[0].data_byte_offset, 3 + 3);
	assert_int_equal(c[0].bit_size, 8 * 8);
	assert_int_equal(c[1].data_byte_offset, 8 + 3 + 7);
	assert_int_equal(c[1].bit_size, 19 * 8);
	assert_true(c[1].data_byte_offset + c[1].bit_size / 8 <=
		    19 + quirks_padding(&t.device, 19));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_tile_has_its_size),
		cmocka_unit_test(the_tiles_of_a_job_cover_its_picture),
		cmocka_unit_test(sets_are_sent_as_they_are_coded),
		cmocka_unit_test(a_reference_has_the_pic_struct_that_it_was_decoded_with),
		cmocka_unit_test(i_and_p_slices_are_collocated_from_l0),
		cmocka_unit_test(a_driver_is_not_given_what_it_would_get_wrong),
		cmocka_unit_test(only_a_driver_that_takes_the_sets_and_no_slices_needs_them),
		cmocka_unit_test(hantro_is_told_the_order_count_of_a_stand_in),
		cmocka_unit_test(cedrus_is_given_a_picture_for_every_entry),
		cmocka_unit_test(rkvdec_notices_any_change_of_the_sets),
		cmocka_unit_test(the_pi_is_given_places_in_the_buffer),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
