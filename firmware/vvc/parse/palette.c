// SPDX-License-Identifier: MIT
/* palette_coding() (7.3.11.6, 8.4.5.3). It leaves finished samples for reconstruction to copy. */
#include "firmware/vvc/parse/parser.h"

#define MAX_PALETTE 31
#define MAX_PLACES (1 << 2 * LOG2_VPDU)
/* The indices and escape values are coded for this many places at a time. */
#define SUBSET 16

/* A palette_predictor_run of 1 ends the entries that are reused. */
#define END_OF_REUSE 1

/* palette_escape_val has an Exp-Golomb code of this order. No valid prefix reaches the limit. */
#define ESCAPE_ORDER 5
#define MAX_ESCAPE_PREFIX 12

struct palette_block {
	int first, end; /* the components that it codes */
	int width, height; /* of the first */
	sample entry[NUM_COMPONENTS][MAX_PALETTE];
	int size; /* CurrentPaletteSize */
	int max_index; /* MaxPaletteIndex, which means an escape if it equals @size */
	bool transposed;

	/* The lines of the scan are rows, or columns if the block is transposed. */
	int log2_line;
	uint8_t index[MAX_PLACES]; /* PaletteIndexMap, line by line */
	bool copies_above; /* PreviousRunType */
	int run_start; /* PreviousRunPosition */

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
		if (run == END_OF_REUSE || p->broken)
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
	const int max_size = dual ? MAX_PALETTE_PREDICTOR / 2 : MAX_PALETTE_PREDICTOR;
	struct palette *predictor = &p->entropy.palette;
	int *size = &predictor->size[first_plane(p->cu.tree)];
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

/* Where a scan position lies in @index. The traverse scan runs backwards along every other line. */
static int place_of(const struct palette_block *b, int position)
{
	return position >> b->log2_line & 1 ? position ^ (int)low_bits(b->log2_line) : position;
}

/* 9.3.4.2.11 */
static int run_copy_context(const struct palette_block *b, int position)
{
	const int distance = imin(position - b->run_start - 1, 4);

	return b->copies_above ? CTX_RUN_COPY_ABOVE + (distance + 1) / 2 : CTX_RUN_COPY + distance;
}

/* The runs of a subset, as masks of its scan positions. */
struct subset_runs {
	unsigned int new_index; /* a run of one index starts here */
	unsigned int copies_above; /* the run before this position copies the line above */
};

/* run_copy_flag and copy_above_palette_indices_flag */
static struct subset_runs parse_runs(struct parser *p, struct palette_block *b, int start)
{
	const int line = 1 << b->log2_line;
	struct subset_runs runs = { 0 };

	for (int i = 0, at = start; i < SUBSET; i++, at++) {
		runs.copies_above |= b->copies_above << i;
		if (at && parse_bin(p, run_copy_context(b, at)))
			continue;
		b->copies_above = at >= line && !b->copies_above &&
				  parse_bin(p, CTX_COPY_ABOVE_PALETTE);
		b->run_start = at;
		runs.new_index |= !b->copies_above << i;
	}
	runs.copies_above |= b->copies_above << SUBSET;
	return runs;
}

/* The index that a run of either kind would give to scan position @at. */
static inline int continued_index(const struct palette_block *b, int at, bool copies_above)
{
	return b->index[copies_above ? place_of(b, at) - (1 << b->log2_line) : place_of(b, at - 1)];
}

static void parse_indices(struct parser *p, struct palette_block *b, int start)
{
	const struct subset_runs runs = parse_runs(p, b, start);

	for (int i = 0, at = start; i < SUBSET; i++, at++) {
		uint8_t *index = &b->index[place_of(b, at)];

		if (!at) {
			*index = cabac_bypass_truncated(&p->cabac, b->max_index + 1);
		} else if (runs.new_index >> i & 1) {
			/* The index that would have continued the run before has no code. */
			const int avoided = continued_index(b, at, runs.copies_above >> i & 1);

			*index = cabac_bypass_truncated(&p->cabac, b->max_index);
			*index += *index >= avoided;
		} else {
			*index = continued_index(b, at, runs.copies_above >> (i + 1) & 1);
		}
	}
}

static int parse_escape(struct parser *p, int scale)
{
	const int ones = cabac_bypass_unary(&p->cabac, MAX_ESCAPE_PREFIX);
	const int64_t value = (low_bits(ones) << ESCAPE_ORDER) +
			      cabac_bypass_bits(&p->cabac, ones + ESCAPE_ORDER);

	p->broken |= value >> (p->pic->depth + 1) != 0;
	return clip64((value * scale + 32) >> 6, 0, (1 << p->pic->depth) - 1);
}

static void write_samples(struct parser *p, const struct palette_block *b, int start, int c)
{
	/*
	 * The scan is that of the first component, so only chroma that goes with luma is
	 * subsampled.
	 */
	const bool subsampled = c != COMPONENT_Y && b->first == COMPONENT_Y;
	const struct plane_layout *plane = &p->pic->plane[subsampled ? PLANE_CHROMA : PLANE_LUMA];
	const int step = c == COMPONENT_Y ? 1 : 2;

	for (int at = start; at < start + SUBSET; at++) {
		const int place = place_of(b, at), index = b->max_index ? b->index[place] : 0;
		const int along = place & (int)low_bits(b->log2_line), line = place >> b->log2_line;
		const int x = b->transposed ? line : along, y = b->transposed ? along : line;
		const ptrdiff_t offset = ((y >> plane->shift_y) * b->width + x) >> plane->shift_x;

		if ((x & plane->shift_x) | (y & plane->shift_y))
			continue;
		if (index < b->size)
			b->out[c][offset * step] = b->entry[c][index];
		else
			b->out[c][offset * step] = parse_escape(p, b->scale[c]);
	}
}

/* Returns room for the samples of a plane, which is taken from the row's coefficients. */
static sample *emit_samples(struct parser *p, int plane)
{
	const struct rect area = unit_rect(&p->cu);
	struct commands *commands = p->commands;
	struct transform_block *block = vvc_emit_transform(p, plane, &area);
	const size_t components = plane == PLANE_LUMA ? 1 : 2;
	const size_t samples = components << (block->log2_width + block->log2_height);

	block->prediction = PREDICT_SAMPLES;
	block->samples = commands->count.coefs;
	commands->count.coefs += samples * sizeof(sample) / sizeof(struct coef);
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
		const int qp = imax(qp_prime(p, c, JOINT_NONE), min_transform_skip_qp(p));

		b->scale[c] = level_scale(qp, false);
	}
}

void vvc_parse_palette(struct parser *p)
{
	const int ch_type = first_plane(p->cu.tree);
	const struct plane_layout *plane = &p->pic->plane[ch_type];
	struct palette_block b;
	bool escapes;

	b.first = has_luma(p) ? COMPONENT_Y : COMPONENT_CB;
	b.end = has_chroma(p) ? NUM_COMPONENTS : COMPONENT_CB;
	b.width = p->cu.width >> plane->shift_x;
	b.height = p->cu.height >> plane->shift_y;
	b.size = 0;
	b.copies_above = false;
	b.run_start = 0;
	update_predictor(p, &b, parse_entries(p, &b, p->entropy.palette.size[ch_type]));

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
