// SPDX-License-Identifier: MIT
/* From levels to reconstructed samples (8.7.2 to 8.7.5). */
#include "firmware/vvc/reconstruct/reconstruct.h"
#include "firmware/vvc/tables/tables.h"

/* The entry of a flat scaling matrix. */
#define FLAT_ENTRY 16

/* nLfnstOutSize: the outputs fill 4x4, or 8x8 without its last quarter. */
#define LFNST_OUTPUTS_4X4 16
#define LFNST_OUTPUTS_8X8 48
#define LFNST_SHIFT 7

#define BOTH_CHROMA (1U << COMPONENT_CB | 1U << COMPONENT_CR)

static const int16_t no_residual[MAX_TB_SAMPLES] CACHE_ALIGNED;

static int samples_in(const struct transform_block *block)
{
	return 1 << (block->log2_width + block->log2_height);
}

/* The matrices with ids 0 and 1 are 2x2, those from 2 to 7 are 4x4, and the rest are 8x8. */
static int log2_matrix_size(int id)
{
	if (id < 2)
		return 1;
	return id < 8 ? 2 : 3;
}

/* m[x][y] (8.7.3): the matrix is stretched over the block. */
static int matrix_entry(const struct vvc_picture *pic, const struct transform_block *block, int id,
			int position)
{
	const int log2_size = log2_matrix_size(id);
	const int x = (COEF_COLUMN(position) << log2_size) >> block->log2_width;
	const int y = (COEF_ROW(position) << log2_size) >> block->log2_height;

	if (!position && id >= SLVPU_VVC_FIRST_SCALING_DC)
		return pic->scaling.scaling_matrix_dc_rec[id - SLVPU_VVC_FIRST_SCALING_DC];
	return pic->scaling.scaling_matrix_rec[id][(y << log2_size) + x];
}

static ALWAYS_INLINE int16_t scale_level(int level, int64_t ls, int bd_shift)
{
	const int64_t bd_offset = 1 << (bd_shift - 1);

	return (int16_t)clip64((level * ls + bd_offset) >> bd_shift, INT16_MIN, INT16_MAX);
}

/* 8.7.3, in place. */
static void scale_levels(const struct reconstruction *r, const struct transform_block *block,
			 const struct residual *residual)
{
	const int log2_area = block->log2_width + block->log2_height;
	const bool rect_non_ts = log2_area % 2 && !residual->transform_skip;
	const int bd_shift =
		residual->transform_skip ?
			10 :
			r->pic->depth + rect_non_ts + log2_area / 2 - 5 + residual->dep_quant;
	const int64_t factor = level_scale(residual->qp, rect_non_ts);
	const int id = residual->matrix;
	struct coef *coef = r->coefs + residual->first, *end = coef + residual->count;

	if (likely(id == FLAT_MATRIX)) {
		for (; coef < end; coef++)
			coef->value = scale_level(coef->value, factor * FLAT_ENTRY, bd_shift);
		return;
	}
	for (; coef < end; coef++) {
		const int m = matrix_entry(r->pic, block, id, coef->position);

		coef->value = scale_level(coef->value, factor * m, bd_shift);
	}
}

/* A coefficient's place in the diagonal scan. With LFNST, the syntax keeps all in the first 4x4. */
static ALWAYS_INLINE int lfnst_input_index(int position)
{
	return vvc_scans[2][2].index[COEF_ROW(position) % 4 * 4 + COEF_COLUMN(position)];
}

/* 8.7.4.1: outputs are in raster order. 48 of them make four lines of 8 and four lines of 4. */
static ALWAYS_INLINE int lfnst_output_position(int index, int outputs, bool transposed)
{
	int x = index % 4, y = index / 4;

	if (outputs == LFNST_OUTPUTS_8X8 && index < 32) {
		x = index % 8;
		y = index / 8;
	} else if (outputs == LFNST_OUTPUTS_8X8) {
		y = 4 + (index - 32) / 4;
	}
	return transposed ? COEF_POSITION(y, x) : COEF_POSITION(x, y);
}

