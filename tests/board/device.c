// SPDX-License-Identifier: MIT
/* The accelerator's interface, driven without QEMU by a guest that the test plays, well or badly. */

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "firmware/board/device.h"
#include "tests/firmware/unit.h"
#include "tests/selftests/picture.h"

#define RING_SIZE 4
#define MEMORY_LIMIT (64UL << 20)
#define PATIENCE_MS 60000
#define SEED 5

#define STRIDE 80
#define FRAME_SIZE (STRIDE * 96)

/* The frame is scattered in reverse order, in pieces whose size suits no line. */
#define PIECE_SIZE 999
#define PIECES (FRAME_SIZE / PIECE_SIZE + 1)
#define PIECE_GAP 25

#define ADDRESS(member) offsetof(struct ram, member)

struct ram {
	struct slvpu_accel_command commands[RING_SIZE];
	struct slvpu_accel_completion completions[RING_SIZE];
	struct slvpu_accel_segment bitstream_list[1];
	struct slvpu_accel_segment frame_list[PIECES];
	uint8_t params[4096];
	uint8_t bitstream[4 * SLICE_MAX_SIZE];
	uint8_t frame[PIECES][PIECE_SIZE + PIECE_GAP];
};

struct guest {
	struct ram *ram;
	struct slvpu_accel_regs regs;
	struct device_config config;
	struct device *device;
	struct slvpu_accel_command command;
	struct slvpu_accel_completion completion;
};

static void reset(struct guest *guest, uint32_t ring_size, uint32_t completions)
{
	guest->regs.ring_size = ring_size;
	guest->regs.commands_lo = ADDRESS(commands);
	guest->regs.completions_lo = completions;
	__atomic_add_fetch(&guest->regs.reset, 1, __ATOMIC_RELEASE);
	device_ring(guest->device);
	assert_int_equal(guest->regs.reset_done, guest->regs.reset);
}

static void add_param(struct guest *guest, uint32_t id, const void *payload, uint32_t size)
{
	uint8_t *end = guest->ram->params + guest->command.slices.params_size;
	struct slvpu_accel_param header = { id, size };

	memcpy(end, &header, sizeof(header));
	memcpy(end + sizeof(header), payload, size);
	guest->command.slices.params_size += sizeof(header) + (size + 7) / 8 * 8;
}

/* Builds a valid DECODE command for a picture, into slot 0, with slot 1 as its reference. */
static void prepare(struct guest *guest, const struct picture *picture)
{
	struct slvpu_accel_command *command = &guest->command;
	struct ram *ram = guest->ram;

	*command = (struct slvpu_accel_command){ .opcode = SLVPU_ACCEL_DECODE };
	command->slices.codec = V4L2_PIX_FMT_HEVC_SLICE;
	command->slices.params = ADDRESS(params);
	add_param(guest, V4L2_CID_STATELESS_HEVC_SPS, &picture->sps, sizeof(picture->sps));
	add_param(guest, V4L2_CID_STATELESS_HEVC_PPS, &picture->pps, sizeof(picture->pps));
	add_param(guest, V4L2_CID_STATELESS_HEVC_DECODE_PARAMS, &picture->decode,
		  sizeof(picture->decode));
	add_param(guest, V4L2_CID_STATELESS_HEVC_SLICE_PARAMS, picture->slices,
		  picture->num_slices * sizeof(*picture->slices));

	command->slices.bitstream = (struct slvpu_accel_buffer){ ADDRESS(bitstream_list), 1, 7 };
	ram->bitstream_list[0] =
		(struct slvpu_accel_segment){ ADDRESS(bitstream), sizeof(ram->bitstream), 0 };
	for (unsigned int i = 0; i < picture->num_slices; i++) {
		memcpy(ram->bitstream + 7 + command->slices.bitstream_size, picture->data[i],
		       picture->slices[i].bit_size / 8);
		command->slices.bitstream_size += picture->slices[i].bit_size / 8;
	}

	command->picture.buffer = (struct slvpu_accel_buffer){ ADDRESS(frame_list), PIECES, 0 };
	command->picture.format = V4L2_PIX_FMT_NV12;
	command->picture.stride = STRIDE;
	command->picture.height = 64;
	memset(command->picture.refs, SLVPU_ACCEL_NO_SLOT, SLVPU_ACCEL_REFS);
	command->picture.refs[0] = 1;
	memset(ram->frame, 0, sizeof(ram->frame));
	for (int i = 0; i < PIECES; i++)
		ram->frame_list[i] = (struct slvpu_accel_segment){
			ADDRESS(frame) + (PIECES - 1 - i) * sizeof(*ram->frame), PIECE_SIZE, 0
		};
}

static uint32_t completed(struct guest *guest)
{
	return __atomic_load_n(&guest->regs.completed, __ATOMIC_ACQUIRE);
}

static void submit(struct guest *guest)
{
	guest->ram->commands[guest->regs.submitted++ % RING_SIZE] = guest->command;
	device_ring(guest->device);
}

