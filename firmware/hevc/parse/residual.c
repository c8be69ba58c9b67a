// SPDX-License-Identifier: MIT
/*
 * residual_coding() (7.3.8.11) and the scaling of its levels (8.6.3). At high bit rates this is
 * most of the decoder's time, so it is compiled once more for CPUs with the newer scalar
 * instructions.
 */
#include "firmware/hevc/parse/parser.h"
#include "firmware/hevc/tables/tables.h"

#ifndef VARIANT
#define VARIANT c
#endif

/* Only so many coefficients of a sub-block have a coeff_abs_level_greater1_flag. */
#define MAX_GREATER1_FLAGS 8

/* Where chroma's contexts start among those of a syntax element (9.3.4.2.3 to 9.3.4.2.7). */
#define CHROMA_LAST_PREFIX_CTX 15
#define CHROMA_CODED_SUB_BLOCK_CTX 2
#define CHROMA_SIG_COEFF_CTX 27
#define CHROMA_CTX_SET 4

/* The greater1 flags have this many contexts in each ctxSet. */
#define GREATER1_CONTEXTS 4

/* In coeff_abs_level_remaining, each one of the prefix after this many lengthens the suffix. */
#define RICE_CUTOFF 3
#define MAX_RICE_PARAM 4

/* m[x][y] without a scaling list (8-272). */
#define FLAT_SCALING_FACTOR 16

/* The state of one block. It never escapes, so that the arithmetic decoder stays in registers. */
struct reader {
	struct cabac cabac;
	uint64_t *contexts;
	const struct scan_tables *scan;
	bool chroma;
	bool may_hide_sign;
	bool saw_greater1; /* in the last sub-block that had coefficients: lastGreater1Ctx is 0 */

	/* The range extensions. */
	uint8_t *stat_coeff; /* NULL without persistent_rice_adaptation_enabled_flag */
	bool cabac_bypass_alignment;
	bool extended_precision;
	int log2_range;
};

/*
 * The significant coefficients of a sub-block, in the order that they are coded. HM and FFmpeg also
 * list them like this, so that the later passes need not visit all sixteen positions.
 */
struct sub_block {
	int count;
	uint8_t scan_pos[SUB_BLOCK_COEFS + 1]; /* the entry after the last is written too */
	int32_t level[SUB_BLOCK_COEFS]; /* absolute */
	uint32_t signs; /* the first in the top bit */
};

/* 8.6.3 for one block. */
struct scaling {
	int64_t factor, rounding;
	int shift; /* bdShift */
	int max; /* CoeffMaxY or CoeffMaxC */
	const uint8_t *matrix; /* NULL where it is flat, and is part of @factor */
	int log2_matrix_size;
	int log2_ratio; /* of the block's size to the matrix's */
	int dc;
};

struct location {
	int x, y;
};

static ALWAYS_INLINE unsigned int read_bin(struct reader *r, int context)
{
	return cabac_bin(&r->cabac, &r->contexts[context]);
}

/* scanIdx (7.4.9.11). A small intra block is scanned across the direction of its prediction. */
static enum scan_idx choose_scan(const struct hevc_picture *pic,
				 const struct residual_context *block)
{
	const bool subsampled = block->component && pic->plane[PLANE_CHROMA].shift_x;

	if (block->log2_size > (subsampled ? 2 : 3))
		return SCAN_DIAGONAL;
	if (abs(block->intra_mode - INTRA_HORIZONTAL) <= 4)
		return SCAN_VERTICAL;
	if (abs(block->intra_mode - INTRA_VERTICAL) <= 4)
		return SCAN_HORIZONTAL;
	return SCAN_DIAGONAL;
}

