// SPDX-License-Identifier: MIT
/* The promises of the public decoder interface. */
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

#include "tests/lib/client.h"
#include "tests/random.h"
#include "userspace/lib/stream/nal.h"

#define CRA_NUT 21
#define VPS_NUT 32
#define PPS_NUT 34

static void send_bytes(struct client *c, const uint8_t *data, size_t size)
{
	client_send(c, (struct slvpu_packet){ .data = data, .size = size });
}

/* A device is slow to test in an emulator, and how packets are cut means little to it. */
static uint64_t seeds(uint64_t embedded)
{
	return getenv("SLVPU_TEST_DEVICE") ? 2 : embedded;
}

static void send_in_chunks(struct client *c, const uint8_t *data, size_t size, uint64_t seed)
{
	int longest = 8192 >> seed % 14;

	for (size_t at = 0; at < size;) {
		size_t chunk = random_in(&seed, 1, longest);

		send_bytes(c, data + at, MIN(chunk, size - at));
		at += chunk;
	}
	client_drain(c);
}

static void any_chunking_gives_the_same_frames(void **state)
{
	static const char *const names[] = { "open-gop.hevc", "tiles.266", "slices.hevc",
					     "rext-422.hevc", "random-access.266" };

	for (uint64_t seed = 0; seed < seeds(42); seed++) {
		struct sample sample = load_sample(names[seed % ARRAY_SIZE(names)]);
		struct client c;

		client_open_codec(&c, sample.codec, 1 + seed % 4, 0);
		send_in_chunks(&c, sample.data, sample.size, seed);
		client_expect(&c, sample.md5);
		slvpu_close(c.decoder);
		free(sample.data);
	}
}

/* A stream as MP4 holds it: the first parameter sets in a record, the rest with lengths. */
struct packed {
	int length_size;
	struct buffer record;
	struct buffer units;
};

static void append_number(struct buffer *to, size_t value, int bytes)
{
	while (bytes--)
		assert_int_equal(buffer_append(to, &(uint8_t){ value >> 8 * bytes }, 1), 0);
}

static int pack_unit(void *opaque, const struct nal *nal)
{
	struct packed *p = opaque;
	unsigned int type = nal->data[0] >> 1;

	if (type < VPS_NUT || type > PPS_NUT) {
		append_number(&p->units, nal->size, p->length_size);
		return buffer_append(&p->units, nal->data, nal->size);
	}
	if (p->units.size)
		return 0;
	append_number(&p->record, type << 16 | 1, 3);
	append_number(&p->record, nal->size, 2);
	return buffer_append(&p->record, nal->data, nal->size);
}

static struct packed pack(const struct sample *sample, int length_size)
{
	const uint8_t header[23] = { 1, [21] = 0xfc | (length_size - 1), [22] = 3 };
	struct packed p = { .length_size = length_size };

	assert_int_equal(buffer_set(&p.record, header, sizeof(header)), 0);
	assert_int_equal(nal_for_each(sample->data, sample->size, pack_unit, &p), 0);
	return p;
}

static void length_prefixes_of_each_size_give_the_same_frames(void **state)
{
	struct sample sample = load_sample("open-gop.hevc");
	struct client c;

	client_open(&c, 2, 0);
	for (uint64_t seed = 0; seed < seeds(14); seed++) {
		struct packed p = pack(&sample, 2 + seed % 3);

		assert_int_equal(slvpu_configure(c.decoder, p.record.data, p.record.size), 0);
		send_in_chunks(&c, p.units.data, p.units.size, seed);
		client_expect(&c, sample.md5);
		buffer_free(&p.record);
		buffer_free(&p.units);
	}
	slvpu_close(c.decoder);
	free(sample.data);
}

static void a_record_that_is_cut_short_is_refused(void **state)
{
	struct sample sample = load_sample("still.hevc");
	struct packed p = pack(&sample, 4);
	struct client c;

	client_open(&c, 1, 0);
	for (size_t size = 1; size < p.record.size; size++)
		assert_int_equal(slvpu_configure(c.decoder, p.record.data, size), -EBADMSG);
	slvpu_close(c.decoder);
	buffer_free(&p.record);
	buffer_free(&p.units);
	free(sample.data);
}

struct stamper {
	struct client client;
	int64_t pictures;
	uint32_t flags;
	int discard_below;
};