/* 8.7.4.2 */
static ALWAYS_INLINE void apply_lfnst(struct coef *out, const struct transform *t,
				      const int8_t *matrix, int outputs, bool transposed)
{
	int32_t sum[LFNST_OUTPUTS_8X8];

	for (int j = 0; j < outputs; j++)
		sum[j] = 1 << (LFNST_SHIFT - 1);
	for (int i = 0; i < t->count; i++) {
		const int input = lfnst_input_index(t->coefs[i].position),
			  value = t->coefs[i].value;
		const int8_t *row = matrix + (ptrdiff_t)outputs * input;

		for (int j = 0; j < outputs; j++)
			sum[j] += value * row[j];
	}
	for (int j = 0; j < outputs; j++)
		out[j] = (struct coef){ lfnst_output_position(j, outputs, transposed),
					clip_int16(sum[j] >> LFNST_SHIFT) };
}

/* Replaces @t's coefficients with the LFNST's outputs, which it puts in @out. */
static void inverse_lfnst(struct coef *out, struct transform *t,
			  const struct transform_block *block)
{
	const bool large = imin(block->log2_width, block->log2_height) >= 3;
	const bool transposed = block->flags & BLOCK_LFNST_TRANSPOSED;
	const int set = block->lfnst_set, index = block->lfnst_idx - 1;

	if (large)
		apply_lfnst(out, t, *vvc_lfnst_8x8[set][index], LFNST_OUTPUTS_8X8, transposed);
	else
		apply_lfnst(out, t, *vvc_lfnst_4x4[set][index], LFNST_OUTPUTS_4X4, transposed);
	t->coefs = out;
	t->count = large ? LFNST_OUTPUTS_8X8 : LFNST_OUTPUTS_4X4;
	t->last_x = large ? 7 : 3;
	t->last_y = t->last_x;
}

/* With transform_skip_flag, the scaled coefficients are the residual. */
static void place_samples(int16_t *out, const struct coef *coefs, int count,
			  const struct transform_block *block)
{
	memset(out, 0, sizeof(*out) * samples_in(block));
	for (int i = 0; i < count; i++) {
		const int x = COEF_COLUMN(coefs[i].position), y = COEF_ROW(coefs[i].position);

		out[(y << block->log2_width) + x] = coefs[i].value;
	}
}

/* A block one sample wide is transformed as a line, because its samples lie in memory as one. */
static void column_to_line(struct transform *t, struct coef *coefs)
{
	for (int i = 0; i < t->count; i++)
		coefs[i].position = COEF_POSITION(coefs[i].position, 0);
	*t = (struct transform){
		.coefs = coefs,
		.count = t->count,
		.last_x = t->last_y,
		.across = t->down,
		.down = t->across,
		.height = 1,
		.shift = t->shift,
	};
}

/* bdShift (8.7.2), which follows the second pass of a transform. */
static int final_shift(int depth)
{
	return 20 - depth;
}

/* 8.7.4.1. It takes scaled coefficients. */
static void inverse_transform(const struct reconstruction *r, int16_t *out,
			      const struct transform_block *block, const struct residual *residual)
{
	/* A single line or column has one pass, which shifts by one more. */
	const bool one_pass = !block->log2_width || !block->log2_height;
	struct coef *coefs = r->coefs + residual->first, expanded[LFNST_OUTPUTS_8X8];
	struct transform t = {
		.coefs = coefs,
		.count = residual->count,
		.last_x = residual->last_x,
		.last_y = residual->last_y,
		.across = transform_basis[block->type_across][block->log2_width],
		.down = transform_basis[block->type_down][block->log2_height],
		.height = 1 << block->log2_height,
		.shift = final_shift(r->pic->depth) + one_pass,
	};

	if (residual->transform_skip) {
		place_samples(out, coefs, t.count, block);
	} else if (!block->log2_width) {
		column_to_line(&t, coefs);
		dsp_transform(&r->pic->dsp.common, out, &t, block->log2_height, 0);
	} else {
		if (block->lfnst_idx)
			inverse_lfnst(expanded, &t, block);
		dsp_transform(&r->pic->dsp.common, out, &t, block->log2_width, block->log2_height);
	}
}

