// SPDX-License-Identifier: MIT
/* The device's own reading of slice headers, beside the library's, and on bad input. */
#include <linux/videodev2.h>
#include <stdlib.h>
#include <string.h>

#include "firmware/board/gather.h"
#include "firmware/headers/bits.h"
#include "firmware/rules/hevc_places.h"
#include "tests/lib/jobs.h"
#include "uapi/slvpu-hevc-rps.h"

/* How the device gets past the reference picture sets in a header. */
enum way {
	BY_SIZES,
	BY_SETS
};

static struct {
	struct slvpu_accel_segment segment;
	uint8_t params[512 << 10];
	uint8_t bitstream[2 << 20];
} ram;

static struct slvpu_accel_slices command;
static struct gather gather;
static struct fw_job gathered;

#define ADDRESS(member) offsetof(typeof(ram), member)

/* Returns the copy. */
static void *add_param(const struct backend_job *job, enum hevc_control index)
{
	const struct buffer *payload = &job->controls[index];
	struct slvpu_accel_param header = { hevc_v4l2.controls[index].id, payload->size };
	uint8_t *at = ram.params + command.params_size;

	if (!payload->size)
		return NULL;
	command.params_size += sizeof(header) + roundup(header.size, SLVPU_ACCEL_PARAM_ALIGN);
	return memcpy(mempcpy(at, &header, sizeof(header)), payload->data, payload->size);
}

static void add_bytes(const void *data, size_t size)
{
	assert_true(command.bitstream_size + size <= sizeof(ram.bitstream));
	memcpy(ram.bitstream + command.bitstream_size, data, size);
	command.bitstream_size += size;
}

#define ADD_BYTES(string) add_bytes(string, sizeof(string) - 1)

/* Each slice has a delimiter, a slice of layer 1 and an empty unit before it, and zeros after it. */
static void add_slices(const struct backend_job *job)
{
	const struct job_slice *slices = job->slices.data;
	const uint8_t *data = job->bitstream.data;

	for (unsigned int i = 0; i < job_slice_count(job); data += slices[i++].size) {
		ADD_BYTES("\0\0\0\1\x46\1\x50\0\0\1\2\x09\xff\0\0\1");
		add_bytes(&"\0\0\0\1"[i % 2], 4 - i % 2);
		add_bytes(data, slices[i].size);
		add_bytes("\0\0\0", i % 4);
	}
}

/* The controls in the command, for a test to spoil. */
static struct {
	struct v4l2_ctrl_hevc_sps *sps;
	struct v4l2_ctrl_hevc_pps *pps;
	struct v4l2_ctrl_hevc_decode_params *decode;
	struct v4l2_ctrl_hevc_ext_sps_st_rps *sets;
} sent;

static void prepare(const struct backend_job *job, enum way way)
{
	struct v4l2_ctrl_hevc_ext_sps_st_rps unset = {};
	struct backend_job with_sets = *job;

	command = (struct slvpu_accel_slices){
		.params = ADDRESS(params),
		.bitstream = { .segments = ADDRESS(segment), .count = 1 },
		.codec = V4L2_PIX_FMT_HEVC_SLICE,
		.flags = SLVPU_ACCEL_FLAG_START_CODES,
	};
	ram.segment = (struct slvpu_accel_segment){ ADDRESS(bitstream), sizeof(ram.bitstream), 0 };
	sent.sps = add_param(job, HEVC_CONTROL_SPS);
	sent.pps = add_param(job, HEVC_CONTROL_PPS);
	sent.decode = add_param(job, HEVC_CONTROL_DECODE);
	add_param(job, HEVC_CONTROL_SCALING);
	add_param(job, HEVC_CONTROL_RANGE);
	add_slices(job);
	if (way == BY_SIZES)
		return;

	/* A V4L2 control always has an element. */
	if (!job->controls[HEVC_CONTROL_ST_RPS].size)
		with_sets.controls[HEVC_CONTROL_ST_RPS] =
			(struct buffer){ &unset, .size = sizeof(unset) };
	sent.sets = add_param(&with_sets, HEVC_CONTROL_ST_RPS);
	add_param(job, HEVC_CONTROL_LT_RPS);
	sent.decode->short_term_ref_pic_set_size = 0;
	sent.decode->long_term_ref_pic_set_size = 0;
}