/* One packet for each unit, stamped with the number of its picture; those have one slice each. */
static int send_stamped(void *opaque, const struct nal *nal)
{
	struct stamper *s = opaque;
	struct slvpu_packet packet = {
		.data = nal->data - 3,
		.size = nal->size + 3,
		.timestamp = -s->pictures,
		.flags = s->pictures < s->discard_below ? SLVPU_PACKET_DISCARD : 0,
	};

	if (nal->data[0] >> 1 < VPS_NUT) {
		packet.flags |= s->flags;
		s->pictures++;
	}
	client_send(&s->client, packet);
	return 0;
}

static void timestamps_follow_their_pictures_into_output_order(void **state)
{
	struct sample sample = load_sample("open-gop.hevc");
	struct stamper s = { .discard_below = 1 };

	client_open(&s.client, 2, 0);
	nal_for_each(sample.data, sample.size, send_stamped, &s);
	client_drain(&s.client);
	assert_int_equal(s.client.count, 23);
	for (int i = 0; i < s.client.count; i++) {
		assert_int_equal(s.client.seen[i].order_count, i + 1);
		assert_int_equal(s.client.seen[i].timestamp, -s.client.seen[i].number);
	}
	slvpu_close(s.client.decoder);
	free(sample.data);
}

static void a_picture_that_is_said_to_be_whole_needs_no_more_input(void **state)
{
	struct sample sample = load_sample("low-delay.hevc");
	struct stamper s = { .flags = SLVPU_PACKET_ENDS_PICTURE };
	struct client *c = &s.client;

	client_open(c, 2, 0);
	nal_for_each(sample.data, sample.size, send_stamped, &s);
	while (c->count < s.pictures) {
		const struct slvpu_frame *frame;
		int ret = slvpu_receive(c->decoder, &frame);

		if (ret) {
			assert_true(ret == -ENODATA && client_poll(c, 120000));
			continue;
		}
		client_digest(c, frame);
		slvpu_frame_release(frame);
		c->count++;
	}
	client_expect(c, sample.md5);
	assert_false(client_poll(c, 0));
	slvpu_close(c->decoder);
	free(sample.data);
}

static void a_caller_that_takes_no_frames_is_refused_more_input(void **state)
{
	struct sample sample = load_sample("demo.hevc");
	struct slvpu_packet packet = { .data = sample.data, .size = sample.size };
	struct client c;
	ssize_t taken;

	client_open(&c, 2, 0);
	while ((taken = slvpu_send(c.decoder, &packet)) > 0) {
		packet.data += taken;
		packet.size -= taken;
	}
	assert_int_equal(taken, -EAGAIN);
	assert_true(packet.size > sample.size / 2);
	client_send(&c, packet);
	client_drain(&c);
	client_expect(&c, sample.md5);
	slvpu_close(c.decoder);
	free(sample.data);
}

static void seeking_to_a_cra_picture_skips_its_rasl_pictures_in_silence(void **state)
{
	struct sample sample = load_sample("open-gop.hevc");
	const uint8_t *cra =
		memmem(sample.data, sample.size, (uint8_t[]){ 0, 0, 1, CRA_NUT << 1 }, 4);
	struct client c;

	client_open(&c, 2, SLVPU_VERIFY);
	send_bytes(&c, sample.data, sample.size - 100);
	slvpu_flush(c.decoder);
	c.count = 0;
	send_bytes(&c, cra, sample.data + sample.size - cra);
	client_drain(&c);

	assert_string_equal(c.messages.last, "");
	assert_int_equal(c.count, 16);
	assert_true(c.seen[0].flags & SLVPU_FRAME_RANDOM_ACCESS);
	for (int i = 0; i < c.count; i++) {
		assert_int_equal(c.seen[i].order_count, 8 + i);
		assert_true(c.seen[i].flags & SLVPU_FRAME_HASH_MATCHES);
	}
	slvpu_close(c.decoder);
	free(sample.data);
}

static void references_survive_a_drain(void **state)
{
	struct sample sample = load_sample("low-delay.hevc");
	const uint8_t *second = memmem(sample.data, sample.size, "\0\0\1\2", 4);
	struct client c;

	client_open(&c, 2, 0);
	send_bytes(&c, sample.data, second - sample.data);
	client_drain(&c);
	assert_int_equal(c.count, 1);
	send_bytes(&c, second, sample.data + sample.size - second);
	client_drain(&c);
	client_expect(&c, sample.md5);
	slvpu_close(c.decoder);
	free(sample.data);
}

