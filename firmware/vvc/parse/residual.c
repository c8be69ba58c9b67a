// SPDX-License-Identifier: MIT
/*
 * residual_coding() (7.3.11.11). It is compiled once more for CPUs with the newer scalar
 * instructions.
 */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/parse/residual_coding.h"

#ifndef VARIANT
#define VARIANT c
#endif

/*
 * QStateTransTable, packed into one word so that a step is a shift and a mask. The idea is VVdeC's.
 * Without dependent quantisation the word is 0, and so the state stays 0.
 */
#define TRANSITION_SHIFT(state, parity) (4 * (state) + 2 * (parity))
#define TRANSITIONS(state, if_even, if_odd) \
	((if_even) << TRANSITION_SHIFT(state, 0) | (if_odd) << TRANSITION_SHIFT(state, 1))
#define STATE_TRANSITIONS \
	(TRANSITIONS(0, 0, 2) | TRANSITIONS(1, 2, 0) | TRANSITIONS(2, 1, 3) | TRANSITIONS(3, 3, 1))

/* The map holds a block's places column by column, with a margin all round for the template. */
#define MAP_MARGIN 2
#define MAP_STRIDE 40
#define MAP_ORIGIN (MAP_MARGIN * MAP_STRIDE + MAP_MARGIN)

/*
 * The contexts of a coefficient depend on a template of five neighbours: two to its right, two
 * below and one diagonally between them (9.3.4.2.7). Instead of gathering these at every place,
 * each level that is not 0 is pushed to the five places whose templates it lies in, where one byte
 * holds both the sum and the count. The idea is VVdeC's.
 */
struct place {
	uint8_t around; /* locSumAbsPass1, with locNumSig above it */
	uint8_t level; /* AbsLevel, saturated, for the Rice parameters of other places */
};

#define TEMPLATE_SIZE 5
#define AROUND_COUNT_SHIFT 5
#define AROUND_SUM_MASK ((1 << AROUND_COUNT_SHIFT) - 1)

/* A first-pass level of this or more is followed by abs_remainder. */
#define BASE_LEVEL 4

/* Where the contexts of chroma start, among those of the last position and of the level flags. */
#define LAST_PREFIX_CHROMA 20
#define LEVEL_FLAGS_CHROMA 21

/*
 * The state of one block. Every function that takes it is inlined, so that its copy of the
 * arithmetic decoder can stay in registers.
 */
struct reader {
	struct cabac cabac;
	struct context *contexts;
	struct place *map;
	const struct diag_scan_order *scan;
	bool chroma;
	int bins_left; /* remBinsPass1 */
	unsigned int transitions;
	unsigned int state; /* QState */
	bool dep_quant, hides_signs;
};

/* The coefficients of a sub-block that are not 0, in the order that they are coded. */
struct coded_sub_block {
	int x, y;
	int count;
	uint32_t unfinished; /* a mask of those that have an abs_remainder */
	uint32_t second_quantiser; /* a mask of those whose QState is 2 or 3 */
	uint8_t scan_index[MAX_SUB_BLOCK_COEFS];
	int32_t level[MAX_SUB_BLOCK_COEFS];
};

static ALWAYS_INLINE unsigned int read_bin(struct reader *r, int context)
{
	return cabac_bin(&r->cabac, &r->contexts[context]);
}

/* 9.3.4.2.4 */
static ALWAYS_INLINE int read_last_prefix(struct reader *r, int first_context, int log2_size,
					  int log2_coded)
{
	static const uint8_t luma_offset[7] = { 0, 0, 0, 3, 6, 10, 15 };
	const int offset = r->chroma ? LAST_PREFIX_CHROMA : luma_offset[log2_size];
	const int shift = r->chroma ? iclip(log2_size - 2, 0, 2) : (log2_size + 1) >> 2;
	int prefix = 0;

	while (prefix < 2 * log2_coded - 1 &&
	       read_bin(r, first_context + offset + (prefix >> shift)))
		prefix++;
	return prefix;
}

static ALWAYS_INLINE struct place *place_at(const struct reader *r,
					    const struct coded_sub_block *sub, int index)
{
	return &r->map[(sub->x + r->scan->x[index]) * MAP_STRIDE + sub->y + r->scan->y[index]];
}

static ALWAYS_INLINE void append(struct reader *r, struct coded_sub_block *sub, int index,
				 int level)
{
	sub->second_quantiser |= (r->state >> 1) << sub->count;
	sub->scan_index[sub->count] = index;
	sub->level[sub->count++] = level;
}

