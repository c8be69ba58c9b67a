// SPDX-License-Identifier: MIT
/* What the accelerator frees, what it waits for, and what it says when neither helps. */

#include <stdatomic.h>
#include <string.h>

#include "tests/board/guest.h"

#define MIB ((size_t)1 << 20)
#define BURSTS 100

/* An 8-bit picture of this size takes about 13 MiB. */
#define LARGE_WIDTH 4096
#define LARGE_HEIGHT 2176

static atomic_uint blocks_allocated;
static int reallocs_before_failure = -1;

/* The linker chooses these names. */
/* NOLINTBEGIN(bugprone-reserved-identifier) */
int __real_posix_memalign(void **memory, size_t alignment, size_t size);
int __wrap_posix_memalign(void **memory, size_t alignment, size_t size);
void *__real_realloc(void *memory, size_t size);
void *__wrap_realloc(void *memory, size_t size);

int __wrap_posix_memalign(void **memory, size_t alignment, size_t size)
{
	blocks_allocated++;
	return __real_posix_memalign(memory, alignment, size);
}

void *__wrap_realloc(void *memory, size_t size)
{
	if (reallocs_before_failure >= 0 && !reallocs_before_failure--)
		return NULL;
	return __real_realloc(memory, size);
}

/* NOLINTEND(bugprone-reserved-identifier) */

static void restart(struct guest *guest, size_t memory_limit)
{
	device_destroy(guest->device);
	guest->regs = (struct slvpu_accel_regs){ 0 };
	guest->config.memory_limit = memory_limit;
	guest->device = device_create(&guest->config);
	reset(guest, RING_SIZE, ADDRESS(completions));
}

static uint32_t decode_intra(struct guest *guest, int session, int slot)
{
	prepare(guest, intra_picture(&small_sequence, 1, SEED));
	guest->command.session = session;
	guest->command.picture.slot = slot;
	guest->command.picture.refs[0] = SLVPU_ACCEL_NO_SLOT;
	return execute(guest);
}

/* Leaves a session room for one job and its reference, and none for a second job. */
static void restart_tight(struct guest *guest)
{
	for (size_t limit = 4096;; limit += 4096) {
		restart(guest, limit);
		if (decode_intra(guest, 0, 1))
			continue;
		prepare(guest, inter_picture(&small_sequence, 2, 1));
		if (!execute(guest))
			break;
	}
	assert_int_equal(percent_of_pattern(guest), 100);
}

/*
 * Fills the ring with copies of the command, and only then rings the doorbell. Each copy has its
 * own buffer, and they take turns among @sessions sessions.
 */
static void execute_burst(struct guest *guest, int sessions)
{
	struct ram *ram = guest->ram;

	memset(ram->plain_frames, 0, sizeof(ram->plain_frames));
	for (size_t i = 0; i < RING_SIZE; i++) {
		ram->large_list[i] = (struct slvpu_accel_segment){
			ADDRESS(plain_frames) + i * sizeof(*ram->plain_frames), FRAME_SIZE, 0
		};
		guest->command.picture.buffer = (struct slvpu_accel_buffer){
			ADDRESS(large_list) + i * sizeof(*ram->large_list), 1, 0
		};
		guest->command.session = i % sessions;
		ram->commands[guest->regs.submitted++ % RING_SIZE] = guest->command;
	}
	device_ring(guest->device);
	wait_for(guest, guest->regs.submitted);
	for (int i = 0; i < RING_SIZE; i++) {
		struct pixels pixels = { ram->plain_frames[i], STRIDE, 64 };

		assert_int_equal(ram->completions[i].status, SLVPU_ACCEL_OK);
		assert_int_equal(pattern_percent(&pixels, &small_sequence, SEED), 100);
	}
}

