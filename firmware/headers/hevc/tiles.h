/* SPDX-License-Identifier: MIT */
#ifndef FIRMWARE_HEADERS_HEVC_TILES_H
#define FIRMWARE_HEADERS_HEVC_TILES_H

#include "firmware/rules/hevc.h"

/* States the sizes that a PPS only implies: those of uniform tiles, and of the last ones. */
void hevc_fill_tile_sizes(struct v4l2_ctrl_hevc_pps *pps, const struct v4l2_ctrl_hevc_sps *sps);

#endif
