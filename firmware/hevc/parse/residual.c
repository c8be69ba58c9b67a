// SPDX-License-Identifier: MIT
/*
 * residual_coding() (7.3.8.11) and the scaling of its levels (8.6.3). At high bit rates this is most
 * of the decoder's time, so it is compiled once more for CPUs with the newer scalar instructions.
 */
#include "firmware/hevc/parse/parser.h"
#include "firmware/hevc/tables/tables.h"

#ifndef VARIANT
#define VARIANT c
#endif

#define MAX_GREATER1_FLAGS 8

/* The state of one block. It never escapes, so that the arithmetic decoder stays in registers. */
struct reader {
	struct cabac cabac;
	uint64_t *contexts;
	const struct scan_tables *scan;
	bool chroma;
	bool may_hide_sign;
	bool saw_greater1; /* in the last sub-block that had coefficients */

	/* Of the range extensions. */
	uint8_t *rice_statistic;
	bool aligns_bypass, limits_prefix;
	int log2_range;
};

/* The significant coefficients of a sub-block, in the order that they are coded. */
struct sub_block {
	int count;
	uint8_t scan_index[16 + 1];
	int32_t level[16];
	uint32_t signs; /* the first in the top bit */
};

struct scaling {
	int64_t factor, rounding;
	int shift;
	int max;
	const uint8_t *matrix; /* NULL where it is flat */
	int log2_matrix_size, log2_ratio;
	int dc;
};

static ALWAYS_INLINE unsigned int read_bin(struct reader *r, int context)
{
	return cabac_bin(&r->cabac, &r->contexts[context]);
}

/* 7.4.9.11 */
static enum scan_idx choose_scan(const struct hevc_picture *pic,
				   const struct residual_context *block)
{
	const int largest = block->component && pic->plane[PLANE_CHROMA].shift_x ? 2 : 3;

	if (block->log2_size > largest)
		return SCAN_DIAGONAL;
	if (abs(block->intra_mode - INTRA_HORIZONTAL) <= 4)
		return SCAN_VERTICAL;
	return abs(block->intra_mode - INTRA_VERTICAL) <= 4 ? SCAN_HORIZONTAL : SCAN_DIAGONAL;
}

static void set_matrix(struct scaling *s, const struct v4l2_ctrl_hevc_scaling_matrix *lists,
		       int log2_size, int id)
{
	s->log2_matrix_size = imin(log2_size, 3);
	s->log2_ratio = log2_size - s->log2_matrix_size;
	if (log2_size <= 3) {
		s->matrix = log2_size == 2 ? lists->scaling_list_4x4[id] :
					     lists->scaling_list_8x8[id];
		s->dc = s->matrix[0];
	} else if (log2_size == 4 || id % 3) {
		/* 32x32 chroma has no lists of its own. */
		s->matrix = lists->scaling_list_16x16[id];
		s->dc = lists->scaling_list_dc_coef_16x16[id];
	} else {
		s->matrix = lists->scaling_list_32x32[id / 3];
		s->dc = lists->scaling_list_dc_coef_32x32[id / 3];
	}
}

static ALWAYS_INLINE struct scaling get_scaling(const struct parser *p,
						const struct residual_context *block,
						enum residual_kind kind, int log2_range)
{
	const struct hevc_picture *pic = p->pic;
	struct scaling s = { .factor = 1, .max = (1 << log2_range) - 1 };

	if (unlikely(kind == RESIDUAL_BYPASS))
		return s;

	s.factor = level_scale(block->qp, false);
	s.shift = pic->plane[block->component > 0].depth + block->log2_size + 10 - log2_range;
	s.rounding = 1 << (s.shift - 1);
	if (SPS_HAS(pic, SCALING_LIST_ENABLED) &&
	    (kind != RESIDUAL_TRANSFORM_SKIP || block->log2_size == 2))
		set_matrix(&s, &pic->scaling, block->log2_size,
			   (p->cu.intra ? 0 : 3) + (int)block->component);
	else
		s.factor *= 16;
	return s;
}

/* The flags before the first coefficient, for a block without a transform. */
static ALWAYS_INLINE uint8_t read_spatial_flags(struct reader *r, const struct parser *p,
						const struct residual_context *block)
{
	const struct hevc_picture *pic = p->pic;
	uint8_t flags = 0;

	if (!p->cu.intra) {
		if (!RANGE_HAS(pic, EXPLICIT_RDPCM) || !read_bin(r, CTX_EXPLICIT_RDPCM + r->chroma))
			return 0;
		return read_bin(r, CTX_EXPLICIT_RDPCM_DIR + r->chroma) ? RESIDUAL_RDPCM_VERTICAL :
									 RESIDUAL_RDPCM_HORIZONTAL;
	}

	if (RANGE_HAS(pic, TRANSFORM_SKIP_ROTATION) && block->log2_size == 2)
		flags |= RESIDUAL_ROTATE;
	if (RANGE_HAS(pic, IMPLICIT_RDPCM) && block->intra_mode == INTRA_HORIZONTAL)
		flags |= RESIDUAL_RDPCM_HORIZONTAL;
	if (RANGE_HAS(pic, IMPLICIT_RDPCM) && block->intra_mode == INTRA_VERTICAL)
		flags |= RESIDUAL_RDPCM_VERTICAL;
	return flags;
}

