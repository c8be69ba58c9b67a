/* SPDX-License-Identifier: MIT */
/* The YUV4MPEG2 file format. */
#ifndef USERSPACE_CLI_OUTPUT_Y4M_H
#define USERSPACE_CLI_OUTPUT_Y4M_H

#include "userspace/cli/input/input.h"
#include "userspace/cli/output/output.h"

/* All zero before the first frame. */
struct y4m {
	struct slvpu_format format;
};

/* @planar is the frame as slvpu_frame_copy() gives it, and may be changed. Returns 0 or -1. */
int y4m_write_frame(struct y4m *y4m, struct output *output, const struct input *input,
		    const struct slvpu_frame *frame, uint8_t *planar, size_t size);

#endif
