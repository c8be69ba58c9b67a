// SPDX-License-Identifier: MIT
/*
 * The promises of firmware.h. Slice data is random: to an arithmetic decoder, nearly any is valid.
 */
#include <errno.h>
#include <semaphore.h>

#include "firmware/runtime/cpu.h"
#include "firmware/runtime/frame.h"
#include "tests/firmware/simd_levels.h"
#include "tests/random.h"

#define PICTURES 6
#define MAX_SLICES 16
#define SLICE_BYTES 20000

struct outcome {
	int *finished; /* jobs of the session so far */
	int position;
	int lines;
	bool lines_in_order;
	unsigned int damage;
	struct fw_frame *frame;
};

struct request {
	struct v4l2_ctrl_hevc_sps sps;
	struct v4l2_ctrl_hevc_pps pps;
	struct v4l2_ctrl_hevc_decode_params decode;
	struct v4l2_ctrl_hevc_slice_params slices[MAX_SLICES];
	struct fw_job job;
};

static uint8_t bitstream[MAX_SLICES * SLICE_BYTES];

static void lines_done(void *opaque, const struct fw_frame *frame, int first, int end)
{
	struct outcome *outcome = opaque;

	outcome->lines_in_order &= first == outcome->lines && end > first && !(end & 1);
	outcome->lines = end;
}

static void done(void *opaque, unsigned int damage)
{
	struct outcome *outcome = opaque;

	outcome->damage = damage;
	outcome->position = (*outcome->finished)++;
}

/* An intra picture of 200x120 in CTBs of 32, with a slice for each row. */
static void init_request(struct request *r, uint64_t seed)
{
	*r = (struct request){
		.sps = {
			.pic_width_in_luma_samples = 200,
			.pic_height_in_luma_samples = 120,
			.log2_diff_max_min_luma_coding_block_size = 2,
			.log2_diff_max_min_luma_transform_block_size = 3,
			.max_transform_hierarchy_depth_inter = 2,
			.max_transform_hierarchy_depth_intra = 2,
			.chroma_format_idc = FW_CHROMA_420,
			.flags = V4L2_HEVC_SPS_FLAG_AMP_ENABLED | V4L2_HEVC_SPS_FLAG_SPS_TEMPORAL_MVP_ENABLED,
		},
		.job = {
			.controls.hevc = { &r->sps, &r->pps, &r->decode, .slices = r->slices, .num_slices = 4 },
			.bitstream = bitstream,
			.bitstream_size = sizeof(bitstream),
			.lines_done = lines_done,
			.done = done,
		},
	};
	for (int i = 0; i < MAX_SLICES; i++)
		r->slices[i] = (struct v4l2_ctrl_hevc_slice_params){
			.bit_size = 8 * SLICE_BYTES,
			.slice_type = V4L2_HEVC_SLICE_TYPE_I,
			.slice_segment_addr = 7 * i,
			.flags =
				V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_SAO_LUMA |
				V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_SAO_CHROMA |
				V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED,
		};
	for (size_t i = 0; i < sizeof(bitstream); i++)
		bitstream[i] = random_next(&seed) & (i % SLICE_BYTES ? 0xff : 0x7f);
}

/* Makes it a B picture that refers to up to two others. */
static void add_refs(struct request *r, struct fw_frame *first, struct fw_frame *second, int poc)
{
	r->decode.pic_order_cnt_val = poc;
	r->decode.num_active_dpb_entries = 2;
	r->job.refs[0] = first;
	r->job.refs[1] = second;
	for (int i = 0; i < 2; i++)
		r->decode.dpb[i].pic_order_cnt_val = poc - 1 - i;
	for (int i = 0; i < MAX_SLICES; i++) {
		r->slices[i].slice_type = V4L2_HEVC_SLICE_TYPE_B;
		r->slices[i].ref_idx_l1[0] = 1;
		r->slices[i].flags |= V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_TEMPORAL_MVP_ENABLED;
	}
}

static void submit(struct fw_session *session, struct request *r, struct outcome *outcome,
		   int *finished)
{
	const char *why = NULL;

	*outcome = (struct outcome){ .finished = finished, .lines_in_order = true };
	r->job.opaque = outcome;
	assert_int_equal(fw_submit(session, &r->job, &outcome->frame, &why), 0);
}

static void decode_sequence(struct outcome *outcomes, uint64_t seed, unsigned int workers,
			    unsigned int cpu_mask)
{
	struct fw *fw = fw_create(workers, cpu_mask);
	struct fw_session *session = fw_session_create(fw, SIZE_MAX);
	struct request r;
	int finished = 0;

	for (int i = 0; i < PICTURES; i++) {
		init_request(&r, seed * PICTURES + i);
		r.sps.chroma_format_idc = seed % 4;
		r.sps.bit_depth_luma_minus8 = seed / 4 % 3 * 2;
		r.sps.bit_depth_chroma_minus8 = seed / 12 % 2 * 2;
		if (i)
			add_refs(&r, outcomes[i - 1].frame, outcomes[imax(i - 2, 0)].frame, i);
		submit(session, &r, &outcomes[i], &finished);
	}
	fw_session_destroy(session);
	fw_destroy(fw);
}

