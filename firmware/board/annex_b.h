/* SPDX-License-Identifier: MIT */
/* Splits a byte stream (annex B) into NAL units, and packs in place those that are wanted. */
#ifndef FIRMWARE_BOARD_ANNEX_B_H
#define FIRMWARE_BOARD_ANNEX_B_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "uapi/slvpu-accel.h"

#define ANNEX_B_START_CODE_SIZE 3

/**
 * struct annex_b - a place in a byte stream
 * @unit: the NAL unit at hand
 * @size: its bytes, less the zeros that trail it; it may have none
 * @next: the start code after it, or @end
 * @end: of the stream
 * @kept: the end of the units that have been kept
 * @regs: where progress shows
 */
struct annex_b {
	const uint8_t *unit;
	size_t size;
	const uint8_t *next;
	const uint8_t *end;
	uint8_t *kept;
	struct slvpu_accel_regs *regs;
};

/* Returns false if anything but zeros comes before the first start code. */
bool annex_b_start(struct annex_b *stream, uint8_t *data, size_t size,
		   struct slvpu_accel_regs *regs);

/* Returns false after the last unit. */
bool annex_b_next(struct annex_b *stream);

/* Moves the unit at hand behind those that were kept before, with a start code of three bytes. */
void annex_b_keep(struct annex_b *stream);

#endif
