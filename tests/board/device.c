// SPDX-License-Identifier: MIT
/* The accelerator's interface, used well or badly. */

#include <stdlib.h>
#include <string.h>

#include "firmware/rules/layouts.h"
#include "tests/board/guest.h"

static void a_picture_is_scattered_exactly_and_kept_for_reference(void **state)
{
	decode_reference(*state);
	assert_int_equal(execute(*state), SLVPU_ACCEL_OK);
	assert_int_equal(percent_of_pattern(*state), 100);
}

static void gathered_slices_are_copied_when_their_command_completes(void **state)
{
	struct guest *guest = *state;

	guest->command.opcode = SLVPU_ACCEL_GATHER;
	assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	memset(guest->ram->params, 0xff, sizeof(guest->ram->params));
	memset(guest->ram->bitstream, 0xff, sizeof(guest->ram->bitstream));
	guest->command.opcode = SLVPU_ACCEL_DECODE;
	guest->command.slices.params_size = 0;
	assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	assert_int_equal(percent_of_pattern(guest), 100);
}

static void slots_belong_to_one_session_until_it_closes_or_a_reset(void **state)
{
	struct guest *guest = *state;

	decode_reference(guest);
	guest->command.session = 1;
	assert_int_equal(execute(guest), SLVPU_ACCEL_DAMAGED);

	guest->command.session = 0;
	guest->command.opcode = SLVPU_ACCEL_CLOSE;
	assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	guest->command.opcode = SLVPU_ACCEL_DECODE;
	assert_int_equal(execute(guest), SLVPU_ACCEL_DAMAGED);

	decode_reference(guest);
	reset(guest, RING_SIZE, ADDRESS(completions));
	assert_int_equal(execute(guest), SLVPU_ACCEL_DAMAGED);
	assert_non_null(strstr(guest->completion.reason, "reference"));
}