static ALWAYS_INLINE void step_state(struct reader *r, int level)
{
	r->state = r->transitions >> TRANSITION_SHIFT(r->state, level & 1) & 3;
}

/* 9.3.4.2.8. @diagonal is xC + yC. */
static ALWAYS_INLINE int sig_context(const struct reader *r, int around, int diagonal)
{
	const int activity = imin(((around & AROUND_SUM_MASK) + 1) >> 1, 3);
	const int set = imax((int)r->state - 1, 0);

	if (r->chroma)
		return CTX_SIG_COEFF_CHROMA + 8 * set + activity + 4 * (diagonal < 2);
	return CTX_SIG_COEFF + 12 * set + activity + 4 * ((diagonal < 2) + (diagonal < 5));
}

/*
 * 9.3.4.2.9. The first context of luma and of chroma is kept for the last significant coefficient.
 */
static ALWAYS_INLINE int level_context(const struct reader *r, int around, int diagonal)
{
	const int excess = imin((around & AROUND_SUM_MASK) - (around >> AROUND_COUNT_SHIFT), 4);

	if (r->chroma)
		return LEVEL_FLAGS_CHROMA + 1 + excess + 5 * !diagonal;
	return 1 + excess + 5 * (!diagonal + (diagonal < 3) + (diagonal < 10));
}

static ALWAYS_INLINE void push_to_templates(struct place *place, int level)
{
	const int sum_and_count = level + (1 << AROUND_COUNT_SHIFT);

	place[-1].around += sum_and_count;
	place[-2].around += sum_and_count;
	place[-MAP_STRIDE].around += sum_and_count;
	place[-MAP_STRIDE - 1].around += sum_and_count;
	place[-2L * MAP_STRIDE].around += sum_and_count;
}

/* The flags after sig_coeff_flag. They make AbsLevelPass1, which is at most 5. */
static ALWAYS_INLINE void read_level_flags(struct reader *r, struct coded_sub_block *sub, int index,
					   struct place *place, int context)
{
	int level = 1;

	r->bins_left--;
	if (read_bin(r, CTX_ABS_LEVEL_GT1 + context)) {
		level = 2 + (int)read_bin(r, CTX_PAR_LEVEL + context);
		level += 2 * (int)read_bin(r, CTX_ABS_LEVEL_GT3 + context);
		sub->unfinished |= (uint32_t)level / BASE_LEVEL << sub->count;
		r->bins_left -= 2;
	}
	append(r, sub, index, level);
	step_state(r, level);
	place->level = level;
	push_to_templates(place, level);
}

/*
 * Reads from scan index @next down while the budget lasts, and returns the first index that it has
 * not read. If the sub-block @must_have_one coefficient (inferSbDcSigCoeffFlag) and has none before
 * index 0, that one is significant without a flag.
 */
static ALWAYS_INLINE int read_first_pass(struct reader *r, struct coded_sub_block *sub, int next,
					 bool must_have_one)
{
	for (; next >= 0 && r->bins_left >= MAX_BINS_PER_PASS; next--) {
		const int diagonal = sub->x + sub->y + r->scan->x[next] + r->scan->y[next];
		struct place *place = place_at(r, sub, next);
		const int around = place->around;

		if (next || sub->count || !must_have_one) {
			r->bins_left--;
			if (!read_bin(r, sig_context(r, around, diagonal))) {
				step_state(r, 0);
				continue;
			}
		}
		read_level_flags(r, sub, next, place, level_context(r, around, diagonal));
	}
	return next;
}

/* cRiceParam (9.3.3.2). Its table has three steps. */
static ALWAYS_INLINE int rice_parameter(const struct place *place, int base_level)
{
	const int sum = place[1].level + place[2].level + place[MAP_STRIDE].level +
			place[MAP_STRIDE + 1].level + place[2L * MAP_STRIDE].level -
			TEMPLATE_SIZE * base_level;

	return (sum >= 7) + (sum >= 14) + (sum >= 28);
}

static ALWAYS_INLINE void read_remainders(struct reader *r, struct coded_sub_block *sub)
{
	for_each_bit(i, sub->unfinished) {
		struct place *place = place_at(r, sub, sub->scan_index[i]);

		sub->level[i] += 2 * read_remainder(&r->cabac, rice_parameter(place, BASE_LEVEL));
		place->level = imin(sub->level[i], UINT8_MAX);
	}
}