static uint32_t execute(struct guest *guest)
{
	struct pollfd interrupt = { guest->config.interrupt_fd, POLLIN, 0 };
	uint32_t index = guest->regs.submitted, progress = guest->regs.progress;
	eventfd_t count;

	guest->command.tag = ~index;
	submit(guest);
	do {
		assert_int_equal(poll(&interrupt, 1, PATIENCE_MS), 1);
		eventfd_read(interrupt.fd, &count);
	} while (completed(guest) == index);

	guest->completion = guest->ram->completions[index % RING_SIZE];
	assert_int_equal(guest->completion.tag, ~index);
	assert_int_not_equal(guest->regs.progress, progress);
	return guest->completion.status;
}

static int percent_of_pattern(const struct guest *guest)
{
	static const uint8_t untouched[PIECE_GAP];
	uint8_t frame[PIECES][PIECE_SIZE];
	struct pixels pixels = { *frame, STRIDE, 64 };

	for (int i = 0; i < PIECES; i++) {
		memcpy(frame[i], guest->ram->frame[PIECES - 1 - i], PIECE_SIZE);
		assert_memory_equal(guest->ram->frame[i] + PIECE_SIZE, untouched, PIECE_GAP);
	}
	return pattern_percent(&pixels, &small_sequence, SEED);
}

static int set_up(void **state)
{
	struct guest *guest = calloc(1, sizeof(*guest));

	*state = guest;
	if (!guest)
		return -1;
	guest->ram = calloc(1, sizeof(*guest->ram));
	guest->config = (struct device_config){
		.fw = fw_create(2, FW_SIMD_BEST),
		.regs = &guest->regs,
		.memory = { (uint8_t *)guest->ram, sizeof(*guest->ram) },
		.memory_limit = MEMORY_LIMIT,
		.interrupt_fd = eventfd(0, 0),
	};
	guest->device = device_create(&guest->config);
	reset(guest, RING_SIZE, ADDRESS(completions));
	prepare(guest, intra_picture(&small_sequence, 1, SEED));
	return 0;
}

static int tear_down(void **state)
{
	struct guest *guest = *state;

	device_destroy(guest->device);
	fw_destroy(guest->config.fw);
	close(guest->config.interrupt_fd);
	free(guest->ram);
	free(guest);
	return 0;
}

static void decode_reference(struct guest *guest)
{
	prepare(guest, intra_picture(&small_sequence, 1, SEED));
	guest->command.picture.slot = 1;
	assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	assert_int_equal(percent_of_pattern(guest), 100);
	prepare(guest, inter_picture(&small_sequence, 2, 1));
}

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
	uint8_t *params = guest->ram->params;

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
	assert_refused(params[2] = 0, INVALID, "unknown");
	assert_refused(params[4] -= 8, INVALID, "wrong size");
	assert_refused(params[8 + offsetof(struct v4l2_ctrl_hevc_sps, chroma_format_idc)] = 4,
		       INVALID, "chroma_format_idc");
	assert_refused((command->slices.params += 48, command->slices.params_size -= 48), INVALID,
		       "missing");
	assert_refused(command->picture.slot = SLVPU_ACCEL_SLOTS, INVALID, "slot");
	assert_refused(command->picture.refs[15] = SLVPU_ACCEL_SLOTS, INVALID, "slot");
	assert_refused(command->picture.format = 0, INVALID, "format");
	assert_refused(command->picture.matrix = 3, INVALID, "format");
	assert_refused(command->picture.format = V4L2_PIX_FMT_GREY, INVALID, "does not fit");
	assert_refused(command->picture.height = 62, INVALID, "does not fit");
	assert_refused(command->picture.stride = 63, INVALID, "does not fit");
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
		assert_in_range(execute(guest), SLVPU_ACCEL_OK, SLVPU_ACCEL_NO_MEMORY);
		decoded += guest->completion.status <= SLVPU_ACCEL_DAMAGED;
	}
	assert_in_range(decoded, 100, 1900);
	reset(guest, RING_SIZE, ADDRESS(completions));
	decode_reference(guest);
}

#define guest_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		guest_test(a_picture_is_scattered_exactly_and_kept_for_reference),
		guest_test(gathered_slices_are_copied_when_their_command_completes),
		guest_test(slots_belong_to_one_session_until_it_closes_or_a_reset),
		guest_test(addresses_outside_memory_are_refused),
		guest_test(commands_that_break_the_rules_are_refused),
		guest_test(a_picture_above_the_memory_limit_is_refused),
		guest_test(slices_cannot_pile_up_without_end),
		guest_test(unusable_rings_leave_the_device_stopped),
		guest_test(one_doorbell_starts_at_most_a_ring_of_commands),
		guest_test(every_spoilt_command_completes),
		cmocka_unit_test(bus_addresses_skip_the_hole_below_4_gib),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