/* Adds up @wanted samples. If the picture ends after @length of them, the last one is repeated. */
static int sum_side(const uint8_t *first, ptrdiff_t step, int length, int wanted)
{
	int sum = 0;

	for (int i = 0; i < wanted; i++)
		sum += *(const sample *)(first + imin(i, length - 1) * step);
	return sum;
}

/* invAvgLuma (8.7.5.3): the mean of the luma to the left of the VPDU at @x, @y and above it. */
static int mean_luma_beside(const struct reconstruction *r, int x, int y, int log2_size,
			    unsigned int flags)
{
	const struct vvc_picture *pic = r->pic;
	const struct src_block luma = reconstructed_at(r, PLANE_LUMA, x, y);
	const bool left = flags & BLOCK_VPDU_HAS_LEFT, top = flags & BLOCK_VPDU_HAS_TOP;
	const int size = 1 << log2_size, log2_count = left && top ? log2_size + 1 : log2_size;
	int sum = 1 << (log2_count - 1);

	if (!left && !top)
		return 1 << (pic->depth - 1);
	if (left)
		sum += sum_side(luma.at - SAMPLE_BYTES, luma.stride, pic->height - r->top - y,
				size);
	if (top)
		sum += sum_side(luma.at - luma.stride, SAMPLE_BYTES, pic->width - x, size);
	return imin(sum >> log2_count, (1 << pic->depth) - 1);
}

/* varScale (8.7.5.3), which is the same for all the blocks of a VPDU. */
static int chroma_scale(struct reconstruction *r, const struct transform_block *block)
{
	const struct vvc_picture *pic = r->pic;
	const int log2_size = imin(pic->log2_ctb, LOG2_VPDU), size = 1 << log2_size;
	const int ctb_x = (block->x << pic->plane[PLANE_CHROMA].shift_x) >> pic->log2_ctb;
	const int x = (ctb_x << pic->log2_ctb) + (block->flags & BLOCK_RIGHT_VPDU ? size : 0);
	const int y = block->flags & BLOCK_LOWER_VPDU ? size : 0;
	int mean;

	if (x == r->scale_x && y == r->scale_y)
		return r->scale;

	mean = mean_luma_beside(r, x, y, log2_size, block->flags);
	r->scale_x = x;
	r->scale_y = y;
	r->scale = pic->lmcs.chroma_scale[luma_piece(&pic->lmcs.inverse, mean, pic->depth)];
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
		const int y = iclip(residual[COMPONENT_Y][i], -max - 1, max);
		const int cg = iclip(residual[COMPONENT_CB][i], -max - 1, max);
		const int co = iclip(residual[COMPONENT_CR][i], -max - 1, max);
		const int tmp = y - (cg >> 1);

		residual[COMPONENT_Y][i] = (int16_t)(tmp + cg);
		residual[COMPONENT_CB][i] = (int16_t)(tmp - (co >> 1));
		residual[COMPONENT_CR][i] = (int16_t)(tmp - (co >> 1) + co);
	}
}

/* 8.7.5.1. @second is Cr's residual, for a chroma block. */
static void add(const struct reconstruction *r, const struct transform_block *block,
		const int16_t *first, const int16_t *second)
{
	const struct dst_block at = block_target(r, block);

	r->pic->dsp.common.add_residual[block->plane][block->log2_width](
		&(struct residual_block){ at.dst, at.stride, at.height, at.depth }, first, second);
}

