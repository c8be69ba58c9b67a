// SPDX-License-Identifier: MIT
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/param.h>
#include <unistd.h>

#include "tests/board/guest.h"

#define PATIENCE_MS 60000

/* The slices start this far into their buffer, so that they are not aligned. */
#define BITSTREAM_OFFSET 7

void reset(struct guest *guest, uint32_t ring_size, uint32_t completions)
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
	guest->command.slices.params_size +=
		sizeof(header) + roundup(size, SLVPU_ACCEL_PARAM_ALIGN);
}

void prepare(struct guest *guest, const struct picture *picture)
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

	command->slices.bitstream =
		(struct slvpu_accel_buffer){ ADDRESS(bitstream_list), 1, BITSTREAM_OFFSET };
	ram->bitstream_list[0] =
		(struct slvpu_accel_segment){ ADDRESS(bitstream), sizeof(ram->bitstream), 0 };
	for (unsigned int i = 0; i < picture->num_slices; i++) {
		memcpy(ram->bitstream + BITSTREAM_OFFSET + command->slices.bitstream_size,
		       picture->data[i], picture->slices[i].bit_size / 8);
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

uint32_t completed(struct guest *guest)
{
	return __atomic_load_n(&guest->regs.completed, __ATOMIC_ACQUIRE);
}

void submit(struct guest *guest)
{
	guest->ram->commands[guest->regs.submitted++ % RING_SIZE] = guest->command;
	device_ring(guest->device);
}

void wait_for(struct guest *guest, uint32_t count)
{
	struct pollfd interrupt = { guest->config.interrupt_fd, POLLIN, 0 };
	eventfd_t interrupts;

	do {
		assert_int_equal(poll(&interrupt, 1, PATIENCE_MS), 1);
		eventfd_read(interrupt.fd, &interrupts);
	} while (completed(guest) != count);
}

uint32_t execute(struct guest *guest)
{
	uint32_t index = guest->regs.submitted, progress = guest->regs.progress;

	guest->command.tag = ~index;
	submit(guest);
	wait_for(guest, index + 1);

	guest->completion = guest->ram->completions[index % RING_SIZE];
	assert_int_equal(guest->completion.tag, ~index);
	assert_int_not_equal(guest->regs.progress, progress);
	return guest->completion.status;
}

int percent_of_pattern(const struct guest *guest)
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

int set_up(void **state)
{
	struct guest *guest = calloc(1, sizeof(*guest));

	*state = guest;
	if (!guest)
		return -1;
	guest->ram = calloc(1, sizeof(*guest->ram));
	guest->config = (struct device_config){
		.fw = fw_create(2, FW_CPU_ALL),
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

int tear_down(void **state)
{
	struct guest *guest = *state;

	device_destroy(guest->device);
	fw_destroy(guest->config.fw);
	close(guest->config.interrupt_fd);
	free(guest->ram);
	free(guest);
	return 0;
}

void decode_reference(struct guest *guest)
{
	prepare(guest, intra_picture(&small_sequence, 1, SEED));
	guest->command.picture.slot = 1;
	assert_int_equal(execute(guest), SLVPU_ACCEL_OK);
	assert_int_equal(percent_of_pattern(guest), 100);
	prepare(guest, inter_picture(&small_sequence, 2, 1));
}