/* dec_abs_level: once the budget is spent, levels are coded whole. */
static ALWAYS_INLINE void read_whole_levels(struct reader *r, struct coded_sub_block *sub, int next)
{
	for (; next >= 0; next--) {
		struct place *place = place_at(r, sub, next);
		const int rice = rice_parameter(place, 0);
		const int zero_pos = (1 + (int)(r->state >> 1)) << rice;
		const int code = read_remainder(&r->cabac, rice);
		/* ZeroPos is the code of level 0. The codes below it stand for one more. */
		const int level = code == zero_pos ? 0 : code + (code < zero_pos);

		if (level)
			append(r, sub, next, level);
		place->level = imin(level, UINT8_MAX);
		step_state(r, level);
	}
}

/* Returns the signs of the coefficients, from the top bit down. */
static ALWAYS_INLINE uint32_t read_signs(struct reader *r, const struct coded_sub_block *sub)
{
	const int last = sub->count - 1;
	const bool hidden = r->hides_signs && sub->scan_index[0] - sub->scan_index[last] > 3;
	const int coded = sub->count - hidden;
	uint32_t signs = cabac_bypass_bits(&r->cabac, coded) << (32 - coded);

	/* The last sign is hidden in the parity of the sum of the levels. */
	if (hidden) {
		uint32_t sum = 0;

		for (int i = 0; i < sub->count; i++)
			sum += sub->level[i];
		signs |= (sum & 1) << (31 - last);
	}
	return signs;
}

/*
 * Appends each TransCoeffLevel. The positions are ORed into @extent, whose x and y are then at
 * least as large as those of any of them.
 */
static ALWAYS_INLINE struct coef *put_levels(struct reader *r, const struct coded_sub_block *sub,
					     struct coef *out, int *extent)
{
	uint32_t signs = read_signs(r, sub);

	for (int i = 0; i < sub->count; i++, signs <<= 1) {
		const int index = sub->scan_index[i];
		const int negative = (int32_t)signs >> 31; /* 0 or -1 */
		const int position =
			COEF_POSITION(sub->x + r->scan->x[index], sub->y + r->scan->y[index]);
		const int value =
			(sub->level[i] << r->dep_quant) - (int)(sub->second_quantiser >> i & 1);

		*out++ = (struct coef){ position, clip_int16((value ^ negative) - negative) };
		*extent |= position;
	}
	return out;
}

/* The &enum coefficient_flag bits that follow from lastSubBlock and lastScanPos. */
static unsigned int flags_of_last(const struct residual_context *block, int sub_block, int index)
{
	const int shorter = imin(block->log2_width, block->log2_height);
	const bool small_square = block->log2_width == block->log2_height && shorter <= 3;
	unsigned int saw = 0;

	if (shorter >= 2 && !sub_block && index)
		saw |= SAW_AC_FOR_LFNST;
	if (shorter >= 2 && (sub_block || (index > 7 && small_square)))
		saw |= SAW_OUTSIDE_LFNST;
	if (block->component == COMPONENT_Y && (sub_block || index))
		saw |= SAW_AC_FOR_MTS;
	return saw;
}

/* log2ZoTbWidth or log2ZoTbHeight: a DST-VII or DCT-VIII of 32 has only 16 coefficients. */
static int log2_coded_size(const struct parser *p, const struct residual_context *block,
			   int log2_size)
{
	const bool sine = p->cu.sbt && SPS_HAS(p->pic, MTS) && block->component == COMPONENT_Y &&
			  imax(block->log2_width, block->log2_height) <= 5;

	return imin(log2_size, sine ? 4 : 5);
}

/* The last significant coefficient. */
struct last_coef {
	int sub_block; /* lastSubBlock */
	int index; /* lastScanPos */
	int diagonal; /* the column of its sub-block plus the row */
};

/* @log2_width and @log2_height are those of the part of the block that is coded. */
static ALWAYS_INLINE struct last_coef read_last(struct reader *r,
						const struct residual_context *block,
						const struct sub_blocks *grid, int log2_width,
						int log2_height)
{
	const int prefix_x = read_last_prefix(r, CTX_LAST_X_PREFIX, block->log2_width, log2_width);
	const int prefix_y =
		read_last_prefix(r, CTX_LAST_Y_PREFIX, block->log2_height, log2_height);
	const int x = cabac_last_position(&r->cabac, prefix_x);
	const int y = cabac_last_position(&r->cabac, prefix_y);
	const int column = x >> grid->log2_width, row = y >> grid->log2_height;
	const unsigned int inner_x = x & low_bits(grid->log2_width);
	const unsigned int inner_y = y & low_bits(grid->log2_height);

	return (struct last_coef){
		.sub_block = grid->outer->index[(row << grid->log2_columns) + column],
		.index = grid->inner->index[(inner_y << grid->log2_width) + inner_x],
		.diagonal = column + row,
	};
}

