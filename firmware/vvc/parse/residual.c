// SPDX-License-Identifier: MIT
/* residual_coding() (7.3.11.11). It is compiled once more for CPUs with the newer scalar instructions. */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/parse/residual_coding.h"

#ifndef VARIANT
#define VARIANT c
#endif

/* QStateTransTable, two bits for each state and parity. */
#define STATE_TRANSITIONS 0x7d28

/* A block's places by column, with two more all round. */
#define MAP_STRIDE 40
#define MAP_ORIGIN (2 * MAP_STRIDE + 2)

/* What is known of a place. Its five neighbours lie to the right and below. */
struct place {
	/* Their first-pass levels added up, and in the top bits how many are not 0. Each adds its own. */
	uint8_t around;
	uint8_t level; /* its own, as far as it matters to a Rice parameter */
};

#define AROUND_COUNT_SHIFT 5
#define AROUND_SUM_MASK 31

/* The state of one block. It never escapes, so that the arithmetic decoder stays in registers. */
struct reader {
	struct cabac cabac;
	struct context *contexts;
	struct place *map;
	const struct diag_scan_order *scan;
	bool chroma;
	int bins_left; /* remBinsPass1 */
	unsigned int transitions, state;
	bool dep_quant, hides_signs;
};

/* The coefficients of a sub-block that are not 0, in the order that they are coded. */
struct coded_group {
	int x, y;
	int count;
	uint32_t unfinished; /* a mask of those whose level goes on */
	uint32_t second_quantiser; /* a mask */
	uint8_t scan_index[16];
	int32_t level[16];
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
	const int offset = r->chroma ? 20 : luma_offset[log2_size];
	const int shift = r->chroma ? iclip(log2_size - 2, 0, 2) : (log2_size + 1) >> 2;
	int prefix = 0;

	while (prefix < 2 * log2_coded - 1 &&
	       read_bin(r, first_context + offset + (prefix >> shift)))
		prefix++;
	return prefix;
}

static ALWAYS_INLINE struct place *place_at(const struct reader *r, const struct coded_group *sub,
					    int index)
{
	return &r->map[(sub->x + r->scan->x[index]) * MAP_STRIDE + sub->y + r->scan->y[index]];
}

static ALWAYS_INLINE void append(struct reader *r, struct coded_group *sub, int index, int level)
{
	sub->second_quantiser |= (r->state >> 1) << sub->count;
	sub->scan_index[sub->count] = index;
	sub->level[sub->count++] = level;
}

static ALWAYS_INLINE void step_state(struct reader *r, int level)
{
	r->state = r->transitions >> (4 * r->state + 2 * (level & 1)) & 3;
}

/* 9.3.4.2.8 */
static ALWAYS_INLINE int sig_context(const struct reader *r, int around, int diagonal)
{
	const int activity = imin(((around & AROUND_SUM_MASK) + 1) >> 1, 3);
	const int set = imax((int)r->state - 1, 0);

	if (r->chroma)
		return CTX_SIG_COEFF + 36 + 8 * set + activity + 4 * (diagonal < 2);
	return CTX_SIG_COEFF + 12 * set + activity + 4 * ((diagonal < 2) + (diagonal < 5));
}

/* 9.3.4.2.9 */
static ALWAYS_INLINE int level_context(const struct reader *r, int around, int diagonal)
{
	const int excess = imin((around & AROUND_SUM_MASK) - (around >> AROUND_COUNT_SHIFT), 4);

	if (r->chroma)
		return 22 + excess + 5 * !diagonal;
	return 1 + excess + 5 * (!diagonal + (diagonal < 3) + (diagonal < 10));
}

/* The flags after sig_coeff_flag, which make a level of up to 5. */
static ALWAYS_INLINE void read_level_flags(struct reader *r, struct coded_group *sub, int index,
					   struct place *place, int context)
{
	int level = 1, share;

	r->bins_left--;
	if (read_bin(r, CTX_ABS_LEVEL_GTX + context)) {
		level = 2 + (int)read_bin(r, CTX_PAR_LEVEL + context);
		level += 2 * (int)read_bin(r, CTX_ABS_LEVEL_GTX + 32 + context);
		sub->unfinished |= (uint32_t)(level >> 2) << sub->count;
		r->bins_left -= 2;
	}
	append(r, sub, index, level);
	step_state(r, level);

	share = level + (1 << AROUND_COUNT_SHIFT);
	place->level = level;
	place[-1].around += share;
	place[-2].around += share;
	place[-MAP_STRIDE].around += share;
	place[-MAP_STRIDE - 1].around += share;
	place[-2L * MAP_STRIDE].around += share;
}