/* A refused command writes no pixel, and the session goes on working. */
#define assert_refused(spoiling, status, words)                           \
	do {                                                              \
		prepare(guest, intra_picture(&small_sequence, 1, SEED));  \
		spoiling;                                                 \
		assert_int_equal(execute(guest), SLVPU_ACCEL_##status);   \
		assert_non_null(strstr(guest->completion.reason, words)); \
		assert_int_equal(percent_of_pattern(guest), 0);           \
		decode_reference(guest);                                  \
	} while (0)

static void addresses_outside_memory_are_refused(void **state)
{
	struct guest *guest = *state;
	struct slvpu_accel_picture *picture = &guest->command.picture;
	struct slvpu_accel_slices *slices = &guest->command.slices;
	struct ram *ram = guest->ram;

	assert_refused(slices->params = sizeof(*ram) - 8, BAD_ADDRESS, "parameters");
	assert_refused(slices->params = UINT64_MAX - 8, BAD_ADDRESS, "parameters");
	assert_refused(slices->bitstream.segments = 1ULL << 32, BAD_ADDRESS, "bitstream");
	assert_refused(slices->bitstream.offset = UINT32_MAX, BAD_ADDRESS, "bitstream");
	assert_refused(slices->bitstream_size = UINT32_MAX, BAD_ADDRESS, "bitstream");
	assert_refused(ram->bitstream_list[0].size = UINT32_MAX, BAD_ADDRESS, "bitstream");
	assert_refused(picture->buffer.count = UINT32_MAX, BAD_ADDRESS, "not in memory");
	assert_refused(ram->frame_list[0].address += PIECE_GAP + 1, BAD_ADDRESS, "not in memory");
	assert_refused(picture->buffer.count--, BAD_ADDRESS, "too short");
	assert_refused(picture->stride = UINT32_MAX, BAD_ADDRESS, "too short");
}

static void commands_that_break_the_rules_are_refused(void **state)
{
	struct guest *guest = *state;
	struct slvpu_accel_command *command = &guest->command;
	/* The SPS is the first of the parameters. */
	struct slvpu_accel_param *header = (void *)guest->ram->params;
	struct v4l2_ctrl_hevc_sps *sps = (void *)(header + 1);
	const size_t sps_bytes = sizeof(*header) + sizeof(*sps);

	assert_refused(command->opcode = 0, INVALID, "opcode");
	assert_refused(command->session = SLVPU_ACCEL_SESSIONS, INVALID, "session");
	assert_refused(command->reserved[31] = 1, INVALID, "reserved");
	assert_refused(command->slices.codec = 0, INVALID, "codec");
	assert_refused(command->slices.flags = 2, INVALID, "flags");
	assert_refused(command->slices.flags = SLVPU_ACCEL_FLAG_START_CODES, INVALID, "start code");
	assert_refused(command->slices.params_size = 0, INVALID, "no slices");
	assert_refused(command->slices.params_size -= 8, INVALID, "cut short");
	assert_refused(command->slices.params_size += 4, INVALID, "cut short");
	assert_refused(command->slices.bitstream_size--, INVALID, "past the bitstream");
	assert_refused(header->id &= 0xffff, INVALID, "unknown");
	assert_refused(header->size -= 8, INVALID, "wrong size");
	assert_refused(sps->chroma_format_idc = 4, INVALID, "chroma_format_idc");
	assert_refused((command->slices.params += sps_bytes,
			command->slices.params_size -= sps_bytes),
		       INVALID, "missing");
	assert_refused(command->picture.slot = SLVPU_ACCEL_SLOTS, INVALID, "slot");
	assert_refused(command->picture.refs[15] = SLVPU_ACCEL_SLOTS, INVALID, "slot");
	assert_refused(command->picture.format = 0, INVALID, "format");
	assert_refused(command->picture.matrix = 3, INVALID, "format");
	assert_refused(command->picture.format = V4L2_PIX_FMT_GREY, INVALID, "does not fit");
	assert_refused(command->picture.height = 62, INVALID, "does not fit");
	assert_refused(command->picture.stride = 63, INVALID, "does not fit");
}

static void layouts_that_break_the_rules_are_refused(void **state)
{
	struct guest *guest = *state;
	struct slvpu_accel_picture *picture = &guest->command.picture;
	struct slvpu_accel_layout *layout = &guest->command.layout;

	assert_true(guest->regs.features & SLVPU_ACCEL_FEATURE_LAYOUTS);
	assert_refused(layout->adapt = 2, INVALID, "format");
	assert_refused(layout->adapt = 1, INVALID, "needs a width");
	assert_refused(picture->format = V4L2_PIX_FMT_NV12_32L32, INVALID, "needs a width");
	assert_refused(layout->width = STRIDE + 1, INVALID, "stride");
	assert_refused(layout->width = 62, INVALID, "does not fit");
	assert_refused((picture->format = V4L2_PIX_FMT_NV15, layout->width = 64), INVALID,
		       "does not fit");
	assert_refused((picture->format = V4L2_PIX_FMT_NV12M, layout->width = 64), BAD_ADDRESS,
		       "too short");
	assert_refused((picture->format = V4L2_PIX_FMT_NV12M, layout->width = 64,
			layout->chroma = picture->buffer, layout->chroma.segments = 1ULL << 32),
		       BAD_ADDRESS, "not in memory");
	assert_refused((picture->format = V4L2_PIX_FMT_NV12_COL128, layout->width = 64), INVALID,
		       "stride");
	assert_refused((picture->format = V4L2_PIX_FMT_NV12_COL128, layout->width = 64,
			picture->stride = 96),
		       BAD_ADDRESS, "too short");
}

static void chroma_goes_to_a_list_of_its_own(void **state)
{
	struct guest *guest = *state;
	struct slvpu_accel_layout *layout = &guest->command.layout;

	guest->command.picture.format = V4L2_PIX_FMT_NV12M;
	layout->width = 64;
	layout->chroma = guest->command.picture.buffer;
	layout->chroma.offset = STRIDE * 64;
	assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	assert_int_equal(percent_of_pattern(guest), 100);
}

static void a_picture_is_adapted_only_if_the_command_says_so(void **state)
{
	static const struct sequence deep = { 64, 64, SLVPU_SAMPLING_420, 10 };
	struct guest *guest = *state;

	prepare(guest, intra_picture(&deep, 1, SEED));
	guest->command.layout.width = 64;
	assert_int_equal(execute(guest), SLVPU_ACCEL_INVALID);
	guest->command.layout.adapt = 1;
	assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	assert_int_equal(percent_of_pattern(guest), 100);
}

/* Whatever the numbers, nothing is written beyond the pieces of the buffer. */
static void every_layout_stays_within_its_buffer(void **state)
{
	static const uint32_t reordered[] = { V4L2_PIX_FMT_NV21, V4L2_PIX_FMT_YVU420 };
	struct guest *guest = *state;
	unsigned int seed = 1, decoded = 0, layouts = 0;

	while (slvpu_board_layout_at(layouts))
		layouts++;
	for (int round = 0; round < 2000; round++) {
		const struct sequence sequence = { 32, 32, rand_r(&seed) % 3, round % 2 ? 8 : 10 };
		const struct slvpu_layout *board =
			slvpu_board_layout_at(rand_r(&seed) % (layouts + 2));
		struct slvpu_accel_command *command = &guest->command;

		prepare(guest, intra_picture(&sequence, 1, SEED));
		command->picture.format = board ? board->fourcc : reordered[rand_r(&seed) % 2];
		command->picture.stride = 30 + rand_r(&seed) % 110;
		command->picture.height = 30 + rand_r(&seed) % 8 * 2;
		command->picture.buffer.offset = rand_r(&seed) % FRAME_SIZE;
		command->layout.chroma = command->picture.buffer;
		command->layout.width = 30 + rand_r(&seed) % 16;
		command->layout.adapt = rand_r(&seed) % 2;
		decoded += execute(guest) == SLVPU_ACCEL_OK;
		assert_int_in_range(percent_of_pattern(guest), 0, 99);
	}
	assert_int_in_range(decoded, 50, 1900);
}

static void a_picture_above_the_memory_limit_is_refused(void **state)
{
	struct picture *picture = intra_picture(&small_sequence, 1, SEED);
	struct guest *guest = *state;

	picture->sps.pic_width_in_luma_samples = 8192;
	picture->sps.pic_height_in_luma_samples = 4096;
	prepare(guest, picture);
	assert_int_equal(execute(guest), SLVPU_ACCEL_NO_MEMORY);
	decode_reference(guest);
}

static void slices_cannot_pile_up_without_end(void **state)
{
	size_t most = SLVPU_ACCEL_MAX_PARAMS / (4 * sizeof(struct v4l2_ctrl_hevc_slice_params));
	struct guest *guest = *state;

	prepare(guest, inter_picture(&small_sequence, 2, 1));
	guest->command.opcode = SLVPU_ACCEL_GATHER;
	for (size_t i = 0; i < most; i++)
		assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	assert_int_equal(execute(guest), SLVPU_ACCEL_INVALID);
	decode_reference(guest);
}

static void unusable_rings_leave_the_device_stopped(void **state)
{
	const uint32_t rings[][2] = {
		{ 0, ADDRESS(completions) },
		{ 3, ADDRESS(completions) },
		{ 2 * SLVPU_ACCEL_MAX_RING_SIZE, ADDRESS(completions) },
		{ RING_SIZE, sizeof(struct ram) - 1 },
	};
	struct guest *guest = *state;

	guest->command.opcode = SLVPU_ACCEL_CLOSE;
	for (size_t i = 0; i < sizeof(rings) / sizeof(*rings); i++) {
		reset(guest, rings[i][0], rings[i][1]);
		submit(guest);
		assert_int_equal(completed(guest), 0);
	}
}

static void one_doorbell_starts_at_most_a_ring_of_commands(void **state)
{
	struct guest *guest = *state;

	guest->regs.submitted = UINT32_MAX;
	device_ring(guest->device);
	assert_int_equal(completed(guest), RING_SIZE);
}

static void bus_addresses_skip_the_hole_below_4_gib(void **state)
{
	const uint64_t gib = 1 << 30;
	static uint8_t base;
	struct dma_memory memory = { &base, 3 * gib };

	assert_non_null(dma_map(&memory, 2 * gib - 1, 1));
	assert_null(dma_map(&memory, 2 * gib - 1, 2));
	assert_null(dma_map(&memory, 3 * gib, 1));
	assert_int_equal((uintptr_t)dma_map(&memory, 4 * gib, gib) - (uintptr_t)&base, 2 * gib);
	assert_null(dma_map(&memory, 4 * gib, gib + 1));
}

/* The sanitizers watch over this one. */
static void every_spoilt_command_completes(void **state)
{
	struct guest *guest = *state;
	uint8_t *command = (uint8_t *)&guest->command;
	unsigned int seed = 1, decoded = 0;

	for (int round = 0; round < 2000; round++) {
		prepare(guest, round % 2 ? inter_picture(&small_sequence, 2, 1) :
					   intra_picture(&small_sequence, 1, SEED));
		guest->command.picture.slot = !(round % 2);
		command[rand_r(&seed) % offsetof(struct slvpu_accel_command, reserved)] ^=
			1 << rand_r(&seed) % 8;
		guest->ram->params[rand_r(&seed) % 800] = rand_r(&seed);
		assert_int_in_range(execute(guest), SLVPU_ACCEL_OK, SLVPU_ACCEL_NO_MEMORY);
		decoded += guest->completion.status <= SLVPU_ACCEL_DAMAGED;
	}
	assert_int_in_range(decoded, 100, 1900);
	reset(guest, RING_SIZE, ADDRESS(completions));
	decode_reference(guest);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		guest_test(a_picture_is_scattered_exactly_and_kept_for_reference),
		guest_test(gathered_slices_are_copied_when_their_command_completes),
		guest_test(slots_belong_to_one_session_until_it_closes_or_a_reset),
		guest_test(addresses_outside_memory_are_refused),
		guest_test(commands_that_break_the_rules_are_refused),
		guest_test(layouts_that_break_the_rules_are_refused),
		guest_test(chroma_goes_to_a_list_of_its_own),
		guest_test(a_picture_is_adapted_only_if_the_command_says_so),
		guest_test(every_layout_stays_within_its_buffer),
		guest_test(a_picture_above_the_memory_limit_is_refused),
		guest_test(slices_cannot_pile_up_without_end),
		guest_test(unusable_rings_leave_the_device_stopped),
		guest_test(one_doorbell_starts_at_most_a_ring_of_commands),
		guest_test(every_spoilt_command_completes),
		cmocka_unit_test(bus_addresses_skip_the_hole_below_4_gib),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