static void a_picture_waits_for_the_memory_of_those_before_it(void **state)
{
	restart_tight(*state);
	blocks_allocated = 0;
	for (int i = 0; i < BURSTS; i++)
		execute_burst(*state, 1);
	/* Some may be allocated once, until the memory is full. */
	assert_int_in_range(blocks_allocated, 0, BURSTS / 2);
}

static void a_picture_waits_for_the_memory_of_other_sessions(void **state)
{
	struct guest *guest = *state;

	restart_tight(guest);
	assert_int_equal(decode_intra(guest, 0, 0), SLVPU_ACCEL_OK);
	for (int i = 0; i < BURSTS; i++)
		execute_burst(guest, RING_SIZE);
}

static void unlisted_pictures_give_way_and_are_never_silently_missing(void **state)
{
	struct guest *guest = *state;

	restart_tight(guest);
	for (int slot = 2; slot < SLVPU_ACCEL_SLOTS; slot++) {
		prepare(guest, inter_picture(&small_sequence, 2, 1));
		guest->command.picture.slot = slot;
		assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
		assert_int_equal(percent_of_pattern(guest), 100);
	}
	guest->command.picture.refs[0] = 2;
	assert_int_equal(execute(guest), SLVPU_ACCEL_NO_MEMORY);
	assert_non_null(strstr(guest->completion.reason, "reference was freed"));
}

static void unlisted_and_spare_pictures_stay_while_they_cost_little(void **state)
{
	struct guest *guest = *state;

	assert_true(guest->regs.features & SLVPU_ACCEL_FEATURE_SPARE_SLOTS);
	decode_reference(guest);
	for (int slot = 2; slot < SLVPU_ACCEL_SLOTS; slot++) {
		prepare(guest, intra_picture(&small_sequence, 1, SEED + 1));
		guest->command.picture.slot = slot;
		guest->command.picture.refs[0] = SLVPU_ACCEL_NO_SLOT;
		guest->command.spare_slots = UINT64_MAX;
		assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	}
	prepare(guest, inter_picture(&small_sequence, 2, 1));
	assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	assert_int_equal(percent_of_pattern(guest), 100);
}

/* Most of it has no slice and is concealed. Its buffer is the same few bytes again and again. */
static void prepare_large(struct guest *guest, int height, int slot, int reference)
{
	struct picture *picture = intra_picture(&small_sequence, 1, SEED);
	struct slvpu_accel_picture *to = &guest->command.picture;
	struct ram *ram = guest->ram;
	const size_t count = sizeof(ram->large_list) / sizeof(*ram->large_list);

	picture->sps.pic_width_in_luma_samples = LARGE_WIDTH;
	picture->sps.pic_height_in_luma_samples = height;
	prepare(guest, picture);
	for (size_t i = 0; i < count; i++)
		ram->large_list[i] = (struct slvpu_accel_segment){ ADDRESS(frame), FRAME_SIZE, 0 };
	to->buffer = (struct slvpu_accel_buffer){ ADDRESS(large_list), count, 0 };
	to->stride = LARGE_WIDTH;
	to->height = height;
	to->slot = slot;
	to->refs[0] = reference;
}

static void many_spare_pictures_are_freed_but_not_the_others(void **state)
{
	const int kept = 0, listed = 1, first_spare = 2, last = 24;
	struct guest *guest = *state;

	restart(guest, 2048 * MIB);
	for (int slot = 0; slot <= last; slot++) {
		prepare_large(guest, LARGE_HEIGHT, slot, listed);
		guest->command.spare_slots = ~((uint64_t)1 << kept);
		assert_int_equal(execute(guest), SLVPU_ACCEL_DAMAGED);
	}
	prepare_large(guest, LARGE_HEIGHT, last, kept);
	assert_int_equal(execute(guest), SLVPU_ACCEL_DAMAGED);
	prepare_large(guest, LARGE_HEIGHT, last, first_spare);
	assert_int_equal(execute(guest), SLVPU_ACCEL_NO_MEMORY);
}