/* From scan index @next down, while bins are left. Returns the index that it has not reached. */
static ALWAYS_INLINE int read_first_pass(struct reader *r, struct coded_group *sub, int next,
					 bool must_have_one)
{
	for (; next >= 0 && r->bins_left >= 4; next--) {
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

/* 9.3.3.2 */
static ALWAYS_INLINE int rice_parameter(const struct place *place, int base_level)
{
	const int sum = place[1].level + place[2].level + place[MAP_STRIDE].level +
			place[MAP_STRIDE + 1].level + place[2L * MAP_STRIDE].level - 5 * base_level;

	return (sum >= 7) + (sum >= 14) + (sum >= 28);
}

static ALWAYS_INLINE void read_remainders(struct reader *r, struct coded_group *sub)
{
	for_each_bit(i, sub->unfinished) {
		struct place *place = place_at(r, sub, sub->scan_index[i]);

		sub->level[i] += 2 * read_remainder(&r->cabac, rice_parameter(place, 4));
		place->level = imin(sub->level[i], UINT8_MAX);
	}
}

/* Once the context-coded bins are spent, levels are coded whole. */
static ALWAYS_INLINE void read_whole_levels(struct reader *r, struct coded_group *sub, int next)
{
	for (; next >= 0; next--) {
		struct place *place = place_at(r, sub, next);
		const int rice = rice_parameter(place, 0), zero = (1 + (int)(r->state >> 1))
								  << rice;
		const int code = read_remainder(&r->cabac, rice);
		const int level = code == zero ? 0 : code + (code < zero);

		if (level)
			append(r, sub, next, level);
		place->level = imin(level, UINT8_MAX);
		step_state(r, level);
	}
}

/* Reads the signs and appends the coefficients. Adds the bits of their positions to @extent. */
static ALWAYS_INLINE struct coef *put_levels(struct reader *r, const struct coded_group *sub,
					     struct coef *out, int *extent)
{
	const int last = sub->count - 1;
	const bool hidden = r->hides_signs && sub->scan_index[0] - sub->scan_index[last] > 3;
	uint32_t signs = cabac_bypass_bits(&r->cabac, sub->count - hidden)
			 << (32 - sub->count + hidden);

	if (hidden) {
		uint32_t sum = 0;

		for (int i = 0; i < sub->count; i++)
			sum += sub->level[i];
		signs |= (sum & 1) << (31 - last);
	}

	for (int i = 0; i < sub->count; i++, signs <<= 1) {
		const int index = sub->scan_index[i], negative = (int32_t)signs >> 31;
		const int position =
			COEF_POSITION(sub->x + r->scan->x[index], sub->y + r->scan->y[index]);
		const int value =
			(sub->level[i] << r->dep_quant) - (int)(sub->second_quantiser >> i & 1);

		*out++ = (struct coef){ position, clip_int16((value ^ negative) - negative) };
		*extent |= position;
	}
	return out;
}

/* What the place of the last coefficient says of LFNST and MTS. */
static unsigned int judge_last(const struct residual_context *block, int sub_block, int index)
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

static ALWAYS_INLINE void read_block(struct reader *r, struct parser *p, struct residual *residual,
				     const struct residual_context *block)
{
	const int log2_width = log2_coded_size(p, block, block->log2_width);
	const int log2_height = log2_coded_size(p, block, block->log2_height);
	const struct sub_blocks grid = divide_block(log2_width, log2_height);
	const int prefix_x = read_last_prefix(r, CTX_LAST_X_PREFIX, block->log2_width, log2_width);
	const int prefix_y =
		read_last_prefix(r, CTX_LAST_Y_PREFIX, block->log2_height, log2_height);
	const int x = cabac_last_position(&r->cabac, prefix_x);
	const int y = cabac_last_position(&r->cabac, prefix_y);
	const int last_column = x >> grid.log2_width, last_row = y >> grid.log2_height;
	const int last_sub = grid.outer->index[(last_row << grid.log2_columns) + last_column];
	const int last = grid.inner->index[((y & low_bits(grid.log2_height)) << grid.log2_width) +
					   (x & low_bits(grid.log2_width))];
	const int columns = imin((last_column + last_row + 1) << grid.log2_width, 1 << log2_width);
	struct coef *const first = p->commands->coefs + p->commands->count.coefs;
	struct coef *out = first;
	int last_x = 0, last_y = 0;
	uint64_t coded = 0; /* bit 8 * row + column */

	p->cu.saw |= judge_last(block, last_sub, last);
	r->scan = grid.inner;
	r->bins_left = 7 << (log2_width + log2_height) >> 2;
	memset(r->map - MAP_ORIGIN, 0, sizeof(*r->map) * MAP_STRIDE * (columns + 4));

	for (int i = last_sub; i >= 0; i--) {
		const int column = grid.outer->x[i], row = grid.outer->y[i];
		const uint64_t from_here = coded >> (8 * row + column);
		const bool inferred = i == last_sub || !i;
		int next = (1 << (grid.log2_width + grid.log2_height)) - 1, extent = 0;
		struct coded_group sub;

		if (!inferred && !read_bin(r, CTX_SB_CODED + 2 * r->chroma +
						      !!(from_here & (column < 7 ? 0x102 : 0x100))))
			continue;
		coded |= 1ULL << (8 * row + column);
		if (!r->chroma && (column | row) > 3)
			p->cu.saw |= SAW_OUTSIDE_MTS;

		sub.x = column << grid.log2_width;
		sub.y = row << grid.log2_height;
		sub.count = 0;
		sub.unfinished = 0;
		sub.second_quantiser = 0;
		if (i == last_sub) {
			read_level_flags(r, &sub, last, place_at(r, &sub, last),
					 r->chroma ? 21 : 0);
			next = last - 1;
		}
		next = read_first_pass(r, &sub, next, !inferred);
		read_remainders(r, &sub);
		read_whole_levels(r, &sub, next);
		if (!sub.count)
			continue;

		out = put_levels(r, &sub, out, &extent);
		last_x = imax(last_x, extent / MAX_CODED);
		last_y = imax(last_y, extent % MAX_CODED);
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
	struct place map[(MAX_CODED + 4) * MAP_STRIDE];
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
