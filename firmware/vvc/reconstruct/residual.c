// SPDX-License-Identifier: MIT
/* From levels to reconstructed samples (8.7.2 to 8.7.5). */
#include "firmware/vvc/reconstruct/reconstruct.h"
#include "firmware/vvc/tables/tables.h"

#define LFNST_OUTPUTS 48

static const int16_t no_residual[MAX_TB_SAMPLES] CACHE_ALIGNED;

static int matrix_entry(const struct vvc_picture *pic, const struct transform_block *block, int id,
			int position)
{
	const int log2_size = id < 2 ? 1 : id < 8 ? 2 : 3;
	const int x = position / MAX_CODED << log2_size >> block->log2_width;
	const int y = position % MAX_CODED << log2_size >> block->log2_height;

	if (!position && id >= SLVPU_VVC_FIRST_SCALING_DC)
		return pic->scaling.scaling_matrix_dc_rec[id - SLVPU_VVC_FIRST_SCALING_DC];
	return pic->scaling.scaling_matrix_rec[id][(y << log2_size) + x];
}

/* 8.7.3, in place. */
static void scale_levels(const struct reconstruction *r, const struct transform_block *block,
			 const struct residual *residual)
{
	const int log2_area = block->log2_width + block->log2_height;
	const bool odd = log2_area % 2 && !residual->transform_skip;
	const int shift = residual->transform_skip ?
				  10 :
				  r->pic->depth + odd + log2_area / 2 - 5 + residual->dep_quant;
	const int64_t factor = level_scale(residual->qp, odd), rounding = 1 << (shift - 1);
	const int id = residual->matrix;
	struct coef *coef = r->coefs + residual->first, *end = coef + residual->count;

	if (likely(id == FLAT_MATRIX)) {
		for (; coef < end; coef++)
			coef->value =
				(int16_t)clip64((coef->value * factor * 16 + rounding) >> shift,
						INT16_MIN, INT16_MAX);
		return;
	}
	for (; coef < end; coef++)
		coef->value =
			(int16_t)clip64((coef->value * factor *
						 matrix_entry(r->pic, block, id, coef->position) +
					 rounding) >>
						shift,
					INT16_MIN, INT16_MAX);
}

static ALWAYS_INLINE void apply_lfnst(struct coef *out, const struct transform *t,
				      const int8_t *matrix, int outputs, bool transposed)
{
	int32_t sum[LFNST_OUTPUTS];

	for (int j = 0; j < outputs; j++)
		sum[j] = 64;
	/* The syntax has kept all the coefficients within the first sub-block. */
	for (int i = 0; i < t->count; i++) {
		const int position = t->coefs[i].position, value = t->coefs[i].value;
		const int8_t *row =
			matrix +
			(ptrdiff_t)outputs *
				vvc_scans[2][2].index[position % 4 * 4 + position / MAX_CODED];

		for (int j = 0; j < outputs; j++)
			sum[j] += value * row[j];
	}

	/* The outputs fill 4x4, or 8x8 without its last quarter. */
	for (int j = 0; j < outputs; j++) {
		const bool long_line = outputs == LFNST_OUTPUTS && j < 32;
		const int along = long_line ? j % 8 : j % 4;
		const int line = long_line ? j / 8 : j % 16 / 4 + j / 32 * 4;

		out[j] = (struct coef){ transposed ? COEF_POSITION(line, along) :
						     COEF_POSITION(along, line),
					clip_int16(sum[j] >> 7) };
	}
}

/* 8.7.4.2. Replaces @t's coefficients with those in @out. */
static void inverse_lfnst(struct coef *out, struct transform *t,
			  const struct transform_block *block)
{
	const bool large = imin(block->log2_width, block->log2_height) >= 3;
	const bool transposed = block->flags & BLOCK_LFNST_TRANSPOSED;

	if (large)
		apply_lfnst(out, t, *vvc_lfnst_8x8[block->lfnst_set][block->lfnst_idx - 1],
			    LFNST_OUTPUTS, transposed);
	else
		apply_lfnst(out, t, *vvc_lfnst_4x4[block->lfnst_set][block->lfnst_idx - 1], 16,
			    transposed);
	t->coefs = out;
	t->count = large ? LFNST_OUTPUTS : 16;
	t->last_x = large ? 7 : 3;
	t->last_y = t->last_x;
}