static void a_refusal_says_whose_limit_is_reached(void **state)
{
	struct guest *guest = *state;
	int session = 0;

	prepare_large(guest, LARGE_HEIGHT, 0, SLVPU_ACCEL_NO_SLOT);
	assert_int_equal(execute(guest), SLVPU_ACCEL_NO_MEMORY);
	assert_non_null(strstr(guest->completion.reason, "the 32 MiB that the accelerator allows"));

	restart_tight(guest);
	while (!decode_intra(guest, ++session, 0) && !decode_intra(guest, session, 1))
		assert_int_in_range(session, 1, SLVPU_ACCEL_SESSIONS - 2);
	assert_int_equal(guest->completion.status, SLVPU_ACCEL_NO_MEMORY);
	assert_non_null(strstr(guest->completion.reason, "other streams"));

	guest->command = (struct slvpu_accel_command){ .opcode = SLVPU_ACCEL_CLOSE };
	assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	assert_int_equal(decode_intra(guest, session, 1), SLVPU_ACCEL_OK);
}

static void slices_that_lack_memory_are_gathered_again_and_only_once(void **state)
{
	struct guest *guest = *state;
	int failure = 0;

	do {
		restart(guest, MEMORY_LIMIT);
		reallocs_before_failure = failure++;
		decode_reference(guest);
	} while (reallocs_before_failure < 0);
	reallocs_before_failure = -1;
	assert_int_in_range(failure, 5, 100);
}

/* Both pictures have two rows and four slices. */
static void progress_shows_within_a_row(void **state)
{
	struct guest *guest = *state;
	uint32_t narrow, before = guest->regs.progress;

	decode_reference(guest);
	narrow = guest->regs.progress - before;
	before = guest->regs.progress;
	prepare_large(guest, 64, 0, SLVPU_ACCEL_NO_SLOT);
	assert_int_equal(execute(guest), SLVPU_ACCEL_DAMAGED);
	assert_true(guest->regs.progress - before > narrow);
}

/* The slice is the same few bytes again and again. */
static void progress_shows_while_a_long_slice_is_gathered(void **state)
{
	struct picture *picture = intra_picture(&small_sequence, 1, SEED);
	struct guest *guest = *state;
	struct ram *ram = guest->ram;
	const size_t count = sizeof(ram->large_list) / sizeof(*ram->large_list);
	const uint32_t bit_size = 8 * count * sizeof(ram->bitstream);
	uint32_t before = guest->regs.progress;
	uint8_t *slice_params;

	picture->num_slices = 1;
	prepare(guest, picture);
	slice_params = ram->params + guest->command.slices.params_size - sizeof(*picture->slices);
	memcpy(slice_params, &bit_size, sizeof(bit_size));
	for (size_t i = 0; i < count; i++)
		ram->large_list[i] = ram->bitstream_list[0];
	memset(ram->bitstream, 1, sizeof(ram->bitstream));
	guest->command.opcode = SLVPU_ACCEL_GATHER;
	guest->command.slices.bitstream =
		(struct slvpu_accel_buffer){ ADDRESS(large_list), count, 0 };
	guest->command.slices.bitstream_size = bit_size / 8;
	assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	assert_true(guest->regs.progress - before >= bit_size / 8 / (4 * MIB));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		guest_test(a_picture_waits_for_the_memory_of_those_before_it),
		guest_test(a_picture_waits_for_the_memory_of_other_sessions),
		guest_test(unlisted_pictures_give_way_and_are_never_silently_missing),
		guest_test(unlisted_and_spare_pictures_stay_while_they_cost_little),
		guest_test(many_spare_pictures_are_freed_but_not_the_others),
		guest_test(a_refusal_says_whose_limit_is_reached),
		guest_test(slices_that_lack_memory_are_gathered_again_and_only_once),
		guest_test(progress_shows_within_a_row),
		guest_test(progress_shows_while_a_long_slice_is_gathered),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