/* ScalingFactor (7.4.5). @matrix_id counts the components of intra blocks, then of inter blocks. */
static void set_matrix(struct scaling *s, const struct v4l2_ctrl_hevc_scaling_matrix *lists,
		       int log2_size, int matrix_id)
{
	const bool chroma = matrix_id % NUM_COMPONENTS != COMPONENT_Y;

	s->log2_matrix_size = imin(log2_size, 3);
	s->log2_ratio = log2_size - s->log2_matrix_size;
	if (log2_size <= 3) {
		s->matrix = log2_size == 2 ? lists->scaling_list_4x4[matrix_id] :
					     lists->scaling_list_8x8[matrix_id];
		s->dc = s->matrix[0];
	} else if (log2_size == 4 || chroma) {
		/* 32x32 chroma has no lists of its own. */
		s->matrix = lists->scaling_list_16x16[matrix_id];
		s->dc = lists->scaling_list_dc_coef_16x16[matrix_id];
	} else {
		s->matrix = lists->scaling_list_32x32[matrix_id / NUM_COMPONENTS];
		s->dc = lists->scaling_list_dc_coef_32x32[matrix_id / NUM_COMPONENTS];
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
			   (p->cu.intra ? 0 : NUM_COMPONENTS) + (int)block->component);
	else
		s.factor *= FLAT_SCALING_FACTOR;
	return s;
}

