/* SPDX-License-Identifier: MIT */
/* Finding the samples of a reference picture (8.5.6.3.2), and interpolating between them. */
#ifndef FIRMWARE_VVC_RECONSTRUCT_FETCH_H
#define FIRMWARE_VVC_RECONSTRUCT_FETCH_H

#include "firmware/vvc/dsp/inter.h"
#include "firmware/vvc/reconstruct/reconstruct.h"
#include "firmware/vvc/tables/tables.h"

/* A vector in one plane: whole samples, and 16ths for luma or 32nds for chroma. */
struct displacement {
	int x, y;
	int fx, fy;
};

static ALWAYS_INLINE struct displacement split_mv(struct mv mv, int frac_bits)
{
	const int mask = (1 << frac_bits) - 1;

	return (struct displacement){ mv.x >> frac_bits, mv.y >> frac_bits, mv.x & mask,
				      mv.y & mask };
}

static ALWAYS_INLINE struct displacement displace(const struct vvc_picture *pic, int plane,
						  struct mv mv)
{
	if (plane == PLANE_LUMA)
		return split_mv(mv, LUMA_FRAC_BITS);
	/* A chroma vector is the luma vector times 2 / SubWidthC and 2 / SubHeightC. */
	mv.x *= 2 >> pic->plane[plane].shift_x;
	mv.y *= 2 >> pic->plane[plane].shift_y;
	return split_mv(mv, CHROMA_FRAC_BITS);
}

/* The first line of the row, in a plane of the picture. */
static ALWAYS_INLINE int row_top(const struct reconstruction *r, int plane)
{
	return plane == PLANE_LUMA ? r->top : r->top >> r->pic->plane[plane].shift_y;
}

/* The samples that a plane's filter reads before a block, and before and after it together. */
static ALWAYS_INLINE int taps_before(int plane)
{
	return mc_taps(plane) / 2 - 1;
}

static ALWAYS_INLINE int taps_around(int plane)
{
	return mc_taps(plane) - 1;
}

/* The first and the last list that a block predicts from. In uni-prediction they are the same. */
static ALWAYS_INLINE int first_list(const struct motion *motion)
{
	return motion->ref[0] >= 0 ? 0 : 1;
}

static ALWAYS_INLINE int last_list(const struct motion *motion)
{
	return motion->ref[1] >= 0 ? 1 : 0;
}

static ALWAYS_INLINE bool uses_scaled_reference(const struct vvc_picture *pic,
						const struct motion *motion)
{
	return pic->ref[motion->ref[first_list(motion)]].is_scaled ||
	       pic->ref[motion->ref[last_list(motion)]].is_scaled;
}

static ALWAYS_INLINE struct src_block source_move(struct src_block source, int plane, int x, int y)
{
	return (struct src_block){ source.at + y * source.stride + x * column_bytes(plane),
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
 * The next CTU is likely to move as this block does, so this prefetches what it would then read.
 * @source is the reference of @area's first sample. Where several blocks share a cache line of the
 * picture, only the one in which that line starts prefetches for it.
 */
static ALWAYS_INLINE void prefetch_ahead(struct src_block source, int plane, struct rect area)
{
	const int bytes = (int)column_bytes(plane);
	const int to_line_start = -area.x * bytes & (CACHE_LINE - 1);
	const uint8_t *ahead = source.at + MAX_CTB_SIZE * SAMPLE_BYTES + CACHE_LINE / 2;

	for (int x = to_line_start; x < area.width * bytes; x += CACHE_LINE)
		for (int y = 0; y < area.height; y++)
			prefetch_to_read(ahead + y * source.stride + x);
}

static ALWAYS_INLINE struct mc_block mc_block_of(const struct dst_block *target, union mc_tmp *tmp)
{
	return (struct mc_block){ target->dst,	 target->stride, tmp,
				  target->width, target->height, target->depth };
}

static ALWAYS_INLINE const int8_t *filter_taps(int plane, enum luma_filter filter, int fraction)
{
	if (plane == PLANE_LUMA)
		return vvc_luma_taps[filter][fraction];
	return vvc_chroma_taps[SCALING_NONE][fraction];
}

/* 8.5.6.3.2 and 8.5.6.3.4. @source has been moved by the whole samples of @d already. */
static ALWAYS_INLINE void interpolate(const struct vvc_picture *pic, const struct mc_block *block,
				      int plane, enum mc_output output, struct src_block source,
				      struct displacement d, enum luma_filter filter)
{
	const int directions = (d.fx != 0) * MC_H + (d.fy != 0) * MC_V;
	mc_fn *const mc =
		pic->dsp.common.mc[plane][mc_width_class(block->width)][output][directions];

	mc(block, source.at, source.stride, filter_taps(plane, filter, d.fx),
	   filter_taps(plane, filter, d.fy));
}

#endif
