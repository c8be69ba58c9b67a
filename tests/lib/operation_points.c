// SPDX-License-Identifier: MIT
/* Operation points in the VPS, through the public interface: a sample gets a VPS of our making. */
#include <errno.h>

#include "tests/file.h"
#include "tests/lib/client.h"
#include "tests/lib/writer.h"
#include "userspace/include/slvpu-stream.h"

#define MAX_SETS 4

/* Three layers at two frame rates. */
struct vps {
	int sets; /* after layer set 0 */
	uint8_t layers[MAX_SETS];
	int hrds;
	uint8_t hrd_layer_set_idx[MAX_SETS];
	uint32_t bit_rate_value_minus1[MAX_SETS];
	bool share_common; /* cprms_present_flag is 0 */
};

static const struct vps sound = {
	.sets = 2,
	.layers = { 0x3, 0x7 },
	.hrds = 2,
	.hrd_layer_set_idx = { 0, 2 },
	.bit_rate_value_minus1 = { 999, 2999 },
};

static void put_hrd(struct writer *w, const struct vps *vps, int i)
{
	put_ue(w, vps->hrd_layer_set_idx[i]);
	if (i)
		put_u(w, 1, !vps->share_common);
	if (!i || !vps->share_common) {
		put_u(w, 3, 4); /* NAL parameters alone */
		put_u(w, 4, 1); /* bit_rate_scale */
		put_u(w, 4, 2); /* cpb_size_scale */
		put_u(w, 15, 0x7fff);
	}
	for (int sub_layer = 0; sub_layer < 2; sub_layer++) {
		put_u(w, 1, 1); /* fixed_pic_rate_general_flag */
		put_ue(w, 1 - sub_layer);
		put_ue(w, 0); /* cpb_cnt_minus1 */
		put_ue(w, vps->bit_rate_value_minus1[i]);
		put_ue(w, 499);
		put_u(w, 1, sub_layer); /* cbr_flag */
	}
}

static void put_vps(struct writer *w, const struct vps *vps)
{
	*w = (struct writer){ .bytes = { 0, 0, 1, 0x40, 1 }, .size = 5 };
	put_u(w, 16, 0x0c22); /* id 0, three layers, two sub-layers */
	put_u(w, 16, 0xffff);
	put_u(w, 48, 0x016000000090); /* Main */
	put_u(w, 48, 93);
	put_u(w, 16, 0);
	put_u(w, 1, 0);
	put_ue(w, 7); /* vps_max_dec_pic_buffering_minus1 */
	put_ue(w, 4);
	put_ue(w, 0);
	put_u(w, 6, 2); /* vps_max_layer_id */
	put_ue(w, vps->sets);
	for (int i = 0; i < vps->sets; i++)
		for (int id = 0; id < 3; id++)
			put_u(w, 1, vps->layers[i] >> id);
	put_u(w, 1, 1); /* vps_timing_info_present_flag */
	put_u(w, 32, 1);
	put_u(w, 32, 25);
	put_u(w, 1, 0);
	put_ue(w, vps->hrds);
	for (int i = 0; i < vps->hrds; i++)
		put_hrd(w, vps, i);
	put_u(w, 1, 0); /* vps_extension_flag */
	finish(w);
}

/* A slice of layer 1 and one of layer 2, each at temporal id 0 and 1. */
static const uint8_t other_layers[] = { 0, 0, 1, 2, 0x09, 0x80, 0, 0, 1, 2, 0x0a, 0x80,
					0, 0, 1, 2, 0x11, 0x80, 0, 0, 1, 2, 0x12, 0x80 };

struct fixture {
	uint8_t *stream;
	size_t size;
	struct messages messages;
	struct slvpu_scanner *scanner;
	const struct slvpu_stream *found;
	uint8_t extracted[3]; /* for each layer, a bit for each temporal id that has a slice */
};

static void make_stream(struct fixture *f, const struct vps *vps)
{
	size_t size;
	uint8_t *sample = read_file(SAMPLES "/temporal-layers.hevc", &size);
	uint8_t *sps = memmem(sample, size, "\0\0\1\x42", 4);
	struct writer w;
	uint8_t *end;

	put_vps(&w, vps);
	f->stream = malloc(w.size + size + sizeof(other_layers));
	assert_non_null(f->stream);
	end = mempcpy(f->stream, w.bytes, w.size);
	end = mempcpy(end, sps, sample + size - sps);
	end = mempcpy(end, other_layers, sizeof(other_layers));
	f->size = end - f->stream;
	free(sample);
}