static ALWAYS_INLINE enum residual_kind read_kind(struct reader *r, const struct parser *p,
						  const struct residual_context *block)
{
	if (unlikely(p->cu.lossless))
		return RESIDUAL_BYPASS;
	if (PPS_HAS(p->pic, TRANSFORM_SKIP_ENABLED) &&
	    block->log2_size <= p->pic->range.log2_max_transform_skip_block_size_minus2 + 2 &&
	    read_bin(r, CTX_TRANSFORM_SKIP + r->chroma))
		return RESIDUAL_TRANSFORM_SKIP;
	return p->cu.intra && !r->chroma && block->log2_size == 2 ? RESIDUAL_DST : RESIDUAL_DCT;
}

/* 9.3.4.2.3 */
static ALWAYS_INLINE int read_last_prefix(struct reader *r, int first_context, int log2_size)
{
	const int offset = r->chroma ? 15 : 3 * (log2_size - 2) + ((log2_size - 1) >> 2);
	const int shift = r->chroma ? log2_size - 2 : (log2_size + 1) >> 2;
	int prefix = 0;

	while (read_bin(r, first_context + offset + (prefix >> shift)))
		if (++prefix == 2 * log2_size - 1)
			break;
	return prefix;
}

/* sig_coeff_flag, from scan index @next down. */
static ALWAYS_INLINE void read_significance(struct reader *r, struct sub_block *sub, int next,
					    const uint8_t *pattern, int first_context,
					    int dc_context, bool must_have_one)
{
	uint64_t *contexts = &r->contexts[first_context];
	size_t count = sub->count;

	for (ptrdiff_t i = next; i > 0; i--) {
		sub->scan_index[count] = (uint8_t)i;
		count += cabac_bin(&r->cabac, &contexts[pattern[i]]);
	}
	sub->scan_index[count] = 0;
	if (next >= 0)
		count += must_have_one && !count ? 1 : read_bin(r, dc_context);
	sub->count = (int)count;
}

/* The two greater-than flags. Returns a mask of the coefficients whose level goes on. */
static ALWAYS_INLINE uint32_t read_base_levels(struct reader *r, struct sub_block *sub,
					       bool is_first)
{
	const int set = (is_first || r->chroma ? 0 : 2) + r->saw_greater1 + (r->chroma ? 4 : 0);
	const int flags = imin(sub->count, MAX_GREATER1_FLAGS);
	uint64_t *contexts = &r->contexts[CTX_GREATER1 + 4 * set];
	uint32_t greater1 = 0, unfinished;

	for (int i = 0; i < 16; i++)
		sub->level[i] = 1;
	for (int i = 0; i < flags; i++) {
		unsigned int bin =
			cabac_bin(&r->cabac, &contexts[imin(i + 1, 3) & -(int)!greater1]);

		sub->level[i] = 1 + (int)bin;
		greater1 |= bin << i;
	}

	r->saw_greater1 = greater1;
	unfinished = greater1 | (low_bits(sub->count) & ~low_bits(MAX_GREATER1_FLAGS));
	if (greater1) {
		unsigned int bin = read_bin(r, CTX_GREATER2 + set);
		int first = __builtin_ctz(greater1);

		sub->level[first] += (int)bin;
		unfinished ^= (bin ^ 1) << first;
	}
	return unfinished;
}

/* Any coeff_abs_level_remaining (9.3.3.9). Too long a code gives too large a value. */
static NOINLINE uint32_t read_long_remainder(struct cabac *cabac, int rice, bool limits_prefix,
					     int log2_range)
{
	const int longest = limits_prefix ? 32 - log2_range : 32;
	const int prefix = cabac_bypass_unary(cabac, longest);
	const int excess = imax(prefix - 3, 0);
	const int bits = limits_prefix && prefix == longest ? log2_range : excess + rice;

	if (excess + rice > log2_range + 1)
		return 2U << log2_range;
	return ((imin(prefix, 3) + low_bits(excess)) << rice) + cabac_bypass_long(cabac, bits);
}

static ALWAYS_INLINE uint32_t read_remainder(struct reader *r, int rice)
{
	struct cabac copy;
	uint32_t value;

	if (likely(cabac_short_rice(&r->cabac, rice, 3, &value)))
		return value;
	copy = r->cabac;
	value = read_long_remainder(&copy, rice, r->limits_prefix, r->log2_range);
	r->cabac = copy;
	return value;
}

