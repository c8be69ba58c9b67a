/* SPDX-License-Identifier: MIT */
/* A guest that a test plays, to drive the accelerator's interface without QEMU. */
#ifndef TESTS_BOARD_GUEST_H
#define TESTS_BOARD_GUEST_H

#include "firmware/board/device.h"
#include "tests/firmware/unit.h"
#include "tests/selftests/picture.h"

#define RING_SIZE 4
#define MEMORY_LIMIT (64UL << 20)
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
	struct slvpu_accel_segment large_list[2048];
	uint8_t params[4096];
	uint8_t bitstream[4 * SLICE_MAX_SIZE];
	uint8_t plain_frames[RING_SIZE][FRAME_SIZE];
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

int set_up(void **state);
int tear_down(void **state);

#define guest_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

void reset(struct guest *guest, uint32_t ring_size, uint32_t completions);

/* Builds a valid DECODE command for a picture, into slot 0, with slot 1 as its reference. */
void prepare(struct guest *guest, const struct picture *picture);

uint32_t completed(struct guest *guest);
void submit(struct guest *guest);

/* Waits until the device has completed so many commands since the reset. */
void wait_for(struct guest *guest, uint32_t count);

/* Submits the command, and returns the status of its completion. */
uint32_t execute(struct guest *guest);

int percent_of_pattern(const struct guest *guest);

/* Decodes a picture into slot 1, and prepares one that copies it. */
void decode_reference(struct guest *guest);

#endif
