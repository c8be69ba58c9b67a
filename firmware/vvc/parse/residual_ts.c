// SPDX-License-Identifier: MIT
/* residual_ts_coding() (7.3.11.12): a block without a transform, scanned forwards. */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/parse/residual_coding.h"

/* Levels by column, with a column and a line of zeroes before them. */
#define MAP_STRIDE (MAX_CODED + 1)

#define RICE_PARAMETER 1

struct ts_reader {
	struct parser *p;
	int32_t *map; /* signed */
	int32_t *place[16]; /* those of the sub-block */
	int places;
	int bins_left; /* RemCcbs */
	bool bdpcm;
};

static unsigned int read_bin(struct ts_reader *r, int context)
{
	r->bins_left--;
	return parse_bin(r->p, context);
}

/* Significance, sign, greater than 1 and parity. Returns how many places it reached. */
static int read_first_pass(struct ts_reader *r)
{
	bool any = false;
	int n;

	for (n = 0; n < r->places && r->bins_left >= 4; n++) {
		int32_t *level = r->place[n];
		const int left = isign(level[-MAP_STRIDE]), above = isign(level[-1]);
		const int neighbours = abs(left) + abs(above), agreement = isign(left + above);
		bool negative;

		if ((any || n < r->places - 1) && !read_bin(r, CTX_SIG_COEFF + 60 + neighbours))
			continue;
		any = true;
		negative = read_bin(r, CTX_COEFF_SIGN + 3 * r->bdpcm +
					       (agreement < 0 ? 2 : agreement));
		*level = 1;
		if (read_bin(r, CTX_ABS_LEVEL_GTX + 64 + (r->bdpcm ? 3 : neighbours)))
			*level = 2 + (int)read_bin(r, CTX_PAR_LEVEL + 32);
		if (negative)
			*level = -*level;
	}
	return n;
}

/* Greater than 3, 5, 7 and 9. */
static int read_second_pass(struct ts_reader *r)
{
	int n;

	for (n = 0; n < r->places && r->bins_left >= 4; n++) {
		int32_t *level = r->place[n];

		for (int j = 1; j < 5 && abs(*level) >= 2 * j; j++)
			*level += 2 * isign(*level) * (int)read_bin(r, CTX_ABS_LEVEL_GTX + 67 + j);
	}
	return n;
}

/* The code for 1 means the larger of the two neighbours' levels, and the rest move up to make room. */
static int unmap_level(const int32_t *place, int level)
{
	const int predicted = imax(abs(place[-MAP_STRIDE]), abs(place[-1]));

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
			if (level >= (n < second_pass ? 10 : 2))
				level += 2 * read_remainder(cabac, RICE_PARAMETER);
			if (!r->bdpcm)
				level = unmap_level(place, level);
		}
		*place = sign * level;
	}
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
		.bins_left = 7 << (block->log2_width + block->log2_height) >> 2,
		.bdpcm = p->cu.bdpcm[block->component != COMPONENT_Y],
	};
	struct coef *out = first;
	uint64_t coded = 0; /* bit 8 * row + column */

	memset(map, 0, sizeof(*map) * MAP_STRIDE * ((1 << block->log2_width) + 1));
	for (int i = 0; i < grid.count; i++) {
		const int column = grid.outer->x[i], row = grid.outer->y[i], bit = 8 * row + column;
		const int x = column << grid.log2_width, y = row << grid.log2_height;
		const int neighbours =
			(column && (coded >> (bit - 1) & 1)) + (row && (coded >> (bit - 8) & 1));

		if ((coded || i < grid.count - 1) && !parse_bin(p, CTX_SB_CODED + 4 + neighbours))
			continue;
		coded |= 1ULL << bit;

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