/* persistent_rice_adaptation_enabled_flag: the first remainder of a sub-block steers the next. */
static void update_rice_statistic(uint8_t *statistic, uint32_t remainder)
{
	if (remainder >= 3U << *statistic / 4)
		++*statistic;
	else if (2 * remainder < 1U << *statistic / 4 && *statistic)
		--*statistic;
}

/* Returns false if a level is out of range. */
static ALWAYS_INLINE bool read_remainders(struct reader *r, struct sub_block *sub,
					  uint32_t unfinished)
{
	uint8_t *statistic = r->rice_statistic;
	const int max_rice = statistic ? r->log2_range : 4;
	int rice = statistic ? *statistic / 4 : 0;

	for_each_bit(i, unfinished) {
		uint32_t remainder = read_remainder(r, rice);
		uint32_t level = sub->level[i] + remainder;

		if (unlikely(level > 1U << r->log2_range))
			return false;
		if (unlikely(statistic)) {
			update_rice_statistic(statistic, remainder);
			statistic = NULL;
		}
		sub->level[i] = (int32_t)level;
		rice = imin(rice + (level > 3U << rice), max_rice);
	}
	return true;
}

static ALWAYS_INLINE bool read_levels(struct reader *r, struct sub_block *sub, bool is_first)
{
	const int last = sub->count - 1;
	const bool hidden = r->may_hide_sign & (sub->scan_index[0] - sub->scan_index[last] > 3);
	const uint32_t unfinished = read_base_levels(r, sub, is_first);
	const int signs = sub->count - hidden;
	uint32_t sum = 0;
	bool valid;

	if (unlikely(r->aligns_bypass) && unfinished)
		cabac_align(&r->cabac);
	sub->signs = cabac_bypass_bits(&r->cabac, signs) << (32 - signs);
	valid = !unfinished || read_remainders(r, sub, unfinished);

	/* A hidden sign is the parity of the levels. Each unused entry holds 1. */
	for (int i = 0; i < 16; i++)
		sum += sub->level[i];
	sub->signs |= (hidden & (sum ^ sub->count)) << (31 - last);
	return valid;
}

static int matrix_entry(const struct scaling *s, int position)
{
	int x = position / MAX_CODED >> s->log2_ratio, y = position % MAX_CODED >> s->log2_ratio;

	return position ? s->matrix[(y << s->log2_matrix_size) + x] : s->dc;
}

/* Appends a sub-block's coefficients, and adds the bits of their positions to @extent. */
static ALWAYS_INLINE struct coef *put_scaled(struct coef *out, const struct reader *r,
					     const struct sub_block *sub, int origin,
					     const struct scaling *s, int *extent, bool general,
					     bool wide)
{
	uint32_t signs = sub->signs;

	for (int i = 0; i < sub->count; i++, signs <<= 1) {
		int position = origin + r->scan->position[sub->scan_index[i]];
		int negative = (int32_t)signs >> 31;
		int64_t value = ((sub->level[i] ^ negative) - negative) * s->factor;

		if (general && s->matrix)
			value *= matrix_entry(s, position);
		out = coef_put(out, position,
			       clip64((value + s->rounding) >> s->shift, -s->max - 1, s->max),
			       general && wide);
		*extent |= position;
	}
	return out;
}

/* How sig_coeff_flag's contexts are laid out for one block (9.3.4.2.5). */
struct sig_contexts {
	int first, later; /* for the first sub-block, and for the others */
	int dc;
	int fixed_pattern; /* or -1 */
};

static ALWAYS_INLINE struct sig_contexts get_sig_contexts(bool chroma, int log2_size,
							  enum scan_idx order, bool flat)
{
	const int dc = CTX_SIG_COEFF + (chroma ? 27 : 0);
	int first;

	if (unlikely(flat)) {
		first = CTX_SIG_COEFF_SKIPPED + chroma;
		return (struct sig_contexts){ first, first, first, SIG_PATTERN_FLAT };
	}
	if (log2_size == 2)
		return (struct sig_contexts){ dc, dc, dc, SIG_PATTERN_4X4 };

	if (log2_size == 3)
		first = dc + (chroma || order == SCAN_DIAGONAL ? 9 : 15);
	else
		first = dc + (chroma ? 12 : 21);
	return (struct sig_contexts){ first, first + (chroma ? 0 : 3), dc, -1 };
}

/* Bit 0 for the sub-block to the right of @place, bit 1 for the one below. */
static ALWAYS_INLINE int coded_neighbours(uint64_t coded, int place)
{
	uint64_t from_here = coded >> place;

	return (int)((from_here >> 1 & ((place & 7) != 7)) | (from_here >> 7 & 2));
}