static void assert_same_samples(const struct fw_frame *a, const struct fw_frame *b)
{
	for (int plane = 0; plane < format_planes(&a->format); plane++)
		for (int y = 0; y < a->format.height >> format_shift_y(&a->format, plane); y++)
			assert_memory_equal(a->plane[plane] + y * a->stride[plane],
					    b->plane[plane] + y * b->stride[plane],
					    format_line_bytes(&a->format, plane));
}

static void threads_and_simd_change_neither_samples_nor_order(void **state)
{
	struct outcome plain[PICTURES], other[PICTURES];

	for (uint64_t seed = 0; seed < 24; seed++) {
		decode_sequence(plain, seed, 0, 0);
		for (int level = 0; cpu_has_level(level); level++) {
			decode_sequence(other, seed, 1 + (seed + level) % 5,
					cpu_levels[level].flags);
			for (int i = 0; i < PICTURES; i++) {
				assert_int_equal(other[i].position, i);
				assert_true(other[i].lines_in_order);
				assert_int_equal(other[i].lines, 120);
				assert_int_equal(other[i].damage, plain[i].damage);
				assert_same_samples(plain[i].frame, other[i].frame);
				fw_frame_unref(other[i].frame);
			}
		}
		for (int i = 0; i < PICTURES; i++)
			fw_frame_unref(plain[i].frame);
	}
}

struct fixture {
	struct fw *fw;
	struct fw_session *session;
	struct request request;
	struct outcome outcome;
	int finished;
};

static int set_up(void **state)
{
	static struct fixture f;

	f = (struct fixture){ .fw = fw_create(0, FW_CPU_ALL) };
	f.session = fw_session_create(f.fw, 8 << 20);
	init_request(&f.request, 1);
	*state = &f;
	return !f.session;
}

static int tear_down(void **state)
{
	struct fixture *f = *state;

	fw_frame_unref(f->outcome.frame);
	fw_session_destroy(f->session);
	fw_destroy(f->fw);
	return 0;
}

static unsigned int decode(struct fixture *f)
{
	fw_frame_unref(f->outcome.frame);
	submit(f->session, &f->request, &f->outcome, &f->finished);
	return f->outcome.damage;
}

static void assert_refused(struct fixture *f, int error, const char *cause)
{
	const int finished = f->finished;
	struct fw_frame *frame;
	const char *why = "";

	assert_int_equal(fw_submit(f->session, &f->request.job, &frame, &why), error);
	assert_non_null(strstr(why, cause));
	assert_int_equal(f->finished, finished);
}

static void bad_controls_are_refused_by_name(void **state)
{
	struct fixture *f = *state;

	f->request.slices[1].slice_qp_delta = 26;
	assert_refused(f, -EINVAL, "slice_qp_delta");
	f->request.slices[1].slice_qp_delta = 0;
	f->request.job.bitstream_size = 4 * SLICE_BYTES - 1;
	assert_refused(f, -EINVAL, "past the end of the payload");
}

static void a_session_at_its_memory_limit_refuses_and_recovers(void **state)
{
	struct fixture *f = *state;

	f->request.sps.pic_width_in_luma_samples = 4096;
	f->request.sps.pic_height_in_luma_samples = 2048;
	assert_refused(f, -ENOMEM, "memory");
	init_request(&f->request, 1);
	/* Far more than the limit would hold if frames were not reused. */
	for (int i = 0; i < 300; i++)
		decode(f);
	assert_int_equal(f->finished, 300);
}

static void what_no_slice_covers_is_grey_without_a_reference(void **state)
{
	struct fixture *f = *state;
	const struct fw_frame *frame;

	f->request.job.controls.hevc.slices += 2;
	f->request.job.controls.hevc.num_slices = 2;
	assert_true(decode(f) & FW_DAMAGE_MISSING_SLICE);

	/* The slice below filters up to four lines of it. */
	frame = f->outcome.frame;
	for (int y = 0; y < 60; y++)
		for (int x = 0; x < 200; x++)
			assert_int_equal(frame->plane[0][y * frame->stride[0] + x], 128);
}

static void a_slice_cut_short_is_concealed_from_a_reference(void **state)
{
	struct fixture *f = *state;
	struct fw_frame *ref;

	decode(f);
	ref = fw_frame_ref(f->outcome.frame);
	add_refs(&f->request, ref, ref, 1);
	f->request.job.controls.hevc.num_slices = 1;
	f->request.slices[0].bit_size = 8;
	assert_int_equal(decode(f), FW_DAMAGE_SLICE_DATA);
	assert_same_samples(f->outcome.frame, ref);
	fw_frame_unref(ref);
}

