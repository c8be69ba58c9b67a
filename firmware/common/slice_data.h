/* SPDX-License-Identifier: MIT */
/* A job's own copy of its slices' data, ready for the arithmetic decoder. */
#ifndef FIRMWARE_COMMON_SLICE_DATA_H
#define FIRMWARE_COMMON_SLICE_DATA_H

#include <stddef.h>
#include <stdint.h>

struct fw_job;

/*
 * Copies a NAL unit without its emulation prevention bytes (H.265 7.3.1.1). Returns the new size.
 */
size_t unescape_nal(uint8_t *dst, const uint8_t *src, size_t size);

/* Takes the slices of a bitstream one after another into a job's payload. */
struct slice_copier {
	const struct fw_job *request;
	const uint8_t *from;
	uint8_t *to;
};

/* Bytes of payload that a slice can take. */
size_t slice_data_room(uint32_t bit_size);

/* Returns where the next slice's data now is, padded for the arithmetic decoder, and its @size. */
const uint8_t *copy_slice_data(struct slice_copier *copier, uint32_t bit_size,
			       uint32_t data_byte_offset, uint32_t *size);

#endif