/* The inverse ACT reads all three components, so those that have no levels are zeroed. */
static unsigned int zero_unfilled(struct reconstruction *r, const struct transform_block *block,
				  unsigned int filled)
{
	const unsigned int all = block->plane == PLANE_LUMA ? 1U << COMPONENT_Y : BOTH_CHROMA;

	for_each_bit(c, all & ~filled)
		memset(r->residual[c], 0, samples_in(block) * sizeof(**r->residual));
	return all;
}

/* The component that the block's first set of levels belongs to. */
static int first_coded(const struct transform_block *block)
{
	if (block->plane == PLANE_LUMA)
		return COMPONENT_Y;
	return block->joint == JOINT_HALF_CB ? COMPONENT_CR : COMPONENT_CB;
}

/* 8.7.2. Fills r->residual for the block's components, and returns a mask of those it filled. */
static unsigned int make_residuals(struct reconstruction *r, const struct transform_block *block)
{
	const int first = first_coded(block);
	unsigned int filled = 0;

	for (int i = 0; i < components_in(block->plane); i++) {
		if (block->residual[i].count) {
			inverse_transform(r, r->residual[first + i], block, &block->residual[i]);
			filled |= 1U << (first + i);
		}
	}
	if (block->joint && filled) {
		const int other = first == COMPONENT_CB ? COMPONENT_CR : COMPONENT_CB;
		const int shift = block->joint == JOINT_EQUAL ? 0 : 1;

		derive_joint(r->residual[other], r->residual[first], samples_in(block),
			     PH_HAS(r->pic, JOINT_CBCR_SIGN), shift);
		filled = BOTH_CHROMA;
	}
	if (unlikely(block->flags & BLOCK_ACT))
		filled = zero_unfilled(r, block, filled);
	return filled;
}

/*
 * Whether each component has only the first coefficient of a plain DCT-II in both directions, so
 * that its residual is the same for all samples. The fields are ORed together to spare branches.
 */
static bool is_dc_only(const struct transform_block *block)
{
	const struct residual *a = &block->residual[0], *b = &block->residual[1];
	const int more_coefs = a->last_x | a->last_y | b->last_x | b->last_y;
	const int other_transform = a->transform_skip | b->transform_skip | block->type_across |
				    block->type_down | block->lfnst_idx;
	const int later_steps = block->joint | (block->flags & (BLOCK_ACT | BLOCK_SCALE_CHROMA));

	return !(more_coefs | other_transform | later_steps) && block->log2_width &&
	       block->log2_height;
}

static void add_dc(const struct reconstruction *r, const struct transform_block *block)
{
	const struct dst_block at = block_target(r, block);
	int dc[2] = { 0, 0 };

	for (int i = 0; i < 2; i++)
		if (block->residual[i].count)
			dc[i] = transform_dc(r->coefs[block->residual[i].first].value,
					     final_shift(at.depth));
	/* The odd samples are Cr's in chroma, and take the same value as the even ones in luma. */
	r->pic->dsp.common.add_dc[block->plane][block->log2_width](
		&(struct residual_block){ at.dst, at.stride, at.height, at.depth }, dc[0],
		dc[block->plane]);
}

static const int16_t *residual_or_zeros(const struct reconstruction *r, unsigned int filled, int c)
{
	return filled & (1U << c) ? r->residual[c] : no_residual;
}

void vvc_add_residual(struct reconstruction *r, const struct transform_block *block)
{
	const int count = samples_in(block);
	unsigned int filled;

	for (int i = 0; i < components_in(block->plane); i++)
		if (block->residual[i].count)
			scale_levels(r, block, &block->residual[i]);
	if (is_dc_only(block)) {
		add_dc(r, block);
		return;
	}

	filled = make_residuals(r, block);
	if (block->plane == PLANE_LUMA) {
		/* With ACT, luma's residual waits for the chroma block, which is the next. */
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
	add(r, block, residual_or_zeros(r, filled, COMPONENT_CB),
	    residual_or_zeros(r, filled, COMPONENT_CR));
}
