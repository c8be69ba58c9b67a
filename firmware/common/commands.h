/* SPDX-License-Identifier: MIT */
/*
 * What parsing leaves for the later stages of a row. Slices, tiles, neighbour availability, motion
 * prediction and quantisation are all resolved, so those stages are plain loops over arrays.
 *
 * A codec's commands.h defines the elements. Their positions are in samples of their plane: x from
 * the left of the picture, y from the top of the row. A chroma block stands for both its
 * components, whose samples alternate.
 */
#ifndef FIRMWARE_COMMON_COMMANDS_H
#define FIRMWARE_COMMON_COMMANDS_H

#include "firmware/common/transform.h"
#include "firmware/runtime/frame.h"

/* Vector code takes this many edges at once, so the filter stage pads each list. */
#define EDGE_BATCH 4

/* How much of a row's arrays is filled. */
struct command_counts {
	uint32_t inter, transform, coefs;
	uint32_t edges[MAX_PLANES][2];
};

struct commands {
	struct command_counts count;
	struct inter_command *inter;
	struct transform_block *transform;
	struct coef *coefs;
	struct edge *edges[MAX_PLANES][2]; /* by direction */
};

/* The bytes in each array, which is as long as any stream can make it. */
struct command_sizes {
	size_t inter, transform, coefs;
	size_t edges[MAX_PLANES];
};

size_t commands_size(const struct command_sizes *sizes);

/* Makes a block of commands_size() bytes into empty commands. */
struct commands *commands_init(void *block, const struct command_sizes *sizes);

#endif
