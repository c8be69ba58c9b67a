/* SPDX-License-Identifier: MIT */
#ifndef FIRMWARE_BOARD_RGB_H
#define FIRMWARE_BOARD_RGB_H

#include "firmware/board/output.h"

/* Converts lines [first, end) of a frame, and writes them to an output with an RGB format. */
void rgb_write(const struct output *output, const struct fw_frame *frame, int first, int end);

#endif
