// SPDX-License-Identifier: MIT
/* palette_coding() (7.3.11.6, 8.4.5.3). It leaves finished samples for reconstruction to copy. */
#include "firmware/vvc/parse/parser.h"

#define MAX_PALETTE 31
#define MAX_PLACES (1 << 2 * LOG2_VPDU)
#define SUBSET 16

struct palette_block {
	int first, end; /* the components that it codes */
	int width, height; /* of the first */
	sample entry[NUM_COMPONENTS][MAX_PALETTE];
	int size;
	int max_index;
	bool transposed;

	/* The scan runs to and fro along lines; @index is by line, and place along it. */
	int log2_line;
	uint8_t index[MAX_PLACES];
	bool copies_above; /* the current run */
	int run_start;

	sample *out[NUM_COMPONENTS];
	int scale[NUM_COMPONENTS]; /* of escape values */
};

/* Returns a mask of the predictor's entries that are used. */
static uint64_t parse_entries(struct parser *p, struct palette_block *b, int predictor_size)
{
	const struct palette *predictor = &p->entropy.palette;
	const int max_size = p->cu.tree == TREE_SINGLE ? MAX_PALETTE : MAX_PALETTE / 2;
	uint64_t reused = 0;
	int signalled = 0;

	for (int i = 0; i < predictor_size && b->size < max_size; i++, b->size++) {
		const int run = cabac_bypass_golomb(&p->cabac, 0);

		i += imax(run - 1, 0);
		p->broken |= i >= predictor_size;
		if (run == 1 || p->broken)
			break;
		reused |= 1ULL << i;
		for (int c = 0; c < NUM_COMPONENTS; c++)
			b->entry[c][b->size] = predictor->entry[c][i];
	}

	if (b->size < max_size)
		signalled = cabac_bypass_golomb(&p->cabac, 0);
	if (signalled > max_size - b->size) {
		p->broken = true;
		signalled = 0;
	}
	for (int c = 0; c < NUM_COMPONENTS; c++)
		for (int i = b->size; i < b->size + signalled; i++)
			b->entry[c][i] = c >= b->first && c < b->end ?
						 cabac_bypass_bits(&p->cabac, p->pic->depth) :
						 1U << (p->pic->depth - 1);
	b->size += signalled;
	return reused;
}

/* Two trees have a predictor each. The luma-only units of a single tree share its predictor. */
static void update_predictor(struct parser *p, const struct palette_block *b, uint64_t reused)
{
	const bool dual = has_dual_tree(p);
	const int max_size = MAX_PALETTE_PREDICTOR >> dual;
	struct palette *predictor = &p->entropy.palette;
	int *size = &predictor->size[b->first != COMPONENT_Y];
	const uint64_t kept = ~reused & ((1ULL << *size) - 1);

	for (int c = dual ? b->first : 0; c < (dual ? b->end : NUM_COMPONENTS); c++) {
		sample merged[MAX_PALETTE + MAX_PALETTE_PREDICTOR];
		int count = b->size;

		memcpy(merged, b->entry[c], count * sizeof(*merged));
		for_each_bit(i, kept)
			merged[count++] = predictor->entry[c][i];
		*size = imin(count, max_size);
		memcpy(predictor->entry[c], merged, *size * sizeof(*merged));
	}
}

static int place_of(const struct palette_block *b, int position)
{
	return position >> b->log2_line & 1 ? position ^ (int)low_bits(b->log2_line) : position;
}

static int run_copy_context(const struct palette_block *b, int position)
{
	const int distance = imin(position - b->run_start - 1, 4);

	return CTX_RUN_COPY + (b->copies_above ? 5 + (distance + 1) / 2 : distance);
}

static void parse_indices(struct parser *p, struct palette_block *b, int start)
{
	const int line = 1 << b->log2_line;
	/* Bit i + 1 is for place i of the subset, so bit 0 is for the place before it. */
	unsigned int above = b->copies_above, new_index = 0;

	for (int i = 0, at = start; i < SUBSET; i++, at++) {
		if (!at || !parse_bin(p, run_copy_context(b, at))) {
			b->copies_above = at >= line && !b->copies_above &&
					  parse_bin(p, CTX_COPY_ABOVE_PALETTE);
			b->run_start = at;
			new_index |= !b->copies_above << i;
		}
		above |= b->copies_above << (i + 1);
	}

	for (int i = 0, at = start; i < SUBSET; i++, at++) {
		uint8_t *index = &b->index[place_of(b, at)];

		if (!at) {
			*index = cabac_bypass_truncated(&p->cabac, b->max_index + 1);
		} else if (new_index >> i & 1) {
			/* It differs from what would have gone on with the run before. */
			const int avoided = above >> i & 1 ? index[-line] :
							     b->index[place_of(b, at - 1)];

			*index = cabac_bypass_truncated(&p->cabac, b->max_index);
			*index += *index >= avoided;
		} else {
			*index = above >> (i + 1) & 1 ? index[-line] :
							b->index[place_of(b, at - 1)];
		}
	}
}

