// SPDX-License-Identifier: MIT
#include "firmware/vvc/reconstruct/fetch.h"

/* ClipH (5.8): each side of the picture continues from the other, a set distance away. */
static void copy_wrapped(const struct reconstruction *r, const struct reference *ref, int plane,
			 const struct rect *area, uint8_t *buffer)
{
	const struct plane_layout *layout = &r->pic->plane[plane];
	const int wrap = r->pic->pps.ref_wraparound_offset >> layout->shift_x;
	/* The area has up to three parts: left of the picture, inside it, and right of it. */
	const int ends[] = { 0, layout->width, INT32_MAX };
	const int shifts[] = { wrap, 0, -wrap };

	for (int i = 0, x = area->x; i < 3; i++) {
		const int end = imin(ends[i], area->x + area->width);
		const struct rect part = { x + shifts[i], area->y, end - x, area->height };

		if (end <= x)
			continue;
		copy_padded(buffer + ((x - area->x) << layout->log2_pixel), PADDED_STRIDE,
			    ref->plane[plane], ref->stride[plane], layout->log2_pixel,
			    &r->bounds[plane], &part);
		x = end;
	}
}

void vvc_fetch_padded(const struct reconstruction *r, const struct reference *ref, int plane,
		      const struct rect *area, uint8_t *buffer)
{
	static const struct rect one_sample = { 0, 0, 1, 1 };

	if (PPS_HAS(r->pic, REF_WRAPAROUND) && !ref->is_grey)
		copy_wrapped(r, ref, plane, area, buffer);
	else
		copy_padded(buffer, PADDED_STRIDE, ref->plane[plane], ref->stride[plane],
			    r->pic->plane[plane].log2_pixel,
			    ref->is_grey ? &one_sample : &r->bounds[plane], area);
}
