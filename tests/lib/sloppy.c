// SPDX-License-Identifier: MIT
/* What the command cannot show of streams that break a rule: field flags, order and framing. */
#include <errno.h>
#include <stdlib.h>

#include "tests/lib/client.h"
#include "userspace/lib/stream/nal.h"

#define FIELD_FLAGS (SLVPU_FRAME_TOP_FIELD | SLVPU_FRAME_BOTTOM_FIELD)

/* Loads a sample, and changes three bytes in each copy of its SPS. */
static struct sample load_changed(const char *name, const char *from, const char *to)
{
	struct sample s = load_sample(name);
	uint8_t *at = memmem(s.data, s.size, from, 3);

	assert_non_null(at);
	for (; at; at = memmem(s.data, s.size, from, 3))
		memcpy(at, to, 3);
	return s;
}

static void expect_alternate_fields(struct sample sample)
{
	struct client c;

	client_open_codec(&c, sample.codec, 1, 0);
	client_send(&c, (struct slvpu_packet){ .data = sample.data, .size = sample.size });
	client_drain(&c);
	client_expect(&c, sample.md5);
	for (int i = 0; i < c.count; i++)
		assert_int_equal(c.seen[i].flags & FIELD_FLAGS,
				 i % 2 ? SLVPU_FRAME_BOTTOM_FIELD : SLVPU_FRAME_TOP_FIELD);
	slvpu_close(c.decoder);
	free(sample.data);
}

/* The changes set field_seq_flag and sps_field_seq_flag. */
static void fields_with_no_sei_message_alternate_in_output_order(void **state)
{
	expect_alternate_fields(load_changed("closed-gop.hevc", "\xaf\x01\x01", "\xaf\x01\x09"));
	expect_alternate_fields(load_changed("low-delay.266", "\x01\x93\x10", "\x01\x93\x90"));
}

/* Sends each picture of an HEVC stream that has one slice in each as a container's sample. */
struct muxer {
	struct client client;
	bool prefixed;
	struct buffer sample;
};

static int mux_unit(void *opaque, const struct nal *nal)
{
	struct muxer *m = opaque;
	uint32_t value = m->prefixed ? nal->size : 1;
	uint8_t start[] = { 0, 0, value >> 8, value };

	assert_int_equal(buffer_append(&m->sample, start, sizeof(start)), 0);
	assert_int_equal(buffer_append(&m->sample, nal->data, nal->size), 0);
	if (nal->data[0] >> 1 >= 32)
		return 0;
	client_send(&m->client, (struct slvpu_packet){ .data = m->sample.data,
						       .size = m->sample.size,
						       .flags = SLVPU_PACKET_ENDS_PICTURE });
	m->sample.size = 0;
	return 0;
}

static void mux(struct muxer *m, struct sample sample)
{
	nal_for_each(sample.data, sample.size, mux_unit, m);
	client_drain(&m->client);
	slvpu_close(m->client.decoder);
	buffer_free(&m->sample);
	free(sample.data);
}

static void expect_exact_with_warning(struct client *c, const char *md5, const char *words)
{
	assert_said(&c->messages, SLVPU_LOG_WARNING, words);
	assert_int_equal(c->messages.count[SLVPU_LOG_ERROR], 0);
	c->messages.last[0] = '\0';
	client_expect(c, md5);
}

/* The change makes sps_max_num_reorder_pics 1, where it was 2. */
static struct sample load_understated(void)
{
	return load_changed("closed-gop.hevc", "\x65\x65\x92", "\x65\x45\x92");
}

static void looking_ahead_keeps_the_order_where_reordering_is_understated(void **state)
{
	struct sample sample = load_understated();
	struct muxer m = {};

	client_open(&m.client, 1, SLVPU_LOOK_AHEAD);
	mux(&m, sample);
	expect_exact_with_warning(&m.client, sample.md5, "reordered");
}

static void a_frame_that_comes_out_late_is_an_error(void **state)
{
	struct muxer m = {};

	client_open(&m.client, 1, 0);
	mux(&m, load_understated());
	assert_said(&m.client.messages, SLVPU_LOG_ERROR, "comes out late");
	assert_int_equal(m.client.count, 24);
}

static void samples_with_start_codes_are_found_behind_a_record(void **state)
{
	static const uint8_t record[23] = { 1, 1, [21] = 0xff };
	struct sample sample = load_sample("closed-gop.hevc");
	struct muxer m = {};

	client_open(&m.client, 1, 0);
	assert_int_equal(slvpu_configure(m.client.decoder, record, sizeof(record)), 0);
	mux(&m, sample);
	expect_exact_with_warning(&m.client, sample.md5, "start codes in place of");
}

static void samples_with_lengths_are_found_behind_a_wrong_record(void **state)
{
	static const uint8_t records[][23] = { { 0, 0, 0, 1 }, { 1, 1, [21] = 0xfc } };

	for (size_t i = 0; i < ARRAY_SIZE(records); i++) {
		struct sample sample = load_sample("closed-gop.hevc");
		struct muxer m = { .prefixed = true };

		client_open(&m.client, 1, 0);
		assert_int_equal(slvpu_configure(m.client.decoder, records[i], 23), 0);
		mux(&m, sample);
		expect_exact_with_warning(&m.client, sample.md5, "has length prefixes");
	}
}

static void slices_of_h264_are_not_taken_for_bare_slices(void **state)
{
	/* An SEI message, whose header is also that of an HEVC slice, and an IDR slice. */
	static const uint8_t stream[] = { 0, 0, 1, 0x06, 0x05, 9, 0x80, 0, 0, 1, 0x65, 0x89, 0x84 };

	assert_int_equal(slvpu_probe(stream, sizeof(stream)), -ENOMSG);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(fields_with_no_sei_message_alternate_in_output_order),
		cmocka_unit_test(looking_ahead_keeps_the_order_where_reordering_is_understated),
		cmocka_unit_test(a_frame_that_comes_out_late_is_an_error),
		cmocka_unit_test(samples_with_start_codes_are_found_behind_a_record),
		cmocka_unit_test(samples_with_lengths_are_found_behind_a_wrong_record),
		cmocka_unit_test(slices_of_h264_are_not_taken_for_bare_slices),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
