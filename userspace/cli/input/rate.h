/* SPDX-License-Identifier: MIT */
/* Finds the picture rate from the timestamps. */
#ifndef USERSPACE_CLI_INPUT_RATE_H
#define USERSPACE_CLI_INPUT_RATE_H

#include "userspace/cli/input/input.h"

/*
 * Reads ahead, before the first input_read(), and corrects @input->picture_rate. It becomes the rate
 * of the pictures that @temporal_layers leaves, as in &struct slvpu_settings. Returns 0 or -1.
 */
int measure_rate(struct input *input, uint32_t temporal_layers);

#endif