static void damage_is_flagged_on_every_frame_that_it_reaches(void **state)
{
	struct sample sample = load_sample("low-delay.hevc");
	const uint8_t *second = memmem(sample.data, sample.size, "\0\0\1\2", 4);
	const uint8_t *after =
		memmem(second + 3, sample.data + sample.size - second - 3, "\0\0\1", 3);
	struct client c;

	client_open(&c, 2, 0);
	send_bytes(&c, sample.data, (second - sample.data + (after - sample.data)) / 2);
	send_bytes(&c, after, sample.data + sample.size - after);
	client_drain(&c);
	assert_said(&c.messages, SLVPU_LOG_ERROR, "picture 1 (order count 1,");
	assert_int_equal(c.count, 16);
	for (int i = 0; i < c.count; i++)
		assert_int_equal(!!(c.seen[i].flags & SLVPU_FRAME_DAMAGED), i >= 1 && i < 8);
	slvpu_close(c.decoder);
	free(sample.data);
}

static void *release_frames(void *client)
{
	struct client *c = client;

	for (int i = 0; i < c->count; i++) {
		client_digest(c, c->held[i]);
		slvpu_frame_release(c->held[i]);
	}
	return NULL;
}

static void frames_outlive_a_change_of_format_and_their_decoder(void **state)
{
	struct sample first = load_sample("closed-gop.hevc"), second = load_sample("hdr10.hevc");
	struct client c, other;
	pthread_t thread;

	client_open(&c, 2, 0);
	c.hold = true;
	send_bytes(&c, first.data, first.size);
	client_drain(&c);
	client_expect(&c, first.md5);

	other = c;
	other.hold = false;
	assert_int_equal(pthread_create(&thread, NULL, release_frames, &c), 0);
	send_bytes(&other, second.data, second.size);
	client_drain(&other);
	slvpu_close(other.decoder);
	pthread_join(thread, NULL);
	client_expect(&other, second.md5);
	client_expect(&c, first.md5);
	free(first.data);
	free(second.data);
}

/* The values are those that the sample's script gives the encoder. */
static void frames_carry_colour_and_hdr_metadata_for_their_sequence_only(void **state)
{
	static const struct slvpu_hdr hdr10 = {
		.display_primaries = { { 13250, 34500 }, { 7500, 3000 }, { 34000, 16000 } },
		.white_point = { 15635, 16450 },
		.max_luminance = 10000000,
		.min_luminance = 50,
		.max_content_light_level = 1000,
		.max_average_light_level = 400,
	};
	struct sample first = load_sample("hdr10.hevc"), second = load_sample("still.hevc");
	const struct slvpu_colour *colour;
	struct client c;

	client_open(&c, 1, 0);
	send_bytes(&c, first.data, first.size);
	send_bytes(&c, second.data, second.size);
	client_drain(&c);
	assert_int_equal(c.count, 11);
	colour = &c.seen[9].format.colour;
	assert_true(colour->primaries == 9 && colour->transfer == 16 && colour->matrix == 9);
	assert_memory_equal(&c.seen[9].hdr, &hdr10, sizeof(hdr10));
	assert_true(c.seen[10].format.colour.full_range && !colour->full_range);
	assert_true(all_zero(&c.seen[10].hdr, sizeof(hdr10)));
	slvpu_close(c.decoder);
	free(first.data);
	free(second.data);
}

static void unknown_settings_are_refused(void **state)
{
	struct slvpu_settings wrong[] = {
		{ .codec = 99 }, { .flags = 1U << 31 }, { .threads = SLVPU_MAX_THREADS + 1 },
		{ .simd = 99 },	 { .reserved[0] = 1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		struct messages messages = {};
		struct slvpu_decoder *decoder;

		wrong[i].log = log_to(&messages);
		assert_int_equal(slvpu_open(&decoder, &wrong[i]), -EINVAL);
		assert_int_equal(messages.count[SLVPU_LOG_FATAL], 1);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_chunking_gives_the_same_frames),
		cmocka_unit_test(length_prefixes_of_each_size_give_the_same_frames),
		cmocka_unit_test(a_record_that_is_cut_short_is_refused),
		cmocka_unit_test(timestamps_follow_their_pictures_into_output_order),
		cmocka_unit_test(a_picture_that_is_said_to_be_whole_needs_no_more_input),
		cmocka_unit_test(a_caller_that_takes_no_frames_is_refused_more_input),
		cmocka_unit_test(seeking_to_a_cra_picture_skips_its_rasl_pictures_in_silence),
		cmocka_unit_test(references_survive_a_drain),
		cmocka_unit_test(damage_is_flagged_on_every_frame_that_it_reaches),
		cmocka_unit_test(frames_outlive_a_change_of_format_and_their_decoder),
		cmocka_unit_test(frames_carry_colour_and_hdr_metadata_for_their_sequence_only),
		cmocka_unit_test(unknown_settings_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