static void place_samples(int16_t *out, const struct coef *coefs, int count,
			  const struct transform_block *block)
{
	memset(out, 0, sizeof(*out) << (block->log2_width + block->log2_height));
	for (int i = 0; i < count; i++)
		out[(coefs[i].position % MAX_CODED << block->log2_width) +
		    coefs[i].position / MAX_CODED] = coefs[i].value;
}

/* Takes scaled coefficients. */
static void inverse_transform(const struct reconstruction *r, int16_t *out,
			      const struct transform_block *block, const struct residual *residual)
{
	struct coef *coefs = r->coefs + residual->first, expanded[LFNST_OUTPUTS];
	struct transform t = {
		.coefs = coefs,
		.count = residual->count,
		.last_x = residual->last_x,
		.last_y = residual->last_y,
		.across = transform_basis[block->type_across][block->log2_width],
		.down = transform_basis[block->type_down][block->log2_height],
		.height = 1 << block->log2_height,
		/* A single line or column has one pass, which shifts by one more. */
		.shift = 20 - r->pic->depth + !(block->log2_width && block->log2_height),
	};

	if (residual->transform_skip) {
		place_samples(out, coefs, t.count, block);
	} else if (!block->log2_width) {
		/* A column's samples lie in memory as a line's would. */
		for (int i = 0; i < t.count; i++)
			coefs[i].position = COEF_POSITION(coefs[i].position, 0);
		t = (struct transform){ coefs, t.count, t.last_y, 0, t.down, t.across, 1, t.shift };
		dsp_transform(&r->pic->dsp.common, out, &t, block->log2_height, 0);
	} else {
		if (block->lfnst_idx)
			inverse_lfnst(expanded, &t, block);
		dsp_transform(&r->pic->dsp.common, out, &t, block->log2_width, block->log2_height);
	}
}

/* A short side is made up with its last sample. */
static int sum_side(const uint8_t *first, ptrdiff_t step, int length, int wanted)
{
	int sum = 0;

	for (int i = 0; i < wanted; i++)
		sum += *(const sample *)(first + imin(i, length - 1) * step);
	return sum;
}

/* 8.7.5.3: varScale, from the mean of the luma to the left of the VPDU and above it. */
static int chroma_scale(struct reconstruction *r, const struct transform_block *block)
{
	const struct vvc_picture *pic = r->pic;
	const int log2_size = imin(pic->log2_ctb, LOG2_VPDU), size = 1 << log2_size;
	const int ctb_left = block->x << pic->plane[PLANE_CHROMA].shift_x >>
			     pic->log2_ctb << pic->log2_ctb;
	const int x = ctb_left + (block->flags & BLOCK_RIGHT_VPDU ? size : 0);
	const int y = block->flags & BLOCK_LOWER_VPDU ? size : 0;
	const bool left = block->flags & BLOCK_VPDU_HAS_LEFT;
	const bool top = block->flags & BLOCK_VPDU_HAS_TOP;
	const struct luma_map *map = &pic->lmcs.inverse;
	struct dst_block luma;
	int sum = 0, mean;

	if (x == r->scale_x && y == r->scale_y)
		return r->scale;

	luma = target_at(r, PLANE_LUMA, (struct rect){ x, y, size, size });
	if (left)
		sum += sum_side(luma.dst - SAMPLE_BYTES, luma.stride, pic->height - r->top - y,
				size);
	if (top)
		sum += sum_side(luma.dst - luma.stride, SAMPLE_BYTES, pic->width - x, size);
	mean = left || top ? (sum + (size << (left && top) >> 1)) >> (log2_size + (left && top)) :
			     1 << (pic->depth - 1);

	r->scale_x = x;
	r->scale_y = y;
	r->scale = pic->lmcs.chroma_scale[luma_piece(map, imin(mean, (1 << pic->depth) - 1),
						     pic->depth)];
	return r->scale;
}

/* 8.7.2: the other chroma residual, from the one that is coded. */
static void derive_joint(int16_t *restrict other, const int16_t *coded, int count, bool negate,
			 int shift)
{
	const int sign = negate ? -1 : 1;

	for (int i = 0; i < count; i++)
		other[i] = (int16_t)(sign * coded[i] >> shift);
}

