/* SPDX-License-Identifier: MIT */
/* The output stage: from a frame in the firmware's memory to a capture buffer in the guest's. */
#ifndef FIRMWARE_BOARD_OUTPUT_H
#define FIRMWARE_BOARD_OUTPUT_H

#include "firmware/board/dma.h"
#include "firmware/board/result.h"
#include "firmware/firmware.h"
#include "uapi/slvpu-formats.h"

/* A checked &struct slvpu_accel_picture. */
struct output {
	struct dma_list buffer;
	const struct slvpu_pix_format *format;
	uint32_t stride;
	uint16_t height;
	enum slvpu_accel_matrix matrix;
	bool full_range;
};

struct result output_load(struct output *output, const struct dma_memory *memory,
			  const struct slvpu_accel_picture *picture);
bool output_takes(const struct output *output, const struct fw_format *format);

/* Writes luma lines [first, end) and their chroma, of a frame that the output takes. */
void output_write(const struct output *output, const struct fw_frame *frame, int first, int end);

#endif
