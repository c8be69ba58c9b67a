// SPDX-License-Identifier: MIT
/* residual_ts_coding() (7.3.11.12): a block without a transform, scanned forwards. */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/parse/residual_coding.h"

/* Levels by column, with a column and a line of zeroes before them. */
#define MAP_STRIDE (MAX_CODED + 1)

/* From a place in the map to its neighbours. */
#define LEFT (-MAP_STRIDE)
#define ABOVE (-1)

#define RICE_PARAMETER 1

/* How many abs_level_gtx_flag the second pass has: greater than 3, 5, 7 and 9. */
#define SECOND_PASS_FLAGS 4

/* The levels at which the flags of each pass run out, so that abs_remainder follows. */
#define FIRST_PASS_LIMIT 2
#define SECOND_PASS_LIMIT (FIRST_PASS_LIMIT + 2 * SECOND_PASS_FLAGS)

struct ts_reader {
	struct parser *p;
	int32_t *map; /* the levels, with their signs */
	int32_t *place[MAX_SUB_BLOCK_COEFS]; /* those of the sub-block */
	int places;
	int bins_left; /* RemCcbs */
	bool bdpcm;
};

static unsigned int read_bin(struct ts_reader *r, int context)
{
	r->bins_left--;
	return parse_bin(r->p, context);
}

/* 9.3.4.2.10, from the signs of the two neighbours. */
static int sign_context(const struct ts_reader *r, int left, int above)
{
	const int first = r->bdpcm ? CTX_COEFF_SIGN_BDPCM : CTX_COEFF_SIGN;

	if (left == -above)
		return first;
	return first + (left + above > 0 ? 1 : 2);
}

/* Reads significance, sign, greater than 1 and parity. Returns how many places it reached. */
static int read_first_pass(struct ts_reader *r)
{
	bool any = false;
	int n;

	for (n = 0; n < r->places && r->bins_left >= MAX_BINS_PER_PASS; n++) {
		int32_t *level = r->place[n];
		const int left = isign(level[LEFT]), above = isign(level[ABOVE]);
		const int neighbours = abs(left) + abs(above);
		bool negative;

		/* The last place is significant without a flag if no other is. */
		if ((any || n < r->places - 1) && !read_bin(r, CTX_SIG_COEFF_TS + neighbours))
			continue;
		any = true;
		negative = read_bin(r, sign_context(r, left, above));
		*level = 1;
		if (read_bin(r, r->bdpcm ? CTX_ABS_LEVEL_GT1_BDPCM :
					   CTX_ABS_LEVEL_GT1_TS + neighbours))
			*level = 2 + (int)read_bin(r, CTX_PAR_LEVEL_TS);
		if (negative)
			*level = -*level;
	}
	return n;
}

/* Each flag that is set adds 2 and calls for the next. Returns how many places it reached. */
static int read_second_pass(struct ts_reader *r)
{
	int n;

	for (n = 0; n < r->places && r->bins_left >= MAX_BINS_PER_PASS; n++) {
		int32_t *level = r->place[n];

		for (int j = 0; j < SECOND_PASS_FLAGS && abs(*level) >= FIRST_PASS_LIMIT + 2 * j;
		     j++)
			*level += 2 * isign(*level) * (int)read_bin(r, CTX_ABS_LEVEL_GT3_TS + j);
	}
	return n;
}

/*
 * The larger of the two neighbours' levels is coded as 1. The levels from 1 up to just below it are
 * coded as one more than they are.
 */
static int unmap_level(const int32_t *place, int level)
{
	const int predicted = imax(abs(place[LEFT]), abs(place[ABOVE]));

	if (level == 1 && predicted)
		return predicted;
	return level - (level && level <= predicted);
}

static void read_sub_block(struct ts_reader *r)
{
	struct cabac *cabac = &r->p->cabac;
	const int first_pass = read_first_pass(r), second_pass = read_second_pass(r);

	for (int n = 0; n < r->places; n++) {
		int32_t *place = r->place[n];
		int level = abs(*place), sign = isign(*place);

		if (n >= first_pass) {
			level = read_remainder(cabac, RICE_PARAMETER);
			sign = level && cabac_bypass(cabac) ? -1 : 1;
		} else {
			if (level >= (n < second_pass ? SECOND_PASS_LIMIT : FIRST_PASS_LIMIT))
				level += 2 * read_remainder(cabac, RICE_PARAMETER);
			if (!r->bdpcm)
				level = unmap_level(place, level);
		}
		*place = sign * level;
	}
}

/* 9.3.4.2.6: the context counts the sub-blocks to the left and above that are @coded. */
static bool parse_sb_coded_flag(struct parser *p, uint64_t coded, int column, int row)
{
	const bool left = column && (coded >> sub_block_bit(column - 1, row) & 1);
	const bool above = row && (coded >> sub_block_bit(column, row - 1) & 1);

	return parse_bin(p, CTX_SB_CODED_TS + left + above);
}

void vvc_parse_residual_ts(struct parser *p, struct residual *residual,
			   const struct residual_context *block)
{
	const struct sub_blocks grid = divide_block(block->log2_width, block->log2_height);
	struct coef *const first = p->commands->coefs + p->commands->count.coefs;
	int32_t map[MAP_STRIDE * MAP_STRIDE];
	struct ts_reader r = {
		.p = p,
		.map = map + MAP_STRIDE + 1,
		.places = 1 << (grid.log2_width + grid.log2_height),
		.bins_left = bin_budget(block->log2_width, block->log2_height),
		.bdpcm = p->cu.bdpcm[block->component != COMPONENT_Y],
	};
	struct coef *out = first;
	uint64_t coded = 0;

	memset(map, 0, sizeof(*map) * MAP_STRIDE * ((1 << block->log2_width) + 1));
	for (int i = 0; i < grid.count; i++) {
		const int column = grid.outer->x[i], row = grid.outer->y[i];
		const int x = column << grid.log2_width, y = row << grid.log2_height;
		/* The last sub-block is coded without a flag if no other is. */
		const bool inferred = i == grid.count - 1 && !coded;

		if (!inferred && !parse_sb_coded_flag(p, coded, column, row))
			continue;
		coded |= 1ULL << sub_block_bit(column, row);

		for (int n = 0; n < r.places; n++)
			r.place[n] =
				&r.map[(x + grid.inner->x[n]) * MAP_STRIDE + y + grid.inner->y[n]];
		read_sub_block(&r);
		for (int n = 0; n < r.places; n++)
			if (*r.place[n])
				*out++ = (struct coef){ COEF_POSITION(x + grid.inner->x[n],
								      y + grid.inner->y[n]),
							clip_int16(*r.place[n]) };
	}

	residual->first = p->commands->count.coefs;
	residual->count = out - first;
	p->commands->count.coefs += residual->count;
}