/* The &enum residual_flag bits of a block without a transform. Only inter blocks code them. */
static ALWAYS_INLINE uint8_t read_residual_flags(struct reader *r, const struct parser *p,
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

/* transform_skip_flag, and trType (8.6.4.1) */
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

/* last_sig_coeff_x_prefix or last_sig_coeff_y_prefix (9.3.4.2.3) */
static ALWAYS_INLINE int read_last_prefix(struct reader *r, int first_context, int log2_size)
{
	const int ctx_offset = r->chroma ? CHROMA_LAST_PREFIX_CTX :
					   3 * (log2_size - 2) + ((log2_size - 1) >> 2);
	const int ctx_shift = r->chroma ? log2_size - 2 : (log2_size + 1) >> 2;
	int prefix = 0;

	while (read_bin(r, first_context + ctx_offset + (prefix >> ctx_shift)))
		if (++prefix == 2 * log2_size - 1)
			break;
	return prefix;
}

/* LastSignificantCoeffX and LastSignificantCoeffY, (7-62) to (7-66) */
static ALWAYS_INLINE struct location read_last_significant(struct reader *r, int log2_size,
							   enum scan_idx scan_idx)
{
	const int x_prefix = read_last_prefix(r, CTX_LAST_X_PREFIX, log2_size);
	const int y_prefix = read_last_prefix(r, CTX_LAST_Y_PREFIX, log2_size);
	const int x = cabac_last_position(&r->cabac, x_prefix);
	const int y = cabac_last_position(&r->cabac, y_prefix);

	if (scan_idx == SCAN_VERTICAL)
		return (struct location){ y, x };
	return (struct location){ x, y };
}

/* lastSubBlock */
static ALWAYS_INLINE int last_sub_block(const struct scan_order *sub_blocks, struct location last)
{
	return sub_blocks->scan_pos[place_at(last.x >> LOG2_SUB_BLOCK, last.y >> LOG2_SUB_BLOCK)];
}

/* lastScanPos */
static ALWAYS_INLINE int last_scan_pos(const struct reader *r, struct location last)
{
	const int place = place_at(last.x & (SUB_BLOCK_SIZE - 1), last.y & (SUB_BLOCK_SIZE - 1));

	return r->scan->by_log2_size[LOG2_SUB_BLOCK].scan_pos[place];
}

/* prevCsbf, (9-25) and (9-26). @coded has coded_sub_block_flag as a bit for each place. */
static ALWAYS_INLINE enum sig_pattern coded_neighbours(uint64_t coded, int place)
{
	const uint64_t from_here = coded >> place;
	const bool right = from_here >> place_at(1, 0) & (place_x(place) != PLACE_STRIDE - 1);
	const bool below = from_here >> place_at(0, 1) & 1;

	return right * SIG_PATTERN_RIGHT | below * SIG_PATTERN_BELOW;
}

/* 9.3.4.2.4 */
static ALWAYS_INLINE bool read_coded_sub_block_flag(struct reader *r, enum sig_pattern prev_csbf)
{
	return read_bin(r, CTX_CODED_SUB_BLOCK + CHROMA_CODED_SUB_BLOCK_CTX * r->chroma +
				   (prev_csbf != SIG_PATTERN_NEITHER));
}

/* The contexts of sig_coeff_flag in one block. A pattern is added to @first or @later. */
struct sig_contexts {
	int first, later; /* for sub-block 0, and for the others */
	int dc; /* for the coefficient at 0, 0 */
	int pattern; /* &enum sig_pattern, or PATTERN_BY_NEIGHBOURS */
};

#define PATTERN_BY_NEIGHBOURS (-1)

/* 9.3.4.2.5. The offsets are those of (9-31) to (9-35). */
static ALWAYS_INLINE struct sig_contexts get_sig_contexts(bool chroma, int log2_size,
							  enum scan_idx scan_idx, bool flat)
{
	const int dc = CTX_SIG_COEFF + (chroma ? CHROMA_SIG_COEFF_CTX : 0);
	int first;

	if (unlikely(flat)) {
		first = CTX_SIG_COEFF_SKIPPED + chroma;
		return (struct sig_contexts){ first, first, first, SIG_PATTERN_FLAT };
	}
	if (log2_size == 2)
		return (struct sig_contexts){ dc, dc, dc, SIG_PATTERN_4X4 };

	if (log2_size == 3)
		first = dc + (chroma || scan_idx == SCAN_DIAGONAL ? 9 : 15);
	else
		first = dc + (chroma ? 12 : 21);
	return (struct sig_contexts){ first, first + (chroma ? 0 : 3), dc, PATTERN_BY_NEIGHBOURS };
}

/* The sig_coeff_flags of sub-block @i, from scan position @start, which may be -1, down to 0. */
static ALWAYS_INLINE void read_sig_coeff_flags(struct reader *r, struct sub_block *sub, int i,
					       int start, const struct sig_contexts *sig,
					       enum sig_pattern prev_csbf)
{
	const int pattern = sig->pattern == PATTERN_BY_NEIGHBOURS ? (int)prev_csbf : sig->pattern;
	const uint8_t *sig_ctx = r->scan->sig_context[pattern];
	const int first_context = i ? sig->later : sig->first;
	const int dc_context = i ? first_context + sig_ctx[0] : sig->dc;
	uint64_t *contexts = &r->contexts[first_context];
	size_t count = sub->count;

	/*
	 * Every position is written to the list, and a flag of 1 keeps it there without a branch.
	 */
	for (ptrdiff_t n = start; n > 0; n--) {
		sub->scan_pos[count] = (uint8_t)n;
		count += cabac_bin(&r->cabac, &contexts[sig_ctx[n]]);
	}
	sub->scan_pos[count] = 0;
	if (start >= 0) {
		const bool infer_sb_dc_sig_coeff = i && !count;

		count += infer_sb_dc_sig_coeff ? 1 : read_bin(r, dc_context);
	}
	sub->count = (int)count;
}

/* Min(3, greater1Ctx) for flag @k (9.3.4.2.6). It counts up from 1, but is 0 once a flag was 1. */
static ALWAYS_INLINE int greater1_ctx(int k, uint32_t earlier_flags)
{
	const int all_ones_if_none = -(int)!earlier_flags;

	return imin(k + 1, GREATER1_CONTEXTS - 1) & all_ones_if_none;
}

/*
 * baseLevel, from coeff_abs_level_greater1_flag and coeff_abs_level_greater2_flag. Returns a mask
 * of the coefficients that have a coeff_abs_level_remaining.
 */
static ALWAYS_INLINE uint32_t read_base_levels(struct reader *r, struct sub_block *sub, int i)
{
	const int ctx_set =
		(i == 0 || r->chroma ? 0 : 2) + r->saw_greater1 + (r->chroma ? CHROMA_CTX_SET : 0);
	const int flags = imin(sub->count, MAX_GREATER1_FLAGS);
	uint64_t *contexts = &r->contexts[CTX_GREATER1 + GREATER1_CONTEXTS * ctx_set];
	uint32_t greater1 = 0, unfinished;

	for (int k = 0; k < SUB_BLOCK_COEFS; k++)
		sub->level[k] = 1;
	for (int k = 0; k < flags; k++) {
		unsigned int flag = cabac_bin(&r->cabac, &contexts[greater1_ctx(k, greater1)]);

		sub->level[k] = 1 + (int)flag;
		greater1 |= flag << k;
	}

	r->saw_greater1 = greater1;
	unfinished = greater1 | (low_bits(sub->count) & ~low_bits(MAX_GREATER1_FLAGS));
	if (greater1) {
		/* Only the first level above 1 has this flag, and a flag of 0 finishes it. */
		unsigned int greater2 = read_bin(r, CTX_GREATER2 + ctx_set);
		int first = __builtin_ctz(greater1);

		sub->level[first] += (int)greater2;
		unfinished ^= (greater2 ^ 1) << first;
	}
	return unfinished;
}

/* A code of any length. One that is too long gives a value that the caller finds out of range. */
static NOINLINE uint32_t read_long_remaining(struct cabac *cabac, int rice, bool extended_precision,
					     int log2_range)
{
	const int longest = extended_precision ? 32 - log2_range : 32;
	const int prefix = cabac_bypass_unary(cabac, longest);
	const int excess = imax(prefix - RICE_CUTOFF, 0);
	const int bits = extended_precision && prefix == longest ? log2_range : excess + rice;

	if (excess + rice > log2_range + 1)
		return 2U << log2_range;
	return ((imin(prefix, RICE_CUTOFF) + low_bits(excess)) << rice) +
	       cabac_bypass_long(cabac, bits);
}

/* coeff_abs_level_remaining (9.3.3.9) */
static ALWAYS_INLINE uint32_t read_remaining(struct reader *r, int rice)
{
	struct cabac copy;
	uint32_t value;

	if (likely(cabac_short_rice(&r->cabac, rice, RICE_CUTOFF, &value)))
		return value;
	/* Passing the reader's own decoder would force it out of registers. */
	copy = r->cabac;
	value = read_long_remaining(&copy, rice, r->extended_precision, r->log2_range);
	r->cabac = copy;
	return value;
}

/* The first remaining level of a sub-block adapts the cRiceParam that later ones start with. */
static void update_stat_coeff(uint8_t *stat_coeff, uint32_t remaining)
{
	const int rice = *stat_coeff / 4;

	if (remaining >= 3U << rice)
		++*stat_coeff;
	else if (2 * remaining < 1U << rice && *stat_coeff)
		--*stat_coeff;
}

/* Completes the @unfinished levels. Returns false if one is out of range. */
static ALWAYS_INLINE bool read_remaining_levels(struct reader *r, struct sub_block *sub,
						uint32_t unfinished)
{
	uint8_t *stat_coeff = r->stat_coeff;
	const int max_rice = stat_coeff ? r->log2_range : MAX_RICE_PARAM;
	int rice = stat_coeff ? *stat_coeff / 4 : 0;

	for_each_bit(k, unfinished) {
		uint32_t remaining = read_remaining(r, rice);
		uint32_t level = sub->level[k] + remaining;

		if (unlikely(level > 1U << r->log2_range))
			return false;
		if (unlikely(stat_coeff)) {
			update_stat_coeff(stat_coeff, remaining);
			stat_coeff = NULL;
		}
		sub->level[k] = (int32_t)level;
		rice = imin(rice + (level > 3U << rice), max_rice); /* (9-13) */
	}
	return true;
}

/* sumAbsLevel % 2. Summing all entries is quicker than stopping early, and each unused one is 1. */
static ALWAYS_INLINE uint32_t level_parity(const struct sub_block *sub)
{
	uint32_t sum = 0;

	for (int k = 0; k < SUB_BLOCK_COEFS; k++)
		sum += sub->level[k];
	return (sum ^ sub->count) & 1;
}

/* The levels and signs of sub-block @i. Returns false if a level is out of range. */
static ALWAYS_INLINE bool read_levels(struct reader *r, struct sub_block *sub, int i)
{
	const int last = sub->count - 1;
	const bool sign_hidden = r->may_hide_sign & (sub->scan_pos[0] - sub->scan_pos[last] > 3);
	const uint32_t unfinished = read_base_levels(r, sub, i);
	const int coded_signs = sub->count - sign_hidden;
	bool valid;

	if (unlikely(r->cabac_bypass_alignment) && unfinished)
		cabac_align(&r->cabac);
	sub->signs = cabac_bypass_bits(&r->cabac, coded_signs) << (32 - coded_signs);
	valid = !unfinished || read_remaining_levels(r, sub, unfinished);
	sub->signs |= (sign_hidden & level_parity(sub)) << (31 - last);
	return valid;
}

/* m[x][y] (8-273) */
static int matrix_entry(const struct scaling *s, int position)
{
	const int x = COEF_COLUMN(position) >> s->log2_ratio;
	const int y = COEF_ROW(position) >> s->log2_ratio;

	return position ? s->matrix[(y << s->log2_matrix_size) + x] : s->dc;
}

/*
 * Scales a sub-block's coefficients and appends them. Their positions are ORed into @extent, which
 * bounds both coordinates. Without @general, which is a constant, there is no matrix and no @wide.
 */
static ALWAYS_INLINE struct coef *put_scaled(struct coef *out, const struct reader *r,
					     const struct sub_block *sub, int origin,
					     const struct scaling *s, int *extent, bool general,
					     bool wide)
{
	uint32_t signs = sub->signs;

	for (int i = 0; i < sub->count; i++, signs <<= 1) {
		int position = origin + r->scan->position[sub->scan_pos[i]];
		int negative = (int32_t)signs >> 31; /* 0 or -1 */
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

static ALWAYS_INLINE void read_coefficients(struct reader *r, struct parser *p,
					    struct residual *residual,
					    const struct residual_context *block)
{
	const enum scan_idx scan_idx = choose_scan(p->pic, block);
	const struct scan_order *sub_blocks =
		&hevc_scans[scan_idx].by_log2_size[block->log2_size - LOG2_SUB_BLOCK];
	const bool flat = skips_transform(residual->kind) &&
			  RANGE_HAS(p->pic, TRANSFORM_SKIP_CONTEXT);
	const struct sig_contexts sig =
		get_sig_contexts(r->chroma, block->log2_size, scan_idx, flat);
	const struct scaling scaling = get_scaling(p, block, residual->kind, r->log2_range);
	const bool wide = p->pic->wide;
	struct coef *const first = p->commands->coefs + p->commands->count.coefs;
	struct coef *out = first;
	const struct location last = read_last_significant(r, block->log2_size, scan_idx);
	int last_x = 0, last_y = 0;
	uint64_t coded = 0;

	r->scan = &hevc_scans[scan_idx];
	for (int i = last_sub_block(sub_blocks, last); i >= 0; i--) {
		const int place = sub_blocks->place[i];
		const enum sig_pattern prev_csbf = coded_neighbours(coded, place);
		const int origin = COEF_POSITION(SUB_BLOCK_SIZE * place_x(place),
						 SUB_BLOCK_SIZE * place_y(place));
		int start = SUB_BLOCK_COEFS - 1, extent = 0;
		struct sub_block sub;

		sub.count = 0;
		if (!coded) {
			/* This is lastSubBlock, and its last coefficient needs no flag. */
			sub.scan_pos[sub.count++] = last_scan_pos(r, last);
			start = sub.scan_pos[0] - 1;
		} else if (i > 0 && !read_coded_sub_block_flag(r, prev_csbf)) {
			continue;
		}
		coded |= 1ULL << place;

		read_sig_coeff_flags(r, &sub, i, start, &sig, prev_csbf);
		if (!sub.count) /* Only sub-block 0 can be empty. */
			break;
		if (unlikely(!read_levels(r, &sub, i))) {
			p->broken = true;
			break;
		}

		if (likely(!scaling.matrix && !wide))
			out = put_scaled(out, r, &sub, origin, &scaling, &extent, false, false);
		else
			out = put_scaled(out, r, &sub, origin, &scaling, &extent, true, wide);
		last_x = imax(last_x, COEF_COLUMN(extent));
		last_y = imax(last_y, COEF_ROW(extent));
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
		.cabac_bypass_alignment = RANGE_HAS(pic, CABAC_BYPASS_ALIGNMENT),
		.extended_precision = RANGE_HAS(pic, EXTENDED_PRECISION_PROCESSING),
		.log2_range = log2_coef_range(pic, block->component != COMPONENT_Y),
	};
	const enum residual_kind kind = read_kind(&r, p, block);
	const int sb_type = 2 * !r.chroma + skips_transform(kind);

	residual->kind = kind;
	if (unlikely(skips_transform(kind))) {
		residual->flags = read_residual_flags(&r, p, block);
		if (kind == RESIDUAL_BYPASS || (residual->flags & RESIDUAL_RDPCM))
			r.may_hide_sign = false;
	}
	if (unlikely(RANGE_HAS(pic, PERSISTENT_RICE_ADAPTATION)))
		r.stat_coeff = &p->contexts.stat_coeff[sb_type];

	read_coefficients(&r, p, residual, block);
	p->cabac = r.cabac;
}