static int parse_escape(struct parser *p, int scale)
{
	const int ones = cabac_bypass_unary(&p->cabac, 12);
	const int64_t value = (low_bits(ones) << 5) + cabac_bypass_bits(&p->cabac, ones + 5);

	p->broken |= value >> (p->pic->depth + 1) != 0;
	return clip64((value * scale + 32) >> 6, 0, (1 << p->pic->depth) - 1);
}

static void write_samples(struct parser *p, const struct palette_block *b, int start, int c)
{
	const struct plane_layout *plane =
		&p->pic->plane[c != COMPONENT_Y && b->first == COMPONENT_Y];
	const int step = c == COMPONENT_Y ? 1 : 2;

	for (int at = start; at < start + SUBSET; at++) {
		const int place = place_of(b, at), index = b->max_index ? b->index[place] : 0;
		const int along = place & (int)low_bits(b->log2_line), line = place >> b->log2_line;
		const int x = b->transposed ? line : along, y = b->transposed ? along : line;

		if ((x & plane->shift_x) | (y & plane->shift_y))
			continue;
		b->out[c][(ptrdiff_t)(((y >> plane->shift_y) * b->width + x) >> plane->shift_x) *
			  step] = index < b->size ? b->entry[c][index] :
						    parse_escape(p, b->scale[c]);
	}
}

static sample *emit_samples(struct parser *p, int plane)
{
	const struct coding_unit *cu = &p->cu;
	struct commands *commands = p->commands;
	struct transform_block *block =
		vvc_emit_transform(p, plane, &(struct rect){ cu->x, cu->y, cu->width, cu->height });

	block->prediction = PREDICT_SAMPLES;
	block->samples = commands->count.coefs;
	commands->count.coefs +=
		(sizeof(sample) << (block->log2_width + block->log2_height + plane)) /
		sizeof(struct coef);
	return (sample *)&commands->coefs[block->samples];
}

static void prepare_output(struct parser *p, struct palette_block *b)
{
	if (has_luma(p))
		b->out[COMPONENT_Y] = emit_samples(p, PLANE_LUMA);
	if (has_chroma(p)) {
		b->out[COMPONENT_CB] = emit_samples(p, PLANE_CHROMA);
		b->out[COMPONENT_CR] = b->out[COMPONENT_CB] + 1;
	}
	for (int c = b->first; c < b->end; c++) {
		const int own = c ? vvc_chroma_qp(p, c - COMPONENT_CB) :
				    p->cu.qp + qp_bd_offset(p->pic);
		const int qp = imax(own, 4 + 6 * p->pic->sps.sps_min_qp_prime_ts);

		b->scale[c] = level_scale(qp, false);
	}
}

void vvc_parse_palette(struct parser *p)
{
	const struct plane_layout *plane = &p->pic->plane[!has_luma(p)];
	struct palette_block b;
	bool escapes;

	b.first = has_luma(p) ? COMPONENT_Y : COMPONENT_CB;
	b.end = has_chroma(p) ? NUM_COMPONENTS : COMPONENT_CB;
	b.width = p->cu.width >> plane->shift_x;
	b.height = p->cu.height >> plane->shift_y;
	b.size = 0;
	b.copies_above = false;
	b.run_start = 0;
	update_predictor(p, &b, parse_entries(p, &b, p->entropy.palette.size[!has_luma(p)]));

	escapes = !b.size || cabac_bypass(&p->cabac);
	b.max_index = b.size - 1 + escapes;
	b.transposed = b.max_index && parse_bin(p, CTX_PALETTE_TRANSPOSE);
	b.log2_line = ilog2(b.transposed ? b.height : b.width);
	vvc_parse_qp_changes(p, escapes, escapes);

	prepare_output(p, &b);
	for (int start = 0; start < b.width * b.height; start += SUBSET) {
		if (b.max_index)
			parse_indices(p, &b, start);
		for (int c = b.first; c < b.end; c++)
			write_samples(p, &b, start, c);
	}
}
