// SPDX-License-Identifier: MIT
/*
 * What the VA-API driver finds in slice headers. A job of the library is stripped of all that VA-API
 * does not carry, and the driver must make it whole again.
 */
#include <string.h>

#include "tests/lib/jobs.h"
#include "userspace/va/codec.h"
#include "userspace/va/hevc.h"

static struct backend_job va;

static void copy(struct buffer *to, const struct buffer *from)
{
	assert_int_equal(buffer_set(to, from->data, from->size), 0);
}

static void strip(const struct backend_job *job)
{
	struct v4l2_ctrl_hevc_decode_params *decode;
	struct v4l2_ctrl_hevc_slice_params *slices;

	for (int i = 0; i < HEVC_CONTROLS; i++)
		copy(&va.controls[i], &job->controls[i]);
	copy(&va.bitstream, &job->bitstream);
	copy(&va.slices, &job->slices);
	va.controls[HEVC_CONTROL_ST_RPS].size = 0;
	va.controls[HEVC_CONTROL_LT_RPS].size = 0;
	va.controls[HEVC_CONTROL_ENTRY_POINTS].size = 0;
	((struct v4l2_ctrl_hevc_pps *)JOB_CONTROL(&va, PPS))->pic_parameter_set_id = 0;

	decode = JOB_CONTROL(&va, DECODE);
	decode->long_term_ref_pic_set_size = 0;
	decode->num_delta_pocs_of_ref_rps_idx = 0;
	decode->flags &= ~V4L2_HEVC_DECODE_PARAM_FLAG_NO_OUTPUT_OF_PRIOR;
	for (int i = 0, j = decode->num_poc_lt_curr - 1; i < j; i++, j--) {
		uint8_t entry = decode->poc_lt_curr[i];

		decode->poc_lt_curr[i] = decode->poc_lt_curr[j];
		decode->poc_lt_curr[j] = entry;
	}

	slices = JOB_CONTROL(&va, SLICES);
	for (unsigned int i = 0; i < job_slice_count(job); i++) {
		slices[i].num_entry_point_offsets = 0;
		slices[i].long_term_ref_pic_set_size = 0;
		((struct job_slice *)va.slices.data)[i].entry_points = 0;
	}
}

static void assert_same(const struct buffer *a, const struct buffer *b, const char *what)
{
	if (!buffer_equals(a, b->data, b->size))
		fail_msg("%s: the %s differ", job_stream, what);
}

static void assert_restored(const struct backend_job *job)
{
	struct v4l2_ctrl_hevc_decode_params decode;

	assert_same(&va.slices, &job->slices, "counts of entry points");
	for (int i = HEVC_CONTROL_PPS; i < HEVC_CONTROLS; i++)
		if (i != HEVC_CONTROL_DECODE)
			assert_same(&va.controls[i], &job->controls[i], hevc_v4l2.controls[i].name);

	/* A long-term picture that is in no list may take any free place in its set. */
	memcpy(&decode, JOB_CONTROL(job, DECODE), sizeof(decode));
	memcpy(decode.poc_lt_curr, ((typeof(&decode))JOB_CONTROL(&va, DECODE))->poc_lt_curr,
	       sizeof(decode.poc_lt_curr));
	assert_memory_equal(JOB_CONTROL(&va, DECODE), &decode, sizeof(decode));
}

/* Reads the first slice header with the invented sets, as RK3588 would. */
static struct hevc_slice read_with_sets(void)
{
	const struct v4l2_ctrl_hevc_ext_sps_st_rps *sets = JOB_CONTROL(&va, ST_RPS);
	const struct v4l2_ctrl_hevc_slice_params *c = JOB_CONTROL(&va, SLICES);
	const struct v4l2_ctrl_hevc_sps *sps = JOB_CONTROL(&va, SPS);
	struct nal nal = { va.bitstream.data, .size = c->bit_size / 8 };
	struct bits b = nal_payload(&nal);
	struct hevc_sps_rps rps = {};
	struct hevc_slice s;

	if (va.controls[HEVC_CONTROL_ST_RPS].size !=
		    sps->num_short_term_ref_pic_sets * sizeof(*sets) ||
	    va.controls[HEVC_CONTROL_LT_RPS].size !=
		    sps->num_long_term_ref_pics_sps * sizeof(*rps.lt))
		fail_msg("%s: no sets were found", job_stream);
	for (int i = 0; i < sps->num_short_term_ref_pic_sets; i++) {
		rps.st_rps[i].ctrl = sets[i];
		assert_null(hevc_derive_st_rps(&rps.st_rps[i], rps.st_rps, i));
	}
	if (sps->num_long_term_ref_pics_sps)
		memcpy(rps.lt, JOB_CONTROL(&va, LT_RPS), va.controls[HEVC_CONTROL_LT_RPS].size);
	hevc_parse_slice(&b, &s, hevc_parse_slice_start(&b, c->nal_unit_type),
			 &(struct hevc_slice_context){ nal.size, c->nal_unit_type, 0, sps,
						       JOB_CONTROL(&va, PPS), .rps = &rps });
	assert_null(b.fault);
	assert_int_equal(s.ctrl.data_byte_offset, c->data_byte_offset);
	return s;
}

struct tally {
	int predicted;
	int candidates;
};