static ALWAYS_INLINE void read_coefficients(struct reader *r, struct parser *p,
					    struct residual *residual,
					    const struct residual_context *block)
{
	const enum scan_idx order = choose_scan(p->pic, block);
	const struct scan_order *sub_blocks = &hevc_scans[order].by_log2_size[block->log2_size - 2];
	const struct sig_contexts sig =
		get_sig_contexts(r->chroma, block->log2_size, order,
				 residual->kind >= RESIDUAL_TRANSFORM_SKIP &&
					 RANGE_HAS(p->pic, TRANSFORM_SKIP_CONTEXT));
	const struct scaling scaling = get_scaling(p, block, residual->kind, r->log2_range);
	const bool wide = p->pic->wide;
	struct coef *const first = p->commands->coefs + p->commands->count.coefs;
	struct coef *out = first;
	int last[2], index, last_x = 0, last_y = 0;
	uint64_t coded = 0;

	r->scan = &hevc_scans[order];
	last[0] = read_last_prefix(r, CTX_LAST_X_PREFIX, block->log2_size);
	last[1] = read_last_prefix(r, CTX_LAST_Y_PREFIX, block->log2_size);
	last[0] = cabac_last_position(&r->cabac, last[0]);
	last[1] = cabac_last_position(&r->cabac, last[1]);
	if (order == SCAN_VERTICAL) {
		int x = last[1];

		last[1] = last[0];
		last[0] = x;
	}

	for (index = sub_blocks->index[8 * (last[1] >> 2) + (last[0] >> 2)]; index >= 0; index--) {
		const int place = sub_blocks->place[index];
		const int neighbours = coded_neighbours(coded, place);
		const int context = index ? sig.later : sig.first;
		const uint8_t *pattern =
			r->scan->sig_context[sig.fixed_pattern < 0 ? neighbours :
								     sig.fixed_pattern];
		const int origin = COEF_POSITION(4 * (place & 7), 4 * (place >> 3));
		struct sub_block sub;
		int next = 15, extent = 0;

		sub.count = 0;
		if (!coded) {
			next = r->scan->by_log2_size[2].index[8 * (last[1] & 3) + (last[0] & 3)];
			sub.scan_index[sub.count++] = next--;
		} else if (index &&
			   !read_bin(r, CTX_CODED_SUB_BLOCK + 2 * r->chroma + (neighbours != 0))) {
			continue;
		}
		coded |= 1ULL << place;

		read_significance(r, &sub, next, pattern, context,
				  index ? context + pattern[0] : sig.dc, index);
		if (!sub.count)
			break;
		if (unlikely(!read_levels(r, &sub, !index))) {
			p->broken = true;
			break;
		}

		if (likely(!scaling.matrix && !wide))
			out = put_scaled(out, r, &sub, origin, &scaling, &extent, false, false);
		else
			out = put_scaled(out, r, &sub, origin, &scaling, &extent, true, wide);
		last_x = imax(last_x, extent / MAX_CODED);
		last_y = imax(last_y, extent % MAX_CODED);
	}

	residual->first = p->commands->count.coefs;
	residual->count = (out - first) >> wide;
	residual->last_x = last_x;
	residual->last_y = last_y;
	p->commands->count.coefs += out - first;
}

void PASTE(hevc_parse_residual_, VARIANT)(struct parser *p, struct residual *residual,
					  const struct residual_context *block)
{
	const struct hevc_picture *pic = p->pic;
	struct reader r = {
		.cabac = p->cabac,
		.contexts = p->contexts.state,
		.chroma = block->component != COMPONENT_Y,
		.may_hide_sign = PPS_HAS(pic, SIGN_DATA_HIDING_ENABLED),
		.aligns_bypass = RANGE_HAS(pic, CABAC_BYPASS_ALIGNMENT),
		.limits_prefix = RANGE_HAS(pic, EXTENDED_PRECISION_PROCESSING),
		.log2_range = log2_coef_range(pic, block->component != COMPONENT_Y),
	};
	const enum residual_kind kind = read_kind(&r, p, block);
	const bool spatial = kind >= RESIDUAL_TRANSFORM_SKIP;

	residual->kind = kind;
	if (unlikely(spatial)) {
		residual->flags = read_spatial_flags(&r, p, block);
		if (kind == RESIDUAL_BYPASS || (residual->flags & ~RESIDUAL_ROTATE))
			r.may_hide_sign = false;
	}
	if (unlikely(RANGE_HAS(pic, PERSISTENT_RICE_ADAPTATION)))
		r.rice_statistic = &p->contexts.rice_statistics[2 * !r.chroma + spatial];

	read_coefficients(&r, p, residual, block);
	p->cabac = r.cabac;
}