/* Returns NULL, or why the command is refused. */
static const char *execute(void)
{
	const struct dma_memory memory = { (uint8_t *)&ram, sizeof(ram) };
	struct slvpu_accel_regs regs = {};

	gather_clear(&gather);
	return gather_add(&gather, &memory, &command, &regs).reason ?:
		       gather_fill_job(&gather, &gathered).reason;
}

static void assert_same_slices(const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_slice_params *slices = JOB_CONTROL(job, SLICES);
	const struct slvpu_hevc_controls *c = &gathered.controls.hevc;
	const uint8_t *data = job->bitstream.data, *packed = gathered.bitstream;

	assert_int_equal(c->num_slices, job_slice_count(job));
	assert_int_equal(gathered.bitstream_size, job->bitstream.size + 3 * (size_t)c->num_slices);
	assert_memory_equal(c->range_slices, JOB_CONTROL(job, RANGE_SLICES),
			    c->num_slices * sizeof(*c->range_slices));
	for (unsigned int i = 0; i < c->num_slices; i++) {
		struct v4l2_ctrl_hevc_slice_params expected = slices[i];
		size_t size = expected.bit_size / 8;

		expected.bit_size += 3 * 8;
		expected.data_byte_offset += 3;
		expected.pic_struct = 0; /* It is from an SEI message, and changes no sample. */
		assert_memory_equal(&c->slices[i], &expected, sizeof(expected));
		assert_memory_equal(packed, "\0\0\1", 3);
		assert_memory_equal(packed + 3, data, size);
		packed += 3 + size;
		data += size;
	}
}

/* With %SLVPU_HEVC_FROM_BUFFER the offset also counts emulation prevention, as the Pi's driver does. */
static void add_counted_slices(const struct backend_job *job, enum slvpu_hevc_counting counting,
			       size_t start_code)
{
	struct v4l2_ctrl_hevc_slice_params *slice = add_param(job, HEVC_CONTROL_SLICES);
	const uint8_t *data = job->bitstream.data;

	for (unsigned int i = 0; i < job_slice_count(job); i++, slice++) {
		const uint32_t size = slice->bit_size / 8, header = slice->data_byte_offset;
		const uint32_t start = command.bitstream_size;
		struct bits b = bits_start(data, size);

		bits_skip(&b, 8 * header);
		add_bytes("\0\0\1", start_code);
		add_bytes(data, size);
		slice->bit_size =
			8 * (counting == SLVPU_HEVC_DATA_SIZE ? size - header : start_code + size);
		slice->data_byte_offset +=
			start_code + (counting == SLVPU_HEVC_FROM_SLICE ? 0 : start);
		if (counting == SLVPU_HEVC_FROM_BUFFER) {
			slice->bit_size += 8 * start;
			slice->data_byte_offset += b.next - data - header;
		}
		data += size;
	}
}

static void count_in_every_way(void *opaque, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_slice_params *own = JOB_CONTROL(job, SLICES);

	for (int way = 0; way < 2 * SLVPU_HEVC_NUM_COUNTINGS; way++) {
		const size_t start_code = way % 2 ? 3 : 0;
		const struct v4l2_ctrl_hevc_slice_params *placed;

		prepare(job, BY_SIZES);
		command.bitstream_size = 0;
		command.flags = start_code ? SLVPU_ACCEL_FLAG_START_CODES : 0;
		add_counted_slices(job, way / 2, start_code);
		assert_null(execute());
		placed = gathered.controls.hevc.slices;
		for (unsigned int i = 0; i < job_slice_count(job); i++)
			if (placed[i].bit_size != own[i].bit_size + 8 * start_code ||
			    placed[i].data_byte_offset != own[i].data_byte_offset + start_code)
				fail_msg("%s: slice %u is misplaced in way %d", job_stream, i, way);
	}
}

static void the_samples_are_placed_however_a_client_counts(void **state)
{
	for_each_sample_job("*.hevc", count_in_every_way, NULL);
}

static void the_vectors_are_placed_however_a_client_counts(void **state)
{
	for_each_vector_job("hevc/main/*", count_in_every_way, NULL);
	for_each_vector_job("hevc/rext/*", count_in_every_way, NULL);
}

static void read_both_ways(void *opaque, const struct backend_job *job)
{
	for (enum way way = BY_SIZES; way <= BY_SETS; way++) {
		const char *why;

		prepare(job, way);
		why = execute();
		if (why)
			fail_msg("%s: %s", job_stream, why);
		assert_same_slices(job);
	}
}

static void the_samples_give_the_slices_that_the_library_finds(void **state)
{
	for_each_sample_job("*.hevc", read_both_ways, NULL);
}

