/* SPDX-License-Identifier: MIT */
/* Capture formats in DRM's terms. */
#ifndef USERSPACE_LIB_API_DRM_FORMATS_H
#define USERSPACE_LIB_API_DRM_FORMATS_H

#include "firmware/rules/layouts.h"
#include "userspace/include/slvpu-buffers.h"

/* The DRM format of a linear capture format in one block of memory, or DRM_FORMAT_INVALID. */
uint32_t drm_format_of(uint32_t fourcc);

/* The reverse: a V4L2 code, or 0. */
uint32_t drm_format_to_v4l2(uint32_t drm_format);

/* Fills in all but the descriptors and sizes. */
struct slvpu_buffer drm_describe(const struct slvpu_geometry *g);

#endif
