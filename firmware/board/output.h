/* SPDX-License-Identifier: MIT */
/* The output stage: from a frame in the firmware's memory to a capture buffer in the guest's. */
#ifndef FIRMWARE_BOARD_OUTPUT_H
#define FIRMWARE_BOARD_OUTPUT_H

#include "firmware/board/dma.h"
#include "firmware/board/result.h"
#include "firmware/firmware.h"
#include "firmware/rules/chroma_orders.h"

/**
 * struct output - a checked &struct slvpu_accel_picture, which is empty when zeroed
 * @memory: the buffer's blocks of memory
 * @geometry: where the samples go in them
 * @chroma_order: SLVPU_CHROMA_* bits, for a format that @geometry describes as NV12
 * @strip: room for %LAYOUT_STRIP lines of samples that must be adapted, or NULL if none may be
 * @matrix: for RGB formats
 * @full_range: likewise
 */
struct output {
	struct dma_list memory[SLVPU_PLANES];
	struct slvpu_geometry geometry;
	unsigned int chroma_order;
	void *strip;
	enum slvpu_accel_matrix matrix;
	bool full_range;
};

struct result output_load(struct output *output, const struct dma_memory *memory,
			  const struct slvpu_accel_picture *picture,
			  const struct slvpu_accel_layout *layout);
void output_free(struct output *output);
bool output_takes(const struct output *output, const struct fw_format *format);

/* Takes each run of a frame's lines as &fw_job.lines_done gives it. The output must take the frame. */
void output_write(const struct output *output, const struct fw_frame *frame, int first, int end);

#endif