static void the_vectors_give_the_slices_that_the_library_finds(void **state)
{
	for_each_vector_job("hevc/main/*", read_both_ways, NULL);
	for_each_vector_job("hevc/rext/*", read_both_ways, NULL);
}

static void assert_refusal(const char *words)
{
	const char *why = execute() ?: "nothing";

	if (!strstr(why, words))
		fail_msg("'%s' does not say '%s'", why, words);
}

#define assert_refused(way, spoiling, words) \
	do {                                 \
		prepare(job, way);           \
		spoiling;                    \
		assert_refusal(words);       \
	} while (0)

static void repeat_slices(const struct backend_job *job)
{
	for (unsigned int i = 0; i < SLVPU_HEVC_MAX_SLICES; i += job_slice_count(job))
		add_slices(job);
}

static void spoil_an_inter_picture(void *opaque, const struct backend_job *job)
{
	if (job->picture->frame.number != 1)
		return;
	assert_refused(BY_SIZES, ram.bitstream[0] = 1, "lacks its start code");
	assert_refused(BY_SIZES, command.bitstream_size = 16, "no slices");
	assert_refused(BY_SIZES, command.bitstream_size = 23, "cut short");
	assert_refused(BY_SIZES, repeat_slices(job), "limit of 1024 slice segments");
	assert_refused(BY_SIZES, command.params_size = 0, "missing");
	assert_refused(BY_SIZES, sent.sps->log2_max_pic_order_cnt_lsb_minus4 = 99, "lsb_minus4");
	assert_refused(BY_SIZES, sent.decode->num_poc_lt_curr = 99, "more than 16");
	assert_refused(BY_SIZES, sent.decode->num_poc_st_curr_before = 0, "no reference picture");
	assert_refused(BY_SIZES, sent.decode->short_term_ref_pic_set_size++, "short_term_ref");
	assert_refused(BY_SIZES, sent.decode->long_term_ref_pic_set_size++, "long_term_ref");
	assert_refused(BY_SETS, sent.decode->num_poc_lt_curr++, "another number of references");
	assert_refused(BY_SETS, sent.pps->pic_parameter_set_id++, "pic_parameter_set_id");
	assert_refused(BY_SETS, sent.sps->num_short_term_ref_pic_sets = 2, "fewer elements");
	assert_refused(BY_SETS, sent.sps->num_long_term_ref_pics_sps = 1, "fewer elements");
	assert_refused(BY_SETS, (sent.sps->num_short_term_ref_pic_sets = 1, sent.sets->flags = 1),
		       "delta_idx_minus1");
	assert_refused(BY_SETS,
		       (sent.sps->num_short_term_ref_pic_sets = 1,
			sent.sets->num_positive_pics = 17),
		       "more than 16");
	read_both_ways(NULL, job);
}

static void bad_input_is_refused_by_its_cause(void **state)
{
	for_each_sample_job("slices.hevc", spoil_an_inter_picture, NULL);
}

struct tally {
	unsigned int seed;
	unsigned int taken;
	unsigned int refused;
};

static void spoil_at_random(void *opaque, const struct backend_job *job)
{
	struct tally *t = opaque;

	for (int round = 0; round < 200; round++) {
		prepare(job, round % 2);
		ram.params[rand_r(&t->seed) % 200] = rand_r(&t->seed);
		ram.bitstream[rand_r(&t->seed) % 40] ^= 1 << rand_r(&t->seed) % 8;
		if (execute())
			t->refused++;
		else
			t->taken++;
	}
}

/* The sanitizers watch over this one. */
static void spoilt_headers_and_controls_are_taken_or_refused(void **state)
{
	struct tally tally = { .seed = 1 };

	for_each_sample_job("[st]*.hevc", spoil_at_random, &tally);
	assert_true(tally.taken > 1000 && tally.refused > 1000);
}

static int free_memory(void **state)
{
	gather_free(&gather);
	return 0;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_samples_give_the_slices_that_the_library_finds),
		cmocka_unit_test(the_vectors_give_the_slices_that_the_library_finds),
		cmocka_unit_test(the_samples_are_placed_however_a_client_counts),
		cmocka_unit_test(the_vectors_are_placed_however_a_client_counts),
		cmocka_unit_test(bad_input_is_refused_by_its_cause),
		cmocka_unit_test(spoilt_headers_and_controls_are_taken_or_refused),
	};

	return cmocka_run_group_tests(tests, NULL, free_memory);
}
