/* SPDX-License-Identifier: MIT */
/* Paints how a picture was coded over the picture, with a legend. */
#ifndef USERSPACE_CLI_OUTPUT_DRAW_H
#define USERSPACE_CLI_OUTPUT_DRAW_H

#include "userspace/cli/output/output.h"
#include "userspace/include/slvpu-coding.h"

enum drawing {
	DRAW_PARTITIONS,
	DRAW_INTRA,
	DRAW_MOTION,
	DRAW_QP,
	DRAW_DEBLOCK,
	DRAWINGS
};

extern const char *const drawing_names[DRAWINGS];

/* Writes a PNG file of frame number @index. Returns 0, or -1 after reporting a failure. */
int draw_frame(enum slvpu_codec codec, const struct slvpu_frame *frame, uint64_t index,
	       enum drawing drawing, struct output *output);

#endif