/* 8.7.4.6: from YCgCo. */
static void inverse_act(int16_t (*residual)[MAX_TB_SAMPLES], int count, int depth)
{
	const int max = (2 << depth) - 1;

	for (int i = 0; i < count; i++) {
		const int y = iclip(residual[0][i], -max - 1, max);
		const int cg = iclip(residual[1][i], -max - 1, max);
		const int co = iclip(residual[2][i], -max - 1, max), base = y - (cg >> 1);

		residual[0][i] = (int16_t)(base + cg);
		residual[1][i] = (int16_t)(base - (co >> 1));
		residual[2][i] = (int16_t)(base - (co >> 1) + co);
	}
}

static void add(const struct reconstruction *r, const struct transform_block *block,
		const int16_t *first, const int16_t *second)
{
	const struct dst_block at = block_target(r, block);

	r->pic->dsp.common.add_residual[block->plane][block->log2_width](
		&(struct residual_block){ at.dst, at.stride, at.height, at.depth }, first, second);
}

/* Fills r->residual for the block's components. Returns a mask of those that it has filled. */
static unsigned int make_residuals(struct reconstruction *r, const struct transform_block *block)
{
	const int count = 1 << (block->log2_width + block->log2_height);
	const int first = block->plane + (block->joint == JOINT_HALF_CB);
	unsigned int filled = 0;

	for (int i = 0; i <= block->plane; i++) {
		if (block->residual[i].count) {
			inverse_transform(r, r->residual[first + i], block, &block->residual[i]);
			filled |= 1U << (first + i);
		}
	}
	if (block->joint && filled) {
		derive_joint(r->residual[COMPONENT_CB + COMPONENT_CR - first], r->residual[first],
			     count, PH_HAS(r->pic, JOINT_CBCR_SIGN), block->joint != JOINT_EQUAL);
		filled = 1U << COMPONENT_CB | 1U << COMPONENT_CR;
	}

	for (int c = block->plane; unlikely(block->flags & BLOCK_ACT) && c <= 2 * block->plane;
	     c++) {
		if (!(filled >> c & 1))
			memset(r->residual[c], 0, count * sizeof(**r->residual));
		filled |= 1U << c;
	}
	return filled;
}

/* Whether the residual is the same for all samples. */
static bool is_flat(const struct transform_block *block)
{
	const struct residual *a = &block->residual[0], *b = &block->residual[1];

	return !(a->last_x | a->last_y | a->transform_skip | b->last_x | b->last_y |
		 b->transform_skip | block->type_across | block->type_down | block->lfnst_idx |
		 block->joint | (block->flags & (BLOCK_ACT | BLOCK_SCALE_CHROMA))) &&
	       block->log2_width && block->log2_height;
}

static void add_flat(const struct reconstruction *r, const struct transform_block *block)
{
	const struct dst_block at = block_target(r, block);
	int dc[2] = { 0, 0 };

	for (int i = 0; i < 2; i++)
		if (block->residual[i].count)
			dc[i] = transform_dc(r->coefs[block->residual[i].first].value,
					     20 - at.depth);
	r->pic->dsp.common.add_dc[block->plane][block->log2_width](
		&(struct residual_block){ at.dst, at.stride, at.height, at.depth }, dc[0],
		dc[block->plane]);
}

void vvc_add_residual(struct reconstruction *r, const struct transform_block *block)
{
	const int count = 1 << (block->log2_width + block->log2_height);
	unsigned int filled;

	for (int i = 0; i <= block->plane; i++)
		if (block->residual[i].count)
			scale_levels(r, block, &block->residual[i]);
	if (is_flat(block)) {
		add_flat(r, block);
		return;
	}

	filled = make_residuals(r, block);
	if (block->plane == PLANE_LUMA) {
		if (!(block->flags & BLOCK_ACT))
			add(r, block, r->residual[COMPONENT_Y], NULL);
		return;
	}

	if (unlikely(block->flags & BLOCK_ACT)) {
		inverse_act(r->residual, count, r->pic->depth);
		add(r, block - 1, r->residual[COMPONENT_Y], NULL);
	}
	if (block->flags & BLOCK_SCALE_CHROMA)
		for_each_bit(c, filled)
			r->pic->dsp.scale_residual(r->residual[c], count, chroma_scale(r, block),
						   r->pic->depth);
	add(r, block, filled >> COMPONENT_CB & 1 ? r->residual[COMPONENT_CB] : no_residual,
	    filled >> COMPONENT_CR & 1 ? r->residual[COMPONENT_CR] : no_residual);
}