static int note_slice(void *opaque, const uint8_t *unit, size_t size)
{
	struct fixture *f = opaque;

	if (unit[0] >> 1 < 32)
		f->extracted[unit[1] >> 3] |= 1 << ((unit[1] & 7) - 1);
	return 0;
}

static int scan(struct fixture *f, const struct vps *vps, struct slvpu_scanner_settings settings)
{
	make_stream(f, vps);
	settings.log = log_to(&f->messages);
	settings.extract = note_slice;
	settings.opaque = f;
	assert_int_equal(slvpu_scanner_open(&f->scanner, &settings), 0);
	return slvpu_scanner_send(f->scanner, &(struct slvpu_packet){ .data = f->stream, .size = f->size }) ?:
		       slvpu_scanner_finish(f->scanner, &f->found);
}

static void check(struct fixture *f, const struct vps *vps)
{
	assert_int_equal(scan(f, vps, (struct slvpu_scanner_settings){ .flags = SLVPU_SCAN_CHECK }),
			 0);
}

/* Returns the number of frames that match their hash, or the error. */
static int decode(struct fixture *f, const struct vps *vps, uint32_t flags)
{
	struct client c;
	int matching = 0;

	make_stream(f, vps);
	client_open(&c, 1, flags | SLVPU_VERIFY);
	client_send(&c, (struct slvpu_packet){ .data = f->stream, .size = f->size });
	client_drain(&c);
	slvpu_close(c.decoder);
	f->messages = c.messages;
	for (int i = 0; i < c.count; i++)
		matching += !!(c.seen[i].flags & SLVPU_FRAME_HASH_MATCHES);
	return c.error ?: matching;
}

static void three_layers_at_two_rates_make_six_points(void **state)
{
	static const uint64_t sets[] = { 0x1, 0x3, 0x7 };
	struct fixture *f = *state;

	check(f, &sound);
	assert_string_equal(f->messages.last, "");
	assert_int_equal(f->found->layer_set_count, 3);
	assert_int_equal(f->found->temporal_layer_count, 2);
	assert_memory_equal(f->found->layer_sets, sets, sizeof(sets));
	assert_int_equal(f->found->layers, 0x7);
}

/* E.3.3: BitRate is 3000 << (6 + 1), and CpbSize is 500 << (4 + 2). */
static void a_later_hrd_inherits_the_scales_of_the_one_before(void **state)
{
	struct vps vps = sound;
	struct fixture *f = *state;
	const struct slvpu_schedule *last;

	vps.share_common = true;
	check(f, &vps);
	last = &f->found->schedules[3];
	assert_true(last->layer_set == 2 && last->temporal_id == 1 && last->constant && !last->vcl);
	assert_int_equal(last->bit_rate, 384000);
	assert_int_equal(last->cpb_size, 32000);
}

static void a_repeated_layer_set_is_an_error(void **state)
{
	struct vps vps = sound;
	struct fixture *f = *state;

	vps.layers[1] = 0x1;
	check(f, &vps);
	assert_said(&f->messages, SLVPU_LOG_ERROR, "layer set 2 repeats layer set 0");
}

static void an_empty_layer_set_is_an_error(void **state)
{
	struct vps vps = sound;
	struct fixture *f = *state;

	vps.layers[0] = 0;
	check(f, &vps);
	assert_said(&f->messages, SLVPU_LOG_ERROR, "layer set 1 is empty");
}

static void a_repeated_hrd_layer_set_idx_is_an_error(void **state)
{
	struct vps vps = sound;
	struct fixture *f = *state;

	vps.hrd_layer_set_idx[0] = 2;
	check(f, &vps);
	assert_said(&f->messages, SLVPU_LOG_ERROR, "hrd_layer_set_idx[1] repeats");
}

static void equal_hrds_are_a_warning_however_they_are_sent(void **state)
{
	struct vps vps = sound;
	struct fixture *f = *state;

	vps.bit_rate_value_minus1[1] = vps.bit_rate_value_minus1[0];
	vps.share_common = true;
	check(f, &vps);
	assert_said(&f->messages, SLVPU_LOG_WARNING, "same content");
	assert_int_equal(f->messages.count[SLVPU_LOG_ERROR], 0);
}

