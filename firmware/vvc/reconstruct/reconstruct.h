/* SPDX-License-Identifier: MIT */
/* The reconstruction stage: its state for one row, and the calls between its files. */
#ifndef FIRMWARE_VVC_RECONSTRUCT_RECONSTRUCT_H
#define FIRMWARE_VVC_RECONSTRUCT_RECONSTRUCT_H

#include "firmware/vvc/picture.h"
#include "firmware/vvc/tables/tables.h"

/* A reference block with its margins, for where it reaches outside the picture. */
#define PADDED_STRIDE ((ptrdiff_t)9 * CACHE_LINE)
#define PADDED_LINES (MC_MAX_SIZE + MC_BEFORE + MC_AFTER)

#define MAX_TB_SAMPLES (MAX_TRANSFORM * MAX_TRANSFORM)

struct reconstruction {
	const struct vvc_picture *pic;
	const struct slice *slice;
	struct coef *coefs;
	uint8_t *plane[MAX_PLANES];
	int top; /* of the row, in luma lines */
	struct rect bounds[MAX_PLANES]; /* the slice's, in each plane */

	/* The last varScale (8.7.5.3) and the luma position of its VPDU. scale_x starts at -1. */
	int scale, scale_x, scale_y;

	union mc_tmp tmp[2];
	uint8_t padded[2][PADDED_LINES * PADDED_STRIDE] CACHE_ALIGNED;
	int16_t residual[NUM_COMPONENTS][MAX_TB_SAMPLES] CACHE_ALIGNED;
};

/* @area is in samples of one component, with y from the top of the row. */
static inline struct dst_block target_at(const struct reconstruction *r, int plane,
					 struct rect area)
{
	const ptrdiff_t stride = r->pic->plane[plane].strip_stride;

	return (struct dst_block){
		.dst = r->plane[plane] + area.y * stride + area.x * column_bytes(plane),
		.stride = stride,
		.width = area.width * components_in(plane),
		.height = area.height,
		.depth = r->pic->depth,
	};
}

/* Samples of the row that have been reconstructed, from a position as target_at() takes it. */
static inline struct src_block reconstructed_at(const struct reconstruction *r, int plane, int x,
						int y)
{
	const struct dst_block corner = target_at(r, plane, (struct rect){ .x = x, .y = y });

	return (struct src_block){ corner.dst, corner.stride };
}

static inline struct dst_block block_target(const struct reconstruction *r,
					    const struct transform_block *block)
{
	return target_at(r, block->plane,
			 (struct rect){ block->x, block->y, 1 << block->log2_width,
					1 << block->log2_height });
}

/* From luma samples to those of a plane. */
static inline struct rect in_plane(const struct reconstruction *r, int plane, struct rect area)
{
	const struct plane_layout *layout = &r->pic->plane[plane];

	if (plane == PLANE_LUMA)
		return area;
	return (struct rect){ area.x >> layout->shift_x, area.y >> layout->shift_y,
			      area.width >> layout->shift_x, area.height >> layout->shift_y };
}

/* inter.c. Returns how many commands the block has taken. */
int vvc_predict_inter(struct reconstruction *r, const struct inter_command *command);

/* Predicts one plane of @area, which is in luma samples. In the plane it must fit MC_MAX_SIZE. */
void vvc_predict_area(struct reconstruction *r, const struct inter_block *block, int plane,
		      const struct rect *area);

/* Combines the intermediate predictions of a block's lists, which are in r->tmp in order. */
void vvc_weigh(struct reconstruction *r, const struct inter_block *block, int plane,
	       const struct dst_block *target);

/* refined.c, affine.c */
void vvc_predict_refined(struct reconstruction *r, const struct inter_block *block);
void vvc_predict_affine(struct reconstruction *r, const struct inter_command *command);

/* scaled.c. Writes the intermediate prediction of @area, which is part of the block at @origin. */
void vvc_predict_scaled(const struct reconstruction *r, int16_t *out, int plane,
			const struct reference *ref, struct mv mv, const struct rect *origin,
			const struct rect *area, enum luma_filter filter);

/* cclm.c */
void vvc_predict_from_luma(const struct reconstruction *r, const struct transform_block *block);

/* residual.c */
void vvc_add_residual(struct reconstruction *r, const struct transform_block *block);

#endif