static void a_missing_or_unfit_reference_is_reported(void **state)
{
	struct fixture *f = *state;
	struct fw_frame *ref;

	decode(f);
	ref = fw_frame_ref(f->outcome.frame);
	add_refs(&f->request, ref, ref, 1);
	assert_false(decode(f) & FW_DAMAGE_MISSING_REF);

	f->request.slices[0].ref_idx_l0[0] = SLVPU_HEVC_MISSING_REFERENCE;
	assert_true(decode(f) & FW_DAMAGE_MISSING_REF);
	f->request.slices[0].ref_idx_l0[0] = 0;
	f->request.sps.pic_width_in_luma_samples += 8;
	assert_true(decode(f) & FW_DAMAGE_MISSING_REF);
	fw_frame_unref(ref);
}

static void a_repeated_slice_is_reported(void **state)
{
	struct fixture *f = *state;

	f->request.job.controls.hevc.num_slices = 2;
	f->request.slices[0].bit_size = 8;
	f->request.slices[1].slice_segment_addr = 0;
	assert_true(decode(f) & FW_DAMAGE_SLICE_ORDER);
}

/* A job that keeps its worker, from its first lines until it is released. */
struct held_job {
	sem_t reached, released;
	bool accepted;
};

static void hold_worker(void *opaque, const struct fw_frame *frame, int first, int end)
{
	struct held_job *held = opaque;

	if (!first) {
		sem_post(&held->reached);
		sem_wait(&held->released);
	}
}

static void ignore_end(void *opaque, unsigned int damage)
{
}

/* With two columns of tiles, every row is begun before the first is complete. */
static void submit_held(struct fw_session *session, struct held_job *held, int height)
{
	struct fw_frame *frame;
	struct request r;
	const char *why;

	init_request(&r, 1);
	r.sps.pic_height_in_luma_samples = height;
	r.pps.flags = V4L2_HEVC_PPS_FLAG_TILES_ENABLED | V4L2_HEVC_PPS_FLAG_UNIFORM_SPACING;
	r.pps.num_tile_columns_minus1 = 1;
	r.job.controls.hevc.num_slices = 1;
	r.job.lines_done = hold_worker;
	r.job.done = ignore_end;
	r.job.opaque = held;

	sem_init(&held->reached, 0, 0);
	sem_init(&held->released, 0, 0);
	held->accepted = !fw_submit(session, &r.job, &frame, &why);
	if (held->accepted)
		fw_frame_unref(frame);
}

static void await_hold(struct held_job *held)
{
	if (held->accepted)
		sem_wait(&held->reached);
}

/* Starts a short picture while a tall one holds its rows. Returns whether both were accepted. */
static bool overlap_two_heights(size_t memory_limit)
{
	struct fw *fw = fw_create(2, FW_CPU_ALL);
	struct fw_session *session = fw_session_create(fw, memory_limit);
	struct fw_session *other = fw_session_create(fw, SIZE_MAX);
	struct held_job bystander, tall, low;

	submit_held(other, &bystander, 32);
	await_hold(&bystander);
	submit_held(session, &tall, 960);
	await_hold(&tall);
	submit_held(session, &low, 120);
	sem_post(&bystander.released);
	await_hold(&low);
	sem_post(&tall.released);
	sem_post(&low.released);

	fw_session_destroy(other);
	fw_session_destroy(session);
	fw_destroy(fw);
	return tall.accepted && low.accepted;
}

static void accepted_jobs_of_two_heights_finish_at_the_tightest_limit(void **state)
{
	size_t too_little = 0, enough = 16 << 20;

	assert_true(overlap_two_heights(enough));
	while (enough - too_little > 4096) {
		const size_t limit = (too_little + enough) / 2;

		if (overlap_two_heights(limit))
			enough = limit;
		else
			too_little = limit;
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_cpu_has_every_instruction_set),
		cmocka_unit_test(threads_and_simd_change_neither_samples_nor_order),
		cmocka_unit_test(accepted_jobs_of_two_heights_finish_at_the_tightest_limit),
#define WITH_SESSION(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)
		WITH_SESSION(bad_controls_are_refused_by_name),
		WITH_SESSION(a_session_at_its_memory_limit_refuses_and_recovers),
		WITH_SESSION(what_no_slice_covers_is_grey_without_a_reference),
		WITH_SESSION(a_slice_cut_short_is_concealed_from_a_reference),
		WITH_SESSION(a_missing_or_unfit_reference_is_reported),
		WITH_SESSION(a_repeated_slice_is_reported),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