static void extraction_keeps_just_the_layers_and_sub_layers_asked_for(void **state)
{
	struct slvpu_scanner_settings settings = {
		.flags = SLVPU_SCAN_LAYER_SET,
		.layer_set = 1,
		.temporal_layers = 1,
	};
	struct fixture *f = *state;

	assert_int_equal(scan(f, &sound, settings), 0);
	assert_memory_equal(f->extracted, "\1\1\0", 3);
}

static void extraction_keeps_everything_by_default(void **state)
{
	struct fixture *f = *state;

	assert_int_equal(scan(f, &sound, (struct slvpu_scanner_settings){}), 0);
	assert_memory_equal(f->extracted, "\3\3\3", 3);
}

static void a_layer_set_that_the_vps_lacks_cannot_be_extracted(void **state)
{
	struct slvpu_scanner_settings settings = { .flags = SLVPU_SCAN_LAYER_SET, .layer_set = 3 };
	struct fixture *f = *state;

	assert_int_equal(scan(f, &sound, settings), -ERANGE);
	assert_said(&f->messages, SLVPU_LOG_FATAL, "no layer set 3");
}

static void a_sound_vps_passes_strict_decoding(void **state)
{
	struct fixture *f = *state;

	assert_int_equal(decode(f, &sound, SLVPU_STRICT), 17);
	assert_string_equal(f->messages.last, "");
}

static void a_faulty_vps_is_left_out_with_one_warning(void **state)
{
	struct vps vps = sound;
	struct fixture *f = *state;

	vps.layers[1] = vps.layers[0];
	assert_int_equal(decode(f, &vps, 0), 17);
	assert_said(&f->messages, SLVPU_LOG_WARNING, "decoding without the VPS");
	assert_int_equal(f->messages.count[SLVPU_LOG_ERROR], 0);
}

static void strict_decoding_refuses_equal_hrds(void **state)
{
	struct vps vps = sound;
	struct fixture *f = *state;

	vps.bit_rate_value_minus1[1] = vps.bit_rate_value_minus1[0];
	assert_int_equal(decode(f, &vps, SLVPU_STRICT), -EBADMSG);
	assert_said(&f->messages, SLVPU_LOG_FATAL, "same content");
}

static void the_first_format_takes_its_rate_from_the_vps_if_the_sps_has_none(void **state)
{
	struct fixture *f = *state;
	struct client c;
	uint8_t *pps;

	make_stream(f, &sound);
	pps = memmem(f->stream, f->size, "\0\0\1\x44", 4);
	memset(pps - 5, 0, 5); /* cuts the SPS short, within its VUI */
	client_open(&c, 1, 0);
	client_send(&c, (struct slvpu_packet){ .data = f->stream, .size = f->size });
	assert_said(&c.messages, SLVPU_LOG_WARNING, "its VUI is broken");
	assert_int_equal(slvpu_first_format(c.decoder)->picture_rate.num, 25);
	slvpu_close(c.decoder);
}

static int set_up(void **state)
{
	*state = calloc(1, sizeof(struct fixture));
	return !*state;
}

static int tear_down(void **state)
{
	struct fixture *f = *state;

	slvpu_scanner_close(f->scanner);
	free(f->stream);
	free(f);
	return 0;
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(three_layers_at_two_rates_make_six_points),
		TEST(a_later_hrd_inherits_the_scales_of_the_one_before),
		TEST(a_repeated_layer_set_is_an_error),
		TEST(an_empty_layer_set_is_an_error),
		TEST(a_repeated_hrd_layer_set_idx_is_an_error),
		TEST(equal_hrds_are_a_warning_however_they_are_sent),
		TEST(extraction_keeps_just_the_layers_and_sub_layers_asked_for),
		TEST(extraction_keeps_everything_by_default),
		TEST(a_layer_set_that_the_vps_lacks_cannot_be_extracted),
		TEST(a_sound_vps_passes_strict_decoding),
		TEST(a_faulty_vps_is_left_out_with_one_warning),
		TEST(strict_decoding_refuses_equal_hrds),
		TEST(the_first_format_takes_its_rate_from_the_vps_if_the_sps_has_none),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
