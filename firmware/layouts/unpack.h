/* SPDX-License-Identifier: MIT */
/* The vector code behind layout_read(). */
#ifndef FIRMWARE_LAYOUTS_UNPACK_H
#define FIRMWARE_LAYOUTS_UNPACK_H

#include "firmware/layouts/read.h"

/* The samples of a line that are unpacked at a time. They start and end at a byte. */
static inline uint32_t layout_unit(const struct slvpu_layout *layout)
{
	return layout->packing == SLVPU_PACKING_3_IN_4 ? 48 : 16;
}

/* As layout_read(), for a part whose left and right edges are multiples of the unit. */
typedef void layout_unpack_fn(const struct slvpu_geometry *g, const uint8_t *memory,
			      const struct layout_read *read);
layout_unpack_fn layout_unpack_c, layout_unpack_avx2;

#endif
