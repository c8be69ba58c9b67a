/* SPDX-License-Identifier: MIT */
/* Finding the samples of a reference picture (8.5.6.3.2), and interpolating between them. */
#ifndef FIRMWARE_VVC_RECONSTRUCT_FETCH_H
#define FIRMWARE_VVC_RECONSTRUCT_FETCH_H

#include "firmware/vvc/reconstruct/reconstruct.h"
#include "firmware/vvc/tables/tables.h"

/* A vector in one plane: whole samples, and 16ths for luma or 32nds for chroma. */
struct displacement {
	int x, y;
	int fx, fy;
};

static ALWAYS_INLINE struct displacement displace(const struct vvc_picture *pic, int plane,
						  struct mv mv)
{
	if (plane == PLANE_LUMA)
		return (struct displacement){ mv.x >> 4, mv.y >> 4, mv.x & 15, mv.y & 15 };
	mv.x *= 2 >> pic->plane[plane].shift_x;
	mv.y *= 2 >> pic->plane[plane].shift_y;
	return (struct displacement){ mv.x >> 5, mv.y >> 5, mv.x & 31, mv.y & 31 };
}

static ALWAYS_INLINE int taps_before(int plane)
{
	return plane ? 1 : MC_BEFORE;
}

static ALWAYS_INLINE int taps_around(int plane)
{
	return plane ? 3 : MC_BEFORE + MC_AFTER;
}

static ALWAYS_INLINE struct src_block source_move(struct src_block source, int plane, int x, int y)
{
	return (struct src_block){ source.at + y * source.stride + x * (SAMPLE_BYTES << plane),
				   source.stride };
}

/* Copies @area, with y from the top of the picture, to lines PADDED_STRIDE apart. */
void vvc_fetch_padded(const struct reconstruction *r, const struct reference *ref, int plane,
		      const struct rect *area, uint8_t *buffer);

/* Where to read @area: in the picture if it lies there, or else in @buffer. */
static ALWAYS_INLINE struct src_block fetch(const struct reconstruction *r,
					    const struct reference *ref, int plane,
					    struct rect area, uint8_t *buffer)
{
	if (likely(rect_contains(&r->bounds[plane], &area) && !ref->is_grey))
		return source_move((struct src_block){ ref->plane[plane], ref->stride[plane] },
				   plane, area.x, area.y);
	vvc_fetch_padded(r, ref, plane, &(struct rect){ area.x, area.y, area.width, area.height },
			 buffer);
	return (struct src_block){ buffer, PADDED_STRIDE };
}

/*
 * The next CTU is likely to move as this block does. @source is the reference of @area's first sample.
 * Of blocks that share a cache line of the picture, only the first asks.
 */
static ALWAYS_INLINE void prefetch_ahead(struct src_block source, int plane, struct rect area)
{
	const int pixel = SAMPLE_BYTES << plane;
	const uint8_t *ahead = source.at + MAX_CTB_SIZE * SAMPLE_BYTES + CACHE_LINE / 2;

	for (int x = -area.x * pixel & (CACHE_LINE - 1); x < area.width * pixel; x += CACHE_LINE)
		for (int y = 0; y < area.height; y++)
			__builtin_prefetch(ahead + y * source.stride + x, 0, 2);
}

static ALWAYS_INLINE struct mc_block mc_block_of(const struct dst_block *target, union mc_tmp *tmp)
{
	return (struct mc_block){ target->dst,	 target->stride, tmp,
				  target->width, target->height, target->depth };
}

static ALWAYS_INLINE void interpolate(const struct vvc_picture *pic, const struct mc_block *block,
				      int plane, enum mc_output output, struct src_block source,
				      struct displacement d, enum luma_filter filter)
{
	pic->dsp.common.mc[plane][mc_width_class(block->width)][output]
			  [(d.fx != 0) + 2 * (d.fy != 0)](block, source.at, source.stride,
							  plane ? vvc_chroma_taps[0][d.fx] :
								  vvc_luma_taps[filter][d.fx],
							  plane ? vvc_chroma_taps[0][d.fy] :
								  vvc_luma_taps[filter][d.fy]);
}

#endif