/* 8.3.2: the references that follow from the header, in their order, are those of the job. */
static void assert_same_references(struct tally *tally)
{
	const struct v4l2_ctrl_hevc_decode_params *c = JOB_CONTROL(&va, DECODE);
	struct hevc_slice s = read_with_sets();
	int before = 0, after = 0, long_term = 0;

	for (int i = 0; i < s.st_rps.num_delta_pocs; i++) {
		int32_t delta_poc = s.st_rps.delta_poc[i];
		int entry;

		if (!(s.st_rps.used_by_curr_pic >> i & 1))
			continue;
		entry = delta_poc < 0 ? c->poc_st_curr_before[before++] :
					c->poc_st_curr_after[after++];
		assert_int_equal(c->dpb[entry].pic_order_cnt_val, c->pic_order_cnt_val + delta_poc);
	}
	for (int i = 0; i < s.lt_count; i++)
		if (s.lt[i].used_by_curr_pic_lt_flag)
			assert_int_equal(va_hevc_find_long_term(&va, &s.lt[i]),
					 c->poc_lt_curr[long_term++]);
	assert_int_equal(before, c->num_poc_st_curr_before);
	assert_int_equal(after, c->num_poc_st_curr_after);
	assert_int_equal(long_term, c->num_poc_lt_curr);
	tally->predicted += hevc_st_rps_is_predicted(&s.st_rps);
	tally->candidates += s.num_long_term_sps;
}

static void strip_and_restore(void *tally, const struct backend_job *job)
{
	strip(job);
	assert_null(va_hevc.check(&va));
	if (va.unread_headers)
		fail_msg("%s: %s", job_stream, va.unread_headers);
	assert_restored(job);
	assert_same_references(tally);
}

static void the_samples_are_made_whole(void **state)
{
	for_each_sample_job("[!r]*.hevc", strip_and_restore, &(struct tally){});
}

static void the_vectors_are_made_whole(void **state)
{
	struct tally tally = {};

	for_each_vector_job("hevc/main/*", strip_and_restore, &tally);
	print_message("# %d predicted sets, %d long-term candidates\n", tally.predicted,
		      tally.candidates);
	assert_true(tally.predicted && tally.candidates);
}

static void spoil(void *opaque, const struct backend_job *job)
{
	struct v4l2_ctrl_hevc_slice_params *slice;

	if (job->picture->frame.number != 2)
		return;
	strip(job);
	slice = JOB_CONTROL(&va, SLICES);
	slice->data_byte_offset++;
	assert_null(va_hevc.check(&va));
	assert_string_equal(va.unread_headers,
			    "a slice header does not fit the client's parameters");
	strip(job);
	slice->ref_idx_l0[0] ^= 1;
	assert_null(va_hevc.check(&va));
	assert_non_null(strstr(va.unread_headers ?: "", "reference lists"));
}

/* Our own driver can still decode such a job. */
static void parameters_that_disagree_with_a_header_are_noted(void **state)
{
	for_each_sample_job("slices.hevc", spoil, NULL);
}

static void misplace_a_reference(void *count, const struct backend_job *job)
{
	struct v4l2_ctrl_hevc_decode_params *c;

	strip(job);
	c = JOB_CONTROL(&va, DECODE);
	if (!c->num_poc_st_curr_before)
		return;
	c->dpb[c->poc_st_curr_before[0]].pic_order_cnt_val = c->pic_order_cnt_val - 100000;
	assert_null(va_hevc.check(&va));
	assert_int_not_equal(job->controls[HEVC_CONTROL_ST_RPS].size, 0);
	assert_int_equal(va.controls[HEVC_CONTROL_ST_RPS].size, 0);
	++*(int *)count;
}

/* A driver that needs the sets then refuses the job. */
static void no_sets_are_invented_for_references_that_none_can_give(void **state)
{
	int count = 0;

	for_each_vector_job("hevc/main/rps-inter-pred.hevc", misplace_a_reference, &count);
	assert_int_not_equal(count, 0);
}

/* Only surface 1 holds a picture. */
struct picture *context_find_reference(const struct context *context, VASurfaceID id,
				       int32_t order_count)
{
	static struct picture decoded = { .count = 1 };

	return id == 1 ? &decoded : NULL;
}

static void a_reference_that_is_missing_and_unused_is_left_out(void **state)
{
	const VAPictureParameterBufferHEVC p = {
		.CurrPic.pic_order_cnt = 9,
		.ReferenceFrames = { { 2, .pic_order_cnt = 4 },
				     { 1, .pic_order_cnt = 6 },
				     { 3, 8, .flags = VA_PICTURE_HEVC_RPS_ST_CURR_BEFORE } },
		.pic_width_in_luma_samples = 16,
		.pic_height_in_luma_samples = 16,
		.log2_diff_max_min_luma_coding_block_size = 1,
	};
	const struct v4l2_ctrl_hevc_decode_params *c;
	struct picture picture = {};

	va.picture = &picture;
	assert_null(va_hevc.set_picture(&va, &p, NULL));
	c = JOB_CONTROL(&va, DECODE);
	assert_int_equal(c->num_active_dpb_entries, 2);
	assert_int_equal(c->dpb[0].pic_order_cnt_val, 6);
	assert_int_equal(c->dpb[c->poc_st_curr_before[0]].pic_order_cnt_val, 8);
	assert_true(picture.refs[0] && !picture.refs[1]);
	va.picture = NULL;
}

static int free_job(void **state)
{
	job_free(&va);
	return 0;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_samples_are_made_whole),
		cmocka_unit_test(the_vectors_are_made_whole),
		cmocka_unit_test(parameters_that_disagree_with_a_header_are_noted),
		cmocka_unit_test(no_sets_are_invented_for_references_that_none_can_give),
		cmocka_unit_test(a_reference_that_is_missing_and_unused_is_left_out),
	};

	return cmocka_run_group_tests(tests, NULL, free_job);
}