/* 9.3.4.2.6: the context says whether the sub-block to the right or the one below is @coded. */
static ALWAYS_INLINE bool read_sb_coded_flag(struct reader *r, uint64_t coded, int column, int row)
{
	const uint64_t right = 1ULL << sub_block_bit(1, 0), below = 1ULL << sub_block_bit(0, 1);
	const uint64_t neighbours = column < MAX_SUB_BLOCK_COLUMNS - 1 ? right | below : below;
	const bool csbf_ctx = coded >> sub_block_bit(column, row) & neighbours;

	return read_bin(r, (r->chroma ? CTX_SB_CODED_CHROMA : CTX_SB_CODED) + csbf_ctx);
}

static ALWAYS_INLINE void read_block(struct reader *r, struct parser *p, struct residual *residual,
				     const struct residual_context *block)
{
	const int log2_width = log2_coded_size(p, block, block->log2_width);
	const int log2_height = log2_coded_size(p, block, block->log2_height);
	const struct sub_blocks grid = divide_block(log2_width, log2_height);
	const struct last_coef last = read_last(r, block, &grid, log2_width, log2_height);
	/* The scan stays on or before the last diagonal, so the map is cleared only that far. */
	const int columns = imin((last.diagonal + 1) << grid.log2_width, 1 << log2_width);
	struct coef *const first = p->commands->coefs + p->commands->count.coefs;
	struct coef *out = first;
	int last_x = 0, last_y = 0;
	uint64_t coded = 0;

	p->cu.saw |= flags_of_last(block, last.sub_block, last.index);
	r->scan = grid.inner;
	r->bins_left = bin_budget(log2_width, log2_height);
	memset(r->map - MAP_ORIGIN, 0, sizeof(*r->map) * MAP_STRIDE * (columns + 2 * MAP_MARGIN));

	for (int i = last.sub_block; i >= 0; i--) {
		const int column = grid.outer->x[i], row = grid.outer->y[i];
		const bool inferred = i == last.sub_block || !i;
		int next = (1 << (grid.log2_width + grid.log2_height)) - 1, extent = 0;
		struct coded_sub_block sub;

		if (!inferred && !read_sb_coded_flag(r, coded, column, row))
			continue;
		coded |= 1ULL << sub_block_bit(column, row);
		/* With MTS, all coefficients lie in the top left 16x16. */
		if (!r->chroma && (column > 3 || row > 3))
			p->cu.saw |= SAW_OUTSIDE_MTS;

		sub.x = column << grid.log2_width;
		sub.y = row << grid.log2_height;
		sub.count = 0;
		sub.unfinished = 0;
		sub.second_quantiser = 0;
		if (i == last.sub_block) {
			read_level_flags(r, &sub, last.index, place_at(r, &sub, last.index),
					 r->chroma ? LEVEL_FLAGS_CHROMA : 0);
			next = last.index - 1;
		}
		next = read_first_pass(r, &sub, next, !inferred);
		read_remainders(r, &sub);
		read_whole_levels(r, &sub, next);
		if (!sub.count)
			continue;

		out = put_levels(r, &sub, out, &extent);
		last_x = imax(last_x, COEF_COLUMN(extent));
		last_y = imax(last_y, COEF_ROW(extent));
	}

	residual->first = p->commands->count.coefs;
	residual->count = out - first;
	residual->last_x = last_x;
	residual->last_y = last_y;
	p->commands->count.coefs += residual->count;
}

void PASTE(vvc_parse_residual_, VARIANT)(struct parser *p, struct residual *residual,
					 const struct residual_context *block)
{
	const bool dep_quant = SLICE_HAS(p->slice, DEP_QUANT_USED);
	struct place map[(MAX_CODED + 2 * MAP_MARGIN) * MAP_STRIDE];
	struct reader r = {
		.cabac = p->cabac,
		.contexts = p->entropy.contexts,
		.map = map + MAP_ORIGIN,
		.chroma = block->component != COMPONENT_Y,
		.transitions = dep_quant ? STATE_TRANSITIONS : 0,
		.dep_quant = dep_quant,
		.hides_signs = SLICE_HAS(p->slice, SIGN_DATA_HIDING_USED),
	};

	read_block(&r, p, residual, block);
	p->cabac = r.cabac;
}
